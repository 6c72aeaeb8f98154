package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/faultbook"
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

// FailedCrossings lists the open faults of level crossings that a place knows of.
func FailedCrossings(tx *record.Tx, place string) []faultbook.Fault {
	return where(faultbook.Faults.Find(tx, "open:"+place), func(f faultbook.Fault) bool { return f.Crossing != nil })
}

// FailedCrossingsIn lists the open faults of a section's level crossings.
func FailedCrossingsIn(tx *record.Tx, section *network.Section) []faultbook.Fault {
	return where(FailedCrossings(tx, tx.Net.Keepers(section)[0]), func(f faultbook.Fault) bool { return f.Section == section.ID })
}

// crossingItems tells of the section's failed crossings, by kilometre.
func (c Claim) crossingItems(tx *record.Tx, section *network.Section) []Item {
	faults := FailedCrossingsIn(tx, section)
	slices.SortStableFunc(faults, func(a, b faultbook.Fault) int { return cmp.Compare(a.Crossing.Km, b.Crossing.Km) })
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
