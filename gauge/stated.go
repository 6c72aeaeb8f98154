package gauge

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kordon/gauge/table"
)

// Topic is something that a file says of the train as a whole. A table has it in a line above the header,
// so that a list loses nothing when it is edited or exported.
type Topic string

// The topics. The first three say that some wagon has a thing, but not which.
const (
	someDanger     Topic = "train_danger"
	someOutOfGauge Topic = "train_out_of_gauge"
	somePeople     Topic = "train_people"
	trainRemark    Topic = "train_remark"
	otherMass      Topic = "train_mass"     // The gross mass, if the wagons do not add up to it.
	otherCount     Topic = "train_vehicles" // Likewise, the number of vehicles.
	otherTotal     Topic = "train_total"    // A table's row of totals, likewise.
	titled         Topic = "train_title"    // A table's other lines above the header.
	electric       Topic = "train_electric"
	banked         Topic = "train_banked"
	fast           Topic = "train_fast"
	brakePercent   Topic = "train_brake_percent"
)

// between parts the texts of one line.
const between = " · "

// state records a topic, with its text if it has one.
func (l *List) state(topic Topic, text string) {
	if l.Stated == nil {
		l.Stated = map[Topic]string{}
	}
	if before := l.Stated[topic]; before != "" && (topic == trainRemark || topic == titled) {
		if slices.Contains(strings.Split(before, between), text) {
			return
		}
		text = before + between + text
	}
	l.Stated[topic] = shorten(strings.Join(strings.Fields(text), " "), maxLine)
}

// maxLine is the length of a line above the header, in characters.
const maxLine = 2000

func shorten(text string, most int) string {
	for i := range text {
		if most--; most < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

func (l *List) passOver(kind, name string) {
	// Only the last ones are looked through: a message names the same few fields for every wagon.
	recent := l.PassedOver[max(0, len(l.PassedOver)-table.MaxColumns):]
	if p := (PassedOver{Kind: kind, Name: name}); !slices.Contains(recent, p) {
		l.PassedOver = append(l.PassedOver, p)
	}
}

// PassedOver is a column, a row or a sheet of the file that was not read.
type PassedOver struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
}

var passedKinds = []string{"column", "row", "sheet"}

// passedNames joins the names of one kind.
func passedNames(passed []PassedOver, kind string) string {
	var names []string
	for _, p := range passed {
		if p.Kind == kind {
			names = append(names, p.Name)
		}
	}
	return shorten(strings.Join(strings.Fields(strings.Join(names, between)), " "), maxLine)
}

// overhear keeps a text from a cell that is not read if it speaks of people aboard.
func (l *List) overhear(text string) {
	if text = shorten(text, maxText); len(l.Stated[trainRemark]) < maxLine &&
		slices.ContainsFunc(mentions(text), isPeople) {
		l.state(trainRemark, text)
	}
}

// Titles are the lines that go above the list's header. Word is as for [List.Value].
func (l List) Titles(word func(column, value string) string) (lines []string) {
	for _, topic := range Values("train") {
		text, ok := l.Stated[Topic(topic)]
		if kind, passed := strings.CutPrefix(topic, "passed_"); passed {
			text = passedNames(l.PassedOver, kind)
			ok = text != ""
		}
		if ok {
			lines = append(lines, strings.TrimSpace(word("train", topic)+": "+text))
		}
	}
	return lines
}

// takeTitle reads a line of [List.Titles] back, and reports whether it is one.
func (l *List) takeTitle(line string) bool {
	name, text, ok := strings.Cut(line, ":")
	topic := meanings["train"][table.Fold(name)]
	if !ok || topic == "" {
		return false
	}
	if kind, passed := strings.CutPrefix(topic, "passed_"); passed {
		for name := range strings.SplitSeq(shorten(strings.TrimSpace(text), maxLine), between) {
			l.passOver(kind, name)
		}
	} else {
		l.state(Topic(topic), text)
	}
	return true
}

func (l List) states(topic Topic) bool { _, ok := l.Stated[topic]; return ok }

// complete fills in the conditions that the file gives and the user does not.
func (l List) complete(given Conditions) Conditions {
	if l.states(electric) {
		given.Traction = cmp.Or(given.Traction, Electric)
	}
	if percent, err := strconv.Atoi(l.Stated[brakePercent]); err == nil && percent > 0 && percent < 1000 {
		given.BrakePercent = cmp.Or(given.BrakePercent, percent)
	}
	given.Banked, given.Fast = given.Banked || l.states(banked), given.Fast || l.states(fast)
	return given
}

// settle lets the list say once what every wagon says: that its goods, or its notes, are not known.
func (l *List) settle() {
	all := func(test func(Wagon) bool) bool {
		return !slices.ContainsFunc(l.Wagons, func(w Wagon) bool { return !test(w) })
	}
	if slices.ContainsFunc(l.Wagons, func(w Wagon) bool { return w.DangerUnknown }) &&
		all(func(w Wagon) bool { return w.DangerUnknown || len(w.Danger) > 0 }) {
		l.StatesDanger = false
	}
	l.StatesNotes = l.StatesNotes && !all(func(w Wagon) bool { return w.NotesUnknown })
	for i := range l.Wagons {
		w := &l.Wagons[i]
		w.DangerUnknown, w.NotesUnknown = w.DangerUnknown && l.StatesDanger, w.NotesUnknown && l.StatesNotes
	}
}
