package lending

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

// monthsUpTo returns the first day of the month so many back, and today.
func (s *site) monthsUpTo(back int) (first, today string) {
	zone := s.Desk.Network().Calendar.Location
	now := s.Desk.Now().In(zone)
	return network.Day(time.Date(now.Year(), now.Month()-time.Month(back), 1, 0, 0, 0, 0, zone), zone), network.Day(now, zone)
}

// lastMonth returns its first and last day: the period that is asked for most.
func (s *site) lastMonth() (first, last string) {
	first, _ = s.monthsUpTo(1)
	return first, billing.LastDayOf(first[:len("2006-01")])
}

// askedPeriod reads a page's period. One that is refused stays in the form, beside the reason.
func (s *site) askedPeriod(c *gin.Context, from, until string) (templates.PeriodForm, billing.Period, int) {
	form := templates.PeriodForm{
		Tabs: s.billingTabs(c), From: cmp.Or(frame.Shortened(c.Query("from")), from), Until: cmp.Or(frame.Shortened(c.Query("until")), until),
	}
	period, err := billing.NewPeriod(s.Desk.Network(), form.From, form.Until)
	if form.Problem, _ = errors.AsType[*record.Refusal](err); form.Problem != nil {
		return form, period, http.StatusUnprocessableEntity
	}
	return form, period, http.StatusOK
}

// showExports sends the browser on to a list once its period is sound.
func (s *site) showExports(c *gin.Context) error {
	u, _ := web.User(c)
	from, until := s.lastMonth()
	form, _, status := s.askedPeriod(c, from, until)
	page := templates.Exports{PeriodForm: form}
	if accountants.Has(u.Role) {
		page.Lists = append(page.Lists, "postings", "jobs")
	}
	if web.Readers(billing.Jobs.Readers...).Has(u.Role) {
		page.Lists = append(page.Lists, "late-locomotives", "late-notices")
	}
	if web.Readers(border.Passages.Readers...).Has(u.Role) {
		page.Lists = append(page.Lists, "xray")
	}
	for _, format := range []string{"xlsx", "csv"} {
		if list := c.Query(format); status == http.StatusOK && slices.Contains(page.Lists, list) {
			return frame.Redirect(c, "/api/v1/exports/"+list+"?"+url.Values{"from": {form.From}, "until": {form.Until}, "format": {format}}.Encode())
		}
	}
	return s.ShowStatus(c, status, "exports", s.Printer(c).T("billing.tab.exports"), page)
}

func (s *site) showAccount(c *gin.Context) error {
	from, until := s.monthsUpTo(12)
	form, period, status := s.askedPeriod(c, from, until)
	page := templates.LedgerPage{PeriodForm: form}
	if status == http.StatusOK {
		if format := c.Query("format"); format == "pdf" || format == "xlsx" {
			return frame.Redirect(c, "/api/v1/settlement/account/"+format+"?"+url.Values{"from": {form.From}, "until": {form.Until}}.Encode())
		}
		if err := s.Read(c, func(tx *record.Tx) error { page.Ledgers = billing.AccountOf(tx, period).Ledgers; return nil }); err != nil {
			return err
		}
	}
	return s.ShowStatus(c, status, "ledger", s.Printer(c).T("billing.tab.account"), page)
}

func (s *site) showSecondHand(c *gin.Context) error {
	from, until := s.monthsUpTo(1)
	form, period, status := s.askedPeriod(c, from, until)
	page, p := templates.SecondHandPage{PeriodForm: form}, s.Printer(c)
	err := s.Read(c, func(tx *record.Tx) error {
		l, listed := newLender(tx), map[billing.Subject]bool{}
		add := func(to *[]templates.SecondHand, all []billing.SecondHand) {
			for _, h := range all {
				if !listed[h.Subject] {
					view := l.secondHand(h)
					view.About, view.Href = l.about(p, h.To, h.ID), l.href(h.Subject)
					*to, listed[h.Subject] = append(*to, view), true
				}
			}
		}
		if add(&page.Waiting, billing.UnansweredSecondHand(tx, tx.Railway())); status == http.StatusOK {
			add(&page.Others, billing.SecondHandIn(tx, tx.Railway(), period))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.ShowStatus(c, status, "second-hand", p.T("billing.tab.second_hand"), page)
}

func (l lender) secondHand(h billing.SecondHand) templates.SecondHand {
	var steps billingSteps
	for _, step := range h.Steps {
		l.step(&steps, &step.Stamp, step.What, "", nil)
	}
	for _, a := range billing.AnswersTo(l.tx, h.Subject) {
		l.remark(&steps, &a.Remark, "answer."+string(a.Verdict), nil)
	}
	return templates.SecondHand{SecondHand: h, History: steps, Actions: actions(h.Offer(l.tx))}
}

// secondHandOn is for a record's own page, and for those who keep the accounts.
func (l lender) secondHandOn(to, id string) (views []templates.SecondHand) {
	if l.priced {
		for _, h := range billing.SecondHandOf(l.tx, billing.Subject{To: to, ID: id}) {
			views = append(views, l.secondHand(h))
		}
	}
	return views
}

func (l lender) href(s billing.Subject) string {
	if a, ok := billing.Adjustments.Get(l.tx, s.ID); ok && s.To == "adjustment" {
		return "/jobs/" + a.Job
	}
	if s.To == "party" {
		return "/billing/parties"
	}
	return map[string]string{"job": "/jobs/", "statement": "/statements/", "tariff": "/tariffs#"}[s.To] + s.ID
}
