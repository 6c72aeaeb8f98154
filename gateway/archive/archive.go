// Package archive reads what a request asks of the books, orders, graph, report and journal, so
// that a page and its API routes understand an address alike and refuse the same readers.
package archive

import (
	"cmp"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/books"
	"kordon/border/graph"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/report"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/ledger"
	"kordon/templates/paper"
)

// Opened is a book at the day or shift that was asked for.
type Opened struct {
	Span      books.Span
	Equipment books.Equipment
	Entries   any
	Book      ledger.Book
}

// Book opens a book by ?place, ?day or ?shift, ?recorder and ?panel.
func Book(app *web.App, c *gin.Context, tx *record.Tx, kind books.Kind) (o Opened, err error) {
	o.Span, err = books.Open(tx, cmp.Or(c.Query("place"), kind.Place(tx)), c.Query("day"), c.Query("shift"))
	if err != nil {
		return o, err
	}
	o.Equipment.Recorder, _ = strconv.ParseBool(c.Query("recorder"))
	o.Equipment.Panel, _ = strconv.ParseBool(c.Query("panel"))
	o.Entries = kind.Open(tx, o.Span)
	o.Book = ledger.Lay(app.Printer(c), dated(app, books.ImprintOf(tx, o.Span)), o.Entries, o.Equipment)
	o.Book.Caveat = app.Caveat(c, o.Span.Place)
	return o, nil
}

// Handover lays out the state of ?place, by default the reader's own.
func Handover(app *web.App, c *gin.Context, tx *record.Tx) (ledger.Handover, error) {
	state, err := books.StateAt(tx, cmp.Or(c.Query("place"), books.Kind{}.Place(tx)))
	if err != nil {
		return ledger.Handover{}, err
	}
	state.Looked.Imprint = dated(app, state.Looked.Imprint)
	h := ledger.NewHandover(app.Printer(c), state, billing.OpenAt(tx, state.Place), offer.Waiting(tx, state.Place, state.Open))
	h.Caveat = app.Caveat(c, state.Place)
	return h, nil
}

// dated gives a paper of an outdated copy the time of its state, not that of its printing.
func dated(app *web.App, at books.Imprint) books.Imprint {
	standing := app.Sites.Standing()
	at.Now, at.Outdated = cmp.Or(standing.AsOf(), at.Now), standing.Outdated()
	return at
}

// Order returns the written order of the path's id. To a driver, another's order does not exist.
func Order(app *web.App, c *gin.Context) (o paper.Order, err error) {
	err = app.Read(c, func(tx *record.Tx) error {
		order, ok := border.Orders.Get(tx, c.Param("id"))
		if !ok || tx.Actor.Role == record.Driver && order.Driver != tx.Actor.User {
			return web.ErrNotFound
		}
		p, err := app.Desk.PrinterFor(tx, order.Wording, i18n.Lang(order.Language), order.Issued.Place)
		if err != nil {
			return err
		}
		successor, _ := border.Orders.Get(tx, order.SupersededBy)
		o = paper.Order{
			Order: order, Net: tx.Net, Printer: p, Successor: successor.Number, Missed: order.Missed(tx),
			Lapsed: order.Lapsed(tx), Changed: order.Changed(tx), Marks: ledger.Marks(p, tx.Net, order.Issued), Printed: tx.Now,
		}
		return nil
	})
	if err != nil || o.Driver == "" || o.DriverName != "" {
		return o, err
	}
	// An older order has only the account, or a name as typed.
	if user, unknown := app.Accounts.User(c.Request.Context(), o.Driver); unknown == nil && user.Role == record.Driver {
		o.DriverName = user.FullName
	}
	return o, nil
}

// Graph draws ?day on the reader's clock, or ?hours of it from the hour ?start: the whole
// network, or the line through the section ?crossing.
func Graph(c *gin.Context, tx *record.Tx) (graph.Graph, error) {
	from, until, err := graph.Window(tx, c.Query("day"), zone(tx), number(c, "start", 0), number(c, "hours", 0))
	if err != nil {
		return graph.Graph{}, err
	}
	g := graph.Draw(tx, from, until)
	if c.Query("crossing") == "" {
		return g, nil
	}
	line, err := graph.LineWith(tx.Net, c.Query("crossing"))
	if err != nil {
		return g, err
	}
	return g.On(tx.Net, line), nil
}

// Statistics counts ?days up to ?day, at ?place or on the whole line.
func Statistics(c *gin.Context, tx *record.Tx) (graph.Statistics, error) {
	return graph.Count(tx, c.Query("place"), c.Query("day"), number(c, "days", 30), zone(tx))
}

// Report counts the days ?from one ?until another.
func Report(c *gin.Context, tx *record.Tx) (report.Report, error) {
	period, err := report.Choose(tx, c.Query("from"), c.Query("until"))
	if err != nil {
		return report.Report{}, err
	}
	return report.Of(tx, period), nil
}

func zone(tx *record.Tx) *time.Location { return tx.Net.Zone(tx.Here) }

// number makes what is not a number one that is out of every range, so that the refusal names the range.
func number(c *gin.Context, name string, fallback int) int {
	n, err := strconv.Atoi(cmp.Or(c.Query(name), strconv.Itoa(fallback)))
	if err != nil {
		return -1
	}
	return n
}
