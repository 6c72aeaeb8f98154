// Package network describes a line as data: its railways, places, sections, tracks and the figures
// of its instruction. Another crossing needs another file, not other code.
package network

import (
	"cmp"
	"slices"
	"time"

	"kordon/gauge"
)

// Names is a name in each language, by language code.
type Names map[string]string

// In returns the name in one language.
func (n Names) In(lang string) string { return n[lang] }

// Network is a validated network file. Nothing changes it after [Parse].
type Network struct {
	ID       string     `json:"id"`
	Name     Names      `json:"name"`
	Calendar Zone       `json:"calendar"` // The clock whose days and months the accounts use.
	Railways []*Railway `json:"railways"`
	Places   []*Place   `json:"places"`
	Sections []*Section `json:"sections"`
	Figures  Figures    `json:"figures"`
	Survey   Survey     `json:"survey,omitzero"`
	Control  *Control   `json:"control,omitempty"` // Nil if every place has its own dispatcher.

	source string
}

// Railway is one of the companies that work the line.
type Railway struct {
	ID       string      `json:"id"`
	Name     Names       `json:"name"`
	Zone     Zone        `json:"zone"`
	Language string      `json:"language"` // Governs the written orders of its places.
	Gauge    gauge.Gauge `json:"gauge"`    // The gauge on which it supplies locomotives.
	Register string      `json:"register"` // The layout of its train register: "mav" or "du2".
}

// Place is a station or loop.
type Place struct {
	ID      string   `json:"id"`
	Name    Names    `json:"name"`
	Code    string   `json:"code"` // Starts the numbers of its orders and vouchers.
	Railway string   `json:"railway"`
	Partner string   `json:"partner,omitempty"` // The other railway's station that shares its vouchers.
	Covers  []string `json:"covers,omitempty"`  // The sections, besides those beside it, that it gives orders for.
	Relief  bool     `json:"relief,omitempty"`  // It sends out relief and fire trains on its railway's gauge.
	Tracks  []Track  `json:"tracks,omitempty"`  // Empty if the instruction does not list them.

	Km      *float64 `json:"km,omitempty"` // Nil if the instruction does not give it.
	Wayside `yaml:",inline"`
}

// Track is a track of a place or of a section.
type Track struct {
	ID     string        `json:"id,omitempty"`
	Gauges []gauge.Gauge `json:"gauges"`

	Metres   float64 `json:"metres,omitempty"`  // Its usable length; zero if that is not given.
	Through  bool    `json:"through,omitempty"` // The running line.
	OutOfUse bool    `json:"out_of_use,omitempty"`
}

// Carries reports whether trains of gauge g can use the track.
func (t Track) Carries(g gauge.Gauge) bool { return slices.Contains(t.Gauges, g) }

// Section is the line between two neighbouring places. Each of its tracks takes one train at a
// time, whatever the gauge.
type Section struct {
	ID          string    `json:"id"`
	Ends        [2]string `json:"ends"`
	EvenTowards string    `json:"even_towards,omitempty"` // Empty if the instruction does not say.
	Block       string    `json:"block"`                  // "automatic", "semi_automatic", "mixed" or "none".
	Tracks      []Track   `json:"tracks"`
	Gate        *Gate     `json:"gate,omitempty"`
	Pilots      []Pilot   `json:"pilots,omitempty"`
	Banking     *Banking  `json:"banking,omitempty"`

	// A limit that the instruction does not give is zero, and its check says so.
	AxleLoadKN   float64    `json:"axle_load_kn,omitempty"`
	TrainLengthM float64    `json:"train_length_m,omitempty"`
	Crossings    []Crossing `json:"crossings,omitempty"`
}

// Gate is an X-ray gate. It scans trains in one direction only.
type Gate struct {
	Towards string  `json:"towards"`
	Km      float64 `json:"km"`
	MinKmh  float64 `json:"min_kmh"`
	MaxKmh  float64 `json:"max_kmh"`
	Clause  string  `json:"clause"`
}

// Pilot says whose drivers need a pilot on a section.
type Pilot struct {
	Railway string      `json:"railway"`
	Gauge   gauge.Gauge `json:"gauge,omitempty"` // Zero for both.
	Clause  string      `json:"clause"`
}

// Banking says which trains a second locomotive may push into a section.
type Banking struct {
	From   string      `json:"from"`
	Gauge  gauge.Gauge `json:"gauge"`
	Clause string      `json:"clause"`
}

// Figures are the periods that the instruction sets. One that a line does not have is zero.
type Figures struct {
	Notice          Period `json:"notice,omitzero"`           // For cancelling or adding a train.
	ExtraLocomotive Period `json:"extra_locomotive,omitzero"` // For handing one over.
	ShuntingAnswer  Period `json:"shunting_answer,omitzero"`  // For declining a shunting locomotive.
	GateNotice      Period `json:"gate_notice,omitzero"`      // Before a train leaves towards the X-ray gate.
	Recoupling      Period `json:"recoupling,omitzero"`       // Before a divided train must be secured.
}

// Period is a length of time with the clause that sets it.
type Period struct {
	Minutes int    `json:"minutes"`
	Clause  string `json:"clause"`
}

// Duration returns the period as a duration.
func (p Period) Duration() time.Duration { return time.Duration(p.Minutes) * time.Minute }

// Source returns the file that the network was read from.
func (n *Network) Source() string { return n.source }

// Place returns the place with that id, or nil.
func (n *Network) Place(id string) *Place {
	return first(n.Places, func(p *Place) bool { return p.ID == id })
}

// Railway returns the railway with that id, or the one that a place with that id belongs to, or nil.
func (n *Network) Railway(id string) *Railway {
	if p := n.Place(id); p != nil {
		id = p.Railway
	}
	return first(n.Railways, func(r *Railway) bool { return r.ID == id })
}

// FirstPlace returns the first place of a railway, which is what its people see until they choose another.
func (n *Network) FirstPlace(railway string) string {
	return cmp.Or(first(n.Places, func(p *Place) bool { return p.Railway == railway }), n.Places[0]).ID
}

// Other returns the railway across the border from a railway or place, or nil if the line has none.
func (n *Network) Other(id string) *Railway {
	own := n.Railway(id)
	return first(n.Railways, func(r *Railway) bool { return r != own })
}

// Section returns the section with that id, or nil.
func (n *Network) Section(id string) *Section {
	return first(n.Sections, func(s *Section) bool { return s.ID == id })
}

// Between returns the section that joins two places, or nil if they are not neighbours.
func (n *Network) Between(a, b string) *Section {
	return first(n.Sections, func(s *Section) bool { return s.Ends == [2]string{a, b} || s.Ends == [2]string{b, a} })
}

// SectionsAt lists the sections that end at a place.
func (n *Network) SectionsAt(place string) []*Section {
	return slices.DeleteFunc(slices.Clone(n.Sections), func(s *Section) bool { return !s.EndsAt(place) })
}

// Zone returns the clock of a place or railway; for anything else, the calendar's.
func (n *Network) Zone(id string) *time.Location {
	if r := n.Railway(id); r != nil {
		return r.Zone.Location
	}
	return n.Calendar.Location
}

// NameOf returns the name of a place, railway or section. An id that the network does not have,
// such as one from an earlier network, stands for itself.
func (n *Network) NameOf(id string) Names {
	if p := n.Place(id); p != nil {
		return p.Name
	}
	if r := n.Railway(id); r != nil {
		return r.Name
	}
	if id == "" {
		return nil
	}
	names, s := Names{}, n.Section(id)
	for _, lang := range languages {
		names[lang] = id
		if s != nil {
			names[lang] = n.NameOf(s.Ends[0])[lang] + " – " + n.NameOf(s.Ends[1])[lang]
		}
	}
	return names
}

// NamesOf is [Network.NameOf] for each of some ids.
func (n *Network) NamesOf(ids []string) (names []Names) {
	for _, id := range ids {
		names = append(names, n.NameOf(id))
	}
	return names
}

// Route returns the places of the shortest way that a train of gauge g can take, both ends
// included, or nil if there is none.
func (n *Network) Route(from, to string, g gauge.Gauge) []string {
	seen := map[string]bool{from: true}
	for ways := [][]string{{from}}; len(ways) > 0; ways = ways[1:] {
		way := ways[0]
		here := way[len(way)-1]
		if here == to {
			return way
		}
		for _, s := range n.SectionsAt(here) {
			if next := s.Across(here); !seen[next] && len(s.Segments(g)) > 0 {
				seen[next] = true
				ways = append(ways, append(slices.Clip(way), next))
			}
		}
	}
	return nil
}

// Gauges lists the gauges that any section carries, the broad one first.
func (n *Network) Gauges() []gauge.Gauge {
	return slices.DeleteFunc([]gauge.Gauge{gauge.Broad, gauge.Standard}, func(g gauge.Gauge) bool {
		return !slices.ContainsFunc(n.Sections, func(s *Section) bool { return len(s.Segments(g)) > 0 })
	})
}

// Crosses reports whether the places belong to more than one railway.
func (n *Network) Crosses(places ...string) bool {
	return slices.ContainsFunc(places, func(p string) bool { return n.Railway(p) != n.Railway(places[0]) })
}

// EndsAt reports whether a place is one of the section's ends.
func (s *Section) EndsAt(place string) bool { return s.Ends[0] == place || s.Ends[1] == place }

// Across returns the end that is not the given one.
func (s *Section) Across(place string) string {
	if s.Ends[0] == place {
		return s.Ends[1]
	}
	return s.Ends[0]
}

// Segment names what a train on one of the section's tracks takes for itself.
func (s *Section) Segment(t Track) string {
	if len(s.Tracks) == 1 {
		return s.ID
	}
	return s.ID + "/" + t.ID
}

// Segments lists the segments that carry gauge g, in order of preference; for gauge zero, all.
func (s *Section) Segments(g gauge.Gauge) []string {
	var segments []string
	for _, t := range s.Tracks {
		if g == 0 || t.Carries(g) {
			segments = append(segments, s.Segment(t))
		}
	}
	return segments
}

// Scans reports whether a train that runs to the given end passes the X-ray gate while it scans.
func (s *Section) Scans(to string) bool { return s.Gate != nil && s.Gate.Towards == to }

func first[T any](items []*T, match func(*T) bool) *T {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return items[i]
	}
	return nil
}
