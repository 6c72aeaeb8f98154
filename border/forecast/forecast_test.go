package forecast_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"kordon/border/forecast"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

type with = testkit.With

func at(hour, minute int) time.Time {
	return testkit.Start.Add(time.Duration(60*hour+minute) * time.Minute)
}

// shift is a desk whose forecast is read as Záhony's dispatcher, or the line's first, would read it.
type shift struct {
	*testkit.Shift
	t *testing.T
}

func newShift(t *testing.T, network string) shift {
	s := testkit.NewShiftOn(t, network)
	return shift{s.OnDuty(s.Desk.Network().Dispatchers()...), t}
}

func (s shift) plan(train, kind string, gauge int, from, to string, departs time.Time) {
	s.t.Helper()
	s.Do("dispatcher@"+from, "train.plan", with{"train": train, "kind": kind, "gauge": gauge, "from": from, "to": to, "departs": departs})
}

func (s shift) grant(train string, gauge int, from, to string) {
	s.t.Helper()
	s.Do("dispatcher@"+from, "line.request", with{"train": train, "to": to})
	s.Do("dispatcher@"+to, "line.grant", with{"train": train, "gauge": gauge})
}

func (s shift) home() string { return s.Desk.Network().Places[0].ID }

func (s shift) runs() (runs []forecast.Run) {
	s.Read("dispatcher@"+s.home(), func(tx *record.Tx) { runs = forecast.Of(tx) })
	return runs
}

func (s shift) run(train string) forecast.Run {
	s.t.Helper()
	for _, r := range s.runs() {
		if r.Train.Number == train {
			return r
		}
	}
	s.t.Fatalf("train %s has no forecast", train)
	return forecast.Run{}
}

func (s shift) say(lang i18n.Lang, saying record.Saying) string {
	return strings.NewReplacer("\u00a0CET", "", "\u00a0", " ").Replace(s.Desk.Printer(lang, s.home()).Value(saying))
}

// expect compares a train's times and its cause with the words that a user should get.
func (s shift) expect(train, times, cause string) {
	s.t.Helper()
	r := s.run(train)
	var calls []string
	for _, c := range r.Ahead {
		calls = append(calls, fmt.Sprint(c.Place, " ", s.say(i18n.EN, c.Saying())))
	}
	if got := strings.Join(calls, ", "); got != times {
		s.t.Errorf("train %s comes to %q, want %q", train, got, times)
	}
	if got := s.say(i18n.EN, r.Cause.Saying(s.Desk.Network())); got != cause {
		s.t.Errorf("train %s is held by %q, want %q", train, got, cause)
	}
}

func TestTrainsTakeTurnsOnASharedTrackButNotOnOneEach(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "chop", at(10, 0))
	s.plan("11", "freight", 1435, "loop3", "zahony", at(10, 5))
	s.plan("13", "freight", 1435, "chop", "loop3", at(10, 15))
	s.expect("10", "loop3 about 10:15, chop about 10:30", "")
	s.expect("11", "zahony about 10:30", "Záhony – Loop 3: train 10 has the track first, until about 10:15")
	s.expect("13", "loop3 about 10:30", "")
	if r := s.run("11"); r.Waiting || !r.Since.IsZero() || r.Place != "loop3" {
		t.Errorf("before its time: %+v", r)
	}

	s.plan("3", "passenger", 1435, "loop3", "zahony", at(10, 10))
	s.expect("3", "zahony about 10:25", "")
	s.expect("10", "loop3 about 10:40, chop about 10:55", "Záhony – Loop 3: train 3 has the track first, until about 10:25")

	s.SetClock(at(9, 0))
	s.grant("11", 1435, "loop3", "zahony") // A consent takes the track from now on, even from passengers.
	s.expect("11", "zahony about 10:20", "")
	s.expect("3", "zahony about 10:35", "Záhony – Loop 3: train 11 has the track first, until about 10:20")
}

func TestEachStepThatATrainWaitsForIsNamed(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.SetClock(at(9, 0))
	s.Do("dispatcher@zahony", "train.delay", with{"train": "10", "minutes": 20, "reason": "no_locomotive"})
	s.expect("10", "loop3 about 10:35", "Reported late (no locomotive): expected to leave 10:20")
	s.SetClock(at(10, 25))
	s.expect("10", "loop3 about 10:40", "Záhony: line clear has not been asked for")
	if r := s.run("10"); !r.Waiting || !r.Since.Equal(at(10, 0)) {
		t.Errorf("it waits since %v", r.Since)
	}
	s.SetClock(at(11, 0))
	s.expect("10", "loop3 not before 11:15", "Záhony: line clear has not been asked for; no end is known")
	s.Do("dispatcher@zahony", "line.request", with{"train": "10", "to": "loop3"})
	s.expect("10", "loop3 about 11:15", "Loop 3 has not yet answered the request for line clear")
	s.Do("dispatcher@loop3", "line.refuse", with{"train": "10", "reason": "shunting"})
	s.expect("10", "loop3 not before 11:15", "Loop 3 has refused line clear (shunting in progress); no end is known")
	s.grant("10", 1520, "zahony", "loop3")
	s.expect("10", "loop3 about 11:15", "Záhony: line clear is given, and the departure is not yet reported")
	s.Do("dispatcher@loop3", "line.withdraw", with{"train": "10", "reason": "shunting"})
	s.expect("10", "loop3 not before 11:15", "Loop 3 has withdrawn its consent; no end is known")
	s.Do("dispatcher@zahony", "line.hold", with{"train": "10"})
	s.grant("10", 1520, "zahony", "loop3")
	s.Do("dispatcher@zahony", "line.depart", with{"train": "10"})
	s.SetClock(at(11, 10))
	s.expect("10", "loop3 about 11:15", "")
	s.SetClock(at(11, 40))
	s.expect("10", "loop3 not before 11:41", "Loop 3: its arrival is overdue and not reported; no end is known")
	if r := s.run("10"); !r.Running || r.Place != "zahony" || !r.Since.Equal(at(11, 0)) {
		t.Errorf("it runs: %+v", r)
	}
}

func TestASuspensionHasNoKnownEndAndHoldsUpNobodyElse(t *testing.T) {
	s := newShift(t, "border")
	s.plan("11", "freight", 1520, "chop", "zahony", at(10, 0))
	s.plan("12", "freight", 1520, "zahony", "chop", at(10, 0))
	s.plan("15", "freight", 1520, "chop", "loop3", at(10, 20))
	s.Do("dispatcher@zahony", "section.suspend", with{"to": "loop3", "reason": "45210 is derailed"})
	const cause = "Záhony – Loop 3: traffic is suspended"
	s.expect("15", "loop3 about 10:35", "")
	if r := s.run("11"); r.Ahead[0].Uncertain || !r.Ahead[1].Uncertain || r.Cause.Kind != forecast.Suspended {
		t.Errorf("it can run up to the suspension: %+v", r.Ahead)
	}
	r := s.run("12")
	if !r.Arrival().Uncertain || !r.Arrival().At.Equal(at(10, 50)) {
		t.Errorf("behind the suspension: %+v", r.Ahead)
	}
	if got := s.say(i18n.EN, r.Anonymous().Cause.Saying(s.Desk.Network())); got != cause+"; no end is known" {
		t.Errorf("an operator reads %q", got)
	}
}

func TestAClosureHoldsUntilItsEndAndThenUntilItIsLifted(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "loop3", "chop", at(10, 0))
	s.plan("12", "freight", 1435, "loop3", "chop", at(10, 0))
	closure := s.ID("dispatcher@loop3", "closure.add", with{"to": "chop", "gauge": 1520, "reason": "track_works", "from": at(10, 10), "until": at(11, 0)})
	s.expect("10", "chop about 11:15", "Loop 3 – Chop: the track is closed (track works) until 11:00")
	s.expect("12", "chop about 10:15", "")
	s.SetClock(at(10, 50)) // Nobody asks for a closed track, so its silence says nothing.
	s.expect("10", "chop about 11:15", "Loop 3 – Chop: the track is closed (track works) until 11:00")
	s.SetClock(at(11, 5))
	s.expect("10", "chop not before 11:20", "Loop 3 – Chop: the track is closed (track works); no end is known")
	s.Do("dispatcher@loop3", "restriction.lift", with{"restriction": closure})
	if r := s.run("10"); r.Cause.Kind != forecast.NotAsked {
		t.Errorf("once it is lifted: %+v", r.Cause)
	}
}

func TestTheGateWantsItsThirtyMinutesInOneDirection(t *testing.T) {
	s := newShift(t, "border")
	s.plan("11", "freight", 1520, "solovka", "eperjeske", at(10, 0))
	s.plan("12", "freight", 1520, "eperjeske", "solovka", at(9, 55))
	s.SetClock(at(9, 50))
	s.expect("12", "solovka about 10:10", "")
	s.expect("11", "eperjeske about 10:35", "Solovka has not announced it to the X-ray gate, which needs 30 min")
	s.Do("dispatcher@solovka", "xray.announce", with{"train": "11", "guarded": true})
	s.SetClock(at(9, 54))
	s.expect("11", "eperjeske about 10:35", "The X-ray gate’s notice of 30 min runs until 10:20")
	s.Do("dispatcher@eperjeske", "train.cancel", with{"train": "12", "reason": "no_load"})
	s.SetClock(at(10, 20))
	s.expect("11", "eperjeske not before 10:35", "People stay aboard, and the X-ray gate is not switched off; no end is known")
}

func TestAnExtraTrainWaitsForItsAgreement(t *testing.T) {
	s := newShift(t, "border")
	notice := s.ID("dispatcher@zahony", "train.extra",
		with{"train": "10", "kind": "freight", "gauge": 1520, "from": "zahony", "to": "loop3", "departs": at(2, 0), "reason": "extra_traffic"})
	s.expect("10", "loop3 not before 02:15", "The other railway has not yet agreed to this extra train; no end is known")
	s.Do("dispatcher@loop3", "notice.answer", with{"notice": notice, "agree": true})
	s.expect("10", "loop3 about 02:15", "")
}

func TestALapsedRunHasNoForecastButOneThatStandsOnItsWayHas(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "chop", at(10, 0))
	s.plan("12", "freight", 1520, "zahony", "chop", at(11, 0))
	s.SetClock(at(10, 0))
	s.grant("10", 1520, "zahony", "loop3")
	s.Do("dispatcher@zahony", "line.depart", with{"train": "10"})
	s.SetClock(at(10, 9))
	s.Do("dispatcher@loop3", "line.arrive", with{"train": "10"})
	s.SetClock(at(60, 0))
	if runs := s.runs(); len(runs) != 1 || runs[0].Place != "loop3" || !runs[0].Since.Equal(at(10, 9)) || !runs[0].Arrival().Uncertain {
		t.Errorf("%+v", runs)
	}
}

func TestEveryCauseIsWordedAndCanHideTheOtherTrain(t *testing.T) {
	s := newShift(t, "border")
	for _, kind := range []forecast.Kind{
		forecast.Delayed, forecast.AgreementPending, forecast.NotAgreed, forecast.NotAsked, forecast.Unanswered, forecast.Refused,
		forecast.Withdrawn, forecast.NotLeft, forecast.GateUnannounced, forecast.GateNotice, forecast.GateOn, forecast.Overdue,
		forecast.Stopped, forecast.Occupied, forecast.OneMoving, forecast.Standing, forecast.Meeting, forecast.Shunting, forecast.Works,
		forecast.Closed, forecast.Suspended, forecast.NoContact, forecast.Unverified, forecast.Disrupted,
	} {
		cause := forecast.Cause{Kind: kind, Place: "chop", Section: "loop3-chop", Train: "45210", Reason: "45210 blocks it"}
		for _, lang := range []i18n.Lang{i18n.HU, i18n.UK, i18n.EN} {
			if text := s.say(lang, cause.Anonymous().Saying(s.Desk.Network())); text == "" || strings.Contains(text, "45210") {
				t.Errorf("%s in %s: %q", kind, lang, text)
			}
		}
	}
}

func TestTheTimetablesArrivalIsHonoured(t *testing.T) {
	s := newShift(t, "border")
	line := with{"train": "334", "kind": "passenger", "gauge": 1435, "from": "zahony", "to": "chop", "departs": "10:00", "arrives": "11:50", "valid_from": "2027-01-11"}
	revision := with{"revision": s.ID("stationmaster@zahony", "timetable.draft", with{"lines": []with{line}})}
	s.Do("stationmaster@zahony", "timetable.submit", revision)
	s.Do("stationmaster@chop", "timetable.approve", revision)
	s.expect("334", "loop3 about 10:25, chop about 10:50", "") // 11:50 is on Chop's clock.

	// Once the running times are known, the time to spare is spent in the loop and leaves the track free.
	s.Do("dispatcher@zahony", "section.times", with{"to": "loop3", "kind": "passenger", "base_minutes": 6})
	s.Do("dispatcher@loop3", "section.times", with{"to": "chop", "kind": "passenger", "base_minutes": 8})
	s.expect("334", "loop3 about 10:06, chop about 10:50", "")

	s.SetClock(at(10, 20))
	s.grant("334", 1435, "zahony", "loop3")
	s.Do("dispatcher@zahony", "line.depart", with{"train": "334"})
	s.expect("334", "loop3 about 10:26, chop about 11:10", "")
}

func TestADelayCountsUntilALaterReportSaysMore(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.SetClock(at(10, 0))
	s.Do("dispatcher@zahony", "train.delay", with{"train": "10", "minutes": 90, "reason": "no_crew"})
	s.grant("10", 1520, "zahony", "loop3")
	s.Do("dispatcher@zahony", "line.depart", with{"train": "10"})
	s.expect("10", "loop3 about 10:15", "")
	s.Do("dispatcher@zahony", "train.delay", with{"train": "10", "minutes": 40, "reason": "weather"})
	s.expect("10", "loop3 about 10:55", "Reported late (bad weather)")
}

func TestARefusalHoldsUntilItIsTimeToAskAgain(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.SetClock(at(10, 0))
	s.Do("dispatcher@zahony", "line.request", with{"train": "10", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.refuse", with{"train": "10", "reason": "no_track", "ask_again_minutes": 90})
	s.SetClock(at(11, 0))
	s.expect("10", "loop3 about 11:45", "Loop 3 has refused line clear (no free track); ask again at 11:30")
	s.SetClock(at(11, 35))
	s.expect("10", "loop3 about 11:50", "Záhony: line clear has not been asked for")
}

func TestADisruptionHoldsWhatLeavesAndWhatComes(t *testing.T) {
	s := newShift(t, "border")
	s.plan("11", "freight", 1435, "chop", "loop3", at(10, 0))
	s.plan("12", "freight", 1520, "zahony", "chop", at(10, 0))
	s.SetClock(at(9, 0))
	raid := s.ID("dispatcher@chop", "disruption.declare", with{"places": []string{"chop"}, "reason": "air_raid", "until": at(12, 0)})
	s.expect("11", "loop3 about 12:15", "Chop: work is disrupted (air raid alert) until 12:00")
	s.expect("12", "loop3 about 10:15, chop about 12:15", "Chop: work is disrupted (air raid alert) until 12:00")
	s.Do("dispatcher@chop", "disruption.end", with{"disruption": raid})
	s.expect("12", "loop3 about 10:15, chop about 10:30", "")
}

func TestAForgottenTrainHoldsUpNobodyAndPromisesNothing(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(7, 0))
	s.plan("12", "freight", 1520, "zahony", "loop3", at(15, 5))
	s.SetClock(at(15, 0))
	s.expect("12", "loop3 about 15:20", "")
	s.expect("10", "loop3 not before 15:35", "Záhony: line clear has not been asked for; no end is known")
}

func TestOnABranchLineATrainWaitsForAllOfItsWay(t *testing.T) {
	s := newShift(t, "line-98")
	s.plan("35210", "freight", 1435, "tallya", "hidasnemeti", at(9, 0))
	s.plan("35211", "freight", 1435, "hidasnemeti", "tallya", at(9, 5))
	s.expect("35211", "abaujszanto about 09:45, tallya about 10:00",
		"Abaújszántó – Hidasnémeti: train 35210 has the track first, until about 09:30")

	meeting := s.ID("dispatcher@tallya", "meeting.plan", with{"first": "35210", "second": "35211", "place": "abaujszanto"})
	s.Do("dispatcher@hidasnemeti", "meeting.agree", with{"meeting": meeting})
	s.expect("35211", "abaujszanto about 09:20, tallya about 09:35", "")
	s.expect("35210", "abaujszanto about 09:15, hidasnemeti about 09:35", "Abaújszántó: it waits to meet train 35211, due about 09:20")
}

func TestWhereOneTrainMovesAtATimeTheOtherWaitsThoughItsTrackIsFree(t *testing.T) {
	s := newShift(t, "line-103")
	s.plan("10", "freight", 1435, "kunmadaras", "tiszaszentimre", at(9, 0))
	s.plan("11", "freight", 1435, "tiszafured", "tiszaszolos", at(9, 5))
	s.expect("11", "tiszaszolos about 09:30", "One train moves at a time, and train 10 goes first, until about 09:15")
}
