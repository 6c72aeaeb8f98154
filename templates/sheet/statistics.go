package sheet

import (
	"strings"

	"kordon/border/graph"
	"kordon/border/network"
	"kordon/i18n"
)

// Statistics has a row for each day, and one for the whole period.
func Statistics(p i18n.Printer, net *network.Network, s graph.Statistics) Table {
	where := net.Name
	if s.Place != "" {
		where = net.NameOf(s.Place)
	}
	t := Table{
		Name: p.T("statistics.title"), Titles: []string{p.T("statistics.title") + " · " + p.Value(where)},
		Columns: []Column{{Title: p.T("books.day"), Width: 18}}, Landscape: true,
	}
	for key := range strings.FieldsSeq("broad standard median_wait longest_wait late_plan late_gate failed_scans scans") {
		t.Columns = append(t.Columns, Column{Title: p.T("statistics." + key), Width: 18})
	}
	cells := func(label any, f graph.Figures) []any {
		return []any{label, f.Broad, f.Standard, f.MedianWait, f.LongestWait, f.LatePlan, f.LateGate, f.FailedScans, f.Scans}
	}
	var rows []Row
	for _, day := range s.Days {
		rows = append(rows, Row{Cells: cells(Date(day.Day), day)})
	}
	t.Rows, t.Totals = Rows(rows), []Row{{Cells: cells(p.T("statistics.total"), s.Total), Bold: true}}
	return t
}
