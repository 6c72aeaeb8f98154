package timetable

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
)

// Ending is what a revision does to one schedule in force.
type Ending struct {
	Regular
	Rest *Schedule // What remains of it until its successor begins, if anything.
	Kept []KeptRun

	successors []Schedule
	dropped    []border.Train
}

// KeptRun is a run that stays in the plan as it was, though its schedule has gone.
type KeptRun struct {
	Regular string    `json:"line"`
	Train   string    `json:"train"`
	Departs time.Time `json:"departs"`
	// TooLate says that the deadline of the run that was to replace it has passed.
	TooLate bool `json:"too_late,omitempty"`
}

// endings says how far each removed schedule still runs.
func (r Revision) endings(tx *record.Tx) []Ending {
	added := map[string][]Schedule{}
	for _, s := range r.Add {
		added[s.Train] = append(added[s.Train], s)
	}
	all := make([]Ending, len(r.Remove))
	for i, old := range r.Remove {
		runs := old.calendar()
		e := Ending{Regular: old, successors: slices.DeleteFunc(slices.Clone(added[old.Train]), func(s Schedule) bool {
			return s.calendar().firstShared(runs) == never
		})}
		if len(e.successors) == 0 {
			e.successors = added[old.Train]
		}
		from := r.From
		if len(e.successors) > 0 {
			from = firstValid(e.successors)
		} else if len(r.Add) == 1 && len(r.Remove) == 1 { // The train has a new number.
			e.successors = r.Add
		}
		if from > old.today(tx).String() {
			e.Rest = old.before(from, added[old.Train])
		}
		all[i] = e
	}
	return all
}

func firstValid(schedules []Schedule) string {
	return slices.MinFunc(schedules, func(a, b Schedule) int { return cmp.Compare(a.ValidFrom, b.ValidFrom) }).ValidFrom
}

// before returns the part of a schedule that lies before a day, less the single dates on which the
// others run, or nil if there is none.
func (s Schedule) before(from string, others []Schedule) *Schedule {
	last := (dayOf(from) - 1).String()
	s.ValidUntil = min(cmp.Or(s.ValidUntil, last), last)
	s.Also = slices.DeleteFunc(slices.Clone(s.Also), func(date string) bool { return date > last })
	if s.ValidUntil < s.ValidFrom && len(s.Also) == 0 {
		return nil
	}
	runs := s.calendar()
	s.Except = slices.Clone(s.Except)
	for _, other := range others {
		s.Except = append(s.Except, slices.DeleteFunc(slices.Clone(other.Also), func(date string) bool { return !runs.has(dayOf(date)) })...)
	}
	return new(s.tidy())
}

// Endings says what the revision does to the schedules that it removes, and to their runs. It takes a
// run back unless that has had a notice or a movement, is too near to be dropped in silence, or would
// leave its day without the train.
func (r Revision) Endings(tx *record.Tx) []Ending {
	if r.Settled != nil {
		then := *tx
		then.Now = r.Settled.At
		return withKept(r.endings(&then), r.Kept)
	}
	all, byID := r.endings(tx), map[string]*Ending{}
	if len(all) == 0 {
		return nil
	}
	for i := range all {
		byID[all[i].ID] = &all[i]
	}
	var kept []KeptRun
	var free []border.Train
	since := tx.Seq
	for _, t := range border.OpenTrains(tx) {
		e := byID[t.Regular]
		if e == nil || t.UnderWay() || t.Lapsed(tx) || e.Rest != nil && e.Rest.calendar().has(dayOf(t.Date)) {
			continue
		}
		postponed := t.Departs.After(t.Planned.At.AddDate(0, 0, planDays+2)) // Further than the timetable plans.
		late := slices.ContainsFunc(e.successors, func(s Schedule) bool { return s.tooLate(tx, dayOf(t.Date)) })
		if late || postponed || t.MinutesLate(tx) > 0 || t.Departs.Before(tx.Now) {
			kept = append(kept, KeptRun{e.ID, t.Number, t.Departs, late})
		} else {
			free, since = append(free, t), min(since, t.Planned.Seq)
		}
	}
	mentioned := mentionedSince(tx, since)
	for _, t := range free {
		if e := byID[t.Regular]; mentioned[t.ID] {
			kept = append(kept, KeptRun{Regular: e.ID, Train: t.Number, Departs: t.Departs})
		} else {
			e.dropped = append(e.dropped, t)
		}
	}
	return withKept(all, kept)
}

func withKept(all []Ending, kept []KeptRun) []Ending {
	byRegular := map[string][]KeptRun{}
	for _, run := range kept {
		byRegular[run.Regular] = append(byRegular[run.Regular], run)
	}
	for i := range all {
		all[i].Kept = byRegular[all[i].ID]
	}
	return all
}

func keptRuns(endings []Ending) (kept []KeptRun) {
	for _, e := range endings {
		kept = append(kept, e.Kept...)
	}
	return kept
}

// mentionedSince holds the runs that any message after a journal entry is about. The timetable plans
// only a few days ahead, so this reads far less than a query for each run would.
func mentionedSince(tx *record.Tx, seq int64) map[string]bool {
	runs := map[string]bool{}
	for page := (record.Page{Limit: 500, Newest: true}); ; {
		messages, next := border.Messages.List(tx, record.All, page)
		for _, m := range messages {
			runs[m.Run] = true
		}
		if page.After = next; next == "" || messages[len(messages)-1].Stamp.Seq < seq {
			return runs
		}
	}
}

// retire ends the schedules that the revision removes.
func (r Revision) retire(tx *record.Tx) []KeptRun {
	endings := r.Endings(tx)
	for _, e := range endings {
		for _, t := range e.dropped {
			drop(tx, t)
		}
		regular, _ := regulars.Get(tx, e.ID) // It may have been filled since the draft.
		if regular.Retired = e.Rest == nil; e.Rest != nil {
			regular.Schedule = *e.Rest
		}
		regulars.Put(tx, regular.ID, regular)
	}
	return keptRuns(endings)
}

func drop(tx *record.Tx, t border.Train) {
	t.Dropped = true
	border.Trains.Put(tx, t.ID, t)
}
