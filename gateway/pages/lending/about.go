package lending

import (
	"cmp"
	"slices"
	"strings"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/i18n"
)

// describe says in a command's dialog what it acts on: the month, the voucher and, to those who may
// see it, the amount.
func describe(tx *record.Tx, f frame.Form) (texts []string) {
	name := f.Command.Name
	if !slices.ContainsFunc(billing.Commands(), func(c record.Command) bool { return c.Name == name }) {
		return nil
	}
	l := newLender(tx)
	for _, kind := range []string{"job", "voucher", "tariff", "adjustment", "statement", "payment"} {
		for _, id := range slices.Concat(f.Values(kind), f.Values(kind+"s")) {
			texts = append(texts, l.about(f.Printer, kind, id))
		}
	}
	texts = append(texts, l.about(f.Printer, f.Fixed.Get("to"), f.Fixed.Get("id")))
	scan, onPaper := billing.Scans.Get(tx, f.Fixed.Get("on_paper.scan"))
	if other := tx.Net.Other(tx.Here); onPaper && l.priced && other != nil {
		texts = append(texts, f.Printer.T("billing.about.on_paper", "railway", other.Name, "scan", cmp.Or(scan.Name, scan.ID)))
	}
	if s, ok := billing.Statements.Get(tx, f.Fixed.Get("statement")); ok && l.priced && name == "statement.approve" {
		texts = append(texts, l.beforeApproval(f.Printer, s, onPaper)...)
	}
	if key := "billing.about." + name + "." + f.Fixed.Get("to"); f.Printer.Has(key) {
		texts = append(texts, f.Printer.T(key))
	}
	const most = 20
	texts = slices.DeleteFunc(texts, func(text string) bool { return text == "" })
	if len(texts) > most {
		texts = append(texts[:most], "…")
	}
	return texts
}

// beforeApproval says what a clerk should know before a month closes for good.
func (l lender) beforeApproval(p i18n.Printer, s billing.Statement, onPaper bool) (texts []string) {
	if r := s.LastRejection(l.tx); r != nil {
		texts = append(texts, p.T("billing.about.rejection", "railway", l.tx.Net.NameOf(r.Place), "at", r.At, "reason", r.Reason))
		if onPaper {
			texts = append(texts, p.T("billing.about.signed_since"))
		}
	}
	if now, err := billing.Reckon(l.tx, s.Month, s.Only); err == nil && now.Pending > 0 { // More may have been entered since it was drawn.
		texts = append(texts, p.T("billing.about.pending", "n", now.Pending))
	}
	for _, railway := range l.withoutDetails() {
		texts = append(texts, p.T("party.missing", "railway", l.tx.Net.NameOf(railway)))
	}
	return texts
}

// about words a record in one line. It is blank for one that is unknown, or not the reader's to see.
func (l lender) about(p i18n.Printer, kind, id string) string {
	tx := l.tx
	if v, ok := billing.Vouchers.Get(tx, id); ok && kind == "voucher" {
		if v.Voided != nil {
			return v.Number + " · " + p.T("voucher.paper.void")
		}
		kind, id = "job", v.Job
	}
	if j, ok := billing.Jobs.Get(tx, id); ok && kind == "job" {
		return l.aboutJob(p, j)
	}
	if !l.priced {
		return ""
	}
	switch kind {
	case "tariff":
		if t, ok := billing.Tariffs.Get(tx, id); ok {
			return p.T("billing.about.tariff", "from", record.Day(t.ValidFrom), "hour", p.Rate(t.ShuntingPerHour), "km", p.Rate(t.LightEnginePerKm),
				"currency", t.Currency, "step", t.StepMinutes)
		}
	case "adjustment":
		if a, ok := billing.Adjustments.Get(tx, id); ok {
			return p.T("billing.about.adjustment", "amount", p.Money(a.Amount.Decimal, a.Currency), "job", l.about(p, "job", a.Job))
		}
	case "statement":
		if s, ok := billing.Statements.Get(tx, id); ok {
			return l.aboutStatement(p, s)
		}
	case "payment":
		if paid, ok := billing.Payments.Get(tx, id); ok {
			s, _ := billing.Statements.Get(tx, paid.Statement)
			return p.T("billing.about.payment", "amount", p.Money(paid.Amount.Decimal, paid.Currency), "day", record.Day(paid.PaidOn),
				"reference", paid.Reference, "statement", s.Name(), "month", p.Month(s.Month))
		}
	case "party":
		if party, ok := billing.Parties.Get(tx, id); ok {
			return joined(p.T("billing.about.party", "railway", tx.Net.NameOf(id)), party.LegalName, party.PrintedIBAN())
		}
	}
	return ""
}

func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

func (l lender) aboutJob(p i18n.Printer, j billing.Job) string {
	var figures, amount string
	if j.Finished() {
		figures = p.T("billing.about.figures", "minutes", j.Minutes(), "km", j.Km().InexactFloat64())
	}
	if cost := l.prices.Total(j); l.priced && cost.Currency != "" {
		amount = p.Money(cost.Amount.Decimal, cost.Currency)
	}
	return joined(cmp.Or(j.Name(), p.Value(j.Kind)), j.Locomotive, p.Value(l.tx.Net.NameOf(j.Place)), p.Moment(j.Date()), figures, amount)
}

func (l lender) aboutStatement(p i18n.Printer, s billing.Statement) string {
	balance, left := p.T("statement.paper.even"), ""
	if s.Payer != nil {
		balance = p.T("statement.paper.pays", "payer", l.tx.Net.NameOf(*s.Payer), "amount", p.Money(s.Balance.Decimal, s.Currency))
	}
	if r := s.Receivable(l.tx); len(r.Payments) > 0 {
		left = p.T("receivable.outstanding") + ": " + p.Money(r.Outstanding.Decimal, s.Currency)
	}
	return joined(p.T("field.statement")+": "+p.Month(s.Month), s.Number, balance, left)
}
