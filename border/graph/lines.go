package graph

import (
	"slices"

	"kordon/border/network"
)

// Stop is a place's row in the graph.
type Stop struct {
	Place string   `json:"place"`
	Km    *float64 `json:"km,omitempty"`    // Nil if the network does not give it.
	Minor bool     `json:"minor,omitempty"` // Neither a station nor a loop.
}

// lines walks the network, so that every section lies between two neighbouring rows. A ring, such
// as the border's, ends with its first place again.
func lines(net *network.Network) (all [][]Stop) {
	left := slices.Clone(net.Sections)
	for len(left) > 0 {
		here := start(left)
		line := []Stop{stop(net, here)}
		for {
			i := slices.IndexFunc(left, func(s *network.Section) bool { return s.EndsAt(here) })
			if i < 0 {
				break
			}
			here = left[i].Across(here)
			line, left = append(line, stop(net, here)), slices.Delete(left, i, i+1)
		}
		all = append(all, line)
	}
	return all
}

// start prefers a place where a walk must begin or end: one with an odd number of sections.
func start(sections []*network.Section) string {
	meeting := map[string]int{}
	for _, s := range sections {
		meeting[s.Ends[0]]++
		meeting[s.Ends[1]]++
	}
	for _, s := range sections {
		for _, end := range s.Ends {
			if meeting[end]%2 == 1 {
				return end
			}
		}
	}
	return sections[0].Ends[0]
}

func stop(net *network.Network, id string) Stop {
	place := net.Place(id)
	return Stop{Place: id, Km: place.Km, Minor: place.Unstaffed() && place.Type != network.Station}
}
