package border_test

import (
	"testing"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

func TestAnOrderIsDictatedToTheRosteredDriverUntilOneSignsOn(t *testing.T) {
	const tallya = "dispatcher@tallya"
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya")
	s.Do(tallya, "train.plan", testkit.With{
		"train": "35210", "kind": "passenger", "gauge": 1435, "from": "tallya", "to": "hidasnemeti", "departs": "2027-01-11T08:00:00Z",
	})
	wantDictatedTo := func(driver string) {
		t.Helper()
		id := s.ID(tallya, "order.dictate", testkit.With{"train": "35210", "order_text": "People on the track"})
		s.Read(tallya, func(tx *record.Tx) {
			if o, _ := border.Orders.Get(tx, id); o.Driver != driver {
				t.Errorf("the order is for %q, want %q", o.Driver, driver)
			}
		})
	}
	s.Do(tallya, "train.driver", testkit.With{"train": "35210", "driver": "rostered"})
	wantDictatedTo("rostered")
	s.Do(tallya, "crew.sign_on", testkit.With{"train": "35210", "crew_job": "driver", "name": "Example Driver", "mobile": "1", "lineside_phone": true})
	wantDictatedTo("Example Driver")
}
