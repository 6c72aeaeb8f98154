// Package maintenance has the pages of rule book F.2: possessions, the fault book, departure times,
// order items and the calculators.
package maintenance

import (
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/works"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

// recentWorks is how many closed entries a page shows; the books and the API have the rest.
const recentWorks = 10

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{shared}
	s.Link(65, "works.title", "/works", record.Who{record.Dispatcher, record.Stationmaster, record.Auditor})
	s.Get("/works", frame.StationStaff, s.worksPage("possessions", possessionsAt))
	s.Get("/works/faults", frame.StationStaff, s.worksPage("faults", faultsAt))
	s.Get("/works/departures", frame.StationStaff, s.worksPage("departures", departuresAt))
	s.Get("/works/items", frame.StationStaff, s.showItems)
	s.Get("/works/items/:item", record.Who{record.Dispatcher}, s.itemForm)
	s.Post("/works/items/:item", record.Who{record.Dispatcher}, s.itemForm)
	s.Get("/handbook/f2", frame.Anybody, s.showCalculators)
	s.Get("/handbook/f2/items", frame.Anybody, s.showItems)
	s.Get("/handbook/f2/:calculator", frame.Anybody, s.showCalculator)
}

// worksPage serves one of the pages that show what is open at a place.
func (s *site) worksPage(name string, fill func(frame.View, templates.Works) any) func(*gin.Context) error {
	return func(c *gin.Context) error {
		head, err := s.worksHead(c)
		if err != nil {
			return err
		}
		var page any
		err = s.Read(c, func(tx *record.Tx) error {
			tx.Here = head.Place
			page = fill(s.ViewOf(c, tx), head)
			return nil
		})
		if err != nil {
			return err
		}
		return s.Show(c, "works-"+name, s.Printer(c).T("works."+name), page)
	}
}

// worksHead finds the reader's place. One who reads everything chooses it.
func (s *site) worksHead(c *gin.Context) (templates.Works, error) {
	u, _ := web.User(c)
	p, net := s.Printer(c), s.Desk.Network()
	head, query := templates.Works{Place: u.At}, ""
	if !u.Role.AtPlace() {
		if head.Place = c.DefaultQuery("place", net.FirstPlace(u.At)); net.Place(head.Place) == nil {
			return head, record.NotFound("place", head.Place)
		}
		query = "?place=" + url.QueryEscape(head.Place)
		for _, place := range net.Places {
			if !place.Unstaffed() {
				href := c.Request.URL.Path + "?place=" + url.QueryEscape(place.ID)
				head.Places = append(head.Places, templates.Link{Text: p.Value(place.Name), Href: href, Current: place.ID == head.Place})
			}
		}
	}
	for _, tab := range [][2]string{
		{"possessions", "/works"}, {"faults", "/works/faults"}, {"departures", "/works/departures"}, {"items", "/works/items"},
	} {
		head.Tabs = append(head.Tabs, templates.Link{Text: p.T("works." + tab[0]), Href: tab[1] + query, Current: c.Request.URL.Path == tab[1]})
	}
	return head, nil
}

func possessionsAt(v frame.View, head templates.Works) any {
	tx, page := v.Tx, templates.Possessions{Works: head}
	page.Actions = templates.Offered(offer.PerSection(tx, "possession.apply").Steps...)
	for _, p := range border.OpenPossessions(tx, head.Place) {
		page.Open = append(page.Open, possessionView(v, p))
	}
	slices.SortStableFunc(page.Open, func(a, b templates.Possession) int { return a.Time.Compare(b.Time) })
	page.Past = border.LatestPossessions(tx, head.Place, recentWorks+len(page.Open))
	page.Past = slices.DeleteFunc(page.Past, func(p border.Possession) bool { return p.Stage != border.Ended && p.Stage != border.Dropped })
	return page
}

func possessionView(v frame.View, p border.Possession) templates.Possession {
	tx, o := v.Tx, offer.Possession(v.Tx, p)
	view := templates.Possession{Possession: p, Waiting: p.Unacknowledged(tx), Blocked: v.Blocked(o)}
	if p.Stage == border.Applied {
		view.Findings = p.Findings(tx.Net)
	}
	for _, a := range templates.Offered(o.Steps...) {
		if view.Actions = append(view.Actions, a); a.Command == "work.request" {
			view.Actions = append(view.Actions, a.With(frame.RowsParam, border.MaxUnits).As("works.large_group"))
		}
	}
	for _, c := range p.WorkTrains(tx) {
		view.WorkTrains = append(view.WorkTrains, workTrainView(v, c))
	}
	for _, s := range p.Stabled {
		collect := offer.Do(offer.Choice, "work.collect", "possession", p.ID, "stabled", s.ID).Ask()
		view.Left = append(view.Left, templates.StabledVehicles{Stabled: s, Chainage: network.Chainage(s.Km), Actions: v.Possible(collect)})
	}
	return view
}

// workTrainView offers only the reports of coming in that the board has in view. A group's line clear is worked there.
func workTrainView(v frame.View, c border.Claim) templates.WorkTrain {
	view := templates.WorkTrain{Claim: c}
	for _, s := range offer.Claim(v.Tx, c).Steps {
		if s.Weight < offer.Other && (s.Command == "line.arrive" || s.Command == "line.return") {
			view.Actions = append(view.Actions, templates.Offered(s)...)
		}
	}
	for _, unit := range c.Units {
		out := c.State == track.Out && slices.ContainsFunc(c.UnitsOut(), func(u border.Unit) bool { return u.Number == unit.Number })
		in := offer.Do(offer.Choice, "work.unit_in", "unit", unit.Number, "train", c.Train, "claim", c.ID)
		view.Rows = append(view.Rows, templates.WorkUnit{Unit: unit, Out: out, Actions: v.Possible(in)})
	}
	return view
}

func departuresAt(v frame.View, head templates.Works) any {
	tx, page := v.Tx, templates.Departures{Works: head}
	page.Actions = templates.Offered(offer.PerSection(tx, "section.times").Steps...)
	for _, d := range works.Departures(tx, head.Place) {
		page.Trains = append(page.Trains, departureView(v, d))
	}
	for _, section := range tx.Net.SectionsKept(head.Place) {
		for _, r := range works.RunningTimesOn(tx, section) {
			change := offer.Do(offer.Choice, "section.times", "from", r.From, "to", r.To, "kind", r.Kind).AskAll().As("works.change").
				Prefill("base_minutes", r.BaseMinutes, "max_minutes", given(r.MaxMinutes), "loss_minutes", given(r.LossMinutes))
			page.Times = append(page.Times, templates.RunningTime{RunningTime: r, Actions: v.Possible(change)})
		}
	}
	return page
}

// given leaves a figure that was never entered blank.
func given(x float64) *float64 {
	if x == 0 {
		return nil
	}
	return &x
}

func departureView(v frame.View, d works.Departure) templates.Departure {
	tx, t, place := v.Tx, d.Train, v.Tx.Here
	view := templates.Departure{Departure: d, To: t.Next(place), Warnings: t.NumberWarnings(tx.Net)}
	for _, added := range t.Additions() {
		if added.Place == place {
			drop := offer.Do(offer.Grave, "order.drop", "addition", added.ID).Ask()
			view.Additions = append(view.Additions, templates.Addition{Addition: added, Actions: v.Possible(drop)})
		}
	}
	if tx.Actor.Role == record.Dispatcher {
		view.Items = ItemsFor(t)
	}
	return view
}
