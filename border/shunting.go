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

// stopShunting ends the train's claim to shunt, if it has one.
func (t Train) stopShunting(tx *record.Tx) (Claim, bool) {
	c, open := t.Shunting(tx)
	if open && c.State == track.Out {
		c.become(tx, track.Returned)
	} else if open {
		c.become(tx, track.Held)
	}
	return c, open
}

type permitResult struct {
	ID     string      `json:"id"`
	State  track.State `json:"state"`
	StopBy time.Time   `json:"stop_by,omitzero"`
}

// announce tells of a consent to shunting or maintenance.
func (c Claim) announce(tx *record.Tx) permitResult {
	form := FormShunting
	if c.Purpose == track.ForMaintenance {
		form = FormMaintenance
	}
	Post(tx, c.placeMessage(form))
	return permitResult{c.ID, c.State, c.Until}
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
		err = cmp.Or(t.needStand(tx), tx.NeedPost(tx.Net.Controllers(t.Stand.Place)...), t.needNotShunting(tx))
	}
	if err != nil {
		return permitResult{}, err
	}
	c := newClaim(tx, track.ForShunting, t, t.Stand.Place)
	if in.Beyond != "" {
		way := tx.Net.Route(c.From, in.Beyond, 0)
		if len(way) < 2 {
			return permitResult{}, cmp.Or(tx.NeedPlace("beyond_towards", in.Beyond), error(record.Invalid("beyond_towards", "same_place", nil)))
		}
		c.Section = tx.Net.Between(way[0], way[1]).ID
		c.Segments = []string{c.Section}
	}
	t.LastReport = c.ID // The permission rests on its arrival, which can no longer be taken back.
	Trains.Put(tx, t.ID, t)
	_, unselected := needCheck(tx, network.Shunting)
	c, err = c.ask(tx, t)
	return c.announce(tx), cmp.Or(unselected, err)
}

// withCutOff gives shunting the time when it must stop, counted back from the trains that are known
// to be due, and refuses it once that has come.
func (c Claim) withCutOff(tx *record.Tx, t Train) (Claim, error) {
	check, err := needCheck(tx, network.Shunting)
	if err != nil {
		return c, err
	}
	var due []time.Time
	m, meets := t.PendingMeeting(tx)
	other := m.Other(tx, t)
	meets = meets && m.awaits(other) && m.Place == c.To
	if meets && check.Before == "departure" {
		due = append(due, other.Expected())
	} else if meets && !m.Expected.IsZero() {
		due = append(due, m.Expected)
	}
	c.Until, c.Checks, c.AwareOf = time.Time{}, nil, nil
	for _, coming := range Holders(tx, c.To) {
		known := coming.To == c.To && !coming.Arrives.IsZero()
		if known {
			due = append(due, coming.Arrives)
		}
		if check.Before == "arrival" && (known || meets && coming.Run == other.ID && !m.Expected.IsZero()) {
			c.AwareOf = append(c.AwareOf, coming.ID)
		}
	}
	switch {
	case check.Minutes == 0:
	case len(due) > 0:
		c.Until = slices.MinFunc(due, time.Time.Compare).Add(-time.Duration(check.Minutes) * time.Minute)
		if !tx.At.Before(c.Until) {
			facts := t.factsAt(tx, c.To)
			facts["time"], facts["minutes"] = record.TimeOfDay(c.Until), check.Minutes
			return c, refuseAt("shunting.cut_off", check.Clause, facts)
		}
	case meets:
		c.Checks.measure("cut_off", check, 0, 0)
	}
	return c, t.needNoDispute(tx)
}

type permitRef struct {
	Claim string `json:"claim" kind:"id"`
}

func (ref permitRef) find(tx *record.Tx, purposes ...track.Purpose) (Claim, error) {
	c, _ := claims.Get(tx, ref.Claim)
	if !slices.Contains(purposes, c.Purpose) {
		return c, record.NotFound("claim", ref.Claim)
	}
	if err := tx.NeedPost(tx.Net.Controllers(c.To)...); err != nil {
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
	if _, err := consent(tx, c.Consents); err != nil {
		return permitResult{}, err
	}
	t, _ := Trains.Get(tx, c.Run)
	c, err = c.advance(tx, t)
	return c.announce(tx), err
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
	if c, err = c.permit(tx, t, track.Out); err != nil {
		return record.Made{}, err
	}
	c.become(tx, track.Out)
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
	c, open := t.stopShunting(tx)
	switch facts := t.factsAt(tx, t.Stand.Place); {
	case !open:
		return record.Made{}, record.Refuse("shunting.not_permitted/end", byTheLine, facts)
	case c.State == track.Held:
	case !in.PointsLocked:
		return record.Made{}, record.Refuse("train.points_unlocked", byTheLine, facts).On("points_locked")
	default:
		t.Stand.Track, t.Stand.Moved = cmp.Or(in.Track, t.Stand.Track), tx.Seq
		if err := needTrack(tx, "track", c.To, in.Track); err != nil {
			return record.Made{}, err
		}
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
	if err := cmp.Or(tx.NeedPlace("place", in.Place), unselected); err != nil {
		return permitResult{}, err
	}
	switch {
	case !tx.Net.Place(in.Place).Unstaffed():
		return permitResult{}, record.Invalid("place", "staffed", nil)
	case !in.Until.After(tx.At):
		return permitResult{}, record.Invalid("until", "not_after_start", record.Facts{"start": tx.At})
	}
	if err := tx.NeedPost(tx.Net.Controllers(in.Place)...); err != nil {
		return permitResult{}, err
	}
	c := newClaim(tx, track.ForMaintenance, Train{Gauge: tx.Net.Railway(in.Place).Gauge}, in.Place)
	c.Person, c.Until = in.InCharge, in.Until
	c, err := c.ask(tx, Train{})
	return c.announce(tx), err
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
	c.become(tx, track.Returned)
	return endedPossession{Post(tx, c.placeMessage(FormMaintenanceEnded)).ID, record.MinutesUp(tx.At.Sub(c.Until))}, nil
}
