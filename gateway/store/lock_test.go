package store_test

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"testing"
	"time"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// beforeSync cuts what has the mark in it just before the message that ends a round trip. PostgreSQL
// then counts the session as active, and no timeout of its own applies.
func beforeSync(mark string) func([]byte) int {
	return func(sent []byte) int {
		if !bytes.Contains(sent, []byte(mark)) {
			return 0
		}
		return bytes.LastIndex(sent, []byte("S\x00\x00\x00\x04"))
	}
}

func TestTheLockIsTakenFromTheDeadAndLeftToTheSlow(t *testing.T) {
	t.Parallel()
	postgres := testkit.Postgres(t)
	dies := func(write func(*store.Store) error) func(*testing.T) {
		return func(t *testing.T) {
			at := postgres.NewDatabase(t)
			other, wire := testkit.OpenStore(t, at), testkit.NewWire(t, at.URL)
			cutOff := testkit.OpenStore(t, store.Location{URL: wire.URL})
			wire.DieAt(beforeSync("last words"))
			ended := make(chan error, 1)
			go func() { ended <- write(cutOff) }()
			testkit.Eventually(t, "the link dies", wire.Dead)
			time.Sleep(200 * time.Millisecond) // For the last bytes to arrive.
			must(t, other.Write(t.Context(), count))
			wire.Mend()
			testkit.Eventually(t, "the node gives up", func() bool { return len(ended) > 0 })
			if err := <-ended; err == nil {
				t.Error("the write was acknowledged")
			}
		}
	}
	testkit.Together(t, map[string]func(*testing.T){
		"taking the lock": dies(func(st *store.Store) error {
			return st.WriteOnce(context.Background(), "anna", "last words", func(w *store.Writer, _ *store.Entry) error { return count(w) })
		}),
		"a query": dies(func(st *store.Store) error {
			return st.Write(context.Background(), func(w *store.Writer) error { _, _, err := w.Get("trains", "last words"); return err })
		}),
		"outside the journal": dies(func(st *store.Store) error {
			return st.Transact(context.Background(), func(tx *sql.Tx) error {
				_, err := tx.Exec(`DELETE FROM leases WHERE job = $1`, "last words")
				return err
			})
		}),
		"a restore that waits for its input": func(t *testing.T) {
			at, file := postgres.NewDatabase(t), backup(t, sample(t, store.Location{Dir: t.TempDir(), Scratch: true}))
			restoring, other := testkit.OpenStore(t, at), testkit.OpenStore(t, at)
			must(t, restoring.Restore(t.Context(), bytes.NewReader(file), nil, func(*store.Writer) error {
				if err := other.Write(t.Context(), count); !errors.Is(err, store.ErrUnavailable) {
					t.Errorf("a write meanwhile ended with %v", err)
				}
				return nil
			}))
			must(t, other.Verify(t.Context(), nil))
		},
		"a statement that takes its time": func(t *testing.T) {
			at := postgres.NewDatabase(t)
			st := testkit.OpenStore(t, at)
			migration, err := st.DB().Begin()
			must(t, err)
			_, err = migration.Exec(`SELECT pg_advisory_xact_lock(15201435)`)
			must(t, err)
			go func() { _ = st.Write(t.Context(), count) }()
			_, err = migration.Exec(`SELECT pg_sleep(7.5)`)
			must(t, errors.Join(err, migration.Commit()))
		},
	})
}

func TestNoSettingWeakensACommit(t *testing.T) {
	t.Parallel()
	postgres := testkit.Postgres(t)
	for set, want := range map[string]string{"off": "on", "local": "on", "remote_write": "on", "remote_apply": "remote_apply"} {
		postgres.Execute(t, `ALTER DATABASE postgres SET synchronous_commit = `+set)
		var got string
		must(t, testkit.OpenStore(t, store.Location{URL: postgres.URL}).QueryRow(t.Context(), `SHOW synchronous_commit`, nil, &got))
		if got != want {
			t.Errorf("%s became %s", set, got)
		}
	}
}
