package f2

import (
	"math"
	"time"
)

// Appendix 18 lists the elements of time but prints no formula: the sums here are our reading.

var (
	unscheduled = figure("departure.unscheduled")
	reportTime  = figure("departure.report")
	equalSpeed  = figure("departure.equal_speed")
	arrivalGap  = figure("departure.arrival_gap")
	interval    = figure("departure.interval")
)

// Run is one train's passage through a section. A running or block time of 0 is unknown.
type Run struct {
	Leaves       time.Time `json:"leaves,omitzero"`
	BaseMinutes  float64   `json:"base_minutes,omitempty"`
	MaxMinutes   float64   `json:"max_minutes,omitempty"`   // At maximum speed.
	BlockMinutes float64   `json:"block_minutes,omitempty"` // Through its worst block.
	StopMinutes  float64   `json:"stop_minutes,omitempty"`  // On the open line.
	LossMinutes  float64   `json:"loss_minutes,omitempty"`  // To temporary restrictions.
	Late         bool      `json:"late,omitempty"`
	MaxOrdered   bool      `json:"max_ordered,omitempty"`
	// ExtraPass and ExtraStop are unscheduled, at the place where the section starts.
	ExtraPass bool `json:"extra_pass,omitempty"`
	ExtraStop bool `json:"extra_stop,omitempty"`
}

func (r Run) hurries() bool { return r.Late || r.MaxOrdered }

// minutes adds up a run. If its running time is unknown it says so, and the sum means nothing.
func (r Run) minutes(fast, stops bool, found *Findings) float64 {
	sum, field := r.BaseMinutes, "base_minutes"
	if fast {
		sum, field = r.MaxMinutes, "max_minutes"
	}
	if sum <= 0 {
		found.unknown(field, "18.3")
	}
	if stops {
		sum += r.StopMinutes
	}
	if r.ExtraPass {
		sum -= unscheduled.Value
	}
	if r.ExtraStop {
		sum += unscheduled.Value
	}
	return sum + math.Ceil(r.LossMinutes)
}

func (r Run) blockMinutes(found *Findings) float64 {
	if r.BlockMinutes <= 0 {
		found.unknown("block_minutes", "18.4.1")
	}
	return r.BlockMinutes + math.Ceil(r.LossMinutes)
}

func wholeMinutes(minutes float64) time.Duration {
	return time.Duration(math.Ceil(minutes)) * time.Minute
}

// Arrives forecasts the arrival (18.1). The time is zero if the findings name something unknown.
func (r Run) Arrives() (arrives time.Time, found Findings) {
	if r.Leaves.IsZero() {
		found.unknown("leaves", "18.1")
	}
	if minutes := r.minutes(r.hurries(), true, &found); len(found) == 0 {
		return r.Leaves.Add(wholeMinutes(minutes)), nil
	}
	return time.Time{}, found
}

// Check gives the forecast, for the handbook.
func (r Run) Check() Findings {
	arrives, found := r.Arrives()
	found.when(len(found) == 0, Note, "departure.arrives", "18.1", "time", arrives)
	return found
}

// Spacing is how following trains are kept apart.
type Spacing string

// BlockByPhone is block working whose equipment has failed, so that reports go by telephone.
const (
	StationSpacing Spacing = "station_spacing"
	BlockSpacing   Spacing = "block_spacing"
	BlockByPhone   Spacing = "block_by_phone"
)

// Choices lists the values that a form or an API call may give.
func (Spacing) Choices() []string {
	return []string{string(StationSpacing), string(BlockSpacing), string(BlockByPhone)}
}

// Following is two trains in one direction through one section.
type Following struct {
	Spacing         Spacing `json:"spacing"`
	NoCommunication bool    `json:"no_communication,omitempty"`
	Leader          Run     `json:"leader,omitzero"`
	Follower        Run     `json:"follower,omitzero"`
}

// Headway is the least time between the two departures, and the clause that decides it.
// It is 0 if the findings name something unknown.
func (f Following) Headway() (headway time.Duration, clause string, found Findings) {
	leader := f.Leader.minutes(false, true, &found)
	minutes, clause := leader+reportTime.Value, reportTime.Clause
	blocks := f.Spacing == BlockSpacing || f.Spacing == BlockByPhone
	if blocks || f.NoCommunication {
		follower := f.Follower.minutes(f.Follower.hurries() && !f.NoCommunication, !f.Follower.Late, &found)
		if blocks && len(found) == 0 {
			minutes, clause = f.blockHeadway(leader-follower, &found)
		}
		if least := interval.Value + max(0, leader-follower); f.NoCommunication && least > minutes {
			minutes, clause = least, interval.Clause
		}
	}
	if len(found) > 0 {
		return 0, clause, found
	}
	return wholeMinutes(minutes), clause, nil
}

// blockHeadway takes the minutes that the follower gains on the leader through the section.
func (f Following) blockHeadway(gains float64, found *Findings) (float64, string) {
	var report float64
	if f.Spacing == BlockByPhone {
		report = reportTime.Value
	}
	switch {
	case gains < 0:
		return f.Leader.blockMinutes(found) + report, "18.4 a"
	case gains == 0:
		return f.Leader.blockMinutes(found) + report + equalSpeed.Value, equalSpeed.Clause
	default:
		return gains + max(arrivalGap.Value, f.Follower.blockMinutes(found)+report), arrivalGap.Clause
	}
}

// Check gives the follower's earliest and the leader's latest departure, as far as the other's is known.
func (f Following) Check() Findings {
	headway, clause, found := f.Headway()
	if len(found) > 0 {
		return found
	}
	leader, follower := f.Leader.Leaves, f.Follower.Leaves
	found.add(Note, "departure.headway", clause, "headway", headway)
	found.when(!leader.IsZero(), Note, "departure.earliest", clause, "time", leader.Add(headway))
	found.when(!follower.IsZero(), Note, "departure.latest", clause, "time", follower.Add(-headway))
	found.when(!leader.IsZero() && !follower.IsZero() && follower.Sub(leader) < headway,
		Warning, "departure.too_close", "18.2", "short", headway-follower.Sub(leader))
	return found
}
