package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"kordon/gateway/store"
)

// release is set by .ci/release. Any other build takes its version from the checkout.
var release string

func version() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(release, build.Main.Version)
	}
	return release
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the release, and the schema of its store", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintf(cmd.OutOrStdout(), "kordon %s, schema %d, %s %s/%s\n",
				version(), store.Schema(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
