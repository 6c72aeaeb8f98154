package simulation

import (
	"math"
	"slices"
)

// Line is all that the oracle takes from a network file.
type Line struct {
	Places   []Place // On a branch line, in their order by rising kilometre.
	Sections []Section
	Branch   bool // Only its two ends have a dispatcher.

	BothFromLine bool                // Leaving an unstaffed place needs both dispatchers.
	Keys         map[string][]string // The places that each bunch opens; nil if trains need none.
	SharedKeys   bool                // The second train of a meeting needs none.
}

// Place is a station, a siding or a loading point.
type Place struct {
	ID          string
	Km          *float64
	Unstaffed   bool
	Controllers []string // The dispatchers who answer for it.
	Through     string   // The track that is the running line.
	Meeting     []string // The usual tracks of a meeting's first and second train.
}

// Section is the line between two neighbouring places.
type Section struct {
	ID     string
	Ends   Span
	Gauges [][]int // Of each track.
}

// Span names a section by its ends, so that it stays the same whatever a network calls it.
type Span [2]string

// Track is one track of a section.
type Track struct {
	Span
	Number int
}

// Place returns the place with that id.
func (l Line) Place(id string) Place { return l.Places[l.index(id)] }

func (l Line) index(id string) int {
	return slices.IndexFunc(l.Places, func(p Place) bool { return p.ID == id })
}

// Dispatchers lists the staffed places.
func (l Line) Dispatchers() (places []string) {
	for _, p := range l.Places {
		if !p.Unstaffed {
			places = append(places, p.ID)
		}
	}
	return places
}

// Way lists the places of the shortest way, both ends included.
func (l Line) Way(from, to string) []string {
	for ways := [][]string{{from}}; ; ways = ways[1:] {
		way := ways[0]
		if last(way) == to {
			return way
		}
		for _, s := range l.Sections {
			if i := slices.Index(s.Ends[:], last(way)); i >= 0 && !slices.Contains(way, s.Ends[1-i]) {
				ways = append(ways, append(slices.Clip(way), s.Ends[1-i]))
			}
		}
	}
}

func (l Line) sections(way []string) (sections []Section) {
	for i := range len(way) - 1 {
		for _, s := range l.Sections {
			if s.Ends == (Span{way[i], way[i+1]}) || s.Ends == (Span{way[i+1], way[i]}) {
				sections = append(sections, s)
			}
		}
	}
	return sections
}

// named returns the section that a dispatcher means by a place: the last one on the way there.
func (l Line) named(here, to string) Section { return last(l.sections(l.Way(here, to))) }

// tracks lists the section's tracks that carry a gauge; for zero, all.
func (s Section) tracks(gauge int) (tracks []Track) {
	for i, gauges := range s.Gauges {
		if gauge == 0 || slices.Contains(gauges, gauge) {
			tracks = append(tracks, Track{s.Ends, i})
		}
	}
	return tracks
}

// reach gives the kilometres that a section cannot exceed: those of the nearest places that have one.
func (l Line) reach(s Span) (low, high float64) {
	low, high = 0, math.Inf(1)
	for i, p := range l.Places {
		switch {
		case p.Km == nil:
		case i <= min(l.index(s[0]), l.index(s[1])):
			low = *p.Km
		default:
			high = min(high, *p.Km)
		}
	}
	return low, high
}

func (l Line) unstaffed(places ...string) []string {
	return slices.DeleteFunc(slices.Clone(places), func(id string) bool { return !l.Place(id).Unstaffed })
}

// consents lists the dispatchers without whom nothing may take a way.
func (l Line) consents(way []string) []string {
	if !l.Branch {
		return []string{last(way)}
	}
	return slices.DeleteFunc(l.Dispatchers(), func(d string) bool {
		answers := func(id string) bool { return id == d || slices.Contains(l.Place(id).Controllers, d) }
		return !slices.ContainsFunc(way, answers) && (!l.BothFromLine || !l.Place(way[0]).Unstaffed)
	})
}

func last[T any](items []T) T { return items[len(items)-1] }

func shared[T comparable](a, b []T) []T {
	return slices.DeleteFunc(slices.Clone(a), func(item T) bool { return !slices.Contains(b, item) })
}

func without[T comparable](items []T, item T) []T {
	return slices.DeleteFunc(slices.Clone(items), func(other T) bool { return other == item })
}
