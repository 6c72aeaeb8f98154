package main

import (
	"cmp"

	"github.com/spf13/cobra"
)

func checkNetworkCommand() *cobra.Command {
	return &cobra.Command{
		Use: "check FILE", Short: "Report each mistake of a network file with its line", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			net, err := loadNetwork(cmp.Or(args[0], "."))
			if err != nil {
				return err
			}
			checks := 0
			if net.Control != nil {
				checks = len(net.Control.Checks)
			}
			tell(cmd, "network.sound",
				"name", net.Name, "id", net.ID, "places", len(net.Places), "sections", len(net.Sections), "checks", checks)
			return nil
		},
	}
}
