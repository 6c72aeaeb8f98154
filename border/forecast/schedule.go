package forecast

import (
	"cmp"
	"container/heap"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// rank says which moves book first. A later one gets the gaps that they leave.
type rank int

const (
	running   rank = iota
	given          // It has its consent.
	preferred      // Passengers, emergencies, and trains that stand on a branch line.
	asked
	ordinary
	unknown // Nobody knows when it will go, so it must not hold up those that can.
)

// turn orders moves: by rank, then by when they can start, then by how long they have waited.
type turn struct {
	rank    rank
	at, due time.Time
}

func (t turn) compare(other turn) int {
	return cmp.Or(cmp.Compare(t.rank, other.rank), t.at.Compare(other.at), t.due.Compare(other.due))
}

type queue []*journey

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(j any)   { *q = append(*q, j.(*journey)) }

func (q queue) Less(i, j int) bool {
	if order := q[i].turn.compare(q[j].turn); order != 0 {
		return order < 0
	}
	return q[i].train.Number < q[j].train.Number
}

func (q *queue) Pop() any {
	j := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return j
}

// schedule books every move of the journeys, each in its turn.
func (l *line) schedule(journeys []*journey) {
	q := queue(slices.DeleteFunc(slices.Clone(journeys), func(j *journey) bool { return len(j.moves) == 0 }))
	for _, j := range q {
		l.prepare(j)
	}
	for heap.Init(&q); len(q) > 0; {
		j := heap.Pop(&q).(*journey)
		if len(j.moves) > 0 && !l.deferForRoom(j) { // Its partner in a meeting may have booked the last.
			l.advance(j)
		}
		if len(j.moves) > 0 {
			heap.Push(&q, j)
		}
	}
}

// advance books a journey's next move.
func (l *line) advance(j *journey) {
	m, s := j.moves[0], j.next
	segments := m.claim.Segments
	if !j.running() {
		if m.ban.Open && !l.barred(j, m) { // It says more than a queue does, and less than a closed line.
			s.hold(m.ban)
		}
		l.holdForMeeting(&s, j, m)
		l.holdForStanding(&s, j, m)
		l.holdForRoom(&s, j, m)
		segments = l.fit(&s, j, m)
	}
	j.uncertain = j.uncertain || s.cause.Open

	at, calls := s.at, make([]Call, len(m.hops))
	for i, h := range m.hops {
		if i > 0 {
			at = at.Add(h.stop)
		}
		calls[i] = Call{Place: h.to, From: h.from, Leaves: at, Uncertain: j.uncertain, Segment: h.section.Segments(j.train.Gauge)[0]}
		if k := slices.IndexFunc(segments, func(id string) bool { return slices.Contains(h.section.Segments(0), id) }); k >= 0 {
			calls[i].Segment = segments[k]
		}
		if at = at.Add(h.takes); j.running() {
			at = record.Latest(wholeMinute(at), l.soon)
			if h.to == m.claim.To { // The time that its permission names.
				at = record.Latest(at, m.claim.Arrives)
			}
		}
		calls[i].At = at
	}
	calls[0].Cause = s.cause
	l.take(j, m, calls, s.at, at)
	if j.calls, j.moves = append(j.calls, calls...), j.moves[1:]; len(j.moves) > 0 {
		l.prepare(j)
	}
}

// take books the tracks of a move. A consent takes them from now on, however late its train leaves.
func (l *line) take(j *journey, m move, calls []Call, from, until time.Time) {
	book := func(segment string, cause Cause) {
		cause.Train, cause.Open = j.train.Number, j.uncertain
		l.book(booking{from: from, until: until, cause: cause, run: j.train.ID}, segment)
		if m.given() && from.After(l.tx.Now) {
			l.book(booking{from: l.tx.Now, until: from, cause: cause, run: j.train.ID, yields: true}, segment)
		}
	}
	for i, call := range calls {
		book(call.Segment, Cause{Kind: Occupied, Section: m.hops[i].section.ID})
	}
	if m.claim.ReturnKm != nil || m.claim.Irregular != "" { // These take more than one track a call.
		for _, segment := range m.claim.Segments {
			book(segment, Cause{Kind: Occupied, Section: m.claim.Section})
		}
	}
	for _, stretch := range l.stretches(m) {
		book(stretch, Cause{Kind: OneMoving})
	}
}

// stretches lists, where only one train may move in a dispatcher's stretch, those that a move needs.
// They are booked like tracks.
func (l *line) stretches(m move) []string {
	if l.tx.Net.Check(network.OneMoving) == nil {
		return nil
	}
	places := []string{m.from()}
	for _, h := range m.hops {
		places = append(places, h.to)
	}
	return record.Tagged("stretch", l.tx.Net.Controllers(places...)...)
}

// holdForMeeting keeps a train at its meeting place until the other is in.
func (l *line) holdForMeeting(s *start, j *journey, m move) {
	if partner := l.partner(j); partner != nil && m.from() == j.meeting.Place {
		comes := func(c Call) bool { return c.Place == m.from() }
		ahead := func(other move) bool { return other.to() == m.from() }
		for slices.ContainsFunc(partner.moves, ahead) {
			l.advance(partner)
		}
		if i := slices.IndexFunc(partner.calls, comes); i >= 0 {
			s.hold(Cause{Kind: Meeting, Place: m.from(), Train: partner.train.Number, Until: partner.calls[i].At, Open: partner.calls[i].Uncertain})
		}
	}
}

// holdForStanding keeps a train back for those that stand in its way on a branch line.
func (l *line) holdForStanding(s *start, j *journey, m move) {
	for _, other := range l.standing {
		stand := other.Stand
		aside := stand.LockedIn && !stand.Blocks(l.tx.Net.Place(stand.Place).ThroughTrack())
		passes := slices.ContainsFunc(m.hops, func(h hop) bool { return h.to == stand.Place })
		if aside || !passes || m.given() || other.ID == j.train.ID || j.meeting.Has(other.ID) {
			continue
		}
		cause := Cause{Kind: Standing, Place: stand.Place, Train: other.Number, Open: true}
		if o := l.journeys[other.ID]; o != nil && len(o.calls) > 0 {
			cause.Until, cause.Open = o.calls[0].Leaves, o.calls[0].Uncertain
		}
		s.hold(cause)
	}
}

func (l *line) partner(j *journey) *journey {
	for _, side := range j.meeting.Sides {
		if side.Run != j.train.ID && side.Run != "" {
			return l.journeys[side.Run]
		}
	}
	return nil
}

// needs lists what a move must have to itself. Of each entry any one will do.
func (l *line) needs(j *journey, m move) (needs [][]string) {
	for _, h := range m.hops {
		tracks := h.section.Segments(j.train.Gauge)
		if i := slices.IndexFunc(tracks, func(id string) bool { return slices.Contains(m.claim.Segments, id) }); i >= 0 && m.given() {
			tracks = tracks[i : i+1]
		}
		if needs = append(needs, tracks); l.tx.Net.Place(h.to).Unstaffed() { // Shunting takes the place.
			needs = append(needs, []string{h.to})
		}
	}
	if !m.given() {
		for _, stretch := range l.stretches(m) {
			needs = append(needs, []string{stretch})
		}
	}
	return needs
}

// barred reports whether a move needs a section whose every track is closed with no known end.
func (l *line) barred(j *journey, m move) bool {
	return len(l.bars) > 0 && slices.ContainsFunc(l.needs(j, m), func(tracks []string) bool {
		return !slices.ContainsFunc(tracks, func(segment string) bool { return l.bar(j, m, segment, j.next.at).Kind == "" })
	})
}

// bar returns what closes a segment, with no known end, to a move that starts at an instant.
func (l *line) bar(j *journey, m move, segment string, at time.Time) Cause {
	for _, b := range l.bars[segment] {
		if b.from.Before(at.Add(m.takes())) && !j.ignores(m, b) {
			return b.cause
		}
	}
	return Cause{}
}

// ignores reports whether a booking is nothing to a move.
func (j *journey) ignores(m move, b booking) bool {
	switch b.cause.Kind {
	case Occupied:
		if b.stuck && j.train.Kind.Rescues() {
			return true
		}
	case Suspended, Closed:
		return j.train.Kind.Rescues()
	case Works:
		if b.possession != "" && b.possession == m.claim.Possession || j.train.Kind.Rescues() {
			return true
		}
	case OneMoving: // Two that cross count as one.
		if j.meeting.Has(b.run) {
			return true
		}
	}
	return b.run == j.train.ID || b.yields && m.given()
}

// fit moves the start on until the move has all that it needs at once, and returns its tracks.
func (l *line) fit(s *start, j *journey, m move) []string {
	needs := l.needs(j, m)
	segments := make([]string, len(needs))
	for settled := false; !settled; {
		settled = true
		for i, tracks := range needs {
			var best Cause
			var bestBarred bool
			for k, segment := range tracks {
				wait := l.wait(j, m, segment, s.at)
				barred := l.bar(j, m, segment, record.Latest(s.at, wait.Until)).Kind != ""
				if k == 0 || bestBarred && !barred || bestBarred == barred && wait.Until.Before(best.Until) {
					best, bestBarred, segments[i] = wait, barred, segment
				}
			}
			s.hold(l.bar(j, m, segments[i], s.at))
			s.hold(best)
			settled = settled && best.Kind == ""
		}
	}
	return segments
}

// wait returns the last of the bookings that keep a move off a segment, with the time from which it fits.
func (l *line) wait(j *journey, m move, segment string, at time.Time) (cause Cause) {
	takes, open := m.takes(), false
	for i := range l.booked[segment] {
		b := &l.booked[segment][i]
		if !b.until.After(at) {
			continue
		} else if !b.from.Before(at.Add(takes)) {
			break
		}
		if !j.ignores(m, *b) {
			if at = wholeMinute(b.until); !open { // What has no known end stays the cause.
				cause, open = b.cause, b.cause.Open
			}
			cause.Until = at
		}
	}
	return cause
}
