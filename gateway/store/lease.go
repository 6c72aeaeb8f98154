package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

// lease is a node's bid for a job.
type lease struct {
	store       *Store
	job, holder string
	term        time.Duration
}

// Lead waits until no other node does a job, and then runs do. The context of do ends before
// another node can take over, which one does when this one has shown no life for a term. Lead
// returns when do has, or when ctx ends.
func (s *Store) Lead(ctx context.Context, job string, term time.Duration, do func(context.Context)) {
	l := lease{s, job, rand.Text(), term}
	taken, ok := l.await(ctx)
	if !ok {
		return
	}
	leading, stop := context.WithCancel(ctx)
	kept := make(chan struct{})
	go func() { defer close(kept); l.keep(leading, taken, stop) }()
	do(leading)
	stop()
	<-kept
	// If this fails, the next node merely waits for a term.
	_, _ = s.Exec(context.WithoutCancel(ctx), `DELETE FROM leases WHERE job = $1 AND holder = $2`, job, l.holder)
}

// await returns when the lease was taken, and false if ctx ended first.
func (l lease) await(ctx context.Context) (time.Time, bool) {
	type life struct {
		holder string
		beat   int64
	}
	var last life
	for since := time.Now(); ctx.Err() == nil; Pause(ctx, l.term/10) {
		var seen life
		err := l.store.QueryRow(ctx, `SELECT holder, beat FROM leases WHERE job = $1`, []any{l.job}, &seen.holder, &seen.beat)
		now := time.Now()
		if seen != last {
			last, since = seen, now
		}
		if !errors.Is(err, sql.ErrNoRows) && (err != nil || now.Sub(since) < l.term) {
			continue
		}
		const take = `INSERT INTO leases VALUES ($1, $2, 0) ON CONFLICT (job) DO UPDATE SET holder = $2, beat = 0
			WHERE leases.holder = $3 AND leases.beat = $4`
		if took, _ := l.store.Exec(ctx, take, l.job, l.holder, seen.holder, seen.beat); took {
			return now, true
		}
	}
	return time.Time{}, false
}

// keep beats until ctx ends. It calls stop in good time even if the store has stopped answering.
func (l lease) keep(ctx context.Context, taken time.Time, stop func()) {
	left := func(beat time.Time) time.Duration { return l.term*9/10 - time.Since(beat) }
	expiry := time.AfterFunc(left(taken), stop)
	defer expiry.Stop()
	for Pause(ctx, l.term/4) {
		now := time.Now()
		held, err := l.store.Exec(ctx, `UPDATE leases SET beat = beat + 1 WHERE job = $1 AND holder = $2`, l.job, l.holder)
		if held {
			expiry.Reset(left(now))
		} else if err == nil {
			stop()
		}
	}
}

// Contain is deferred by a job that runs beside the service. It turns a panic into the job's error,
// which would otherwise take the dispatchers' node down with it.
func Contain(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}

// Pause waits for d, and reports whether ctx still goes on.
func Pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}
