package border

import (
	"cmp"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

var dictationCommands = []record.Command{
	onLine("order.dictate", dictateOrder, record.Urgent),
}

// FormDictated is an order that a dispatcher has read out to a crew on the line. It is delivered
// when they have read it back.
const FormDictated Form = "dictated"

type dictateInput struct {
	TrainRef
	Text     Reason      `json:"order_text,omitempty" kind:"note"`
	Speed    int         `json:"speed_kmh,omitempty" min:"1" max:"200"`
	Chainage f2.Chainage `json:"chainage,omitempty" max:"20"`
}

// dictateOrder gives a crew all that is due for its next departure, and what the dispatcher adds.
func dictateOrder(tx *record.Tx, in dictateInput) (orderResult, error) {
	t, err := in.instruct(tx)
	check, unselected := needCheck(tx, network.Dictation)
	if err = cmp.Or(err, unselected); err != nil {
		return orderResult{}, err
	}
	var c Claim
	if own := t.claims(tx); len(own) > 0 {
		c = own[0]
	}
	facts := record.Facts{"train": t.Number}
	switch {
	case t.Running && c.Stop == nil:
		return orderResult{}, refuseAt("order.train_moving", check.Clause, facts)
	case t.outOfReach(tx):
		return orderResult{}, refuseAt("contact.lost", cmp.Or(tx.Net.Check(network.Contact), check).Clause, facts)
	}
	p := Particulars{Train: t.Number, Reason: in.Text, Speed: float64(in.Speed)}
	if in.Chainage != "" {
		km, err := KmOf(in.Chainage)
		if err != nil {
			return orderResult{}, err
		}
		p.Km = &km
	}
	o, err := t.dictation(tx, c, p)
	if err != nil {
		return orderResult{}, err
	}
	m := o.message(FormDictated)
	m.Speed, m.Km, m.Riders = p.Speed, p.Km, o.Items
	Post(tx, m, t.Route[t.Leg])
	return orderResult{ID: o.ID, Number: o.Number, Language: o.Language}, nil
}

// dictation makes the order. A running train gets what has come up since it left, and what the dispatcher adds.
func (t Train) dictation(tx *record.Tx, c Claim, added Particulars) (Order, error) {
	waiting := c.ID != "" && c.State != track.Out
	if c.ID == "" {
		here := t.Route[t.Leg]
		c = Claim{Claim: track.Claim{Train: t.Number, Gauge: t.Gauge, From: here, To: t.Destination(), Section: tx.Net.SectionsAt(here)[0].ID}}
	}
	o := newOrder(tx, t, c)
	o.Dictated, o.Driver, o.DriverName = true, t.DrivenBy().Handle(), t.DrivenBy().Name
	if added.Reason != "" || added.Speed > 0 || added.Km != nil {
		o.Items = []Item{{Key: o.ID, Kind: "dictated", Particulars: added}}
	}
	if waiting {
		if len(o.Items) > 0 {
			c.Instructions = append(c.Instructions, o.Items[0])
			c.save(tx)
		}
		o.Items = nil
		if err := o.compose(tx, t, c, false); err != nil {
			return o, err
		}
	} else {
		o.Items = append(c.Untold(tx, t), o.Items...)
	}
	if len(o.Items) == 0 {
		return o, record.Refuse("order.nothing_due/dictation", byTheLine, record.Facts{"train": t.Number})
	}
	o.keep(tx)
	return o, nil
}

// Unread lists the orders that were dictated to the train and are not delivered yet.
func (t Train) Unread(tx *record.Tx) []Order {
	return where(t.TripOrders(tx), Order.Unread)
}

// Unread reports whether the order was dictated, and waits for its read-back.
func (o Order) Unread() bool { return o.Dictated && o.Delivered == nil && o.SupersededBy == "" }

func (t Train) needInformed(tx *record.Tx) error {
	if unread := t.Unread(tx); len(unread) > 0 {
		return record.Refuse("order.not_read_back", byTheLine, record.Facts{"train": t.Number, "number": unread[0].Number})
	}
	return nil
}

// readBackOrder takes a crew's read-back.
func readBackOrder(tx *record.Tx, m Message, in readBackInput) (record.Made, error) {
	t, _ := Trains.Get(tx, m.Run)
	if err := cmp.Or(t.speakAt(tx, t.Stand.Place), tx.After(m.Stamp.At), in.compare(tx, m)); err != nil {
		return record.Made{}, err
	}
	if m.ReadBack == nil {
		m.ReadBack = new(tx.Stamp())
		Messages.Put(tx, m.ID, m)
	}
	if tx.Net.Check(network.ConfirmDictation) == nil {
		m.deliver(tx)
	}
	return record.Made{ID: m.ID}, nil
}

// deliver marks a dictated order as delivered, once its message has been read back and confirmed.
func (m Message) deliver(tx *record.Tx) {
	if m.Form != FormDictated {
		return
	}
	if o, _ := Orders.Get(tx, m.ID); o.Delivered == nil {
		o.Delivered, o.Acknowledged = new(tx.Stamp()), m.ReadBack
		Orders.Put(tx, o.ID, o)
	}
}

// needInPerson refuses to hand over an order that can only be read back.
func (o Order) needInPerson(tx *record.Tx) error {
	if o.Dictated || tx.Net.Place(o.Issued.Place).Unstaffed() {
		return record.Refuse("order.not_read_back", byTheLine, record.Facts{"train": o.Train, "number": o.Number})
	}
	return nil
}
