package dayplan

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/record"
)

// Entry is a train as the last signed plan that names it has it. Its Wagons are those offered.
type Entry struct {
	Row
	Plan       string `json:"plan"`
	Date       string `json:"date"` // The plan's, and blank once a later plan has moved the train to another day.
	SecondHand bool   `json:"second_hand,omitempty"`
}

// entries are kept under the railway, the number and the date at the origin, so a later signature
// overrides an earlier one by putting its own.
var entries = record.Table[Entry]{Name: "dayplan_trains", Tags: func(e Entry) []string { return record.Tagged("day", e.Date) }}

// key begins with the date, so that a month lies together in the store however old that is.
func key(railway, number, date string) string { return date + ":" + railway + ":" + number }

func keyOfRun(tx *record.Tx, t border.Train) string {
	if railway := tx.Net.Railway(t.Origin()); railway != nil {
		return key(railway.ID, t.Number, t.Date)
	}
	return ""
}

// keys returns those of a signed row as it was offered and as it was agreed. They differ if the answer
// has moved it past midnight.
func (p Plan) keys(tx *record.Tx, row Row) (offered, agreed string) {
	switch offered = p.keyOf(tx, row); {
	case row.Moved.IsZero():
		return offered, offered
	case row.Effect == Kept: // Its date has not moved.
		run, _ := border.Trains.Get(tx, row.Run)
		return offered, keyOfRun(tx, run)
	}
	return offered, key(p.Railway, row.Number, row.dateAt(tx.Net, row.Moved))
}

func (p Plan) enter(tx *record.Tx, row Row) {
	offered, agreed := p.keys(tx, row)
	if earlier, ok := entries.Get(tx, offered); ok && offered != agreed {
		earlier.Date = ""
		entries.Put(tx, offered, earlier)
	}
	entries.Put(tx, agreed, Entry{row, p.ID, p.Date, p.SecondHand()})
}

// Signed lists the trains of a date's signed plans, refused ones too. A train that the plans of two
// dates name, as one in the small hours may be, belongs to the one that was signed last.
func Signed(tx *record.Tx, date string) []Entry { return entries.Find(tx, "day:"+date) }

// SignedDuring gives the rows of [Signed] for each of some successive dates, in no order. It goes
// through the signatures again, since a day's two plans are read much faster than its fifty entries.
func SignedDuring(tx *record.Tx, dates []string) map[string][]*Row {
	var signed []*Plan
	for _, date := range append(slices.Clip(dates), Period{Date: dates[0]}.Add(-1).Date, Period{Date: dates[len(dates)-1]}.Add(1).Date) {
		plans := record.Skim[Plan](tx, Plans.Sweep("day:"+date, record.Always))
		signed = append(signed, slices.DeleteFunc(plans, func(p *Plan) bool { return p.Signature == nil })...)
	}
	slices.SortFunc(signed, func(a, b *Plan) int { return cmp.Compare(a.Signature.Seq, b.Signature.Seq) })
	type dated struct {
		date string
		row  *Row
	}
	last := map[string]dated{}
	for _, p := range signed {
		for i, row := range p.Rows {
			offered, agreed := p.keys(tx, row)
			delete(last, offered)
			last[agreed] = dated{p.Date, &p.Rows[i]}
		}
	}
	rows := map[string][]*Row{}
	for _, d := range last {
		rows[d.date] = append(rows[d.date], d.row)
	}
	return rows
}

// Basis is why a crossing train is expected on the other side.
type Basis string

// The bases. A train that does not cross, or will not run, has none.
const (
	InPlan       Basis = "plan"
	InHeardPlan  Basis = "heard_plan" // One of its steps was recorded second-hand.
	InTimetable  Basis = "timetable"
	AgreedExtra  Basis = "extra" // Or one that needs no agreement.
	OutsideOfAll Basis = "outside"
)

// BasisOf says on what a train runs.
func BasisOf(tx *record.Tx, t border.Train) Basis {
	switch {
	case t.Cancelled != nil || t.Dropped || t.WorkTrain || !tx.Net.Crosses(t.Route...):
		return ""
	case t.Regular != "": // A signature takes a run out of the timetable's hands.
		return InTimetable
	}
	switch e, named := entries.Get(tx, keyOfRun(tx, t)); {
	case named && e.Date != "" && e.Accepted() && e.SecondHand:
		return InHeardPlan
	case named && e.Date != "" && e.Accepted():
		return InPlan
	case t.Extra != "" && !t.Agreement.Lacking():
		return AgreedExtra
	}
	return OutsideOfAll
}

// Outside reports whether a crossing train is in neither the timetable nor a signed plan, nor an agreed extra.
func Outside(tx *record.Tx, t border.Train) bool { return BasisOf(tx, t) == OutsideOfAll }
