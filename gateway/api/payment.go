package api

import (
	"io"
	"net/http"
	"reflect"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

func paymentRoutes() []route {
	clerks := billing.Statements.Readers
	return []route{
		{
			Path: "/statements/{id}/receivable", Who: clerks, Result: reflect.TypeFor[billing.Receivable](), Handle: receivable,
			Summary: "A closed statement's invoice and payments, and what is left to pay.",
		},
		{
			Path: "/statements/{id}/postings", Who: clerks, Type: web.XLSX, Handle: statementPostings, Query: []parameter{formatParameter},
			Summary: "A closed statement's lines for an accounting system.",
		},
		{
			Path: "/exports/postings", Who: clerks, Type: web.XLSX, Handle: periodPostings, Query: append(periodParameters(), formatParameter),
			Summary: "The lines of the closed statements whose month ends in a period, for an accounting system.",
		},
		{
			Path: "/settlement/debts", Who: clerks, Result: reflect.TypeFor[debtList](), Handle: debts,
			Summary: "What is unpaid and overdue in each direction and currency.",
		},
		{
			Path: "/settlement/waiting", Who: clerks, Result: reflect.TypeFor[billing.Waiting](), Handle: waitingForClerks,
			Summary: "All that waits for the clerks of the caller's railway.",
		},
		{
			Path: "/settlement/second-hand", Who: clerks, Result: reflect.TypeFor[secondHandList](), Handle: secondHand, Query: periodParameters(),
			Summary: "The steps that the other railway entered in the name of the caller's.",
		},
		{
			Path: "/settlement/account", Who: clerks, Result: reflect.TypeFor[billing.Account](), Handle: account, Query: periodParameters(),
			Summary: "The account of statements and payments for a period.",
		},
		{Path: "/settlement/account/pdf", Who: clerks, Type: web.PDF, Handle: accountPDF, Query: periodParameters(), Summary: "The account to print."},
		{Path: "/settlement/account/xlsx", Who: clerks, Type: web.XLSX, Handle: accountXLSX, Query: periodParameters(), Summary: "The account's workbook."},
	}
}

// answerWith sends what read returns as JSON.
func answerWith[T any](app *web.App, c *gin.Context, read func(*record.Tx) (T, error)) error {
	var v T
	err := app.Read(c, func(tx *record.Tx) (err error) {
		v, err = read(tx)
		return err
	})
	if err == nil {
		c.JSON(http.StatusOK, v)
	}
	return err
}

func receivable(app *web.App, c *gin.Context) error {
	return answerWith(app, c, func(tx *record.Tx) (billing.Receivable, error) {
		s, err := named(c, tx, billing.Statements)
		if err != nil || s.Closed == nil {
			return billing.Receivable{}, web.ErrNotFound
		}
		return s.Receivable(tx), nil
	})
}

type debtList struct {
	Debts []billing.Debt `json:"debts"`
}

func debts(app *web.App, c *gin.Context) error {
	return answerWith(app, c, func(tx *record.Tx) (debtList, error) { return debtList{billing.Debts(tx, tx.Railway())}, nil })
}

func waitingForClerks(app *web.App, c *gin.Context) error {
	return answerWith(app, c, func(tx *record.Tx) (billing.Waiting, error) { return billing.WaitingFor(tx, tx.Railway()), nil })
}

type secondHandList struct {
	Items []billing.SecondHand `json:"items"`
}

func secondHand(app *web.App, c *gin.Context) error {
	return answerWith(app, c, func(tx *record.Tx) (secondHandList, error) {
		period, err := billingPeriod(c, tx)
		if err != nil {
			return secondHandList{}, err
		}
		return secondHandList{billing.SecondHandIn(tx, tx.Railway(), period)}, nil
	})
}

func readAccount(c *gin.Context, tx *record.Tx) (billing.Account, error) {
	period, err := billingPeriod(c, tx)
	if err != nil {
		return billing.Account{}, err
	}
	return billing.AccountOf(tx, period), nil
}

func account(app *web.App, c *gin.Context) error {
	return answerWith(app, c, func(tx *record.Tx) (billing.Account, error) { return readAccount(c, tx) })
}

func accountPDF(app *web.App, c *gin.Context) error {
	return app.Read(c, func(tx *record.Tx) error {
		a, err := readAccount(c, tx)
		if err != nil {
			return err
		}
		parties := billing.PartiesOf(tx)
		return web.SendPDF(c, accountName(a), func() ([]byte, error) { return paper.Account(app.Printer(c), tx.Net, a, parties, tx.Now) })
	})
}

func accountXLSX(app *web.App, c *gin.Context) error {
	return app.Read(c, func(tx *record.Tx) error {
		a, err := readAccount(c, tx)
		if err != nil {
			return err
		}
		return web.Download(c, accountName(a)+".xlsx", web.XLSX, func(w io.Writer) error { return sheet.Account(w, app.Printer(c), tx.Net, a) })
	})
}

func accountName(a billing.Account) string { return "account-" + a.From + "-" + a.Until }

func statementPostings(app *web.App, c *gin.Context) error {
	return app.Read(c, func(tx *record.Tx) error {
		s, err := named(c, tx, billing.Statements)
		if err != nil {
			return err
		}
		postings, err := s.Postings(tx)
		if err != nil {
			return err
		}
		return sendExport(c, "postings-"+s.Name(), sheet.Postings(app.Printer(c), tx.Net, slices.Values(postings)))
	})
}

func periodPostings(app *web.App, c *gin.Context) error {
	return app.Read(c, func(tx *record.Tx) error {
		period, err := billingPeriod(c, tx)
		if err != nil {
			return err
		}
		return sendExport(c, "postings-"+period.First+"-"+period.Last, sheet.Postings(app.Printer(c), tx.Net, billing.PostingsIn(tx, period)))
	})
}
