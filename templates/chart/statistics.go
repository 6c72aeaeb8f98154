package chart

import (
	"io"
	"math"

	"kordon/border/graph"
	"kordon/border/network"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

// series is one figure of each day. It is worded by the text "statistics.KEY".
type series struct {
	key string
	ink Ink
	of  func(graph.Figures) float64
}

// A chart has two series side by side; the second is hollow, so that colour is not all that tells them apart.
var charts = []struct {
	key    string
	series [2]series
}{
	{"trains", [2]series{
		{"broad", purple, func(f graph.Figures) float64 { return float64(f.Broad) }},
		{"standard", blue, func(f graph.Figures) float64 { return float64(f.Standard) }},
	}},
	{"waiting", [2]series{
		{"median_wait", blue, func(f graph.Figures) float64 { return f.MedianWait }},
		{"longest_wait", grey, func(f graph.Figures) float64 { return f.LongestWait }},
	}},
	{"late", [2]series{
		{"late_plan", brown, func(f graph.Figures) float64 { return float64(f.LatePlan) }},
		{"late_gate", red, func(f graph.Figures) float64 { return float64(f.LateGate) }},
	}},
	{"scanning", [2]series{
		{"failed_scans", red, func(f graph.Figures) float64 { return float64(f.FailedScans) }},
		{"scans", green, func(f graph.Figures) float64 { return float64(f.Scans) }},
	}},
}

// Statistics draws a bar chart for each subject.
func Statistics(p i18n.Printer, s graph.Statistics) (figures []Figure) {
	for _, c := range charts {
		figures = append(figures, bars(p, p.T("statistics."+c.key), s, c.series))
	}
	return figures
}

func bars(p i18n.Printer, title string, s graph.Statistics, both [2]series) Figure {
	const left, top, right, bottom = 9.0, 9.0, 129.0, 46.0
	f := Figure{Title: title, Width: right + 3, Height: bottom + 6}
	highest := 0.0
	for _, day := range s.Days {
		highest = max(highest, both[0].of(day), both[1].of(day))
	}
	step := roundStep(highest / 4)
	y := func(value float64) float64 { return bottom - (bottom-top)*value/(4*step) }
	for i := range 5 {
		value := float64(i) * step
		f.stroke(Pen{Ink: tan, Width: 0.2}, []Point{{left, y(value)}, {right, y(value)}})
		f.write(grey, left-1.5, y(value)+0.9, paper.Right, p.Number(value))
	}
	slot := (right - left) / float64(len(s.Days))
	width := min(slot*0.36, 6)
	for n, series := range both {
		pen := Pen{Ink: series.ink, Width: float64(n) * min(0.3, width/3)}
		name, key := p.T("statistics."+series.key), left+float64(n)*60
		f.stroke(pen, box(key, 1.5, key+2.6, 4.1))
		f.write(black, key+4, 3.7, paper.Left, name+": "+p.Number(series.of(s.Total)))
		for i, day := range s.Days {
			if x, value := left+(float64(i)+0.5)*slot+(float64(n)*1.15-1.08)*width, series.of(day); value > 0 {
				f.stroke(pen, box(x, y(value), x+width, bottom)).Tip = p.Day(day.Day) + " · " + name + ": " + p.Number(value)
			}
		}
	}
	for i := len(s.Days) - 1; i >= 0; i -= len(s.Days)/8 + 1 {
		day := s.Days[i].Day
		label := day[8:] + "." + day[5:7]
		if p.Lang != i18n.UK {
			label = day[5:7] + "." + day[8:] + "."
		}
		f.write(grey, left+(float64(i)+0.5)*slot, bottom+4, paper.Centre, label)
	}
	return f
}

// roundStep returns the least of 1, 2, 5, 10, 20 and so on that is no less than least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(max(1, least))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// StatisticsTable gives the charts' figures: the titles of the columns, and a row for each day and
// for the whole period.
func StatisticsTable(p i18n.Printer, s graph.Statistics) (titles []string, rows [][]float64) {
	rows = make([][]float64, len(s.Days)+1)
	for _, c := range charts {
		for _, series := range c.series {
			titles = append(titles, p.T("statistics."+series.key))
			for i, day := range s.Days {
				rows[i] = append(rows[i], series.of(day))
			}
			rows[len(s.Days)] = append(rows[len(s.Days)], series.of(s.Total))
		}
	}
	return titles, rows
}

// StatisticsXLSX writes the figures as a workbook.
func StatisticsXLSX(w io.Writer, p i18n.Printer, net *network.Network, s graph.Statistics) error {
	where := p.Value(net.Name)
	if s.Place != "" {
		where = p.Value(net.NameOf(s.Place))
	}
	titles, figures := StatisticsTable(p, s)
	t := sheet.Table{Name: p.T("statistics.title"), Titles: []string{p.T("statistics.title") + " · " + where}, Landscape: true}
	for _, title := range append([]string{p.T("books.day")}, titles...) {
		t.Columns = append(t.Columns, sheet.Column{Title: title, Width: 18})
	}
	rows := make([]sheet.Row, len(figures))
	for i, values := range figures {
		if rows[i] = (sheet.Row{Cells: []any{p.T("statistics.total")}, Bold: true}); i < len(s.Days) {
			rows[i] = sheet.Row{Cells: []any{sheet.Date(s.Days[i].Day)}}
		}
		for _, value := range values {
			rows[i].Cells = append(rows[i].Cells, value)
		}
	}
	t.Rows, t.Totals = sheet.Rows(rows[:len(s.Days)]), rows[len(s.Days):]
	return sheet.XLSX(w, p, t)
}
