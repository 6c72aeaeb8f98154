package border

import (
	"errors"
	"slices"

	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// Weight says how a step is to be offered.
type Weight int

// The weights. Only the first two are in plain view.
const (
	Usual  Weight = iota // The usual next step.
	Choice               // One of several answers, none of which may be made the easy one.
	Other
	Grave // Stops or undoes something.
)

// Step is a command that the acting place can give now. Steps are worked out by the same checks as
// the commands themselves, so a page offers nothing that would be refused.
type Step struct {
	Command string
	Case    string // If set, it is labelled by the text "step."+Case instead of the command's name.
	About   any    // If set, it is added to the label.
	Weight  Weight
	With    []any    // The fields that are settled, as name, value, name, value.
	Suggest []any    // Likewise, values that the person may change.
	Asks    []string // The optional fields to ask for. Nil if it needs no form at all.
}

func step(weight Weight, command string, with ...any) Step {
	return Step{Command: command, Weight: weight, With: with}
}

// ask gives the step a form, with its required fields and the named ones.
func (s Step) ask(optional ...string) Step { s.Asks = append([]string{}, optional...); return s }
func (s Step) as(label string) Step        { s.Case = label; return s }
func (s Step) suggest(values ...any) Step  { s.Suggest = values; return s }

// Offer is what can be done about one thing now.
type Offer struct {
	Steps   []Step
	Blocked *record.Refusal // Why the usual next step is not among them.
	Waits   bool            // Somebody is waiting for the acting place's answer.
}

func (o *Offer) add(steps ...Step) { o.Steps = append(o.Steps, steps...) }

func (o *Offer) block(err error) { o.Blocked, _ = errors.AsType[*record.Refusal](err) }

// AsHeard works out the offer that a neighbour has, for entering his steps second-hand.
func AsHeard(tx *record.Tx, place string, offer func(*record.Tx) Offer) Offer {
	here := tx.Here
	tx.Here = place
	defer func() { tx.Here = here }()
	return offer(tx)
}

func (c Claim) step(weight Weight, command string, with ...any) Step {
	return step(weight, command, append([]any{"train", c.Train, "claim", c.ID}, with...)...)
}

// Offer says what the acting place can do about an open claim.
func (c Claim) Offer(tx *record.Tx) (o Offer) {
	t, _ := Trains.Get(tx, c.Run)
	switch {
	case tx.Net.Control != nil:
		return c.lineOffer(tx, t)
	case c.Purpose == track.ForBanker && c.From == tx.Here && c.Banker.Recalled == nil:
		o.add(c.step(Usual, "banker.recall"), c.step(Other, "banker.back").ask())
	case c.Purpose == track.ForBanker && c.From == tx.Here:
		o.add(c.step(Usual, "banker.back"))
	case c.Purpose == track.ForBanker:
		o.add(c.step(Other, "banker.back").ask())
	case c.Purpose != "":
	case c.State == track.Out:
		c.offerRunning(tx, t, &o)
	case c.From == tx.Here:
		c.offerSending(tx, t, &o)
	case c.To == tx.Here:
		c.offerReceiving(tx, t, &o)
	}
	return o
}

func (c Claim) offerReceiving(tx *record.Tx, t Train, o *Offer) {
	if c.State == track.Granted {
		if m, waits := c.Unconfirmed(tx); waits && m.ReadBack != nil {
			o.Waits = true
			o.add(step(Usual, "message.confirm", "message", m.ID))
		}
		o.add(c.step(Choice, "line.withdraw").ask())
	}
	if c.State != track.Requested {
		return
	}
	o.Waits = true
	o.block(c.trial(tx, t, track.Granted))
	switch {
	case o.Blocked == nil:
		for _, g := range []gauge.Gauge{gauge.Broad, gauge.Standard} {
			o.add(c.step(Choice, "line.grant", "gauge", g).as("grant." + g.String()))
		}
	case o.Blocked.Rule == "xray.gate_on":
		o.add(t.step(Choice, "xray.switch_off").ask())
	}
	o.add(c.step(Choice, "line.refuse").ask())
}

func (c Claim) offerSending(tx *record.Tx, t Train, o *Offer) {
	switch c.State {
	case track.Withdrawn:
		o.Waits = true
		o.add(c.step(Usual, "line.hold").as("held").ask("signal_cleared", "track"))
	case track.Granted:
		c.offerDeparture(tx, t, o)
		o.add(c.step(Other, "line.hold").ask("signal_cleared", "track"))
	default:
		o.add(c.step(Other, "line.hold").as("drop_request"))
	}
	if _, unconfirmed := c.Unconfirmed(tx); c.State == track.Granted && !unconfirmed {
		o.add(c.step(Other, "order.issue", "form", "1/1").as("order.gauge_indicator").ask("track"))
	}
	if c.State != track.Withdrawn && c.Bankable(tx) {
		o.add(c.step(Other, "banker.attach").ask())
	}
	o.add(c.step(Grave, "line.depart").as("irregular").suggest("irregular", "without_consent").ask("irregular", "track"))
}

// offerDeparture leads through whatever stands between a consent and the departure, a step at a time.
func (c Claim) offerDeparture(tx *record.Tx, t Train, o *Offer) {
	o.block(c.trial(tx, t, track.Out))
	if o.Blocked == nil {
		held := slices.ContainsFunc(SectionOf(tx, c.Section).Holds, func(h Hold) bool { return h.Run == c.Run && h.Track != "" })
		if held { // Whether the block still protects it depends on the track.
			o.add(c.step(Usual, "line.depart").ask("track"))
		} else {
			o.add(c.step(Usual, "line.depart"), c.step(Other, "line.depart").as("depart_details").ask("track"))
		}
		return
	}
	switch o.Blocked.Key {
	case "refusal.message.unconfirmed":
		if m, _ := c.Unconfirmed(tx); m.ReadBack == nil {
			o.Waits = true
			o.add(step(Usual, "message.readback", "message", m.ID).ask("train", "gauge"))
		}
	case "refusal.order.missing/notice":
		o.add(c.step(Usual, "line.notice").ask())
	case "refusal.order.missing", "refusal.order.missing/outdated":
		o.add(c.step(Usual, "order.issue"))
	case "refusal.order.missing/undelivered":
		orders := where(c.Orders(tx), func(order Order) bool { return order.Covers(c.Due(tx, t)) })
		o.add(step(Usual, "order.deliver", "order", orders[len(orders)-1].ID).ask())
	case "refusal.order.missing/banker":
		orders := c.bankerOrdersDue(tx, t)
		o.add(step(Usual, "order.deliver", "order", orders[len(orders)-1].ID).ask())
	}
}

func (c Claim) offerRunning(tx *record.Tx, t Train, o *Offer) {
	command, expected := "line.arrive", c.ReturnKm == nil
	if c.From == tx.Here {
		command, expected = "line.return", !expected
	}
	switch doubtful := c.Incomplete || c.Divided != nil && c.Divided.Recoupled == nil || c.Reinstated; {
	case len(c.UnitsOut()) > 0:
		o.add(c.step(Usual, "work.unit_in").ask())
	case !expected:
		o.add(c.step(Other, command).ask("complete", "track"))
	case doubtful:
		o.add(c.step(Usual, command).ask("complete", "track"))
	default:
		o.add(c.step(Usual, command), c.step(Other, command).as("arrive_details").ask("track"),
			c.step(Grave, command, "complete", false).as("incomplete").ask("track"))
	}
	switch d := c.Divided; {
	case d == nil || d.Recoupled != nil:
		o.add(c.step(Grave, "train.divided").ask("km"))
	case d.Secured == nil && d.Pilot:
		o.add(c.step(Choice, "train.recoupled").ask(), c.step(Choice, "train.secured").ask())
	case d.Secured == nil:
		o.add(c.step(Choice, "train.secured").ask())
	}
	o.add(
		c.step(Other, "order.issue", "form", "1/2.1").as("order.entry_radio").ask("track"),
		c.step(Other, "order.issue", "form", "1/2.2").as("order.entry_written").ask("track"),
	)
	if m, _ := Messages.Get(tx, t.LastReport); m.Claim == c.ID {
		o.add(m.correction(tx)...)
	}
}

func (c Claim) trial(tx *record.Tx, t Train, next track.State) error {
	if next == track.Out && c.Purpose == "" && (!t.StandsAt(c.From) || t.Finished && !c.Rescan) {
		return t.notHere(tx)
	}
	_, err := c.permit(tx, t, next)
	return err
}

func (in requestInput) trial(tx *record.Tx, t Train) (Claim, error) {
	scratch := tx.Scratch(tx.Actor)
	scratch.Here = tx.Here
	return in.request(scratch, t)
}
