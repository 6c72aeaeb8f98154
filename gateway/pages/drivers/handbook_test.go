package drivers_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/handbook"
)

func TestEveryHandbookPageOpensWithoutSignInAndEveryLinkLands(t *testing.T) {
	link := regexp.MustCompile(`href="(/handbook[^"#]*)(?:#([^"]+))?"`)
	for _, name := range network.Builtins() {
		nobody := site.Serve(t, testkit.NewShiftOn(t, name)).Nobody()
		pages := map[string]string{}
		var visit func(path string)
		visit = func(path string) {
			pages[path] = nobody.Get(path).Want(http.StatusOK).Body
			if strings.Contains(pages[path], " style=") {
				t.Errorf("%s has a style that the content security policy refuses", path)
			}
			for _, match := range link.FindAllStringSubmatch(pages[path], -1) {
				target := html.UnescapeString(match[1])
				if strings.Contains(target, "lang=") || strings.Contains(target, "clause=") || strings.Contains(target, ".pdf") {
					continue
				}
				if _, seen := pages[target]; !seen {
					visit(target)
				}
				if id, _ := url.PathUnescape(match[2]); id != "" && !strings.Contains(pages[target], `id="`+id+`"`) {
					t.Errorf("%s: %s links to nothing: %s", name, path, match[0])
				}
			}
		}
		visit("/handbook")
	}
}

func TestTheHandbookReadsSideBySideOrAlone(t *testing.T) {
	nobody := site.New(t).Nobody()
	const hu, uk, en = "fékezés nélkül", "не гальмуючи", "without braking"
	nobody.Get("/handbook/rules/xray?lang=uk").Want(http.StatusOK, uk, `href="/handbook?lang=uk"`).Without(hu, en)
	nobody.Get("/handbook/rules/xray?lang=en").Want(http.StatusOK, en).Without(hu, uk)
	nobody.Get("/handbook/rules/xray?lang=de").Want(http.StatusOK, hu, uk).Without(en)
	nobody.Get("/handbook/rules/plan?lang=en").Want(http.StatusOK, "General provisions").Without(">G3<")
	nobody.Get("/handbook/rules/broad?lang=hu").Want(http.StatusOK, "<td>1,25</td>")
	nobody.Get("/handbook/rules/nothing?lang=en").Want(http.StatusNotFound, "no such page", "The X-ray gate")
	nobody.Get("/handbook/booklet.pdf?lang=uk").Want(http.StatusOK, "%PDF")
}

func TestAClauseLinkLandsOnItsRule(t *testing.T) {
	nobody := site.New(t).Nobody()
	nobody.Get("/handbook?clause=4.6.1").WantRedirect("/handbook/rules/failures#c-4.6.1")
	nobody.Get("/handbook?clause=G3&lang=uk").WantRedirect("/handbook/rules/plan?lang=uk#c-G3")
	nobody.Get("/handbook?clause=<b>99&lang=en").Want(http.StatusNotFound, "no rule for clause").Without("<b>99")
}

func TestHandbookSearchShowsWhatWasTypedAsText(t *testing.T) {
	nobody := site.New(t).Nobody()
	nobody.Get("/handbook/search?q=H9&lang=hu").Want(http.StatusOK, "/handbook/signals/batyovo?lang=hu#batyovo-n9")
	nobody.Get("/handbook/search?q=fekbarca&lang=hu").Want(http.StatusOK, "ВУ-45")
	nobody.Get("/handbook/search?lang=en&q=%22><i>%ff").Want(http.StatusOK).Without(`"><i>`)
	nobody.Get("/handbook/search?lang=en&q=xylophone").Want(http.StatusOK, "Nothing was found")
}

func TestTheQuizIsMarkedWithoutAScript(t *testing.T) {
	s := site.New(t)
	book, err := handbook.For(s.App.Desk.Network())
	testkit.Must(t, err)
	quiz := book.Quiz(7)
	answers := fmt.Sprintf("/handbook/quiz?lang=en&seed=7&mark=1&a0=%d&a1=x", (quiz[0].Right+1)%len(quiz[0].Choices))
	for n, q := range quiz[2:] {
		answers += fmt.Sprintf("&a%d=%d", n+2, q.Right)
	}
	s.Nobody().Get(answers).Want(http.StatusOK, "Right: 8 of 10", "✗", "Not answered")
	s.Nobody().Get("/handbook/quiz?lang=en&seed=7").Want(http.StatusOK, `name="seed" value="7"`).Without(">Right: ", " checked")
}

func TestEachRolesFirstPageLeadsToItsGuide(t *testing.T) {
	for _, name := range []string{"border", "line-98"} {
		s := site.Serve(t, testkit.NewShiftOn(t, name))
		for _, role := range record.Everyone {
			at := "MAV"
			switch {
			case role == record.System, role == record.Customs && name != "border":
				continue
			case role == record.Operator:
				at = "PLD"
			case role.AtPlace():
				at = s.Desk.Network().Dispatchers()[0]
			}
			v, guide := s.As(string(role)+"@"+at), "/handbook/rules/guide-"+string(role)+"?lang=uk"
			v.Get(v.Get("/?lang=uk").Header.Get("Location")).Want(http.StatusOK, guide)
			v.Get(guide).Want(http.StatusOK, "«").Without("[command.")
		}
	}
}
