package dayplan

import (
	"cmp"
	"maps"
	"slices"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/forecast"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/gauge"
)

func warning(rule string, facts record.Facts) f2.Finding {
	return f2.Finding{Ruling: gauge.Ruling{Rule: rule, Level: gauge.Warning}, Facts: facts}
}

// banned lists the bans that hit the rows which are still to run.
func banned(tx *record.Tx, rows []Row) (found f2.Findings) {
	bans := hindrance.OpenBans(tx)
	for _, row := range rows {
		if !row.Refused {
			found = append(found, row.AsRun().BanFindings(tx, bans)...)
		}
	}
	return found
}

// traffic is every train around a period, by its key, as it would run if the open plans were signed.
type traffic map[string]border.Train

func trafficOf(tx *record.Tx, runs []border.Train, plans []Plan) traffic {
	all := traffic{}
	for _, t := range runs {
		if t.Cancelled == nil && !t.Unplanned && !t.WorkTrain {
			all[keyOfRun(tx, t)] = t
		}
	}
	for _, p := range plans {
		for _, row := range p.Rows {
			k := p.keyOf(tx, row)
			if run, planned := all[k]; planned && (run.UnderWay() || run.Finished) {
				continue
			}
			if delete(all, k); !row.Refused && row.Route != nil {
				all[k] = row.AsRun()
			}
		}
	}
	return all
}

// warnings says, by key, which bans hit each train that has yet to leave, and what is in its way.
func (all traffic) warnings(tx *record.Tx) map[string]f2.Findings {
	type use struct {
		forecast.Leg
		key string
	}
	found, uses := map[string]f2.Findings{}, map[string][]use{}
	bans, times := hindrance.OpenBans(tx), forecast.RunningTimes(tx)
	for _, k := range slices.Sorted(maps.Keys(all)) {
		t := all[k]
		if t.UnderWay() || t.Finished {
			continue
		}
		found[k] = t.BanFindings(tx, bans)
		for _, leg := range times.Plan(t) {
			if section := tx.Net.Between(leg.From, leg.To); section != nil && leg.Arrives.After(tx.Now) {
				if tracks := section.Segments(t.Gauge); len(tracks) == 1 {
					uses[tracks[0]] = append(uses[tracks[0]], use{leg, k})
				}
			}
		}
	}
	told := map[string]bool{} // One conflict a train is enough to move it.
	tell := func(a, b use) {
		if !told[a.key] {
			told[a.key], found[a.key] = true, append(found[a.key], warning("dayplan.conflict", record.Facts{
				"other": all[b.key].Number, "section": tx.Net.NameOf(tx.Net.Between(a.From, a.To).ID),
				"time": record.Latest(a.Departs, b.Departs),
			}))
		}
	}
	for _, track := range slices.Sorted(maps.Keys(uses)) {
		slices.SortStableFunc(uses[track], func(a, b use) int { return cmp.Or(a.Departs.Compare(b.Departs), a.Arrives.Compare(b.Arrives)) })
		var last use // Of those so far, the one that clears the track last.
		for _, u := range uses[track] {
			if u.Departs.Before(last.Arrives) {
				tell(u, last)
				tell(last, u)
			}
			if u.Arrives.After(last.Arrives) {
				last = u
			}
		}
	}
	return found
}

// Warnings lists what speaks against each row of a plan that is being written or answered.
func (p Plan) Warnings(tx *record.Tx) []f2.Findings {
	others := slices.DeleteFunc(p.plans(tx), func(o Plan) bool { return !o.State.Open() || o.Railway == p.Railway && o.Period == p.Period })
	found := trafficOf(tx, p.runs(tx), append(others, p)).warnings(tx)
	all := make([]f2.Findings, len(p.Rows))
	for i, row := range p.Rows {
		all[i] = p.warningsOf(tx, row, found)
	}
	return all
}

func (p Plan) warningsOf(tx *record.Tx, row Row, found map[string]f2.Findings) f2.Findings {
	if row.Refused || row.Route == nil {
		return nil
	}
	own := found[p.keyOf(tx, row)]
	if row.Leaves().Before(tx.Now) {
		own = append(slices.Clip(own), warning("dayplan.past", nil))
	}
	return own
}
