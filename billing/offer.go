package billing

import (
	"slices"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
)

// An offer names the steps that make sense for a thing. Whose they are, and whether they are possible
// now, is found by trying their commands.

// Requests offers the ways in which a station comes by the other railway's locomotive.
func Requests(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	if other := tx.Net.Other(tx.Here); other != nil {
		request := func(kind Kind) offer.Step {
			return offer.Do(offer.Other, "loco.request", "kind", kind).Prefill("gauge", other.Gauge).As("lending.request." + string(kind))
		}
		o.Add(request(Shunting).Ask("undertaking", "agreement"), request(Extra).AskAll(),
			offer.Do(offer.Other, "loco.borrow").Prefill("gauge", other.Gauge).AskAll(), offer.Do(offer.Other, "hold.request").AskAll())
	}
	return o
}

// RequestFor offers to ask for a locomotive to take a train, with the load that its list gives.
func RequestFor(tx *record.Tx, t border.Train) offer.Offer {
	other := tx.Net.Other(tx.Here)
	if other == nil || other.Gauge != t.Gauge || t.Consist == nil || !t.Open() || !slices.Contains(t.Route, tx.Here) {
		return offer.For(tx)
	}
	request := offer.Do(offer.Other, "loco.request", "kind", Extra, "gauge", t.Gauge, "train", t.Number).Prefill("wagons", t.Consist.Wagons)
	if t.Consist.GrossT > 0 {
		request = request.Prefill("mass_t", t.Consist.GrossT)
	}
	return offer.Of(tx, request.AskAll().As("list.page.locomotive"))
}

// Offer says what the reader can do about a job. It waits for the supplier to answer a request, and
// for the supplier's clerk to review its figures.
func (j Job) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	do := func(weight offer.Weight, command string) offer.Step { return offer.Do(weight, command, "job", j.ID) }
	named := []any{"locomotive", j.Locomotive, "driver", j.Driver}
	switch {
	case j.Waiting():
		accept := do(offer.Usual, "loco.accept")
		if j.State == Accepted {
			accept = do(offer.Choice, "loco.accept").As("lending.change_offer").Prefill("duty_until", j.DutyUntil, "origin", j.Origin, "pilot", j.Pilot)
		}
		o.Try(do(offer.Usual, "loco.arrive").Prefill(named...).AskAll(), accept.Prefill(named...).AskAll(),
			do(offer.Grave, "loco.cancel").AskAll(), do(offer.Grave, "loco.decline").AskAll())
		o.Waits = j.awaits(tx)
	case j.State == Working:
		leave := do(offer.Usual, "loco.leave").Ask()
		if j.Kind != Borrowed {
			leave = leave.Ask("light_km")
		}
		if o.Try(leave) {
			o.Add(do(offer.Other, "loco.correct").Ask("from", "km_in", "locomotive"))
		}
	case j.Finished():
		o.Try(do(offer.Usual, "voucher.issue").Prefill("driver", j.Driver).AskAll())
		if j.State == Disputed && j.Review.Claimed != nil {
			o.Try(j.correctAsClaimed())
		}
		if j.State != Confirmed || j.Review.Relay != nil { // His own word replaces one from paper.
			o.Waits = o.Try(j.review(offer.Usual, "confirm")) && j.State == Ended
		}
		o.Try(do(offer.Other, "loco.correct").AskAll(), j.review(offer.Grave, "dispute").AskAll(), do(offer.Other, "adjustment.propose").AskAll())
	}
	return o
}

// correctAsClaimed takes the supplier's figures over as they are, seconds and all.
func (j Job) correctAsClaimed() offer.Step {
	claim := j.Review.Claimed
	return offer.Do(offer.Usual, "loco.correct", "job", j.ID, "from", claim.From, "until", claim.Until, "km_in", claim.KmIn, "km_out", claim.KmOut).
		Ask().Prefill("reason", j.Review.Reason).As("lending.accept_claim")
}

// review proposes to "confirm" or "dispute" a job: by its voucher, if it has one.
func (j Job) review(weight offer.Weight, verb string) offer.Step {
	if j.Voucher == "" {
		return offer.Do(weight, "loco."+verb, "job", j.ID)
	}
	return offer.Do(weight, "voucher."+verb, "voucher", j.Voucher)
}

// Offer says what the reader can do about a voucher and its job.
func (v Voucher) Offer(tx *record.Tx) offer.Offer {
	if v.Voided != nil {
		return offer.For(tx)
	}
	j, _ := Jobs.Get(tx, v.Job)
	o := j.Offer(tx)
	o.Try(offer.Do(offer.Grave, "voucher.void", "voucher", v.ID).AskAll())
	return o
}

// Offer says what the reader can do about a layover. It waits for the supplier's answer.
func (l Layover) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	if o.Waits = l.awaits(tx); o.Waits {
		o.Try(offer.Do(offer.Usual, "hold.agree", "hold", l.ID).Prefill("duty_until", l.DutyUntil).Suppose("duty_until", l.Until).AskAll())
	}
	o.Try(offer.Do(offer.Choice, "hold.end", "hold", l.ID), offer.Do(offer.Grave, "hold.decline", "hold", l.ID).AskAll())
	return o
}

// NewCrew offers to add a driver to a railway's list.
func NewCrew(tx *record.Tx, railway string) offer.Offer {
	o := offer.For(tx)
	if tx.Railway() == railway {
		o.Add(offer.Do(offer.Usual, "crew.set").AskAll())
	}
	return o
}

// Offer says what the reader can do about a driver on a list.
func (c Crew) Offer(tx *record.Tx) offer.Offer {
	return offer.Of(tx,
		offer.Do(offer.Other, "crew.set", "crew", c.ID).Prefill("name", c.Name, "user", c.User, "exam_until", c.ExamUntil).AskAll().As("lending.edit"),
		offer.Do(offer.Grave, "crew.remove", "crew", c.ID).AskAll())
}

// NewTariff offers to propose rates, in the currency and steps of those in force.
func NewTariff(tx *record.Tx) offer.Offer {
	o, propose := offer.For(tx), offer.Do(offer.Usual, "tariff.set").AskAll()
	if t, ok := PricesOf(tx).At(tx.Now); ok {
		propose = propose.Prefill("currency", t.Currency, "step_minutes", t.StepMinutes)
	}
	o.Add(propose)
	return o
}

// Offer says what the reader can do about a tariff.
func (t Tariff) Offer(tx *record.Tx) offer.Offer { return t.offer(tx, "tariff", t.ID) }

// Offer says what the reader can do about an adjustment.
func (a Adjustment) Offer(tx *record.Tx) offer.Offer { return a.offer(tx, "adjustment", a.ID) }

func (c Consent) offer(tx *record.Tx, kind, id string) offer.Offer {
	o := offer.For(tx)
	o.Waits = c.Draft() && o.Try(offer.Do(offer.Usual, kind+".approve", kind, id))
	o.Try(offer.Do(offer.Grave, kind+".withdraw", kind, id).AskAll())
	return o
}

// NewStatement offers to draw a month's statement, unless one is up for approval.
func NewStatement(tx *record.Tx, month string) offer.Offer {
	if slices.ContainsFunc(LatestStatements(tx, month), func(s Statement) bool { return s.Standing(tx) == draft }) {
		return offer.For(tx)
	}
	return offer.Of(tx, offer.Do(offer.Usual, "statement.draw", "month", month))
}

// Offer says what the reader can do about a statement. Only one that could be approved is worth rejecting.
func (s Statement) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	if s.approvable(tx) != nil {
		return o
	}
	if own := s.ApprovalOf(tx.Here); own == nil || own.Relay != nil {
		o.Waits = o.Try(offer.Do(offer.Usual, "statement.approve", "statement", s.ID).Ask()) && own == nil
	}
	o.Try(offer.Do(offer.Grave, "statement.reject", "statement", s.ID).AskAll())
	return o
}
