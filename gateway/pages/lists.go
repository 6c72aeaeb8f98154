package pages

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/gauge"
	"kordon/templates"
)

// recentLists is how many of the latest lists the index shows; older ones are found by their train.
const recentLists = 10

var listKeepers = record.Who{record.Dispatcher, record.Stationmaster}

func listPages(s *site) {
	readers := web.Readers(border.Lists.Readers...)
	s.get("/lists", readers, s.showLists)
	s.get("/lists/:id", readers, s.showList)
	s.get("/lists/check", readers, s.editList)
	s.post("/lists/check", readers, s.editList)
	s.get("/lists/new/:run", listKeepers, s.editList)
	s.post("/lists/new/:run", listKeepers, s.editList)
	s.link(50, "list.page.menu", "/lists", append(slices.Clone(border.Lists.Readers), record.Auditor))
}

func (s *site) showLists(c *gin.Context) error {
	var page templates.Lists
	err := s.Read(c, func(tx *record.Tx) error {
		v, tag := s.viewOf(c, tx), "open"
		if tx.Actor.Role.AtPlace() {
			tag = "open-at:" + tx.Here
		}
		trains := border.Trains.Find(tx, tag)
		slices.SortStableFunc(trains, func(a, b border.Train) int { return a.Expected().Compare(b.Expected()) })
		for _, t := range trains {
			if t.Kind != border.LightEngine {
				page.Trains = append(page.Trains, v.listedTrain(t))
			}
		}
		page.Recent, _ = border.Lists.List(tx, record.All, record.Page{Limit: recentLists, Newest: true})
		return nil
	})
	if err != nil {
		return err
	}
	return s.show(c, "lists", s.Printer(c).T("list.page.menu"), page)
}

func (v view) listedTrain(t border.Train) templates.ListedTrain {
	tx, listed := v.tx, templates.ListedTrain{Train: t, Badges: v.listBadges(t)}
	if listKeepers.Has(tx.Actor.Role) && slices.Contains(t.Route, tx.Here) && t.Cancelled == nil {
		listed.Edit = &templates.Link{Text: v.p.T("command.list.attach"), Href: "/lists/new/" + t.ID}
		if t.Consist != nil {
			listed.Edit.Text = v.p.T("list.page.change")
		}
	}
	if v.dispatches() && t.Open() && t.StandsAt(tx.Here) {
		for _, command := range []string{"train.ready", "train.last_wagon"} {
			listed.Actions = append(listed.Actions, templates.Ask(command, "train", t.Number, "date", t.Date))
		}
	}
	return listed
}

func (s *site) showList(c *gin.Context) error {
	var page templates.AttachedList
	err := s.Read(c, func(tx *record.Tx) (err error) {
		if page.TrainList, err = border.Lists.Need(tx, "", c.Param("id")); err != nil {
			return err
		}
		t, _ := border.Trains.Get(tx, page.TrainList.Run)
		page.Run = s.viewOf(c, tx).listedTrain(t)
		supplier := tx.Net.Other(tx.Here)
		if page.Run.Edit != nil && page.InForce() && t.Open() && supplier != nil && supplier.Gauge == t.Gauge {
			request := templates.Ask("loco.request", "kind", "extra", "gauge", t.Gauge, "train", t.Number)
			if t.Consist.GrossT > 0 {
				request = request.Prefill("mass_t", t.Consist.GrossT)
			}
			page.Run.Actions = append(page.Run.Actions, request.Prefill("wagons", t.Consist.Wagons).As("list.page.locomotive"))
		}
		if web.Readers(border.Messages.Readers...).Has(tx.Actor.Role) {
			page.Movements = slices.DeleteFunc(border.Messages.Find(tx, "run:"+t.ID),
				func(m border.Message) bool { return t.RunningStatus(m) == "" })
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
	for _, field := range f.conditionFields() {
		if value := f.typed.Get(field.Name); value != "" {
			page.Given = append(page.Given, templates.Pair{Label: f.label(field.Name), Value: f.choice(field, value)})
		}
	}
	return s.show(c, "list", p.T("list.page.title", "train", page.Train), page)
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
