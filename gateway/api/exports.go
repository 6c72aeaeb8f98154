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
		Query: []parameter{
			{Name: "from", About: "The first day, as 2027-01-01.", Required: true},
			{Name: "until", About: "The last day.", Required: true},
			{Name: "format", About: "xlsx, the default, or csv."},
		},
		Handle: func(app *web.App, c *gin.Context) error {
			return app.Read(c, func(tx *record.Tx) error {
				period, err := billing.NewPeriod(tx.Net, c.Query("from"), c.Query("until"))
				if err != nil {
					return err
				}
				export, file := list(tx, app.Printer(c), period), name+"-"+period.First+"-"+period.Last
				switch format := cmp.Or(c.Query("format"), "xlsx"); format {
				case "xlsx":
					return web.Download(c, file+".xlsx", web.XLSX, whole(tx, export.XLSX))
				case "csv":
					return web.Download(c, file+".csv", web.CSV, whole(tx, export.CSV))
				default:
					return record.Invalid("format", "choice", record.Facts{"value": format, "choices": []string{"xlsx", "csv"}})
				}
			})
		},
	}
}

// whole fails a download whose records could not all be read: a short list must not pass for a complete one.
func whole(tx *record.Tx, write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error { return cmp.Or(write(w), tx.Err()) }
}
