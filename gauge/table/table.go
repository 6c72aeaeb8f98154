// Package table reads a table as its author sees it: CSV or TSV in any usual encoding, an XLSX
// workbook, or rows pasted from a spreadsheet. Every import goes through it, and forms read their
// values with it, so that all of them forgive the same things.
//
// Each sheet, column and row of a file has one of three fates: it is used, it is named in the
// [Reading] as passed over, or it is the cause of an [Error]. Only blanks and totals that add up go
// unnamed; titles are shown apart, for the caller to weigh. A heading or a [Cell] is read whole or not at all,
// and what is ambiguous is an error, never a guess.
package table

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"sync"
)

// The limits are far above real use, and keep what a file can cost small.
const (
	MaxBytes    = 4 << 20
	MaxUnzipped = 16 << 20
	MaxRows     = 20_000
	MaxColumns  = 256
	MaxSheets   = 1000
	MaxCells    = 500_000
	MaxXMLDepth = 64
	MaxXMLPiece = 128 << 10 // One tag, one text, or one cell of a workbook.
)

// Layout is the table that a caller looks for.
type Layout struct {
	// The first of the Columns that a file has is the one that says what a row is about.
	Columns []Column
	// Strict is for a table that describes one thing, and is wrong if a row is missing or added.
	// Hidden and struck rows, a second table and a second sheet like the first are then errors.
	// Otherwise such rows are passed over, and sheets with the same columns are read as one table.
	Strict bool
}

// Column is one column that the caller wants. Its Key is understood as a heading, and so are its
// Names, whatever their case, accents and punctuation, and with or without a unit after them.
// Of two filled columns that fit, the one whose name comes first here is taken.
type Column struct {
	Key      string
	Label    string // The catalogue's key for what users call it.
	Names    []string
	Brackets []string // What the caller understands in brackets after a name, beside units and clocks.
	Required bool
	Join     bool // All columns that fit are read: see [Row.Cells].
	Counts   bool // It numbers the rows, and so shows that a table goes on after a subtotal.
	Gross    bool // A total may give its sum together with that of the others like it.
	Money    bool // Its "12.15" is no time of day, and so shows the whole table's decimal mark.
}

// Phrase names the column in the reader's language.
func (c Column) Phrase() (string, map[string]any) {
	if c.Label == "" {
		return "table.as_typed", map[string]any{"text": c.Key}
	}
	return c.Label, nil
}

// Table is the data under a header.
type Table struct {
	Reading
	Above  []Row    // The titles.
	Totals []Row    // Those that agree with the rows.
	Asides []string // The prose that was passed over: lines under the header, comments and text boxes.
	Rows   []Row    // Never empty.

	layout Layout
	parts  []*part
	bare   bool // A header was found with no rows under it.
	habits *habits
}

// part is the share of one sheet in a table.
type part struct {
	header
	sheet    string
	workbook bool
	date1904 bool
	over     []string // Its titles.
	clock    func() (Zone, error)
	table    *Table
}

// Row is one row of data.
type Row struct {
	Number int // As an editor or a spreadsheet shows it.

	line line
	part *part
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

// Read finds the table in data, whose format it tells by content. Its error is always an [*Error].
func Read(data []byte, layout Layout, choices Choices) (*Table, error) {
	t := &Table{layout: layout, Reading: Reading{Columns: layout.Columns, Titles: []string{}, PassedOver: []Passed{}}}
	if err := t.read(data, choices); err != nil {
		if e, ok := errors.AsType[*Error](err); ok && len(t.Headings)+len(t.Sheets) > 0 {
			e.Reading = &t.Reading
		}
		return nil, err
	}
	return t, nil
}

func (t *Table) read(data []byte, choices Choices) error {
	if len(data) > MaxBytes {
		return tooLarge()
	}
	names, err := index(t.layout.Columns, choices.Columns)
	if err != nil {
		return err
	}
	var grids []grid
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		grids, err = sheets(data, choices.Sheet)
	} else {
		grids, err = separated(data, names)
	}
	if err != nil {
		return err
	}
	for _, g := range grids {
		if g.isSheet() && !g.blank() {
			t.Sheets = append(t.Sheets, Sheet{Name: g.name, Hidden: g.hidden})
		}
	}
	if choices.Sheet != "" && !slices.ContainsFunc(grids, func(g grid) bool { return g.name == choices.Sheet }) {
		return &Error{Key: "table.no_such_sheet", Value: choices.Sheet}
	}
	return t.readSheets(grids, names, choices.Sheet)
}

// readSheets gives every sheet its fate.
func (t *Table) readSheets(grids []grid, names names, chosen string) error {
	var nearest miss
	var others []grid
	for _, g := range grids {
		switch {
		case g.blank():
		case chosen != "" && g.name != chosen:
			t.pass(Passed{Kind: "sheet", Name: g.name, Why: "not_chosen"})
		case chosen == "" && g.hidden:
			t.pass(Passed{Kind: "sheet", Name: g.name, Why: "hidden"})
		default:
			h := names.find(g)
			if !h.complete() {
				nearest.consider(g, h)
				others = append(others, g)
			} else if err := t.readSheet(g, h, names); err != nil {
				return err
			}
		}
	}
	if len(t.parts) == 0 {
		return nearest.explain(t)
	}
	for _, g := range others {
		if g.err != nil && t.layout.Strict {
			return g.err
		} else if g.err != nil {
			t.pass(Passed{Kind: "sheet", Name: g.name, Why: "unreadable"})
			continue
		}
		if t.layout.Strict && (names.find(g).nearlyComplete() || slices.ContainsFunc(g.lines, t.resembles)) {
			return t.secondSheet(g)
		}
		t.pass(Passed{Kind: "sheet", Name: g.name, Why: "other_table"})
	}
	return names.unused(t.Headings)
}

func (t *Table) readSheet(g grid, h header, names names) error {
	p := &part{header: h, sheet: g.name, workbook: g.isSheet(), date1904: g.date1904, table: t}
	body, err := p.sort(g, names)
	if err == nil {
		err = p.settle(body)
	}
	p.over = body.titles
	p.clock = sync.OnceValues(func() (Zone, error) { return p.clockIn(slices.Concat(body.titles, body.asides)) })
	switch first := len(t.parts) == 0; {
	case err == nil && len(body.data) == 0:
		if t.bare = true; g.isSheet() {
			t.pass(Passed{Kind: "sheet", Name: g.name, Why: "no_rows"})
		}
		return nil
	case !first && t.layout.Strict:
		return t.secondSheet(g)
	case err == nil && !first && !t.parts[0].sameColumns(p.header):
		t.pass(Passed{Kind: "sheet", Name: g.name, Why: "other_table"})
		return nil
	}
	t.parts = append(t.parts, p)
	t.Asides = append(t.Asides, body.asides...)
	t.Above, t.Totals = append(t.Above, body.above...), append(t.Totals, body.totals...)
	t.account(p, body)
	if err != nil {
		return err
	}
	for _, l := range body.data {
		row := Row{Number: l.number, line: l, part: p}
		if err := row.legible(); err != nil {
			return err
		}
		t.Rows = append(t.Rows, row)
	}
	if len(t.Rows) > MaxRows {
		return overLimit("table.too_many_rows", MaxRows)
	}
	return nil
}

func (t *Table) secondSheet(g grid) error {
	return &Error{Key: "table.second_sheet", Facts: map[string]any{"first": quote(t.parts[0].sheet), "second": quote(g.name)}}
}

func (t *Table) resembles(l line) bool { return t.parts[0].resembles(l, t.Rows[0].line) }

// miss is the sheet that comes nearest to having the header.
type miss struct {
	grid   grid
	header header
	broken error
}

func (m *miss) consider(g grid, h header) {
	if m.grid.lines == nil || h.found() > m.header.found() {
		m.grid, m.header = g, h
	}
	if g.isSheet() {
		m.broken = cmp.Or(m.broken, g.err)
	}
}

// explain also lists the sheet's headings, so that the user can say which is which.
func (m *miss) explain(t *Table) error {
	switch {
	case t.bare:
		return &Error{Key: "table.no_rows"}
	case m.broken != nil:
		return m.broken
	}
	m.header.wanted = t.layout.Columns
	key, missing := "table.missing_columns", m.header.missing()
	if m.header.found() == 0 {
		key = "table.no_header"
	}
	if len(missing) == 0 {
		missing = t.layout.Columns[:min(1, len(t.layout.Columns))]
	}
	if len(m.header.headings) > 0 {
		m.header.sample(m.grid.lines[m.header.last+1:])
		t.list(m.header)
	}
	return &Error{Key: key, Facts: map[string]any{"columns": missing}}
}

// Has reports whether the file has the column.
func (t *Table) Has(key string) bool { return t.parts[0].column(key) != nil }

// Heading returns the column's heading as the file has it.
func (t *Table) Heading(key string) string { return t.parts[0].describe(key).text }

// Unit returns the unit that the column's heading gives: "t", "kg", "m", "cm", "mm" and so on in
// whichever language, a currency, a clock, or "".
func (t *Table) Unit(key string) string { return t.parts[0].describe(key).unit }

// Sheet names the row's sheet, if the workbook has more than one.
func (r Row) Sheet() string { return r.part.place() }

// Titles are the lines above the header on the row's sheet.
func (r Row) Titles() []string { return r.part.over }

func (p *part) place() string {
	if len(p.table.Sheets) < 2 {
		return ""
	}
	return p.sheet
}

// Reject returns an error about the whole row, like [Cell.Reject].
func (r Row) Reject(key string, facts ...any) error { return r.part.reject(r.line, key, facts...) }

func (p *part) reject(l line, key string, facts ...any) error {
	return Cell{row: l.number, part: p, Text: l.text()}.Reject(key, facts...)
}
