package f2

import "time"

var codeWithin = figure("fault_book.code_within")

// CodeDue is when a signalling fault that was not reported to the signalling dispatcher himself
// must have its code (28.3).
func CodeDue(reported time.Time) time.Time { return reported.Add(codeWithin.duration()) }

// Handover is a fault book at a change of shift (28.6).
type Handover struct {
	// Counters is how many counted buttons the equipment has. With several the book is the A4
	// form, otherwise the A5 (28.1).
	Counters   int `json:"counters"`
	OpenFaults int `json:"open_faults"`
}

// A4 reports whether the book is the large form, with a column for each counter.
func (h Handover) A4() bool { return h.Counters > 1 }

// Written reports whether the handover takes an entry, signed by both dispatchers.
func (h Handover) Written() bool { return h.A4() || h.OpenFaults > 0 }

// Check says what the entry must hold.
func (h Handover) Check() (found Findings) {
	switch {
	case h.A4():
		found.add(Warning, "book.handover_a4", "28.6")
	case h.Written():
		found.add(Warning, "book.handover_a5", "28.6.1")
	default:
		found.add(Note, "book.no_handover", "28.6.1")
	}
	return found
}
