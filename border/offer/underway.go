package offer

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// onTheWay offers what a crew on a controlled line has to do before it arrives, and returns the
// weight that this leaves to the arrival.
func (m movement) onTheWay() (arrival Weight) {
	c, t := m.c, m.t
	untold := len(c.Untold(m.tx, t)) > 0
	m.Waits = untold && !m.crew()
	m.closeByHand(Choice, c.ToClose(m.tx))
	m.tellFlagmen(Choice, c.FlagmenToTell(m.tx))
	if c.Stop != nil {
		if m.leadAt(m.tx.Here, onTrain(t, Usual, "train.proceed")); untold {
			m.Try(onTrain(t, Usual, "order.dictate"), dictation(t, Other).As("step.dictate_more"))
		} else if len(t.Unread(m.tx)) == 0 { // Otherwise its read-back comes first.
			m.Try(dictation(t, Choice))
		} else {
			m.Try(dictation(t, Other))
		}
		return Other
	}
	stop, usual := onTrain(t, Other, "train.stop").Ask("chainage", "reason"), Usual
	if untold {
		stop.Weight, usual = Urgent, Choice
	}
	m.Add(stop)
	_, meets := t.PendingMeeting(m.tx)
	if place := c.Entering(m.tx, t); place != "" && (meets || c.Occupied) {
		enter := onTrain(t, usual, "line.enter")
		if arrival = Other; c.Occupied {
			enter = enter.Ask("stopped_at_signal", "permitted_by").Suppose("stopped_at_signal", true, "permitted_by", t.Speaker())
		}
		m.leadAt(place, enter)
	} else if arrival = usual; m.crew() && !untold {
		m.runOn()
	}
	if untold {
		m.Lead(onTrain(t, Usual, "order.dictate")) // For its refusal, which tells a dispatcher to stop the train.
		m.advise("crew.stop_for_order")
	}
	return arrival
}

// runOn tells a crew that needs nobody's word where it goes, and whom it must let by first.
func (m movement) runOn() {
	c, name := m.c, m.tx.Net.NameOf
	meeting, meets := m.t.PendingMeeting(m.tx)
	if place := c.Leaving(); place != "" {
		if other := meeting.Other(m.tx, m.t); meets && !meeting.IsIn(m.tx, other) {
			m.advise("crew.wait_for_train", "place", name(place), "train", other.Number, "to", name(c.To))
			return
		}
		m.Try(onTrain(m.t, Usual, "line.pass", "place", place).As("step.left", "place", name(place)))
	}
	if c.ReturnKm != nil {
		m.advise("crew.come_back", "from", name(c.From), "to", name(c.To))
	} else if !m.speaksFor(c.To) {
		m.advise("crew.run_on", "to", name(c.To))
	}
}

func (m movement) tellFlagmen(weight Weight, crossings []network.Crossing) {
	for _, x := range crossings {
		m.Try(onTrain(m.t, weight, "flagman.notify", "chainage", network.Chainage(x.Km)).Prefill("departs", m.t.Expected()).Ask())
	}
}

func (o *Offer) advise(key string, facts ...any) {
	if o.crew() {
		o.Advice = Step{}.As(key, facts...).Label
	}
}

// Crew is [Run] for the train's own crew. It is told to wait for a dispatcher only if that one is
// offered a step, and otherwise what holds him up.
func Crew(tx *record.Tx, t border.Train, claims []border.Claim) []Matter {
	all := Run(tx, t, claims)
	for i := range all {
		own := &all[i].Offer
		for _, place := range tx.Net.Dispatchers() {
			if _, acts := own.leading(); acts || own.Advice.Key != "" {
				break
			}
			theirs := Run(asDispatcher(tx, place), t, claims)[i]
			if step, acts := theirs.leading(); acts {
				own.advise("crew.wait", "place", tx.Net.NameOf(place), "step", step.Label)
			}
			own.Blocked = cmp.Or(own.Blocked, theirs.Blocked)
		}
	}
	return all
}

// leading returns the step in plain view that gets the thing on, if there is one.
func (o *Offer) leading() (Step, bool) {
	steps := slices.DeleteFunc(slices.Clone(o.Steps), func(s Step) bool { return s.Weight > Choice || s.Command == "line.refuse" })
	if len(steps) == 0 {
		return Step{}, false
	}
	return slices.MinFunc(steps, func(a, b Step) int { return cmp.Compare(a.Weight, b.Weight) }), true
}
