package track

import "kordon/border/record"

// State is how far a claim has come. One that is not stored yet has none.
type State string

// A claim is open in the first four states, and takes its segments in all of those but the first.
const (
	Requested State = "requested"
	Granted   State = "granted"
	Withdrawn State = "withdrawn" // The permission has ended, but the train may have left.
	Out       State = "out"
	Arrived   State = "arrived"
	Returned  State = "returned" // The train is back, or the work has ended.
	Refused   State = "refused"
	Held      State = "held"   // Given back unused.
	Voided    State = "voided" // It was never more than a wrong report.
)

// Open reports whether a claim in this state still waits for something.
func (s State) Open() bool { return s == Requested || s.Takes() }

// Takes reports whether a claim in this state keeps others off its segments.
func (s State) Takes() bool { return s == Granted || s == Withdrawn || s == Out }

// Phrase gives the state's name in the catalogue.
func (s State) Phrase() (string, record.Facts) { return "claim." + string(s), nil }
