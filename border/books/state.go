package books

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
)

// Horizon is how far ahead a station's state lists the plan.
const Horizon = 12 * time.Hour

// State is all that a dispatcher needs to take a station over, or to work it on paper.
type State struct {
	Place string `json:"place"`
	border.Open
	Shift      Span        `json:"shift,omitzero"`
	Relieved   Span        `json:"relieved,omitzero"`
	Neighbours []Neighbour `json:"neighbours"` // One for each of the sections.
	// Possessions are those that are applied for, approved or started.
	Possessions []border.Possession `json:"possessions"`
	Planned     []border.Train      `json:"planned"` // Still to start, overdue or within the horizon.

	// Only a controlled line has these.
	Meetings     []border.Meeting     `json:"meetings,omitempty"`
	Tokens       []border.Custody     `json:"tokens,omitempty"` // Away from home, or securing wagons.
	HandClosures []border.HandClosure `json:"hand_closures,omitempty"`

	Looked Looked `json:"-"`
}

// Looked is what has to be looked up besides, to put a state into words.
type Looked struct {
	Imprint     Imprint
	FaultBook   FaultBook
	Holders     map[string][]border.Claim // By segment.
	Suspensions map[string]border.Change  // By section, as is Closed.
	Closed      map[string]bool
	Unconfirmed map[string]bool          // The granted claims whose consent awaits its read-back.
	DeniedBy    map[string]string        // By claim: who denies a consent that was entered in his name.
	Whereabouts map[string]record.Saying // By run.
	GateOff     *record.Stamp
}

// Neighbour is the place with which a section is worked.
type Neighbour struct {
	Place string      `json:"place"`
	Duty  record.Duty `json:"duty,omitzero"`
	// The last trains each way, which both must name to begin telephone working.
	LastSent     border.Message `json:"last_sent,omitzero"`
	LastReceived border.Message `json:"last_received,omitzero"`
}

// StateAt gathers the state of a place.
func StateAt(tx *record.Tx, place string) (State, error) {
	if tx.Net.Place(place) == nil {
		return State{}, record.NotFound("place", place)
	}
	s := State{Place: place, Open: border.OpenAt(tx, place)}
	s.Shift, s.Relieved = LastShifts(tx, place)
	for _, working := range s.Sections {
		section := tx.Net.Section(working.ID)
		keepers := tx.Net.Keepers(section)
		n := Neighbour{Place: keepers[0]}
		if n.Place == place {
			n.Place = keepers[len(keepers)-1]
		}
		n.Duty, _ = record.Duties.Get(tx, n.Place)
		n.LastSent, n.LastReceived = border.LastTrains(tx, place, section.Segments(0))
		s.Neighbours = append(s.Neighbours, n)
	}
	s.Possessions = border.Possessions.Find(tx, "open:"+place)
	s.Planned = slices.DeleteFunc(slices.Clone(s.Runs), func(t border.Train) bool {
		listed := slices.ContainsFunc(s.Trains, func(o border.Train) bool { return o.ID == t.ID })
		return listed || !slices.Contains(t.Route, place) || t.Expected().After(tx.Now.Add(Horizon))
	})
	if tx.Net.Control != nil {
		s.addLine(tx)
	}
	s.lookUp(tx)
	return s, nil
}

func (s *State) lookUp(tx *record.Tx) {
	s.Looked = Looked{
		Imprint: ImprintOf(tx, Span{Place: s.Place, From: tx.Now, Until: tx.Now}), FaultBook: FaultBook{Faults: withMessages(tx, s.Faults)},
		Holders: map[string][]border.Claim{}, Suspensions: map[string]border.Change{}, Closed: map[string]bool{},
		Unconfirmed: map[string]bool{}, DeniedBy: map[string]string{}, Whereabouts: map[string]record.Saying{},
	}
	s.Looked.GateOff = border.GateOffSince(tx)
	for _, section := range s.Sections {
		for _, segment := range tx.Net.Section(section.ID).Segments(0) {
			s.Looked.Holders[segment] = border.Holders(tx, segment)
		}
		if suspension, ok := border.Changes.Get(tx, section.Suspension); ok {
			s.Looked.Suspensions[section.ID] = suspension
		}
		s.Looked.Closed[section.ID] = section.Closed(tx)
	}
	for _, c := range s.Claims {
		_, waits := c.Unconfirmed(tx)
		s.Looked.Unconfirmed[c.ID] = waits && c.State == track.Granted
		s.Looked.DeniedBy[c.ID] = c.DeniedBy(tx)
	}
	for _, t := range slices.Concat(s.Trains, s.Planned) {
		s.Looked.Whereabouts[t.ID] = t.Whereabouts(tx)
	}
}

func (s *State) addLine(tx *record.Tx) {
	for _, t := range s.Runs {
		if m, ok := t.PendingMeeting(tx); ok && m.Sides[0].Run == t.ID {
			s.Meetings = append(s.Meetings, m)
		}
	}
	for _, token := range tx.Net.Control.Tokens {
		if h := border.CustodyOf(tx, token); h.Place != token.Home || h.Wagons != "" || h.Lost != "" {
			s.Tokens = append(s.Tokens, h)
		}
	}
	s.HandClosures = border.HandClosures.Find(tx, "closed")
}
