package templates

import (
	"kordon/border/overview"
	"kordon/gauge"
)

// Overview is the whole line on one screen.
type Overview struct {
	Clock            string // When it was read.
	Actions          []Action
	Waiting          overview.Load
	Longest          string // The longest wait, if any.
	Queues           []Queue
	Running, Next    []OverviewTrain
	Later            int // The open runs that are in none of these.
	Troubles, Awaits Panel
	Yards            []Yard
	Today            overview.Today
}

// Queue is the trains that wait at a place, the longest waiting first.
type Queue struct {
	Place  string
	Load   overview.Load
	Trains []OverviewTrain
}

// OverviewTrain is a train's row.
type OverviewTrain struct {
	ID, Number string
	Gauge      gauge.Gauge
	Way        string
	Wagons     string // Blank for a train that has none to count.
	About      string // Its kind, operator, cargo and track, as far as they are worth saying.
	When       string // How long it has waited, or its time.
	Tone       string
	Cause      string
	Arrival    string
	Badges     []Badge
}

// Yard is a place's tracks.
type Yard struct {
	Place  string
	Linked bool // The reader may open its page.
	Groups []YardGroup
}

// YardGroup is the tracks of a gauge, or those that the place's list lacks.
type YardGroup struct {
	Tally  overview.Tally
	Tracks []YardTrack
}

// YardTrack is a station track.
type YardTrack struct {
	ID, State string
	Gauges    []gauge.Gauge
	Last      string // What came last of all that stands there.
	Text      string // Its state in full.
	Doubts    []string
	Actions   []Action
}

// Tracks is the page on which a station keeps its tracks.
type Tracks struct {
	Place    string
	Places   []Link
	Tallies  []overview.Tally
	Tracks   []YardTrack
	Unplaced []Entry // The trains that stand here with no track named.
	Actions  []Action
}
