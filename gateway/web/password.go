package web

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/limit"
	"kordon/gateway/signin"
)

// Budgets for trying a password. No account is ever locked. A browser from which somebody of a post
// has signed in has a budget of its own for that post's people, which nothing done elsewhere can use up.
var (
	triesAtPost     = limit.Budget{Name: "tries_at_post", Burst: 10, Step: 10 * time.Second}
	triesByAddress  = limit.Budget{Name: "tries_by_address", Burst: 100, Step: 5 * time.Second}
	triesOnNameHere = limit.Budget{Name: "tries_on_name_here", Burst: 10, Step: time.Minute}
	triesOnName     = limit.Budget{Name: "tries_on_name", Burst: 50, Step: 30 * time.Second}
	// newBrowsers keeps a colleague from getting fresh tries by clearing his cookies.
	newBrowsers = limit.Budget{Name: "new_browsers", Burst: 10, Step: time.Hour}
)

const browserCookie = "browser"

// CheckPassword returns whose name and password these are. It refuses alike a wrong name, a wrong
// password and a disabled account.
func (app *App) CheckPassword(c *gin.Context, name, password string) (signin.User, error) {
	ctx, name := c.Request.Context(), strings.TrimSpace(name)
	claimed, err := app.Accounts.User(ctx, name)
	if err != nil && record.RuleOf(err) == "" {
		return signin.User{}, err
	}
	if wait := app.try(c, name, claimed.At); wait > 0 {
		return signin.User{}, tooOften(c, CodeThrottled+"/password", wait)
	}
	u, err := app.Accounts.Check(ctx, name, password)
	if errors.Is(err, signin.ErrDenied) {
		c.Set(triedKey{}, claimed.Name) // Only a name that exists: any other may be a misplaced password.
		return u, record.Refuse(CodeUnauthenticated+"/password", "", nil)
	}
	return u, err
}

// try uses up one try, and returns how long to wait if there is none.
func (app *App) try(c *gin.Context, name, post string) time.Duration {
	sum := sha256.Sum256([]byte(strings.ToLower(name)))
	name = hex.EncodeToString(sum[:12])
	if browser := app.browserOf(c, post); browser != "" {
		return app.Limits.Take(triesAtPost, browser+":"+name)
	}
	// In this order, a single address cannot drain what the name has for all.
	if wait := app.Limits.Take(triesByAddress, address(c)); wait > 0 {
		return wait
	}
	if wait := app.Limits.Take(triesOnNameHere, address(c)+":"+name); wait > 0 {
		return wait
	}
	return app.Limits.Take(triesOnName, name)
}

// browserOf returns the browser's id if somebody of the post has signed in from it, and "" otherwise.
func (app *App) browserOf(c *gin.Context, post string) string {
	owner, browser, err := app.Accounts.Identify(c.Request.Context(), signin.Browser, Cookie(c, browserCookie))
	if err != nil || owner.At != post {
		return ""
	}
	return browser.ID
}

func (app *App) knowBrowser(c *gin.Context, u signin.User) error {
	if app.browserOf(c, u.At) != "" || app.Limits.Take(newBrowsers, u.Name) > 0 {
		return nil
	}
	secret, err := app.Accounts.KnowBrowser(c.Request.Context(), u)
	if err == nil {
		SetCookie(c, browserCookie, secret, signin.BrowserLife)
	}
	return err
}
