package pages_test

import (
	"html"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/demo"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
	"kordon/templates"
)

// demoSite serves a network's demo as it opens at an instant.
func demoSite(t testing.TB, name string, now time.Time) *site.Site {
	net, err := network.Builtin(name)
	testkit.Must(t, err)
	st := testkit.NewStore(t, true)
	testkit.Must(t, demo.Fill(t.Context(), st, net, now))
	return site.Serve(t, testkit.ShiftOn(t, desk.Config{Store: st}, now))
}

var (
	links    = regexp.MustCompile(`(?:href|src|formaction)="(/[^"#]*)`)
	ids      = regexp.MustCompile(`/e?\d[^/]*`)
	anchors  = regexp.MustCompile(`\sid="[^"]+"`)
	unwalked = regexp.MustCompile(`lang=|^/handbook/|^/api/v1/exports/[^?]*$`) // An export's button needs its form.
)

// kindOf is the same for links that differ only in ids and values.
func kindOf(link *url.URL) string {
	kind := ids.ReplaceAllString(link.Path, "")
	if strings.HasPrefix(kind, "/do/") {
		kind += strings.Join(slices.Sorted(maps.Keys(link.Query())), "&")
	}
	return kind
}

// Every role follows a sample of each kind of link from its landing page on, in a language of its own.
func TestNoLinkOfTheDemoLeadsNowhere(t *testing.T) {
	for _, name := range network.Builtins() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := demoSite(t, name, testkit.Start.Add(14*time.Hour))
			users, err := s.App.Accounts.List(t.Context())
			testkit.Must(t, err)
			for i, u := range users {
				if !slices.Contains([]string{"loop3", "batyovo", "esen", "UZ"}, u.At) || u.Role == record.Driver {
					followLinks(t, s.As(u.Name), i18n.Langs[i%3])
				}
			}
		})
	}
}

func followLinks(t *testing.T, v *site.Visitor, lang i18n.Lang) {
	v.Get("/account?lang=" + string(lang))
	seen := map[string]bool{}
	for queue := []string{v.Get("/").Header.Get("Location")}; len(queue) > 0; queue = queue[1:] {
		answer := v.Get(queue[0])
		if answer.Status >= http.StatusBadRequest {
			t.Errorf("%s: %s gives %d", v.User.Name, queue[0], answer.Status)
		}
		for _, lost := range lostValues(t, queue[0], answer.Body) {
			t.Errorf("%s: %s has no use for %s", v.User.Name, queue[0], lost)
		}
		met := map[string]bool{} // The script updates a page by its ids, and would put one part in another's place.
		for _, id := range anchors.FindAllString(answer.Body, -1) {
			if met[id] {
				t.Errorf("%s: %s has twice%s", v.User.Name, queue[0], id)
			}
			met[id] = true
		}
		for _, match := range links.FindAllStringSubmatch(answer.Body, -1) {
			link, err := url.Parse(html.UnescapeString(match[1]))
			testkit.Must(t, err)
			if kind := kindOf(link); !seen[kind] && !unwalked.MatchString(link.String()) {
				seen[kind], queue = true, append(queue, link.String())
			}
		}
	}
}

// lostValues lists what an action fixes or suggests, and its form would silently drop.
func lostValues(t *testing.T, address, form string) (lost []string) {
	link, err := url.Parse(address)
	testkit.Must(t, err)
	command, ok := desk.Command(strings.TrimPrefix(link.Path, "/do/"))
	if !ok {
		return nil
	}
	for name := range link.Query() {
		field, _, _ := strings.Cut(name, ".")
		taken := strings.HasPrefix(name, "_") ||
			slices.ContainsFunc(slices.Concat(command.Input, command.Away), func(f record.Field) bool { return f.Name == field })
		if suggested, ok := strings.CutPrefix(name, templates.PrefillMark); ok {
			taken = strings.Contains(form, `name="`+suggested+`"`)
		}
		if !taken {
			lost = append(lost, name)
		}
	}
	return lost
}
