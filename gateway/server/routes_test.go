package server_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/server"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// public is all that needs no sign-in. A route that is added without a guard fails the walk.
var public = regexp.MustCompile(`^/(healthz|readyz|static/.*|favicon\.ico|handbook.*|signin|signout|oidc/.*|api/v1/openapi\.json)$`)

// reserved says, apart from any declaration, who alone may get past the guard of a route.
var reserved = map[*regexp.Regexp]record.Who{
	regexp.MustCompile(`^/admin`):                     {record.Admin},
	regexp.MustCompile(`^/(journal$|api/v1/journal)`): {record.Auditor, record.Admin},
	regexp.MustCompile(`^/journal/`):                  {record.Clerk, record.Auditor, record.Admin},
	regexp.MustCompile(`^/api/v1/(statements|tariffs|adjustments|settlement|payments|invoices|parties|exchanges)`): {record.Clerk, record.Auditor, record.Admin},
}

// secret is in every record of the walk's shift. No driver and no stranger has any business with those.
const secret = "Titkos"

var parameter = regexp.MustCompile(`[:*]\w+`)

type walk struct {
	*site.Site
	t   *testing.T
	ids []string
}

func newWalk(t *testing.T) walk {
	s := site.New(t)
	s.OnDuty("zahony", "loop3")
	const zahony = "dispatcher@zahony"
	job := s.ID(zahony, "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
	s.Do(zahony, "loco.arrive", testkit.With{"job": job, "locomotive": secret, "light_km": 4})
	s.Wait(time.Hour)
	s.Do(zahony, "loco.leave", testkit.With{"job": job})
	voucher := s.ID(zahony, "voucher.issue", testkit.With{"job": job, "driver": secret})
	notice := s.ID(zahony, "train.extra", testkit.With{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": s.Desk.Now(), "reason": secret,
	})
	s.Do("dispatcher@loop3", "notice.answer", testkit.With{"notice": notice, "agree": true})
	restriction := s.ID(zahony, "restriction.add", testkit.With{"to": "loop3", "from_km": 1, "to_km": 2, "speed_kmh": 10, "reason": secret})
	s.Do(zahony, "line.request", testkit.With{"train": "45210", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	order := s.ID(zahony, "order.issue", testkit.With{"train": "45210"})
	s.Do(zahony, "order.deliver", testkit.With{"order": order, "driver": secret})
	return walk{s, t, []string{job, voucher, notice, restriction, order, "5", "zahony", "%00"}}
}

// paths fills a route's parameters with each id in turn.
func (w walk) paths(route gin.RouteInfo) (paths []string) {
	for _, id := range w.ids {
		paths = append(paths, parameter.ReplaceAllLiteralString(route.Path, id))
	}
	return slices.Compact(paths)
}

func (w walk) as(role record.Role) *site.Visitor {
	if role.AtPlace() {
		return w.As(string(role) + "@zahony")
	}
	if role == record.Operator {
		return w.As("operator@PLD")
	}
	return w.As(string(role) + "@UZ")
}

func (w walk) head() store.Head {
	head, err := w.Desk.Store().Head(w.t.Context())
	testkit.Must(w.t, err)
	return head
}

func TestEveryRouteWithEveryRole(t *testing.T) {
	w := newWalk(t)
	routes, before := server.Router(w.App, server.Options{}).Routes(), w.head()
	for _, route := range routes {
		w.asNobody(route)
	}
	for _, role := range record.Everyone {
		v := w.as(role)
		for _, route := range routes {
			// The one never ends, and the other would end the walk.
			if route.Path != "/events" && route.Path != "/signout" {
				w.visit(v, route)
			}
		}
	}
	if after := w.head(); after != before {
		t.Errorf("the walk wrote %d entries", after.Seq-before.Seq)
	}
}

func (w walk) asNobody(route gin.RouteInfo) {
	if route.Method != http.MethodGet {
		w.Nobody().Send(route.Method, w.paths(route)[0], nil, "Sec-Fetch-Site", "cross-site").Want(http.StatusForbidden)
	}
	for _, path := range w.paths(route) {
		a := w.Nobody().Send(route.Method, path, nil).Without(secret)
		asked := a.Status == http.StatusUnauthorized || strings.HasPrefix(a.Header.Get("Location"), "/signin")
		if a.Status >= 500 || !asked && !public.MatchString(route.Path) {
			w.t.Errorf("%s %s by nobody: status %d", route.Method, path, a.Status)
		}
	}
}

func (w walk) visit(v *site.Visitor, route gin.RouteInfo) {
	role := v.User.Role
	for i, path := range w.paths(route) {
		a := v.Send(route.Method, path+"?lang="+[]string{"uk", "hu", "en"}[i%3], nil, "Authorization", "Bearer "+v.Token)
		fault := func(what string) { w.t.Errorf("%s %s by %s: %s (status %d)", route.Method, path, role, what, a.Status) }
		forbidden := a.Status == http.StatusForbidden
		switch who := reservedFor(route.Path); {
		case a.Status >= 500 || a.Status == http.StatusUnauthorized && route.Path != "/signin":
			fault("failed")
		case who != nil && !who.Has(role) && !forbidden:
			fault("let in")
		case (role == record.Driver || role == record.Operator) && strings.Contains(a.Body, secret):
			fault("shown somebody else's papers")
		case role.Oversees() && forbidden && route.Method == http.MethodGet && strings.HasPrefix(path, "/api/"):
			fault("kept from reading")
		case a.Header.Get("X-Content-Type-Options") != "nosniff" || a.Header.Get("Content-Security-Policy") == "":
			fault("sent without the security headers")
		}
		if forbidden && role != record.Driver {
			break // Another id will fare no better.
		}
	}
}

func reservedFor(path string) record.Who {
	for pattern, who := range reserved {
		if pattern.MatchString(path) {
			return who
		}
	}
	return nil
}

func TestEveryCommandWithEveryRole(t *testing.T) {
	w := newWalk(t)
	for _, role := range record.Everyone {
		v := w.as(role)
		for _, command := range desk.Commands() {
			want := http.StatusForbidden
			if command.Who.Has(role) {
				want = http.StatusUnprocessableEntity // He has got as far as the input.
			}
			if a := v.Command(command.Name, testkit.With{"nonsense": 1}); a.Status != want {
				t.Errorf("%s by %s: status %d, want %d", command.Name, role, a.Status, want)
			}
		}
	}
}
