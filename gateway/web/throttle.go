package web

import (
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/limit"
	"kordon/i18n"
)

// Budgets, far above what a person or a sound script uses. A person's browsers and his scripts have
// one each, so that a script gone wild cannot take his board away.
var (
	Commands = limit.Budget{Name: "commands", Burst: 2000, Step: time.Second / 500}
	// Refusals bounds how fast a broken script can fill the journal.
	Refusals = limit.Budget{Name: "refusals", Burst: 1000, Step: time.Second}
	// Requests is for all but commands. Those who are not signed in have it by their address.
	Requests = limit.Budget{Name: "requests", Burst: 2000, Step: time.Second / 200}
)

// unthrottled are cheap, or guard themselves. A probe or a sign-in must get through a neighbour's flood.
var unthrottled = []string{"/static/", "/healthz", "/readyz", "/signin"}

// Throttle is the middleware that limits requests. It leaves a route with the parameter "command"
// to [App.Submit], which knows a report from a request.
func (app *App) Throttle(c *gin.Context) {
	for _, prefix := range unthrottled {
		if strings.HasPrefix(c.FullPath(), prefix) {
			return
		}
	}
	if _, signedIn := User(c); signedIn && c.Request.Method == http.MethodPost && c.Param("command") != "" {
		return
	}
	if wait := app.Limits.Take(Requests, spender(c)); wait > 0 {
		app.Fail(c, tooOften(c, CodeThrottled, wait))
	}
}

// Submit hands the visitor's command to the desk. The key and the file are optional.
//
// Past his budget of commands, only reports and other urgent commands are still tried. Past either
// budget, a refusal is no longer journalled.
func (app *App) Submit(c *gin.Context, command string, input []byte, key string, file []byte) (desk.Outcome, error) {
	u, _ := User(c)
	who := spender(c)
	declared, _ := desk.Command(command)
	wait := app.Limits.Take(Commands, who)
	if wait > 0 && !declared.Is(record.Report) && !declared.Is(record.Urgent) {
		return app.outcome(c, tooOften(c, CodeThrottled, wait)), nil
	}
	wait = max(wait, app.Limits.Wait(Refusals, who))
	outcome, err := app.Desk.Submit(c.Request.Context(), desk.Request{
		Actor: u.Actor(), Command: command, Input: input, Key: key, File: file, Throttled: wait > 0,
	})
	switch {
	case err != nil || outcome.OK:
	case outcome.Seq > 0:
		app.Limits.Take(Refusals, who)
	case wait > 0 && outcome.Rule != record.CodeInvalid:
		refusal := tooOften(c, CodeThrottled+"/refused", wait)
		refusal.Facts["why"] = i18n.Named(outcome.Message)
		outcome = app.outcome(c, refusal)
	}
	return outcome, err
}

// tooOften words the refusal, and tells a program when to come back.
func tooOften(c *gin.Context, code string, wait time.Duration) *record.Refusal {
	seconds := int((wait + time.Second - 1) / time.Second)
	c.Header("Retry-After", strconv.Itoa(seconds))
	return record.Refuse(code, "", record.Facts{"seconds": seconds})
}

// spender names whose budget a request comes out of.
func spender(c *gin.Context) string {
	if u, ok := User(c); ok {
		return string(Credential(c).Kind) + ":" + u.Name
	}
	return address(c)
}

// address takes an IPv6 network as one client, since one client is given a whole network.
func address(c *gin.Context) string {
	ip, err := netip.ParseAddr(c.ClientIP())
	if err != nil || ip.Unmap().Is4() {
		return c.ClientIP()
	}
	return netip.PrefixFrom(ip, 64).Masked().String()
}
