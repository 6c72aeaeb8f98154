package forecast_test

import "testing"

func TestABanExplainsAndSetsNoTime(t *testing.T) {
	s := newShift(t, "border")
	for train, cargo := range map[string]string{"10": "grain", "12": "ore", "14": ""} {
		hour := map[string]int{"10": 10, "12": 12, "14": 14}[train]
		s.Do(zahony, "train.plan", with{"train": train, "kind": "freight", "gauge": 1520, "from": "zahony", "to": "chop", "departs": at(hour, 0), "cargo": cargo})
	}
	s.SetClock(at(9, 0))
	ban := s.ID("controller@UZ", "ban.set", with{"place": "chop", "reason": "yard_full", "cargo": "grain", "until": at(18, 0)})
	banned := "Chop: it falls under a ban (the yard is full) until 2027-01-11 18:00; whether it will be let through sooner is not known"
	s.expect("10", "loop3 not before 10:15, chop not before 10:30", banned)
	s.expect("12", "loop3 about 12:15, chop about 12:30", "")
	s.expect("14", "loop3 about 14:15, chop about 14:30", "") // Its cargo is not known.

	s.SetClock(at(11, 0)) // It is the ban that explains why nobody has asked.
	s.expect("10", "loop3 not before 11:15, chop not before 11:30", banned)
	s.grant("10", 1520, "zahony", "loop3")
	s.Do(zahony, "line.depart", with{"train": "10"})
	s.expect("10", "loop3 about 11:15, chop not before 11:30", banned)
	s.grant("10", 1520, "loop3", "chop")
	s.expect("10", "loop3 about 11:15, chop about 11:30", "")

	s.Do("controller@UZ", "ban.lift", with{"ban": ban})
	ban = s.ID("controller@UZ", "ban.set", with{"place": "chop", "reason": "train 10 is in the way", "cargo": "ore"})
	if got, want := s.say("en", s.run("12").Anonymous().Cause.Saying(s.Desk.Network())),
		"Chop: it falls under a ban until further notice; whether it will be let through sooner is not known"; got != want {
		t.Errorf("an operator reads %q, want %q", got, want)
	}
	s.Do("controller@UZ", "ban.lift", with{"ban": ban})
	s.expect("12", "loop3 about 12:15, chop about 12:30", "")
}

func TestABanHidesAQueueButNoSuspension(t *testing.T) {
	s := newShift(t, "border")
	s.plan("10", "freight", 1520, "zahony", "loop3", at(10, 0))
	s.plan("12", "freight", 1520, "zahony", "loop3", at(10, 5))
	s.SetClock(at(9, 0))
	s.Do("controller@UZ", "ban.set", with{"place": "loop3", "reason": "yard_full"})
	s.expect("12", "loop3 not before 10:30",
		"Loop 3: it falls under a ban (the yard is full) until further notice; whether it will be let through sooner is not known")
	s.Do(zahony, "section.suspend", with{"to": "loop3", "reason": "obstruction"})
	s.expect("10", "loop3 not before 10:15", "Záhony – Loop 3: traffic is suspended (obstacle on the track); no end is known")
}
