package paper

import (
	"cmp"
	"strconv"

	"kordon/billing"
	"kordon/border/network"
	"kordon/i18n"
)

// Statement prints a month's statement. It only lays out: every figure is the statement's own.
func Statement(p i18n.Printer, net *network.Network, s billing.Certified) ([]byte, error) {
	w := worded{p.In(i18n.HU).On(net.Calendar.Location), "statement.paper."}
	d := New(Options{
		Name: w.both("title") + " " + s.Month, Made: s.Drawn.At, Landscape: true,
		Footer: s.Month + " · " + s.ID + " · " + strconv.FormatInt(s.Entry, 10) + " · SHA-256 " + s.Hash,
	})
	if s.Closed == nil {
		d.Watermark = w.both(s.Standing)
	}
	d.Title(w.both("title"), w.Month(s.Month)+"\n"+w.In(i18n.UK).Month(s.Month))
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

func chargeTable(w worded, net *network.Network, s billing.Statement, debtor string) Table {
	t := Table{Size: 7.5, Columns: []Column{
		{Title: w.both("number"), Width: 1.5}, {Title: w.both("place"), Width: 1.9}, {Title: w.both("locomotive"), Width: 1.3},
		{Title: w.both("from"), Width: 1.9}, {Title: w.both("until"), Width: 1.9}, {Title: w.both("item"), Width: 2.5},
		{Title: w.both("minutes"), Align: Right, Width: 1.3}, {Title: w.both("quantity"), Align: Right, Width: 1.2},
		{Title: w.both("rate"), Align: Right, Width: 0.9}, {Title: w.both("amount") + ", " + s.Currency, Align: Right, Width: 1.3},
	}}
	for _, l := range s.Charges {
		if l.Debtor != debtor {
			continue
		}
		item, minutes, quantity, rate := w.value(l.Item), "", "", w.Rate(l.Rate)
		switch l.Item {
		case billing.ForTime:
			minutes, quantity = strconv.Itoa(l.Minutes), w.Decimal(l.Quantity)+" min"
		case billing.ForRunning:
			quantity = w.Number(l.Quantity.InexactFloat64()) + " km"
		case billing.ForAdjustment:
			item, rate = item+"\n"+l.Reason, ""
		}
		t.Rows = append(t.Rows, Row{Cells: []string{
			cmp.Or(l.Number, l.Job), bothNames(net.NameOf(l.Place)), l.Locomotive, w.moment(l.From), w.moment(l.Until),
			item, minutes, quantity, rate, w.Money(l.Amount.Decimal, ""),
		}})
	}
	total := make([]string, len(t.Columns))
	total[5], total[len(total)-1] = oneLine(w.both("total")), w.Money(s.Owed[debtor].Decimal, "")
	t.Rows = append(t.Rows, Row{Cells: total, Bold: true, Shaded: true})
	return t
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
