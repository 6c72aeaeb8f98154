package border

import (
	"slices"

	"kordon/border/network"
	"kordon/border/record"
)

// needGround refuses a way on which a train stands, unless that one is locked in, or the two have a
// meeting there, or will have had it before this one gets so far.
func (c Claim) needGround(tx *record.Tx, t Train) error {
	m, meets := t.MeetingAhead(tx)
	meets = meets && m.ID == c.Meeting
	for _, place := range c.ahead(tx.Net) {
		standing := t.othersAt(tx, place)
		if check := tx.Net.Check(network.TwoTrains); check != nil && len(standing) > 1 && !c.Kind.Rescues() {
			return refuseAt("meeting.full/standing", check.Clause, t.factsAt(tx, place))
		}
		for _, other := range standing {
			partner := meets && m.Other(tx, t).ID == other.ID
			facts := record.Facts{"train": t.Number, "other": other.Number, "place": tx.Net.NameOf(place)}
			switch {
			case partner && c.Meets && m.awaits(other):
			case c.Occupied && place == c.To:
			case other.Stand.Blocks(c.trackAt(tx, place)):
				return other.standsInTheWay(tx)
			case other.Stand.LockedIn:
			case !partner || m.Place != place:
				return record.Refuse("meeting.not_agreed", byTheLine, facts)
			case m.NeedsLockIn(tx.Net):
				return record.Refuse("meeting.not_locked_in", byTheLine, facts)
			}
		}
	}
	return nil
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
		excused := crossing || c.After == other.ID || c.Rescue && other.stuck(tx) ||
			c.Possession != "" && other.Possession == c.Possession
		if !excused && c.sharesController(tx.Net, other.Way()...) {
			return refuseAt("line.one_moving", check.Clause, other.facts(tx))
		}
	}
	return nil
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
	if check == nil || !slices.Contains(check.Places, c.To) || c.Kind.Rescues() {
		return nil
	}
	for _, place := range where(check.Places, func(place string) bool { return place != c.To }) {
		var numbers []string
		for _, other := range t.othersAt(tx, place) {
			numbers = append(numbers, other.Number)
		}
		for _, other := range where(c.movers(tx), func(other Claim) bool { return other.To == place }) {
			numbers = append(numbers, other.Train)
		}
		if len(numbers) > 0 {
			facts := record.Facts{"train": numbers[0], "place": tx.Net.NameOf(place), "to": tx.Net.NameOf(c.To)}
			return refuseAt("line.exclusive", check.Clause, facts)
		}
	}
	return nil
}
