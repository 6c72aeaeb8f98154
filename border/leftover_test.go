package border_test

import (
	"slices"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
)

const day = 24 * time.Hour

// runs lists the runs of a number, oldest first.
func (l leg) runs(number string) (runs []border.Train) {
	l.Read(l.sender, func(tx *record.Tx) { runs = border.LatestNumbered(tx, number, 9) })
	slices.Reverse(runs)
	return runs
}

func (l leg) wantOnBoard(t *testing.T, place string, leftOver int, want ...string) {
	t.Helper()
	l.Read(l.sender, func(tx *record.Tx) {
		runs, counted := border.CurrentRuns(tx, place)
		var got []string
		for _, run := range runs {
			got = append(got, run.Number)
		}
		if !slices.Equal(got, want) || counted != leftOver {
			t.Errorf("%s has %v and %d left over, want %v and %d", place, got, counted, want, leftOver)
		}
	})
}

func TestARunLapsesAfterADayAndADelayRevivesIt(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.Wait(10*time.Hour + day - time.Second)
	l.wantOnBoard(t, "loop3", 0, "45210")
	l.Wait(time.Second)
	l.wantOnBoard(t, "loop3", 1)
	l.Do(l.sender, "train.delay", with{"train": "45210", "minutes": 26 * 60, "reason": "no_crew"})
	l.wantOnBoard(t, "loop3", 0, "45210")
}

func TestANumberMeansALapsedRunOnlyIfThereIsNoOther(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.Wait(10*time.Hour + day)
	l.Do(l.sender, "train.plan", with{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": l.Desk.Now().Add(3 * day),
	})
	if result := l.Do(l.sender, "train.cancel", with{"train": "45210", "reason": "no_load"}); result["late"] != false {
		t.Errorf("cancelled with %v", result)
	}
	if runs := l.runs("45210"); runs[0].Cancelled != nil || runs[1].Cancelled == nil {
		t.Errorf("the nearer, lapsed run was taken for the live one: %+v", runs)
	}
	l.Do(l.sender, "line.request", l.ask("45210"))
	l.Wait(5 * day)
	l.wantOnBoard(t, "zahony", 0, "45210")
}

func TestYesterdaysTrainGoesBehindTodays(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435)
	l.Wait(day)
	l.plan("45212", "freight", 1435).wantOnBoard(t, "zahony", 0, "45212", "45210")
}

func TestClosingManyKeepsWhatHasComeToLife(t *testing.T) {
	l := newLeg(t, "zahony", "loop3").plan("45210", "freight", 1435).plan("45212", "freight", 1435)
	l.Wait(3 * day)
	dead, revived := l.runs("45210")[0].ID, l.runs("45212")[0].ID
	l.Do(l.sender, "line.request", l.ask("45212"))
	closing := with{"runs": []string{dead, revived}, "reason": "no_load"}
	l.OnDuty("chop").Refused("auth.forbidden", "dispatcher@chop", "train.close_many", closing)
	if result := l.Do(l.receiver, "train.close_many", closing); result["closed"] != 1.0 || result["kept"].([]any)[0] != revived {
		t.Errorf("closed with %v", result)
	}
	if run := l.runs("45210")[0]; run.Cancelled == nil || run.NoticeLate != 0 {
		t.Errorf("the lapsed run is %+v", run)
	}
	l.wantOnBoard(t, "zahony", 0, "45212")
	l.Read(l.sender, func(tx *record.Tx) {
		if alerts := border.OpenAt(tx, "zahony").Alerts; len(alerts) > 0 {
			t.Errorf("closing a left-over alerts the neighbour: %+v", alerts)
		}
	})
}

func TestATrainThatHasStoodForADayIsUnderWayOnlyWhereItStands(t *testing.T) {
	l := newLeg(t, "zahony", "loop3")
	l.Do(l.sender, "train.plan", with{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": testkit.Start.Add(10 * time.Hour),
	})
	l.clear("45210", 1435)
	l.Do(l.sender, "line.depart", train("45210"))
	l.Do(l.receiver, "line.arrive", train("45210"))
	l.Wait(day)
	l.wantOnBoard(t, "zahony", 0)
	l.wantOnBoard(t, "loop3", 0, "45210")
	l.Wait(7 * day)
	l.wantOnBoard(t, "loop3", 1)
	l.Do(l.receiver, "train.close_many", with{"runs": []string{l.runs("45210")[0].ID}, "reason": "no_load"})
	if run := l.runs("45210")[0]; !run.Finished || run.Cancelled != nil {
		t.Errorf("the run is %+v, want it ended", run)
	}
}
