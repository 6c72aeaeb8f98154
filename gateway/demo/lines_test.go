package demo_test

import (
	"testing"
	"time"

	"kordon/border/network"
	"kordon/gateway/demo"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// Fill fails at the first step that the rules refuse. The shortest day tries the daylight rule, and
// just after midnight the trains of one scene have two dates.
func TestTheRulesAllowEachLinesDemo(t *testing.T) {
	for line, now := range map[string]string{
		"line-84": "2026-12-21T15:30:00+01:00", "line-98": "2027-01-11T00:40:00+01:00", "line-103": "2027-03-28T03:10:00+02:00",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			net, err := network.Builtin(line)
			testkit.Must(t, err)
			at, err := time.Parse(time.RFC3339, now)
			testkit.Must(t, err)
			st, err := store.Open(t.Context(), store.Location{Dir: t.TempDir(), Scratch: true})
			testkit.Must(t, err)
			defer st.Close()
			testkit.Must(t, demo.Fill(t.Context(), st, net, at))
		})
	}
}
