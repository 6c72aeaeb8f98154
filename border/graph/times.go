package graph

import (
	"cmp"
	"math"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/works"
)

const (
	// sample is how many of the latest claims the medians are taken from.
	sample = 1000
	// assumedMinutes stands in where no train has run yet.
	assumedMinutes = 15
)

// Estimate is a running time. The graph lists those that it had to work out or assume.
type Estimate struct {
	From      string `json:"from"`
	To        string `json:"to"`
	Passenger bool   `json:"passenger,omitempty"`
	Minutes   int    `json:"minutes"`
	Runs      int    `json:"runs"` // How many runs it is the median of; zero if it is assumed.

	given bool
}

// Duration returns the running time.
func (e Estimate) Duration() time.Duration { return time.Duration(e.Minutes) * time.Minute }

// way is a section in one direction, for passenger trains or for the others.
type way struct {
	from, to  string
	passenger bool
}

// runningTimes holds the times that were given, how long recorded runs took over each way, and how
// long they stood before it.
type runningTimes struct {
	given       []works.RunningTime
	runs, stops map[way][]time.Duration
}

func recordedTimes(tx *record.Tx) runningTimes {
	times := runningTimes{works.RunningTimes.Find(tx, record.All), map[way][]time.Duration{}, map[way][]time.Duration{}}
	claims := border.LatestClaims(tx, sample)
	last := map[string]border.Claim{}
	for _, c := range slices.Backward(claims) {
		if c.State != track.Arrived || c.Departed == nil || c.Purpose != "" || c.Rescue || c.Irregular != "" {
			continue
		}
		// On a branch line one permission covers several sections, which share its time equally.
		route := tx.Net.Route(c.From, c.To, c.Gauge)
		for i := 1; i < len(route); i++ {
			w := way{route[i-1], route[i], c.Kind == border.Passenger}
			times.runs[w] = append(times.runs[w], c.Ended.At.Sub(c.Departed.At)/time.Duration(len(route)-1))
			if before, ok := last[c.Run]; i > 1 {
				times.stops[w] = append(times.stops[w], 0)
			} else if ok && before.To == c.From {
				times.stops[w] = append(times.stops[w], max(0, c.Departed.At.Sub(before.Ended.At)))
			}
		}
		last[c.Run] = c
	}
	return times
}

// running takes the time that was given. Failing that it prefers runs of the same kind and
// direction, and makes do with any others.
func (r runningTimes) running(from, to string, kind border.Kind) Estimate {
	passenger := kind == border.Passenger
	e := Estimate{From: from, To: to, Passenger: passenger, Minutes: assumedMinutes}
	for _, given := range r.given {
		if given.From == from && given.To == to && given.Kind == kind {
			e.Minutes, e.given = int(math.Ceil(given.BaseMinutes+given.LossMinutes)), true
			return e
		}
	}
	for _, w := range []way{{from, to, passenger}, {to, from, passenger}, {from, to, !passenger}, {to, from, !passenger}} {
		if runs := r.runs[w]; len(runs) > 0 {
			e.Minutes, e.Runs = max(1, record.MinutesUp(median(runs))), len(runs)
			break
		}
	}
	return e
}

func (r runningTimes) plan(t border.Train) (legs []Leg) {
	if t.Unplanned || t.WorkTrain {
		return nil
	}
	at := t.Departs
	for i, to := range t.Route[1:] {
		from := t.Route[i]
		if i > 0 {
			at = at.Add(median(r.stops[way{from, to, t.Kind == border.Passenger}]).Round(time.Minute))
		}
		leg := Leg{From: from, To: to, Departs: at, Arrives: at.Add(r.running(from, to, t.Kind).Duration())}
		legs, at = append(legs, leg), leg.Arrives
	}
	return legs
}

// behind lists the estimates that the plans of the runs use.
func (r runningTimes) behind(runs []Run) (used []Estimate) {
	for _, run := range runs {
		for _, leg := range run.Planned {
			if e := r.running(leg.From, leg.To, run.Kind); !e.given && !slices.Contains(used, e) {
				used = append(used, e)
			}
		}
	}
	slices.SortStableFunc(used, func(a, b Estimate) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	return used
}

// median sorts the durations. It is zero for none.
func median(durations []time.Duration) time.Duration {
	if len(durations) == 0 {
		return 0
	}
	slices.Sort(durations)
	return (durations[(len(durations)-1)/2] + durations[len(durations)/2]) / 2
}
