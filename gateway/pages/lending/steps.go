package lending

import (
	"cmp"
	"slices"

	"kordon/billing"
	"kordon/border/record"
	"kordon/templates"
)

// billingSteps collects a record's steps in the order of the journal.
type billingSteps []templates.BillingStep

func (l lender) step(h *billingSteps, stamp *record.Stamp, key, typed string, facts record.Facts) {
	if stamp == nil {
		return
	}
	step := templates.BillingStep{Stamp: *stamp, What: record.Saying{Key: "lending.step." + key, Facts: facts}, Text: typed, Linked: l.priced}
	if scan, ok := billing.Scans.Get(l.tx, stamp.Paper); ok && stamp.Relay != nil && scan.ReadableBy(l.tx.Actor) {
		step.Scan, step.Paper = scan.ID, cmp.Or(scan.Name, scan.ID)
	}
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

func (l lender) jobSteps(j billing.Job, vouchers []billing.Voucher) (h billingSteps) {
	if j.Lent {
		l.step(&h, &j.Made, "lent", "", nil)
	} else {
		if j.Kind != billing.Borrowed {
			l.step(&h, &j.Made, "requested", "", nil)
		}
		l.step(&h, j.Acceptance, "accepted", j.Offered, nil)
		l.step(&h, j.Arrived, "began", "", nil)
		l.step(&h, j.Left, "ended", "", nil)
	}
	if j.Dropped != nil {
		l.remark(&h, j.Dropped, string(j.DroppedAs()), nil)
	}
	l.remark(&h, j.Voided, "struck", nil)
	for _, a := range billing.AnswersTo(l.tx, billing.Subject{To: "job", ID: j.ID}) {
		if a.Verdict == billing.Retracted {
			l.remark(&h, &a.Remark, "answer.retracted", nil)
		}
	}
	for _, correction := range j.Corrections {
		l.remark(&h, &correction.Remark, "corrected", nil)
	}
	for _, v := range vouchers {
		l.voucherSteps(&h, v)
	}
	for _, review := range j.Reviews {
		l.review(&h, &review)
	}
	statement, _ := billing.Statements.Get(l.tx, j.Statement)
	l.step(&h, statement.Closed, "settled", "", record.Facts{"month": statement.Month})
	return h
}

// changes lists the open dispute and then the corrections, newest first.
func (l lender) changes(j billing.Job) (changes []templates.WorkChange) {
	if j.State == billing.Disputed {
		changes = append(changes, l.dispute(j))
	}
	named, planned := j.Locomotive, j.PlannedMinutes
	for _, correction := range slices.Backward(j.Corrections) {
		c := l.change(j, correction.Remark, correction.Was, correction.Became)
		c.WasNamed, c.IsNamed, named = correction.Locomotive, named, correction.Locomotive
		if correction.PlannedMinutes > 0 {
			c.WasPlanned, c.IsPlanned, planned = correction.PlannedMinutes, planned, correction.PlannedMinutes
		}
		changes = append(changes, c)
	}
	return changes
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
