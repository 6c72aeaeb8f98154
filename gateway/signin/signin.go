// Package signin keeps who may use Kordon: people, their passwords, tokens and sessions. None of it
// enters the journal, and no secret is stored as it was given.
package signin

import (
	"context"
	"database/sql"
	"time"

	"kordon/gateway/store"
)

// Accounts are the people of one store. They are safe for concurrent use, also from several nodes.
type Accounts struct {
	// Clock is the real one even where the desk's is a scenario's.
	Clock func() time.Time

	db    *sql.DB
	admin string
}

// New returns the accounts of a store.
func New(st *store.Store) *Accounts { return &Accounts{Clock: time.Now, db: st.DB()} }

// By returns the same accounts, but logs changes under an admin's name instead of the command line's.
func (a *Accounts) By(admin string) *Accounts {
	signed := *a
	signed.admin = admin
	return &signed
}

func (a *Accounts) transact(ctx context.Context, change func(*sql.Tx) error) error {
	tx, err := a.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // After a commit there is nothing to roll back.
	if err := change(tx); err != nil {
		return err
	}
	return tx.Commit()
}

type scanner interface{ Scan(...any) error }

func collect[T any](ctx context.Context, db *sql.DB, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		v, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, rows.Err()
}

// flag is a boolean as both databases store it.
func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

// changed reports whether a statement found a row to write.
func changed(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}
