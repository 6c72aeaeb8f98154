package border

import (
	"kordon/border/f2"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/border/yard"
)

// Stay is the train as a station track has it, having come by a report.
func (t Train) Stay(report string) yard.Stay {
	return yard.Stay{Run: t.ID, Train: t.Number, Gauge: t.Gauge, Came: report}
}

// trackFindings says what is wrong with the track that a report names at a place.
func (t Train) trackFindings(tx *record.Tx, place, track string) f2.Findings {
	var others []yard.Stay
	if track != "" && tx.Net.Place(place).Unstaffed() {
		for _, other := range where(t.othersAt(tx, place), func(other Train) bool { return other.Stand.Track == track }) {
			others = append(others, other.Stay(""))
		}
	}
	return yard.Check(tx, place, track, t.Stay(""), others...)
}

// BanFindings lists those of the bans that hit the train on the rest of its way.
func (t Train) BanFindings(tx *record.Tx, bans []hindrance.Ban) f2.Findings {
	ahead := t.Route[t.Leg:]
	if t.Running { // The place that it has left no longer counts, and it does not start at the next.
		ahead = append([]string{""}, ahead[1:]...)
	}
	return hindrance.Judge(tx, bans, hindrance.Train{
		Number: t.Number, Route: ahead, Departs: t.Expected(), Freight: t.Kind == Freight, Operator: t.Operator, Cargo: t.Cargo,
	})
}

// planFindings is all that a train is warned of when it is planned.
func (t Train) planFindings(tx *record.Tx) f2.Findings {
	return append(t.NumberWarnings(tx.Net), t.BanFindings(tx, hindrance.OpenBans(tx))...)
}

// excused reports whether the notice that is being given is late on account of a disruption.
func (t Train) excused(tx *record.Tx) bool { return t.NoticeLate > 0 && hindrance.Excuses(tx, t.Route) }
