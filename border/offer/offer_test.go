package offer_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

type with = testkit.With

const (
	zahony, loop3, eperjeske = "dispatcher@zahony", "dispatcher@loop3", "dispatcher@eperjeske"
	tallya, hidas, driver    = "dispatcher@tallya", "dispatcher@hidasnemeti", "driver@MAV"
)

type shift struct {
	*testkit.Shift
	t *testing.T
}

// planned starts a shift on a network with train 45210 about to leave.
func planned(t *testing.T, name, kind, from, to string) shift {
	s := shift{testkit.NewShiftOn(t, name), t}
	s.OnDuty(s.Desk.Network().Dispatchers()...).Wait(2 * time.Hour)
	s.Do("dispatcher@"+from, "train.plan", with{
		"train": "45210", "kind": kind, "gauge": 1435, "from": from, "to": to, "departs": s.Desk.Now().Add(7 * time.Hour),
	})
	s.Wait(7 * time.Hour)
	return s
}

// inView writes what is in plain view: "!" if it waits, the refusal in brackets, then the steps, each
// form with its optional fields.
func inView(o offer.Offer) string {
	var words []string
	if o.Waits {
		words = append(words, "!")
	}
	if o.Blocked != nil {
		words = append(words, "["+o.Blocked.Rule+"]")
	}
	for _, s := range o.Steps {
		if s.Weight < offer.Other && s.Form {
			words = append(words, s.Command+"("+strings.Join(s.Asks, ",")+")")
		} else if s.Weight < offer.Other {
			words = append(words, s.Command)
		}
	}
	return strings.Join(words, " ")
}

// about returns the offer on the latest claim or, without one, on the first train.
func (s shift) about(as string) (o offer.Offer) {
	s.Read(as, func(tx *record.Tx) {
		if claims := border.OpenClaims(tx); len(claims) > 0 {
			o = offer.Claim(tx, claims[len(claims)-1])
		} else {
			o = offer.Next(tx, border.TrainsAt(tx, tx.Here)[0])
		}
	})
	return o
}

func (s shift) sees(as, want string) {
	s.t.Helper()
	if got := inView(s.about(as)); got != want {
		s.t.Fatalf("%s sees %q, want %q", as, got, want)
	}
}

// takes checks what somebody sees, and gives the first of those steps with the answers to its form.
func (s shift) takes(as, want string, answers ...any) {
	s.t.Helper()
	s.sees(as, want)
	steps := s.about(as).Steps
	step := steps[slices.IndexFunc(steps, func(step offer.Step) bool { return step.Weight < offer.Other })]
	s.Do(as, step.Command, input(slices.Concat(step.Suggest, step.With, answers)))
}

func TestTelephoneWorkingLeadsBothEndsStepByStep(t *testing.T) {
	s := planned(t, "border", "freight", "zahony", "loop3")
	s.Do(loop3, "section.confirm", with{"change": s.ID(zahony, "section.phone", with{"to": "loop3", "reason": "block_failure"})})
	s.sees(loop3, "")
	s.takes(zahony, "line.request")
	s.sees(zahony, "")
	s.takes(loop3, "! line.grant line.grant line.refuse(ask_again_minutes)", "gauge", 1435)
	s.sees(loop3, "line.withdraw()")
	s.takes(zahony, "! [message.unconfirmed] message.readback(train,gauge)", "train", "45210", "gauge", 1435)
	s.sees(zahony, "[message.unconfirmed]")
	s.takes(loop3, "! message.confirm line.withdraw()")
	s.sees("stationmaster@zahony", "[order.missing]")
	s.sees(zahony+"#2", "[order.missing]")
	s.takes(zahony, "[order.missing] order.issue(driver)", "driver", "Example")
	s.takes(zahony, "line.depart")
	s.sees(zahony, "")
	s.takes(loop3, "line.arrive")
}

func TestARefusalThatBlamesAFieldPutsItInTheForm(t *testing.T) {
	s := planned(t, "border", "relief", "zahony", "loop3")
	s.Do(zahony, "section.suspend", with{"to": "loop3", "reason": "obstruction"})
	s.sees(zahony, "line.request(escort,return_km)")
	s.Do(zahony, "section.contact", with{"to": "loop3", "state": "none"})
	s.sees(zahony, "[section.suspended]")
}

func TestANeighboursStepsAreOfferedSecondHand(t *testing.T) {
	s := planned(t, "border", "freight", "zahony", "loop3")
	s.takes(zahony, "line.request")
	var commands []string
	heard := s.about(zahony).Heard
	for _, step := range heard {
		commands = append(commands, step.Command)
	}
	if want := []string{"line.grant", "line.grant", "line.refuse"}; !slices.Equal(commands, want) {
		t.Fatalf("got %v, want %v", commands, want)
	}
	if result := s.Do(zahony, "line.grant", input(slices.Concat(heard[1].Suggest, heard[1].With))); result["second_hand"] != true {
		t.Errorf("it was not entered as second-hand: %v", result)
	}
	if heard := s.about(zahony + "#2").Heard; heard != nil {
		t.Errorf("off duty he is offered %v", heard)
	}
}

func TestAControlledLineLeadsFromSignOnToArrival(t *testing.T) {
	s := planned(t, "line-98", "freight", "tallya", "abaujszanto")
	s.takes(tallya, "[crew.not_signed_on] crew.sign_on(mobile,name,account)", "name", "Example", "account", driver)
	s.takes(tallya, "line.request")
	s.sees(driver, "[token.missing]")
	s.takes(tallya, "[token.missing] token.take token.take")
	s.takes(tallya, "[order.missing] order.issue")
	s.takes(tallya, "[order.missing] order.deliver()")
	s.takes(tallya, "line.depart")
	s.takes(driver, "line.arrive")
	s.takes(driver, "train.turn(new_number,departs)")
	s.takes(driver, "line.request(frame_reset)", "frame_reset", true)
}

func TestTheWithdrawnConsentOfACancelledTrainWaitsForItsSender(t *testing.T) {
	s := planned(t, "line-98", "passenger", "tallya", "hidasnemeti")
	s.Do(driver, "crew.sign_on", with{"train": "45210", "crew_job": "driver"})
	claim := s.ID(tallya, "line.request", with{"train": "45210", "to": "hidasnemeti"})
	s.takes(hidas, "! line.grant(witness) line.refuse(ask_again_minutes)", "witness", "Example")
	s.Do(hidas, "train.cancel", with{"train": "45210", "reason": "weather"})
	s.Read(tallya, func(tx *record.Tx) {
		if waiting := ids(offer.Waiting(tx, "tallya", border.OpenAt(tx, "tallya"))); !slices.Contains(waiting, "claim-"+claim) {
			t.Errorf("claim %s still takes the line, but only %v wait", claim, waiting)
		}
	})
	s.takes(tallya, "! line.hold()")
}

func TestAPossessionSaysWhyItCannotStartOrEnd(t *testing.T) {
	s := planned(t, "border", "freight", "zahony", "loop3")
	id := s.ID(zahony, "possession.apply", with{
		"to": "eperjeske", "starts": s.Desk.Now(), "ends": s.Desk.Now().Add(2 * time.Hour), "unplanned": true,
		"work": "track_works", "in_charge": "Example", "afterwards": "40 km/h",
	})
	sees := func(as, want string) {
		t.Helper()
		s.Read(as, func(tx *record.Tx) {
			if got := inView(offer.Possession(tx, border.OpenPossessions(tx, tx.Here)[0])); got != want {
				t.Fatalf("%s sees %q, want %q", as, got, want)
			}
		})
	}
	sees("stationmaster@zahony", "possession.approve()")
	s.Do(zahony, "possession.approve", with{"possession": id, "authority": "Line controller"})
	sees(zahony, "[possession.unacknowledged]")
	sees(eperjeske, "message.acknowledge possession.start()")
	s.Do(eperjeske, "possession.start", with{"possession": id})
	s.sees(zahony, "possession.end() work.request()")
	s.Do(zahony, "work.request", with{
		"possession": id, "gauge": 1435, "chainage": "31+20", "minutes": 30, "return_minutes": 20, "speed_kmh": 25,
		"units": []with{{"number": 2, "name": "tamper", "vehicles": 1, "serials": "1"}},
	})
	sees(zahony, "[possession.work_train] work.request() work.stable() possession.extend()")
}

func TestDeadlinesComeInOneOrder(t *testing.T) {
	s := planned(t, "border", "freight", "zahony", "loop3")
	now := s.Desk.Now()
	s.Do(zahony, "closure.add", with{"to": "loop3", "reason": "track_works", "from": now.Add(time.Hour)})
	s.Do(zahony, "closure.add", with{"to": "loop3", "reason": "track_works", "from": now.Add(9 * time.Hour)})
	s.Wait(time.Minute)
	s.Read(zahony, func(tx *record.Tx) {
		var keys []string
		other := offer.Deadline{At: now.Add(30 * time.Minute), Saying: record.Saying{Key: "other"}}
		for _, d := range offer.Deadlines(tx, border.OpenAt(tx, tx.Here), other) {
			keys = append(keys, d.Saying.Key)
		}
		if want := []string{"deadline.unreported_delay", "other", "deadline.closure_starts"}; !slices.Equal(keys, want) {
			t.Errorf("got %v, want %v", keys, want)
		}
	})
}
