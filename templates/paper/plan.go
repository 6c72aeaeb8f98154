package paper

import (
	"strings"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/i18n"
)

// Plan prints a station's shift plan of a day, with each departure on every railway's clock.
func Plan(p i18n.Printer, net *network.Network, place, day string, trains []border.Train, now time.Time) ([]byte, error) {
	d := New(Options{Name: p.T("plan.title"), Made: now, Landscape: true, Footer: p.Moment(now)})
	d.Title(Both(p, "plan.title"), inBoth(p, net.NameOf(place), " / ")+", "+p.Day(day))
	d.Table(PlanTable(p, net, trains))
	return d.Bytes()
}

// PlanTable is the table of a printed plan. Copied into a spreadsheet, it imports again.
func PlanTable(p i18n.Printer, net *network.Network, trains []border.Train) Table {
	both := func(fact any) string { return inBoth(p, fact, " / ") }
	var t Table
	for key := range strings.FieldsSeq("train kind gauge from to") {
		t.Columns = append(t.Columns, Column{Title: Both(p, "plan.column."+key)})
	}
	for _, r := range net.Railways {
		t.Columns = append(t.Columns, Column{Title: both(r.Name), Group: Both(p, "plan.column.departs")})
	}
	t.Columns = append(t.Columns, Column{Title: Both(p, "plan.column.note"), Width: 1.4})
	for _, train := range trains {
		cells := []string{train.Number, both(train.Kind), train.Gauge.String(), both(net.NameOf(train.Origin())), both(net.NameOf(train.Destination()))}
		for _, r := range net.Railways {
			cells = append(cells, p.On(r.Zone.Location).Moment(train.Departs))
		}
		t.Rows = append(t.Rows, Row{Cells: append(cells, planNotes(p, train)), Struck: train.Cancelled != nil})
	}
	return t
}

func planNotes(p i18n.Printer, t border.Train) string {
	var notes []string
	if t.Cancelled != nil {
		notes = append(notes, Both(p, "board.cancelled"))
	} else if t.Extra != "" {
		notes = append(notes, Both(p, "board.extra"))
	}
	if t.Delay > 0 {
		notes = append(notes, Both(p, "board.delay", "minutes", t.Delay))
	}
	if t.Excused {
		notes = append(notes, Both(p, "disruption.excused", "minutes", t.NoticeLate))
	} else if t.NoticeLate > 0 {
		notes = append(notes, Both(p, "board.late_notice", "minutes", t.NoticeLate))
	}
	return strings.Join(notes, "\n")
}
