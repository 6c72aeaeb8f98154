package offer

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/track"
)

func onTrain(t border.Train, weight Weight, command string, with ...any) Step {
	return Do(weight, command, append([]any{"train", t.Number, "date", t.Date}, with...)...)
}

// Next says how the reader can get a train on its way, as far as it has no claim yet.
func Next(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	o.next(t)
	return o
}

// Awaited has the steps of the neighbour whom a train waits for: his answer to its notice, or else his
// request for it.
func Awaited(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	if t.Agreement == border.Pending {
		o.hear(t.Route, func(o *Offer) { o.agreement(t) })
	} else if i := slices.Index(t.Route, tx.Here); i > t.Leg && o.onBorder() {
		o.hear(t.Route[i-1:i], func(o *Offer) { o.next(t) })
	}
	return o
}

// Train says all that the reader can do about a train itself, as against its claims.
func Train(tx *record.Tx, t border.Train) Offer {
	o := Next(tx, t)
	if slices.Contains(tx.Net.Concerned(t.Route...), tx.Here) {
		o.Steps = append(o.Steps, Notices(tx, t).Steps...)
		o.agreement(t)
		o.hear(t.Route, func(o *Offer) { o.next(t); o.agreement(t) })
	}
	o.other(t)
	return o
}

// Notices offers to tell the route of a delay or a cancellation. They are not tried, because a board
// has them on each of some hundred rows.
func Notices(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	if t.Open() && !t.Unplanned {
		if o.Add(onTrain(t, Other, "train.delay").Ask()); !t.UnderWay() {
			o.Add(onTrain(t, Grave, "train.cancel").Ask())
		}
	}
	return o
}

// Replanning says what those who plan, but give no line clear, can do about a train.
func Replanning(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	if t.Agreement == border.Pending {
		o.Try(answer(t, Choice, true, "step.agree"), answer(t, Choice, false, "step.disagree"))
	} else {
		o.agreement(t)
	}
	if t.NeedSay(tx) == nil {
		o.Steps = append(o.Steps, Notices(tx, t).Steps...)
	}
	o.amend(t)
	return o
}

// amend offers to put right a train's plan, and what it carries.
func (o *Offer) amend(t border.Train) {
	if t.Open() && !t.Running {
		o.Try(onTrain(t, Other, "train.amend").Ask("number", "kind", "gauge", "from", "to", "departs"))
	}
	haulage := onTrain(t, Other, "train.amend").As("step.haulage").Ask("operator", "wagons", "cargo").Prefill("operator", t.Operator, "cargo", t.Cargo)
	if t.Wagons != nil {
		haulage = haulage.Prefill("wagons", *t.Wagons)
	}
	if t.Kind == border.Freight {
		o.Try(haulage.Suppose("cargo", "1"))
	}
}

// sentFrom returns the place where the reader would ask for line clear for the train, or "". On the
// border it may be asked for ahead, while it is still coming.
func (o *Offer) sentFrom(t border.Train) string {
	place := t.Route[t.Leg]
	if o.onBorder() && t.Approaches(o.tx.Here) {
		place = o.tx.Here
	} else if t.Running {
		return ""
	}
	claimed := func(c border.Claim) bool { return c.State.Open() && c.From == place && c.Purpose != track.ForBanker }
	if !t.Open() || !o.speaksFor(place) || slices.ContainsFunc(border.ClaimsOfRun(o.tx, t.ID), claimed) {
		return ""
	}
	return place
}

func (o *Offer) next(t border.Train) {
	tx := o.tx
	if !o.onBorder() {
		for _, order := range t.Unread(tx) {
			m, _ := border.Messages.Get(tx, order.ID)
			o.readBack(m, "train", "speed_kmh", "chainage")
		}
	}
	if t.Working.Dispute != nil {
		o.Try(onTrain(t, Usual, "dispute.settle").Ask())
	}
	if gateNoticeDue(tx, t) {
		o.Try(announcement(t, Usual))
		return
	}
	switch from := o.sentFrom(t); {
	case from == "":
	case t.Next(from) == "":
		o.Try(turn(t, Usual))
	default:
		o.request(t, from)
	}
}

func (o *Offer) request(t border.Train, from string) {
	request := onTrain(t, Usual, "line.request", "to", o.nextStop(t, from))
	if o.tx.Net.Check(network.Daylight) != nil {
		request = request.Ask("arrives")
	}
	if !o.leadAt(from, request) {
		m := movement{Offer: o, t: t}
		m.remedy()
		m.unrecorded(from, onTrain(t, Other, "line.depart", "to", o.nextStop(t, from), "irregular", entryLost))
		return
	}
	offered := &o.Steps[len(o.Steps)-1]
	if o.onBorder() && slices.Contains(offered.Asks, "escort") { // A relief train may come back from where it helps.
		*offered = offered.Ask("return_km")
	}
	if m, meets := t.PendingMeeting(o.tx); meets && slices.Contains(offered.Asks, "frame_reset") {
		both := onTrain(t, Usual, "line.request", "to", o.nextStop(t, from), "also", m.Other(o.tx, t).Number)
		if o.Try(both.As("step.both_trains").Ask("frame_reset", "barrier_closed")) {
			o.Steps[len(o.Steps)-2].Weight = Choice
		}
	}
}

// nextStop returns how far the train is usually asked for. On a controlled line that is its
// destination, unless it has to report and ask again before that.
func (o *Offer) nextStop(t border.Train, from string) string {
	if o.onBorder() {
		return t.Next(from)
	}
	m, meets := t.PendingMeeting(o.tx)
	frame := o.tx.Net.Check(network.Frame)
	for _, place := range t.Route[t.Leg+1:] {
		waits := meets && m.Place == place && m.NeedsLockIn(o.tx.Net) && m.Sides[0].Run == t.ID
		if waits || frame != nil && slices.Contains(frame.Places, place) {
			return place
		}
	}
	return t.Destination()
}

// other offers what is seldom wanted.
func (o *Offer) other(t border.Train) {
	if o.amend(t); !t.Open() {
		return
	}
	if t.Gate.Notice != nil && beforeGate(o.tx, t) {
		o.Try(announcement(t, Other))
	}
	if from := o.sentFrom(t); t.Next(from) != "" {
		if o.onBorder() {
			o.outAndBack(t, Other, t.Next(from), nil)
		} else {
			o.Add(o.requestDetails(t))
		}
		o.Try(irregular(onTrain(t, Grave, "line.depart")))
	}
	if o.onBorder() {
		o.Try(onTrain(t, Other, "train.driver").Ask())
	} else {
		o.crewSteps(t)
	}
	if !t.Running {
		o.Try(onTrain(t, Grave, "train.end").Ask())
	}
}

// outAndBack offers a trip that turns back in the section, or the telephone working that it needs first.
func (o *Offer) outAndBack(t border.Train, weight Weight, to string, km *float64, phone ...any) {
	trip := onTrain(t, weight, "line.request", "to", to).As("step.out_and_back")
	refusal := o.try(trip.Need("return_km").Suppose("return_km", cmp.Or(km, new(1.0))).Prefill("return_km", km))
	if refusal != nil && refusal.Cause == (border.NotByPhone{}) {
		byPhone := Do(weight, "section.phone", append(phone, "to", to, "train", t.Number)...)
		o.Try(byPhone.As("step.phone_for_train").Need("return_km").Prefill("return_km", km))
	}
}

func (o *Offer) requestDetails(t border.Train) Step {
	s := onTrain(t, Other, "line.request").As("step.request_details").Prefill("to", t.Destination()).Ask("track", "arrives", "escort")
	if frame := o.tx.Net.Check(network.Frame); frame != nil && slices.Contains(frame.Places, t.Stand.Place) {
		s = s.Ask("frame_reset")
	}
	if o.tx.Net.Check(network.Conditional) != nil {
		s = s.Ask("after", "run_through")
	}
	return s
}

// Readiness offers the reports that go with a train's list: that it is ready, and its last wagon.
func Readiness(tx *record.Tx, t border.Train) Offer {
	o := For(tx)
	if o.Try(onTrain(t, Other, "train.ready").AskAll()) {
		o.Add(onTrain(t, Other, "train.last_wagon").AskAll())
	}
	return o
}
