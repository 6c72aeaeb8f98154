// Package replica gives the second railway its own copy. There is one writer: a follower fetches the
// stored bytes behind its head, checks the chain, and applies them as a restore does. The two sites
// sign the heads that they agree on. Journals are never merged, and only a person promotes a copy.
package replica

import (
	"cmp"
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"kordon/gateway/checkpoint"
	"kordon/gateway/desk"
	"kordon/gateway/live"
	"kordon/gateway/store"
)

// Node is one site's part in that. Any node can be followed.
type Node struct {
	Store *store.Store
	Live  *live.Hub
	Keys  checkpoint.Keys
	// PublicURL is where people reach this node, if its operator has said.
	PublicURL string
	Log       *slog.Logger

	follower *Follower // Nil unless it follows.
	seen     atomic.Pointer[Standing]
}

// ErrBecameCopy stops a node whose store another process has made a follower's.
var ErrBecameCopy error = store.Error{Kind: "follower"}

func (n *Node) log() *slog.Logger { return cmp.Or(n.Log, slog.Default()) }

// Watch keeps [Node.Standing] up to date until ctx ends, or the node must stop.
func (n *Node) Watch(ctx context.Context) error {
	for store.Pause(ctx, time.Second) {
		if err := n.Look(ctx); err == ErrBecameCopy { //nolint:errorlint // It is never wrapped.
			return err
		}
	}
	return nil
}

// Look reads the node's standing from the store, and checks the journal against the last signatures.
func (n *Node) Look(ctx context.Context) (err error) {
	defer func() { n.Live.Announce(n.Standing().Digest()) }() // A copy ages even if its store is gone.
	var s Standing
	if n.follower == nil {
		if following, err := n.Store.Following(ctx); err != nil || following != nil {
			return cmp.Or(err, ErrBecameCopy)
		}
	}
	if err := n.Store.Read(ctx, func(now *store.Snapshot) (err error) { s.Custody, err = desk.CustodyAt(now); return err }); err != nil {
		return err
	}
	if s.Signed, err = n.lastSigned(ctx); err != nil {
		return err
	}
	const counts = `SELECT (SELECT count(*) FROM forks WHERE noted = 0), (SELECT coalesce(max(seq), 0) FROM followers WHERE verdict <> $1)`
	if err := n.Store.QueryRow(ctx, counts, []any{string(Differs)}, &s.Alarms, &s.Copied); err != nil {
		return err
	}
	n.seen.Store(&s)
	return nil
}

// Standing says how the node stands, without asking anything of the store.
func (n *Node) Standing() (s Standing) {
	if seen := n.seen.Load(); seen != nil {
		s = *seen
	}
	if n.follower != nil {
		s.Copy = new(n.follower.state())
	}
	s.Now = time.Now()
	return s
}
