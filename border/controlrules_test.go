package border_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/faultbook"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

// continuing returns a shift at the end of one of a line's scenarios.
func continuing(t *testing.T, line, scenario string) *testkit.Shift {
	t.Parallel()
	files, err := filepath.Glob(filepath.Join("../examples", line, scenario+"-*"))
	testkit.Must(t, err)
	s := testkit.NewShiftOn(t, line)
	s.Run(files[0])
	return s
}

func wantOrdered(t *testing.T, s *testkit.Shift, train string, texts ...string) {
	t.Helper()
	s.Read("auditor@MAV", func(tx *record.Tx) {
		run, err := border.TrainRef{Train: train}.Find(tx)
		testkit.Must(t, err)
		var all strings.Builder
		for _, o := range run.TripOrders(tx) {
			for _, item := range o.Items {
				all.WriteString(s.Desk.Printer(i18n.EN, "MAV").Value(item.Saying(tx.Net)) + "\n")
			}
		}
		for _, text := range texts {
			if !strings.Contains(all.String(), text) {
				t.Errorf("the orders of %s lack %q:\n%s", train, text, &all)
			}
		}
	})
}

func TestTheBorderKnowsNoCrews(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony")
	if outcome := s.Refused("auth.forbidden", "driver@MAV", "line.request", nil); outcome.Seq != 0 {
		t.Error("a wrong role was journalled")
	}
	s.Refused("input.invalid", "dispatcher@zahony", "line.grant", testkit.With{"train": "1", "gauge": 1435, "witness": "Example"})
	s.Refused("network.not_controlled", "dispatcher@zahony", "train.brake", testkit.With{"train": "1"})
}

func TestOnlyItsCrewSpeaksForATrainAndOnlyOnTheLine(t *testing.T) {
	s, train := continuing(t, "line-98", "01"), testkit.With{"train": "35210"}
	s.Refused("auth.forbidden", "driver@MAV#2", "line.arrive", train)
	s.Refused("crew.taken", "driver@MAV#2", "crew.sign_on", testkit.With{"train": "35210", "crew_job": "driver"})
	s.Refused("auth.forbidden", "driver@MAV", "line.return", train)
	s.Refused("auth.forbidden", "driver@MAV", "line.grant", train)
	if s.Do("dispatcher@hidasnemeti", "line.arrive", train)["second_hand"] != true {
		t.Error("a crew's report that a dispatcher entered is not marked")
	}
	s.Refused("train.on_line", "dispatcher@tallya", "train.end", testkit.With{"train": "35210", "reason": "no_crew"})
}

func TestAVoidedArrivalGivesBackTheGroundAndTakesTheSection(t *testing.T) {
	s := continuing(t, "line-98", "01")
	report := s.ID("dispatcher@tallya", "line.arrive", testkit.With{"train": "35210"})
	s.Do("dispatcher@tallya", "report.correct", testkit.With{"report": report, "void": true, "reason": "wrong_train"})
	s.Read("auditor@MAV", func(tx *record.Tx) {
		if standing, open := border.Standing(tx), border.Holders(tx, "tallya-abaujszanto"); len(standing) != 0 || len(open) != 1 {
			t.Errorf("standing %v, claims %v", standing, open)
		}
	})
}

func TestOrdersSayWhatTheLinesAskFor(t *testing.T) {
	for _, tc := range [][]string{
		{"line-98", "01", "35210", "meets no other at Abaújszántó", "Key bunch I"},
		{"line-84", "08", "48103", "121 m longer", "AS 503", "At Verpelét stop before the first points", "walking pace"},
		{"line-103", "05", "36411", "train 36410 is locked in on track 1", "15 km/h"},
		{"line-103", "09", "91001", "Stop 20 m short"},
	} {
		t.Run(tc[0]+"/"+tc[1], func(t *testing.T) { wantOrdered(t, continuing(t, tc[0], tc[1]), tc[2], tc[3:]...) })
	}
}

func TestAFlagmanIsToldOfEachTrain(t *testing.T) {
	s, tallya, train := continuing(t, "line-98", "10"), "dispatcher@tallya", testkit.With{"train": "35210"}
	fault := s.ID(tallya, "crossing.fail", testkit.With{"to": "abaujszanto", "chainage": "139+25", "damage": "automatics"})
	s.Do(tallya, "crossing.flagman", testkit.With{"fault": fault, "name": "Example"})
	s.Do(tallya, "order.deliver", testkit.With{"order": s.ID(tallya, "order.issue", train), "driver": "Example"})
	s.Refused("crossing.flagman_untold", tallya, "line.depart", train)
	notice := testkit.With{"train": "35210", "chainage": "139+25", "departs": s.Desk.Now(), "speed_kmh": 40}
	s.Refused("auth.forbidden", "dispatcher@hidasnemeti", "flagman.notify", notice)
	s.Do(tallya, "flagman.notify", notice)
	s.Do(tallya, "line.depart", train)
}

func TestATokenHasOneHolder(t *testing.T) {
	s, scotch := continuing(t, "line-98", "07"), testkit.With{"token": "scotch-1", "train": "49210"}
	s.Do("driver@MAV", "token.take", scotch)
	s.Refused("auth.forbidden", "driver@MAV#2", "token.leave", testkit.With{"token": "scotch-1"})
	s.Refused("token.elsewhere", "dispatcher@tallya", "token.take", testkit.With{"token": "scotch-1", "signed_by": "Example"})
	s.Do("driver@MAV", "token.leave", testkit.With{"token": "scotch-1", "track": "I", "secured_wagons": "31 55 537 6001-2"})
	s.Do("driver@MAV#2", "token.take", testkit.With{"token": "keys-I", "train": "35210"})
	s.Do("driver@MAV#2", "token.lose", testkit.With{"token": "keys-I"})
	faults := func() (n int) {
		s.Read("auditor@MAV", func(tx *record.Tx) { n = len(faultbook.Faults.Find(tx, "open:hidasnemeti")) })
		return n
	}
	lost := faults()
	s.Do("dispatcher@tallya", "token.leave", testkit.With{"token": "keys-I"})
	if lost != 1 || faults() != 0 {
		t.Errorf("open faults: %d while lost, %d once found", lost, faults())
	}
}

func TestCrewsSwapOnlyWhenBothDispatchersSaySo(t *testing.T) {
	s := testkit.NewShiftOn(t, "line-103").OnDuty("kunmadaras", "tiszafured")
	west, east := "dispatcher@kunmadaras", "dispatcher@tiszafured"
	s.Do(west, "train.plan", testkit.With{"train": "2", "kind": "freight", "gauge": 1435, "from": "kunmadaras", "to": "tiszafured", "departs": s.Desk.Now()})
	s.Do(west, "train.plan", testkit.With{"train": "1", "kind": "freight", "gauge": 1435, "from": "tiszafured", "to": "kunmadaras", "departs": s.Desk.Now()})
	meeting := testkit.With{"meeting": s.ID(west, "meeting.plan", testkit.With{"first": "2", "second": "1", "place": "tiszaszolos"})}
	s.Do(east, "crew.sign_on", testkit.With{"train": "1", "crew_job": "driver", "name": "Example", "mobile": "1", "lineside_phone": true})
	s.Do(east, "meeting.agree", meeting)
	s.Do(east, "token.take", testkit.With{"token": "keys-1", "train": "1"})
	s.Do(east, "line.request", testkit.With{"train": "1", "to": "kunmadaras"})
	s.Do(west, "line.grant", testkit.With{"train": "1", "gauge": 1435})
	order := s.ID(east, "order.dictate", testkit.With{"train": "1"})
	s.Do(east, "message.readback", testkit.With{"message": order, "train": "1"})
	s.Refused("order.not_read_back", east, "line.depart", testkit.With{"train": "1"})
	s.Do(east, "message.confirm", testkit.With{"message": order})
	s.Do(east, "line.depart", testkit.With{"train": "1"})
	s.Do(east, "meeting.swap", meeting)
	s.Refused("meeting.order", east, "line.enter", testkit.With{"train": "1"})
	s.Do(west, "meeting.swap", meeting)
	s.Do(east, "line.enter", testkit.With{"train": "1"})
}

func TestReliefEntersASuspendedSectionFarOutOnTheLine(t *testing.T) {
	s, kal := continuing(t, "line-84", "11"), "dispatcher@kal-kapolna"
	s.Do(kal, "train.plan", testkit.With{"train": "91", "kind": "relief", "gauge": 1435, "from": "kal-kapolna", "to": "verpelet", "departs": s.Desk.Now()})
	s.Do(kal, "crew.sign_on", testkit.With{"train": "91", "crew_job": "driver", "name": "Example"})
	request := testkit.With{"train": "91", "to": "verpelet", "escort": "Example"}
	far := s.ID(kal, "section.suspend", testkit.With{"to": "kanazs", "reason": "obstruction"})
	s.Do("dispatcher@kisterenye", "section.confirm", testkit.With{"change": far})
	s.Refused("line.occupied", kal, "line.request", request)
	s.Do(kal, "section.suspend", testkit.With{"to": "verpelet", "reason": "locomotive_failure"})
	s.Do(kal, "line.request", request)
}

func TestNoTrainRunsWhileThePointsAreWorkedOn(t *testing.T) {
	s, tallya := continuing(t, "line-98", "08"), "dispatcher@tallya"
	work := testkit.With{"place": "abaujszanto", "in_charge": "Example", "until": s.Desk.Now().Add(time.Hour)}
	s.Refused("line.occupied", tallya, "maintenance.permit", work)
	s.Do(tallya, "line.hold", testkit.With{"train": "49210"})
	claim := s.ID(tallya, "maintenance.permit", work)
	s.Wait(2 * time.Hour)
	s.Refused("line.occupied", tallya, "line.request", testkit.With{"train": "49210", "to": "abaujszanto"})
	s.Refused("train.points_unlocked", tallya, "maintenance.end", testkit.With{"claim": claim, "points_locked": false})
	if late := s.Do(tallya, "maintenance.end", testkit.With{"claim": claim, "points_locked": true})["minutes_late"]; late != 60.0 {
		t.Errorf("the overrun is %v minutes", late)
	}
}

func TestWorkTrainsRunInAPossessionOnTheLine(t *testing.T) {
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti")
	tallya, hidas, now := "dispatcher@tallya", "dispatcher@hidasnemeti", s.Desk.Now()
	p := s.ID(hidas, "possession.apply", testkit.With{
		"to": "abaujszanto", "starts": now, "ends": now.Add(5 * time.Hour), "work": "track_works", "in_charge": "Example",
		"afterwards": "40 km/h", "unplanned": true,
	})
	s.Do(tallya, "possession.approve", testkit.With{"possession": p, "authority": "Example"})
	s.Do(hidas, "possession.start", testkit.With{"possession": p})
	group := s.Do(hidas, "work.request", testkit.With{
		"possession": p, "gauge": 1435, "chainage": "400+00", "minutes": 60, "return_minutes": 30, "speed_kmh": 20,
		"units": []testkit.With{{"number": 1, "name": "Example", "vehicles": 1, "serials": "1"}},
	})["train"]
	s.Do(hidas, "crew.sign_on", testkit.With{"train": group, "crew_job": "driver", "name": "Example"})
	s.Do(tallya, "line.grant", testkit.With{"train": group, "gauge": 1435, "witness": "Example"})
	s.Do(hidas, "token.take", testkit.With{"token": "keys-II", "train": group})
	s.Do(hidas, "order.deliver", testkit.With{"order": s.ID(hidas, "order.issue", testkit.With{"train": group}), "driver": "Example"})
	s.Do(hidas, "line.depart", testkit.With{"train": group})
	s.Do(hidas, "work.unit_in", testkit.With{"train": group, "unit": 1})
	s.Do(hidas, "line.return", testkit.With{"train": group})
	s.Do(hidas, "possession.end", testkit.With{"possession": p, "clear": true})
}

func TestNoTwoOpenRunsOnALineShareANumberAndADate(t *testing.T) {
	const west = "dispatcher@tallya"
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti")
	tomorrow := testkit.Start.Add(25 * time.Hour)
	plan := testkit.With{"train": "35210", "kind": "freight", "gauge": 1435, "from": "hidasnemeti", "to": "tallya", "departs": tomorrow}
	s.Do(west, "train.plan", plan)
	s.Do(west, "train.plan", plus(plan, testkit.With{"train": "35211", "departs": testkit.Start.Add(time.Hour)}))
	for typed, want := range map[string]string{"35210": "35210", "35211": "35211/2"} {
		runaway := testkit.With{"train": typed, "irregular": "runaway", "to": "abaujszanto", "gauge": 1435}
		if got := s.Do(west, "line.depart", runaway)["train"]; got != want {
			t.Fatalf("the runaway is %v, want %s", got, want)
		}
		s.Do(west, "line.arrive", testkit.With{"train": want})
	}
	s.Refused("plan.duplicate", west, "train.plan", plus(plan, testkit.With{"departs": testkit.Start.Add(time.Hour)}))
	turn := testkit.With{"train": "35210", "date": "2027-01-11", "to": "tallya"}
	s.Refused("plan.duplicate", west, "train.turn", plus(turn, testkit.With{"departs": tomorrow}))
	s.Do(west, "train.turn", turn)
}
