package table

import (
	"slices"
	"strconv"
	"strings"
)

// Choices are what the user has said about a file.
type Choices struct {
	Sheet   string            // The only one to read.
	Clock   string            // That of the times which name none. The caller knows the clocks.
	Columns map[string]string // A column's key or [Ignore], by [Heading.Name].
}

// Ignore is the choice to pass a column over.
const Ignore = "-"

// ColumnParameter comes before a heading's name in the parameter that holds the choice for it.
const ColumnParameter = "column."

// ChoicesOf reads a query or a form: sheet=NAME, clock=ID and column.HEADING=KEY. A blank is no choice.
func ChoicesOf(values map[string][]string) Choices {
	choices := Choices{Columns: map[string]string{}}
	for name, given := range values {
		if len(given) == 0 || given[0] == "" {
			continue
		}
		if heading, ok := strings.CutPrefix(name, ColumnParameter); ok {
			choices.Columns[heading] = given[0]
		} else if name == "sheet" {
			choices.Sheet = given[0]
		} else if name == "clock" {
			choices.Clock = given[0]
		}
	}
	return choices
}

// Reading says how a file was understood, and holds all that [Choices] can be made from.
type Reading struct {
	Sheets     []Sheet   `json:"sheets,omitempty"` // Those that are not blank.
	Headings   []Heading `json:"headings"`
	Titles     []string  `json:"titles"` // The lines above the header.
	PassedOver []Passed  `json:"passed_over"`
	Columns    []Column  `json:"-"` // What a heading can be taken for.

	listed map[Heading]bool // Each name and key so far, and whether a value was seen under it.
	shown  map[string]bool  // The titles so far.
}

// Sheet is one sheet of a workbook.
type Sheet struct {
	Name   string `json:"name"`
	Read   bool   `json:"read"`
	Hidden bool   `json:"hidden,omitempty"`
}

// Heading is one column of the file.
type Heading struct {
	// Name is its text. Its letter stands for a missing one, and follows a repeated one: "Notes (J)".
	Name   string `json:"name"`
	Key    string `json:"key,omitempty"`    // What it was taken for.
	Sample string `json:"sample,omitempty"` // Its first value.
}

// Passed is something in the file that was not used.
type Passed struct {
	Kind  string `json:"kind"`            // "column", "row" or "sheet".
	Name  string `json:"name"`            // A row's is its number.
	Sheet string `json:"sheet,omitempty"` // A row's, if the workbook has several.
	Text  string `json:"text,omitempty"`  // How a row begins.
	Why   string `json:"why"`             // The catalogue words it under "table.passed." and this.
}

// Phrase says what was passed over, and why.
func (p Passed) Phrase() (string, map[string]any) {
	return "table.passed_" + p.Kind, map[string]any{
		"name": quote(p.Name), "sheet": quote(p.Sheet), "text": p.Text, "why": phrase{key: "table.passed." + p.Why},
	}
}

// PassOver names a row that the caller does not use. The catalogue needs "table.passed." and why.
func (r Row) PassOver(why string) { r.part.table.pass(r.part.passing(r.line, why)) }

// PassOver names a cell that the caller does not use, by its row, like [Row.PassOver].
func (c Cell) PassOver(why string) {
	c.part.table.pass(Passed{Kind: "row", Name: strconv.Itoa(c.row), Sheet: c.part.place(), Text: quote(c.column.name + ": " + c.Text), Why: why})
}

// PassOver names a column that the caller does not use after all, like [Row.PassOver].
func (t *Table) PassOver(key, why string) {
	for i, h := range t.Headings {
		if h.Key == key {
			t.Headings[i].Key = ""
			t.pass(Passed{Kind: "column", Name: h.Name, Why: why})
		}
	}
}

func (p *part) passing(l line, why string) Passed {
	return Passed{Kind: "row", Name: strconv.Itoa(l.number), Sheet: p.place(), Text: quote(l.text()), Why: why}
}

func (r *Reading) pass(p Passed) { r.PassedOver = append(r.PassedOver, p) }

// account enters a sheet that is read, with all of it that is not.
func (r *Reading) account(p *part, b body) {
	if i := slices.IndexFunc(r.Sheets, func(s Sheet) bool { return s.Name == p.sheet }); i >= 0 {
		r.Sheets[i].Read = true
	}
	if r.shown == nil {
		r.shown = map[string]bool{}
	}
	for _, title := range b.above {
		if text := title.Text(); !r.shown[text] {
			r.Titles, r.shown[text] = append(r.Titles, text), true
		}
	}
	r.list(p.header)
	r.PassedOver = append(r.PassedOver, b.passed...)
}

// list enters a header's columns. Sheets share those that they name and use alike.
func (r *Reading) list(h header) {
	if r.listed == nil {
		r.listed = map[Heading]bool{}
	}
	for _, c := range h.headings {
		if c.text == "" && c.sample == "" {
			continue
		}
		same := Heading{Name: c.name, Key: c.key}
		filled, known := r.listed[same]
		if !known {
			r.Headings = append(r.Headings, Heading{Name: c.name, Key: c.key, Sample: quote(c.sample)})
		}
		if r.listed[same] = filled || c.sample != ""; c.key == "" && c.sample != "" && !filled {
			r.pass(Passed{Kind: "column", Name: c.name, Why: c.why})
		}
	}
}
