package hindrance

import (
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// LongestDisruption catches a mistyped date. It is also the longest delay that a train can have.
const LongestDisruption = 30 * 24 * time.Hour

// Disruption is a time in which some places cannot work as planned, such as an air raid.
type Disruption struct {
	ID       string        `json:"id"`
	Places   []string      `json:"places"`
	Reason   record.Reason `json:"reason"`
	Until    time.Time     `json:"until"`
	Declared record.Stamp  `json:"declared"`
	Ended    *record.Stamp `json:"ended,omitempty"`
	Delayed  []Delay       `json:"delayed,omitempty"`
}

// Delay is what a disruption added to a run's expected departure.
type Delay struct {
	Run     string `json:"run"`
	Train   string `json:"train"`
	Minutes int    `json:"minutes"`
}

// Disruptions are found by "day:DATE" for each day in UTC that they touch.
var Disruptions = record.Table[Disruption]{Name: "disruptions", Readers: readers, Tags: func(d Disruption) []string {
	return dayTags(d.Declared.At, d.End())
}}

func dayTags(from, until time.Time) (tags []string) {
	for day := from.UTC().Truncate(24 * time.Hour); !day.After(until); day = day.AddDate(0, 0, 1) {
		tags = append(tags, "day:"+day.Format(time.DateOnly))
	}
	return tags
}

// End returns when the disruption was ended, or else when it runs out.
func (d Disruption) End() time.Time {
	if d.Ended != nil {
		return record.Earliest(d.Ended.At, d.Until)
	}
	return d.Until
}

// Holds reports whether the disruption is in force at an instant.
func (d Disruption) Holds(at time.Time) bool { return !at.Before(d.Declared.At) && at.Before(d.End()) }

// Touches reports whether any of the places is disrupted.
func (d Disruption) Touches(places ...string) bool {
	return slices.ContainsFunc(d.Places, func(place string) bool { return slices.Contains(places, place) })
}

// Saying says where, why and until when.
func (d Disruption) Saying(net *network.Network) record.Saying {
	return record.Saying{Key: "disruption.text", Facts: record.Facts{"places": net.NamesOf(d.Places), "reason": d.Reason, "until": d.Until}}
}

// DisruptionsInForce lists those that hold at the time of the step, oldest first.
func DisruptionsInForce(tx *record.Tx) []Disruption {
	return slices.DeleteFunc(Disruptions.Find(tx, dayTags(tx.At, tx.At)[0]), func(d Disruption) bool { return !d.Holds(tx.At) })
}

// DisruptionsDuring lists those that were in force in a period, oldest first. It reads once for each day.
func DisruptionsDuring(tx *record.Tx, from, until time.Time) (found []Disruption) {
	seen := map[string]bool{}
	for _, tag := range dayTags(from, until) {
		for _, d := range Disruptions.Find(tx, tag) {
			if !seen[d.ID] && d.Declared.At.Before(until) && (d.End().After(from) || !d.Declared.At.Before(from)) {
				seen[d.ID], found = true, append(found, d)
			}
		}
	}
	return found
}

// Excuses reports whether a late notice that is given now about a train with this route is excused.
func Excuses(tx *record.Tx, route []string) bool {
	return slices.ContainsFunc(DisruptionsInForce(tx), func(d Disruption) bool { return d.Touches(route...) })
}
