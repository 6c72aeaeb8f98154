package billing_test

import (
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/record"
)

func TestDeadlinesIncludeTheirLastSecond(t *testing.T) {
	o := newOffice(t)
	inTime, tooLate, punctual, late := o.request("shunting"), o.request("shunting"), o.request("extra"), o.request("extra")
	slow := o.request("shunting")
	o.Wait(time.Hour)
	o.gives(`{"breach":false}`, depot, "loco.decline", with{"job": inTime, "reason": "x"})
	o.Wait(time.Second)
	o.gives(`{"breach":true}`, chop, "loco.decline", with{"job": tooLate, "reason": "x"})
	o.Wait(5*time.Hour - time.Second)
	o.gives(`{"late":false,"minutes_late":0}`, zahony, "loco.arrive", with{"job": punctual, "locomotive": "1", "light_km": 0})
	o.Wait(time.Second)
	o.gives(`{"late":true,"minutes_late":1}`, zahony, "loco.arrive", with{"job": late, "locomotive": "2", "light_km": 0})
	o.gives(`{"late":false}`, zahony, "loco.arrive", with{"job": slow, "locomotive": "3", "light_km": 0})
}

func TestDeadlinesUseTheTimeOfTheEvent(t *testing.T) {
	o := newOffice(t)
	o.at("2027-01-11T12:00:00+01:00")
	input := with{"kind": "extra", "gauge": 1520, "wagons": 1, "mass_t": 20, "occurred_at": "2027-01-11T04:00:00+01:00"}
	o.Refused("input.invalid", zahony, "loco.request", input)
	input["paper"] = "12"
	result := o.Do(zahony, "loco.request", input)
	if result["due"] != "2027-01-11T09:00:00Z" {
		t.Errorf("due = %v", result["due"])
	}
	arrival := with{"job": result["id"], "locomotive": shunter, "light_km": 1, "occurred_at": "2027-01-11T03:59:00+01:00"}
	o.Refused("input.invalid", zahony, "loco.arrive", arrival)
	arrival["occurred_at"], arrival["heard"] = "2027-01-11T10:00:00+01:00", with{"place": "zahony", "name": "N", "via": "phone"}
	o.OnDuty("loop3").Refused("auth.forbidden", chop, "loco.arrive", arrival)
	o.gives(`{"late":false,"second_hand":true}`, "dispatcher@loop3", "loco.arrive", arrival)
	o.Refused("input.invalid", zahony, "loco.leave", with{"job": result["id"], "occurred_at": "2027-01-11T09:59:00+01:00"})
}

func TestWhoMayTakeEachStepOfAJob(t *testing.T) {
	o := newOffice(t)
	job := o.request("shunting")
	accept, arrive := with{"job": job, "locomotive": shunter}, with{"job": job, "locomotive": shunter, "light_km": 1}
	for _, as := range []string{zahony, "traction@MAV", "stationmaster@chop", uz, "dispatcher@eperjeske"} {
		o.Refused("auth.forbidden", as, "loco.accept", accept)
	}
	o.Refused("duty.not_on_duty", "dispatcher@solovka", "loco.accept", accept)
	o.Do(chop, "loco.accept", accept)
	for _, as := range []string{chop, depot, "stationmaster@eperjeske"} {
		o.Refused("auth.forbidden", as, "loco.arrive", arrive)
		o.Refused("auth.forbidden", as, "loco.cancel", with{"job": job, "reason": "x"})
	}
	o.Refused("duty.not_on_duty", zahony+"#2", "loco.leave", with{"job": job})
	o.Do("stationmaster@zahony", "loco.arrive", arrive)
}

func TestEachStateRefusesWhatCannotFollowIt(t *testing.T) {
	o := newOffice(t)
	declined, waiting, ended := o.request("shunting"), o.request("shunting"), o.work("shunting", time.Hour, 1)
	working := o.request("shunting")
	o.Do(depot, "loco.decline", with{"job": declined, "reason": "x"})
	o.Do(zahony, "loco.arrive", with{"job": working, "locomotive": shunter, "light_km": 1})
	for job, rules := range map[string][4]string{
		declined: {"loco.closed", "loco.closed", "loco.closed", "voucher.work_open"},
		waiting:  {"", "loco.not_arrived", "", "voucher.work_open"},
		working:  {"loco.already_arrived", "", "", "voucher.work_open"},
		ended:    {"loco.closed", "loco.closed", "loco.closed", ""},
	} {
		refused := func(rule, as, command string, input with) {
			if input["job"] = job; rule != "" {
				o.Refused(rule, as, command, input)
			}
		}
		refused(rules[0], zahony, "loco.arrive", with{"locomotive": "2", "light_km": 1})
		refused(rules[0], zahony, "loco.cancel", with{"reason": "x"})
		refused(rules[0], depot, "loco.decline", with{"reason": "x"})
		refused(rules[1], zahony, "loco.leave", with{})
		refused(rules[2], depot, "loco.accept", with{"locomotive": "2"})
		refused(rules[3], zahony, "voucher.issue", with{"driver": "N"})
	}
	o.Do(depot, "loco.accept", with{"job": working, "locomotive": "another"})
	o.Refused("loco.busy", zahony, "loco.borrow", with{"locomotive": shunter, "gauge": 1520, "planned_minutes": 5})
}

func TestFold(t *testing.T) {
	for _, typed := range []string{"чме3 - 4512", "ЧME3-4512", "Чme3\u00a0–4512", "ЧМЕЗ-4512", "ЧМЕ３ 4512"} {
		if record.Fold(typed) != record.Fold(shunter) {
			t.Errorf("%q is taken for another locomotive", typed)
		}
	}
	if record.Fold("авсенікмортху") != record.Fold("ABCEHIKMOPTXY") || record.Fold("ЧМЕ3-4513") == record.Fold(shunter) {
		t.Error("look-alikes must fold together, and nothing else")
	}
}

func TestJobsMayTouchButNotOverlap(t *testing.T) {
	o := newOffice(t)
	o.at("2027-01-31T22:00:00Z")
	first := o.work("shunting", 4*time.Hour, 0) // Into February.
	o.Wait(2 * time.Hour)
	o.work("extra", 0, 0)
	borrow := with{"locomotive": shunter, "gauge": 1520, "planned_minutes": 30}
	o.Refused("loco.busy", zahony, "loco.borrow", borrow) // They would start together.
	o.Wait(time.Hour)
	for _, at := range []string{"2027-01-31T21:00:00Z", "2027-02-01T01:59:00Z", "2027-02-01T03:00:00Z"} {
		borrow["occurred_at"] = at
		o.Refused("loco.busy", zahony, "loco.borrow", borrow)
	}
	delete(borrow, "occurred_at")
	last := o.ID(zahony, "loco.borrow", borrow)
	o.Wait(30 * time.Minute)
	o.gives(`{"minutes":30,"overrun":false}`, zahony, "loco.leave", with{"job": last})

	o.gives(`{"minutes":360}`, zahony, "loco.correct", with{"job": first, "reason": "x", "until": "2027-02-01T04:00:00Z"})
	o.Refused("loco.busy", zahony, "loco.correct", with{"job": first, "reason": "x", "until": "2027-02-01T04:00:01Z"})
	o.Refused("loco.busy", zahony, "loco.correct", with{"job": last, "reason": "x", "from": "2027-02-01T04:00:00Z"})
	o.Refused("input.invalid", zahony, "loco.correct", with{"job": last, "reason": "x", "from": "2027-02-01T05:31:00Z"})
	o.Refused("input.invalid", zahony, "loco.correct", with{"job": last, "reason": "x", "until": "2027-02-01T05:31:00Z"})
	o.gives(`{"minutes":31,"overrun":true}`, zahony, "loco.correct", with{"job": last, "reason": "x", "from": "2027-02-01T04:59:59Z"})
}

func TestAHoldNeedsAgreementAndKeepsTheDutyLimit(t *testing.T) {
	o := newOffice(t)
	const limit, beyond = "2027-01-11T08:00:00+01:00", "2027-01-11T08:01:00+01:00"
	job := o.request("extra")
	o.Do(depot, "loco.accept", with{"job": job, "locomotive": shunter, "duty_until": limit})
	o.Do(zahony, "loco.arrive", with{"job": job, "locomotive": shunter, "light_km": 3})
	o.Refused("hold.duty_limit", zahony, "hold.request", with{"locomotive": shunter, "train": "45210", "until": beyond})
	hold := o.ID(zahony, "hold.request", with{"locomotive": "М62-1382", "train": "45210", "until": beyond})
	o.Refused("auth.forbidden", "traction@MAV", "hold.agree", with{"hold": hold, "duty_until": beyond})
	o.Refused("hold.duty_limit", depot, "hold.agree", with{"hold": hold, "duty_until": limit})
	unanswered := func(want int) {
		o.Read(depot, func(tx *record.Tx) {
			if holds := billing.Unanswered(tx).Layovers; len(holds) != want {
				t.Errorf("%d holds wait, want %d", len(holds), want)
			}
		})
	}
	unanswered(1)
	o.Do(depot, "hold.agree", with{"hold": hold, "duty_until": beyond})
	unanswered(0)
	o.Do(zahony, "hold.end", with{"hold": hold})
	o.Refused("hold.closed", depot, "hold.decline", with{"hold": hold, "reason": "x"})
}

func TestNamingAnUnqualifiedDriverWarnsAndSaysWhy(t *testing.T) {
	o := newOffice(t)
	job := o.request("shunting")
	warns := func(input with, want ...string) {
		t.Helper()
		input["job"], input["locomotive"] = job, shunter
		got, _ := o.Do(depot, "loco.accept", input)["warnings"].([]any)
		if len(got) != len(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		for i, w := range got {
			if rule := w.(map[string]any)["rule"]; rule != want[i] {
				t.Errorf("got %v, want %v", rule, want[i])
			}
		}
	}
	warns(with{"driver": "Коваль"}, "crew.unlisted")
	crew := o.ID(depot, "crew.set", with{"name": "Коваль", "user": "koval", "exam_until": "2027-01-11"})
	o.Refused("crew.duplicate", depot, "crew.set", with{"name": "KOVAL"})
	o.Refused("auth.forbidden", "traction@MAV", "crew.remove", with{"crew": crew})
	o.Do(depot, "crew.route", with{
		"crew": crew, "sections": []string{"loop3-chop", "zahony-loop3", "zahony-eperjeske"},
		"day_until": "2028-01-01", "night_until": "2028-01-01",
	})
	warns(with{"driver": "koval"})
	warns(with{"origin": "eperjeske"}, "crew.pilot")
	warns(with{"pilot": "Példa"})
	o.at("2027-01-11T23:00:00+01:00") // The next day in Kyiv.
	o.Do(depot, "crew.route", with{"crew": crew, "sections": []string{"zahony-eperjeske"}, "day_until": "2028-01-01"})
	warns(with{}, "crew.exam", "crew.route_night")
	o.Do(depot, "crew.remove", with{"crew": crew})
	warns(with{}, "crew.unlisted")
}

func TestAStationSeesWhatIsOpenUntilItIsDone(t *testing.T) {
	o := newOffice(t)
	o.confirmed(time.Hour, 1)
	o.work("extra", time.Hour, 1)
	o.work("shunting", time.Hour, 1)
	o.request("extra")
	o.Do(zahony, "loco.borrow", with{"locomotive": shunter, "gauge": 1520, "planned_minutes": 5})
	o.Read(zahony, func(tx *record.Tx) {
		if open := billing.OpenAt(tx, "zahony"); len(open.Requests) != 1 || len(open.AtWork) != 1 || len(open.LackVouchers) != 1 {
			t.Errorf("open: %+v", open)
		}
		if jobs, _ := billing.Search(tx, "чme3 4512", 10); len(jobs) != 4 {
			t.Errorf("found %d jobs of the locomotive, want 4", len(jobs))
		}
	})
}

func TestARequestTakesItsLoadFromTheTrainsList(t *testing.T) {
	o := newOffice(t)
	request := with{"kind": "extra", "gauge": 1520, "train": "45210"}
	o.Refused("plan.unknown_train", zahony, "loco.request", request)
	o.Do(zahony, "train.plan", with{
		"train": "45210", "kind": "freight", "gauge": 1520, "from": "zahony", "to": "chop", "departs": o.Desk.Now().Add(9 * time.Hour),
	})
	o.Refused("input.invalid", zahony, "loco.request", request)
	o.Do(zahony, "list.attach", with{"train": "45210", "list": "number,axles,tare_t,load_t\n61001004,4,24,55\n61001376,4,24,55.5\n"})
	job := o.ID(zahony, "loco.request", request)
	o.Read(depot, func(tx *record.Tx) {
		if j, _ := billing.Jobs.Get(tx, job); j.Wagons != 2 || j.MassT != 158.5 {
			t.Errorf("%d wagons, %v t", j.Wagons, j.MassT)
		}
	})
}
