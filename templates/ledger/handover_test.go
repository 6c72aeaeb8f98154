package ledger

import (
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/books"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

func handoverAt(t *testing.T, tx *record.Tx, p i18n.Printer, place string) Handover {
	state, err := books.StateAt(tx, place)
	testkit.Must(t, err)
	return NewHandover(p, state, billing.OpenAt(tx, place), offer.Waiting(tx, place, state.Open))
}

// wantInHandover checks that each named part has its text, and that the whole prints.
func wantInHandover(t *testing.T, s *testkit.Shift, place string, wants ...[2]string) {
	t.Helper()
	s.Read("dispatcher@"+place, func(tx *record.Tx) {
		h, parts := handoverAt(t, tx, s.Desk.Printer(i18n.EN, place), place), map[string]string{}
		for _, part := range h.Parts {
			parts[part.Name] = strings.Join(lines(part), "\n")
		}
		for _, want := range wants {
			if !strings.Contains(parts[want[0]], want[1]) {
				t.Errorf("%s lacks %q:\n%s", want[0], want[1], parts[want[0]])
			}
		}
		_, err := h.PDF(false)
		testkit.Must(t, err)
	})
}

func TestTheHandoverHasTheOpenLocomotiveBusiness(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony")
	s.Do("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
	s.Do("dispatcher@zahony", "loco.borrow", testkit.With{"locomotive": "M62-1382", "gauge": 1520, "planned_minutes": 60})
	wantInHandover(t, s, "zahony", [2]string{"open_locomotives", "M62-1382"}, [2]string{"open_locomotives", "equested"})
}

func TestABranchLinesHandoverHasItsMeetingsAndKeys(t *testing.T) {
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti")
	for train, ends := range map[string][2]string{"35210": {"tallya", "hidasnemeti"}, "35211": {"hidasnemeti", "tallya"}} {
		s.Do("dispatcher@"+ends[0], "train.plan", testkit.With{
			"train": train, "kind": "passenger", "gauge": 1435, "from": ends[0], "to": ends[1], "departs": testkit.Start.Add(9 * time.Hour),
		})
		s.Do("dispatcher@"+ends[0], "crew.sign_on", testkit.With{"train": train, "crew_job": "driver", "name": "Example " + train})
	}
	s.Do("dispatcher@tallya", "token.take", testkit.With{"token": "keys-I", "train": "35210"})
	s.Do("dispatcher@tallya", "meeting.plan", testkit.With{"first": "35210", "second": "35211", "place": "abaujszanto"})
	wantInHandover(t, s, "hidasnemeti",
		[2]string{"tokens", "35210"}, [2]string{"meetings", "35211"}, [2]string{"meetings", "Hidasnémeti"})
}
