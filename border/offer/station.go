package offer

import (
	"slices"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/border/regulate"
	"kordon/border/track"
	"kordon/border/yard"
)

// onTracks offers an arrival once more for each track that suits the train, with what stands there.
func (m movement) onTracks(report Step) {
	place := m.tx.Net.Place(m.tx.Here)
	if m.heard != nil || place == nil || place.Unstaffed() || m.c.To != place.ID && m.c.From != place.ID {
		return
	}
	for _, b := range yard.Survey(m.tx, place) {
		if !b.Carries(m.c.Gauge) || b.OutOfUse {
			continue
		}
		s, other := report.weighing(Choice), ""
		if i := len(b.Standing) - 1; i >= 0 && b.Standing[i].Run != m.c.Run {
			s, other = s.weighing(Grave), b.Standing[i].Name()
		}
		s.With = slices.Concat(s.With, []any{"track", b.ID})
		m.Tracks = append(m.Tracks, s.As("yard.tap", "track", b.ID, "other", other, "stale", b.State == yard.Stale))
	}
}

// Berth offers to say what stands on one of the reader's own tracks.
func Berth(tx *record.Tx, b yard.Berth) Offer {
	o := For(tx)
	if b.State != yard.Free {
		o.Add(Do(Choice, "track.clear", "track", b.ID, "seen", tx.Seq).As("yard.is_free"))
	}
	if b.State == yard.Stale {
		last := b.Standing[len(b.Standing)-1]
		t, _ := border.Trains.Get(tx, last.Run)
		o.Add(Do(Choice, "track.occupy", "track", b.ID, "train", t.Number, "date", t.Date, "what", last.What).As("yard.still_there"))
	}
	o.Add(Do(Choice, "track.occupy", "track", b.ID).As("step.taken").Ask("train", "what"))
	return o
}

// Regulation offers to declare a disruption, and to set a ban.
func Regulation(tx *record.Tx, weight Weight) Offer {
	o, declare := For(tx), Do(weight, "disruption.declare").Ask()
	if own := regulate.OwnPlaces(tx); len(own) == 1 {
		declare.With = []any{"places", own[0]}
	}
	o.Add(declare, Do(weight, "ban.set").AskAll())
	return o
}

// Ban offers to lift a ban.
func Ban(tx *record.Tx, b hindrance.Ban) Offer {
	return Of(tx, Do(Choice, "ban.lift", "ban", b.ID).Ask())
}

// Disruption offers to end a disruption.
func Disruption(tx *record.Tx, d hindrance.Disruption) Offer {
	return Of(tx, Do(Choice, "disruption.end", "disruption", d.ID).Ask())
}

// askAgain returns the refused claim of a train that stands at the reader's place, if it was the last and
// says when to ask again.
func askAgain(tx *record.Tx, t border.Train) (border.Claim, bool) {
	if !t.Open() || !t.StandsAt(tx.Here) && !t.Approaches(tx.Here) || !t.UnderWay() && t.Expected().After(tx.Now.Add(horizon)) {
		return border.Claim{}, false
	}
	for _, c := range slices.Backward(border.ClaimsOfRun(tx, t.ID)) {
		if c.From == tx.Here {
			return c, c.State == track.Refused && !c.AskAgain.IsZero()
		}
	}
	return border.Claim{}, false
}
