package replica

import (
	"bufio"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// Send writes the entries behind one. If told to wait and there are none, it does so for a moment.
func (n *Node) Send(ctx context.Context, to io.Writer, after int64, wait bool) error {
	if wait {
		brief, cancel := context.WithTimeout(ctx, beat)
		n.Live.Await(brief, after)
		cancel()
	}
	h := heading{Format: format}
	if s := n.Standing(); s.Copy != nil {
		h.Stale = s.Now.Sub(s.Copy.Level)
	}
	var links []store.Link
	err := n.Store.Read(ctx, func(s *store.Snapshot) error {
		custody, err := desk.CustodyAt(s)
		if h.Head, h.Retired = s.Head, custody.RetiredTo != ""; err != nil {
			return err
		}
		if h.Behind, err = n.Store.HashAt(ctx, after); err == nil && after < s.Head.Seq {
			links, err = n.Store.Excerpt(ctx, after, s.Head.Seq, maxEntries, maxBytes)
		}
		return err
	})
	if err != nil {
		return err
	}
	h.Entries = len(links)
	out := bufio.NewWriterSize(to, 32<<10) // It keeps its first error for Flush.
	_ = json.NewEncoder(out).Encode(h)
	for _, l := range links { // By hand, since an encoder might respell the stored bytes.
		fmt.Fprintf(out, `{"seq":%d,"hash":%q,"entry":%s`, l.Seq, l.Hash, l.Body)
		if l.File != nil {
			fmt.Fprintf(out, `,"file":"%s"`, base64.StdEncoding.EncodeToString(l.File))
		}
		fmt.Fprintln(out, "}")
	}
	return out.Flush()
}

// Answer checks a follower's head against this journal, and trades signatures on it.
func (n *Node) Answer(ctx context.Context, user string, g Greeting) (a Answer, err error) {
	if err := desk.CheckSiteName("name", g.Name); err != nil {
		return a, err
	}
	if g.Head.Seq < 0 {
		return a, record.Invalid("head", "seq", nil)
	}
	a = Answer{Format: format, Work: n.PublicURL}
	if c := n.Standing().Copy; c != nil {
		a.Work = c.Work
	}
	if a.Head, err = n.Store.Head(ctx); err != nil {
		return a, err
	}
	a.Nearest.Seq = min(g.Head.Seq, a.Head.Seq)
	if a.Nearest.Hash, err = n.Store.HashAt(ctx, a.Nearest.Seq); err != nil {
		return a, err
	}
	if a.Signature, err = n.sign(ctx, a.Nearest); err != nil {
		return a, err
	}
	// A node that cannot write is the very one that must still be copied.
	if err := errors.Join(n.judge(ctx, user, g, &a), n.recheck(ctx, g, a.Head)); err != nil && ctx.Err() == nil {
		n.log().Warn("cannot keep what a follower said", "follower", g.Name, "error", err)
	}
	if a.Verdict == Differs {
		return a, nil
	}
	people, err := signin.New(n.Store).People(ctx)
	if a.Digest = fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%#v", people))); a.Digest != g.People {
		a.People = people
	}
	return a, errors.Join(err, n.Store.QueryRow(ctx, `SELECT count(*) FROM webhooks`, nil, &a.Webhooks))
}

// judge raises the alarm only on a trusted signature: any auditor could send a head that is not ours.
func (n *Node) judge(ctx context.Context, user string, g Greeting, a *Answer) (err error) {
	trusted := n.trusts(g.Signature, g.Head)
	switch a.Verdict = Unsigned; {
	case a.Nearest != g.Head:
		if a.Verdict = Differs; trusted {
			err = n.keepFork(ctx, Fork{Kind: Disowned, Site: g.Name, Ours: a.Head, Theirs: g.Head, Offered: g.Signature})
		}
	case g.Signature == nil || a.Signature == nil:
	case !trusted || g.Signature.Journal != a.Signature.Journal:
		a.Verdict = UnknownKey
	default:
		if err = n.keepPair(ctx, Pair{Ours: *a.Signature, Theirs: *g.Signature}); err == nil {
			a.Verdict = Countersigned
		}
	}
	return errors.Join(err, n.noteFollower(ctx, Seen{Name: g.Name, User: user, Seq: g.Head.Seq, Verdict: a.Verdict, At: time.Now()}))
}

// recheck looks for itself at an entry that a follower has refused, so it need trust nobody.
func (n *Node) recheck(ctx context.Context, g Greeting, head store.Head) (err error) {
	if g.Broken < 1 || g.Broken > head.Seq {
		return nil
	}
	before := store.Head{Seq: g.Broken - 1}
	if before.Hash, err = n.Store.HashAt(ctx, before.Seq); err != nil {
		return err
	}
	links, err := n.Store.Excerpt(ctx, before.Seq, head.Seq, 1, maxBytes)
	if err != nil {
		return err
	}
	if _, broken := store.CheckLinks(before, links); broken != nil {
		return n.keepFork(ctx, Fork{Kind: Damaged, Site: g.Name, Seq: g.Broken, Ours: head, Theirs: g.Head, Entries: offers(links, g.Broken)})
	}
	return nil
}

// Seen is a follower as it last described itself.
type Seen struct {
	Name, User string
	Seq        int64
	Verdict    Verdict
	At         time.Time
}

const (
	// noteStep spares a write for each greeting of a follower that has nothing new to say.
	noteStep     = 30 * time.Second
	maxFollowers = 20
)

// Silent reports whether the follower has stopped greeting.
func (s Seen) Silent(now time.Time) bool { return now.Sub(s.At) > 2*noteStep }

// Followers lists those who have greeted a store, the latest first.
func Followers(ctx context.Context, st *store.Store) (all []Seen, err error) {
	err = st.Query(ctx, `SELECT name, user_name, seq, verdict, seen FROM followers ORDER BY seen DESC, name`, nil, func(scan func(...any) error) error {
		var s Seen
		err := scan(&s.Name, &s.User, &s.Seq, &s.Verdict, store.Seconds(&s.At))
		all = append(all, s)
		return err
	})
	return all, err
}

func (n *Node) noteFollower(ctx context.Context, now Seen) error {
	all, err := Followers(ctx, n.Store)
	if err != nil {
		return err
	}
	for _, was := range all {
		recent := now.At.Sub(was.At).Abs() < noteStep
		if was.At = now.At; was == now && recent {
			return nil
		}
	}
	return n.Store.Transact(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO followers VALUES ($1, $2, $3, $4, $5)
			ON CONFLICT (name) DO UPDATE SET user_name = $2, seq = $3, verdict = $4, seen = $5`, now.Name, now.User, now.Seq, string(now.Verdict), now.At.Unix())
		if err == nil && len(all) >= maxFollowers {
			_, err = tx.ExecContext(ctx, `DELETE FROM followers WHERE name NOT IN (SELECT name FROM followers ORDER BY seen DESC LIMIT $1)`, maxFollowers)
		}
		return err
	})
}
