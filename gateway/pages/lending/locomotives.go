package lending

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/roster"
	"kordon/gateway/web"
	"kordon/templates"
)

func locomotivePages(s *site) {
	staff := web.Readers(billing.Jobs.Readers...)
	s.Get("/locomotives", staff, s.showLocomotives)
	s.Get("/traction", staff, s.showTraction)
	s.Get("/crews", staff, s.showCrews)
	s.Get("/jobs/:id", staff, s.showJob)
	s.Get("/vouchers", web.Readers(billing.Vouchers.Readers...), s.lookUpVoucher)
	s.Get("/vouchers/:id", web.Readers(billing.Vouchers.Readers...), s.showVoucher)
	s.Post("/scans", record.Who{record.Dispatcher, record.Stationmaster, record.Clerk}, s.attachScan)
	s.Link(10, "lending.traction", "/traction", record.Who{record.Traction})
	s.Link(11, "lending.crews", "/crews", record.Who{record.Traction})
	if len(s.Desk.Network().Railways) == 1 {
		return // There is nobody to borrow from.
	}
	s.Link(40, "lending.locomotives", "/locomotives", record.Who{record.Dispatcher, record.Stationmaster, record.Clerk, record.Auditor})
	s.Link(40, "lending.vouchers", "/vouchers", record.Who{record.Driver})
}

// showLocomotives shows a station its own desk, and anybody else the one that he picks.
func (s *site) showLocomotives(c *gin.Context) error {
	u, _ := web.User(c)
	if u.Role.AtPlace() {
		return s.showDesk(c, "lending.locomotives", u.At, nil)
	}
	net, post := s.Desk.Network(), cmp.Or(c.Query("at"), u.At)
	var ids []string
	for _, r := range net.Railways {
		ids = append(ids, r.ID)
	}
	for _, p := range net.Places {
		ids = append(ids, p.ID)
	}
	if !slices.Contains(ids, post) {
		return web.ErrNotFound
	}
	return s.showDesk(c, "lending.locomotives", post, s.postTabs(c, "/locomotives", post, ids))
}

func (s *site) postTabs(c *gin.Context, path, current string, ids []string) (tabs []templates.Link) {
	for _, id := range ids {
		name := s.Printer(c).Value(s.Desk.Network().NameOf(id))
		tabs = append(tabs, templates.Link{Text: name, Href: path + "?at=" + id, Current: id == current})
	}
	return tabs
}

func (s *site) showTraction(c *gin.Context) error {
	u, _ := web.User(c)
	r := s.Desk.Network().Railway(u.At)
	if r == nil {
		return web.ErrNotFound
	}
	return s.showDesk(c, "lending.traction", r.ID, nil)
}

func (s *site) showDesk(c *gin.Context, title, post string, posts []templates.Link) error {
	page := templates.Locomotives{Post: post, Posts: posts}
	err := s.Read(c, func(tx *record.Tx) error {
		l, open := newLender(tx), billing.OpenAt(tx, post)
		page.Actions, page.OffDuty = actions(billing.Requests(tx)), tx.Actor.Role == record.Dispatcher && !tx.OnDuty()
		page.Actions = append(page.Actions, actions(billing.Lending(tx))...)
		page.LeftOver = templates.LeftOver{At: post, Jobs: open.LeftOver}
		group := func(key string, jobs []billing.Job) {
			if g := (templates.JobGroup{Key: key}); len(jobs) > 0 {
				for _, j := range jobs {
					g.Jobs = append(g.Jobs, l.job(j, j.Offer(tx)))
				}
				page.Groups = append(page.Groups, g)
			}
		}
		if tx.Actor.Role == record.Dispatcher { // He may answer for his railway's traction desk.
			asked := billing.Unanswered(tx)
			group("asked_of_us", asked.Requests)
			open.Layovers = append(open.Layovers, asked.Layovers...)
		}
		slices.SortStableFunc(open.Requests, func(a, b billing.Job) int { return a.Due.Compare(b.Due) })
		group("requests", open.Requests)
		group("at_work", open.AtWork)
		group("lack_vouchers", open.LackVouchers)
		group("disputed", open.Disputed)
		for _, layover := range open.Layovers {
			page.Layovers = append(page.Layovers, templates.Layover{Layover: layover, Actions: actions(layover.Offer(tx))})
		}
		jobs, next := billing.JobsOf(tx, post, c.Query("after"), 25)
		for _, j := range jobs {
			page.History = append(page.History, l.job(j, offer.Offer{}))
		}
		if next != "" {
			page.Older = "?" + url.Values{"at": {post}, "after": {next}}.Encode()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "locomotives", s.Printer(c).T(title), page)
}

func (s *site) showCrews(c *gin.Context) error {
	var page templates.Crews
	err := s.Read(c, func(tx *record.Tx) error {
		r := tx.Net.Railway(cmp.Or(c.Query("at"), tx.Here))
		if r == nil {
			return web.ErrNotFound
		}
		page.Railway, page.Actions = r.ID, actions(billing.NewCrew(tx, r.ID))
		for _, crew := range roster.CrewsOf(tx, r.ID) {
			page.Crews = append(page.Crews, crewView(tx, crew))
		}
		return nil
	})
	if err != nil {
		return err
	}
	var railways []string
	for _, r := range s.Desk.Network().Railways {
		railways = append(railways, r.ID)
	}
	page.Tabs = s.postTabs(c, "/crews", page.Railway, railways)
	return s.Show(c, "crews", s.Printer(c).T("lending.crews"), page)
}

func crewView(tx *record.Tx, crew roster.Crew) templates.Crew {
	expiry := func(until string) templates.Expiry {
		return templates.Expiry{Until: until, State: crew.Standing(tx, until)}
	}
	view := templates.Crew{Crew: crew, Exam: expiry(crew.ExamUntil), Actions: actions(billing.CrewOffer(tx, crew))}
	for _, section := range tx.Net.Sections {
		if r, ok := crew.Routes[section.ID]; ok {
			view.Known = append(view.Known, templates.KnownRoute{Section: section.ID, Day: expiry(r.DayUntil), Night: expiry(r.NightUntil)})
		}
	}
	return view
}
