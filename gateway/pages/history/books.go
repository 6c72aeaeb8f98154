package history

import (
	"maps"
	"net/url"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/works"
	"kordon/gateway/archive"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

var handoverReaders = web.Readers(border.Messages.Readers...)

func bookPages(s *site) {
	var readers record.Who
	for _, kind := range books.Shelf {
		readers = append(readers, kind.Readers...)
		s.Get("/books/"+kind.ID, web.Readers(kind.Readers...), func(c *gin.Context) error { return s.showBook(c, kind) })
	}
	s.Get("/books", web.Readers(readers...), func(c *gin.Context) error { return frame.Redirect(c, s.shelfTabs(c, "")[0].Href) })
	s.Get("/handover", handoverReaders, s.showHandover)
	s.Get("/orders/:id", web.Readers(border.Orders.Readers...), s.showOrder)
	s.Link(60, "books.title", "/books", web.Readers(readers...))
}

// shelfTabs leads to the books that the visitor may read, at the same station and time.
func (s *site) shelfTabs(c *gin.Context, place string) (tabs []templates.Link) {
	u, _ := web.User(c)
	p, net := s.Printer(c), s.Desk.Network()
	tab := func(key, path string, query url.Values) {
		tabs = append(tabs, templates.Link{Text: p.T(key), Href: queried(path, query), Current: path == c.Request.URL.Path})
	}
	for _, kind := range books.Shelf {
		if !web.Readers(kind.Readers...).Has(u.Role) {
			continue
		}
		if slices.Contains(kind.Places(net), place) {
			tab("books.tab."+kind.ID, "/books/"+kind.ID, keptQuery(c, "place", "day", "shift"))
		} else if len(kind.Places(net)) > 0 {
			tab("books.tab."+kind.ID, "/books/"+kind.ID, keptQuery(c, "day"))
		}
	}
	if handoverReaders.Has(u.Role) {
		tab("books.handover", "/handover", keptQuery(c, "place"))
	}
	if len(tabs) == 0 { // A clerk reads only the X-ray log, and this line has no gate.
		tab("books.tab.xray", "/books/xray", nil)
	}
	return tabs
}

// keptQuery returns those of the request's parameters that a link is to keep.
func keptQuery(c *gin.Context, names ...string) url.Values {
	query := c.Request.URL.Query()
	maps.DeleteFunc(query, func(name string, values []string) bool { return values[0] == "" || !slices.Contains(names, name) })
	return query
}

// queried returns an address with a query, and with more parameters as name, value, name, value.
func queried(path string, query url.Values, more ...string) string {
	all := url.Values{}
	maps.Copy(all, query)
	for pair := range slices.Chunk(more, 2) {
		all.Set(pair[0], pair[1])
	}
	return (&url.URL{Path: path, RawQuery: all.Encode()}).String()
}

// daysAround returns the addresses of a page on the day before and the day after.
func daysAround(c *gin.Context, query url.Values, day time.Time) (earlier, later string) {
	on := func(days int) string {
		return queried(c.Request.URL.Path, query, "day", day.AddDate(0, 0, days).Format(time.DateOnly))
	}
	return on(-1), on(1)
}

func (s *site) showBook(c *gin.Context, kind books.Kind) error {
	var page templates.BookPage
	err := s.Read(c, func(tx *record.Tx) error {
		o, err := archive.Book(s.App, c, tx, kind)
		if err != nil {
			return err
		}
		zone := tx.Net.Zone(o.Span.Place)
		page = templates.BookPage{
			Tabs: s.shelfTabs(c, o.Span.Place), Book: o.Book, Span: o.Span, Day: network.Day(o.Span.From, zone),
			Places: kind.Places(tx.Net), Live: o.Span.Has(tx.Now),
		}
		if o.Book.Name == "register_mav" {
			page.Equipment = &o.Equipment
		}
		query := keptQuery(c, "recorder", "panel")
		query.Set("place", o.Span.Place)
		page.Earlier, page.Later = daysAround(c, query, o.Span.From.In(zone))
		page.Shifts = shiftLinks(c, tx, s.Printer(c).On(zone), query, o.Span)
		if query.Set("day", page.Day); o.Span.Shift != "" {
			query.Set("shift", o.Span.Shift)
		}
		page.PDF, page.XLSX = queried("/api/v1/books/"+kind.ID+"/pdf", query), queried("/api/v1/books/"+kind.ID+"/xlsx", query)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "book", page.Book.Title(), page)
}

// shiftLinks leads to the whole day on which a span begins, and to each shift of that day.
func shiftLinks(c *gin.Context, tx *record.Tx, p i18n.Printer, query url.Values, span books.Span) []templates.Link {
	day, path := network.Day(span.From, p.Zone), c.Request.URL.Path
	links := []templates.Link{{Text: p.T("books.whole_day"), Href: queried(path, query, "day", day), Current: span.Shift == ""}}
	whole := books.Span{Place: span.Place}
	whole.From, whole.Until, _ = network.DayBounds(day, p.Zone)
	for _, shift := range books.Shifts(tx, whole) {
		links = append(links, templates.Link{
			Text: p.Clock(shift.From) + "–" + p.Clock(shift.Until.Add(-time.Second)) + " " + shift.Name,
			Href: queried(path, query, "shift", shift.Shift), Current: shift.Shift == span.Shift,
		})
	}
	return links
}

func (s *site) showHandover(c *gin.Context) error {
	var page templates.HandoverPage
	err := s.Read(c, func(tx *record.Tx) (err error) {
		if page.Handover, err = archive.Handover(s.App, c, tx); err != nil {
			return err
		}
		page.Tabs, page.Places, page.Own = s.shelfTabs(c, page.Place), tx.Net.Dispatchers(), tx.Here == page.Place
		page.CanTake = page.Own && tx.Actor.Role == record.Dispatcher && !tx.OnDuty()
		page.Blanks = works.LatestBlanks(tx, page.Place, 10)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "handover", s.Printer(c).T("books.handover"), page)
}

func (s *site) showOrder(c *gin.Context) error {
	o, err := archive.Order(s.App, c)
	if err != nil {
		return err
	}
	u, _ := web.User(c)
	p := s.Printer(c)
	page := templates.OrderPage{Order: o, Read: o.Languages(), ForCrew: u.Role == record.Driver}
	if !slices.Contains(page.Read, p.Lang) {
		page.Read = append(page.Read, p.Lang)
	}
	if o.Warning().Key == "" {
		err = s.Read(c, func(tx *record.Tx) error {
			page.Actions = templates.Offered(offer.Paper(tx, o.Order).Steps...)
			return nil
		})
	}
	if err != nil {
		return err
	}
	return s.Show(c, "order", p.T(o.Title())+" "+o.Number, page)
}
