package sheet

import (
	"io"
	"iter"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// postingColumns are read by other programs: they are only ever added to, and at the end.
var postingColumns = []struct {
	name  string
	width float64
	cell  func(billing.Posting) any
}{
	{"statement", 14, func(p billing.Posting) any { return p.Of.Name }},
	{"statement_id", 12, func(p billing.Posting) any { return p.Of.Statement }},
	{"month", 9, func(p billing.Posting) any { return p.Of.Month }},
	{"booked_on", 12, func(p billing.Posting) any { return Date(p.Of.BookedOn) }},
	{"line", 6, func(p billing.Posting) any { return p.Line }},
	{"item", 12, func(p billing.Posting) any { return string(p.Item) }},
	{"job_kind", 10, func(p billing.Posting) any { return string(p.Kind) }},
	{"document", 18, func(p billing.Posting) any { return p.Name() }},
	{"job_id", 9, func(p billing.Posting) any { return p.Job }},
	{"debtor", 8, func(p billing.Posting) any { return p.Debtor }},
	{"debtor_name", 26, func(p billing.Posting) any { return p.Owes.LegalName }},
	{"debtor_tax_number", 18, func(p billing.Posting) any { return p.Owes.TaxNumber }},
	{"creditor", 9, func(p billing.Posting) any { return p.IsOwed.Railway }},
	{"creditor_name", 26, func(p billing.Posting) any { return p.IsOwed.LegalName }},
	{"creditor_tax_number", 20, func(p billing.Posting) any { return p.IsOwed.TaxNumber }},
	{"undertaking", 14, func(p billing.Posting) any { return p.Undertaking }},
	{"station", 11, func(p billing.Posting) any { return p.Place }},
	{"locomotive", 14, func(p billing.Posting) any { return p.Locomotive }},
	{"began", 17, func(p billing.Posting) any { return p.From }},
	{"ended", 17, func(p billing.Posting) any { return p.Until }},
	{"quantity", 10, func(p billing.Posting) any { return onlyIf(p.Tariff != "", p.Quantity) }},
	{"unit", 6, func(p billing.Posting) any { return units[p.Item] }},
	{"rate", 9, func(p billing.Posting) any { return onlyIf(p.Tariff != "", p.Rate) }},
	{"amount", 13, func(p billing.Posting) any { return Money{Amount: p.Amount.Decimal} }},
	{"currency", 9, func(p billing.Posting) any { return p.Currency }},
	{"invoice", 16, func(p billing.Posting) any { return orZero(p.Of.Invoice).Number }},
	{"due_on", 12, func(p billing.Posting) any { return Date(p.Of.DueOn) }},
	{"exchange_rate", 14, func(p billing.Posting) any { return onlyIf(p.Exchange != nil, orZero(p.Exchange).Rate) }},
	{"exchange_date", 14, func(p billing.Posting) any { return Date(orZero(p.Exchange).Date) }},
	{"home_amount", 16, func(p billing.Posting) any { return onlyIf(p.Exchange != nil, Money{Amount: p.Converted.Decimal}) }},
	{"home_currency", 15, func(p billing.Posting) any { return orZero(p.Exchange).Currency }},
	{"contested", 10, func(p billing.Posting) any { return oneIf(p.Of.Contest != nil) }},
}

var units = map[billing.Item]string{billing.ForTime: "min", billing.ForRunning: "km"}

// onlyIf leaves a cell blank where a zero would be taken for a figure.
func onlyIf(is bool, value any) any {
	if !is {
		return nil
	}
	return value
}

func orZero[T any](p *T) (v T) {
	if p != nil {
		return *p
	}
	return v
}

// Plain is one table for a program to read: it has no title, and is the same in every language.
type Plain struct {
	printer i18n.Printer
	table   Table
}

// CSV writes the table.
func (t Plain) CSV(w io.Writer) error { return CSV(w, t.printer, t.table) }

// XLSX writes the table as a workbook's only sheet.
func (t Plain) XLSX(w io.Writer) error { return XLSX(w, t.printer, t.table) }

// Postings lists statements' lines for an accounting system.
func Postings(p i18n.Printer, net *network.Network, postings iter.Seq[billing.Posting]) Plain {
	t := Table{Name: "postings", Landscape: true, Rows: rowsOf(postings, func(row []any, posting billing.Posting) []any {
		for _, c := range postingColumns {
			row = append(row, c.cell(posting))
		}
		return row
	})}
	for _, c := range postingColumns {
		t.Columns = append(t.Columns, Column{Title: c.name, Width: c.width + 4})
	}
	return Plain{p.In(i18n.EN).On(net.Calendar.Location), t}
}
