package border

import (
	"cmp"
	"math"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// RestrictionsAlong lists what holds for a gauge between two neighbours, now or by until, in the order
// that a train from the first meets it: that station's tracks, the section, the other station's tracks.
func RestrictionsAlong(tx *record.Tx, from, to string, g gauge.Gauge, until time.Time) []Restriction {
	section := tx.Net.Between(from, to)
	if section == nil {
		return nil
	}
	rising := kilometresRise(tx.Net, section, to)
	met := func(r Restriction) float64 {
		switch {
		case r.Section == "" && r.From == from:
			return math.Inf(-1)
		case r.Section == "":
			return math.Inf(1)
		case r.Km == nil || r.ToKm == nil: // The whole section.
			return -math.MaxFloat64
		case rising:
			return *r.Km
		default:
			return -*r.ToKm
		}
	}
	restrictions := restrictionsOn(tx, section, g, until)
	slices.SortStableFunc(restrictions, func(a, b Restriction) int { return cmp.Compare(met(a), met(b)) })
	return restrictions
}

// kilometresRise goes by the places' kilometres. Where the network has none, they are taken to rise
// from the section's first end to its second.
func kilometresRise(net *network.Network, section *network.Section, to string) bool {
	if behind, ahead := net.Place(section.Across(to)).Km, net.Place(to).Km; behind != nil && ahead != nil {
		return *behind < *ahead
	}
	return to == section.Ends[1]
}
