package border

import (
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
	case c.State == track.Out && in.fits(c.To, c.Gauge):
		err = c.alreadyDeparted(tx)
	case c.ID != "" && in.fits(c.To, c.Gauge):
	case t.couldLeave(tx.Here) && in.fits(t.Next(tx.Here), t.Gauge):
		c = unasked(tx, t)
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
	c.Irregular = string(in.Irregular)
	c.Rescue = c.Kind.Rescues() && SectionOf(tx, c.Section).barred(tx, c.Gauge) != nil
	m := c.message(FormIrregular)
	m.Track, m.Reason, m.Unseen = in.Track, in.Irregular, []string{c.To}
	return departResult{ID: leave(tx, t, c, m).ID, Train: t.Number, Irregular: true}, nil
}

// couldLeave reports whether the run has still to leave a place that it has reached, or may have.
func (t Train) couldLeave(place string) bool {
	return !t.Finished && t.Next(place) != "" && (t.StandsAt(place) || slices.Index(t.Route, place) > t.Leg)
}

// unplanned makes a run of what left without one.
func (in departInput) unplanned(tx *record.Tx) (Train, Claim, error) {
	section, err := sectionTo(tx, in.To)
	if err != nil {
		return Train{}, Claim{}, err
	}
	if len(section.Segments(in.Gauge)) == 0 {
		return Train{}, Claim{}, record.Invalid("gauge", "no_route", record.Facts{"gauge": in.Gauge})
	}
	t := Train{
		ID: Trains.NewID(tx), Number: in.Train, Date: network.Day(tx.At, tx.Net.Zone(tx.Here)), Kind: Freight,
		Gauge: in.Gauge, Route: []string{tx.Here, in.To}, Departs: tx.At, Planned: tx.Stamp(), Unplanned: true,
	}
	for n := 2; t.ownsNumber(tx.Net) && t.hasOpenTwin(tx, t.ID); n++ {
		t.Number = fmt.Sprintf("%.12s/%d", in.Train, n)
	}
	return t, unasked(tx, t), nil
}

// unasked is the claim of a train that left without asking. Nobody chose its track, so it takes
// every one of its gauge.
func unasked(tx *record.Tx, t Train) Claim {
	section := tx.Net.Between(tx.Here, t.Next(tx.Here))
	return Claim{
		Claim: track.Claim{ID: claims.NewID(tx), State: track.Voided, Run: t.ID, Train: t.Number, Gauge: t.Gauge,
			Section: section.ID, From: tx.Here, To: t.Next(tx.Here), Segments: section.Segments(t.Gauge)}, Kind: t.Kind, Asked: tx.Stamp(),
	}
}
