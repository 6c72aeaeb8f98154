package f2

import (
	"time"

	"kordon/gauge"
)

// Appendix 6 governs branch lines with simplified service or a controlling dispatcher (MEFI, and
// MERÁFI by radio); appendix 5 lines under central control (KÖFI).

var (
	simplifiedSpeed = figure("simplified.speed")
	shuntingStops   = figure("simplified.shunting_stops")
	reportableDelay = figure("simplified.delay")
	unstaffedPoints = figure("simplified.unstaffed_points")
	countable       = figure("simplified.countable")
	checkSignal     = figure("simplified.check_signal")
	entryFall       = figure("simplified.entry_fall")
	overlap         = figure("simplified.overlap")
	centralSignal   = figure("central.failed_signal")
)

// Admission is a train that wants to enter or start on a simplified line.
type Admission struct {
	SpeedKmh      *float64 `json:"speed_kmh,omitempty"`
	LocalExam     bool     `json:"local_exam,omitempty"`
	CheckedIn     bool     `json:"checked_in,omitempty"`
	LinesidePhone bool     `json:"lineside_phone,omitempty"`
	RadioOrMobile bool     `json:"radio_or_mobile,omitempty"`
	Passenger     bool     `json:"passenger,omitempty"`
	Guard         bool     `json:"guard,omitempty"`
	CentralDoors  bool     `json:"central_doors,omitempty"`
}

// Check refuses a train or crew that the line cannot take.
func (a Admission) Check() (found Findings) {
	found.atMost("speed_kmh", a.SpeedKmh, simplifiedSpeed)
	found.needs("local_exam", a.LocalExam, "6.3.1")
	found.needs("checked_in", a.CheckedIn, "6.5.2")
	found.needs("central_doors", !a.Passenger || a.Guard || a.CentralDoors, "6.11.1")
	found.needs("lineside_phone", a.LinesidePhone, "6.14.1.6")
	found.needs("radio_or_mobile", a.RadioOrMobile, "6.14.1.6")
	return found
}

// CutOff is a train on a simplified line that has no communication (6.13.4.4).
type CutOff struct {
	Train string `json:"train"`
	Extra bool   `json:"extra,omitempty"`
	// AtMeeting says that it stands at the meeting station fixed before the line was cut off.
	AtMeeting  bool `json:"at_meeting,omitempty"`
	OpposingIn bool `json:"opposing_in,omitempty"`
}

// Check says whether the train may go on. A suffix turns a number's parity, since the rule exists
// to let only one direction run.
func (c CutOff) Check() Findings {
	const clause = "6.13.4.4"
	n, found := ParseNumber(c.Train)
	switch {
	case c.Extra:
		return Findings{{Ruling: gauge.Ruling{Rule: "simplified.extra_stays", Level: Error, Clause: clause}}}
	case len(found) > 0:
	case !c.AtMeeting:
		found.add(Note, "simplified.to_meeting", clause)
	case n.Direction() == Odd:
		found.add(Error, "simplified.odd_stays", clause, "train", n.String())
	case !c.OpposingIn:
		found.needs("opposing_in", false, clause)
	default:
		found.add(Note, "simplified.even_goes", clause, "train", n.String())
	}
	return found
}

// Meeting is two trains that are to meet on a simplified line (6.6.3.1).
type Meeting struct {
	Staffed      bool `json:"staffed,omitempty"` // Someone there works the points.
	FirstGuard   bool `json:"first_guard,omitempty"`
	SecondGuard  bool `json:"second_guard,omitempty"`
	OffTimetable bool `json:"off_timetable,omitempty"`
}

// Check says in what order and on what conditions they may enter.
func (m Meeting) Check() (found Findings) {
	if !m.Staffed {
		found.when(!m.FirstGuard && m.SecondGuard, Error, "simplified.guard_first", "6.6.3.1")
		found.when(!m.FirstGuard && !m.SecondGuard, Warning, "simplified.no_guard", "6.6.3.1")
		found.limit(true, "simplified.points", unstaffedPoints)
	}
	if m.OffTimetable {
		found.useItem("22.2.54a")
	}
	return found
}

// ShuntingWindow is shunting at a place where a train is expected (6.8.2).
type ShuntingWindow struct {
	Expected time.Time `json:"expected"`
}

// StopBy is when the shunting must stop; it goes on only after the meeting.
func (w ShuntingWindow) StopBy() time.Time { return w.Expected.Add(-shuntingStops.duration()) }

// Check says when the shunting must stop.
func (w ShuntingWindow) Check() (found Findings) {
	found.add(Note, "simplified.stop_shunting", shuntingStops.Clause, "time", w.StopBy())
	return found
}

// Delay is an unforeseen delay on a simplified line (6.13.1.2).
type Delay struct {
	DelayMinutes int `json:"delay_minutes"`
}

// Reportable reports whether the crew must tell the controller, with the cause.
func (d Delay) Reportable() bool { return d.DelayMinutes > reportableDelay.whole() }

// ReportDelayAfter is when a train that was due at some time has a reportable delay.
func ReportDelayAfter(due time.Time) time.Time { return due.Add(reportableDelay.duration()) }

// Check says whether the delay must be reported.
func (d Delay) Check() (found Findings) {
	found.when(d.Reportable(), Warning, "simplified.report_delay", reportableDelay.Clause)
	found.when(!d.Reportable(), Note, "simplified.no_report", reportableDelay.Clause, "minutes", reportableDelay.whole())
	return found
}

// SimultaneousEntry is opposing passenger trains that enter at once without flank protection (6.14.4.2).
type SimultaneousEntry struct {
	PoorVisibility bool     `json:"poor_visibility,omitempty"`
	BothStop       bool     `json:"both_stop,omitempty"`
	SignalsWork    bool     `json:"signals_work,omitempty"`
	PointsLocked   bool     `json:"points_locked,omitempty"`
	Fall           *float64 `json:"fall,omitempty"`      // In ‰, between signal and stop.
	OverlapM       *float64 `json:"overlap_m,omitempty"` // From the stop to the fouling mark, for the train that has less.
	StopBoards     bool     `json:"stop_boards,omitempty"`
}

// Check refuses it unless every condition holds.
func (s SimultaneousEntry) Check() (found Findings) {
	found.bars("poor_visibility", s.PoorVisibility, "6.14.4.2 a")
	found.needs("both_stop", s.BothStop, "6.14.4.2 b")
	found.needs("signals_work", s.SignalsWork, "6.14.4.2 c")
	found.needs("points_locked", s.PointsLocked, "6.14.4.2 d")
	found.atMost("fall", s.Fall, entryFall)
	found.atLeast("overlap_m", s.OverlapM, overlap)
	found.needs("stop_boards", s.StopBoards, "6.14.4.2 g")
	return found
}

// Counting is a crew without a guard that wants to prove its train complete by counting (6.14.2.3).
type Counting struct {
	MultipleUnit bool     `json:"multiple_unit,omitempty"` // Also set for a railcar or a push-pull train.
	WagonCount   *float64 `json:"wagon_count,omitempty"`
}

// MostCountable is how many wagons such a crew may count, and by which clause.
func MostCountable() (wagons int, clause string) { return countable.whole(), countable.Clause }

// Check says whether counting will do.
func (c Counting) Check() (found Findings) {
	if !c.MultipleUnit {
		found.atMost("wagon_count", c.WagonCount, countable)
	}
	return found
}

// SkippedStop is a train that would pass an unstaffed place where it is booked to stop.
type SkippedStop struct {
	CentralControl bool `json:"central_control,omitempty"`
	Passenger      bool `json:"passenger,omitempty"`
	TrafficStop    bool `json:"traffic_stop,omitempty"` // The stop is not for passengers.
	StopNeeded     bool `json:"stop_needed,omitempty"`  // Traffic or an obstruction requires the stop.
	// ExitClear counts under central control; the other two on a MEFI line.
	ExitClear        bool `json:"exit_clear,omitempty"`
	ControllerAgrees bool `json:"controller_agrees,omitempty"`
	ExitCrossing     bool `json:"exit_crossing,omitempty"`
}

// Check says whether the train may pass without stopping (5.2.2, 6.14.2.6).
func (s SkippedStop) Check() (found Findings) {
	if s.CentralControl {
		found.needs("traffic_stop", !s.Passenger || s.TrafficStop, "5.2.2")
		found.bars("stop_needed", s.StopNeeded, "5.2.2")
		found.needs("exit_clear", s.ExitClear, "5.2.2")
		return found
	}
	found.bars("passenger", s.Passenger, "6.14.2.6")
	found.bars("stop_needed", s.StopNeeded, "6.14.2.6")
	found.needs("controller_agrees", s.ControllerAgrees, "6.14.2.6")
	found.bars("exit_crossing", s.ExitCrossing, "6.14.2.6")
	return found
}

// FailedSignal is a train at a failed signal of a place that has no dispatcher.
type FailedSignal struct {
	CentralControl   bool `json:"central_control,omitempty"`
	Warned           bool `json:"warned,omitempty"` // By order, radio or telephone, beforehand.
	ControllerAgrees bool `json:"controller_agrees,omitempty"`
}

// Check says how the train gets past (5.2.3–4, 6.14.2.9–10).
func (s FailedSignal) Check() (found Findings) {
	speed, item := checkSignal, "22.2.56"
	if s.CentralControl {
		speed, item = centralSignal, "22.2.51"
	}
	found.needs("controller_agrees", s.ControllerAgrees, speed.Clause)
	found.when(!s.Warned && !s.CentralControl, Warning, "simplified.inspect_points", "6.14.2.9")
	found.limit(s.Warned || s.CentralControl, "simplified.pass_signal", speed)
	found.useItem(item)
	return found
}
