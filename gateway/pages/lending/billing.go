package lending

import (
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/billing"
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
	s.Get("/billing/account", accountants, s.showAccount)
	s.Get("/billing/second-hand", accountants, s.showSecondHand)
	s.Get("/billing/parties", accountants, s.showParties)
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
		{"month", "/billing"}, {"account", "/billing/account"}, {"second_hand", "/billing/second-hand"}, {"tariffs", "/tariffs"},
		{"parties", "/billing/parties"}, {"reconcile", "/billing/reconcile"}, {"exports", "/exports"}, {"check", "/vouchers"},
	} {
		tabs = append(tabs, templates.Link{Text: s.Printer(c).T("billing.tab." + tab[0]), Href: tab[1], Current: c.FullPath() == tab[1]})
	}
	return tabs
}

func (s *site) showTariffs(c *gin.Context) error {
	page := templates.Tariffs{Tabs: s.billingTabs(c)}
	err := s.Read(c, func(tx *record.Tx) error {
		l := newLender(tx)
		for _, t := range slices.Backward(billing.Tariffs.Find(tx, record.All)) {
			page.Tariffs = append(page.Tariffs, templates.Tariff{
				Tariff: t, Standing: l.prices.Standing(t, tx.Now), Steps: l.consentSteps(t.Consent),
				Actions: actions(t.Offer(tx)), Scans: scans(t.Folder(tx), "/tariffs"), SecondHand: l.secondHandOn("tariff", t.ID),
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
