package gauge

import (
	"slices"
	"strconv"
	"strings"
)

// Report is the verdict on a list. A nil figure could not be worked out.
type Report struct {
	Fit        bool       `json:"fit"`
	Gauge      Gauge      `json:"gauge"`
	Passenger  bool       `json:"passenger"`
	Wagons     int        `json:"wagons"`
	Axles      *int       `json:"axles"`
	Gross      *Mass      `json:"gross_t"`
	LengthM    *float64   `json:"length_m"`
	Brake      Braking    `json:"brake"`
	HandBrakes HandBrakes `json:"hand_brakes"`
	Findings   []Finding  `json:"findings"` // Errors first, then warnings, then what was not checked.

	PassedOver []PassedOver `json:"passed_over"`
	Titles     []string     `json:"titles"` // The lines above a table's header.
}

// Skipped words what was passed over in the file, a line for each kind, and its titles. It goes beside the verdict.
func (r Report) Skipped() (lines []Text) {
	for _, kind := range passedKinds {
		if names := passedNames(r.PassedOver, kind); names != "" {
			lines = append(lines, say("list.passed_over", "what", ValueName("train", "passed_"+kind), "names", names))
		}
	}
	if len(r.Titles) > 0 {
		lines = append(lines, say("list.passed_over", "what", ValueName("train", string(titled)), "names", strings.Join(r.Titles, between)))
	}
	return lines
}

// Braking is brake force on 1520 mm, and braked mass on 1435 mm.
type Braking struct {
	Required *Mass `json:"required_t"` // Always for full speed.
	Actual   *Mass `json:"actual_t"`
	Percent  *int  `json:"percent"` // Of the train's mass, rounded down.
	MaxKmh   *int  `json:"max_kmh"`
}

// HandBrakes are counted in axles.
type HandBrakes struct {
	Required *int `json:"required"`
	Present  *int `json:"present"`
}

// Count is the number of findings at a level.
func (r Report) Count(level Level) (n int) {
	for _, f := range r.Findings {
		if f.Level == level {
			n++
		}
	}
	return n
}

// levels are those of a report, in its order. Only an error makes a train unfit.
var levels = []Level{Error, Warning, Unchecked}

// Finding is one rule's word on some wagons, or on the whole train.
type Finding struct {
	Ruling
	Wagons []int `json:"wagons"` // Positions, from 1.

	text    string
	facts   []any
	numbers []Number // Of a few wagons; many are named by position alone.

	// What the search for a fix goes by.
	weight int   // How far the train is from keeping the rule, roughly in wagons.
	strays []int // The wagons to move, if not any of them will do.
	home   []int // The first and last position that they should go behind, if the rule tells.
	out    []int // The wagons to take out, if no order can mend it.
}

func (f Finding) movers() []int {
	if f.strays != nil {
		return f.strays
	}
	return f.Wagons
}

// Phrase words the finding: its wagons, what is wrong, and what would mend it.
func (f Finding) Phrase() (string, map[string]any) {
	text := say("list.finding."+f.text, f.facts...)
	if len(f.Wagons) == 0 {
		return text.Phrase()
	}
	names := Positions(f.Wagons)
	if len(f.numbers) > 0 {
		painted := make([]string, len(f.numbers))
		for i, number := range f.numbers {
			painted[i] = number.Painted()
		}
		names += " (" + strings.Join(painted, ", ") + ")"
	}
	return "list.about", map[string]any{"wagons": names, "several": len(f.Wagons) > 1, "text": text}
}

// Positions writes rising positions with their runs drawn together: "3–6, 9".
func Positions(positions []int) string {
	var parts []string
	for i := 0; i < len(positions); i++ {
		first := i
		for i+1 < len(positions) && positions[i+1] == positions[i]+1 {
			i++
		}
		part := strconv.Itoa(positions[first])
		if i > first {
			part += "–" + strconv.Itoa(positions[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// Text is a key of the catalogue with its facts, to be worded at the edge.
type Text struct {
	key   string
	facts []any
}

func say(key string, facts ...any) Text { return Text{key, facts} }

// Phrase returns the key and the facts.
func (t Text) Phrase() (string, map[string]any) {
	facts := make(map[string]any, len(t.facts)/2)
	for pair := range slices.Chunk(t.facts, 2) {
		name, _ := pair[0].(string)
		facts[name] = pair[1]
	}
	return t.key, facts
}

// Title says what the finding's rule is about.
func (f Finding) Title() Text { return say("list.rule." + f.Rule) }

// Name is the catalogue's word for the level.
func (l Level) Name() Text { return say("list.level." + string(l)) }

// Verdict is the report in a few words. It never calls a train fit while something is unchecked or unread.
func (r Report) Verdict() Text {
	switch {
	case !r.Fit:
		return say("list.unfit")
	case r.Count(Unchecked) > 0, len(r.PassedOver) > 0:
		return say("list.fit_so_far")
	}
	return say("list.fit")
}

// Figure is one total of a report, as a fact for the catalogue.
type Figure struct {
	Name  Text
	Value any
}

// Figures lists the totals that matter on the report's gauge.
func (r Report) Figures() []Figure {
	mass := func(m *Mass) any {
		if m == nil {
			return say("list.unknown")
		}
		return m.Tonnes()
	}
	figure := func(name string, value any) Figure { return Figure{say("list.figure." + name), value} }
	figures := []Figure{
		figure("wagons", r.Wagons), figure("axles", orUnknown(r.Axles)),
		figure("gross", mass(r.Gross)), figure("length", orUnknown(r.LengthM)),
	}
	if r.Gauge == Standard {
		return append(figures, figure("braked_required", mass(r.Brake.Required)),
			figure("braked_actual", mass(r.Brake.Actual)), figure("percent", orUnknown(r.Brake.Percent)))
	}
	figures = append(figures,
		figure("force_required", mass(r.Brake.Required)), figure("force_actual", mass(r.Brake.Actual)),
		figure("hand_required", orUnknown(r.HandBrakes.Required)), figure("hand_present", orUnknown(r.HandBrakes.Present)))
	if r.Brake.MaxKmh != nil {
		figures = append(figures, figure("max_kmh", *r.Brake.MaxKmh))
	}
	return figures
}

func orUnknown[T any](p *T) any {
	if p == nil {
		return say("list.unknown")
	}
	return *p
}

// Marks gives, by position, the gravest level at which a finding names each wagon.
func (r Report) Marks() map[int]Level {
	marks := map[int]Level{}
	for _, f := range slices.Backward(r.Findings) {
		for _, position := range f.Wagons {
			marks[position] = f.Level
		}
	}
	return marks
}
