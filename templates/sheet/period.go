package sheet

import (
	"io"
	"iter"
	"slices"
	"time"

	"kordon/billing"
	"kordon/border"
	"kordon/border/network"
	"kordon/i18n"
)

// Export is a list for a period, in the reader's language and on the clock of the accounts. It
// counts its rows by railway as they pass, so none is held in memory.
type Export struct {
	printer i18n.Printer
	net     *network.Network
	name    string
	period  billing.Period
	columns []Column
	rows    iter.Seq[Row]
	counted []string         // The keys of the titles of what it counts.
	counts  map[string][]int // By railway.
}

func newExport(p i18n.Printer, net *network.Network, name string, period billing.Period, counted ...string) *Export {
	e := &Export{
		printer: p.On(net.Calendar.Location), net: net, name: name, period: period, counted: counted, counts: map[string][]int{},
	}
	for _, r := range net.Railways {
		e.counts[r.ID] = make([]int, len(counted))
	}
	return e
}

func (e *Export) column(key string, width float64) Column {
	return Column{Title: e.printer.T("export.column." + key), Width: width}
}

func (e *Export) count(railway string, figures ...int) {
	for i := range e.counts[railway] {
		e.counts[railway][i] += figures[i]
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// remembered words each of a few values once, rather than once a row.
func remembered[K comparable](word func(K) any) func(K) any {
	known := map[K]any{}
	return func(k K) any {
		if known[k] == nil {
			known[k] = word(k)
		}
		return known[k]
	}
}

// rowsOf makes a row of each item. cells may reuse the slice that it is given.
func rowsOf[T any](items iter.Seq[T], cells func(row []any, item T) []any) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var row []any
		for item := range items {
			if row = cells(row[:0], item); len(row) > 0 && !yield(Row{Cells: row}) {
				return
			}
		}
	}
}

func (e *Export) table() Table {
	p := e.printer
	return Table{
		Name: p.T("export." + e.name), Columns: e.columns, Rows: e.rows, Landscape: true,
		Titles: []string{
			p.T("export." + e.name),
			p.T("export.period", "from", p.Day(e.period.First), "until", p.Day(e.period.Last), "zone", p.Zone.String()),
		},
	}
}

// CSV writes the list alone.
func (e *Export) CSV(w io.Writer) error { return CSV(w, e.printer, e.table()) }

// XLSX writes the list, and its counts by railway on a second sheet.
func (e *Export) XLSX(w io.Writer) error {
	list := e.table()
	counts := Table{Name: e.printer.T("export.counts"), Titles: list.Titles, Columns: []Column{e.column("railway", 14)}}
	for _, key := range e.counted {
		counts.Columns = append(counts.Columns, e.column(key, 18))
	}
	counts.Rows = func(yield func(Row) bool) { // Read after the list, when the counts are complete.
		for _, r := range e.net.Railways {
			cells := []any{r.Name}
			for _, n := range e.counts[r.ID] {
				cells = append(cells, n)
			}
			if !yield(Row{Cells: cells}) {
				return
			}
		}
	}
	return XLSX(w, e.printer, list, counts)
}

// Jobs lists jobs with what each comes to, and counts them by the railway that supplied them.
func Jobs(p i18n.Printer, net *network.Network, period billing.Period, prices billing.Prices, jobs iter.Seq[billing.Job]) *Export {
	e := newExport(p, net, "jobs", period, "supplied", "minutes", "declined", "disputed")
	e.columns = []Column{
		e.column("job", 10), e.column("voucher", 16), e.column("kind", 26), e.column("state", 20), e.column("place", 14),
		e.column("supplier", 12), e.column("locomotive", 14), e.column("driver", 20), e.column("from", 17), e.column("until", 17),
		e.column("minutes", 12), e.column("km", 12), e.column("amount", 16), e.column("currency", 10), e.column("statement", 12),
		{Title: p.T("statement.paper.job_number"), Width: 18}, {Title: p.T("statement.paper.undertaking"), Width: 18},
	}
	kind, state := remembered(func(k billing.Kind) any { return p.Value(k) }), remembered(func(s billing.State) any { return p.Value(s) })
	place := remembered(func(id string) any { return p.Value(net.NameOf(id)) })
	e.rows = rowsOf(jobs, func(row []any, j billing.Job) []any {
		if j.Voided == nil {
			e.count(j.Supplier, oneIf(j.Arrived != nil), j.Minutes(), oneIf(j.State == billing.Declined), oneIf(j.State == billing.Disputed))
		}
		row = append(row, j.ID, j.Number, kind(j.Kind), state(j.State), place(j.Place), j.Supplier, j.Locomotive, j.DriverName, j.From, j.Until)
		switch cost := prices.Total(j); {
		case !j.Finished():
			row = append(row, nil, nil, nil, nil, nil)
		case cost.Currency == "":
			row = append(row, j.Minutes(), j.Km(), nil, nil, nil)
		default:
			row = append(row, j.Minutes(), j.Km(), Money{cost.Amount.Decimal, cost.Currency}, cost.Currency, j.Statement)
		}
		return append(row, j.JobNumber, j.Undertaking)
	})
	return e
}

// LateLocomotives lists the requests whose deadline the supplier did not keep, as of now.
func LateLocomotives(p i18n.Printer, net *network.Network, period billing.Period, now time.Time, jobs iter.Seq[billing.Job]) *Export {
	e := newExport(p, net, "late-locomotives", period, "requests", "breaches", "minutes_late")
	e.columns = []Column{
		e.column("job", 10), e.column("kind", 26), e.column("place", 14), e.column("supplier", 12), e.column("requested", 17),
		e.column("due", 17), e.column("state", 20), e.column("locomotive", 14), e.column("minutes_late", 12), e.column("reason", 40),
	}
	e.rows = rowsOf(jobs, func(row []any, j billing.Job) []any {
		late, breached := j.Breached(now)
		e.count(j.Supplier, oneIf(j.Kind != billing.Borrowed && !j.Lent && j.Voided == nil), oneIf(breached), late)
		if !breached {
			return row
		}
		row = append(row, j.ID, j.Kind, net.NameOf(j.Place), j.Supplier, j.Made.At, j.Due, j.State, j.Locomotive, late)
		if j.Dropped != nil {
			row = append(row, j.Dropped.Reason)
		}
		return row
	})
	return e
}

// LateNotices lists the notices that missed their deadline, and counts them by the sender's railway.
func LateNotices(p i18n.Printer, net *network.Network, period billing.Period, notices iter.Seq[border.Message]) *Export {
	e := newExport(p, net, "late-notices", period, "notices", "minutes_late")
	e.columns = []Column{
		e.column("entry", 10), e.column("sent", 17), e.column("place", 14), e.column("railway", 10), e.column("train", 10),
		e.column("minutes_late", 12), e.column("notice", 90),
	}
	e.rows = rowsOf(notices, func(row []any, m border.Message) []any {
		var railway string
		if r := net.Railway(m.Stamp.Place); r != nil {
			railway = r.ID
		}
		e.count(railway, 1, m.Late)
		return append(row, m.Stamp.Seq, m.Stamp.At, net.NameOf(m.Stamp.Place), railway, m.Train, m.Late, m.Saying(net))
	})
	return e
}

// Passages lists X-ray passages, and counts them by the railway that works the train's gauge (G1).
func Passages(p i18n.Printer, net *network.Network, period billing.Period, passages iter.Seq[border.Passage]) *Export {
	e := newExport(p, net, "xray", period, border.Scanned, border.ScanFailed, border.GateOff)
	e.columns = []Column{
		e.column("entry", 10), e.column("passed", 17), e.column("train", 10), e.column("gauge", 10), e.column("railway", 10),
		e.column("min_kmh", 16), e.column("max_kmh", 16), e.column("braked", 12), e.column("outcome", 26),
	}
	e.rows = rowsOf(passages, func(row []any, x border.Passage) []any {
		var railway string
		if i := slices.IndexFunc(net.Railways, func(r *network.Railway) bool { return r.Gauge == x.Gauge }); i >= 0 {
			railway = net.Railways[i].ID
		}
		e.count(railway, oneIf(x.Outcome == border.Scanned), oneIf(x.Outcome == border.ScanFailed), oneIf(x.Outcome == border.GateOff))
		return append(row, x.Recorded.Seq, x.Recorded.At, x.Train, int(x.Gauge), railway, x.MinKmh, x.MaxKmh, x.Braked,
			p.T("export.column."+x.Outcome))
	})
	return e
}
