package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/pressly/goose/v3"
)

// Migrations only go forward, and one that has been released is never edited. They are numbered
// without gaps, use only TEXT, BIGINT and BYTEA, and give any new column a default: then an older
// backup fits a newer store of either kind.
//
//go:embed migrations
var migrationFiles embed.FS

var migrations = sync.OnceValue(func() (texts []string) {
	names, _ := fs.Glob(migrationFiles, "migrations/*.sql") // The pattern is well-formed.
	for _, name := range names {
		text, _ := migrationFiles.ReadFile(name) // It is embedded.
		texts = append(texts, string(text))
	}
	return texts
})

// Schema returns the version of the schema that this release works with.
func Schema() int { return len(migrations()) }

const (
	versions    = "goose_db_version"
	readVersion = `SELECT coalesce(max(version_id), 0) FROM ` + versions
)

// version returns zero for a database that has no store in it.
func (s *Store) version(ctx context.Context) (version int, err error) {
	ctx, cancel := s.dialect.bound(ctx)
	defer cancel()
	var tried bool
	if err = s.pool.db.QueryRowContext(ctx, s.dialect.hasTable, versions).Scan(&tried); tried {
		err = s.pool.db.QueryRowContext(ctx, readVersion).Scan(&version)
	}
	if version > Schema() {
		return version, Error{Kind: "newer"}
	}
	return version, unavailable(err)
}

// workable is the first schema whose journal, state and accounts are as they are now.
const workable = 2

func (s *Store) requireKnown(ctx context.Context) (err error) {
	if s.schema, err = s.version(ctx); err == nil {
		err = s.requireFinished(ctx)
	}
	switch {
	case err != nil:
		return err
	case s.schema == 0 && s.witness.seen.Seq > 0: // Even its tables were in SQLite's log alone.
		return Error{"lost", s.witness.seen.Seq}
	case s.schema == 0:
		return Error{Kind: "missing"}
	case s.schema < workable:
		return Error{Kind: "older"}
	}
	return nil
}

// Upgrade migrates a store that [OpenExisting] has opened.
func (s *Store) Upgrade(ctx context.Context) error {
	err := s.migrate(ctx, s.requireFinished)
	if err == nil {
		s.schema = Schema()
	}
	return err
}

// migrate lets nodes that start together race for each step. Whoever loses looks again.
func (s *Store) migrate(ctx context.Context, check func(context.Context) error) (err error) {
	for range 3 + Schema() {
		var version int
		if version, err = s.version(ctx); err == nil {
			err = check(ctx)
		}
		if err == nil && version < Schema() {
			err = s.migrateOnce(ctx)
		}
		if !errors.Is(err, ErrUnavailable) || ctx.Err() != nil || errors.Is(err, context.DeadlineExceeded) {
			break
		}
		time.Sleep(rand.N(100 * time.Millisecond))
	}
	return err
}

func (s *Store) migrateOnce(ctx context.Context) error {
	var steps []*goose.Migration
	for i, text := range migrations() {
		steps = append(steps, goose.NewGoMigration(int64(i+1), &goose.GoFunc{
			RunTx: func(ctx context.Context, tx *sql.Tx) error { return s.step(ctx, tx, i, text) },
		}, nil))
	}
	provider, err := goose.NewProvider(s.dialect.goose, s.pool.db, nil, goose.WithGoMigrations(steps...))
	if err == nil {
		_, err = provider.Up(ctx)
	}
	return unavailable(err)
}

// step takes a store from one version to the next, under the same lock as any write.
func (s *Store) step(ctx context.Context, tx *sql.Tx, from int, text string) error {
	if err := s.lockHead(ctx, tx); err != nil {
		return err
	}
	var version int
	if err := tx.QueryRowContext(ctx, readVersion).Scan(&version); err != nil {
		return err
	}
	if version != from {
		return fmt.Errorf("another node has migrated to version %d", version)
	}
	_, err := tx.ExecContext(ctx, s.dialect.schema.Replace(text))
	return err
}
