package pages_test

import (
	"cmp"
	"html"
	"maps"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
)

// People press whatever their pages offer, and fill in the forms anyhow. No page may fail in any state
// that they reach, and a button that asks nothing must do what it says.
func TestRandomClicks(t *testing.T) {
	for seed, name := range network.Builtins() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			clickAround(t, name, uint64(seed), 150)
		})
	}
}

func FuzzClicks(f *testing.F) {
	f.Add(uint64(118))
	f.Fuzz(func(t *testing.T, seed uint64) {
		clickAround(t, network.Builtins()[seed%uint64(len(network.Builtins()))], seed, 150)
	})
}

type clicker struct {
	*site.Site
	t    *testing.T
	rand *rand.Rand
}

func oneOf[T any](c clicker, items ...T) T { return items[c.rand.IntN(len(items))] }

var (
	buttons    = regexp.MustCompile(`(formaction|href)="(/do/[^"]+)"`)
	subpages   = regexp.MustCompile(`href="(/(?:trains|jobs|orders|vouchers|sections|lists)/[^"]+)"`)
	controls   = regexp.MustCompile(`(?s)<input[^>]*>|<textarea.*?</textarea>|<select.*?</select>`)
	attributes = regexp.MustCompile(`(\w+)="([^"]*)"`)
)

func clickAround(t *testing.T, name string, seed uint64, clicks int) {
	c := clicker{demoSite(t, name, testkit.Start.Add(14*time.Hour)), t, rand.New(rand.NewPCG(seed, 1435))}
	users, err := c.App.Accounts.List(t.Context())
	testkit.Must(t, err)
	var people []*site.Visitor
	for _, u := range users {
		if !u.Role.Oversees() && u.At != "esen" {
			people = append(people, slices.Repeat([]*site.Visitor{c.As(u.Name)}, map[bool]int{true: 4, false: 1}[u.Role == record.Dispatcher])...)
		}
	}
	auditor, done := c.As("auditor@MAV"), 0
	for i := range clicks {
		c.Wait(time.Duration(c.rand.IntN(4)) * time.Minute)
		if c.click(oneOf(c, people...)) {
			done++
		}
		if i%5 == 0 {
			view := oneOf(c, "/books/register", "/books/messages", "/books/faults", "/books/restrictions", "/handover", "/graph", "/report")
			if view != "/report" && c.rand.IntN(3) == 0 {
				view = "/api/v1" + view + "/pdf"
			}
			c.open(auditor, view+"?place="+oneOf(c, c.Desk.Network().Dispatchers()...))
		}
	}
	if t.Logf("%d of %d clicks did something", done, clicks); done < clicks/5 {
		t.Error("that is too few")
	}
}

func (c clicker) open(v *site.Visitor, path string) string {
	glue := map[bool]string{true: "&", false: "?"}[strings.Contains(path, "?")]
	answer := v.Get(path + glue + "lang=" + string(oneOf(c, i18n.Langs...)))
	if own := answer.Header.Get("Location"); strings.HasPrefix(own, "/operator/") {
		return c.open(v, own)
	}
	return answer.Want(http.StatusOK).Body
}

// click reports whether a command was done.
func (c clicker) click(v *site.Visitor) bool {
	page := c.open(v, v.Get("/").Header.Get("Location"))
	if more := subpages.FindAllStringSubmatch(page, -1); len(more) > 0 && c.rand.IntN(4) == 0 {
		page = c.open(v, html.UnescapeString(oneOf(c, more...)[1]))
	}
	offered := buttons.FindAllStringSubmatch(page, -1)
	if len(offered) == 0 {
		return false
	}
	// By command first, or the many rows of the plan would crowd out the rest.
	command := func(button []string) string { path, _, _ := strings.Cut(button[2], "?"); return path }
	slices.SortStableFunc(offered, func(a, b []string) int { return cmp.Compare(command(a), command(b)) })
	wanted := command(oneOf(c, slices.CompactFunc(slices.Clone(offered), func(a, b []string) bool { return command(a) == command(b) })...))
	button := oneOf(c, slices.DeleteFunc(offered, func(b []string) bool { return command(b) != wanted })...)
	address, asks := html.UnescapeString(button[2]), button[1] == "href"
	var fields []string
	if asks {
		fields = c.fill(c.open(v, address))
	}
	answer := v.Post(address, fields...)
	if answer.Status >= http.StatusInternalServerError || !asks && wanted != "/do/line.grant" && answer.Status != http.StatusSeeOther {
		_, why, _ := strings.Cut(answer.Body, `role="alert"><b>`)
		why, _, _ = strings.Cut(why, "</div>")
		c.t.Errorf("%s: %s %q: %d %s", v.User.Name, address, fields, answer.Status, why)
	}
	return answer.Status == http.StatusSeeOther
}

// fill keeps what a form suggests, and makes up what it needs besides.
func (c clicker) fill(page string) (fields []string) {
	_, form, _ := strings.Cut(page, `<form id="command"`)
	form, _, _ = strings.Cut(form, "</form>")
	choices := map[string][]string{}
	for _, control := range controls.FindAllString(form, -1) {
		has, values := map[string]string{}, []string{}
		for _, pair := range attributes.FindAllStringSubmatch(control, -1) {
			if has[pair[1]] = html.UnescapeString(pair[2]); pair[1] == "value" && pair[2] != "" {
				values = append(values, has["value"])
			}
		}
		name, needed := has["name"], strings.Contains(control, " required") || has["name"] == "reason"
		switch {
		case strings.Contains(control, " checked"), strings.HasPrefix(control, "<input") && has["type"] != "radio" && has["type"] != "checkbox" && len(values) > 0:
			fields = append(fields, name, values[0])
		case len(values) > 0 && (needed || has["type"] == "checkbox" && c.rand.IntN(2) == 0):
			choices[name] = append(choices[name], values...)
		case needed:
			fields = append(fields, name, c.value(name, has["type"], has["inputmode"]))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(choices)) {
		fields = append(fields, name, oneOf(c, choices[name]...))
	}
	return fields
}

func (c clicker) value(name, kind, mode string) string {
	later := c.Desk.Now().Add(time.Duration(3+c.rand.IntN(8)) * time.Hour)
	switch {
	case kind == "datetime-local":
		return later.Format("2006-01-02T15:04")
	case kind == "date":
		return later.Format(time.DateOnly)
	case mode != "":
		return oneOf(c, "1", "12", "15")
	case name == "chainage":
		return "31+20"
	case name == "train" || name == "track":
		return oneOf(c, "1", "2", "45298")
	}
	return "<b>Példa 🚂"
}
