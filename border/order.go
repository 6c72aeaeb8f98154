package border

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

var orderCommands = []record.Command{
	record.Declare("order.issue", dispatchers, issueOrder),
	record.Declare("order.deliver", dispatchers, deliverOrder),
	record.Declare("order.acknowledge", record.Who{record.Driver}, acknowledgeOrder),
}

// Order is a written order to a driver.
type Order struct {
	ID       string       `json:"id"`
	Number   string       `json:"number"` // Gapless per station and year.
	Run      string       `json:"run"`
	Claim    string       `json:"claim"`
	Train    string       `json:"train"`
	Gauge    gauge.Gauge  `json:"gauge"`
	Section  string       `json:"section"`
	From     string       `json:"from"`
	To       string       `json:"to"`
	Further  []string     `json:"further,omitempty"` // The places beyond To that it reaches (11.8).
	Entry    bool         `json:"entry,omitempty"`   // For entering a station, not for leaving it.
	Banker   string       `json:"banker,omitempty"`  // The locomotive, if this is for its driver and not the train's.
	Dictated bool         `json:"dictated,omitempty"`
	Items    []Item       `json:"items"`
	Language string       `json:"language"` // The language whose text is binding; the other is a translation.
	Wording  string       `json:"wording"`
	Issued   record.Stamp `json:"issued"`

	Driver        string        `json:"driver,omitempty"`         // Who was given it: an account, or a name as typed.
	DriverName    string        `json:"driver_name,omitempty"`    // See [Order.Recipient].
	DriverRailway string        `json:"driver_railway,omitempty"` // Of his account.
	PaperOnly     bool          `json:"paper_only,omitempty"`     // No account had that name, so it is on nobody's page.
	Delivered     *record.Stamp `json:"delivered,omitempty"`
	Boarded       *record.Stamp `json:"boarded,omitempty"` // An earlier delivery, that put it on the train.
	Acknowledged  *record.Stamp `json:"acknowledged,omitempty"`
	SupersededBy  string        `json:"superseded_by,omitempty"`
}

// Orders are found by "run:ID", "place:PLACE" and "driver:USER".
var Orders = record.Table[Order]{
	Name: "orders", Readers: record.Who{record.Dispatcher, record.Stationmaster, record.Driver},
	Tags: func(o Order) []string {
		return slices.Concat(record.Tagged("run", o.Run), record.Tagged("place", o.Issued.Place), record.Tagged("driver", o.Driver))
	},
}

// OrdersOfRun lists the orders that a run was given, oldest first.
func OrdersOfRun(tx *record.Tx, run string) []Order { return Orders.Find(tx, "run:"+run) }

// LatestOrdersOf lists the newest orders that were delivered to a driver.
func LatestOrdersOf(tx *record.Tx, driver string, most int) []Order {
	return Orders.Latest(tx, "driver:"+driver, most)
}

// Covers reports whether the order has every one of the items.
func (o Order) Covers(items []Item) bool {
	return !slices.ContainsFunc(items, func(due Item) bool {
		return !slices.ContainsFunc(o.Items, func(given Item) bool { return given.Key == due.Key })
	})
}

// Lapsed reports whether an order gives an authority that rested on a consent, and that consent
// ended or was denied before it was used. An order that only lists restrictions holds for the next consent too.
func (o Order) Lapsed(tx *record.Tx) bool {
	claim, _ := ClaimOf(tx, o.Claim)
	ended := slices.Contains([]track.State{track.Withdrawn, track.Held, track.Refused, track.Voided}, claim.State)
	denied := claim.State == track.Granted && claim.DeniedBy(tx) != ""
	return (ended || denied) && slices.ContainsFunc(o.Items, func(i Item) bool {
		return strings.HasSuffix(i.Key, ":"+o.Claim) || strings.HasPrefix(i.Kind, "1/") || i.Kind == "past_exit_signal"
	})
}

// Recipient names the driver as papers do.
func (o Order) Recipient() string { return cmp.Or(o.DriverName, o.Driver) }

func (o Order) message(form Form) Message {
	p := Particulars{Train: o.Train, Gauge: o.Gauge, Section: o.Section, Number: o.Number, Person: o.Recipient()}
	return Message{Form: form, Particulars: p, Run: o.Run, Claim: o.Claim}
}

type orderInput struct {
	ClaimRef
	Form    string `json:"form,omitempty" of:"1/1 1/2.1 1/2.2"`
	Track   string `json:"track,omitempty" max:"20"`
	Through bool   `json:"through,omitempty"`
	Driver  string `json:"driver,omitempty"`
}

type orderResult struct {
	ID          string `json:"id"`
	Number      string `json:"number"`
	Language    string `json:"language"`
	BankerOrder string `json:"banker_order,omitempty"` // The id of the order for a banker's driver.
	Account     string `json:"account,omitempty"`      // As of a delivery.
}

// findClaim returns the claim on which the train is to leave or, for the forms that let a train in,
// the one on which it is coming.
func (in orderInput) findClaim(tx *record.Tx) (t Train, c Claim, entry bool, err error) {
	if in.Form == "1/2.1" || in.Form == "1/2.2" {
		coming := func(c Claim, place string) bool {
			return receiver(c, place) || sender(c, place) && c.State == track.Out
		}
		if t, c, err = in.find(tx, coming, track.Out); err != nil || c.ID != "" {
			return t, c, true, err
		}
	}
	t, c, err = in.find(tx, sender, track.Requested, track.Granted)
	if err != nil {
		return t, c, false, err
	}
	switch {
	case c.ID == "":
		err = record.Refuse("order.too_early/unasked", "4.6.2", record.Facts{"train": t.Number})
	case c.State == track.Out:
		err = record.Refuse("order.nothing_due/departed", "11.9", c.facts(tx))
	case c.State == track.Withdrawn:
		err = record.Refuse("order.too_early/withdrawn", "3.3", c.facts(tx))
	case SectionOf(tx, c.Section).ByPhone(c.Segments) && c.State != track.Granted:
		err = record.Refuse("order.too_early", "4.6.2", c.facts(tx))
	}
	return t, c, false, err
}

func issueOrder(tx *record.Tx, in orderInput) (orderResult, error) {
	t, c, entry, err := in.findClaim(tx)
	if err = cmp.Or(err, tx.After(c.LastStep())); err != nil {
		return orderResult{}, err
	}
	o := newOrder(tx, t, c)
	o.Entry = entry
	if in.Form != "" {
		p := Particulars{Train: c.Train, Gauge: c.Gauge, To: tx.Here, Track: in.Track, Time: tx.At, Number: o.Number}
		o.Items = []Item{{Key: o.ID, Kind: in.Form, Particulars: p}}
	}
	if !entry {
		if err := o.compose(tx, t, c, in.Through); err != nil {
			return orderResult{}, err
		}
	}
	o.keep(tx)
	Post(tx, o.message(FormOrder))
	result := orderResult{ID: o.ID, Number: o.Number, Language: o.Language}
	if !entry {
		result.BankerOrder = c.orderBanker(tx, t, o)
	}
	if in.Driver == "" {
		return result, nil
	}
	delivered, err := deliverOrder(tx, deliverInput{orderRef{o.ID}, in.Driver})
	result.Account = delivered.Account
	return result, err
}

// newOrder starts an order under the next number of the acting place.
func newOrder(tx *record.Tx, t Train, c Claim) Order {
	year := tx.At.In(tx.Net.Zone(tx.Here)).Year()
	series := fmt.Sprintf("%s-%d", tx.Net.Place(tx.Here).Code, year)
	return Order{
		ID: Orders.NewID(tx), Number: fmt.Sprintf("%s/%d", series, tx.Next("order:"+series)),
		Run: t.ID, Claim: c.ID, Train: c.Train, Gauge: c.Gauge, Section: c.Section, From: c.From, To: c.To,
		Language: tx.Net.Railway(tx.Here).Language, Issued: tx.Stamp(),
	}
}

// keep stores a new order with the wording now in force, so that it always prints the same.
func (o Order) keep(tx *record.Tx) {
	o.Wording = tx.Wording("item.", "reason.", "order.", "f2.point.", "f2.choice.")
	Orders.Put(tx, o.ID, o)
}

// compose fills an order for a departure with all that is due by then, so that it replaces the earlier ones.
func (o *Order) compose(tx *record.Tx, t Train, c Claim, through bool) error {
	if len(o.Items) > 0 { // A form that the dispatcher chose becomes due too: the train waits until the driver has it.
		form := o.Items[0]
		c.Instructions = append(where(c.Instructions, func(i Item) bool { return i.Kind != form.Kind }), form)
		c.save(tx)
	}
	leaves := t.LeavesAt(tx)
	if _, further := c.further(tx, t, leaves); len(c.dueBy(tx, t, leaves)) == 0 && (!through || len(further) == 0) {
		return record.Refuse("order.nothing_due", "11.9", c.facts(tx))
	}
	o.Items = c.dueBy(tx, t, leaves.Add(orderMargin))
	earlier := c.Orders(tx)
	// The driver gives up the order that this one replaces, so it must reach as far.
	if through || slices.ContainsFunc(earlier, func(e Order) bool { return e.SupersededBy == "" && e.Further != nil }) {
		places, items := c.further(tx, t, leaves.Add(orderMargin))
		o.Further, o.Items = places, append(o.Items, items...)
	}
	o.supersede(tx, earlier)
	return nil
}

func (o Order) supersede(tx *record.Tx, orders []Order) {
	for _, earlier := range orders {
		if earlier.SupersededBy == "" {
			earlier.SupersededBy = o.ID
			Orders.Put(tx, earlier.ID, earlier)
		}
	}
}

type orderRef struct {
	Order string `json:"order" kind:"id"`
}

type deliverInput struct {
	orderRef
	Driver string `json:"driver"`
}

type deliverResult struct {
	ID      string `json:"id"`
	Account string `json:"account,omitempty"` // Whose page it is on. Without one, the driver has only the paper.
	Missed  bool   `json:"after_departure,omitempty"`
}

func deliverOrder(tx *record.Tx, in deliverInput) (deliverResult, error) {
	o, err := Orders.Need(tx, "order", in.Order)
	if err != nil {
		return deliverResult{}, err
	}
	driver, unclear := FindHand(tx, "driver", in.Driver)
	if err := cmp.Or(tx.NeedPost(o.Issued.Place), tx.After(o.Issued.At), o.needInPerson(tx), unclear); err != nil {
		return deliverResult{}, err
	}
	if o.Boarded == nil && !o.Missed(tx) {
		o.Boarded = o.Delivered
	}
	if o.Driver != driver.Handle() {
		o.Acknowledged = nil // Another driver has taken over the train.
	}
	o.Driver, o.DriverName, o.PaperOnly, o.Delivered = driver.Handle(), driver.Name, driver.User == "", new(tx.Stamp())
	o.DriverRailway = driver.Railway
	Orders.Put(tx, o.ID, o)
	m, missed := o.message(FormDelivered), o.Missed(tx)
	if m.About = o.ID; missed {
		m.Riders = []Item{{Kind: "after_departure"}}
	}
	Post(tx, m)
	return deliverResult{o.ID, driver.User, missed}, nil
}

func acknowledgeOrder(tx *record.Tx, in orderRef) (record.Made, error) {
	o, err := Orders.Need(tx, "order", in.Order)
	if err != nil {
		return record.Made{}, err
	}
	if o.Driver != tx.Actor.User {
		return record.Made{}, record.Refuse("auth.forbidden/driver", "11.9", nil)
	}
	if o.Acknowledged == nil {
		o.Acknowledged, o.PaperOnly = new(tx.Stamp()), false // He has been given an account since.
		Orders.Put(tx, o.ID, o)
	}
	return record.Made{ID: o.ID}, nil
}
