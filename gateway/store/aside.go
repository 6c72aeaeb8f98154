package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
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
	return s.apart(ctx, func(tx *sql.Tx) error {
		err := s.lockHead(ctx, tx)
		if err == nil { // A change that finds its work done may owe that to a try that is not durable yet.
			_, err = tx.ExecContext(ctx, s.dialect.pulse)
		}
		if err != nil {
			return unavailable(err)
		}
		return change(tx)
	})
}

// apart runs a transaction on a connection other than the writers'. A dead link holds it up no
// longer than the store's patience, whichever context do gives its statements.
func (s *Store) apart(ctx context.Context, do func(*sql.Tx) error) error {
	conn, tx, err := s.beginApart(ctx)
	if err != nil {
		return unavailable(err)
	}
	defer conn.Close()
	defer time.AfterFunc(patience, s.dialect.cutter(conn)).Stop()
	defer tx.Rollback() //nolint:errcheck // After a commit there is nothing to roll back.
	if err := do(tx); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return unavailable(err)
	}
	return unavailable(s.dialect.confirm(conn))
}

// beginApart passes over connections that have only outlived a restart of the database.
func (s *Store) beginApart(ctx context.Context) (conn *sql.Conn, tx *sql.Tx, err error) {
	for range s.dialect.connections {
		if conn, err = s.pool.db.Conn(ctx); err != nil {
			break
		}
		if tx, err = conn.BeginTx(ctx, nil); err == nil {
			break
		}
		if _ = conn.Close(); !errors.Is(err, driver.ErrBadConn) {
			break
		}
	}
	return conn, tx, err
}
