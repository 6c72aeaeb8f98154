package lending

import (
	"cmp"
	"net/url"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border/network"
	"kordon/border/record"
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
		l, open, history := newLender(tx), billing.OpenAt(tx, post), "supplier:"+post
		group := func(key string, jobs []billing.Job) {
			if len(jobs) > 0 {
				page.Groups = append(page.Groups, templates.JobGroup{Key: key, Jobs: l.jobs(jobs)})
			}
		}
		if tx.Net.Place(post) != nil {
			page.Actions, history = l.requests(post), "place:"+post
		}
		if tx.Actor.Role == record.Dispatcher { // He may answer for his railway's traction desk.
			jobs, holds := billing.Unanswered(tx, tx.Railway())
			group("asked_of_us", jobs)
			open.Layovers = append(open.Layovers, holds...)
		}
		slices.SortStableFunc(open.Requests, func(a, b billing.Job) int { return a.Due.Compare(b.Due) })
		group("requests", open.Requests)
		group("at_work", open.AtWork)
		group("lack_vouchers", open.LackVouchers)
		group("disputed", open.Disputed)
		for _, h := range open.Layovers {
			page.Layovers = append(page.Layovers, templates.Layover{Layover: h, Actions: l.layoverActions(h)})
		}
		jobs, next := billing.Jobs.List(tx, history, record.Page{After: c.Query("after"), Limit: 25, Newest: true})
		if page.History = l.jobs(jobs); next != "" {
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
		page.Railway, page.Edits = r.ID, tx.Actor.Role == record.Traction && r.ID == tx.Railway()
		for _, crew := range billing.Crews.Find(tx, r.ID) {
			page.Crews = append(page.Crews, crewView(tx, crew))
		}
		slices.SortFunc(page.Crews, func(a, b templates.Crew) int { return cmp.Compare(a.Name, b.Name) })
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

func crewView(tx *record.Tx, crew billing.Crew) templates.Crew {
	const notice = 30 * 24 * time.Hour // Time enough to book an exam.
	expiry := func(until string) templates.Expiry {
		switch zone := tx.Net.Zone(crew.Railway); {
		case until == "":
			return templates.Expiry{State: "none"}
		case until < network.Day(tx.Now, zone):
			return templates.Expiry{Until: until, State: "expired"}
		case until < network.Day(tx.Now.Add(notice), zone):
			return templates.Expiry{Until: until, State: "soon"}
		}
		return templates.Expiry{Until: until, State: "valid"}
	}
	view := templates.Crew{Crew: crew, Exam: expiry(crew.ExamUntil)}
	for _, section := range tx.Net.Sections {
		if r, ok := crew.Routes[section.ID]; ok {
			view.Known = append(view.Known, templates.KnownRoute{Section: section.ID, Day: expiry(r.DayUntil), Night: expiry(r.NightUntil)})
		}
	}
	return view
}
