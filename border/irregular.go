package border

import (
	"cmp"
	"fmt"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// departIrregularly records a departure whatever the rules say of it: it has happened, and the
// track is taken until it is reported.
func departIrregularly(tx *record.Tx, in departInput) (departResult, error) {
	t, c, err := in.find(tx, sender, track.Requested, track.Granted, track.Withdrawn)
	described := in.To != "" && in.Gauge != 0
	switch rule := record.RuleOf(err); {
	case described && (rule == record.CodeUnknownTrain || rule == record.CodeForbidden):
		t, c, err = in.unplanned(tx)
	case err != nil:
	case c.State == track.Out && in.within(c):
		err = c.alreadyDeparted(tx)
	case c.ID != "" && in.within(c):
	case t.couldLeave(tx.Here) && in.wayOf(tx, t) != nil:
		if c.ID != "" && c.State != track.Out { // It has gone farther than it was to, and the new claim has all that this had.
			c.become(tx, track.Held)
		}
		c = newClaim(tx, "", t, in.wayOf(tx, t)...)
	case described:
		t, c, err = in.unplanned(tx)
	default:
		err = record.Refuse("train.not_here/irregular", "4.2", record.Facts{"train": t.Number, "whereabouts": t.Whereabouts(tx)})
	}
	if err == nil {
		err = tx.After(t.ReportedAt)
	}
	if err != nil {
		return departResult{}, err
	}
	if t.Cancelled != nil && tx.Net.Control != nil { // Its vehicles are on the line now, and only an open run can report them away.
		t.Cancelled = nil
		t.Number = t.freeNumber(tx)
	}
	c.Train, c.Irregular = t.Number, string(in.Irregular)
	c.Segments = c.lay(tx)
	c.Rescue, _ = c.rescues(tx)
	m := c.message(FormIrregular)
	m.Track, m.Reason, m.Unseen = in.Track, in.Irregular, []string{c.To}
	return leave(tx, t, c, m), nil
}

// within reports whether the claim covers the departure as it is described.
func (in departInput) within(c Claim) bool {
	return cmp.Or(in.Gauge, c.Gauge) == c.Gauge && slices.Contains(c.Way()[1:], cmp.Or(in.To, c.To))
}

// couldLeave reports whether the run has still to leave a place that it has reached, or may have.
func (t Train) couldLeave(place string) bool {
	return !t.Finished && t.Next(place) != "" && (t.StandsAt(place) || slices.Index(t.Route, place) > t.Leg)
}

// wayOf returns the way that the run has left on, or nil if the description does not fit it. As with
// a permission, that is to the next place or, on a controlled line, to any that is named.
func (in departInput) wayOf(tx *record.Tx, t Train) []string {
	way := t.way(tx.Here, cmp.Or(in.To, t.Next(tx.Here)))
	if cmp.Or(in.Gauge, t.Gauge) != t.Gauge || len(way) > 2 && tx.Net.Control == nil {
		return nil
	}
	return way
}

// unplanned makes a run of what left without one.
func (in departInput) unplanned(tx *record.Tx) (Train, Claim, error) {
	section, err := SectionTo(tx, in.To)
	if err != nil {
		return Train{}, Claim{}, err
	}
	t := Train{
		ID: Trains.NewID(tx), Number: in.Train, Date: network.Day(tx.At, tx.Net.Zone(tx.Here)), Kind: Freight, Gauge: in.Gauge,
		Route: tx.Net.Route(tx.Here, in.To, in.Gauge), Departs: tx.At, Planned: tx.Stamp(), Unplanned: true,
	}
	if len(section.Segments(in.Gauge)) == 0 || t.Route == nil {
		return Train{}, Claim{}, record.Invalid("gauge", "no_route", record.Facts{"gauge": in.Gauge})
	}
	t.Number = t.freeNumber(tx)
	return t, newClaim(tx, "", t, t.Route...), nil
}

// freeNumber returns the run's number, with "/2" or more added if another open run of its date has it.
func (t Train) freeNumber(tx *record.Tx) string {
	number := t.Number
	for n := 2; t.ownsNumber(tx.Net) && t.hasOpenTwin(tx, t.ID); n++ {
		t.Number = fmt.Sprintf("%.12s/%d", number, n)
	}
	return t.Number
}
