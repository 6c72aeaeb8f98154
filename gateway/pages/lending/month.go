package lending

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/gin-gonic/gin"
	"github.com/shopspring/decimal"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

func (s *site) showMonth(c *gin.Context) error {
	page := templates.BillingMonth{Tabs: s.billingTabs(c), Month: c.Query("month")}
	err := s.Read(c, func(tx *record.Tx) (err error) {
		if page.Month == "" {
			page.Month = billing.DueMonth(tx)
		}
		end := billing.MonthEnd(tx, page.Month)
		if end.IsZero() {
			return web.ErrNotFound
		}
		if page.Previous, page.Next = billing.MonthAfter(page.Month, -1), billing.MonthAfter(page.Month, 1); tx.Now.Before(end) {
			page.Over = end
		}
		if billing.MonthEnd(tx, page.Next).IsZero() {
			page.Next = ""
		}
		l := newLender(tx)
		if l.business(s.Printer(c), &page); c.GetHeader("X-Kordon") == "" { // The script, which asks after every entry, leaves the charts alone.
			page.Charts, err = l.charts(s.Printer(c), page.Month)
		}
		return cmp.Or(err, l.month(&page))
	})
	if err != nil {
		return err
	}
	return s.Show(c, "month", s.Printer(c).Month(page.Month), page)
}

// business adds what is open whatever the month.
func (l lender) business(p i18n.Printer, page *templates.BillingMonth) {
	railway := l.tx.Railway()
	for _, debt := range billing.Debts(l.tx, railway) {
		view := templates.Debt{Debt: debt}
		for _, r := range debt.Open {
			view.Rows = append(view.Rows, l.receivable(r))
		}
		page.Debts = append(page.Debts, view)
	}
	for _, a := range billing.Contests(l.tx, railway) {
		page.Contests = append(page.Contests, templates.Contest{Answer: a, About: l.about(p, a.To, a.ID), Href: l.href(a.Subject)})
	}
	page.Awaiting = slices.DeleteFunc(billing.AwaitingApproval(l.tx, railway), func(s billing.Statement) bool { return s.Month == page.Month })
	for _, s := range billing.JustClosed(l.tx) {
		page.JustClosed = append(page.JustClosed, l.statement(s))
	}
	page.SecondHand = len(billing.UnansweredSecondHand(l.tx, railway))
	page.DraftTariffs, page.Actions = len(billing.DraftTariffs(l.tx)), actions(billing.Lending(l.tx))
}

func (l lender) month(page *templates.BillingMonth) error {
	for _, s := range billing.ClosedStatements(l.tx, page.Month) {
		page.Parts = append(page.Parts, templates.MonthPart{
			Reckoning: s.Reckoning, Closed: true, Lines: l.lines(s.Charges), Statements: []templates.Statement{l.statement(s)},
		})
	}
	currencies := billing.OpenCurrencies(l.tx, page.Month)
	for _, currency := range currencies {
		r, err := billing.Reckon(l.tx, page.Month, currency)
		part := templates.MonthPart{Reckoning: r, Lines: l.lines(r.Charges), Actions: actions(billing.NewStatement(l.tx, page.Month, currency))}
		if part.Problem, _ = errors.AsType[*record.Refusal](err); part.Problem == nil && err != nil {
			return err
		}
		for _, s := range billing.LatestStatements(l.tx, page.Month) {
			if s.Closed == nil && (s.Currency == currency || len(currencies) == 1 && len(page.Parts) == 0) {
				part.Statements = append(part.Statements, l.statement(s))
			}
		}
		page.Parts = append(page.Parts, part)
	}
	if len(currencies) > 0 {
		l.unconfirmed(page)
		page.Adjustments = l.adjustments(billing.AdjustmentsDue(l.tx, page.Month), "/billing?month="+page.Month)
		page.NoDetails = l.withoutDetails()
	}
	return nil
}

func (l lender) unconfirmed(page *templates.BillingMonth) {
	var seen int64
	for _, j := range billing.Unsettled(l.tx, page.Month) {
		if j.State == billing.Confirmed {
			continue
		}
		switch o := j.Offer(l.tx); {
		case j.State == billing.Disputed:
			dispute := l.dispute(j)
			dispute.Actions = actions(o)
			page.Disputes = append(page.Disputes, dispute)
		case o.Waits:
			row := templates.Confirmable{Job: l.job(j, o), Changed: j.Changed(l.tx), Ticked: j.Routine()}
			page.Mine, seen = append(page.Mine, row), max(seen, row.Changed)
		default:
			page.Theirs = append(page.Theirs, l.job(j, o))
		}
	}
	page.Confirm = templates.Do("voucher.confirm_many", "seen", seen)
}

const chartMonths = 12

// byMonth holds a figure under a month and the railway that used the locomotives.
type byMonth map[[2]string]decimal.Decimal

// charts draws the year that ends with a month, by when the work ended, confirmed or not. Each
// currency has a chart of its own.
func (l lender) charts(p i18n.Printer, last string) ([]templates.MonthChart, error) {
	first := billing.MonthAfter(last, 1-chartMonths)
	year, err := billing.NewPeriod(l.tx.Net, first+"-01", billing.LastDayOf(last))
	if err != nil {
		return nil, web.ErrNotFound
	}
	minutes, costs := byMonth{}, map[string]byMonth{}
	for j := range billing.JobsIn(l.tx, year) {
		key := [2]string{j.Month, j.User}
		if j.Finished() && j.Kind != billing.Extra {
			minutes[key] = minutes[key].Add(decimal.NewFromInt(int64(j.Minutes())))
		}
		if cost := l.prices.Total(j); cost.Currency != "" {
			if costs[cost.Currency] == nil {
				costs[cost.Currency] = byMonth{}
			}
			costs[cost.Currency][key] = costs[cost.Currency][key].Add(cost.Amount.Decimal)
		}
	}
	var charts []templates.MonthChart
	if len(minutes) > 0 {
		charts = append(charts, l.chart(record.Saying{Key: "billing.chart.hours"}, first, minutes, func(d decimal.Decimal) string {
			return p.Decimal(d.DivRound(decimal.NewFromInt(60), 1))
		}))
	}
	for _, currency := range slices.Sorted(maps.Keys(costs)) {
		title := record.Saying{Key: "billing.chart.cost", Facts: record.Facts{"currency": currency}}
		charts = append(charts, l.chart(title, first, costs[currency], func(d decimal.Decimal) string { return p.Money(d, "") }))
	}
	return charts, nil
}

func (l lender) chart(title record.Saying, first string, values byMonth, label func(decimal.Decimal) string) templates.MonthChart {
	const slot, bar, base, tallest = 40, 15, 120, 100 // In the units of the drawing in month.html.
	chart, top := templates.MonthChart{Title: title}, decimal.NewFromInt(1)
	for _, value := range values {
		top = decimal.Max(top, value)
	}
	chart.Top = label(top)
	for _, r := range l.tx.Net.Railways {
		chart.Railways = append(chart.Railways, r.ID)
	}
	for i := range chartMonths {
		month := templates.ChartMonth{Month: billing.MonthAfter(first, i), X: i*slot + slot/2}
		for n, railway := range chart.Railways {
			value := values[[2]string{month.Month, railway}]
			height := int(value.Mul(decimal.NewFromInt(tallest)).Div(top).Ceil().IntPart())
			month.Bars = append(month.Bars, templates.MonthBar{X: month.X + (n-1)*bar, Y: base - height, Height: height, Label: label(value)})
		}
		chart.Months = append(chart.Months, month)
	}
	return chart
}
