package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

// Item is one point of a written order.
type Item struct {
	Key  string `json:"key"`  // Two orders that have the same key say the same.
	Kind string `json:"kind"` // It is worded by the text "item."+Kind.
	Particulars
	Point *f2.Point `json:"point,omitempty"` // Set, and worded by itself, if it is from F.2 appendix 22.
}

// Saying returns the item's text.
func (i Item) Saying(net *network.Network) record.Saying {
	if i.Point != nil {
		return pointSaying(net, *i.Point)
	}
	return record.Saying{Key: "item." + i.Kind, Facts: i.Facts(net)}
}

// Due lists what the driver must have in writing if the claim's train leaves now: his authority
// first, then the restrictions in running order, then whatever else he was to be told.
func (c Claim) Due(tx *record.Tx, t Train) []Item { return c.dueBy(tx, t, tx.At) }

// orderMargin is how long after a train's expected departure an order still looks ahead. Trains
// leave late, and each restriction says from when it holds.
const orderMargin = 30 * time.Minute

// LeavesAt returns when the train is next expected to leave: at its time, or at once if that is past.
func (t Train) LeavesAt(tx *record.Tx) time.Time { return record.Latest(tx.At, t.Expected()) }

// NeedsOrderAhead reports whether something will be due at the train's expected departure that no
// order has yet: on the claim's section, or on a further one that its sender covers.
func (c Claim) NeedsOrderAhead(tx *record.Tx, t Train) bool {
	_, further := c.further(tx, t, t.LeavesAt(tx))
	due := append(c.dueBy(tx, t, t.LeavesAt(tx)), further...)
	return len(due) > 0 && !slices.ContainsFunc(c.ordersInHand(tx), func(o Order) bool { return o.SupersededBy == "" && o.Covers(due) })
}

// dueBy is [Claim.Due] with the restrictions that start by an instant.
func (c Claim) dueBy(tx *record.Tx, t Train, until time.Time) []Item {
	if c.Via != nil {
		return c.dueOnLine(tx, t, until)
	}
	var items []Item
	add := func(kind, key string, p Particulars) {
		items = append(items, Item{Key: kind + ":" + key, Kind: kind, Particulars: p})
	}
	s, p := SectionOf(tx, c.Section), c.particulars()
	p.Person = c.Escort
	if c.Kind.Rescues() && s.barred(tx, c) != nil {
		add("rescue", c.ID, p)
	} else if c.ReturnKm != nil {
		add("out_and_back", c.ID, p)
	}
	if s.ByPhone(c.Segments) {
		add("phone", c.ID, p)
	}
	if c.Rescan {
		add("rescan", c.ID, p)
	}
	if holds := where(s.Holds, func(h Hold) bool { return h.concerns(c) }); len(holds) > 0 {
		add("past_exit_signal", holds[len(holds)-1].ID, p)
	}
	for _, r := range RestrictionsAlong(tx, c.From, c.To, c.Gauge, until) {
		items = append(items, r.Item())
	}
	forTrain := where(t.Instructions, func(i Item) bool { return cmp.Or(i.Section, c.Section) == c.Section })
	return slices.Concat(items, c.standingItems(tx), forTrain, c.Instructions)
}

// Orders lists the orders that the sender has issued to the claim's train for its section.
func (c Claim) Orders(tx *record.Tx) []Order {
	return where(Orders.Find(tx, "run:"+c.Run), func(o Order) bool {
		return o.Section == c.Section && o.From == c.From && !o.Entry && o.Banker == ""
	})
}

func (c Claim) needOrder(tx *record.Tx, t Train) error {
	if c.needsNotice(tx) {
		return record.Refuse("order.missing/notice", "3.16", c.facts(tx)).Because(NoCarriedNotice{})
	}
	due := c.Due(tx, t)
	if len(due) == 0 {
		return nil
	}
	code, cause := "order.missing", any(NoOrder{})
	for _, o := range c.ordersInHand(tx) {
		switch {
		case o.Covers(due) && o.InHand(tx):
			return c.needBankerOrder(tx, t)
		case o.Covers(due):
			code, cause = "order.missing/undelivered", Undelivered{o}
		case code == "order.missing":
			code = "order.missing/outdated"
		}
	}
	return record.Refuse(code, "11.9", c.facts(tx)).Because(cause)
}

// riders tell the neighbour that a train is a relief or fire train, which may enter where no other may.
func (k Kind) riders() []Item {
	if !k.Rescues() {
		return nil
	}
	return []Item{{Kind: string(k) + "_train"}}
}
