// Package pages serves what people see in a browser. Each subject has a file that adds its routes and
// menu entries to the site; every command's form comes from its declaration.
package pages

import (
	"cmp"
	"mime"
	"net/http"
	"path"
	"slices"
	"sync"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
)

// subjects add their pages to the site.
var subjects = []func(*site){
	commandPages,
	planPages,
	demoPages,
	boardPages,
	storyPages,
	gatePages,
	searchPages,
	catchUpPages,
	linePages,
	signInPages,
	accountPages,
	adminPages,
	journalPages,
	locomotivePages,
	billingPages,
	bookPages,
	graphPages,
	worksPages,
	listPages,
	handbookPages,
}

// landings is where each role's work begins.
var landings = map[record.Role]string{
	record.Dispatcher: "/board", record.Stationmaster: "/board", record.Auditor: "/board",
	record.Customs: "/gate", record.Traction: "/traction", record.Clerk: "/billing",
	record.Driver: "/trip", record.Admin: "/admin",
}

type site struct {
	*web.App
	router *gin.Engine
	menu   []menuEntry
	feeds  sync.Map // By audience.
}

type menuEntry struct {
	rank      int
	key, path string
	who       record.Who
}

// anybody is the audience of a page that needs no sign-in.
var anybody record.Who

// Register adds the pages to a router.
func Register(router *gin.Engine, app *web.App) {
	s := &site{App: app, router: router}
	app.ErrorPage = s.showError
	router.GET("/static/:name", app.Handle(serveAsset))
	s.get("/", record.Everyone, func(c *gin.Context) error {
		u, _ := web.User(c)
		if u.Role == record.Driver && s.Desk.Network().Control != nil {
			return redirect(c, "/crew")
		}
		return redirect(c, landings[u.Role])
	})
	for _, add := range subjects {
		add(s)
	}
	slices.SortStableFunc(s.menu, func(a, b menuEntry) int { return cmp.Compare(a.rank, b.rank) })
}

// get adds a page. A refusal that its handler returns is shown with its status.
func (s *site) get(path string, who record.Who, handler func(*gin.Context) error) {
	s.router.GET(path, s.guarded(who, handler)...)
}

// post adds what a form is sent to.
func (s *site) post(path string, who record.Who, handler func(*gin.Context) error) {
	s.router.POST(path, s.guarded(who, handler)...)
}

func (s *site) guarded(who record.Who, handler func(*gin.Context) error) []gin.HandlerFunc {
	if who == nil {
		return []gin.HandlerFunc{s.Handle(handler)}
	}
	return []gin.HandlerFunc{s.Require(who...), s.Handle(handler)}
}

// link adds an entry to the menu of some roles. Lower ranks come first.
func (s *site) link(rank int, key, path string, who record.Who) {
	s.menu = append(s.menu, menuEntry{rank, key, path, who})
}

func redirect(c *gin.Context, target string) error {
	c.Redirect(http.StatusSeeOther, web.Local(target))
	return nil
}

func serveAsset(c *gin.Context) error {
	name := c.Param("name")
	file, err := templates.Asset(name)
	if err != nil {
		return web.ErrNotFound
	}
	if current, _ := templates.AssetPath(name); current == c.Request.URL.RequestURI() {
		c.Header("Cache-Control", "public, max-age=31536000, immutable")
	}
	// Windows takes types from its registry, which may call a script plain text.
	known := map[string]string{".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8"}
	c.Data(http.StatusOK, cmp.Or(known[path.Ext(name)], mime.TypeByExtension(path.Ext(name))), file)
	return nil
}
