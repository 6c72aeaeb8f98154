package main

import (
	"crypto/ed25519"
	"encoding/json"
	"io"
	"time"

	"github.com/spf13/cobra"

	"kordon/gateway/checkpoint"
	"kordon/gateway/store"
)

func checkpointCommand() *cobra.Command {
	return group("checkpoint", "Sign the journal's head, and prove later that history has not been rewritten",
		&cobra.Command{
			Use: "keygen FILE", Short: "Make the operator's key in FILE, and the railways' half in FILE.pub",
			Args: cobra.ExactArgs(1), RunE: makeKey,
		},
		signCommand(),
		proveCommand(),
	)
}

func makeKey(cmd *cobra.Command, args []string) error {
	private, public, err := checkpoint.NewKey()
	save := func(name string, text []byte) {
		if err == nil {
			err = createFile(cmd, name, func(w io.Writer) error { _, err := w.Write(text); return err })
		}
	}
	save(args[0], private)
	if save(args[0]+".pub", public); err == nil {
		cmd.PrintErrln(printer(cmd).T("checkpoint.key_made", "private", args[0], "public", args[0]+".pub"))
	}
	return err
}

func checkpointKeyFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("checkpoint-key", "", "`file` with the operator's key for signing checkpoints")
}

func loadKey[K any](name string, parse func([]byte) (K, error)) (key K, err error) {
	file, err := readAtMost(name, checkpoint.MaxKeyBytes)
	if err != nil {
		return key, err
	}
	return parse(file)
}

func signCommand() *cobra.Command {
	var keyFile *string
	cmd := withExisting("sign", "Print a checkpoint of the journal's head", cobra.NoArgs,
		func(cmd *cobra.Command, st *store.Store, _ []string) error {
			key, err := loadKey(*keyFile, checkpoint.ParsePrivate)
			if err != nil {
				return err
			}
			signed, err := checkpoint.Sign(cmd.Context(), st, key, time.Now())
			if err != nil {
				return err
			}
			return json.NewEncoder(cmd.OutOrStdout()).Encode(signed)
		})
	keyFile = checkpointKeyFlag(cmd)
	_ = cmd.MarkFlagRequired("checkpoint-key") // It exists.
	return cmd
}

func proveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check JOURNAL CHECKPOINTS...",
		Short: "Prove, offline, that a backup or an exported journal leads through the checkpoints",
		Args:  cobra.MinimumNArgs(2),
	}
	keyFiles := cmd.Flags().StringArray("public-key", nil, "`file` with the operator's public key; once for each that he has used")
	_ = cmd.MarkFlagRequired("public-key") // It exists.
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		keys := make([]ed25519.PublicKey, len(*keyFiles))
		for i, name := range *keyFiles {
			if keys[i], err = loadKey(name, checkpoint.ParsePublic); err != nil {
				return err
			}
		}
		return prove(cmd, args[0], args[1:], keys)
	}
	return cmd
}

func prove(cmd *cobra.Command, journal string, files []string, keys []ed25519.PublicKey) error {
	var kept []checkpoint.Checkpoint
	for _, name := range files {
		err := readFile(cmd, name, func(file io.Reader) error {
			some, err := checkpoint.Read(file)
			kept = append(kept, some...)
			return err
		})
		if err != nil {
			return err
		}
	}
	return readFile(cmd, journal, func(file io.Reader) error {
		last, err := checkpoint.Prove(file, kept, keys, progress(cmd))
		if last.Seq > 0 {
			tell(cmd, "checkpoint.holds", "seq", last.Seq, "at", last.At)
		}
		return err
	})
}
