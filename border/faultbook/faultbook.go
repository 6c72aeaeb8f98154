// Package faultbook has the entries of the fault book (F.2 appendix 28), as the traffic rules and the works write them.
package faultbook

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

// Fault is an entry of the fault book.
type Fault struct {
	ID      string        `json:"id"`
	Places  []string      `json:"places"` // The places whose fault books show it.
	Section string        `json:"section,omitempty"`
	Finding record.Reason `json:"finding"`
	Found   record.Stamp  `json:"found"`
	Remedy  record.Reason `json:"remedy,omitempty"`
	Cleared *record.Stamp `json:"cleared,omitempty"`

	FaultDetails
	Crossing *FailedCrossing `json:"crossing,omitempty"`
	// Subject is the crossing that is closed by hand, the lost token, or the train that cannot be reached.
	Subject string `json:"subject,omitempty"`
}

// Faults are found by "place:PLACE", and until they are cleared by "open:PLACE".
var Faults = record.Table[Fault]{Name: "faults", Readers: record.Who{record.Dispatcher, record.Stationmaster}, Tags: func(f Fault) []string {
	tags := record.Tagged("place", f.Places...)
	if f.Cleared == nil {
		tags = append(tags, record.Tagged("open", f.Places...)...)
	}
	return tags
}}

// OpenFaults lists the entries of a place's book that are not cleared.
func OpenFaults(tx *record.Tx, place string) []Fault { return Faults.Find(tx, "open:"+place) }

// LatestFaults lists the newest entries of a place's book, cleared or not.
func LatestFaults(tx *record.Tx, place string, most int) []Fault {
	return Faults.Latest(tx, "place:"+place, most)
}

// OpenFault makes an entry in the fault book, and returns its id.
func OpenFault(tx *record.Tx, f Fault) string {
	f.ID = Faults.NewID(tx)
	Faults.Put(tx, f.ID, f)
	return f.ID
}

// CloseFault clears an entry, if it is still open.
func CloseFault(tx *record.Tx, id string, remedy record.Reason) {
	if f, ok := Faults.Get(tx, id); ok && f.Cleared == nil {
		f.Remedy, f.Cleared = remedy, new(tx.Stamp())
		Faults.Put(tx, f.ID, f)
	}
}

// EntryKind says what an entry of the fault book records. It is empty for a fault.
type EntryKind string

// The other entries of appendix 28.
const (
	SignallingWork EntryKind = "work"
	Inspection     EntryKind = "inspection"
	CounterUse     EntryKind = "counter"
	BookHandover   EntryKind = "handover"
)

// FaultDetails are the columns of F.2 appendix 28 that go beyond finding and remedy.
type FaultDetails struct {
	Kind EntryKind `json:"kind,omitempty"`
	Code string    `json:"code,omitempty"` // Given by the regional signalling dispatcher.
	// Leader is in charge of planned signalling work, and answers for the entry (28.4).
	Leader   string         `json:"leader,omitempty"`
	Actions  []FaultAction  `json:"actions,omitempty"`
	Readings map[string]int `json:"readings,omitempty"` // Of the counters, after the entry.
	Repair   *Repair        `json:"repair,omitempty"`
}

// FaultAction is one entry in the column Action: somebody told, a flagman come or gone, or anything else.
type FaultAction struct {
	Stamp   record.Stamp  `json:"stamp"`
	Name    string        `json:"name,omitempty"`
	Post    string        `json:"post,omitempty"`
	Via     string        `json:"via,omitempty"`
	Flagman *string       `json:"flagman,omitempty"`
	Text    record.Reason `json:"text,omitempty"`
}

// Phrase gives the action's text.
func (a FaultAction) Phrase() (string, record.Facts) {
	facts := record.Facts{"time": a.Stamp.At}
	switch {
	case a.Name != "":
		facts["name"], facts["post"], facts["via"] = a.Name, a.Post, record.Term("choice.fault.notify.via."+a.Via)
		return "fault_book.notified", facts
	case a.Flagman != nil:
		facts["name"] = *a.Flagman
		return "fault_book.flagman", facts
	}
	facts["text"] = a.Text
	return "fault_book.action", facts
}

// Repair is what the repairer enters under Restoration (28.3.5).
type Repair struct {
	By        string    `json:"by"`
	Started   time.Time `json:"started,omitzero"`
	Parts     string    `json:"parts,omitempty"`
	Hindrance string    `json:"hindrance,omitempty"`
}

// Phrase gives the repair's text.
func (r Repair) Phrase() (string, record.Facts) {
	return "fault_book.repair", record.Facts{"by": r.By, "started": r.Started, "parts": r.Parts, "hindrance": r.Hindrance}
}

// Described returns the text for the book's column Finding.
func (f Fault) Described() record.Saying {
	if c := f.Crossing; c != nil {
		facts := record.Facts{"name": c.Name, "chainage": network.Chainage(c.Km), "damage": c.Damage, "until": c.RepairBy()}
		return record.Saying{Key: "fault_book.crossing", Facts: facts}
	}
	facts := record.Facts{"finding": f.Finding, "leader": f.Leader, "readings": f.readings()}
	if f.Subject != "" {
		facts["finding"] = record.Saying{Key: "line.fault_of", Facts: record.Facts{"finding": f.Finding, "subject": f.Subject}}
	}
	return record.Saying{Key: "fault_book.finding." + string(cmp.Or(f.Kind, "fault")), Facts: facts}
}

// CodeDue returns when a fault that was reported to a maintainer must have its code, if it is a
// signalling fault (28.3). It is zero if nobody was told yet or the code is there.
func (f Fault) CodeDue() time.Time {
	told := slices.IndexFunc(f.Actions, func(a FaultAction) bool { return a.Name != "" })
	if told < 0 || f.Code != "" || f.Kind != "" {
		return time.Time{}
	}
	return f2.CodeDue(f.Actions[told].Stamp.At)
}

func (d FaultDetails) readings() (lines []string) {
	for _, counter := range slices.Sorted(maps.Keys(d.Readings)) {
		lines = append(lines, counter+": "+strconv.Itoa(d.Readings[counter]))
	}
	return lines
}
