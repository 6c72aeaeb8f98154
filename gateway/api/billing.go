package api

import (
	"cmp"
	"io"
	"net/url"
	"reflect"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

func billingRoutes() []route {
	clerks := billing.Statements.Readers
	return slices.Concat(exportRoutes(), paymentRoutes(), []route{
		{
			Path: "/vouchers/{id}/pdf", Who: billing.Vouchers.Readers, Type: web.PDF,
			Summary: "A voucher's four copies. Only the issuing station gets originals, within 12 hours.", Handle: voucherPDF,
			Query: []parameter{{Name: "duplicate", About: "Any value marks the print as a duplicate."}},
		},
		{
			Path: "/jobs/{id}/telegram", Who: billing.Jobs.Readers, Type: web.PDF,
			Summary: "The request for a locomotive as a telegram.", Handle: telegramPDF,
		},
		{
			Path: "/scans/{id}/file", Who: billing.Jobs.Readers, Type: "application/octet-stream",
			Summary: "A scan as it was attached.", Handle: scanFile,
		},
		reconciliationRoute(),
		{Path: "/statements/{id}/pdf", Who: clerks, Type: web.PDF, Summary: "A statement to sign.", Handle: statementPDF},
		{Path: "/statements/{id}/xlsx", Who: clerks, Type: web.XLSX, Summary: "A statement's workbook.", Handle: statementXLSX},
		{Path: "/statements/{id}/csv", Who: clerks, Type: web.CSV, Summary: "A statement's lines.", Handle: statementCSV},
		{
			Path: "/months/{month}", Who: clerks, Result: reflect.TypeFor[billing.Reckoning](), Handle: reckoning,
			Summary: "What a month's statement holds, or would hold if it were drawn now.",
			Query:   []parameter{{Name: "currency", About: "Only the lines in this currency."}},
		},
	})
}

// named returns the record that the address names.
func named[T any](c *gin.Context, tx *record.Tx, table record.Table[T]) (T, error) {
	v, ok := table.Get(tx, c.Param("id"))
	if !ok {
		return v, web.ErrNotFound
	}
	return v, nil
}

func voucherPDF(app *web.App, c *gin.Context) error {
	var (
		v paper.VoucherPrint
		p i18n.Printer
	)
	err := app.Read(c, func(tx *record.Tx) (err error) {
		if v.Voucher, err = named(c, tx, billing.Vouchers); err != nil {
			return err
		}
		if !v.ReadableBy(tx.Actor) {
			return web.ErrNotFound
		}
		v.Duplicate = c.Query("duplicate") != "" || !v.OriginalFor(tx)
		p, err = app.Desk.PrinterFor(tx, v.Wording, i18n.HU, v.Station.Place)
		return err
	})
	if err != nil {
		return err
	}
	link := url.URL{Scheme: "http", Host: c.Request.Host, Path: "/vouchers", RawQuery: "code=" + v.Code}
	if web.Secure(c.Request) {
		link.Scheme = "https"
	}
	v.Link = link.String()
	return web.SendPDF(c, v.Number, func() ([]byte, error) { return paper.Voucher(p, v) })
}

func telegramPDF(app *web.App, c *gin.Context) error {
	return app.Read(c, func(tx *record.Tx) error {
		j, err := named(c, tx, billing.Jobs)
		if err != nil || j.Kind == billing.Borrowed || j.Lent { // Nobody asked for it here.
			return web.ErrNotFound
		}
		p, err := app.Desk.PrinterFor(tx, j.Wording, i18n.HU, j.Place)
		if err != nil {
			return err
		}
		return web.SendPDF(c, "telegram-"+j.ID, func() ([]byte, error) { return paper.Telegram(p, tx.Net, j) })
	})
}

// scanFile never lets a browser open what somebody uploaded as a page of this site.
func scanFile(app *web.App, c *gin.Context) error {
	var scan billing.Scan
	err := app.Read(c, func(tx *record.Tx) (err error) {
		if scan, err = named(c, tx, billing.Scans); err == nil && !scan.ReadableBy(tx.Actor) {
			return web.ErrNotFound
		}
		return err
	})
	if err != nil {
		return err
	}
	file, ok, err := app.Desk.Store().File(c.Request.Context(), scan.SHA256)
	if err != nil || !ok {
		return cmp.Or(err, web.ErrNotFound)
	}
	return web.SendFile(c, "scan-"+scan.ID+scan.Extension(), "application/octet-stream", file)
}

// certified returns the statement that the address names, and a printer with its wording.
func certified(app *web.App, c *gin.Context) (s billing.Certified, p i18n.Printer, err error) {
	err = app.Read(c, func(tx *record.Tx) error {
		statement, err := named(c, tx, billing.Statements)
		if err != nil {
			return err
		}
		s = statement.Certify(tx)
		p, err = app.Desk.PrinterFor(tx, s.Wording, web.Lang(c), "")
		return err
	})
	if err != nil {
		return s, p, err
	}
	err = app.Desk.Store().Read(c.Request.Context(), func(snapshot *store.Snapshot) error {
		entries, err := snapshot.Journal(s.Entry-1, 1)
		for _, e := range entries {
			s.Hash = e.Hash
		}
		return err
	})
	return s, p, err
}

func statementName(s billing.Certified) string { return "statement-" + s.Month + "-" + s.ID }

func statementPDF(app *web.App, c *gin.Context) error {
	s, p, err := certified(app, c)
	if err != nil {
		return err
	}
	return web.SendPDF(c, statementName(s), func() ([]byte, error) { return paper.Statement(p, app.Desk.Network(), s) })
}

func statementXLSX(app *web.App, c *gin.Context) error {
	s, p, err := certified(app, c)
	if err != nil {
		return err
	}
	return web.Download(c, statementName(s)+".xlsx", web.XLSX, func(w io.Writer) error {
		return sheet.Statement(w, p, app.Desk.Network(), s)
	})
}

func statementCSV(app *web.App, c *gin.Context) error {
	s, p, err := certified(app, c)
	if err != nil {
		return err
	}
	return web.Download(c, statementName(s)+".csv", web.CSV, func(w io.Writer) error {
		return sheet.StatementCSV(w, p, app.Desk.Network(), s.Statement)
	})
}

func reckoning(app *web.App, c *gin.Context) error {
	return answerWith(app, c, func(tx *record.Tx) (billing.Reckoning, error) {
		month := c.Param("month")
		if billing.MonthEnd(tx, month).IsZero() {
			return billing.Reckoning{}, web.ErrNotFound
		}
		currency, err := billing.CurrencyCode(c.Query("currency"))
		if err != nil {
			return billing.Reckoning{}, err
		}
		for _, s := range billing.ClosedStatements(tx, month) {
			if cmp.Or(currency, s.Currency) == s.Currency {
				return s.Reckoning, nil
			}
		}
		return billing.Reckon(tx, month, currency)
	})
}
