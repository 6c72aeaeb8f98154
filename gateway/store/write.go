package store

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// maxBatch bounds how long one node keeps the journal's head from the others.
const maxBatch = 32

var errAbandoned = unavailable(errors.New("another write of the same transaction failed"))

// Writer is a snapshot that holds the lock on the journal's head.
type Writer struct {
	*Snapshot
	// Following is nil unless the store is a follower's. It is read under the lock, since another
	// process may change it at any time.
	Following *Following

	pipe          *pipe
	schema        int
	began         Head
	lost, settled Head // See [Writer.Lost].
}

// queue gives this node's writers their turns. Whoever finds others waiting behind him leaves the
// transaction open for them, so under load one wait for the disk serves many commands.
type queue struct {
	waiting atomic.Int32
	turn    sync.Mutex
	pipe    *pipe  // Nil until the first write, and after a failure.
	open    *batch // Nil between transactions.
}

type batch struct {
	Writer
	size    int
	answers bool // Somebody will be told something that rests on the journal as it is.
	err     error
	done    chan struct{}
}

// Write locks the journal's head, and returns once what write appended is on disk. If write
// returns an error, nothing of it is kept. It must not call the store itself, only the writer.
func (s *Store) Write(ctx context.Context, write func(*Writer) error) error {
	return s.write(ctx, nil, write)
}

// WriteOnce is [Store.Write] under a user's idempotency key, which may be empty. It also gives write
// the entry that he has made under that key, if there is one. Even if write appends nothing, it
// returns only once all that write could see is durable: the first try may have been left half-way.
func (s *Store) WriteOnce(ctx context.Context, user, key string, write func(w *Writer, first *Entry) error) error {
	var first *Entry
	var ask []statement
	if key != "" {
		const byKey = `SELECT body, hash FROM journal WHERE user_name = $1 AND request_key = $2`
		ask = append(ask, statement{byKey, []any{user, key}, func(row scanner) error {
			e, err := scanEntry(row)
			first = &e
			return err
		}})
	}
	return s.write(ctx, ask, func(w *Writer) error {
		s.writers.open.answers = true
		return write(w, first)
	})
}

// write sends ask in the round trip that takes the lock.
func (s *Store) write(ctx context.Context, ask []statement, write func(*Writer) error) error {
	b, err := s.takeTurn(ctx, ask, write)
	if err != nil {
		return err
	}
	<-b.done // Even an answer that wrote nothing may rest on what others have not committed yet.
	return b.err
}

func (s *Store) takeTurn(ctx context.Context, ask []statement, write func(*Writer) error) (*batch, error) {
	q, came := &s.writers, time.Now()
	q.waiting.Add(1)
	q.turn.Lock()
	q.waiting.Add(-1)
	defer q.turn.Unlock()
	defer s.passTurn()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if q.open == nil {
		if err := s.beginBatch(came.Add(patience), ask); err != nil {
			s.failed(err, locked)
			return nil, err
		}
	} else if ask != nil {
		if q.open.err = q.pipe.send(q.open.ctx, ask...); q.open.err != nil {
			return nil, q.open.err
		}
	}
	b := q.open
	before := b.Head
	b.size, b.err = b.size+1, errAbandoned // It stays so after a panic.
	err := write(&b.Writer)
	if err == nil || b.Head == before {
		b.err = b.pipe.broken
	}
	return b, err
}

// beginBatch is detached from the request: the transaction will carry other people's commands too.
func (s *Store) beginBatch(deadline time.Time, ask []statement) error {
	ctx, cancel := context.WithDeadline(context.Background(), deadline)
	defer cancel()
	q := &s.writers
	for {
		fresh := q.pipe == nil
		if fresh {
			var err error
			if q.pipe, err = s.dial(ctx); err != nil {
				return err
			}
		}
		w, err := s.begin(ctx, q.pipe, ask...)
		if err == nil {
			s.cache.moveTo(w.Head)
			w.ctx, w.cache = context.Background(), &s.cache
			q.open = &batch{Writer: w, done: make(chan struct{})}
			return nil
		}
		q.hangUp()
		if fresh { // An old connection may only have outlived a restart of the database.
			return err
		}
	}
}

func (s *Store) passTurn() {
	q := &s.writers
	if b := q.open; b != nil && (b.err != nil || b.size == maxBatch || q.waiting.Load() == 0) {
		s.endBatch()
	}
}

func (s *Store) endBatch() {
	q := &s.writers
	b := q.open
	if b == nil {
		return
	}
	if b.err == nil {
		b.err = s.commit(&b.Writer, b.answers && !s.witness.isDurable(b.Head))
	}
	if b.err != nil {
		s.failed(b.err, unconfirmed)
		q.hangUp()
		s.cache.moveTo(Head{})
	}
	q.open = nil
	close(b.done)
}

func (q *queue) hangUp() {
	if q.pipe != nil {
		q.pipe.hangUp()
		q.pipe = nil
	}
}

func (q *queue) close() {
	q.turn.Lock()
	defer q.turn.Unlock()
	q.hangUp()
}

func (s *Store) dial(ctx context.Context) (*pipe, error) {
	conn, err := s.pool.db.Conn(ctx)
	if err != nil {
		return nil, unavailable(err)
	}
	return &pipe{conn: conn, dialect: s.dialect}, nil
}

// begin starts a transaction and locks the journal's head. The writer has no cache yet.
func (s *Store) begin(ctx context.Context, p *pipe, then ...statement) (Writer, error) {
	defer s.contest()()
	w := Writer{pipe: p, schema: s.schema}
	if p.later(s.dialect.begin); s.dialect.lockHead != "" {
		p.later(s.dialect.lockHead)
	}
	if p.waiting = append(p.waiting, then...); s.schema >= copies {
		p.waiting = append(p.waiting, readFollowing(&w.Following))
	}
	now, err := s.look(ctx, p)
	w.Snapshot, w.began, w.lost = &Snapshot{Head: now.head, ctx: ctx, from: p}, now.head, now.lost
	return w, err
}

// commit ends a transaction. One that has written nothing waits for no disk or standby, unless it must prove
// that what it saw is durable.
func (s *Store) commit(w *Writer, prove bool) error {
	grown := w.Head != w.began
	if prove && !grown {
		w.pipe.later(s.dialect.pulse)
	}
	if err := w.pipe.commit(w.ctx); err != nil {
		return err
	}
	if grown {
		s.health.succeeded()
	}
	if (grown || prove || w.settled != Head{}) && w.lost == (Head{}) {
		s.witness.committed(w.Head, w.settled)
	}
	return nil
}

// overhaul is [Store.Write] for a job that may take minutes. It has its transaction to itself.
func (s *Store) overhaul(ctx context.Context, job func(*Writer) error) error {
	p, err := s.dial(ctx)
	if err != nil {
		return err
	}
	defer p.hangUp()
	defer s.cache.moveTo(Head{})
	var announce []statement
	if s.dialect.longJob != "" {
		announce = append(announce, statement{sql: s.dialect.longJob})
	}
	w, err := s.begin(ctx, p, announce...)
	if err != nil {
		return err
	}
	p.patient, w.cache = true, &cache{head: w.Head}
	if err := job(&w); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return s.commit(&w, false)
}

// keepUp stops a long job from holding all its statements back until the commit.
func (w *Writer) keepUp() error {
	if len(w.pipe.waiting) < 100 {
		return nil
	}
	return w.pipe.send(w.ctx)
}
