package forecast

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/border/track"
)

// line is all that a forecast reads once, and the bookings that it makes.
type line struct {
	tx    *record.Tx
	now   time.Time // Rounded up to the minute.
	soon  time.Time // The earliest that something which is not yet reported can be over.
	times Times

	claims      map[string][]border.Claim // The open ones, by run. A journey takes its own out.
	refused     map[string]bool           // The runs whose latest request was refused.
	disruptions map[string][]Cause        // By place.
	standing    []border.Train            // At unstaffed places.
	gateOff     bool

	booked   map[string][]booking // By segment, in the order of their starts.
	bars     map[string][]booking // What closes a segment from some time on, with no known end.
	journeys map[string]*journey  // By run.
	yards    map[string][]*berth  // By place, once it has been looked at.
}

// booking is a time in which a segment is not to be had.
type booking struct {
	from, until time.Time
	cause       Cause
	run         string
	possession  string
	yields      bool // To a train that already has its consent.
	stuck       bool // It is a train that may need help.
}

func survey(tx *record.Tx) *line {
	recent := border.LatestClaims(tx, sample)
	l := &line{
		tx: tx, now: wholeMinute(tx.Now), soon: tx.Now.Truncate(time.Minute).Add(time.Minute), times: timesFrom(tx, recent),
		claims: map[string][]border.Claim{}, refused: map[string]bool{}, disruptions: map[string][]Cause{},
		standing: border.Standing(tx), gateOff: border.GateOffSince(tx) != nil,
		booked: map[string][]booking{}, bars: map[string][]booking{}, journeys: map[string]*journey{}, yards: map[string][]*berth{},
	}
	for _, c := range slices.Backward(recent) {
		if c.Purpose == "" {
			l.refused[c.Run] = c.State == track.Refused
		}
	}
	for _, c := range border.OpenClaims(tx) {
		l.claims[c.Run] = append(l.claims[c.Run], c)
	}
	for _, d := range hindrance.DisruptionsInForce(tx) {
		for _, place := range d.Places {
			l.disruptions[place] = append(l.disruptions[place], Cause{Kind: Disrupted, Place: place, Reason: d.Reason, Until: wholeMinute(d.Until)})
		}
	}
	l.enterSections()
	l.enterWorks()
	return l
}

func wholeMinute(at time.Time) time.Time { return at.Add(time.Minute - 1).Truncate(time.Minute) }

// trains lists the open runs that have not lapsed. A claim keeps its run alive.
func (l *line) trains() []border.Train {
	trains, _ := border.Trains.Current(l.tx, "open", record.Page{})
	for _, run := range slices.Sorted(maps.Keys(l.claims)) {
		if slices.ContainsFunc(trains, func(t border.Train) bool { return t.ID == run }) {
			continue
		}
		if t, ok := border.Trains.Get(l.tx, run); ok && t.Open() {
			trains = append(trains, t)
		}
	}
	slices.SortStableFunc(trains, func(a, b border.Train) int { return a.Expected().Compare(b.Expected()) })
	return trains
}

func (l *line) book(b booking, segments ...string) {
	for _, segment := range segments {
		all := l.booked[segment]
		i, _ := slices.BinarySearchFunc(all, b.from, func(other booking, from time.Time) int { return other.from.Compare(from) })
		l.booked[segment] = slices.Insert(all, i, b)
	}
}

// close enters a closure. One that has no end, or has overrun it, holds until somebody lifts it.
func (l *line) close(b booking, segments ...string) {
	if b.until.After(l.tx.Now) {
		l.book(b, segments...)
		return
	}
	b.cause.Open = true
	for _, segment := range segments {
		l.bars[segment] = append(l.bars[segment], b)
	}
}

func (l *line) enterSections() {
	for _, section := range l.tx.Net.Sections {
		s, all := border.SectionOf(l.tx, section.ID), section.Segments(0)
		if change, ok := border.Changes.Get(l.tx, s.Suspension); ok {
			l.close(booking{cause: Cause{Kind: Suspended, Section: s.ID, Reason: change.Reason}}, all...)
		}
		if len(s.Unverified) > 0 {
			l.close(booking{cause: Cause{Kind: Unverified, Section: s.ID}}, all...)
		}
		for _, segment := range all {
			if s.Silence != nil && (s.Silence.Total || s.ByPhone([]string{segment})) {
				l.close(booking{cause: Cause{Kind: NoContact, Section: s.ID}}, segment)
			}
		}
	}
}

// enterWorks enters closures, and possessions that are approved or have started.
func (l *line) enterWorks() {
	for _, place := range l.tx.Net.Places {
		var sections []string // Those that begin here, so that each is looked at once.
		for _, s := range l.tx.Net.SectionsAt(place.ID) {
			if s.Ends[0] == place.ID {
				sections = append(sections, s.ID)
			}
		}
		if len(sections) == 0 {
			continue
		}
		for _, r := range border.Restrictions.Find(l.tx, "open:"+place.ID) {
			if r.Closed && slices.Contains(sections, r.Section) && !r.Over(l.tx.Now) {
				b := booking{from: r.Time, until: r.Until, cause: Cause{Kind: Closed, Section: r.Section, Reason: r.Reason}}
				l.close(b, l.tx.Net.Section(r.Section).Segments(r.Gauge)...)
			}
		}
		for _, p := range border.OpenPossessions(l.tx, place.ID) {
			b := booking{until: p.Until, cause: Cause{Kind: Works, Section: p.Section, Reason: p.Reason}, possession: p.ID}
			switch {
			case !slices.Contains(sections, p.Section):
			case p.Stage == border.Started:
				l.close(b, p.Segments...)
			case p.Stage == border.Approved && p.Until.After(l.tx.Now):
				b.from, b.yields = p.Time, true
				l.book(b, p.Segments...)
			}
		}
	}
}

// enterOtherHolders books what takes a track and is no train's way ahead: bankers, shunting, work on
// points, and consents that were withdrawn or whose run is closed.
func (l *line) enterOtherHolders() {
	var others []border.Claim
	for _, claims := range l.claims {
		others = append(others, claims...)
	}
	slices.SortFunc(others, func(a, b border.Claim) int {
		return cmp.Or(cmp.Compare(a.Asked.Seq, b.Asked.Seq), cmp.Compare(a.ID, b.ID))
	})
	for _, c := range others {
		if !c.State.Takes() || c.Purpose == track.ForPossession {
			continue
		}
		b := booking{until: c.Until, cause: Cause{Kind: Occupied, Section: c.Section, Train: c.Train}}
		switch {
		case c.Purpose == track.ForShunting:
			b.cause = Cause{Kind: Shunting, Place: c.To}
		case c.Purpose == track.ForMaintenance:
			b.cause = Cause{Kind: Works, Section: c.Section}
		case c.State == track.Out:
			b.until = c.Departed.At.Add(l.times.Running(c.From, c.To, c.Kind).Duration())
		default:
			b.run = c.Run
		}
		if !b.until.After(l.tx.Now) {
			b.until, b.cause.Open = l.soon, true
		}
		l.book(b, c.Segments...)
	}
}
