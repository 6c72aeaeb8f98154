package lending

import (
	"cmp"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
)

func (l lender) statement(s billing.Statement) templates.Statement {
	view := templates.Statement{Statement: s, Standing: s.Standing(l.tx), Actions: actions(s.Offer(l.tx))}
	if end := billing.MonthEnd(l.tx, s.Month); l.tx.Now.Before(end) {
		view.Over = end
	}
	if s.Closed != nil {
		view.Payment, view.OpenIn = new(l.receivable(s.Receivable(l.tx))), strings.Join(billing.OpenCurrencies(l.tx, s.Month), ", ")
	}
	return view
}

func (l lender) receivable(r billing.Receivable) templates.Receivable {
	view := templates.Receivable{Receivable: r, Actions: actions(r.Offer(l.tx))}
	for _, p := range r.Payments {
		o := p.Offer(l.tx)
		view.Rows = append(view.Rows, templates.Payment{Payment: p, InBank: p.InBank(l.tx), Early: r.Predated(p), Waits: o.Waits, Actions: actions(o)})
	}
	return view
}

func (l lender) lines(charges []billing.Charge) (lines templates.Lines) {
	var j billing.Job
	for _, c := range charges {
		if j.ID != c.Job {
			j, _ = billing.Jobs.Get(l.tx, c.Job)
		}
		secondHand := c.Item != billing.ForAdjustment && (j.Lent || j.Review != nil && j.Review.Relay != nil)
		if a, ok := billing.Adjustments.Get(l.tx, c.Adjustment); ok && a.Approved != nil {
			secondHand = a.Approved.Relay != nil
		}
		lines.Rows = append(lines.Rows, templates.Line{Charge: c, SecondHand: secondHand})
	}
	return lines
}

func (s *site) showStatement(c *gin.Context) error {
	var page templates.StatementPage
	err := s.Read(c, func(tx *record.Tx) error {
		statement, ok := billing.Statements.Get(tx, c.Param("id"))
		if !ok {
			return web.ErrNotFound
		}
		page = newLender(tx).statementPage(statement)
		page.Signed = s.Countersigned(cmp.Or(statement.Closed, &statement.Drawn).Seq)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "statement", s.Printer(c).Month(page.Month), page)
}

func (l lender) statementPage(s billing.Statement) templates.StatementPage {
	page := templates.StatementPage{
		Statement: l.statement(s), Steps: l.statementSteps(s), Scans: scans(s.Folder(l.tx), "/statements/"+s.ID), Lines: l.lines(s.Charges),
		SecondHand: l.secondHandOn("statement", s.ID),
	}
	if s.Closed == nil {
		if page.Standing != "draft" {
			page.Actions = actions(billing.NewStatement(l.tx, s.Month, s.Only))
		}
		page.Details = l.parties()
		return page
	}
	for _, p := range s.Parties {
		page.Details = append(page.Details, templates.Party{Counterparty: p, NewAccount: billing.PartyOf(l.tx, p.Railway).IBAN != p.IBAN})
	}
	page.Convert = actions(billing.NewExchange(l.tx, s))
	if x := billing.ExchangeOf(l.tx, s.ID, l.tx.Railway()); x != nil {
		page.Exchange, page.Lines.Home, page.Converted = x, x.Currency, map[string]billing.Money{}
		for i, value := range x.Convert(s.Reckoning) {
			page.Lines.Rows[i].Converted = value
		}
		for railway, owed := range s.Owed {
			page.Converted[railway] = x.Total(owed)
		}
	}
	return page
}

func (l lender) statementSteps(s billing.Statement) (h billingSteps) {
	l.step(&h, &s.Drawn, "drawn", "", nil)
	for _, approval := range s.Approvals {
		l.step(&h, &approval, "approved", "", nil)
	}
	l.remark(&h, s.Rejected, "rejected", nil)
	for _, invoice := range billing.InvoicesOf(l.tx, s.ID) {
		l.step(&h, &invoice.Recorded, "invoiced", invoice.Number, nil)
	}
	return h
}

func (l lender) parties() (views []templates.Party) {
	for _, p := range billing.PartiesOf(l.tx) {
		views = append(views, templates.Party{Counterparty: p, Actions: actions(p.Offer(l.tx)), SecondHand: l.secondHandOn("party", p.Railway)})
	}
	return views
}

// withoutDetails lists the railways that a statement would close without.
func (l lender) withoutDetails() (railways []string) {
	for _, p := range billing.PartiesOf(l.tx) {
		if p.Set == nil && len(l.tx.Net.Railways) > 1 {
			railways = append(railways, p.Railway)
		}
	}
	return railways
}

func (s *site) showParties(c *gin.Context) error {
	page := templates.Parties{Tabs: s.billingTabs(c)}
	if err := s.Read(c, func(tx *record.Tx) error { page.Parties = newLender(tx).parties(); return nil }); err != nil {
		return err
	}
	return s.Show(c, "parties", s.Printer(c).T("billing.tab.parties"), page)
}
