package lending

import (
	"errors"
	"maps"
	"slices"
	"time"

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
		l := newLender(tx)
		if statement, closed := billing.ClosedStatement(tx, page.Month); closed {
			page.Closed, page.Reckoning, page.Statements = true, statement.Reckoning, []templates.Statement{l.statement(statement)}
		} else if err := l.openMonth(&page); err != nil {
			return err
		}
		page.DraftTariffs = len(billing.DraftTariffs(tx))
		page.Charts, err = l.charts(s.Printer(c), page.Month)
		return err
	})
	if err != nil {
		return err
	}
	return s.Show(c, "month", s.Printer(c).Month(page.Month), page)
}

func (l lender) openMonth(page *templates.BillingMonth) (err error) {
	page.Reckoning, err = billing.Reckon(l.tx, page.Month)
	if refusal, ok := errors.AsType[*record.Refusal](err); ok {
		page.Problem = refusal
	} else if err != nil {
		return err
	}
	for _, statement := range billing.LatestStatements(l.tx, page.Month) {
		page.Statements = append(page.Statements, l.statement(statement))
	}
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
			page.Mine = append(page.Mine, l.job(j, o))
		default:
			page.Theirs = append(page.Theirs, l.job(j, o))
		}
	}
	page.Actions = actions(billing.NewStatement(l.tx, page.Month))
	page.Adjustments = l.adjustments(billing.UnsettledAdjustments(l.tx), "/billing?month="+page.Month)
	return nil
}

const chartMonths = 12

// byMonth holds a figure under a month and the railway that used the locomotives.
type byMonth map[[2]string]decimal.Decimal

// charts draws the year that ends with a month, by when the work ended, confirmed or not. Each
// currency has a chart of its own.
func (l lender) charts(p i18n.Printer, last string) ([]templates.MonthChart, error) {
	first := billing.MonthAfter(last, 1-chartMonths)
	lastDay := billing.MonthEnd(l.tx, last).In(l.tx.Net.Calendar.Location).AddDate(0, 0, -1)
	year, err := billing.NewPeriod(l.tx.Net, first+"-01", lastDay.Format(time.DateOnly))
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
