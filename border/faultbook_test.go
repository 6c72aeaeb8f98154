package border_test

import (
	"fmt"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/faultbook"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

func (s appendixShift) fault(id string) (f faultbook.Fault) {
	s.Read(atZahony, func(tx *record.Tx) { f, _ = faultbook.Faults.Get(tx, id) })
	return f
}

func TestF2Check05NotificationsStandUnderAction(t *testing.T) {
	s := newAppendixShift(t)
	s.at("01-11 15:18")
	fault := testkit.With{"fault": s.ID(atZahony, "fault.record", testkit.With{"finding": "Points 6 have lost detection"})}
	s.at("01-11 15:20")
	told := plus(fault, testkit.With{"name": "Example Technician", "post": "signalling technician", "via": "phone"})
	s.Refused("auth.forbidden", atEperjeske, "fault.notify", told)
	s.Do(atZahony, "fault.notify", told)
	s.at("01-11 15:21")
	s.Do(atZahony, "fault.notify", plus(fault, testkit.With{"name": "Example Foreman", "post": "track foreman", "via": "phone"}))
	f := s.fault(fault["fault"].(string))
	const wanted = "2027-01-11 15:20 CET: told Example Technician (signalling technician) by telephone., " +
		"2027-01-11 15:21 CET: told Example Foreman (track foreman) by telephone."
	if got := s.says(f.Actions); got != wanted || !f.CodeDue().Equal(s.budapest("01-12 15:20")) {
		t.Errorf("got %s; the code is due %v", got, f.CodeDue())
	}
	s.Do(atZahony, "fault.notify", plus(told, testkit.With{"code": "17"}))
	if f = s.fault(f.ID); f.Code != "17" || !f.CodeDue().IsZero() {
		t.Errorf("got code %q, due %v", f.Code, f.CodeDue())
	}
}

func TestF2Check06PlannedWorkIsTheLeadersEntry(t *testing.T) {
	s := newAppendixShift(t)
	s.at("01-11 16:00")
	id := s.ID(atZahony, "fault.work", testkit.With{
		"work": "Motor of points 6 replaced", "effect": "Points 6 disconnected", "leader": "Example Leader",
	})
	s.at("01-11 18:40")
	restored := testkit.With{"fault": id, "remedy": "Tested", "by": "Example Leader", "parts": "motor"}
	s.Refused("input.invalid", atZahony, "fault.restore", plus(restored, testkit.With{"started": s.budapest("01-11 15:00")}))
	s.Do(atZahony, "fault.restore", plus(restored, testkit.With{"started": s.budapest("01-11 16:00")}))
	f := s.fault(id)
	s.contains(s.says(f.Described()), "led by Example Leader", "Motor of points 6 replaced")
	s.contains(s.says(f.Actions), "Points 6 disconnected")
	s.contains(s.says(f.Remedy)+s.says(f.Repair), "Tested", "Signed by Example Leader", "motor")
	if !f.Cleared.At.Equal(s.budapest("01-11 18:40")) {
		t.Errorf("handed back at %v", f.Cleared.At)
	}
	s.Refused("fault.cleared", atZahony, "fault.action", testkit.With{"fault": id, "action": "Seal broken"})
}

func TestF2Check35HandingTheFaultBookOver(t *testing.T) {
	s := newAppendixShift(t)
	const relief = atZahony + "#2"
	if s.Do(atZahony, "fault.hand_over", nil)["written"] != false {
		t.Error("an A5 book with no open fault was handed over in writing")
	}
	s.Refused("fault.not_handed_over", atZahony, "fault.take_over", nil)

	s.Do(atZahony, "fault.counter", testkit.With{"counter": "Call-on", "reading": 41, "reason": "signal_failure"})
	s.Do(atZahony, "fault.counter", testkit.With{"counter": "Release", "reading": 0, "reason": "held_train"})
	s.Refused("fault.counter_back", atZahony, "fault.counter", testkit.With{"counter": "Call-on", "reading": 40, "reason": "shunting"})
	readings := func(all testkit.With) testkit.With { return testkit.With{"readings": all} }
	s.Refused("fault.counter_unread", atZahony, "fault.hand_over", readings(testkit.With{"Call-on": "41"}))
	s.Refused("fault.counter_differs", atZahony, "fault.hand_over", readings(testkit.With{"Call-on": "42", "Release": "0"}))
	s.Do(atZahony, "fault.hand_over", readings(testkit.With{"Call-on": "0041", "Release": "0"}))
	s.Refused("fault.own_handover", atZahony, "fault.take_over", nil)
	s.Refused("duty.not_on_duty", relief, "fault.take_over", nil)
	s.Do(relief, "duty.take", nil)
	entry := s.fault(s.ID(relief, "fault.take_over", nil))
	s.contains(s.says(entry.Described()), "Book handed over. Counters: Call-on: 41, Release: 0.")
	if entry.Found.User == "" || entry.Found.User == entry.Cleared.User {
		t.Errorf("signed by %q and %q", entry.Found.User, entry.Cleared.User)
	}

	s.Do(atEperjeske, "fault.record", testkit.With{"finding": "signal_failure"})
	if s.Do(atEperjeske, "fault.hand_over", nil)["written"] != true {
		t.Error("an A5 book with an open fault was not handed over in writing")
	}
	s.contains(s.says(s.fault(s.ID("stationmaster@zahony", "fault.inspect", nil)).Described()), "nothing found")
}

func TestAFailedCrossingIsOnEveryOrderUntilItIsRepaired(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45211", "eperjeske", "zahony", "10:00")
	s.at("01-11 09:00")
	failure := testkit.With{"to": "eperjeske", "chainage": "31+20", "crossing": "AS 31", "damage": "automatics"}
	s.Refused("input.invalid", atZahony, "crossing.fail", plus(failure, testkit.With{"chainage": "3.12"}))
	result := s.Do(atZahony, "crossing.fail", failure)
	s.isTime(result["repair_by"], "01-11 21:00")
	s.Refused("crossing.already_failed", atEperjeske, "crossing.fail", plus(failure, testkit.With{"to": "zahony"}))
	fault, train := testkit.With{"fault": result["id"]}, testkit.With{"train": "45211"}

	s.clear("45211", "eperjeske", "zahony")
	s.Refused("order.missing", atEperjeske, "line.depart", train)
	s.contains(s.order("45211", "eperjeske"), "Section Eperjeske – Záhony, chainage 31+20: the level-crossing lights are out of order.")
	s.at("01-11 09:40")
	worse := plus(fault, testkit.With{"damage": "severe_damage", "shows_white": true, "reason": "Cabinet knocked down"})
	s.Refused("crossing.road_closure", atZahony, "crossing.assess", plus(worse, testkit.With{
		"road_closed_from": s.budapest("01-11 12:00"), "road_closed_until": s.budapest("01-17 12:00"),
	}))
	s.isTime(s.Do(atZahony, "crossing.assess", worse)["flagman_from"], "01-14 09:00")
	s.Refused("order.missing", atEperjeske, "line.depart", train) // The order in hand lacks the 5 km/h.
	if c := s.fault(result["id"].(string)).Crossing; c.Unprotected(s.budapest("01-14 08:59")) || !c.Unprotected(s.budapest("01-14 09:00")) {
		t.Errorf("a flagman is needed from %v", c.FlagmanFrom())
	}
	s.Do(atEperjeske, "fault.clear", plus(fault, testkit.With{"remedy": "fault_repaired"}))
	s.Do(atEperjeske, "line.depart", train)
	s.contains(s.messages("eperjeske"), "AS 31 at chainage 31+20 is out of order", "Cabinet knocked down")
}

func TestAFullBarrierIsOnTheOrderOnlyWhileItHasNoFlagman(t *testing.T) {
	s := newAppendixShift(t)
	s.plan("45210", "zahony", "loop3", "10:00")
	result := s.Do(atZahony, "crossing.fail", testkit.With{"to": "loop3", "chainage": "3+05", "damage": "full_barrier", "in_station": true})
	s.isTime(result["flagman_from"], "01-11 00:00")
	fault, train := testkit.With{"fault": result["id"]}, testkit.With{"train": "45210"}
	s.clear("45210", "zahony", "loop3")
	s.Do(atZahony, "crossing.flagman", plus(fault, testkit.With{"name": "Example Flagman"}))
	s.Refused("order.nothing_due", atZahony, "order.issue", train)
	s.Do(atZahony, "crossing.flagman", fault)
	s.contains(s.order("45210", "zahony"), "Záhony, chainage 3+05: the full barrier is out of order", "5 km/h")
	f := s.fault(result["id"].(string))
	s.contains(s.says(f.Described())+s.says(f.Actions)+s.messages("loop3"), "full barrier", "the flagman has left", "has no flagman")

	ukrainian := s.Do("dispatcher@chop", "crossing.fail", testkit.With{"to": "loop3", "chainage": "9+00", "damage": "automatics", "in_station": true})
	if ukrainian["repair_by"] != nil || ukrainian["item"] != "22.2.6" {
		t.Errorf("F.2's deadlines were applied to UZ: %v", ukrainian)
	}
}

func TestACrossingAndAGradientComeFromTheNetworkWhereItListsThem(t *testing.T) {
	s := appendixShift{testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti"), t}
	const tallya = "dispatcher@tallya"
	s.Refused("input.invalid", tallya, "crossing.fail", testkit.With{"chainage": "139+26", "damage": "automatics"})
	s.Refused("input.invalid", tallya, "crossing.fail", testkit.With{"chainage": "210+41", "damage": "automatics"})
	id := s.ID(tallya, "crossing.fail", testkit.With{"chainage": "139+25", "damage": "automatics"})
	s.Read(tallya, func(tx *record.Tx) {
		open := border.FailedCrossings(tx, "hidasnemeti")
		if len(open) != 1 || open[0].ID != id || open[0].Crossing.Name != "AS139" || open[0].Section != "tallya-abaujszanto" {
			t.Errorf("Hidasnémeti knows of %+v", open)
		}
	})
	now := s.Desk.Now()
	possession := testkit.With{"possession": s.ID(tallya, "possession.apply", testkit.With{
		"to": "abaujszanto", "starts": now, "ends": now.Add(time.Hour), "unplanned": true,
		"work": "track_works", "in_charge": "Example Foreman", "afterwards": "Line speed",
	})}
	s.Do(tallya, "possession.approve", plus(possession, testkit.With{"authority": "Line controller"}))
	s.acknowledge("hidasnemeti")
	s.Do(tallya, "possession.start", possession)
	refusal := s.Refused("work.no_stabling", tallya, "work.stable", plus(possession, testkit.With{
		"chainage": "135+00", "vehicles": "a tamper", "gradient": 0,
	}))
	s.contains(refusal.Message.In("en"), "12, but at most 2.5")

	// Tállya controls the whole section, so its work trains need nobody's consent.
	s.Do(tallya, "work.request", plus(workGroup(possession, 2), testkit.With{"chainage": "150+00", "minutes": 30}))
	s.Do("driver@MAV", "crew.sign_on", testkit.With{"train": "MRN 2", "crew_job": "driver"})
	s.Do(tallya, "token.take", testkit.With{"train": "MRN 2", "token": "keys-I"})
	s.contains(s.order("MRN 2", "tallya"), "chainage 139+25", "run to chainage 150+00")
	s.Do(tallya, "line.depart", testkit.With{"train": "MRN 2"})
	s.Refused("work.units_out", tallya, "line.return", testkit.With{"train": "MRN 2"})
}

// An item whose slots did not fit would be left off the order without a word.
func TestEveryKindOfFailedCrossingReachesTheOrder(t *testing.T) {
	for _, damage := range f2.CrossingDamage("").Choices() {
		for flags := range 4 {
			t.Run(fmt.Sprint(damage, flags), func(t *testing.T) {
				s := newAppendixShift(t)
				s.plan("45211", "eperjeske", "zahony", "10:00")
				s.Do(atZahony, "crossing.fail", testkit.With{
					"to": "eperjeske", "chainage": "0+00", "damage": damage, "in_station": flags&1 != 0, "shows_white": flags&2 != 0,
				})
				s.clear("45211", "eperjeske", "zahony")
				s.contains(s.order("45211", "eperjeske"), "chainage 0+00")
			})
		}
	}
}
