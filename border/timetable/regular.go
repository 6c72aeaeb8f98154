package timetable

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// Regular is a schedule that both railways have approved.
type Regular struct {
	ID string `json:"id"`
	Schedule
	Route       []string `json:"route"`
	FilledUntil string   `json:"filled_until,omitempty"` // The last day that the plan has been given.
	Retired     bool     `json:"retired,omitempty"`
}

var regulars = record.Table[Regular]{Name: "timetable", Readers: border.Trains.Readers, Tags: func(r Regular) []string {
	if r.Retired {
		return nil
	}
	return append(record.Tagged("open-at", r.Route...), "open")
}}

// InForce lists the whole timetable.
func InForce(tx *record.Tx) []Regular { return regulars.Find(tx, "open") }

// Through lists the part of the timetable that runs through a place.
func Through(tx *record.Tx, place string) []Regular { return regulars.Find(tx, "open-at:"+place) }

// planDays is how many days past today the timetable fills the plan.
const planDays = 3

func (r Regular) today(tx *record.Tx) day { return dayOf(network.Day(tx.Now, tx.Net.Zone(r.From))) }

func (r Regular) due(tx *record.Tx) bool { return r.FilledUntil < (r.today(tx) + planDays).String() }

// PlanIsDue reports whether a day has come for which the timetable has yet to fill the plan.
func PlanIsDue(tx *record.Tx) bool {
	all := InForce(tx)
	return filledAhead(tx, all) || slices.ContainsFunc(all, func(r Regular) bool { return r.due(tx) })
}

type plannedResult struct {
	Planned int `json:"planned"`
}

// fillPlan is given by the service itself as each day comes.
func fillPlan(tx *record.Tx, _ struct{}) (result plannedResult, err error) {
	if filledAhead(tx, InForce(tx)) {
		rewind(tx)
	}
	taken := numbers{}
	for _, r := range InForce(tx) {
		if r.due(tx) {
			result.Planned += r.fill(tx, taken)
		}
	}
	lastFill.Put(tx, lastFillID, tx.Now)
	return result, nil
}

// numbers holds the train numbers that the plan has on each day, so that a day is read only once.
type numbers map[day]map[string]bool

// take reports whether a number, and all that look like it, were still free on a day, and makes it taken.
func (taken numbers) take(tx *record.Tx, number string, d day) bool {
	if taken[d] == nil {
		taken[d] = map[string]bool{}
		for _, t := range border.TrainsOfDay(tx, d.String()) {
			taken[d][record.TrainLook(t.Number)] = true
		}
	}
	look := record.TrainLook(number)
	free := !taken[d][look]
	taken[d][look] = true
	return free
}

// fill plans the runs of the coming days. It gives each day once, so what a dispatcher has since
// cancelled or amended stays as he left it. A new schedule is no way round the notice.
func (r Regular) fill(tx *record.Tx, taken numbers) (planned int) {
	isNew, today, runs, route := r.FilledUntil == "", r.today(tx), r.calendar(), r.route(tx.Net)
	for d := today; d <= today+planDays; d++ {
		if d.String() <= r.FilledUntil || !runs.has(d) || route == nil {
			continue
		}
		t := r.run(tx, d, route)
		t.Regular = r.ID
		if late := t.Departs.Before(tx.Now) || isNew && t.MinutesLate(tx) > 0; !late && taken.take(tx, t.Number, d) {
			t.ID = border.Trains.NewID(tx)
			border.Trains.Put(tx, t.ID, t)
			planned++
		}
	}
	r.FilledUntil, r.Retired = (today + planDays).String(), runs.endsBefore(today)
	regulars.Put(tx, r.ID, r)
	return planned
}

func (s Schedule) run(tx *record.Tx, d day, route []string) border.Train {
	t := border.Train{Number: s.Train, Date: d.String(), Kind: s.Kind, Gauge: s.Gauge, Route: route, Planned: tx.Stamp()}
	t.Departs, t.Arrives = s.times(tx.Net, d)
	return t
}

// Missed returns the coming departure that a new schedule is too late to plan, if it has one.
func (s Schedule) Missed(tx *record.Tx) (time.Time, bool) {
	today := Regular{Schedule: s}.today(tx)
	for d := today; d <= today+1; d++ {
		if departs, _ := s.times(tx.Net, d); departs.After(tx.Now) && s.tooLate(tx, d) {
			return departs, true
		}
	}
	return time.Time{}, false
}

// tooLate reports whether a new schedule has a run on a day that can no longer be planned.
func (s Schedule) tooLate(tx *record.Tx, d day) bool {
	if departs, _ := s.times(tx.Net, d); departs.Sub(tx.Now) > tx.Net.Figures.Notice.Duration() || !s.calendar().has(d) {
		return false
	}
	t := s.run(tx, d, s.route(tx.Net))
	return t.Route != nil && (t.Departs.Before(tx.Now) || t.MinutesLate(tx) > 0)
}

// Coming lists the runs of some dates that the timetable has yet to put in the plan. They have no id.
func Coming(tx *record.Tx, dates ...string) (runs []border.Train) {
	taken := numbers{}
	for _, r := range InForce(tx) {
		days, route := r.calendar(), r.route(tx.Net)
		for _, date := range dates {
			if d := dayOf(date); date > r.FilledUntil && days.has(d) && route != nil && taken.take(tx, r.Train, d) {
				t := r.run(tx, d, route)
				t.Regular = r.ID
				runs = append(runs, t)
			}
		}
	}
	return runs
}
