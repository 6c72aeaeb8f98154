package track

import (
	"math"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Purpose says what holds a claim. A train's has none.
type Purpose string

// The other holders.
const (
	ForBanker      Purpose = "banker"      // A locomotive that pushed a train out and is not back.
	ForPossession  Purpose = "possession"  // Works that have a section to themselves.
	ForShunting    Purpose = "shunting"    // A standing train that moves about at its place.
	ForMaintenance Purpose = "maintenance" // Work on a place's points.
)

// Claim is a movement's hold on segments of the line. A segment is one track of a section, or a whole
// unstaffed place. These are the fields that decide who may be where; package border stores more.
type Claim struct {
	ID       string      `json:"id"`
	State    State       `json:"state"`
	Purpose  Purpose     `json:"purpose,omitempty"`
	Run      string      `json:"run,omitempty"` // The train's id.
	Train    string      `json:"train"`
	Gauge    gauge.Gauge `json:"gauge"`
	Section  string      `json:"section"` // The first, if it has several.
	From     string      `json:"from"`
	To       string      `json:"to"`
	Via      []string    `json:"via,omitempty"`       // On a controlled line, its places with both ends.
	ReturnKm *float64    `json:"return_km,omitempty"` // Where it turns back, if it is out-and-back.
	Track    string      `json:"track,omitempty"`     // At its end.
	Segments []string    `json:"segments"`
	Consents []Consent   `json:"consents,omitempty"`

	Irregular string `json:"irregular,omitempty"` // Why its train left although the rules would not let it.
	Logged    bool   `json:"logged,omitempty"`    // It was entered from a paper log, when it was over.

	// What the exceptions go by.
	Possession string    `json:"possession,omitempty"` // The possession that holds the claim, or in which its work train runs.
	Rescue     bool      `json:"rescue,omitempty"`     // A relief or fire train, let into a barred section.
	AwareOf    []string  `json:"aware_of,omitempty"`   // The claims that a rescue is sent to, or that shunting must stop for.
	Meeting    string    `json:"meeting,omitempty"`
	Meets      bool      `json:"meets,omitempty"`    // Its train must wait at the meeting place for the other.
	After      string    `json:"after,omitempty"`    // The opposing claim that must end before this one is used.
	Occupied   bool      `json:"occupied,omitempty"` // It may enter an occupied track at its end.
	Entered    string    `json:"entered,omitempty"`  // The unstaffed place that its train was last let into.
	Until      time.Time `json:"until,omitzero"`     // When shunting or maintenance must stop.
}

const takenTag = "track:"

// Tags lets a claim be found by the segments that it takes.
func (c Claim) Tags() (tags []string) {
	for _, segment := range c.Segments {
		if c.State.Takes() {
			tags = append(tags, takenTag+segment)
		}
	}
	return tags
}

// Way lists the claim's places, both ends included.
func (c Claim) Way() []string {
	if c.Via == nil {
		return []string{c.From, c.To}
	}
	return c.Via
}

// Sections lists the sections that the claim takes. One that the network lacks is nil.
func (c Claim) Sections(net *network.Network) (sections []*network.Section) {
	switch way := c.Way(); {
	case c.Purpose == ForMaintenance: // So that no train comes near the points.
		return net.SectionsAt(c.To)
	case c.Purpose != ForShunting:
		for i, to := range way[1:] {
			sections = append(sections, net.Between(way[i], to))
		}
	case slices.Contains(c.Segments, c.Section): // It may pass the shunting limit.
		sections = append(sections, net.Section(c.Section))
	}
	return sections
}

// Places lists the unstaffed places that the claim takes: those that its movement comes to.
func (c Claim) Places(net *network.Network) []string {
	places := c.Way()[1:]
	if c.Purpose == ForPossession {
		return nil
	} else if c.ReturnKm != nil { // It stops short of the far end, and comes back to where it started.
		places = c.Way()[:len(places)]
	}
	return slices.DeleteFunc(slices.Clone(places), func(id string) bool { return !net.Place(id).Unstaffed() })
}

// Footprint lists all that the movement needs. Each entry has the segments of which any one will do,
// because a section may have several tracks of a gauge.
func (c Claim) Footprint(net *network.Network) (needs [][]string) {
	for _, section := range c.Sections(net) {
		needs = append(needs, section.Segments(c.Gauge))
	}
	for _, place := range c.Places(net) {
		needs = append(needs, []string{place})
	}
	if far := net.Place(c.To); c.ReturnKm != nil && far.Unstaffed() && far.Km != nil && math.Abs(*far.Km-*c.ReturnKm) <= placeReachKm {
		needs = append(needs, []string{c.To}) // It turns back inside the place.
	}
	return needs
}

// placeReachKm is how far a place is taken to reach each way from its kilometre, as a network gives no home signals.
const placeReachKm = 0.5

// Consent is one place's part in a claim or a meeting.
type Consent struct {
	Place   string        `json:"place"`
	Given   *record.Stamp `json:"given,omitempty"`
	Message string        `json:"message,omitempty"`
}

// Awaited lists the places whose consent is still wanted.
func Awaited(consents []Consent) (places []string) {
	for _, c := range consents {
		if c.Given == nil {
			places = append(places, c.Place)
		}
	}
	return places
}
