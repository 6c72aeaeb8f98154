package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// The messages about a permission that only a controlled line has.
const (
	FormSent          Form = "sent" // Given by a dispatcher who has nobody to ask.
	FormCountersigned Form = "countersigned"
)

// Permission is what a claim has besides on a controlled line.
type Permission struct {
	Arrives    time.Time `json:"arrives,omitzero"`
	Checks     Checks    `json:"checks,omitempty"`
	RunThrough bool      `json:"run_through,omitempty"`

	Countersigned *record.Stamp `json:"countersigned,omitempty"`
	Notified      []float64     `json:"notified,omitempty"` // The crossings whose flagman knows of it.
	Stop          *Stop         `json:"stop,omitempty"`
	Passed        string        `json:"passed,omitempty"` // The place that its train was last reported past.
	Person        string        `json:"person,omitempty"` // In charge of maintenance.
}

// lineRequest is what a request can add on a controlled line.
type lineRequest struct {
	Track         string    `json:"track,omitempty" max:"20" only:"controlled"`
	Arrives       time.Time `json:"arrives,omitzero" only:"controlled"`
	After         string    `json:"after,omitempty" kind:"train" only:"controlled"`
	Also          string    `json:"also,omitempty" kind:"train" only:"controlled"` // The other train of a meeting.
	FrameReset    bool      `json:"frame_reset,omitempty" only:"controlled"`
	BarrierClosed bool      `json:"barrier_closed,omitempty" only:"controlled"`
	RunThrough    bool      `json:"run_through,omitempty" only:"controlled"`
	Fault         string    `json:"fault,omitempty" kind:"id" only:"controlled"` // That leaves only an occupied track.
}

// declarations words what the crew has declared.
func (in lineRequest) declarations() (items []Item) {
	if in.FrameReset {
		items = append(items, Item{Kind: "frame_reset"})
	}
	if in.BarrierClosed {
		items = append(items, Item{Kind: "barrier_closed"})
	}
	return items
}

// legs cuts a claim into one for each of its sections, which is what the rules of a section judge.
func (c Claim) legs(net *network.Network) []Claim {
	way := c.Way()
	legs := make([]Claim, len(way)-1)
	for i := range legs {
		leg := c
		leg.Via, leg.From, leg.To = nil, way[i], way[i+1]
		leg.Section = net.Between(leg.From, leg.To).ID
		leg.Segments = []string{leg.Section}
		legs[i] = leg
	}
	return legs
}

// shape completes the claim of a request on a controlled line.
func (in lineRequest) shape(tx *record.Tx, t Train, c *Claim) error {
	if tx.Net.Control == nil {
		return nil
	}
	c.Arrives, c.RunThrough = in.Arrives, in.RunThrough
	if m, ok := t.MeetingAhead(tx); ok && m.Agreed() {
		c.Meeting, c.Meets = m.ID, m.bothMayRun(tx, t)
	}
	c.Track = cmp.Or(in.Track, c.TrackAt(tx, c.To))
	if in.Fault != "" {
		if f, _ := faultbook.Faults.Get(tx, in.Fault); f.ID == "" || f.Cleared != nil {
			return record.NotFound("fault", in.Fault)
		}
	}
	c.Occupied = c.Kind.Rescues() || in.Fault != "" && tx.Net.Check(network.OccupiedEntry) != nil
	return cmp.Or(needTrack(tx, "track", c.To, in.Track), in.condition(tx, c), t.needSignOn(tx), in.needFrame(tx, t))
}

// condition makes the claim wait for an opposing train that is still on its way to the sender.
func (in lineRequest) condition(tx *record.Tx, c *Claim) error {
	if in.After == "" {
		return nil
	}
	check, err := needCheck(tx, network.Conditional)
	if err != nil {
		return err
	}
	for _, other := range openNumbered(tx, in.After) {
		if other.Purpose == "" && other.State == track.Out && other.To == c.From && heads(tx.Net, c.Via, other.From) {
			c.After = other.ID
			return nil
		}
	}
	return refuseAt("line.not_coming", check.Clause, record.Facts{"train": in.After, "place": tx.Net.NameOf(c.From)}).On("after")
}

func (in lineRequest) needFrame(tx *record.Tx, t Train) error {
	check := tx.Net.Check(network.Frame)
	switch facts := t.factsAt(tx, tx.Here); {
	case check == nil || !slices.Contains(check.Places, tx.Here):
	case !in.FrameReset:
		return refuseAt("line.undeclared/frame", check.Clause, facts).On("frame_reset")
	case !in.BarrierClosed && in.Also != "":
		return refuseAt("line.undeclared/barrier", check.Clause, facts).On("barrier_closed")
	}
	return nil
}

// alsoFor makes the second claim of a request for both trains of a meeting.
func (in requestInput) alsoFor(tx *record.Tx, t Train) error {
	if in.Also == "" {
		return nil
	}
	m, ok := t.MeetingAhead(tx)
	other := m.Other(tx, t)
	if !ok || other.Number != in.Also || !other.StandsAt(tx.Here) {
		facts := record.Facts{"train": in.Also, "place": tx.Net.NameOf(tx.Here)}
		return record.Refuse("train.not_here/other", byTheLine, facts).On("also")
	}
	second := requestInput{To: other.Destination()}
	second.FrameReset, second.BarrierClosed = in.FrameReset, in.BarrierClosed
	_, err := second.request(tx, other)
	return err
}

// lineAllows says why a controlled line keeps a train from its way now. Of the obstacles, only
// standing trains are left to answer for.
func (c Claim) lineAllows(tx *record.Tx, t Train, standing []track.Holder) error {
	if c.Via == nil {
		return nil
	}
	return cmp.Or(
		t.needNoDispute(tx), t.needSignOn(tx), c.needOwnGround(tx, t), c.needMeetingKept(tx, t), c.needExclusive(tx, t),
		c.needGround(tx, t, standing), c.needOnlyMover(tx), c.needOthersSecured(tx, t), c.needRoom(tx),
	)
}

// needReadyToStart says what a controlled line still wants done before a train leaves.
func (c Claim) needReadyToStart(tx *record.Tx, t Train) error {
	if c.Via == nil {
		return nil
	}
	return cmp.Or(
		c.needContact(tx, t), t.needInformed(tx), t.needNotShunting(tx), c.needReady(tx, t), c.needTurnToLeave(tx, t),
		c.needCountersign(tx), c.needKeys(tx, t), c.needClosedBefore(tx), c.needFlagmenTold(tx),
	)
}

func (c Claim) needOwnGround(tx *record.Tx, t Train) error {
	if !tx.Net.Place(c.From).Unstaffed() || t.Stand.Place != "" {
		return nil
	}
	return record.Refuse("crew.not_signed_on/line", byTheLine, t.factsAt(tx, c.From)).Because(NotSignedOn{})
}

func (c Claim) needReady(tx *record.Tx, t Train) error {
	if check := tx.Net.Check(network.Ready); check != nil && t.Stand.Place != "" && !t.IsReady() {
		return refuseAt("train.not_ready", check.Clause, t.factsAt(tx, c.From)).Because(NotReady{})
	}
	return nil
}

// needsCountersign reports whether the permission is not usable until the crew leader has signed it.
func (c Claim) needsCountersign(net *network.Network) bool {
	return net.Check(network.Countersign) != nil && net.Place(c.From).Unstaffed() && c.Countersigned == nil
}

func (c Claim) needCountersign(tx *record.Tx) error {
	if c.needsCountersign(tx.Net) {
		return refuseAt("line.not_countersigned", tx.Net.Check(network.Countersign).Clause, c.facts(tx)).Because(NotCountersigned{})
	}
	return nil
}

func countersign(tx *record.Tx, in ClaimRef) (record.Made, error) {
	t, c, err := in.findUnused(tx)
	if err != nil {
		return record.Made{}, err
	}
	check, err := needCheck(tx, network.Countersign)
	switch leader := t.Working.Leader; {
	case err != nil:
		return record.Made{}, err
	case c.State != track.Granted:
		return record.Made{}, c.notGranted(tx, t)
	case isCrew(tx) && leader.Name != "" && leader.User != tx.Actor.User:
		return record.Made{}, refuseAt("crew.not_leader", check.Clause, record.Facts{"person": leader.Name})
	}
	c.Countersigned = new(tx.Stamp())
	c.save(tx)
	m := c.message(FormCountersigned)
	m.Person = c.Countersigned.Name
	return Post(tx, m), nil
}

// witness returns who must listen in when one dispatcher gives the other this permission, if anybody.
func (c Claim) witness(tx *record.Tx) (who any, clause string) {
	if c.Via == nil || tx.Net.Place(c.From).Unstaffed() {
		return nil, ""
	}
	if check := tx.Net.Check(network.Witness); check != nil {
		return check.Who, check.Clause
	}
	check := tx.Net.Check(network.WitnessUnrecorded)
	switch {
	case check == nil:
	case Failed(tx, Radio):
		return record.Term("line.crew_member"), check.Clause
	case Failed(tx, Recorder):
		return check.Who, check.Clause
	}
	return nil, ""
}

func (c Claim) needWitness(tx *record.Tx, witness string) error {
	if who, clause := c.witness(tx); who != nil && witness == "" {
		return refuseAt("line.no_witness", clause, record.Facts{"train": c.Train, "who": who}).On("witness")
	}
	return nil
}

// riders are what a request or a consent says besides on a controlled line.
func (c Claim) riders(tx *record.Tx, t Train) (items []Item) {
	if c.Via == nil {
		return nil
	}
	if opposing, ok := claims.Get(tx, c.After); ok {
		items = append(items, Item{Kind: "after", Particulars: Particulars{Train: opposing.Train, To: opposing.To}})
	}
	return slices.Concat(items, c.meetingItems(tx, t), c.standerItems(tx, t))
}

// needContact keeps a train where it is while it could not be stopped or heard. Where the line's
// instruction is silent, F.2 decides.
func (c Claim) needContact(tx *record.Tx, t Train) error {
	if !t.outOfReach(tx) {
		return nil
	}
	if check := tx.Net.Check(network.Contact); check != nil {
		return refuseAt("contact.lost", check.Clause, record.Facts{"train": t.Number})
	}
	m, meets := t.MeetingAhead(tx)
	other := m.Other(tx, t)
	return RefuseBy("contact.lost", f2.CutOff{
		Train: t.Number, Extra: t.Extra != "", AtMeeting: meets && m.Place == c.From,
		OpposingIn: meets && !m.awaits(other),
	}.Check())
}
