package simulation_test

import (
	"fmt"
	"strings"

	"kordon/border/record"
	"kordon/gateway/desk"
)

// papers are the commands that move nothing, and so need no player of their own.
var papers = strings.Fields(`duty.take train.delay train.driver train.ready line.notice message.acknowledge
	message.contest message.remark section.verify fault.record fault.action order.issue`)

// paperwork gives one of them with any values, or takes a step that belongs to a train's papers.
func (s *shift) paperwork() {
	as, live := s.keeper(pick(s, s.places...)), s.live()
	if len(live) == 0 {
		return
	}
	t := pick(s, live...)
	train := with{"train": t.Number}
	switch roll := s.rand.IntN(12); {
	case roll == 0:
		s.do(s.keeper(t.At), "train.amend", plus(train, with{"gauge": s.anyGauge(), "reason": "typing_error"}))
	case roll == 1:
		a := s.do(as, "restriction.add_station", with{"track": "1", "speed_kmh": 10, "reason": "track_fault"})
		s.undo(a, as, "restriction.lift", with{"restriction": a.text("id")})
	case roll == 2:
		a := s.do(as, "fault.record", with{"finding": "The points are stiff"})
		s.undo(a, as, "fault.clear", with{"fault": a.text("id"), "remedy": "Oiled"})
	case roll == 3 && s.Branch:
		a := s.do(as, "dispute.raise", plus(train, with{"reason": "The other should go first"}))
		s.undo(a, as, "dispute.settle", plus(train, with{"arbiter": "Example", "decision": "It goes"}))
	case roll == 4 && s.Branch:
		s.do(as, "train.makeup", plus(train, with{"length_m": pick(s, 60, 140, 320), "axle_load_kn": 180, "rear_engine": true}))
	case roll < 5 && s.posted["train.extra"+t.Number] != "":
		answer := with{"notice": s.posted["train.extra"+t.Number], "agree": false}
		s.undo(s.do(as, "notice.answer", answer), as, "notice.answer", plus(answer, with{"agree": true}))
	default:
		name := pick(s, papers...)
		command, _ := desk.Command(name)
		input := with{}
		for _, f := range command.Input {
			if !f.Optional {
				input[f.Name] = s.value(f, t.Number)
			}
		}
		s.do(as, name, input)
	}
}

func (s *shift) value(f record.Field, train string) any {
	switch {
	case f.Name == "gauge":
		return s.anyGauge()
	case len(f.Choices) > 0:
		return pick(s, f.Choices...)
	case f.Kind == record.ID:
		return fmt.Sprint("e", s.seq-int64(s.rand.IntN(15)))
	case f.Kind == record.Integer:
		return 1 + s.rand.IntN(20)
	case f.Kind == record.Place:
		return pick(s, s.places...)
	case f.Kind == record.Train:
		return train
	}
	return pick(s, append(f.Suggest, "as typed")...)
}

// gate has customs judge a train that has passed the X-ray gate, and order another scan if it failed.
func (s *shift) gate(train with) {
	const customs = "customs@eperjeske"
	if s.do(customs, "xray.record", plus(train, with{"min_kmh": pick(s, 5, 5, 12), "max_kmh": 15})).text("outcome") == "failed" {
		s.do(customs, "xray.rescan", train)
	}
	if s.oneIn(2) {
		s.do(customs, "xray.switch_on", train)
	}
}
