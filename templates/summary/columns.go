package summary

import (
	"math"

	"kordon/border/report"
)

// value is a figure, or nil for one that is not known.
type value = *float64

func count(n int) value { return new(float64(n)) }

// ratio is rounded to a tenth. Of nothing there is none.
func ratio(part, whole int) value {
	if whole == 0 {
		return nil
	}
	return new(math.Round(10*float64(part)/float64(whole)) / 10)
}

// given is a sum, unless all that could be in it is unknown.
func given(sum value, unknown int) value {
	if *sum == 0 && unknown > 0 {
		return nil
	}
	return sum
}

// ifAny is a figure that says something only if there were cases.
func ifAny(v value, cases int) value {
	if cases == 0 {
		return nil
	}
	return v
}

// columns are the figures that can be shown. Each is worded by the text "report.KEY".
var columns = map[string]func(report.Figures) value{
	"trains":         func(f report.Figures) value { return count(f.Trains) },
	"wagons":         func(f report.Figures) value { return given(count(f.Wagons), f.WagonsUnknown) },
	"wagons_unknown": func(f report.Figures) value { return count(f.WagonsUnknown) },
	"gross":          func(f report.Figures) value { return given(new(math.Round(f.Gross.Tonnes())), f.Trains) },
	"gross_unknown":  func(f report.Figures) value { return count(f.GrossUnknown) },

	"planned_days": func(f report.Figures) value { return count(f.PlannedDays) },
	"offered":      func(f report.Figures) value { return ifAny(count(f.Offered), f.PlannedDays) },
	"agreed":       func(f report.Figures) value { return ifAny(count(f.Agreed), f.PlannedDays) },
	"run":          func(f report.Figures) value { return ifAny(count(f.Run), f.PlannedDays) },
	"run_share":    func(f report.Figures) value { return ratio(100*f.Run, f.Due) },

	"on_time":         func(f report.Figures) value { return judged(f.OnTime, f) },
	"late":            func(f report.Figures) value { return judged(f.Late, f) },
	"on_time_share":   func(f report.Figures) value { return ratio(100*f.OnTime, f.OnTime+f.Late) },
	"on_time_unknown": func(f report.Figures) value { return count(f.OnTimeUnknown) },

	"mean_wait":    func(f report.Figures) value { return ratio(f.WaitMinutes, f.Waits) },
	"longest_wait": func(f report.Figures) value { return ifAny(count(f.LongestWait), f.Waits) },
	"wait_hours":   func(f report.Figures) value { return ifAny(ratio(f.WaitMinutes, 60), f.Waits) },
	"wait_unknown": func(f report.Figures) value { return count(f.WaitUnknown) },

	"delayed_trains": func(f report.Figures) value { return count(sum(f.Delays).Trains) },
	"delay_minutes":  func(f report.Figures) value { return count(sum(f.Delays).Minutes) },

	"suspended":    func(f report.Figures) value { return new(math.Round(float64(f.SuspendedMinutes)*100/60) / 100) },
	"late_notices": func(f report.Figures) value { return count(f.LateNotices) },
	"excused":      func(f report.Figures) value { return count(f.ExcusedNotices) },

	"scanned":    func(f report.Figures) value { return count(f.Scans.Scanned) },
	"failed":     func(f report.Figures) value { return count(f.Scans.Failed) },
	"gate_off":   func(f report.Figures) value { return count(f.Scans.GateOff) },
	"unrecorded": func(f report.Figures) value { return count(f.Scans.Unrecorded) },
	"late_gate":  func(f report.Figures) value { return count(f.LateGateNotices) },
}

func sum(delays []report.Delay) (all report.Delay) {
	for _, d := range delays {
		all.Trains, all.Minutes = all.Trains+d.Trains, all.Minutes+d.Minutes
	}
	return all
}

// judged is a number of punctual or of late trains, unless it is known of none whether it was either.
func judged(trains int, f report.Figures) value {
	if f.OnTime+f.Late > 0 {
		return count(trains)
	}
	return given(count(0), f.OnTimeUnknown)
}
