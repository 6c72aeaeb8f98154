// Kordon keeps one record for both railways of the Hungarian–Ukrainian border.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kordon/border/network"
	"kordon/i18n"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := run(ctx, rootCommand())
	stop()
	os.Exit(status)
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:               "kordon",
		Short:             "One record for both railways of the Hungarian–Ukrainian border",
		SilenceUsage:      true,
		SilenceErrors:     true,
		PersistentPreRunE: flagsFromEnvironment,
	}
	root.PersistentFlags().String("lang", "", "language of messages: hu, uk or en (default: from LANG)")
	root.AddCommand(
		demoCommand(),
		serveCommand(),
		followCommand(),
		retireCommand(),
		promoteCommand(),
		strandedCommand(),
		userCommand(),
		webhookCommand(),
		group("network", "Manage the network that a store is worked by", checkNetworkCommand(), adoptCommand()),
		backupCommand(),
		restoreCommand(),
		verifyCommand(),
		rebuildCommand(),
		checkpointCommand(),
		readyCommand(),
		versionCommand(),
		replayCommand(),
		checkCommand(),
	)
	return root
}

// exit ends the program with a status other than 1, or without a message if err is nil.
type exit struct {
	status int
	err    error
}

func (e exit) Error() string { return fmt.Sprint(e.err) }
func (e exit) Unwrap() error { return e.err }

// run runs the command line and returns the exit status.
func run(ctx context.Context, root *cobra.Command) int {
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	end, ok := errors.AsType[exit](err)
	if !ok {
		end = exit{1, err}
	}
	if end.err != nil {
		complain(cmd, end.err)
	}
	return end.status
}

// complain prints an error, in the user's language if it has a text in the catalogue.
func complain(cmd *cobra.Command, err error) {
	p := printer(cmd)
	var phrase i18n.Phrase
	if mistakes, ok := errors.AsType[network.Mistakes](err); ok {
		for _, m := range mistakes {
			cmd.PrintErrln("kordon:", p.Value(m))
		}
	} else if errors.As(err, &phrase) {
		cmd.PrintErrln("kordon:", p.Value(phrase))
	} else {
		cmd.PrintErrln("kordon:", err)
	}
}

// printer writes in the language of --lang or the locale, on the machine's clock.
func printer(cmd *cobra.Command) i18n.Printer {
	asked := cmp.Or(cmd.Flag("lang").Value.String(), os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	asked, _, _ = strings.Cut(asked, ".")
	return i18n.Builtin().Printer(i18n.Match(asked, i18n.EN), time.Local)
}

// flagsFromEnvironment gives each flag that was not set the value of its KORDON_* variable.
func flagsFromEnvironment(cmd *cobra.Command, _ []string) (err error) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		name := "KORDON_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !flag.Changed {
			if failed := flag.Value.Set(value); failed != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", name, failed))
			}
			delete(flag.Annotations, cobra.BashCompOneRequiredFlag) // It has been given.
		}
	})
	return err
}
