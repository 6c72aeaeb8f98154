package people

import (
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/signin"
	"kordon/gateway/web"
	"kordon/templates"
)

func adminPages(s *site) {
	admins := record.Who{record.Admin}
	s.Link(10, "admin.title", "/admin", admins)
	s.Get("/admin", admins, s.listPeople)
	s.Get("/admin/add", admins, func(c *gin.Context) error { return s.showNewPerson(c, s.sheet(c, nil)) })
	s.Post("/admin/add", admins, s.addPerson)
	s.Get("/admin/people/:user", admins, func(c *gin.Context) error { return s.showPerson(c, s.sheet(c, nil)) })
	s.Post("/admin/people/:user", admins, s.changePerson)
	s.Get("/admin/log", admins, s.showAdminLog)
}

// postsOf lists a railway's places, the railway itself, and its undertakings.
func (s *site) postsOf(c *gin.Context, railway string) (posts []string) {
	for _, place := range s.Desk.Network().Places {
		if place.Railway == railway {
			posts = append(posts, place.ID)
		}
	}
	posts = append(posts, railway)
	_ = s.Read(c, func(tx *record.Tx) error { // Without them, their agents are out of his reach.
		for _, u := range record.Undertakings.Find(tx, record.All) {
			if u.Railway == railway {
				posts = append(posts, u.Code)
			}
		}
		return nil
	})
	return posts
}

// managedPosts are those whose people the visitor, an admin, may see and change.
func (s *site) managedPosts(c *gin.Context) []string {
	admin, _ := web.User(c)
	return s.postsOf(c, admin.At)
}

func (s *site) peopleOf(c *gin.Context, railway string, users []signin.User) templates.RailwayPeople {
	people := templates.RailwayPeople{Railway: railway}
	for _, post := range s.postsOf(c, railway) {
		here := templates.PostPeople{Post: post}
		for _, role := range record.Everyone {
			for _, u := range users {
				if u.At == post && u.Role == role {
					here.People = append(here.People, holderOf(u))
				}
			}
		}
		if here.People != nil {
			people.Posts = append(people.Posts, here)
		}
	}
	return people
}

func (s *site) listPeople(c *gin.Context) error {
	admin, _ := web.User(c)
	users, err := s.Accounts.List(c.Request.Context())
	if err != nil {
		return err
	}
	page := s.peopleOf(c, admin.At, users)
	if err := s.Read(c, func(tx *record.Tx) error { page.ClockSteps = record.RecentClockSteps(tx); return nil }); err != nil {
		return err
	}
	return s.Show(c, "admin", s.Printer(c).T("admin.title"), page)
}

func (s *site) personInputs(sheet *accountSheet, u signin.User) []templates.Input {
	var roles, posts []templates.Option
	for _, role := range record.Everyone {
		roles = append(roles, templates.Option{Value: string(role), Label: sheet.p.Value(role)})
	}
	for _, post := range s.managedPosts(sheet.c) {
		posts = append(posts, templates.Option{Value: post, Label: sheet.p.Value(s.Desk.Network().NameOf(post))})
	}
	return []templates.Input{
		sheet.input("full_name", u.FullName, true), sheet.input("phone", u.Phone, false),
		sheet.input("role", string(u.Role), true, roles...), sheet.input("at", u.At, true, posts...),
	}
}

// typedPerson lays the form of [site.personInputs] over a person.
func (s *site) typedPerson(c *gin.Context, u signin.User) (signin.User, error) {
	u.FullName, u.Phone = c.PostForm("full_name"), c.PostForm("phone")
	u.Role, u.At = record.Role(c.PostForm("role")), c.PostForm("at")
	if signin.CheckPost(s.Desk.Network(), u.Role, u.At) != nil || !slices.Contains(s.managedPosts(c), u.At) {
		if u.Role == record.Operator {
			return u, record.Invalid("at", "own_undertakings", nil)
		}
		return u, record.Invalid("at", "own_posts", nil)
	}
	return u, nil
}

func (s *site) showNewPerson(_ *gin.Context, sheet *accountSheet) error {
	inputs := append([]templates.Input{sheet.input("name", "", true)}, s.personInputs(sheet, signin.User{})...)
	inputs = append(inputs, sheet.input("email", "", false))
	return s.showSheet(sheet, "admin-add", sheet.p.T("admin.add"), templates.NewPerson{Reply: sheet.reply, Inputs: inputs})
}

func (s *site) addPerson(c *gin.Context) error {
	admin, _ := web.User(c)
	u, err := s.typedPerson(c, signin.User{Name: strings.TrimSpace(c.PostForm("name"))})
	if err == nil {
		err = s.withAddress(c, u, func() error { return s.Accounts.By(admin.Name).Add(c.Request.Context(), u) })
	}
	if err != nil {
		return s.showNewPerson(c, s.sheet(c, err))
	}
	return s.showNewPerson(c, s.handPassword(c, u))
}

// handPassword gives a person a one-time password, and starts the page that shows it.
func (s *site) handPassword(c *gin.Context, u signin.User) *accountSheet {
	admin, _ := web.User(c)
	password, err := s.Accounts.By(admin.Name).ResetPassword(c.Request.Context(), u)
	sheet := s.sheet(c, err)
	if err == nil {
		sheet.reply = templates.Reply{Done: sheet.p.T("admin.password.made", "name", u.Name), Secret: password}
	}
	return sheet
}

// managed returns the person whom the path names. The other railway's people do not exist here.
func (s *site) managed(c *gin.Context) (signin.User, error) {
	u, err := s.Accounts.User(c.Request.Context(), c.Param("user"))
	if err == nil && !slices.Contains(s.managedPosts(c), u.At) {
		return signin.User{}, signin.Unknown(c.Param("user"))
	}
	return u, err
}

func (s *site) showPerson(c *gin.Context, sheet *accountSheet) error {
	u, err := s.managed(c)
	if err != nil {
		return err
	}
	page, err := s.accountOf(c, u)
	if err != nil {
		return err
	}
	if err := s.Read(c, func(tx *record.Tx) error {
		duty, _ := record.Duties.Get(tx, u.At)
		page.OnDuty = duty.User == u.Name
		return nil
	}); err != nil {
		return err
	}
	if page.Mail, err = s.mailOf(sheet, u); err != nil {
		return err
	}
	page.Inputs = s.personInputs(sheet, u)
	page.Reply = sheet.reply
	return s.showSheet(sheet, "admin-person", u.FullName, page)
}

func (s *site) changePerson(c *gin.Context) error {
	u, err := s.managed(c)
	if err != nil {
		return err
	}
	defer s.Live.Recheck(u.Name)
	if admin, _ := web.User(c); c.PostForm("do") == "reset" && u.Name != admin.Name {
		if err := s.needFresh(c, u); err != nil {
			return s.showPerson(c, s.sheet(c, err))
		}
		return s.showPerson(c, s.handPassword(c, u))
	}
	done, err := s.takeMeasure(c, u)
	if err != nil {
		return s.showPerson(c, s.sheet(c, err))
	}
	return frame.Redirect(c, "/admin/people/"+url.QueryEscape(u.Name)+"?done="+done)
}

// takeMeasure does what the button that was pressed says. An admin cannot shut himself out, which
// could leave his railway without one.
func (s *site) takeMeasure(c *gin.Context, u signin.User) (done string, err error) {
	admin, _ := web.User(c)
	ctx, accounts, do := c.Request.Context(), s.Accounts.By(admin.Name), c.PostForm("do")
	switch keepsRole := do == "save" && c.PostForm("role") == string(record.Admin); {
	case do == "revoke":
		return "revoked", accounts.Revoke(ctx, u, c.PostForm("id"))
	case u.Name == admin.Name && !keepsRole:
		return "", record.Refuse("auth.forbidden/self", "", nil)
	case do == "revoke_all":
		return "revoked", accounts.RevokeAll(ctx, u)
	case do == "disable" || do == "enable":
		return "saved", accounts.SetDisabled(ctx, u, do == "disable")
	case do == "save":
		if u, err = s.typedPerson(c, u); err != nil {
			return "", err
		}
		return "saved", s.withAddress(c, u, func() error { return accounts.Update(ctx, u) })
	}
	return "", errNoSuchButton
}

func (s *site) showAdminLog(c *gin.Context) error {
	before, err := web.Seq(c, "before")
	if err != nil {
		return err
	}
	actions, err := s.Accounts.Log(c.Request.Context(), s.managedPosts(c), before, web.DefaultLimit)
	if err != nil {
		return err
	}
	var page templates.AdminLog
	for _, action := range actions {
		page.Actions = append(page.Actions, templates.AdminAction(action))
	}
	if len(actions) == web.DefaultLimit {
		page.Older = actions[len(actions)-1].Seq
	}
	return s.Show(c, "admin-log", s.Printer(c).T("admin.log"), page)
}
