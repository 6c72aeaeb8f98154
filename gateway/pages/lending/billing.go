package lending

import (
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
)

var (
	accountants = web.Readers(record.Clerk)
	exporters   = web.Readers(record.Clerk, record.Stationmaster, record.Traction, record.Dispatcher, record.Customs)
)

func billingPages(s *site) {
	s.Get("/billing", accountants, s.showMonth)
	s.Get("/statements/:id", accountants, s.showStatement)
	s.Get("/tariffs", accountants, s.showTariffs)
	s.Get("/billing/reconcile", accountants, s.reconcile)
	s.Post("/billing/reconcile", accountants, s.reconcile)
	s.Get("/exports", exporters, s.showExports)
	s.Link(10, "billing.title", "/billing", record.Who{record.Clerk})
	s.Link(41, "billing.title", "/billing", record.Who{record.Auditor})
	s.Link(60, "billing.tab.exports", "/exports", record.Who{record.Customs})
}

func (s *site) billingTabs(c *gin.Context) (tabs []templates.Link) {
	if u, _ := web.User(c); !accountants.Has(u.Role) {
		return nil
	}
	for _, tab := range [][2]string{
		{"month", "/billing"}, {"tariffs", "/tariffs"}, {"reconcile", "/billing/reconcile"}, {"exports", "/exports"}, {"check", "/vouchers"},
	} {
		tabs = append(tabs, templates.Link{Text: s.Printer(c).T("billing.tab." + tab[0]), Href: tab[1], Current: c.FullPath() == tab[1]})
	}
	return tabs
}

func (l lender) statement(s billing.Statement) templates.Statement {
	view, steps := templates.Statement{Statement: s, Standing: s.Standing(l.tx)}, billingSteps{}
	l.step(&steps, &s.Drawn, "drawn", "", nil)
	for _, approval := range s.Approvals {
		l.step(&steps, &approval, "approved", "", nil)
	}
	l.remark(&steps, s.Rejected, "rejected", nil)
	if end := billing.MonthEnd(l.tx, s.Month); l.tx.Now.Before(end) {
		view.Over = end
	}
	view.Steps, view.Actions = steps, actions(s.Offer(l.tx))
	return view
}

func (s *site) showStatement(c *gin.Context) error {
	var page templates.Statement
	err := s.Read(c, func(tx *record.Tx) error {
		statement, ok := billing.Statements.Get(tx, c.Param("id"))
		if !ok {
			return web.ErrNotFound
		}
		page = newLender(tx).statement(statement)
		page.Scans = scans(statement.Folder(tx), "/statements/"+statement.ID)
		if page.Standing != "draft" {
			page.Actions = actions(billing.NewStatement(tx, page.Month))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "statement", s.Printer(c).Month(page.Month), page)
}

func (s *site) showTariffs(c *gin.Context) error {
	page := templates.Tariffs{Tabs: s.billingTabs(c)}
	err := s.Read(c, func(tx *record.Tx) error {
		l := newLender(tx)
		for _, t := range slices.Backward(billing.Tariffs.Find(tx, record.All)) {
			page.Tariffs = append(page.Tariffs, templates.Tariff{
				Tariff: t, Standing: l.prices.Standing(t, tx.Now), Steps: l.consentSteps(t.Consent),
				Actions: actions(t.Offer(tx)), Scans: scans(t.Folder(tx), "/tariffs"),
			})
		}
		page.Actions = actions(billing.NewTariff(tx))
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "tariffs", s.Printer(c).T("billing.tab.tariffs"), page)
}

// lastMonth returns its first and last day: the period that is asked for most.
func (s *site) lastMonth() (first, last string) {
	zone := s.Desk.Network().Calendar.Location
	now := s.Desk.Now().In(zone)
	this := time.Date(now.Year(), now.Month(), 1, 0, 0, 0, 0, zone)
	return network.Day(this.AddDate(0, -1, 0), zone), network.Day(this.AddDate(0, 0, -1), zone)
}

func (s *site) showExports(c *gin.Context) error {
	u, _ := web.User(c)
	page := templates.Exports{Tabs: s.billingTabs(c)}
	page.From, page.Until = s.lastMonth()
	if accountants.Has(u.Role) {
		page.Lists = append(page.Lists, "jobs")
	}
	if web.Readers(billing.Jobs.Readers...).Has(u.Role) {
		page.Lists = append(page.Lists, "late-locomotives", "late-notices")
	}
	if web.Readers(border.Passages.Readers...).Has(u.Role) {
		page.Lists = append(page.Lists, "xray")
	}
	return s.Show(c, "exports", s.Printer(c).T("billing.tab.exports"), page)
}
