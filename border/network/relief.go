package network

import (
	"slices"

	"kordon/gauge"
)

// ReliefBases lists the places that send out relief and fire trains on a gauge. A border network that
// was stored without that knowledge goes by the built-in one.
func (n *Network) ReliefBases(g gauge.Gauge) (bases []string) {
	known := n
	if n.ID == Default && !slices.ContainsFunc(n.Places, func(p *Place) bool { return p.Relief }) {
		known = builtinBorder()
	}
	for _, p := range known.Places {
		if p.Relief && known.Railway(p.ID).Gauge == g && n.Place(p.ID) != nil {
			bases = append(bases, p.ID)
		}
	}
	return bases
}
