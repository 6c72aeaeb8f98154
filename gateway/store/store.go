// Package store keeps the hash-chained journal and the state that follows from it, in SQLite or
// PostgreSQL. Both run the same queries; a dialect holds the little that differs.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	_ "github.com/jackc/pgx/v5/stdlib" // The PostgreSQL driver.
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // The SQLite driver.
)

// Location says where a store is.
type Location struct {
	Dir     string // Holds the SQLite file, unless URL is set.
	URL     string // Of a PostgreSQL database.
	Scratch bool   // The store will be thrown away, so commits need not wait for the disk.
}

type dialect struct {
	goose    goose.Dialect
	schema   *strings.Replacer
	lockHead string // Empty where beginning to write takes the lock.
	snapshot *sql.TxOptions
}

var (
	sqlite = dialect{
		goose:    goose.DialectSQLite3,
		schema:   strings.NewReplacer("{{rowid}}", "INTEGER", "{{clustered}}", "WITHOUT ROWID"),
		snapshot: &sql.TxOptions{ReadOnly: true},
	}
	postgres = dialect{
		goose:    goose.DialectPostgres,
		schema:   strings.NewReplacer("{{rowid}}", "BIGINT", "{{clustered}}", ""),
		lockHead: `SELECT pg_advisory_xact_lock(15201435)`,
		snapshot: &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead},
	}
)

// Store is an open store. It is safe for concurrent use.
type Store struct {
	db      *sql.DB
	dialect dialect
	writing sync.Mutex // Queues this node's writers in order, instead of letting them poll the lock.
}

// Open opens the store, making it or migrating it forward as needed.
func Open(ctx context.Context, at Location) (*Store, error) {
	s := &Store{dialect: postgres}
	driver, source := "pgx", at.URL
	if at.URL == "" {
		if err := os.MkdirAll(at.Dir, 0o700); err != nil {
			return nil, err
		}
		s.dialect, driver, source = sqlite, "sqlite", sqliteSource(at)
	}
	var err error
	if s.db, err = sql.Open(driver, source); err != nil {
		return nil, err
	}
	s.db.SetMaxOpenConns(8)
	s.db.SetMaxIdleConns(8)
	if err := s.migrate(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("open the store: %w", err), s.db.Close())
	}
	return s, nil
}

func sqliteSource(at Location) string {
	synchronous := "FULL"
	if at.Scratch {
		synchronous = "OFF"
	}
	file := url.URL{Path: filepath.ToSlash(filepath.Join(at.Dir, "kordon.db"))}
	return "file:" + file.EscapedPath() + "?" + url.Values{
		"_txlock": {"immediate"},
		"_pragma": {"busy_timeout(10000)", "journal_mode(WAL)", "synchronous(" + synchronous + ")", "foreign_keys(ON)"},
	}.Encode()
}

// Close closes the store.
func (s *Store) Close() error { return s.db.Close() }

// DB is for what stays outside the journal, such as passwords and sessions.
func (s *Store) DB() *sql.DB { return s.db }

// Read gives read a consistent view of the state as of the journal's head.
func (s *Store) Read(ctx context.Context, read func(*Snapshot) error) error {
	tx, err := s.db.BeginTx(ctx, s.dialect.snapshot)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // Nothing was written.
	snapshot, err := newSnapshot(ctx, tx)
	if err != nil {
		return err
	}
	return read(snapshot)
}

// Write locks the journal's head, and commits what write appended unless it returns an error.
func (s *Store) Write(ctx context.Context, write func(*Writer) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	tx, err := s.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // After a commit there is nothing to roll back.
	if s.dialect.lockHead != "" {
		if _, err := tx.ExecContext(ctx, s.dialect.lockHead); err != nil {
			return err
		}
	}
	snapshot, err := newSnapshot(ctx, tx)
	if err != nil {
		return err
	}
	if err := write(&Writer{snapshot}); err != nil {
		return err
	}
	return tx.Commit()
}

// Head returns the journal's last entry.
func (s *Store) Head(ctx context.Context) (head Head, err error) {
	err = s.Read(ctx, func(s *Snapshot) error { head = s.Head; return nil })
	return head, err
}
