package mail

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v5"

	"kordon/border/record"
	"kordon/gateway/alert"
	"kordon/gateway/desk"
	"kordon/gateway/event"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// Pace has a sender's times.
type Pace struct {
	Poll         time.Duration // Between looks at what stands.
	Lease        time.Duration // See [store.Store.Lead].
	Gather       time.Duration // Between two letters to one person.
	Patience     time.Duration // For a first attempt. A retry gets four times as long.
	FirstRetry   time.Duration
	LongestRetry time.Duration
}

var usualPace = Pace{
	Poll: time.Second, Lease: 5 * time.Second, Gather: time.Minute,
	Patience: 6 * time.Second, FirstRetry: time.Second, LongestRetry: time.Minute,
}

const (
	maxAlerts  = 100 // In one letter. The rest are in the next.
	maxLetters = 8   // Under way at once.
)

// Sender writes to everybody who has an address. It keeps no queue: each letter is made afresh of
// the alerts that stand and that its reader has not had.
type Sender struct {
	Desk      *desk.Desk
	Carrier   Carrier
	PublicURL string // See [ParsePublicURL].
	Log       *slog.Logger
	Pace      Pace

	sent, failures, lag atomic.Int64
}

// Counts is a node's part in the mail.
type Counts struct {
	Sent, Failures int64
	Lag            time.Duration // For how long it has been trying to write to the one who has waited longest.
}

// Counts says how the sender is doing.
func (m *Sender) Counts() Counts {
	return Counts{m.sent.Load(), m.failures.Load(), time.Duration(m.lag.Load())}
}

// Run sends until ctx ends, whenever no other node does.
func (m *Sender) Run(ctx context.Context) {
	m.Pace, m.Log = cmp.Or(m.Pace, usualPace), cmp.Or(m.Log, slog.Default())
	for ctx.Err() == nil {
		m.Desk.Store().Lead(ctx, "mail", m.Pace.Lease, m.lead)
	}
}

// round is what the sending node knows. Another that takes over starts afresh from the store.
type round struct {
	*Sender
	boxes    Mailboxes
	had      map[told]time.Time
	readers  map[string]*reader
	outcomes chan outcome
	underWay int

	feed     event.Page // Has the recent events, up to its Next.
	standing []alert.Alert
	asked    time.Time // When those were.
	tidied   time.Time
}

// reader is somebody who has been written to.
type reader struct {
	busy      bool
	notBefore time.Time
	trying    time.Time // Since when, unless the last letter was taken.
	waits     backoff.ExponentialBackOff
}

type outcome struct {
	user   string
	alerts []alert.Alert
	err    error
}

func (m *Sender) lead(ctx context.Context) {
	r := &round{Sender: m, boxes: In(m.Desk.Store()), readers: map[string]*reader{}, outcomes: make(chan outcome, maxLetters)}
	tick := time.NewTicker(m.Pace.Poll)
	defer tick.Stop()
	defer m.lag.Store(0)
	for failing := false; ctx.Err() == nil; {
		err := r.sweep(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			m.Log.Warn("cannot look for alerts; trying again", "error", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
		case <-tick.C:
		case o := <-r.outcomes:
			r.note(ctx, o)
		}
	}
	for r.underWay > 0 {
		r.note(ctx, <-r.outcomes)
	}
}

// sweep starts a letter to each who has alerts, unless he has just had one.
func (r *round) sweep(ctx context.Context) (err error) {
	defer store.Contain(&err)
	boxes, err := r.boxes.All(ctx)
	if err != nil || len(boxes) == 0 {
		return err
	}
	users, err := signin.New(r.Desk.Store()).List(ctx)
	if err = cmp.Or(err, r.look(ctx)); err != nil {
		return err
	}
	var lag time.Duration
	for _, u := range users {
		alerts, who := r.dueTo(u, boxes[u.Name]), r.reader(u.Name)
		if len(alerts) == 0 {
			who.trying = time.Time{}
			continue
		}
		if !who.busy && r.underWay < maxLetters && !time.Now().Before(who.notBefore) {
			r.start(ctx, u, boxes[u.Name].Address, alerts)
		}
		if !who.trying.IsZero() {
			lag = max(lag, time.Since(who.trying))
		}
	}
	r.lag.Store(int64(lag))
	return nil
}

func (r *round) reader(user string) *reader {
	if r.readers[user] == nil {
		waits := backoff.ExponentialBackOff{InitialInterval: r.Pace.FirstRetry, MaxInterval: r.Pace.LongestRetry, Multiplier: 2, RandomizationFactor: 0.2}
		r.readers[user] = &reader{waits: waits}
	}
	return r.readers[user]
}

// look brings the standing alerts up to date, if the journal has grown or the clock has gone on a little.
func (r *round) look(ctx context.Context) (err error) {
	st, now := r.Desk.Store(), r.Desk.Now()
	if r.had == nil {
		if err := st.Read(ctx, func(s *store.Snapshot) (err error) { r.feed.Next, err = s.SeqAt(now.Add(-alert.NewsFor)); return err }); err != nil {
			return err
		}
		had, err := r.boxes.sent(ctx)
		if err != nil {
			return err
		}
		r.had = had
	}
	overseer := record.Actor{Role: record.Auditor}
	for more := true; more; {
		page, err := event.Read(ctx, st, event.Query{Reader: overseer, From: event.Cursor{After: r.feed.Next}, Types: alert.NewsTypes, Limit: event.MaxEntries})
		if err != nil {
			return err
		}
		if page.Next != r.feed.Next {
			r.asked = time.Time{}
		}
		r.feed.Events, r.feed.Next, more = append(r.feed.Events, page.Events...), page.Next, page.More()
	}
	if now.Sub(r.asked).Abs() < 5*time.Second {
		return nil
	}
	r.feed.Events = slices.DeleteFunc(r.feed.Events, func(e event.Event) bool { return now.Sub(e.At) > alert.NewsFor })
	err = r.Desk.Read(ctx, overseer, func(tx *record.Tx) error {
		if r.standing = alert.Standing(tx, r.feed.Events); desk.CustodyOf(tx).RetiredTo != "" {
			// What waits is answered at the other site now, and would only seem to be overdue here.
			r.standing = slices.DeleteFunc(r.standing, func(a alert.Alert) bool { return a.Seq == 0 })
		}
		return nil
	})
	if err != nil {
		return err
	}
	if r.asked = now; now.Sub(r.tidied).Abs() > time.Hour {
		r.tidied, err = now, r.boxes.forget(ctx, r.had, r.standing, now)
	}
	return err
}

func (r *round) dueTo(u signin.User, box Mailbox) (due []alert.Alert) {
	if u.Disabled || box.Address == "" {
		return nil
	}
	for _, a := range r.standing {
		_, had := r.had[told{u.Name, a.Key}]
		again := func(b alert.Alert) bool { return b.Key == a.Key }
		if !had && a.Concerns(u.Actor()) && box.Wants(u.Role, a.Kind) && (a.Seq == 0 || a.Seq > box.after) &&
			len(due) < maxAlerts && !slices.ContainsFunc(due, again) {
			due = append(due, a)
		}
	}
	return due
}

func (r *round) start(ctx context.Context, u signin.User, address string, alerts []alert.Alert) {
	who, patience := r.reader(u.Name), 4*r.Pace.Patience
	if who.trying.IsZero() {
		who.trying, patience = time.Now(), r.Pace.Patience
		who.waits.Reset()
	}
	who.busy, r.underWay = true, r.underWay+1
	go func() {
		ctx, cancel := context.WithTimeoutCause(ctx, patience, fmt.Errorf("no answer within %v", patience))
		defer cancel()
		r.outcomes <- outcome{u.Name, alerts, r.post(ctx, u, address, alerts)}
	}()
}

func (m *Sender) post(ctx context.Context, u signin.User, address string, alerts []alert.Alert) (err error) {
	defer store.Contain(&err)
	letter, err := m.write(ctx, u, address, alerts)
	if err != nil {
		return err
	}
	return m.Carrier.Send(ctx, letter)
}

func (r *round) note(ctx context.Context, o outcome) {
	who := r.reader(o.user)
	who.busy, r.underWay = false, r.underWay-1
	var unsaved error
	switch {
	case o.err == nil:
		who.notBefore, who.trying = time.Now().Add(r.Pace.Gather), time.Time{}
		for _, a := range o.alerts {
			r.had[told{o.user, a.Key}] = r.asked
		}
		unsaved = r.boxes.noteSent(ctx, o.user, o.alerts, r.asked)
		r.sent.Add(1)
	case ctx.Err() == nil:
		who.notBefore = time.Now().Add(who.waits.NextBackOff())
		r.Log.Warn("cannot send mail; trying again", "user", o.user, "error", store.Remark(o.err))
		unsaved = r.boxes.noteFailure(ctx, o.user, o.err)
		r.failures.Add(1)
	}
	if unsaved != nil {
		r.Log.Warn("cannot save what was mailed; it may be sent again", "user", o.user, "error", unsaved)
	}
}
