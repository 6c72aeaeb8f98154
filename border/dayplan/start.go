package dayplan

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/timetable"
)

// This file has what an offer can start from.

// Suggestion is a train for an offer. The timetable does not know its wagons.
type Suggestion struct {
	Train
	Uncounted bool
}

// Expected suggests a railway's crossing trains of a period that the timetable or the stations' plan has.
func Expected(tx *record.Tx, period Period, railway string) (all []Suggestion) {
	for _, t := range period.runs(tx) {
		if BasisOf(tx, t) != "" && !t.Unplanned && !tx.Net.Crosses(railway, t.Origin()) && period.Has(tx.Net, t.Departs) {
			_, known := t.WagonCount()
			all = append(all, Suggestion{trainOf(t), !known && t.Kind != border.LightEngine})
		}
	}
	return inOrder(all)
}

// DayBefore suggests what the railway offered in its signed plans a day earlier, at the same times of day.
func DayBefore(tx *record.Tx, period Period, railway string) (all []Suggestion) {
	before := period.Add(-1)
	for _, date := range before.around() {
		for _, e := range Signed(tx, date) {
			if !tx.Net.Crosses(railway, e.From) && before.Has(tx.Net, e.Departs) {
				e.Departs = e.Departs.In(tx.Net.Zone(railway)).AddDate(0, 0, 1).In(time.UTC)
				all = append(all, Suggestion{Train: e.Train})
			}
		}
	}
	return inOrder(all)
}

func inOrder(all []Suggestion) []Suggestion {
	slices.SortStableFunc(all, func(a, b Suggestion) int { return a.Departs.Compare(b.Departs) })
	return all
}

// OpenPlan returns the railway's unsigned plan for just that period, which a new offer would replace.
func OpenPlan(tx *record.Tx, period Period, railway string) (Plan, bool) {
	for _, p := range onDate(tx, period.Date) {
		if p.Period == period && p.Railway == railway && p.State.Open() {
			return p, true
		}
	}
	return Plan{}, false
}

// Offering is what [timetable.Reader.Offer] needs to read a railway's trains for the period.
func (p Period) Offering(tx *record.Tx, railway string) timetable.Offering {
	return timetable.Offering{
		Railway: railway, Undertakings: record.Undertakings.Find(tx, record.All),
		DayOf: func(clock time.Duration, zone *time.Location) time.Time { return p.DayOf(tx.Net, clock, zone) },
	}
}
