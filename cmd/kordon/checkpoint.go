package main

import (
	"cmp"
	"crypto/ed25519"
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"kordon/gateway/checkpoint"
	"kordon/gateway/replica"
	"kordon/gateway/store"
)

func checkpointCommand() *cobra.Command {
	return group("checkpoint", "Sign the journal's head, and prove later that history has not been rewritten",
		&cobra.Command{
			Use: "keygen FILE", Short: "Make the operator's key in FILE, and the railways' half in FILE.pub",
			Args: cobra.ExactArgs(1), RunE: makeKey,
		},
		signCommand(),
		withStore("kept", "Print the signatures that the two sites have traded", cobra.NoArgs, printKept),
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

func peerKeyFlag(cmd *cobra.Command) *[]string {
	return cmd.Flags().StringArray("peer-key", nil, "`file` with the other railway's public key; once for each that it uses")
}

type keyFlags struct {
	own   *string
	peers *[]string
}

func (f keyFlags) load() (keys checkpoint.Keys, err error) {
	if *f.own != "" {
		if keys.Own, err = loadKey(*f.own, checkpoint.ParsePrivate); err != nil {
			return keys, err
		}
	}
	if keys.Peers, err = loadPublic(*f.peers); err != nil {
		return keys, err
	}
	if keys.Own == nil && len(keys.Peers) > 0 {
		return keys, checkpoint.Error{Kind: "no_own_key"}
	}
	return keys, checkpoint.Apart(keys.Public(), keys.Peers)
}

func loadPublic(names []string) (keys []ed25519.PublicKey, err error) {
	keys = make([]ed25519.PublicKey, len(names))
	for i, name := range names {
		if keys[i], err = loadKey(name, checkpoint.ParsePublic); err != nil {
			return nil, err
		}
	}
	return keys, nil
}

func printKept(cmd *cobra.Command, st *store.Store, _ []string) error {
	kept, err := replica.Signatures(cmd.Context(), st)
	if err != nil {
		return err
	}
	return json.NewEncoder(cmd.OutOrStdout()).Encode(kept)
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
	peerFiles := peerKeyFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		keys, err := loadPublic(*keyFiles)
		if err != nil {
			return err
		}
		peers, err := loadPublic(*peerFiles)
		if err = cmp.Or(err, checkpoint.Apart(keys, peers)); err != nil {
			return err
		}
		return prove(cmd, args[0], args[1:], keys, peers)
	}
	return cmd
}

func prove(cmd *cobra.Command, journal string, files []string, keys, peers []ed25519.PublicKey) error {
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
		last, err := checkpoint.Prove(file, kept, slices.Concat(keys, peers), progress(cmd))
		if last.Seq > 0 {
			tell(cmd, "checkpoint.holds", "seq", last.Seq, "at", last.At)
		}
		if err != nil || len(peers) == 0 {
			return err
		}
		both := min(checkpoint.SignedUpTo(kept, keys), checkpoint.SignedUpTo(kept, peers))
		if both == 0 {
			return checkpoint.Error{Kind: "one_sided"}
		}
		tell(cmd, "checkpoint.both", "seq", both)
		return nil
	})
}
