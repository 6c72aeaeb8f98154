// Package frame is what all pages share: routes and the menu, showing a page, the form that comes
// from a command's declaration, and the view of records and offers.
package frame

import (
	"cmp"
	"mime"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
	"kordon/templates/handbook"
)

// The audiences that several packages have in common.
var (
	Anybody      record.Who // No sign-in is needed.
	StationStaff = web.Readers(record.Dispatcher, record.Stationmaster)
	TrainReaders = web.Readers(record.Dispatcher, record.Stationmaster, record.Customs, record.Traction)
)

// Site holds the routes and the menu that the pages add themselves to.
type Site struct {
	*web.App
	router *gin.Engine
	menu   []menuEntry
	// Describers word what a command's form is about.
	Describers []func(*record.Tx, Form) []string
}

type menuEntry struct {
	rank      int
	key, path string
	who       record.Who
}

// New returns a site that has the static files, the error page and every command's form.
func New(router *gin.Engine, app *web.App) *Site {
	s := &Site{App: app, router: router}
	app.ErrorPage = s.showError
	router.GET("/static/:name", app.Handle(serveAsset))
	s.Get("/standing", record.Everyone, s.showStanding)
	commandPages(s)
	return s
}

// Get adds a page. A refusal that its handler returns is shown with its status.
func (s *Site) Get(path string, who record.Who, handler func(*gin.Context) error) {
	s.router.GET(path, s.guarded(who, handler)...)
}

// Post adds what a form is sent to.
func (s *Site) Post(path string, who record.Who, handler func(*gin.Context) error) {
	s.router.POST(path, s.guarded(who, handler)...)
}

func (s *Site) guarded(who record.Who, handler func(*gin.Context) error) []gin.HandlerFunc {
	if who == nil {
		return []gin.HandlerFunc{s.Handle(handler)}
	}
	return []gin.HandlerFunc{s.Require(who...), s.Handle(handler)}
}

// Link adds an entry to the menu of some roles. Lower ranks come first.
func (s *Site) Link(rank int, key, path string, who record.Who) {
	s.menu = append(s.menu, menuEntry{rank, key, path, who})
	slices.SortStableFunc(s.menu, func(a, b menuEntry) int { return cmp.Compare(a.rank, b.rank) })
}

// Redirect leads to a page of this site, whatever the target says.
func Redirect(c *gin.Context, target string) error {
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

// Shortened bounds what a page repeats of its address.
func Shortened(typed string) string {
	runes := []rune(strings.TrimSpace(typed))
	return string(runes[:min(len(runes), handbook.MaxQueryRunes)])
}
