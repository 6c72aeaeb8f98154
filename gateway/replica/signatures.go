package replica

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"kordon/gateway/checkpoint"
	"kordon/gateway/store"
)

// Pair is both sites' signatures on one head.
type Pair struct{ Ours, Theirs checkpoint.Checkpoint }

// Seq returns the entry up to which both have signed, or zero.
func (p Pair) Seq() int64 { return p.Ours.Seq }

// sign returns nil without a key, and for an empty journal.
func (n *Node) sign(ctx context.Context, head store.Head) (*checkpoint.Checkpoint, error) {
	if n.Keys.Own == nil || head.Seq == 0 {
		return nil, nil
	}
	c, err := checkpoint.SignAt(ctx, n.Store, head, n.Keys.Own, time.Now())
	return &c, err
}

// trusts reports whether the other railway has signed a head.
func (n *Node) trusts(c *checkpoint.Checkpoint, head store.Head) bool {
	return c != nil && c.Head == head && c.SignedBy(n.Keys.Peers...)
}

// keepPair keeps the last pair of each hour. A signature covers all before it, so the earlier ones
// only tell when an entry was already there.
func (n *Node) keepPair(ctx context.Context, p Pair) error {
	if last, err := n.lastSigned(ctx); err != nil || last.Seq() >= p.Seq() {
		return err
	}
	ours, _ := json.Marshal(p.Ours) // Both have been JSON before.
	theirs, _ := json.Marshal(p.Theirs)
	at := p.Ours.At.Unix()
	return n.Store.Transact(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM countersigned WHERE broken = 0 AND at >= $1 AND at <= $2
			AND seq = (SELECT max(seq) FROM countersigned WHERE broken = 0 AND seq < $3)`, at-at%3600, at, p.Seq())
		if err == nil {
			_, err = tx.ExecContext(ctx, `INSERT INTO countersigned VALUES ($1, $2, $3, $4, $5, 0)
				ON CONFLICT (broken, seq, hash) DO UPDATE SET at = $3, ours = $4, theirs = $5`, p.Seq(), p.Ours.Hash, at, string(ours), string(theirs))
		}
		return err
	})
}

func pairs(ctx context.Context, st *store.Store, rest string) (all []Pair, err error) {
	err = st.Query(ctx, `SELECT ours, theirs FROM countersigned WHERE broken = 0 `+rest, nil, func(scan func(...any) error) error {
		var p Pair
		var ours, theirs []byte
		err := scan(&ours, &theirs)
		if err == nil {
			err = errors.Join(json.Unmarshal(ours, &p.Ours), json.Unmarshal(theirs, &p.Theirs))
		}
		all = append(all, p)
		return err
	})
	return all, err
}

// Signatures returns all that a store keeps of both sites, oldest first.
func Signatures(ctx context.Context, st *store.Store) (checkpoint.Bundle, error) {
	all, err := pairs(ctx, st, `ORDER BY seq`)
	kept := checkpoint.Bundle{Checkpoints: []checkpoint.Checkpoint{}}
	for _, p := range all {
		kept.Checkpoints = append(kept.Checkpoints, p.Ours, p.Theirs)
	}
	return kept, err
}

func lastPair(ctx context.Context, st *store.Store) (Pair, error) {
	last, err := pairs(ctx, st, `ORDER BY seq DESC LIMIT 1`)
	if err != nil || len(last) == 0 {
		return Pair{}, err
	}
	return last[0], nil
}

// lastSigned returns the last pair if it is by today's keys. If the journal no longer leads through
// it, this store's own history has been rewritten: that is kept as a fork.
func (n *Node) lastSigned(ctx context.Context) (Pair, error) {
	p, err := lastPair(ctx, n.Store)
	if err != nil || p.Seq() == 0 {
		return Pair{}, err
	}
	switch holds, err := n.Store.Holds(ctx, p.Ours.Head); {
	case err != nil:
		return Pair{}, err
	case !holds:
		return Pair{}, n.setAside(ctx, p)
	case !p.Ours.SignedBy(n.Keys.Public()...) || !n.trusts(&p.Theirs, p.Ours.Head):
		return Pair{}, nil
	}
	return p, nil
}

func (n *Node) setAside(ctx context.Context, broken Pair) error {
	head, err := n.Store.Head(ctx)
	if err == nil {
		err = n.keepFork(ctx, Fork{Kind: Rewritten, Ours: head, Theirs: broken.Ours.Head})
	}
	if err == nil {
		_, err = n.Store.Exec(ctx, `UPDATE countersigned SET broken = 1 + (SELECT max(broken) FROM countersigned) WHERE broken = 0
			AND NOT EXISTS (SELECT 1 FROM journal j WHERE j.seq = countersigned.seq AND j.hash = countersigned.hash)`)
	}
	return err
}
