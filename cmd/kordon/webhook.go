package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"kordon/gateway/event"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/webhook"
)

func webhookCommand() *cobra.Command {
	add := withStore("add URL --as USER", "Send a user's events to a URL from now on, and print the secret that signs them", cobra.ExactArgs(1), addWebhook)
	add.Flags().String("as", "", "the `user` whose events it gets")
	add.Flags().String("types", "", "only these `types`, with commas between them (default: all that he may read)")
	_ = add.MarkFlagRequired("as") // It exists.
	return group("webhook", "Manage the programs that are sent events; also while the service runs",
		add,
		withStore("list", "List the targets, with what waits for each and its last error", cobra.NoArgs, listWebhooks),
		withStore("remove ID|URL", "Send a target nothing more", cobra.ExactArgs(1), removeWebhook),
	)
}

func addWebhook(cmd *cobra.Command, st *store.Store, args []string) error {
	types, err := event.ParseTypes("types", cmd.Flag("types").Value.String())
	if err != nil {
		return blameFlag(err)
	}
	u, err := signin.New(st).User(cmd.Context(), cmd.Flag("as").Value.String())
	if err != nil {
		return err
	}
	id, secret, err := webhook.In(st).Add(cmd.Context(), args[0], u, types)
	if err != nil {
		return err
	}
	cmd.PrintErrln(printer(cmd).T("webhook.added", "id", id))
	_, err = fmt.Fprintln(cmd.OutOrStdout(), secret)
	return err
}

func listWebhooks(cmd *cobra.Command, st *store.Store, _ []string) error {
	all, err := webhook.In(st).Status(cmd.Context())
	if err != nil {
		return err
	}
	p, out := printer(cmd), tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, s := range all {
		trouble := ""
		if s.Holder.Disabled {
			trouble = p.T("user.disabled")
		} else if !s.FailingSince.IsZero() {
			trouble = s.Error
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%s\t%s\n", s.ID, s.Address(), s.User, cmp.Or(strings.Join(s.Types, ","), "*"),
			p.T("webhook.waiting", "events", fmt.Sprint(s.Waiting), "more", s.AtLeast), trouble)
	}
	return out.Flush()
}

func removeWebhook(cmd *cobra.Command, st *store.Store, args []string) error {
	t, err := webhook.In(st).Find(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	return webhook.In(st).Remove(cmd.Context(), t)
}
