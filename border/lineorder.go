package border

import (
	"slices"
	"strings"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// lineItem makes an order item. The key must hold every fact of it, so that a changed fact needs a new order.
func lineItem(kind string, p Particulars, key ...string) Item {
	return Item{Key: kind + ":" + strings.Join(key, ":"), Kind: kind, Particulars: p}
}

// dueOnLine is [Claim.Due] for each section in turn, with what a controlled line adds. What the crew
// was given earlier on this trip, such as for its return, is not dictated again.
func (c Claim) dueOnLine(tx *record.Tx, t Train, until time.Time) []Item {
	items := slices.Concat(c.meetingItems(tx, t), c.standerItems(tx, t), c.trainItems(tx, t))
	for _, leg := range c.legs(tx.Net) {
		items = slices.Concat(items, leg.dueBy(tx, t, until), leg.wayItems(tx.Net, c.To))
		if i := slices.IndexFunc(items, func(i Item) bool { return i.Kind == "out_and_back" }); i >= 0 && tx.Net.MayLieIn(tx.Net.Section(leg.Section), *c.ReturnKm) {
			items[i].Section = leg.Section // It comes back to the first leg's start, but turns in this one.
		}
	}
	given := map[string]bool{}
	for _, o := range t.TripOrders(tx) {
		if (o.Run != t.ID || o.From != c.From) && o.InHand(tx) {
			for _, item := range o.Items {
				given[item.Key] = true
			}
		}
	}
	return unrepeated(items, given)
}

// unrepeated leaves out the items whose keys were given before, or come earlier in the list.
func unrepeated(items []Item, given map[string]bool) []Item {
	return where(items, func(item Item) bool {
		repeated := given[item.Key]
		given[item.Key] = true
		return !repeated
	})
}

// TripOrders lists the run's orders and, if it was formed by turning another train round, that train's.
func (t Train) TripOrders(tx *record.Tx) (orders []Order) {
	for _, tag := range record.Tagged("run", t.Working.Formed, t.ID) {
		orders = append(orders, Orders.Find(tx, tag)...)
	}
	return orders
}

// meetingItems tell a crew whom it meets, or that it meets nobody.
func (c Claim) meetingItems(tx *record.Tx, t Train) []Item {
	m, pending := t.PendingMeeting(tx)
	if pending && m.Agreed() && m.Place != c.From {
		own, other := m.Side(t.ID), m.Side(m.Other(tx, t).ID)
		p := Particulars{To: m.Place, Track: own.Track, Number: other.Train, Slots: map[string]string{"other_track": other.Track}}
		kind := "meets"
		if m.Overtaking {
			kind = "overtakes"
		}
		if own == &m.Sides[0] {
			kind += "_first"
		}
		return []Item{lineItem(kind, p, m.ID, own.Track)}
	}
	if old, ok := Meetings.Get(tx, t.Working.Meeting); ok && !pending && old.awaits(t) {
		return []Item{lineItem("meeting_off", Particulars{To: old.Place, Number: old.Other(tx, t).Number}, old.ID)}
	}
	if tx.Net.Check(network.MeetingTold) == nil {
		return nil
	}
	var items []Item
	for _, place := range c.Places(tx.Net) {
		if tx.Net.Place(place).Meetings != nil && len(t.othersAt(tx, place)) == 0 {
			items = append(items, lineItem("no_meeting", Particulars{To: place}, place))
		}
	}
	return items
}

// standerItems tell a crew of the trains that stand on its way.
func (c Claim) standerItems(tx *record.Tx, t Train) (items []Item) {
	for _, place := range c.Places(tx.Net) {
		for _, other := range t.othersAt(tx, place) {
			p := Particulars{To: place, Number: other.Number, Track: other.Stand.Track}
			if check := tx.Net.Check(network.LockInReport); check != nil {
				p.Speed = check.SpeedKmh
			}
			switch {
			case c.Occupied && place == c.To && !other.Stand.LockedIn || other.Stand.Blocks(c.TrackAt(tx, place)) && c.Occupied:
				p.Slots = map[string]string{"metres": ""}
				if check := tx.Net.Check(network.OccupiedEntry); check != nil {
					p.Slots["metres"] = figure(check.Metres)
				}
				items = append(items, lineItem("occupied_track", p, other.ID, place))
			case other.Stand.LockedIn:
				items = append(items, lineItem("locked_in", p, other.ID, place, p.Track))
			}
		}
	}
	return items
}

// trainItems tell a crew of the keys that it carries, and of an excess length or a light vehicle.
func (c Claim) trainItems(tx *record.Tx, t Train) (items []Item) {
	if !tx.Net.Place(c.From).Unstaffed() {
		for _, h := range t.Tokens(tx) {
			items = append(items, lineItem("token", Particulars{Token: h.ID}, h.ID))
		}
	}
	makeup := t.makeup()
	if most := c.generalLength(tx.Net, makeup.LengthM); tx.Net.Check(network.Length) != nil && most > 0 && makeup.LengthM > most {
		excess := figure(makeup.LengthM - most)
		items = append(items, lineItem("excess_length", Particulars{Slots: map[string]string{"metres": excess}}, excess))
	}
	if makeup.Light {
		items = append(items, lineItem("light_vehicle", Particulars{}))
	}
	return items
}

// wayItems are the standing instructions of one leg's crossings and of the place that it leads to.
func (c Claim) wayItems(net *network.Network, end string) (items []Item) {
	crossings := slices.Clone(net.Section(c.Section).Crossings)
	if heads(net, c.Way(), net.Places[0].ID) {
		slices.Reverse(crossings)
	}
	for _, x := range where(crossings, func(x network.Crossing) bool { return x.Working != "" }) {
		p := Particulars{Km: &x.Km, Number: crossingName(x)}
		if check := net.Check(network.HandClosure); check != nil {
			p.Speed = check.SpeedKmh
		}
		items = append(items, lineItem("crossing_"+x.Working, p, network.Chainage(x.Km)))
	}
	place := net.Place(c.To)
	local := place.Passing
	if place.ID == end && c.ReturnKm != nil { // It turns back short of there.
		return items
	} else if place.ID == end {
		local = slices.Concat(local, place.Stopping)
	}
	for _, kind := range local {
		items = append(items, lineItem(kind, Particulars{To: place.ID, Speed: network.LocalSpeeds[kind]}, place.ID))
	}
	return items
}
