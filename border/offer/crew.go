package offer

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

// crewSteps offers what a crew on a controlled line does itself, or tells a dispatcher by telephone.
func (o *Offer) crewSteps(t border.Train) {
	if t.Stand.Place != "" {
		o.standing(t)
	}
	if !t.Running {
		o.Try(onTrain(t, Other, "train.makeup").AskAll(), dictation(t, Other))
	}
	if !o.crew() {
		o.signOn(t, Other, "driver")
		o.signOn(t, Other, "leader")
	}
	for _, job := range []string{"driver", "leader"} {
		o.Try(onTrain(t, Other, "crew.sign_off", "crew_job", job).As("step.sign_off." + job))
	}
	if t.Working.Silent != "" {
		o.Try(onTrain(t, Choice, "contact.restore", "means", border.CrewContact))
	} else {
		o.Add(onTrain(t, Other, "contact.lose", "means", border.CrewContact).As("step.crew_unreachable").Ask())
	}
	if o.tx.Net.Check(network.Arbiter) != nil {
		o.Try(onTrain(t, Other, "dispute.raise").Ask())
	}
}

// standing is for a train that stands at an unstaffed place.
func (o *Offer) standing(t border.Train) {
	tx, stand, secure := o.tx, t.Stand, Other
	if tx.Net.Check(network.SecuredFirst) != nil && !stand.Braked {
		secure = Choice
	}
	if !stand.LockedIn {
		lockIn := onTrain(t, secure, "train.lock_in").Ask()
		if len(tx.Net.Place(stand.Place).Tracks) > 0 {
			lockIn = lockIn.Ask("track")
		}
		if tx.Net.Check(network.LockInReport) != nil {
			lockIn = lockIn.Ask("route_checked", "master_key").Suppose("route_checked", true, "master_key", true)
		}
		if o.Try(lockIn); !stand.Braked {
			o.Try(onTrain(t, secure, "train.brake"))
		}
	}
	o.Try(onTrain(t, Other, "shunting.permit").Ask("beyond_towards"))
	if !t.IsReady() {
		o.Try(readiness(t, Other))
	}
	if t.Next(stand.Place) != "" {
		o.Try(turn(t, Other))
	}
	if len(border.StandingAt(tx, stand.Place)) > 1 {
		o.Try(onTrain(t, Other, "train.couple").Ask())
	}
	for _, token := range tx.Net.Control.Tokens {
		if o.crew() && border.CustodyOf(tx, token).Run != t.ID {
			o.Try(onTrain(t, Other, "token.take", "token", token.ID).As("step.take_token").naming(border.TokenName(tx.Net, token.ID)))
		}
	}
}

func turn(t border.Train, weight Weight) Step {
	return onTrain(t, weight, "train.turn").Prefill("to", t.Origin()).Ask("new_number", "departs").Suppose("new_number", "0")
}

func readiness(t border.Train, weight Weight) Step {
	return onTrain(t, weight, "train.ready").Prefill("track", cmp.Or(t.Stand.Track, "–"), "name", t.Speaker()).Ask("gauge_fouled")
}

func dictation(t border.Train, weight Weight) Step {
	return onTrain(t, weight, "order.dictate").Ask("order_text", "speed_kmh", "chainage").Suppose("speed_kmh", 1)
}

// Vacancies offers a driver the jobs on a train that nobody has signed on for, unless he is on another.
func Vacancies(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	for i, hand := range []border.Hand{t.Working.Driver, t.Working.Leader} {
		if hand.Name == "" && !t.HasAboard(tx.Actor.User) {
			job := []string{"driver", "leader"}[i]
			if _, refusal := onTrain(t, Choice, "crew.sign_on", "crew_job", job).trial(tx); refusal == nil || refusal.Cause != (border.OnAnotherTrain{}) {
				o.signOn(t, Choice, job)
			}
		}
	}
	return o
}

func (o *Offer) signOn(t border.Train, weight Weight, job string) {
	s := onTrain(t, weight, "crew.sign_on", "crew_job", job).As("step.sign_on." + job).Ask("mobile")
	if !o.crew() {
		s = s.Ask("name", "account")
	}
	if t.Stand.Place == "" && !t.Running && o.tx.Net.Place(t.Route[t.Leg]).Unstaffed() {
		s = s.Ask("track")
	}
	if job == "driver" && o.tx.Net.Check(network.Admission) != nil {
		s = s.Ask("lineside_phone", "unexamined", "line_pilot")
	}
	o.Add(s)
}

// Token says what the reader can do with a bunch of keys, a scotch or a skid.
func Token(tx *record.Tx, h border.Custody) Offer {
	o := For(tx)
	t, held := border.Trains.Get(tx, h.Run)
	switch leave := Do(Other, "token.leave", "token", h.ID); {
	case t.Running:
	case t.Stand.Place != "":
		o.Try(leave.Ask("track", "secured_wagons"))
	case h.Lost != "":
		o.Try(leave.As("step.token_found").Ask())
	case held && t.Open():
		o.Try(leave)
	case h.Place != tx.Here: // Nobody needs it any more.
		o.Try(leave.weighing(Choice))
	}
	take := Do(Other, "token.take", "token", h.ID).Ask("train", "signed_by").Suppose("signed_by", tx.Actor.Name)
	if onLine := t.Stand.Place != "" || tx.Net.Place(h.Place).Unstaffed(); !o.crew() && !t.Running && !o.Try(take) && onLine {
		o.Add(take) // For a train that stands there.
	}
	if h.Lost == "" {
		o.Add(Do(Grave, "token.lose", "token", h.ID).Ask())
	}
	return o
}

func meeting(tx *record.Tx, m border.Meeting) Offer {
	o := For(tx)
	propose := func(o *Offer) {
		do := func(weight Weight, command string) Step { return Do(weight, command, "meeting", m.ID) }
		agrees, swaps := slices.Contains(track.Awaited(m.Consents), tx.Here), slices.Contains(track.Awaited(m.Swap), tx.Here)
		switch o.Waits = agrees || swaps; {
		case agrees:
			o.leadAt(tx.Here, do(Choice, "meeting.agree"))
		case swaps:
			o.leadAt(tx.Here, do(Choice, "meeting.swap"))
		case m.Agreed():
			o.Try(do(Other, "meeting.swap").Ask())
		}
		o.Try(do(Grave, "meeting.cancel").Ask())
	}
	propose(&o)
	o.hear(tx.Net.Dispatchers(), propose)
	return o
}

// Line says what a dispatcher can do about a controlled line as a whole.
func Line(tx *record.Tx) Offer {
	o, usual := For(tx), ""
	for _, p := range tx.Net.Places {
		if p.Meetings != nil && (usual == "" || p.Meetings.Allowed == network.Routine) {
			usual = p.ID
		}
	}
	if usual != "" {
		o.Add(Do(Choice, "meeting.plan").Prefill("place", usual).AskAll())
	}
	o.Try(Do(Other, "maintenance.permit").Ask())
	for _, means := range []border.Means{border.Recorder, border.Radio, border.AllContact} {
		if border.Failed(tx, means) {
			o.Try(Do(Choice, "contact.restore", "means", means).naming(border.Reason(means)))
		}
	}
	o.Add(Do(Other, "contact.lose").Ask("train"))
	return o
}
