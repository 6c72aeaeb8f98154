package regulate_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"kordon/border/overview"
	"kordon/border/record"
	"kordon/border/yard"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// tracks describes those of a place of which anything is known.
func tracks(s *testkit.Shift, place string) string {
	var known []string
	s.Read(mav, func(tx *record.Tx) {
		for _, t := range overview.PlaceOf(tx, tx.Net.Place(place)).Tracks {
			text := t.ID + " " + string(t.State)
			for _, stay := range t.Standing {
				text += " " + stay.Name()
			}
			if t.State != "unknown" {
				known = append(known, text)
			}
		}
	})
	return strings.Join(known, ", ")
}

func leave(s *testkit.Shift, number, from, to string, more with) map[string]any {
	s.Do("dispatcher@"+from, "line.request", with{"train": number, "to": to})
	s.Do("dispatcher@"+to, "line.grant", with{"train": number, "gauge": 1435})
	more["train"] = number
	return s.Do("dispatcher@"+from, "line.depart", more)
}

// bring plans a train from Záhony and has it come in at the loop.
func bring(s *testkit.Shift, number, to, track string) map[string]any {
	s.Do(zahony, "train.plan", train(number, "zahony", to, s.Desk.Now().Sub(testkit.Start).Hours()+7))
	leave(s, number, "zahony", "loop3", with{})
	s.Wait(10 * time.Minute)
	in := with{"train": number}
	if track != "" {
		in["track"] = track
	}
	return s.Do(loop3, "line.arrive", in)
}

func yardShift(t *testing.T) *testkit.Shift {
	return testkit.NewShift(t).OnDuty("zahony", "loop3", "chop")
}

func TestATrainStandsOnItsTrackUntilItLeavesOrTheTrackIsCleared(t *testing.T) {
	s := yardShift(t)
	want(t, tracks(s, "loop3"), "")
	want(t, found(bring(s, "45210", "loop3", "1")), "[]")
	want(t, found(bring(s, "45212", "chop", "1")), "[track.occupied]")
	want(t, found(bring(s, "45214", "loop3", "2")), "[track.gauge]")
	want(t, found(bring(s, "45216", "loop3", "9")), "[track.unlisted]")
	want(t, tracks(s, "loop3"), "1 taken 45210 45212, 2 taken 45214, 9 taken 45216")
	want(t, found(s.Do(loop3, "train.ready", with{"train": "45212", "track": "2", "name": "Примірний"})), "[track.gauge track.occupied]")
	want(t, found(leave(s, "45212", "loop3", "chop", with{"track": "1"})), "[track.occupied]")
	want(t, s.Do("stationmaster@loop3", "track.clear_many", with{"tracks": []string{"2", "9"}})["cleared"], "[45214 45216]")
	want(t, tracks(s, "loop3"), "1 taken 45210, 2 free")

	s.Do(loop3, "track.occupy", with{"track": "3", "train": "45210"})
	want(t, tracks(s, "loop3"), "1 free, 2 free, 3 taken 45210")
	want(t, found(s.Do(loop3, "track.occupy", with{"track": "3", "what": "two tank wagons"})), "[track.occupied]")
	want(t, found(s.Do(loop3, "track.occupy", with{"track": "1", "train": "45212"})), "[track.train_elsewhere]")
	s.Refused("input.invalid", loop3, "track.occupy", with{"track": "1"})
	s.Refused("plan.unknown_train", loop3, "track.occupy", with{"track": "1", "train": "1"})
	s.Refused("auth.forbidden", chop, "track.occupy", with{"track": "1", "train": "45210"})
	s.Refused("auth.forbidden", uz, "track.clear", with{"track": "1"})
	s.Refused("duty.not_on_duty", loop3+"#2", "track.clear", with{"track": "1"})
	s.Refused("input.not_found", loop3, "track.clear", with{"track": "77"})
}

func TestCorrectedAndLoggedReportsMoveTheTrainsOnTheTracks(t *testing.T) {
	s := yardShift(t)
	correct := func(report map[string]any, name string, value any) {
		s.Do(loop3, "report.correct", with{"report": report["id"], "reason": "typing_error", name: value})
	}
	correct(bring(s, "45210", "chop", "1"), "void", true)
	want(t, tracks(s, "loop3"), "")
	s.Do(loop3, "track.occupy", with{"track": "3", "what": "crane"})
	s.Wait(time.Minute)
	arrival := s.Do(loop3, "line.arrive", with{"train": "45210", "track": "3"})
	want(t, tracks(s, "loop3"), "3 taken crane 45210")
	correct(arrival, "occurred_at", s.Desk.Now().Add(-5*time.Minute))
	want(t, tracks(s, "loop3"), "3 taken 45210 crane")
	departure := leave(s, "45210", "loop3", "chop", with{})
	want(t, tracks(s, "loop3"), "3 taken crane")
	correct(departure, "void", true)
	want(t, tracks(s, "loop3"), "3 taken 45210 crane")

	s.Do(loop3, "line.hold", with{"train": "45210"})
	s.Wait(time.Hour)
	now := s.Desk.Now()
	logged := s.Do(loop3, "line.log", with{"train": "45210", "from": "loop3", "to": "chop", "departed_at": now.Add(-time.Minute), "arrived_at": now, "paper": "4"})
	want(t, tracks(s, "loop3"), "3 taken crane")
	correct(logged, "void", true)
	want(t, tracks(s, "loop3"), "3 taken 45210 crane")
}

func TestFreeAndTakenAreEarned(t *testing.T) {
	s := yardShift(t)
	s.Do(loop3, "track.clear_many", with{"tracks": []string{"1", "2", "3"}})
	bring(s, "45210", "chop", "")
	want(t, tracks(s, "loop3"), "2 free") // It is on one of the others.
	leave(s, "45210", "loop3", "chop", with{})
	want(t, tracks(s, "loop3"), "1 free, 2 free, 3 free")

	var seen int64
	s.Read(loop3, func(tx *record.Tx) { seen = tx.Seq })
	bring(s, "45212", "loop3", "1")
	s.Refused("track.changed", loop3, "track.clear", with{"track": "1", "seen": seen})
	s.Do(loop3, "track.clear", with{"track": "1", "occurred_at": s.Desk.Now().Add(-time.Minute), "paper": "4"})
	want(t, tracks(s, "loop3"), "1 taken 45212, 2 free, 3 free")

	s.Wait(30 * 24 * time.Hour)
	want(t, tracks(s, "loop3"), "1 stale 45212")
	s.Do(zahony, "train.plan", train("45212", "zahony", "loop3", 31*24))
	want(t, found(s.Do(loop3, "track.occupy", with{"track": "1", "train": "45212"})), "[]") // The old run, not tomorrow's.
	want(t, tracks(s, "loop3"), "1 taken 45212")
	for n := range 10 {
		bring(s, fmt.Sprint(100+n), "loop3", "1")
	}
	want(t, tracks(s, "loop3"), "1 taken 102 103 104 105 106 107 108 109")
}

func TestAReadyTrainTakesItsTrackAndItsOperatorLearnsOfNoOther(t *testing.T) {
	s := yardShift(t)
	s.Do(mav, "undertaking.set", with{"code": "PLD", "name": "Példa"})
	s.Do(zahony, "train.plan", train("45210", "zahony", "chop", 8))
	s.Do(zahony, "train.plan", train("45212", "zahony", "chop", 9, "operator", "PLD"))
	for _, track := range []string{"7", "6"} {
		s.Do(zahony, "train.ready", with{"train": "45210", "track": track, "name": "Példa Ottó"})
	}
	ready := s.Do("operator@PLD", "train.ready", with{"train": "45212", "track": "6", "name": "Példa Ottó"})
	if want(t, found(ready), "[track.occupied]"); strings.Contains(fmt.Sprint(ready), "45210") {
		t.Errorf("he is told of another's train: %v", ready)
	}
	want(t, tracks(s, "zahony"), "6 taken 45210")
	leave(s, "45210", "zahony", "loop3", with{})
	want(t, tracks(s, "zahony"), "6 free")
}

func TestATrackIsKnownInEitherAlphabetAndWhereNoneIsListed(t *testing.T) {
	s := testkit.NewShift(t)
	s.Do("stationmaster@batyovo", "track.occupy", with{"track": "ІІа", "what": "вагони"})
	want(t, tracks(s, "batyovo"), "IIa taken вагони")
	s.Do("stationmaster@esen", "track.clear", with{"track": "3"})
	want(t, tracks(s, "esen"), "3 free")
}

// untracked is a store as a release without station tracks has left it.
type untracked struct{ *store.Snapshot }

func (s untracked) Find(table, tag string, page record.Page) ([]record.Row, error) {
	if table == "station_tracks" {
		return nil, nil
	}
	return s.Snapshot.Find(table, tag, page)
}

func TestAnOlderStoreHasItsTrainsOnTheTracksOfTheirArrivals(t *testing.T) {
	s := yardShift(t)
	bring(s, "45210", "loop3", "1")
	bring(s, "45212", "chop", "3")
	leave(s, "45212", "loop3", "chop", with{})
	testkit.Must(t, s.Desk.Store().Read(t.Context(), func(snapshot *store.Snapshot) error {
		tx := record.NewTx(untracked{snapshot}, s.Desk.Network(), record.Actor{}, snapshot.Head.Seq, s.Desk.Now())
		states := func() (all []string) {
			for _, b := range yard.Survey(tx, tx.Net.Place("loop3")) {
				all = append(all, string(b.State))
			}
			return all
		}
		want(t, states(), "[taken unknown unknown]")
		yard.Clear(tx, tx.Net.Place("loop3"), "2") // The first change keeps what was worked out.
		want(t, states(), "[taken free unknown]")
		return tx.Err()
	}))
}
