package border

import (
	"slices"
	"strings"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// Untold lists what has come up ahead of a train since it left, and can still be dictated to it: a
// changed meeting, restrictions and failed crossings. Only a passing report puts a section behind it.
func (c Claim) Untold(tx *record.Tx, t Train) []Item {
	if c.Via == nil || c.State != track.Out || tx.Net.Check(network.Dictation) == nil {
		return nil
	}
	m, _ := Meetings.Get(tx, t.Working.Meeting)
	due := where(c.meetingItems(tx, t), func(i Item) bool {
		matters := i.Kind == "meeting_off" && m.calledOff(tx) || i.namesMeeting() && c.Entered != i.To
		return matters && slices.Contains(c.Via, i.To) && !c.hasLeft(i.To)
	})
	for _, leg := range where(c.legs(tx.Net), func(leg Claim) bool { return !c.hasLeft(leg.To) }) {
		for _, r := range RestrictionsAlong(tx, leg.From, leg.To, c.Gauge, tx.At.Add(orderMargin)) {
			due = append(due, r.Item())
		}
		due = append(due, leg.crossingItems(tx, tx.Net.Section(leg.Section))...)
	}
	return unrepeated(due, t.told(tx))
}

// hasLeft reports whether the claim's train is known to be past a place of its way for good.
func (c Claim) hasLeft(place string) bool {
	return c.ReturnKm == nil && slices.Index(c.Way(), place) <= max(0, slices.Index(c.Way(), c.Passed))
}

// told has the keys of all that the crew was handed or read out. Of a meeting, only the last word counts.
func (t Train) told(tx *record.Tx) map[string]bool {
	keys, lastWord := map[string]bool{}, map[string]string{}
	for _, o := range t.TripOrders(tx) {
		if !o.InHand(tx) && !o.Unread() {
			continue
		}
		for _, item := range o.Items {
			if item.namesMeeting() {
				delete(keys, lastWord[item.To])
				lastWord[item.To] = item.Key
			}
			keys[item.Key] = true
		}
	}
	return keys
}

func (c Claim) needTold(tx *record.Tx, t Train) error {
	if len(c.Untold(tx, t)) > 0 {
		return record.Refuse("order.missing/ahead", byTheLine, c.facts(tx)).Because(NoOrder{})
	}
	return nil
}

// namesMeeting reports whether the item tells a crew its part in a meeting.
func (i Item) namesMeeting() bool {
	kind := strings.TrimSuffix(i.Kind, "_first")
	return kind == "meets" || kind == "overtakes"
}

// Changed gives, by their index, what to say in place of the order's points about a meeting that has
// since been swapped, called off or arranged. The rest of the order holds.
func (o Order) Changed(tx *record.Tx) map[int]Item {
	changed := map[int]Item{}
	for n, i := range o.Items {
		id, _, _ := strings.Cut(strings.TrimPrefix(i.Key, i.Kind+":"), ":")
		outdated := false
		if i.namesMeeting() { // A swap leaves each train its track.
			m, _ := Meetings.Get(tx, id)
			outdated = m.calledOff(tx) || strings.HasSuffix(i.Kind, "_first") != (m.Sides[0].Track == i.Track)
		} else if i.Kind == "no_meeting" || i.Kind == "meeting_off" {
			t, _ := Trains.Get(tx, o.Run)
			m, _ := Meetings.Get(tx, t.Working.Meeting)
			outdated = m.Agreed() && m.Place == i.To && m.ID != id && !m.calledOff(tx)
		}
		if outdated {
			changed[n] = lineItem("meeting_changed", Particulars{To: i.To}, i.To)
		}
	}
	return changed
}

// InForce returns the order as its crew is to act on it now.
func (o Order) InForce(tx *record.Tx) Order {
	o.Items = slices.Clone(o.Items)
	for n, item := range o.Changed(tx) {
		o.Items[n] = item
	}
	return o
}
