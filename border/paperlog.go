package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/yard"
	"kordon/gauge"
)

var logCommands = []record.Command{record.Declare("line.log", dispatchers, logMovement, record.Report)}

// FormLogVoid tells that a movement from a paper log is void.
const FormLogVoid Form = "log_void"

// longestLogged catches a mistyped date, and bounds the search for conflicts.
const longestLogged = 7 * 24 * time.Hour

// Logged is what a paper log says of a departure besides its time.
type Logged struct {
	Granted time.Time `json:"granted,omitzero"`
	Order   string    `json:"order,omitempty"` // The number of a paper order.
}

// LatestLogged lists the departures that were last entered from paper logs and concern a place.
func LatestLogged(tx *record.Tx, place string, most int) []Message {
	return Messages.Latest(tx, "logged:"+place, most)
}

type logInput struct {
	Train      string      `json:"train" kind:"train"`
	From       string      `json:"from" kind:"place"`
	To         string      `json:"to" kind:"place"`
	DepartedAt time.Time   `json:"departed_at"`
	ArrivedAt  time.Time   `json:"arrived_at"`
	Paper      string      `json:"paper"`
	Gauge      gauge.Gauge `json:"gauge,omitempty"`
	GrantedAt  time.Time   `json:"granted_at,omitzero"`
	Order      string      `json:"order,omitempty" max:"40"`
	Once       bool        `json:"once,omitempty"` // Refuses a movement that is on record already.
}

func (in logInput) Validate() error {
	switch {
	case in.From == in.To:
		return record.Invalid("to", "same_place", nil)
	case in.DepartedAt.Before(in.GrantedAt):
		return record.Invalid("granted_at", "after_departure", nil)
	case in.ArrivedAt.Before(in.DepartedAt):
		return record.Invalid("arrived_at", "before_departure", nil)
	case in.ArrivedAt.Sub(in.DepartedAt) > longestLogged:
		return record.Invalid("arrived_at", "movement_too_long", nil)
	}
	return nil
}

type logResult struct {
	ID        string `json:"id"` // The departure's message.
	Train     string `json:"train"`
	Conflicts int    `json:"conflicts"`
}

// logMovement enters a movement that is over. It leaves the claim and the two reports that it would
// have had, but the claim is born ended: it takes no track, and nothing that holds now is asked.
func logMovement(tx *record.Tx, in logInput) (logResult, error) {
	t, way, err := in.run(tx)
	if err != nil {
		return logResult{}, err
	}
	tx.FromPaper(in.Paper, cmp.Or(in.GrantedAt, in.DepartedAt))
	c := newClaim(tx, "", t, way...)
	if c.Gauge, c.Logged = cmp.Or(in.Gauge, t.Gauge), true; !in.GrantedAt.IsZero() {
		c.Consents = []track.Consent{{Place: c.To, Given: new(tx.Stamp())}}
	}

	tx.FromPaper(in.Paper, in.DepartedAt)
	c.Departed = new(tx.Stamp())
	tx.FromPaper(in.Paper, in.ArrivedAt)
	c.State, c.Ended = track.Arrived, new(tx.Stamp())
	c.Ended.Place, c.Segments = c.To, c.likeliestTracks(tx)
	c.save(tx)

	report := func(m Message, at time.Time) string {
		tx.FromPaper(in.Paper, at)
		m.Segments, m.Undo = c.Segments, &Undo{Position: t.Position, State: track.Voided, Gate: t.Gate.GateRun}
		return Post(tx, m, c.From, c.To).ID
	}
	departure := c.message(FormDeparted)
	departure.Logged = &Logged{Granted: in.GrantedAt, Order: in.Order}
	id, arrival := report(departure, in.DepartedAt), report(c.message(FormArrived), in.ArrivedAt)

	t.Position = Position{Leg: slices.Index(t.Route, c.To), Finished: c.To == t.Destination(), LastReport: arrival, ReportedAt: in.ArrivedAt}
	if place := tx.Net.Place(c.To); place.Unstaffed() { // Its vehicles are on the line until they are reported away.
		t.Stand, t.Finished = track.Stand{Place: c.To, Track: place.ThroughTrack(), Moved: tx.Seq}, false
	}
	if c.passesGate(tx) {
		t.Gate.GateRun = GateRun{Left: in.DepartedAt}
	}
	Trains.Put(tx, t.ID, t)
	yard.Leave(tx, t.ID, id, t.Route[:t.Leg])
	yard.Enter(tx, c.To, "", t.Stay(arrival))

	tx.FromPaper(in.Paper, tx.Now)
	return logResult{id, t.Number, c.markConflicts(tx)}, nil
}

// run returns the run that made the movement, and its way.
func (in logInput) run(tx *record.Tx) (Train, []string, error) {
	if in.ArrivedAt.After(tx.Now) {
		return Train{}, nil, record.Invalid("arrived_at", "future", record.Facts{"now": tx.Now})
	}
	if err := cmp.Or(tx.NeedPlace("from", in.From), tx.NeedPlace("to", in.To)); err != nil {
		return Train{}, nil, err
	}
	facts := record.Facts{"train": in.Train, "here": tx.Net.NameOf(in.From), "to": tx.Net.NameOf(in.To), "time": in.DepartedAt}
	section := tx.Net.Between(in.From, in.To)
	if section == nil && tx.Net.Control == nil {
		return Train{}, nil, record.Invalid("to", "not_adjacent", facts)
	}
	t, planned, known := in.nearestRun(tx)
	cameLater := in.DepartedAt.Before(t.ReportedAt.Truncate(time.Minute))
	open := where(openNumbered(tx, in.Train), func(c Claim) bool { return c.Run == t.ID && c.Purpose != track.ForBanker })
	if known && in.Once {
		return t, nil, record.Refuse("line.already_logged", "4.2", facts)
	} else if !planned && in.Gauge == 0 {
		return t, nil, record.Refuse(record.CodeUnknownTrain+"/log", "G2", facts).On("train")
	}
	way := tx.Net.Route(in.From, in.To, cmp.Or(in.Gauge, t.Gauge))
	switch err := tx.NeedPost(tx.Net.Concerned(in.From, in.To)...); {
	case err != nil:
		return t, nil, err
	case way == nil || section != nil && len(way) > 2:
		return t, nil, record.Invalid("gauge", "no_route", record.Facts{"gauge": cmp.Or(in.Gauge, t.Gauge)})
	case planned && len(open) > 0:
		facts["state"] = open[0].State
		return t, nil, record.Refuse("line.already_requested/log", "3.1", facts)
	case cameLater && in.Gauge == 0:
		return t, nil, record.Invalid("departed_at", "before_previous", record.Facts{"previous": t.ReportedAt})
	case !planned || cameLater:
		t = Train{
			ID: Trains.NewID(tx), Number: in.Train, Date: network.Day(in.DepartedAt, tx.Net.Zone(in.From)), Kind: Freight, Gauge: in.Gauge,
			Route: way, Departs: in.DepartedAt, Planned: tx.Stamp(), Unplanned: true,
		}
	}
	if tx.Net.Place(in.To).Unstaffed() { // Only an open run can report its vehicles away from there.
		t.Cancelled = nil
		t.Number = t.freeNumber(tx)
	}
	return t, way, nil
}

// nearestRun looks among the runs that are at the movement's start, as far as Kordon knows, or have a
// claim to it or from it. A cancelled one counts only if there is no other.
func (in logInput) nearestRun(tx *record.Tx) (t Train, found, known bool) {
	runs, zone := Trains.Find(tx, "open:"+in.Train), tx.Net.Zone(in.From)
	for days := -1; days <= 1; days++ {
		runs = append(runs, RunsOf(tx, in.Train, network.Day(in.DepartedAt.In(zone).AddDate(0, 0, days), zone))...)
	}
	if slices.ContainsFunc(runs, func(t Train) bool {
		return t.LastReport != "" && slices.ContainsFunc(ClaimsOfRun(tx, t.ID), in.repeats)
	}) {
		return t, false, true // Or a line that both ends have entered would finish tomorrow's train.
	}
	off := func(at time.Time) time.Duration { return at.Sub(in.DepartedAt).Abs() }
	runs = where(runs, func(t Train) bool {
		there := t.Route[t.Leg] == in.From || t.Approaches(in.From)
		near := off(t.Expected()) <= 24*time.Hour || t.UnderWay() && off(t.ReportedAt) <= 24*time.Hour
		return !t.Finished && there && near && t.way(in.From, in.To) != nil
	})
	if open := where(runs, Train.Open); len(open) > 0 {
		runs = open
	} else if len(runs) == 0 {
		return t, false, false
	}
	return slices.MinFunc(runs, func(a, b Train) int { return cmp.Compare(off(a.Expected()), off(b.Expected())) }), true, false
}

// repeats reports whether a claim is the movement itself, entered before.
func (in logInput) repeats(c Claim) bool {
	return c.State == track.Arrived && c.From == in.From && !c.Departed.At.After(in.ArrivedAt) && !c.Ended.At.Before(in.DepartedAt)
}

// voidLogged takes a logged movement back as a whole, whichever of its reports is named.
func voidLogged(tx *record.Tx, c Claim, in correctInput) (record.Made, error) {
	t, _ := Trains.Get(tx, c.Run)
	reports := where(MessagesOfRun(tx, c.Run), func(m Message) bool { return m.Claim == c.ID && m.Undo != nil })
	departure, arrival := reports[0], reports[1]
	switch {
	case t.LastReport != arrival.ID || t.Gate.Rescan && c.passesGate(tx) && t.HasClaim(tx):
		return record.Made{}, record.Refuse("report.superseded", "4.2", record.Facts{"train": c.Train})
	case !in.Void:
		return record.Made{}, record.Invalid("occurred_at", "void_and_repeat", nil)
	case !c.fits(tx.Net):
		return record.Made{}, record.Refuse("report.superseded/network", "4.2", record.Facts{"train": c.Train})
	}
	for _, m := range reports {
		m.Corrections = append(m.Corrections, Correction{Stamp: tx.Stamp(), Reason: in.Reason, Void: true})
		Messages.Put(tx, m.ID, m)
		yard.Void(tx, t.ID, m.ID)
	}
	notice := Message{Form: FormLogVoid, Particulars: departure.Particulars, Run: c.Run, About: departure.ID}
	notice.Reason = in.Reason
	made := Alert(tx, notice, departure.Parties()...)
	if t.Position = departure.Undo.Position; c.passesGate(tx) {
		t.neverLeft(tx, departure, in.Reason)
	}
	t.Finished = t.Unplanned && !t.UnderWay()
	Trains.Put(tx, t.ID, t)
	c.Departed, c.Consents = nil, nil
	c.become(tx, track.Voided)
	c.markConflicts(tx)
	return made, nil
}
