package border

import (
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// needGround refuses a way on which trains stand, and what the line's own rules have against passing
// those that the track's exceptions allow.
func (c Claim) needGround(tx *record.Tx, t Train, standing []track.Holder) error {
	places := c.Places(tx.Net)
	for _, place := range places {
		if check := tx.Net.Check(network.TwoTrains); check != nil && len(t.othersAt(tx, place)) > 1 && !c.Kind.Rescues() {
			return refuseAt("meeting.full/standing", check.Clause, t.factsAt(tx, place))
		}
	}
	if len(standing) > 0 {
		return c.standsInTheWay(tx, standing[0])
	}
	m, meets := t.MeetingAhead(tx)
	other := m.Other(tx, t)
	unsecured := meets && other.Stand.Place == m.Place && !other.Stand.LockedIn && m.NeedsLockIn(tx.Net)
	if unsecured && slices.Contains(places, m.Place) && (!c.Occupied || c.To != m.Place) {
		facts := record.Facts{"train": t.Number, "other": other.Number, "place": tx.Net.NameOf(m.Place)}
		return record.Refuse("meeting.not_locked_in", byTheLine, facts)
	}
	return nil
}

// standsInTheWay refuses on account of a standing train. If it is on another track, a meeting would do.
func (c Claim) standsInTheWay(tx *record.Tx, h track.Holder) error {
	if !h.Stands() || h.Stand.Blocks(c.TrackAt(tx, h.Stand.Place)) {
		return occupied(tx, byTheLine, []track.Holder{h})
	}
	return record.Refuse("meeting.not_agreed", byTheLine, record.Facts{"train": c.Train, "other": h.Train, "place": tx.Net.NameOf(h.Stand.Place)})
}

// sharesController reports whether any dispatcher of the claim's own stretch controls one of the places.
func (c Claim) sharesController(net *network.Network, places ...string) bool {
	own := net.Controllers(c.Way()...)
	return slices.ContainsFunc(net.Controllers(places...), func(id string) bool { return slices.Contains(own, id) })
}

// movers lists the other trains' claims that have taken effect.
func (c Claim) movers(tx *record.Tx) []Claim {
	return where(OpenClaims(tx), func(other Claim) bool {
		return other.Purpose == "" && other.Run != c.Run && other.State.Takes()
	})
}

// needOnlyMover allows one moving train to a dispatcher's stretch. Two that cross count as one.
func (c Claim) needOnlyMover(tx *record.Tx) error {
	check := tx.Net.Check(network.OneMoving)
	if check == nil {
		return nil
	}
	for _, other := range c.movers(tx) {
		m, _ := Meetings.Get(tx, c.Meeting)
		crossing := m.Agreed() && !m.Overtaking && other.Meeting == m.ID
		excused := crossing || c.After == other.ID || c.Rescue && other.isBarred(tx) ||
			c.Possession != "" && other.Possession == c.Possession
		if !excused && c.sharesController(tx.Net, other.Way()...) {
			return refuseAt("line.one_moving", check.Clause, other.facts(tx))
		}
	}
	return nil
}

// isBarred reports whether the claim runs through a section that is suspended or closed.
func (c Claim) isBarred(tx *record.Tx) bool {
	return slices.ContainsFunc(c.Sections(tx.Net), func(s *network.Section) bool { return SectionOf(tx, s.ID).barred(tx, c) != nil })
}

// Standing lists the trains that stand anywhere on the line.
func Standing(tx *record.Tx) (all []Train) {
	for _, p := range tx.Net.Places {
		if p.Unstaffed() {
			all = append(all, StandingAt(tx, p.ID)...)
		}
	}
	return all
}

// needOthersSecured lets a train start only when those that stand in its stretch cannot roll.
func (c Claim) needOthersSecured(tx *record.Tx, t Train) error {
	check := tx.Net.Check(network.SecuredFirst)
	if check == nil || c.Kind.Rescues() {
		return nil
	}
	for _, other := range Standing(tx) {
		s := other.Stand
		if other.ID == t.ID || s.LockedIn || s.Place == c.From || !c.sharesController(tx.Net, s.Place) {
			continue
		}
		if tx.Net.Place(s.Place).Type == network.Siding {
			return refuseAt("line.not_secured/siding", check.Clause, other.factsAt(tx, s.Place))
		} else if !s.Braked {
			return refuseAt("line.not_secured", check.Clause, other.factsAt(tx, s.Place))
		}
	}
	return nil
}

// needRoom limits how many trains are out on the line at once.
func (c Claim) needRoom(tx *record.Tx) error {
	check := tx.Net.Check(network.MostOut)
	if check == nil || c.Kind.Rescues() || tx.Net.Place(c.From).Unstaffed() {
		return nil
	}
	out := map[string]bool{}
	for _, t := range Standing(tx) {
		out[t.ID] = true
	}
	for _, other := range c.movers(tx) {
		out[other.Run] = true
	}
	if len(out) >= check.Count {
		return refuseAt("line.full", check.Clause, record.Facts{"most": check.Count})
	}
	return nil
}

// needExclusive keeps two places from being served at the same time.
func (c Claim) needExclusive(tx *record.Tx, t Train) error {
	check := tx.Net.Check(network.Exclusive)
	if check == nil || !slices.Contains(check.Places, c.To) || c.ReturnKm != nil || c.Kind.Rescues() {
		return nil
	}
	for _, place := range where(check.Places, func(place string) bool { return place != c.To }) {
		var numbers []string
		for _, other := range t.othersAt(tx, place) {
			numbers = append(numbers, other.Number)
		}
		for _, other := range where(c.movers(tx), func(other Claim) bool { return other.To == place && other.ReturnKm == nil }) {
			numbers = append(numbers, other.Train)
		}
		if len(numbers) > 0 {
			facts := record.Facts{"train": numbers[0], "place": tx.Net.NameOf(place), "to": tx.Net.NameOf(c.To)}
			return refuseAt("line.exclusive", check.Clause, facts)
		}
	}
	return nil
}
