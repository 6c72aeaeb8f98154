package track

import (
	"slices"

	"kordon/border/record"
)

// The tables that package border writes, as far as they matter here.
var (
	claims   = record.Table[Claim]{Name: "claims"}
	meetings = record.Table[Meeting]{Name: "meetings"}
	trains   = record.Table[train]{Name: "trains"}
)

type train struct {
	ID         string `json:"id"`
	Number     string `json:"number"`
	LastReport string `json:"last_report"`
	Stand      Stand  `json:"stand"`
}

// Holder is whatever takes a segment: a claim, or a standing train, which has only Run, Train and Stand.
type Holder struct {
	Claim
	Stand Stand
}

func (t train) holder() Holder { return Holder{Claim{Run: t.ID, Train: t.Number}, t.Stand} }

// Stands reports whether the holder is a standing train.
func (h Holder) Stands() bool { return h.Stand.Place != "" }

func (h Holder) is(other Holder) bool { return h.ID == other.ID && h.Run == other.Run }

// Holders lists what takes any of the segments, each once.
func Holders(tx *record.Tx, segments ...string) (all []Holder) {
	for _, segment := range segments {
		for _, c := range claims.Find(tx, takenTag+segment) {
			if h := (Holder{Claim: c}); !slices.ContainsFunc(all, h.is) {
				all = append(all, h)
			}
		}
		if tx.Net.Place(segment).Unstaffed() {
			for _, t := range trains.Find(tx, standsTag+segment) {
				all = append(all, t.holder())
			}
		}
	}
	return all
}

// Obstacles lists the holders that keep the claim off its segments.
func (c Claim) Obstacles(tx *record.Tx) (all []Holder) {
	for _, segment := range c.Segments {
		all = append(all, c.obstaclesOn(tx, segment)...)
	}
	return all
}

func (c Claim) obstaclesOn(tx *record.Tx, segment string) []Holder {
	return slices.DeleteFunc(Holders(tx, segment), func(other Holder) bool {
		excepts := func(exception func(overlap) bool) bool { return exception(overlap{tx, c, segment, other}) }
		return other.ID == c.ID || slices.ContainsFunc(exceptions, excepts)
	})
}

// ObstaclesToEntry lists what keeps the claim's running train out of a place. Other trains under way
// are not among them: it has the place already, and entering gives it no more.
func (c Claim) ObstaclesToEntry(tx *record.Tx, place string) []Holder {
	return slices.DeleteFunc(c.obstaclesOn(tx, place), func(h Holder) bool { return !h.Stands() && h.Purpose == "" })
}

// Obstacles lists what keeps a run from being put on this ground: a train on the same track, or any
// that is coming, because its crew would not know.
func (s Stand) Obstacles(tx *record.Tx, run string) []Holder {
	return slices.DeleteFunc(Holders(tx, s.Place), func(h Holder) bool {
		return h.Run == run || h.Purpose != "" || h.Stands() && !h.Stand.Blocks(s.Track)
	})
}
