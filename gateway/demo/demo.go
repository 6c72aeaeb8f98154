// Package demo fills an empty store with example people and their work up to the present moment.
package demo

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/mail"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/store"
)

// plots tell what has happened on each built-in network. Any other gets only its people.
var plots = map[string][]func(*story){
	network.Default: {
		borderTraffic, borderTimetable, borderNow, borderGraph, borderCongestion, borderDayPlans,
		borderAccounts, borderLocomotives, borderWorks, borderLists,
	},
	"line-98":  {line98},
	"line-84":  {line84},
	"line-103": {line103},
}

type with = map[string]any

// story collects steps in any order; they are played in the order of their times.
type story struct {
	net    *network.Network
	now    time.Time
	steps  []replay.Step
	offers map[offering][]offered           // The crossing trains, until their day plans are told.
	reads  map[string]func(*record.Tx) with // The inputs that depend on the state, by their step's name.
}

// add notes a step, unless it lies in the future. It returns what later inputs call its id.
func (s *story) add(at time.Time, as, command string, input with) string {
	text, _ := json.Marshal(input) // The plots give only strings, numbers and times.
	name := fmt.Sprint("step", len(s.steps))
	if !at.After(s.now) {
		s.steps = append(s.steps, replay.Step{At: at, As: as, Do: command, With: text, Name: name})
	}
	return "$" + name
}

// addReading is add for a step whose input is worked out when its turn comes.
func (s *story) addReading(at time.Time, as, command string, input func(*record.Tx) with) {
	if name := s.add(at, as, command, nil); !at.After(s.now) {
		s.reads[name[1:]] = input
	}
}

// ago returns the instant so many minutes before now; for a negative number, after.
func (s *story) ago(minutes int) time.Time { return s.now.Add(-time.Duration(minutes) * time.Minute) }

// Fill plays the example work into an empty store. Every step goes through the desk, so the demo
// holds nothing that the rules would not allow.
func Fill(ctx context.Context, st *store.Store, net *network.Network, now time.Time) error {
	accounts := signin.New(st)
	s := &story{net: net, now: now.Truncate(time.Minute), offers: map[offering][]offered{}, reads: map[string]func(*record.Tx) with{}}
	for _, u := range people(net) {
		address := strings.Replace(u.Name, "@", ".", 1) + "@example.invalid"
		if err := cmp.Or(accounts.Add(ctx, u), mail.In(st).SetAddress(ctx, u, address)); err != nil {
			return err
		}
	}
	for _, plot := range plots[net.ID] {
		plot(s)
	}
	s.steps = append(s.steps, s.duties(s.ago(170))...) // The present shift.
	slices.SortStableFunc(s.steps, func(a, b replay.Step) int { return a.At.Compare(b.At) })
	start := s.steps[0].At
	player, err := replay.NewPlayer(ctx, desk.Config{Store: st, Network: net}, start)
	if err != nil {
		return err
	}
	player.Meet = accounts.Meet
	for _, step := range slices.Concat(s.duties(start), s.steps) {
		if input := s.reads[step.Name]; input != nil {
			read := func(tx *record.Tx) (err error) { step.With, err = json.Marshal(input(tx)); return err }
			if err := player.Desk.Read(ctx, record.Actor{}, read); err != nil {
				return err
			}
		}
		outcome, err := player.Play(ctx, step)
		if err != nil {
			return err
		}
		if !outcome.OK {
			return fmt.Errorf("the demo's step %s %s at %s: %s", step.Do, step.With, step.At, outcome.Message.In("en"))
		}
	}
	return nil
}

func (s *story) duties(start time.Time) (steps []replay.Step) {
	for _, place := range s.net.Dispatchers() {
		steps = append(steps, replay.Step{At: start, As: "dispatcher@" + place, Do: "duty.take"})
	}
	return steps
}
