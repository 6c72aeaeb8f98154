package main

import (
	"context"

	"github.com/spf13/cobra"

	"kordon/gateway/mail"
	"kordon/gateway/webhook"
)

type mailFlags struct{ server, from, publicURL string }

func (f *mailFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.server, "smtp", "", "`URL` of a mail server, smtp:// or smtps:// (default: no e-mail)")
	cmd.Flags().StringVar(&f.from, "mail-from", "", "the `address` that e-mail comes from")
	cmd.Flags().StringVar(&f.publicURL, "public-url", "", "the `URL` at which people reach Kordon, for the links in e-mail and on a follower's pages")
}

// parse returns the public URL, if there is one, and a sender unless mail is off.
func (f *mailFlags) parse() (home string, _ *mail.Sender, err error) {
	if f.server == "" {
		home, _ = mail.ParsePublicURL(f.publicURL) // Only a follower is told of it, and does without.
		return home, nil, nil
	}
	server, err := mail.ParseSMTP(f.server, f.from)
	if err != nil {
		return "", nil, err
	}
	home, err = mail.ParsePublicURL(f.publicURL)
	return home, &mail.Sender{Carrier: server, PublicURL: home}, err
}

// deliver starts all that a node sends by itself. Each saves how far it came when ctx ends, so the
// node's jobs must be waited for before the store is closed.
func (n *node) deliver(ctx context.Context) {
	webhooks := &webhook.Sender{Store: n.app.Desk.Store(), Log: n.options.Log}
	if metrics := n.options.Metrics; metrics != nil {
		metrics.WatchWebhooks(webhooks)
		metrics.WatchMail(n.mail)
	}
	n.jobs.Go(func() { webhooks.Run(ctx) })
	if n.mail != nil {
		n.mail.Desk, n.mail.Log, n.app.Mail = n.app.Desk, n.options.Log, n.mail.Carrier
		n.jobs.Go(func() { n.mail.Run(ctx) })
	}
}
