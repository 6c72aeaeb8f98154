// Package operators has the pages of a freight operator's agent, and the list of the undertakings.
// They show only what [operator] lets him see, so that nothing added to another page can reach him.
package operators

import (
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/forecast"
	"kordon/border/offer"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/trainlists"
	"kordon/gateway/web"
	"kordon/templates"
)

const earlierPerPage = 30

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s, agents := &site{shared}, record.Who{record.Operator}
	s.Link(10, "operator.trains", "/operator", agents)
	s.Get("/operator", agents, s.showTrains)
	s.Get("/operator/trains/:id", agents, s.showTrain)
	s.Link(20, "operator.wagons", "/wagons", agents)
	s.Get("/wagons", web.Readers(operator.Readers...), s.findWagons)
	s.Post("/wagons", web.Readers(operator.Readers...), s.findWagons)
	s.Link(72, "operator.undertakings", "/undertakings", record.Who{record.Controller, record.Admin})
	s.Get("/undertakings", web.Readers(record.Undertakings.Readers...), s.showUndertakings)
}

func (s *site) showTrains(c *gin.Context) error {
	var page templates.OwnTrains
	err := s.Read(c, func(tx *record.Tx) error {
		v, runs := s.ViewOf(c, tx), operator.Expected(tx)
		page.Undertaking, page.Entered = record.Undertakings.Get(tx, tx.Actor.At)
		for _, run := range runs {
			page.Coming = append(page.Coming, ownTrain(v, run.Train, run))
		}
		// The page reaches past the coming ones, which are among the newest and are not repeated.
		trains, next := operator.Newest(tx, c.Query("after"), len(runs)+earlierPerPage)
		for _, t := range trains {
			if operator.Ahead(runs, t.ID).Train.ID == "" {
				page.Earlier = append(page.Earlier, ownTrain(v, t, forecast.Run{}))
			}
		}
		if next != "" {
			page.Older = "?after=" + url.QueryEscape(next)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "operator", s.Printer(c).T("operator.trains"), page)
}

func ownTrain(v frame.View, t border.Train, run forecast.Run) templates.OwnTrain {
	own := templates.OwnTrain{ListedTrain: trainlists.Listed(v, t), Where: v.P.Value(t.Whereabouts(v.Tx))}
	if own.Carries = v.Carries(t); t.Open() {
		own.Badges = v.TrainBadges(t)
	}
	if len(run.Ahead) > 0 {
		own.Arrival = v.P.Value(run.Arrival().Saying())
	}
	if run.Cause.Kind != "" {
		own.Cause = v.P.Value(run.Cause.Saying(v.Tx.Net))
	}
	return own
}

func (s *site) showTrain(c *gin.Context) error {
	var page templates.OwnStory
	err := s.Read(c, func(tx *record.Tx) error {
		t, err := operator.NeedTrain(tx, c.Param("id"))
		if err == nil {
			run := operator.Ahead(operator.Expected(tx), t.ID)
			page = templates.OwnStory{OwnTrain: ownTrain(s.ViewOf(c, tx), t, run), Stops: operator.Stops(tx, t, run.Ahead)}
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.Show(c, "operator-train", s.Printer(c).T("story.title", "train", page.Number), page)
}

func (s *site) findWagons(c *gin.Context) error {
	p, status := s.Printer(c), http.StatusOK
	page := templates.WagonSearch{Input: templates.Input{
		Name: "wagons", Label: p.T("operator.wagons.label"), Hint: p.T("operator.wagons.hint", "most", operator.MostWagons),
		Widget: "textarea", Value: c.PostForm("wagons"), Required: true,
	}}
	err := s.Read(c, func(tx *record.Tx) error {
		sought, err := operator.FindWagons(tx, page.Input.Value)
		if err != nil {
			status, page.Input.Error = http.StatusUnprocessableEntity, p.T("operator.wagons.too_many", "most", operator.MostWagons)
		}
		if len(sought) > 0 {
			page.Rows, page.Found = wagonRows(s.ViewOf(c, tx), sought)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.ShowStatus(c, status, "wagons", p.T("operator.wagons"), page)
}

func wagonRows(v frame.View, sought []operator.Sought) (rows []templates.SoughtWagon, found int) {
	runs, trains := operator.Expected(v.Tx), map[string]*templates.OwnTrain{}
	for _, s := range sought {
		row := templates.SoughtWagon{Number: s.Number.Painted()}
		switch {
		case s.Train != nil:
			if found++; trains[s.Train.ID] == nil {
				trains[s.Train.ID] = new(ownTrain(v, *s.Train, operator.Ahead(runs, s.Train.ID)))
			}
			row.Train = trains[s.Train.ID]
		case s.Number == "":
			row.Number, row.Why = frame.Shortened(s.Typed), v.P.T("operator.wagons.no_number")
		case !s.Number.Valid():
			row.Why = v.P.T("operator.wagons.check_digit")
		default:
			row.Why = v.P.T("operator.wagons.not_found", "own", v.Tx.Actor.Role == record.Operator)
		}
		rows = append(rows, row)
	}
	return rows, found
}

func (s *site) showUndertakings(c *gin.Context) error {
	var page templates.Undertakings
	err := s.Read(c, func(tx *record.Tx) error {
		v := s.ViewOf(c, tx)
		add := offer.For(tx)
		add.Add(offer.Do(offer.Usual, "undertaking.set").As("step.add_undertaking").AskAll())
		page.Actions = templates.Offered(add.Steps...)
		all := record.Undertakings.Find(tx, record.All)
		page.Codes = tafCodes(v, all)
		for _, u := range all {
			rename := offer.Do(offer.Choice, "undertaking.set", "code", u.Code).As("step.rename_undertaking").Prefill("name", u.Name).Ask("name")
			page.Rows = append(page.Rows, templates.ListedUndertaking{Undertaking: u, Actions: v.Possible(rename)})
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "undertakings", s.Printer(c).T("operator.undertakings"), page)
}
