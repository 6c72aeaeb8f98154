package api

import (
	"reflect"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/border/report"
	"kordon/gateway/archive"
	"kordon/gateway/web"
	"kordon/templates/summary"
)

func reportRoutes() []route {
	period := []parameter{
		{Name: "from", About: "The first day, as 2027-01-11. One date alone is that day; without any, it is this month."},
		{Name: "until", About: "The last day. A period has at most 366."},
	}
	as := func(format string) func(*web.App, *gin.Context) error {
		return reading(func(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
			r, err := archive.Report(c, tx)
			s, name := summary.New(app.Printer(c), tx.Net, r), "report-"+r.From+"-"+r.Until
			switch format {
			case web.PDF:
				return pdfReply(c, s.PDF, name), err
			case web.XLSX:
				return func() error { return web.Download(c, name+".xlsx", web.XLSX, s.XLSX) }, err
			}
			return jsonReply(c, r), err
		})
	}
	return []route{
		{Path: "/report", Who: report.Readers, Summary: "Read the report", Query: period, Result: reflect.TypeFor[report.Report](), Handle: as("")},
		{Path: "/report/pdf", Who: report.Readers, Summary: "Print the report", Query: period, Type: web.PDF, Handle: as(web.PDF)},
		{Path: "/report/xlsx", Who: report.Readers, Summary: "Export the report", Query: period, Type: web.XLSX, Handle: as(web.XLSX)},
	}
}
