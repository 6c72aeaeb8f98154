package border_test

import (
	"slices"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

func TestALoneDriversLongTrainIsWarnedOfAndItsDelayFallsDue(t *testing.T) {
	const tallya = "dispatcher@tallya"
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti")
	s.Wait(9 * time.Hour)
	run, arrives := train("35210"), s.Desk.Now().Add(40*time.Minute)
	s.Do(tallya, "train.plan", plus(run, with{
		"kind": "freight", "gauge": 1435, "from": "tallya", "to": "hidasnemeti", "departs": s.Desk.Now().Add(time.Minute),
	}))
	s.Do("driver@MAV", "crew.sign_on", plus(run, with{"crew_job": "driver"}))
	s.Do(tallya, "token.take", plus(run, with{"token": "keys-I"}))
	s.Do(tallya, "train.makeup", plus(run, with{"driver_only": true, "wagon_count": 11}))
	asked := s.Do(tallya, "line.request", plus(run, with{"to": "abaujszanto", "arrives": arrives}))
	if checks, _ := asked["checks"].(map[string]any); checks["counting"] != "warning" {
		t.Errorf("eleven wagons cannot be counted, but the checks are %v", checks)
	}
	s.Do(tallya, "order.deliver", with{"order": s.ID(tallya, "order.issue", run), "driver": "driver@MAV"})
	s.Do(tallya, "line.depart", run)
	due := func() (found bool) {
		s.Read(tallya, func(tx *record.Tx) {
			found = slices.ContainsFunc(offer.Deadlines(tx, border.OpenAt(tx, "tallya")), func(d offer.Deadline) bool {
				return d.Saying.Key == "deadline.delay_cause" && d.At.Equal(arrives.Add(10*time.Minute))
			})
		})
		return found
	}
	if !due() {
		t.Error("no report is due ten minutes after the expected arrival")
	}
	s.Do("driver@MAV", "train.stop", plus(run, with{"reason": "obstruction"}))
	if due() {
		t.Error("the report is still due after the crew gave it")
	}
}
