package forecast

import (
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/yard"
)

const (
	// fullFor is how far ahead a yard that is full now is taken to be so.
	fullFor = 2 * time.Hour
	// clearing is how long a train that leaves needs to get off its track.
	clearing = time.Minute
	// mostDeferrals ends the wait of two trains that each want the other's track.
	mostDeferrals = 3
)

// berth is a receiving track, and the runs that stand on it or have been forecast onto it. Wagons
// that are no train have the blank run.
type berth struct {
	network.Track
	runs []string // None unless it is known to be taken.
}

func (l *line) berths(place *network.Place) []*berth {
	all, known := l.yards[place.ID]
	if known || place.Unstaffed() {
		return all
	}
	for _, surveyed := range yard.Survey(l.tx, place) {
		b := &berth{Track: surveyed.Track}
		for _, stay := range surveyed.Standing {
			if surveyed.State == yard.Taken {
				b.runs = append(b.runs, stay.Run)
			}
		}
		all = append(all, b)
	}
	l.yards[place.ID] = all
	return all
}

// full returns the tracks that suit a train at the end of its next move, if every one is taken. A
// station that has given its consent has room.
func (l *line) full(j *journey, m move, at time.Time) (suitable []*berth) {
	if m.given() || m.from() == m.to() || at.Sub(l.now) > fullFor {
		return nil
	}
	another := func(run string) bool { return run != j.train.ID }
	for _, b := range l.berths(l.tx.Net.Place(m.to())) {
		if b.OutOfUse || !b.Carries(j.train.Gauge) {
			continue
		} else if !slices.ContainsFunc(b.runs, another) {
			return nil
		}
		suitable = append(suitable, b)
	}
	return suitable
}

// vacated says when the last train will be off a track. If one of them has yet to book its way out,
// it returns that one instead. It returns neither if nobody knows.
func (l *line) vacated(b *berth, place string) (cause Cause, awaited *journey) {
	for _, run := range b.runs {
		o := l.journeys[run]
		if o == nil || o.uncertain {
			return Cause{}, nil
		}
		i := slices.IndexFunc(o.calls, func(c Call) bool { return c.From == place && c.Place != place })
		switch {
		case i < 0 && (o.turn.rank == unknown || !slices.ContainsFunc(o.moves, func(m move) bool { return m.from() == place })):
			return Cause{}, nil
		case i < 0:
			awaited = o
		case o.calls[i].Leaves.Add(clearing).After(cause.Until):
			cause = Cause{Kind: YardFull, Place: place, Train: o.train.Number, Until: o.calls[i].Leaves.Add(clearing)}
		}
	}
	if awaited != nil {
		return Cause{}, awaited
	}
	return cause, nil
}

// deferForRoom gives a train a later turn if the yard ahead is full: behind a train that is to leave
// it or, failing that, behind all that are free to run.
func (l *line) deferForRoom(j *journey) (deferred bool) {
	m, later := j.moves[0], turn{rank: unknown, at: j.turn.at, due: j.turn.due}
	berths := l.full(j, m, j.next.at)
	if len(berths) == 0 || j.turn.rank == unknown {
		return false
	}
	for _, b := range berths {
		cause, awaited := l.vacated(b, m.to())
		if cause.Kind != "" {
			return false
		}
		if awaited != nil && j.deferrals < mostDeferrals && awaited.turn.compare(later) < 0 {
			later = turn{rank: awaited.turn.rank, at: awaited.turn.at.Add(time.Nanosecond), due: j.turn.due}
		}
	}
	j.turn = later
	j.deferrals++
	return true
}

// holdForRoom keeps a train back until a track ahead is left, and then counts that one as its own.
func (l *line) holdForRoom(s *start, j *journey, m move) {
	berths := l.full(j, m, j.next.at)
	if len(berths) == 0 {
		return
	}
	var first *berth
	wait := Cause{Kind: YardFull, Place: m.to(), Open: true}
	for _, b := range berths {
		if cause, _ := l.vacated(b, m.to()); cause.Kind != "" && (first == nil || cause.Until.Before(wait.Until)) {
			first, wait = b, cause
		}
	}
	if s.hold(wait); first != nil {
		first.runs = []string{j.train.ID}
	}
}
