package forecast

import (
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
)

// patience is how long a step may be overdue before nobody can say when it will come.
const patience = 30 * time.Minute

// start is the earliest that a move can begin, with the cause that best explains it.
type start struct {
	at    time.Time
	cause Cause
}

// hold keeps the move back until the cause ends. One with no known end cannot move the time, but
// explains more than any that does.
func (s *start) hold(c Cause) {
	later := c.Until.After(s.at)
	if later {
		s.at = c.Until
	}
	if c.Open {
		c.Until = time.Time{}
	}
	if (later || c.Open) && !s.cause.Open {
		s.cause = c
	}
}

// prepare works out when the next move could start if it had the line to itself.
func (l *line) prepare(j *journey) {
	t, m := j.train, j.moves[0]
	if j.deferrals = 0; j.running() {
		j.next, j.turn = m.floor, turn{rank: running, at: m.floor.at}
		return
	}
	ready := t.ReportedAt
	if len(j.calls) > 0 {
		ready = j.calls[len(j.calls)-1].At
	}
	if t.UnderWay() || len(j.calls) > 0 {
		if !m.given() || len(j.calls) > 0 { // With consent it is about to go, however long trains stand here.
			ready = ready.Add(m.hops[0].stop)
		}
	}
	due := record.Latest(ready, m.floor.at)
	s := start{at: record.Latest(l.now, due)}
	if m.floor.cause.Open || m.floor.at.After(record.Latest(l.tx.Now, ready)) {
		s.cause = m.floor.cause
	}
	l.holdTrain(&s, t, m)
	j.next, j.turn = s, turn{rank: ordinary, at: s.at, due: due}
	if len(j.calls) == 0 && !due.After(l.tx.Now) && l.couldLeave(j, m, s) {
		j.next.cause = l.awaited(m, due)
	}
	switch {
	case m.given():
		j.turn.rank = given
	case j.uncertain || j.next.cause.Open || m.ban.Open || l.barred(j, m):
		j.turn.rank = unknown
	case t.Kind == border.Passenger || t.Kind.Emergency() || t.Stand.Place != "":
		j.turn.rank = preferred
	case m.claim.State == track.Requested:
		j.turn.rank = asked
	}
}

// running reports whether the train is already making its next move.
func (j *journey) running() bool { return len(j.calls) == 0 && j.moves[0].claim.State == track.Out }

// holdTrain applies what the train lacks for a move, and the disruptions on its way.
func (l *line) holdTrain(s *start, t border.Train, m move) {
	switch {
	case t.Agreement == border.Pending:
		s.hold(Cause{Kind: AgreementPending, Open: true})
	case t.Agreement == border.NotAgreed:
		s.hold(Cause{Kind: NotAgreed, Open: true})
	case m.claim.State == track.Withdrawn:
		s.hold(Cause{Kind: Withdrawn, Place: m.claim.To, Open: true})
	}
	if h := m.hops[0]; h.section.Scans(h.to) && h.from != h.to && !t.WorkTrain {
		switch {
		case t.Kind.Emergency():
		case t.Gate.Notice == nil:
			s.hold(Cause{Kind: GateUnannounced, Place: h.from, Until: l.now.Add(l.tx.Net.Figures.GateNotice.Duration())})
		default:
			s.hold(Cause{Kind: GateNotice, Until: wholeMinute(t.Gate.Earliest(l.tx.Net))})
		}
		if t.NeedsGateOff() && !l.gateOff && !s.at.After(l.now) {
			s.hold(Cause{Kind: GateOn, Open: true})
		}
	}
	if t.Kind.Emergency() {
		return
	}
	for _, c := range l.disruptions[m.from()] {
		if c.Until.Equal(s.at) && s.cause.Kind == Delayed { // It is this disruption that delayed it.
			s.cause = c
		}
		s.hold(c)
	}
	for _, h := range m.hops {
		for _, c := range l.disruptions[h.to] {
			if !m.given() { // No consent is to be expected from there.
				s.hold(c)
			}
		}
	}
}

// couldLeave reports whether only a dispatcher's step keeps a train where it stands. It is asked
// before any train has booked, so trains that merely go first do not count.
func (l *line) couldLeave(j *journey, m move, s start) bool {
	if m.from() == j.meeting.Place && !j.meeting.IsIn(l.tx, j.meeting.Other(l.tx, j.train)) {
		return false
	}
	l.holdForStanding(&s, j, m)
	l.fit(&s, j, m)
	return s.cause.Kind == "" && m.ban.Kind == "" && l.full(j, m, s.at) == nil
}

// awaited names the step that a train which could leave is waiting for.
func (l *line) awaited(m move, due time.Time) (cause Cause) {
	switch m.claim.State {
	case track.Requested:
		cause = Cause{Kind: Unanswered, Place: m.claim.To}
		if awaited := track.Awaited(m.claim.Consents); len(awaited) > 0 {
			cause.Place = awaited[0]
		}
	case track.Granted:
		cause = Cause{Kind: NotLeft, Place: m.from()}
	default:
		cause = Cause{Kind: NotAsked, Place: m.from()}
	}
	cause.Open = l.now.Sub(record.Latest(due, m.claim.LastStep())) > patience
	return cause
}
