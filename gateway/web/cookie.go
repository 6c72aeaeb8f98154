package web

import (
	"net/http"
	"net/url"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/gateway/signin"
	"kordon/i18n"
)

const (
	sessionCookie = "session"
	langCookie    = "lang"
	leftCookie    = "left"
)

// cookieFor names a cookie after the port: browsers share cookies between the ports of a host, and
// two Kordons there must not sign each other's users out.
func cookieFor(r *http.Request, name string) *http.Cookie {
	cookie := &http.Cookie{Name: "kordon_" + name, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: Secure(r)}
	if port := (&url.URL{Host: r.Host}).Port(); port != "" {
		cookie.Name += "_" + port
	}
	if cookie.Secure {
		cookie.Name = "__Host-" + cookie.Name // No other host of the domain can set it.
	}
	return cookie
}

// Secure is false only for plain HTTP to a loopback address. Anywhere else, cookies need TLS.
func Secure(r *http.Request) bool {
	loopback := signin.Loopback((&url.URL{Host: r.Host}).Hostname())
	return r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https" || !loopback
}

// Cookie returns the value of one of this site's cookies, or "".
func Cookie(c *gin.Context, name string) string {
	cookie, err := c.Request.Cookie(cookieFor(c.Request, name).Name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// SetCookie sets a cookie that lasts for life, or until the browser closes if that is zero. An
// empty value removes it.
func SetCookie(c *gin.Context, name, value string, life time.Duration) {
	cookie := cookieFor(c.Request, name)
	cookie.Value, cookie.MaxAge = value, int(life.Seconds())
	if value == "" {
		cookie.MaxAge = -1
	}
	http.SetCookie(c.Writer, cookie)
}

// SetLang makes this browser keep a language until somebody who has his own signs in; "" forgets it.
func SetLang(c *gin.Context, lang i18n.Lang) {
	SetCookie(c, langCookie, string(lang), signin.SessionLife)
}

// SignIn starts a session for a person who has proved who he is, in place of any that the browser had.
func (app *App) SignIn(c *gin.Context, u signin.User) error {
	if err := app.endSession(c); err != nil {
		return err
	}
	secret, err := app.Accounts.StartSession(c.Request.Context(), u, c.ClientIP())
	if err != nil {
		return err
	}
	SetCookie(c, sessionCookie, secret, signin.SessionLife)
	if u.Lang != "" {
		SetLang(c, "") // The previous shift's choice must not outrank his own.
	}
	return app.knowBrowser(c, u)
}

// Leaving is the cookie that a page's script sets on signing out, in case the server is out of reach.
func Leaving(c *gin.Context) string {
	cookie := cookieFor(c.Request, leftCookie)
	cookie.Value, cookie.HttpOnly, cookie.MaxAge = "1", false, int(signin.SessionLife.Seconds())
	return cookie.String()
}

// finishLeaving ends the session of a browser that has signed out since its last request.
func (app *App) finishLeaving(c *gin.Context) {
	if Cookie(c, leftCookie) == "" {
		return
	}
	if err := app.SignOut(c); err != nil {
		app.Fail(c, err)
		return
	}
	SetCookie(c, leftCookie, "", 0)
	c.Set(visitorKey{}, &visitor{app: app})
}

// SignOut ends the browser's session.
func (app *App) SignOut(c *gin.Context) error {
	SetCookie(c, sessionCookie, "", 0)
	return app.endSession(c)
}

func (app *App) endSession(c *gin.Context) error {
	u, signedIn := User(c)
	err := app.Accounts.EndSession(c.Request.Context(), Cookie(c, sessionCookie))
	if signedIn {
		app.Live.Recheck(u.Name)
	}
	return err
}
