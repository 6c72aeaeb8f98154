package main

import (
	"context"
	"sync"

	"github.com/spf13/cobra"

	"kordon/gateway/mail"
	"kordon/gateway/webhook"
)

type mailFlags struct{ server, from, publicURL string }

func (f *mailFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.server, "smtp", "", "`URL` of a mail server, smtp:// or smtps:// (default: no e-mail)")
	cmd.Flags().StringVar(&f.from, "mail-from", "", "the `address` that e-mail comes from")
	cmd.Flags().StringVar(&f.publicURL, "public-url", "", "the `URL` at which people reach Kordon, for the links in e-mail")
}

// sender returns nil if mail is off.
func (f *mailFlags) sender() (*mail.Sender, error) {
	if f.server == "" {
		return nil, nil
	}
	server, err := mail.ParseSMTP(f.server, f.from)
	if err != nil {
		return nil, err
	}
	home, err := mail.ParsePublicURL(f.publicURL)
	return &mail.Sender{Carrier: server, PublicURL: home}, err
}

// deliver starts all that a node sends by itself, and returns what ends it. That waits until each
// has saved how far it came, so it must be called before the store is closed.
func (n *node) deliver(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var senders sync.WaitGroup
	webhooks := &webhook.Sender{Store: n.app.Desk.Store(), Log: n.options.Log}
	if metrics := n.options.Metrics; metrics != nil {
		metrics.WatchWebhooks(webhooks)
		metrics.WatchMail(n.mail)
	}
	senders.Go(func() { webhooks.Run(ctx) })
	if n.mail != nil {
		n.mail.Desk, n.mail.Log, n.app.Mail = n.app.Desk, n.options.Log, n.mail.Carrier
		senders.Go(func() { n.mail.Run(ctx) })
	}
	return func() { cancel(); senders.Wait() }
}
