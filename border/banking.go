package border

import (
	"slices"

	"kordon/border/record"
	"kordon/border/track"
)

var bankingCommands = []record.Command{
	record.Declare("banker.attach", dispatchers, attachBanker),
	record.Declare("banker.recall", dispatchers, recallBanker),
	record.Declare("banker.back", dispatchers, reportBankerBack, record.Report),
}

// Banker is a locomotive that pushes a train out. When they leave it gets a claim of its own, so the
// track stays taken after the train has arrived, until the banker is reported too.
type Banker struct {
	Locomotive string        `json:"locomotive"`
	Claim      string        `json:"claim,omitempty"`
	Recalled   *record.Stamp `json:"recalled,omitempty"`
}

// bankable reports whether the claim's train may be pushed into its section.
func (c Claim) bankable(tx *record.Tx) bool {
	banking := tx.Net.Section(c.Section).Banking
	return banking != nil && banking.From == c.From && banking.Gauge == c.Gauge
}

type bankerInput struct {
	ClaimRef
	Locomotive string `json:"locomotive" max:"60"`
	Radio      bool   `json:"radio"`
}

func attachBanker(tx *record.Tx, in bankerInput) (record.Made, error) {
	_, c, err := in.findUnused(tx)
	switch {
	case err != nil:
		return record.Made{}, err
	case !c.bankable(tx):
		return record.Made{}, record.Refuse("banker.not_allowed", "6.10", c.facts(tx))
	case !in.Radio:
		return record.Made{}, record.Refuse("banker.no_radio", "6.2", nil).On("radio")
	}
	c.Banker = &Banker{Locomotive: in.Locomotive}
	m := c.bankerMessage(FormBanker)
	made := Post(tx, m, c.To)
	c.Instructions = where(c.Instructions, func(i Item) bool { return i.Kind != "banker" })
	c.Instructions = append(c.Instructions, Item{Key: made.ID, Kind: "banker", Particulars: m.Particulars})
	c.save(tx)
	return made, nil
}

func (c Claim) bankerMessage(form Form) Message {
	m := c.message(form)
	m.Number = c.Banker.Locomotive
	return m
}

// bankerOrders lists the orders issued to the drivers of the train's bankers for this section.
func (c Claim) bankerOrders(tx *record.Tx) []Order {
	return where(Orders.Find(tx, "run:"+c.Run), func(o Order) bool {
		return o.Section == c.Section && o.From == c.From && o.Banker != ""
	})
}

func (c Claim) bankerOrdersDue(tx *record.Tx, t Train) []Order {
	due := c.Due(tx, t)
	return where(c.bankerOrders(tx), func(o Order) bool { return o.Covers(due) })
}

// orderBanker gives a banker's driver an order of his own (F.2 22.2.58), and returns its id. He runs
// over the same track, so it says all that the train's does, with his own part first.
func (c Claim) orderBanker(tx *record.Tx, t Train, trains Order) string {
	i := slices.IndexFunc(trains.Items, func(item Item) bool { return item.Kind == "banker" })
	if c.Banker == nil || i < 0 {
		return ""
	}
	o, own := newOrder(tx, t, c), trains.Items[i]
	own.Kind = "banker_driver"
	o.Banker, o.Items = c.Banker.Locomotive, slices.Concat([]Item{own}, trains.Items[:i], trains.Items[i+1:])
	o.supersede(tx, c.bankerOrders(tx))
	o.keep(tx)
	Post(tx, o.message(FormOrder))
	return o.ID
}

func (c Claim) needBankerOrder(tx *record.Tx, t Train) error {
	if c.Banker == nil {
		return nil
	}
	orders, facts := c.bankerOrdersDue(tx, t), c.facts(tx)
	switch {
	case len(orders) == 0:
		return record.Refuse("order.missing", "F.2 22.2.58", facts).Because(NoOrder{})
	case slices.ContainsFunc(orders, func(o Order) bool { return o.InHand(tx) }):
		return nil
	}
	facts["locomotive"], facts["number"] = c.Banker.Locomotive, orders[len(orders)-1].Number
	return record.Refuse("order.missing/banker", "F.2 22.2.58", facts).Because(Undelivered{orders[len(orders)-1]})
}

// pushOut makes the banker's claim as its train leaves.
func (c *Claim) pushOut(tx *record.Tx, t Train) {
	if c.Banker == nil {
		return
	}
	banker := newClaim(tx, track.ForBanker, t, c.From, c.To)
	banker.Segments, banker.Asked, banker.Banker = c.Segments, c.Asked, &Banker{Locomotive: c.Banker.Locomotive}
	banker.become(tx, track.Out)
	c.Banker.Claim = banker.ID
}

// unpush ends it when the departure is voided.
func (c *Claim) unpush(tx *record.Tx) {
	if c.Banker == nil {
		return
	}
	if banker, _ := claims.Get(tx, c.Banker.Claim); banker.State == track.Out {
		banker.become(tx, track.Voided)
	}
	c.Banker.Claim = ""
}

func recallBanker(tx *record.Tx, in ClaimRef) (record.Made, error) {
	_, c, err := in.findOut(tx, func(c Claim, place string) bool { return c.Purpose == track.ForBanker && c.From == place })
	if err != nil {
		return record.Made{}, err
	}
	c.Banker.Recalled = new(tx.Stamp())
	c.save(tx)
	return Post(tx, c.bankerMessage(FormBankerRecall), c.To), nil
}

// reportBankerBack is for either end, because a banker may also push right through.
func reportBankerBack(tx *record.Tx, in ClaimRef) (record.Made, error) {
	_, c, err := in.findOut(tx, func(c Claim, place string) bool {
		return c.Purpose == track.ForBanker && (c.From == place || c.To == place)
	})
	if err != nil {
		return record.Made{}, err
	}
	c.become(tx, track.Returned)
	m := c.bankerMessage(FormBankerBack)
	m.Undo = &Undo{State: track.Out, NotBefore: c.LastStep()}
	return Post(tx, m, c.From, c.To), nil
}
