// Package table reads a table as people really save one: CSV or TSV in any usual encoding, an XLSX
// workbook, or rows pasted from a spreadsheet. Every import of the product goes through it, so that
// all of them forgive the same things. What is ambiguous is an [Error], never a guess.
package table

import (
	"bytes"
	"io"
	"iter"
	"strings"
)

// The limits are far above real use, and keep what a file can cost small.
const (
	MaxBytes    = 4 << 20
	MaxUnzipped = 16 << 20
	MaxRows     = 20_000
	MaxColumns  = 256
	MaxCells    = 500_000
	MaxXMLDepth = 64
	MaxXMLPiece = 128 << 10 // One tag, one text, or one cell of a workbook.
)

// Column is one column that the caller wants. Its Key is understood as a heading, and so are its
// Names, whatever their case, accents and punctuation, and with or without a unit after them.
// Of two headings that fit, the one that comes first here is taken.
type Column struct {
	Key      string
	Names    []string
	Required bool
}

// Table is the data under a header, without blank rows, repeated headers, totals and signatures.
type Table struct {
	Titles []string // The lines above the header.
	Rows   []Row    // Never empty.

	header   header
	workbook bool
	date1904 bool
	habits   habits
}

// Row is one row of data.
type Row struct {
	Number  int // As an editor or a spreadsheet shows it.
	cells   []string
	written int // How many cells the file has, with the blank ones at the end.
	table   *Table
}

// grid is one way to cut a file into cells: a sheet, or text at one separator.
type grid struct {
	rows      []Row
	separator rune // Zero for a sheet.
	date1904  bool
	err       error // Why the rows stop early.
}

// Load reads a file into memory, unless it is larger than [MaxBytes].
func Load(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > MaxBytes {
		return nil, tooLarge()
	}
	return data, nil
}

// Read finds the table with the given columns in data, whose format it tells by content.
// Its error is always an [*Error].
func Read(data []byte, columns []Column) (*Table, error) {
	grids, err := cut(data)
	if err != nil {
		return nil, err
	}
	names := index(columns)
	var nearest header
	var broken error
	for g := range grids {
		h := names.find(g.rows)
		if h.complete(columns) {
			return g.table(h, names)
		}
		if len(h.columns) > len(nearest.columns) {
			nearest = h
		}
		if g.separator == 0 && broken == nil {
			broken = g.err
		}
	}
	if broken != nil {
		return nil, broken
	}
	return nil, nearest.lacks(columns)
}

func cut(data []byte) (iter.Seq[grid], error) {
	if len(data) > MaxBytes {
		return nil, tooLarge()
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return sheets(data)
	}
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	return separated(text), nil
}

// Has reports whether the file has the column.
func (t *Table) Has(key string) bool { _, ok := t.header.columns[key]; return ok }

// Heading returns the column's heading as the file has it.
func (t *Table) Heading(key string) string { return t.header.columns[key].text }

// Unit returns the unit that the column's heading gives: "t", "kg", "m", "cm", "mm" and so on in
// whichever language, anything else in brackets as [Fold] leaves it, or "".
func (t *Table) Unit(key string) string { return t.header.columns[key].unit }

func (g grid) table(h header, names names) (*Table, error) {
	if g.err != nil {
		return nil, g.err
	}
	if h.twice != "" {
		return nil, &Error{Key: "table.column_twice", Facts: map[string]any{"heading": quote(h.twice)}}
	}
	t := &Table{header: h, workbook: g.separator == 0, date1904: g.date1904}
	for _, row := range g.rows[:h.first] {
		t.Titles = append(t.Titles, strings.Join(row.filled(), " "))
	}
	body := h.skipLegend(g.rows[h.last+1:])
	totalled := false
	for i, row := range body {
		row.table = t
		switch {
		case row.isTotal():
			totalled = true
		case row.isDecoration(), names.repeats(h, row):
		case !row.hasFigure() && (totalled || i > 0 && isFooter(body[i:])):
		case g.separator == ',' && len(row.cells) > h.width:
			return nil, &Error{Key: "table.ragged", Row: row.Number}
		default:
			t.Rows = append(t.Rows, row)
		}
	}
	if len(t.Rows) == 0 {
		return nil, &Error{Key: "table.no_rows"}
	}
	t.habits = observe(t)
	return t, nil
}

func (r Row) at(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

func (r Row) filled() []string {
	var cells []string
	for _, cell := range r.cells {
		if cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

func (r Row) first() string {
	for _, cell := range r.cells {
		if cell != "" {
			return cell
		}
	}
	return ""
}

var totals = set("total totals subtotal grand sum összesen összes mindösszesen összeg разом усього всього підсумок итого всего")

func (r Row) isTotal() bool {
	if startsWithDigit(r.first()) {
		return false
	}
	word, _, _ := strings.Cut(Fold(r.first()), " ")
	return totals[word]
}

// isDecoration knows a comment, and a rule drawn with dashes.
func (r Row) isDecoration() bool {
	first := r.first()
	if strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "```") {
		return true
	}
	for _, cell := range r.cells {
		if strings.Trim(cell, "-=_:+*–— ") != "" {
			return false
		}
	}
	return true
}

func (r Row) hasFigure() bool {
	for _, c := range r.table.header.columns {
		if startsWithDigit(r.at(c.index)) {
			return true
		}
	}
	return false
}

// isFooter reports whether the last rows are a few lines of prose, such as a signature.
func isFooter(rows []Row) bool {
	const mostLines = 10
	if len(rows) > mostLines {
		return false
	}
	for _, row := range rows {
		prose := len(row.filled()) == 1 && !startsWithDigit(row.first()) && strings.ContainsAny(row.first(), " :")
		if !prose && !row.isTotal() {
			return false
		}
	}
	return true
}

func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

func set(words string) map[string]bool {
	s := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		s[Fold(word)] = true
	}
	return s
}
