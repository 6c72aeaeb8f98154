package timetable_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/testkit"
)

const zahony, chop = "stationmaster@zahony", "stationmaster@chop"

func date(daysOn int) string { return testkit.Start.AddDate(0, 0, 1+daysOn).Format(time.DateOnly) }

func dates(count, every int) (all []string) {
	for n := range count {
		all = append(all, date(n*every))
	}
	return all
}

// schedules makes daily trains from Záhony to Chop, numbered from first. Change may be nil.
func schedules(first, count int, change func(i int, s testkit.With)) (all []testkit.With) {
	for i := range count {
		s := testkit.With{
			"train": fmt.Sprint(first + i), "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop",
			"departs": "12:00", "valid_from": date(0),
		}
		if change != nil {
			change(i, s)
		}
		all = append(all, s)
	}
	return all
}

func submitted(s *testkit.Shift, draft testkit.With) testkit.With {
	revision := testkit.With{"revision": s.ID(zahony, "timetable.draft", draft)}
	s.Do(zahony, "timetable.submit", revision)
	return revision
}

func adopt(s *testkit.Shift, all []testkit.With) {
	s.Do(chop, "timetable.approve", submitted(s, testkit.With{"lines": all}))
}

func wantRefusal(t *testing.T, s *testkit.Shift, rule, words string, all []testkit.With) {
	t.Helper()
	said := s.Refused(rule, zahony, "timetable.draft", testkit.With{"lines": all}).Message.In("en")
	if !strings.Contains(said, words) {
		t.Errorf("refused with %q, want %q", said, words)
	}
}

func TestAClashIsFoundHoweverFarOffItIs(t *testing.T) {
	wantRefusal(t, testkit.NewShift(t), "plan.duplicate", "2029", schedules(0, 2, func(i int, s testkit.With) {
		if s["train"], s["days"] = "45210", []string{"1"}; i == 1 {
			s["except"] = dates(110, 7)
		}
	}))
}

func TestTheTimetableAsAWholeHasLimits(t *testing.T) {
	oneDayEach := func(from int) func(int, testkit.With) {
		return func(i int, s testkit.With) {
			s["train"], s["valid_from"], s["valid_until"] = "45210", date(from+i), date(from+i)
		}
	}
	nextYear := func(_ int, s testkit.With) { s["valid_from"] = date(365) }
	manyDates := func(_ int, s testkit.With) { s["except"] = dates(400, 1) }
	for words, c := range map[string]struct{ most, more []testkit.With }{
		"45210 would have more than 50 lines": {schedules(0, 50, oneDayEach(0)), schedules(0, 1, oneDayEach(50))},
		"000 lines":                           {schedules(1, 2000, nextYear), schedules(2001, 1, nil)},
		"000 single dates":                    {schedules(1, 125, manyDates), schedules(126, 1, manyDates)},
	} {
		s := testkit.NewShift(t)
		wasRoom := submitted(s, testkit.With{"lines": c.more})
		adopt(s, c.most)
		wantRefusal(t, s, "timetable.full", words, c.more)
		s.Refused("timetable.full", chop, "timetable.approve", wasRoom)
		s.Do(zahony, "timetable.draft", testkit.With{"lines": schedules(9000, 1, nil), "whole": true})
	}
}

func TestFillingPassesOverANumberThatTheDayHas(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony")
	adopt(s, schedules(45210, 2, nil))
	s.Do("dispatcher@zahony", "train.plan", testkit.With{
		"train": "45210", "kind": "passenger", "gauge": 1435, "from": "zahony", "to": "chop", "departs": date(4) + "T09:00:00Z",
	})
	s.Wait(24 * time.Hour)
	if planned := s.Do(zahony, "timetable.fill", nil)["planned"]; planned != 1.0 {
		t.Errorf("planned %v trains, want only 45211", planned)
	}
	s.Read(zahony, func(tx *record.Tx) {
		if runs := border.RunsOf(tx, "45210", date(4)); len(runs) != 1 || runs[0].Kind != border.Passenger || timetable.PlanIsDue(tx) {
			t.Errorf("45210 has the runs %+v, or the plan is still due", runs)
		}
	})
}

func TestARunKeepsItsPlaceHoweverMuchWasSaidSinceItsNotice(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony")
	adopt(s, schedules(45210, 2, nil))
	s.Do("dispatcher@zahony", "train.driver", testkit.With{"train": "45210", "date": date(2), "driver": "Example Driver"})
	for range 600 {
		s.Do("dispatcher@zahony", "train.driver", testkit.With{"train": "45211", "date": date(1), "driver": "Example Driver"})
	}
	s.Do(chop, "timetable.approve", submitted(s, testkit.With{"lines": schedules(1, 1, nil), "whole": true}))
	s.Read(zahony, func(tx *record.Tx) {
		var left []string
		for _, run := range border.OpenTrains(tx) {
			if run.Number != "1" {
				left = append(left, run.Number+" "+run.Date)
			}
		}
		if got, want := strings.Join(left, ", "), "45210 "+date(2)+", 45211 "+date(1); got != want {
			t.Errorf("the plan has kept %s, want %s", got, want)
		}
	})
}

func TestAStoreOfAnEarlierReleaseKnowsItsChangesFromItsRevisions(t *testing.T) {
	testkit.NewShift(t).Read(zahony, func(tx *record.Tx) {
		for state, from := range map[string]string{"approved": "2027-06-13", "rejected": "2027-06-15"} {
			add := []timetable.Schedule{{From: "loop3", To: "zahony", Gauge: 1435, ValidFrom: from}}
			timetable.Revisions.Put(tx, state, timetable.Revision{State: state, Add: add, Settled: new(tx.Stamp())})
		}
		for to, want := range map[string]string{"loop3": "2027-06-13", "eperjeske": ""} {
			if got := timetable.LastChange(tx, tx.Net.Between("zahony", to), testkit.Start.AddDate(1, 0, 0)); got != want {
				t.Errorf("towards %s the last change is %q, want %q", to, got, want)
			}
		}
	})
}
