package history

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/prepare"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

const mostFound = 30

func searchPages(s *site) {
	who := web.Readers(record.Dispatcher, record.Stationmaster, record.Customs, record.Traction, record.Clerk)
	s.Link(80, "search.title", "/search", who)
	s.Get("/search", who, s.showSearch)
}

func (s *site) showSearch(c *gin.Context) error {
	p, query := s.Printer(c), strings.TrimSpace(c.Query("q"))
	listing := templates.Listing{
		Title: p.T("search.title"), Search: &templates.Input{Name: "q", Label: p.T("search.label"), Widget: "search", Value: query, Required: true},
	}
	if utf8.RuneCountInString(query) > record.MaxText {
		return record.Invalid("q", "too_long", record.Facts{"most": record.Saying{Key: "format.characters", Facts: record.Facts{"count": record.MaxText}}})
	}
	err := s.Read(c, func(tx *record.Tx) error {
		listing.Wagons = frame.TrainReaders.Has(tx.Actor.Role)
		if query != "" {
			listing.Panels = search(s.ViewOf(c, tx), query)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "listing", listing.Title, listing)
}

func search(v frame.View, query string) []templates.Panel {
	trains, wagons := templates.Panel{ID: "trains", Title: v.P.T("search.trains")}, templates.Panel{ID: "wagons", Title: v.P.T("search.wagons")}
	if frame.TrainReaders.Has(v.Tx.Actor.Role) {
		runs := border.LatestNumbered(v.Tx, record.TrainNumber(query), mostFound)
		trains.Entries, wagons.Entries = trainEntries(v, "train", runs), trainEntries(v, "wagon", prepare.WithWagon(v.Tx, query, mostFound))
	}
	work := templates.Panel{ID: "work", Title: v.P.T("search.work")}
	jobs, vouchers := billing.Search(v.Tx, query, mostFound)
	for _, voucher := range vouchers {
		work.Entries = append(work.Entries, templates.Entry{
			ID: "voucher-" + voucher.ID, Heading: v.P.T("search.voucher", "number", voucher.Number), Href: "/vouchers/" + voucher.ID,
		})
	}
	for _, job := range jobs {
		work.Entries = append(work.Entries, templates.Entry{
			ID: "job-" + job.ID, Heading: job.Locomotive + ", " + v.Name(job.Place) + ", " + v.P.Date(job.Date()), Href: "/jobs/" + job.ID,
			Gauge: job.Gauge, Text: v.P.Value(job.Kind), Badges: []templates.Badge{{Text: v.P.Value(job.State)}},
		})
	}
	found := slices.DeleteFunc([]templates.Panel{trains, wagons, work}, func(p templates.Panel) bool { return len(p.Entries) == 0 })
	if len(found) == 0 {
		return []templates.Panel{{ID: "nothing", Title: v.P.T("search.nothing"), Empty: v.P.T("search.advice")}}
	}
	return found
}

func trainEntries(v frame.View, list string, trains []border.Train) (entries []templates.Entry) {
	for _, t := range trains {
		entries = append(entries, templates.Entry{
			ID: list + "-" + t.ID, Train: t.Number, Href: "/trains/" + t.ID, Gauge: t.Gauge, Badges: v.TrainBadges(t),
			Heading: v.P.Moment(t.Departs) + ", " + v.Name(t.Origin()) + " → " + v.Name(t.Destination()),
			Text:    v.P.Value(t.Whereabouts(v.Tx)),
		})
	}
	return entries
}
