package faultbook

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
)

// FailedCrossing is what the fault book holds of a level crossing that is out of order.
type FailedCrossing struct {
	f2.CrossingFault
	Km      float64 `json:"km"`
	Name    string  `json:"name,omitempty"`
	Station string  `json:"station,omitempty"` // Set if it lies within one.
	// Timed is false where F.2 and its deadlines do not apply.
	Timed   bool   `json:"timed,omitempty"`
	Flagman string `json:"flagman,omitempty"` // Who protects it now.
}

// Unprotected reports whether the crossing needs a flagman at an instant and has none.
func (c FailedCrossing) Unprotected(at time.Time) bool {
	return c.Timed && c.Flagman == "" && !at.Before(c.FlagmanFrom())
}

// OnOrders reports whether written orders must tell of the crossing. A failed full barrier is left
// out once a flagman protects it.
func (c FailedCrossing) OnOrders() bool { return c.Damage != f2.FullBarrier || c.Flagman == "" }

// Findings gives what else F.2 says of the fault, besides when it must be repaired and protected.
func (c FailedCrossing) Findings() f2.Findings {
	return slices.DeleteFunc(c.Check(), func(f f2.Finding) bool {
		return !c.Timed || f.Rule != "crossing.lights_only" && f.Rule != "crossing.closed_too_late"
	})
}

// RepairBy returns the deadline of the repair, or zero if it has none.
func (c FailedCrossing) RepairBy() time.Time {
	if !c.Timed {
		return time.Time{}
	}
	return c.Deadline()
}

// Label returns the crossing's name or, if it has none, its chainage.
func (c FailedCrossing) Label() string { return cmp.Or(c.Name, network.Chainage(c.Km)) }
