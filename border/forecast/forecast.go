// Package forecast says when each open train will be at each place ahead, and what holds it up. It
// only reads, and no rule reads it: a forecast is advice, and never a permission.
//
// Each train's way is cut into moves (journey.go). Once they could start (start.go), the moves take
// turns to book their tracks (schedule.go), around all else that takes or bars them (line.go),
// and wait for room in a full yard (room.go).
package forecast

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
)

// Run is the forecast for one train.
type Run struct {
	Train   border.Train `json:"-"`
	Place   string       `json:"place"` // Where it stands, or the place that it has left.
	Running bool         `json:"running,omitempty"`
	Waiting bool         `json:"waiting,omitempty"` // It stands on its way, or at its origin past its planned time.
	Since   time.Time    `json:"since,omitzero"`    // Zero while it is neither running nor waiting.
	Cause   Cause        `json:"cause,omitzero"`    // The first on its way that has no known end, or else the first.
	Ahead   []Call       `json:"forecast"`
}

// Call is a train's coming to a place, over one track of a section.
type Call struct {
	Place string    `json:"place"`
	At    time.Time `json:"at"`
	// Uncertain means that something on the way here has no known end. The times are then those that
	// would hold if it ended at once, and the train gave way to all that are free to run.
	Uncertain bool      `json:"uncertain,omitempty"`
	From      string    `json:"from"`
	Leaves    time.Time `json:"leaves"` // In the past only if the train is reported away.
	Segment   string    `json:"segment"`
	Cause     Cause     `json:"cause,omitzero"` // What holds it up before it gets here.

	distant bool // Its times are too far off to be said without their date.
}

// Of forecasts every open run that has not lapsed, in the order of their expected departures.
func Of(tx *record.Tx) []Run {
	l := survey(tx)
	var journeys []*journey
	for _, t := range l.trains() {
		journeys = append(journeys, l.journeyOf(t))
	}
	l.holdForLocomotives(journeys)
	l.noteBans(journeys)
	l.enterTrouble(journeys)
	l.enterOtherHolders()
	l.schedule(journeys)
	runs := make([]Run, len(journeys))
	for i, j := range journeys {
		runs[i] = j.result(tx)
	}
	return runs
}

// ByRun is [Of] by the runs' ids.
func ByRun(tx *record.Tx) map[string]Run {
	runs := map[string]Run{}
	for _, r := range Of(tx) {
		runs[r.Train.ID] = r
	}
	return runs
}

// Arrival returns the last call, which is zero if nothing lies ahead.
func (r Run) Arrival() Call {
	if len(r.Ahead) == 0 {
		return Call{}
	}
	return r.Ahead[len(r.Ahead)-1]
}

// Visit is a train's time at one place.
type Visit struct {
	Place   string
	In, Out *Call // Nil where it does not come, or does not go on.
}

// Visits lists the places where the train has yet to arrive or to leave, in order.
func (r Run) Visits() (visits []Visit) {
	for i := range r.Ahead {
		c := &r.Ahead[i]
		if i > 0 {
			visits[len(visits)-1].Out = c
		} else if !r.Running {
			visits = append(visits, Visit{Place: c.From, Out: c})
		}
		visits = append(visits, Visit{Place: c.Place, In: c})
	}
	return visits
}

// At returns the train's next visit to a place, which has neither call if there is none.
func (r Run) At(place string) Visit {
	for _, v := range r.Visits() {
		if v.Place == place {
			return v
		}
	}
	return Visit{Place: place}
}

// Anonymous returns the run with causes that tell nothing of other trains.
func (r Run) Anonymous() Run {
	r.Cause, r.Ahead = r.Cause.Anonymous(), slices.Clone(r.Ahead)
	for i := range r.Ahead {
		r.Ahead[i].Cause = r.Ahead[i].Cause.Anonymous()
	}
	return r
}

// Saying gives the time of the call, and says how far it can be relied on.
func (c Call) Saying() record.Saying { return c.saying(c.At) }

// LeavesSaying is [Call.Saying] for the departure from the place before.
func (c Call) LeavesSaying() record.Saying { return c.saying(c.Leaves) }

func (c Call) saying(at time.Time) record.Saying {
	key := "forecast.about"
	if c.Uncertain {
		key = "forecast.not_before"
	}
	return record.Saying{Key: key, Facts: record.Facts{"time": timeFact(at, c.distant)}}
}

// near is how far ahead a time of day needs no date.
const near = 12 * time.Hour

func timeFact(at time.Time, distant bool) any {
	if distant {
		return at
	}
	return record.TimeOfDay(at)
}

func (j *journey) result(tx *record.Tx) Run {
	t := j.train
	r := Run{Train: t, Place: t.Route[t.Leg], Running: t.Running, Ahead: j.calls}
	switch {
	case t.Running:
		r.Since = j.left
	case t.UnderWay() && !t.ReportedAt.IsZero():
		r.Since, r.Waiting = t.ReportedAt, true
	case !t.Departs.After(tx.Now):
		r.Since, r.Waiting = t.Departs, true
	}
	for i := range r.Ahead {
		c := &r.Ahead[i]
		c.distant, c.Cause.distant = c.At.Sub(tx.Now) > near, c.Cause.Until.Sub(tx.Now) > near
		if r.Cause.Kind == "" || c.Cause.Open && !r.Cause.Open {
			r.Cause = c.Cause
		}
	}
	return r
}
