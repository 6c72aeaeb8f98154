package network

import (
	"fmt"
	"math"
	"slices"
)

// Chainage writes a kilometre as both railways mark it on the line: hectometres + metres.
func Chainage(km float64) string {
	metres := int(math.Round(km * 1000))
	return fmt.Sprintf("%d+%02d", metres/100, metres%100)
}

// MayLieIn reports whether a kilometre can be in a section, by all that the network gives: those of
// its ends and, on a controlled line, of the other places and crossings, and the line's length.
func (n *Network) MayLieIn(s *Section, km float64) bool {
	places := []*Place{n.Place(s.Ends[0]), n.Place(s.Ends[1])}
	if n.Control != nil {
		places = n.Places
	}
	var before, own, after []float64
	marks := &before
	for i, p := range places {
		if p.Km != nil {
			*marks = append(*marks, *p.Km)
		}
		if i+1 == len(places) {
			break
		}
		next, into := n.Between(p.ID, places[i+1].ID), marks
		if next == s {
			marks, into = &after, &own
		}
		for _, x := range next.Crossings {
			*into = append(*into, x.Km)
		}
	}
	all := slices.Concat(before, own, after)
	if len(all) == 0 {
		return true
	} else if all[0] > all[len(all)-1] { // The kilometres fall in the order of the places.
		before, after = after, before
	}
	from, to := math.Inf(-1), math.Inf(1)
	if length := n.Survey.LengthKm; length > 0 && n.Control != nil {
		from, to = slices.Max(all)-length, slices.Min(all)+length
	}
	return len(all) == 1 || slices.Max(append(before, from)) <= km && km <= slices.Min(append(after, to))
}
