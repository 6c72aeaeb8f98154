package network

import (
	"cmp"
	"slices"
	"strings"
)

// Control describes a single-track line whose only dispatchers sit at its two ends. Its places are
// listed in their order along the line, and those between the ends are worked by the crews.
type Control struct {
	// Clauses gives the line's own clause for the refusals that every network has, by code or by
	// the first word of the code.
	Clauses map[string]string `json:"clauses"`
	Checks  map[Rule]*Check   `json:"checks,omitempty"`
	Tokens  []Token           `json:"tokens,omitempty"`
}

// Wayside describes a place that has no dispatcher.
type Wayside struct {
	Type        string    `json:"type,omitempty"`        // Empty for a place with a dispatcher.
	Controllers []string  `json:"controllers,omitempty"` // Who must consent to a movement that touches it.
	Meetings    *Meetings `json:"meetings,omitempty"`    // Nil if trains never meet here.
	MaxWagons   int       `json:"max_wagons,omitempty"`
	// Passing and Stopping are items of the order, from [LocalItems], for a train that comes here at
	// all and for one whose permission ends here.
	Passing  []string `json:"passing,omitempty"`
	Stopping []string `json:"stopping,omitempty"`
}

// The types of unstaffed place.
const (
	Station     = "station"
	Siding      = "siding"       // A train there is expected to lock itself in.
	RunningLine = "running_line" // A train loads on the line itself, and blocks it.
)

// LocalItems lists the standing instructions that a place can put into orders.
var LocalItems = []string{
	"report_arrival", "report_passing", "check_points", "signals_unworked", "air_brake", "walking_pace",
	"no_fly_shunting", "master_key",
}

// LocalSpeeds has the speed, in km/h, of each of those whose text names one.
var LocalSpeeds = map[string]float64{"signals_unworked": 15}

// Meetings says whether and how two trains meet at a place.
type Meetings struct {
	Allowed string   `json:"allowed"`          // Routine, Exceptional or WithRelief.
	Tracks  []string `json:"tracks,omitempty"` // For the first train and the second, unless others are agreed.
	// FirstTowards, if set, names the end of the line whose train enters first and leaves first.
	FirstTowards string `json:"first_towards,omitempty"`
	Clause       string `json:"clause"`
}

// How readily trains may meet at a place.
const (
	Routine     = "routine"
	Exceptional = "exceptional" // For a reason, and only once the first train is locked in.
	WithRelief  = "with_relief"
)

// Token is a numbered thing that has one holder at a time.
type Token struct {
	ID     string   `json:"id"`
	Kind   string   `json:"kind"` // One of [TokenKinds].
	Number string   `json:"number"`
	Home   string   `json:"home"`
	Opens  []string `json:"opens,omitempty"` // The places that a train may be sent to with it.
}

// TokenKinds lists the kinds of token.
var TokenKinds = []string{"keys", "scotch", "scotch_key", "skid"}

// Unstaffed reports whether the place has no dispatcher.
func (p *Place) Unstaffed() bool { return p != nil && p.Type != "" }

// Track returns the place's track with that id, or nil.
func (p *Place) Track(id string) *Track {
	if i := slices.IndexFunc(p.Tracks, func(t Track) bool { return t.ID == id }); i >= 0 {
		return &p.Tracks[i]
	}
	return nil
}

// ThroughTrack returns the id of the running line through the place, or "" if it has none.
func (p *Place) ThroughTrack() string {
	if i := slices.IndexFunc(p.Tracks, func(t Track) bool { return t.Through }); i >= 0 {
		return p.Tracks[i].ID
	}
	return ""
}

// Dispatchers lists the places that have one.
func (n *Network) Dispatchers() (places []string) {
	for _, p := range n.Places {
		if !p.Unstaffed() {
			places = append(places, p.ID)
		}
	}
	return places
}

// Controllers lists, in the order of the line, the dispatchers who answer for any of the places.
func (n *Network) Controllers(places ...string) []string {
	return slices.DeleteFunc(n.Dispatchers(), func(dispatcher string) bool {
		return !slices.ContainsFunc(places, func(id string) bool {
			p := n.Place(id)
			return id == dispatcher || p != nil && slices.Contains(p.Controllers, dispatcher)
		})
	})
}

// Concerned returns the places together with those who must know all that happens there: on a
// controlled line, both dispatchers.
func (n *Network) Concerned(places ...string) []string {
	if n.Control == nil {
		return places
	}
	others := slices.DeleteFunc(n.Dispatchers(), func(id string) bool { return slices.Contains(places, id) })
	return slices.Concat(places, others)
}

// Keepers returns the two dispatchers who settle between them how a section is worked.
func (n *Network) Keepers(s *Section) []string {
	if n.Control == nil {
		return s.Ends[:]
	}
	return n.Dispatchers()
}

// SectionsKept lists the sections of which a place is a keeper.
func (n *Network) SectionsKept(place string) []*Section {
	if n.Control == nil {
		return n.SectionsAt(place)
	}
	return n.Sections
}

// SectionTo returns the section that a dispatcher means by naming a place, or nil: the one to that
// neighbour or, on a controlled line, the last one on the way to it.
func (n *Network) SectionTo(from, to string) *Section {
	if n.Control != nil {
		if way := n.Route(from, to, 0); len(way) > 1 {
			from = way[len(way)-2]
		}
	}
	return n.Between(from, to)
}

// Token returns the token with that id, or nil.
func (n *Network) Token(id string) *Token {
	if n.Control != nil {
		if i := slices.IndexFunc(n.Control.Tokens, func(t Token) bool { return t.ID == id }); i >= 0 {
			return &n.Control.Tokens[i]
		}
	}
	return nil
}

// Cite returns the clause that a refusal quotes on this network. The rules that every network has
// are written with the border's clauses; those of F.2 hold everywhere.
func (n *Network) Cite(code, clause string) string {
	family, _, _ := strings.Cut(code, ".")
	noRule := clause == "" && (family == "input" || family == "auth" || family == "network")
	if n.Control == nil || noRule || strings.HasPrefix(clause, "F.2") {
		return clause
	}
	return cmp.Or(n.Control.Clauses[code], n.Control.Clauses[family], n.Control.Clauses[anyOther], clause)
}

// anyOther is the key of the clause for a refusal that [Control.Clauses] does not name.
const anyOther = "other"
