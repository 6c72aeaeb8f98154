package drivers

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
	"kordon/templates/handbook"
	"kordon/templates/paper"
)

// recentOrders bounds how far back a driver's runs are looked for: several days' work.
const recentOrders = 50

func tripPages(s *shelf) {
	drivers := record.Who{record.Driver}
	s.Link(10, "trip.menu", "/trip", drivers)
	s.Get("/trip", drivers, func(c *gin.Context) error {
		page, err := s.trip(c)
		if err != nil {
			return err
		}
		return s.Show(c, "trip", s.Printer(c).T("trip.menu"), page)
	})
	s.Get("/trip/sheet.pdf", drivers, func(c *gin.Context) error {
		page, err := s.trip(c)
		if err != nil || page.Run == nil {
			return cmp.Or(err, web.ErrNotFound)
		}
		return web.SendPDF(c, "trip-"+page.Run.Train.Number, page.Run.PDF)
	})
}

// trip reads the run that ?run names, else the driver's current one. A run is his once he is named as its
// driver, signs on for it or is given an order for it; any other does not exist for him.
func (s *shelf) trip(c *gin.Context) (page templates.Trip, err error) {
	book, err := s.open()
	if err != nil {
		return page, err
	}
	p := s.Printer(c)
	page.Handbook = templates.Handbook{Reader: handbook.NewReader(p, p.Lang), Book: book, Made: s.Desk.Now()}
	var dispatchers []string
	err = s.Read(c, func(tx *record.Tx) error {
		orders := border.LatestOrdersOf(tx, tx.Actor.User, recentOrders)
		runs := runsOf(tx, orders)
		asked := c.Query("run")
		i := slices.IndexFunc(runs, func(t border.Train) bool { return asked == "" || t.ID == asked })
		switch {
		case i < 0 && asked != "":
			return web.ErrNotFound
		case i < 0:
			return nil
		}
		page.Runs = runLinks(p, runs, runs[i])
		page.Run = &paper.Trip{
			Train: runs[i], Net: tx.Net, Printer: p, Driver: tx.Actor.Name, User: tx.Actor.User,
			Whereabouts: runs[i].Whereabouts(tx), Made: cmp.Or(s.Sites.Standing().AsOf(), tx.Now), Caveat: s.Caveat(c, tx.Actor.At),
		}
		if err := s.addOrders(tx, page.Run); err != nil {
			return err
		}
		addLegs(tx, page.Run, book)
		page.Unread = !runs[i].Running && slices.ContainsFunc(page.Run.Orders, func(o paper.Order) bool {
			return o.Acknowledged == nil && o.Warning().Key == ""
		})
		page.Cab, dispatchers = cabOf(s.ViewOf(c, tx), runs[i])
		return nil
	})
	s.addPhones(c.Request.Context(), &page.Cab, dispatchers)
	return page, err
}

// runsOf lists a driver's runs, those under way first, then the open ones by their departure.
func runsOf(tx *record.Tx, orders []border.Order) []border.Train {
	runs := border.LatestRunsOf(tx, tx.Actor.User, recentOrders)
	for _, o := range orders {
		if t, ok := border.Trains.Get(tx, o.Run); ok && !slices.ContainsFunc(runs, func(run border.Train) bool { return run.ID == t.ID }) {
			runs = append(runs, t)
		}
	}
	if tx.Net.Control != nil { // His orders go on with the train that his own has turned into.
		for _, t := range border.TrainsAt(tx, tx.Here) {
			has := func(id string) bool {
				return slices.ContainsFunc(runs, func(run border.Train) bool { return run.ID == id })
			}
			if !has(t.ID) && slices.ContainsFunc(orders, func(o border.Order) bool { return o.Run == t.Working.Formed }) {
				runs = append(runs, t)
			}
		}
	}
	slices.SortStableFunc(runs, func(a, b border.Train) int { return b.Departs.Compare(a.Departs) })
	var underWay, open, closed []border.Train
	for _, t := range runs {
		switch {
		case !t.Open() && rescanWay(tx, t) == nil:
			closed = append(closed, t)
		case t.UnderWay():
			underWay = append(underWay, t)
		default:
			open = slices.Insert(open, 0, t)
		}
	}
	return slices.Concat(underWay, open, closed)
}

func runLinks(p i18n.Printer, runs []border.Train, current border.Train) (links []templates.Link) {
	for _, t := range runs {
		if t.Open() || t.ID == current.ID {
			text := t.Number + " · " + p.Day(t.Date)
			links = append(links, templates.Link{Text: text, Href: "/trip?run=" + url.QueryEscape(t.ID), Current: t.ID == current.ID})
		}
	}
	if len(links) == 1 {
		return nil
	}
	return links
}

// addOrders adds what the reader or his crew was given for the run, and for the one that turned into it.
func (s *site) addOrders(tx *record.Tx, trip *paper.Trip) error {
	for _, o := range slices.Backward(trip.Train.TripOrders(tx)) {
		crews := trip.Train.HasAboard(tx.Actor.User) && (o.Delivered != nil || o.Dictated) && o.Banker == ""
		if o.Driver != tx.Actor.User && !crews {
			continue
		}
		p, err := s.Desk.PrinterFor(tx, o.Wording, i18n.Lang(o.Language), o.Issued.Place)
		if err != nil {
			return err
		}
		successor, _ := border.Orders.Get(tx, o.SupersededBy)
		trip.Orders = append(trip.Orders, paper.Order{
			Order: o.InForce(tx), Net: tx.Net, Printer: p, Successor: successor.Number, Lapsed: o.Lapsed(tx),
		})
	}
	return nil
}

// rescanWay returns the way back past the X-ray gate and in again, while the train has that before it.
// Its run may well be finished.
func rescanWay(tx *record.Tx, t border.Train) []string {
	out := slices.ContainsFunc(border.OpenClaims(tx), func(c border.Claim) bool { return c.Run == t.ID && c.Rescan })
	if t.Leg == 0 || !t.Gate.Rescan && !out {
		return nil
	}
	return []string{t.Route[t.Leg], t.Route[t.Leg-1], t.Route[t.Leg]}
}

// addLegs adds what is still ahead of the train.
func addLegs(tx *record.Tx, trip *paper.Trip, book *handbook.Book) {
	t := trip.Train
	way := rescanWay(tx, t)
	if t.Open() || t.Running && way == nil {
		way = slices.Concat(way[:max(0, len(way)-1)], t.Route[t.Leg:])
	}
	listed := map[string]bool{} // A station's restriction belongs to the legs on both sides of it.
	for i := 0; i+1 < len(way); i++ {
		leg := paper.TripLeg{From: way[i], To: way[i+1]}
		for _, r := range border.RestrictionsAlong(tx, leg.From, leg.To, t.Gauge, t.LeavesAt(tx).Add(books.Horizon)) {
			ordered := slices.ContainsFunc(trip.Orders, func(o paper.Order) bool {
				return o.Warning().Key == "" && o.Covers([]border.Item{r.Item()})
			})
			if !listed[r.ID] {
				leg.Restrictions = append(leg.Restrictions, paper.TripRestriction{Restriction: r, Ordered: ordered, Coming: !r.Holds(tx)})
			}
			listed[r.ID] = true
		}
		if section := tx.Net.Between(leg.From, leg.To); section != nil && section.Scans(leg.To) {
			leg.Gate, trip.GateOff = section.Gate, border.GateOffSince(tx)
		}
		if known := book.Leg(leg.From, leg.To); known != nil {
			leg.Signals = known.SignalsFor(t.Gauge)
		}
		trip.Legs = append(trip.Legs, leg)
	}
}
