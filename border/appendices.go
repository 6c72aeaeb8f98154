package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// UnderF2 reports whether F.2 binds any of the places. The network file does not say so itself: a railway
// is taken to follow F.2 if it keeps MÁV's train register, which is F.2's appendix 7.
func UnderF2(net *network.Network, places ...string) bool {
	return slices.ContainsFunc(places, func(place string) bool {
		railway := net.Railway(place)
		return railway != nil && railway.Register == "mav"
	})
}

// StretchRef names a section by its far end and, where that could mean two, by its near one.
type StretchRef struct {
	From string `json:"from,omitempty" kind:"place"`
	To   string `json:"to" kind:"place"`
}

// Find returns the section, and refuses a step by anybody but the dispatchers' places that keep it.
func (ref StretchRef) Find(tx *record.Tx) (*network.Section, error) {
	from := cmp.Or(ref.From, tx.Here)
	if err := cmp.Or(tx.NeedPlace("from", from), tx.NeedPlace("to", ref.To)); err != nil {
		return nil, err
	}
	section := tx.Net.SectionTo(from, ref.To)
	if section == nil {
		return nil, record.Invalid("to", "not_adjacent", record.Facts{"here": tx.Net.NameOf(from), "to": tx.Net.NameOf(ref.To)})
	}
	return section, tx.NeedPost(tx.Net.Keepers(section)...)
}

// RefuseBy turns the first error among findings into a refusal with the given code.
func RefuseBy(code string, found f2.Findings) error {
	finding, refused := found.Refusal()
	if !refused {
		return nil
	}
	key, facts := finding.Phrase()
	return &record.Refusal{
		Rule: code, Clause: "F.2 " + finding.Clause, Field: finding.Field(), Saying: record.Saying{Key: key, Facts: facts},
	}
}

// KmOf reads the field "chainage".
func KmOf(c f2.Chainage) (float64, error) {
	metres, ok := c.Metres()
	if !ok {
		return 0, record.Invalid("chainage", "chainage", record.Facts{"value": string(c)})
	}
	return float64(metres) / 1000, nil
}

// NeedWithin refuses a kilometre that is known to lie in none of the sections.
func NeedWithin(tx *record.Tx, field string, km float64, sections ...*network.Section) error {
	if slices.ContainsFunc(sections, func(s *network.Section) bool { return tx.Net.MayLieIn(s, km) }) {
		return nil
	}
	names := make([]network.Names, len(sections))
	for i, s := range sections {
		names[i] = tx.Net.NameOf(s.ID)
	}
	return record.Invalid(field, "outside_section", record.Facts{"km": km, "chainage": network.Chainage(km), "sections": names})
}

// Advised is the result of a command that has something to say besides its id.
type Advised struct {
	ID       string      `json:"id"`
	Findings f2.Findings `json:"findings,omitempty"`
}

// NumberWarnings lists what appendix 17 has against the train's number. The neighbour's numbers
// follow other rules, so none of it is ever a reason to refuse.
func (t Train) NumberWarnings(net *network.Network) f2.Findings {
	if !UnderF2(net, t.Route...) || t.WorkTrain {
		return nil
	}
	use := f2.NumberUse{Train: t.Number, Freight: t.Kind == Freight, Passenger: t.Kind == Passenger}
	for i, to := range t.Route[1:] {
		if s := net.Between(t.Route[i], to); s != nil && s.EvenTowards != "" && UnderF2(net, s.Ends[:]...) {
			if use.Direction = f2.Odd; s.EvenTowards == to {
				use.Direction = f2.Even
			}
			break
		}
	}
	return slices.DeleteFunc(use.Warnings(), func(f f2.Finding) bool { // A 1520 mm train's number is not from MÁV's ranges.
		return t.Gauge == gauge.Broad && slices.Contains([]string{"number.not_freight", "number.not_passenger", "number.unassigned"}, f.Rule)
	})
}

// F2Zone returns the clock on which F.2 counts its days: that of the railway that it binds.
func F2Zone(net *network.Network) *time.Location {
	for _, railway := range net.Railways {
		if UnderF2(net, railway.ID) {
			return railway.Zone.Location
		}
	}
	return net.Calendar.Location
}
