package history

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/report"
	"kordon/gateway/archive"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
	"kordon/templates/summary"
)

func reportPages(s *site) {
	readers := web.Readers(report.Readers...)
	s.Get("/report", readers, s.showReport)
	s.Get("/statistics", readers, s.leadToReport)
	s.Link(70, "report.title", "/report", record.Who{record.Stationmaster, record.Controller, record.Auditor})
}

func periodAt(path string, p report.Period) string {
	return queried(path, nil, "from", p.From, "until", p.Until)
}

func (s *site) showReport(c *gin.Context) error {
	p := s.Printer(c)
	page := templates.ReportPage{Tabs: s.chartTabs(c), From: frame.Shortened(c.Query("from")), Until: frame.Shortened(c.Query("until"))}
	var today string
	err := s.Read(c, func(tx *record.Tx) error {
		today = report.Today(tx)
		r, err := archive.Report(c, tx)
		page.Summary = new(summary.New(p, tx.Net, r))
		return err
	})
	status := http.StatusOK
	if refusal, ok := errors.AsType[*record.Refusal](err); ok && refusal.Rule == record.CodeInvalid {
		status, page.Summary, page.Wrong, page.Why = http.StatusUnprocessableEntity, nil, refusal.Field, p.Value(refusal.Saying)
	} else if err != nil {
		return err
	} else {
		shown := page.Summary.Period
		page.From, page.Until = shown.From, shown.Until
		page.Earlier, page.Later = periodAt("/report", shown.Step(-1)), periodAt("/report", shown.Step(1))
		page.PDF, page.XLSX = periodAt("/api/v1/report/pdf", shown), periodAt("/api/v1/report/xlsx", shown)
	}
	day, month := report.Period{From: today, Until: today}, report.MonthOf(today)
	offer := func(text string, period report.Period) {
		current := period == report.Period{From: page.From, Until: page.Until}
		page.Periods = append(page.Periods, templates.Link{Text: text, Href: periodAt("/report", period), Current: current})
	}
	offer(p.T("report.today"), day)
	offer(p.T("report.yesterday"), day.Step(-1))
	offer(p.T("report.this_month"), month)
	offer(p.T("report.last_month"), month.Step(-1))
	return s.ShowStatus(c, status, "report", p.T("report.title"), page)
}

// leadToReport keeps the days that a bookmark of the statistics names.
func (s *site) leadToReport(c *gin.Context) error {
	query := keptQuery(c, "lang")
	if c.Query("day") != "" || c.Query("days") != "" {
		last := cmp.Or(c.Query("day"), network.Day(s.Desk.Now(), s.Desk.Network().Calendar.Location))
		query.Set("until", last)
		until, badDay := time.Parse(time.DateOnly, last)
		if days, err := strconv.Atoi(c.DefaultQuery("days", "30")); err == nil && badDay == nil {
			query.Set("from", until.AddDate(0, 0, 1-days).Format(time.DateOnly))
		}
	}
	return frame.Redirect(c, queried("/report", query))
}
