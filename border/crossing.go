package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

// The messages about a level crossing. Its repair has none of its own: the fault is simply cleared.
const (
	FormCrossingFailed   Form = "crossing_failed"
	FormCrossingAssessed Form = "crossing_assessed"
	FormFlagman          Form = "flagman"
	FormNoFlagman        Form = "no_flagman"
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
	return where(c.Check(), func(f f2.Finding) bool {
		return c.Timed && (f.Rule == "crossing.lights_only" || f.Rule == "crossing.closed_too_late")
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

// FailedCrossings lists the open faults of level crossings that a place knows of.
func FailedCrossings(tx *record.Tx, place string) []Fault {
	return where(Faults.Find(tx, "open:"+place), func(f Fault) bool { return f.Crossing != nil })
}

// FailedCrossingsIn lists the open faults of a section's level crossings.
func FailedCrossingsIn(tx *record.Tx, section *network.Section) []Fault {
	return where(FailedCrossings(tx, tx.Net.Keepers(section)[0]), func(f Fault) bool { return f.Section == section.ID })
}

// crossingItems tells of the section's failed crossings, by kilometre.
func (c Claim) crossingItems(tx *record.Tx, section *network.Section) []Item {
	faults := FailedCrossingsIn(tx, section)
	slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Crossing.Km, b.Crossing.Km) })
	var all []Item
	for _, f := range faults {
		crossing := f.Crossing
		if !crossing.OnOrders() || tx.At.Before(f.Found.At.Truncate(time.Minute)) {
			continue
		}
		item := crossing.Item()
		slots := f2.Slots{From: f2.Place(c.From), To: f2.Place(c.To), Chainage: f2.ChainageAt(crossing.Km)}
		if item == "22.2.6" {
			slots.Crossing = crossing.Label()
		}
		if item == "22.2.6" || item == "22.2.7" {
			slots.Place = f2.Place(crossing.Station)
		}
		all = append(all, appendixItems(f.ID+":"+item, item, slots, c.particulars())...)
	}
	return all
}
