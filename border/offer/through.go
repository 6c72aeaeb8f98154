package offer

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
	"kordon/gauge"
)

// goesOn reports whether the claim brings its train to the acting place, which is to send it further.
func (m movement) goesOn() bool {
	return m.onBorder() && m.c.To == m.tx.Here && m.c.ReturnKm == nil && m.t.Open() && m.t.Next(m.c.To) != ""
}

// askedAhead reports whether the train has yet to reach the place where its claim begins.
func (m movement) askedAhead() bool {
	return m.onBorder() && !m.c.Rescan && m.t.Leg < slices.Index(m.t.Route, m.c.From)
}

// onward returns the claim on which the train is to leave the claim's end, if it has been asked for.
func (m movement) onward() (border.Claim, bool) {
	all := border.ClaimsOfRun(m.tx, m.t.ID)
	if i := slices.IndexFunc(all, func(c border.Claim) bool { return c.State.Open() && c.Purpose == "" && c.From == m.c.To }); i >= 0 {
		return all[i], true
	}
	return border.Claim{}, false
}

// consents puts both gauges before the receiver, who must name the train's himself. For a train that goes
// on, the same click asks the next place.
func (m movement) consents() {
	onward := m.goesOn() && m.heard == nil
	if onward {
		_, asked := m.onward()
		onward = !asked
	}
	weight, gauges := Choice, []gauge.Gauge{gauge.Broad, gauge.Standard}
	if onward {
		weight = Other
		for _, g := range gauges {
			m.Add(m.step(Choice, "line.grant", "gauge", g, "onward", true).As("step.grant_onward." + g.String()))
		}
	}
	for _, g := range gauges {
		m.Add(m.step(weight, "line.grant", "gauge", g).As("step.grant." + g.String()))
	}
}

// askOnward offers to ask the next place for a train that has the reader's consent, or says why he cannot.
func (m movement) askOnward(weight Weight) {
	if !m.goesOn() || m.heard != nil { // It is the next place that would hear that.
		return
	}
	if _, asked := m.onward(); asked {
		return
	}
	if gateNoticeDue(m.tx, m.t) {
		m.Try(announcement(m.t, weight))
	}
	m.Lead(onTrain(m.t, weight, "line.request", "to", m.t.Next(m.c.To), "ahead", true).As("step.ask_onward"))
	if m.Blocked != nil {
		m.Blocked.Saying = record.Saying{Key: "advice.not_onward", Facts: record.Facts{"why": m.Blocked.Saying}}
	}
}

// runThrough offers the one report for a train that can go on without stopping, and reports whether it can.
func (m movement) runThrough() bool {
	c := m.c
	if !m.goesOn() || c.Incomplete || c.Reinstated || divided(c) {
		return false
	}
	if onward, _ := m.onward(); onward.State != track.Granted {
		if onward.State == track.Withdrawn && m.heard == nil {
			m.Advice = record.Saying{Key: "advice.must_stop"}
		}
		m.askOnward(Choice)
		return false
	}
	through := m.step(Usual, "line.through")
	if !m.Lead(through) {
		return false
	}
	m.Add(through.weighing(Other).As("step.through_details").Ask("track"))
	return true
}

// prepare offers the papers for a train that has the next place's consent while it is still coming. The next
// place hears of it only when it has run through.
func (m movement) prepare() {
	if consent, waits := m.c.Unconfirmed(m.tx); waits {
		m.confirmConsent(consent)
	} else if m.c.From == m.tx.Here && m.heard != nil {
		m.Try(onTrain(m.t, Usual, "line.through"))
	} else if m.c.From == m.tx.Here {
		m.orderAhead()
	}
}

// issue offers the written order that is due: issued for as far as this station covers, delivered and
// printed in one step.
func (m movement) issue(weight Weight) {
	if !m.onBorder() {
		m.Try(m.step(weight, "order.issue"))
		return
	}
	issue, driver := m.step(weight, "order.issue", "through", true), m.t.DrivenBy().Handle()
	for _, earlier := range slices.Backward(border.OrdersOfRun(m.tx, m.t.ID)) {
		if earlier.Banker == "" {
			driver = cmp.Or(driver, earlier.Driver)
		}
	}
	whole := issue.As("step.order.hand_over").Need("driver").Prefill("driver", driver)
	if whole.Prints = true; m.Try(whole) {
		m.Add(issue.weighing(Other).As("step.order.issue_only"))
	}
}
