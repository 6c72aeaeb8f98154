package store_test

import (
	"os"
	"path/filepath"
	"testing"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestALossLastsUntilOneNodeSettlesIt(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		one, two := testkit.OpenStore(t, at), testkit.OpenStore(t, at)
		wantLost := func(want store.Head) {
			t.Helper()
			for _, node := range []*store.Store{one, two} {
				if got, err := node.Lost(t.Context()); got != want || err != nil {
					t.Fatalf("lost %v, want %v: %v", got, want, err)
				}
			}
		}
		for range 2 {
			put(t, one)
			last := head(t, one)
			wantLost(store.Head{})
			_, err := one.DB().Exec(`DELETE FROM journal WHERE seq = $1`, last.Seq)
			must(t, err)
			wantLost(last)
			put(t, two, row("other", 1))
			put(t, two, row("other", 2))
			wantLost(last) // Though the journal has grown past it.
			must(t, one.Write(t.Context(), func(w *store.Writer) error { w.SettleLoss(); return nil }))
			wantLost(store.Head{})
		}
	})
}

// A node may be killed after it has written to SQLite's log and before it has synced it. The next one
// then reads an entry that a power cut would still take.
func TestARepeatSyncsWhatAnotherProcessHasWritten(t *testing.T) {
	at := store.Location{Dir: t.TempDir()}
	first, next := testkit.OpenStore(t, at), testkit.OpenStore(t, at)
	put(t, first)
	repeatWrites := func() bool {
		log := filepath.Join(at.Dir, "kordon.db-wal")
		before, err := os.Stat(log)
		must(t, err)
		must(t, next.WriteOnce(t.Context(), "anna", "k", func(*store.Writer, *store.Entry) error { return nil }))
		after, err := os.Stat(log)
		must(t, err)
		return after.Size() > before.Size()
	}
	if once, again := repeatWrites(), repeatWrites(); !once || again {
		t.Errorf("the first repeat commits: %v; the second: %v", once, again)
	}
}
