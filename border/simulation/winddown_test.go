package simulation_test

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	oracle "kordon/border/simulation"
	"kordon/gateway/testkit"
	"kordon/i18n"
)

// windDown brings the line back to free and open, and proves it with a train over each section: no
// state is a dead end.
func (s *shift) windDown() {
	s.kordon.SetClock(s.in(0).Truncate(24 * time.Hour).Add(30 * time.Hour)) // The next morning.
	for len(s.Moves) > 0 {
		// The newest first: a work train is in before its possession ends.
		s.endMove(s.Moves[len(s.Moves)-1])
	}
	for _, t := range s.live() {
		s.bringIn(t)
	}
	s.kordon.Read("auditor@MAV", func(tx *record.Tx) {
		if open := border.OpenClaims(tx); len(open) > 0 {
			s.t.Fatalf("everything is reported, but these claims are open: %+v", open)
		}
	})
	for _, m := range s.open {
		if m.undoes {
			m.settle()
		}
	}
	for _, section := range s.ownSections() {
		s.restore(section.Ends)
	}
	for _, section := range s.ownSections() {
		if !s.Branch {
			s.prove(section.Ends[0], section.Ends[1])
		}
	}
	if s.Branch {
		s.prove(s.Dispatchers()[1], s.Dispatchers()[0])
	}
}

func (s *shift) endMove(m *oracle.Move) {
	if m.Kind != oracle.Run {
		s.finish(m, s.must)
		return
	}
	claim := with{"train": m.Train.Number, "claim": m.ID}
	if m.State == oracle.Out {
		s.must(s.post(m.Train, m.From()), "line.return", plus(claim, with{"complete": true}))
	} else {
		s.must(s.post(m.Train, m.From()), "line.hold", claim)
	}
}

// bringIn takes a train off the line. Trains can stand so that none can be given a way, so it goes
// irregularly.
func (s *shift) bringIn(t *oracle.Train) {
	if !t.Stands {
		return
	}
	train, end := with{"train": t.Number}, s.Dispatchers()[0]
	if !slices.Contains(ahead(t, t.At), end) {
		s.must(s.post(t, t.At), "train.turn", plus(train, with{"to": end}))
	}
	s.must(s.post(t, t.At), "line.depart", plus(train, with{"to": end, "irregular": "without_consent"}))
	s.must(dispatcher(end), "line.arrive", train)
}

func (s *shift) restore(span oracle.Span) {
	ends := s.ends(span)
	to := with{"to": ends[0].to}
	s.do(ends[0].as, "section.contact", plus(to, with{"state": "restored"}))
	if reopening := s.do(ends[0].as, "section.reopen", to); reopening.OK {
		s.must(ends[1].as, "section.confirm", with{"change": reopening.text("id")})
	}
}

func (s *shift) prove(from, to string) {
	t := s.plan("passenger", from, to)
	s.must(dispatcher(from), "line.request", with{"train": t.Number, "to": to})
	grant := with{"train": t.Number, "gauge": t.Gauge}
	if s.Branch {
		grant["witness"] = "Example"
	}
	s.must(dispatcher(to), "line.grant", grant)
	s.must(dispatcher(from), "line.hold", with{"train": t.Number})
}

// review words all that was posted in every language, which fails on a missing text or fact, and
// checks the state against the journal.
func (s *shift) review() {
	s.kordon.Read("auditor@MAV", func(tx *record.Tx) {
		p := s.kordon.Desk.Printer(i18n.EN, "MAV")
		for _, m := range border.Messages.Find(tx, record.All) {
			p.All(m.Saying(tx.Net).Phrase())
		}
		for _, o := range border.Orders.Find(tx, record.All) {
			for _, item := range o.Items {
				p.All(item.Saying(tx.Net).Phrase())
			}
		}
	})
	testkit.Must(s.t, s.kordon.Desk.Store().Verify(s.t.Context(), nil))
}
