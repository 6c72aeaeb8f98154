package table

import (
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"
)

// Cell is one value. Its readers fail on a blank, so ask [Cell.Blank] first if it is optional.
type Cell struct {
	// Text is trimmed, and "" if the file lacks the column. A workbook's numbers and dates have the
	// digits that it shows, written as "184.58 CHF", "2027-01-11", "09:43" or "2027-01-11 09:43".
	Text string

	kind   kind
	row    int
	column heading
	part   *part // Nil for a value that stands alone.
}

// Value is a cell that stands alone, so that a form reads what is typed just as a file would be read.
// Its errors have no row, and say only what is wrong.
func Value(text string) Cell { return Cell{Text: clean(text)} }

// Cell returns the row's value in the column with that key; of joined columns, in the first.
func (r Row) Cell(key string) Cell {
	if h := r.part.column(key); h != nil {
		return r.cellAt(*h)
	}
	return Cell{row: r.Number, part: r.part}
}

// Cells returns the row's values in all the columns with that key.
func (r Row) Cells(key string) []Cell {
	return r.cells(func(h heading) bool { return h.key == key })
}

// Unread returns what the row has in the columns whose headings are not known.
func (r Row) Unread() []Cell {
	return r.cells(func(h heading) bool { return h.key == "" && h.why == "unknown" && r.line.at(h.index) != "" })
}

func (r Row) cells(wanted func(heading) bool) (cells []Cell) {
	for _, h := range r.part.headings {
		if wanted(h) {
			cells = append(cells, r.cellAt(h))
		}
	}
	return cells
}

// Heading is that of the cell's column, as the file has it.
func (c Cell) Heading() string { return c.column.text }

// Among returns what the cell's word means, given the meanings by their [Fold]; or else "". The
// cell may say it in two languages, as Kordon's papers do.
func (c Cell) Among(meanings map[string]string) string {
	if meaning := meanings[Fold(c.Text)]; meaning != "" {
		return meaning
	}
	if one, other, ok := strings.Cut(strings.ReplaceAll(c.Text, " / ", "\n"), "\n"); ok && meanings[Fold(one)] == meanings[Fold(other)] {
		return meanings[Fold(one)]
	}
	return ""
}

func (r Row) cellAt(h heading) Cell {
	s := r.line.slot(h.index)
	return Cell{Text: s.text, kind: s.kind, row: r.Number, column: h, part: r.part}
}

// legible refuses a cell that is read, but cannot be taken at its text.
func (r Row) legible() error {
	for _, h := range r.part.headings {
		switch s := r.line.slot(h.index); {
		case h.key == "" || s.text == "":
		case s.flaw != sound:
			return r.cellAt(h).Reject(flawKeys[s.flaw])
		case s.across > 0:
			for _, left := range r.part.headings[h.index-int(s.across) : h.index] {
				if left.key != "" && left.key != h.key && !isBlank(s.text) {
					return r.cellAt(h).Reject("table.merged_across", "other", quote(left.name))
				}
			}
		}
	}
	return nil
}

// Blank reports whether the cell is empty, or holds what people write for "not known".
func (c Cell) Blank() bool { return isBlank(c.Text) }

func isBlank(text string) bool {
	if len(text) > len("null ") {
		return false
	}
	switch strings.ToLower(text) {
	case "", "-", "–", "—", "?", "n/a", "na", "n.a.", "null", "н/д":
		return true
	}
	return false
}

// Unknown reports whether a [Cell.Blank] says that nobody knows, and so must not pass for "none".
func (c Cell) Unknown() bool { return c.Text == "?" || strings.EqualFold(c.Text, "н/д") }

// Dated reports whether a workbook shows the cell as a date or a time.
func (c Cell) Dated() bool { return c.kind == dated }

// Reject returns an error that quotes the cell with its row and column. The text under key says only
// what is wrong with it; facts are given as name, value, name, value.
func (c Cell) Reject(key string, facts ...any) error {
	e := &Error{Key: key, Row: c.row, Column: c.column.name, Value: c.Text, Facts: map[string]any{}}
	if c.part != nil {
		e.Sheet, e.Reading = c.part.place(), &c.part.table.Reading
	}
	for i := 0; i+1 < len(facts); i += 2 {
		name, _ := facts[i].(string)
		e.Facts[name] = facts[i+1]
	}
	return e
}

// unreadable is the problem under key, unless the cell is simply blank.
func (c Cell) unreadable(key string) error {
	if c.Blank() {
		key = "table.blank"
	}
	return c.Reject(key)
}

// Code reads digits that name something, such as a wagon or a train. It undoes what a spreadsheet
// does to them ("45210.0", "45,210", "6.1001004E7"), and fails if digits were lost. Other text stays as it is.
func (c Cell) Code() (string, error) {
	if c.Blank() || c.kind == dated {
		return "", c.unreadable("table.became_date")
	}
	text := width.Narrow.String(c.Text)
	if exponent.MatchString(text) {
		d, err := decimal.NewFromString(strings.Replace(text, ",", ".", 1))
		if err != nil || !d.IsInteger() || d.Exponent() > 0 && c.kind != numeric {
			return "", c.Reject("table.rounded")
		}
		return d.String(), nil
	}
	if thousands.MatchString(text) && c.kind == plain {
		return groupMarks.Replace(text), nil
	}
	if i := strings.LastIndexAny(text, ".,"); i > 0 && len(text)-i <= len(".00") && strings.Trim(text[i+1:], "0") == "" &&
		startsWithDigit(text) {
		return text[:i], nil
	}
	return text, nil
}

var (
	yes = set("1 x х y yes true i igen igaz van так т є да істина")
	no  = set("0 n no false nem hamis nincs ні н немає нет хибність")
)

// Bool reads yes or no in the three languages, 1 or 0, or a cross. A blank is no.
func (c Cell) Bool() (bool, error) {
	switch word := Fold(c.Text); {
	case yes[word], c.Text == "+", c.Text == "✓":
		return true, nil
	case no[word], c.Blank() && !c.Unknown():
		return false, nil
	}
	return false, c.Reject("table.not_yes_no")
}
