// Package signin keeps who may use Kordon: people, their passwords, tokens and sessions. None of it
// enters the journal, and no secret is stored as it was given.
package signin

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"kordon/border/record"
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

// patience keeps a frozen database from hanging every request at the door.
const patience = 10 * time.Second

// use bounds a use of the database, and marks its failure as the store's own queries do.
func use(ctx context.Context, do func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := do(ctx)
	if err == nil || record.RuleOf(err) != "" || errors.Is(err, sql.ErrNoRows) {
		return err
	}
	return fmt.Errorf("%w: %w", store.ErrUnavailable, err)
}

func (a *Accounts) transact(ctx context.Context, change func(context.Context, *sql.Tx) error) error {
	return use(ctx, func(ctx context.Context) error {
		tx, err := a.db.BeginTx(ctx, nil)
		if err != nil {
			return err
		}
		defer tx.Rollback() //nolint:errcheck // After a commit there is nothing to roll back.
		if err := change(ctx, tx); err != nil {
			return err
		}
		return tx.Commit()
	})
}

func (a *Accounts) exec(ctx context.Context, statement string, args ...any) error {
	return use(ctx, func(ctx context.Context) error {
		_, err := a.db.ExecContext(ctx, statement, args...)
		return err
	})
}

// one scans the row that a query finds by key, or returns [sql.ErrNoRows].
func (a *Accounts) one(ctx context.Context, query, key string, columns ...any) error {
	return use(ctx, func(ctx context.Context) error { return a.db.QueryRowContext(ctx, query, key).Scan(columns...) })
}

// collect scans each row that a query finds into the columns of a T.
func collect[T any](ctx context.Context, db *sql.DB, columns func(*T) []any, query string, args ...any) ([]T, error) {
	var all []T
	err := use(ctx, func(ctx context.Context) error {
		rows, err := db.QueryContext(ctx, query, args...)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			var v T
			if err := rows.Scan(columns(&v)...); err != nil {
				return err
			}
			all = append(all, v)
		}
		return rows.Err()
	})
	return all, err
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
