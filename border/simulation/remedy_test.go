package simulation_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	oracle "kordon/border/simulation"
)

// insist gives a command and, while a refusal names something that can be seen to, sees to it and
// tries again. At the border it is now and then entered second-hand, by the neighbour.
func (s *shift) insist(as, name string, input with) answer {
	if place := strings.TrimPrefix(as, "dispatcher@"); !s.Branch && s.oneIn(10) {
		as = dispatcher(s.net().SectionsAt(place)[0].Across(place))
		input = plus(input, with{"heard": with{"place": place, "name": "Example", "via": "phone"}, "occurred_at": s.in(0), "paper": "page 1"})
		if a := s.do(as, name, input); a.OK {
			return a
		}
		as = dispatcher(place)
		maps.DeleteFunc(input, func(field string, _ any) bool { return field == "heard" || field == "occurred_at" || field == "paper" })
	}
	var met []string
	for {
		a := s.do(as, name, input)
		i := slices.IndexFunc(s.Trains, func(t *oracle.Train) bool { return t.Number == input["train"] })
		if a.OK || i < 0 || slices.Contains(met, a.Rule) || !s.remedy(a.Rule, s.Trains[i], input) {
			return a
		}
		met = append(met, a.Rule)
	}
}

// remedy does what a refusal asks for, and reports whether it knows how.
func (s *shift) remedy(rule string, t *oracle.Train, input with) bool {
	train, here := with{"train": t.Number}, s.keeper(t.At)
	switch rule {
	case "crew.not_signed_on":
		return s.signOn(t)
	case "train.not_ready":
		s.do(s.post(t, t.At), "train.ready", plus(train, with{"track": "II", "name": "Example"}))
	case "line.not_countersigned":
		s.do(here, "line.countersign", train)
	case "token.missing":
		return s.fetchKeys(t)
	case "crossing.not_closed":
		crossing := with{"chainage": "528+38"}
		s.do("dispatcher@kal-kapolna", "crossing.open", plus(crossing, with{"train_passed": true}))
		s.do("dispatcher@kal-kapolna", "crossing.close", plus(train, crossing))
	case "order.missing", "order.not_read_back":
		s.brief(t)
	case "message.unconfirmed":
		for _, m := range s.MovesOf(t, oracle.Run) {
			message := with{"message": s.posted["line.grant"+t.Number]}
			s.do(here, "message.readback", plus(message, with{"train": t.Number, "gauge": t.Gauge}))
			s.do(s.keeper(m.To()), "message.confirm", message)
		}
	case "section.needs_phone":
		if to, ok := input["to"].(string); ok && s.net().Between(t.At, to) != nil {
			s.propose(s.net().Between(t.At, to).Ends, "section.phone", with{"reason": "out_and_back", "train": t.Number, "return_km": input["return_km"], "gauge": t.Gauge})
		}
	case "section.unverified":
		s.do(here, "section.verify", with{"to": input["to"]})
	case "xray.notice_missing":
		s.do("dispatcher@solovka", "xray.announce", plus(train, with{"guarded": s.oneIn(3)}))
		s.later(maybe, func() bool { s.gate(train); return t.Done || t.Cancelled })
	case "xray.too_early":
		s.kordon.SetClock(s.in(30))
	case "xray.gate_on":
		s.do("customs@eperjeske", "xray.switch_off", train)
	case "work.units_out":
		var unit int
		_, _ = fmt.Sscanf(t.Number, "MRN %d", &unit) // Without one, the report is refused.
		// An earlier group may have had the same number, so the one at hand is that of the open move.
		if i := slices.IndexFunc(s.Moves, func(m *oracle.Move) bool { return m.Kind == oracle.Run && m.Train.Number == t.Number }); i >= 0 {
			here = s.keeper(s.Moves[i].From())
		}
		s.do(here, "work.unit_in", plus(train, with{"unit": unit}))
	case "line.not_secured":
		for _, other := range s.live() {
			if other.Stands {
				s.do(s.post(other, other.At), "train.brake", with{"train": other.Number})
			}
		}
	default:
		return false
	}
	return true
}

func (s *shift) signOn(t *oracle.Train) bool {
	crew, input := "driver@MAV#"+s.newNumber(), with{"train": t.Number, "crew_job": "driver", "mobile": "1", "lineside_phone": true}
	if s.Place(t.At).Unstaffed {
		input["track"] = s.anyTrack(t.At)
	}
	if !s.do(crew, "crew.sign_on", input).OK {
		return false
	}
	if s.crews[t] = crew; t.Stands {
		s.done["crew.sign_on on the line"]++
	}
	return true
}

// fetchKeys gets a train a bunch that opens where it is going, from wherever that is.
func (s *shift) fetchKeys(t *oracle.Train) bool {
	for _, m := range s.MovesOf(t, oracle.Run) {
		for _, bunch := range slices.Sorted(maps.Keys(s.Keys)) {
			token, holder := with{"token": bunch}, s.Holders[bunch]
			if !slices.Contains(s.Keys[bunch], m.To()) && s.Place(m.To()).Unstaffed || s.Keys[bunch] == nil || holder == t {
				continue
			}
			if holder == nil || holder.Done || holder.Cancelled {
				s.do(s.keeper(t.At), "token.leave", token)
			}
			if s.do(s.post(t, t.At), "token.take", plus(token, with{"train": t.Number, "signed_by": "Example"})).OK {
				return true
			}
		}
	}
	return false
}

// brief gets the driver his order: on paper at a station, and by dictation on the line.
func (s *shift) brief(t *oracle.Train) {
	train, here := with{"train": t.Number}, s.keeper(t.At)
	if t.Stands {
		message := with{"message": s.do(here, "order.dictate", train).text("id")}
		s.do(s.post(t, t.At), "message.readback", plus(train, message))
		s.do(here, "message.confirm", message)
		return
	}
	a := s.do(here, "order.issue", plus(train, with{"through": s.oneIn(2), "driver": pick(s, "", "driver@MAV")}))
	for _, id := range []string{a.text("id"), a.text("banker_order")} {
		if id != "" && s.do(here, "order.deliver", with{"order": id, "driver": "driver@MAV"}).OK && s.oneIn(5) {
			s.do("driver@MAV", "order.acknowledge", with{"order": id})
		}
	}
	if !s.Branch && (!a.OK || s.oneIn(2)) {
		s.do(here, "line.notice", plus(train, with{"case": "B", "gauge": t.Gauge}))
	}
}
