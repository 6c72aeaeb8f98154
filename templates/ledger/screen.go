package ledger

import (
	"slices"

	"kordon/templates/paper"
)

// Screen is a book as a page shows it: without the columns that are filled in by hand.
type Screen struct {
	Groups, Titles []ScreenCell
	Rows           []ScreenRow
}

// ScreenRow is a row of a [Screen].
type ScreenRow struct {
	Class  string
	Struck bool
	Cells  []ScreenCell
}

// ScreenCell is a cell of a [Screen].
type ScreenCell struct {
	Text, Class string
	Span        int
	Order       string // The id of a written order to link to.
}

// Screen lays the book out for a page.
func (b Book) Screen() (s Screen) {
	for _, c := range b.Columns {
		if c.ByHand {
			continue
		}
		s.Titles = append(s.Titles, ScreenCell{Text: c.Title, Class: c.class()})
		if last := len(s.Groups) - 1; last >= 0 && s.Groups[last].Text == c.Group {
			s.Groups[last].Span++
		} else if c.Group != "" {
			s.Groups = append(s.Groups, ScreenCell{Text: c.Group, Span: 1})
		}
	}
	for _, row := range b.Rows {
		s.Rows = append(s.Rows, b.screenRow(row, len(s.Titles)))
	}
	return s
}

func (b Book) screenRow(row Row, columns int) ScreenRow {
	shown := ScreenRow{Struck: row.Struck}
	if row.Heading {
		shown.Class = "date"
	} else if row.Marked {
		shown.Class = "marked"
	}
	for i, value := range row.Cells {
		cell := ScreenCell{Text: b.Text(value), Class: b.Columns[i].class()}
		if i == len(row.Cells)-1 && len(row.Cells) < len(b.Columns) {
			cell.Class, cell.Span = "prose", columns-len(shown.Cells)
		} else if b.Columns[i].ByHand {
			continue
		}
		shown.Cells = append(shown.Cells, cell)
	}
	if i := slices.IndexFunc(shown.Cells, func(c ScreenCell) bool { return c.Class == "prose" && c.Text != "" }); i >= 0 {
		shown.Cells[i].Order = row.Order
	}
	return shown
}

func (c Column) class() string {
	switch {
	case c.Prose:
		return "prose"
	case c.Turned:
		return "centre turned"
	case c.Align == paper.Centre:
		return "centre"
	}
	return ""
}
