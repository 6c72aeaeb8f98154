package api

import (
	"io"
	"net/http"
	"reflect"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/verdict"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

func listRoutes() []route {
	who := operator.Readers
	return []route{
		{Path: "/lists/{id}/report", Who: who, Summary: "Check a train list, as `kordon check --json` does",
			Result: reflect.TypeFor[verdict.Document](), Handle: withList(listReport)},
		{Path: "/lists/{id}/pdf", Who: who, Summary: "Print a train list", Type: web.PDF,
			Handle: withList(listPDF("list", paper.TrainList))},
		{Path: "/lists/{id}/certificate", Who: who, Summary: "Print a train's brake certificate", Type: web.PDF,
			Handle: withList(listPDF("brakes", paper.BrakeCertificate))},
		{Path: "/lists/{id}/xlsx", Who: who, Summary: "Export a train list as a workbook that reads back", Type: web.XLSX,
			Handle: withList(listXLSX)},
	}
}

// listRequest is a stored list, with the wording that it was attached under.
type listRequest struct {
	paper.ListPaper
	issued i18n.Printer
}

func withList(handle func(*web.App, *gin.Context, listRequest) error) func(*web.App, *gin.Context) error {
	return func(app *web.App, c *gin.Context) error {
		var l listRequest
		err := app.Read(c, func(tx *record.Tx) (err error) {
			if l.TrainList, l.Run, err = operator.NeedList(tx, c.Param("id")); err != nil {
				return err
			}
			l.Net = tx.Net
			l.issued, err = app.Desk.PrinterFor(tx, l.Wording, web.Lang(c), l.Stamp.Place)
			return err
		})
		if err != nil {
			return err
		}
		return handle(app, c, l)
	}
}

func (l listRequest) filename(kind, extension string) string {
	return strings.Join([]string{kind, l.Train, l.Run.Date}, "-") + extension
}

func listReport(app *web.App, c *gin.Context, l listRequest) error {
	c.JSON(http.StatusOK, verdict.Of(app.Printer(c), l.List, l.Gauge, l.Conditions))
	return nil
}

func listPDF(kind string, layout func(i18n.Printer, paper.ListPaper) ([]byte, error)) func(*web.App, *gin.Context, listRequest) error {
	return func(_ *web.App, c *gin.Context, l listRequest) error {
		return web.SendPDF(c, l.filename(kind, ""), func() ([]byte, error) { return layout(l.issued, l.ListPaper) })
	}
}

// listXLSX keeps to Kordon's own words, which the reader knows; a railway's wording it may not.
func listXLSX(app *web.App, c *gin.Context, l listRequest) error {
	p := i18n.Builtin().Printer(web.Lang(c), app.Printer(c).Zone)
	return web.Download(c, l.filename("list", ".xlsx"), web.XLSX, func(w io.Writer) error {
		return sheet.XLSX(w, p, sheet.TrainList(p, l.Train, l.List))
	})
}
