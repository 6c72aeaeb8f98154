package f2

import (
	"time"
)

var (
	plainNotice     = figure("possession.notice")
	planNotice      = figure("possession.notice_traffic_plan")
	transferNotice  = figure("possession.notice_transfer")
	centralReview   = figure("possession.review")
	afterChange     = figure("possession.after_timetable_change")
	yearEndFrom     = figure("possession.year_end_from")
	yearEndUntil    = figure("possession.year_end_until")
	peakFrom        = figure("possession.peak_from")
	peakUntil       = figure("possession.peak_until")
	trainsDisrupted = figure("possession.trains_disrupted")
	disruptingDelay = figuresOf("disruption", TrainClass(""))
)

// Effects are the facts about a possession that decide its lead time and who approves it (23.2).
type Effects struct {
	TrainsDisrupted     int  `json:"trains_disrupted,omitempty"` // See [Disruption].
	TrafficPlan         bool `json:"traffic_plan,omitempty"`     // A traffic plan is required whatever the other effects are.
	PassengerTransfer   bool `json:"passenger_transfer,omitempty"`
	Diversion           bool `json:"diversion,omitempty"`
	SpecialInstructions bool `json:"special_instructions,omitempty"`
	DesignatedLine      bool `json:"designated_line,omitempty"`
	Outsiders           bool `json:"outsiders,omitempty"`
	Continuous          bool `json:"continuous,omitempty"`
	MachineChain        bool `json:"machine_chain,omitempty"`
}

// NeedsTrafficPlan reports whether no permit stands without an approved traffic plan (23.3.3).
func (e Effects) NeedsTrafficPlan() bool {
	return e.TrafficPlan || e.PassengerTransfer || e.Diversion || e.TrainsDisrupted >= trainsDisrupted.whole()
}

// NeedsHeadquarters reports whether the regional committee needs headquarters' consent (23.2.2).
func (e Effects) NeedsHeadquarters() bool {
	return e.NeedsTrafficPlan() || e.SpecialInstructions || e.DesignatedLine
}

func (e Effects) notice() Figure {
	switch {
	case e.PassengerTransfer:
		return transferNotice
	case e.NeedsTrafficPlan():
		return planNotice
	default:
		return plainNotice
	}
}

// Possession is a planned closure of a track. Days and hours are those of the clock that Starts is on.
type Possession struct {
	Starts  time.Time `json:"starts"`
	Ends    time.Time `json:"ends"`
	Applied time.Time `json:"applied,omitzero"`
	// TimetableChange is the first day of the timetable that is in force at Starts.
	TimetableChange Day  `json:"timetable_change,omitempty" kind:"date"`
	Waiver          bool `json:"waiver,omitempty"` // Headquarters has lifted the barred periods.
	Effects
}

// MaxPossession bounds the days that are looked at; the longest rebuilding is far shorter.
const MaxPossession = 5 * 366 * 24 * time.Hour

// ApplyBy is the last day on which the application is in time.
func (p Possession) ApplyBy() Day { return dayOf(p.Starts.AddDate(0, 0, -p.notice().whole())) }

// Check judges the lead time and the barred periods, and lists what the approval needs.
func (p Possession) Check() (found Findings) {
	found.when(!p.Ends.After(p.Starts), Error, "item.ends_before_start", "23.3.1.1")
	found.when(p.Ends.Sub(p.Starts) > MaxPossession, Error, "possession.too_long", "23.3.1.1")
	if len(found) > 0 {
		return found
	}
	level, rule, notice := Note, "possession.apply_by", p.notice()
	if !p.Applied.IsZero() && dayOf(p.Applied.In(p.Starts.Location())) > p.ApplyBy() {
		level, rule = Error, "possession.late"
	}
	found.add(level, rule, notice.Clause, "day", p.ApplyBy(), "days", notice.whole())
	if !p.Continuous {
		found = append(found, p.barred()...)
	}
	found.when(p.NeedsTrafficPlan(), Note, "possession.traffic_plan", trainsDisrupted.Clause)
	found.when(p.NeedsHeadquarters(), Note, "possession.headquarters", "23.2.2")
	found.when(p.SpecialInstructions, Note, "possession.review", centralReview.Clause, "days", centralReview.whole())
	found.when(p.Outsiders, Note, "possession.coordination", "23.3.2")
	return found
}

// barred names the first day on which the possession meets each barred period.
func (p Possession) barred() (found Findings) {
	level := Error
	if p.Waiver {
		level = Note
	}
	bar := func(rule string, on func(day time.Time) bool) {
		for day := at(p.Starts, 0); day.Before(p.Ends); day = day.AddDate(0, 0, 1) {
			if on(day) {
				found.add(level, "possession.barred", afterChange.Clause,
					"day", dayOf(day), "period", Term("possession."+rule), "waived", p.Waiver)
				return
			}
		}
	}
	if change, err := time.Parse(time.DateOnly, string(p.TimetableChange)); err == nil {
		free := dayOf(change.AddDate(0, 0, afterChange.whole()))
		bar("new_timetable", func(day time.Time) bool { return dayOf(day) >= p.TimetableChange && dayOf(day) < free })
	} else if !p.Waiver {
		found.unknown("timetable_change", afterChange.Clause)
	}
	bar("year_end", yearEnd)
	bar("holiday", func(day time.Time) bool { return longHoliday(day) && !yearEnd(day) })
	bar("peak", func(day time.Time) bool {
		return p.DesignatedLine && !p.MachineChain && weekendEdge(day) &&
			p.Starts.Before(at(day, peakUntil.whole())) && p.Ends.After(at(day, peakFrom.whole()))
	})
	return found
}

func yearEnd(day time.Time) bool {
	return day.Month() == time.December && day.Day() >= yearEndFrom.whole() ||
		day.Month() == time.January && day.Day() <= yearEndUntil.whole()
}

// TrainClass groups trains by the delay that disrupts them.
type TrainClass string

// Choices lists the values that a form or an API call may give.
func (TrainClass) Choices() []string {
	return []string{"intercity", "other_passenger", "combined_freight", "other_freight"}
}

// Disruption is the delay that works are expected to cause one train at its destination.
type Disruption struct {
	Class        TrainClass `json:"train_class"`
	DelayMinutes int        `json:"delay_minutes"`
}

// Check says whether the train counts towards those that call for a traffic plan.
func (d Disruption) Check() (found Findings) {
	from, known := disruptingDelay[d.Class]
	switch {
	case !known:
		found.unknown("train_class", trainsDisrupted.Clause)
	case d.DelayMinutes >= from.whole():
		found.add(Warning, "possession.disrupted", from.Clause, "trains", trainsDisrupted.whole())
	default:
		found.add(Note, "possession.not_disrupted", from.Clause, "minutes", from.whole())
	}
	return found
}
