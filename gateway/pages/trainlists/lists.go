// Package trainlists has the pages on which a train's list of wagons is typed, checked and attached.
package trainlists

import (
	"net/url"
	"strconv"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/consist"
	"kordon/border/offer"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/border/taf"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/gauge"
	"kordon/templates"
)

// recentLists is how many of the latest lists the index shows; older ones are found by their train.
const recentLists = 10

var listKeepers = record.Who{record.Dispatcher, record.Stationmaster, record.Operator}

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{shared}
	readers := web.Readers(operator.Readers...)
	s.Get("/lists", frame.TrainReaders, s.showLists)
	s.Get("/lists/:id", readers, s.showList)
	s.Get("/lists/check", readers, s.editList)
	s.Post("/lists/check", readers, s.editList)
	s.Get("/lists/new/:run", listKeepers, s.editList)
	s.Post("/lists/new/:run", listKeepers, s.editList)
	s.Link(50, "list.page.menu", "/lists", record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction, record.Auditor})
}

func (s *site) showLists(c *gin.Context) error {
	var page templates.Lists
	err := s.Read(c, func(tx *record.Tx) error {
		v := s.ViewOf(c, tx)
		trains, leftOver := border.CurrentRuns(tx, tx.Here)
		page.LeftOver.Runs = leftOver
		for _, t := range trains {
			if t.Kind != border.LightEngine {
				page.Trains = append(page.Trains, Listed(v, t))
			}
		}
		page.Recent = consist.Lists.Latest(tx, record.All, recentLists)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "lists", s.Printer(c).T("list.page.menu"), page)
}

// Listed shows a train with its list, and what the reader can do about that.
func Listed(v frame.View, t border.Train) templates.ListedTrain {
	tx, listed := v.Tx, templates.ListedTrain{Train: t, Badges: v.ListBadges(t)}
	if listKeepers.Has(tx.Actor.Role) && t.NeedSay(tx) == nil && t.Cancelled == nil {
		listed.Edit = &templates.Link{Text: v.P.T("command.list.attach"), Href: "/lists/new/" + t.ID}
		if t.Consist != nil {
			listed.Edit.Text = v.P.T("list.page.change")
		}
	}
	listed.Actions = templates.Offered(offer.Readiness(tx, t).Steps...)
	return listed
}

func (s *site) showList(c *gin.Context) error {
	var page templates.AttachedList
	err := s.Read(c, func(tx *record.Tx) (err error) {
		var t border.Train
		if page.TrainList, t, err = operator.NeedList(tx, c.Param("id")); err != nil {
			return err
		}
		page.Run = Listed(s.ViewOf(c, tx), t)
		if page.InForce() {
			page.Run.Actions = append(page.Run.Actions, templates.Offered(billing.RequestFor(tx, t).Steps...)...)
		}
		page.Codes = taf.OfComposition(tx, t).Stored(tx)
		for _, m := range border.MessagesOfRun(tx, t.ID) {
			if t.RunningStatus(m) != "" && web.Readers(border.Messages.Readers...).Has(tx.Actor.Role) {
				page.Movements = append(page.Movements, templates.CodedReport{Message: m, Codes: taf.OfReport(tx, t, m).Stored(tx)})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	p, report := s.Printer(c), page.Check()
	page.Verdict = templates.NewVerdict(p, page.List, report, fixFor(page.List, report, page.Conditions))
	page.NoTAF = page.List.FitsTAF()
	f := s.listForm(c, conditionValues(page.Conditions))
	for _, field := range conditionFields(f) {
		if value := f.Typed.Get(field.Name); value != "" {
			page.Given = append(page.Given, templates.Pair{Label: f.Label(field.Name), Value: f.Choice(field, value)})
		}
	}
	return s.Show(c, "list", p.T("list.page.title", "train", page.Train), page)
}

func fixFor(list gauge.List, report gauge.Report, given gauge.Conditions) *gauge.Fix {
	if report.Fit {
		return nil
	}
	return gauge.Suggest(list, report.Gauge, given)
}

// conditionValues fills in the fields of list.attach as they were given.
func conditionValues(given gauge.Conditions) url.Values {
	values := url.Values{"traction": {string(given.Traction)}}
	for name, n := range map[string]int{
		"locomotive_coupler_mm": given.LocomotiveCouplerMM, "brake_percent": given.BrakePercent, "bridge_kmh": given.BridgeKmh,
	} {
		if n > 0 {
			values.Set(name, strconv.Itoa(n))
		}
	}
	for name, yes := range map[string]bool{"banked": given.Banked, "bad_weather": given.BadWeather, "fast": given.Fast} {
		if yes {
			values.Set(name, "true")
		}
	}
	return values
}

// AddToStory adds a train's list to its page.
func AddToStory(v frame.View, t border.Train, story *templates.Story) {
	if t.Kind == border.LightEngine {
		return
	}
	listed := Listed(v, t)
	e := templates.Entry{ID: "list-standing", Badges: listed.Badges, Actions: listed.Actions}
	if t.Consist == nil {
		e.Text = v.P.T("list.page.none")
	}
	if listed.Edit != nil {
		e.Links = append(e.Links, *listed.Edit)
	}
	story.Panels = append(story.Panels, templates.Panel{ID: "list", Title: v.P.T("list.paper.list"), Entries: []templates.Entry{e}})
}
