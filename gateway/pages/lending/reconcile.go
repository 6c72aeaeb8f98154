package lending

import (
	"cmp"
	"errors"
	"io"
	"net/http"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/i18n"
	"kordon/templates"
	"kordon/templates/sheet"
)

func (s *site) reconcile(c *gin.Context) error {
	p, page, status := s.Printer(c), templates.Reconcile{Tabs: s.billingTabs(c)}, http.StatusOK
	page.From, page.Until = s.lastMonth()
	if c.Request.Method == http.MethodPost {
		err := s.compare(c, &page)
		if problem, ok := unreadableList(err); ok {
			page.Problem, status = p.Value(problem), http.StatusUnprocessableEntity
		} else if err != nil {
			return err
		} else if format := c.PostForm("format"); format != "" {
			return sendReconciliation(c, p, page, format)
		}
	}
	return s.ShowStatus(c, status, "reconcile", p.T("billing.tab.reconcile"), page)
}

func (s *site) compare(c *gin.Context, page *templates.Reconcile) error {
	file, name, err := chosenFile(c, table.MaxBytes)
	page.From, page.Until = cmp.Or(c.PostForm("from"), page.From), cmp.Or(c.PostForm("until"), page.Until)
	page.Supplier, page.Clock, page.File = c.PostForm("supplier"), c.PostForm("clock"), name
	if err != nil {
		return err
	}
	return s.Read(c, func(tx *record.Tx) error {
		asked, err := billing.NewComparison(tx.Net, page.From, page.Until, page.Supplier)
		if err != nil {
			return err
		}
		list, err := billing.ReadTheirList(tx, s.Printer(c).Spellings, file, table.ChoicesOf(c.Request.Form))
		if err == nil {
			page.Result = new(billing.Reconcile(tx, list, asked))
		}
		return err
	})
}

func sendReconciliation(c *gin.Context, p i18n.Printer, page templates.Reconcile, format string) error {
	p = p.On(page.Result.Zone)
	result, name := sheet.Reconciliation(p, page.File, *page.Result), "reconciliation-"+page.From+"-"+page.Until
	if format == "csv" {
		return web.Download(c, name+".csv", web.CSV, func(w io.Writer) error { return sheet.CSV(w, p, result) })
	}
	return web.Download(c, name+".xlsx", web.XLSX, func(w io.Writer) error { return sheet.XLSX(w, p, result) })
}

func unreadableList(err error) (i18n.Phrase, bool) {
	if refusal, ok := errors.AsType[*record.Refusal](err); ok {
		return refusal, true
	}
	return errors.AsType[*table.Error](err)
}
