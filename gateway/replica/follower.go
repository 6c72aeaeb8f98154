package replica

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"kordon/gateway/store"
)

// Follower keeps a node's store a copy of another site's.
//
// A store that has been worked becomes a copy only once the other site is found to continue it. So
// following by mistake from the working store's own folder stops no border.
type Follower struct {
	node   *Node
	client *Client

	// These belong to whoever runs the rounds.
	now     Copy
	marked  bool // The store is a follower's.
	saved   store.Following
	greeted time.Time
	people  mirrored
	judged  store.Head // The other site's entry by which a fork was last looked into.
	broken  int64      // The other site's entry that the last excerpt failed at.
	ahead   *fetching  // The next excerpt of a copy that is far behind.

	mu    sync.Mutex
	shown Copy
}

// Why a follower stops.
var (
	ErrPromoted error = store.Error{Kind: "promoted"}
	ErrAhead    error = store.Error{Kind: "ahead"}
	ErrWorked   error = store.Error{Kind: "worked"}
)

// Follow makes the node a follower of that name, before anything else uses it. Nothing is asked yet.
func (n *Node) Follow(ctx context.Context, client *Client, name string) (*Follower, error) {
	f := &Follower{node: n, client: client, now: Copy{Source: client.URL}}
	err := n.Store.Write(ctx, func(w *store.Writer) error {
		if w.Following != nil {
			f.now.Following = *w.Following
		}
		f.now.Name, f.now.Work, f.now.Seq = name, cmp.Or(f.now.Work, client.URL), w.Head.Seq
		if f.marked = w.Following != nil || w.Head.Seq == 0; f.marked {
			w.Follow(f.now.Following)
		}
		return nil
	})
	f.saved, f.shown, n.follower = f.now.Following, f.now, f
	return f, err
}

// GiveUp frees a store into which nothing has been copied.
func (f *Follower) GiveUp(ctx context.Context) error {
	return f.node.Store.Write(ctx, func(w *store.Writer) error {
		if w.Head.Seq == 0 {
			w.StopFollowing()
		}
		return nil
	})
}

func (f *Follower) state() Copy {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.shown
}

// Work returns the URL at which work is done.
func (f *Follower) Work() string { return f.state().Work }

// Run follows until ctx ends, or the store is promoted. It calls done after each round, however
// that went. It gives up on a site that turns it away only while it has nothing to show.
func (f *Follower) Run(ctx context.Context, done func()) error {
	for wait := false; ; {
		err := f.round(ctx, wait)
		failure, _ := errors.AsType[Failure](err)
		switch {
		case ctx.Err() != nil:
			return nil //nolint:nilerr // Being stopped is no failure.
		case errors.Is(err, ErrPromoted) || errors.Is(err, ErrAhead) || errors.Is(err, ErrWorked):
			return err
		case f.now.Seq == 0 && (failure.Trouble == Refused || failure.Trouble == Strange):
			return errors.Join(err, f.GiveUp(ctx))
		case errors.Is(failure.Cause, errBusy):
			store.Pause(ctx, beat/20)
			continue
		case errors.Is(err, errOvertaken):
			err = nil
		}
		f.keepHeard(ctx, err)
		f.report(ctx, err, failure.Trouble)
		done()
		if wait = err == nil; !wait {
			f.greeted = time.Time{}
			store.Pause(ctx, beat/2)
		}
	}
}

// report shows how a round went, and logs each change of that.
func (f *Follower) report(ctx context.Context, err error, trouble Trouble) {
	was, log := f.now.Trouble, f.node.log()
	if f.now.Trouble, f.now.Detail = "", ""; err != nil {
		f.now.Trouble, f.now.Detail = cmp.Or(trouble, Unwritten), store.Remark(err)
	}
	f.mu.Lock()
	f.shown = f.now
	f.mu.Unlock()
	switch {
	case f.now.Trouble == was:
		return
	case err == nil:
		log.Info("following again", "url", f.client.URL, "seq", f.now.Seq)
	case trouble == Forked:
		log.Error("ALARM: taking nothing from a history that does not continue this copy", "url", f.client.URL, "seq", f.now.Seq)
	default:
		log.Warn("cannot follow; trying again", "url", f.client.URL, "seq", f.now.Seq, "trouble", f.now.Trouble, "error", f.now.Detail)
	}
	_ = f.node.Look(ctx) // The watch does so again in a moment.
}

// round takes what the other site has behind this store's head.
func (f *Follower) round(ctx context.Context, wait bool) (err error) {
	defer store.Contain(&err)
	ahead := f.ahead
	f.ahead = nil // After a failure it is out of date.
	head, err := f.look(ctx)
	if err != nil {
		return err
	}
	if time.Since(f.greeted) >= beat {
		if err := f.greet(ctx, head); err != nil {
			return err
		}
	}
	e, err := f.next(ctx, ahead, head.Seq, wait)
	if err != nil {
		return err
	}
	if e.Behind != head.Hash {
		return cmp.Or(f.greet(ctx, head), f.client.strange()) // That finds the fork, and keeps its evidence.
	}
	if len(e.links) > 0 && (e.Retired || !f.marked) { // Whoever takes over must have the last people too.
		if err := f.greet(ctx, head); err != nil {
			return err
		}
		f.greeted = time.Time{} // And the last entry is signed at once.
	}
	return f.take(ctx, head, e)
}

// fetching is an excerpt that has been asked for early.
type fetching struct {
	after int64
	get   func() (excerpt, error)
}

// fetchAhead has the link carry the next excerpt while the store takes this one.
func (f *Follower) fetchAhead(ctx context.Context, after int64) {
	get := sync.OnceValues(func() (e excerpt, err error) {
		defer store.Contain(&err)
		return f.client.entries(ctx, after, false)
	})
	go get() //nolint:errcheck // The next round gets the error.
	f.ahead = &fetching{after, get}
}

func (f *Follower) next(ctx context.Context, ahead *fetching, after int64, wait bool) (excerpt, error) {
	if ahead != nil && ahead.after == after {
		return ahead.get()
	}
	return f.client.entries(ctx, after, wait)
}

// look returns the store's head, and learns what other processes have done to the store.
func (f *Follower) look(ctx context.Context) (store.Head, error) {
	head, err := f.node.Store.Head(ctx)
	following, unread := f.node.Store.Following(ctx)
	switch err = cmp.Or(err, unread); {
	case err != nil:
		return head, err
	case following == nil && f.marked:
		return head, ErrPromoted
	case following == nil && head.Seq != f.now.Seq:
		return head, ErrWorked
	case following != nil && following.Level.After(f.now.Level) && head.Seq != f.now.Seq: // By a second follower on the same database.
		f.now.Level = following.Level
	}
	f.marked, f.now.Seq = following != nil, head.Seq
	return head, nil
}

// take is all or nothing.
func (f *Follower) take(ctx context.Context, head store.Head, e excerpt) error {
	f.now.Heard = e.Head.Seq
	stretch, err := store.CheckLinks(head, e.links)
	broken, _ := errors.AsType[store.Error](err)
	if f.broken = broken.Seq; err != nil {
		return f.refuse(ctx, head, e, broken)
	}
	next, reached := f.now.Following, stretch.End()
	if level := e.came.Add(-e.Stale); reached == e.Head && level.Unix() > 0 {
		next.Level = level
	} else if f.marked && reached.Seq < e.Head.Seq {
		f.fetchAhead(ctx, reached.Seq)
	}
	if f.marked && (reached != head || f.worthSaving(next)) {
		err := f.write(ctx, head, func(w *store.Writer) error {
			if err := w.Take(stretch); err != nil {
				return err
			}
			w.Follow(next)
			return nil
		})
		if err != nil {
			return err
		}
		f.saved, f.now.Seq = next, reached.Seq
		f.node.Live.Wake(reached.Seq)
	}
	f.now.Following = next
	return nil
}

// keepHeard stores that the other site does not end where this copy does. A retirement here is then not the last word.
func (f *Follower) keepHeard(ctx context.Context, failure error) {
	if failure == nil || !f.marked || f.now.Heard == f.now.Seq || f.saved.Heard != f.now.Seq {
		return
	}
	err := f.node.Store.Write(ctx, func(w *store.Writer) error {
		if w.Following != nil {
			w.Follow(f.now.Following)
		}
		return nil
	})
	if err == nil { // Else the next round tries again.
		f.saved = f.now.Following
	}
}

// worthSaving lets the stored age lag a little, which after a kill errs on the old side.
func (f *Follower) worthSaving(next store.Following) bool {
	return next.Heard != f.saved.Heard || next.Work != f.saved.Work || next.Level.Sub(f.saved.Level).Abs() > noteStep
}

// errOvertaken says that another process has written to the store. The next round starts from there.
var errOvertaken = errors.New("another process has written to this store")

func (f *Follower) write(ctx context.Context, head store.Head, write func(*store.Writer) error) error {
	return f.node.Store.Write(ctx, func(w *store.Writer) error {
		switch {
		case f.marked && w.Following == nil:
			return ErrPromoted
		case w.Head != head:
			return errOvertaken
		}
		return write(w)
	})
}
