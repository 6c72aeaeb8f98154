package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"sync"
	"time"
)

// Why a command cannot be written, as a balancer and the log are told.
const (
	Unreachable = "the database is unreachable"
	locked      = "another session keeps the journal's lock"
	unconfirmed = "commits are not confirmed: the synchronous standby is down, or the disk stalls"
	readOnly    = "the database is read-only"
	diskFull    = "the database's disk is full or failing"
	refusing    = "the database refuses writes"
)

const (
	probeEvery = 2 * time.Second
	roomEvery  = 30              // Probes.
	tooSlow    = 3 * time.Second // For one step of a probe.
)

// health is what is known of whether a command can be written. A failed one can spoil it, but only a
// probe clears it: on a full disk some commands still fit.
type health struct {
	mu       sync.Mutex
	trouble  string
	failures int // Of writes, ever.
	wrote    time.Time
	log      *slog.Logger
}

// Trouble says why no command can be written now, or "" if one can. It asks nothing of the database:
// it is [Store.Watch] that keeps it true.
func (s *Store) Trouble() string {
	s.health.mu.Lock()
	defer s.health.mu.Unlock()
	return s.health.trouble
}

// set needs h.mu.
func (h *health) set(trouble string, cause error) {
	switch {
	case h.log == nil || trouble == h.trouble:
	case trouble == "":
		h.log.Info("commands can be written again")
	default:
		h.log.Error("no command can be written", "why", trouble, "error", cause)
	}
	h.trouble = trouble
}

// diagnose names the trouble behind an error, or "" if it may be one command's alone. ifSlow is
// what running out of time means.
func (s *Store) diagnose(err error, ifSlow string) string {
	if errors.Is(err, context.DeadlineExceeded) {
		return ifSlow
	}
	return s.dialect.diagnose(err)
}

// failed learns from a write.
func (s *Store) failed(err error, ifSlow string) {
	h := &s.health
	h.mu.Lock()
	defer h.mu.Unlock()
	h.failures++
	h.set(cmp.Or(s.diagnose(err, ifSlow), h.trouble), err)
}

func (h *health) succeeded() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.wrote = time.Now()
}

// Watch keeps [Store.Trouble] true until ctx ends. While commands succeed it leaves the database to
// them. It calls lost whenever the store can be written and [Store.Lost] has something to say.
func (s *Store) Watch(ctx context.Context, log *slog.Logger, lost func()) {
	h := &s.health
	h.mu.Lock()
	h.log = log
	h.mu.Unlock()
	for n, known := 0, 0; ctx.Err() == nil; n++ {
		h.mu.Lock()
		doubt, busy := h.trouble != "" || h.failures != known, time.Since(h.wrote) < probeEvery
		known = h.failures
		h.mu.Unlock()
		if doubt || !busy {
			s.probe(ctx, known, doubt || n%roomEvery == 0, lost)
		}
		if s.Trouble() == "" {
			Pause(ctx, probeEvery)
		} else {
			Pause(ctx, probeEvery/4)
		}
	}
}

// probe takes the steps of a command, and changes nothing. It has a connection of its own, and does
// not keep PostgreSQL's lock while it waits for a commit. A thorough one also takes up room.
func (s *Store) probe(ctx context.Context, failures int, thorough bool, lost func()) {
	h, step := &s.health, ""
	enter := func(ifSlow string) {
		h.mu.Lock()
		defer h.mu.Unlock()
		step = ifSlow
	}
	slow := time.AfterFunc(tooSlow, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.set(cmp.Or(step, h.trouble), context.DeadlineExceeded)
	})
	now, err := s.rehearse(ctx, thorough, func(ifSlow string) { enter(ifSlow); slow.Reset(tooSlow) })
	slow.Stop()
	h.mu.Lock()
	switch {
	case ctx.Err() != nil:
	case err != nil && step == Unreachable:
		h.set(Unreachable, err)
	case err != nil:
		h.set(cmp.Or(s.diagnose(err, step), refusing), err)
	case h.failures == failures: // Else a command has failed since, and knows better.
		h.set("", nil)
	}
	step = ""
	h.mu.Unlock()
	if err == nil && now.lost != (Head{}) {
		lost()
	}
}

// rehearse tells enter, before each step, what it means if that one hangs.
func (s *Store) rehearse(ctx context.Context, thorough bool, enter func(ifSlow string)) (now sighting, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	enter(Unreachable)
	if now, err = s.look(ctx, s.pool); err != nil {
		return now, err
	}
	enter(locked) // Beginning takes SQLite's.
	err = s.apart(ctx, func(tx *sql.Tx) error {
		enter(unconfirmed)
		_, err := tx.ExecContext(ctx, s.dialect.pulse)
		if err == nil && thorough {
			_, err = tx.ExecContext(ctx, s.dialect.takeRoom)
		}
		return err
	})
	if err != nil {
		return now, errors.Join(err, ctx.Err())
	}
	if now.lost == (Head{}) {
		s.witness.committed(now.head, Head{})
	}
	enter(locked)
	return now, s.lockHead(ctx, s.pool.db)
}
