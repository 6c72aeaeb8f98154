package border_test

import (
	"slices"
	"testing"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

func (s appendixShift) application(to, starts, ends string) testkit.With {
	return testkit.With{
		"to": to, "starts": s.budapest(starts), "ends": s.budapest(ends),
		"work": "track_works", "in_charge": "Example Foreman", "afterwards": "Line speed",
	}
}

// acknowledge has a dispatcher acknowledge all that alerts him.
func (s appendixShift) acknowledge(place string) {
	var alerts []border.Message
	s.Read("dispatcher@"+place, func(tx *record.Tx) { alerts = border.OpenAt(tx, place).Alerts })
	for _, m := range alerts {
		s.Do("dispatcher@"+place, "message.acknowledge", testkit.With{"message": m.ID})
	}
}

// possess starts an unplanned possession at 08:00, until 14:00.
func (s appendixShift) possess(from, to string, more testkit.With) testkit.With {
	s.t.Helper()
	s.at("01-11 08:00")
	application := plus(plus(s.application(to, "01-11 08:00", "01-11 14:00"), testkit.With{"unplanned": true}), more)
	possession := testkit.With{"possession": s.ID("dispatcher@"+from, "possession.apply", application)}
	s.Do("dispatcher@"+from, "possession.approve", plus(possession, testkit.With{"authority": "Line controller"}))
	s.acknowledge(to)
	s.Do("dispatcher@"+from, "possession.start", possession)
	return possession
}

func workGroup(possession testkit.With, numbers ...int) testkit.With {
	var units []testkit.With
	for _, number := range numbers {
		units = append(units, testkit.With{"number": number, "name": "tamper", "vehicles": 1, "serials": "7"})
	}
	return plus(possession, testkit.With{
		"gauge": 1435, "units": units, "chainage": "31+20", "minutes": 120, "return_minutes": 20, "speed_kmh": 25,
	})
}

func TestAPossessionIsAppliedForInTimeAndOutsideTheBarredPeriods(t *testing.T) {
	s := newAppendixShift(t)
	const master = "stationmaster@zahony"
	apply := func(day string, more testkit.With) testkit.With {
		return plus(s.application("eperjeske", day+" 08:00", day+" 12:00"), more)
	}
	s.Refused("possession.late", master, "possession.apply", apply("01-24", nil))
	s.Refused("possession.late", master, "possession.apply", apply("02-09", testkit.With{"diversion": true}))
	s.Refused("possession.barred", master, "possession.apply", apply("12-28", nil))
	s.Refused("auth.forbidden", "stationmaster@chop", "possession.apply", apply("01-25", testkit.With{"from": "zahony"}))
	s.Do(master, "possession.apply", apply("12-28", testkit.With{"waiver": "Example 1/2027"}))
	s.Do("dispatcher@chop", "possession.apply", s.application("loop3", "01-12 08:00", "01-12 09:00")) // F.2 does not bind UZ.

	big := testkit.With{"possession": s.ID(master, "possession.apply", apply("02-10", testkit.With{"diversion": true, "outsiders": true}))}
	permits := plus(big, testkit.With{"authority": "Example 2/2027"})
	for _, paper := range [][2]string{{"headquarters", "headquarters"}, {"traffic_plan", "traffic_plan"}, {"coordination", "coordination_plan"}} {
		s.Refused("possession.needs_"+paper[0], master, "possession.approve", permits)
		permits[paper[1]] = "Example"
	}
	s.Do(master, "possession.approve", permits)
	s.Do(atEperjeske, "possession.drop", plus(big, testkit.With{"reason": "weather"}))
	s.Refused("possession.stale", atZahony, "possession.start", big)
	s.contains(s.messages("eperjeske"), "Possession applied for", "Possession approved (Example 2/2027)", "is called off")
}

func TestAPossessionTakesTheTrackUntilItsEndIsReported(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45210", "zahony", "eperjeske", "07:00")
	s.plan("45211", "eperjeske", "zahony", "09:00")
	possession := testkit.With{"possession": s.ID(atZahony, "possession.apply", s.application("eperjeske", "01-25 08:00", "01-25 12:00"))}
	s.Refused("possession.not_approved", atZahony, "possession.start", possession)
	s.Do(atZahony, "possession.approve", plus(possession, testkit.With{"authority": "Example 3/2027"}))
	s.Refused("possession.too_early", atZahony, "possession.start", possession)
	s.Refused("possession.not_started", atZahony, "possession.end", plus(possession, testkit.With{"clear": true}))
	s.at("01-25 08:00")
	s.Refused("possession.unacknowledged", atZahony, "possession.start", possession)
	s.acknowledge("eperjeske")
	s.clear("45210", "zahony", "eperjeske")
	s.Refused("line.occupied", atZahony, "possession.start", possession)
	s.Do(atZahony, "line.hold", testkit.With{"train": "45210"})
	request := testkit.With{"train": "45211", "to": "zahony"}
	s.Do(atEperjeske, "line.request", request)
	s.Do(atZahony, "possession.start", possession)

	grant := testkit.With{"train": "45211", "gauge": 1435}
	s.at("01-25 12:30") // Its time has run out, which frees nothing.
	s.contains(s.Refused("line.occupied", atZahony, "line.grant", grant).Message.In("en"), "under possession")
	s.Refused("input.invalid", atZahony, "possession.extend", plus(possession, testkit.With{"ends": s.budapest("01-25 11:00"), "authority": "X"}))
	s.Do(atZahony, "possession.extend", plus(possession, testkit.With{"ends": s.budapest("01-25 12:20"), "authority": "Line controller"}))
	s.Refused("possession.not_clear", atEperjeske, "possession.end", plus(possession, testkit.With{"clear": false}))
	if late := s.Do(atEperjeske, "possession.end", plus(possession, testkit.With{"clear": true}))["minutes_late"]; late != 10.0 {
		t.Errorf("ended %v min late", late)
	}
	s.Do(atZahony, "line.grant", grant)
	s.contains(s.messages("zahony"), "is under possession from", "is extended until", "every unit is in")
}

func TestReliefEntersAPossessionOnceTheSectionIsSuspended(t *testing.T) {
	s := newAppendixShift(t)
	s.possess("zahony", "eperjeske", nil)
	s.Do(atZahony, "train.extra", testkit.With{
		"train": "9", "kind": "fire", "gauge": 1435, "from": "zahony", "to": "eperjeske", "departs": s.Desk.Now(), "reason": "accident",
	})
	request := testkit.With{"train": "9", "to": "eperjeske", "escort": "Example"}
	s.Refused("line.occupied", atZahony, "line.request", request)
	s.Do(atZahony, "section.suspend", testkit.With{"to": "eperjeske", "reason": "accident"})
	s.Do(atZahony, "line.request", request)
	s.Do(atEperjeske, "line.grant", testkit.With{"train": "9", "gauge": 1435})
	wantTaken(t, s.Shift, "possession out [zahony-eperjeske]", "9 granted [zahony-eperjeske]")
}

func TestAPossessionOfOneTrackIsToldToTrainsOnTheOther(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45210", "loop3", "chop", "09:00")
	possession := s.possess("chop", "loop3", testkit.With{"gauge": 1520})
	s.clear("45210", "loop3", "chop")
	s.contains(s.order("45210", "loop3"), "the 1520 mm track beside yours is under possession")
	s.Refused("input.invalid", "dispatcher@chop", "work.request", workGroup(possession, 2))
}

func TestF2Check07OneLineClearAndNoArrivalReportUntilTheLastUnit(t *testing.T) {
	s := newAppendixShift(t)
	possession := s.possess("zahony", "eperjeske", nil)
	asked := s.Do(atZahony, "work.request", workGroup(possession, 2, 4, 6))
	s.isTime(asked["leave_by"], "01-11 13:40")
	group := testkit.With{"train": "MRN 2/4/6"}
	s.Do(atEperjeske, "line.grant", plus(group, testkit.With{"gauge": 1435}))
	s.Refused("order.missing", atZahony, "line.depart", group)
	s.contains(s.order("MRN 2/4/6", "zahony"), "run to chainage 31+20. You have 120 min", "return to Záhony", "13:40", "at most 25 km/h")
	s.Do(atZahony, "line.depart", group)

	s.at("01-11 11:00")
	unit := func(number int) testkit.With { return plus(group, testkit.With{"unit": number}) }
	s.Do(atZahony, "work.unit_in", unit(2))
	s.Do(atZahony, "work.unit_in", unit(4))
	s.Refused("work.already_in", atEperjeske, "work.unit_in", unit(4))
	s.Refused("input.not_found", atZahony, "work.unit_in", unit(8))
	s.contains(s.Refused("work.units_out", atZahony, "line.return", group).Message.In("en"), "Still on the line: MRN 6.")
	s.Refused("work.units_out", atEperjeske, "line.arrive", group)
	end := plus(possession, testkit.With{"clear": true})
	s.Refused("possession.work_train", atZahony, "possession.end", end)
	s.Do(atZahony, "work.unit_in", unit(6))
	s.Do(atZahony, "line.return", group)
	s.Do(atZahony, "possession.end", end)

	s.Read(atZahony, func(tx *record.Tx) {
		var forms []border.Form
		for _, m := range border.Messages.Find(tx, "run:"+asked["id"].(string)) {
			if len(m.Parties()) == 2 && m.Form != border.FormUnitIn {
				forms = append(forms, m.Form)
				s.contains(s.says(m.Saying(tx.Net)), "MRN 2, tamper: 1 (7); MRN 4, tamper: 1 (7); MRN 6")
			}
		}
		if !slices.Equal(forms, []border.Form{"3/5", "3/6", "3/7", "3/8"}) {
			t.Errorf("both registers have %v", forms)
		}
	})
	s.contains(s.messages("eperjeske"), "MRN 6 of group MRN 2/4/6 is in at Záhony")
}

func TestWorkTrainsKeepAppendix31(t *testing.T) {
	s := newAppendixShift(t)
	possession := s.possess("zahony", "eperjeske", nil)
	for rule, more := range map[string]testkit.With{
		"work.not_allowed": {"poor_visibility": true},
		"work.overruns":    {"minutes": 341},
		"input.invalid":    {"units": workGroup(possession, 2, 2)["units"]},
	} {
		s.Refused(rule, atZahony, "work.request", plus(workGroup(possession, 2, 4), more))
	}
	s.Do(atZahony, "work.request", workGroup(possession, 2, 4))
	s.Refused("work.number_in_use", atZahony, "work.request", workGroup(possession, 4))
	s.Refused("work.not_allowed", atEperjeske, "work.request", workGroup(possession, 1))
	s.Do(atEperjeske, "work.request", plus(workGroup(possession, 1), testkit.With{"daylight": true, "continues": true}))

	// A refused group is over: it cannot be asked for again as an ordinary train.
	s.Do(atEperjeske, "line.refuse", testkit.With{"train": "MRN 2/4", "reason": "shunting"})
	s.Refused("train.not_here", atZahony, "line.request", testkit.With{"train": "MRN 2/4", "to": "eperjeske"})

	stable := plus(possession, testkit.With{
		"chainage": "20+00", "vehicles": "two ballast wagons", "gradient": 3,
		"loads_fixed": true, "hand_brakes_on": true, "scotch_locked": true, "guarded": true,
	})
	s.Refused("work.no_stabling", atZahony, "work.stable", stable)
	stabled := s.ID(atZahony, "work.stable", plus(stable, testkit.With{"gradient": 2.5}))
	one := testkit.With{"train": "MRN 1"}
	s.Do(atZahony, "line.grant", plus(one, testkit.With{"gauge": 1435}))
	s.contains(s.order("MRN 1", "eperjeske"), "vehicles stand on the line at chainage 20+00", "go on to Záhony")
	s.Do(atEperjeske, "line.depart", one)
	s.Do(atZahony, "work.unit_in", plus(one, testkit.With{"unit": 1}))
	s.Do(atZahony, "line.arrive", one)
	end := plus(possession, testkit.With{"clear": true})
	s.Refused("possession.stabled", atZahony, "possession.end", end)
	s.Do(atZahony, "work.collect", plus(possession, testkit.With{"stabled": stabled}))
	s.Do(atZahony, "possession.end", end)
	s.contains(s.messages("eperjeske"), "are stabled on the line", "have been taken off the line")
}

func TestWorkTrainsDoNotCrossTheBorder(t *testing.T) {
	s := newAppendixShift(t)
	group := workGroup(s.possess("zahony", "loop3", nil), 2)
	s.Refused("work.crosses", atZahony, "work.request", plus(group, testkit.With{"continues": true}))
}

func TestEveryKindOfWorkTrainHasItsOrder(t *testing.T) {
	s := newAppendixShift(t)
	group := workGroup(s.possess("zahony", "eperjeske", nil), 2)
	for flags := range 16 {
		s.Do(atZahony, "work.request", plus(group, testkit.With{
			"daylight": true, "speed_kmh": 5, "instructions": "Example", "unworked_signals": "A",
			"continues": flags&1 != 0, "propelled_out": flags&2 != 0, "propelled_back": flags&4 != 0, "track_laying": flags&8 != 0,
		}))
		s.contains(s.order("MRN 2", "zahony"), "chainage", "Example", "5 km/h")
		s.Do(atZahony, "line.hold", testkit.With{"train": "MRN 2"})
	}
}
