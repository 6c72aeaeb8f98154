package templates

// LeftOver counts the old things that a page leaves out.
type LeftOver struct {
	At                 string // The place or railway; by default the reader's.
	Runs, Alerts, Jobs int
}

// Any reports whether there is anything to count.
func (l LeftOver) Any() bool { return l.Runs+l.Alerts+l.Jobs > 0 }

// LeftOvers is the page on which old things are closed.
type LeftOvers struct {
	At      string
	OffDuty bool
	Done    string // What the last press did.
	Groups  []LeftOverGroup
}

// LeftOverGroup is the left-overs of one kind. With a Command, each has a box whose value is its id.
type LeftOverGroup struct {
	Key     string
	Entries []Entry
	Rest    int // How many more there are than are shown.

	Command, Field string
	Reason         string // As it is filled in, if the command wants one.
}
