package offer

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// movement is a claim with its train, and the offer that is being made about them.
type movement struct {
	*Offer
	c border.Claim
	t border.Train
}

// Claim says what the reader can do about an open claim.
func Claim(tx *record.Tx, c border.Claim) Offer {
	o := For(tx)
	t, _ := border.Trains.Get(tx, c.Run)
	propose := func(o *Offer) { movement{o, c, t}.propose() }
	if parties := tx.Net.Concerned(c.From, c.To); slices.Contains(parties, tx.Here) || o.crew() {
		propose(&o)
		if c.Purpose != track.ForPossession { // Either end can give it back.
			o.hear(parties, propose)
		}
	}
	return o
}

func (m movement) step(weight Weight, command string, with ...any) Step {
	return Do(weight, command, append([]any{"train", m.c.Train, "claim", m.c.ID}, with...)...)
}

func (m movement) propose() {
	c := m.c
	m.Waits = c.State == track.Requested && slices.Contains(track.Awaited(c.Consents), m.tx.Here)
	switch {
	case c.Purpose == track.ForPossession:
		p, _ := border.Possessions.Get(m.tx, c.Possession)
		m.started(p)
	case c.Purpose == track.ForBanker:
		m.banker()
	case c.Purpose != "":
		m.permit()
	case c.State == track.Out:
		m.running()
	default:
		m.unused()
	}
}

func (m movement) banker() {
	back := m.step(Usual, "banker.back")
	if m.c.Banker.Recalled == nil || m.c.From != m.tx.Here {
		m.Try(m.step(Usual, "banker.recall"))
		back = back.weighing(Other).Ask()
	}
	m.Try(back)
}

// permit is for shunting and maintenance, which take a place and not a way.
func (m movement) permit() {
	if m.Waits {
		m.leadAt(m.tx.Here, Do(Choice, "permit.agree", "claim", m.c.ID))
	}
	switch {
	case m.c.Purpose == track.ForMaintenance:
		m.Try(Do(Choice, "maintenance.end", "claim", m.c.ID).Ask())
	case m.c.State == track.Out:
		m.Try(onTrain(m.t, Usual, "shunting.end").Prefill("track", m.t.Stand.Track).Ask("track"))
	default:
		if m.c.State == track.Granted {
			m.leadAt(m.c.To, onTrain(m.t, Usual, "shunting.start"))
		}
		m.Try(onTrain(m.t, Other, "shunting.end", "points_locked", true).As("step.no_shunting"))
	}
}

// unused is for a train's claim until the train has left.
func (m movement) unused() {
	c, hold := m.c, m.step(Other, "line.hold").Ask()
	if m.onBorder() {
		hold = hold.Ask("signal_cleared", "track")
	}
	switch denied := c.DeniedBy(m.tx) != ""; {
	case denied && m.speaksFor(c.From):
		m.leadAt(c.From, m.step(Usual, "line.depart")) // It is refused, and says why.
		m.Waits, hold = true, hold.weighing(Usual).As("step.held")
	case c.State == track.Requested:
		m.answer()
		hold = m.step(Other, "line.hold").As("step.drop_request")
	case c.State == track.Granted:
		m.departure()
	case c.State == track.Withdrawn:
		m.Waits, hold = m.speaksFor(c.From), hold.weighing(Usual).As("step.held")
	}
	if !m.speaksFor(c.From) {
		return
	}
	if m.askedAhead() && c.State != track.Withdrawn && !m.t.Approaches(c.From) && !m.t.Expects(m.tx, c.From) {
		m.Advice, hold = record.Saying{Key: "advice.not_coming"}, hold.weighing(min(hold.Weight, Choice))
	}
	m.Try(hold)
	if m.onBorder() && c.State == track.Granted {
		m.Try(m.step(Other, "order.issue", "form", "1/1", "through", true).As("step.order.gauge_indicator").Ask("track", "driver"))
	}
	m.unrecorded(c.From, m.step(Choice, "line.depart", "irregular", entryLost))
	m.Try(m.step(Other, "banker.attach").Ask(), irregular(m.step(Grave, "line.depart")))
}

// entryLost is the reason of a departure that may have been in order, but whose entries are gone.
const entryLost = "entry_lost"

// unrecorded offers such a departure while the section ahead is unverified, and so takes no ordinary one.
func (m movement) unrecorded(from string, departure Step) {
	if ahead := m.tx.Net.SectionTo(from, m.t.Next(from)); ahead != nil && len(border.SectionOf(m.tx, ahead.ID).Unverified) > 0 {
		m.Try(departure.As("step.unrecorded").Need("occurred_at").Suppose("occurred_at", m.tx.Now).Ask())
	}
}

func irregular(departure Step) Step {
	return departure.As("step.irregular").Prefill("irregular", "without_consent").Need("irregular").Ask("track")
}

func (m movement) answer() {
	if !m.Waits {
		return
	}
	if !m.leadAt(m.tx.Here, m.step(Choice, "line.grant", "gauge", m.c.Gauge)) {
		m.remedy()
	} else if m.onBorder() {
		m.Steps = nil
		m.consents()
	}
	m.Try(m.step(Choice, "line.refuse").Ask("ask_again_minutes"))
	if m.c.WouldGoUnscanned(m.tx) {
		m.Try(switchOn(m.t, Choice))
	}
}

func (m movement) departure() {
	c, depart := m.c, m.step(Usual, "line.depart")
	held := func(h border.Hold) bool { return h.Run == c.Run && h.Track != "" }
	if slices.ContainsFunc(border.SectionOf(m.tx, c.Section).Holds, held) {
		depart = depart.Ask("track") // Whether the block still protects it depends on the track.
	}
	coming := m.askedAhead()
	switch {
	case coming:
		m.prepare()
	case !m.leadAt(c.From, depart):
		m.remedy()
	case !depart.Form:
		m.Add(depart.weighing(Other).As("step.depart_details").Ask("track"))
	}
	if m.Blocked == nil && c.From == m.tx.Here && !coming {
		m.orderAhead()
	}
	if c.From == m.tx.Here {
		return
	}
	if m.Try(m.step(Urgent, "line.withdraw").Ask()); m.onBorder() {
		m.Blocked = nil // The other railway's papers are not the receiver's affair.
	}
	m.askOnward(Choice)
}

// orderAhead offers the order for a restriction that starts before the train's time, or lies on a
// further section. The train may leave without it, but might be stopped for it further on: so the order leads.
func (m movement) orderAhead() {
	others := len(m.Steps)
	if m.c.NeedsOrderAhead(m.tx, m.t) {
		m.issue(Usual)
	} else {
		for _, order := range m.c.Orders(m.tx) {
			if order.SupersededBy == "" {
				m.deliver(Usual, order, m.t)
			}
		}
	}
	if slices.ContainsFunc(m.Steps[others:], func(s Step) bool { return s.Weight == Usual }) {
		for i, step := range m.Steps[:others] {
			if step.Weight == Usual {
				m.Steps[i].Weight = Choice
			}
		}
		m.Steps = slices.Concat(m.Steps[others:], m.Steps[:others])
	}
}

func (m movement) running() {
	c := m.c
	arrival := m.onTheWay()
	for _, unit := range c.UnitsOut() {
		m.Try(m.step(Usual, "work.unit_in", "unit", unit.Number).naming(unit.String()))
	}
	if m.runThrough() {
		arrival = Choice
	}
	arrive := m.step(arrival, "line.arrive")
	if c.ReturnKm != nil { // "Arrived" is what anybody would press when it is back.
		arrive = arrive.As("step.ran_on", "place", m.tx.Net.NameOf(c.To))
	}
	isBack := len(c.Units) > 0 && !slices.ContainsFunc(c.Units, func(u border.Unit) bool { return u.In == nil || u.In.Place != c.From })
	if !isBack || c.Reinstated {
		m.comeIn(c.To, arrive, c.ReturnKm == nil)
	}
	m.comeIn(c.From, m.step(arrival, "line.return"), c.ReturnKm != nil)
	if len(c.Way()) > 2 && !isBack {
		m.Add(onTrain(m.t, Other, "line.pass").Ask(), m.step(Other, "line.arrive").As("step.stopped_short").Ask("place", "track"))
	}
	if c.Divided.Urgent() {
		m.Try(m.step(Choice, "train.recoupled").Ask(), m.step(Choice, "train.secured").Ask())
	} else if !divided(c) && (c.From == m.tx.Here || c.To == m.tx.Here) {
		m.Add(m.step(Grave, "train.divided").Ask("km"))
	}
	if m.onBorder() {
		m.entryOrders()
	}
	if report, _ := border.Messages.Get(m.tx, m.t.LastReport); report.Claim == c.ID {
		m.correction(report)
	}
}

func divided(c border.Claim) bool { return c.Divided != nil && c.Divided.Recoupled == nil }

// comeIn offers the report that frees the track. One click gives it only where nothing is in doubt.
func (m movement) comeIn(place string, report Step, expected bool) {
	switch {
	case !m.speaksFor(place):
	case !expected && m.c.Purpose == "" && border.SectionOf(m.tx, m.c.Section).Suspension != "": // It may be drawn out either way.
		m.Try(report.weighing(Choice).Ask("complete", "track"))
	case !expected:
		m.Try(report.weighing(Other).Ask("complete", "track"))
	case m.c.Incomplete || m.c.Reinstated || divided(m.c):
		m.Try(report.Ask("complete", "track"))
	case m.Try(report):
		if place == m.tx.Here {
			m.onTracks(m.t, report)
		}
		m.Add(report.weighing(Other).As("step.arrive_details").Ask("track"),
			m.step(Grave, report.Command, "complete", false).As("step.incomplete").Ask("track"))
	}
}

func (m movement) entryOrders() {
	for _, order := range border.OrdersOfRun(m.tx, m.c.Run) {
		if order.Claim == m.c.ID && order.Entry {
			m.deliver(Choice, order, m.t)
		}
	}
	radio := m.step(Other, "order.issue", "form", "1/2.1").As("step.order.entry_radio").Ask("track")
	if m.Try(radio) {
		m.Add(m.step(Other, "order.issue", "form", "1/2.2").As("step.order.entry_written").Ask("track"))
	}
}

func (m movement) closeByHand(weight Weight, crossings []network.Crossing) {
	for _, x := range crossings {
		chainage := network.Chainage(x.Km)
		m.Try(onTrain(m.t, weight, "crossing.close", "chainage", chainage).naming(cmp.Or(x.ID, chainage)))
	}
}
