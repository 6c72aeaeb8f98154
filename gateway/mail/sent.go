package mail

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"time"

	"kordon/gateway/alert"
	"kordon/gateway/store"
)

// told names an alert that a person has had.
type told struct{ user, alert string }

func (ms Mailboxes) sent(ctx context.Context) (map[told]time.Time, error) {
	all := map[told]time.Time{}
	err := ms.store.Query(ctx, `SELECT user_name, alert, at FROM alerts_sent`, nil, func(scan func(...any) error) error {
		var t told
		var at time.Time
		err := scan(&t.user, &t.alert, store.Seconds(&at))
		all[t] = at
		return err
	})
	return all, err
}

// noteSent outlasts ctx: a node that is being stopped must not send the message again when it is back.
func (ms Mailboxes) noteSent(ctx context.Context, user string, alerts []alert.Alert, at time.Time) error {
	ctx = context.WithoutCancel(ctx)
	return ms.store.Transact(ctx, func(tx *sql.Tx) error {
		for _, a := range alerts {
			if _, err := tx.ExecContext(ctx, `INSERT INTO alerts_sent VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, user, a.Key, at.Unix()); err != nil {
				return err
			}
		}
		_, err := tx.ExecContext(ctx, `UPDATE mailboxes SET failed = 0, error = '' WHERE user_name = $1`, user)
		return err
	})
}

func (ms Mailboxes) noteFailure(ctx context.Context, user string, failure error) error {
	_, err := ms.store.Exec(ctx, `UPDATE mailboxes SET failed = $1, error = $2 WHERE user_name = $3`, time.Now().Unix(), store.Remark(failure), user)
	return err
}

// forget drops the notes of old alerts that no longer stand. Those that do are kept, so each is sent once.
func (ms Mailboxes) forget(ctx context.Context, sent map[told]time.Time, standing []alert.Alert, now time.Time) (failed error) {
	over := map[string]bool{}
	for t, at := range sent {
		if now.Sub(at) > 2*alert.NewsFor && !slices.ContainsFunc(standing, func(a alert.Alert) bool { return a.Key == t.alert }) {
			over[t.alert] = true
			delete(sent, t)
		}
	}
	for key := range over {
		_, err := ms.store.Exec(ctx, `DELETE FROM alerts_sent WHERE alert = $1`, key)
		failed = errors.Join(failed, err)
	}
	return failed
}
