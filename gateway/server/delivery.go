package server

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"kordon/gateway/mail"
	"kordon/gateway/webhook"
)

// WatchMail adds the counts of a sender, if there is one.
func (m *Metrics) WatchMail(sender *mail.Sender) {
	if sender == nil {
		return
	}
	auto := promauto.With(m.registry)
	auto.NewCounterFunc(prometheus.CounterOpts{Name: "kordon_mail_sent_total", Help: "Messages that the mail server took from this node."},
		func() float64 { return float64(sender.Counts().Sent) })
	auto.NewCounterFunc(prometheus.CounterOpts{Name: "kordon_mail_failures_total", Help: "Attempts that it did not take."},
		func() float64 { return float64(sender.Counts().Failures) })
	auto.NewGaugeFunc(prometheus.GaugeOpts{Name: "kordon_mail_lag_seconds", Help: "How long this node has been trying to send its oldest message."},
		func() float64 { return sender.Counts().Lag.Seconds() })
}

// WatchWebhooks adds a sender's failures, and each target's lag. Call it before the sender runs.
func (m *Metrics) WatchWebhooks(sender *webhook.Sender) {
	failures := promauto.With(m.registry).NewCounterVec(prometheus.CounterOpts{
		Name: "kordon_webhook_failures_total", Help: "Attempts of this node that a target did not take.",
	}, []string{"webhook"})
	sender.Count = func(target string) { failures.WithLabelValues(target).Inc() }
	m.registry.MustRegister(webhookLag{webhook.In(sender.Store)})
}

// webhookLag asks the store, so every node tells the same, whichever of them delivers.
type webhookLag struct{ targets webhook.Targets }

var webhookLagDesc = prometheus.NewDesc("kordon_webhook_lag_seconds", "Age of the oldest event that a target has yet to take.", []string{"webhook"}, nil)

func (webhookLag) Describe(to chan<- *prometheus.Desc) { to <- webhookLagDesc }

func (l webhookLag) Collect(to chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	all, _ := l.targets.Status(ctx) // A lag that is unknown is left out; the other metrics must still be served.
	for _, s := range all {
		var lag time.Duration
		if s.Oldest != nil {
			lag = max(time.Since(s.Oldest.At), 0)
		}
		if !s.Holder.Disabled && (s.Oldest != nil || !s.AtLeast) {
			to <- prometheus.MustNewConstMetric(webhookLagDesc, prometheus.GaugeValue, lag.Seconds(), s.ID)
		}
	}
}
