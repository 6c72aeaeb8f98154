package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/yard"
)

var correctionCommands = []record.Command{
	record.Declare("report.correct", record.Who{record.Dispatcher, record.Customs}, correctReport, record.Urgent),
}

// Correction strikes a report or its time through. Nothing is removed.
type Correction struct {
	Stamp  record.Stamp `json:"stamp"`
	Reason Reason       `json:"reason"`
	Void   bool         `json:"void,omitempty"`
	Was    time.Time    `json:"was,omitzero"` // The time that the report had before.
}

// Undo is what a report replaced.
type Undo struct {
	Position   Position    `json:"position"`
	State      track.State `json:"state"`
	Incomplete bool        `json:"incomplete,omitempty"`
	Gate       GateRun     `json:"gate,omitzero"`
	NotBefore  time.Time   `json:"not_before,omitzero"` // The step that the report followed.
	Shunting   string      `json:"shunting,omitempty"`  // The claim that a departure cut short.
	Through    string      `json:"through,omitempty"`   // The arrival that was reported together with a departure.
}

func undoOf(t Train, c Claim) *Undo {
	u := &Undo{Position: t.Position, State: cmp.Or(c.State, track.Voided), Incomplete: c.Incomplete, Gate: t.Gate.GateRun, NotBefore: t.ReportedAt}
	if c.Irregular == "" && c.LastStep().After(u.NotBefore) {
		u.NotBefore = c.LastStep()
	}
	return u
}

type correctInput struct {
	Report     string    `json:"report" kind:"id"`
	Reason     Reason    `json:"reason" kind:"note" suggest:"typing_error wrong_train"`
	Void       bool      `json:"void,omitempty"`
	OccurredAt time.Time `json:"occurred_at,omitzero"`
}

func (in correctInput) Validate() error {
	if in.Void != in.OccurredAt.IsZero() {
		return record.Invalid("occurred_at", "void_or_time", nil)
	}
	return nil
}

// correctable reports whether a message is a report that its train has not moved on from.
func (m Message) correctable(tx *record.Tx) bool {
	if m.Undo == nil || m.Void() {
		return false
	}
	t, _ := Trains.Get(tx, m.Run)
	return t.LastReport == m.ID || m.Form == FormBankerBack
}

func correctReport(tx *record.Tx, in correctInput) (record.Made, error) {
	if p, ok := Passages.Get(tx, in.Report); ok {
		return correctPassage(tx, p, in)
	}
	report, _ := Messages.Get(tx, in.Report)
	if role := tx.Actor.Role; role != record.Dispatcher { // Customs corrects only passages.
		return record.Made{}, record.Refuse("auth.forbidden/role", "", record.Facts{"role": role, "proper": []record.Role(dispatchers)})
	} else if report.Undo == nil {
		return record.Made{}, record.NotFound("report", in.Report)
	}
	if tx.Here != report.EnteredAt() {
		if err := tx.NeedPost(report.Stamp.Place); err != nil {
			return record.Made{}, err
		}
	}
	c, _ := claims.Get(tx, report.Claim)
	switch {
	case c.Logged:
		return voidLogged(tx, c, in)
	case in.OccurredAt.After(tx.Now):
		return record.Made{}, record.Invalid("occurred_at", "future", record.Facts{"now": tx.Now})
	case !report.correctable(tx) && (in.Void || report.Void() || !report.Time.After(tx.Now)): // A wrong clock's time can always be put right.
		return record.Made{}, record.Refuse("report.superseded", "4.2", record.Facts{"train": report.Train})
	case !in.Void && in.OccurredAt.Before(report.Undo.NotBefore.Truncate(time.Minute)) && !report.Undo.NotBefore.After(tx.Now):
		return record.Made{}, record.Invalid("occurred_at", "before_previous", record.Facts{"previous": report.Undo.NotBefore})
	}
	if in.Void && !c.fits(tx.Net) {
		return record.Made{}, record.Refuse("report.superseded/network", "4.2", record.Facts{"train": report.Train})
	}
	arrival, through := Messages.Get(tx, report.Undo.Through)
	if !through || in.Void {
		return in.apply(tx, report), nil
	}
	report.Undo.Position.ReportedAt = in.OccurredAt // A train runs through at one instant, so both reports move.
	made := in.apply(tx, report)
	in.apply(tx, arrival)
	return made, nil
}

// apply voids or retimes a report, and tells those who had it.
func (in correctInput) apply(tx *record.Tx, report Message) record.Made {
	t, _ := Trains.Get(tx, report.Run)
	c, _ := claims.Get(tx, report.Claim)
	correction := Correction{Stamp: tx.Stamp(), Reason: in.Reason, Void: in.Void}
	notice := c.message(FormRetimed)
	notice.About, notice.Time, notice.Until, notice.Reason = report.ID, report.Time, in.OccurredAt, in.Reason
	var made record.Made
	if in.Void {
		notice.Form, notice.Unseen = FormVoided, report.Parties() // The reporter too: his colleague may not know.
		made = Post(tx, notice, report.Parties()...)
		void(tx, report, t, c, in.Reason)
	} else {
		made, correction.Was = Post(tx, notice, report.Parties()...), report.Time
		retime(tx, &report, t, c, in.OccurredAt)
	}
	report.Corrections = append(report.Corrections, correction)
	Messages.Put(tx, report.ID, report)
	retimed := !in.Void && !in.OccurredAt.Equal(correction.Was)
	if c, _ = claims.Get(tx, c.ID); c.Purpose == "" && (retimed || c.Departed == nil) {
		c.markConflicts(tx)
	}
	return made
}

func retime(tx *record.Tx, report *Message, t Train, c Claim, at time.Time) {
	report.Time = at
	yard.Retime(tx, report.Run, report.ID, at)
	for place := range report.Days {
		report.Days[place] = network.Day(at, tx.Net.Zone(place))
	}
	if report.Undo.State != track.Out {
		c.Departed.At = at
	} else if c.Ended != nil {
		c.Ended.At = at
	}
	c.save(tx)
	if c.Purpose == "" {
		if report.Undo.State != track.Out && c.passesGate(tx) {
			t.Gate.Left = at
		}
		if t.LastReport == report.ID {
			t.ReportedAt = at
		}
		Trains.Put(tx, t.ID, t)
	}
}

// void puts train and claim back as they were before a report.
func void(tx *record.Tx, report Message, t Train, c Claim, reason Reason) {
	was := report.Undo
	if c.Purpose != track.ForShunting {
		c.Section = c.Sections(tx.Net)[0].ID // A network adopted since may call it otherwise.
	}
	if c.Purpose == "" {
		yard.Void(tx, t.ID, report.ID)
		t.Position = was.Position
		t.Finished = t.Finished || t.Unplanned && !t.UnderWay()
		if was.State != track.Out && c.passesGate(tx) {
			t.neverLeft(tx, report, reason)
		}
		Trains.Put(tx, t.ID, t)
	}
	if c.Incomplete = was.Incomplete; was.State == track.Out {
		c.reinstate(tx, reason)
		return
	}
	c.unpush(tx)
	if shunting, ok := claims.Get(tx, was.Shunting); ok {
		shunting.reinstate(tx, reason)
	}
	c.Departed, c.Irregular, c.Reinstated, c.Divided, c.Stop, c.Entered, c.Passed = nil, "", false, nil, nil, "", ""
	c.State = was.State
	c.Segments = c.lay(tx)
	if c.State == track.Granted && (len(c.Obstacles(tx)) > 0 || c.needPossession(tx) != nil) {
		c.withdraw(tx, reason) // The track has gone to another since, so the consent must be given anew.
	} else {
		c.become(tx, was.State)
	}
}

// reinstate takes the track again for a movement that may still be on it. The consents given since
// rested on its being gone.
func (c Claim) reinstate(tx *record.Tx, reason Reason) {
	c.Reinstated, c.Segments = true, c.lay(tx)
	for _, other := range Holders(tx, c.Segments...) {
		if other.State == track.Granted {
			other.withdraw(tx, reason)
		}
	}
	c.become(tx, track.Out)
}

// fits reports whether a network has the claim's way, for its gauge.
func (c Claim) fits(net *network.Network) bool {
	return !slices.ContainsFunc(c.Sections(net), func(s *network.Section) bool { return s == nil || len(s.Segments(c.Gauge)) == 0 })
}
