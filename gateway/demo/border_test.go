package demo_test

import (
	"slices"
	"testing"
	"time"

	"kordon/border/dayplan"
	"kordon/border/forecast"
	"kordon/border/graph"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/demo"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
)

func TestTheBordersDemoFillsAtAwkwardInstants(t *testing.T) {
	for name, now := range map[string]string{
		"after midnight":   "2027-01-12T00:07:00+01:00",
		"clocks forward":   "2027-03-28T03:10:00+02:00",
		"clocks back":      "2027-10-31T02:10:00+01:00",
		"first of a month": "2027-12-01T23:40:00+01:00",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			net, err := network.Builtin(network.Default)
			testkit.Must(t, err)
			at, err := time.Parse(time.RFC3339, now)
			testkit.Must(t, err)
			st := testkit.NewStore(t, true)
			testkit.Must(t, demo.Fill(t.Context(), st, net, at))
			testkit.ShiftOn(t, desk.Config{Store: st, Network: net}, at).Read("dispatcher@zahony", func(tx *record.Tx) {
				from, until, err := graph.Window(tx, "", net.Zone("zahony"), 0, 0)
				testkit.Must(t, err)
				if g := graph.Draw(tx, from, until); len(g.Conflicts) == 0 || len(g.Blocks) == 0 {
					t.Errorf("today's graph has the conflicts %v and the blocks %v", g.Conflicts, g.Blocks)
				}
				if waiting := slices.DeleteFunc(forecast.Of(tx), func(r forecast.Run) bool { return r.Cause.Kind == "" }); len(waiting) < 4 || len(dayplan.Waiting(tx)) != 2 {
					t.Errorf("%d trains are held up, and %d day plans wait", len(waiting), len(dayplan.Waiting(tx)))
				}
				if lines := timetable.InForce(tx); len(lines) != 24 {
					t.Errorf("the timetable has %d lines, want 24", len(lines))
				}
			})
		})
	}
}
