package border_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

// clock is a time of the first day in Budapest; "34:00" is on the next.
func clock(text string) time.Time {
	since, _ := time.ParseDuration(strings.Replace(text, ":", "h", 1) + "m")
	return testkit.Start.Add(since)
}

func (l leg) line(number, departed, arrived string, more ...with) with {
	line := with{"train": number, "from": l.from, "to": l.to, "departed_at": clock(departed), "arrived_at": clock(arrived), "paper": "ZAH-P/4"}
	for _, fields := range more {
		maps.Copy(line, fields)
	}
	return line
}

func (l leg) opposite(gauge int) with { return with{"from": l.to, "to": l.from, "gauge": gauge} }

func (l leg) conflictAlerts(place string) (n int) {
	l.Read(l.sender, func(tx *record.Tx) {
		n = len(slices.DeleteFunc(border.OpenAt(tx, place).Alerts, func(m border.Message) bool { return m.Form != border.FormConflict }))
	})
	return n
}

func (l leg) finishedRuns(number string) (dates []string) {
	l.Read(l.sender, func(tx *record.Tx) {
		for _, t := range border.LatestNumbered(tx, number, 9) {
			if t.Finished {
				dates = append(dates, t.Date)
			}
		}
	})
	return dates
}

func TestNothingThatHoldsNowRefusesALoggedMovement(t *testing.T) {
	l := atTheGate(t)
	l.send("2307")
	l.Do(l.sender, "restriction.add", with{"to": l.to, "from_km": 1, "to_km": 2, "speed_kmh": 20, "reason": "track_works"})
	l.Do(l.sender, "section.suspend", with{"to": l.to, "reason": "obstruction"})
	l.Do(l.sender, "train.cancel", with{"train": "2305", "reason": "no_crew"})
	for i, line := range []with{l.line("2301", "8:00", "8:20"), l.line("2305", "8:20", "8:40")} {
		if result := l.Do([]string{l.sender, l.receiver}[i], "line.log", line); result["conflicts"] != 0.0 {
			t.Errorf("%v: %v", line, result)
		}
	}
	if run := l.run("2301"); !run.Finished || !run.StandsAt(l.to) || !run.Gate.RecordDue() {
		t.Errorf("the run is %+v", run)
	}
	l.Read(l.sender, func(tx *record.Tx) {
		if holders := border.Holders(tx, "eperjeske-solovka"); len(holders) != 1 || holders[0].Train != "2307" {
			t.Errorf("the track is held by %+v", holders)
		}
	})
}

func TestWhatALoggedMovementIsRefusedFor(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435).plan("45212", "freight", 1435)
	l.OnDuty("chop").SetClock(clock("11:00"))
	l.clear("45212", 1435)
	for _, c := range []struct {
		rule, as, says string
		line           with
	}{
		{"input.invalid", l.sender, "before the departure", l.line("45210", "10:20", "10:00")},
		{"input.invalid", l.sender, "in the future", l.line("45210", "10:50", "11:01")},
		{"input.invalid", l.sender, "after the departure", l.line("45210", "10:00", "10:20", with{"granted_at": clock("10:01")})},
		{"input.invalid", l.sender, "Chop", l.line("45210", "10:00", "10:20", with{"to": "chop"})},
		{"input.not_found", l.sender, "nowhere", l.line("45210", "10:00", "10:20", with{"to": "nowhere"})},
		{"plan.unknown_train", l.sender, "give its gauge", l.line("45219", "10:00", "10:20")},
		{"plan.unknown_train", l.sender, "within 24 hours", l.line("45210", "-14:01", "-13:50")},
		{"auth.forbidden", "dispatcher@chop", "Záhony", l.line("45210", "10:00", "10:20")},
		{"duty.not_on_duty", l.sender + "#2", "duty", l.line("45210", "10:00", "10:20")},
		{"line.already_requested", l.receiver, "occurred_at", l.line("45212", "10:00", "10:20", with{"gauge": 1435})},
	} {
		if said := l.Refused(c.rule, c.as, "line.log", c.line).Message.In("en"); !strings.Contains(said, c.says) {
			t.Errorf("%q lacks %q", said, c.says)
		}
	}
}

func TestALogMovesOnTheRunThatWasExpectedNearestAndOnlyOnce(t *testing.T) {
	l := newLeg(t, "zahony", "loop3")
	for range 3 {
		l.plan("45210", "freight", 1435).Wait(24 * time.Hour)
	}
	line := l.line("45210", "34:10", "34:30")
	id := l.ID(l.sender, "line.log", line)
	l.Refused("plan.unknown_train", l.receiver, "line.log", line) // The next day's run is within 24 hours too.
	if got := l.finishedRuns("45210"); !slices.Equal(got, []string{"2027-01-12"}) {
		t.Errorf("finished: %v", got)
	}
	void := with{"report": id, "void": true, "reason": "wrong_train"}
	l.Refused("auth.forbidden", l.receiver, "report.correct", void)
	l.Do(l.sender, "report.correct", void)
	l.Refused("report.superseded", l.sender, "report.correct", void)
	l.Do(l.sender, "line.log", l.line("45210", "10:10", "10:30"))
	if got := l.finishedRuns("45210"); !slices.Equal(got, []string{"2027-01-11"}) {
		t.Errorf("finished: %v", got)
	}
}

func TestALoggedRunGoesOnLiveAndIsThenNoLongerVoided(t *testing.T) {
	l := newLeg(t, "zahony", "loop3")
	l.Do(l.sender, "train.plan", with{"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": clock("8:00")})
	l.OnDuty("chop").SetClock(clock("11:00"))
	onward := leg{l.Shift, "loop3", "chop", l.receiver, "dispatcher@chop"}
	first := l.ID(l.sender, "line.log", l.line("45210", "8:00", "8:20"))
	l.Refused("input.invalid", l.receiver, "line.log", onward.line("45210", "8:10", "8:40"))
	onward.clear("45210", 1435)
	l.Do(onward.sender, "line.depart", train("45210"))
	l.Refused("report.superseded", l.sender, "report.correct", with{"report": first, "void": true, "reason": "wrong_train"})
}

func TestConflictsAreCountedMarkedToldAndTakenBack(t *testing.T) {
	l := newLeg(t, "loop3", "chop").plan("45210", "freight", 1435).plan("45212", "freight", 1435)
	l.SetClock(clock("10:00"))
	l.clear("45210", 1435)
	ended := l.ID(l.sender, "line.depart", train("45210"))
	l.SetClock(clock("10:20").Add(30 * time.Second))
	l.Do(l.receiver, "line.arrive", train("45210"))
	l.SetClock(clock("10:40"))
	l.clear("45212", 1435)
	out := l.ID(l.sender, "line.depart", train("45212"))
	l.SetClock(clock("11:00"))

	for number, line := range map[string]with{
		"on the other gauge's track": l.line("2401", "10:05", "10:45", l.opposite(1520)),
		"between the two":            l.line("45211", "10:20", "10:40", l.opposite(1435)),
	} {
		if result := l.Do(l.sender, "line.log", line); result["conflicts"] != 0.0 {
			t.Errorf("%s: %v", number, result)
		}
	}
	result := l.Do(l.sender, "line.log", l.line("45213", "10:10", "10:50", l.opposite(1435)))
	id, _ := result["id"].(string)
	if met := l.message(id).ConflictingTrains(); result["conflicts"] != 3.0 || !slices.Equal(slices.Sorted(slices.Values(met)), []string{"45210", "45211", "45212"}) {
		t.Errorf("%v, with %v", result, met)
	}
	if !slices.Equal(l.message(ended).ConflictingTrains(), []string{"45213"}) || l.conflictAlerts(l.from) != 3 || l.conflictAlerts(l.to) != 3 {
		t.Errorf("the other has %v, and the ends %d and %d alerts", l.message(ended).Conflicts, l.conflictAlerts(l.from), l.conflictAlerts(l.to))
	}

	l.Do(l.sender, "report.correct", with{"report": out, "occurred_at": clock("10:55"), "reason": "typing_error"})
	if len(l.message(out).Conflicts) != 0 || len(l.message(id).Conflicts) != 2 {
		t.Errorf("after the correction: %v and %v", l.message(out).Conflicts, l.message(id).Conflicts)
	}
	l.Do(l.sender, "report.correct", with{"report": id, "void": true, "reason": "wrong_train"})
	if len(l.message(ended).Conflicts) != 0 || l.conflictAlerts(l.to) != 0 {
		t.Errorf("after the voiding: %v, and %d alerts", l.message(ended).Conflicts, l.conflictAlerts(l.to))
	}
}

func TestStepsEnteredOneByOneAreMarkedHeadOnToo(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.SetClock(clock("11:00"))
	l.Do(l.sender, "line.log", l.line("2401", "10:05", "10:15", l.opposite(1520)))
	l.Do(l.sender, "line.request", with{"train": "45210", "to": l.to, "occurred_at": clock("9:58"), "paper": "4"})
	l.Do(l.receiver, "line.grant", with{"train": "45210", "gauge": 1435, "occurred_at": clock("9:59"), "paper": "4"})
	departure := l.ID(l.sender, "line.depart", with{"train": "45210", "occurred_at": clock("10:00")})
	l.Do(l.receiver, "line.arrive", with{"train": "45210", "occurred_at": clock("10:10")})
	if met := l.message(departure).ConflictingTrains(); !slices.Equal(met, []string{"2401"}) || l.conflictAlerts(l.to) != 1 {
		t.Errorf("it met %v, with %d alerts", met, l.conflictAlerts(l.to))
	}
}

func TestTheLastTrainGoesByTheTimeOfItsMovement(t *testing.T) {
	l := newLeg(t, "zahony", "loop3")
	l.SetClock(clock("23:00"))
	gauge := with{"gauge": 1435}
	l.Do(l.sender, "line.log", l.line("200", "20:00", "20:10", gauge))
	l.Do(l.sender, "line.log", l.line("201", "20:30", "20:40", l.opposite(1435)))
	voided := l.ID(l.sender, "line.log", l.line("210", "21:00", "21:10", gauge))
	l.Do(l.sender, "report.correct", with{"report": voided, "void": true, "reason": "wrong_train"})
	for hour := range strings.FieldsSeq("1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19") {
		l.Do(l.sender, "line.log", l.line(hour+"0", hour+":00", hour+":10", gauge))
		l.Do(l.receiver, "line.log", l.line(hour+"1", hour+":30", hour+":40", l.opposite(1435)))
	}
	for _, command := range []string{"section.phone", "section.block"} {
		proposal := l.ID(l.sender, command, with{"to": l.to, "reason": "block_failure"})
		asked, agreed := l.message(proposal), l.message(l.ID(l.receiver, "section.confirm", with{"change": proposal}))
		if got := []string{asked.LastSent, asked.LastReceived, agreed.LastSent, agreed.LastReceived}; !slices.Equal(got, []string{"200", "201", "201", "200"}) {
			t.Errorf("%s names %v", command, got)
		}
	}
}

func TestATrainLoggedToAnUnstaffedPlaceStandsThere(t *testing.T) {
	s := testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti")
	s.SetClock(clock("11:00"))
	in := leg{s, "tallya", "abaujszanto", "dispatcher@tallya", "dispatcher@hidasnemeti"}
	standing := func() (n int) {
		s.Read(in.sender, func(tx *record.Tx) { n = len(border.StandingAt(tx, "abaujszanto")) })
		return n
	}
	s.Do(in.sender, "train.plan", with{"train": "35210", "kind": "passenger", "gauge": 1435, "from": "tallya", "to": "hidasnemeti", "departs": clock("20:00")})
	s.Do(in.sender, "line.log", in.line("35210", "8:00", "8:20"))
	there := standing()
	s.Do(in.receiver, "line.log", in.line("35210", "8:25", "9:10", with{"from": "abaujszanto", "to": "hidasnemeti"}))
	if there != 1 || standing() != 0 || !in.run("35210").Finished {
		t.Errorf("%d stood there, and %d still do", there, standing())
	}
}
