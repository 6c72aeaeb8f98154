package main

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"kordon/gateway/desk"
	"kordon/gateway/replica"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

func followCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "follow URL --token TOKEN",
		Short: "Keep a verified copy of the node at URL, and serve it for reading",
		Long: "Checks each entry of the node at URL against the chain, keeps it, and serves the copy until it is interrupted.\n" +
			"It takes no command and sends nothing. Each flag can also be given as a variable, such as KORDON_TOKEN.",
		Args: cobra.ExactArgs(1),
	}
	flags, token := addServeFlags(cmd), tokenFlag(cmd)
	_ = cmd.MarkFlagRequired("token") // It exists.
	name := cmd.Flags().String("name", "", "the `name` that the other site retires to (default: this host's)")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if *name == "" {
			*name, _ = os.Hostname() // Without one, the check asks for --name.
		}
		if err := desk.CheckSiteName("name", *name); err != nil {
			return said("follow.name", "name", *name)
		}
		client, err := replica.NewClient(args[0], *token)
		if err != nil {
			return err
		}
		return runNode(cmd, flags, func(ctx context.Context, n *node) (http.Handler, error) { return n.follow(ctx, client, *name) })
	}
	return cmd
}

func tokenFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("token", "", "an auditor's `token` at that node; as KORDON_TOKEN, other users cannot list it")
}

// firstRound is how long a follower keeps visitors waiting, so that its first answers are not older than need be.
const firstRound = 3 * time.Second

func (n *node) follow(ctx context.Context, client *replica.Client, name string) (http.Handler, error) {
	if u, _ := url.Parse(client.URL); u.Scheme == "http" && !signin.Loopback(u.Hostname()) {
		n.options.Log.Warn("the token and the journal cross the network unencrypted: follow an https URL")
	}
	follower, err := n.app.Sites.Follow(ctx, client, name)
	if err != nil {
		return nil, err
	}
	n.desk.Follows, n.app.MailWaits = follower.Work, n.mail != nil
	begun := make(chan struct{})
	n.beside(func() error {
		err := follower.Run(ctx, sync.OnceFunc(func() { close(begun) }))
		if errors.Is(err, replica.ErrPromoted) {
			return exit{0, err}
		}
		return err
	})
	select {
	case <-begun:
	case <-time.After(firstRound):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if n.app.Sites.Standing().Copy.Seq > 0 {
		return n.assemble(ctx)
	}
	porch := &server.Porch{Node: n.app.Sites}
	n.beside(func() error {
		for n.app.Sites.Standing().Copy.Seq == 0 {
			if !store.Pause(ctx, 50*time.Millisecond) {
				return nil
			}
		}
		service, err := n.assemble(ctx)
		if err == nil {
			porch.Open(service)
		}
		return err
	})
	return porch, nil
}
