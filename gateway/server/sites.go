package server

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"kordon/gateway/replica"
	"kordon/i18n"
)

// WatchSites adds how the node stands towards the other site.
func (m *Metrics) WatchSites(node *replica.Node) {
	auto, truth := promauto.With(m.registry), map[bool]float64{true: 1}
	gauge := func(name, help string, read func(replica.Standing) float64) {
		auto.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return read(node.Standing()) })
	}
	gauge("kordon_fork_alarm", "1 while the two sites' histories differ, or no admin has noted that they did.",
		func(s replica.Standing) float64 { return truth[s.Alarm()] })
	gauge("kordon_site_worked", "0 on a copy and on a retired store.", func(s replica.Standing) float64 { return truth[!s.Closed()] })
	gauge("kordon_countersigned_entry", "The entry up to which both sites have signed.", func(s replica.Standing) float64 { return float64(s.Signed.Seq()) })
	if node.Standing().Copy == nil {
		gauge("kordon_copied_entry", "The last entry that a follower says it has.", func(s replica.Standing) float64 { return float64(s.Copied) })
		return
	}
	gauge("kordon_copy_age_seconds", "Time since this copy last had every entry.",
		func(s replica.Standing) float64 { return s.Now.Sub(s.Copy.Level).Seconds() })
}

// Porch answers for a follower that has no entry yet, and so no network to lay a page out by.
type Porch struct {
	Node    *replica.Node
	service atomic.Pointer[http.Handler]
}

// Open hands every request to the service from now on.
func (p *Porch) Open(service http.Handler) { p.service.Store(&service) }

func (p *Porch) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if service := p.service.Load(); service != nil {
		(*service).ServeHTTP(w, r)
		return
	}
	if r.URL.Path == "/healthz" {
		fmt.Fprintln(w, "ok")
		return
	}
	c, text := p.Node.Standing().Copy, ""
	for _, lang := range i18n.Langs {
		printer := i18n.Builtin().Printer(lang, time.UTC)
		if text += printer.T("standing.empty"); c.Trouble != "" {
			text += " " + printer.T("standing.trouble."+string(c.Trouble))
		}
		text += " " + printer.T("standing.work") + " " + c.Work + "\n\n"
	}
	http.Error(w, text, http.StatusServiceUnavailable)
}
