package operator

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/forecast"
	"kordon/border/record"
	"kordon/gauge"
)

// Readers may read trains and their lists. Whatever lets them in must go through this package.
var Readers = append(slices.Clip(border.Trains.Readers), record.Operator)

// Tag finds the trains of the reader's undertaking.
func Tag(tx *record.Tx) string { return "operator:" + tx.Actor.At }

// Newest lists the runs of the reader's undertaking, newest first, and says where the older ones begin.
func Newest(tx *record.Tx, after string, most int) (runs []border.Train, next string) {
	return border.Trains.List(tx, Tag(tx), record.Page{After: after, Limit: most, Newest: true})
}

// Train returns a run as an operator may see it, and false if it is not his. Its orders and its
// meetings are left out, since they name other trains.
func Train(tx *record.Tx, t border.Train) (border.Train, bool) {
	t.Instructions, t.Working = nil, border.Working{}
	return t, t.KnownTo(tx.Actor)
}

// List reports whether the reader may see a list: that goes by whose train it is now.
func List(tx *record.Tx, l consist.TrainList) (consist.TrainList, bool) {
	t, _ := border.Trains.Get(tx, l.Run)
	return l, t.KnownTo(tx.Actor)
}

// NeedTrain returns the run with an id. Another operator's does not exist.
func NeedTrain(tx *record.Tx, id string) (border.Train, error) {
	if t, ok := border.Trains.Get(tx, id); ok && t.KnownTo(tx.Actor) {
		return t, nil
	}
	return border.Train{}, record.NotFound("", id)
}

// NeedList is [NeedTrain] for a list, which comes with its train.
func NeedList(tx *record.Tx, id string) (consist.TrainList, border.Train, error) {
	l, _ := consist.Lists.Get(tx, id)
	t, err := NeedTrain(tx, l.Run)
	if err != nil {
		return consist.TrainList{}, t, record.NotFound("", id)
	}
	return l, t, nil
}

// Expected is the forecast of the trains that the reader may know of. An operator is not told which
// other train holds his up.
func Expected(tx *record.Tx) (runs []forecast.Run) {
	for _, run := range forecast.Of(tx) {
		if tx.Actor.Role == record.Operator {
			run = run.Anonymous()
		}
		if run.Train.KnownTo(tx.Actor) {
			runs = append(runs, run)
		}
	}
	return runs
}

// Stop is when a train was reported at a place of its route, or is expected there.
type Stop struct {
	Place     string    `json:"place"`
	Arrived   time.Time `json:"arrived,omitzero"`
	Departed  time.Time `json:"departed,omitzero"`
	Arrives   time.Time `json:"expected_arrival,omitzero"`
	Departs   time.Time `json:"expected_departure,omitzero"`
	Uncertain bool      `json:"not_before,omitempty"` // Something holds the train up that has no known end.
}

// Stops gives a run's times along its route: from the reports that stand, and beyond them from its forecast.
func Stops(tx *record.Tx, t border.Train, ahead []forecast.Call) []Stop {
	stops := make([]Stop, len(t.Route))
	for i, place := range t.Route {
		stops[i].Place = place
	}
	at := func(place string) *Stop {
		if i := slices.Index(t.Route, place); i >= 0 {
			return &stops[i]
		}
		return new(Stop)
	}
	for _, m := range border.MessagesOfRun(tx, t.ID) {
		switch t.RunningStatus(m) {
		case "":
		case gauge.LeftOrigin, gauge.LeftOnTheWay:
			at(m.From).Departed = m.Time
		default:
			at(m.To).Arrived = m.Time
		}
	}
	for i, call := range ahead {
		at(call.Place).Arrives, at(call.Place).Uncertain = call.At, call.Uncertain
		if from := at(call.From); i > 0 || !t.Running { // A train that has come back leaves anew.
			from.Departed, from.Departs, from.Uncertain = time.Time{}, call.Leaves, call.Uncertain
		}
	}
	return stops
}

// Ahead returns what a forecast says of one run. It is empty if the run is closed or has lapsed.
func Ahead(runs []forecast.Run, id string) forecast.Run {
	if i := slices.IndexFunc(runs, func(run forecast.Run) bool { return run.Train.ID == id }); i >= 0 {
		return runs[i]
	}
	return forecast.Run{}
}
