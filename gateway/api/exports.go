package api

import (
	"cmp"
	"io"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/sheet"
)

func exportRoutes() []route {
	return []route{
		exportRoute("jobs", "Locomotive jobs with their cost.", billing.Statements.Readers,
			func(tx *record.Tx, p i18n.Printer, period billing.Period) *sheet.Export {
				return sheet.Jobs(p, tx.Net, period, billing.PricesOf(tx), billing.JobsIn(tx, period))
			}),
		exportRoute("late-locomotives", "Requests whose deadline was broken.", billing.Jobs.Readers,
			func(tx *record.Tx, p i18n.Printer, period billing.Period) *sheet.Export {
				return sheet.LateLocomotives(p, tx.Net, period, tx.Now, billing.JobsIn(tx, period))
			}),
		exportRoute("late-notices", "Notices that missed their deadline.", billing.Jobs.Readers,
			func(tx *record.Tx, p i18n.Printer, period billing.Period) *sheet.Export {
				return sheet.LateNotices(p, tx.Net, period, billing.LateNoticesIn(tx, period))
			}),
		exportRoute("xray", "X-ray passages.", border.Passages.Readers,
			func(tx *record.Tx, p i18n.Printer, period billing.Period) *sheet.Export {
				return sheet.Passages(p, tx.Net, period, billing.PassagesIn(tx, period))
			}),
	}
}

// periodList is one of the lists that can be exported for any period.
type periodList func(*record.Tx, i18n.Printer, billing.Period) *sheet.Export

func exportRoute(name, summary string, who record.Who, list periodList) route {
	return route{
		Path: "/exports/" + name, Who: who, Type: web.XLSX,
		Summary: summary + " The workbook also has counts by railway.",
		Query:   append(periodParameters(), formatParameter),
		Handle: func(app *web.App, c *gin.Context) error {
			return app.Read(c, func(tx *record.Tx) error {
				period, err := billingPeriod(c, tx)
				if err != nil {
					return err
				}
				return sendExport(c, name+"-"+period.First+"-"+period.Last, list(tx, app.Printer(c), period))
			})
		},
	}
}

var formatParameter = parameter{Name: "format", About: "xlsx, the default, or csv."}

func periodParameters() []parameter {
	return []parameter{
		{Name: "from", About: "The first day, as 2027-01-01.", Required: true},
		{Name: "until", About: "The last day.", Required: true},
	}
}

func billingPeriod(c *gin.Context, tx *record.Tx) (billing.Period, error) {
	return billing.NewPeriod(tx.Net, c.Query("from"), c.Query("until"))
}

// sendExport writes while it reads. A failed read ends it, so a short list never passes for a whole one.
func sendExport(c *gin.Context, name string, export interface {
	XLSX(io.Writer) error
	CSV(io.Writer) error
}) error {
	switch format := cmp.Or(c.Query("format"), "xlsx"); format {
	case "xlsx":
		return web.Download(c, name+".xlsx", web.XLSX, export.XLSX)
	case "csv":
		return web.Download(c, name+".csv", web.CSV, export.CSV)
	default:
		return record.Invalid("format", "choice", record.Facts{"value": format, "choices": []string{"xlsx", "csv"}})
	}
}
