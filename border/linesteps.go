package border

import (
	"slices"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// naming adds to a step's label what it is about, where several of one command stand side by side.
func (s Step) naming(what any) Step { s.About = what; return s }

// Offer says what the acting dispatcher can do about a meeting.
func (m Meeting) Offer(tx *record.Tx) (o Offer) {
	if o.Waits = slices.Contains(track.Awaited(m.Consents), tx.Here); o.Waits {
		o.add(step(Choice, "meeting.agree", "meeting", m.ID))
	}
	if slices.Contains(track.Awaited(m.Swap), tx.Here) {
		o.Waits = true
		o.add(step(Choice, "meeting.swap", "meeting", m.ID))
	} else if rules := tx.Net.Place(m.Place).Meetings; m.Swap == nil && m.Agreed() && rules != nil && rules.FirstTowards == "" {
		o.add(step(Other, "meeting.swap", "meeting", m.ID).ask())
	}
	o.add(step(Grave, "meeting.cancel", "meeting", m.ID).ask())
	return o
}

// Saying returns what was arranged.
func (m Meeting) Saying(net *network.Network) record.Saying {
	if m.Overtaking {
		return m.message(FormOvertaking).Saying(net)
	}
	return m.message(FormMeeting).Saying(net)
}

// Offer says what the reader can do with a token. A crew is asked only about those that it holds.
func (h Custody) Offer(tx *record.Tx) (o Offer) {
	t, held := Trains.Get(tx, h.Run)
	leave := step(Other, "token.leave", "token", h.ID)
	switch {
	case held && t.Stand.Place != "":
		o.add(leave.ask("track", "secured_wagons"))
	case isCrew(tx):
	case h.Lost != "":
		o.add(leave.as("token_found").ask())
	case h.Place != tx.Here && h.AtHand(tx, tx.Here):
		if !held || !t.Open() {
			leave.Weight = Choice
		}
		o.add(leave)
	}
	if !isCrew(tx) && (h.AtHand(tx, tx.Here) || tx.Net.Place(h.Place).Unstaffed() || t.Stand.Place != "") {
		o.add(step(Other, "token.take", "token", h.ID).ask("train", "signed_by"))
	}
	if h.Lost == "" {
		o.add(step(Grave, "token.lose", "token", h.ID).ask())
	}
	return o
}

// TokenSteps lists what the crew of a train that stands on the line can take there.
func (t Train) TokenSteps(tx *record.Tx) (steps []Step) {
	if t.Stand.Place == "" {
		return nil
	}
	for _, token := range tx.Net.Control.Tokens {
		if h := CustodyOf(tx, token); h.Run != t.ID && h.AtHand(tx, t.Stand.Place) {
			steps = append(steps, t.step(Other, "token.take", "token", h.ID).as("take_token").naming(TokenName(tx.Net, h.ID)))
		}
	}
	return steps
}

// Offer says what the acting dispatcher can do about a crossing that is closed by hand.
func (h HandClosure) Offer(*record.Tx) Offer {
	return Offer{Steps: []Step{step(Usual, "crossing.open", "chainage", network.Chainage(h.Km)).ask("train_passed")}}
}

// LineSteps lists what a dispatcher can do about a controlled line as a whole.
func LineSteps(tx *record.Tx) (steps []Step) {
	for _, p := range tx.Net.Places {
		if p.Meetings != nil && (len(steps) == 0 || p.Meetings.Allowed == network.Routine) {
			plan := step(Choice, "meeting.plan").suggest("place", p.ID)
			steps = []Step{plan.ask("first_track", "second_track", "expected", "reason")}
		}
	}
	if tx.Net.Check(network.Maintenance) != nil {
		steps = append(steps, step(Other, "maintenance.permit").ask())
	}
	for _, means := range []Means{Recorder, Radio, AllContact} {
		if Failed(tx, means) {
			steps = append(steps, step(Choice, "contact.restore", "means", means).naming(Reason(means)))
		}
	}
	return append(steps, step(Other, "contact.lose").ask("train"))
}
