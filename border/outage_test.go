package border_test

import (
	"testing"

	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

func TestAnOutageHasOneEntryInTheFaultBookUntilItEnds(t *testing.T) {
	type report struct {
		command string
		with    testkit.With
	}
	radio := testkit.With{"means": "radio_failure"}
	for _, c := range []struct {
		network, place string
		lose, restore  report
	}{
		{"line-98", "tallya", report{"contact.lose", radio}, report{"contact.restore", radio}},
		{
			network.Default, "zahony", report{"section.contact", testkit.With{"to": "loop3", "state": "none"}},
			report{"section.contact", testkit.With{"to": "loop3", "state": "restored"}},
		},
	} {
		s, as := testkit.NewShiftOn(t, c.network).OnDuty(c.place), "dispatcher@"+c.place
		for i, step := range []struct {
			report
			open int
		}{{c.restore, 0}, {c.lose, 1}, {c.lose, 1}, {c.restore, 0}, {c.lose, 1}} {
			s.Do(as, step.command, step.with)
			s.Read(as, func(tx *record.Tx) {
				if open := faultbook.OpenFaults(tx, c.place); len(open) != step.open {
					t.Errorf("%s, after step %d: %d open faults, want %d", c.network, i+1, len(open), step.open)
				}
			})
		}
	}
}
