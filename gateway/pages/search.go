package pages

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
)

const mostFound = 30

func searchPages(s *site) {
	who := web.Readers(record.Dispatcher, record.Stationmaster, record.Customs, record.Traction, record.Clerk)
	s.link(80, "search.title", "/search", who)
	s.get("/search", who, s.showSearch)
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
		if query != "" {
			listing.Panels = s.viewOf(c, tx).search(query)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.show(c, "listing", listing.Title, listing)
}

func (v view) search(query string) []templates.Panel {
	trains, wagons := templates.Panel{ID: "trains", Title: v.p.T("search.trains")}, templates.Panel{ID: "wagons", Title: v.p.T("search.wagons")}
	if trainReaders.Has(v.tx.Actor.Role) {
		runs, _ := border.Trains.List(v.tx, "number:"+record.TrainNumber(query), record.Page{Limit: mostFound, Newest: true})
		trains.Entries, wagons.Entries = v.runs("train", runs), v.runs("wagon", border.WithWagon(v.tx, query, mostFound))
	}
	work := templates.Panel{ID: "work", Title: v.p.T("search.work")}
	jobs, vouchers := billing.Search(v.tx, query, mostFound)
	for _, voucher := range vouchers {
		work.Entries = append(work.Entries, templates.Entry{
			ID: "voucher-" + voucher.ID, Heading: v.p.T("search.voucher", "number", voucher.Number), Href: "/vouchers/" + voucher.ID,
		})
	}
	for _, job := range jobs {
		work.Entries = append(work.Entries, templates.Entry{
			ID: "job-" + job.ID, Heading: job.Locomotive + ", " + v.name(job.Place) + ", " + v.p.Date(job.Date()), Href: "/jobs/" + job.ID,
			Gauge: job.Gauge, Text: v.p.Value(job.Kind), Badges: []templates.Badge{{Text: v.p.Value(job.State)}},
		})
	}
	found := slices.DeleteFunc([]templates.Panel{trains, wagons, work}, func(p templates.Panel) bool { return len(p.Entries) == 0 })
	if len(found) == 0 {
		return []templates.Panel{{ID: "nothing", Title: v.p.T("search.nothing"), Empty: v.p.T("search.advice")}}
	}
	return found
}

func (v view) runs(list string, trains []border.Train) (entries []templates.Entry) {
	for _, t := range trains {
		entries = append(entries, templates.Entry{
			ID: list + "-" + t.ID, Train: t.Number, Href: "/trains/" + t.ID, Gauge: t.Gauge, Badges: v.trainBadges(t),
			Heading: v.p.Moment(t.Departs) + ", " + v.name(t.Origin()) + " → " + v.name(t.Destination()),
			Text:    v.p.Value(t.Whereabouts(v.tx)),
		})
	}
	return entries
}
