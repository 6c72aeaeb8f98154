package api

import (
	"cmp"
	"io"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/verdict"
	"kordon/gateway/web"
	"kordon/gauge"
	"kordon/i18n"
	"kordon/templates/paper"
	"kordon/templates/sheet"
)

const xmlType = "application/xml"

func listRoutes() []route {
	who := operator.Readers
	companies := []parameter{
		{Name: "sender", About: "Your company code.", Required: true},
		{Name: "recipient", About: "The recipient's company code.", Required: true},
	}
	return []route{
		{Path: "/lists/{id}/report", Who: who, Summary: "Check a train list, as `kordon check --json` does",
			Result: reflect.TypeFor[verdict.Document](), Handle: withList(listReport)},
		{Path: "/lists/{id}/pdf", Who: who, Summary: "Print a train list", Type: web.PDF,
			Handle: withList(listPDF("list", paper.TrainList))},
		{Path: "/lists/{id}/certificate", Who: who, Summary: "Print a train's brake certificate", Type: web.PDF,
			Handle: withList(listPDF("brakes", paper.BrakeCertificate))},
		{Path: "/lists/{id}/xlsx", Who: who, Summary: "Export a train list as a workbook that reads back", Type: web.XLSX,
			Handle: withList(listXLSX)},
		{Path: "/lists/{id}/taf", Who: who, Summary: "Write a TAF TSI 3.5.2 TrainCompositionMessage", Type: xmlType,
			Handle: withList(listTAF), Query: append([]parameter{
				{Name: "origin", About: "Country and primary location code, as in `HU12345`.", Required: true},
				{Name: "destination", About: "Likewise.", Required: true},
				{Name: "undertaking", About: "The responsible undertaking's company code; by default the sender's."},
				{Name: "manager", About: "The infrastructure manager's company code; by default the recipient's."},
				{Name: "locomotive_t", About: "The locomotives' mass.", Required: true, Integer: true},
				{Name: "locomotive_m", About: "The locomotives' length.", Required: true, Integer: true},
			}, companies...)},
		{Path: "/messages/{id}/taf", Who: border.Messages.Readers, Type: xmlType, Handle: runningTAF,
			Summary: "Write a departure or an arrival as a TAF TSI 3.5.2 TrainRunningInformationMessage",
			Query: append([]parameter{
				{Name: "location", About: "Country and primary location code, as in `HU12345`.", Required: true},
			}, companies...)},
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

func codeIn(c *gin.Context, name string) string {
	return strings.ToUpper(strings.Join(strings.Fields(c.Query(name)), ""))
}

// locationIn leaves what it cannot read for the writer to refuse.
func locationIn(c *gin.Context, name string) gauge.TAFLocation {
	text := codeIn(c, name)
	country := strings.TrimRight(text, "0123456789")
	code, _ := strconv.Atoi(text[len(country):])
	return gauge.TAFLocation{Country: country, Code: code}
}

func tafHeader(c *gin.Context, id, train string, stamp record.Stamp) gauge.TAFHeader {
	return gauge.TAFHeader{ID: "kordon-" + id, At: stamp.At, Sender: codeIn(c, "sender"), Recipient: codeIn(c, "recipient"), Train: train}
}

func listTAF(_ *web.App, c *gin.Context, l listRequest) error {
	tonnes, _ := strconv.ParseInt(c.Query("locomotive_t"), 10, 16)
	metres, _ := strconv.ParseInt(c.Query("locomotive_m"), 10, 16)
	header := tafHeader(c, l.ID, l.Train, l.Stamp)
	file, err := gauge.Composition{
		TAFHeader: header, Changed: l.Replaces != "", From: locationIn(c, "origin"), To: locationIn(c, "destination"),
		Undertaking: cmp.Or(codeIn(c, "undertaking"), header.Sender), Manager: cmp.Or(codeIn(c, "manager"), header.Recipient),
		Passenger: l.Run.Kind == border.Passenger, List: l.List,
		LocomotiveMass: gauge.Mass(tonnes) * gauge.Tonne, LocomotiveLengthM: int(metres),
	}.XML()
	if err != nil {
		return consist.Unreadable("", err)
	}
	return web.SendFile(c, l.filename("composition", ".xml"), xmlType, file)
}

func runningTAF(app *web.App, c *gin.Context) error {
	var running gauge.Running
	err := app.Read(c, func(tx *record.Tx) error {
		m, err := border.Messages.Need(tx, "", c.Param("id"))
		if err != nil {
			return err
		}
		t, _ := border.Trains.Get(tx, m.Run)
		running = gauge.Running{
			TAFHeader: tafHeader(c, m.ID, m.Train, m.Stamp), Place: locationIn(c, "location"), Status: t.RunningStatus(m), When: m.Time,
		}
		switch running.Status {
		case "":
			return record.Invalid("", "not_a_movement", nil)
		case gauge.LeftOrigin:
			running.Booked = t.Departs
		}
		return nil
	})
	if err != nil {
		return err
	}
	file, err := running.XML()
	if err != nil {
		return consist.Unreadable("", err)
	}
	return web.SendFile(c, "running-"+running.Train+"-"+c.Param("id")+".xml", xmlType, file)
}
