package replica

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"kordon/gateway/checkpoint"
	"kordon/gateway/store"
)

// ForkKind says how two histories came apart. It names the text "sites.fork."+ForkKind.
type ForkKind string

// The kinds of fork.
const (
	Diverged   ForkKind = "diverged"   // The other site has other entries from Seq on.
	Shorter    ForkKind = "shorter"    // It lacks those from Seq on.
	Altered    ForkKind = "altered"    // Its entry Seq does not follow from the one before.
	Attachment ForkKind = "attachment" // The attachment of its entry Seq is missing or altered.
	Disowned   ForkKind = "disowned"   // A follower has signed a head that this journal lacks.
	Damaged    ForkKind = "damaged"    // This journal's entry Seq, or its attachment, is missing or altered.
	Rewritten  ForkKind = "rewritten"  // This journal lacks a head that both sites have signed.
)

// Fork is the evidence that two histories differ. It is never deleted.
type Fork struct {
	ID     string     `json:"id"`
	Kind   ForkKind   `json:"kind"`
	Found  time.Time  `json:"found"`
	Site   string     `json:"site,omitempty"` // The other's URL or name.
	Seq    int64      `json:"seq,omitempty"`  // The first entry that they do not share, if that is known.
	Ours   store.Head `json:"ours"`
	Theirs store.Head `json:"theirs"`
	// Bundle has the last head that both had signed, so the file can be given to "checkpoint check".
	checkpoint.Bundle
	Offered *checkpoint.Checkpoint `json:"offered,omitempty"` // The other site's signature on its own history.
	Entries []Offer                `json:"entries,omitempty"` // The first of that history, from Seq on.

	Noted   time.Time `json:"noted,omitzero"`
	NotedBy string    `json:"noted_by,omitempty"`
}

// Offer is an entry as the other site sent it.
type Offer struct {
	store.Head
	Text string `json:"text"`
}

const (
	maxOffers = 20
	// maxForks keeps a site that tells a new story each time from filling the disk. The first are kept.
	maxForks = 200
)

func offers(links []store.Link, from int64) (all []Offer) {
	for _, l := range links {
		if l.Seq >= from && len(all) < maxOffers {
			all = append(all, Offer{l.Head, string(l.Body)})
		}
	}
	return all
}

// keepFork logs a fork and keeps its evidence, unless it has before.
func (n *Node) keepFork(ctx context.Context, f Fork) error {
	identity := fmt.Sprint(f.Kind, f.Theirs)
	switch first := f.Entries[:min(len(f.Entries), 1)]; { // The worked site's head moves on, and it is the same fork.
	case f.Kind == Damaged:
		identity = fmt.Sprint(f.Kind, f.Seq, first)
	case f.Seq > 0:
		identity = fmt.Sprint(f.Kind, f.Seq, f.Ours, first)
	}
	f.ID, f.Found = fmt.Sprintf("%.8x", sha256.Sum256([]byte(identity))), time.Now().UTC().Truncate(time.Second)
	var kept, same int
	err := n.Store.QueryRow(ctx, `SELECT count(*), count(CASE id WHEN $1 THEN 1 END) FROM forks`, []any{f.ID}, &kept, &same)
	if err != nil || same > 0 {
		return err
	}
	n.log().Error("ALARM: the two sites' histories differ; see /admin/sites",
		"fork", f.ID, "kind", f.Kind, "site", f.Site, "entry", f.Seq, "ours", f.Ours.Seq, "theirs", f.Theirs.Seq)
	last, err := lastPair(ctx, n.Store)
	if err != nil || kept >= maxForks {
		return err
	}
	if f.Checkpoints = []checkpoint.Checkpoint{}; last.Seq() > 0 {
		f.Checkpoints = append(f.Checkpoints, last.Ours, last.Theirs)
	}
	evidence, err := json.Marshal(f)
	if err == nil {
		_, err = n.Store.Exec(ctx, `INSERT INTO forks VALUES ($1, $2, $3, 0, '') ON CONFLICT DO NOTHING`, f.ID, f.Found.Unix(), string(evidence))
	}
	return err
}

// Forks lists the evidence that a store keeps, the latest first.
func Forks(ctx context.Context, st *store.Store) (all []Fork, err error) {
	err = st.Query(ctx, `SELECT evidence, noted, noted_by FROM forks ORDER BY found DESC, id`, nil, func(scan func(...any) error) error {
		var f Fork
		var evidence []byte
		err := scan(&evidence, store.Seconds(&f.Noted), &f.NotedBy)
		if err == nil {
			err = json.Unmarshal(evidence, &f)
		}
		all = append(all, f)
		return err
	})
	return all, err
}

// FindFork returns the evidence with that id.
func FindFork(ctx context.Context, st *store.Store, id string) (f Fork, ok bool, err error) {
	all, err := Forks(ctx, st)
	i := slices.IndexFunc(all, func(f Fork) bool { return f.ID == id })
	if err != nil || i < 0 {
		return f, false, err
	}
	return all[i], true, nil
}

// Note ends the alarm of a fork in an admin's name. A follower's goes on for as long as the fork does.
func (n *Node) Note(ctx context.Context, f Fork, admin string) error {
	if _, err := n.Store.Exec(ctx, `UPDATE forks SET noted = $1, noted_by = $2 WHERE id = $3 AND noted = 0`, time.Now().Unix(), admin, f.ID); err != nil {
		return err
	}
	return n.Look(ctx)
}

// Shared returns the last entry that a store has in common with another journal, whose hashes theirs
// gives. A hash covers all before it, so a few questions are enough.
func Shared(ctx context.Context, st *store.Store, theirs func(ctx context.Context, seq int64) (string, error)) (int64, error) {
	head, err := st.Head(ctx)
	shared, apart := int64(0), head.Seq+1
	for err == nil && apart-shared > 1 {
		middle := store.Head{Seq: shared + (apart-shared)/2}
		var same bool
		if middle.Hash, err = theirs(ctx, middle.Seq); err == nil {
			same, err = st.Holds(ctx, middle)
		}
		if same {
			shared = middle.Seq
		} else {
			apart = middle.Seq
		}
	}
	return shared, err
}
