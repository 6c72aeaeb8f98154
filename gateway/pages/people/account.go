package people

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/signin"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

func accountPages(s *site) {
	s.Get("/account", record.Everyone, func(c *gin.Context) error { return s.showAccount(c, s.sheet(c, nil)) })
	s.Post("/account", record.Everyone, s.changeAccount)
	s.Get(web.PasswordPath, record.Everyone, func(c *gin.Context) error { return s.showPassword(c, s.sheet(c, nil)) })
	s.Post(web.PasswordPath, record.Everyone, s.changePassword)
}

// accountSheet is a page of forms about an account. They are not commands: nothing here is journalled.
type accountSheet struct {
	c       *gin.Context
	p       i18n.Printer
	reply   templates.Reply
	refusal *record.Refusal
	failure error
}

// sheet starts a page that answers the failure of its last form, if there was one.
func (s *site) sheet(c *gin.Context, failure error) *accountSheet {
	sheet := &accountSheet{c: c, p: s.Printer(c)}
	if refusal, ok := errors.AsType[*record.Refusal](failure); ok {
		sheet.refusal, sheet.reply.Refusal = refusal, &templates.Refusal{Message: sheet.p.Value(refusal)}
	} else {
		sheet.failure = failure
	}
	if key := "account.done." + c.Query("done"); c.Request.Method == http.MethodGet && sheet.p.Has(key) {
		sheet.reply.Done = sheet.p.T(key)
	}
	return sheet
}

// input makes a field that keeps what was typed into a refused form, and shows the refusal if it is to blame.
func (sheet *accountSheet) input(name, value string, required bool, options ...templates.Option) templates.Input {
	key := "account.field." + name
	in := templates.Input{Name: name, Label: sheet.p.T(key), Widget: "text", Value: value, Required: required}
	if sheet.p.Has(key + ".hint") {
		in.Hint = sheet.p.T(key + ".hint")
	}
	if typed, ok := sheet.c.GetPostForm(name); ok && sheet.refusal != nil {
		in.Value = typed
	}
	if sheet.refusal != nil && sheet.refusal.Field == name {
		in.Error, sheet.reply.Refusal.Beside = sheet.reply.Refusal.Message, true
	}
	for _, option := range options {
		option.Chosen = option.Value == in.Value
		in.Widget, in.Options = "select", append(in.Options, option)
	}
	return in
}

func (s *site) showSheet(sheet *accountSheet, name, title string, data any) error {
	if sheet.failure != nil {
		return sheet.failure
	}
	status := http.StatusOK
	if sheet.refusal != nil {
		status = web.Status(desk.Outcome{Rule: sheet.refusal.Rule})
	}
	return s.ShowStatus(sheet.c, status, name, title, data)
}

func holderOf(u signin.User) templates.Holder {
	return templates.Holder{Actor: u.Actor(), Phone: u.Phone, OneTime: u.OneTime, Disabled: u.Disabled, HasPassword: u.HasPassword}
}

func (s *site) accountOf(c *gin.Context, u signin.User) (templates.Account, error) {
	visitor, _ := web.User(c)
	page := templates.Account{Holder: holderOf(u), Own: u.Name == visitor.Name}
	held, err := s.Accounts.Credentials(c.Request.Context(), u)
	for _, h := range held {
		shown := templates.Credential{ID: h.ID, Label: h.Label, Made: h.Made, Used: h.Used}
		if h.Kind == signin.Token {
			page.Tokens = append(page.Tokens, shown)
		} else {
			shown.Current = h.ID == web.Credential(c).ID
			page.Sessions = append(page.Sessions, shown)
		}
	}
	if err == nil {
		page.Version, err = s.Accounts.Version(c.Request.Context(), u)
	}
	return page, err
}

// needFresh refuses a form that would make a secret again: one that is sent a second time, as a reload does.
func (s *site) needFresh(c *gin.Context, u signin.User) error {
	version, err := s.Accounts.Version(c.Request.Context(), u)
	if sent := c.PostForm("version"); err == nil && sent != "" && sent != version {
		return record.Refuse("account.stale", "", nil)
	}
	return err
}

func (s *site) showAccount(c *gin.Context, sheet *accountSheet) error {
	u, _ := web.User(c)
	page, err := s.accountOf(c, u)
	if err != nil {
		return err
	}
	var languages []templates.Option
	for _, lang := range i18n.Langs {
		languages = append(languages, templates.Option{Value: string(lang), Label: lang.Name()})
	}
	page.Inputs = []templates.Input{sheet.input("lang", string(u.Lang), false, languages...), sheet.input("phone", u.Phone, false)}
	if page.Mail, err = s.mailOf(sheet, u); err != nil {
		return err
	}
	page.TokenLabel = sheet.input("label", "", false)
	page.Reply = sheet.reply
	return s.showSheet(sheet, "account", sheet.p.T("page.account"), page)
}

var errNoSuchButton = record.Invalid("", "not_form", nil)

func (s *site) changeAccount(c *gin.Context) error {
	ctx := c.Request.Context()
	u, _ := web.User(c)
	accounts := s.Accounts.By(u.Name)
	var err error = errNoSuchButton
	switch c.PostForm("do") {
	case "save":
		u.Lang, u.Phone = i18n.Lang(c.PostForm("lang")), c.PostForm("phone")
		if err = accounts.SetPreferences(ctx, u); err == nil {
			web.SetLang(c, "")
			return frame.Redirect(c, "/account?done=saved")
		}
	case "alerts":
		if err = s.mailboxes(c).Choose(ctx, u, c.PostForm("email"), c.PostFormArray("alerts")); err == nil {
			return frame.Redirect(c, "/account?done=saved")
		}
	case "revoke":
		if err = accounts.Revoke(ctx, u, c.PostForm("id")); err == nil {
			s.Live.Recheck(u.Name)
			return frame.Redirect(c, "/account?done=revoked")
		}
	case "token":
		if err = s.needFresh(c, u); err != nil {
			break
		}
		var token string
		if token, err = accounts.NewToken(ctx, u.Name, c.PostForm("label")); err == nil {
			sheet := s.sheet(c, nil)
			sheet.reply = templates.Reply{Done: sheet.p.T("account.token.made"), Secret: token}
			return s.showAccount(c, sheet)
		}
	}
	return s.showAccount(c, s.sheet(c, err))
}

func (s *site) showPassword(c *gin.Context, sheet *accountSheet) error {
	u, _ := web.User(c)
	if !u.HasPassword {
		return frame.Redirect(c, "/account")
	}
	page := templates.Password{Holder: holderOf(u), Next: web.Local(cmp.Or(c.PostForm("next"), c.Query("next")))}
	names := []string{"present_password", "new_password", "new_password_again"}
	if u.OneTime { // Only that password can have opened this session.
		names = names[1:]
	}
	for _, name := range names {
		page.Inputs = append(page.Inputs, sheet.input(name, "", true))
	}
	page.Reply = sheet.reply
	return s.showSheet(sheet, "password", sheet.p.T("account.password"), page)
}

func (s *site) changePassword(c *gin.Context) error {
	u, _ := web.User(c)
	if err := s.setPassword(c, u); err != nil {
		return s.showPassword(c, s.sheet(c, err))
	}
	s.Live.Recheck(u.Name)
	if u.OneTime {
		return frame.Redirect(c, c.PostForm("next"))
	}
	return frame.Redirect(c, "/account?done=password")
}

func (s *site) setPassword(c *gin.Context, u signin.User) error {
	chosen := c.PostForm("new_password")
	if chosen != c.PostForm("new_password_again") {
		return record.Invalid("new_password_again", "password_differs", nil)
	}
	if !u.OneTime {
		_, err := s.CheckPassword(c, u.Name, c.PostForm("present_password"))
		if record.RuleOf(err) == web.CodeUnauthenticated {
			return record.Invalid("present_password", "password_wrong", nil)
		} else if err != nil {
			return err
		}
	}
	return s.Accounts.SetPassword(c.Request.Context(), u, chosen, web.Credential(c).ID)
}
