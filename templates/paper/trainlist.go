package paper

import (
	"slices"
	"strconv"
	"strings"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/network"
	"kordon/gauge"
	"kordon/i18n"
)

// ListPaper is what the papers of a train list are made from.
type ListPaper struct {
	consist.TrainList
	Run border.Train
	Net *network.Network
}

type listDoc struct {
	*Doc
	ListPaper
	p      i18n.Printer
	report gauge.Report
}

func (l ListPaper) open(p i18n.Printer, title string, landscape bool) listDoc {
	p = p.In(i18n.HU) // Figures are written alike in both languages.
	options := Options{
		Name: p.T(title) + " " + l.Train, Made: l.Stamp.At, Landscape: landscape,
		Footer: strings.Join([]string{"Kordon", l.Train, l.ID, l.Stamp.Name, p.Moment(l.Stamp.At)}, " · "),
	}
	replaced := l.Run.Consist != nil && l.Run.Consist.List != l.ID
	d := listDoc{New(options), l, p, l.Check()}
	d.Title(Both(p, title), l.Train)
	if replaced {
		d.Banner(Both(p, "list.paper.replaced"), Alarm)
	}
	return d
}

// inBoth words a fact in the two languages, once if they agree.
func inBoth(p i18n.Printer, fact any, between string) string {
	return strings.Join(slices.Compact([]string{p.In(i18n.HU).Value(fact), p.In(i18n.UK).Value(fact)}), between)
}

func (d listDoc) both(fact any, between string) string { return inBoth(d.p, fact, between) }

func (d listDoc) field(key, value string) Field { return Field{Label: Both(d.p, key), Value: value} }

func (d listDoc) heading() []Field {
	return []Field{
		d.field("list.paper.from", d.both(d.Net.NameOf(d.Run.Origin()), " / ")),
		d.field("list.paper.to", d.both(d.Net.NameOf(d.Run.Destination()), " / ")),
		d.field("list.paper.departs", d.p.On(d.Net.Zone(d.Run.Origin())).Moment(d.Run.Departs)),
		d.field("list.paper.gauge", d.Gauge.String()),
	}
}

func (d listDoc) figures() (fields []Field) {
	for _, f := range d.report.Figures() {
		fields = append(fields, Field{Label: d.both(f.Name, "\n"), Value: d.both(f.Value, " / ")})
	}
	return append(fields, d.field("list.paper.last", d.List.Last().Painted()))
}

func (d listDoc) verdict() {
	colour := Ink
	if !d.report.Fit {
		colour = Alarm
	}
	d.Banner(d.both(d.report.Verdict(), " / "), colour)
	for _, line := range d.report.Skipped() {
		d.Note(d.both(line, "\n"))
	}
}

// findings prints every error, all that was not checked, and the warnings of the rules whose codes start with prefix.
func (d listDoc) findings(prefix string) {
	t := Table{Size: 7, Columns: []Column{
		{Title: Both(d.p, "list.paper.finding"), Width: 2}, {Title: Both(d.p, "list.paper.clause"), Width: 1.2},
		{Title: "Magyar", Width: 6}, {Title: "Українська", Width: 6},
	}}
	for _, f := range d.report.Findings {
		if f.Level != gauge.Warning || strings.HasPrefix(f.Rule, prefix) {
			cells := []string{d.both(f.Level.Name(), "\n"), f.Clause}
			for _, p := range []i18n.Printer{d.p, d.p.In(i18n.UK)} {
				cells = append(cells, p.Value(f.Title())+". "+p.Value(f))
			}
			t.Rows = append(t.Rows, Row{Cells: cells, Bold: f.Level == gauge.Error})
		}
	}
	if len(t.Rows) > 0 {
		d.Table(t)
	}
}

// listColumns gives the width of each column. One that no wagon fills is left out.
var listColumns = map[string]float64{
	"number": 2.7, "type": 2.9, "axles": .8, "tare_t": 1.1, "load_t": 1.1, "length_m": 1.1, "coupler_mm": 1,
	"hand_brake_axles": .8, "brake": 3, "blocks": 3.1, "mode": 3.1, "braked_t": 1, "danger": 1.1, "plate": 1.6,
	"coupling": 2.4, "destination": 2, "permit": 1.8, "notes": 3.6,
}

// TrainList prints the list in Hungarian and Ukrainian, with the checker's verdict.
func TrainList(p i18n.Printer, l ListPaper) ([]byte, error) {
	d := l.open(p, "list.paper.list", true)
	d.Fields(5, append(d.heading(), d.figures()...)...)
	d.verdict()
	t, faulty := ListTable(p, l.List), d.report.Marks()
	for i := range t.Rows {
		bad := faulty[i+1] == gauge.Error
		t.Rows[i].Bold, t.Rows[i].Shaded = bad, bad
	}
	d.Table(t)
	d.findings("")
	d.Signatures(d.field("list.paper.made_by", l.Stamp.Name), d.field("list.paper.driver", ""), d.field("list.paper.received_by", ""))
	return d.Bytes()
}

// ListTable is the table of a printed list. Copied into a spreadsheet, it reads back.
func ListTable(p i18n.Printer, list gauge.List) Table {
	t := Table{Size: 7, Columns: []Column{{Title: Both(p, "list.column.position"), Width: .8, Align: Right, Turned: true}}}
	for i := range list.Wagons {
		t.Rows = append(t.Rows, Row{Cells: []string{strconv.Itoa(i + 1)}})
	}
	for _, name := range list.Filled() {
		column := Column{Title: Both(p, "list.column."+name), Width: listColumns[name]}
		if column.Turned = column.Width < 1.7; column.Turned {
			column.Align = Right
		}
		t.Columns = append(t.Columns, column)
		for i := range t.Rows {
			t.Rows[i].Cells = append(t.Rows[i].Cells, list.Shown(i, name, func(fact any) string { return inBoth(p, fact, " / ") }))
		}
	}
	return t
}

// BrakeCertificate prints the sums of a brake certificate, and leaves the test's readings to be
// written in by whoever holds it.
func BrakeCertificate(p i18n.Printer, l ListPaper) ([]byte, error) {
	d := l.open(p, "list.paper.certificate", false)
	d.Fields(4, d.heading()...)
	figures, tester := d.figures(), "list.paper.tester_1435"
	if l.Gauge == gauge.Broad {
		figures, tester = append(figures, d.field("list.paper.composite", d.compositeShare())), "list.paper.tester_1520"
	}
	d.Fields(3, figures...)
	if l.Gauge == gauge.Broad && d.report.Brake.Actual != nil {
		d.forces()
	}
	d.verdict()
	d.findings("brake.")
	d.Heading(Both(p, "list.paper.test"))
	var blanks []Field
	for _, name := range []string{"locomotive", "handed_over", "met_at", "stroke", "tightness", "pressure"} {
		blanks = append(blanks, d.field("list.paper."+name, ""))
	}
	d.Fields(2, blanks...)
	d.Signatures(d.field(tester, ""), d.field("list.paper.driver", ""))
	d.Note(Both(p, "list.paper.unsigned"))
	return d.Bytes()
}

func (d listDoc) forces() {
	t := Table{Columns: []Column{
		{Title: Both(d.p, "list.paper.per_axle"), Align: Right}, {Title: Both(d.p, "list.figure.axles"), Align: Right},
		{Title: Both(d.p, "list.figure.force_actual"), Align: Right},
	}}
	axles := 0
	for _, g := range d.List.ForceGroups() {
		axles += g.Axles
		t.Rows = append(t.Rows, Row{Cells: []string{
			d.p.Number(g.PerAxle.Tonnes()), strconv.Itoa(g.Axles), d.p.Number((g.PerAxle * gauge.Mass(g.Axles)).Tonnes()),
		}})
	}
	t.Rows = append(t.Rows, Row{Bold: true, Cells: []string{
		strings.ReplaceAll(Both(d.p, "list.paper.total"), "\n", " / "), strconv.Itoa(axles), d.p.Number(d.report.Brake.Actual.Tonnes()),
	}})
	d.Table(t)
}

// compositeShare is blank, to be written in, unless every wagon's blocks are known.
func (d listDoc) compositeShare() string {
	composite := 0
	for _, w := range d.List.Wagons {
		switch {
		case w.IsUnbraked():
		case w.Blocks == "":
			return ""
		case w.Blocks == gauge.Composite:
			composite++
		}
	}
	return strconv.Itoa(100 * composite / len(d.List.Wagons))
}
