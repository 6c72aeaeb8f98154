package f2

import (
	"maps"
	"slices"
	"strings"
	"unicode"
)

var places = load[struct {
	Yards     []string
	MainLines map[string][][]string `toml:"main_lines"`
}]("places.toml")

// named reports whether every word that was typed is a word of the name, so that "Ferencvaros"
// finds "Budapest Ferencváros" but "Eger" does not find "Zalaegerszeg".
func named(typed string) func(name string) bool {
	words := func(text string) []string {
		return strings.FieldsFunc(fold(text), func(r rune) bool { return !unicode.IsLetter(r) })
	}
	wanted := slices.DeleteFunc(words(typed), func(word string) bool { return word == "pu" || word == "bp" })
	return func(name string) bool {
		has := words(name)
		return len(wanted) > 0 && !slices.ContainsFunc(wanted, func(word string) bool { return !slices.Contains(has, word) })
	}
}

// MainLine asks whether the line from one place, to another if given, is in appendix 1.
type MainLine struct {
	From string `json:"from"`
	To   string `json:"to,omitempty"`
}

// Check lists the main lines that name the places. The appendix names few of a line's stations, so
// finding none does not prove a branch line.
func (m MainLine) Check() (found Findings) {
	for _, clause := range slices.Sorted(maps.Keys(places.MainLines)) {
		for _, line := range places.MainLines[clause] {
			found.when(slices.ContainsFunc(line, named(m.From)) && (m.To == "" || slices.ContainsFunc(line, named(m.To))),
				Note, "line.main", clause, "line", strings.Join(line, " – "))
		}
	}
	found.when(len(found) == 0, Unchecked, "line.not_named", "1.14")
	return found
}

// OtherYard is a train that is to use another yard of a station than the booked one (appendix 16).
type OtherYard struct {
	Place     string `json:"place"` // Its Hungarian name.
	Passenger bool   `json:"passenger,omitempty"`
	Marked    bool   `json:"marked,omitempty"` // The working timetable marks the train for it.
}

// NeedsOrder reports whether the crew must get item 22.2.16.
func (o OtherYard) NeedsOrder() bool {
	return o.Passenger || !o.Marked || !slices.ContainsFunc(places.Yards, named(o.Place))
}

// Check says whether an order is needed.
func (o OtherYard) Check() (found Findings) {
	if o.NeedsOrder() {
		found.useItem("22.2.16")
	} else {
		found.add(Note, "line.no_order", "16")
	}
	return found
}

// WrongLine is a train on the wrong track of a double line without automatic block (appendix 20).
type WrongLine struct {
	ForPossession   bool `json:"for_possession,omitempty"` // Otherwise it is for convenience.
	Signalled       bool `json:"signalled,omitempty"`      // The wrong line has signals of its own.
	PoorVisibility  bool `json:"poor_visibility,omitempty"`
	NoCommunication bool `json:"no_communication,omitempty"`
	StaffTold       bool `json:"staff_told,omitempty"`
}

// Check says whether and how it may run there.
func (w WrongLine) Check() (found Findings) {
	item := "22.2.57a"
	if !w.ForPossession {
		item = "22.2.57b"
		found.bars("poor_visibility", w.PoorVisibility, "20.3 a")
		found.bars("no_communication", w.NoCommunication, "20.3 b")
		found.needs("staff_told", w.StaffTold, "20.3 c")
	}
	found.when(!w.Signalled, Note, "line.station_spacing", "20.1.2")
	found.when(w.ForPossession, Note, "line.stops_in_possession", "20.2")
	found.when(!w.ForPossession, Note, "line.stops_everywhere", "20.2.1")
	found.add(Note, "line.next_station_only", "20.4.2")
	if !w.Signalled {
		found.useItem(item)
	}
	return found
}
