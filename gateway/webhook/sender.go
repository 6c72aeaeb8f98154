package webhook

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v5"

	"kordon/gateway/event"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// Pace has a sender's times.
type Pace struct {
	Poll         time.Duration // Between looks at the targets and the journal's head.
	Lease        time.Duration // See [store.Store.Lead].
	Patience     time.Duration // For the answer to a first attempt. A retry gets four times as long.
	FirstRetry   time.Duration
	LongestRetry time.Duration
}

// Even a receiver that hangs has its first retry within ten seconds.
var usualPace = Pace{Poll: time.Second / 4, Lease: 5 * time.Second, Patience: 7 * time.Second, FirstRetry: time.Second, LongestRetry: 5 * time.Minute}

// Sender delivers to every target of a store. Only the store is required.
type Sender struct {
	Store *store.Store
	Log   *slog.Logger
	Pace  Pace
	Count func(target string) // Is told of each failed attempt.

	head atomic.Int64
}

// Run delivers until ctx ends, whenever no other node does. Without targets it writes nothing.
func (s *Sender) Run(ctx context.Context) {
	s.Pace, s.Log = cmp.Or(s.Pace, usualPace), cmp.Or(s.Log, slog.Default())
	for ; ctx.Err() == nil; store.Pause(ctx, 4*s.Pace.Poll) {
		if targets, _ := In(s.Store).List(ctx); len(targets) > 0 {
			s.Store.Lead(ctx, "webhooks", s.Pace.Lease, s.lead)
		}
	}
}

// shift is the goroutine that serves one target. Each has its own, so that a dead one delays nobody.
type shift struct {
	resumed int64
	stop    func()
	over    chan struct{}
}

func (s *Sender) lead(ctx context.Context) {
	var all sync.WaitGroup
	defer all.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	for shifts := map[string]shift{}; ctx.Err() == nil; store.Pause(ctx, s.Pace.Poll) {
		head, unread := s.Store.Head(ctx)
		targets, err := In(s.Store).List(ctx)
		if cmp.Or(unread, err) != nil {
			continue // The hub tells of a store that is gone.
		} else if len(targets) == 0 {
			return
		}
		s.head.Store(head.Seq)
		for id, running := range shifts {
			if !slices.ContainsFunc(targets, func(t Target) bool { return t.ID == id && t.resumed == running.resumed }) {
				running.stop()
				<-running.over
				delete(shifts, id)
			}
		}
		for _, t := range targets {
			if _, running := shifts[t.ID]; !running {
				ctx, stop := context.WithCancel(ctx)
				over := make(chan struct{})
				shifts[t.ID] = shift{t.resumed, stop, over}
				all.Go(func() { defer close(over); (&courier{Sender: s, Target: t, saved: t}).run(ctx) })
			}
		}
	}
}

// courier takes one target's events to it, in order.
type courier struct {
	*Sender
	Target
	saved Target
}

// errStopped says that a target is gone or was moved, or that its user is disabled or has another post.
var errStopped = errors.New("the target has changed")

func (c *courier) run(ctx context.Context) {
	for ctx.Err() == nil {
		if c.At.After == c.head.Load() {
			store.Pause(ctx, c.Pace.Poll)
		} else if more, err := c.deliverPage(ctx); err != nil || !more {
			if err != nil && !errors.Is(err, errStopped) && ctx.Err() == nil {
				c.Log.Warn("cannot read a webhook's events", "webhook", c.ID, "error", err)
				store.Pause(ctx, 20*c.Pace.Poll)
			}
			store.Pause(ctx, c.Pace.Poll)
		}
	}
}

// deliverPage saves once a page, since a write takes its turn among the commands. So a node that is
// killed sends up to a page again.
func (c *courier) deliverPage(ctx context.Context) (more bool, err error) {
	const pageSize = 20
	defer store.Contain(&err)
	defer c.save(ctx)
	u, err := c.holder(ctx)
	if err != nil {
		return false, err
	}
	page, err := event.Read(ctx, c.Store, event.Query{Reader: u.Actor(), From: c.At, Types: c.Types, Limit: pageSize})
	if err != nil {
		return false, err
	}
	for _, e := range page.Events {
		if err := c.insist(ctx, u, e); err != nil {
			return false, err
		}
		c.At, c.Delivered, c.FailingSince = e.Behind(), time.Now(), time.Time{}
	}
	c.At = event.Cursor{After: min(page.Next, page.Head)} // A restored journal may be shorter than the cursor.
	return page.More(), nil
}

// holder returns the target's user, if he is still to be sent anything.
func (c *courier) holder(ctx context.Context) (signin.User, error) {
	var same int
	if err := c.Store.QueryRow(ctx, `SELECT count(*) FROM webhooks WHERE id = $1 AND resumed = $2`, []any{c.ID, c.resumed}, &same); err != nil {
		return signin.User{}, err
	}
	u, err := signin.New(c.Store).User(ctx, c.User)
	if err == nil && (u.Disabled || same == 0) {
		err = errStopped
	}
	return u, err
}

// insist never gives an event up: one that was skipped would go unnoticed. An admin can skip it.
func (c *courier) insist(ctx context.Context, u signin.User, e event.Event) error {
	waits := backoff.ExponentialBackOff{InitialInterval: c.Pace.FirstRetry, MaxInterval: c.Pace.LongestRetry, Multiplier: 2, RandomizationFactor: 0.2}
	waits.Reset()
	for patience := c.Pace.Patience; ; patience = 4 * c.Pace.Patience {
		if now, err := c.holder(ctx); err != nil || now.Actor() != u.Actor() {
			return cmp.Or(err, errStopped)
		}
		err := c.post(ctx, e, patience)
		if err == nil || ctx.Err() != nil {
			return err
		}
		c.fail(err)
		c.save(ctx)
		if !store.Pause(ctx, waits.NextBackOff()) {
			return ctx.Err()
		}
	}
}

func (c *courier) fail(err error) {
	if c.Failed, c.Error = time.Now(), store.Remark(err); c.FailingSince.IsZero() {
		c.FailingSince = c.Failed
		c.Log.Warn("a webhook fails; retrying until it is taken", "webhook", c.ID, "error", c.Error)
	}
	if c.Count != nil {
		c.Count(c.ID)
	}
}

// save leaves it at that while only a few entries have passed that held nothing for the target.
func (c *courier) save(ctx context.Context) {
	if passed := c.At.After - c.saved.At.After; c.Health == c.saved.Health && passed >= 0 && passed < event.MaxEntries/10 {
		return
	}
	if err := In(c.Store).save(context.WithoutCancel(ctx), c.Target); err != nil {
		c.Log.Warn("cannot save how far a webhook has come", "webhook", c.ID, "error", err)
		return
	}
	c.saved = c.Target
}
