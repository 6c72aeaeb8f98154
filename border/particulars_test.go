package border_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

func TestNoMessageOrItemMakesAFigureOfWhatItLacks(t *testing.T) {
	net, err := network.Builtin(network.Default)
	testkit.Must(t, err)
	zero, c := regexp.MustCompile(`\b0\b`), i18n.Builtin()
	for _, key := range slices.Concat(c.Keys("message."), c.Keys("item.")) {
		facts := border.Particulars{}.Facts(net)
		for _, name := range c.Fields(key) {
			if _, typed := facts[name]; !typed {
				facts[name] = "" // A slot.
			}
		}
		for lang, text := range c.Printer(i18n.EN, time.UTC).All(key, facts) {
			if zero.MatchString(text) && key != "message.delay" { // A delay of 0 says that the train is on time again.
				t.Errorf("%s (%s): %q", key, lang, text)
			}
		}
	}
}

func TestWhatHasNoSpeedIsWordedWithoutOne(t *testing.T) {
	const tallya = "dispatcher@tallya"
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya")
	s.Do(tallya, "train.plan", testkit.With{
		"train": "35210", "kind": "passenger", "gauge": 1435, "from": "tallya", "to": "hidasnemeti", "departs": "2027-01-11T08:00:00Z",
	})
	closure := s.ID(tallya, "closure.add", testkit.With{"to": "abaujszanto", "reason": "track_works"})
	lifted := s.ID(tallya, "restriction.lift", testkit.With{"restriction": closure})
	plain := s.ID(tallya, "order.dictate", testkit.With{"train": "35210", "order_text": "People on the track"})
	slow := s.ID(tallya, "order.dictate", testkit.With{"train": "35210", "speed_kmh": 20})
	s.Read(tallya, func(tx *record.Tx) {
		p := s.Desk.Printer(i18n.EN, "tallya")
		for id, want := range map[string]string{lifted: "Lifted: the closure on", plain: "People on the track", slow: "At most 20 km/h"} {
			m, _ := border.Messages.Get(tx, id)
			if got := p.Value(m.Saying(tx.Net)); !strings.Contains(got, want) || strings.Contains(got, "km/h") != (id == slow) {
				t.Errorf("got %q, want %q", got, want)
			}
		}
		item := border.Item{Kind: "locked_in", Particulars: border.Particulars{To: "abaujszanto", Number: "35211"}}
		if got := p.Value(item.Saying(tx.Net)); got != "At Abaújszántó train 35211 is locked in." {
			t.Errorf("got %q", got)
		}
	})
}
