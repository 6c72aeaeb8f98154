package border

import (
	"cmp"
	"slices"

	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/yard"
	"kordon/gauge"
)

var movementCommands = []record.Command{
	record.Declare("line.depart", dispatchers, orByCrew(depart), record.Report, record.Crews),
	record.Declare("line.arrive", dispatchers, orByCrew(arrive), record.Report, record.Crews),
	record.Declare("line.through", dispatchers, runThrough, record.Report),
	record.Declare("line.return", dispatchers, orByCrew(comeBack), record.Report, record.Crews),
}

type departInput struct {
	ClaimRef
	Track     string      `json:"track,omitempty" max:"20"`
	Irregular Reason      `json:"irregular,omitempty" kind:"note" suggest:"without_consent runaway"`
	To        string      `json:"to,omitempty" kind:"place"`
	Gauge     gauge.Gauge `json:"gauge,omitempty"`
}

type departResult struct {
	ID        string      `json:"id"`
	Train     string      `json:"train"`
	Irregular bool        `json:"irregular"`
	Findings  f2.Findings `json:"findings,omitempty"`
}

func depart(tx *record.Tx, in departInput) (departResult, error) {
	if in.Irregular != "" {
		return departIrregularly(tx, in)
	}
	t, c, err := in.find(tx, sender, track.Granted)
	switch {
	case err != nil:
		return departResult{}, err
	case c.State == track.Out:
		return departResult{}, c.alreadyDeparted(tx)
	case c.State != track.Granted:
		return departResult{}, c.notGranted(tx, t)
	case cmp.Or(in.To, c.To) != c.To || cmp.Or(in.Gauge, c.Gauge) != c.Gauge:
		return departResult{}, record.Invalid("irregular", "not_as_granted", c.facts(tx))
	}
	if err := cmp.Or(tx.After(c.LastStep()), tx.After(t.ReportedAt)); err != nil {
		return departResult{}, err
	}
	if !t.StandsAt(c.From) || t.Finished && !c.Rescan {
		return departResult{}, t.notHere(tx)
	}
	if c, err = c.permit(tx, t, track.Out, c.needSameTrack(tx, in.Track), needOpenTrack(tx, in.Track)); err != nil {
		return departResult{}, err
	}
	m := c.message(c.form(FormDeparted, FormTripDeparted))
	m.Track = in.Track
	return leave(tx, t, c, m), nil
}

func (c Claim) notGranted(tx *record.Tx, t Train) error {
	if c.State == track.Withdrawn {
		return record.Refuse("line.not_granted/withdrawn", "3.3", c.facts(tx))
	}
	return record.Refuse("line.not_granted", "3.1", record.Facts{"train": t.Number})
}

// Unconfirmed returns the consent that must still be read back and confirmed, if there is one.
func (c Claim) Unconfirmed(tx *record.Tx) (Message, bool) {
	if SectionOf(tx, c.Section).ByPhone(c.Segments) {
		for _, consent := range c.Consents {
			if m, ok := Messages.Get(tx, consent.Message); ok && m.Confirmed == nil {
				return m, true
			}
		}
	}
	return Message{}, false
}

func (c Claim) needConfirmed(tx *record.Tx) error {
	if m, waits := c.Unconfirmed(tx); waits {
		return record.Refuse("message.unconfirmed", "4.4", c.facts(tx)).Because(Unconfirmed{m})
	}
	return nil
}

// leave records a departure, whether or not it was permitted.
func leave(tx *record.Tx, t Train, c Claim, m Message) departResult {
	m.Segments, m.Undo = c.Segments, undoOf(t, c)
	if shunting, ok := t.stopShunting(tx); ok && shunting.State == track.Returned { // Only an irregular train leaves so.
		m.Undo.Shunting = shunting.ID
	}
	made := Post(tx, m, c.To)
	t.Leg, t.Running, t.Stand = slices.Index(t.Route, c.From), true, track.Stand{}
	t.LastReport, t.ReportedAt = made.ID, tx.At
	t.leavesFor(tx, c)
	t.EndDelayAlerts(tx, tx.Here)
	c.pushOut(tx, t)
	c.become(tx, track.Out)
	c.reviewConflicts(tx)
	Trains.Put(tx, t.ID, t)
	yard.Leave(tx, t.ID, made.ID, t.Route[:t.Leg+1])
	return departResult{made.ID, t.Number, m.Form == FormIrregular, t.trackFindings(tx, c.From, m.Track)}
}

type arrivalInput struct {
	returnInput
	// Place is where the train has stopped short of its permission's end, which it then gives up.
	Place string `json:"place,omitempty" kind:"place" only:"controlled"`
}

type returnInput struct {
	ClaimRef
	Complete *bool  `json:"complete,omitempty"`
	Track    string `json:"track,omitempty" max:"20"`
}

func arrive(tx *record.Tx, in arrivalInput) (Advised, error) {
	t, c, err := in.findOut(tx, arrival)
	if err = cmp.Or(err, c.needUnitsIn(in.returnInput)); err != nil {
		return Advised{}, err
	}
	return comeIn(tx, t, c, in.returnInput, track.Arrived), needTrack(tx, "track", tx.Here, in.Track)
}

func comeBack(tx *record.Tx, in returnInput) (Advised, error) {
	t, c, err := in.findOut(tx, sender)
	if err = cmp.Or(err, c.needUnitsIn(in)); err != nil {
		return Advised{}, err
	}
	return comeIn(tx, t, c, in, track.Returned), needTrack(tx, "track", tx.Here, in.Track)
}

// complete takes a train as whole unless it is said not to be. Of one that is known to be divided,
// the first part to come in is not the whole unless it is said to be.
func (in returnInput) complete(c Claim) bool {
	if in.Complete != nil {
		return *in.Complete
	}
	return c.Incomplete || c.Divided == nil || c.Divided.Recoupled != nil
}

// comeIn records that a train has left the section at the reporter's end.
func comeIn(tx *record.Tx, t Train, c Claim, in returnInput, state track.State) Advised {
	m := c.message(FormArrived)
	m.Track, m.Segments, m.Undo = in.Track, c.Segments, undoOf(t, c)
	if state == track.Returned {
		m.Form = FormReturned
	} else {
		m.To = tx.Here
	}
	complete := in.complete(c)
	if !complete {
		m.Form = FormIncomplete
	}
	made := Advised{Post(tx, m, c.From, c.To).ID, t.trackFindings(tx, tx.Here, in.Track)}
	t.LastReport, t.ReportedAt = made.ID, tx.At
	if t.Leg == slices.Index(t.Route, c.From) { // Otherwise it has run on already.
		yard.Enter(tx, tx.Here, in.Track, t.Stay(made.ID))
	}
	if complete {
		t.reach(tx, c, state)
		t.EndDelayAlerts(tx, tx.Here)
		t.comeToStand(tx, c, in.Track)
		c.become(tx, state)
		c.restoreBlock(tx, state)
		c.reviewConflicts(tx)
	} else {
		c.Incomplete = true
		c.save(tx)
		suspend(tx, tx.Net.Section(c.Section), "train_incomplete")
	}
	Trains.Put(tx, t.ID, t)
	return made
}

// reach moves a train to the end of its claim where it has come in.
func (t *Train) reach(tx *record.Tx, c Claim, state track.State) {
	if t.Leg != slices.Index(t.Route, c.From) {
		return // It ran on irregularly before this report was made, and is farther along.
	}
	t.Leg, t.Running = slices.Index(t.Route, tx.Here), false
	switch {
	case state == track.Arrived:
		t.Finished = tx.Here == t.Destination()
	case !c.Rescan:
		t.Finished = c.ReturnKm != nil || t.Unplanned
	}
}
