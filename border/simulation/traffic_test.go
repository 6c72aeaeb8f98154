package simulation_test

import (
	"slices"
	"time"

	oracle "kordon/border/simulation"
)

// urn holds what the players might do next, each with its odds.
type urn struct {
	total int
	odds  []int
	acts  []func()
}

func (u *urn) add(odds int, act func()) {
	u.total += odds
	u.odds, u.acts = append(u.odds, u.total), append(u.acts, act)
}

// The odds of the step that comes next, of one that may, and of one that seldom does.
const usual, maybe, seldom = 120, 20, 4

// step has somebody do something. He looks at what he wants, never at whether it is safe: that is
// for Kordon to refuse.
func (s *shift) step() {
	s.kordon.Wait(time.Duration(s.rand.IntN(130)-10) * time.Second) // Now and then the clock steps back.
	u, live := &urn{}, s.live()
	if len(live) < 4 {
		u.add(usual/(1+len(live)), s.newTrains)
	}
	for _, t := range live {
		s.trainSteps(u, t)
	}
	for _, m := range s.Moves {
		s.moveSteps(u, m)
	}
	s.meetingSteps(u)
	s.troubles(u)
	i, _ := slices.BinarySearch(u.odds, 1+s.rand.IntN(u.total))
	u.acts[i]()
}

func (s *shift) live() []*oracle.Train {
	return slices.DeleteFunc(slices.Clone(s.Trains), func(t *oracle.Train) bool { return (t.Done || t.Cancelled) && !t.Stands })
}

func (s *shift) plan(kind, from, to string) *oracle.Train {
	as, train := s.keeper(from), with{
		"train": s.newNumber(), "kind": kind, "gauge": s.anyGauge(), "from": from, "to": to, "departs": s.in(400),
	}
	if s.Branch || !s.oneIn(4) {
		s.must(as, "train.plan", train)
	} else {
		notice := s.must(as, "train.extra", plus(train, with{"reason": "extra_traffic"})).text("id")
		for _, place := range s.Way(from, to) {
			s.do(dispatcher(place), "notice.answer", with{"notice": notice, "agree": true})
		}
	}
	return s.Trains[len(s.Trains)-1]
}

// newTrains plans a train from anywhere to anywhere or, where trains can meet, often two that are to.
func (s *shift) newTrains() {
	kind := func() string { return pick(s, "freight", "passenger", "passenger", "passenger", "relief") }
	ends, place := []string{s.places[0], s.places[len(s.places)-1]}, pick(s, s.places...)
	if s.Place(place).Meeting != nil && !s.oneIn(4) {
		first, second := s.plan(kind(), ends[0], pick(s, place, ends[1])), s.plan(kind(), ends[1], pick(s, place, ends[0]))
		s.planMeeting(first, second, place)
		return
	}
	from := pick(s, ends[0], ends[1], pick(s, s.places...))
	if from != place {
		s.plan(kind(), from, place)
	}
}

// ahead lists the places of a train's route beyond one.
func ahead(t *oracle.Train, place string) []string {
	if i := slices.Index(t.Route, place); i >= 0 {
		return t.Route[i+1:]
	}
	return nil
}

func (s *shift) trainSteps(u *urn, t *oracle.Train) {
	train, moves := with{"train": t.Number}, s.MovesOf(t, oracle.Run)
	if len(moves) == 0 && len(ahead(t, t.At)) > 0 {
		u.add(usual/min(2+2*s.rebuffs[t], 10), func() { s.request(t, t.At) })
	} else if len(moves) == 1 && t.Running && !s.Branch && len(ahead(t, moves[0].To())) > 0 {
		u.add(maybe, func() { s.request(t, moves[0].To()) })
	}
	if t.Running {
		return
	}
	u.add(seldom/2+s.rebuffs[t], func() { s.cancel(t) })
	u.add(seldom/2, func() { s.do(s.keeper(t.At), "train.end", plus(train, with{"reason": "locomotive_failure"})) })
	u.add(s.unrest, func() { s.runAway(t) })
	if t.Stands {
		s.standingSteps(u, t)
	}
}

func (s *shift) request(t *oracle.Train, from string) {
	input := with{"train": t.Number, "to": ahead(t, from)[0]}
	if t.Relief {
		input["escort"] = "Example"
	}
	if s.Branch {
		input = plus(input, s.branchRequest(t, from))
	}
	if s.oneIn(12) || t.Relief && s.oneIn(3) {
		input["to"], input["return_km"] = ahead(t, from)[0], s.anyKm(from, ahead(t, from)[0])
	}
	if s.rebuffs[t]++; s.insist(s.post(t, from), "line.request", input).OK {
		s.rebuffs[t] = 0
	}
}

// cancel calls a train off, and now and then finds that it has left after all.
func (s *shift) cancel(t *oracle.Train) {
	a := s.do(s.keeper(pick(s, t.Route...)), "train.cancel", with{"train": t.Number, "reason": "no_locomotive"})
	if a.OK && s.oneIn(3) {
		s.count(s.runAway(t), "line.depart cancelled")
	}
}

func (s *shift) runAway(t *oracle.Train) answer {
	input := with{"train": t.Number, "irregular": "without_consent"}
	if places := ahead(t, t.At); s.oneIn(3) && len(places) > 0 {
		input["to"] = pick(s, places...)
	}
	a := s.report(s.post(t, t.At), "line.depart", input)
	if to, far := input["to"].(string); far && len(s.Way(t.At, to)) > 2 {
		s.count(a, "line.depart far")
	}
	return a
}

// about names a move in a command, as a page does or, half the time, as a script might.
func (s *shift) about(m *oracle.Move) with {
	if s.oneIn(2) && len(s.MovesOf(m.Train, m.Kind)) == 1 {
		return with{"train": m.Train.Number}
	}
	return with{"train": m.Train.Number, "claim": m.ID}
}

func (s *shift) moveSteps(u *urn, m *oracle.Move) {
	switch {
	case m.Kind == oracle.Banker:
		u.add(maybe/2, func() { s.do(s.keeper(m.From()), "banker.recall", with{"train": m.Train.Number}) })
		u.add(maybe, func() { s.report(s.keeper(m.From()), "banker.back", with{"train": m.Train.Number}) })
	case m.Kind != oracle.Run:
		s.workSteps(u, m)
	case m.State == oracle.Out:
		s.runningSteps(u, m)
	default:
		s.waitingSteps(u, m)
	}
}

func (s *shift) waitingSteps(u *urn, m *oracle.Move) {
	t, claim := m.Train, s.about(m)
	sender, receiver, reason := s.post(t, m.From()), s.keeper(m.To()), plus(claim, with{"reason": "obstruction"})
	hold := func() { s.do(sender, "line.hold", plus(claim, with{"signal_cleared": s.oneIn(4)})) }
	depart := func() {
		if a := s.report(sender, "line.depart", claim); m.Rescue {
			s.count(a, "rescue")
		}
	}
	u.add(2*seldom, hold)
	switch m.State {
	case oracle.Asked:
		u.add(usual, func() { s.grant(m) })
		u.add(seldom, func() { s.do(receiver, "line.seen", claim) })
		u.add(seldom, func() { s.do(receiver, "line.refuse", reason) })
		u.add(seldom, depart)
	case oracle.Granted:
		u.add(usual/2, depart)
		u.add(seldom, func() { s.do(receiver, "line.withdraw", reason) })
		alone := len(s.MovesOf(t, oracle.Banker)) == 0 // The players name a banker by its train only.
		if section := s.net().Between(m.Way[0], m.Way[1]); alone && section.Banking != nil && section.Banking.From == m.From() {
			u.add(2*maybe, func() { s.do(sender, "banker.attach", plus(claim, with{"locomotive": "M62", "radio": true})) })
		}
	case oracle.Withdrawn:
		u.add(maybe, hold)
		u.add(maybe, depart)
	}
}

func (s *shift) grant(m *oracle.Move) {
	input := plus(s.about(m), with{"gauge": m.Train.Gauge})
	if s.Branch {
		input["witness"] = "Example"
	} else if s.oneIn(2) {
		input["onward"] = true
	}
	if a := s.insist(dispatcher(pick(s, m.Awaits...)), "line.grant", input); a.text("onward") != "" {
		s.count(a, "asked onward")
	}
}

func (s *shift) runningSteps(u *urn, m *oracle.Move) {
	t, claim := m.Train, s.about(m)
	sender, receiver := s.post(t, m.From()), s.post(t, m.To())
	arrive, back := usual/2, seldom
	if m.Back {
		arrive, back = 1, arrive
	}
	u.add(arrive, func() { s.report(receiver, "line.arrive", plus(claim, s.arrival(m, m.To()))) })
	if !s.Branch && len(ahead(t, m.To())) > 0 {
		u.add(arrive, func() { s.runThrough(receiver, claim) })
	}
	u.add(back, func() { s.report(sender, "line.return", plus(claim, s.arrival(m, m.From()))) })
	u.add(seldom, func() { s.do(s.keeper(m.From()), "train.divided", plus(claim, with{"pilot": !s.oneIn(4)})) })
	u.add(2*s.unrest, func() { s.stall(m) })
	if m.Divided {
		u.add(2*maybe, func() { s.do(s.keeper(m.From()), "train.secured", claim) })
		u.add(usual/2, func() {
			s.do(s.keeper(m.From()), "train.recoupled", plus(claim, with{"tail_checked": true, "brakes_tested": true}))
		})
	}
	if s.Branch {
		s.lineSteps(u, m)
	}
}

// runThrough keeps both halves of the report for a later correction.
func (s *shift) runThrough(as string, claim with) {
	if a := s.report(as, "line.through", claim); a.OK {
		s.reports = append(s.reports, command{as, "line.arrive", with{"report": a.text("arrival"), "reason": "wrong_train"}})
	}
}

func (s *shift) arrival(m *oracle.Move, place string) with {
	input := with{}
	if s.oneIn(30) || m.Divided && s.oneIn(2) {
		input["complete"] = s.oneIn(2)
	}
	if s.oneIn(6) {
		input["track"] = s.anyTrack(place)
	}
	return input
}
