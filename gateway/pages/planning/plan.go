// Package planning has the day's plan, and the timetable that stationmasters keep.
package planning

import (
	"cmp"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/forecast"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{shared}
	s.Link(20, "plan.menu", "/plan", frame.TrainReaders)
	s.Get("/plan", frame.TrainReaders, s.showPlan)
	s.Post("/plan", border.Planners, s.importPlan)
	s.Get("/plan/timetable", frame.TrainReaders, s.showTimetable)
	s.Post("/plan/timetable", record.Who{record.Stationmaster}, s.importTimetable)
	s.Get("/plan/revisions/:id", frame.StationStaff, s.showRevision)
}

// planPlace returns the place whose plan is shown, and for those who have none of their own, its choice.
func planPlace(v frame.View, c *gin.Context) (string, []templates.Input, error) {
	if v.Tx.Actor.Role.AtPlace() {
		return v.Tx.Here, nil, nil
	}
	place := cmp.Or(c.Query("place"), v.Tx.Net.FirstPlace(v.Tx.Here))
	if v.Tx.Net.Place(place) == nil {
		return "", nil, record.NotFound("place", place)
	}
	choice := frame.Form{Printer: v.P, Net: v.Tx.Net, Typed: map[string][]string{"place": {place}}}.InputFor(record.Field{Kind: record.Place}, "place")
	choice.Widget = "select"
	return place, []templates.Input{choice}, nil
}

func (s *site) showPlan(c *gin.Context) error {
	var page templates.Plan
	err := s.Read(c, func(tx *record.Tx) (err error) {
		v := s.ViewOf(c, tx)
		if page.Place, page.Filter, err = planPlace(v, c); err != nil {
			return err
		}
		page.Day = cmp.Or(c.Query("day"), network.Day(tx.Now, tx.Net.Zone(page.Place)))
		page.Filter = append(page.Filter, templates.Input{Name: "day", Label: v.P.T("field.date"), Widget: "date", Value: page.Day, Required: true})
		trains, err := books.Plan(tx, page.Place, page.Day)
		var ahead map[string]forecast.Run
		if slices.ContainsFunc(trains, border.Train.Open) {
			ahead = forecast.ByRun(tx)
		}
		for _, t := range trains {
			line := templates.PlannedTrain{Train: t, Where: v.P.Value(t.Whereabouts(tx)), Badges: v.TrainBadges(t)}
			line.Forecast, line.Carries = ahead[t.ID], v.Carries(t)
			for _, warning := range t.NumberWarnings(tx.Net) {
				line.Warnings = append(line.Warnings, v.P.Value(warning))
			}
			page.Rows = append(page.Rows, line)
		}
		page.Actions = templates.Offered(offer.Planning(tx).Steps...)
		if border.Planners.Has(tx.Actor.Role) {
			page.Import = importForm(c, v.P, "plan")
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.Show(c, "plan", s.Printer(c).T("plan.title"), page)
}
