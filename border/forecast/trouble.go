package forecast

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/prepare"
	"kordon/border/record"
	"kordon/border/talk"
)

// enterTrouble says what is wrong with each train that is out. One that has stopped, or is long
// overdue, bars its tracks: no train can be sure of them, however much later it is due.
func (l *line) enterTrouble(journeys []*journey) {
	for _, j := range journeys {
		if len(j.moves) == 0 || !j.running() {
			continue
		}
		m := &j.moves[0]
		m.floor.cause = l.trouble(j.train, *m)
		if kind := m.floor.cause.Kind; kind == Stopped || kind == Overdue && l.lateness(*m) > patience {
			cause := Cause{Kind: Occupied, Section: m.hops[0].section.ID, Train: j.train.Number}
			l.close(booking{cause: cause, run: j.train.ID, stuck: true}, m.claim.Segments...)
		}
	}
}

// trouble says what is wrong with a train that is out.
func (l *line) trouble(t border.Train, m move) Cause {
	section := m.hops[0].section.ID
	_, said := talk.Standstill(l.tx, t, prepare.DriverOf(l.tx, t).User)
	if said || m.claim.Stop != nil || m.claim.Incomplete || m.claim.Divided != nil && m.claim.Divided.Recoupled == nil {
		return Cause{Kind: Stopped, Section: section, Open: true}
	}
	for _, segment := range m.claim.Segments {
		if i := slices.IndexFunc(l.bars[segment], func(b booking) bool { return b.cause.Kind == Suspended }); i >= 0 && !m.claim.Rescue {
			return l.bars[segment][i].cause
		}
	}
	if l.lateness(m) > overdueAfter && m.claim.Entered != m.to() {
		return Cause{Kind: Overdue, Place: m.to(), Open: true}
	}
	return m.floor.cause
}

// overdueAfter allows for running times that are medians, and for the time that a report takes.
const overdueAfter = 5 * time.Minute

// lateness is how long ago a train that is out should have come in.
func (l *line) lateness(m move) time.Duration {
	return l.tx.Now.Sub(record.Latest(m.floor.at.Add(m.takes()), m.claim.Arrives))
}
