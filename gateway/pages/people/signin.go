package people

import (
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/signin"
	"kordon/gateway/web"
	"kordon/templates"
)

func signInPages(s *site) {
	s.Get("/signin", frame.Anybody, func(c *gin.Context) error { return s.showSignIn(c, c.Query("next"), nil) })
	s.Post("/signin", frame.Anybody, s.signInByPassword)
	s.Post("/signout", frame.Anybody, func(c *gin.Context) error {
		if err := s.SignOut(c); err != nil {
			return err
		}
		return frame.Redirect(c, "/signin")
	})
	s.Get("/oidc/start/:railway", frame.Anybody, s.leaveForProvider)
	s.Get(signin.CallbackPath+":railway", frame.Anybody, s.returnFromProvider)
	if s.Demo {
		s.Post("/demo/signin", frame.Anybody, func(c *gin.Context) error {
			u, err := s.Accounts.User(c.Request.Context(), c.PostForm("user"))
			return s.welcome(c, u, c.PostForm("next"), err)
		})
	}
}

// maxSignIn keeps small the one form that anybody may send.
const maxSignIn = 32 << 10

func (s *site) signInByPassword(c *gin.Context) error {
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, maxSignIn)
	u, err := s.CheckPassword(c, c.PostForm("name"), c.PostForm("password"))
	return s.welcome(c, u, c.PostForm("next"), err)
}

// welcome signs in somebody who has proved who he is, or shows why he has not.
func (s *site) welcome(c *gin.Context, u signin.User, next string, denied error) error {
	if denied != nil {
		return s.showSignIn(c, next, denied)
	}
	if err := s.SignIn(c, u); err != nil {
		return err
	}
	return frame.Redirect(c, next)
}

func (s *site) showSignIn(c *gin.Context, next string, denied error) error {
	p, net, status := s.Printer(c), s.Desk.Network(), http.StatusOK
	page := templates.SignIn{
		Name: c.PostForm("name"), Next: web.Local(next),
		NeedsHTTPS: web.Secure(c.Request) && c.Request.TLS == nil && c.GetHeader("X-Forwarded-Proto") != "https",
	}
	standing := s.Sites.Standing()
	page.TwoSites = standing.Copy != nil || standing.Custody.Made.Seq > 0
	if refusal, ok := errors.AsType[*record.Refusal](denied); ok {
		page.Refusal, status = p.Value(refusal), web.Status(desk.Outcome{Rule: refusal.Rule})
	} else if denied != nil {
		return denied
	}
	for _, provider := range s.Providers {
		page.Providers = append(page.Providers, templates.Link{
			Text: p.T("signin.with", "railway", net.NameOf(provider.Railway)),
			Href: "/oidc/start/" + url.PathEscape(provider.Railway) + "?" + url.Values{"next": {page.Next}}.Encode(),
		})
	}
	if s.Demo {
		users, err := s.Accounts.List(c.Request.Context())
		if err != nil {
			return err
		}
		users = slices.DeleteFunc(users, func(u signin.User) bool { return u.Disabled })
		for _, r := range net.Railways {
			page.Examples = append(page.Examples, s.peopleOf(c, r.ID, users))
		}
	}
	return s.ShowStatus(c, status, "signin", p.T("signin.title"), page)
}

// The browser keeps its attempt in a cookie, so that any node can take it back.
const (
	attemptCookie = "oidc_"
	attemptLife   = 15 * time.Minute
)

func (s *site) provider(c *gin.Context) (*signin.Provider, error) {
	i := slices.IndexFunc(s.Providers, func(p *signin.Provider) bool { return p.Railway == c.Param("railway") })
	if i < 0 {
		return nil, web.ErrNotFound
	}
	return s.Providers[i], nil
}

func (s *site) leaveForProvider(c *gin.Context) error {
	provider, err := s.provider(c)
	if err != nil {
		return err
	}
	attempt := signin.NewAttempt()
	target, err := provider.Begin(c.Request.Context(), attempt)
	if err != nil {
		return s.providerFailed(c, provider, c.Query("next"), err)
	}
	next := base64.RawURLEncoding.EncodeToString([]byte(web.Local(c.Query("next"))))
	kept := strings.Join([]string{attempt.State, attempt.Nonce, attempt.Verifier, next}, ".")
	web.SetCookie(c, attemptCookie+provider.Railway, kept, attemptLife)
	c.Redirect(http.StatusSeeOther, target)
	return nil
}

func (s *site) returnFromProvider(c *gin.Context) error {
	provider, err := s.provider(c)
	if err != nil {
		return err
	}
	var kept [4]string
	copy(kept[:], strings.Split(web.Cookie(c, attemptCookie+provider.Railway), "."))
	web.SetCookie(c, attemptCookie+provider.Railway, "", 0)
	attempt := signin.Attempt{State: kept[0], Nonce: kept[1], Verifier: kept[2]}
	next, _ := base64.RawURLEncoding.DecodeString(kept[3]) // Whatever it is, only a local path is followed.
	who, err := provider.Finish(c.Request.Context(), attempt, c.Request.URL.Query())
	if err != nil {
		return s.providerFailed(c, provider, string(next), err)
	}
	u, err := s.Accounts.Admit(c.Request.Context(), s.Desk.Network(), who)
	return s.welcome(c, u, string(next), err)
}

// providerFailed gives the cause to the operator's log, and the visitor another way in.
func (s *site) providerFailed(c *gin.Context, provider *signin.Provider, next string, cause error) error {
	_ = c.Error(cause) // It returns its argument.
	railway := s.Desk.Network().NameOf(provider.Railway)
	return s.showSignIn(c, next, record.Refuse(web.CodeUnauthenticated+"/provider", "", record.Facts{"railway": railway}))
}
