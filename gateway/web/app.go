// Package web is what the API and the pages share: who is asking and in which language, what he may
// see, and the one way from a request to the desk.
package web

import (
	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/limit"
	"kordon/gateway/live"
	"kordon/gateway/mail"
	"kordon/gateway/replica"
	"kordon/gateway/signin"
	"kordon/i18n"
)

// App is one running Kordon.
type App struct {
	Desk      *desk.Desk
	Accounts  *signin.Accounts
	Live      *live.Hub
	Limits    *limit.Limiter // Nil for none.
	Providers []*signin.Provider
	Sites     *replica.Node
	// Mail is nil while mail is off.
	Mail mail.Carrier
	// MailWaits is set on a follower that has the settings for mail. It sends none until it is promoted.
	MailWaits bool
	// Demo lets anybody sign in as anybody, with one click.
	Demo bool
	// ErrorPage shows a browser why its request failed. Without it the message is sent as plain text.
	ErrorPage func(c *gin.Context, status int, message string)
}

// Printer writes in the visitor's language, on the clock of his post.
func (app *App) Printer(c *gin.Context) i18n.Printer {
	return app.Desk.Printer(Lang(c), visitorOf(c).home)
}

// Read gives read the state as it is now, with the visitor as its actor.
func (app *App) Read(c *gin.Context, read func(*record.Tx) error) error {
	u, _ := User(c)
	return app.Desk.Read(c.Request.Context(), u.Actor(), read)
}

// Handle makes a gin handler of one that returns what went wrong; see [App.Fail].
func (app *App) Handle(handler func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handler(c); err != nil {
			app.Fail(c, err)
		}
	}
}
