package simulation_test

import (
	"fmt"

	"kordon/border/network"
	oracle "kordon/border/simulation"
)

// possess applies for a possession and has it approved. It starts later, if at all.
func (s *shift) possess() {
	sections := s.ownSections() // Mostly one with a dispatcher at its end, which work trains reach most easily.
	section := pick(s, sections[0], sections[len(sections)-1], s.anySection())
	span := section.Ends
	if s.Place(span[0]).Unstaffed || !s.Place(span[1]).Unstaffed && s.oneIn(2) {
		span = oracle.Span{span[1], span[0]}
	}
	as := s.keeper(span[0])
	input := with{
		"from": span[0], "to": span[1], "starts": s.in(0), "ends": s.in(600), "unplanned": true,
		"work": "track_works", "in_charge": "Example", "afterwards": "No restriction",
	}
	if s.oneIn(3) {
		input["gauge"] = s.anyGauge()
	}
	possession := with{"possession": s.do(as, "possession.apply", input).text("id")}
	approval := s.do(as, "possession.approve", plus(possession, with{"authority": "Example"}))
	if !approval.OK {
		return
	}
	for _, end := range s.ends(section.Ends) {
		s.do(end.as, "message.acknowledge", with{"message": fmt.Sprint("e", approval.Seq)})
	}
	s.later(usual/3, func() bool {
		if s.oneIn(6) {
			return s.do(as, "possession.drop", plus(possession, with{"reason": "weather"})).OK
		}
		return s.do(as, "possession.start", possession).OK
	})
}

// workSteps are those of shunting, maintenance and a possession.
func (s *shift) workSteps(u *urn, m *oracle.Move) {
	u.add(maybe, func() { s.finish(m, s.do) })
	switch {
	case m.Kind == oracle.Possession:
		possession, as := with{"possession": m.ID}, s.keeper(pick(s, m.Way...))
		u.add(usual/2, func() { s.workTrain(m) })
		u.add(seldom, func() {
			s.do(as, "possession.extend", plus(possession, with{"ends": s.in(700), "authority": "Example"}))
		})
		u.add(2*seldom, func() {
			stabled := s.do(as, "work.stable", plus(possession, with{
				"chainage": s.chainage(m), "vehicles": "2 wagons", "gradient": 0,
				"loads_fixed": true, "hand_brakes_on": true, "scotch_locked": true, "guarded": true,
			}))
			s.do(as, "work.collect", plus(possession, with{"stabled": stabled.text("id")}))
		})
	case m.State == oracle.Asked:
		u.add(usual, func() { s.do(dispatcher(pick(s, s.Dispatchers()...)), "permit.agree", with{"claim": m.ID}) })
	case m.State == oracle.Granted:
		u.add(2*maybe, func() { s.do(s.post(m.Train, m.From()), "shunting.start", with{"train": m.Train.Number}) })
	}
}

// finish reports the end of anything but a train's run.
func (s *shift) finish(m *oracle.Move, give func(as, name string, input with) answer) {
	switch m.Kind {
	case oracle.Banker:
		give(s.keeper(m.From()), "banker.back", with{"train": m.Train.Number})
	case oracle.Shunting:
		give(s.post(m.Train, m.From()), "shunting.end", with{"train": m.Train.Number, "points_locked": true, "track": pick(s, "", "", s.anyTrack(m.From()))})
	case oracle.Maintenance:
		give(s.keeper(m.From()), "maintenance.end", with{"claim": m.ID, "points_locked": true})
	case oracle.Possession:
		give(s.keeper(m.Way[s.staffedEnd(m)]), "possession.end", with{"possession": m.ID, "clear": true})
	}
}

func (s *shift) staffedEnd(m *oracle.Move) int {
	if s.Place(m.From()).Unstaffed || !s.Place(m.To()).Unstaffed && s.oneIn(2) {
		return 1
	}
	return 0
}

// chainage is mostly in the possession, and now and then mistyped.
func (s *shift) chainage(m *oracle.Move) string {
	km := s.anyKm(m.From(), m.To())
	if s.oneIn(4) {
		km = float64(s.rand.IntN(55))
	}
	return network.Chainage(km)
}

func (s *shift) workTrain(m *oracle.Move) {
	s.numbers += 2
	from := m.Way[s.staffedEnd(m)]
	if s.Branch && s.oneIn(4) {
		from = pick(s, s.Dispatchers()...)
	}
	s.insist(s.keeper(from), "work.request", with{
		"possession": m.ID, "gauge": s.anyGauge(), "chainage": s.chainage(m), "continues": s.oneIn(2),
		"units":   []with{{"number": 1 + s.numbers%98, "name": "Tamper", "vehicles": 1, "serials": "1"}},
		"minutes": 10, "return_minutes": 10, "speed_kmh": 10, "daylight": true,
	})
}
