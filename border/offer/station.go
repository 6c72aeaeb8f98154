package offer

import (
	"slices"
	"strings"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/record"
	"kordon/border/regulate"
	"kordon/border/track"
	"kordon/border/yard"
)

// onTracks offers a step once for each of the station's tracks that suits a train, with what stands there.
func (o *Offer) onTracks(t border.Train, step Step) {
	place := o.tx.Net.Place(o.tx.Here)
	if o.heard != nil || place == nil || !o.may(step) {
		return
	}
	for _, b := range yard.Survey(o.tx, place) {
		if !b.Carries(t.Gauge) || b.OutOfUse {
			continue
		}
		s, other := step.weighing(Choice), ""
		if i := len(b.Standing) - 1; i >= 0 && b.Standing[i].Run != t.ID {
			s, other = s.weighing(Grave), b.Standing[i].Name()
		}
		s.With = slices.Concat(s.With, []any{"track", b.ID})
		o.Tracks = append(o.Tracks, s.As("yard.tap", "track", b.ID, "other", other, "stale", b.State == yard.Stale))
	}
}

// Berth offers to say what stands on one of the reader's own tracks.
func Berth(tx *record.Tx, id string, state yard.State, standing []yard.Stay) Offer {
	o := For(tx)
	if state != yard.Free {
		o.Add(Do(Choice, "track.clear", "track", id, "seen", tx.Seq).As("yard.is_free"))
	}
	if state == yard.Stale {
		last := standing[len(standing)-1]
		t, _ := border.Trains.Get(tx, last.Run)
		o.Add(Do(Choice, "track.occupy", "track", id, "train", t.Number, "date", t.Date, "what", last.What).As("yard.still_there"))
	}
	o.Add(Do(Choice, "track.occupy", "track", id).As("step.taken").Ask("train", "what"))
	return o
}

// Yard offers to say that all the tracks of which nothing is known are free, and to take any other.
func Yard(tx *record.Tx, unknown []string) Offer {
	o := For(tx)
	if len(unknown) > 1 {
		o.Add(Do(Choice, "track.clear_many", "seen", tx.Seq).Prefill("tracks", strings.Join(unknown, ", ")).Ask())
	}
	o.Add(Do(Choice, "track.occupy").Ask("train", "what"))
	return o
}

// Placing offers to name the track of a train that came in without one.
func Placing(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	o.onTracks(t, onTrain(t, Choice, "track.occupy"))
	return o
}

// Agreement offers to answer an extra train's notice.
func Agreement(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	o.Try(answer(t, Choice, true, "step.agree"), answer(t, Choice, false, "step.disagree"))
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
