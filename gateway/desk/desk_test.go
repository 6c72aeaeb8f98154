package desk_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

type with = testkit.With

func open(t *testing.T, at store.Location) *desk.Desk {
	t.Helper()
	d, err := desk.Open(t.Context(), desk.Config{Store: testkit.OpenStore(t, at), Clock: func() time.Time { return testkit.Start }})
	testkit.Must(t, err)
	return d
}

// give is safe to call from any goroutine.
func give(t *testing.T, d *desk.Desk, place, command, key string, input with) desk.Outcome {
	actor, _ := replay.Step{As: "dispatcher@" + place}.Actor(d.Network())
	text, _ := json.Marshal(input)
	outcome, err := d.Submit(t.Context(), desk.Request{Actor: actor, Command: command, Input: text, Key: key})
	if err != nil {
		t.Error(err)
	}
	return outcome
}

func plan(train, from, to string) with {
	return with{"train": train, "kind": "freight", "gauge": 1520, "from": from, "to": to, "departs": testkit.Start.Add(7 * time.Hour)}
}

func together(n int, do func(i int) desk.Outcome) []desk.Outcome {
	outcomes := make([]desk.Outcome, n)
	var all sync.WaitGroup
	for i := range n {
		all.Go(func() { outcomes[i] = do(i) })
	}
	all.Wait()
	return outcomes
}

func TestOfTwoRacingConsentsExactlyOneIsGiven(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		nodes, ends := []*desk.Desk{open(t, at), open(t, at)}, []string{"zahony", "loop3"}
		for _, end := range ends {
			give(t, nodes[0], end, "duty.take", "", nil)
		}
		for round := range 40 {
			train := func(i int) string { return fmt.Sprint(100 + 2*round + i) }
			for i, from := range ends {
				give(t, nodes[i], from, "train.plan", "", plan(train(i), from, ends[1-i]))
				give(t, nodes[i], from, "line.request", "", with{"train": train(i), "to": ends[1-i]})
			}
			outcomes := together(2, func(i int) desk.Outcome { // On one node, and on two, in turn.
				return give(t, nodes[i*round%2], ends[1-i], "line.grant", "", with{"train": train(i), "gauge": 1520})
			})
			if outcomes[0].OK == outcomes[1].OK || outcomes[0].Rule+outcomes[1].Rule != "line.occupied" {
				t.Fatalf("round %d: %+v", round, outcomes)
			}
			for i, from := range ends {
				give(t, nodes[i], from, "line.hold", "", with{"train": train(i)})
			}
		}
		testkit.Must(t, nodes[0].Store().Verify(t.Context(), nil))
	})
}

func TestOneKeyIsOneCommandOnEveryNode(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		nodes := []*desk.Desk{open(t, at), open(t, at)}
		give(t, nodes[0], "zahony", "duty.take", "", nil)
		for round := range 20 {
			key := fmt.Sprint(round + 1)
			outcomes := together(8, func(i int) desk.Outcome {
				return give(t, nodes[i%2], "zahony", "train.plan", key, plan(key, "zahony", "chop"))
			})
			if first := outcomes[0]; !first.OK || first.Seq != int64(round+3) ||
				slices.ContainsFunc(outcomes, func(o desk.Outcome) bool { return !reflect.DeepEqual(o, first) }) {
				t.Fatalf("round %d: %+v", round, outcomes)
			}
		}
		if got := give(t, nodes[1], "zahony", "duty.take", "1", nil); got.Rule != record.CodeKeyReused {
			t.Errorf("another command under the key: %+v", got)
		}
		if got := give(t, nodes[1], "chop", "duty.take", "1", nil); !got.OK {
			t.Errorf("another user under the key: %+v", got)
		}
	})
}

func TestAClockThatStepsBackMakesNoReportImpossible(t *testing.T) {
	s, train := testkit.NewShift(t).OnDuty("zahony", "loop3"), with{"train": "45210"}
	s.Do("dispatcher@zahony", "train.plan", plan("45210", "zahony", "loop3"))
	s.Wait(7 * time.Hour)
	s.Do("dispatcher@zahony", "line.request", with{"train": "45210", "to": "loop3"})
	asked := s.Desk.Now()
	s.Wait(-time.Hour)
	s.Do("dispatcher@loop3", "line.grant", with{"train": "45210", "gauge": 1520})
	s.Wait(-24 * time.Hour)
	s.Do("dispatcher@zahony", "line.depart", train)
	s.Wait(-time.Second)
	s.Do("dispatcher@loop3", "line.arrive", train)
	s.Read("auditor@UZ", func(tx *record.Tx) {
		c := border.LatestClaims(tx, 1)[0]
		if c.State != track.Arrived || c.Departed.At.Before(asked) || c.Ended.At.Before(c.Departed.At) {
			t.Errorf("asked at %v: %+v", asked, c)
		}
	})
	testkit.Must(t, s.Desk.Store().Verify(t.Context(), nil))
}

func TestAFailedReadIsNeverAFreeTrack(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		d := open(t, at)
		give(t, d, "zahony", "duty.take", "", nil)
		give(t, d, "zahony", "train.plan", "", plan("1", "zahony", "chop"))
		_, err := d.Store().DB().Exec(`DROP TABLE tags`)
		testkit.Must(t, err)
		outcome, err := d.Submit(t.Context(), desk.Request{
			Actor:   record.Actor{User: "dispatcher@zahony", Role: record.Dispatcher, At: "zahony"},
			Command: "line.request", Input: []byte(`{"train":"1","to":"loop3"}`),
		})
		if head, _ := d.Store().Head(t.Context()); !errors.Is(err, store.ErrUnavailable) || head.Seq != 3 {
			t.Errorf("got %+v and %v at entry %d", outcome, err, head.Seq)
		}
		err = d.Read(t.Context(), record.Actor{}, func(tx *record.Tx) error {
			t.Error("found", border.Trains.Find(tx, "open")[0])
			return nil
		})
		if !errors.Is(err, store.ErrUnavailable) {
			t.Errorf("a reader who tripped over what was not read got %v", err)
		}
	})
}

func TestAfterARestoreNoTrainRunsUntilBothEndsConfirm(t *testing.T) {
	s := testkit.NewShift(t).OnDuty("zahony", "loop3")
	s.Do("dispatcher@zahony", "train.plan", plan("1", "zahony", "chop"))
	var file bytes.Buffer
	head, err := s.Desk.Store().Backup(t.Context(), &file, nil)
	testkit.Must(t, err)
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		last, err := desk.Restore(t.Context(), desk.Config{Store: testkit.OpenStore(t, at)}, bytes.NewReader(file.Bytes()), nil)
		if err != nil || last.Seq != head.Seq || last.Hash != head.Hash {
			t.Fatalf("restored to %+v: %v", last, err)
		}
		d, request := open(t, at), with{"train": "1", "to": "loop3"}
		for _, end := range [][2]string{{"zahony", "loop3"}, {"loop3", "zahony"}} {
			if got := give(t, d, "zahony", "line.request", "", request); got.Rule != "section.unverified" {
				t.Fatalf("before %s confirms: %+v", end[0], got)
			}
			give(t, d, end[0], "section.verify", "", with{"to": end[1]})
		}
		if got := give(t, d, "zahony", "line.request", "", request); !got.OK {
			t.Errorf("after both: %+v", got)
		}
		testkit.Must(t, d.Store().Verify(t.Context(), nil))
	})
}
