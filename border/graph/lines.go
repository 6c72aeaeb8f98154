package graph

import (
	"slices"

	"kordon/border/forecast"
	"kordon/border/network"
	"kordon/border/record"
)

// Stop is a place's row in the graph.
type Stop struct {
	Place string   `json:"place"`
	Km    *float64 `json:"km,omitempty"`    // Nil if the network does not give it.
	Minor bool     `json:"minor,omitempty"` // Neither a station nor a loop.
}

// Line is a chain of neighbouring places, each once. One line is drawn at a time.
type Line []Stop

// Lines divides the network's sections among lines: one through each border crossing, and as many
// more as it takes.
func Lines(net *network.Network) (all []Line) {
	var left []*network.Section
	for _, s := range net.Sections {
		if net.Crosses(s.Ends[:]...) {
			all = append(all, Line{stop(net, s.Ends[0]), stop(net, s.Ends[1])})
		} else {
			left = append(left, s)
		}
	}
	// First each takes the way up to, but not into, the other crossings; then the later ones take what is left.
	crossings := slices.Concat(all...)
	for i := range all {
		all[i] = all[i].grow(net, &left, crossings)
	}
	for i := range slices.Backward(all) {
		all[i] = all[i].grow(net, &left, nil)
	}
	for len(left) > 0 {
		all = append(all, Line{stop(net, left[0].Ends[0])}.grow(net, &left, nil))
	}
	return all
}

// grow lengthens the line at both ends with sections that are left, keeping out of some places.
func (l Line) grow(net *network.Network, left *[]*network.Section, avoid Line) Line {
	for range 2 {
		for {
			here := l[len(l)-1].Place
			i := slices.IndexFunc(*left, func(s *network.Section) bool {
				return s.EndsAt(here) && !l.Has(s.Across(here)) && !avoid.Has(s.Across(here))
			})
			if i < 0 {
				break
			}
			l, *left = append(l, stop(net, (*left)[i].Across(here))), slices.Delete(*left, i, i+1)
		}
		slices.Reverse(l)
	}
	return l
}

func stop(net *network.Network, id string) Stop {
	place := net.Place(id)
	return Stop{Place: id, Km: place.Km, Minor: place.Unstaffed() && place.Type != network.Station}
}

// Has reports whether a place is on the line.
func (l Line) Has(place string) bool { return l.index(place) >= 0 }

func (l Line) index(place string) int {
	return slices.IndexFunc(l, func(s Stop) bool { return s.Place == place })
}

func (l Line) sections(net *network.Network) (sections []*network.Section) {
	for i := 1; i < len(l); i++ {
		sections = append(sections, net.Between(l[i-1].Place, l[i].Place))
	}
	return sections
}

// Crossing returns the section that the line goes by: the one over the border, or else its first.
func (l Line) Crossing(net *network.Network) *network.Section {
	sections := l.sections(net)
	return sections[max(0, slices.IndexFunc(sections, func(s *network.Section) bool { return net.Crosses(s.Ends[:]...) }))]
}

// Covers reports whether a run from one place to another is on the line. On the border that takes
// neighbours, because two places that are on both lines have two ways between them.
func (l Line) Covers(net *network.Network, from, to string) bool {
	i, j := l.index(from), l.index(to)
	return i >= 0 && j >= 0 && (max(i-j, j-i) == 1 || net.Control != nil)
}

// LineWith returns the line that has a section.
func LineWith(net *network.Network, section string) (Line, error) {
	for _, l := range Lines(net) {
		if slices.Contains(l.sections(net), net.Section(section)) {
			return l, nil
		}
	}
	return nil, record.NotFound("crossing", section)
}

// LineAt returns the line that matters most to a place: that of its crossing, or else the first that it is on.
func LineAt(net *network.Network, place string) Line {
	all := Lines(net)
	i := slices.IndexFunc(all, func(l Line) bool { return l.Crossing(net).EndsAt(place) })
	if i < 0 {
		i = slices.IndexFunc(all, func(l Line) bool { return l.Has(place) })
	}
	return all[max(0, i)]
}

// On returns as much of the graph as concerns one line.
func (g *Graph) On(net *network.Network, l Line) Graph {
	covered := func(leg Leg) bool { return g.shows(leg) && l.Covers(net, leg.From, leg.To) }
	sections := l.sections(net)
	off := func(section string) bool { return !slices.Contains(sections, net.Section(section)) }
	return Graph{
		From: g.From, Until: g.Until, Now: g.Now, Lines: []Line{l},
		Runs:      without(g.Runs, func(r Run) bool { return !slices.ContainsFunc(r.legs(), covered) }),
		Blocks:    without(g.Blocks, func(b Block) bool { return off(b.Section) }),
		Conflicts: without(g.Conflicts, func(c Conflict) bool { return off(c.Section) }),
		Estimates: without(g.Estimates, func(e forecast.Estimate) bool { return !l.Covers(net, e.From, e.To) }),
	}
}

func without[T any](items []T, drop func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), drop)
}
