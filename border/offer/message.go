package offer

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/talk"
)

// Message says what the reader can add to a message. What waits for his answer is in [Matters].
func Message(tx *record.Tx, m border.Message) Offer {
	o := For(tx)
	o.message(m)
	return o
}

func (o *Offer) message(m border.Message) {
	if !slices.Contains(m.Parties(), o.tx.Here) {
		return
	}
	do := func(command string) Step { return Do(Other, command, "message", m.ID) }
	if m.ReadBack != nil && m.Confirmed == nil {
		o.Try(do("message.confirm"))
	} else if m.ReadBack == nil && len(m.Sections) == 1 && len(border.SectionOf(o.tx, m.Sections[0]).Phone) > 0 {
		o.Try(do("message.readback").Ask("train", "gauge"))
	}
	o.correction(m)
	if m.EnteredAt() != o.tx.Here {
		o.Add(do("message.contest").Ask())
	}
	o.Add(do("message.remark").Ask())
}

// alert is for a message that nobody here has acknowledged, or that announces an extra train.
func alert(tx *record.Tx, m border.Message) Offer {
	o := For(tx)
	o.Waits = slices.Contains(m.Unseen, tx.Here)
	t, _ := border.Trains.Get(tx, m.Run)
	switch {
	case t.Extra == m.ID && t.Open() && t.Agreement.Lacking() && slices.Contains(m.Answerers(tx), tx.Here):
		o.Waits = o.Waits || t.Agreement == border.Pending
		o.Try(answer(t, Choice, true, "step.agree"), answer(t, Choice, false, "step.disagree"))
	case m.Stamp.Place == tx.Here && (m.Review || m.Denied()):
		return review(tx, m)
	default:
		o.News = !Alarms(tx, m) && !slices.Contains(callsToAct, m.Form) && !talk.CallsToAct(m)
		o.Add(Do(Usual, "message.acknowledge", "message", m.ID))
	}
	o.message(m)
	return o
}

func answer(t border.Train, weight Weight, agree bool, label string) Step {
	return Do(weight, "notice.answer", "notice", t.Extra, "agree", agree).As(label).Ask("authority")
}

// agreement offers the other railway to give an extra train its agreement, or to take that back.
func (o *Offer) agreement(t border.Train) {
	switch {
	case !t.Open():
	case t.Agreement.Lacking():
		o.Try(answer(t, Choice, true, "step.agree"))
	case t.Agreement == border.Agreed:
		o.Try(answer(t, Grave, false, "step.take_back"))
	}
}

// review is for a step that another place entered in the name of the reader's. Neither answer is made
// the easy one.
func review(tx *record.Tx, m border.Message) Offer {
	o := For(tx)
	o.Waits = true
	acknowledge := Do(Choice, "message.acknowledge", "message", m.ID)
	if m.Denied() {
		o.Advice = record.Saying{Key: "advice.denied_report"}
		o.Try(Do(Usual, "report.correct", "report", m.ID).Ask("void", "occurred_at").Suppose("occurred_at", m.Time))
		o.Add(acknowledge)
		return o
	}
	o.Advice = record.Saying{Key: "advice.review", Facts: record.Facts{"name": m.Stamp.Relay.Name, "place": tx.Net.NameOf(m.EnteredAt())}}
	o.Add(acknowledge.As("step.as_i_said"), Do(Choice, "message.contest", "message", m.ID).Ask())
	return o
}

func (o *Offer) correction(m border.Message) {
	if m.Logged != nil {
		o.Try(Do(Grave, "report.correct", "report", m.ID, "void", true).As("step.void_logged").Ask())
	} else if c, _ := border.ClaimOf(o.tx, m.Claim); m.Undo != nil && !c.Logged {
		o.Try(Do(Grave, "report.correct", "report", m.ID).Ask("void", "occurred_at").Suppose("occurred_at", record.Earliest(m.Time, o.tx.Now)))
	}
}

// readBack offers a spoken message's receiver to read it back, and then its sender to confirm that.
func (o *Offer) readBack(m border.Message, fields ...string) {
	if m.ReadBack == nil {
		o.Try(Do(Usual, "message.readback", "message", m.ID).Ask(fields...))
	} else if m.Stamp.Place == o.tx.Here {
		o.Waits = true
		o.Try(Do(Usual, "message.confirm", "message", m.ID))
	}
}

// Order says what the reader can do about a written order.
func Order(tx *record.Tx, order border.Order, t border.Train) Offer {
	o := For(tx)
	if order.SupersededBy == "" {
		o.deliver(Choice, order, t)
	}
	return o
}

// Paper is [Order] for the order's own page, where its driver acknowledges it, and it can be handed to
// another driver.
func Paper(tx *record.Tx, order border.Order) Offer {
	o := For(tx)
	t, _ := border.Trains.Get(tx, order.Run)
	if o.deliver(Usual, order, t); order.InHand(tx) {
		o.Try(Do(Other, "order.deliver", "order", order.ID).Ask())
	}
	if order.Acknowledged == nil {
		o.Try(Do(Usual, "order.acknowledge", "order", order.ID))
	}
	return o
}

func (o *Offer) deliver(weight Weight, order border.Order, t border.Train) {
	if !order.InHand(o.tx) {
		o.Try(Do(weight, "order.deliver", "order", order.ID).Prefill("driver", t.DrivenBy().Handle()).Ask())
	}
}
