package track

import (
	"slices"

	"kordon/border/record"
)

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

// effect is what a change of a claim means for the track.
type effect int

const (
	impossible effect = iota
	harmless          // It takes nothing that it did not have.
	permission        // It is given track, or uses what it was given.
	fact              // It has taken track, whoever else had it.
)

// transitions lists every change of state that a claim can make. Only a report leads from a state
// that takes the track to one that does not; a voided report leads back.
var transitions = map[State]map[State]effect{
	"":        {Requested: harmless, Granted: permission, Out: permission},
	Requested: {Granted: permission, Out: permission, Refused: harmless, Held: harmless, Returned: harmless},
	Granted:   {Out: permission, Withdrawn: harmless, Held: harmless},
	Withdrawn: {Out: permission, Held: harmless}, // That permission always fails: the consent is gone.
	Out:       {Arrived: harmless, Returned: harmless, Granted: permission, Withdrawn: harmless, Requested: harmless, Voided: harmless},
	Arrived:   {Out: fact},
	Returned:  {Out: fact},
}

// effectOf judges the change of one claim by a command.
func effectOf(was, c Claim) effect {
	listed := transitions[was.State][c.State]
	switch {
	case was.State == c.State && c.State.Takes() && !slices.Equal(was.Segments, c.Segments):
		return permission
	case was.State == c.State:
		return harmless
	case was.State == "" && c.Purpose == ForBanker: // It goes where its train does, whose claim is judged.
		return harmless
	case c.Logged && (was.State == "" && c.State == Arrived || was.State == Arrived && c.State == Voided):
		return harmless // It was over when it was entered, and never took the track.
	case listed == permission && c.State == Out && c.Irregular != "": // It has left without one.
		return fact
	}
	return listed
}
