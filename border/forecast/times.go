package forecast

import (
	"math"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/works"
)

const (
	// sample is how many of the latest claims the medians are taken from: about a busy day's. More
	// would cost more than the rest of a forecast.
	sample = 120
	// assumedMinutes stands in where no train has run of late.
	assumedMinutes = 15
)

// Estimate is a running time.
type Estimate struct {
	From      string `json:"from"`
	To        string `json:"to"`
	Passenger bool   `json:"passenger,omitempty"`
	Minutes   int    `json:"minutes"`
	Runs      int    `json:"runs"` // How many runs it is the median of; zero if it is assumed or given.
	Given     bool   `json:"-"`    // Somebody has entered it.
}

// Duration returns the running time.
func (e Estimate) Duration() time.Duration { return time.Duration(e.Minutes) * time.Minute }

// way is a section in one direction, for passenger trains or for the others.
type way struct {
	from, to  string
	passenger bool
}

// Times holds the running times that were given, how long recent runs took over each way, and how
// long they stood before it.
type Times struct {
	given       []works.RunningTime
	runs, stops map[way][]time.Duration // Sorted.
	controlled  bool
}

// RunningTimes reads what is known of the line's running times.
func RunningTimes(tx *record.Tx) Times { return timesFrom(tx, border.LatestClaims(tx, sample)) }

func timesFrom(tx *record.Tx, newestFirst []border.Claim) Times {
	times := Times{works.RunningTimes.Find(tx, record.All), map[way][]time.Duration{}, map[way][]time.Duration{}, tx.Net.Control != nil}
	add := func(to map[way][]time.Duration, w way, d time.Duration) {
		i, _ := slices.BinarySearch(to[w], d)
		to[w] = slices.Insert(to[w], i, d)
	}
	last := map[string]border.Claim{}
	for _, c := range slices.Backward(newestFirst) {
		if c.State != track.Arrived || c.Departed == nil || c.Purpose != "" || c.Rescue || c.Irregular != "" {
			continue
		}
		// On a branch line one permission covers several sections, which share its time equally.
		route := c.Way()
		if short := slices.Index(route, c.Ended.Place); short > 0 {
			route = route[:short+1]
		}
		for i := 1; i < len(route); i++ {
			w := way{route[i-1], route[i], c.Kind == border.Passenger}
			add(times.runs, w, c.Ended.At.Sub(c.Departed.At)/time.Duration(len(route)-1))
			if before, ok := last[c.Run]; i > 1 {
				add(times.stops, w, 0)
			} else if ok && before.To == c.From {
				add(times.stops, w, max(0, c.Departed.At.Sub(before.Ended.At)))
			}
		}
		last[c.Run] = c
	}
	return times
}

// Running takes the time that was given. Failing that it prefers runs of the same kind and
// direction, and makes do with any others.
func (r Times) Running(from, to string, kind border.Kind) Estimate {
	passenger := kind == border.Passenger
	e := Estimate{From: from, To: to, Passenger: passenger, Minutes: assumedMinutes}
	for _, given := range r.given {
		if given.From == from && given.To == to && given.Kind == kind {
			e.Minutes, e.Given = int(math.Ceil(given.BaseMinutes+given.LossMinutes)), true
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

// Leg is a planned run from one place to the next.
type Leg struct {
	From, To         string
	Departs, Arrives time.Time
}

// Plan returns the train's way as planned, with no delay and nothing in its way.
func (r Times) Plan(t border.Train) []Leg {
	legs, at, known := make([]Leg, len(t.Route)-1), t.Departs, true
	for i := range legs {
		from, to := t.Route[i], t.Route[i+1]
		if i > 0 {
			at = at.Add(median(r.stops[way{from, to, t.Kind == border.Passenger}]).Round(time.Minute))
		}
		e := r.Running(from, to, t.Kind)
		legs[i] = Leg{from, to, at, at.Add(e.Duration())}
		at, known = legs[i].Arrives, known && (e.Given || e.Runs > 0)
	}
	if t.Arrives.After(t.Departs) && len(legs) > 0 {
		fitTo(t.Arrives, legs, known && !r.controlled)
	}
	return legs
}

// fitTo has the legs end at the timetable's arrival. Time to spare is spent in stations if the running
// times are known, because it would otherwise seem to take the track. Else all stretches alike.
func fitTo(arrives time.Time, legs []Leg, known bool) {
	departs, last := legs[0].Departs, len(legs)-1
	spare := arrives.Sub(legs[last].Arrives)
	scale := float64(arrives.Sub(departs)) / float64(legs[last].Arrives.Sub(departs))
	for i := range legs {
		for _, at := range []*time.Time{&legs[i].Departs, &legs[i].Arrives} {
			after := at.Sub(departs)
			if known && spare > 0 && last > 0 {
				after += spare * time.Duration(i) / time.Duration(last)
			} else {
				after = time.Duration(float64(after) * scale)
			}
			*at = departs.Add(after.Round(time.Minute))
		}
	}
}

// median of sorted durations is zero for none.
func median(sorted []time.Duration) time.Duration {
	if len(sorted) == 0 {
		return 0
	}
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
