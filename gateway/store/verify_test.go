package store_test

import (
	"testing"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

var photo = []byte("\x00\xffa scanned paper")

// sample opens a store and gives it five entries. The fourth has a key and an attachment.
func sample(t *testing.T, at store.Location) *store.Store {
	t.Helper()
	st := testkit.OpenStore(t, at)
	put(t, st, row("a", "planned", "open"))
	put(t, st, row("b", "planned", "open"), row("c", "planned"))
	put(t, st, row("a", "arrived"))
	must(t, st.Write(t.Context(), func(w *store.Writer) error {
		e := entry(w)
		e.Actor.User, e.Key, e.Attachment = "anna", "k", photo
		return w.Append(e)
	}))
	put(t, st, row("b", "out", "due", "open"))
	return st
}

func TestVerifyNamesTheFirstBadEntry(t *testing.T) {
	testkit.EachKind(t, func(t *testing.T, empty func(testing.TB) store.Location) {
		for _, tc := range []struct {
			damage, kind string
			seq          int64
		}{
			{`UPDATE journal SET body = replace(body, 'planned', 'plannet') WHERE seq > 1`, "altered", 2},
			{`UPDATE journal SET hash = 'x' WHERE seq = 5`, "altered", 5},
			{`UPDATE journal SET request_key = NULL`, "altered", 4},
			{`DELETE FROM journal WHERE seq = 3`, "gap", 3},
			{`DELETE FROM journal WHERE seq > 3`, "cut_short", 4},
			{`UPDATE records SET body = '"gone"' WHERE seq >= 3`, "state", 3},
			{`UPDATE records SET tags = 'x' WHERE id = 'c'`, "state", 2},
			{`UPDATE records SET born = 1 WHERE seq = 5`, "state", 5},
			{`DELETE FROM records WHERE id = 'c'`, "state", 2},
			{`INSERT INTO records VALUES ('trains', 'd', 4, 0, 4194304, '', '1')`, "state", 4},
			{`DELETE FROM tags WHERE tag = 'due'`, "state", 5},
			{`UPDATE tags SET until = 9223372036854775807`, "state", 3},
			{`UPDATE tags SET until = 4 WHERE id = 'b' AND tag = 'open'`, "state", 4},
			{`DELETE FROM files`, "attachment", 4},
			{`UPDATE files SET body = 'forged'`, "attachment", 4},
		} {
			t.Run(tc.damage, func(t *testing.T) {
				st := sample(t, empty(t))
				must(t, st.Verify(t.Context(), nil))
				_, err := st.DB().Exec(tc.damage)
				must(t, err)
				wantFault(t, st.Verify(t.Context(), nil), tc.kind, tc.seq)
				if rebuilt := st.Rebuild(t.Context(), nil); tc.kind == "state" {
					must(t, rebuilt)
					must(t, st.Verify(t.Context(), nil))
				} else { // A rebuild must never hide what it cannot mend.
					wantFault(t, st.Verify(t.Context(), nil), tc.kind, tc.seq)
				}
			})
		}
	})
}
