package server

import (
	"cmp"
	"net/http"
	"net/http/pprof"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"kordon/gateway/live"
	"kordon/gateway/store"
	"kordon/gateway/web"
)

// Metrics counts a node's work for Prometheus. No label holds anything that a visitor chose.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
	commands *prometheus.CounterVec
}

// NewMetrics returns the metrics of the node that has this hub.
func NewMetrics(hub *live.Hub) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	auto, truth := promauto.With(registry), map[bool]float64{true: 1}
	gauge := func(name, help string, read func(live.Status) float64) {
		auto.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return read(hub.Status()) })
	}
	gauge("kordon_journal_head", "Number of the last entry.", func(s live.Status) float64 { return float64(s.Seq) })
	gauge("kordon_boards", "Open event streams.", func(s live.Status) float64 { return float64(s.Streams) })
	gauge("kordon_store_up", "1 while the database answers.", func(s live.Status) float64 { return truth[!s.Down] })
	gauge("kordon_redis_up", "1 while Redis carries messages.", func(s live.Status) float64 { return truth[s.Redis] })
	return &Metrics{
		registry: registry,
		requests: auto.NewHistogramVec(prometheus.HistogramOpts{
			Name: "kordon_request_seconds", Help: "Time to answer a request.", Buckets: prometheus.ExponentialBuckets(0.001, 3, 9),
		}, []string{"route", "status"}),
		commands: auto.NewCounterVec(prometheus.CounterOpts{
			Name: "kordon_commands_total", Help: "Commands by how they ended: ok, error or a refusal's code.",
		}, []string{"command", "ending"}),
	}
}

// WatchStore adds whether the store takes commands.
func (m *Metrics) WatchStore(st *store.Store) {
	promauto.With(m.registry).NewGaugeFunc(prometheus.GaugeOpts{Name: "kordon_store_writable", Help: "1 while a command can be written."},
		func() float64 { return map[bool]float64{true: 1}[st.Trouble() == ""] })
}

// Count is for [desk.Config].
func (m *Metrics) Count(command, ending string) { m.commands.WithLabelValues(command, ending).Inc() }

// Handler serves /metrics and two profiles. It asks for no sign-in, so it belongs on a listener of its own.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
	mux.Handle("GET /debug/pprof/heap", pprof.Handler("heap"))
	return mux
}

func (m *Metrics) observe(c *gin.Context) {
	start := time.Now()
	c.Next()
	if route := c.FullPath(); c.Writer.Header().Get("Content-Type") != web.StreamType && !following(c) {
		m.requests.WithLabelValues(cmp.Or(route, "other"), strconv.Itoa(c.Writer.Status())).Observe(time.Since(start).Seconds())
	}
}
