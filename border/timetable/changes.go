package timetable

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// changes lists the days on which an approved revision changes the trains between two neighbours.
type changes map[string][]string

// keptChanges has one record, which spares [LastChange] the reading of every revision there has been.
var keptChanges = record.Table[changes]{Name: "timetable_changes"}

const changesID = "all"

func between(a, b string) string { return min(a, b) + " " + max(a, b) }

func changesSoFar(tx *record.Tx) changes {
	if kept, ok := keptChanges.Get(tx, changesID); ok {
		return kept
	}
	all := changes{} // A store of an earlier release has only its revisions.
	for _, r := range Revisions.Find(tx, record.All) {
		if r.State == approved {
			all.add(tx.Net, r, r.Settled.At)
		}
	}
	return all
}

func (all changes) add(net *network.Network, r Revision, approvedAt time.Time) {
	schedules := slices.Clone(r.Add)
	for _, old := range r.Remove {
		schedules = append(schedules, old.Schedule)
	}
	for _, s := range schedules {
		route, date := s.route(net), max(s.ValidFrom, network.Day(approvedAt, border.F2Zone(net)))
		for i := 1; i < len(route); i++ {
			pair := between(route[i-1], route[i])
			if at, known := slices.BinarySearch(all[pair], date); !known {
				all[pair] = slices.Insert(all[pair], at, date)
			}
		}
	}
}

// LastChange returns the last day before an instant on which an approved revision changes the trains
// over a section, or "" if none does.
func LastChange(tx *record.Tx, section *network.Section, before time.Time) (last string) {
	limit := network.Day(before.Add(-time.Nanosecond), border.F2Zone(tx.Net))
	for _, date := range changesSoFar(tx)[between(section.Ends[0], section.Ends[1])] {
		if date <= limit {
			last = date
		}
	}
	return last
}
