package store

import (
	"context"
	"database/sql"
	"log/slog"
	"time"
)

// lockHead takes the lock until the transaction ends. Outside one it only waits for its turn.
func (s *Store) lockHead(ctx context.Context, on interface {
	ExecContext(context.Context, string, ...any) (sql.Result, error)
}) (err error) {
	if s.dialect.lockHead != "" {
		defer s.contest()()
		_, err = on.ExecContext(ctx, s.dialect.lockHead)
	}
	return err
}

// contest is for whoever waits for the lock: until stop, it ends a holder whose node has gone silent.
// PostgreSQL does that only between round trips. In the middle of one it would wait for ever.
func (s *Store) contest() (stop func()) {
	const every = time.Second / 2
	if s.dialect.evict == "" {
		return func() {}
	}
	waiting, cancel := context.WithCancel(context.Background())
	timer := time.AfterFunc(every, func() {
		for suspect := ""; waiting.Err() == nil; Pause(waiting, every) {
			var client string
			var ended bool
			// If this fails, the wait fails too, and says so.
			_ = s.QueryRow(context.Background(), s.dialect.evict, []any{suspect}, &suspect, &client, &ended)
			if ended {
				slog.Warn("ended a database session that kept the journal's lock in silence", "client", client)
			}
		}
	})
	return func() { timer.Stop(); cancel() }
}
