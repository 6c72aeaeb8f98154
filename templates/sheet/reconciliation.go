package sheet

import (
	"strings"

	"kordon/billing"
	"kordon/i18n"
)

// Reconciliation lists a comparison's results, a difference a row, with what needs looking into
// first. What was passed over is among the rows, so that CSV has it too.
func Reconciliation(p i18n.Printer, file string, r billing.Reconciliation) Table {
	say := func(key string) string { return p.T("billing.reconcile." + key) }
	var rows []Row
	add := func(cells ...any) { rows = append(rows, Row{Cells: cells}) }
	entry := func(result string, e billing.Entry, more ...any) {
		add(append([]any{say(result), e.Voucher, e.Job.ID, e.Locomotive, strings.Join(e.Rows, ", ")}, more...)...)
	}
	for _, e := range r.Differing {
		for _, d := range e.Differences {
			entry("differing", e, d.Field, d.Ours, d.Theirs)
		}
	}
	for _, e := range r.OnlyInFile {
		entry("only_theirs", e, nil, nil, nil, e.Absence)
	}
	for _, j := range r.Missing {
		add(say("only_ours"), j.Number, j.ID, j.Locomotive, nil, billing.Aspect("from"), j.From)
	}
	for _, title := range r.Titles {
		add(p.T("preview.titles"), nil, nil, nil, nil, nil, nil, nil, title)
	}
	for _, passed := range r.PassedOver {
		add(say("passed_over"), nil, nil, nil, nil, nil, nil, nil, p.Value(passed))
	}
	for _, e := range r.NotCompared {
		entry("not_compared", e, nil, nil, nil, say("no_figure"))
	}
	for _, e := range r.Matched {
		entry("matched", e, nil, nil, nil, say("compared")+": "+aspects(p, e.Compared))
	}
	return Table{
		Name: p.T("billing.tab.reconcile"), Rows: Rows(rows), Landscape: true,
		Titles: []string{
			p.T("billing.tab.reconcile") + ": " + file,
			p.T("export.period", "from", p.Day(r.Period.First), "until", p.Day(r.Period.Last), "zone", r.Zone.String()),
			say("verdict." + r.Verdict()),
		},
		Columns: []Column{
			{Title: p.T("export.column.outcome"), Width: 22}, {Title: p.T("export.column.voucher"), Width: 16},
			{Title: p.T("export.column.job"), Width: 10}, {Title: p.T("export.column.locomotive")}, {Title: say("rows")},
			{Title: say("figure"), Width: 20}, {Title: "Kordon", Width: 18}, {Title: p.T("field.file"), Width: 18},
			{Title: p.T("statement.paper.note"), Width: 60, Wrap: true},
		},
	}
}

// aspects parts them by semicolons, since their names have commas.
func aspects(p i18n.Printer, all []billing.Aspect) string {
	names := make([]string, len(all))
	for i, a := range all {
		names[i] = p.Value(a)
	}
	return strings.Join(names, "; ")
}
