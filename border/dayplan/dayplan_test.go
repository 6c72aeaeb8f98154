package dayplan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

type with = testkit.With

const (
	mav, uz  = "controller@MAV", "controller@UZ"
	today    = "2027-01-11"
	tomorrow = "2027-01-12"
)

// train leaves Chop for Záhony at a time on Budapest's clock, such as "12T08:00". More fields come in pairs.
func train(number, departs string, wagons int, more ...any) with {
	t := with{"train": number, "gauge": 1520, "from": "chop", "to": "zahony", "departs": at(departs), "wagons": wagons}
	for i := 0; i < len(more); i += 2 {
		t[more[i].(string)] = more[i+1]
	}
	return t
}

func at(departs string) string { return "2027-01-" + departs + ":00+01:00" }

func cut(number string, wagons int) with {
	return with{"train": number, "wagons": wagons, "reason": "yard_full"}
}

// agree takes an offer of UZ through all three steps, and returns the signature's result.
func agree(s *testkit.Shift, offer with, changes ...with) map[string]any {
	plan := s.ID(uz, "dayplan.offer", offer)
	s.Do(mav, "dayplan.answer", with{"plan": plan, "changes": changes})
	return s.Do(uz, "dayplan.sign", with{"plan": plan})
}

func offer(date string, trains ...with) with { return with{"date": date, "trains": trains} }

func want(t *testing.T, got any, wanted string) {
	t.Helper()
	if text := fmt.Sprint(got); text != wanted {
		t.Errorf("got  %s\nwant %s", text, wanted)
	}
}

// runs describes the stations' plan of some dates.
func runs(s *testkit.Shift, dates ...string) (all []string) {
	s.Read(mav, func(tx *record.Tx) {
		for _, date := range dates {
			for _, t := range border.TrainsOfDay(tx, date) {
				wagons, _ := t.WagonCount()
				departs := t.Departs.In(tx.Net.Calendar.Location).Format("02T15:04")
				text := fmt.Sprintf("%s %d %s %d %s", t.Number, t.Gauge, departs, wagons, dayplan.BasisOf(tx, t))
				if t.Cancelled != nil {
					text += "cancelled"
				}
				if t.NoticeLate > 0 {
					text += fmt.Sprint(" late ", t.NoticeLate)
				}
				all = append(all, text)
			}
		}
	})
	return all
}

func signed(s *testkit.Shift, date string) (all []string) {
	s.Read(mav, func(tx *record.Tx) {
		for _, e := range dayplan.Signed(tx, date) {
			all = append(all, fmt.Sprintf("%s %d/%d", e.Number, e.AgreedWagons(), e.Wagons))
		}
	})
	slices.Sort(all)
	return all
}

func send(s *testkit.Shift, number string, route ...string) {
	for i, to := range route[1:] {
		s.Do("dispatcher@"+route[i], "line.request", with{"train": number, "to": to})
		s.Do("dispatcher@"+to, "line.grant", with{"train": number, "gauge": 1520})
		s.Do("dispatcher@"+route[i], "line.depart", with{"train": number})
		s.Wait(10 * time.Minute)
		s.Do("dispatcher@"+to, "line.arrive", with{"train": number})
	}
}

func TestOnlyTheSignatureChangesThePlan(t *testing.T) {
	s := testkit.NewShift(t)
	s.Do(uz, "train.plan", train("2405", "12T16:00", 40, "kind", "freight"))
	s.Do(uz, "train.plan", train("2407", "12T18:00", 20, "kind", "freight"))
	trains := offer(tomorrow, train("2401", "12T08:00", 50), train("2403", "12T12:00", 45), train("2405", "12T16:00", 40))
	old := s.ID(uz, "dayplan.offer", trains)
	plan := s.ID(uz, "dayplan.offer", trains)
	s.Refused("dayplan.stale", mav, "dayplan.answer", with{"plan": old})
	s.Refused("dayplan.stale", uz, "dayplan.sign", with{"plan": old})
	s.Refused("dayplan.not_answered", uz, "dayplan.sign", with{"plan": plan})
	s.Refused("auth.forbidden", uz, "dayplan.answer", with{"plan": plan})
	s.Refused("input.invalid", mav, "dayplan.answer", with{"plan": plan, "changes": []with{cut("2403", 46)}})
	s.Refused("input.invalid", mav, "dayplan.answer", with{"plan": plan, "changes": []with{cut("2403", 4), cut("2403", 5)}})
	s.Refused("plan.unknown_train", mav, "dayplan.answer", with{"plan": plan, "changes": []with{cut("2407", 1)}})
	moved := with{"train": "2403", "wagons": 30, "reason": "no_track", "departs": at("13T00:00")}
	s.Refused("input.invalid", mav, "dayplan.answer", with{"plan": plan, "changes": []with{moved}})
	moved["departs"] = at("12T13:00")
	want(t, s.Do(mav, "dayplan.answer", with{"plan": plan, "changes": []with{moved, cut("2405", 0)}}), "map[trains:2 wagons:80]")
	s.Refused("dayplan.stale", mav, "dayplan.answer", with{"plan": plan})
	s.Refused("auth.forbidden", mav, "dayplan.sign", with{"plan": plan})
	want(t, runs(s, tomorrow), "[2405 1520 12T16:00 40 outside 2407 1520 12T18:00 20 outside]")

	want(t, s.Do(uz, "dayplan.sign", with{"plan": plan}), "map[kept:[] late:0 trains:2 wagons:80]")
	want(t, runs(s, tomorrow), "[2405 1520 12T16:00 40 cancelled 2407 1520 12T18:00 20 outside 2401 1520 12T08:00 50 plan 2403 1520 12T13:00 30 plan]")
	s.Refused("dayplan.stale", uz, "dayplan.sign", with{"plan": plan})
	s.Refused("dayplan.stale", mav, "dayplan.answer", with{"plan": plan})

	agree(s, offer(tomorrow, train("2403", "12T14:00", 35, "gauge", 1435), train("2405", "12T17:00", 10)))
	want(t, runs(s, tomorrow)[3:], "[2403 1435 12T14:00 35 plan 2405 1520 12T17:00 10 plan]")
	want(t, signed(s, tomorrow), "[2401 50/50 2403 35/35 2405 10/10]")
}

func TestABadTrainRefusesTheWholeOfferByName(t *testing.T) {
	s := testkit.NewShift(t)
	s.Do(mav, "train.plan", train("2400", "12T09:00", 5, "kind", "freight", "from", "zahony", "to", "chop"))
	for _, tc := range []struct {
		train      with
		rule, says string
	}{
		{train("2403", "12T09:00", 5, "from", "zahony", "to", "chop"), "input.invalid", "Záhony is not on UZ"},
		{train("2403", "12T09:00", 5, "to", "loop3"), "input.invalid", "does not cross"},
		{train("2403", "12T05:59", 5), "input.invalid", "not in the plan's period"},
		{train("2403", "12T18:00", 5), "input.invalid", "not in the plan's period"},
		{train("2401", "12T09:00", 5), "input.invalid", "Name each train once"},
		{train("2403", "12T09:00", 5, "operator", "NONE"), "input.not_found", "NONE"},
		{train("2403", "12T09:00", 5, "to", "nowhere"), "input.not_found", "nowhere"},
		{train("2400", "12T09:00", 5), "plan.duplicate", "The other railway already has"},
	} {
		got := s.Refused(tc.rule, uz, "dayplan.offer", with{"date": tomorrow, "shift": "day", "trains": []with{train("2401", "12T06:00", 5), tc.train}})
		if text := got.Message.In("en"); !strings.Contains(text, tc.says) || !strings.Contains(text, fmt.Sprint("Train ", tc.train["train"])) {
			t.Errorf("%v: %s", tc.train, text)
		}
	}
	s.Read(mav, func(tx *record.Tx) { want(t, len(dayplan.Waiting(tx)), "0") })

	line := testkit.NewShiftOn(t, "line-84")
	line.Refused("input.invalid", mav, "dayplan.offer", offer(tomorrow, train("2401", "12T06:00", 5)))
}

func TestASignatureIsWholeOrNotAtAll(t *testing.T) {
	s := testkit.NewShift(t)
	plan := s.ID(uz, "dayplan.offer", offer(tomorrow, train("2401", "12T08:00", 50), train("2403", "12T12:00", 45)))
	s.Do(mav, "dayplan.answer", with{"plan": plan})
	s.Do(mav, "train.plan", train("2403", "12T09:00", 5, "kind", "freight", "from", "zahony", "to", "chop"))
	s.Refused("plan.duplicate", uz, "dayplan.sign", with{"plan": plan})
	want(t, runs(s, tomorrow), "[2403 1520 12T09:00 5 outside]")
	s.Do(mav, "train.cancel", with{"train": "2403", "reason": "no_load"})
	want(t, s.Do(uz, "dayplan.sign", with{"plan": plan})["trains"], "2")
}

func TestLateTrainsAreMarkedAndNeedNoFurtherAgreement(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("chop", "loop3", "zahony")
	s.Do(uz, "train.plan", train("2405", "11T06:30", 40, "kind", "freight"))
	s.Do(uz, "train.extra", train("2407", "11T12:00", 40, "kind", "freight", "reason", "extra_traffic"))
	s.Wait(time.Hour)
	result := agree(s, offer(today, train("2401", "11T07:00", 5), train("2403", "11T06:50", 5), train("2405", "11T06:30", 40),
		train("2407", "11T12:00", 40), train("2409", "11T20:00", 1, "kind", "service")), cut("2405", 0))
	want(t, result["late"], "2")
	want(t, runs(s, today), "[2405 1520 11T06:30 40 cancelled late 30 2407 1520 11T12:00 40 plan "+
		"2403 1520 11T06:50 5 plan late 10 2401 1520 11T07:00 5 plan 2409 1520 11T20:00 1 plan]")
	for _, number := range []string{"2403", "2407", "2409"} {
		send(s, number, "chop", "loop3", "zahony")
	}
}

func TestNothingMovesUnderAConsentOrAfterDeparture(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("chop", "loop3")
	agree(s, offer(today, train("2401", "11T08:00", 50), train("2403", "11T09:00", 50), train("2405", "11T10:00", 50, "gauge", 1435)))
	send(s, "2401", "chop", "loop3")
	for number, gauge := range map[string]int{"2403": 1520, "2405": 1435} {
		s.Do("dispatcher@chop", "line.request", with{"train": number, "to": "loop3"})
		s.Do("dispatcher@loop3", "line.grant", with{"train": number, "gauge": gauge})
	}
	result := agree(s, offer(today, train("2401", "11T08:00", 50), train("2403", "11T15:00", 30, "gauge", 1435), train("2405", "11T10:00", 50)),
		cut("2401", 0), cut("2405", 0))
	want(t, result["kept"], "[2401 2403]")
	want(t, runs(s, today), "[2401 1520 11T08:00 50 outside 2403 1520 11T09:00 30 plan 2405 1435 11T10:00 50 cancelled]")
	s.Read(mav, func(tx *record.Tx) {
		var states []string
		for _, c := range border.OpenClaims(tx) {
			states = append(states, c.Train+" "+string(c.State))
		}
		want(t, slices.Sorted(slices.Values(states)), "[2403 granted 2405 withdrawn]")
	})
}

func TestATrainOfTheSmallHoursCountsOnce(t *testing.T) {
	s := testkit.NewShift(t)
	agree(s, with{"date": tomorrow, "shift": "night", "trains": []with{train("2401", "13T02:00", 50), train("2403", "12T22:30", 20)}})
	agree(s, offer("2027-01-13", train("2401", "13T02:00", 40)))
	want(t, signed(s, tomorrow), "[2403 20/20]")
	want(t, signed(s, "2027-01-13"), "[2401 40/40]")

	// At 23:30 in Budapest it is the next day in Chop.
	agree(s, offer(tomorrow, train("2403", "12T22:30", 25)), with{"train": "2403", "wagons": 25, "reason": "no_track", "departs": at("12T23:30")})
	want(t, signed(s, tomorrow), "[2403 25/25]")
	want(t, runs(s, tomorrow), "[]")
	want(t, runs(s, "2027-01-13"), "[2403 1520 12T23:30 25 plan 2401 1520 13T02:00 40 plan]")
}

func TestPeriodsGoByTheClock(t *testing.T) {
	net, err := network.Builtin(network.Default)
	testkit.Must(t, err)
	for period, hours := range map[dayplan.Period]float64{
		{Date: "2027-03-27", Shift: "night"}: 11, {Date: "2027-10-30", Shift: "night"}: 13,
		{Date: "2027-03-28", Shift: "day"}: 12, {Date: "2027-10-31"}: 25,
	} {
		if from, until := period.Bounds(net); until.Sub(from).Hours() != hours {
			t.Errorf("%v lasts from %v until %v", period, from, until)
		}
	}
}

func TestARefusedTrainOfTheTimetableStaysCancelled(t *testing.T) {
	s := testkit.NewShift(t)
	revision := s.ID("stationmaster@chop", "timetable.draft", with{"lines": []with{
		{"train": "2401", "kind": "freight", "gauge": 1520, "from": "chop", "to": "zahony", "departs": "09:00", "valid_from": tomorrow},
	}})
	s.Do("stationmaster@chop", "timetable.submit", with{"revision": revision})
	s.Do("stationmaster@zahony", "timetable.approve", with{"revision": revision})
	const far = "2027-01-18"
	s.Read(uz, func(tx *record.Tx) {
		expected := dayplan.Expected(tx, dayplan.Period{Date: far}, "UZ")
		want(t, fmt.Sprint(len(expected), expected[0].Departs.UTC(), expected[0].Uncounted), "1 2027-01-18 07:00:00 +0000 UTC true")
	})
	agree(s, offer(far, train("2401", "18T08:00", 50)), cut("2401", 0))
	s.Wait(6 * 24 * time.Hour)
	s.Do("stationmaster@chop", "timetable.fill", nil)
	want(t, runs(s, far, "2027-01-19"), "[2401 1520 18T08:00 0 cancelled 2401 1520 19T08:00 0 timetable]")
}

func TestWhoseTurnItIsAndPastPeriodsAreSetAside(t *testing.T) {
	s := testkit.NewShift(t)
	waiting := func() (turns []string) {
		s.Read(mav, func(tx *record.Tx) {
			for _, w := range dayplan.Waiting(tx) {
				turns = append(turns, w.Turn+" "+w.Since.Format("15:04"))
			}
		})
		return turns
	}
	plan := s.ID(uz, "dayplan.offer", offer(today, train("2401", "11T08:00", 50)))
	want(t, waiting(), "[MAV 23:00]")
	s.Wait(time.Hour)
	s.Do(mav, "dayplan.answer", with{"plan": plan})
	want(t, waiting(), "[UZ 00:00]")
	s.Wait(24 * time.Hour)
	want(t, waiting(), "[]")
	next := s.ID(uz, "dayplan.offer", offer(tomorrow, train("2401", "12T08:00", 50)))
	s.Read(mav, func(tx *record.Tx) { want(t, len(dayplan.Plans.Find(tx, "open")), "1") })
	s.Refused("auth.forbidden", mav, "dayplan.withdraw", with{"plan": next})
	s.Do(uz, "dayplan.withdraw", with{"plan": next})
	s.Refused("dayplan.stale", mav, "dayplan.answer", with{"plan": next})
	want(t, waiting(), "[]")
}

func TestSecondHandStepsAreMarkedAndCanBeContested(t *testing.T) {
	s := testkit.NewShift(t)
	heard := with{"name": "Приклад Олена", "via": "telegram", "reference": "117"}
	answered := func() string {
		plan := s.ID(mav, "dayplan.offer", with{"date": tomorrow, "trains": []with{train("2401", "12T08:00", 50)}, "heard": heard})
		s.Refused("auth.forbidden", mav, "dayplan.answer", with{"plan": plan, "heard": heard})
		s.Do(mav, "dayplan.answer", with{"plan": plan})
		return plan
	}
	plan := answered()
	s.Refused("auth.forbidden", mav, "dayplan.contest", with{"plan": plan, "reason": "not_as_said"})
	s.Do(uz, "dayplan.contest", with{"plan": plan, "reason": "not_as_said"})
	s.Refused("dayplan.stale", mav, "dayplan.sign", with{"plan": plan, "heard": heard})

	plan = answered()
	want(t, s.Do(mav, "dayplan.sign", with{"plan": plan, "heard": heard})["second_hand"], "true")
	s.Read(uz, func(tx *record.Tx) {
		review := dayplan.ToReview(tx, "UZ")
		signature := review[0].Signature
		want(t, []any{len(review), signature.Place, signature.Name, signature.Relay.Place, signature.Reference}, "[1 UZ Приклад Олена MAV 117]")
	})
	s.Do(uz, "dayplan.contest", with{"plan": plan, "reason": "not_as_said"})
	s.Refused("dayplan.stale", uz, "dayplan.contest", with{"plan": plan, "reason": "not_as_said"})
	s.Read(uz, func(tx *record.Tx) { want(t, len(dayplan.ToReview(tx, "UZ")), "0") })
	want(t, runs(s, tomorrow), "[2401 1520 12T08:00 50 heard_plan]")
}

func TestTheSheetExpectsATrainWhenTheForecastDoes(t *testing.T) {
	s := testkit.NewShift(t)
	agree(s, offer(today, train("2401", "11T08:00", 50), train("2403", "11T08:01", 45)))
	expected := func() (all []any) {
		s.Read(mav, func(tx *record.Tx) {
			for _, l := range dayplan.SheetOf(tx, dayplan.Period{Date: today}).Lines {
				all = append(all, l.Actual.Late, l.Actual.Uncertain)
			}
		})
		return all
	}
	want(t, expected(), "[0 false 14 false]") // 2401 has the track for 15 minutes.
	s.Wait(9 * time.Hour)
	want(t, expected(), "[60 true 74 true]") // Nobody has asked for either.
}

func TestTheSheetSaysOfNoFutureOrLapsedTrainThatItStands(t *testing.T) {
	s := testkit.NewShift(t)
	agree(s, offer(today, train("2401", "11T08:00", 50)))
	for _, key := range []string{"dayplan.actual.planned", "left.lapsed"} {
		s.Read(mav, func(tx *record.Tx) {
			want(t, dayplan.SheetOf(tx, dayplan.Period{Date: today}).Lines[0].Actual.Saying().Key, key)
		})
		s.Wait(48 * time.Hour)
	}
}

func TestTheSheetSetsThePlanAgainstWhatRan(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("chop", "loop3", "zahony")
	s.Do(uz, "undertaking.set", with{"code": "PRK", "name": "Приклад Карго"})
	agree(s, offer(today, train("2401", "11T08:00", 50, "operator", "PRK"), train("2403", "11T12:00", 45), train("2405", "11T14:00", 10)),
		cut("2401", 40), cut("2405", 0))
	s.Do(uz, "train.plan", train("2407", "11T09:00", 0, "kind", "freight", "wagons", nil))
	s.ID(mav, "dayplan.offer", offer(today, train("2402", "11T12:20", 30, "from", "zahony", "to", "chop"),
		train("2404", "11T12:20", 30, "from", "eperjeske", "to", "solovka")))
	s.Wait(8*time.Hour + 25*time.Minute)
	send(s, "2401", "chop", "loop3", "zahony")
	send(s, "2407", "chop", "loop3", "zahony")
	s.Read(mav, func(tx *record.Tx) {
		sheet := dayplan.SheetOf(tx, dayplan.Period{Date: today})
		want(t, sheet.Totals.All, "{{3 105} {2 85} {2 40} 1}")
		var subtotals []string
		for _, s := range sheet.Totals.Subtotals {
			subtotals = append(subtotals, fmt.Sprint(s.By, ":", s.Key, s.Agreed, s.Crossed))
		}
		want(t, subtotals, "[direction:loop3>zahony{2 85} {2 40} gauge:1520{2 85} {2 40} operator:{1 45} {1 0} operator:PRK{1 40} {1 40} outside:{0 0} {1 0}]")
		want(t, []any{sheet.Lines[0].Actual.Late, sheet.Lines[1].Number, sheet.Lines[1].Basis}, "[25 2407 outside]")

		// 2403 takes ten minutes to Loop 3, and then the single track until 12:20.
		want(t, len(sheet.Open[0].Lines[0].Findings), "0")
	})
	s.ID(mav, "dayplan.offer", offer(today, train("2402", "11T12:15", 30, "from", "zahony", "to", "chop", "gauge", 1435),
		train("2404", "11T12:15", 30, "from", "eperjeske", "to", "solovka")))
	s.Read(mav, func(tx *record.Tx) {
		lines := dayplan.SheetOf(tx, dayplan.Period{Date: today}).Open[0].Lines
		want(t, []any{lines[0].Findings[0].Rule, lines[0].Findings[0].Facts["other"], len(lines[1].Findings)}, "[dayplan.conflict 2403 0]")
	})
}

func TestABanWarnsAtEachStepAndRefusesNothing(t *testing.T) {
	s := testkit.NewShift(t)
	s.Do(mav, "ban.set", with{"place": "zahony", "reason": "yard_full", "until": at("12T10:00")})
	hits := func(result map[string]any) (all []any) {
		findings, _ := result["findings"].([]any)
		for _, f := range findings {
			all = append(all, f.(with)["rule"], f.(with)["facts"].(with)["train"])
		}
		return all
	}
	offered := s.Do(uz, "dayplan.offer", offer(tomorrow, train("2401", "12T07:00", 50), train("2403", "12T08:00", 50), train("2405", "12T12:00", 45)))
	want(t, hits(offered), "[ban.in_force 2401 ban.in_force 2403]")
	want(t, hits(s.Do(mav, "dayplan.answer", with{"plan": offered["id"], "changes": []with{cut("2401", 0)}})), "[ban.in_force 2403]")
	want(t, hits(s.Do(uz, "dayplan.sign", with{"plan": offered["id"]})), "[ban.in_force 2403]")
}
