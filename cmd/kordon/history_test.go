//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"kordon/gateway/testkit"
)

// step is what a client did about the one track, and answer what he was told.
type (
	step   struct{ command, train string }
	answer struct {
		ok      bool
		holders string // Of a look.
	}
)

// oneTrack is the promise, as one dispatcher with one sheet of paper would keep it. Its state is
// the train that has the track.
var oneTrack = porcupine.Model{
	Init: func() any { return "" },
	Step: func(state, input, output any) (bool, any) {
		holder, s, a := state.(string), input.(step), output.(answer)
		switch {
		case s.command == "look":
			return a.holders == holder, holder
		case s.command == "line.arrive":
			return a.ok && holder == s.train, ""
		case s.command == "line.depart":
			return a.ok && holder == s.train, holder
		case s.command == "line.grant" && a.ok:
			return holder == "", s.train
		}
		return a.ok == (holder == ""), holder
	},
}

type history struct {
	*service
	began time.Time
	mu    sync.Mutex
	steps []porcupine.Operation
}

func (h *history) note(s step, do func() answer) bool {
	call := time.Since(h.began)
	a := do()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.steps = append(h.steps, porcupine.Operation{Input: s, Output: a, Call: int64(call), Return: int64(time.Since(h.began))})
	return a.ok
}

func (h *history) look() answer {
	var page struct {
		Items []struct{ Body struct{ Train string } }
	}
	h.insist(&page, func(url string) (int, []byte) {
		return h.get(url+"/api/v1/claims?tag=track:zahony-loop3", "dispatcher@zahony")
	})
	var a answer
	for _, claim := range page.Items {
		a.holders += claim.Body.Train
	}
	return a
}

// contend takes a train over the track, asking again for as long as another has it.
func (h *history) contend(l lane, number int) {
	orders := l.run(number, time.Now())
	h.do(orders[planStep])
	for _, o := range orders[requestStep:] {
		for done, key, try := false, o.key, 0; !done && !h.t.Failed(); try++ {
			o.key = fmt.Sprint(key, " ", try)
			done = h.note(step{o.command, fmt.Sprint(number)}, func() answer {
				outcome := h.give(o)
				if !outcome.OK && outcome.Rule != "line.occupied" {
					h.t.Errorf("%s: %s", o.key, outcome.Message.In("en"))
				}
				return answer{ok: outcome.OK}
			})
			h.note(step{command: "look"}, h.look)
			time.Sleep(rand.N(time.Duration(1+try) * time.Millisecond))
		}
	}
}

// Dispatchers at both ends race for one track through two nodes, which are killed in turn.
func TestHistoriesFromTwoNodesAreLinearizable(t *testing.T) {
	s, _, _ := twoNodes(t)
	s.takeDuty()
	h := &history{service: s, began: time.Now()}
	var clients sync.WaitGroup
	var stopped atomic.Bool
	var numbers atomic.Int64
	for i := range 4 {
		clients.Go(func() {
			for !stopped.Load() && !t.Failed() {
				h.contend([]lane{{"zahony", "loop3", 1520}, {"loop3", "zahony", 1435}}[i%2], int(numbers.Add(1)))
			}
		})
	}
	func() {
		defer clients.Wait()
		defer stopped.Store(true)
		for round := range *rounds {
			want := numbers.Load() + 12
			testkit.Eventually(t, "trains have run", func() bool { return numbers.Load() > want || t.Failed() })
			s.nodes[round%2].Kill()
			s.nodes[round%2].Start()
		}
	}()
	if result := porcupine.CheckOperationsTimeout(oneTrack, h.steps, time.Minute); result != porcupine.Ok {
		t.Errorf("a history of %d steps is %s", len(h.steps), result)
	}
	testkit.Must(t, s.store.Verify(t.Context(), nil))
	t.Logf("%d steps of %d trains", len(h.steps), numbers.Load())
}
