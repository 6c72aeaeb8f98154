package api

import (
	"fmt"
	"reflect"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/shopspring/decimal"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/i18n"
)

type reconciliation struct {
	Matched     []reconciled `json:"matched"`
	Differing   []reconciled `json:"differing"`
	NotCompared []reconciled `json:"not_compared"`
	OnlyInFile  []reconciled `json:"only_in_file"`
	Missing     []reconciled `json:"missing"`
	table.Reading
}

type reconciled struct {
	Voucher     string           `json:"voucher,omitempty"`
	Job         string           `json:"job,omitempty"`
	Locomotive  string           `json:"locomotive,omitempty"`
	Rows        []string         `json:"rows,omitempty"`
	Compared    []billing.Aspect `json:"compared,omitempty"`
	Differences []difference     `json:"differences,omitempty"`
	Reason      billing.Absence  `json:"reason,omitempty"`
}

type difference struct {
	Field  billing.Aspect `json:"field"`
	Ours   string         `json:"ours"`
	Theirs string         `json:"theirs"`
}

func reconciliationRoute() route {
	return route{
		Path: "/reconciliation", Who: billing.Statements.Readers, Result: reflect.TypeFor[reconciliation](), Read: reconcile,
		Summary: "Lay the other railway's list of locomotive work beside ours.",
		Query: []parameter{
			{Name: "from", About: "The first day, as 2027-01-01.", Required: true},
			{Name: "until", About: "The last day.", Required: true},
			{Name: "clock", About: "A railway's id, or a zone, for the times that name none. By default a title's, else that of the accounts."},
			tableChoices[0],
			{Name: "supplier", About: "The railway whose work the list holds; by default both."},
		},
	}
}

func reconcile(app *web.App, c *gin.Context, file []byte) (any, error) {
	p, answer := app.Printer(c), reconciliation{Missing: []reconciled{}}
	err := app.Read(c, func(tx *record.Tx) error {
		asked, err := billing.NewComparison(tx.Net, c.Query("from"), c.Query("until"), c.Query("supplier"))
		if err != nil {
			return err
		}
		list, err := billing.ReadTheirList(tx, p.Spellings, file, table.ChoicesOf(c.Request.URL.Query()))
		if err != nil {
			return err
		}
		r := billing.Reconcile(tx, list, asked)
		answer.Reading = r.Reading
		answer.Matched, answer.Differing = reconciledOf(p, r.Matched), reconciledOf(p, r.Differing)
		answer.NotCompared, answer.OnlyInFile = reconciledOf(p, r.NotCompared), reconciledOf(p, r.OnlyInFile)
		for _, j := range r.Missing {
			answer.Missing = append(answer.Missing, reconciled{Voucher: j.Number, Job: j.ID, Locomotive: j.Locomotive})
		}
		return nil
	})
	return answer, err
}

func reconciledOf(p i18n.Printer, entries []billing.Entry) []reconciled {
	all := make([]reconciled, len(entries))
	for i, e := range entries {
		all[i] = reconciled{Voucher: e.Voucher, Job: e.Job.ID, Locomotive: e.Locomotive, Rows: e.Rows, Compared: e.Compared, Reason: e.Absence}
		for _, d := range e.Differences {
			all[i].Differences = append(all[i].Differences, difference{d.Field, plain(p, d.Ours), plain(p, d.Theirs)})
		}
	}
	return all
}

// plain writes times and figures as the rest of the API does, and names in the caller's language.
func plain(p i18n.Printer, fact any) string {
	switch fact := fact.(type) {
	case time.Time:
		return fact.Format(time.RFC3339)
	case decimal.Decimal:
		return fact.StringFixed(max(0, -fact.Exponent()))
	case record.Day, billing.Kind, billing.State, int:
		return fmt.Sprint(fact)
	}
	return p.Value(fact)
}
