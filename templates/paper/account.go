package paper

import (
	"time"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// Account prints the account of a period as it stands at an instant.
func Account(p i18n.Printer, net *network.Network, a billing.Account, parties []billing.Counterparty, now time.Time) ([]byte, error) {
	w, period := worded{p.In(i18n.HU).On(net.Calendar.Location), "ledger.paper."}, a.From+" – "+a.Until
	d := New(Options{Name: w.both("title") + " " + period, Made: now, Landscape: true, Footer: period + " · " + w.moment(now)})
	d.Title(w.both("title"), period)
	partyFields(d, worded{w.Printer, "statement.paper."}, net, parties)
	if len(a.Ledgers) == 0 {
		d.Text(w.both("empty"))
	}
	for _, l := range a.Ledgers {
		d.Heading(w.both("direction", "payer", net.NameOf(l.Payer), "payee", net.NameOf(l.Payee), "currency", l.Currency))
		d.Table(ledgerTable(w, a, l))
	}
	d.Note(w.both("rules"))
	return d.Bytes()
}

func ledgerTable(w worded, a billing.Account, l billing.Ledger) Table {
	money := func(m billing.Money) string { return w.Money(m.Decimal, "") }
	t := Table{Columns: []Column{
		{Title: w.both("day")}, {Title: w.both("what"), Width: 3}, {Title: w.both("number"), Width: 1.2}, {Title: w.both("month"), Width: 0.8},
		{Title: w.both("reference"), Width: 2}, {Title: w.both("due_on"), Width: 1.2}, {Title: w.both("charged"), Align: Right, Width: 1.2},
		{Title: w.both("paid"), Align: Right, Width: 1.2}, {Title: w.both("balance"), Align: Right, Width: 1.2},
	}}
	t.Rows = []Row{{Cells: []string{a.From, oneLine(w.both("opening")), "", "", "", "", "", "", money(l.Opening)}, Bold: true}}
	for _, b := range l.Bookings {
		charged, paid := money(b.Amount), ""
		if b.Payment != "" {
			charged, paid = paid, charged
		}
		t.Rows = append(t.Rows, Row{Cells: []string{b.Day, w.value(b.What()), b.Name, b.Month, b.Reference, b.DueOn, charged, paid, money(b.Balance)}})
	}
	closing := []string{a.Until, oneLine(w.both("closing")), "", "", "", "", money(l.Charged), money(l.Paid), money(l.Closing)}
	t.Rows = append(t.Rows, Row{Cells: closing, Bold: true, Shaded: true, Clings: true})
	return t
}
