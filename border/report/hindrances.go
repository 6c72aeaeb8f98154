package report

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/graph"
	"kordon/border/record"
)

// countNotices counts a late notice on the day that it was given, wherever its train was to run.
func (t *tally) countNotices(entries record.Stretch) {
	for _, m := range record.Skim[border.Message](t.tx, border.LateNotices(entries)) {
		day, within := t.day(m.Stamp.At)
		if !within {
			continue
		}
		ways, f := t.along(t.run(m.Run, day).Route), Figures{LateNotices: 1}
		if m.Form == border.FormGateNotice || m.Form == border.FormGateGuarded {
			ways, f = t.scanned(ways), Figures{LateGateNotices: 1}
		} else if m.Excused {
			f.ExcusedNotices = 1
		}
		t.addOnce(day, f, ways...)
	}
}

// scanned keeps the ways on which a gate scans.
func (t *tally) scanned(ways []way) []way {
	return slices.DeleteFunc(slices.Clone(ways), func(w way) bool { return !t.tx.Net.Between(w.from, w.to).Scans(w.to) })
}

func (t *tally) countScans(entries record.Stretch) {
	gates := t.scanned(t.ways)
	outcomes := map[string]Scans{border.Scanned: {Scanned: 1}, border.ScanFailed: {Failed: 1}, border.GateOff: {GateOff: 1}}
	for _, p := range record.Skim[border.Passage](t.tx, border.Passages.Sweep(record.All, entries)) {
		day, within := t.day(p.Recorded.At)
		if i := slices.IndexFunc(gates, func(w way) bool { return w.to == p.Recorded.Place }); within && i >= 0 && p.Void == nil {
			t.addOnce(day, Figures{Scans: outcomes[p.Outcome]}, gates[i])
		}
	}
}

// countSuspensions counts a section's time for both its directions. One that lasts counts until now.
func (t *tally) countSuspensions() {
	counted := map[string]time.Time{} // A suspension that is entered afterwards may reach back into the last.
	for _, b := range graph.Suspensions(t.tx) {
		section := t.tx.Net.Section(b.Section)
		if section == nil {
			continue
		}
		from, until := latest(b.From, counted[b.Section]), cmp.Or(b.Until, t.tx.Now)
		counted[b.Section] = latest(from, until)
		ways := t.along([]string{section.Ends[0], section.Ends[1], section.Ends[0]})
		for day := range t.dates {
			end := slices.MinFunc([]time.Time{until, t.midnights[day+1]}, time.Time.Compare)
			if minutes := minutesBetween(latest(from, t.midnights[day]), end); minutes > 0 {
				t.addOnce(day, Figures{SuspendedMinutes: minutes}, ways...)
			}
		}
	}
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }
