package main

import (
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"kordon/border/network"
	"kordon/gateway/store"
)

// defaultData is where the commands that need a lasting store keep it unless told otherwise.
const defaultData = "kordon-data"

// storeFlags adds --data and --database.
func storeFlags(cmd *cobra.Command, dir string) *store.Location {
	var at store.Location
	cmd.Flags().StringVar(&at.Dir, "data", dir, "`folder` of the embedded SQLite store")
	cmd.Flags().StringVar(&at.URL, "database", "", "`URL` of a PostgreSQL database to use instead")
	return &at
}

// networkFlag adds --network.
func networkFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("network", "",
		"a network `file`, or one of "+strings.Join(network.Builtins(), ", ")+" (default: the store's, or "+network.Default+")")
}

// loadNetwork returns the built-in network or the file with that name, and nil for no name.
func loadNetwork(name string) (*network.Network, error) {
	if name == "" {
		return nil, nil
	}
	if _, err := os.Stat(name); slices.Contains(network.Builtins(), name) || err != nil && !strings.ContainsAny(name, `./\`) {
		return network.Builtin(name)
	}
	file, err := readAtMost(name, network.MaxBytes)
	if err != nil {
		return nil, err
	}
	return network.Parse(file)
}

// readAtMost reads one byte past the limit, so that the parser can say that the file is too large.
func readAtMost(name string, limit int64) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit+1))
}
