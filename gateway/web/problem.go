package web

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/store"
)

// Codes of the refusals that come from HTTP rather than from a rule. None is journalled.
const (
	CodeUnauthenticated = "auth.required"
	CodeCrossSite       = "auth.cross_site"
	CodeTooLarge        = "input.too_large"
	CodeMethod          = "input.method"
	CodeThrottled       = "limit.exceeded"
	CodeUnavailable     = "service.unavailable"
	CodeFault           = "service.fault"
)

var statuses = map[string]int{
	record.CodeForbidden: http.StatusForbidden,
	record.CodeInvalid:   http.StatusUnprocessableEntity,
	CodeUnauthenticated:  http.StatusUnauthorized,
	CodeCrossSite:        http.StatusForbidden,
	CodeTooLarge:         http.StatusRequestEntityTooLarge,
	CodeMethod:           http.StatusMethodNotAllowed,
	CodeThrottled:        http.StatusTooManyRequests,
	CodeUnavailable:      http.StatusServiceUnavailable,
	desk.CodeFollower:    http.StatusServiceUnavailable,
	desk.CodeRetired:     http.StatusServiceUnavailable,
	CodeFault:            http.StatusInternalServerError,
}

// Status returns the HTTP status of an outcome. An unknown id in a command is a journalled refusal
// like any other; only an address that names nothing is 404.
func Status(outcome desk.Outcome) int {
	switch {
	case outcome.OK:
		return http.StatusOK
	case outcome.Rule == record.CodeNotFound && outcome.Seq == 0:
		return http.StatusNotFound
	}
	return cmp.Or(statuses[outcome.Rule], http.StatusConflict)
}

// Problem is a refusal as RFC 9457 has it.
type Problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"` // The message in the caller's language.
	desk.Outcome
}

// Refuse ends a request with a refusal: a problem document from the API, a page otherwise.
func (app *App) Refuse(c *gin.Context, outcome desk.Outcome) {
	status, message := Status(outcome), outcome.Message[Lang(c)]
	c.Abort()
	switch {
	case isAPI(c):
		c.Header("Content-Type", "application/problem+json")
		c.JSON(status, Problem{http.StatusText(status), status, message, outcome})
	case app.ErrorPage != nil:
		app.ErrorPage(c, status, message)
	default:
		c.String(status, "%s\n", message)
	}
}

// Fail ends a request with an error. A [*record.Refusal] is worded for the visitor; the cause of any
// other error goes only to the log.
func (app *App) Fail(c *gin.Context, err error) {
	refusal := refusalOf(c, err)
	if c.Writer.Written() {
		panic(http.ErrAbortHandler) // Breaks the connection: half a paper must not pass for a whole one.
	}
	app.Refuse(c, app.outcome(c, refusal))
}

func refusalOf(c *gin.Context, err error) *record.Refusal {
	if refusal, ok := errors.AsType[*record.Refusal](err); ok {
		return refusal
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return record.Refuse(CodeTooLarge, "", record.Facts{"mib": tooLarge.Limit >> 20})
	}
	_ = c.Error(err) // It returns its argument.
	if errors.Is(err, store.ErrUnavailable) || c.Request.Context().Err() != nil {
		return record.Refuse(CodeUnavailable, "", nil)
	}
	return record.Refuse(CodeFault, "", nil)
}

func (app *App) outcome(c *gin.Context, r *record.Refusal) desk.Outcome {
	saying := r.Saying
	if r.Rule == record.CodeInvalid && r.Field != "" {
		saying = record.Saying{Key: "refusal.input.invalid/parameter", Facts: record.Facts{"field": r.Field, "why": saying}}
	}
	return desk.Outcome{Rule: r.Rule, Clause: r.Clause, Field: r.Field, Message: app.Printer(c).All(saying.Key, saying.Facts)}
}

// ErrNotFound is the refusal for an address that names nothing, or nothing that the visitor may know of.
var ErrNotFound error = record.Refuse("input.not_found/address", "", nil)
