package forecast

import (
	"slices"
	"time"

	"kordon/border/record"
	"kordon/border/talk"
	"kordon/border/track"
)

// sameRun keeps a request, which names only a number, from the next day's train.
const sameRun = 12 * time.Hour

// holdForLocomotives keeps trains where they lack one, by a request to the other railway or by the
// station's own word. The journeys are in the order of their departures.
func (l *line) holdForLocomotives(journeys []*journey) {
	for _, want := range l.tx.Rules.Locomotives(l.tx) {
		i := slices.IndexFunc(journeys, func(j *journey) bool { return j.wants(want) })
		if i >= 0 {
			l.awaitLocomotive(journeys[i].moveFrom(want.Place), want.Promised, 0)
		}
	}
	for _, word := range talk.LocomotivesAwaited(l.tx) {
		j := l.journeys[word.Run]
		if j == nil || j.train.Ready != nil && word.Stamp.Before(j.train.Ready.Stamp) {
			continue
		}
		if m := j.moveFrom(word.Speaker); m != nil && !word.Stamp.Before(m.claim.Asked) {
			l.awaitLocomotive(m, word.Time, patience) // Nobody has to say that this one has come.
		}
	}
}

func (j *journey) wants(w record.WantedLocomotive) bool {
	t := j.train
	return t.Number == w.Train && t.Gauge == w.Gauge && t.Departs.Sub(w.Wanted) < sameRun && j.moveFrom(w.Place) != nil
}

// moveFrom returns the move on which the train has yet to leave a place, or nil.
func (j *journey) moveFrom(place string) *move {
	if i := slices.IndexFunc(j.moves, func(m move) bool { return m.from() == place && m.claim.State != track.Out }); i >= 0 {
		return &j.moves[i]
	}
	return nil
}

// awaitLocomotive holds a move until a time. With none, or once it is past by more than the grace,
// nobody knows. A train that has its consent has its locomotive.
func (l *line) awaitLocomotive(m *move, due time.Time, grace time.Duration) {
	cause := Cause{Kind: Locomotive, Place: m.from(), Open: true}
	if l.tx.Now.Sub(due) <= grace {
		cause.Until, cause.Open = due.Truncate(time.Minute), false // As the deadline is shown.
	}
	if !m.given() {
		m.floor.hold(cause)
	}
}
