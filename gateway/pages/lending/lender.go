package lending

import (
	"slices"

	"kordon/billing"
	"kordon/border/record"
	"kordon/templates"
)

// lender looks at lent locomotives as the visitor does, and offers only the steps that are his to take.
type lender struct {
	tx     *record.Tx
	prices billing.Prices // Empty for a reader who sees no prices.
	priced bool
}

func newLender(tx *record.Tx) lender {
	l := lender{tx: tx, priced: tx.Actor.Role == record.Clerk || tx.Actor.Role.Oversees()}
	if l.priced {
		l.prices = billing.PricesOf(tx)
	}
	return l
}

func (l lender) runs(place string) bool {
	role := l.tx.Actor.Role
	return l.tx.Here == place && (role == record.Dispatcher || role == record.Stationmaster)
}

func (l lender) supplies(railway string) bool {
	role := l.tx.Actor.Role
	return l.tx.Railway() == railway && (role == record.Dispatcher || role == record.Traction)
}

func (l lender) clerk() bool { return l.tx.Actor.Role == record.Clerk }

func (l lender) clerkOf(railway string) bool { return l.clerk() && l.tx.Here == railway }

// requests are the ways in which a station comes by a locomotive.
func (l lender) requests(place string) []templates.Action {
	other := l.tx.Net.Other(place)
	if other == nil || !l.runs(place) {
		return nil
	}
	request := func(kind billing.Kind) templates.Action {
		return templates.Ask("loco.request", "kind", kind).Prefill("gauge", other.Gauge).As("lending.request." + string(kind))
	}
	return []templates.Action{
		request(billing.Shunting).Only("undertaking", "agreement"), request(billing.Extra),
		templates.Ask("loco.borrow").Prefill("gauge", other.Gauge), templates.Ask("hold.request"),
	}
}

func (l lender) jobs(jobs []billing.Job) (views []templates.Job) {
	for _, j := range jobs {
		views = append(views, l.job(j))
	}
	return views
}

func (l lender) job(j billing.Job) templates.Job {
	view := templates.Job{Job: j, Overdue: j.Overdue(l.tx.Now)}
	if view.Late, view.Breached = j.Breached(l.tx.Now); l.priced {
		view.Cost = l.prices.Total(j)
	}
	switch {
	case l.runs(j.Place):
		view.Actions = stationSteps(j)
	case l.supplies(j.Supplier) && j.Waiting():
		accept := templates.Ask("loco.accept", "job", j.ID).Prefill("locomotive", j.Locomotive, "driver", j.Driver).Primary()
		if j.State == billing.Accepted {
			accept = accept.As("lending.change_offer").Prefill("duty_until", j.DutyUntil, "origin", j.Origin, "pilot", j.Pilot)
			accept.Style = ""
		}
		view.Actions = []templates.Action{accept, templates.Ask("loco.decline", "job", j.ID).Danger()}
	case l.clerk():
		view.Actions = l.clerkSteps(j)
	}
	return view
}

func stationSteps(j billing.Job) (actions []templates.Action) {
	ask := func(command string) templates.Action { return templates.Ask(command, "job", j.ID) }
	switch {
	case j.Waiting():
		return []templates.Action{ask("loco.arrive").Prefill("locomotive", j.Locomotive, "driver", j.Driver).Primary(), ask("loco.cancel").Danger()}
	case j.State == billing.Working:
		leave := ask("loco.leave").Primary()
		if j.Kind == billing.Borrowed {
			leave = leave.Only()
		}
		return []templates.Action{leave, ask("loco.correct").Only("from", "km_in", "locomotive")}
	case j.LacksVoucher():
		actions = append(actions, ask("voucher.issue").Prefill("driver", j.Driver).Then("/vouchers/{id}").Primary())
	case j.State == billing.Disputed && j.Review.Claimed != nil:
		actions = append(actions, claimedCorrection(j))
	}
	if j.State == billing.Ended || j.State == billing.Disputed {
		actions = append(actions, ask("loco.correct"))
	}
	return actions
}

// claimedCorrection takes the supplier's figures over as they are, seconds and all.
func claimedCorrection(j billing.Job) templates.Action {
	claim := j.Review.Claimed
	return templates.Ask("loco.correct", "job", j.ID, "from", claim.From, "until", claim.Until, "km_in", claim.KmIn, "km_out", claim.KmOut).
		Only().Prefill("reason", j.Review.Reason).As("lending.accept_claim").Primary()
}

// reviewOf names the commands by which a job is reviewed, and the field that they take.
func reviewOf(j billing.Job) (subject, field, id string) {
	if j.Kind == billing.Extra {
		return "loco", "job", j.ID
	}
	return "voucher", "voucher", j.Voucher
}

func reviewable(j billing.Job) bool {
	return j.Finished() && !j.LacksVoucher() && j.State != billing.Settled
}

func (l lender) clerkSteps(j billing.Job) (actions []templates.Action) {
	subject, field, id := reviewOf(j)
	switch {
	case j.State == billing.Settled:
		return []templates.Action{templates.Ask("adjustment.propose", "job", j.ID)}
	case !reviewable(j) || !l.clerkOf(j.Supplier):
		return nil
	case j.State != billing.Confirmed || j.Review.Relay != nil:
		actions = append(actions, templates.Do(subject+".confirm", field, id).Primary())
	}
	return append(actions, templates.Ask(subject+".dispute", field, id).Danger())
}

func (l lender) layoverActions(h billing.Layover) (actions []templates.Action) {
	switch {
	case l.runs(h.Place):
		return []templates.Action{templates.Do("hold.end", "hold", h.ID)}
	case !l.supplies(h.Supplier):
		return nil
	case h.Unanswered():
		actions = append(actions, templates.Ask("hold.agree", "hold", h.ID).Prefill("duty_until", h.DutyUntil).Primary())
	}
	return append(actions, templates.Ask("hold.decline", "hold", h.ID).Danger())
}

// billingSteps collects a record's steps in the order of the journal.
type billingSteps []templates.BillingStep

func (l lender) step(h *billingSteps, stamp *record.Stamp, key, typed string, facts record.Facts) {
	if stamp == nil {
		return
	}
	step := templates.BillingStep{Stamp: *stamp, What: record.Saying{Key: "lending.step." + key, Facts: facts}, Text: typed, Linked: l.priced}
	at, _ := slices.BinarySearchFunc(*h, stamp.Seq+1, func(s templates.BillingStep, seq int64) int { return int(s.Seq - seq) })
	*h = slices.Insert(*h, at, step)
}

func (l lender) remark(h *billingSteps, r *billing.Remark, key string, facts record.Facts) {
	if r != nil {
		l.step(h, &r.Stamp, key, r.Reason, facts)
	}
}

func (l lender) review(h *billingSteps, r *billing.Review) {
	switch {
	case r == nil:
	case r.Confirmed:
		l.step(h, &r.Stamp, "confirmed", "", nil)
	default:
		l.step(h, &r.Stamp, "disputed", r.Reason, nil)
	}
}

func (l lender) voucherSteps(h *billingSteps, v billing.Voucher) {
	l.step(h, &v.Issued, "issued", "", record.Facts{"number": v.Number})
	l.remark(h, v.Voided, "voided", record.Facts{"number": v.Number})
}

func (l lender) consentSteps(c billing.Consent) (h billingSteps) {
	l.step(&h, &c.Proposed, "proposed", "", nil)
	l.step(&h, c.Approved, "approved", "", nil)
	l.remark(&h, c.Withdrawn, "withdrawn", nil)
	return h
}

// scans lists a paper's scans. fromPaper, if given, is the other railway's step that each may prove.
func (l lender) scans(to, id, back string, open bool, fromPaper ...templates.Action) *templates.Scans {
	view := &templates.Scans{To: to, ID: id, Back: back, Open: open}
	for _, scan := range billing.Scans.Find(l.tx, to+":"+id) {
		file := templates.Scan{Scan: scan}
		for _, action := range fromPaper {
			other := l.tx.Net.NameOf(l.tx.Net.Other(l.tx.Here).ID)
			file.Actions = append(file.Actions, action.With("on_paper.scan", scan.ID).As("lending.from_paper", "railway", other))
		}
		if scan.ReadableBy(l.tx.Actor) {
			view.Files = append(view.Files, file)
		}
	}
	if !open && len(view.Files) == 0 {
		return nil
	}
	return view
}

// confirmationFromPaper is for the payer's clerk, while the supplier has not confirmed at a screen.
func (l lender) confirmationFromPaper(j billing.Job) []templates.Action {
	if !l.clerkOf(j.User) || !reviewable(j) || j.State == billing.Confirmed {
		return nil
	}
	subject, field, id := reviewOf(j)
	return []templates.Action{templates.Ask(subject+".confirm", field, id)}
}

// consent gives the actions and scans of a tariff or an adjustment.
func (l lender) consent(kind, id, back string, c billing.Consent) (actions []templates.Action, scans *templates.Scans) {
	var fromPaper []templates.Action
	switch {
	case !l.clerk() || !c.Draft():
	case !l.clerkOf(c.Proposed.Place):
		actions = append(actions, templates.Do(kind+".approve", kind, id).Primary())
	case l.tx.Net.Other(l.tx.Here) != nil:
		fromPaper = append(fromPaper, templates.Ask(kind+".approve", kind, id))
	}
	return actions, l.scans(kind, id, back, l.clerk() && c.Draft(), fromPaper...)
}

func (l lender) adjustment(a billing.Adjustment, back string) templates.Adjustment {
	j, _ := billing.Jobs.Get(l.tx, a.Job)
	view := templates.Adjustment{Adjustment: a, Debtor: j.User, Steps: l.consentSteps(a.Consent)}
	if view.Actions, view.Scans = l.consent("adjustment", a.ID, back, a.Consent); l.clerk() && a.Withdrawn == nil && a.Statement == "" {
		view.Actions = append(view.Actions, templates.Ask("adjustment.withdraw", "adjustment", a.ID).Danger())
	}
	return view
}

func (l lender) change(j billing.Job, why billing.Remark, before, after billing.Work) templates.WorkChange {
	c := templates.WorkChange{Job: j, Remark: why, Before: before, After: after, WasNamed: j.Locomotive, IsNamed: j.Locomotive, Figures: true}
	if l.priced {
		c.CostBefore, c.CostAfter = l.prices.Cost(j, before), l.prices.Cost(j, after)
		c.Difference = c.CostAfter.Amount.Minus(c.CostBefore.Amount)
		c.Comparable = c.CostBefore.Currency != "" && c.CostBefore.Currency == c.CostAfter.Currency
	}
	return c
}

func (l lender) dispute(j billing.Job) templates.WorkChange {
	claimed := j.Work
	if j.Review.Claimed != nil {
		claimed = *j.Review.Claimed
	}
	c := l.change(j, billing.Remark{Stamp: j.Review.Stamp, Reason: j.Review.Reason}, j.Work, claimed)
	c.Dispute, c.Figures = true, j.Review.Claimed != nil
	return c
}
