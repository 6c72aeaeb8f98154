// Package maintenance has the pages of rule book F.2: possessions, the fault book, departure times,
// order items and the calculators.
package maintenance

import (
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/border/works"
	"kordon/gateway/desk"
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
func (s *site) worksPage(name string, fill func(*record.Tx, templates.Works) any) func(*gin.Context) error {
	return func(c *gin.Context) error {
		head, err := s.worksHead(c)
		if err != nil {
			return err
		}
		var page any
		if err := s.Read(c, func(tx *record.Tx) error { page = fill(tx, head); return nil }); err != nil {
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
		if head.Place = c.DefaultQuery("place", net.Places[0].ID); net.Place(head.Place) == nil {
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

// forRole keeps the actions that the reader's role can give.
func forRole(tx *record.Tx, actions ...templates.Action) []templates.Action {
	return slices.DeleteFunc(actions, func(a templates.Action) bool {
		command, _ := desk.Command(a.Command)
		return !command.Who.Has(tx.Actor.Role)
	})
}

// perSection offers a command that names a section once for each that the place keeps.
func perSection(tx *record.Tx, place, command string) (actions []templates.Action) {
	for _, section := range tx.Net.SectionsKept(place) {
		from := section.Ends[0]
		if section.EndsAt(place) {
			from = place
		}
		actions = append(actions, templates.Ask(command, "from", from, "to", section.Across(from)).
			As("works.on_section", "command", record.Term("command."+command), "section", tx.Net.NameOf(section.ID)))
	}
	return forRole(tx, actions...)
}

func possessionsAt(tx *record.Tx, head templates.Works) any {
	page := templates.Possessions{Works: head}
	page.Actions = perSection(tx, head.Place, "possession.apply")
	for _, p := range border.Possessions.Find(tx, "open:"+head.Place) {
		page.Open = append(page.Open, possessionView(tx, p))
	}
	slices.SortStableFunc(page.Open, func(a, b templates.Possession) int { return a.Time.Compare(b.Time) })
	page.Past, _ = border.Possessions.List(tx, "place:"+head.Place, record.Page{Newest: true, Limit: recentWorks + len(page.Open)})
	page.Past = slices.DeleteFunc(page.Past, func(p border.Possession) bool { return p.Stage != border.Ended && p.Stage != border.Dropped })
	return page
}

func possessionView(tx *record.Tx, p border.Possession) templates.Possession {
	view := templates.Possession{Possession: p, Waiting: p.Unacknowledged(tx)}
	ask := func(command string) templates.Action { return templates.Ask(command, "possession", p.ID) }
	switch p.Stage {
	case border.Applied:
		view.Findings = p.Findings(tx.Net)
		view.Actions = forRole(tx, ask("possession.approve").Primary(), ask("possession.drop").Danger())
	case border.Approved:
		if slices.Contains(view.Waiting, tx.Here) {
			view.Actions = forRole(tx, templates.Do("message.acknowledge", "message", p.Approval.Message))
		}
		view.Actions = append(view.Actions, forRole(tx, ask("possession.start").Primary(), ask("possession.drop").Danger())...)
	default:
		units := ask("work.request")
		if p.Gauge != 0 {
			units = units.With("gauge", p.Gauge)
		}
		view.Actions = forRole(tx, ask("possession.end"), units, units.With(frame.RowsParam, border.MaxUnits).As("works.large_group"),
			ask("work.stable"), ask("possession.extend"))
		for _, c := range p.WorkTrains(tx) {
			view.WorkTrains = append(view.WorkTrains, workTrainView(tx, c))
		}
	}
	for _, s := range p.Stabled {
		view.Left = append(view.Left, templates.StabledVehicles{
			Stabled: s, Chainage: network.Chainage(s.Km), Actions: forRole(tx, ask("work.collect").With("stabled", s.ID)),
		})
	}
	return view
}

// workTrainView offers only what is special to a group; its line clear is worked on the board.
func workTrainView(tx *record.Tx, c border.Claim) templates.WorkTrain {
	view, out := templates.WorkTrain{Claim: c}, c.UnitsOut()
	for _, unit := range c.Units {
		row := templates.WorkUnit{Unit: unit}
		row.Out = c.State == track.Out && slices.ContainsFunc(out, func(u border.Unit) bool { return u.Number == unit.Number })
		if row.Out {
			row.Actions = forRole(tx, templates.Do("work.unit_in", "train", c.Train, "claim", c.ID, "unit", unit.Number))
		}
		view.Rows = append(view.Rows, row)
	}
	if command, ok := map[string]string{c.From: "line.return", c.To: "line.arrive"}[tx.Here]; ok && len(out) == 0 {
		view.Actions = forRole(tx, templates.Do(command, "train", c.Train, "claim", c.ID).Primary())
	}
	return view
}

func departuresAt(tx *record.Tx, head templates.Works) any {
	page := templates.Departures{Works: head}
	page.Actions = perSection(tx, head.Place, "section.times")
	for _, d := range works.Departures(tx, head.Place) {
		page.Trains = append(page.Trains, departureView(tx, d, head.Place))
	}
	for _, section := range tx.Net.SectionsKept(head.Place) {
		for _, from := range section.Ends {
			for _, r := range works.RunningTimes.Find(tx, "from:"+from) {
				if r.To == section.Across(from) {
					change := templates.Ask("section.times", "from", r.From, "to", r.To, "kind", r.Kind).As("works.change").
						Prefill("base_minutes", r.BaseMinutes, "max_minutes", given(r.MaxMinutes), "loss_minutes", given(r.LossMinutes))
					page.Times = append(page.Times, templates.RunningTime{RunningTime: r, Actions: forRole(tx, change)})
				}
			}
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

func departureView(tx *record.Tx, d works.Departure, place string) templates.Departure {
	t := d.Train
	view := templates.Departure{Departure: d, To: t.Next(place), Warnings: t.NumberWarnings(tx.Net)}
	for _, added := range t.Additions() {
		if added.Place == place {
			drop := templates.Ask("order.drop", "addition", added.ID).Danger()
			view.Additions = append(view.Additions, templates.Addition{Addition: added, Actions: forRole(tx, drop)})
		}
	}
	if tx.Actor.Role == record.Dispatcher {
		view.Items = ItemsFor(t)
	}
	return view
}
