package offer

import (
	"kordon/border"
	"kordon/border/record"
)

// Section says what the reader can do about the way that a section is worked.
func Section(tx *record.Tx, s border.Section) Offer {
	o := For(tx)
	if o.section(s); o.onBorder() {
		o.hear(tx.Net.Section(s.ID).Ends[:], func(o *Offer) { o.section(s) })
	}
	return o
}

func (o *Offer) section(s border.Section) {
	section := o.tx.Net.Section(s.ID)
	to := section.Across(o.tx.Here)
	if o.tx.Net.SectionTo(o.tx.Here, to) != section { // Far out on a controlled line.
		to = section.Across(to)
	}
	do := func(weight Weight, command string) Step { return Do(weight, command, "to", to).Ask() }
	if s.Asks(o.tx.Here, o.tx.Now) {
		o.Try(do(Usual, "section.verify"))
	}
	suspend, contact := do(Urgent, "section.suspend"), do(Other, "section.contact")
	if s.Suspension != "" {
		o.outOfSuspension(s, do(Choice, "section.reopen"))
		suspend.Weight = Grave
	}
	if s.Silence != nil {
		contact.Weight = Choice
	}
	if len(s.Phone) > 0 {
		o.Try(do(Choice, "section.block").Prefill("reason", "fault_repaired").Ask("gauge"))
	}
	if len(s.Phone) < len(section.Tracks) {
		o.Try(do(Other, "section.phone").Ask("gauge", "train", "return_km"))
	}
	o.Add(suspend, contact,
		do(Other, "restriction.add").AskAll(),
		do(Other, "closure.add").Ask("gauge", "from", "until"),
		do(Other, "fault.record"),
		do(Grave, "line.depart").As("step.runaway").Prefill("irregular", "runaway").Need("irregular", "gauge"),
	)
}

func change(tx *record.Tx, c border.Change) Offer {
	o := For(tx)
	propose := func(o *Offer) {
		if o.Waits = c.To == tx.Here; o.Waits {
			o.leadAt(c.To, Do(Usual, "section.confirm", "change", c.ID))
		}
		o.Try(Do(Choice, "section.decline", "change", c.ID).Ask())
	}
	if c.Settled == nil {
		propose(&o)
		o.hear([]string{c.To}, propose)
	}
	return o
}

// Station says what the reader can start at his place.
func Station(tx *record.Tx) Offer {
	o := Planning(tx)
	o.Add(Do(Other, "restriction.add_station").AskAll(), Do(Other, "closure.add").Need("track").Ask("from", "until"), Do(Other, "fault.record").Ask())
	o.Steps = append(o.Steps, Regulation(tx, Other).Steps...)
	return o
}

// Planning offers to add a train to the plan.
func Planning(tx *record.Tx) Offer {
	o := For(tx)
	o.Add(Do(Choice, "train.plan").Prefill("from", tx.Here).AskAll(), Do(Choice, "train.extra").Prefill("from", tx.Here).AskAll())
	return o
}
