// Package server puts the API and the pages behind the guards that every request passes, and listens.
package server

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/klauspost/compress/gzhttp"

	"kordon/border/record"
	"kordon/gateway/api"
	"kordon/gateway/pages"
	"kordon/gateway/replica"
	"kordon/gateway/store"
	"kordon/gateway/web"
)

// MaxBody limits any request's body. The largest real one is a form with a scanned paper.
const MaxBody = 12 << 20

// Options are what an operator can set. The zero value is safe.
type Options struct {
	Log *slog.Logger // Gets a line per request; nil for none but failures.
	// Proxies may say in X-Forwarded-For whom they speak for. Nobody else is believed.
	Proxies []netip.Prefix
	Metrics *Metrics
}

func init() { gin.SetMode(gin.ReleaseMode) }

// New returns the whole service.
func New(app *web.App, options Options) http.Handler { return compress(router(app, options)) }

func router(app *web.App, options Options) *gin.Engine {
	r := gin.New()
	trust(r, options.Proxies)
	r.UseRawPath = true // An id may contain an escaped slash.
	r.HandleMethodNotAllowed = true
	r.GET("/healthz", secureHeaders, func(c *gin.Context) { c.String(http.StatusOK, "ok\n") })
	r.GET("/readyz", secureHeaders, func(c *gin.Context) { ready(c, app) }) // Probes are neither logged nor counted.
	if options.Metrics != nil {
		r.Use(options.Metrics.observe)
	}
	r.Use(logRequests(options.Log), secureHeaders, app.Greet, recovery(app))
	r.Use(app.Handle(refuseCrossSite()), app.Throttle, app.Handle(limitBody))
	r.NoRoute(func(c *gin.Context) { app.Fail(c, web.ErrNotFound) })
	r.NoMethod(func(c *gin.Context) {
		app.Fail(c, record.Refuse(web.CodeMethod, "", record.Facts{"allowed": c.Writer.Header().Get("Allow")}))
	})
	api.Register(r, app)
	pages.Register(r, app)
	return r
}

func trust(r *gin.Engine, proxies []netip.Prefix) {
	var networks []string
	for _, proxy := range proxies {
		networks = append(networks, proxy.String())
	}
	r.RemoteIPHeaders = []string{"X-Forwarded-For"}
	if err := r.SetTrustedProxies(networks); err != nil {
		panic(err) // They have been parsed.
	}
}

// ready tells a balancer whether this node can take a command. It can without Redis. A copy need only be
// fit to read, and a retired node stays ready: its follower must get the last entry through the balancer.
func ready(c *gin.Context, app *web.App) {
	trouble := app.Desk.Store().Trouble()
	if app.Live.Status().Down {
		trouble = store.Unreachable
	} else if follower := app.Sites.Standing().Copy; follower != nil {
		trouble = follower.Unready()
	}
	if trouble != "" {
		c.String(http.StatusServiceUnavailable, "%s\n", trouble)
	} else {
		c.String(http.StatusOK, "ready\n")
	}
}

// logRequests leaves the query out, which may hold a provider's sign-in code.
func logRequests(log *slog.Logger) gin.HandlerFunc {
	return func(c *gin.Context) {
		start := time.Now()
		defer func() {
			if log == nil && len(c.Errors) == 0 {
				return
			}
			level, attrs := slog.LevelInfo, []any{
				"method", c.Request.Method, "path", c.Request.URL.Path, "status", c.Writer.Status(),
				"duration", time.Since(start), "client", c.ClientIP(), "user", web.UserName(c),
			}
			if failure := c.Errors.Last(); failure != nil && c.Request.Context().Err() == nil {
				level, attrs = slog.LevelError, append(attrs, "error", failure.Err)
			} else if log == nil {
				return // The client went away.
			} else if following(c) {
				level = slog.LevelDebug
			}
			cmp.Or(log, slog.Default()).Log(c.Request.Context(), level, "request", attrs...)
		}()
		c.Next()
	}
}

// following reports whether a follower has been answered, as it is every second, day and night.
func following(c *gin.Context) bool {
	path := strings.TrimPrefix(c.FullPath(), "/api/v1")
	return c.Writer.Status() == http.StatusOK && (path == replica.EntriesPath || path == replica.GreetingPath)
}

func recovery(app *web.App) gin.HandlerFunc {
	return func(c *gin.Context) {
		defer func() {
			cause := recover()
			if cause == http.ErrAbortHandler { //nolint:errorlint // net/http compares it just so.
				panic(cause)
			} else if cause != nil {
				_ = c.Error(fmt.Errorf("panic: %v\n%s", cause, debug.Stack())) // It returns its argument.
				app.Fail(c, record.Refuse(web.CodeFault, "", nil))
			}
		}()
		c.Next()
	}
}

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; " +
	"connect-src 'self'; media-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

func secureHeaders(c *gin.Context) {
	h := c.Writer.Header()
	h.Set("Content-Security-Policy", contentPolicy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cross-Origin-Opener-Policy", "same-origin")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Cache-Control", "no-store") // Shifts share a computer, and an old board misleads.
	if web.Secure(c.Request) {
		h.Set("Strict-Transport-Security", "max-age=31536000")
	}
}

func refuseCrossSite() func(*gin.Context) error {
	protection := http.NewCrossOriginProtection()
	return func(c *gin.Context) error {
		if protection.Check(c.Request) != nil {
			return record.Refuse(web.CodeCrossSite, "", nil)
		}
		return nil
	}
}

// bodyTime is how long a body may take to arrive. The server's own ReadTimeout would end event streams.
const bodyTime = 2 * time.Minute

func limitBody(c *gin.Context) error {
	if c.Request.ContentLength > MaxBody {
		return &http.MaxBytesError{Limit: MaxBody}
	}
	if c.Request.ContentLength != 0 {
		c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, MaxBody)
		_ = http.NewResponseController(c.Writer).SetReadDeadline(time.Now().Add(bodyTime)) // A test's recorder has none.
	}
	return nil
}

// compress gzips text. Event streams go round it, so that no event waits in a buffer.
func compress(next http.Handler) http.Handler {
	wrap, err := gzhttp.NewWrapper(gzhttp.EnableZstd(false), gzhttp.ContentTypes([]string{
		"text/html", "text/css", "text/javascript", "text/plain", "text/csv", "application/json", "image/svg+xml", replica.EntriesType,
	}))
	if err != nil {
		panic(err) // The options are constants.
	}
	compressed := wrap(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet || r.URL.Path == web.EventsPath || web.WantsStream(r) {
			next.ServeHTTP(w, r)
			return
		}
		compressed.ServeHTTP(w, r)
	})
}
