// Package store keeps the hash-chained journal and the state that follows from it, in SQLite or
// PostgreSQL. Both run the same queries; a dialect holds the little that differs.
//
// The state as of an entry never changes. So a reader needs neither a transaction nor a lock, only
// the number of the head, and what he has read can be kept for the next one.
package store

import (
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"time"

	"kordon/border/record"
)

// patience is how long anything waits for the database before it counts as unavailable.
const patience = 8 * time.Second

// Location says where a store is.
type Location struct {
	Dir     string // Holds the SQLite file, unless URL is set.
	URL     string // Of a PostgreSQL database.
	Scratch bool   // The store will be thrown away, so commits need not wait for the disk.
}

// Store is an open store. It is safe for concurrent use.
type Store struct {
	at      Location
	dialect *dialect
	schema  int
	pool    *pool
	cache   cache
	writers queue
	witness witness
	health  health
}

// Open opens the store, making it or migrating it forward as needed.
func Open(ctx context.Context, at Location) (*Store, error) {
	return open(ctx, at, func(s *Store, ctx context.Context) error { return s.migrate(ctx, s.requireFinished) })
}

// OpenExisting opens a store without changing it. One of an earlier release may lack the tables of
// webhooks and mail.
func OpenExisting(ctx context.Context, at Location) (*Store, error) {
	if at.URL == "" && !sqliteExists(at) {
		return nil, Error{Kind: "missing"}
	}
	return open(ctx, at, (*Store).requireKnown)
}

func open(ctx context.Context, at Location, prepare func(*Store, context.Context) error) (*Store, error) {
	s := &Store{at: at, dialect: &postgres, schema: Schema()}
	if at.URL == "" {
		s.dialect, s.witness.file = &sqlite, filepath.Join(at.Dir, "kordon.head")
	}
	if err := s.witness.recall(); err != nil {
		return nil, unavailable(err)
	}
	db, err := s.dialect.open(at)
	if err != nil {
		return nil, unavailable(err)
	}
	db.SetMaxOpenConns(s.dialect.connections)
	db.SetMaxIdleConns(s.dialect.connections)
	s.pool = &pool{db: db, dialect: s.dialect}
	if err := prepare(s, ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return s, nil
}

// Close closes the store.
func (s *Store) Close() error {
	s.writers.close()
	return s.pool.db.Close()
}

// Head returns the journal's last entry.
func (s *Store) Head(ctx context.Context) (head Head, err error) {
	err = s.pool.query(ctx, readHead(&head))
	return head, err
}

// Read gives read a consistent view of the state as of the journal's head.
func (s *Store) Read(ctx context.Context, read func(*Snapshot) error) error {
	head, err := s.Head(ctx)
	if err != nil {
		return err
	}
	s.catchUp(ctx, head)
	return read(&Snapshot{Head: head, ctx: ctx, from: s.pool, cache: &s.cache, reader: true})
}

// catchUp brings the cache to a reader's head. Over a few entries it keeps what they did not touch.
func (s *Store) catchUp(ctx context.Context, head Head) {
	defer s.cache.follow(head) // Whatever fails below, it starts afresh.
	from := s.cache.current()
	if behind := head.Seq - from.Seq; behind <= 0 || behind > maxBatch {
		return
	}
	reached := from
	var rows []record.Row
	const bodies = `SELECT body FROM journal WHERE seq > $1 AND seq <= $2 ORDER BY seq`
	err := s.pool.query(ctx, statement{bodies, []any{from.Seq, head.Seq}, func(row scanner) error {
		var body []byte
		var e Entry
		err := row.Scan(&body)
		if err == nil {
			err = json.Unmarshal(body, &e)
		}
		reached, rows = reached.next(body), append(rows, e.Records...)
		return err
	}})
	if err == nil && reached == head {
		s.cache.skip(from, head, rows)
	}
}

// Progress is told how far a long job has come. It may be nil.
type Progress func(done, total int64)

func (p Progress) tell(done, total int64) {
	if p != nil && (done%256 == 0 || done == total) {
		p(done, total)
	}
}
