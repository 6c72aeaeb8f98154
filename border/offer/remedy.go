package offer

import (
	"slices"

	"kordon/border"
)

// remedy offers the step that removes the cause of the refusal. So a page leads through whatever stands
// between a request and the departure, a step at a time. Each is tried, so only its own post gets it.
func (m movement) remedy() {
	if m.Blocked == nil {
		return
	}
	t := m.t
	switch cause := m.Blocked.Cause.(type) {
	case border.GateIsOn:
		m.Try(onTrain(t, Choice, "xray.switch_off").Ask())
	case border.NotSignedOn:
		if !m.crew() { // A crew signs on from its own list.
			m.signOn(t, Usual, "driver")
		}
	case border.Unconfirmed:
		m.confirmConsent(cause.Consent)
	case border.NoCarriedNotice:
		m.Try(m.step(Usual, "line.notice").Ask())
	case border.NoOrder:
		if m.tx.Net.Place(m.c.From).Unstaffed() {
			m.Waits = !m.crew()
			m.Try(onTrain(t, Usual, "order.dictate"))
		} else {
			m.issue(Usual)
		}
	case border.Undelivered:
		m.deliver(Usual, cause.Order, t)
	case border.NotReady:
		m.Try(readiness(t, Usual))
	case border.NotCountersigned:
		m.Try(m.step(Usual, "line.countersign"))
	case border.NoKeys:
		for _, token := range cause.Tokens {
			m.Try(onTrain(t, Choice, "token.take", "token", token.ID).naming(border.TokenName(m.tx.Net, token.ID)))
		}
	case border.NotClosed:
		m.closeByHand(Usual, cause.Crossings)
	case border.FlagmenUntold:
		m.tellFlagmen(Usual, cause.Crossings)
	}
}

func (m movement) confirmConsent(consent border.Message) {
	m.readBack(consent, "train", "gauge")
	m.Waits = m.Waits || consent.ReadBack == nil && slices.Contains(consent.Receivers(), m.tx.Here)
}
