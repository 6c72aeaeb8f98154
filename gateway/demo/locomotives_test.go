package demo_test

import (
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/demo"
	"kordon/gateway/desk"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestLastMonthIsLeftToClose(t *testing.T) {
	net, err := network.Builtin(network.Default)
	testkit.Must(t, err)
	for _, now := range []time.Time{time.Date(2027, 2, 28, 23, 5, 0, 0, time.UTC), time.Date(2027, 3, 14, 11, 0, 0, 0, time.UTC)} {
		st, err := store.Open(t.Context(), store.Location{Dir: t.TempDir(), Scratch: true})
		testkit.Must(t, err)
		t.Cleanup(func() { testkit.Must(t, st.Close()) })
		testkit.Must(t, demo.Fill(t.Context(), st, net, now))
		d, err := desk.Open(t.Context(), desk.Config{Store: st})
		testkit.Must(t, err)
		testkit.Must(t, d.Read(t.Context(), record.Actor{}, func(tx *record.Tx) error {
			february, err := billing.Reckon(tx, "2027-02", "")
			if closed := len(billing.ClosedStatements(tx, "2027-01")) == 1; !closed || february.Pending == 0 || february.Balance.IsZero() {
				t.Errorf("at %s: January closed: %t; February: %+v", now, closed, february.Totals)
			}
			return err
		}))
	}
}
