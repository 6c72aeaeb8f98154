// Package api serves Kordon to other programs. Every route is declared once, and its guard and its
// OpenAPI entry come from that declaration.
package api

import (
	"bytes"
	"io"
	"net/http"
	"reflect"
	"regexp"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border/consist"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/web"
	"kordon/gauge/table"
)

const prefix = "/api/v1"

// route is a GET route, or, if it has Read or a Body, a POST route.
type route struct {
	Path    string       // Below /api/v1, as in "/vouchers/{id}/pdf". Behind a table's name, say {id}.
	Who     record.Who   // Besides auditors and admins, unless it takes a file.
	Summary string       // In English.
	Type    string       // The content type, unless it is JSON.
	Result  reflect.Type // What the JSON is made from.
	Body    reflect.Type // What the JSON that it takes is read into.
	Query   []parameter
	Handle  func(*web.App, *gin.Context) error // An error is answered by [web.App.Fail].
	// Read takes a file as the body, answers with a Result, and changes nothing. A file that it cannot read gets 422.
	Read func(app *web.App, c *gin.Context, file []byte) (any, error)
}

func (r route) method() string {
	if r.Read != nil || r.Body != nil {
		return http.MethodPost
	}
	return http.MethodGet
}

// who leaves the overseers out of an import: they have nothing to import.
func (r route) who() record.Who {
	if r.Read != nil {
		return r.Who
	}
	return web.Readers(r.Who...)
}

func (r route) serve(app *web.App, c *gin.Context) error {
	if r.Read == nil {
		return r.Handle(app, c)
	}
	var result any
	file, err := table.Load(c.Request.Body)
	if err == nil {
		result, err = r.Read(app, c, file)
	}
	if err == nil {
		c.JSON(http.StatusOK, result)
	}
	return consist.Unreadable("", err)
}

// parameter is a query parameter. Its handler checks it.
type parameter struct {
	Name     string
	About    string
	Required bool
	Integer  bool
}

func routes() []route {
	return slices.Concat(
		journalRoutes(),
		eventRoutes(),
		checkpointRoutes(),
		siteRoutes(),
		resourceRoutes(),
		listRoutes(),
		tafRoutes(),
		operatorRoutes(),
		planRoutes(),
		dayPlanRoutes(),
		overviewRoutes(),
		readRoutes(),
		billingRoutes(),
		bookRoutes(),
		reportRoutes(),
	)
}

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

// Register adds the API to a router.
func Register(router gin.IRouter, app *web.App) {
	v1 := router.Group(prefix)
	v1.GET("/openapi.json", app.Handle(openAPI(app)))
	v1.POST("/commands/:command", app.Require(), app.Handle(func(c *gin.Context) error { return command(app, c) }))
	for _, r := range routes() {
		v1.Handle(r.method(), pathParameter.ReplaceAllString(r.Path, ":$1"), app.Require(r.who()...),
			app.Handle(func(c *gin.Context) error { return r.serve(app, c) }))
	}
}

func command(app *web.App, c *gin.Context) error {
	// One byte past the limit lets the desk refuse it, in its turn among the other refusals.
	input, err := io.ReadAll(io.LimitReader(c.Request.Body, desk.MaxInput+1))
	if err != nil {
		return record.Invalid("", "not_json", nil)
	}
	input = bytes.TrimPrefix(input, []byte("\ufeff")) // PowerShell writes one.
	outcome, err := app.Submit(c, c.Param("command"), input, c.GetHeader("Idempotency-Key"), nil)
	switch {
	case err != nil:
		return err
	case outcome.OK:
		c.JSON(http.StatusOK, outcome)
	default:
		app.Refuse(c, outcome)
	}
	return nil
}
