package overview

import (
	"slices"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/network"
	"kordon/border/record"
)

// Today sets the trains that were to leave on the calendar's day against its signed plans.
type Today struct {
	Date      string     `json:"date"`
	Crossings []Crossing `json:"crossings"`
}

// Crossing is a border section in one direction.
type Crossing struct {
	Section string `json:"section"`
	From    string `json:"from"`
	To      string `json:"to"`
	Agreed  *Load  `json:"agreed"`  // Nil if no signed plan names a train for it.
	Crossed Load   `json:"crossed"` // Reported in on the other side.
	ToCome  Load   `json:"to_come"` // Still open, and not across yet.
}

// step returns where on a route a train enters the crossing, or -1.
func (c Crossing) step(route []string) int {
	if i := slices.Index(route, c.From); i >= 0 && i+1 < len(route) && route[i+1] == c.To {
		return i
	}
	return -1
}

func today(tx *record.Tx, open []border.Train) Today {
	day := Today{Date: network.Day(tx.Now, tx.Net.Calendar.Location), Crossings: []Crossing{}}
	for _, s := range tx.Net.Sections {
		if a, b := s.Ends[0], s.Ends[1]; tx.Net.Crosses(a, b) {
			day.Crossings = append(day.Crossings, Crossing{Section: s.ID, From: a, To: b}, Crossing{Section: s.ID, From: b, To: a})
		}
	}
	if len(day.Crossings) == 0 {
		return day
	}
	period := dayplan.Period{Date: day.Date}
	// Yesterday's night shift reaches into today.
	signed := slices.Concat(dayplan.Signed(tx, period.Add(-1).Date), dayplan.Signed(tx, day.Date))
	signed = slices.DeleteFunc(signed, func(e dayplan.Entry) bool { return !period.Has(tx.Net, e.Leaves()) })
	runs := slices.DeleteFunc(slices.Concat(open, finished(tx, day.Date)), func(t border.Train) bool { return !period.Has(tx.Net, t.Departs) })
	for i := range day.Crossings {
		day.Crossings[i].count(signed, runs)
	}
	return day
}

func (c *Crossing) count(signed []dayplan.Entry, runs []border.Train) {
	for _, e := range signed {
		if c.step(e.Route) < 0 {
			continue
		}
		if c.Agreed == nil {
			c.Agreed = &Load{}
		}
		if e.Accepted() {
			c.Agreed.add(e.AsRun())
		}
	}
	for _, t := range runs {
		switch step := c.step(t.Route); {
		case step < 0:
		case t.Leg > step:
			c.Crossed.add(t)
		case t.Open():
			c.ToCome.add(t)
		}
	}
}

// finished lists the closed runs of a date, and of any other that a railway's clock has now.
func finished(tx *record.Tx, date string) (runs []border.Train) {
	dates := []string{date}
	for _, r := range tx.Net.Railways {
		dates = append(dates, network.Day(tx.Now, r.Zone.Location))
	}
	for _, date := range slices.Compact(slices.Sorted(slices.Values(dates))) {
		runs = append(runs, slices.DeleteFunc(border.TrainsOfDay(tx, date), border.Train.Open)...)
	}
	return runs
}
