package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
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
	Checks     []Checked `json:"checks,omitempty"`
	RunThrough bool      `json:"run_through,omitempty"`

	Countersigned *record.Stamp `json:"countersigned,omitempty"`
	Notified      []float64     `json:"notified,omitempty"` // The crossings whose flagman knows of it.
	Stop          *Stop         `json:"stop,omitempty"`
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

// ahead lists the unstaffed places that the claim's train comes to.
func (c Claim) ahead(net *network.Network) []string {
	return where(c.Way()[1:], func(place string) bool { return net.Place(place).Unstaffed() })
}

// stretch lays a claim along the train's route: it takes each section and each unstaffed place that
// it comes to, and needs everyone who controls any of them.
func (c *Claim) stretch(tx *record.Tx, route []string) {
	c.Via = route[slices.Index(route, c.From) : slices.Index(route, c.To)+1]
	c.Segments = nil
	for _, leg := range c.legs(tx.Net) {
		c.Segments = append(c.Segments, leg.Section)
	}
	c.Segments = append(c.Segments, c.ahead(tx.Net)...)
	controllers := tx.Net.Controllers(c.Via...)
	if tx.Net.Check(network.BothFromLine) != nil && tx.Net.Place(c.From).Unstaffed() {
		controllers = tx.Net.Dispatchers()
	}
	if c.Consents = consentsOf(tx, controllers); len(track.Awaited(c.Consents)) == 0 {
		c.State = track.Granted
	}
}

// shape completes the claim of a request on a controlled line.
func (in lineRequest) shape(tx *record.Tx, t Train, c *Claim) error {
	if tx.Net.Control == nil {
		return nil
	}
	c.stretch(tx, t.Route)
	c.Arrives, c.RunThrough = in.Arrives, in.RunThrough
	if m, ok := t.MeetingAhead(tx); ok && m.Agreed() {
		c.Meeting, c.Meets = m.ID, m.bothMayRun(tx, t)
	}
	c.Track = cmp.Or(in.Track, c.trackAt(tx, c.To))
	if in.Fault != "" {
		if f, _ := Faults.Get(tx, in.Fault); f.ID == "" || f.Cleared != nil {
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
		return refuseAt("line.undeclared/frame", check.Clause, facts).On("frame_reset").Because(Undeclared{})
	case !in.BarrierClosed && in.Also != "":
		return refuseAt("line.undeclared/barrier", check.Clause, facts).On("barrier_closed").Because(Undeclared{})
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

// trackAt returns the track that the claim's train takes at one of its places.
func (c Claim) trackAt(tx *record.Tx, place string) string {
	if place == c.To && c.Track != "" {
		return c.Track
	}
	if m, ok := Meetings.Get(tx, c.Meeting); ok && m.Place == place && m.Cancelled == nil {
		return m.Side(c.Run).Track
	}
	return tx.Net.Place(place).ThroughTrack()
}

// admitLegs is [Claim.admit] for each section in turn.
func (c *Claim) admitLegs(tx *record.Tx) error {
	c.Rescue = false
	for _, leg := range c.legs(tx.Net) {
		if err := leg.admit(tx); err != nil {
			return err
		}
		c.Rescue = c.Rescue || leg.Rescue
	}
	return nil
}

// tolerates names the exceptions by which two claims may overlap on a controlled line.
func (c Claim) tolerates(tx *record.Tx, other Claim) bool {
	if c.After == other.ID {
		return true // Until it is to be used: see [Claim.needCondition].
	}
	if !c.Meets || !other.Meets || c.Meeting != other.Meeting || c.Run == other.Run {
		return false
	}
	m, _ := Meetings.Get(tx, c.Meeting)
	return m.Cancelled == nil
}

// stuck reports whether the claim runs through a section that is barred. A relief train on a long
// claim goes to such a train, and must keep clear of all others.
func (c Claim) stuck(tx *record.Tx) bool {
	return c.Purpose == "" && slices.ContainsFunc(c.legs(tx.Net), func(leg Claim) bool {
		return SectionOf(tx, leg.Section).barred(tx, c.Gauge) != nil
	})
}

// lineAllows says why a controlled line keeps a claim from reaching a state now.
func (c *Claim) lineAllows(tx *record.Tx, t Train, next track.State) error {
	if c.Via == nil {
		return nil
	}
	err := cmp.Or(
		t.needNoDispute(tx), t.needSignOn(tx), c.needOwnGround(tx, t), c.needMeetingKept(tx, t),
		c.needExclusive(tx, t), c.needGround(tx, t), c.needOnlyMover(tx), c.needOthersSecured(tx, t),
		c.needRoom(tx), c.checkLimits(tx, t),
	)
	if err != nil || next != track.Out {
		return err
	}
	return cmp.Or(
		c.needCondition(tx), c.needContact(tx, t), t.needInformed(tx), t.needNotShunting(tx), c.needReady(tx, t), c.needTurnToLeave(tx, t),
		c.needCountersign(tx), c.needKeys(tx, t), c.needClosedBefore(tx), c.needFlagmenTold(tx),
	)
}

func (c Claim) needOwnGround(tx *record.Tx, t Train) error {
	if !tx.Net.Place(c.From).Unstaffed() || t.Stand.Place != "" {
		return nil
	}
	return record.Refuse("crew.not_signed_on/line", byTheLine, t.factsAt(tx, c.From)).Because(NotSignedOn{})
}

func (c Claim) needCondition(tx *record.Tx) error {
	if opposing, ok := claims.Get(tx, c.After); ok && opposing.State.Takes() {
		return occupied(tx, byTheLine, []Claim{opposing})
	}
	return nil
}

func (c Claim) needReady(tx *record.Tx, t Train) error {
	if check := tx.Net.Check(network.Ready); check != nil && t.Stand.Place != "" && !t.IsReady() {
		return refuseAt("train.not_ready", check.Clause, t.factsAt(tx, c.From)).Because(NotReady{})
	}
	return nil
}

// NeedsCountersign reports whether the permission is not usable until the crew leader has signed it.
func (c Claim) NeedsCountersign(net *network.Network) bool {
	return net.Check(network.Countersign) != nil && net.Place(c.From).Unstaffed() && c.Countersigned == nil
}

func (c Claim) needCountersign(tx *record.Tx) error {
	if c.NeedsCountersign(tx.Net) {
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
	claims.Put(tx, c.ID, c)
	m := c.message(FormCountersigned)
	m.Person = c.Countersigned.Name
	return post(tx, m), nil
}

// Witness returns who must listen in when one dispatcher gives the other this permission, if anybody.
func (c Claim) Witness(tx *record.Tx) (who any, clause string) {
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

// needGrantor says why the acting dispatcher cannot add his consent on a controlled line.
func (c Claim) needGrantor(tx *record.Tx, witness string) error {
	if c.Via == nil {
		return nil
	}
	if !slices.Contains(track.Awaited(c.Consents), tx.Here) {
		return notAwaited(tx, c.Consents)
	}
	if who, clause := c.Witness(tx); who != nil && witness == "" {
		return refuseAt("line.no_witness", clause, record.Facts{"train": c.Train, "who": who}).On("witness").Because(NoWitness{})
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
	if !Failed(tx, AllContact) && t.Working.Silent == "" {
		return nil
	}
	if check := tx.Net.Check(network.Contact); check != nil {
		return refuseAt("contact.lost", check.Clause, record.Facts{"train": t.Number})
	}
	m, meets := t.MeetingAhead(tx)
	other := m.Other(tx, t)
	return refuseBy("contact.lost", f2.CutOff{
		Train: t.Number, Extra: t.Extra != "", AtMeeting: meets && m.Place == c.From,
		OpposingIn: meets && !m.awaits(other),
	}.Check())
}
