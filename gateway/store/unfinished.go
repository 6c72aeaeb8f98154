package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
)

// A restore that was killed or has failed leaves an empty store, on which a node would start a new
// border with every section free. So it first makes a table that only its last commit drops. That
// is no migration's, because it must be there before any of them.
const (
	beginRestore  = `CREATE TABLE IF NOT EXISTS restoring (nothing_yet BIGINT)`
	finishRestore = `DROP TABLE restoring`
)

// restoreFlag stands in for that table from before SQLite's file is made until the table is in it.
func restoreFlag(at Location) string { return filepath.Join(at.Dir, "kordon.restoring") }

// OpenToRestore is [Open] for [Store.Restore], and the only way into a store whose restore was not
// finished. A store that it makes is such a one from the start.
func OpenToRestore(ctx context.Context, at Location) (*Store, error) {
	if at.URL == "" && !sqliteExists(at) {
		if err := errors.Join(os.MkdirAll(at.Dir, 0o700), os.WriteFile(restoreFlag(at), nil, 0o600)); err != nil {
			return nil, unavailable(err)
		}
	}
	return open(ctx, at, func(s *Store, ctx context.Context) error {
		version, err := s.version(ctx)
		if err == nil && version == 0 {
			_, err = s.pool.db.ExecContext(ctx, beginRestore)
		}
		if err != nil {
			return unavailable(err)
		}
		if at.URL == "" {
			_ = os.Remove(restoreFlag(at)) // There may be none.
		}
		return s.migrate(ctx, func(context.Context) error { return nil })
	})
}

// requireFinished refuses a store whose restore has not come to its end.
func (s *Store) requireFinished(ctx context.Context) error {
	_, noFlag := os.Stat(restoreFlag(s.at)) // First, since it goes only after the table has come.
	var begun, migrated bool
	err := s.QueryRow(ctx, s.dialect.hasTable, []any{"restoring"}, &begun)
	if err == nil && !begun && s.at.URL == "" && noFlag == nil {
		err = s.QueryRow(ctx, s.dialect.hasTable, []any{versions}, &migrated)
		begun = !migrated
	}
	if err == nil && begun {
		return Error{Kind: "unfinished"}
	}
	return err
}
