package sheet

import (
	"io"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// Account writes the account of a period: a sheet for each direction and currency.
func Account(w io.Writer, p i18n.Printer, net *network.Network, a billing.Account) error {
	b := bilingual{p.On(net.Calendar.Location), "ledger.paper."}
	titles := []string{b.line("title"), a.From + " – " + a.Until}
	if len(a.Ledgers) == 0 {
		return XLSX(w, b.Printer, Table{Titles: titles, Columns: []Column{b.column("empty", 80)}})
	}
	var tables []Table
	for _, l := range a.Ledgers {
		money := func(m billing.Money) Money { return Money{m.Decimal, l.Currency} }
		rows := []Row{{Cells: []any{Date(a.From), b.line("opening"), nil, nil, nil, nil, nil, nil, money(l.Opening)}, Bold: true}}
		for _, e := range l.Bookings {
			rows = append(rows, Row{Cells: []any{
				Date(e.Day), b.value(e.What()), e.Name, e.Month, e.Reference, Date(e.DueOn),
				onlyIf(e.Payment == "", money(e.Amount)), onlyIf(e.Payment != "", money(e.Amount)), money(e.Balance),
			}})
		}
		tables = append(tables, Table{
			Name: l.Payer + " → " + l.Payee + " " + l.Currency, Landscape: true, Rows: Rows(rows),
			Titles: append(titles[:2:2], b.line("direction", "payer", net.NameOf(l.Payer), "payee", net.NameOf(l.Payee), "currency", l.Currency)),
			Columns: []Column{
				b.column("day", 13), {Title: b.both("what"), Width: 48, Wrap: true}, b.column("number", 16), b.column("month", 10),
				b.column("reference", 28), b.column("due_on", 18), b.column("charged", 18), b.column("paid", 18), b.column("balance", 18),
			},
			Totals: []Row{{Bold: true, Cells: []any{
				Date(a.Until), b.line("closing"), nil, nil, nil, nil, money(l.Charged), money(l.Paid), money(l.Closing),
			}}},
		})
	}
	return XLSX(w, b.Printer, tables...)
}
