// Package overview has the page of the whole line at a glance, and a station's page of its tracks.
package overview

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/forecast"
	"kordon/border/hindrance"
	"kordon/border/offer"
	model "kordon/border/overview"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

const (
	// ahead is how far the list of next departures reaches, and mostNext how many it shows.
	ahead    = 3 * time.Hour
	mostNext = 8
	// A wait is marked from longWait on, and more so from four times that.
	longWait = time.Hour
)

type site struct{ *frame.Site }

// view adds the overview's entries to the shared view.
type view struct{ frame.View }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s, readers := site{shared}, web.Readers(model.Readers...)
	s.Link(5, "overview.title", "/overview", record.Who{record.Controller})
	s.Link(25, "overview.title", "/overview", record.Who{record.Dispatcher, record.Stationmaster, record.Auditor})
	s.Get("/overview", readers, s.showOverview)
	s.Get("/tracks", readers, s.showTracks)
}

func (s site) showOverview(c *gin.Context) error {
	var page templates.Overview
	err := s.Read(c, func(tx *record.Tx) error {
		page = view{s.ViewOf(c, tx)}.overview(model.Of(tx, billing.Awaited(tx)...))
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "overview", s.Printer(c).T("overview.title"), page)
}

func (v view) overview(o model.Overview) templates.Overview {
	page := templates.Overview{
		Clock: v.P.ZonedClock(o.At), Actions: templates.Offered(offer.Regulation(v.Tx, offer.Choice).Steps...),
		Waiting: o.Waiting, Today: o.Today, Troubles: v.troubles(o), Awaits: v.awaits(o.Awaited),
	}
	waiting := slices.DeleteFunc(slices.Clone(o.Trains), func(t model.Train) bool { return !t.Waiting })
	slices.SortStableFunc(waiting, func(a, b model.Train) int { return a.Since.Compare(b.Since) })
	if len(waiting) > 0 {
		page.Longest = v.age(waiting[0].Since)
	}
	for _, place := range o.Places {
		queue := templates.Queue{Place: place.ID, Load: place.Waiting}
		for _, t := range waiting {
			if t.Place == place.ID {
				queue.Trains = append(queue.Trains, v.train(t, o.Disruptions))
			}
		}
		if len(queue.Trains) > 0 {
			page.Queues = append(page.Queues, queue)
		}
		if yard, shown := v.yard(place); shown {
			page.Yards = append(page.Yards, yard)
		}
	}
	for _, t := range o.Trains {
		switch {
		case t.Waiting:
		case t.Running:
			page.Running = append(page.Running, v.train(t, o.Disruptions))
		case len(page.Next) < mostNext && t.Expected.Before(o.At.Add(ahead)):
			page.Next = append(page.Next, v.train(t, o.Disruptions))
		default:
			page.Later++
		}
	}
	return page
}

func (v view) age(since time.Time) string {
	return v.P.Duration(max(0, v.Tx.Now.Sub(since).Truncate(time.Minute)))
}

func (v view) train(t model.Train, disruptions []hindrance.Disruption) templates.OverviewTrain {
	row := templates.OverviewTrain{
		ID: t.ID, Number: t.Number, Gauge: t.Gauge, Way: v.Name(t.Place) + " → " + v.Name(t.To), When: v.Clock(t.Expected),
		Cause: v.P.Value(t.Cause.Saying(v.Tx.Net)), Badges: append(v.DateBadges(t.Train), v.BanBadges(t.Train)...),
	}
	switch waited := v.Tx.Now.Sub(t.Since); {
	case t.Running:
		row.When = v.Clock(t.Since)
	case t.Waiting:
		if row.Way, row.When = "→ "+v.Name(t.To), v.age(t.Since); waited >= 4*longWait {
			row.Tone = "alarm"
		} else if waited >= longWait {
			row.Tone = "warn"
		}
	}
	about := []string{t.Operator, t.Cargo}
	if t.Kind != border.Freight {
		about = append(about, v.P.Value(t.Kind))
	}
	if t.Track != "" {
		about = append(about, v.P.T("yard.track", "track", t.Track))
	}
	row.About = strings.Join(slices.DeleteFunc(about, func(part string) bool { return part == "" }), " · ")
	if t.Wagons != nil {
		row.Wagons = strconv.Itoa(*t.Wagons)
	} else if t.Kind == border.Freight {
		row.Wagons = "?"
	}
	if len(t.Ahead) > 0 {
		row.Arrival = v.P.Value(t.Arrival().Saying())
	}
	for _, d := range disruptions { // The forecast gives only the cause that lasts longest.
		if d.Touches(t.Place) && !t.Running && t.Cause.Kind != forecast.Disrupted && !t.Expected.After(d.Until.Add(time.Minute)) {
			row.Badges = append(row.Badges, v.Badge("alarm", "disruption.badge", "reason", d.Reason, "time", v.Clock(d.Until)))
		}
	}
	if dayplan.Outside(v.Tx, t.Train) {
		row.Badges = append(row.Badges, v.Badge("warn", "dayplan.basis.outside"))
	}
	return row
}

func (v view) awaits(all []model.Wait) templates.Panel {
	panel := templates.Panel{ID: "awaited", Title: v.P.T("overview.awaited"), Empty: v.P.T("overview.awaited.none")}
	for _, w := range all {
		e := templates.Entry{ID: "wait-" + w.Kind + "-" + w.ID, Heading: v.Name(w.Railway) + ": " + v.P.Value(w.Saying), Due: w.Due}
		switch w.Kind {
		case model.ForNotice:
			e.Href = "/trains/" + w.ID
			t, _ := border.Trains.Get(v.Tx, w.ID)
			e.Actions = templates.Offered(offer.Agreement(v.Tx, t).Steps...)
		case model.ForDayPlan:
			e.Href = "/dayplan?date=" + w.Date
		case model.ForLocomotive:
			if web.Readers(billing.Jobs.Readers...).Has(v.Tx.Actor.Role) {
				e.Href = "/jobs/" + w.ID
			}
		}
		if w.Overdue {
			e.Tone, e.Badges = "alarm", []templates.Badge{v.Badge("alarm", "overview.overdue")}
		}
		panel.Entries = append(panel.Entries, e)
	}
	return panel
}
