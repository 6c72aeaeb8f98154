package table

import (
	"slices"
	"strings"
	"unicode"
)

// grid is a file cut into cells: a sheet, or text at one separator.
type grid struct {
	name      string // A sheet's.
	lines     []line // Without the blank ones.
	separator rune   // Zero for a sheet, and a space for columns that are lined up.
	hidden    bool
	concealed []bool // Which columns are hidden; nil if none is.
	mayStrike bool   // A conditional format strikes cells through, and only a spreadsheet can tell which.
	asides    []aside
	date1904  bool
	err       error // Why the lines stop early.
}

// line is a row of a grid, before it is known what it holds.
type line struct {
	number  int
	slots   []slot
	written int // How many cells the file has, with the blank ones at the end.
	hidden  bool

	cancelledBy string // See [Row.Cancelled].
}

// slot is a cell of a grid.
type slot struct {
	text   string
	start  int32 // Where it stands in lined-up text, in characters.
	kind   kind
	flaw   flaw
	across uint8 // How many columns to its left the merged cell begins that it is part of.
	merged bool  // It is part of a merged cell that begins higher up.
	sum    bool  // Its formula adds up others.
}

// kind is what a workbook holds a cell to be. The text of any but plain is in our own notation.
type kind uint8

const (
	plain kind = iota
	numeric
	dated
)

// flaw is why a cell cannot be taken at its text.
type flaw uint8

const (
	sound flaw = iota
	struck
	partlyStruck
	noResult
	errorValue
	unshown
)

var flawKeys = [...]string{
	struck: "table.struck_cell", partlyStruck: "table.struck_cell", noResult: "table.no_result", errorValue: "table.error_value",
	unshown: "table.unshown",
}

func (g grid) isSheet() bool { return g.separator == 0 }

func (g grid) blank() bool { return len(g.lines)+len(g.asides) == 0 && g.err == nil }

func (g grid) conceals(column int) bool { return column < len(g.concealed) && g.concealed[column] }

// add keeps a line unless it is blank, and reports whether there is room for more.
func (g *grid) add(l line) bool {
	width := len(l.slots)
	for width > 0 && l.slots[width-1].text == "" {
		width--
	}
	switch {
	case width > MaxColumns:
		g.err = overLimit("table.too_many_columns", MaxColumns)
	case width > 0 && len(g.lines) == MaxRows:
		g.err = overLimit("table.too_many_rows", MaxRows)
	case width > 0:
		l.written, l.slots = max(l.written, len(l.slots)), slices.Clone(l.slots[:width])
		g.lines = append(g.lines, l)
		return true
	default:
		return true
	}
	return false
}

// textSlot knows the errors that a spreadsheet writes into a text file: "#REF!", "#N/A", "####".
func textSlot(text string) slot {
	s := slot{text: clean(text)}
	if rest, ok := strings.CutPrefix(s.text, "#"); ok && len(rest) > 1 && rest == strings.ToUpper(rest) && !strings.Contains(rest, " ") &&
		(strings.ContainsAny(rest, "!?/#") || !strings.ContainsFunc(rest, unicode.IsDigit)) {
		s.flaw = errorValue
	}
	return s
}

func (l line) slot(i int) slot {
	if i < len(l.slots) {
		return l.slots[i]
	}
	return slot{}
}

// at is a cell's own text: that of a merged cell stands in its first column.
func (l line) at(i int) string {
	if s := l.slot(i); s.across == 0 {
		return s.text
	}
	return ""
}

func (l line) filled() (cells []string) {
	for i := range l.slots {
		if text := l.at(i); text != "" {
			cells = append(cells, text)
		}
	}
	return cells
}

func (l line) text() string { return strings.Join(l.filled(), " ") }

func (l line) hasNumber() bool {
	return slices.ContainsFunc(l.slots, func(s slot) bool { return startsWithDigit(s.text) })
}

func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

func count(s string, is func(rune) bool) (n int) {
	for _, r := range s {
		if is(r) {
			n++
		}
	}
	return n
}

func set(words string) map[string]bool {
	s := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		s[Fold(word)] = true
	}
	return s
}

// letter names a column as a spreadsheet does.
func letter(column int) string {
	const letters = 26
	if column < letters {
		return string(rune('A' + column))
	}
	return letter(column/letters-1) + letter(column%letters)
}
