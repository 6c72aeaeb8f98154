package people

import (
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/gateway/alert"
	"kordon/gateway/mail"
	"kordon/gateway/pages/frame"
	"kordon/gateway/signin"
	"kordon/gateway/web"
	"kordon/templates"
)

// mailboxes logs changes under the visitor's name.
func (s *site) mailboxes(c *gin.Context) mail.Mailboxes {
	visitor, _ := web.User(c)
	return mail.In(s.Desk.Store()).By(s.Accounts.By(visitor.Name))
}

// mailOf has a person's address and choices, or what he has just typed for them in vain.
func (s *site) mailOf(sheet *accountSheet, u signin.User) (templates.Mail, error) {
	boxes, err := s.mailboxes(sheet.c).All(sheet.c.Request.Context())
	box := boxes[u.Name]
	page := templates.Mail{On: s.Mail != nil, Demo: s.Demo, Failed: box.Failed, Error: box.Error, Address: sheet.input("email", box.Address, false)}
	page.Address.Mode = "email"
	for _, kind := range alert.KindsOf(u.Role) {
		wanted := box.Wants(u.Role, kind)
		if sheet.c.PostForm("do") == "alerts" {
			wanted = slices.Contains(sheet.c.PostFormArray("alerts"), string(kind))
		}
		page.Kinds = append(page.Kinds, templates.Option{Value: string(kind), Label: sheet.p.Value(kind), Chosen: wanted})
	}
	return page, err
}

// withAddress saves a person and then the address in the admin's form, but neither if that is no address.
func (s *site) withAddress(c *gin.Context, u signin.User, save func() error) error {
	typed, given := c.GetPostForm("email")
	if _, err := mail.CleanAddress(typed); err != nil {
		return err
	}
	if err := save(); err != nil || !given {
		return err
	}
	return s.mailboxes(c).SetAddress(c.Request.Context(), u, typed)
}

// postboxPage shows the demo's mail, which goes nowhere else.
func postboxPage(s *site) {
	postbox, kept := s.Mail.(*mail.Postbox)
	if !kept {
		return
	}
	s.Link(95, "mail.postbox", "/demo/mail", frame.Anybody)
	s.Get("/demo/mail", frame.Anybody, func(c *gin.Context) error {
		var letters []templates.Letter
		for _, l := range postbox.Letters() {
			letters = append(letters, templates.Letter(l))
		}
		return s.Show(c, "postbox", s.Printer(c).T("mail.postbox"), letters)
	})
}
