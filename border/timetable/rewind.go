package timetable

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
)

// A clock that is set far ahead has the plan filled for days that have not come. Once it is right
// again, the timetable goes back to where it was.

// lastFill holds when the plan was last filled. It shows the wrong clock even if that has let every
// schedule run out.
var lastFill = record.Table[time.Time]{Name: "timetable_filled"}

const lastFillID = "last"

// ahead allows a day for a clock that steps back over midnight.
func (r Regular) ahead(tx *record.Tx) bool {
	return r.FilledUntil > (r.today(tx) + planDays + 1).String()
}

func filledAhead(tx *record.Tx, inForce []Regular) bool {
	at, _ := lastFill.Get(tx, lastFillID)
	return at.Sub(tx.Now) > 24*time.Hour || slices.ContainsFunc(inForce, func(r Regular) bool { return r.ahead(tx) })
}

// rewind takes back the runs that were planned too early, and the schedules' running out.
func rewind(tx *record.Tx) {
	back := map[string]Regular{}
	all := slices.DeleteFunc(regulars.Find(tx, record.All), func(r Regular) bool {
		ranOut := r.calendar().endsBefore(dayOf(r.FilledUntil) - planDays)
		return !r.ahead(tx) || r.Retired && !ranOut
	})
	for _, r := range all {
		r.FilledUntil, r.Retired = (r.today(tx) - 1).String(), false
		back[r.ID] = r
	}
	today := dayOf(tx.Now.Format(time.DateOnly))
	for d := today - 1; d <= today+planDays+1; d++ { // What was given before the leap is not given again.
		for _, t := range border.TrainsOfDay(tx, d.String()) {
			if r, ok := back[t.Regular]; ok && !t.Planned.At.After(tx.Now) {
				r.FilledUntil = max(r.FilledUntil, min(t.Date, (r.today(tx)+planDays).String()))
				back[r.ID] = r
			}
		}
	}
	for _, t := range border.OpenTrains(tx) {
		if t.Regular != "" && t.Planned.At.After(tx.Now) && t.Idle(tx) {
			drop(tx, t)
		}
	}
	for _, r := range all {
		regulars.Put(tx, r.ID, back[r.ID])
	}
}
