package main

import (
	"cmp"
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"

	"kordon/border/record"
	"kordon/gateway/desk"
)

func adoptCommand() *cobra.Command {
	return asAdmin(&cobra.Command{
		Use: "adopt FILE", Short: "Put a network file or a built-in network in force; also while the service runs", Args: cobra.ExactArgs(1),
	}, adopt)
}

func adopt(cmd *cobra.Command, d *desk.Desk, admin record.Actor, args []string) error {
	net, err := loadNetwork(cmp.Or(args[0], "."))
	if err != nil {
		return err
	}
	input, err := json.Marshal(map[string]string{"file": net.Source()})
	if err != nil {
		return err
	}
	outcome, err := d.Submit(cmd.Context(), desk.Request{Actor: admin, Command: "network.adopt", Input: input})
	switch {
	case err != nil:
		return err
	case !outcome.OK:
		return errors.New(outcome.Message[printer(cmd).Lang])
	}
	tell(cmd, "store.adopted", "network", net.ID, "seq", outcome.Seq)
	return nil
}
