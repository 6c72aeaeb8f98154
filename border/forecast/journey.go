package forecast

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/track"
)

// journey is what is left of a train's way, and how far it has been booked.
type journey struct {
	train   border.Train
	moves   []move // Those that are still to be booked.
	calls   []Call
	left    time.Time // When it left, if it is running.
	meeting border.Meeting

	next      start // Of the first of the moves, before any track is looked at.
	uncertain bool  // Something with no known end lies behind it.
	turn      turn
	deferrals int // How often it has given up its turn for this move.
}

// move is as much of a way as a train is given at once: a section on the border, and on a controlled
// line all up to where it can wait for another train.
type move struct {
	hops  []hop
	claim border.Claim // Zero if nobody has asked for it.
	floor start        // Its time by the plan and by what was said of the train.
	ban   Cause        // Zero unless a ban may keep the train from making it.
}

// hop is a run over one section.
type hop struct {
	from, to    string
	section     *network.Section
	stop, takes time.Duration // The stop comes before the run.
}

func (m move) from() string { return m.hops[0].from }
func (m move) to() string   { return m.hops[len(m.hops)-1].to }

// given reports whether the train has the track for the move.
func (m move) given() bool { return m.claim.State == track.Granted || m.claim.State == track.Out }

func (m move) takes() (d time.Duration) {
	for _, h := range m.hops {
		d += h.stop + h.takes
	}
	return d - m.hops[0].stop
}

func (l *line) journeyOf(t border.Train) *journey {
	j := &journey{train: t, left: t.ReportedAt}
	l.journeys[t.ID] = j
	if t.Working.Meeting != "" {
		if m, ok := t.PendingMeeting(l.tx); ok && m.Agreed() {
			j.meeting = m
		}
	}
	plan := l.times.Plan(t)
	for at := t.Leg; at < len(plan); {
		c := l.takeClaim(t, t.Route[at])
		if c.ReturnKm != nil {
			j.moves = append(j.moves, l.trip(t, c))
			if !c.Rescan {
				break
			}
			continue
		}
		end := at + 1
		if c.Via != nil {
			end = max(end, slices.Index(t.Route, c.To))
		} else if l.tx.Net.Control != nil {
			end = len(plan)
		}
		if c.State == track.Out { // It may have been reported past some places.
			at = max(at, min(end-1, slices.Index(t.Route, c.Passed)))
		}
		if meets := slices.Index(t.Route, j.meeting.Place); at < meets && meets < end {
			j.moves, at = append(j.moves, l.move(t, plan, at, meets, c)), meets
		}
		j.moves, at = append(j.moves, l.move(t, plan, at, end, c)), end
	}
	// A network that was adopted later may lack part of the way.
	if lost := slices.IndexFunc(j.moves, func(m move) bool {
		return slices.ContainsFunc(m.hops, func(h hop) bool { return h.section == nil || len(h.section.Segments(t.Gauge)) == 0 })
	}); lost >= 0 {
		j.moves = j.moves[:lost]
	}
	if len(j.moves) > 0 {
		l.hear(j, plan)
	}
	return j
}

// takeClaim returns the train's claim from a place. A withdrawn one stays among the other holders.
func (l *line) takeClaim(t border.Train, from string) border.Claim {
	own := l.claims[t.ID]
	i := slices.IndexFunc(own, func(c border.Claim) bool { return c.Purpose == "" && c.From == from })
	if i < 0 {
		return border.Claim{}
	}
	c := own[i]
	if c.State != track.Withdrawn {
		l.claims[t.ID] = slices.Delete(own, i, i+1)
	} else {
		c.ReturnKm = nil // It permits no trip any more.
	}
	return c
}

func (l *line) move(t border.Train, plan []Leg, from, to int, c border.Claim) move {
	m := move{claim: c}
	for i := from; i < to; i++ {
		leg := plan[i]
		h := hop{from: leg.From, to: leg.To, section: l.tx.Net.Between(leg.From, leg.To), takes: max(time.Minute, leg.Arrives.Sub(leg.Departs))}
		if i > 0 {
			h.stop = leg.Departs.Sub(plan[i-1].Arrives)
		}
		m.hops = append(m.hops, h)
	}
	if from == 0 || t.Kind == border.Passenger && !t.Arrives.IsZero() { // Passengers are not left behind.
		m.floor.at = plan[from].Departs
	}
	return m
}

// trip is a run to a kilometre and back. It is taken to turn half way through its last section.
func (l *line) trip(t border.Train, c border.Claim) move {
	h, way := hop{from: c.From, to: c.From, section: l.tx.Net.Section(c.Section)}, c.Way()
	for i := 1; i < len(way); i++ {
		if h.takes += l.times.Running(way[i-1], way[i], t.Kind).Duration(); i < len(way)-1 {
			h.takes += l.times.Running(way[i], way[i-1], t.Kind).Duration()
		}
	}
	m := move{hops: []hop{h}, claim: c}
	if !t.UnderWay() {
		m.floor.at = t.Departs
	}
	return m
}

// hear takes in what only the train's messages tell. Few trains need them read.
func (l *line) hear(j *journey, plan []Leg) {
	t, first := j.train, &j.moves[0]
	if first.claim.State == track.Out {
		j.left = first.claim.Departed.At
		first.floor.at = j.left
	}
	if t.Delay == 0 && !l.refused[t.ID] && first.claim.Passed == "" {
		return
	}
	var delay, refusal border.Message
	stale := false // A report says more of a train than a delay that was told before it.
	for _, m := range border.MessagesOfRun(l.tx, t.ID) {
		switch {
		case m.Form == border.FormDelay:
			delay, stale = m, false
		case m.ID == t.LastReport:
			stale = t.UnderWay()
		case m.Form == border.FormRefused:
			refusal = m
		case m.Form == border.FormPassed && m.Claim == first.claim.ID:
			first.floor.at = m.Stamp.At
		}
	}
	if t.Delay > 0 && !stale {
		late, cause := time.Duration(t.Delay)*time.Minute, Cause{Kind: Delayed, Reason: delay.Reason}
		leg := plan[slices.Index(t.Route, first.from())]
		if cause.Until = leg.Departs.Add(late); !t.Running {
			first.floor.hold(cause)
		} else if lost := cause.Until.Sub(first.floor.at); lost > 0 {
			first.hops[0].takes += lost
			first.floor.cause = Cause{Kind: Delayed, Reason: delay.Reason}
		}
	}
	for i := range j.moves {
		if m := &j.moves[i]; l.refused[t.ID] && m.claim.ID == "" && m.from() == refusal.From {
			// With no time to ask again, or once that has long passed, nobody knows.
			open := l.now.Sub(refusal.Until) > patience
			m.floor.hold(Cause{Kind: Refused, Place: refusal.Stamp.Place, Reason: refusal.Reason, Until: refusal.Until, Open: open})
		}
	}
}
