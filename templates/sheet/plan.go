package sheet

import (
	"strings"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/timetable"
	"kordon/i18n"
)

func planColumns(p i18n.Printer, keys string) (columns []Column) {
	for key := range strings.FieldsSeq(keys) {
		columns = append(columns, Column{Title: p.T("plan.column." + key), Width: 16})
	}
	return columns
}

func cross(yes bool) string { return map[bool]string{true: "x"}[yes] }

// Plan is a day's shift plan, as its import reads it. Each time is on its train's origin's clock.
func Plan(p i18n.Printer, net *network.Network, title string, trains []border.Train) Table {
	var rows []Row
	for _, t := range trains {
		origin := p.On(net.Zone(t.Origin()))
		zone, _ := t.Departs.In(origin.Zone).Zone()
		rows = append(rows, Row{Struck: t.Cancelled != nil, Cells: []any{
			t.Number, t.Kind, int(t.Gauge), net.NameOf(t.Origin()), net.NameOf(t.Destination()),
			Date(t.Date), origin.Clock(t.Departs), zone, cross(t.Cancelled != nil),
		}})
	}
	return Table{
		Name: p.T("plan.title"), Titles: []string{title}, Rows: Rows(rows), Landscape: true,
		Columns: planColumns(p, "train kind gauge from to date departs zone cancelled"),
	}
}

// Timetable is the timetable, as its import reads it.
func Timetable(p i18n.Printer, net *network.Network, title string, regulars []timetable.Regular) Table {
	var rows []Row
	for _, r := range regulars {
		var until any
		if r.ValidUntil != "" {
			until = Date(r.ValidUntil)
		}
		rows = append(rows, Row{Cells: []any{
			r.Train, r.Kind, int(r.Gauge), net.NameOf(r.From), net.NameOf(r.To), r.Departs, r.Arrives,
			strings.Join(r.Days, ""), Date(r.ValidFrom), until, strings.Join(r.Except, ", "), strings.Join(r.Also, ", "), cross(r.Second),
		}})
	}
	return Table{
		Name: p.T("timetable.title"), Titles: []string{title}, Rows: Rows(rows), Landscape: true,
		Columns: planColumns(p, "train kind gauge from to departs arrives days valid_from valid_until except also second"),
	}
}
