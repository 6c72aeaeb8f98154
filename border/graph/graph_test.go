package graph_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"kordon/border/forecast"
	"kordon/border/graph"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

type with = testkit.With

func at(hour, minute int) time.Time {
	return testkit.Start.Add(time.Duration(60*hour+minute) * time.Minute)
}

func newShift(t *testing.T) *testkit.Shift {
	return testkit.NewShift(t).OnDuty("zahony", "loop3", "chop")
}

func plan(s *testkit.Shift, train string, g int, from, to string, departs time.Time) {
	s.Do("dispatcher@"+from, "train.plan", with{"train": train, "kind": "freight", "gauge": g, "from": from, "to": to, "departs": departs})
}

// leave sends a 1520 mm train from Záhony once it has waited for its consent.
func leave(s *testkit.Shift, train string, asks time.Time, wait time.Duration) string {
	s.SetClock(asks)
	s.Do("dispatcher@zahony", "line.request", with{"train": train, "to": "loop3"})
	s.Wait(wait)
	s.Do("dispatcher@loop3", "line.grant", with{"train": train, "gauge": 1520})
	return s.ID("dispatcher@zahony", "line.depart", with{"train": train})
}

func arrive(s *testkit.Shift, train string, after time.Duration) {
	s.Wait(after)
	s.Do("dispatcher@loop3", "line.arrive", with{"train": train})
}

func draw(s *testkit.Shift, day int) (g graph.Graph) {
	s.Read("dispatcher@zahony", func(tx *record.Tx) { g = graph.Draw(tx, at(24*day, 0), at(24*day+24, 0)) })
	return g
}

func TestTheBorderHasALineThroughEachCrossing(t *testing.T) {
	s := newShift(t)
	plan(s, "10", 1520, "zahony", "chop", at(10, 0))
	g, net := draw(s, 0), s.Desk.Network()
	var got []string
	for _, line := range g.Lines {
		text := fmt.Sprint(line.Crossing(net).ID, " has ", len(g.On(net, line).Runs), ":")
		for _, stop := range line {
			text += " " + stop.Place
		}
		got = append(got, text)
	}
	want := "zahony-loop3 has 1: zahony loop3 chop esen batyovo\neperjeske-solovka has 0: zahony eperjeske solovka batyovo"
	if strings.Join(got, "\n") != want {
		t.Error(got)
	}
	for place, want := range map[string]string{"zahony": "zahony-loop3", "chop": "zahony-loop3", "solovka": "eperjeske-solovka", "UZ": "zahony-loop3"} {
		if got := graph.LineAt(net, place).Crossing(net).ID; got != want {
			t.Errorf("%s is shown %s", place, got)
		}
	}
}

func TestADelayedTrainIsDrawnWhereItIsForecast(t *testing.T) {
	s := newShift(t)
	plan(s, "10", 1520, "zahony", "loop3", at(10, 0))
	s.Do("dispatcher@zahony", "train.delay", with{"train": "10", "minutes": 72 * 60, "reason": "no_locomotive"})
	runs := draw(s, 3).Runs
	if len(runs) != 1 || !runs[0].Forecast[0].Arrives.Equal(at(82, 15)) || runs[0].Cause.Kind != forecast.Delayed {
		t.Errorf("%+v", runs)
	}
}

func TestPlannedLinesUseTheMedianOfRecordedRuns(t *testing.T) {
	s := newShift(t)
	plan(s, "45220", 1520, "zahony", "chop", at(20, 0))
	for i, minutes := range []time.Duration{8, 50, 11} {
		train := fmt.Sprint(45210 + 2*i)
		plan(s, train, 1520, "zahony", "loop3", at(20+i, 30))
		leave(s, train, at(7+i, 0), 0)
		arrive(s, train, minutes*time.Minute)
	}
	g := draw(s, 0)
	estimates := []forecast.Estimate{{From: "loop3", To: "chop", Minutes: 15}, {From: "zahony", To: "loop3", Minutes: 11, Runs: 3}}
	if !reflect.DeepEqual(g.Estimates, estimates) {
		t.Errorf("estimates %+v", g.Estimates)
	}
	if legs := g.Runs[0].Planned; !legs[0].Arrives.Equal(at(20, 11)) || !legs[1].Arrives.Equal(at(20, 26)) {
		t.Errorf("planned %+v", legs)
	}
	if leg := g.Runs[2].Actual[0]; !leg.Departs.Equal(at(8, 0)) || !leg.Arrives.Equal(at(8, 50)) || leg.Out {
		t.Errorf("actual %+v", leg)
	}
}

func TestOnlyTrainsThatNeedOneTrackAtOneTimeConflict(t *testing.T) {
	s := newShift(t)
	plan(s, "10", 1520, "zahony", "loop3", at(10, 0))
	plan(s, "11", 1435, "loop3", "zahony", at(10, 10)) // The track carries both gauges.
	plan(s, "12", 1520, "zahony", "loop3", at(10, 25)) // It leaves as the last comes in.
	plan(s, "20", 1520, "loop3", "chop", at(12, 0))
	plan(s, "21", 1435, "chop", "loop3", at(12, 0)) // Each gauge has its track.
	plan(s, "23", 1520, "chop", "loop3", at(12, 0))
	s.Do("dispatcher@chop", "train.cancel", with{"train": "23", "reason": "no_load"})
	want := []graph.Conflict{{Section: "zahony-loop3", Trains: [2]string{"10", "11"}, From: at(10, 10), Until: at(10, 15)}}
	if got := draw(s, 0).Conflicts; !reflect.DeepEqual(got, want) {
		t.Errorf("conflicts %+v", got)
	}
}

func TestATrainIsDrawnOnTheDayThatItRanAndUntilItIsReported(t *testing.T) {
	s := newShift(t)
	plan(s, "45210", 1520, "zahony", "loop3", at(10, 0))
	leave(s, "45210", at(5*24+23, 0), 0)
	s.Wait(3 * time.Hour)
	if runs := draw(s, 6).Runs; len(runs) != 1 || !runs[0].Actual[0].Out {
		t.Fatalf("while it is out: %+v", runs)
	}
	arrive(s, "45210", 0)
	for day, want := range map[int]int{0: 1, 3: 0, 5: 1, 6: 1, 7: 0} {
		if got := len(draw(s, day).Runs); got != want {
			t.Errorf("day %d has %d runs", day, got)
		}
	}
}

func TestASuspensionLastsUntilItsReopeningIsConfirmed(t *testing.T) {
	s := newShift(t)
	s.SetClock(at(22, 0))
	s.Do("dispatcher@zahony", "section.suspend", with{"to": "loop3", "reason": "obstruction"})
	s.SetClock(at(49, 0))
	reopening := s.ID("dispatcher@zahony", "section.reopen", with{"to": "loop3"})
	if blocks := draw(s, 1).Blocks; len(blocks) != 1 || !blocks[0].Until.IsZero() {
		t.Errorf("while it is only proposed: %+v", blocks)
	}
	s.SetClock(at(49, 30))
	s.Do("dispatcher@loop3", "section.confirm", with{"change": reopening})
	if blocks := draw(s, 2).Blocks; len(blocks) != 1 || !blocks[0].From.Equal(at(22, 0)) || !blocks[0].Until.Equal(at(49, 30)) {
		t.Errorf("reopened: %+v", blocks)
	}
	if blocks := draw(s, 3).Blocks; len(blocks) != 0 {
		t.Errorf("the day after: %+v", blocks)
	}
}

func TestStatisticsCountATrainOnceAndAVoidDepartureNever(t *testing.T) {
	s := newShift(t)
	for _, train := range []string{"10", "12", "14", "16"} {
		plan(s, train, 1520, "zahony", "chop", at(10, 0))
	}
	leave(s, "10", at(9, 0), 2*time.Minute)
	arrive(s, "10", 10*time.Minute)
	s.Do("dispatcher@loop3", "line.request", with{"train": "10", "to": "chop"})
	s.Wait(3 * time.Minute)
	s.Do("dispatcher@chop", "line.grant", with{"train": "10", "gauge": 1520})
	s.Do("dispatcher@loop3", "line.depart", with{"train": "10"})
	s.Do("dispatcher@zahony", "train.cancel", with{"train": "16", "reason": "no_load"})
	leave(s, "12", at(23, 50), 20*time.Minute)
	arrive(s, "12", 10*time.Minute)
	s.Do("dispatcher@zahony", "report.correct", with{"report": leave(s, "14", at(30, 0), 0), "void": true, "reason": "wrong_train"})

	s.Read("dispatcher@zahony", func(tx *record.Tx) {
		stats, err := graph.Count(tx, "", "", 2, tx.Net.Zone("zahony"))
		testkit.Must(t, err)
		var got []string
		for _, f := range append(stats.Days, stats.Total) {
			got = append(got, fmt.Sprint(f.Broad, f.Consents, f.MedianWait, f.LongestWait, f.LatePlan))
		}
		if want := []string{"1 2 2.5 3 1", "1 2 10 20 0", "2 4 2.5 20 1"}; !reflect.DeepEqual(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestAMidnightTrainCountsOnTheDayThatItFirstLeft(t *testing.T) {
	s := newShift(t)
	plan(s, "10", 1520, "zahony", "chop", at(23, 40))
	leave(s, "10", at(23, 50), 0)
	arrive(s, "10", 15*time.Minute)
	s.Do("dispatcher@loop3", "line.request", with{"train": "10", "to": "chop"})
	s.Do("dispatcher@chop", "line.grant", with{"train": "10", "gauge": 1520})
	s.Do("dispatcher@loop3", "line.depart", with{"train": "10"})
	s.Read("dispatcher@zahony", func(tx *record.Tx) {
		for place, want := range map[string][2]int{"": {1, 0}, "loop3": {1, 0}, "chop": {0, 1}} {
			for i, day := range []string{"2027-01-11", "2027-01-12"} {
				stats, err := graph.Count(tx, place, day, 1, tx.Net.Zone("zahony"))
				if testkit.Must(t, err); stats.Total.Broad != want[i] {
					t.Errorf("%q counts %d trains on %s, want %d", place, stats.Total.Broad, day, want[i])
				}
			}
		}
	})
}
