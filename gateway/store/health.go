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
	log      *slog.Logger // Nil until somebody watches.
	judged   func()       // Is told of each verdict.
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
	was := h.trouble
	if h.trouble = trouble; h.log == nil {
		return
	}
	h.judged()
	switch trouble {
	case was:
	case "":
		h.log.Info("commands can be written again")
	default:
		h.log.Error("no command can be written", "why", trouble, "error", cause)
	}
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

// Watch returns once [Store.Trouble] is true, and keeps it so until ctx ends; wait waits for that. It calls
// lost whenever the store can be written and [Store.Lost] has something to say.
func (s *Store) Watch(ctx context.Context, log *slog.Logger, lost func(context.Context)) (wait func()) {
	first, judged := context.WithCancel(ctx)
	s.health.mu.Lock()
	s.health.log, s.health.judged = log, judged
	s.health.mu.Unlock()
	var watching sync.WaitGroup
	watching.Go(func() { s.watch(ctx, lost) })
	<-first.Done()
	return watching.Wait
}

// watch leaves the database to commands for as long as they succeed.
func (s *Store) watch(ctx context.Context, lost func(context.Context)) {
	h := &s.health
	for n, known := 0, 0; ctx.Err() == nil; n++ {
		h.mu.Lock()
		doubt, busy := h.trouble != "" || h.failures != known, time.Since(h.wrote) < probeEvery
		known = h.failures
		h.mu.Unlock()
		if n == 0 || doubt || !busy {
			if s.probe(ctx, known, doubt || n%roomEvery == 0) != (Head{}) {
				lost(ctx)
			}
		}
		if s.Trouble() == "" {
			Pause(ctx, probeEvery)
		} else {
			Pause(ctx, probeEvery/4)
		}
	}
}

// probe gives a verdict as soon as a step of its rehearsal is slow, and again at the end. If all is
// well it returns what the journal has lost.
func (s *Store) probe(ctx context.Context, failures int, thorough bool) (lost Head) {
	h, step := &s.health, ""
	slow := time.AfterFunc(tooSlow, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.set(cmp.Or(step, h.trouble), context.DeadlineExceeded)
	})
	defer slow.Stop()
	now, err := s.rehearse(ctx, thorough, func(ifSlow string) {
		h.mu.Lock()
		defer h.mu.Unlock()
		step = ifSlow
		slow.Reset(tooSlow)
	})
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case ctx.Err() != nil:
	case err != nil && step == Unreachable:
		h.set(Unreachable, err)
	case err != nil:
		h.set(cmp.Or(s.diagnose(err, step), refusing), err)
	case h.failures == failures: // Else a command has failed since, and knows better.
		h.set("", nil)
		lost = now.lost
	}
	step = ""
	return lost
}

// rehearse takes the steps of a command and changes nothing. It has a connection of its own, and does
// not keep PostgreSQL's lock while it waits for a commit. A thorough one also takes up room. Before
// each step it tells enter what it means if that one hangs.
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
