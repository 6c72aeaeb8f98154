package billing

import (
	"cmp"
	"slices"

	"kordon/border/record"
)

// This file says, for each kind of record, which steps it holds and what undoing a second-hand one does.
// Whatever is on a closed statement is only marked.

func stepsOf(what string, stamps ...*record.Stamp) (steps []Step) {
	for _, s := range stamps {
		if s != nil {
			steps = append(steps, Step{*s, what})
		}
	}
	return steps
}

func (j Job) subject() Subject { return Subject{"job", j.ID} }

func (j Job) steps(tx *record.Tx) []Step {
	var steps []Step
	switch {
	case j.Lent:
		steps = stepsOf("lent", &j.Made)
	case j.Kind != Borrowed:
		steps = stepsOf("requested", &j.Made)
		fallthrough
	default:
		steps = slices.Concat(steps, stepsOf("accepted", j.Acceptance), stepsOf("began", j.Arrived), stepsOf("ended", j.Left))
	}
	if j.Dropped != nil {
		steps = append(steps, Step{j.Dropped.Stamp, string(j.DroppedAs())})
	}
	if j.Voided != nil {
		steps = append(steps, Step{j.Voided.Stamp, "struck"})
	}
	for _, c := range j.Corrections {
		steps = append(steps, Step{c.Stamp, "corrected"})
	}
	if v, ok := Vouchers.Get(tx, j.Voucher); ok {
		steps = append(steps, Step{v.Issued, "vouched"})
	}
	for _, r := range j.Reviews {
		steps = append(steps, Step{r.Stamp, r.What()})
	}
	return steps
}

// contest disputes the job, which keeps it off the statement.
func (j Job) contest(tx *record.Tx, why Remark) {
	if j.Finished() && j.State != Settled {
		j.reviewed(tx, Review{Stamp: why.Stamp, Reason: why.Reason})
	}
}

// retract strikes a job that its supplier entered, and takes the confirmation off any other.
func (j Job) retract(tx *record.Tx, why Remark) error {
	switch {
	case j.State == Settled:
		return j.notSettled(tx)
	case j.Lent && j.Supplier == tx.Here && j.Voided == nil:
		j.strike(tx, why)
	case j.State == Confirmed && j.Review.Relay != nil && j.Review.Relay.Place == tx.Here:
		j.State, j.Review = Ended, nil
		j.putReviewed(tx)
	default:
		return errNotSecondHand()
	}
	return nil
}

func (c Consent) steps(*record.Tx) []Step { return stepsOf("approved", c.Approved) }

// undo makes a draft of what was approved from paper.
func (c *Consent) undo() error {
	if c.Approved == nil || c.Approved.Relay == nil {
		return errNotSecondHand()
	}
	c.Approved = nil
	return nil
}

func (t Tariff) subject() Subject { return Subject{"tariff", t.ID} }

func (t Tariff) contest(tx *record.Tx, why Remark) { _ = t.retract(tx, why) } // It may be undone already.

func (t Tariff) retract(tx *record.Tx, _ Remark) error {
	err := t.undo()
	Tariffs.Put(tx, t.ID, t)
	return err
}

func (a Adjustment) subject() Subject { return Subject{"adjustment", a.ID} }

func (a Adjustment) contest(tx *record.Tx, why Remark) { _ = a.retract(tx, why) } // It may be settled.

func (a Adjustment) retract(tx *record.Tx, _ Remark) error {
	if err := cmp.Or(a.notSettled(tx), a.undo()); err != nil {
		return err
	}
	Adjustments.Put(tx, a.ID, a)
	return nil
}

func (s Statement) subject() Subject { return Subject{"statement", s.ID} }

func (s Statement) steps(*record.Tx) (steps []Step) {
	for _, approval := range s.Approvals {
		steps = append(steps, Step{approval, "approved"})
	}
	if s.Rejected != nil {
		steps = append(steps, Step{s.Rejected.Stamp, "rejected"})
	}
	return steps
}

// contest rejects a statement that is still open. A closed one stays as it is; see [Receivable].
func (s Statement) contest(tx *record.Tx, why Remark) {
	if s.Closed == nil && s.Rejected == nil {
		s.Rejected = &why
		Statements.Put(tx, s.ID, s)
	}
}

func (s Statement) retract(tx *record.Tx, _ Remark) error {
	i := slices.IndexFunc(s.Approvals, func(a record.Stamp) bool { return a.Relay != nil && a.Relay.Place == tx.Here })
	if err := monthNotClosed(tx, s.Month, s.Currency); err != nil || i < 0 {
		return cmp.Or(err, errNotSecondHand())
	}
	s.Approvals = slices.Delete(s.Approvals, i, i+1)
	Statements.Put(tx, s.ID, s)
	return nil
}

func (p Counterparty) subject() Subject { return Subject{"party", p.Railway} }

func (p Counterparty) steps(*record.Tx) []Step { return stepsOf("details", p.Set) }

func (p Counterparty) contest(tx *record.Tx, why Remark) { _ = p.retract(tx, why) } // It may have its own by now.

func (p Counterparty) retract(tx *record.Tx, _ Remark) error {
	if p.Set == nil || p.Set.Relay == nil {
		return errNotSecondHand()
	}
	Parties.Put(tx, p.Railway, Counterparty{Railway: p.Railway})
	return nil
}
