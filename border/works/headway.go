package works

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

// RunningTime is how long trains of one kind take from a place to its neighbour, as the working
// timetable and the technical tables give it.
type RunningTime struct {
	From string      `json:"from"`
	To   string      `json:"to"`
	Kind border.Kind `json:"kind"`
	runningMinutes
	Set record.Stamp `json:"set"`
}

type runningMinutes struct {
	BaseMinutes float64 `json:"base_minutes" min:"0.5" max:"600"`
	MaxMinutes  float64 `json:"max_minutes,omitempty" min:"0.5" max:"600"` // At maximum speed.
	LossMinutes float64 `json:"loss_minutes,omitempty" max:"600"`          // To the restrictions in force.
}

// RunningTimes are found by "from:PLACE".
var RunningTimes = record.Table[RunningTime]{Name: "running_times", Readers: border.Trains.Readers, Tags: func(r RunningTime) []string {
	return record.Tagged("from", r.From)
}}

// RunningTimesOn lists the running times over a section, one direction after the other.
func RunningTimesOn(tx *record.Tx, section *network.Section) (times []RunningTime) {
	for _, from := range section.Ends {
		leaving := RunningTimes.Find(tx, "from:"+from)
		times = append(times, slices.DeleteFunc(leaving, func(r RunningTime) bool { return r.To != section.Across(from) })...)
	}
	return times
}

func runningTimeID(from, to string, kind border.Kind) string {
	return from + ":" + to + ":" + string(kind)
}

type timesInput struct {
	border.StretchRef
	Kind border.Kind `json:"kind"`
	runningMinutes
}

func (in timesInput) Validate() error {
	if in.MaxMinutes > in.BaseMinutes {
		return record.Invalid("max_minutes", "slower_than_base", nil)
	}
	return nil
}

func setRunningTimes(tx *record.Tx, in timesInput) (record.Made, error) {
	section, err := in.Find(tx)
	if err != nil {
		return record.Made{}, err
	}
	r := RunningTime{From: section.Across(in.To), To: in.To, Kind: in.Kind, runningMinutes: in.runningMinutes, Set: tx.Stamp()}
	id := runningTimeID(r.From, r.To, r.Kind)
	RunningTimes.Put(tx, id, r)
	return record.Made{ID: id}, nil
}

// runOf describes a train's passage from a place to the next, with what is known of its times.
func runOf(tx *record.Tx, t border.Train, from string, at time.Time) f2.Run {
	r, entered := RunningTimes.Get(tx, runningTimeID(from, t.Next(from), t.Kind))
	if !entered && len(t.Route) == 2 && t.Arrives.After(t.Departs) { // Over one section, the timetable gives it.
		r.BaseMinutes = t.Arrives.Sub(t.Departs).Minutes()
	}
	return f2.Run{
		Leaves: at, BaseMinutes: r.BaseMinutes, MaxMinutes: r.MaxMinutes, LossMinutes: r.LossMinutes,
		Late: t.Delay > 0 && r.MaxMinutes > 0,
	}
}

// leaves returns when the train left a place, or is expected to: no sooner than now. It is zero if
// that takes a running time that nobody has entered.
func leaves(tx *record.Tx, t border.Train, place string) time.Time {
	when := t.ReportedAt
	if !t.UnderWay() {
		when = t.Expected()
	}
	for leg := t.Leg; ; leg++ {
		if (leg > t.Leg || !t.Running) && when.Before(tx.Now) {
			when = tx.Now
		}
		if t.Route[leg] == place {
			return when
		}
		if when, _ = runOf(tx, t, t.Route[leg], when).Arrives(); when.IsZero() {
			return when
		}
	}
}

// Departure is when a train can leave a place without being held behind the train ahead, or holding
// the one that follows (F.2 appendix 18). Kordon lets one train at a time onto a track, so this is
// always station spacing. A time that cannot be worked out is zero.
type Departure struct {
	Train    border.Train `json:"-"`
	Leaves   time.Time    `json:"leaves,omitzero"`
	Ahead    string       `json:"ahead,omitempty"`
	Earliest time.Time    `json:"earliest,omitzero"`
	Behind   string       `json:"behind,omitempty"`
	Latest   time.Time    `json:"latest,omitzero"`
}

// Departures lists the trains that have yet to leave a place, in their expected order.
func Departures(tx *record.Tx, place string) []Departure {
	var all []Departure
	for _, t := range border.TrainsAt(tx, place) {
		if t.Next(place) != "" && t.Leg <= slices.Index(t.Route, place) && !t.WorkTrain {
			all = append(all, Departure{Train: t, Leaves: leaves(tx, t, place)})
		}
	}
	order := func(d Departure) time.Time { return cmp.Or(d.Leaves, d.Train.Expected()) }
	slices.SortStableFunc(all, func(a, b Departure) int {
		return cmp.Or(order(a).Compare(order(b)), a.Train.Expected().Compare(b.Train.Expected()))
	})
	last := map[string]*Departure{} // By track.
	for i := range all {
		d := &all[i]
		track := tx.Net.Between(place, d.Train.Next(place)).Segments(d.Train.Gauge)[0]
		if ahead := last[track]; ahead != nil {
			d.follow(tx, place, ahead)
		}
		last[track] = d
	}
	return slices.DeleteFunc(all, func(d Departure) bool { return d.Train.HasLeft(place) })
}

func (d *Departure) follow(tx *record.Tx, place string, ahead *Departure) {
	d.Ahead, ahead.Behind = ahead.Train.Number, d.Train.Number
	pair := f2.Following{Spacing: f2.StationSpacing, Leader: runOf(tx, ahead.Train, place, ahead.Leaves)}
	headway, _, unknown := pair.Headway()
	if len(unknown) > 0 {
		return
	}
	if !ahead.Leaves.IsZero() {
		d.Earliest = ahead.Leaves.Add(headway)
	}
	if !d.Leaves.IsZero() {
		ahead.Latest = d.Leaves.Add(-headway)
	}
}
