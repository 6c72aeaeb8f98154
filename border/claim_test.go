package border_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

const (
	tallya, hidasnemeti = "dispatcher@tallya", "dispatcher@hidasnemeti"
	south               = "tallya-abaujszanto"
)

type line98 struct {
	*testkit.Shift
	t *testing.T
}

func newLine98(t *testing.T) line98 {
	t.Parallel()
	return line98{testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti"), t}
}

// crewed plans a train and signs its driver on, which puts one that starts on the line there.
func (l line98) crewed(number, from, to string) {
	l.Do(tallya, "train.plan", with{
		"train": number, "kind": "passenger", "gauge": 1435, "from": from, "to": to, "departs": l.Desk.Now().Add(time.Hour),
	})
	l.Do(tallya, "crew.sign_on", with{"train": number, "crew_job": "driver", "name": "Example"})
}

func (l line98) runAway(number string, more with) string {
	more["train"], more["irregular"] = number, "without_consent"
	return l.ID(tallya, "line.depart", more)
}

func (l line98) possess() string {
	p := l.ID(tallya, "possession.apply", with{
		"to": "abaujszanto", "starts": l.Desk.Now(), "ends": l.Desk.Now().Add(4 * time.Hour), "work": "track_works",
		"in_charge": "Example", "afterwards": "as before", "unplanned": true,
	})
	approval := l.Try(tallya, "possession.approve", with{"possession": p, "authority": "Example"})
	l.Do(hidasnemeti, "message.acknowledge", with{"message": fmt.Sprint("e", approval.Seq)})
	return l.ID(tallya, "possession.start", with{"possession": p})
}

func (l line98) workTrain(possession, chainage string) with {
	return with{
		"possession": possession, "gauge": 1435, "chainage": chainage, "minutes": 10, "return_minutes": 10, "speed_kmh": 10,
		"daylight": true, "units": []with{{"number": 1, "name": "Example", "vehicles": 1, "serials": "1"}},
	}
}

// wantTaken compares all that takes track, written as "TRAIN STATE [SEGMENTS]".
func wantTaken(t *testing.T, s *testkit.Shift, want ...string) {
	t.Helper()
	var got []string
	s.Read("auditor@MAV", func(tx *record.Tx) {
		for _, c := range border.OpenClaims(tx) {
			got = append(got, strings.TrimSpace(fmt.Sprint(c.Train, " ", c.Purpose))+fmt.Sprint(" ", c.State, " ", c.Segments))
		}
		for _, standing := range border.Standing(tx) {
			got = append(got, standing.Number+" stands")
		}
	})
	if !slices.Equal(got, want) {
		t.Errorf("taken: %q, want %q", got, want)
	}
}

func wantAlert(t *testing.T, s *testkit.Shift, place, want string) {
	t.Helper()
	var got []string
	s.Read("auditor@MAV", func(tx *record.Tx) {
		for _, m := range border.OpenAt(tx, place).Alerts {
			got = append(got, s.Desk.Printer(i18n.EN, place).All(m.Saying(tx.Net).Phrase()).In("en"))
		}
	})
	if !slices.Contains(got, want) {
		t.Errorf("%s is alerted to %q, want %q", place, got, want)
	}
}

func TestTheHolderOfAnOverrunConsentIsToldAndMayUseItAfterwards(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.clear("45210", 1435)
	l.Do(l.receiver, "line.depart", with{"train": "9", "to": "zahony", "gauge": 1520, "irregular": "runaway"})
	for _, place := range []string{"zahony", "loop3"} {
		wantAlert(t, l.Shift, place, "Warning: train 9 has taken track that was given to train 45210 (Záhony → Loop 3). "+
			"That consent permits nothing while 9 is in the way.")
	}
	l.Refused("line.occupied", l.sender, "line.depart", train("45210"))
	l.Do(l.sender, "line.arrive", train("9"))
	l.Do(l.sender, "line.depart", train("45210"))
	wantTaken(t, l.Shift, "45210 out [zahony-loop3]")
}

func TestARunawayIntoAPossessionWarnsOfTheWorks(t *testing.T) {
	l := newLine98(t)
	l.possess()
	l.runAway("9", with{"to": "abaujszanto", "gauge": 1435})
	wantAlert(t, l.Shift, "tallya", "Danger: train 9 has taken track on which work is going on (Tállya → Abaújszántó). "+
		"Warn its crew and the person in charge at once.")
}

func TestAnIrregularDepartureTakesTheWholeWayThatIsNamed(t *testing.T) {
	const whole = " out [tallya-abaujszanto abaujszanto-hidasnemeti abaujszanto]"
	t.Run("beyond its permission", func(t *testing.T) {
		l := newLine98(t)
		l.crewed("35210", "tallya", "hidasnemeti")
		l.Do(tallya, "line.request", with{"train": "35210", "to": "abaujszanto"})
		l.runAway("35210", with{"to": "hidasnemeti"})
		wantTaken(t, l.Shift, "35210"+whole)
	})
	t.Run("with no run", func(t *testing.T) {
		l := newLine98(t)
		l.runAway("9", with{"to": "hidasnemeti", "gauge": 1435})
		wantTaken(t, l.Shift, "9"+whole)
		l.Do(tallya, "line.arrive", with{"train": "9", "place": "abaujszanto"})
		l.Do(tallya, "report.correct", with{"report": l.runAway("9", with{}), "void": true, "reason": "wrong_train"})
		wantTaken(t, l.Shift, "9 stands")
		l.Do(tallya, "train.brake", train("9"))
	})
}

func TestACancelledTrainThatLeftAllTheSameKeepsItsGround(t *testing.T) {
	l := newLine98(t)
	l.crewed("35210", "tallya", "abaujszanto")
	l.Do(tallya, "line.request", with{"train": "35210", "to": "abaujszanto"})
	l.Do(hidasnemeti, "train.cancel", with{"train": "35210", "reason": "no_crew"})
	l.runAway("35210", with{})
	l.Do(tallya, "line.arrive", train("35210"))
	wantTaken(t, l.Shift, "35210 stands")
	l.crewed("35211", "hidasnemeti", "tallya")
	l.Refused("line.occupied", hidasnemeti, "line.request", with{"train": "35211", "to": "tallya"})
	l.Do(tallya, "train.turn", with{"train": "35210", "to": "tallya", "new_number": "35213"})
	wantTaken(t, l.Shift, "35213 stands")
}

func TestShuntingPastTheLimitObeysItsSectionAtEveryStep(t *testing.T) {
	l := newLine98(t)
	l.crewed("35210", "abaujszanto", "hidasnemeti")
	l.Do(tallya, "shunting.permit", with{"train": "35210", "beyond_towards": "tallya"})
	l.Do(tallya, "section.suspend", with{"to": "abaujszanto", "reason": "obstruction"})
	l.Refused("section.suspended", tallya, "shunting.start", train("35210"))
	l.Do(tallya, "shunting.end", with{"train": "35210", "points_locked": true})
	l.Do(tallya, "shunting.permit", train("35210"))
	l.Do(tallya, "shunting.start", train("35210"))
	wantTaken(t, l.Shift, "35210 shunting out [abaujszanto]", "35210 stands")
}

func TestVoidingADepartureGivesBackTheShuntingThatItCutShort(t *testing.T) {
	l := newLine98(t)
	l.crewed("35210", "abaujszanto", "hidasnemeti")
	l.Do(tallya, "shunting.permit", with{"train": "35210", "beyond_towards": "tallya"})
	l.Do(tallya, "shunting.start", train("35210"))
	report := l.runAway("35210", with{})
	wantTaken(t, l.Shift, "35210 out [abaujszanto-hidasnemeti]")
	l.Do(tallya, "report.correct", with{"report": report, "void": true, "reason": "wrong_train"})
	wantTaken(t, l.Shift, "35210 shunting out [tallya-abaujszanto abaujszanto]", "35210 stands")
}

func TestATrainThatHasPassedItsMeetingPlaceIsWaitedForByNobody(t *testing.T) {
	l := newLine98(t)
	l.crewed("35210", "tallya", "hidasnemeti")
	l.crewed("35211", "hidasnemeti", "tallya")
	l.Do(tallya, "token.take", with{"token": "keys-I", "train": "35210"})
	l.Do(hidasnemeti, "meeting.agree", with{
		"meeting": l.ID(tallya, "meeting.plan", with{"first": "35210", "second": "35211", "place": "abaujszanto"}),
	})
	l.Do(tallya, "line.request", with{"train": "35210", "to": "hidasnemeti"})
	l.Do(hidasnemeti, "line.grant", with{"train": "35210", "gauge": 1435, "witness": "Example"})
	l.Do(tallya, "order.deliver", with{"order": l.ID(tallya, "order.issue", train("35210")), "driver": "Example"})
	l.Do(tallya, "line.depart", train("35210"))
	l.Do(hidasnemeti, "line.request", with{"train": "35211", "to": "tallya"})
	l.Do(tallya, "line.pass", with{"train": "35210", "place": "abaujszanto"})
	l.Refused("line.occupied", tallya, "line.grant", with{"train": "35211", "gauge": 1435, "witness": "Example"})
}

func TestAnOnwardPermissionCanBeGivenBackBeforeTheTrainIsThere(t *testing.T) {
	l := newLine98(t)
	l.crewed("1", "tallya", "hidasnemeti")
	left := l.runAway("1", with{})
	in := l.ID(tallya, "line.arrive", train("1"))
	onward := l.ID(tallya, "line.request", with{"train": "1", "to": "hidasnemeti", "frame_reset": true, "barrier_closed": true})
	for _, report := range []string{in, left} {
		l.Do(tallya, "report.correct", with{"report": report, "void": true, "reason": "wrong_train"})
	}
	l.Do(tallya, "line.hold", with{"train": "1", "claim": onward})
	wantTaken(t, l.Shift)
}

func TestAWorkTrainStaysInItsPossession(t *testing.T) {
	l := newLine98(t)
	p := l.possess()
	refused := l.Refused("input.invalid", tallya, "work.request", l.workTrain(p, "208+01"))
	if want := "Chainage 208+01 (km 20.801) is not on Tállya – Abaújszántó."; !strings.Contains(refused.Message.In("en"), want) {
		t.Errorf("%q lacks %q", refused.Message.In("en"), want)
	}
	l.Do(tallya, "work.request", l.workTrain(p, "208+00"))
	wantTaken(t, l.Shift, "possession out [tallya-abaujszanto]", "MRN 1 granted [tallya-abaujszanto abaujszanto]")

	// Its reports are voided after the possession has ended, so its consent must not come back.
	group := train("MRN 1")
	l.Do(tallya, "crew.sign_on", with{"train": "MRN 1", "crew_job": "driver", "name": "Example"})
	left := l.runAway("MRN 1", with{})
	l.Do(tallya, "work.unit_in", with{"train": "MRN 1", "unit": 1})
	back := l.ID(tallya, "line.return", group)
	l.Do(tallya, "possession.end", with{"possession": p, "clear": true})
	for _, report := range []string{back, left} {
		l.Do(tallya, "report.correct", with{"report": report, "void": true, "reason": "wrong_train"})
	}
	wantTaken(t, l.Shift, "MRN 1 withdrawn [tallya-abaujszanto abaujszanto]")
}

func TestReliefEntersAPossessionOnlyForAWorkTrainThatIsStuckThere(t *testing.T) {
	l := newLine98(t)
	l.Do(tallya, "work.request", l.workTrain(l.possess(), "150+00"))
	l.runAway("MRN 1", with{})
	l.Do(tallya, "section.suspend", with{"to": "abaujszanto", "reason": "accident"})
	l.Do(tallya, "train.plan", with{
		"train": "9", "kind": "relief", "gauge": 1435, "from": "tallya", "to": "abaujszanto", "departs": l.Desk.Now(),
	})
	l.Do(tallya, "crew.sign_on", with{"train": "9", "crew_job": "driver", "name": "Example"})
	relief := with{"train": "9", "to": "abaujszanto", "escort": "Example"}
	l.Do(tallya, "line.request", relief)
	wantTaken(t, l.Shift, "possession out [tallya-abaujszanto]", "MRN 1 out [tallya-abaujszanto]", "9 granted [tallya-abaujszanto abaujszanto]")

	l.Do(tallya, "line.hold", train("9"))
	l.Do(tallya, "work.unit_in", with{"train": "MRN 1", "unit": 1})
	l.Do(tallya, "line.return", train("MRN 1"))
	l.Refused("line.occupied", tallya, "line.request", relief)
}

func (l line98) adopting(old, replacement string) with {
	file := l.Desk.Network().Source()
	if !strings.Contains(file, old) {
		l.t.Fatalf("the network has no %q", old)
	}
	return with{"file": strings.Replace(file, old, replacement, 1)}
}

func TestANewNetworkLosesNothingThatKeepsTrainsOff(t *testing.T) {
	const admin = "admin@MAV"
	t.Run("a standing train's track", func(t *testing.T) {
		l := newLine98(t)
		l.crewed("35210", "abaujszanto", "hidasnemeti")
		refused := l.Refused("network.in_use", admin, "network.adopt", l.adopting(`{id: "I", gauges`, `{id: "Ia", gauges`))
		if !strings.HasPrefix(refused.Message.In("en"), "The new network alters Abaújszántó,") {
			t.Error(refused.Message.In("en"))
		}
	})
	t.Run("a closure", func(t *testing.T) {
		l := newLine98(t)
		l.Do(tallya, "closure.add", with{"to": "abaujszanto", "reason": "track_works"})
		l.Refused("network.in_use", admin, "network.adopt", l.adopting("id: "+south, "id: renamed"))
	})
	t.Run("a voided arrival", func(t *testing.T) {
		l := newLine98(t)
		l.runAway("9", with{"to": "hidasnemeti", "gauge": 1435})
		arrival := l.ID(hidasnemeti, "line.arrive", train("9"))
		l.Do(admin, "network.adopt", l.adopting("id: "+south, "id: renamed"))
		l.Do(hidasnemeti, "report.correct", with{"report": arrival, "void": true, "reason": "wrong_train"})
		wantTaken(t, l.Shift, "9 out [renamed abaujszanto-hidasnemeti abaujszanto]")
	})
}

func TestATrainThatRanPastItsMeetingIsInTheWayOfOneThatStopsShortOfIt(t *testing.T) {
	const east, west = "dispatcher@kunmadaras", "dispatcher@tiszafured"
	s := testkit.NewShiftOn(t, "line-103").OnDuty("kunmadaras", "tiszafured")
	for number, ends := range map[string][2]string{"101": {"kunmadaras", "tiszafured"}, "102": {"tiszafured", "kunmadaras"}} {
		s.Do(east, "train.plan", with{
			"train": number, "kind": "passenger", "gauge": 1435, "from": ends[0], "to": ends[1], "departs": testkit.Start.Add(10 * time.Hour),
		})
		s.Do("dispatcher@"+ends[0], "crew.sign_on", with{"train": number, "crew_job": "driver", "name": "Example " + number, "mobile": "1", "lineside_phone": true})
	}
	s.Wait(10 * time.Hour)
	s.Do(west, "meeting.agree", with{"meeting": s.ID(east, "meeting.plan", with{"first": "101", "second": "102", "place": "tiszaszolos", "reason": "weather"})})
	for _, r := range [][3]string{{"101", east, west}, {"102", west, east}} {
		s.Do(r[1], "line.request", with{"train": r[0], "to": "tiszaszentimre", "barrier_closed": true, "frame_reset": true})
		s.Do(r[2], "line.grant", with{"train": r[0], "gauge": 1435, "witness": "Example"})
	}
	s.Do(west, "line.depart", with{"train": "102", "irregular": "without_consent"})
	s.Do(west, "line.arrive", train("102"))
	if said := s.Refused("line.occupied", east, "line.depart", train("101")).Message.In("en"); !strings.Contains(said, "102 stands in the way") {
		t.Errorf("refused with %q", said)
	}
}
