package sheet

import (
	"io"
	"slices"
	"strings"

	"kordon/border/dayplan"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/i18n"
)

// DayPlan writes a period's day plans in Hungarian and Ukrainian: the agreed trains and their totals,
// and the same two sheets for each offer that is not signed.
func DayPlan(w io.Writer, p i18n.Printer, net *network.Network, s dayplan.Sheet) error {
	b := dayPlanBook{p.On(net.Calendar.Location), net}
	titles := []string{b.both(record.Term("dayplan.title")), b.both(s.Period)}
	if !slices.ContainsFunc(s.Closed, func(plan dayplan.Plan) bool { return plan.State == dayplan.Concluded }) {
		titles = append(titles, b.both(record.Term("dayplan.none_signed")))
	}
	for _, plan := range s.Closed {
		titles = append(titles, b.story(plan)...)
	}
	totals := p.T("dayplan.totals")
	tables := []Table{b.trains(p.T("dayplan.title"), titles, s.Lines, true), b.totals(totals, titles[:2], s.Totals, true, true)}
	for _, d := range s.Open {
		name := d.Plan.Railway + " " + d.Plan.ID
		titles := append([]string{b.both(record.Term("dayplan.unsigned"))}, b.story(d.Plan)...)
		tables = append(tables, b.trains(name, titles, d.Lines, false), b.totals(name+" "+totals, titles[:2], d.Totals, d.Plan.Answer != nil, false))
	}
	return XLSX(w, b.p, tables...)
}

type dayPlanBook struct {
	p   i18n.Printer
	net *network.Network
}

func (b dayPlanBook) both(fact any) string {
	return strings.Join(slices.Compact([]string{b.p.In(i18n.HU).Value(fact), b.p.In(i18n.UK).Value(fact)}), " / ")
}

func (b dayPlanBook) column(width float64, keys ...record.Term) Column {
	return Column{Title: b.both(keys), Width: width, Wrap: width > 25}
}

func (b dayPlanBook) story(plan dayplan.Plan) []string {
	lines := []string{b.both(plan.Title(b.net)) + " — " + b.both(plan.State)}
	for _, e := range plan.Story(b.net) {
		lines = append(lines, b.both(e.What)+": "+b.both(e.Who))
	}
	return lines
}

// given leaves the cell of a figure that is not known empty.
func given(n int, known bool) any {
	if !known {
		return nil
	}
	return n
}

func (b dayPlanBook) trains(name string, titles []string, lines []dayplan.Line, signed bool) Table {
	t := Table{Name: name, Titles: titles, Landscape: true, Columns: []Column{
		b.column(13, "plan.column.train"), b.column(24, "plan.column.kind"), b.column(11, "plan.column.gauge"),
		b.column(20, "plan.column.from"), b.column(20, "plan.column.to"),
	}}
	for _, r := range b.net.Railways {
		t.Columns = append(t.Columns, Column{Title: b.both(record.Term("plan.column.departs")) + " (" + r.ID + ")", Width: 22})
	}
	t.Columns = append(t.Columns, b.column(15, "plan.column.operator"), b.column(16, "plan.column.cargo"))
	for _, key := range []record.Term{"dayplan.column.offered", "dayplan.column.agreed", "dayplan.column.crossed"} {
		t.Columns = append(t.Columns, b.column(15, "plan.column.wagons", key))
	}
	t.Columns = append(t.Columns, b.column(40, "dayplan.column.actual"), b.column(60, "plan.column.note"))
	var rows []Row
	for _, l := range lines {
		cells := []any{l.Number, b.both(l.Kind), int(l.Gauge), b.both(b.net.NameOf(l.From)), b.both(b.net.NameOf(l.To))}
		for _, r := range b.net.Railways {
			cells = append(cells, b.p.On(r.Zone.Location).Moment(l.Leaves()))
		}
		var crossed, actual any
		if a := l.Actual; a != nil {
			crossed, actual = given(a.Wagons, a.Counted()), b.both(a.Saying())
		}
		var notes []string
		for _, note := range l.Notes(signed) {
			notes = append(notes, b.both(note.Saying))
		}
		for _, finding := range l.Findings {
			notes = append(notes, b.both(finding))
		}
		rows = append(rows, Row{Cells: append(cells,
			l.Operator, l.Cargo, given(l.Wagons, l.Plan != ""), given(l.AgreedWagons(), l.Agreed != nil), crossed, actual, strings.Join(notes, "\n"))})
	}
	t.Rows = Rows(rows)
	return t
}

func (b dayPlanBook) totals(name string, titles []string, totals dayplan.Totals, answered, signed bool) Table {
	t := Table{Name: name, Titles: titles, Landscape: true, Columns: []Column{b.column(56, "dayplan.totals")}}
	for _, key := range []record.Term{"dayplan.column.offered", "dayplan.column.agreed", "dayplan.column.crossed"} {
		t.Columns = append(t.Columns, b.column(16, "dayplan.column.trains", key), b.column(16, "plan.column.wagons", key))
	}
	t.Columns = append(t.Columns, b.column(22, "dayplan.column.uncounted"))
	cells := func(name any, sum dayplan.Total) []any {
		return []any{
			b.both(name), sum.Offered.Trains, sum.Offered.Wagons, given(sum.Agreed.Trains, answered), given(sum.Agreed.Wagons, answered),
			given(sum.Crossed.Trains, signed), given(sum.Crossed.Wagons, signed), given(sum.Uncounted, signed),
		}
	}
	var rows []Row
	for _, s := range totals.Subtotals {
		rows = append(rows, Row{Cells: cells(s.Name, s.Total)})
	}
	t.Rows, t.Totals = Rows(rows), []Row{{Cells: cells(record.Term("dayplan.total.all"), totals.All), Bold: true}}
	return t
}
