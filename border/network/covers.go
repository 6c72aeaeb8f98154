package network

import (
	"slices"
	"sync"
)

// Covers reports whether a station gives written orders for a section. A border network that was
// stored without that knowledge goes by the built-in one.
func (n *Network) Covers(place string, s *Section) bool {
	if s == nil {
		return false
	}
	if n.ID == Default && !slices.ContainsFunc(n.Places, func(p *Place) bool { return p.Covers != nil }) {
		n = builtinBorder()
	}
	p := n.Place(place)
	return s.EndsAt(place) || p != nil && slices.Contains(p.Covers, s.ID)
}

var builtinBorder = sync.OnceValue(func() *Network {
	n, _ := Builtin(Default) // A test holds that it parses.
	return n
})
