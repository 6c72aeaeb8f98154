package report

import (
	"math"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// A train that leaves its origin no later than this after its planned time is on time.
const (
	Tolerance          = 30 * time.Minute
	PassengerTolerance = 5 * time.Minute
)

// movement is as much of a [border.Claim] as is counted. A claim has its reports' times as they were
// corrected, and loses those that were voided.
type movement struct {
	State   track.State   `json:"state"`
	Purpose track.Purpose `json:"purpose"`
	Run     string        `json:"run"`
	Gauge   gauge.Gauge   `json:"gauge"`
	From    string        `json:"from"`
	To      string        `json:"to"`
	Via     []string      `json:"via"`
	Logged  bool          `json:"logged"`

	Departed step `json:"departed"`
	Ended    step `json:"ended"`
}

type step struct {
	Seq   int64     `json:"seq"`
	At    time.Time `json:"at"`
	Place string    `json:"place"`
}

func (m *movement) arrived() bool { return m.State == track.Arrived && m.Purpose == "" }

// places lists those that an arrived train came through. On a controlled line it may have stopped short.
func (m *movement) places() []string {
	places := track.Claim{From: m.From, To: m.To, Via: m.Via}.Way()
	if i := slices.Index(places, m.Ended.Place); i > 0 {
		return places[:i+1]
	}
	return places
}

// run is as much of a [border.Train] as is counted.
type run struct {
	ID      string      `json:"id"`
	Number  string      `json:"number"`
	Date    string      `json:"date"`
	Kind    border.Kind `json:"kind"`
	Route   []string    `json:"route"`
	Departs time.Time   `json:"departs"`
	Delay   int         `json:"delay_minutes"`
	Planned struct {
		Seq int64 `json:"seq"`
	} `json:"planned"`
	border.Haulage

	Unplanned bool             `json:"unplanned"`
	WorkTrain bool             `json:"work_train"`
	Gate      border.GateRun   `json:"gate"`
	Consist   *consist.Consist `json:"consist"`
}

// runs is [border.Trains], read narrowly.
var runs = record.Table[run]{Name: border.Trains.Name}

func (r *run) origin() string { return r.Route[0] }

// journey is a run with those of its movements that have been read.
type journey struct {
	*run
	movements []*movement
	whole     bool
}

// find returns the run's latest movement that matches, or nil. It may lie outside what has been read.
func (j *journey) find(tx *record.Tx, match func(*movement) bool) *movement {
	for _, m := range slices.Backward(j.movements) {
		if match(m) {
			return m
		}
	}
	if j.whole {
		return nil
	}
	j.movements, j.whole = record.Skim[movement](tx, border.SweepOfClaims(j.ID)), true
	return j.find(tx, match)
}

func (t *tally) countTrains(claims record.Sweep) {
	movements := record.Skim[movement](t.tx, claims)
	for _, m := range movements {
		t.movements[m.Run] = append(t.movements[m.Run], m)
	}
	for _, m := range movements {
		day, within := t.day(m.Departed.At)
		if !m.arrived() || !within {
			continue
		}
		if ways := t.along(m.places()); len(ways) > 0 {
			if run := t.run(m.Run, day); !t.repeats(m, run) {
				t.countTrain(day, &journey{run: run, movements: t.movements[m.Run]}, m, ways)
			}
		}
	}
}

// repeats reports whether a line of a paper log is a movement that was on record already. When both
// ends enter their logs, the second makes a run of its own, of the same number and at the same time.
func (t *tally) repeats(m *movement, own *run) bool {
	if !m.Logged || !own.Unplanned {
		return false
	}
	for days := -1; days <= 1; days++ {
		for _, other := range border.RunsOf(t.tx, own.Number, shift(own.Date, 0, days)) {
			if other.ID != own.ID && slices.ContainsFunc(record.Skim[movement](t.tx, border.SweepOfClaims(other.ID)), func(o *movement) bool {
				sameTime := !o.Departed.At.After(m.Ended.At) && !o.Ended.At.Before(m.Departed.At)
				return o.arrived() && o.From == m.From && o.To == m.To && sameTime && (!o.Logged || !other.Unplanned || o.Ended.Seq < m.Ended.Seq)
			}) {
				return true
			}
		}
	}
	return false
}

func (t *tally) countTrain(day int, j *journey, m *movement, ways []way) {
	traffic := j.load()
	var delays []Delay
	switch left := j.start(t.tx); {
	case left == nil || !j.timed():
		traffic.OnTimeUnknown = 1
	case j.late(left.Departed.At):
		traffic.Late, delays = 1, j.delays(t.tx, left.Departed)
	default:
		traffic.OnTime, delays = 1, j.delays(t.tx, left.Departed)
	}
	for _, w := range ways {
		f := traffic.of(m.Gauge, j.Operator)
		f.Delays = delays
		if minutes, known := j.wait(t.tx, m, w.from); known {
			f.Waits, f.WaitMinutes, f.LongestWait = 1, minutes, minutes
		} else {
			f.WaitUnknown = 1
		}
		if t.tx.Net.Between(w.from, w.to).Scans(w.to) && j.Gate.RecordDue() {
			f.Scans.Unrecorded = 1
		}
		if t.add(day, f, w); t.border || w.from == j.origin() {
			t.add(day, f, wholeLine)
		}
	}
}

func (j *journey) load() Traffic {
	traffic := Traffic{Trains: 1}
	if wagons, known := (border.Train{Haulage: j.Haulage, Consist: j.Consist}).WagonCount(); known {
		traffic.Wagons = wagons
	} else if j.Kind == border.Freight {
		traffic.WagonsUnknown = 1
	}
	if j.Consist != nil && j.Consist.GrossT > 0 {
		traffic.Gross = gauge.Mass(math.Round(j.Consist.GrossT * float64(gauge.Tonne)))
	} else if j.Kind == border.Freight {
		traffic.GrossUnknown = 1
	}
	return traffic
}

// timed reports whether the run's planned time is one, and not merely when it came to be known.
func (j *journey) timed() bool { return !j.Unplanned && !j.WorkTrain }

// start returns the movement with which the run left its origin for good, or nil if none was reported.
func (j *journey) start(tx *record.Tx) *movement {
	return j.find(tx, func(m *movement) bool {
		return m.From == j.origin() && m.Purpose == "" && (m.State == track.Arrived || m.State == track.Out)
	})
}

func (j *journey) late(left time.Time) bool {
	if j.Kind == border.Passenger {
		return left.Sub(j.Departs) > PassengerTolerance
	}
	return left.Sub(j.Departs) > Tolerance
}

// wait returns how long the train stood at a place before it left on a movement: since it came in or, at
// its origin, since it was to leave. Nobody reports the times at the places within a movement.
func (j *journey) wait(tx *record.Tx, onward *movement, place string) (minutes int, known bool) {
	left := onward.Departed.At
	if place != onward.From {
		return 0, false
	} else if place == j.origin() {
		return minutesBetween(j.Departs, left), j.timed()
	}
	came := j.find(tx, func(m *movement) bool { return m.arrived() && m.Ended.Place == place })
	if came == nil || came.Ended.At.Truncate(time.Minute).After(left) {
		return 0, false
	}
	return minutesBetween(came.Ended.At, left), true
}

// notice is as much of a [border.Message] as tells of a delay.
type notice struct {
	Form    border.Form   `json:"form"`
	Minutes int           `json:"minutes"` // Against the plan.
	Reason  border.Reason `json:"reason"`
}

// delays shares out the minutes that the train lost at its origin. Each notice explains what it added to
// the one before; one that shortens the delay takes back the latest minutes. What none explains counts
// only if the train was late.
func (j *journey) delays(tx *record.Tx, left step) []Delay {
	lost := record.MinutesUp(left.At.Sub(j.Departs))
	var standing []notice // Their minutes rise.
	if lost > 0 && j.Delay > 0 {
		for _, n := range j.notices(tx, left.Seq) {
			reach := min(n.Minutes, lost)
			if i := slices.IndexFunc(standing, func(s notice) bool { return s.Minutes >= reach }); i >= 0 {
				standing, standing[i].Minutes = standing[:i+1], reach
			} else {
				standing = append(standing, notice{Minutes: reach, Reason: causeOf(n.Reason)})
			}
		}
	}
	if j.late(left.At) {
		standing = append(standing, notice{Minutes: lost, Reason: NoCause})
	}
	var shares []Delay
	explained := 0
	for _, n := range standing {
		if n.Minutes > explained {
			entry(&shares, Delay{Cause: n.Reason, Trains: 1}, Delay.key).Minutes += n.Minutes - explained
			explained = n.Minutes
		}
	}
	return shares
}

// notices lists the run's notices of delay. Those after its departure are read only if there are any.
func (j *journey) notices(tx *record.Tx, departure int64) (notices []*notice) {
	for _, s := range []record.Stretch{{First: j.Planned.Seq + 1, Last: departure - 1}, {First: departure + 1, Last: record.Always.Last}} {
		posted := record.Skim[notice](tx, border.SweepOfRun(j.ID, s))
		notices = append(notices, slices.DeleteFunc(posted, func(n *notice) bool { return n.Form != border.FormDelay })...)
		if len(notices) > 0 && notices[len(notices)-1].Minutes == j.Delay {
			break
		}
	}
	return notices
}

func causeOf(reason border.Reason) border.Reason {
	if slices.Contains(record.ReasonCodes, string(reason)) {
		return reason
	}
	return OtherCause
}
