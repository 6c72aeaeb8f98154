package paper

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// Statement prints a month's statement. It only lays out: every figure is the statement's own.
func Statement(p i18n.Printer, net *network.Network, s billing.Certified) ([]byte, error) {
	w := worded{p.In(i18n.HU).On(net.Calendar.Location), "statement.paper."}
	d := New(Options{
		Name: w.both("title") + " " + s.Month, Made: s.Drawn.At, Landscape: true,
		Footer: cmp.Or(s.Number, s.Month) + " · " + s.ID + " · " + strconv.FormatInt(s.Entry, 10) + " · SHA-256 " + s.Hash,
	})
	if s.Closed == nil {
		d.Watermark = w.both(s.Standing)
	}
	d.Title(w.both("title"), strings.TrimSpace(s.Number+"\n"+w.Month(s.Month)+"\n"+w.In(i18n.UK).Month(s.Month)))
	if !s.Plain() {
		d.Note(oneLine(w.both("no_invoice")))
		partyFields(d, w, net, s.Parties)
	}
	balance := w.both("even")
	if s.Payer != nil {
		balance = w.both("pays", "payer", net.NameOf(*s.Payer), "amount", w.Money(s.Balance.Decimal, s.Currency))
	}
	d.Banner(balance, Ink)
	var summary []Field
	for _, r := range net.Railways {
		summary = append(summary, Field{Label: w.both("owes", "railway", r.Name), Value: w.Money(s.Owed[r.ID].Decimal, s.Currency)})
	}
	d.Fields(4, append(summary,
		Field{Label: w.both("pending"), Value: strconv.Itoa(s.Pending)},
		Field{Label: w.both("drawn"), Value: w.moment(s.Drawn.At) + " · " + s.Drawn.Name},
	)...)
	if s.DueOn != "" {
		d.Fields(4, Field{Label: w.both("closed_at"), Value: w.moment(s.Closed.At)}, Field{Label: w.both("due_on"), Value: s.DueOn},
			Field{Label: w.both("quote"), Value: s.Number, Span: 2})
	}
	for _, r := range net.Railways {
		if t := chargeTable(w, net, s.Statement, r.ID); len(t.Rows) > 1 {
			d.Heading(w.both("owes", "railway", r.Name))
			d.Table(t)
		}
	}
	if len(s.Tariffs) > 0 {
		d.Heading(w.both("tariffs"))
		d.Table(statementTariffs(w, s.Tariffs))
	}
	d.Need(55) // Signatures never stand on a page without what they vouch for.
	d.Note(w.both("rules", "zone", net.Calendar.String()))
	d.Fields(1, Field{Label: w.both("hash", "seq", s.Entry), Value: s.Hash})
	var blocks []Field
	for _, r := range net.Railways {
		block := Field{Label: w.both("signature", "railway", r.Name)}
		if approval := s.ApprovalOf(r.ID); approval != nil {
			block.Value = w.signed(*approval)
		}
		blocks = append(blocks, block)
	}
	d.Space(6)
	d.Signatures(blocks...)
	return d.Bytes()
}

// partyFields sets the railways side by side. What was not entered is said to be missing.
func partyFields(d *Doc, w worded, net *network.Network, parties []billing.Counterparty) {
	var fields []Field
	for _, p := range parties {
		lines := []string{oneLine(w.both("no_details"))}
		if p.Set != nil {
			lines = []string{p.LegalName, strings.Join(strings.Split(p.Address, "\n"), ", ")}
		}
		for _, code := range [][2]string{{oneLine(w.both("tax_number")), p.TaxNumber}, {"IBAN", p.PrintedIBAN()}, {"BIC", p.BIC}} {
			if code[1] != "" {
				lines = append(lines, code[0]+": "+code[1])
			}
		}
		if p.Set != nil && p.Set.Relay != nil {
			lines = append(lines, oneLine(Both(w.Printer, "billing.paper.second_hand"))+": "+p.Set.Relay.Name)
		}
		fields = append(fields, Field{Label: bothNames(net.NameOf(p.Railway)), Value: strings.Join(lines, "\n")})
	}
	d.Fields(2, fields...)
}

func chargeTable(w worded, net *network.Network, s billing.Statement, debtor string) Table {
	t := Table{Size: 7.5, Columns: []Column{
		{Title: w.both("number"), Width: 1.5}, {Title: w.both("place"), Width: 1.9}, {Title: w.both("locomotive"), Width: 1.3},
		{Title: w.both("from"), Width: 1.9}, {Title: w.both("until"), Width: 1.9}, {Title: w.both("item"), Width: 2.5},
		{Title: w.both("minutes"), Align: Right, Width: 1.3}, {Title: w.both("quantity"), Align: Right, Width: 1.2},
		{Title: w.both("rate"), Align: Right, Width: 0.9}, {Title: w.both("amount") + ", " + s.Currency, Align: Right, Width: 1.3},
	}}
	sum := func(label string, amount billing.Money) Row {
		cells := make([]string, len(t.Columns))
		cells[5], cells[len(cells)-1] = label, w.Money(amount.Decimal, "")
		return Row{Cells: cells, Bold: true, Clings: !s.Plain()}
	}
	if !s.Plain() { // Room for a job's number, and for seconds.
		t.Columns[0].Width, t.Columns[1].Width, t.Columns[3].Width, t.Columns[4].Width, t.Columns[5].Width = 1.6, 1.7, 2.05, 2.05, 2.3
	}
	groups := slices.DeleteFunc(slices.Clone(s.Subtotals), func(g billing.Subtotal) bool { return g.Debtor != debtor })
	if slices.ContainsFunc(groups, func(g billing.Subtotal) bool { return g.Undertaking != "" }) {
		for _, g := range groups {
			t.Rows = append(t.Rows, chargeRows(w, net, s, s.ChargesOf(g))...)
			t.Rows = append(t.Rows, sum(oneLine(w.both("subtotal"))+": "+cmp.Or(clipped(g.Undertaking), oneLine(w.both("no_undertaking"))), g.Amount))
		}
	} else {
		t.Rows = chargeRows(w, net, s, s.ChargesOf(billing.Subtotal{Debtor: debtor}))
	}
	total := sum(oneLine(w.both("total")), s.Owed[debtor])
	total.Shaded = true
	t.Rows = append(t.Rows, total)
	return t
}

func chargeRows(w worded, net *network.Network, s billing.Statement, charges []billing.Charge) (rows []Row) {
	for _, l := range charges {
		item, minutes, quantity, rate := w.value(l.Item), "", "", w.Rate(l.Rate)
		switch l.Item {
		case billing.ForTime:
			minutes, quantity = strconv.Itoa(l.Minutes), w.Decimal(l.Quantity)+" min"
		case billing.ForRunning:
			quantity = w.Number(l.Quantity.InexactFloat64()) + " km"
		case billing.ForAdjustment:
			item, rate = item+"\n"+l.Reason, ""
		}
		clock, seconds := w.In(i18n.EN), l.SecondsCount() && !s.Plain()
		rows = append(rows, Row{Cells: []string{
			l.Name(), bothNames(net.NameOf(l.Place)), l.Locomotive, clock.Exactly(l.From, seconds), clock.Exactly(l.Until, seconds),
			item, minutes, quantity, rate, w.Money(l.Amount.Decimal, ""),
		}})
	}
	return rows
}

func statementTariffs(w worded, tariffs []billing.Tariff) Table {
	t := Table{Size: 7.5, Columns: []Column{
		{Title: w.both("tariff")}, {Title: w.both("valid_from")}, {Title: w.both("per_hour"), Align: Right},
		{Title: w.both("per_km"), Align: Right}, {Title: w.both("step"), Align: Right}, {Title: w.both("note"), Width: 3},
	}}
	for _, tariff := range tariffs {
		t.Rows = append(t.Rows, Row{Cells: []string{
			tariff.ID, tariff.ValidFrom, w.Rate(tariff.ShuntingPerHour) + " " + tariff.Currency,
			w.Rate(tariff.LightEnginePerKm) + " " + tariff.Currency, strconv.Itoa(tariff.StepMinutes), tariff.Note,
		}})
	}
	return t
}
