package border_test

import (
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
)

const customs = "customs@eperjeske"

// atTheGate has the guarded 2301 and the ordinary 2305 and 2307 ready to leave for the gate.
func atTheGate(t *testing.T) leg {
	l := newLeg(t, "solovka", "eperjeske")
	for _, number := range []string{"2301", "2305", "2307"} {
		l.plan(number, "freight", 1520).Do(l.sender, "xray.announce", with{"train": number, "guarded": number == "2301"})
	}
	l.Wait(10 * time.Hour)
	return l
}

func (l leg) send(number string) (departure string) {
	l.clear(number, 1520)
	return l.ID(l.sender, "line.depart", train(number))
}

func passage(number string, top int) with {
	return with{"train": number, "min_kmh": 12, "max_kmh": top}
}

func (l leg) run(number string) (t border.Train) {
	l.Read(l.sender, func(tx *record.Tx) { t, _ = border.TrainRef{Train: number}.Find(tx) })
	return t
}

// drawBack sends a train out for its rescan, and returns the departure's id.
func (l leg) drawBack(number string) string {
	back := leg{l.Shift, l.to, l.from, l.receiver, l.sender}
	back.agree("section.phone", with{"reason": "rescan", "train": number, "return_km": 5.4})
	l.Do(back.sender, "line.request", with{"train": number, "to": back.to, "return_km": 5.4})
	back.readBack(l.ID(back.receiver, "line.grant", with{"train": number, "gauge": 1520}), number, 1520)
	back.order(number)
	return l.ID(back.sender, "line.depart", train(number))
}

func TestAPassageGoesByTheGatesStateAtItsTime(t *testing.T) {
	// The train leaves at minute 0. Each step is a minute after the last, or in the same one after "+".
	for name, c := range map[string]struct {
		steps  string
		stated int // The minute of occurred_at.
		want   string
	}{
		"off for another train":               {"off arrive", 0, "gate_off"},
		"on again after it came in":           {"off arrive on", 0, "gate_off"},
		"on again as it came in":              {"off arrive +on", 0, "gate_off"},
		"off only after it came in":           {"arrive off", 0, "scanned"},
		"off as it came in":                   {"arrive +off", 0, "scanned"},
		"on again before it came in":          {"off on arrive", 0, "scanned"},
		"off while it is still out":           {"off", 0, "gate_off"},
		"stated before the switch-off":        {"wait off arrive", 1, "scanned"},
		"stated between the switchings":       {"off wait on arrive", 2, "gate_off"},
		"stated later than its arrival":       {"arrive off wait", 3, "scanned"},
		"many switchings since":               {"off arrive on off on off on off on off on", 0, "gate_off"},
		"switched off afterwards, from paper": {"wait wait arrive on paper", 0, "gate_off"},
	} {
		t.Run(name, func(t *testing.T) {
			l := atTheGate(t)
			l.send("2305")
			left := l.Desk.Now()
			for step := range strings.FieldsSeq(c.steps) {
				step, atOnce := strings.CutPrefix(step, "+")
				if !atOnce {
					l.Wait(time.Minute)
				}
				switch step {
				case "arrive":
					l.Do(l.receiver, "line.arrive", train("2305"))
				case "off", "on":
					l.Do(customs, "xray.switch_"+step, train("2301"))
				case "paper":
					l.Do(l.receiver, "xray.switch_off", with{"train": "2301", "occurred_at": left, "paper": "4"})
				}
			}
			input := passage("2305", 15)
			if c.stated > 0 {
				input["occurred_at"] = left.Add(time.Duration(c.stated) * time.Minute)
			}
			if got := l.Do(customs, "xray.record", input)["outcome"]; got != c.want {
				t.Errorf("the passage is %v, want %s", got, c.want)
			}
		})
	}
}

func TestASwitchingFromPaperDoesNotOverruleALaterOne(t *testing.T) {
	l := atTheGate(t)
	earlier := with{"train": "2301", "occurred_at": l.Desk.Now().Add(-time.Hour), "paper": "4"}
	l.Do(customs, "xray.switch_on", train("2301"))
	l.Do(l.receiver, "xray.switch_off", earlier)
	l.Do(l.sender, "line.request", l.ask("2301"))
	l.Refused("xray.gate_on", l.receiver, "line.grant", with{"train": "2301", "gauge": 1520})
	l.Do(customs, "xray.switch_off", train("2307")) // It is the same gate.
	l.Do(l.receiver, "xray.switch_on", earlier)
	l.Do(l.receiver, "line.grant", with{"train": "2301", "gauge": 1520})
	l.Do(l.sender, "line.depart", train("2301"))
	l.Refused("line.occupied", customs, "xray.switch_on", train("2307"))
	l.Do(customs, "xray.record", passage("2301", 15))
	if said := l.Refused("xray.not_failed", customs, "xray.rescan", train("2301")).Message.In("en"); !strings.Contains(said, "people stay aboard") {
		t.Error(said)
	}
}

func TestARescanIsRecordedOnlyForATripThatLeft(t *testing.T) {
	l := atTheGate(t)
	l.Do(customs, "xray.switch_off", train("2301"))
	l.send("2305")
	l.Do(l.receiver, "line.arrive", train("2305"))
	l.Do(customs, "xray.record", passage("2305", 15))
	l.Do(customs, "xray.rescan", train("2305"))
	l.Do(customs, "xray.switch_on", train("2301"))
	l.Refused("line.not_departed", customs, "xray.record", passage("2305", 15))

	atGate := with{"train": "2305", "to": "solovka", "return_km": 6.25}
	if said := l.Refused("input.invalid", l.receiver, "line.request", atGate).Message.In("en"); !strings.Contains(said, "beyond the gate, which is at km 6.25") {
		t.Error(said)
	}
	atGate["reason"] = "rescan"
	l.Refused("input.invalid", l.receiver, "section.phone", atGate)

	l.Wait(time.Hour)
	departure := l.drawBack("2305")
	early := passage("2305", 15)
	early["occurred_at"] = l.Desk.Now().Add(-time.Minute)
	l.Refused("input.invalid", customs, "xray.record", early)
	mistaken := l.ID(customs, "xray.record", passage("2305", 15))
	l.Do(l.receiver, "report.correct", with{"report": departure, "void": true, "reason": "wrong_train"})
	if !l.message(mistaken).Void() || !l.run("2305").Gate.Rescan {
		t.Errorf("the train never left, but the gate has %+v", l.run("2305").Gate)
	}

	l.Do(l.receiver, "line.depart", train("2305"))
	l.Wait(20 * time.Minute)
	l.Do(l.receiver, "line.return", train("2305"))
	l.Do(customs, "xray.switch_off", train("2301"))
	if got := l.Do(customs, "xray.record", passage("2305", 15))["outcome"]; got != "scanned" {
		t.Errorf("the rescan is %v", got)
	}
}

func TestAMistypedPassageIsVoidedAndRecordedAnew(t *testing.T) {
	l := atTheGate(t)
	departure := l.send("2305")
	void := with{"report": l.ID(customs, "xray.record", passage("2305", 155)), "void": true, "reason": "typing_error"}
	l.Do(customs, "xray.rescan", train("2305"))
	l.Refused("auth.forbidden", l.sender, "report.correct", void)
	l.Refused("report.superseded", l.receiver, "report.correct", void)
	l.Refused("auth.forbidden", customs, "report.correct", with{"report": departure, "void": true, "reason": "typing_error"})
	l.Do(customs, "report.correct", void)
	l.Refused("report.superseded", customs, "report.correct", void)
	if got := l.Do(customs, "xray.record", passage("2305", 15))["outcome"]; got != "scanned" || l.run("2305").Gate.Rescan {
		t.Errorf("the passage is %v, and the gate has %+v", got, l.run("2305").Gate)
	}
	l.Read(customs, func(tx *record.Tx) {
		if counted := border.Passages.Find(tx, "day:2027-01-11"); len(counted) != 1 || counted[0].MaxKmh != 15 {
			t.Errorf("the day's passages are %+v", counted)
		}
	})
}

func TestVoidingAnOnwardDepartureKeepsThePassage(t *testing.T) {
	l := newLeg(t, "solovka", "eperjeske")
	l.OnDuty("zahony")
	l.Do(l.sender, "train.plan", with{"train": "2305", "kind": "freight", "gauge": 1520, "from": "solovka", "to": "zahony", "departs": l.Desk.Now().Add(7 * time.Hour)})
	l.Do(l.sender, "xray.announce", with{"train": "2305", "guarded": false})
	l.Wait(7 * time.Hour)
	l.send("2305")
	l.Do(l.receiver, "line.arrive", train("2305"))
	onward := l.ID(l.receiver, "line.depart", with{"train": "2305", "irregular": "without_consent"})
	recorded := l.ID(customs, "xray.record", passage("2305", 15))
	l.Do(l.receiver, "report.correct", with{"report": onward, "void": true, "reason": "wrong_train"})
	if gate := l.run("2305").Gate; gate.Passage != recorded || l.message(recorded).Void() {
		t.Errorf("the gate has %+v", gate)
	}
}
