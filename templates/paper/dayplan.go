package paper

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/network"
	"kordon/i18n"
)

// DayPlan prints a period's day plans. Both railways get the same paper, whoever prints it.
func DayPlan(p i18n.Printer, net *network.Network, s dayplan.Sheet, now time.Time) ([]byte, error) {
	p = p.In(i18n.HU).On(net.Calendar.Location)
	title := Both(p, "dayplan.title")
	d := dayPlanDoc{New(Options{Name: title, Made: now, Landscape: true, Footer: Both(p, "dayplan.as_of", "time", now)}), p, net}
	d.Title(title, d.both(s.Period, "\n"))
	d.Note(Both(p, "dayplan.bounds", "from", s.From, "until", s.Until))
	if !slices.ContainsFunc(s.Closed, func(plan dayplan.Plan) bool { return plan.State == dayplan.Concluded }) {
		d.Banner(oneLine(Both(p, "dayplan.none_signed")), Alarm)
	}
	if len(s.Lines) > 0 {
		d.Heading(Both(p, "dayplan.agreed"))
		d.trains(s.Table, s.Date, true, true)
	}
	for _, plan := range s.Closed {
		d.Need(45)
		d.plan(plan)
		if plan.State == dayplan.Concluded {
			d.Signatures(d.signer("dayplan.paper.offerer", *plan.Signature), d.signer("dayplan.paper.answerer", *plan.Answer))
		}
	}
	for _, draft := range s.Open {
		if len(s.Lines) > 0 || len(s.Closed) > 0 { // What is not signed shares no page with what is.
			d.NewPage()
		}
		d.Need(70)
		d.plan(draft.Plan)
		d.Banner(oneLine(Both(p, "dayplan.unsigned")), Alarm)
		d.trains(draft.Table, draft.Plan.Date, draft.Plan.Answer != nil, false)
	}
	return d.Bytes()
}

type dayPlanDoc struct {
	*Doc
	p   i18n.Printer
	net *network.Network
}

func (d dayPlanDoc) both(fact any, between string) string { return inBoth(d.p, fact, between) }

func (d dayPlanDoc) plan(plan dayplan.Plan) {
	d.Heading(d.both(plan.Title(d.net), " / ") + " — " + d.both(plan.State, " / "))
	for _, e := range plan.Story(d.net) {
		style := Style{Size: 8}
		if e.Marked {
			style.Colour = Alarm
		}
		d.Styled(d.both(e.What, " / ")+": "+d.both(e.Who, " / "), style)
	}
}

func (d dayPlanDoc) signer(key string, step dayplan.Step) Field {
	f := Field{Label: Both(d.p, key, "railway", d.net.NameOf(step.Place)), Value: step.Name + ", " + d.p.Moment(step.At)}
	if step.Relay != nil {
		f.Value += "\n" + oneLine(Both(d.p, "dayplan.second_hand"))
	}
	return f
}

func figure(n int, known bool) string {
	if !known {
		return "–"
	}
	return strconv.Itoa(n)
}

func (d dayPlanDoc) trains(table dayplan.Table, date string, answered, signed bool) {
	column := func(key string, width float64) Column { return Column{Title: Both(d.p, key), Width: width} }
	wagons := func(key string) Column {
		return Column{Title: Both(d.p, key), Group: Both(d.p, "plan.column.wagons"), Width: 1.15, Align: Right}
	}
	t := Table{Size: 7.5, Columns: []Column{column("plan.column.train", 1.15), column("plan.column.gauge", 0.9)}}
	for _, r := range d.net.Railways {
		t.Columns = append(t.Columns, Column{Title: d.both(r.Name, "\n"), Group: Both(d.p, "plan.column.departs"), Width: 1.1})
	}
	t.Columns = append(t.Columns, column("story.route", 1.9), column("dayplan.column.load", 1.7), wagons("dayplan.column.offered"), wagons("dayplan.column.agreed"))
	if signed {
		t.Columns = append(t.Columns, wagons("dayplan.column.crossed"), column("dayplan.column.actual", 2.6))
	}
	t.Columns = append(t.Columns, column("plan.column.note", 3.2))
	for _, l := range table.Lines {
		t.Rows = append(t.Rows, Row{Cells: d.cells(l, date, signed), Shaded: l.Refused})
	}
	d.Table(t)
	d.totals(table.Totals, answered, signed)
}

func (d dayPlanDoc) cells(l dayplan.Line, date string, signed bool) []string {
	cells := []string{l.Number, l.Gauge.String()}
	for _, r := range d.net.Railways {
		clock := d.p.On(r.Zone.Location)
		text := clock.ZonedClock(l.Leaves())
		if day := clock.Date(l.Leaves()); day != clock.Day(date) {
			text += "\n" + day
		}
		cells = append(cells, text)
	}
	load := slices.DeleteFunc([]string{l.Operator, l.Cargo}, func(text string) bool { return text == "" })
	if l.Kind != border.Freight {
		load = append(load, d.both(l.Kind, " / "))
	}
	cells = append(cells,
		Both(d.p, "dayplan.total.direction", "from", d.net.NameOf(l.From), "to", d.net.NameOf(l.To)), strings.Join(load, "\n"),
		figure(l.Wagons, l.Plan != ""), figure(l.AgreedWagons(), l.Agreed != nil))
	if a := l.Actual; signed && a == nil {
		cells = append(cells, "–", "")
	} else if signed && a.Crossed && a.Uncounted {
		cells = append(cells, "?", d.both(a.Saying(), "\n"))
	} else if signed {
		cells = append(cells, figure(a.Wagons, a.Crossed), d.both(a.Saying(), "\n"))
	}
	var notes []string
	for _, note := range l.Notes(signed) {
		notes = append(notes, d.both(note.Saying, " / "))
	}
	for _, finding := range l.Findings {
		notes = append(notes, d.both(finding, " / "))
	}
	return append(cells, strings.Join(notes, "\n"))
}

func (d dayPlanDoc) totals(totals dayplan.Totals, answered, signed bool) {
	t := Table{Size: 7.5, Columns: []Column{{Title: Both(d.p, "dayplan.totals"), Width: 4}}}
	groups := []string{"dayplan.column.offered", "dayplan.column.agreed"}
	if signed {
		groups = append(groups, "dayplan.column.crossed")
	}
	for _, group := range groups {
		for _, key := range []string{"dayplan.column.trains", "plan.column.wagons"} {
			t.Columns = append(t.Columns, Column{Title: oneLine(Both(d.p, key)), Group: Both(d.p, group), Width: 1.3, Align: Right})
		}
	}
	row := func(name string, sum dayplan.Total) []string {
		crossed := figure(sum.Crossed.Wagons, true)
		if sum.Uncounted > 0 {
			crossed += "\n" + Both(d.p, "dayplan.uncounted", "n", sum.Uncounted)
		}
		return []string{
			name, figure(sum.Offered.Trains, true), figure(sum.Offered.Wagons, true), figure(sum.Agreed.Trains, answered),
			figure(sum.Agreed.Wagons, answered), figure(sum.Crossed.Trains, true), crossed,
		}[:len(t.Columns)]
	}
	for _, s := range totals.Subtotals {
		t.Rows = append(t.Rows, Row{Cells: row(d.both(s.Name, " / "), s.Total)})
	}
	t.Rows = append(t.Rows, Row{Cells: row(oneLine(Both(d.p, "dayplan.total.all")), totals.All), Bold: true, Shaded: true})
	d.Need(float64(min(len(t.Rows), 12))*5 + 14)
	d.Table(t)
}
