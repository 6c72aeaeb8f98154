package summary

import (
	"cmp"
	"maps"
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/report"
	"kordon/gauge"
)

// Table is one subject's figures.
type Table struct {
	Title, Note string
	Heads       []string // The titles above the rows' labels.
	Columns     []string
	Rows        []Row
	Alone       bool // It has nothing of the previous period.

	tab string // The key of its sheet's name.
}

// Row is a table's row.
type Row struct {
	Labels []string
	Cells  []Cell
	Total  bool

	date string // Its first label, if that is a day.
}

// line is what a row is made from.
type line struct {
	labels        []string
	now, previous report.Figures
	total         bool
}

// Tables gives a table for each subject that the line has.
func (s Summary) Tables() []Table {
	var all, gates []line
	for _, d := range s.Directions() {
		all = append(all, line{labels: []string{s.direction(d)}, now: d.Figures, previous: d.Previous})
		if s.net.Section(d.Section).Scans(d.To) {
			gates = append(gates, all[len(all)-1])
		}
	}
	total := line{[]string{s.text("report.total")}, s.Total.Figures, s.Total.Previous, true}
	all = append(all, total)
	divided := all
	if !s.crosses() { // The same trains run through every section, and would only be listed again and again.
		divided = []line{total}
	}
	const load = "trains wagons wagons_unknown gross gross_unknown"
	tables := []Table{s.table("traffic", "", load, all)}
	if s.crosses() {
		tables = append(tables, s.table("plan", "", "planned_days offered agreed run run_share", all))
	}
	tables = append(tables, s.table("operators", "field.operator", load+" offered agreed on_time_share", divide(divided, s.byOperator)))
	if len(s.net.Gauges()) > 1 {
		tables = append(tables, s.table("gauges", "field.gauge", load+" offered agreed on_time_share", divide(divided, s.byGauge)))
	}
	tables = append(tables,
		s.table("punctuality", "", "on_time late on_time_share on_time_unknown", all),
		s.table(s.waiting(), "", "mean_wait longest_wait wait_hours wait_unknown", all),
		s.table("delays", "report.cause", "delayed_trains delay_minutes", divide(divided, s.byCause)),
		s.table(s.hindrances(), "", "suspended late_notices excused", all))
	if len(gates) > 0 {
		tables = append(tables, s.table("scans", "", "scanned failed gate_off unrecorded late_gate", gates))
	}
	return tables
}

func (s Summary) waiting() string {
	if s.crosses() {
		return "border_waiting"
	}
	return "waiting"
}

func (s Summary) hindrances() string {
	if len(s.keys("late_notices")) > 0 {
		return "hindrances"
	}
	return "suspensions"
}

// table lays lines out under the text "report.table.SUBJECT". If they are divided, part is the key of that column's title.
func (s Summary) table(subject, part, list string, lines []line) Table {
	key := "report.table." + subject
	t := Table{Title: s.text(key), Note: s.text(key+".note", "plans", s.crosses()), Heads: []string{s.text("report.direction")}, tab: key + ".tab"}
	if part != "" {
		t.Heads = append(t.Heads, s.text(part))
	}
	keys := s.keys(list)
	for _, column := range keys {
		t.Columns = append(t.Columns, s.text("report."+column))
	}
	for _, l := range lines {
		row := Row{Labels: l.labels, Total: l.total}
		for _, column := range keys {
			row.Cells = append(row.Cells, s.cell(column, l.now, l.previous))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// ByDay gives the whole line's traffic day by day.
func (s Summary) ByDay() Table {
	return s.days([]string{s.text("report.total")}, []report.Compared{s.Total})
}

func (s Summary) days(labels []string, of []report.Compared) Table {
	var lines []line
	for i, day := range s.Days() {
		for n, c := range of {
			lines = append(lines, line{labels: []string{s.p.Day(day), labels[n]}, now: figuresOf(c.Days[i])})
		}
	}
	t := s.table("days", "", "trains wagons wagons_unknown gross gross_unknown offered agreed on_time late on_time_unknown", lines)
	t.Heads, t.Alone = slices.Insert(t.Heads, 0, s.text("books.day")), true
	for i := range t.Rows {
		t.Rows[i].date = s.Total.Days[i/len(of)].Date
	}
	return t
}

func figuresOf(day report.Day) report.Figures {
	f := report.Figures{Traffic: day.Traffic}
	if day.Planned {
		f.PlannedDays = 1
	}
	return f
}

// divide makes a line of each part of each line.
func divide(lines []line, by func(line) []line) (parts []line) {
	for _, l := range lines {
		parts = append(parts, by(l)...)
	}
	return parts
}

// parts has a line for each key that either period has, in the order of the keys.
func parts[K cmp.Ordered](whole line, split func(report.Figures) map[K]report.Figures, name func(K) string) (lines []line) {
	now, previous := split(whole.now), split(whole.previous)
	keys := slices.AppendSeq(slices.Collect(maps.Keys(now)), maps.Keys(previous))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		l := line{[]string{whole.labels[0], name(key)}, now[key], previous[key], whole.total}
		l.now.PlannedDays, l.previous.PlannedDays = whole.now.PlannedDays, whole.previous.PlannedDays
		lines = append(lines, l)
	}
	return lines
}

func (s Summary) byOperator(l line) []line {
	return parts(l, func(f report.Figures) map[string]report.Figures {
		split := map[string]report.Figures{}
		for _, op := range f.Operators {
			split[op.Code] = report.Figures{Traffic: op.Traffic}
		}
		return split
	}, func(code string) string {
		if code == "" {
			return s.text("report.no_operator")
		}
		return code + " · " + s.Undertakings[code]
	})
}

func (s Summary) byGauge(l line) []line {
	return parts(l, func(f report.Figures) map[gauge.Gauge]report.Figures {
		split := map[gauge.Gauge]report.Figures{}
		for _, g := range f.Gauges {
			split[g.Gauge] = report.Figures{Traffic: g.Traffic}
		}
		return split
	}, gauge.Gauge.String)
}

// byCause puts the costliest cause first.
func (s Summary) byCause(l line) []line {
	lines := parts(l, func(f report.Figures) map[border.Reason]report.Figures {
		split := map[border.Reason]report.Figures{}
		for _, d := range f.Delays {
			split[d.Cause] = report.Figures{Delays: []report.Delay{d}}
		}
		return split
	}, func(cause border.Reason) string {
		if cause == report.OtherCause || cause == report.NoCause {
			return s.word(record.Term("report.cause." + string(cause)))
		}
		return s.word(cause)
	})
	slices.SortStableFunc(lines, func(a, b line) int { return sum(b.now.Delays).Minutes - sum(a.now.Delays).Minutes })
	return lines
}
