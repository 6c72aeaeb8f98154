package store

import (
	"context"
	"database/sql"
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
