// Package sheet lays out every spreadsheet that Kordon exports. sheet.go, cell.go and csv.go are
// the kit; each document has a file of its own.
package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"kordon/i18n"
)

// The media types of the two formats.
const (
	ContentType    = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	CSVContentType = "text/csv; charset=utf-8"
)

// Table is one sheet of a workbook, or one CSV file.
type Table struct {
	Name      string   // On the sheet's tab. It is shortened and cleaned as the format demands.
	Titles    []string // A row each above the header, the first one large. CSV leaves them out.
	Columns   []Column
	Rows      iter.Seq[Row] // Read once, and never held in memory. See [Rows].
	Totals    []Row         // Below the rows, and outside the filter.
	Notes     []string      // Last, each across the table. Unlike titles they wrap, and scroll away. CSV leaves them out.
	Landscape bool
}

// Column is a table's column.
type Column struct {
	Title string
	Width float64 // In characters; 14 unless given.
	Wrap  bool    // For long text.
	Right bool    // Sets the title over the figures.
	// Turned sets the title on its side, for a narrow column.
	Turned bool
}

const turnedLines = 9 // The height of a header with a title on its side.

func (c Column) width() float64 { return cmp.Or(c.Width, 14) }

// lines guesses, on the safe side, how many lines a text takes in the column.
func (c Column) lines(text string) (n int) {
	for line := range strings.SplitSeq(text, "\n") {
		n += 1 + int(float64(utf8.RuneCountInString(line))*1.2/c.width())
	}
	return n
}

func height(lines int) excelize.RowOpts {
	return excelize.RowOpts{Height: min(float64(lines)*14+4, excelize.MaxRowHeight)}
}

// Row is a table's row. A cell is nil, a string, an int, an int64, a float64, a decimal.Decimal,
// a bool, a time.Time (shown on the reader's clock), a [Date], a [Clock], [Money] or a [Formula].
// Anything else is written as the printer words it. A string is always text, never a formula.
type Row struct {
	Cells  []any
	Struck bool
	Bold   bool
}

// Rows is for a table whose rows are at hand.
func Rows(rows []Row) iter.Seq[Row] { return slices.Values(rows) }

// Ref names a cell for a formula: Ref(2, 0) is the third column of the first row below the header.
func (t Table) Ref(column, row int) string { return cellName(column+1, t.headerRow()+1+row) }

func (t Table) headerRow() int { return len(t.Titles) + 1 }

func cellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column, row) // The writer refuses the empty name.
	return name
}

type workbook struct {
	file    *excelize.File
	printer i18n.Printer
	styles  map[look]int
	err     error // The first failure to make a style.
}

// XLSX writes a workbook with a sheet for each table, in the language and on the clock of p.
func XLSX(w io.Writer, p i18n.Printer, tables ...Table) (err error) {
	b := workbook{file: excelize.NewFile(), printer: p, styles: map[look]int{}}
	defer func() { err = errors.Join(err, b.file.Close()) }()
	var names []string
	for _, t := range tables {
		names = append(names, tabName(t.Name, names))
	}
	for i, name := range names {
		if i == 0 {
			err = b.file.SetSheetName(b.file.GetSheetName(0), name)
		} else {
			_, err = b.file.NewSheet(name)
		}
		if err != nil {
			return fmt.Errorf("add sheet %q: %w", name, err)
		}
	}
	for i, t := range tables {
		if err := b.sheet(names[i], t); err != nil {
			return fmt.Errorf("write sheet %q: %w", names[i], err)
		}
	}
	if err := b.file.SetDocProps(&excelize.DocProperties{Creator: "Kordon", Language: string(p.Lang)}); err != nil {
		return err
	}
	return b.file.Write(w)
}

// tabName makes a name that spreadsheet programs accept and that is not taken.
func tabName(wanted string, taken []string) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if r < ' ' || r > 0xfffc || strings.ContainsRune(`:\/?*[]'`, r) {
			return ' '
		}
		return r
	}, wanted))
	first := func(n int) string { return cmp.Or(strings.TrimSpace(string(runes[:min(len(runes), n)])), "Kordon") }
	name := first(excelize.MaxSheetNameLength)
	for n := 2; slices.ContainsFunc(taken, func(t string) bool { return strings.EqualFold(t, name) }); n++ {
		name = fmt.Sprint(first(excelize.MaxSheetNameLength-4), " ", n)
	}
	return name
}

func (b *workbook) sheet(name string, t Table) error {
	if err := b.pageSetup(name, t); err != nil {
		return err
	}
	stream, err := b.file.NewStreamWriter(name)
	if err != nil {
		return err
	}
	if err := b.head(stream, t); err != nil {
		return err
	}
	at := t.headerRow()
	var cells []any
	write := func(row Row) error {
		cells = cells[:0]
		lines := 1
		for i, value := range row.Cells {
			wrap := i < len(t.Columns) && t.Columns[i].Wrap
			cells = append(cells, b.cell(value, look{bold: row.Bold, struck: row.Struck, wrap: wrap}))
			if text, ok := value.(string); ok && wrap {
				lines = max(lines, t.Columns[i].lines(text))
			}
		}
		if at++; lines > 1 { // Not every program makes a row as tall as its text.
			return stream.SetRow(cellName(1, at), cells, height(lines))
		}
		return stream.SetRow(cellName(1, at), cells)
	}
	if t.Rows != nil {
		for row := range t.Rows {
			if err := write(row); err != nil {
				return err
			}
		}
	}
	// The stream writes the sheet's filter when it is flushed, so the range can be set this late.
	filtered := cellName(1, t.headerRow()) + ":" + cellName(max(1, len(t.Columns)), at)
	if err := b.file.AutoFilter(name, filtered, nil); err != nil {
		return err
	}
	for _, row := range t.Totals {
		if err := write(row); err != nil {
			return err
		}
	}
	return errors.Join(b.notes(stream, t, at+2), b.err, stream.Flush())
}

func (b *workbook) notes(stream *excelize.StreamWriter, t Table, from int) error {
	var across Column
	for _, c := range t.Columns {
		across.Width += c.width()
	}
	var errs []error
	for i, note := range t.Notes {
		first, last := cellName(1, from+i), cellName(max(2, len(t.Columns)), from+i)
		errs = append(errs, stream.SetRow(first, []any{b.cell(note, look{wrap: true})}, height(across.lines(note))), stream.MergeCell(first, last))
	}
	return errors.Join(errs...)
}

// pageSetup prints on A4, one page wide, with the header and "n / m" on every page.
func (b *workbook) pageSetup(name string, t Table) error {
	const a4 = 9
	orientation := "portrait"
	if t.Landscape {
		orientation = "landscape"
	}
	return errors.Join(
		b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.file.SetPageLayout(name, &excelize.PageLayoutOptions{
			Size: new(a4), Orientation: &orientation, FitToWidth: new(1), FitToHeight: new(0),
		}),
		b.file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: "&L&A&R&P / &N"}),
		b.file.SetDefinedName(&excelize.DefinedName{
			Name: "_xlnm.Print_Titles", Scope: name, RefersTo: fmt.Sprintf("'%s'!$%d:$%[2]d", name, t.headerRow()),
		}),
	)
}

func (b *workbook) head(stream *excelize.StreamWriter, t Table) error {
	errs := []error{stream.SetPanes(&excelize.Panes{
		Freeze: true, YSplit: t.headerRow(), TopLeftCell: t.Ref(0, 0), ActivePane: "bottomLeft",
	})}
	header, lines := make([]any, len(t.Columns)), 1
	for i, c := range t.Columns {
		errs = append(errs, stream.SetColWidth(i+1, i+1, c.width()))
		header[i] = b.cell(c.Title, look{header: true, bold: true, wrap: true, turned: c.Turned, right: c.Right})
		if c.Turned {
			lines = max(lines, turnedLines)
		} else {
			lines = max(lines, c.lines(c.Title))
		}
	}
	for i, title := range t.Titles {
		cell := b.cell(strings.ReplaceAll(title, "\n", " / "), look{title: i == 0, bold: i == 0})
		errs = append(errs, stream.SetRow(cellName(1, i+1), []any{cell}))
	}
	return errors.Join(append(errs, stream.SetRow(cellName(1, t.headerRow()), header, height(lines)))...)
}
