package main

import (
	"cmp"
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

func adoptCommand() *cobra.Command {
	var admin string
	cmd := withExisting("adopt FILE", "Put a network file or a built-in network in force; also while the service runs",
		cobra.ExactArgs(1),
		func(cmd *cobra.Command, st *store.Store, args []string) error { return adopt(cmd, st, args[0], admin) })
	cmd.Flags().StringVar(&admin, "as", "", "the `admin` in whose name it is journalled")
	_ = cmd.MarkFlagRequired("as") // It exists.
	return cmd
}

func adopt(cmd *cobra.Command, st *store.Store, name, admin string) error {
	net, err := loadNetwork(cmp.Or(name, "."))
	if err != nil {
		return err
	}
	u, err := signin.New(st).User(cmd.Context(), admin)
	if err != nil {
		return err
	}
	if u.Disabled {
		return record.Invalid("", "user_disabled", record.Facts{"name": u.Name})
	}
	d, err := desk.Open(cmd.Context(), desk.Config{Store: st})
	if err != nil {
		return err
	}
	input, err := json.Marshal(map[string]string{"file": net.Source()})
	if err != nil {
		return err
	}
	outcome, err := d.Submit(cmd.Context(), desk.Request{Actor: u.Actor(), Command: "network.adopt", Input: input})
	switch {
	case err != nil:
		return err
	case !outcome.OK:
		return errors.New(outcome.Message[printer(cmd).Lang])
	}
	tell(cmd, "store.adopted", "network", net.ID, "seq", outcome.Seq)
	return nil
}
