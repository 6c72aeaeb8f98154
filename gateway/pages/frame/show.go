package frame

import (
	"crypto/rand"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
	"kordon/templates/handbook"
)

// Show renders templates/html/NAME.html with data, under a title that is already worded.
func (s *Site) Show(c *gin.Context, name, title string, data any) error {
	return s.ShowStatus(c, http.StatusOK, name, title, data)
}

// ShowStatus is [Site.Show] with a status other than 200.
func (s *Site) ShowStatus(c *gin.Context, status int, name, title string, data any) error {
	p, net := s.Printer(c), s.Desk.Network()
	page := templates.Page{
		Name: name, Title: title, Data: data, Address: address(c), Nonce: rand.Text(), Demo: s.Demo,
		Languages: LanguageLinks(c, p.Lang), Standing: s.standing(c),
	}
	u, signedIn := web.User(c)
	signedIn = signedIn && !web.MustChangePassword(c) // Neither the menu nor the event stream is open to him yet.
	if signedIn {
		page.Person = &templates.Person{Name: u.Actor().Name, Role: u.Role, At: u.At, Zone: p.Zone.String(), Answers: u.Role == record.Dispatcher}
		if page.Person.Leaving = web.Leaving(c); u.Role != record.System {
			page.Person.Guide = handbook.GuidePath(string(u.Role)) + "?lang=" + string(p.Lang)
		}
		for _, r := range net.Railways {
			clock := p.On(r.Zone.Location).Clock(s.Desk.Now())
			page.Clocks = append(page.Clocks, templates.Clock{Railway: r.ID, Zone: r.Zone.String(), Time: clock})
		}
	}
	for _, entry := range s.menu {
		if entry.who == nil || signedIn && entry.who.Has(u.Role) {
			current := strings.HasPrefix(c.Request.URL.Path+"/", entry.path+"/")
			page.Menu = append(page.Menu, templates.Link{Text: p.T(entry.key), Href: entry.path, Current: current})
		}
	}
	page.Menu, page.MoreMenu = fold(page.Menu)
	c.Header("Content-Type", "text/html; charset=utf-8")
	c.Status(status)
	return templates.Render(c.Writer, p, net, page)
}

// menuLetters is how much of the menu shares one line with the clocks on a screen 1366 pixels wide.
const menuLetters = 92

// fold divides the menu into what fits the top bar, and the rest.
func fold(menu []templates.Link) (shown, rest []templates.Link) {
	letters := 0
	for i, link := range menu {
		if letters += utf8.RuneCountInString(link.Text) + 2; letters > menuLetters {
			return menu[:i], menu[i:]
		}
	}
	return menu, nil
}

// address is where a visitor can come back to: the page itself, unless it answers a form.
func address(c *gin.Context) string {
	if c.Request.Method != http.MethodGet {
		return web.Local(c.PostForm("_back"))
	}
	return c.Request.URL.RequestURI()
}

// LanguageLinks lead to the same page in each language.
func LanguageLinks(c *gin.Context, current i18n.Lang) (links []templates.Link) {
	for _, lang := range i18n.Langs {
		u := *c.Request.URL
		query := u.Query()
		query.Set("lang", string(lang))
		u.RawQuery = query.Encode()
		links = append(links, templates.Link{Text: lang.Name(), Href: web.Local(u.RequestURI()), Lang: string(lang), Current: lang == current})
	}
	return links
}

func (s *Site) showError(c *gin.Context, status int, message string) {
	if err := s.ShowStatus(c, status, "error", s.Printer(c).T("page.error"), message); err != nil {
		c.String(status, "%s\n", message)
	}
}
