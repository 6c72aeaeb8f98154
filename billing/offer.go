package billing

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/roster"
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
		o.Add(request(Shunting).Ask("wanted_at", "wanted_minutes", "undertaking", "agreement"), request(Extra).Need("wagons", "mass_t").AskAll(),
			offer.Do(offer.Other, "loco.borrow").Prefill("gauge", other.Gauge).AskAll(), offer.Do(offer.Other, "hold.request").AskAll())
	}
	return o
}

// Lending offers to enter what the reader's railway has lent to a station that is not at its screen.
func Lending(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	if tx.Net.Other(tx.Here) != nil {
		o.Add(offer.Do(offer.Other, "loco.lend").AskAll())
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
	return offer.Of(tx, request.Need("wagons", "mass_t").AskAll().As("list.page.locomotive"))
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
			o.Add(j.correction("from", "km_in"))
		}
	case j.Finished():
		o.Try(do(offer.Usual, "voucher.issue").Prefill("driver", j.Driver).AskAll())
		if j.State == Disputed && j.Review.Claimed != nil {
			o.Try(j.correctAsClaimed())
		}
		if j.State != Confirmed || j.Review.Relay != nil { // His own word replaces one from paper.
			o.Waits = o.Try(j.review(offer.Usual, "confirm", "seen", j.Changed(tx))) && j.State == Ended
		}
		o.Try(j.correction("from", "until", "km_in", "km_out"), j.review(offer.Grave, "dispute").AskAll(), do(offer.Other, "adjustment.propose").AskAll())
		if j.Lent {
			o.Try(offer.Do(offer.Other, "loco.lend", "job", j.ID, "place", j.Place).Prefill("kind", j.Kind, "locomotive", j.Locomotive,
				"from", j.From, "until", j.Until, "km_in", j.KmIn, "km_out", j.KmOut, "paper", j.Number, "signed_by", j.Made.Name,
				"undertaking", j.Undertaking).AskAll().As("command.loco.correct"))
		}
	}
	if !j.Waiting() { // A request is cancelled instead, which its supplier gets to see.
		o.Try(do(offer.Grave, "loco.void").AskAll())
	}
	return o
}

func (j Job) correction(fields ...string) offer.Step {
	if j.Kind == Borrowed {
		fields = append(fields, "planned_minutes")
	}
	return offer.Do(offer.Other, "loco.correct", "job", j.ID).Ask(append(fields, "locomotive", "undertaking")...)
}

// correctAsClaimed takes the supplier's figures over as they are, seconds and all.
func (j Job) correctAsClaimed() offer.Step {
	claim := j.Review.Claimed
	return offer.Do(offer.Usual, "loco.correct", "job", j.ID, "from", claim.From, "until", claim.Until, "km_in", claim.KmIn, "km_out", claim.KmOut).
		Ask().Prefill("reason", j.Review.Reason).As("lending.accept_claim")
}

// review proposes to "confirm" or "dispute" a job: by its voucher, if it has one.
func (j Job) review(weight offer.Weight, verb string, with ...any) offer.Step {
	if j.Voucher == "" {
		return offer.Do(weight, "loco."+verb, append([]any{"job", j.ID}, with...)...)
	}
	return offer.Do(weight, "voucher."+verb, append([]any{"voucher", j.Voucher}, with...)...)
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

// CrewOffer says what the reader can do about a driver on a list.
func CrewOffer(tx *record.Tx, c roster.Crew) offer.Offer {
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

// NewStatement offers to draw a month's statement in a currency, unless one is up for approval.
func NewStatement(tx *record.Tx, month, currency string) offer.Offer {
	isUp := func(s Statement) bool { return cmp.Or(currency, s.Currency) == s.Currency && s.Standing(tx) == draft }
	if slices.ContainsFunc(LatestStatements(tx, month), isUp) {
		return offer.For(tx)
	}
	return offer.Of(tx, offer.Do(offer.Usual, "statement.draw", "month", month, "currency", currency))
}

// Offer says what the reader can do about a statement. Only one that could be approved is worth rejecting.
func (s Statement) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	if s.Closed != nil || s.approvable(tx) != nil {
		return o
	}
	if own := s.ApprovalOf(tx.Here); own == nil || own.Relay != nil {
		o.Waits = o.Try(offer.Do(offer.Usual, "statement.approve", "statement", s.ID).Ask()) && own == nil
	}
	o.Try(offer.Do(offer.Grave, "statement.reject", "statement", s.ID).AskAll())
	return o
}

// Offer says what the reader can do about a closed statement's balance.
func (r Receivable) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	invoice := offer.Do(offer.Usual, "invoice.record", "statement", r.Statement).Prefill("issued_on", today(tx))
	if i := r.Invoice; i != nil {
		invoice = offer.Do(offer.Other, "invoice.record", "statement", r.Statement).
			Prefill("number", i.Number, "issued_on", i.IssuedOn, "due_on", i.DueOn).As("receivable.change_invoice")
	} else if !r.Outstanding.IsPositive() {
		invoice.Weight = offer.Other
	}
	if tx.Here == r.Payee && r.Amount.IsPositive() {
		o.Add(invoice.AskAll())
	}
	if r.Outstanding.IsPositive() {
		o.Add(offer.Do(offer.Choice, "payment.record", "statement", r.Statement).Prefill("amount", r.Outstanding.String(), "paid_on", today(tx)).AskAll())
	}
	return o
}

// Offer says what the reader can do about a payment. It waits for the creditor's word.
func (p Payment) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	o.Waits = p.Received == nil && o.Try(offer.Do(offer.Usual, "payment.confirm", "payment", p.ID).Ask())
	o.Try(offer.Do(offer.Grave, "payment.void", "payment", p.ID).AskAll())
	return o
}

// NewExchange offers to enter the rate at which the reader's railway books a closed statement.
func NewExchange(tx *record.Tx, s Statement) offer.Offer {
	o, set := offer.For(tx), offer.Do(offer.Other, "exchange.set", "statement", s.ID).AskAll()
	if x := ExchangeOf(tx, s.ID, tx.Here); x != nil {
		o.Add(set.Prefill("currency", x.Currency, "rate", x.Rate.String(), "date", x.Date))
	} else if len(s.Charges) > 0 {
		o.Add(set.Prefill("currency", map[string]string{"hu": "HUF", "uk": "UAH"}[tx.Net.Railway(tx.Here).Language], "date", s.BookedOn()))
	}
	return o
}

// Offer says whether the reader can enter or change a railway's details.
func (p Counterparty) Offer(tx *record.Tx) offer.Offer {
	return offer.Of(tx, offer.Do(offer.Choice, "party.set", "railway", p.Railway).Prefill("legal_name", p.LegalName, "address", p.Address,
		"tax_number", p.TaxNumber, "iban", p.PrintedIBAN(), "bic", p.BIC, "payment_days", p.Days()).AskAll())
}

// Offer says what the reader can do about steps in his railway's name, or about those that it entered.
func (h SecondHand) Offer(tx *record.Tx) offer.Offer {
	o := offer.For(tx)
	do := func(weight offer.Weight, verb string, with ...any) offer.Step {
		return offer.Do(weight, "second_hand."+verb, append([]any{"to", h.To, "id", h.ID}, with...)...).AskAll()
	}
	var said Verdict
	if h.Answer != nil {
		said = h.Answer.Verdict
	}
	if tx.Here != h.Railway {
		o.Try(do(offer.Grave, "retract"))
		return o
	}
	if h.Waits || said == Denied {
		o.Waits = o.Try(do(offer.Choice, "accept", "seen", h.Last())) && h.Waits
	}
	if said != Denied && said != Retracted {
		o.Try(do(offer.Grave, "contest"))
	}
	return o
}
