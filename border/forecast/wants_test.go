package forecast_test

import (
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/testkit"
	"kordon/gauge"
)

const zahony, loop3 = "dispatcher@zahony", "dispatcher@loop3"

func TestADriversStopHoldsHisTrainAndThoseBehindIt(t *testing.T) {
	s := newShift(t, "border")
	driver, err := replay.Step{As: "driver@UZ"}.Actor(s.Desk.Network())
	testkit.Must(t, err)
	testkit.Must(t, signin.New(s.Desk.Store()).Meet(t.Context(), &driver))
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.plan("11", "freight", 1520, "loop3", "zahony", at(10, 5))
	s.plan("12", "freight", 1435, "zahony", "loop3", at(11, 0))
	s.Do(zahony, "train.driver", with{"train": "10", "driver": driver.User})
	s.SetClock(at(10, 0))
	s.grant("10", 1520, "zahony", "loop3")
	s.Do(zahony, "line.depart", with{"train": "10"})
	s.Do(driver.User, "talk.say", with{"phrase": "stopped", "train": "10", "km": 2})
	s.expect("10", "loop3 not before 10:15", "Záhony – Loop 3: the train, or part of it, stands on the open line; no end is known")
	s.expect("11", "zahony not before 10:30", "Záhony – Loop 3: train 10 has the track first; no end is known")
	s.expect("12", "loop3 not before 11:15", "Záhony – Loop 3: train 10 has the track first; no end is known")
	s.Do(driver.User, "talk.say", with{"phrase": "moving", "train": "10"})
	s.expect("10", "loop3 about 10:15", "")
	s.expect("12", "loop3 about 11:15", "")
}

func TestALongOverdueTrainLeavesNoLaterOneSureOfItsTrack(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.plan("12", "freight", 1520, "zahony", "loop3", at(12, 0))
	s.plan("20", "freight", 1520, "loop3", "chop", at(12, 0))
	s.SetClock(at(10, 0))
	s.grant("10", 1520, "zahony", "loop3")
	s.Do(zahony, "line.depart", with{"train": "10"})
	s.SetClock(at(10, 25))
	s.expect("12", "loop3 about 12:15", "")
	s.SetClock(at(10, 50))
	s.expect("12", "loop3 not before 12:15", "Záhony – Loop 3: train 10 has the track first; no end is known")
	s.expect("20", "chop about 12:15", "")
	s.Do(loop3, "line.arrive", with{"train": "10"})
	s.expect("12", "loop3 about 12:50", "") // The only run so far took 50 minutes.
}

func TestATrainWaitsForTheLocomotiveThatWasAskedFor(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.SetClock(at(9, 0).Add(20 * time.Second)) // The deadline reads 15:00 wherever it is shown.
	s.Do(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520, "train": "10"})
	s.expect("10", "loop3 about 10:15", "")
	job := s.ID(zahony, "loco.request", with{"kind": "extra", "gauge": 1520, "train": "10", "wagons": 40, "mass_t": 3000})
	s.expect("10", "loop3 not before 10:15", "Záhony: it waits for a locomotive; no end is known")
	s.Do("traction@UZ", "loco.accept", with{"job": job, "locomotive": "2ТЕ10-0001"})
	s.expect("10", "loop3 about 15:15", "Záhony: it waits for a locomotive, due 15:00")

	s.plan("10", "freight", 1520, "zahony", "loop3", at(34, 0))
	s.SetClock(at(15, 10))
	s.expect("10", "loop3 not before 15:25", "Záhony: it waits for a locomotive; no end is known")
	if tomorrows := s.runs()[1]; tomorrows.Cause.Kind != "" {
		t.Errorf("tomorrow's train waits for today's locomotive: %+v", tomorrows.Cause)
	}
	s.Do(zahony, "loco.arrive", with{"job": job, "locomotive": "2ТЕ10-0001", "light_km": 12})
	s.expect("10", "loop3 not before 15:25", "Záhony: line clear has not been asked for; no end is known")
}

func TestAStationsWordOfALocomotiveHoldsUntilItsNext(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "chop", at(10, 0))
	s.SetClock(at(9, 0))
	say := func(in with) {
		in["to"], in["train"] = "zahony", "10"
		s.Do(loop3, "talk.say", in)
	}
	say(with{"phrase": "no_locomotive"})
	s.expect("10", "loop3 about 10:15, chop not before 10:30", "Loop 3: it waits for a locomotive; no end is known")
	say(with{"phrase": "locomotive_at", "time": "12:00"}) // On its own clock.
	s.expect("10", "loop3 about 10:15, chop about 11:15", "Loop 3: it waits for a locomotive, due 11:00")
	say(with{"phrase": "ready"})
	s.expect("10", "loop3 about 10:15, chop about 10:30", "")
}

// fill puts wagons on all of a place's tracks of a gauge but the first, which it returns.
func (s shift) fill(place string, g gauge.Gauge) (left string) {
	for _, track := range s.Desk.Network().Place(place).Tracks {
		if suits := track.Carries(g); suits && left == "" {
			left = track.ID
		} else if suits {
			s.Do("dispatcher@"+place, "track.occupy", with{"track": track.ID, "what": "wagons"})
		}
	}
	return left
}

func TestAFullYardHoldsTheTrainsThatAreSoonToEnterIt(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.plan("12", "freight", 1435, "zahony", "loop3", at(10, 5))
	s.plan("14", "freight", 1520, "zahony", "loop3", at(18, 0))
	s.SetClock(at(9, 0))
	last := s.fill("loop3", 1520)
	s.expect("10", "loop3 about 10:15", "") // Nothing is known of the last track.
	s.Do(loop3, "track.occupy", with{"track": last, "what": "wagons"})
	const full = "Loop 3: every track of its gauge is recorded as taken; no end is known"
	s.expect("10", "loop3 not before 10:35", full)
	s.expect("12", "loop3 about 10:20", "")
	s.expect("14", "loop3 about 18:15", "")
	s.SetClock(at(11, 0))
	s.expect("10", "loop3 not before 11:15", full)
	s.grant("10", 1520, "zahony", "loop3") // The station knows best.
	s.expect("10", "loop3 about 11:15", "Záhony: line clear is given, and the departure is not yet reported")
}

func TestATrackThatATrainWillLeaveGoesToOneTrain(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.plan("12", "freight", 1520, "zahony", "loop3", at(10, 5))
	s.plan("20", "freight", 1520, "loop3", "chop", at(10, 40))
	s.SetClock(at(9, 0))
	s.Do(loop3, "track.occupy", with{"track": s.fill("loop3", 1520), "train": "20"})
	s.expect("20", "chop about 10:55", "")
	s.expect("10", "loop3 about 10:56", "Loop 3: every track of its gauge is recorded as taken; train 20 should clear one at about 10:41")
	s.expect("12", "loop3 not before 10:20", "Loop 3: every track of its gauge is recorded as taken; no end is known")
	if got := s.say("en", s.run("10").Anonymous().Cause.Saying(s.Desk.Network())); got != "Loop 3: every track of its gauge is recorded as taken; a train should clear one at about 10:41" {
		t.Errorf("an operator reads %q", got)
	}
	s.Wait(record.LapseAfter) // The word is too old.
	s.expect("10", "loop3 not before 09:15", "Záhony: line clear has not been asked for; no end is known")
}
