// Package track keeps Kordon's one promise: a track is never given to two movements.
//
// A movement takes segments of the line by a [Claim], and a train that stands at an unstaffed place
// takes that place by its [Stand]. Whoever takes a segment keeps all others off it, but for the cases
// in [exceptions]. [Audit] runs after every command and judges what that has changed:
//
//   - A permission is refused if anything is in its way. So a rule that forgets a check cannot give a
//     track away.
//   - A fact, such as a train that left without consent, is kept. It is then in the way of whatever it
//     overlaps: those claims get no further permission while it lasts, and their holders are told.
//
// The package only reads. It decodes the fields that it needs from the stored claims, trains and
// meetings, and trusts nothing that a rule has worked out in memory.
package track

import (
	"fmt"
	"slices"

	"kordon/border/record"
)

// Conflict is the audit's refusal of a permission, with what is in its way.
type Conflict []Holder

func (c Conflict) Error() string { return fmt.Sprintf("the track is taken: %v", []Holder(c)) }

// Overrun is a claim or a standing train in whose way a fact has put something.
type Overrun struct{ Of, By Holder }

// Audit judges what a command has done to the track. The error is a [Conflict], or else a rule's mistake.
func Audit(tx *record.Tx) (overruns []Overrun, err error) {
	var conflict Conflict
	for was, c := range claims.Changed(tx) {
		effect := effectOf(was, c)
		if mistake := c.mistake(tx, was, effect); mistake != "" {
			return nil, fmt.Errorf("claim %s, from %q to %q, %s", c.ID, was.State, c.State, mistake)
		}
		switch {
		case effect == permission:
			conflict = append(conflict, c.Obstacles(tx)...)
		case effect == fact:
			overruns = append(overruns, overrunBy(tx, Holder{Claim: c}, c.Segments...)...)
			for _, h := range c.Obstacles(tx) {
				if h.Stands() {
					overruns = append(overruns, Overrun{h, Holder{Claim: c}})
				}
			}
		case c.Entered != was.Entered:
			conflict = append(conflict, c.ObstaclesToEntry(tx, c.Entered)...)
		}
	}
	for was, t := range trains.Changed(tx) {
		switch s := t.Stand; {
		case s.Place == "" || s.Place == was.Stand.Place && s.Track == was.Stand.Track && s.LockedIn == was.Stand.LockedIn:
		case t.LastReport == was.LastReport: // Without a report, it was permitted to stand there.
			conflict = append(conflict, s.Obstacles(tx, t.ID)...)
		default:
			overruns = append(overruns, overrunBy(tx, t.holder(), s.Place)...)
		}
	}
	for was, m := range meetings.Changed(tx) {
		if was.Agreed() && !m.Agreed() {
			conflict = append(conflict, m.keptApart(tx)...)
		}
	}
	if len(conflict) > 0 {
		return nil, conflict
	}
	return overruns, nil
}

// mistake says what no rule may do to a claim, whoever else is on the line.
func (c Claim) mistake(tx *record.Tx, was Claim, effect effect) string {
	takes := func(segment string) bool { return slices.Contains(c.Segments, segment) }
	lacks := func(need []string) bool { return !slices.ContainsFunc(need, takes) }
	switch {
	case effect == impossible:
		return "is no transition"
	case effect == permission && (was.State == Withdrawn || len(Awaited(c.Consents)) > 0):
		return "lacks a consent"
	case effect != harmless && slices.ContainsFunc(c.Footprint(tx.Net), lacks):
		return "does not take all that its movement needs"
	}
	return ""
}

// overrunBy lists the other movements' claims on the segments that now have the holder in their way.
func overrunBy(tx *record.Tx, by Holder, segments ...string) (overruns []Overrun) {
	for _, h := range Holders(tx, segments...) {
		if (h.State == Granted || h.State == Out) && h.Run != by.Run && slices.ContainsFunc(h.Obstacles(tx), by.is) {
			overruns = append(overruns, Overrun{h, by})
		}
	}
	return overruns
}

// keptApart lists the trains that only the meeting kept out of each other's way.
func (m Meeting) keptApart(tx *record.Tx) (partners []Holder) {
	for _, h := range Holders(tx, m.Place) {
		if h.Meeting == m.ID {
			partners = append(partners, slices.DeleteFunc(h.Obstacles(tx), func(o Holder) bool { return !m.Has(o.Run) })...)
		}
	}
	return partners
}
