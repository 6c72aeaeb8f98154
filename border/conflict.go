package border

import (
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// The audit keeps two trains off one track now. What is entered afterwards can still show that two
// were on it then. That is a fact: it is kept, and marked on both departures.

// FormConflict tells both ends of two movements that were on one track at the same time.
const FormConflict Form = "conflict"

// Conflict names the departure of another movement that was on the track at the same time.
type Conflict struct {
	Report string `json:"report"`
	Train  string `json:"train"`
}

// ConflictingTrains lists the numbers of the trains that a departure is in conflict with.
func (m Message) ConflictingTrains() (numbers []string) {
	for _, c := range m.Conflicts {
		numbers = append(numbers, c.Train)
	}
	return numbers
}

// atTheSameTime lists the other trains' claims that were out while this one was, wherever they were.
// Paper has no seconds, so within one minute a train may leave after another has come in.
func (c Claim) atTheSameTime(tx *record.Tx) (others []Claim) {
	leftBeforeEnd := func(a, b Claim) bool {
		return b.Ended == nil || a.Departed.At.Truncate(time.Minute).Before(b.Ended.At.Truncate(time.Minute))
	}
	near, seen, zone := OpenClaims(tx), map[string]bool{}, tx.Net.Zone(c.From)
	days := 1
	if c.Ended != nil {
		days += int(min(c.Ended.At.Sub(c.Departed.At), longestLogged).Hours() / 24)
	}
	for i := -2; i <= days+1; i++ { // A stalled train may have neither of its reports on these days.
		for _, m := range Messages.Find(tx, "day:"+c.From+":"+network.Day(c.Departed.At.In(zone).AddDate(0, 0, i), zone)) {
			if m.Undo != nil && !seen[m.Claim] && (m.Section == c.Section || tx.Net.Control != nil) {
				other, _ := claims.Get(tx, m.Claim)
				near, seen[m.Claim] = append(near, other), true
			}
		}
	}
	for _, o := range near {
		listed := slices.ContainsFunc(others, func(known Claim) bool { return known.ID == o.ID })
		if !listed && o.Run != c.Run && o.Purpose == "" && o.Departed != nil && leftBeforeEnd(c, o) && leftBeforeEnd(o, c) {
			others = append(others, o)
		}
	}
	return others
}

// likeliestTracks chooses for a logged movement, where several tracks would do, one that was free.
func (c Claim) likeliestTracks(tx *record.Tx) (segments []string) {
	for _, need := range c.Footprint(tx.Net) {
		if len(need) > 1 {
			others := c.atTheSameTime(tx)
			need = append(where(need, func(segment string) bool {
				return !slices.ContainsFunc(others, func(o Claim) bool { return slices.Contains(o.Segments, segment) })
			}), need...)
		}
		segments = append(segments, need[0])
	}
	return segments
}

// conflictsWith reports whether two movements at the same time had a track between places in common.
// Unless one is from a paper log, the rules may have let them share it.
func (c Claim) conflictsWith(tx *record.Tx, o Claim) bool {
	mayShare := tx.Net.Control != nil || c.Rescue || o.Rescue || c.Possession != "" && c.Possession == o.Possession
	return (c.Logged || o.Logged || !mayShare) && slices.ContainsFunc(c.Segments, func(segment string) bool {
		return tx.Net.Place(segment) == nil && slices.Contains(o.Segments, segment)
	})
}

// departure returns the claim's latest report of a departure.
func (c Claim) departure(tx *record.Tx) (last Message) {
	for _, m := range MessagesOfRun(tx, c.Run) {
		if m.Claim == c.ID && m.Undo != nil && m.Undo.State != track.Out && m.Form != FormArrived {
			last = m
		}
	}
	return last
}

// markConflicts brings the marks on a movement, and on those that it met, in line with its times. It
// tells both ends of each new conflict, and returns how many there are.
func (c Claim) markConflicts(tx *record.Tx) int {
	own := c.departure(tx)
	var now []Conflict
	if c.Departed != nil {
		for _, o := range where(c.atTheSameTime(tx), func(o Claim) bool { return c.conflictsWith(tx, o) }) {
			now = append(now, Conflict{o.departure(tx).ID, o.Train})
		}
	}
	for _, k := range slices.Concat(own.Conflicts, now) {
		holds := slices.Contains(now, k)
		other, ok := Messages.Get(tx, k.Report)
		if !ok || holds == slices.Contains(own.Conflicts, k) {
			continue
		}
		if other.Conflicts = where(other.Conflicts, func(k Conflict) bool { return k.Report != own.ID }); holds {
			other.Conflicts = append(other.Conflicts, Conflict{own.ID, c.Train})
			m := Message{Form: FormConflict, Particulars: own.Particulars, Run: c.Run, About: own.ID, Unseen: []string{c.From, c.To}}
			m.Number, m.Until = other.Train, other.Time
			Post(tx, m, c.From, c.To)
		} else {
			own.endConflictAlert(tx, other)
			other.endConflictAlert(tx, own)
		}
		Messages.Put(tx, other.ID, other)
	}
	if !slices.Equal(own.Conflicts, now) {
		own.Conflicts = now
		Messages.Put(tx, own.ID, own)
	}
	return len(now)
}

func (m Message) endConflictAlert(tx *record.Tx, other Message) {
	for _, alert := range MessagesOfRun(tx, m.Run) {
		if alert.Form == FormConflict && alert.About == m.ID && alert.Number == other.Train {
			alert.Unseen = nil
			Messages.Put(tx, alert.ID, alert)
		}
	}
}

// reviewConflicts is markConflicts for a report on a train's claim. One that is made there and then
// can add none that the audit has not told of.
func (c Claim) reviewConflicts(tx *record.Tx) {
	if c.Purpose == "" && !tx.Stamp().Entered.IsZero() {
		c.markConflicts(tx)
	}
}
