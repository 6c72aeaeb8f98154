package operator_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

type with = testkit.With

func train(s *testkit.Shift, number, from, to string, in time.Duration, more with) with {
	input := with{"train": number, "kind": "freight", "gauge": 1435, "from": from, "to": to, "departs": s.Desk.Now().Add(in)}
	maps.Copy(input, more)
	return input
}

func newShift(t *testing.T) *testkit.Shift {
	s := testkit.NewShift(t).OnDuty("zahony", "loop3", "chop")
	s.Do("controller@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Cargo"})
	s.Do("admin@UZ", "undertaking.set", with{"code": "PRK", "name": "Приклад Вантаж"})
	return s
}

func run(s *testkit.Shift, id string) (t border.Train) {
	s.Read("auditor@MAV", func(tx *record.Tx) { t, _ = border.Trains.Get(tx, id) })
	return t
}

func TestAnUndertakingStaysWithItsRailway(t *testing.T) {
	s := newShift(t)
	for _, code := range []string{"P", "pld", "РLD", "ABCDEFGHI", "MAV", "UZ"} {
		s.Refused("input.invalid", "controller@MAV", "undertaking.set", with{"code": code, "name": "x"})
	}
	taken := s.Refused("auth.forbidden", "controller@UZ", "undertaking.set", with{"code": "PLD", "name": "x"})
	if !strings.Contains(taken.Message[i18n.EN], "Példa Cargo") {
		t.Errorf("the refusal does not say whose code it is: %s", taken.Message[i18n.EN])
	}
	s.Do("admin@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Áru"})
	s.Read("operator@PLD", func(tx *record.Tx) {
		if u, _ := record.Undertakings.Get(tx, "PLD"); u.Name != "Példa Áru" || tx.Railway() != "MAV" {
			t.Errorf("renamed: %+v, of %s", u, tx.Railway())
		}
	})
}

func TestWhoPlansWhichTrain(t *testing.T) {
	s := newShift(t)
	for i, c := range []struct{ as, from, to, refusal string }{
		{"stationmaster@chop", "zahony", "chop", ""},
		{"stationmaster@eperjeske", "zahony", "chop", "auth.forbidden"},
		{"controller@UZ", "zahony", "chop", ""},
		{"controller@MAV", "chop", "esen", "auth.forbidden"},
		{"system@MAV", "zahony", "chop", ""},
		{"system@UZ", "zahony", "chop", "auth.forbidden"},
		{"operator@PLD", "zahony", "chop", "auth.forbidden"},
	} {
		number := "4521" + string(rune('0'+i))
		planned := s.Try(c.as, "train.plan", train(s, number, c.from, c.to, 8*time.Hour, nil))
		if !planned.OK {
			s.Do("dispatcher@chop", "train.plan", train(s, number, c.from, c.to, 8*time.Hour, nil))
		}
		delayed := s.Try(c.as, "train.delay", with{"train": number, "minutes": 5, "reason": "no_crew"})
		cancelled := s.Try(c.as, "train.cancel", with{"train": number, "reason": "no_load"})
		if planned.Rule != c.refusal || delayed.Rule != c.refusal || cancelled.Rule != c.refusal {
			t.Errorf("%+v: %q, %q, %q", c, planned.Rule, delayed.Rule, cancelled.Rule)
		}
	}
}

func TestAStationmastersCancellationAlertsHisDispatcherAndKeepsTheTrack(t *testing.T) {
	s := newShift(t)
	id := s.ID("stationmaster@zahony", "train.plan", train(s, "45210", "zahony", "chop", 8*time.Hour, nil))
	s.Do("dispatcher@zahony", "line.request", with{"train": "45210", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", with{"train": "45210", "gauge": 1435})
	notice := s.ID("stationmaster@zahony", "train.cancel", with{"train": "45210", "reason": "no_load"})
	s.Read("auditor@MAV", func(tx *record.Tx) {
		m, _ := border.Messages.Get(tx, notice)
		if claim := border.ClaimsOfRun(tx, id)[0]; claim.State != "withdrawn" || strings.Join(m.Unseen, " ") != "zahony loop3 chop" {
			t.Errorf("claim %s, alerted %v", claim.State, m.Unseen)
		}
	})
}

func TestWhatATrainCarriesIsAmendedEvenUnderWay(t *testing.T) {
	s := newShift(t)
	id := s.ID("controller@MAV", "train.plan", train(s, "45210", "zahony", "chop", 8*time.Hour, with{"operator": "PLD", "wagons": 22, "cargo": "búza"}))
	s.Do("controller@MAV", "train.amend", with{"train": "45210", "number": "45212", "reason": "typing_error"})
	s.Do("dispatcher@zahony", "line.request", with{"train": "45212", "to": "loop3"})
	s.Refused("plan.in_use", "controller@MAV", "train.amend", with{"train": "45212", "wagons": 20, "number": "45214", "reason": "typing_error"})
	s.Refused("input.not_found", "controller@MAV", "train.amend", with{"train": "45212", "operator": "NOBODY", "reason": "typing_error"})
	s.Do("controller@MAV", "train.amend", with{"train": "45212", "wagons": 0, "reason": "no_load"})
	got := run(s, id)
	if wagons, known := got.WagonCount(); wagons != 0 || !known || got.Operator != "PLD" || got.Cargo != "búza" {
		t.Errorf("%d wagons (known: %t) of %+v", wagons, known, got.Haulage)
	}
}

func TestAnImportDoesNotPassOverOtherWagons(t *testing.T) {
	s := newShift(t)
	row := func(wagons int) with {
		return with{"trains": []with{train(s, "45210", "zahony", "chop", 8*time.Hour, with{"wagons": wagons})}}
	}
	s.Do("system@MAV", "plan.import", row(20))
	if again := s.Do("system@MAV", "plan.import", row(20)); again["planned"] != 0.0 {
		t.Errorf("the second time: %v", again)
	}
	s.Refused("plan.duplicate", "system@MAV", "plan.import", row(21))
}

func TestAnOperatorsNumberMeansHisOwnRun(t *testing.T) {
	s := newShift(t)
	s.Do("controller@MAV", "train.plan", train(s, "45210", "zahony", "chop", 8*time.Hour, with{"operator": "PRK"}))
	ready := with{"train": "45210", "track": "6", "name": "Példa Ottó"}
	s.Refused("plan.unknown_train", "operator@PLD", "train.ready", ready)
	own := s.ID("controller@MAV", "train.plan", train(s, "45210", "zahony", "chop", 32*time.Hour, with{"operator": "PLD"}))
	s.Do("operator@PLD", "train.ready", ready)
	if r := run(s, own).Ready; r == nil || r.At() != "zahony" {
		t.Errorf("readiness: %+v", r)
	}
}

func TestPastedWagonNumbers(t *testing.T) {
	s := newShift(t)
	for pasted, want := range map[string]string{
		"31 55 5375 100-1\r\n\r\n52012345":         "315553751001 52012345",
		"52012345 52012346,52012345;\t52012347":    "52012345 52012346 52012347",
		"31 55 5375 100-1 31\u00a055 5375 101-9":   "315553751001 315553751019",
		"520 123 45\nwagon\n5201234\n31 55 5375 1": "52012345 ?wagon ?5201234 ?31 55 5375 1",
	} {
		s.Read("operator@PLD", func(tx *record.Tx) {
			sought, err := operator.FindWagons(tx, pasted)
			var got []string
			for _, w := range sought {
				if got = append(got, string(w.Number)); w.Number == "" {
					got[len(got)-1] = "?" + w.Typed
				}
			}
			if err != nil || strings.Join(got, " ") != want {
				t.Errorf("%q gives %q, %v", pasted, got, err)
			}
		})
	}
}
