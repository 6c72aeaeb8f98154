package store_test

import (
	"slices"
	"strings"
	"testing"

	"kordon/border/record"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestASweepGivesTheVersionsAndTagsOfItsSnapshot(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		st := testkit.OpenStore(t, at)
		put(t, st, row("a", "a1", "open"), row("b", "b1", "open"), row("c", "c1", "open"))
		put(t, st, row("a", "a2"))
		put(t, st, row("d", "d3", "open"))
		put(t, st, row("b", "b4"), row("e", "e4", "open"))
		put(t, st, row("b", "b5", "open"), row("d", "d5"), row("f", "f5", "open"))
		put(t, st, row("b", "b6"))
		must(t, st.Read(t.Context(), func(now *store.Snapshot) error {
			middle := record.Stretch{First: 3, Last: 5}
			for _, tc := range []struct {
				from *store.Snapshot
				pick record.Sweep
				want string
			}{
				{now, record.Sweep{Tag: record.All, Stretch: record.Always}, "a2 b6 c1 d5 e4 f5"},
				{now, record.Sweep{Tag: record.All, Stretch: record.Stretch{First: 3, Last: 4}}, "d5 e4"},
				{now, record.Sweep{Tag: record.All}, ""},
				{now, record.Sweep{Tag: "open", Stretch: middle}, "e4 f5"},
				{now, record.Sweep{Tag: "open", Stretch: middle, Older: true}, "b6 c1"},
				{now, record.Sweep{Tag: "open", Older: true}, ""},
				{now.AsOf(4), record.Sweep{Tag: "open", Stretch: record.Always}, "c1 d3 e4"},
				{now.AsOf(3), record.Sweep{Tag: "open", Stretch: middle, Older: true}, "b1 c1"},
			} {
				var got []string
				tc.pick.Table = "trains"
				must(t, tc.from.Sweep(tc.pick, func(body []byte) error {
					got = append(got, strings.Trim(string(body), `"`))
					return nil
				}))
				if !slices.Equal(got, strings.Fields(tc.want)) {
					t.Errorf("%+v as of %d: got %q, want %q", tc.pick, tc.from.Head.Seq, got, tc.want)
				}
			}
			for tag, want := range map[string]record.Stretch{"open": {First: 1, Last: 5}, "none": {}} {
				if got, err := now.Stretch("trains", tag); err != nil || got != want {
					t.Errorf("the stretch of %s is %v (%v), want %v", tag, got, err, want)
				}
			}
			return nil
		}))
	})
}
