package border_test

import (
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/prepare"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

const threeWagons = "number;axles;tare_t;load_t;length_m;brake;notes\n" +
	"61001004;4;24;55,5;14;air;\n61001376;4;24;55;14;air;NOTE\n61001749;4;24;55;14;air;\n"

func listWith(note string) testkit.With {
	return testkit.With{"train": "2301", "list": strings.Replace(threeWagons, "NOTE", note, 1)}
}

func shiftWithTrain(t *testing.T, from, to string) *testkit.Shift {
	s := testkit.NewShift(t).OnDuty("solovka", "eperjeske", "chop")
	s.Do("dispatcher@"+from, "train.plan", testkit.With{
		"train": "2301", "kind": "freight", "gauge": 1520, "from": from, "to": to, "departs": testkit.Start.Add(7 * time.Hour),
	})
	return s
}

func alertsAt(s *testkit.Shift, place string) (forms []border.Form) {
	s.Read("dispatcher@"+place, func(tx *record.Tx) {
		for _, m := range border.Messages.Find(tx, "unseen:"+place) {
			forms = append(forms, m.Form)
		}
	})
	return forms
}

func TestAListSumsUpOnItsTrainAndABadOneChangesNothing(t *testing.T) {
	s := shiftWithTrain(t, "solovka", "eperjeske")
	first := s.ID("dispatcher@solovka", "list.attach", listWith(""))
	second := s.ID("stationmaster@solovka", "list.attach", listWith("guarded"))
	s.Refused("auth.forbidden", "dispatcher@chop", "list.attach", listWith(""))
	bad := s.Refused("input.invalid", "dispatcher@solovka", "list.attach",
		testkit.With{"train": "2301", "list": strings.Replace(threeWagons, "55,5", "sok", 1)})
	if bad.Seq != 0 || !strings.Contains(bad.Message.In("hu"), "2. sor, „load_t” oszlop, „sok”") {
		t.Errorf("got %+v", bad)
	}
	s.Read("dispatcher@eperjeske", func(tx *record.Tx) {
		train, _ := border.TrainRef{Train: "2301"}.Find(tx)
		c := train.Consist
		if c.List != second || c.Wagons != 3 || c.GrossT != 237.5 || c.LengthM != 42 || !c.Fit || !c.Guarded || c.Unchecked == 0 {
			t.Errorf("got %+v", c)
		}
		if l, _ := consist.Lists.Get(tx, second); l.Replaces != first || *l.List.Wagons[0].Load != 55_500 {
			t.Errorf("got %+v", l)
		}
	})
}

func TestTheRouteDecidesWhereEscortsRide(t *testing.T) {
	for from, to := range map[string]string{"solovka": "eperjeske", "eperjeske": "solovka"} {
		got := shiftWithTrain(t, from, to).Do("dispatcher@"+from, "list.attach", listWith("escort"))
		if got["fit"] != (from == "eperjeske") {
			t.Errorf("from %s: %v", from, got)
		}
	}
}

func TestAnUnfitListAlertsAReceiverWhoHasBeenAsked(t *testing.T) {
	s := shiftWithTrain(t, "eperjeske", "solovka")
	unfit := testkit.With{"train": "2301", "list": strings.Replace(threeWagons, "1749", "1748", 1)}
	s.Do("dispatcher@eperjeske", "list.attach", unfit)
	if forms := alertsAt(s, "solovka"); forms != nil {
		t.Errorf("before any request: %v", forms)
	}
	s.Do("dispatcher@eperjeske", "line.request", testkit.With{"train": "2301", "to": "solovka"})
	s.Do("dispatcher@eperjeske", "list.attach", unfit)
	if forms := alertsAt(s, "solovka"); len(forms) != 1 || forms[0] != prepare.FormListUnfit {
		t.Errorf("got %v", forms)
	}
}

func TestAGuardedLoadListedAfterTheNoticeKeepsTheTrainFromTheGate(t *testing.T) {
	s := shiftWithTrain(t, "solovka", "eperjeske")
	grant, unguarded := testkit.With{"train": "2301", "gauge": 1520}, testkit.With{"train": "2301", "guarded": false}
	s.Do("dispatcher@solovka", "xray.announce", unguarded)
	s.Do("dispatcher@solovka", "line.request", testkit.With{"train": "2301", "to": "eperjeske"})
	s.Do("dispatcher@solovka", "list.attach", listWith("охорона"))
	s.Refused("xray.gate_on", "dispatcher@eperjeske", "line.grant", grant)
	if forms := alertsAt(s, "eperjeske"); len(forms) != 1 || forms[0] != prepare.FormListGuarded {
		t.Errorf("got %v", forms)
	}
	s.Do("dispatcher@solovka", "xray.announce", unguarded)
	s.Do("dispatcher@eperjeske", "line.grant", grant)
}

func TestReadinessAndTheLastWagonAreLogged(t *testing.T) {
	s := shiftWithTrain(t, "eperjeske", "solovka")
	const here = "dispatcher@eperjeske"
	train := testkit.With{"train": "2301"}
	ready := testkit.With{"train": "2301", "track": "VII", "name": "Example Inspector"}
	compare := func(certificate string) map[string]any {
		return s.Do(here, "train.last_wagon",
			testkit.With{"train": "2301", "papers": "6100 1749", "certificate": certificate, "driver": "Example Driver"})
	}
	s.Refused("train.not_here", "dispatcher@solovka", "train.ready", ready)
	s.Do(here, "train.ready", ready)
	s.Do(here, "line.request", testkit.With{"train": "2301", "to": "solovka"})
	s.Do("dispatcher@solovka", "line.grant", testkit.With{"train": "2301", "gauge": 1520})
	if got := compare("61001376"); got["agrees"] != false || got["as_listed"] != nil {
		t.Errorf("got %v", got)
	}
	s.Refused("train.last_wagon", here, "line.depart", train)
	s.Do(here, "list.attach", listWith(""))
	if got := compare("61001749"); got["agrees"] != true || got["as_listed"] != true {
		t.Errorf("got %v", got)
	}
	s.Do(here, "line.depart", train)

	var log string
	s.Read(here, func(tx *record.Tx) {
		for _, m := range border.Messages.Find(tx, record.All) {
			log += s.Desk.Printer("en", "eperjeske").All(m.Saying(tx.Net).Phrase()).In("en") + "\n"
		}
	})
	for _, want := range []string{"ready to leave on track VII. Reported by Example Inspector", "but 61001376", "both name"} {
		if !strings.Contains(log, want) {
			t.Errorf("the log lacks %q:\n%s", want, log)
		}
	}
}

func TestAListIsJudgedAgainWhenItsTrainIsAmended(t *testing.T) {
	s := shiftWithTrain(t, "eperjeske", "solovka")
	s.Do("dispatcher@eperjeske", "list.attach", listWith("escort"))
	s.Do("dispatcher@eperjeske", "train.amend",
		testkit.With{"train": "2301", "from": "solovka", "to": "eperjeske", "reason": "typing_error"})
	s.Read("dispatcher@eperjeske", func(tx *record.Tx) {
		if train, _ := (border.TrainRef{Train: "2301"}).Find(tx); train.Consist.Fit {
			t.Error("an escort in second place is fit for the X-ray gate")
		}
	})
}
