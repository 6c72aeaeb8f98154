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

	store *store.Store
	admin string
}

// New returns the accounts of a store.
func New(st *store.Store) *Accounts { return &Accounts{Clock: time.Now, store: st} }

// By returns the same accounts, but logs changes under an admin's name instead of the command line's.
func (a *Accounts) By(admin string) *Accounts {
	signed := *a
	signed.admin = admin
	return &signed
}

// patience keeps a frozen database from hanging a request.
const patience = 8 * time.Second

// unavailable marks a failure of the database as the store's own queries do.
func unavailable(err error) error {
	if err == nil || record.RuleOf(err) != "" || errors.Is(err, store.ErrUnavailable) {
		return err
	}
	return fmt.Errorf("%w: %w", store.ErrUnavailable, err)
}

// transact holds up every command while it runs, so change must not hash a password.
func (a *Accounts) transact(ctx context.Context, change func(context.Context, *sql.Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return unavailable(a.store.Transact(ctx, func(tx *sql.Tx) error { return change(ctx, tx) }))
}

func (a *Accounts) exec(ctx context.Context, statement string, args ...any) error {
	return a.transact(ctx, func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, statement, args...)
		return err
	})
}

// one scans the row that a query finds by key, or returns [sql.ErrNoRows].
func (a *Accounts) one(ctx context.Context, query, key string, columns ...any) error {
	return a.store.QueryRow(ctx, query, []any{key}, columns...)
}

// collect scans each row that a query finds into the columns of a T.
func collect[T any](ctx context.Context, st *store.Store, columns func(*T) []any, query string, args ...any) ([]T, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	rows, err := st.DB().QueryContext(ctx, query, args...)
	if err != nil {
		return nil, unavailable(err)
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		var v T
		if err := rows.Scan(columns(&v)...); err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, unavailable(rows.Err())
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
