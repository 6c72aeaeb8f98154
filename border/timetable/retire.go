package timetable

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
)

// Runs divides the open runs of the schedules that an open revision removes. It takes back the droppable
// ones. Those that have had a notice or a movement, or are too near to be dropped in silence, stay in
// the plan; they are given by the id of their schedule.
func (r Revision) Runs(tx *record.Tx) (droppable []border.Train, kept map[string][]border.Train) {
	if len(r.Remove) == 0 || r.Settled != nil {
		return nil, nil
	}
	going := r.removedIDs()
	runs := slices.DeleteFunc(border.OpenTrains(tx), func(t border.Train) bool { return !going[t.Regular] })
	stays := func(t border.Train) bool {
		postponed := t.Departs.After(t.Planned.At.AddDate(0, 0, planDays+2)) // Further than the timetable plans.
		return postponed || t.MinutesLate(tx) > 0 || t.Departs.Before(tx.Now)
	}
	since := tx.Seq
	for _, t := range runs {
		if !stays(t) {
			since = min(since, t.Planned.Seq)
		}
	}
	mentioned, kept := mentionedSince(tx, since), map[string][]border.Train{}
	for _, t := range runs {
		if stays(t) || mentioned[t.ID] {
			kept[t.Regular] = append(kept[t.Regular], t)
		} else {
			droppable = append(droppable, t)
		}
	}
	return droppable, kept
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

func (r Revision) removedIDs() map[string]bool {
	ids := map[string]bool{}
	for _, old := range r.Remove {
		ids[old.ID] = true
	}
	return ids
}

// retire ends the schedules that the revision removes.
func (r Revision) retire(tx *record.Tx) {
	droppable, _ := r.Runs(tx)
	for _, t := range droppable {
		t.Dropped = true
		border.Trains.Put(tx, t.ID, t)
	}
	for _, old := range r.Remove {
		regular, _ := regulars.Get(tx, old.ID) // It may have been filled since the draft.
		regular.Retired = true
		regulars.Put(tx, regular.ID, regular)
	}
}
