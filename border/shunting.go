package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

var shuntingCommands = []record.Command{
	onLine("shunting.permit", permitShunting),
	onLine("shunting.start", startShunting, record.Crews),
	onLine("shunting.end", endShunting, record.Report, record.Crews),
	onLine("maintenance.permit", permitMaintenance),
	onLine("maintenance.end", endMaintenance, record.Report),
	onLine("permit.agree", agreePermit),
}

// The messages about shunting and point maintenance.
const (
	FormShunting         Form = "shunting"
	FormShuntingStarted  Form = "shunting_started"
	FormShuntingEnded    Form = "shunting_ended"
	FormMaintenance      Form = "maintenance"
	FormMaintenanceEnded Form = "maintenance_ended"
)

// Shunting returns the train's open claim to shunt.
func (t Train) Shunting(tx *record.Tx) (Claim, bool) {
	for _, c := range openNumbered(tx, t.Number) {
		if c.Purpose == track.ForShunting && c.Run == t.ID {
			return c, true
		}
	}
	return Claim{}, false
}

func (t Train) needNotShunting(tx *record.Tx) error {
	if c, ok := t.Shunting(tx); ok {
		return record.Refuse("shunting.open", byTheLine, t.factsAt(tx, c.To))
	}
	return nil
}

// placeClaim is a claim on a place, which all who control it must consent to.
func placeClaim(tx *record.Tx, purpose track.Purpose, place string) Claim {
	return Claim{
		Claim: track.Claim{ID: claims.NewID(tx), State: track.Requested, Purpose: purpose, From: place, To: place, Segments: []string{place},
			Section: tx.Net.SectionsAt(place)[0].ID, Gauge: tx.Net.Railway(place).Gauge,
			Consents: consentsOf(tx, tx.Net.Controllers(place))}, Asked: tx.Stamp(),
	}
}

type permitResult struct {
	ID     string      `json:"id"`
	State  track.State `json:"state"`
	StopBy time.Time   `json:"stop_by,omitzero"`
}

// permittable says why a claim on a place cannot have consent now.
func (c *Claim) permittable(tx *record.Tx) error {
	if c.Purpose == track.ForMaintenance {
		return occupied(tx, byTheLine, c.obstacles(tx, c.Segments))
	}
	return c.shuntable(tx)
}

// consented stores a claim on a place with one more consent, if nothing speaks against it now.
func (c Claim) consented(tx *record.Tx) (permitResult, error) {
	if err := c.permittable(tx); err != nil {
		return permitResult{}, err
	}
	form, effective := FormShunting, track.Granted
	if c.Purpose == track.ForMaintenance {
		form, effective = FormMaintenance, track.Out
	}
	if len(track.Awaited(c.Consents)) == 0 {
		c.State = effective
	}
	if c.State == track.Out {
		c.Departed = new(tx.Stamp())
	}
	claims.Put(tx, c.ID, c)
	post(tx, c.placeMessage(form))
	return permitResult{c.ID, c.State, c.Until}, nil
}

func (c Claim) placeMessage(form Form) Message {
	p := Particulars{Train: c.Train, To: c.To, Until: c.Until, Person: c.Person}
	if c.Purpose == track.ForShunting && len(c.Segments) > 1 {
		p.Section = c.Section
	}
	return Message{Form: form, Particulars: p, Run: c.Run, Claim: c.ID}
}

type shuntingInput struct {
	TrainRef
	Beyond string `json:"beyond_towards,omitempty" kind:"place"` // The side on which it may pass the shunting limit.
}

func permitShunting(tx *record.Tx, in shuntingInput) (permitResult, error) {
	t, err := in.instruct(tx)
	if err == nil {
		err = cmp.Or(t.needStand(tx), needPost(tx, tx.Net.Controllers(t.Stand.Place)...), t.needNotShunting(tx))
	}
	if err != nil {
		return permitResult{}, err
	}
	c := placeClaim(tx, track.ForShunting, t.Stand.Place)
	c.Run, c.Train = t.ID, t.Number
	if in.Beyond != "" {
		way := tx.Net.Route(c.From, in.Beyond, 0)
		if len(way) < 2 {
			return permitResult{}, cmp.Or(needPlace(tx, "beyond_towards", in.Beyond), error(record.Invalid("beyond_towards", "same_place", nil)))
		}
		c.Section = tx.Net.Between(way[0], way[1]).ID
		c.Segments = append(c.Segments, c.Section)
	}
	t.LastReport = c.ID // The permission rests on its arrival, which can no longer be taken back.
	Trains.Put(tx, t.ID, t)
	return c.consented(tx)
}

// shuntable says why shunting may not go on now, and notes on the claim when it has to stop. Inside
// the limits it may go on while a train approaches, if the line counts back from a known arrival.
func (c *Claim) shuntable(tx *record.Tx) error {
	check, err := needCheck(tx, network.Shunting)
	if err != nil {
		return err
	}
	t, _ := Trains.Get(tx, c.Run)
	var due []time.Time
	m, meets := t.PendingMeeting(tx)
	other := m.Other(tx, t)
	meets = meets && m.awaits(other) && m.Place == c.To
	if meets && check.Before == "departure" {
		due = append(due, other.Expected())
	} else if meets && !m.Expected.IsZero() {
		due = append(due, m.Expected)
	}
	for _, coming := range c.obstacles(tx, c.Segments) {
		known := coming.To == c.To && !coming.Arrives.IsZero()
		if known {
			due = append(due, coming.Arrives)
		}
		timed := known || meets && coming.Run == other.ID && !m.Expected.IsZero()
		if !timed || check.Before != "arrival" || len(c.Segments) > 1 || coming.Entered == c.To {
			return occupied(tx, byTheLine, []Claim{coming})
		}
	}
	c.Until, c.Checks = time.Time{}, nil
	switch {
	case check.Minutes == 0:
	case len(due) > 0:
		c.Until = slices.MinFunc(due, time.Time.Compare).Add(-time.Duration(check.Minutes) * time.Minute)
		if !tx.At.Before(c.Until) {
			facts := t.factsAt(tx, c.To)
			facts["time"], facts["minutes"] = record.TimeOfDay(c.Until), check.Minutes
			return refuseAt("shunting.cut_off", check.Clause, facts)
		}
	case meets:
		c.measure("cut_off", check, 0, 0)
	}
	return t.needNoDispute(tx)
}

type permitRef struct {
	Claim string `json:"claim" kind:"id"`
}

func (ref permitRef) find(tx *record.Tx, purposes ...track.Purpose) (Claim, error) {
	c, _ := claims.Get(tx, ref.Claim)
	if !slices.Contains(purposes, c.Purpose) {
		return c, record.NotFound("claim", ref.Claim)
	}
	if err := needPost(tx, tx.Net.Controllers(c.To)...); err != nil {
		return c, err
	}
	if !c.State.Open() {
		return c, record.Refuse("line.stale/permit", byTheLine, record.Facts{"place": tx.Net.NameOf(c.To)})
	}
	return c, tx.After(c.LastStep())
}

func agreePermit(tx *record.Tx, in permitRef) (permitResult, error) {
	c, err := in.find(tx, track.ForShunting, track.ForMaintenance)
	if err != nil {
		return permitResult{}, err
	}
	if !give(tx, c.Consents) {
		return permitResult{}, notAwaited(tx, c.Consents)
	}
	return c.consented(tx)
}

// startShunting takes the train out of lock-in: from now on it may be anywhere at the place.
func startShunting(tx *record.Tx, in TrainRef) (record.Made, error) {
	t, err := in.onTheLine(tx)
	if err != nil {
		return record.Made{}, err
	}
	c, _ := t.Shunting(tx)
	if c.State != track.Granted {
		check, err := needCheck(tx, network.Shunting)
		if err == nil {
			err = refuseAt("shunting.not_permitted", check.Clause, t.factsAt(tx, t.Stand.Place))
		}
		return record.Made{}, err
	}
	if err := c.shuntable(tx); err != nil {
		return record.Made{}, err
	}
	c.State, c.Departed = track.Out, new(tx.Stamp())
	claims.Put(tx, c.ID, c)
	t.Stand = track.Stand{Place: t.Stand.Place, Track: t.Stand.Track, Moved: tx.Seq}
	return t.report(tx, c.placeMessage(FormShuntingStarted)), nil
}

type endShuntingInput struct {
	TrainRef
	PointsLocked bool   `json:"points_locked"`
	Track        string `json:"track,omitempty" max:"20"` // Where it stands now.
}

// endShunting also gives back a permission that was not used.
func endShunting(tx *record.Tx, in endShuntingInput) (record.Made, error) {
	t, err := in.onTheLine(tx)
	if err != nil {
		return record.Made{}, err
	}
	c, open := t.Shunting(tx)
	facts := t.factsAt(tx, t.Stand.Place)
	switch {
	case !open:
		return record.Made{}, record.Refuse("shunting.not_permitted/end", byTheLine, facts)
	case c.State != track.Out:
		c.end(tx, track.Held)
	case !in.PointsLocked:
		return record.Made{}, record.Refuse("train.points_unlocked", byTheLine, facts).On("points_locked")
	default:
		t.Stand.Track, t.Stand.Moved = cmp.Or(in.Track, t.Stand.Track), tx.Seq
		if err := needTrack(tx, "track", c.To, in.Track); err != nil {
			return record.Made{}, err
		}
		c.end(tx, track.Returned)
	}
	m := c.placeMessage(FormShuntingEnded)
	m.Track = t.Stand.Track
	return t.report(tx, m), nil
}

type maintenanceInput struct {
	Place    string    `json:"place" kind:"place"`
	InCharge string    `json:"in_charge" max:"80"`
	Until    time.Time `json:"until"`
}

// permitMaintenance takes the place and the sections beside it, so that no train runs near the points.
func permitMaintenance(tx *record.Tx, in maintenanceInput) (permitResult, error) {
	_, unselected := needCheck(tx, network.Maintenance)
	if err := cmp.Or(needPlace(tx, "place", in.Place), unselected); err != nil {
		return permitResult{}, err
	}
	switch {
	case !tx.Net.Place(in.Place).Unstaffed():
		return permitResult{}, record.Invalid("place", "staffed", nil)
	case !in.Until.After(tx.At):
		return permitResult{}, record.Invalid("until", "not_after_start", record.Facts{"start": tx.At})
	}
	if err := needPost(tx, tx.Net.Controllers(in.Place)...); err != nil {
		return permitResult{}, err
	}
	c := placeClaim(tx, track.ForMaintenance, in.Place)
	c.Person, c.Until = in.InCharge, in.Until
	for _, s := range tx.Net.SectionsAt(in.Place) {
		c.Segments = append(c.Segments, s.ID)
	}
	return c.consented(tx)
}

type endMaintenanceInput struct {
	permitRef
	PointsLocked bool `json:"points_locked"`
}

func endMaintenance(tx *record.Tx, in endMaintenanceInput) (endedPossession, error) {
	c, err := in.find(tx, track.ForMaintenance)
	if err != nil {
		return endedPossession{}, err
	}
	if c.State == track.Out && !in.PointsLocked {
		facts := record.Facts{"place": tx.Net.NameOf(c.To)}
		return endedPossession{}, record.Refuse("train.points_unlocked", byTheLine, facts).On("points_locked")
	}
	c.end(tx, track.Returned)
	return endedPossession{post(tx, c.placeMessage(FormMaintenanceEnded)).ID, record.MinutesUp(tx.At.Sub(c.Until))}, nil
}
