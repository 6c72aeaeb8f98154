package border_test

import (
	"testing"

	"kordon/border/record"
	"kordon/border/works"
	"kordon/gateway/testkit"
)

// approveLine puts a daily train from Záhony to Loop 3, of 20 minutes, into the timetable.
func (s appendixShift) approveLine(from string) {
	revision := testkit.With{"revision": s.ID("stationmaster@zahony", "timetable.draft", testkit.With{"lines": []testkit.With{{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3",
		"departs": "10:00", "arrives": "11:20", "valid_from": from,
	}}})}
	s.Do("stationmaster@zahony", "timetable.submit", revision)
	s.Do("stationmaster@loop3", "timetable.approve", revision)
}

func TestTheTimetableGivesARunningTimeThatNobodyEntered(t *testing.T) {
	s := newAppendixShift(t)
	s.approveLine("2027-01-11")
	s.plan("45212", "zahony", "chop", "11:00")
	earliest := func(want string) {
		t.Helper()
		s.Read(atZahony, func(tx *record.Tx) {
			if got := works.Departures(tx, "zahony")[1].Earliest; !got.Equal(s.budapest(want)) {
				t.Errorf("45212 may follow at %v, want %s", got, want)
			}
		})
	}
	earliest("01-11 10:22")
	s.Do(atZahony, "section.times", testkit.With{"to": "loop3", "kind": "freight", "base_minutes": 12})
	earliest("01-11 10:14")
}

func TestNoPossessionInTheWeekAfterAnApprovedTimetableChange(t *testing.T) {
	s := newAppendixShift(t)
	s.approveLine("2027-06-13")
	apply := func(to, day string) testkit.With {
		return testkit.With{
			"to": to, "starts": s.budapest(day + " 08:00"), "ends": s.budapest(day + " 12:00"),
			"work": "track_works", "in_charge": "Example Foreman", "afterwards": "40 km/h",
		}
	}
	s.Refused("possession.barred", atZahony, "possession.apply", apply("loop3", "06-16"))
	s.Do(atZahony, "possession.apply", apply("loop3", "06-09"))
	s.Do(atZahony, "possession.apply", apply("loop3", "06-22"))
	s.Do(atZahony, "possession.apply", apply("eperjeske", "06-16")) // No train of that section has changed.
}
