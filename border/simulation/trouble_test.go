package simulation_test

import (
	"regexp"
	"slices"
	"strings"

	"kordon/border/record"
	oracle "kordon/border/simulation"
)

// matter is something that the players mean to come back to.
type matter struct {
	odds   int
	settle func() (settled bool)
	undoes bool // It ends a trouble, so the wind-down cannot leave it.
}

func (s *shift) later(odds int, settle func() bool) {
	s.open = append(s.open, matter{odds: odds, settle: settle})
}

// undo has a command that succeeded followed, some time later, by the one that ends it.
func (s *shift) undo(a answer, as, name string, input with) {
	if a.OK {
		s.open = append(s.open, matter{maybe, func() bool { s.do(as, name, input); return true }, true})
	}
}

// troubles are all that is not a train's next step.
func (s *shift) troubles(u *urn) {
	for i, m := range s.open {
		u.add(m.odds, func() {
			if m.settle() {
				s.open = slices.Delete(s.open, i, i+1)
			}
		})
	}
	for _, bar := range s.Bars {
		if bar.Why == oracle.Suspended {
			u.add(maybe, func() { s.propose(bar.Span, "section.reopen", with{}) })
		}
	}
	troubles := []func(){s.possess, s.adopt, s.wagonsRunAway, s.suspend, s.changeWorking, s.loseContact, s.closeTrack, s.restrict}
	for _, trouble := range troubles {
		u.add(s.unrest, trouble)
	}
	u.add(seldom, s.possess)
	u.add(seldom, s.catchUp)
	u.add(maybe/2, troubles[s.theme])
	u.add(maybe, s.repeat)
	u.add(maybe, s.paperwork)
	if s.Branch {
		u.add(seldom, func() {
			place := pick(s, s.places[1:len(s.places)-1]...)
			s.do(s.keeper(place), "maintenance.permit", with{"place": place, "in_charge": "Example", "until": s.in(30)})
		})
	}
}

// report gives a report, which may later turn out to be wrong.
func (s *shift) report(as, name string, input with) answer {
	a := s.insist(as, name, input)
	if a.OK {
		if !strings.HasPrefix(as, "dispatcher@") { // A crew's report is corrected by a dispatcher.
			as = dispatcher(pick(s, s.Dispatchers()...))
		}
		s.reports = append(s.reports, command{as, name, with{"report": a.text("id"), "reason": "wrong_train"}})
		if s.rand.IntN(20) < s.unrest || name == "banker.back" || name == "line.return" {
			s.later(usual, func() bool { s.correct(); return true })
		}
	}
	return a
}

// correct puts the last report right or, as after a muddle, voids the last few in any order. Then the
// trains that have lost their consent try to leave all the same.
func (s *shift) correct() {
	recent := slices.Clone(s.reports[max(0, len(s.reports)-pick(s, 1, 3, 6)):])
	if c := recent[0]; s.oneIn(5) {
		s.do(c.as, "report.correct", plus(c.with, with{"occurred_at": s.in(0)}))
		return
	}
	for range min(len(recent), 3) { // A report can be voided only after its train's later ones.
		s.rand.Shuffle(len(recent), func(i, j int) { recent[i], recent[j] = recent[j], recent[i] })
		recent = slices.DeleteFunc(recent, func(c command) bool {
			a := s.do(c.as, "report.correct", plus(c.with, with{"void": true}))
			s.count(a, "void "+c.name)
			return a.OK
		})
	}
	for _, m := range s.Moves {
		if m.Kind == oracle.Run && m.State == oracle.Withdrawn {
			s.do(s.post(m.Train, m.From()), "line.depart", s.about(m))
		}
	}
}

// unrepeated matches the commands that would give a second train the same number, or start a trouble
// that nobody means to end.
var unrepeated = regexp.MustCompile(`\.(plan|extra|turn|add.*|adopt|phone|block|reopen|contact|lose|raise|stable)$|^work.request|^line.log`)

// repeat gives a recent command again: as a late click, from the wrong desk, or second-hand.
func (s *shift) repeat() {
	if len(s.given) == 0 {
		return
	}
	c := pick(s, s.given[max(0, len(s.given)-40):]...)
	if unrepeated.MatchString(c.name) || c.with["irregular"] != nil {
		return
	}
	if s.oneIn(3) {
		c.as = s.keeper(pick(s, s.places...))
	}
	s.do(c.as, c.name, c.with)
}

// catchUp enters a movement from a paper log, whatever is on the line: a new train's or an unplanned one's.
func (s *shift) catchUp() {
	ends := s.ends(s.anySection().Ends)
	from, to := strings.TrimPrefix(ends[0].as, "dispatcher@"), strings.TrimPrefix(ends[1].as, "dispatcher@")
	line := with{"from": from, "to": to, "departed_at": s.in(-30), "arrived_at": s.in(-s.rand.IntN(30)), "paper": "1"}
	if s.oneIn(2) {
		line["train"], line["gauge"] = s.newNumber(), s.anyGauge()
	} else if t := s.plan("freight", from, to); t != nil {
		line["train"] = t.Number
	}
	s.report(pick(s, ends[:]...).as, "line.log", line)
}

func (s *shift) suspend() {
	end := s.ends(s.anySection().Ends)[s.rand.IntN(2)]
	s.do(end.as, "section.suspend", with{"to": end.to, "reason": "obstruction"})
}

// stall suspends the section in which a train has stuck, and calls help from either end.
func (s *shift) stall(m *oracle.Move) {
	i := s.rand.IntN(len(m.Way) - 1)
	ends := s.ends(s.net().Between(m.Way[i], m.Way[i+1]).Ends)
	s.do(ends[0].as, "section.suspend", with{"to": ends[0].to, "reason": "locomotive_failure"})
	for range 1 + s.rand.IntN(2) {
		end := pick(s, ends[:]...)
		from := strings.TrimPrefix(end.as, "dispatcher@")
		help := s.plan("relief", from, end.to)
		s.request(help, from)
		for _, m := range s.MovesOf(help, oracle.Run) {
			if m.State == oracle.Asked {
				s.grant(m)
			}
		}
	}
}

// propose has one end propose a change. The other mostly confirms it at once.
func (s *shift) propose(span oracle.Span, name string, input with) answer {
	ends, i := s.ends(span), s.rand.IntN(2)
	a := s.do(ends[i].as, name, plus(input, with{"to": ends[i].to}))
	change := with{"change": a.text("id")}
	settle := func() bool {
		if s.oneIn(8) || !s.do(ends[1-i].as, "section.confirm", change).OK {
			s.do(ends[1-i].as, "section.decline", plus(change, with{"reason": "typing_error"}))
		}
		return true
	}
	if a.OK && s.oneIn(3) {
		s.open = append(s.open, matter{usual, settle, true})
	} else if a.OK {
		settle()
	}
	return a
}

func (s *shift) changeWorking() {
	span := s.anySection().Ends
	s.propose(span, "section.phone", with{"reason": "block_failure", "gauge": s.anyGauge()})
	s.later(maybe/2, func() bool {
		return s.propose(span, "section.block", with{"reason": "fault_repaired"}).OK || s.oneIn(3)
	})
}

func (s *shift) loseContact() {
	end := s.ends(s.anySection().Ends)[s.rand.IntN(2)]
	if s.Branch && s.oneIn(2) {
		means := with{"means": pick(s, "recorder_failure", "radio_failure", "no_communication")}
		s.undo(s.do(end.as, "contact.lose", means), end.as, "contact.restore", means)
		return
	}
	a := s.do(end.as, "section.contact", with{"to": end.to, "state": pick(s, "telephone_dead", "telephone_dead", "none")})
	s.undo(a, end.as, "section.contact", with{"to": end.to, "state": "restored"})
}

func (s *shift) closeTrack() {
	end := s.ends(s.anySection().Ends)[s.rand.IntN(2)]
	a := s.do(end.as, "closure.add", with{"to": end.to, "gauge": s.anyGauge(), "reason": "track_works"})
	s.undo(a, end.as, "restriction.lift", with{"restriction": a.text("id")})
}

func (s *shift) restrict() {
	section := s.anySection()
	end := s.ends(section.Ends)[s.rand.IntN(2)]
	km := s.anyKm(section.Ends[0], section.Ends[1])
	a := s.do(end.as, "restriction.add", with{"to": end.to, "from_km": km, "to_km": km + 0.1, "speed_kmh": 20, "reason": "track_fault"})
	s.undo(a, end.as, "restriction.lift", with{"restriction": a.text("id")})
}

// wagonsRunAway reports a departure of something that is in no plan.
func (s *shift) wagonsRunAway() {
	from, to := pick(s, s.places...), pick(s, s.places...)
	if from != to && !s.Place(from).Unstaffed {
		a := s.report(dispatcher(from), "line.depart", with{"train": s.newNumber(), "to": to, "gauge": s.anyGauge(), "irregular": "runaway"})
		s.count(a, "line.depart unplanned")
	}
}

// adopt offers a network in which one section has another id.
func (s *shift) adopt() {
	id := s.anySection().ID
	file := strings.Replace(s.net().Source(), "- id: "+id, "- id: section-"+s.newNumber(), 1)
	if s.do("admin@MAV", "network.adopt", with{"file": file}).OK {
		s.kordon.Read("admin@MAV", func(tx *record.Tx) { s.judge(s.Adopt(plain(tx.Net))) })
	}
}
