package report

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/gauge"
)

// Figures are what is counted. Each adds up over days, but for the longest wait. What is not known of
// a train is in no sum: the train is counted in a field named unknown.
type Figures struct {
	Traffic
	// PlannedDays counts the days on which a signed plan names a train. Without any, nothing is known of offers.
	PlannedDays int `json:"planned_days"`
	Run         int `json:"run"` // The wagons that ran on those days, in the plan or not.
	Due         int `json:"due"` // The agreed wagons of those days that have begun.

	Waits       int `json:"waits"` // The trains whose wait before the section is known.
	WaitMinutes int `json:"wait_minutes"`
	LongestWait int `json:"longest_wait_minutes"`
	WaitUnknown int `json:"wait_unknown"`

	SuspendedMinutes int `json:"suspended_minutes"`
	LateNotices      int `json:"late_notices"`    // Of cancelled and extra trains.
	ExcusedNotices   int `json:"excused_notices"` // Those of them that a disruption excused.
	LateGateNotices  int `json:"late_gate_notices"`

	Scans     Scans      `json:"scans"`
	Gauges    []Gauge    `json:"gauges,omitempty"`
	Operators []Operator `json:"operators,omitempty"`
	Delays    []Delay    `json:"delays,omitempty"`
}

// Traffic is what was offered, agreed and run.
type Traffic struct {
	Trains        int        `json:"trains"`
	Wagons        int        `json:"wagons"`
	WagonsUnknown int        `json:"wagons_unknown"` // Freight trains with neither a list nor planned wagons.
	Gross         gauge.Mass `json:"gross_t"`
	GrossUnknown  int        `json:"gross_unknown"` // Freight trains without a list that gives their mass.
	Offered       int        `json:"offered"`       // Wagons.
	Agreed        int        `json:"agreed"`

	OnTime        int `json:"on_time"`
	Late          int `json:"late"`
	OnTimeUnknown int `json:"on_time_unknown"` // Trains with no planned time, or no reported departure from their origin.
}

// Scans counts the passages of the X-ray gate by outcome, rescans included.
type Scans struct {
	Scanned    int `json:"scanned"`
	Failed     int `json:"failed"`
	GateOff    int `json:"gate_off"`
	Unrecorded int `json:"unrecorded"` // Trains that have come through, and whose passage has no record.
}

// Gauge is the traffic of one gauge.
type Gauge struct {
	Gauge gauge.Gauge `json:"gauge"`
	Traffic
}

// Operator is the traffic of one undertaking or, without a code, of the trains that name none.
type Operator struct {
	Code string `json:"operator"`
	Traffic
}

// The causes of delay that are no reason codes.
const (
	OtherCause border.Reason = "other"      // Given in free text.
	NoCause    border.Reason = "unreported" // No notice explains it.
)

// Delay is the time that trains lost at their origins for one cause.
type Delay struct {
	Cause   border.Reason `json:"cause"`
	Trains  int           `json:"trains"`
	Minutes int           `json:"minutes"`
}

func (g Gauge) key() gauge.Gauge   { return g.Gauge }
func (o Operator) key() string     { return o.Code }
func (d Delay) key() border.Reason { return d.Cause }

// Add adds other figures to these. Breakdowns stay in the order of their keys.
func (f *Figures) Add(o Figures) {
	f.add(o.Traffic)
	f.PlannedDays += o.PlannedDays
	f.Run += o.Run
	f.Due += o.Due
	f.Waits += o.Waits
	f.WaitMinutes += o.WaitMinutes
	f.LongestWait = max(f.LongestWait, o.LongestWait)
	f.WaitUnknown += o.WaitUnknown
	f.SuspendedMinutes += o.SuspendedMinutes
	f.LateNotices += o.LateNotices
	f.ExcusedNotices += o.ExcusedNotices
	f.LateGateNotices += o.LateGateNotices
	f.Scans.Scanned += o.Scans.Scanned
	f.Scans.Failed += o.Scans.Failed
	f.Scans.GateOff += o.Scans.GateOff
	f.Scans.Unrecorded += o.Scans.Unrecorded
	for _, g := range o.Gauges {
		entry(&f.Gauges, Gauge{Gauge: g.Gauge}, Gauge.key).add(g.Traffic)
	}
	for _, op := range o.Operators {
		entry(&f.Operators, Operator{Code: op.Code}, Operator.key).add(op.Traffic)
	}
	for _, d := range o.Delays {
		sum := entry(&f.Delays, Delay{Cause: d.Cause}, Delay.key)
		sum.Trains += d.Trains
		sum.Minutes += d.Minutes
	}
}

func (t *Traffic) add(o Traffic) {
	t.Trains += o.Trains
	t.Wagons += o.Wagons
	t.WagonsUnknown += o.WagonsUnknown
	t.Gross += o.Gross
	t.GrossUnknown += o.GrossUnknown
	t.Offered += o.Offered
	t.Agreed += o.Agreed
	t.OnTime += o.OnTime
	t.Late += o.Late
	t.OnTimeUnknown += o.OnTimeUnknown
}

// of returns the traffic as the figures of one gauge and operator.
func (t Traffic) of(g gauge.Gauge, operator string) Figures {
	return Figures{Traffic: t, Gauges: []Gauge{{g, t}}, Operators: []Operator{{operator, t}}}
}

// entry returns the element of a sorted list that has the key of blank, which it inserts if there is none.
func entry[T any, K cmp.Ordered](list *[]T, blank T, key func(T) K) *T {
	i, found := slices.BinarySearchFunc(*list, key(blank), func(e T, k K) int { return cmp.Compare(key(e), k) })
	if !found {
		*list = slices.Insert(*list, i, blank)
	}
	return &(*list)[i]
}
