package main

import (
	"cmp"
	"context"
	"encoding/json"
	"os"

	"github.com/spf13/cobra"

	"kordon/border/network"
	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay FILE",
		Short: "Run a scenario on its own clock, in an empty store",
		Long: "Runs a scenario and prints one outcome a line. The store is temporary unless --data or --database\n" +
			"names an empty one, which can then be served as a training copy. Exits with 1 if an expectation\n" +
			"is not met, and with 2 if the scenario cannot be run.",
		Args: cobra.ExactArgs(1),
	}
	at, networkName := storeFlags(cmd, ""), networkFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		unmet, err := runReplay(cmd, args[0], *networkName, *at)
		switch {
		case err != nil:
			return exit{2, err}
		case unmet:
			return exit{status: 1}
		}
		return nil
	}
	return cmd
}

func runReplay(cmd *cobra.Command, file, networkName string, at store.Location) (unmet bool, err error) {
	net, err := loadNetwork(cmp.Or(networkName, network.Default))
	if err != nil {
		return false, err
	}
	steps, err := readScenario(file, net)
	if err != nil || len(steps) == 0 {
		return false, err
	}
	if at == (store.Location{}) {
		if at.Dir, err = os.MkdirTemp("", "kordon-replay-"); err != nil {
			return false, err
		}
		at.Scratch = true
		defer os.RemoveAll(at.Dir)
	}
	st, err := openEmpty(cmd.Context(), at)
	if err != nil {
		return false, err
	}
	defer st.Close()
	player, err := replay.NewPlayer(cmd.Context(), desk.Config{Store: st, Network: net}, steps[0].At)
	if err != nil {
		return false, err
	}
	player.Meet = signin.New(st).Meet
	out := json.NewEncoder(cmd.OutOrStdout())
	for _, step := range steps {
		outcome, err := player.Play(cmd.Context(), step)
		if err == nil {
			err = out.Encode(outcome)
		}
		if err != nil {
			return unmet, err
		}
		faults, err := player.Check(cmd.Context(), step, outcome)
		if err != nil {
			return unmet, err
		}
		for _, fault := range faults {
			complain(cmd, fault)
			unmet = true
		}
	}
	return unmet, nil
}

func readScenario(name string, net *network.Network) ([]replay.Step, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	steps, err := replay.Read(file)
	if err != nil {
		return nil, err
	}
	for _, step := range steps {
		if _, err := step.Actor(net); err != nil {
			return nil, err
		}
	}
	return steps, nil
}

func openEmpty(ctx context.Context, at store.Location) (*store.Store, error) {
	st, err := store.Open(ctx, at)
	if err != nil {
		return nil, err
	}
	err = st.Read(ctx, func(s *store.Snapshot) error {
		if s.Head.Seq > 1 { // The first entry is only the network, which "user add" may have given.
			return replay.Error{Kind: "not_empty"}
		}
		return nil
	})
	if err != nil {
		st.Close()
		return nil, err
	}
	return st, nil
}
