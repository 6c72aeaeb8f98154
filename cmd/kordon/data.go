package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"kordon/gateway/desk"
	"kordon/gateway/store"
)

// storeJob is a subcommand's work on an open store.
type storeJob func(*cobra.Command, *store.Store, []string) error

// withStore makes a subcommand that is given the open store.
func withStore(use, short string, args cobra.PositionalArgs, run storeJob) *cobra.Command {
	return opening(store.Open, &cobra.Command{Use: use, Short: short, Args: args}, run)
}

// withExisting is [withStore] for a job that must neither make a store nor upgrade one.
func withExisting(use, short string, args cobra.PositionalArgs, run storeJob) *cobra.Command {
	return opening(store.OpenExisting, &cobra.Command{Use: use, Short: short, Args: args}, run)
}

func opening(open func(context.Context, store.Location) (*store.Store, error), cmd *cobra.Command, run storeJob) *cobra.Command {
	at := storeFlags(cmd, defaultData)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		st, err := open(cmd.Context(), *at)
		if err != nil {
			return err
		}
		defer st.Close()
		return run(cmd, st, args)
	}
	return cmd
}

func verifyCommand() *cobra.Command {
	return withExisting("verify", "Check the journal's chain, and the state against it; also while the service runs",
		cobra.NoArgs, verify)
}

func verify(cmd *cobra.Command, st *store.Store, _ []string) error {
	head, err := st.Head(cmd.Context()) // Whatever follows it meanwhile is checked as well.
	if err == nil {
		err = st.Verify(cmd.Context(), progress(cmd))
	}
	if err == nil {
		tell(cmd, "store.verified", "seq", head.Seq, "hash", head.Hash)
	}
	return err
}

func rebuildCommand() *cobra.Command {
	return withExisting("rebuild", "Make the state anew from the journal; stop every node first", cobra.NoArgs,
		func(cmd *cobra.Command, st *store.Store, args []string) error {
			if err := st.Rebuild(cmd.Context(), progress(cmd)); err != nil {
				return err
			}
			return verify(cmd, st, args)
		})
}

func backupCommand() *cobra.Command {
	var journalOnly bool
	cmd := withExisting("backup FILE", "Write a consistent copy to a new file, or to - ; also while the service runs",
		cobra.ExactArgs(1), func(cmd *cobra.Command, st *store.Store, args []string) error {
			write := st.Backup
			if journalOnly {
				write = st.Export
			}
			var head store.Head
			err := createFile(cmd, args[0], func(file io.Writer) (err error) {
				head, err = write(cmd.Context(), file, progress(cmd))
				return err
			})
			if err == nil {
				cmd.PrintErrln(printer(cmd).T("store.backed_up", "seq", head.Seq))
			}
			return err
		})
	cmd.Flags().BoolVar(&journalOnly, "journal-only", false,
		"leave out accounts and attachments: a copy to hand to a railway, not to restore")
	return cmd
}

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill an empty store of either kind from a backup, or from -",
		Long: "Fills an empty store from a backup. Trains may have moved since it was made, so every section is then\n" +
			"unverified until its two dispatchers confirm its state.",
		Args: cobra.ExactArgs(1),
	}
	at := storeFlags(cmd, defaultData)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return readFile(cmd, args[0], func(file io.Reader) error {
			st, err := store.OpenToRestore(cmd.Context(), *at)
			if err != nil {
				return err
			}
			defer st.Close()
			last, err := desk.Restore(cmd.Context(), desk.Config{Store: st}, file, progress(cmd))
			if err != nil {
				return err
			}
			if head, _ := st.Head(cmd.Context()); last.Seq > 0 && head.Seq == last.Seq {
				tell(cmd, "store.restored_closed", "seq", last.Seq, "at", last.At)
			} else {
				tell(cmd, "store.restored", "seq", last.Seq, "at", last.At)
			}
			return nil
		})
	}
	return cmd
}
