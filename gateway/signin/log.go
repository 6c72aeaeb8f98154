package signin

import (
	"context"
	"database/sql"
	"math"
	"strconv"
	"strings"
	"time"

	"kordon/gateway/store"
)

// Action is an entry in the log of what was done to accounts.
type Action struct {
	Seq    int64
	At     time.Time
	Admin  string // Empty for the command line.
	Action string // Worded by the text "admin.action."+Action.
	User   string
	Detail string
}

// log writes in the transaction of the change itself, so that there is never one without the other.
func (a *Accounts) log(ctx context.Context, tx *sql.Tx, action string, u User, detail string) error {
	_, err := tx.ExecContext(ctx,
		`INSERT INTO admin_log VALUES ((SELECT coalesce(max(seq), 0) + 1 FROM admin_log), $1, $2, $3, $4, $5, $6)`,
		a.Clock().Unix(), a.admin, action, u.Name, u.At, detail)
	return err
}

// Change runs a statement on something else that is a person's, such as his address or a webhook,
// and logs it as an action if it changed a row.
func (a *Accounts) Change(ctx context.Context, action string, u User, detail, statement string, args ...any) error {
	return a.store.Transact(ctx, func(tx *sql.Tx) error {
		result, err := tx.ExecContext(ctx, statement, args...)
		if err != nil {
			return err
		}
		if rows, err := result.RowsAffected(); err != nil || rows == 0 {
			return err
		}
		return a.log(ctx, tx, action, u, detail)
	})
}

// Note logs an action that changes nothing in the store.
func (a *Accounts) Note(ctx context.Context, action string, u User, detail string) error {
	return a.store.Transact(ctx, func(tx *sql.Tx) error { return a.log(ctx, tx, action, u, detail) })
}

// Log returns, newest first, up to limit actions on the people at the given posts. It starts below
// the one numbered before, or at the newest for zero.
func (a *Accounts) Log(ctx context.Context, posts []string, before int64, limit int) ([]Action, error) {
	if before <= 0 {
		before = math.MaxInt64
	}
	args, marks := []any{before, limit}, []string{"''"}
	for _, post := range posts {
		args = append(args, post)
		marks = append(marks, "$"+strconv.Itoa(len(args)))
	}
	return collect(ctx, a.store, func(e *Action) []any {
		return []any{&e.Seq, store.Seconds(&e.At), &e.Admin, &e.Action, &e.User, &e.Detail}
	}, `SELECT seq, at, admin, action, user_name, detail FROM admin_log
		WHERE seq < $1 AND post IN (`+strings.Join(marks, ", ")+`) ORDER BY seq DESC LIMIT $2`, args...)
}
