// Package checkpoint lets a railway hold the operator to the journal. The operator signs its head,
// the railway keeps that, and any later copy of the journal must still lead through the same head.
package checkpoint

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"kordon/border/record"
	"kordon/gateway/store"
)

// Checkpoint is the operator's signed word that the journal had this head at this time.
type Checkpoint struct {
	store.Head
	Journal   string    `json:"journal"` // The hash of entry 1, which tells one journal from another.
	At        time.Time `json:"at"`
	Signature []byte    `json:"signature"` // Ed25519.
}

// signed is plain text, so that a court's expert can check a signature without Kordon.
func (c Checkpoint) signed() []byte {
	return fmt.Appendf(nil, "kordon checkpoint 1 %s %d %s %s", c.Journal, c.Seq, c.Hash, c.At.UTC().Format(time.RFC3339Nano))
}

// Error is why a checkpoint proves nothing, or proves that the journal has changed.
type Error struct {
	Kind string // Names its text in the catalogue.
	Nth  int    // Of an unreadable one in its file.
	Checkpoint
}

// Phrase gives the error's text in the catalogue.
func (e Error) Phrase() (string, record.Facts) {
	return "checkpoint." + e.Kind, record.Facts{"seq": e.Seq, "at": e.At, "nth": e.Nth}
}

func (e Error) Error() string { return fmt.Sprintf("checkpoint: %s (entry %d)", e.Kind, e.Seq) }

// Sign returns a checkpoint of the journal's head.
func Sign(ctx context.Context, st *store.Store, key ed25519.PrivateKey, now time.Time) (Checkpoint, error) {
	head, err := st.Head(ctx)
	if err != nil {
		return Checkpoint{}, err
	}
	return SignAt(ctx, st, head, key, now)
}

// SignAt is [Sign] for an entry that the caller has found in the journal.
func SignAt(ctx context.Context, st *store.Store, head store.Head, key ed25519.PrivateKey, now time.Time) (Checkpoint, error) {
	first, err := st.HashAt(ctx, 1)
	if first == "" {
		return Checkpoint{}, cmp.Or[error](err, store.Error{Kind: "missing"})
	}
	c := Checkpoint{Head: head, Journal: first, At: now.UTC().Truncate(time.Second)}
	c.Signature = ed25519.Sign(key, c.signed())
	return c, nil
}

// SignedBy reports whether one of the keys has signed it.
func (c Checkpoint) SignedBy(keys ...ed25519.PublicKey) bool {
	return slices.ContainsFunc(keys, func(key ed25519.PublicKey) bool { return ed25519.Verify(key, c.signed(), c.Signature) })
}

// SignedUpTo returns the last entry that one of the keys has signed, or zero.
func SignedUpTo(kept []Checkpoint, keys []ed25519.PublicKey) (seq int64) {
	for _, c := range slices.Backward(kept) {
		if c.Seq > seq && c.SignedBy(keys...) {
			seq = c.Seq
		}
	}
	return seq
}

// Bundle is several checkpoints in one JSON object.
type Bundle struct {
	Checkpoints []Checkpoint `json:"checkpoints"`
}

// Read reads a file of one or more checkpoints or bundles, as a shell of any system would have saved them.
func Read(from io.Reader) (all []Checkpoint, err error) {
	values := json.NewDecoder(transform.NewReader(from, unicode.BOMOverride(transform.Nop)))
	for {
		var value struct {
			Checkpoint
			Bundle
		}
		switch err := values.Decode(&value); {
		case errors.Is(err, io.EOF) && len(all) > 0:
			return all, nil
		case err != nil:
			return nil, Error{Kind: "unreadable", Nth: len(all) + 1}
		case value.Checkpoints == nil:
			value.Checkpoints = []Checkpoint{value.Checkpoint}
		case len(value.Checkpoints) == 0:
			return nil, Error{Kind: "none_kept"}
		}
		for _, c := range value.Checkpoints {
			if c.Seq < 1 || c.Signature == nil {
				return nil, Error{Kind: "unreadable", Nth: len(all) + 1}
			}
			all = append(all, c)
		}
	}
}

// Prove checks that each checkpoint is signed by one of the keys, and that the journal in a backup
// or an export leads through it. It returns the last of them, or a [Error] for the first that fails.
func Prove(journal io.Reader, kept []Checkpoint, keys []ed25519.PublicKey, progress store.Progress) (last Checkpoint, err error) {
	hashes := map[int64]string{1: ""}
	for _, c := range kept {
		if !c.SignedBy(keys...) {
			return last, Error{Kind: "unsigned", Checkpoint: c}
		}
		hashes[c.Seq] = ""
	}
	err = store.Inspect(journal, progress, func(entry store.Head) {
		if _, wanted := hashes[entry.Seq]; wanted {
			hashes[entry.Seq] = entry.Hash
		}
	})
	if err != nil {
		return last, err
	}
	for _, c := range slices.SortedFunc(slices.Values(kept), func(a, b Checkpoint) int { return cmp.Compare(a.Seq, b.Seq) }) {
		switch {
		case hashes[1] != c.Journal:
			return last, Error{Kind: "other_journal", Checkpoint: c}
		case hashes[c.Seq] == "":
			return last, Error{Kind: "too_short", Checkpoint: c}
		case hashes[c.Seq] != c.Hash:
			return last, Error{Kind: "rewritten", Checkpoint: c}
		}
		last = c
	}
	return last, nil
}
