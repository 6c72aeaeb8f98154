package offer

import (
	"slices"
	"strings"

	"kordon/border/record"
)

// speaksFor reports whether the reader takes a place's steps: his own, or a crew's at an unstaffed place.
func (o *Offer) speaksFor(place string) bool {
	return place == o.tx.Here || o.tx.Net.Place(place).Unstaffed()
}

// leadAt is [Offer.Lead] for a step that is taken at a place. A reader who cannot take it still
// learns why it is held up: it is tried as the dispatcher there.
func (o *Offer) leadAt(place string, s Step) bool {
	if may := o.may(s); may && o.speaksFor(place) {
		return o.Lead(s)
	} else if !may && o.heard != nil {
		return false
	}
	if o.tx.Net.Place(place).Unstaffed() {
		place = o.tx.Net.Dispatchers()[0]
	}
	theirs := For(asDispatcher(o.tx, place))
	theirs.Lead(s)
	o.Blocked = theirs.Blocked
	return false
}

// asDispatcher returns a scratch Tx of a place's dispatcher on duty.
func asDispatcher(tx *record.Tx, place string) *record.Tx {
	tx = tx.Scratch(record.Actor{User: place, Role: record.Dispatcher, At: place})
	record.Duties.Put(tx, place, record.Duty{Place: place, User: place})
	return tx
}

// hear adds what the dispatchers at other places are offered, for when they are not at their screens.
func (o *Offer) hear(places []string, propose func(*Offer)) {
	tx, here := o.tx, o.tx.Here
	if tx.Actor.Role != record.Dispatcher || o.offDuty {
		return
	}
	for _, place := range places {
		if place == here || tx.Net.Place(place).Unstaffed() || tx.Net.SectionTo(here, place) == nil {
			continue
		}
		duty, _ := record.Duties.Get(tx, place)
		theirs := Offer{tx: tx, heard: &record.Heard{Place: place, Name: duty.Name, Via: "phone"}}
		tx.Here = place
		propose(&theirs)
		tx.Here, o.Heard = here, append(o.Heard, theirs.Steps...)
	}
}

// passedOn reports whether a neighbour would tell of the step by telephone. His orders are his own
// affair, and a crew speaks for itself.
func (s Step) passedOn(command record.Command) bool {
	if strings.HasPrefix(s.Command, "order.") || command.Is(record.Controlled) && command.Is(record.Crews) {
		return false
	}
	graveReport := s.Weight == Grave && command.Is(record.Report)
	return s.Weight < Other || graveReport || slices.Contains(rareButTold, s.Command)
}

// rareButTold are the rarer steps that concern the neighbour. The rest are a station's own, or are the
// usual ones with details.
var rareButTold = []string{"line.hold", "line.return", "section.phone", "restriction.add", "closure.add", "banker.attach", "banker.back"}

// heardFrom makes the step a neighbour's, if there is one.
func (s Step) heardFrom(h *record.Heard) Step {
	if h == nil {
		return s
	}
	weight := Other
	if s.Weight == Urgent || s.Weight == Grave {
		weight = Grave
	}
	s.Weight, s.With = weight, slices.Concat(s.With, []any{"heard.place", h.Place})
	if !s.Form {
		s = s.Ask()
	}
	return s.Prefill("heard.name", h.Name, "heard.via", h.Via).Suppose("heard.name", h.Place)
}
