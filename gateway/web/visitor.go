package web

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/live"
	"kordon/gateway/signin"
	"kordon/i18n"
)

// visitor is who made a request. He is looked up on first need: a stylesheet costs no query.
type visitor struct {
	app        *App
	known      bool
	user       signin.User
	credential signin.Credential
	home       string // The place or railway whose clock he reads.
	err        error
}

type (
	visitorKey struct{}
	triedKey   struct{} // The account whose password was got wrong.
)

// Greet is the middleware that [User], [Lang] and [App.Require] depend on. It also remembers a
// language that a page was asked for in.
func (app *App) Greet(c *gin.Context) {
	c.Set(visitorKey{}, &visitor{app: app})
	app.finishLeaving(c)
	if lang := i18n.Lang(c.Query("lang")); lang.Valid() && !isAPI(c) {
		SetLang(c, lang)
	}
}

func visitorOf(c *gin.Context) *visitor {
	v := c.MustGet(visitorKey{}).(*visitor)
	if !v.known {
		v.known, v.err = true, signin.ErrDenied
		if kind, secret := secretOf(c); secret != "" {
			v.user, v.credential, v.err = v.app.Accounts.Identify(c.Request.Context(), kind, secret)
		}
		if v.home = v.user.At; v.err == nil && v.user.Role == record.Operator {
			v.err = v.app.Desk.Read(c.Request.Context(), v.user.Actor(), func(tx *record.Tx) error { v.home = tx.Railway(); return nil })
		}
	}
	return v
}

// secretOf takes either kind for reading. To change something, the API takes only a token and a
// form only a session.
func secretOf(c *gin.Context) (signin.Kind, string) {
	reads := c.Request.Method == http.MethodGet || c.Request.Method == http.MethodHead
	scheme, token, _ := strings.Cut(c.GetHeader("Authorization"), " ")
	switch {
	case strings.EqualFold(scheme, "Bearer") && (reads || isAPI(c)):
		return signin.Token, strings.TrimSpace(token)
	case reads || !isAPI(c):
		return signin.Session, Cookie(c, sessionCookie)
	}
	return "", ""
}

func isAPI(c *gin.Context) bool { return strings.HasPrefix(c.Request.URL.Path, "/api/") }

// User returns who is signed in.
func User(c *gin.Context) (signin.User, bool) {
	v := visitorOf(c)
	return v.user, v.err == nil
}

// UserName is for the log: who failed to sign in, or else who is signed in if the request has had
// to find that out.
func UserName(c *gin.Context) string {
	if tried := c.GetString(triedKey{}); tried != "" {
		return tried
	}
	if v, ok := c.Get(visitorKey{}); ok {
		return v.(*visitor).user.Name
	}
	return ""
}

// Credential returns the session or token that the request came with.
func Credential(c *gin.Context) signin.Credential { return visitorOf(c).credential }

// Lang returns the language to answer in: that of ?lang=, the cookie, the user, or the browser.
func Lang(c *gin.Context) i18n.Lang {
	for _, asked := range []string{c.Query("lang"), Cookie(c, langCookie)} {
		if lang := i18n.Lang(asked); lang.Valid() {
			return lang
		}
	}
	if u, _ := User(c); u.Lang.Valid() {
		return u.Lang
	}
	return i18n.Match(c.GetHeader("Accept-Language"), i18n.EN)
}

// Readers returns the given roles, and the auditors and admins, who read everything. What a
// stationmaster may read, his railway's controllers and programs may too.
func Readers(roles ...record.Role) record.Who {
	return slices.DeleteFunc(slices.Clone(record.Everyone), func(r record.Role) bool { return !record.Who(roles).Admit(r) })
}

// Require lets through those who have one of the roles; without roles, anybody who is signed in.
func (app *App) Require(roles ...record.Role) gin.HandlerFunc {
	return func(c *gin.Context) {
		switch v := visitorOf(c); {
		case errors.Is(v.err, signin.ErrDenied):
			app.askToSignIn(c)
		case v.err != nil:
			app.Fail(c, v.err)
		case MustChangePassword(c) && c.FullPath() != PasswordPath:
			app.askForPassword(c)
		case len(roles) > 0 && !slices.Contains(roles, v.user.Role):
			app.Fail(c, record.Refuse("auth.forbidden/read", "", record.Facts{"role": v.user.Role, "proper": roles}))
		}
	}
}

// PasswordPath is the only guarded page that a one-time password opens.
const PasswordPath = "/account/password"

// MustChangePassword reports whether the visitor has signed in with a one-time password.
func MustChangePassword(c *gin.Context) bool {
	v := visitorOf(c)
	return v.user.OneTime && v.credential.Kind == signin.Session
}

func (app *App) askToSignIn(c *gin.Context) {
	if !divert(c, "/signin") {
		c.Header("WWW-Authenticate", "Bearer")
		app.Fail(c, record.Refuse(CodeUnauthenticated, "", nil))
	}
}

func (app *App) askForPassword(c *gin.Context) {
	if !divert(c, PasswordPath) {
		app.Fail(c, record.Refuse("auth.forbidden/one_time", "", nil))
	}
}

// divert sends a browser to a page from which it will come back. A program it cannot divert.
func divert(c *gin.Context, target string) bool {
	if isAPI(c) || WantsStream(c.Request) {
		return false
	}
	if c.Request.Method == http.MethodGet && c.Request.URL.Path != "/" {
		target += "?" + url.Values{"next": {c.Request.URL.RequestURI()}}.Encode()
	}
	c.Redirect(http.StatusSeeOther, target)
	c.Abort()
	return true
}

// Local returns target if it is a path on this site, and "/" otherwise. Every redirect to an
// address that a request supplied goes through it.
func Local(target string) string {
	u, err := url.Parse(target)
	if err != nil || !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") || strings.Contains(u.Path, `\`) {
		return "/"
	}
	return target
}

// EventsPath is where a page hears of new entries.
const EventsPath = "/events"

// StreamType is the content type of an event stream.
const StreamType = "text/event-stream"

// WantsStream reports whether a request asks for an event stream.
func WantsStream(r *http.Request) bool { return strings.Contains(r.Header.Get("Accept"), StreamType) }

// Viewer returns the visitor as the holder of an event stream, which ends when he is signed out.
func (app *App) Viewer(c *gin.Context) live.Viewer {
	u, _ := User(c)
	kind, secret := secretOf(c)
	return live.Viewer{Actor: u.Actor(), Valid: func(ctx context.Context) (bool, error) {
		now, _, err := app.Accounts.Identify(ctx, kind, secret)
		if errors.Is(err, signin.ErrDenied) {
			return false, nil
		}
		return now.Actor() == u.Actor(), err
	}}
}
