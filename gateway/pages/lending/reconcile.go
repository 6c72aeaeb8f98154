package lending

import (
	"cmp"
	"errors"
	"io"
	"net/http"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/pages/preview"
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
		if isUsers(err) {
			page.Problem, status = preview.Problem(p, err), http.StatusUnprocessableEntity
		} else if err != nil {
			return err
		} else if format := c.PostForm("format"); format != "" {
			return sendReconciliation(c, p, page, format)
		}
	}
	return s.ShowStatus(c, status, "reconcile", p.T("billing.tab.reconcile"), page)
}

func (s *site) compare(c *gin.Context, page *templates.Reconcile) error {
	file, err := preview.Receive(c)
	if err != nil {
		return err
	}
	page.From, page.Until = cmp.Or(c.PostForm("from"), page.From), cmp.Or(c.PostForm("until"), page.Until)
	page.Supplier, page.Clock, page.File = c.PostForm("supplier"), file.Choices.Clock, file.Name
	if !file.Given() {
		return record.Invalid("", "no_file_chosen", nil)
	}
	p := s.Printer(c)
	return s.Read(c, func(tx *record.Tx) error {
		var list billing.TheirList
		unread := file.Read(func(data []byte, choices table.Choices) (_ *table.Reading, err error) {
			list, err = billing.ReadTheirList(tx, p.Spellings, data, choices)
			return &list.Reading, err
		})
		page.Preview = file.View(p)
		asked, err := billing.NewComparison(tx.Net, page.From, page.Until, page.Supplier)
		if err := cmp.Or(err, unread); err != nil {
			return err
		}
		page.Result = new(billing.Reconcile(tx, list, asked))
		page.Preview.Titles, page.Preview.PassedOver = nil, nil // They stand beside the verdict.
		return nil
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

// isUsers tells what is wrong with the file or the form from a failure of ours.
func isUsers(err error) bool {
	_, unreadable := errors.AsType[*table.Error](err)
	return unreadable || record.RuleOf(err) != ""
}
