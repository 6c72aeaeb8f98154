package books

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
)

// Entry is a message as a book has it. A report that was corrected has an entry for each version.
type Entry struct {
	At      time.Time      `json:"at"`
	Struck  bool           `json:"struck,omitempty"`
	Message border.Message `json:"message"`
}

// versions lists every time that a report has had. All but the last are struck through, and that
// one too if the report is void.
func versions(m border.Message) (entries []Entry) {
	for _, correction := range m.Corrections {
		if !correction.Void {
			earlier := m
			earlier.Time = correction.Was
			entries = append(entries, Entry{At: correction.Was, Struck: true, Message: earlier})
		}
	}
	return append(entries, Entry{At: When(m), Struck: m.Void(), Message: m})
}

// MessageBook lists what a place sent and received, by the time of each step.
func MessageBook(tx *record.Tx, s Span) (entries []Entry) {
	// A report that was corrected across midnight has moved to the next day or the one before.
	around := Span{Place: s.Place, From: s.From.AddDate(0, 0, -1), Until: s.Until.AddDate(0, 0, 1)}
	for _, m := range Posted(tx, around) {
		entries = append(entries, slices.DeleteFunc(versions(m), func(e Entry) bool { return !s.Has(e.At) })...)
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.At.Compare(b.At) })
	return entries
}

// FaultEntry is a fault with the message that told of it.
type FaultEntry struct {
	faultbook.Fault
	Told border.Message `json:"told"`
}

// FaultBook is the faults that were open at any time of a span.
type FaultBook struct {
	Faults []FaultEntry `json:"faults"`
	// Handovers are the changes of shift with a fault open, which the book must show (F.2 app. 28.6.1).
	Handovers []Span `json:"handovers"`
}

// Faults opens the fault book.
func Faults(tx *record.Tx, s Span) (book FaultBook) {
	openIn := func(from, until time.Time) func(faultbook.Fault) bool {
		return func(f faultbook.Fault) bool {
			return f.Found.At.Before(until) && (f.Cleared == nil || !f.Cleared.At.Before(from))
		}
	}
	faults := Matching(tx, faultbook.Faults, "place:"+s.Place, openIn(s.From, s.Until))
	book.Faults = withMessages(tx, faults)
	for _, shift := range Shifts(tx, s) {
		if s.Has(shift.From) && slices.ContainsFunc(faults, openIn(shift.From, shift.From)) {
			book.Handovers = append(book.Handovers, shift)
		}
	}
	return book
}

func withMessages(tx *record.Tx, faults []faultbook.Fault) (entries []FaultEntry) {
	for _, f := range faults {
		told, _ := border.Messages.Get(tx, f.ID)
		entries = append(entries, FaultEntry{f, told})
	}
	return entries
}

// Restrictions lists the restrictions and closures that were or will be in force at any time of a span.
func Restrictions(tx *record.Tx, s Span) []border.Restriction {
	return Matching(tx, border.Restrictions, "place:"+s.Place, func(r border.Restriction) bool {
		first := r.Time
		if first.Before(s.From) {
			first = s.From
		}
		return first.Before(s.Until) && !r.Over(first)
	})
}

// GateEntry is a row of the X-ray log.
type GateEntry struct {
	Entry
	Passage *border.Passage `json:"passage,omitempty"`
	// Unrecorded marks the departure of a train whose passage nobody has recorded.
	Unrecorded bool `json:"unrecorded,omitempty"`
}

var gateForms = []border.Form{
	border.FormGateNotice, border.FormGateGuarded, border.FormGateOff, border.FormGateOn,
	border.FormScanned, border.FormScanFailed, border.FormUnscanned, border.FormRescan, border.FormPassageVoid,
}

// HasGate reports whether a place is an end of a section with an X-ray gate.
func HasGate(net *network.Network, place string) bool {
	for _, section := range net.SectionsAt(place) {
		if section.Gate != nil {
			return true
		}
	}
	return false
}

// GateLog lists the notices, switchings and passages of the X-ray gate, and every train that left for it.
func GateLog(tx *record.Tx, s Span) (log []GateEntry) {
	for _, entry := range MessageBook(tx, s) {
		m := entry.Message
		section := tx.Net.Section(m.Section)
		switch {
		case slices.Contains(gateForms, m.Form):
			logged := GateEntry{Entry: entry}
			if passage, ok := border.Passages.Get(tx, m.ID); ok {
				logged.Passage = &passage
			}
			log = append(log, logged)
		case Departs(m) && section != nil && section.Gate != nil:
			if c, _ := border.ClaimOf(tx, m.Claim); section.Scans(m.To) || c.Rescan {
				log = append(log, GateEntry{Entry: entry, Unrecorded: !entry.Struck && !recorded(tx, m)})
			}
		}
	}
	return log
}

// recorded reports whether a passage stands that was recorded after a departure.
func recorded(tx *record.Tx, departure border.Message) bool {
	return slices.ContainsFunc(border.PassagesOfRun(tx, departure.Run), func(p border.Passage) bool {
		return p.Void == nil && p.Recorded.Seq > departure.Stamp.Seq
	})
}
