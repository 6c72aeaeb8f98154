package pages_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func line(train, from, to, departs, validFrom string) testkit.With {
	return testkit.With{"train": train, "kind": "freight", "gauge": 1520, "from": from, "to": to, "departs": departs, "valid_from": validFrom}
}

// revise has Záhony draft lines and Chop approve them, and returns the draft's page.
func revise(s *site.Site, whole bool, lines ...testkit.With) site.Answer {
	id := s.ID("stationmaster@zahony", "timetable.draft", testkit.With{"lines": lines, "whole": whole})
	page := s.As("stationmaster@zahony").Get("/plan/revisions/" + id + "?lang=en")
	page.Body = strings.ReplaceAll(page.Body, "\u00a0", " ")
	s.Do("stationmaster@zahony", "timetable.submit", testkit.With{"revision": id})
	s.Do("stationmaster@chop", "timetable.approve", testkit.With{"revision": id})
	return page
}

func TestNextPeriodsTimetableLeavesThisOneRunningUntilThen(t *testing.T) {
	s := site.New(t)
	revise(s, false, line("10", "zahony", "chop", "17:00", "2027-01-11"), line("12", "zahony", "chop", "18:00", "2027-01-11"))
	next := line("10", "zahony", "chop", "19:00", "2027-01-14")
	revise(s, true, next).Want(http.StatusOK, "runs until 2027-01-13").Without(">dropped<")
	s.Refused("timetable.unchanged", "stationmaster@zahony", "timetable.draft", testkit.With{"lines": []testkit.With{next}, "whole": true})
	s.Wait(24 * time.Hour)
	testkit.Must(t, s.Desk.FillPlan(t.Context()))
	wantRuns(t, s, "10", "2027-01-11 11T16:00", "2027-01-12 12T16:00", "2027-01-13 13T16:00", "2027-01-14 14T18:00", "2027-01-15 15T18:00")
	wantRuns(t, s, "12", "2027-01-11 11T17:00", "2027-01-12 12T17:00", "2027-01-13 13T17:00")
}

func TestARunWhoseReplacementIsTooLateStays(t *testing.T) {
	s := site.New(t)
	revise(s, false, line("10", "zahony", "chop", "17:00", "2027-01-11"))
	s.Wait(9 * time.Hour)
	revise(s, false, line("10", "zahony", "chop", "14:30", "2027-01-11"), line("12", "zahony", "chop", "14:00", "2027-01-11")).Want(http.StatusOK,
		"The run of 2027-01-11 17:00 CET stays in the plan as it was: the deadline for its new time has passed",
		"The run of 2027-01-11 14:00 CET will not be planned")
	wantRuns(t, s, "10", "2027-01-11 11T16:00", "2027-01-12 12T13:30", "2027-01-13 13T13:30", "2027-01-14 14T13:30")
}

func TestEachRouteIsApprovedByAStationOnIt(t *testing.T) {
	s := site.New(t)
	lines := []testkit.With{line("11", "esen", "eperjeske", "17:00", "2027-01-11"), line("13", "esen", "zahony", "18:00", "2027-01-11")}
	revision := testkit.With{"revision": s.ID("stationmaster@esen", "timetable.draft", testkit.With{"lines": lines[:1]})}
	s.Do("stationmaster@esen", "timetable.submit", revision)
	for command, input := range map[string]testkit.With{"timetable.approve": revision, "timetable.reject": {"revision": revision["revision"], "reason": "no_track"}} {
		if said := s.Refused("auth.forbidden", "stationmaster@zahony", command, input).Message.In("en"); !strings.Contains(said, "route: Eperjeske") {
			t.Errorf("refused with %q", said)
		}
	}
	s.As("stationmaster@zahony").Get("/board").Want(http.StatusOK).Without("/plan/revisions/")
	s.Do("stationmaster@esen", "timetable.withdraw", revision)

	revision["revision"] = s.ID("stationmaster@esen", "timetable.draft", testkit.With{"lines": lines})
	s.Do("stationmaster@esen", "timetable.submit", revision)
	if awaits := s.Do("stationmaster@eperjeske", "timetable.approve", revision)["awaits"].([]any); awaits[0] != "zahony" {
		t.Errorf("it awaits %v", awaits)
	}
	wantRuns(t, s, "11")
	s.Do("stationmaster@zahony", "timetable.approve", revision)
	if len(runsOf(s, "11")) != 4 || len(runsOf(s, "13")) != 4 {
		t.Errorf("the plan has %v and %v", runsOf(s, "11"), runsOf(s, "13"))
	}
}

func TestThePlanRecoversFromAClockThatLeaptAYear(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3")
	ending := line("12", "zahony", "chop", "18:00", "2027-01-11")
	ending["valid_until"] = "2027-06-01"
	revise(s, false, line("10", "zahony", "chop", "17:00", "2027-01-11"), ending)
	s.Do("dispatcher@zahony", "train.cancel", testkit.With{"train": "10", "date": "2027-01-14", "reason": "no_load"})
	train := testkit.With{"train": "12", "date": "2027-01-11"}

	s.SetClock(testkit.Start.AddDate(1, 0, 0))
	testkit.Must(t, s.Desk.FillPlan(t.Context()))
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "12", "date": "2027-01-11", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "12", "gauge": 1520})
	left := s.ID("dispatcher@zahony", "line.depart", train)

	now := testkit.Start.Add(25 * time.Hour)
	s.SetClock(now)
	testkit.Must(t, s.Desk.FillPlan(t.Context()))
	for train, at := range map[string]string{"10": "T16:00", "12": "T17:00"} {
		wantRuns(t, s, train, "2027-01-11 11"+at, "2027-01-12 12"+at, "2027-01-13 13"+at, "2027-01-14 14"+at, "2027-01-15 15"+at)
	}
	s.Do("dispatcher@loop3", "line.arrive", train)
	s.Do("dispatcher@zahony", "report.correct", testkit.With{"report": left, "occurred_at": now.Add(-10 * time.Minute), "reason": "typing_error"})
	s.As("dispatcher@zahony").Get("/books/register?lang=en&day=2027-01-12").Want(http.StatusOK, "00:50")
	s.As("admin@UZ").Get("/admin?lang=en").Want(http.StatusOK, "clock went back, from 2028-01-11")
}
