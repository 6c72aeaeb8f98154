package summary

import (
	"io"
	"slices"
	"strings"

	"kordon/border/report"
	"kordon/i18n"
	"kordon/templates/chart"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

// PDF prints the report in Hungarian and Ukrainian.
func (s Summary) PDF() ([]byte, error) {
	if s.p.Lang == i18n.EN { // Both its languages write a decimal comma.
		s.p = s.p.In(i18n.HU)
	}
	dates := s.Dates()
	s.bilingual = true
	name := oneLine(s.text("report.title")) + " · " + dates
	d := paper.New(paper.Options{Name: name, Made: s.Made, Landscape: true, Footer: name + " · " + s.p.Moment(s.Made)})
	d.Title(s.text("report.title"), dates)
	d.Text(oneLine(s.word(s.net.Name)))
	for _, caveat := range s.Caveats() {
		d.Styled(caveat, paper.Style{Size: 8.5, Bold: true})
	}
	var fields []paper.Field
	for _, h := range s.Headlines() {
		if h.Missing != "" {
			h.Title += "\n" + h.Missing
		}
		fields = append(fields, paper.Field{Label: h.Title, Value: h.Text() + " " + h.PreviousText()})
	}
	d.Fields(len(fields), fields...)
	d.Note(s.Legend())
	chart.PrintPairs(d, s.Charts())
	tables := s.Tables()
	if s.Len() > 1 {
		tables = append(tables, s.ByDay())
	}
	for _, t := range tables {
		d.Need(min(90, 36+5.5*float64(len(t.Rows)))) // A short table stays in one piece.
		d.Heading(t.Title)
		d.Note(t.Note)
		if len(t.Rows) == 0 {
			d.Text(oneLine(s.text("report.none")))
			continue
		}
		d.Table(t.printed())
	}
	return d.Bytes()
}

func (t Table) printed() (out paper.Table) {
	crowded := len(t.Columns) > 5 && !t.Alone // Its cells take two lines anyway.
	widths := []float64{3.6, 3.6}
	if crowded {
		widths = []float64{3.2, 2.2}
	} else if t.Alone {
		widths = []float64{1.2, 1.8}
	}
	for i, head := range t.Heads {
		out.Columns = append(out.Columns, paper.Column{Title: head, Width: widths[i]})
	}
	for _, title := range t.Columns {
		out.Columns = append(out.Columns, paper.Column{Title: title, Align: paper.Right, Width: 1.4})
	}
	for _, row := range t.Rows {
		var cells []string
		for _, label := range row.Labels {
			if !crowded {
				label = oneLine(label)
			}
			cells = append(cells, label)
		}
		for _, c := range row.Cells {
			text := c.Text()
			if crowded {
				text += "\n" + c.PreviousText()
			} else if !t.Alone {
				text += " " + c.PreviousText()
			}
			cells = append(cells, text)
		}
		out.Rows = append(out.Rows, paper.Row{Cells: cells, Bold: row.Total, Shaded: row.Total})
	}
	return out
}

// XLSX writes a bilingual sheet for each table, and one with each direction's days. A figure that is not
// known is an empty cell.
func (s Summary) XLSX(w io.Writer) error {
	s.bilingual = true
	var labels []string
	var of []report.Compared
	for _, d := range s.Directions() {
		labels, of = append(labels, s.direction(d)), append(of, d.Compared)
	}
	var sheets []sheet.Table
	for _, t := range append(s.Tables(), s.days(labels, of)) {
		sheets = append(sheets, s.sheet(t))
	}
	return sheet.XLSX(w, s.p, sheets...)
}

func (s Summary) sheet(t Table) sheet.Table {
	periods := s.text("report.sheet_legend", "period", period(s.Period), "previous", period(s.Previous))
	out := sheet.Table{
		Name: s.p.T(t.tab), Landscape: true,
		Titles: append([]string{t.Title}, strings.Split(periods, "\n")...),
		Notes:  slices.Concat(s.Caveats(), []string{t.Note, oneLine(s.word(s.net.Name))}),
	}
	for _, head := range t.Heads {
		out.Columns = append(out.Columns, sheet.Column{Title: head, Width: 32, Wrap: true})
	}
	for _, title := range t.Columns {
		out.Columns = append(out.Columns, sheet.Column{Title: title, Width: 21, Right: true})
		if !t.Alone {
			out.Columns = append(out.Columns, sheet.Column{Title: s.text("report.previous"), Width: 15, Right: true})
		}
	}
	var rows []sheet.Row
	for _, row := range t.Rows {
		if line := t.cells(row); row.Total {
			out.Totals = append(out.Totals, line)
		} else {
			rows = append(rows, line)
		}
	}
	out.Rows = sheet.Rows(rows)
	return out
}

func (t Table) cells(row Row) sheet.Row {
	out := sheet.Row{Bold: row.Total}
	for _, label := range row.Labels {
		out.Cells = append(out.Cells, label)
	}
	if row.date != "" {
		out.Cells[0] = sheet.Date(row.date)
	}
	put := func(v value) {
		if out.Cells = append(out.Cells, nil); v != nil {
			out.Cells[len(out.Cells)-1] = *v
		}
	}
	for _, c := range row.Cells {
		if put(c.Now); !t.Alone {
			put(c.Previous)
		}
	}
	return out
}
