package main

import (
	"context"
	"sync"

	"kordon/gateway/webhook"
)

// deliver starts all that a node sends by itself, and returns what ends it. That waits until each
// has saved how far it came, so it must be called before the store is closed.
func (n *node) deliver(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var senders sync.WaitGroup
	webhooks := &webhook.Sender{Store: n.desk.Store, Log: n.options.Log}
	if metrics := n.options.Metrics; metrics != nil {
		metrics.WatchWebhooks(webhooks)
	}
	senders.Go(func() { webhooks.Run(ctx) })
	return func() { cancel(); senders.Wait() }
}
