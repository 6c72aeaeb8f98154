package border

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

var itemCommands = []record.Command{
	record.Declare("order.add", dispatchers, addItem),
	record.Declare("order.drop", dispatchers, dropItem),
}

// The messages about an item of appendix 22.
const (
	FormItemAdded   Form = "item_added"
	FormItemDropped Form = "item_dropped"
)

// appendixItems fills in a text of appendix 22, and makes an order item of each of its paragraphs.
// Their keys start with id.
func appendixItems(id, item string, slots f2.Slots, p Particulars) []Item {
	points, _ := f2.Compose(item, slots)
	p.Number = item
	items := make([]Item, len(points))
	for i := range points {
		items[i] = Item{Key: fmt.Sprintf("%s#%d", id, i+1), Kind: "f2", Particulars: p, Point: &points[i]}
	}
	return items
}

// pointSaying words a point with the network's names for its places.
func pointSaying(net *network.Network, point f2.Point) record.Saying {
	key, facts := point.Phrase()
	for name, fact := range facts {
		if place, ok := fact.(f2.Place); ok {
			facts[name] = net.NameOf(string(place))
		}
	}
	return record.Saying{Key: key, Facts: facts}
}

// Addition is an item of appendix 22 that a dispatcher has made due for a train.
type Addition struct {
	ID     string
	Item   string
	Place  string // The place whose written order must carry it.
	Points []Item
}

// Additions lists the items that were added for the train and not dropped.
func (t Train) Additions() []Addition {
	var all []Addition
	for _, item := range where(t.Instructions, func(i Item) bool { return i.Point != nil }) {
		id, _, _ := strings.Cut(item.Key, "#")
		if len(all) == 0 || all[len(all)-1].ID != id {
			all = append(all, Addition{ID: id, Item: item.Number, Place: item.From})
		}
		last := &all[len(all)-1]
		last.Points = append(last.Points, item)
	}
	return all
}

// HasLeft reports whether the train has left a place of its route, or will not run on from it.
func (t Train) HasLeft(place string) bool {
	i := slices.Index(t.Route, place)
	return !t.Open() || t.Leg > i || t.Leg == i && t.Running
}

// OrderPlace returns where the driver is handed a place's instruction. That is the place itself, but
// the destination's instruction must reach him at the place before.
func (t Train) OrderPlace(place string) string {
	if place == t.Destination() {
		return t.Route[len(t.Route)-2]
	}
	return place
}

type addItemInput struct {
	TrainRef
	Item  string   `json:"item" max:"20"`
	At    string   `json:"at,omitempty" kind:"place"` // The place whose written order must carry it.
	Slots f2.Slots `json:"slots,omitzero"`
}

// maxAdditions is far above what fits on a form.
const maxAdditions = 50

func addItem(tx *record.Tx, in addItemInput) (record.Made, error) {
	t, err := in.FindOnRoute(tx)
	if err != nil {
		return record.Made{}, err
	}
	at := cmp.Or(in.At, t.OrderPlace(tx.Here))
	next := t.Next(at)
	if next == "" {
		return record.Made{}, record.Invalid("at", "no_order_there", record.Facts{"train": t.Number})
	}
	p := Particulars{Train: t.Number, Gauge: t.Gauge, Section: tx.Net.Between(at, next).ID, From: at, To: next, Number: in.Item}
	in.Slots.From, in.Slots.To = cmp.Or(in.Slots.From, f2.Place(at)), cmp.Or(in.Slots.To, f2.Place(next))
	if _, found := f2.Compose(in.Item, in.Slots); len(found) > 0 {
		return record.Made{}, refuseSlots(found)
	}
	switch {
	case t.Cancelled != nil:
		return record.Made{}, t.RefuseCancelled(tx)
	case t.HasLeft(at):
		return record.Made{}, t.tooLateForItem(tx, at)
	case len(t.Additions()) >= maxAdditions:
		return record.Made{}, record.Refuse("order.full", "F.2 22", record.Facts{"most": maxAdditions})
	}
	made := Alert(tx, Message{Form: FormItemAdded, Particulars: p, Run: t.ID}, at)
	t.Instructions = append(t.Instructions, appendixItems(made.ID, in.Item, in.Slots, p)...)
	Trains.Put(tx, t.ID, t)
	return made, nil
}

// refuseSlots names the blank that is wrongly filled in. A value that breaks a rule is a refusal,
// and any other mistake is invalid input.
func refuseSlots(found f2.Findings) error {
	code := record.CodeInvalid
	if found[0].Rule == "item.fixed" {
		code = "order.fixed_value"
	}
	refusal := RefuseBy(code, found).(*record.Refusal) //nolint:errorlint // It was made just here.
	if refusal.Field != "" {
		refusal.Field = "slots." + refusal.Field
	}
	return refusal
}

func (t Train) tooLateForItem(tx *record.Tx, at string) error {
	facts := record.Facts{"train": t.Number, "place": tx.Net.NameOf(at), "whereabouts": t.Whereabouts(tx)}
	return record.Refuse("order.too_late", "F.2 22", facts)
}

type dropItemInput struct {
	Addition string `json:"addition" kind:"id"`
	Reason   Reason `json:"reason" kind:"note" suggest:"typing_error wrong_train fault_repaired"`
}

func dropItem(tx *record.Tx, in dropItemInput) (record.Made, error) {
	m, _ := Messages.Get(tx, in.Addition)
	if m.Form != FormItemAdded {
		return record.Made{}, record.NotFound("addition", in.Addition)
	}
	if err := cmp.Or(tx.NeedPost(m.Parties()...), tx.After(m.Stamp.At)); err != nil {
		return record.Made{}, err
	}
	t, _ := Trains.Get(tx, m.Run)
	kept := where(t.Instructions, func(i Item) bool { return !strings.HasPrefix(i.Key, m.ID+"#") })
	switch {
	case len(kept) == len(t.Instructions): // Already dropped, perhaps by the other place just now.
		return record.Made{ID: m.ID}, nil
	case t.HasLeft(m.From):
		return record.Made{}, t.tooLateForItem(tx, m.From)
	}
	t.Instructions = kept
	Trains.Put(tx, t.ID, t)
	dropped := Message{Form: FormItemDropped, Particulars: m.Particulars, Run: t.ID, About: m.ID}
	dropped.Time, dropped.Reason = tx.At, in.Reason
	return Alert(tx, dropped, m.Parties()...), nil
}

// standingItems lists what every train in the section is told of: failed crossings and possessions.
func (c Claim) standingItems(tx *record.Tx) []Item {
	section := tx.Net.Section(c.Section)
	return append(c.crossingItems(tx, section), c.possessionItems(tx, section)...)
}
