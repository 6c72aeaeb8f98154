// Package report counts what was offered, agreed and run in a period. It only reads, and keeps nothing:
// each figure follows from the records as they stand, so a correction shows at once.
package report

import (
	"time"

	"kordon/border"
	"kordon/border/record"
)

// Readers are the railways' own people. An operator must learn nothing of another's trains.
var Readers = record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction}

// Report has the figures of a period, beside those of the period before.
type Report struct {
	Period
	Previous Period    `json:"previous"`
	Made     time.Time `json:"made"`
	Over     bool      `json:"over"` // The period had ended by then.
	// Recorded is false if no step at all was recorded in the period, so that its zeros say nothing.
	Recorded         bool `json:"recorded"`
	PreviousRecorded bool `json:"previous_recorded"`

	Crossings []Direction `json:"crossings"`          // Each border section in each direction.
	Sections  []Direction `json:"sections,omitempty"` // Each section instead, where the line crosses no border.
	// Total adds the crossings up. Of sections, it has each train once, as it leaves its origin.
	Total Compared `json:"total"`
	// Undertakings names the operators that have figures.
	Undertakings map[string]string `json:"undertakings,omitempty"`
}

// Direction is a section as it is entered from one end.
type Direction struct {
	Section string `json:"section"`
	From    string `json:"from"`
	To      string `json:"to"`
	Compared
}

// Compared has a period's figures, its days' traffic and the figures of the period before.
type Compared struct {
	Figures
	Days     []Day   `json:"days"`
	Previous Figures `json:"previous"`
}

// Day is the traffic of one day.
type Day struct {
	Date string `json:"date"`
	Traffic
	Planned bool `json:"planned"` // A signed plan names a train.
}

// Directions returns the crossings or the sections, whichever the line has.
func (r Report) Directions() []Direction {
	if len(r.Crossings) > 0 {
		return r.Crossings
	}
	return r.Sections
}

// partLength is how many entries are counted at a time. A train's claims, its run, its notices and its
// scan lie side by side in the store, so within a part each page comes from the file only once.
const partLength = 400

// Of makes the report of a period.
func Of(tx *record.Tx, p Period) Report {
	_, end := p.bounds(tx.Net.Calendar.Location)
	r := Report{Period: p, Previous: p.Step(-1), Made: tx.Now, Over: !tx.Now.Before(end), Crossings: []Direction{}}
	t := newTally(tx, Period{r.Previous.From, p.Until})
	earlier, later := t.stretch(r.Previous), t.stretch(p)
	r.PreviousRecorded, r.Recorded = earlier != record.Stretch{}, later != record.Stretch{}
	entries := earlier.Join(later)
	t.countTrains(border.ClaimsOlder(entries))
	for _, part := range entries.Parts(partLength) {
		t.countTrains(border.ClaimsMade(part))
		t.countScans(part)
	}
	t.countNotices(entries)
	t.countPlans()
	t.countSuspensions()

	for _, w := range t.ways {
		d := Direction{tx.Net.Between(w.from, w.to).ID, w.from, w.to, t.compare(w, r.Previous.Len())}
		if t.border {
			r.Crossings = append(r.Crossings, d)
		} else {
			r.Sections = append(r.Sections, d)
		}
	}
	r.Total = t.compare(wholeLine, r.Previous.Len())
	r.Undertakings = undertakings(tx, r.Total)
	return r
}

// compare sums a way's days, of which so many belong to the previous period.
func (t *tally) compare(w way, previous int) (c Compared) {
	for i, f := range t.figures[w] {
		if i < previous {
			c.Previous.Add(f)
			continue
		}
		c.Add(f)
		c.Days = append(c.Days, Day{t.dates[i], f.Traffic, f.PlannedDays > 0})
	}
	return c
}

func undertakings(tx *record.Tx, total Compared) map[string]string {
	names := map[string]string{}
	for _, f := range []Figures{total.Figures, total.Previous} {
		for _, op := range f.Operators {
			if u, ok := record.Undertakings.Get(tx, op.Code); ok {
				names[op.Code] = u.Name
			}
		}
	}
	return names
}
