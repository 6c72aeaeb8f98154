// Package ledger lays a station's books out, once, for the screen, PDF and XLSX alike.
package ledger

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

// Book is a table in one reader's language, on one station's clock.
type Book struct {
	Name    string // It is worded by the texts "books.NAME" and "books.NAME.empty".
	Columns []Column
	Rows    []Row
	Legend  string
	Caveat  string // What its papers say if they come from a site that is not worked.

	p     i18n.Printer
	net   *network.Network
	span  books.Span
	made  time.Time
	entry int64 // The last journal entry that it knows.
	zoned bool  // The clocks change in the span, so a bare time could mean two instants.
}

// Column is a book's column.
type Column struct {
	paper.Column
	Prose  bool // It holds sentences.
	ByHand bool // Kordon knows nothing to put in it, so only paper has it.
}

// Row is a book's row. With fewer cells than columns, its last cell is a text across the rest.
type Row struct {
	Cells   []any // Those of [sheet.Row], or an otherDay.
	Struck  bool
	Heading bool
	Marked  bool   // Entered afterwards or second-hand, or contested. Its notes say which.
	Order   string // The id of a written order that it tells of.
}

// otherDay is a time on another day than that of its row.
type otherDay time.Time

// Lay lays out the entries of a book from [books.Shelf].
func Lay(p i18n.Printer, at books.Imprint, entries any, e books.Equipment) Book {
	b := newBook(p, at)
	switch entries := entries.(type) {
	case []books.Row:
		return register(b, entries, e)
	case []books.Entry:
		return messageBook(b, entries)
	case books.FaultBook:
		return faultBook(b, entries)
	case []books.GateEntry:
		return gateLog(b, entries)
	}
	return restrictionBook(b, entries.([]border.Restriction))
}

func newBook(p i18n.Printer, at books.Imprint) Book {
	p = p.On(at.Net.Zone(at.Span.Place))
	_, before := at.Span.From.In(p.Zone).Zone()
	_, after := at.Span.Until.In(p.Zone).Zone()
	return Book{p: p, net: at.Net, span: at.Span, made: at.Now, entry: at.Seq, zoned: before != after}
}

// titles names the book in the languages of the papers, that of its own railway first.
func (b Book) titles() string {
	titles := strings.Split(paper.Both(b.p, "books."+b.Name), "\n")
	if own := b.net.Railway(b.span.Place); own != nil && i18n.Lang(own.Language) == i18n.UK {
		slices.Reverse(titles)
	}
	return strings.Join(titles, "\n")
}

// Title names the book.
func (b Book) Title() string { return b.p.T("books." + b.Name) }

// Empty is what to say in place of no rows.
func (b Book) Empty() string { return b.p.T("books." + b.Name + ".empty") }

// Period words the day or the shift that the book is open at.
func (b Book) Period() string {
	if b.span.Shift == "" {
		return b.p.Date(b.span.From)
	}
	return b.p.T("books.shift", "name", b.span.Name, "from", b.span.From, "until", b.span.Until.Add(-time.Second))
}

func (b *Book) column(key string, width float64) *Column {
	b.Columns = append(b.Columns, Column{Column: paper.Column{Title: b.p.T("books.column." + key), Width: width}})
	return &b.Columns[len(b.Columns)-1]
}

func (b *Book) prose(key string, width float64) { b.column(key, width).Prose = true }

func (b *Book) figure(key string, width float64) *Column {
	c := b.column(key, width)
	c.Align = paper.Centre
	return c
}

func (b *Book) add(cells ...any) *Row {
	b.Rows = append(b.Rows, Row{Cells: cells})
	return &b.Rows[len(b.Rows)-1]
}

// clock returns the cell for a time in a row that belongs to another.
func (b Book) clock(t, row time.Time) any {
	switch {
	case t.IsZero():
		return nil
	case t.In(b.p.Zone).YearDay() != row.In(b.p.Zone).YearDay():
		return otherDay(t)
	}
	return sheet.Clock(t)
}

func (b Book) place(id string) string { return b.net.NameOf(id).In(string(b.p.Lang)) }

// Text writes a cell.
func (b Book) Text(cell any) string {
	clock := b.p.Clock
	if b.zoned {
		clock = b.p.ZonedClock
	}
	switch cell := cell.(type) {
	case nil:
		return ""
	case string:
		return cell
	case sheet.Clock:
		return clock(time.Time(cell))
	case otherDay:
		return clock(time.Time(cell)) + " (" + strconv.Itoa(time.Time(cell).In(b.p.Zone).Day()) + ".)"
	case sheet.Date:
		return b.p.Day(string(cell))
	}
	return b.p.Value(cell)
}

// Marks says how a step came to be entered, if not there and then.
func Marks(p i18n.Printer, net *network.Network, s record.Stamp) (marks []string) {
	if !s.Entered.IsZero() {
		marks = append(marks, p.T("mark.afterwards", "time", s.Entered))
	}
	if s.Paper != "" {
		marks = append(marks, p.T("mark.paper", "paper", s.Paper))
	}
	if r := s.Relay; r != nil {
		via := record.Term("choice.via." + r.Via)
		marks = append(marks, p.T(r.Mark(), "name", r.Name, "place", net.NameOf(r.Place), "via", via))
	}
	return marks
}

// signed names who took a step, with its marks.
func (b Book) signed(s record.Stamp) string {
	return join(append([]string{s.Name + " (" + b.place(s.Place) + ")"}, Marks(b.p, b.net, s)...))
}

// sender names who sent a message, with its notes.
func (b Book) sender(m border.Message) string {
	return join(append([]string{m.Stamp.Name + " (" + b.place(m.Stamp.Place) + ")"}, b.notes(m)...))
}

// notes lists what stands beside a message: its marks, its lateness and the parties' remarks.
func (b Book) notes(m border.Message) []string {
	notes := Marks(b.p, b.net, m.Stamp)
	if l := m.Logged; l != nil && !l.Granted.IsZero() {
		notes = append(notes, b.p.T("log.granted", "time", b.Text(b.clock(l.Granted, m.Time))))
	}
	if l := m.Logged; l != nil && l.Order != "" {
		notes = append(notes, b.p.T("log.order", "number", l.Order))
	}
	if len(m.Conflicts) > 0 {
		notes = append(notes, b.p.T("log.conflict", "trains", m.ConflictingTrains()))
	}
	if m.Late > 0 {
		notes = append(notes, b.p.T("books.mark.late", "by", time.Duration(m.Late)*time.Minute))
	}
	for _, r := range m.Remarks {
		key := "books.mark.remark"
		if r.Contest {
			key = "books.mark.contested"
		}
		notes = append(notes, b.p.T(key, "who", b.signed(r.Stamp), "text", r.Text))
	}
	return notes
}

func marked(m border.Message) bool {
	return m.Stamp.Marked() || len(m.Conflicts) > 0 || slices.ContainsFunc(m.Remarks, func(r border.Remark) bool { return r.Contest })
}

func join(parts []string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

func (b Book) table() paper.Table {
	t := paper.Table{Size: 8, Rows: make([]paper.Row, len(b.Rows))}
	if len(b.Columns) > 12 {
		t.Size = 7
	}
	for _, c := range b.Columns {
		t.Columns = append(t.Columns, c.Column)
	}
	for i, row := range b.Rows {
		cells := make([]string, len(row.Cells))
		for j, cell := range row.Cells {
			cells[j] = b.Text(cell)
		}
		t.Rows[i] = paper.Row{Cells: cells, Struck: row.Struck, Bold: row.Heading, Shaded: row.Heading}
	}
	if len(t.Rows) == 0 {
		t.Rows = []paper.Row{{Cells: []string{b.Empty()}}}
	}
	return t
}

// AsOf says when the book was opened, and how much of the journal it knows.
func (b Book) AsOf() string { return b.p.T("books.printed", "time", b.made, "entry", b.entry) }

// PDF prints the book.
func (b Book) PDF() ([]byte, error) {
	name := strings.Join([]string{b.Title(), b.place(b.span.Place), b.Period()}, " · ")
	d := paper.New(paper.Options{Name: name, Made: b.made, Landscape: true, Footer: name + " · " + b.AsOf()})
	d.Title(b.titles(), b.place(b.span.Place)+"\n"+b.Period())
	b.warn(d)
	d.Table(b.table())
	d.Note(b.Notice())
	return d.Bytes()
}

func (b Book) warn(d *paper.Doc) {
	if b.Caveat != "" {
		d.Banner(b.Caveat, paper.Ink)
	}
}

// Notice tells the reader how to read the book.
func (b Book) Notice() string {
	zone, _ := b.span.From.In(b.p.Zone).Zone()
	return strings.TrimSpace(b.p.T("books.legend", "zone", zone) + " " + b.Legend)
}

// XLSX writes the book as a workbook.
func (b Book) XLSX(w io.Writer) error {
	t := sheet.Table{
		Name: b.Title(), Landscape: true,
		Titles: []string{b.titles(), b.place(b.span.Place) + " · " + b.Period() + " · " + b.AsOf()},
	}
	if b.Caveat != "" {
		t.Titles = append(t.Titles, b.Caveat)
	}
	prose := 0
	for i, c := range b.Columns {
		title := strings.TrimPrefix(c.Group+": "+c.Title, ": ")
		t.Columns = append(t.Columns, sheet.Column{Title: title, Width: max(12, c.Width*0.7), Wrap: c.Width > 20})
		if c.Turned {
			t.Columns[i].Width, t.Columns[i].Turned = max(7, c.Width*0.85), true
		}
		if c.Prose {
			prose, t.Columns[i].Width = i, max(40, c.Width*0.7)
		}
	}
	// A filter cannot see that a row is struck through.
	t.Columns = append(t.Columns, sheet.Column{Title: b.p.T("books.column.struck")})
	rows := make([]sheet.Row, len(b.Rows))
	for i, row := range b.Rows {
		cells := make([]any, len(t.Columns))
		for j, cell := range row.Cells {
			if day, ok := cell.(otherDay); ok {
				cell = sheet.Clock(day) // The cell's value has the day.
			}
			if j > 0 && j == len(row.Cells)-1 && len(row.Cells) < len(b.Columns) {
				j = max(j, prose)
			}
			cells[j] = cell
		}
		if row.Struck {
			cells[len(b.Columns)] = "×"
		}
		rows[i] = sheet.Row{Cells: cells, Struck: row.Struck, Bold: row.Heading}
	}
	t.Rows = sheet.Rows(rows)
	return sheet.XLSX(w, b.p, t)
}
