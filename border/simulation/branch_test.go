package simulation_test

import (
	"slices"

	oracle "kordon/border/simulation"
)

// branchRequest fills in what only a branch line's request has.
func (s *shift) branchRequest(t *oracle.Train, from string) with {
	to := pick(s, ahead(t, from)...)
	input := with{"to": to, "frame_reset": true, "barrier_closed": true}
	if s.oneIn(3) {
		input["track"] = s.anyTrack(to)
	}
	if s.oneIn(2) {
		input["arrives"] = s.in(15 + s.rand.IntN(30))
	}
	if s.oneIn(4) {
		input["fault"] = s.posted["fault.record<nil>"]
	}
	for _, m := range s.Moves {
		if m.Kind == oracle.Run && m.Train != t && m.To() == from && s.net().Control.Checks["conditional"] != nil && !s.oneIn(3) {
			input["after"] = m.Train.Number
		}
	}
	for _, m := range s.Meetings {
		if i := slices.Index(m.Trains[:], t); i >= 0 && m.Place == from && m.Trains[1-i].Stands && !s.oneIn(3) {
			input["also"] = m.Trains[1-i].Number
		}
	}
	return input
}

func (s *shift) planMeeting(first, second *oracle.Train, place string) {
	input := with{"first": first.Number, "second": second.Number, "place": place, "reason": "weather"}
	if s.oneIn(4) {
		input["first_track"], input["second_track"] = s.anyTrack(place), s.anyTrack(place)
	}
	if s.oneIn(2) {
		input["expected"] = s.in(40)
	}
	s.do(s.keeper(place), "meeting.plan", input)
}

func (s *shift) meetingSteps(u *urn) {
	for _, m := range s.Meetings {
		meeting, anybody := with{"meeting": m.ID}, dispatcher(pick(s, s.Dispatchers()...))
		if m.Trains[0].Done || m.Trains[1].Done || m.Trains[0].Cancelled || m.Trains[1].Cancelled {
			continue
		}
		if !m.Agreed {
			u.add(usual, func() { s.do(anybody, "meeting.agree", meeting) })
		}
		u.add(seldom, func() { s.do(anybody, "meeting.swap", meeting) })
		u.add(seldom, func() { s.do(anybody, "meeting.cancel", plus(meeting, with{"reason": "weather"})) })
	}
}

// standingSteps are those of a train at an unstaffed place.
func (s *shift) standingSteps(u *urn, t *oracle.Train) {
	train, crew, turn := with{"train": t.Number}, s.post(t, t.At), seldom
	if len(ahead(t, t.At)) == 0 {
		turn = usual / 3
	}
	u.add(turn, func() {
		s.do(crew, "train.turn", plus(train, with{"to": pick(s, s.Dispatchers()...), "new_number": pick(s, s.newNumber(), "")}))
	})
	u.add(maybe/2, func() { s.do(crew, "train.brake", train) })
	u.add(maybe, func() {
		s.do(crew, "train.lock_in", plus(train, with{"track": s.anyTrack(t.At), "points_locked": true, "route_checked": true, "master_key": true}))
	})
	u.add(maybe, func() {
		s.do(s.keeper(t.At), "shunting.permit", plus(train, with{"beyond_towards": pick(s, append(s.Dispatchers(), "", "")...)}))
	})
	for _, other := range s.live() {
		switch {
		case other == t:
		case other.Stands && other.At == t.At:
			u.add(maybe, func() { s.do(crew, "train.couple", plus(train, with{"into": other.Number})) })
		case s.Place(t.At).Meeting != nil && slices.Contains(ahead(other, other.At), t.At):
			u.add(2*seldom, func() { s.planMeeting(t, other, t.At) })
		}
	}
	u.add(1, func() { s.plan("relief", pick(s, s.Dispatchers()...), t.At) })
}

// lineSteps are those of a train that is running on a branch line.
func (s *shift) lineSteps(u *urn, m *oracle.Move) {
	t, place := m.Train, pick(s, m.Way[1:]...)
	train, crew := with{"train": t.Number}, s.post(t, place)
	if !s.Place(place).Unstaffed {
		return
	}
	u.add(2*maybe, func() {
		s.do(crew, "line.enter", plus(train, with{"track": pick(s, "", s.anyTrack(place)), "stopped_at_signal": true, "permitted_by": "Example"}))
	})
	u.add(maybe, func() { s.do(crew, "line.pass", plus(train, with{"place": place})) })
	u.add(2*seldom, func() { s.report(crew, "line.arrive", plus(train, with{"place": place})) })
	u.add(seldom, func() {
		s.do(crew, "train.stop", train)
		order := s.do(s.keeper(place), "order.dictate", plus(train, with{"order_text": "People on the track", "speed_kmh": 10}))
		s.do(crew, "message.readback", plus(train, with{"message": order.text("id"), "speed_kmh": 10}))
		s.do(s.keeper(place), "message.confirm", with{"message": order.text("id")})
		s.do(crew, "train.proceed", train)
	})
}
