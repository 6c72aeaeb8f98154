package store

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// DB is for what stays outside the journal, such as passwords and sessions.
func (s *Store) DB() *sql.DB { return s.pool.db }

// QueryRow is for a fixed query outside the journal that every request makes. It stays prepared,
// and does not wait long for a frozen database. Without a row it returns [sql.ErrNoRows].
func (s *Store) QueryRow(ctx context.Context, query string, args []any, into ...any) error {
	found := sql.ErrNoRows
	err := s.pool.query(ctx, statement{query, args, func(row scanner) error {
		found = nil
		return row.Scan(into...)
	}})
	if err != nil {
		return err
	}
	return found
}

// Query is [Store.QueryRow] for any number of rows.
func (s *Store) Query(ctx context.Context, query string, args []any, each func(scan func(into ...any) error) error) error {
	return s.pool.query(ctx, statement{query, args, func(row scanner) error { return each(row.Scan) }})
}

// Exec is [Store.Transact] for one statement. It reports whether that found a row to write.
func (s *Store) Exec(ctx context.Context, statement string, args ...any) (wrote bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var rows int64
	err = s.Transact(ctx, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, statement, args...)
		if err == nil {
			rows, err = result.RowsAffected()
		}
		return unavailable(err)
	})
	return err == nil && rows > 0, err
}

// Seconds scans Unix seconds into a time; zero stands for never.
func Seconds(into *time.Time) sql.Scanner { return seconds{into} }

type seconds struct{ t *time.Time }

func (s seconds) Scan(value any) error {
	if unix, _ := value.(int64); unix != 0 {
		*s.t = time.Unix(unix, 0).UTC()
	}
	return nil
}

// Remark makes another server's failure fit to be stored and shown: one short line of valid text.
func Remark(failure error) string {
	quoted := strconv.Quote(fmt.Sprintf("%.300s", failure))
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}

// Transact changes what stays outside the journal. It takes its turn among the commands of every
// node, so it neither races with another change nor starves on a busy SQLite.
func (s *Store) Transact(ctx context.Context, change func(*sql.Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s.writers.turn.Lock()
	defer s.writers.turn.Unlock()
	s.endBatch()
	tx, err := s.pool.db.BeginTx(ctx, nil)
	if err != nil {
		return unavailable(err)
	}
	defer tx.Rollback() //nolint:errcheck // After a commit there is nothing to roll back.
	if err := s.lockHead(ctx, tx); err != nil {
		return unavailable(err)
	}
	if err := change(tx); err != nil {
		return err
	}
	return unavailable(tx.Commit())
}

func (s *Store) lockHead(ctx context.Context, tx *sql.Tx) (err error) {
	if s.dialect.lockHead != "" {
		_, err = tx.ExecContext(ctx, s.dialect.lockHead)
	}
	return err
}
