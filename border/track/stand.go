package track

import "kordon/border/record"

// Stand is the ground of a train at an unstaffed place. It keeps it until it is reported away.
type Stand struct {
	Place    string `json:"place"`
	Track    string `json:"track,omitempty"` // Empty where the place's tracks are not listed.
	Braked   bool   `json:"braked,omitempty"`
	LockedIn bool   `json:"locked_in,omitempty"` // Clear of the running line, with the points locked for it.
	Moved    int64  `json:"moved"`               // The entry at which it came, or last shunted.
}

const standsTag = "stands:"

// Tags lets a train be found by the place that it takes.
func (s Stand) Tags() []string {
	if s.Place == "" {
		return nil
	}
	return []string{standsTag + s.Place}
}

// Blocks reports whether the standing train is in the way of one that comes on a track.
func (s Stand) Blocks(track string) bool { return s.Track == track && (track != "" || !s.LockedIn) }

// Meeting is an agreement that two trains cross or overtake at an unstaffed place.
type Meeting struct {
	ID        string        `json:"id"`
	Place     string        `json:"place"`
	Sides     [2]Side       `json:"sides"` // In their order of entry.
	Consents  []Consent     `json:"consents"`
	Cancelled *record.Stamp `json:"cancelled,omitempty"`
}

// Side is one train's part in a meeting.
type Side struct {
	Run   string `json:"run"`
	Train string `json:"train"`
	Track string `json:"track"`
}

// Agreed reports whether the meeting holds.
func (m Meeting) Agreed() bool {
	return m.ID != "" && m.Cancelled == nil && len(Awaited(m.Consents)) == 0
}

// Has reports whether a run is one of the two.
func (m Meeting) Has(run string) bool { return m.Sides[0].Run == run || m.Sides[1].Run == run }

// Side returns the part of one of the meeting's two runs.
func (m *Meeting) Side(run string) *Side {
	if m.Sides[0].Run == run {
		return &m.Sides[0]
	}
	return &m.Sides[1]
}

// TrackAt returns the track that the claim's train takes at one of its places.
func (c Claim) TrackAt(tx *record.Tx, place string) string {
	if place == c.To && c.Track != "" {
		return c.Track
	}
	if m, ok := meetings.Get(tx, c.Meeting); ok && m.Place == place && m.Cancelled == nil {
		return m.Side(c.Run).Track
	}
	return tx.Net.Place(place).ThroughTrack()
}
