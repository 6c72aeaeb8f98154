package border

import (
	"cmp"
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// permit decides every permission: whether a claim may now reach the state next. It returns the claim
// with the terms on which it may, and changes nothing. A rule's own objections rank after those of
// the section's working.
func (c Claim) permit(tx *record.Tx, t Train, next track.State, objections ...error) (Claim, error) {
	c.Segments = c.lay(tx)
	var terms error
	switch c.Purpose {
	case "":
		c.Rescue, c.AwareOf = c.rescues(tx)
		c.Checks, terms = c.limits(tx, t)
	case track.ForShunting:
		c, terms = c.withCutOff(tx, t)
	}
	wanted := c.Claim
	wanted.State = next
	obstacles := wanted.Obstacles(tx)
	moving := where(obstacles, func(h track.Holder) bool { return !h.Stands() })
	clause := "4.6.1"
	if c.Purpose == track.ForPossession {
		clause = "F.2 31.3"
	}
	switch err := cmp.Or(c.needOwnedConsent(tx), c.needPossession(tx), c.admit(tx), cmp.Or(objections...), occupied(tx, clause, moving)); {
	case err != nil || c.Purpose != "":
		return c, cmp.Or(err, terms)
	case next != track.Out:
		return c, cmp.Or(t.gateAllows(tx, c, next), c.lineAllows(tx, t, obstacles), terms)
	}
	return c, cmp.Or(
		c.needConfirmed(tx), c.lineAllows(tx, t, obstacles), terms, c.needReadyToStart(tx, t),
		c.needOrder(tx, t), t.gateAllows(tx, c, next), t.needSameLastWagon(),
	)
}

// ask has a new claim wait for the consents that it needs. That of the acting place goes without saying.
func (c Claim) ask(tx *record.Tx, t Train) (Claim, error) {
	places := tx.Net.Controllers(c.Way()...)
	switch {
	case tx.Net.Control == nil:
		places = []string{c.To}
	case c.Purpose == "" && tx.Net.Check(network.BothFromLine) != nil && tx.Net.Place(c.From).Unstaffed():
		places = tx.Net.Dispatchers()
	}
	c.Consents = consentsOf(tx, places)
	return c.advance(tx, t)
}

// advance stores the claim in the state that its consents give it, if that is permitted now.
func (c Claim) advance(tx *record.Tx, t Train) (Claim, error) {
	next := track.Granted
	switch {
	case len(track.Awaited(c.Consents)) > 0:
		next = track.Requested
	case c.Purpose == track.ForMaintenance || c.Purpose == track.ForPossession: // Works report no departure.
		next = track.Out
	}
	c, err := c.permit(tx, t, next)
	if err == nil {
		c.become(tx, next)
	}
	return c, err
}

// consentsOf asks for the consent of each of the places, and gives the acting one's.
func consentsOf(tx *record.Tx, places []string) []track.Consent {
	consents := make([]track.Consent, len(places))
	for i, place := range places {
		consents[i].Place = place
	}
	_, _ = consent(tx, consents) // A crew or a sender has none to give.
	return consents
}

// consent enters the acting place's consent to a claim or a meeting, if it is still wanted.
func consent(tx *record.Tx, consents []track.Consent) (*track.Consent, error) {
	i := slices.IndexFunc(consents, func(c track.Consent) bool { return c.Place == tx.Here && c.Given == nil })
	if i < 0 {
		return nil, record.Refuse("line.not_awaited", byTheLine, record.Facts{"places": namesOf(tx.Net, track.Awaited(consents))})
	}
	consents[i].Given = new(tx.Stamp())
	return &consents[i], nil
}

// admit says why the way in which its sections are being worked keeps a claim out.
func (c Claim) admit(tx *record.Tx) error {
	sections := c.Sections(tx.Net)
	// Works are what a barred section needs, and shunting inside the limits enters none.
	enters := len(sections) > 0 && (c.Purpose == "" || c.Purpose == track.ForShunting)
	if len(sections) == 0 {
		sections = tx.Net.SectionsAt(c.To)
	}
	for _, section := range sections {
		c.Section = section.ID
		s, segments := SectionOf(tx, section.ID), section.Segments(c.Gauge)
		switch barred := s.barred(tx, c); {
		case enters && s.Silence != nil && (s.Silence.Total || s.ByPhone(segments)):
			return record.Refuse("section.suspended/no_contact", "3.17", c.facts(tx))
		case len(s.Unverified) > 0:
			return record.Refuse("section.unverified", "4.2", c.facts(tx))
		case !enters:
		case barred != nil && !c.Kind.Rescues():
			return barred
		case barred != nil && c.Escort == "":
			return record.Refuse("section.needs_escort", "5.3", c.facts(tx)).On("escort")
		case barred != nil:
		case s.Proposal != "":
			return s.changing(tx)
		case c.ReturnKm != nil && c.Possession == "" && !s.ByPhone(segments):
			return record.Refuse("section.needs_phone", "3.7", c.facts(tx)).Because(NotByPhone{})
		}
	}
	return nil
}

// rescues reports whether the claim is that of a relief or fire train into a barred section, and lists
// what is stuck there. What has left since the last consent is not what it was sent for.
func (c Claim) rescues(tx *record.Tx) (rescue bool, stuck []string) {
	if !c.Kind.Rescues() {
		return false, nil
	}
	consented := c.Asked.Seq
	for _, k := range c.Consents {
		if k.Given != nil {
			consented = max(consented, k.Given.Seq)
		}
	}
	for _, section := range c.Sections(tx.Net) {
		if SectionOf(tx, section.ID).barred(tx, c) == nil {
			continue
		}
		rescue = true
		for _, other := range Holders(tx, section.Segments(c.Gauge)...) {
			switch {
			case other.State != track.Out:
			case other.Purpose == track.ForPossession && tx.Net.Control == nil: // A controlled line wants it ended first.
				stuck = append(stuck, other.ID)
			case (other.Purpose == "" || other.Purpose == track.ForBanker) && other.Departed.Seq <= consented:
				stuck = append(stuck, other.ID)
				if p, _ := Possessions.Get(tx, other.Possession); p.Stage == Started { // A work train is reached through its possession.
					stuck = append(stuck, p.Claim)
				}
			}
		}
	}
	return rescue, stuck
}
