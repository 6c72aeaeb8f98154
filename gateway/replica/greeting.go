package replica

import (
	"cmp"
	"context"
	"errors"
	"time"

	"kordon/gateway/mail"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// mirrored is when the other site's people were last taken, and their digest.
type mirrored struct {
	digest string
	at     time.Time
}

// greet has the other site confirm this store's head. Only then does it take that site's people and signature.
func (f *Follower) greet(ctx context.Context, head store.Head) (err error) {
	g := Greeting{Name: f.now.Name, Head: head, People: f.people.digest, Broken: f.broken}
	if len(f.now.Passed) > 0 && time.Since(f.people.at) > noteStep { // An admin may have settled it here.
		g.People = ""
	}
	// A worked store may merely be ahead. Its signature would raise the alarm over there for a slip.
	if f.marked || f.judged.Seq > 0 {
		if g.Signature, err = f.node.sign(ctx, head); err != nil {
			return err
		}
	}
	a, err := f.client.greet(ctx, g)
	if err != nil {
		return err
	}
	if a.Nearest != head {
		return f.lookInto(ctx, head, a)
	}
	work, _ := mail.ParsePublicURL(a.Work)
	f.now.Work, f.now.Webhooks, f.now.Verdict = cmp.Or(work, f.client.URL), a.Webhooks, a.Verdict
	f.greeted, f.judged, f.now.Heard = time.Now(), store.Head{}, a.Head.Seq
	if !f.marked && a.Head.Seq > head.Seq {
		if err := f.write(ctx, head, func(w *store.Writer) error { w.Follow(f.now.Following); return nil }); err != nil {
			return err
		}
		f.marked = true
	}
	if f.marked && a.Digest != g.People {
		if err := f.mirror(ctx, a); err != nil {
			return err
		}
	}
	return f.countersign(ctx, g, a)
}

func (f *Follower) mirror(ctx context.Context, a Answer) error {
	for i, p := range a.People {
		a.People[i].Email, _ = mail.CleanAddress(p.Email) // It will go into a header.
	}
	passed, err := signin.New(f.node.Store).Mirror(ctx, a.People)
	if err == nil {
		f.now.Passed, f.people = passed, mirrored{a.Digest, time.Now()}
	}
	return err
}

func (f *Follower) countersign(ctx context.Context, g Greeting, a Answer) error {
	trusted := g.Signature != nil && f.node.trusts(a.Signature, g.Head) && a.Signature.Journal == g.Signature.Journal
	stranger := !trusted && g.Signature != nil && a.Signature != nil
	if stranger && !f.now.Stranger {
		f.node.log().Warn("the other site signs with a key that --peer-key does not name", "url", f.client.URL)
	}
	if f.now.Stranger = stranger; !trusted {
		return nil
	}
	return f.node.keepPair(ctx, Pair{Ours: *g.Signature, Theirs: *a.Signature})
}

// lookInto finds where the two histories part, and keeps what the other site offers from there.
func (f *Follower) lookInto(ctx context.Context, head store.Head, a Answer) error {
	forked := Failure{Forked, f.client.URL, errors.New("its history does not continue this one")}
	f.now.Heard = 0
	if a.Nearest == f.judged && a.Nearest.Seq > 0 {
		return forked
	}
	fork := Fork{Kind: Diverged, Site: f.client.URL, Ours: head, Theirs: a.Head, Offered: a.Signature}
	shared, err := Shared(ctx, f.node.Store, f.client.HashAt)
	if fork.Seq = shared + 1; err == nil && shared >= a.Head.Seq {
		if fork.Kind = Shorter; !f.marked {
			return ErrAhead
		}
	} else if err == nil {
		var e excerpt
		e, err = f.client.entries(ctx, shared, false)
		fork.Entries = offers(e.links, fork.Seq)
	}
	if err != nil { // The fork is certain, even if its place is not.
		fork.Seq, fork.Theirs = 0, a.Nearest
	}
	if unkept := f.node.keepFork(ctx, fork); unkept == nil && err == nil {
		f.judged = a.Nearest
	}
	return forked
}

// refuse keeps the evidence of entries that break the chain.
func (f *Follower) refuse(ctx context.Context, head store.Head, e excerpt, broken store.Error) error {
	fork := Fork{Kind: Altered, Site: f.client.URL, Seq: broken.Seq, Ours: head, Theirs: e.Head, Entries: offers(e.links, broken.Seq)}
	if broken.Kind == "attachment" {
		fork.Kind = Attachment
	}
	return Failure{Forked, f.client.URL, errors.Join(broken, f.node.keepFork(ctx, fork))}
}
