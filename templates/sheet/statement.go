package sheet

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// bilingual words the texts under a prefix in Hungarian and, on a second line, in Ukrainian.
type bilingual struct {
	i18n.Printer
	prefix string
}

func (b bilingual) both(key string, pairs ...any) string {
	return b.In(i18n.HU).T(b.prefix+key, pairs...) + "\n" + b.In(i18n.UK).T(b.prefix+key, pairs...)
}

func (b bilingual) line(key string, pairs ...any) string {
	return b.In(i18n.HU).T(b.prefix+key, pairs...) + " / " + b.In(i18n.UK).T(b.prefix+key, pairs...)
}

func (b bilingual) value(fact any) string {
	return b.In(i18n.HU).Value(fact) + " / " + b.In(i18n.UK).Value(fact)
}

func (b bilingual) column(key string, width float64) Column {
	return Column{Title: b.both(key), Width: width}
}

func statementWording(p i18n.Printer, net *network.Network) bilingual {
	return bilingual{p.On(net.Calendar.Location), "statement.paper."}
}

// Statement writes a statement's workbook: its summary, charges and tariffs. Amounts are formulas, so
// a clerk can see how each comes about, and each carries the statement's own figure as its value.
func Statement(w io.Writer, p i18n.Printer, net *network.Network, s billing.Certified) error {
	b := statementWording(p, net)
	charges := chargeTable(b, net, s.Statement)
	tables := []Table{statementSummary(b, net, s, charges), charges, statementTariffs(b, s.Tariffs)}
	if s.NamesUndertakings() {
		tables = append(tables, statementSubtotals(b, s.Reckoning))
	}
	return XLSX(w, b.Printer, tables...)
}

// StatementCSV writes a statement's charges for an accounting program.
func StatementCSV(w io.Writer, p i18n.Printer, net *network.Network, s billing.Statement) error {
	b := statementWording(p, net)
	return CSV(w, b.Printer, chargeTable(b, net, s))
}

// The columns of the charges that formulas refer to.
const (
	lineDebtor = 2
	lineFrom   = 5
	lineBilled = 9
	lineKm     = 10
	lineRate   = 11
	lineAmount = 12
)

func chargeTable(b bilingual, net *network.Network, s billing.Statement) Table {
	t := Table{Name: b.T(b.prefix + "lines"), Landscape: true, Columns: []Column{
		b.column("number", 16), b.column("job", 10), b.column("debtor", 10), b.column("place", 22), b.column("locomotive", 14),
		b.column("from", 17), b.column("until", 17), b.column("item", 30), b.column("minutes", 14), b.column("billed", 14),
		b.column("km", 12), b.column("rate", 10), b.column("amount", 16), b.column("currency", 10), b.column("tariff", 12),
		b.column("adjustment", 14), {Title: b.both("note"), Width: 30, Wrap: true},
	}}
	if !s.Plain() {
		t.Columns = append(t.Columns, b.column("job_number", 18), b.column("undertaking", 18), b.column("statement", 14))
	}
	rows := make([]Row, len(s.Charges))
	for i, l := range s.Charges {
		var minutes, billed, km, rate any
		var amount any = Money{l.Amount.Decimal, l.Currency}
		// The inner ROUND drops the noise of binary fractions, which would tip an exact half cent down.
		switch l.Item {
		case billing.ForTime:
			minutes, billed, rate = l.Minutes, l.Quantity, l.Rate
			amount = Formula{fmt.Sprintf("ROUND(ROUND(%s*%s/60,9),2)", t.Ref(lineBilled, i), t.Ref(lineRate, i)), amount}
		case billing.ForRunning:
			km, rate = l.Quantity, l.Rate
			amount = Formula{fmt.Sprintf("ROUND(ROUND(%s*%s,9),2)", t.Ref(lineKm, i), t.Ref(lineRate, i)), amount}
		}
		rows[i].Cells = []any{
			l.Number, l.Job, l.Debtor, b.value(net.NameOf(l.Place)), l.Locomotive, l.From, l.Until, b.value(l.Item),
			minutes, billed, km, rate, amount, l.Currency, l.Tariff, l.Adjustment, l.Reason,
		}
		if !s.Plain() {
			rows[i].Cells = append(rows[i].Cells, l.JobNumber, l.Undertaking, s.Number)
			if l.SecondsCount() {
				rows[i].Cells[lineFrom], rows[i].Cells[lineFrom+1] = Exact(l.From), Exact(l.Until)
			}
		}
	}
	t.Rows = Rows(rows)
	return t
}

func statementSummary(b bilingual, net *network.Network, s billing.Certified, charges Table) Table {
	t := Table{
		Name: b.T(b.prefix + "summary"), Titles: []string{b.line("title"), strings.TrimSpace(s.Number+" "+s.Month) + " · " + b.line(s.Standing)},
		Columns: []Column{{Title: b.both("summary"), Width: 70, Wrap: true}, {Title: b.both("value"), Width: 36, Wrap: true}},
	}
	span := func(column int) string {
		return fmt.Sprintf("'%s'!%s:%s", tabName(charges.Name, nil), charges.Ref(column, 0), charges.Ref(column, max(0, len(s.Charges)-1)))
	}
	var rows []Row
	add := func(label string, value any) { rows = append(rows, Row{Cells: []any{label, value}}) }
	for _, r := range net.Railways {
		// A railway's id is letters and digits from the validated network, not typed text.
		sum := fmt.Sprintf("ROUND(SUMIF(%s,%q,%s),2)", span(lineDebtor), r.ID, span(lineAmount))
		add(b.line("owes", "railway", r.Name), Formula{sum, Money{s.Owed[r.ID].Decimal, s.Currency}})
	}
	difference := fmt.Sprintf("ROUND(ABS(%s-%s),2)", t.Ref(1, 0), t.Ref(1, len(rows)-1))
	add(b.line("balance"), Formula{difference, Money{s.Balance.Decimal, s.Currency}})
	rows[len(rows)-1].Bold = true
	if s.Payer != nil {
		add(b.line("payer"), b.value(net.NameOf(*s.Payer)))
	}
	add(b.line("pending"), s.Pending)
	add(b.line("drawn"), s.Drawn.At)
	for _, a := range s.Approvals {
		name := a.Name
		if a.Relay != nil {
			name += " (" + bilingual{b.Printer, "billing.paper."}.line("second_hand") + ": " + a.Relay.Name + ")"
		}
		add(b.line("signature", "railway", net.NameOf(a.Place))+": "+name, a.At)
	}
	add(b.line("hash", "seq", s.Entry), s.Hash)
	add(b.both("rules", "zone", net.Calendar.String()), nil)
	if !s.Plain() {
		add(b.both("no_invoice"), nil)
		add(b.line("statement"), s.Number)
		add(b.line("due_on"), Date(s.DueOn))
		for _, p := range s.Parties {
			of := b.value(net.NameOf(p.Railway))
			add(of, cmp.Or(strings.TrimSpace(p.LegalName+"\n"+p.Address), b.line("no_details")))
			add(of+": "+b.line("tax_number"), p.TaxNumber)
			add(of+": IBAN, BIC", strings.TrimSpace(p.PrintedIBAN()+"\n"+p.BIC))
		}
	}
	t.Rows = slices.Values(rows)
	return t
}

func statementSubtotals(b bilingual, r billing.Reckoning) Table {
	rows := make([]Row, len(r.Subtotals))
	for i, s := range r.Subtotals {
		rows[i].Cells = []any{s.Debtor, cmp.Or(s.Undertaking, b.line("no_undertaking")), Money{s.Amount.Decimal, r.Currency}}
	}
	return Table{Name: b.T(b.prefix + "by_undertaking"), Rows: Rows(rows), Columns: []Column{
		b.column("debtor", 12), b.column("undertaking", 40), b.column("amount", 18),
	}}
}

func statementTariffs(b bilingual, tariffs []billing.Tariff) Table {
	rows := make([]Row, len(tariffs))
	for i, t := range tariffs {
		rows[i].Cells = []any{t.ID, Date(t.ValidFrom), t.Currency, t.ShuntingPerHour, t.LightEnginePerKm, t.StepMinutes, t.Note}
	}
	return Table{Name: b.T(b.prefix + "tariffs"), Landscape: true, Rows: Rows(rows), Columns: []Column{
		b.column("tariff", 12), b.column("valid_from", 20), b.column("currency", 10), b.column("per_hour", 22),
		b.column("per_km", 26), b.column("step", 26), {Title: b.both("note"), Width: 40, Wrap: true},
	}}
}
