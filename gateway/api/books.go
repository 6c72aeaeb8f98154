package api

import (
	"io"
	"net/http"
	"reflect"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/graph"
	"kordon/border/record"
	"kordon/border/report"
	"kordon/border/works"
	"kordon/gateway/archive"
	"kordon/gateway/web"
	"kordon/templates/chart"
	"kordon/templates/ledger"
	"kordon/templates/sheet"
)

var (
	stationParameter = parameter{Name: "place", About: "The station; by default the caller's own."}
	bookDayParameter = parameter{Name: "day", About: "A day, as 2027-01-11; by default today."}
)

func bookRoutes() (routes []route) {
	for _, kind := range books.Shelf {
		routes = append(routes, routesOfBook(kind)...)
	}
	station := []parameter{stationParameter}
	window := []parameter{
		bookDayParameter,
		{Name: "start", About: "The first hour, on the caller's clock.", Integer: true},
		{Name: "hours", About: "How many hours from the start; by default the whole day.", Integer: true},
		{Name: "crossing", About: "A section, for only the line through it; by default every line."},
	}
	period := []parameter{
		{Name: "place", About: "One station; by default the whole line."}, bookDayParameter,
		{Name: "days", About: "How many days up to that one: 1 to 92, by default 30.", Integer: true},
	}
	staff, operators := border.Messages.Readers, border.Trains.Readers
	return append(routes, []route{
		{Path: "/orders/{id}/pdf", Who: border.Orders.Readers, Summary: "Print a written order", Type: web.PDF, Handle: orderPDF},
		{Path: "/blanks/{id}/pdf", Who: staff, Summary: "Print numbered blank forms", Type: web.PDF, Handle: blanksPDF},
		{
			Path: "/handover", Who: staff, Summary: "Read all that is open at a station", Query: station,
			Result: reflect.TypeFor[ledger.Station](), Handle: reading(handoverJSON),
		},
		{Path: "/handover/pdf", Who: staff, Summary: "Print the handover", Type: web.PDF, Query: station, Handle: handoverPDF("handover")},
		{Path: "/state/pdf", Who: staff, Summary: "Print the state sheet", Type: web.PDF, Query: station, Handle: handoverPDF("state")},
		{
			Path: "/graph", Who: operators, Summary: "Read the train graph", Query: window,
			Result: reflect.TypeFor[graph.Graph](), Handle: reading(graphJSON),
		},
		{Path: "/graph/pdf", Who: operators, Summary: "Print the train graph", Type: web.PDF, Query: window, Handle: reading(graphPDF)},
		{
			Path: "/statistics", Who: report.Readers, Summary: "Read the statistics", Query: period,
			Result: reflect.TypeFor[graph.Statistics](), Handle: reading(statisticsJSON),
		},
		{
			Path: "/statistics/xlsx", Who: report.Readers, Summary: "Export the statistics", Type: web.XLSX, Query: period,
			Handle: reading(statisticsXLSX),
		},
	}...)
}

// reply is what is left to do once the state has been read: a slow client must not hold a snapshot open.
type reply func() error

func reading(read func(*web.App, *gin.Context, *record.Tx) (reply, error)) func(*web.App, *gin.Context) error {
	return func(app *web.App, c *gin.Context) error {
		var send reply
		err := app.Read(c, func(tx *record.Tx) (err error) {
			send, err = read(app, c, tx)
			return err
		})
		if err != nil {
			return err
		}
		return send()
	}
}

func jsonReply(c *gin.Context, v any) reply {
	return func() error {
		c.JSON(http.StatusOK, v)
		return nil
	}
}

func pdfReply(c *gin.Context, layOut func() ([]byte, error), name ...string) reply {
	return func() error { return web.SendPDF(c, strings.Join(name, "-"), layOut) }
}

func routesOfBook(kind books.Kind) []route {
	query := []parameter{stationParameter, bookDayParameter, {Name: "shift", About: "The id of a duty.take, in place of a day."}}
	if kind.ID == "register" {
		query = append(query,
			parameter{Name: "recorder", About: "true leaves out MÁV's columns that a voice recorder makes optional."},
			parameter{Name: "panel", About: "true leaves out MÁV's columns that track indication makes optional."})
	}
	as := func(format string) func(*web.App, *gin.Context) error {
		return reading(func(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
			o, err := archive.Book(app, c, tx, kind)
			name := kind.ID + "-" + o.Span.Place + "-" + o.Span.From.In(tx.Net.Zone(o.Span.Place)).Format(time.DateOnly)
			switch format {
			case web.PDF:
				return pdfReply(c, o.Book.PDF, name), err
			case web.XLSX:
				return func() error { return web.Download(c, name+".xlsx", web.XLSX, o.Book.XLSX) }, err
			}
			return jsonReply(c, o.Entries), err
		})
	}
	path, book := "/books/"+kind.ID, " a station's book: "+kind.ID
	return []route{
		{Path: path, Who: kind.Readers, Summary: "Read" + book, Query: query, Result: kind.Entries, Handle: as("")},
		{Path: path + "/pdf", Who: kind.Readers, Summary: "Print" + book, Query: query, Type: web.PDF, Handle: as(web.PDF)},
		{Path: path + "/xlsx", Who: kind.Readers, Summary: "Export" + book, Query: query, Type: web.XLSX, Handle: as(web.XLSX)},
	}
}

func orderPDF(app *web.App, c *gin.Context) error {
	order, err := archive.Order(app, c)
	if err != nil {
		return err
	}
	return pdfReply(c, order.PDF, "order", order.Number)()
}

var blanksPDF = reading(func(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
	batch, ok := works.BlankBatches.Get(tx, c.Param("id"))
	if !ok || tx.Net.Place(batch.Issued.Place) == nil {
		return nil, web.ErrNotFound
	}
	return pdfReply(c, func() ([]byte, error) { return ledger.Blanks(app.Printer(c), tx.Net, batch) }, batch.Number(0)), nil
})

func handoverJSON(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
	h, err := archive.Handover(app, c, tx)
	return jsonReply(c, h.Station), err
}

func handoverPDF(name string) func(*web.App, *gin.Context) error {
	return reading(func(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
		h, err := archive.Handover(app, c, tx)
		return pdfReply(c, func() ([]byte, error) { return h.PDF(name == "state") }, name, h.Place), err
	})
}

func graphJSON(_ *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
	g, err := archive.Graph(c, tx)
	return jsonReply(c, g), err
}

func graphPDF(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
	g, err := archive.Graph(c, tx)
	layOut := func() ([]byte, error) { return chart.GraphPDF(app.Printer(c), tx.Net, g) }
	return pdfReply(c, layOut, "graph", g.From.Format(time.DateOnly)), err
}

func statisticsJSON(_ *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
	s, err := archive.Statistics(c, tx)
	return jsonReply(c, s), err
}

func statisticsXLSX(app *web.App, c *gin.Context, tx *record.Tx) (reply, error) {
	s, err := archive.Statistics(c, tx)
	p := app.Printer(c)
	write := func(w io.Writer) error { return sheet.XLSX(w, p, sheet.Statistics(p, tx.Net, s)) }
	return func() error { return web.Download(c, "statistics.xlsx", web.XLSX, write) }, err
}
