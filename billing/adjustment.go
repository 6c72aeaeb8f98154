package billing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"kordon/border/record"
)

// Adjustment puts a settled job right in a later statement, because a closed one never changes.
type Adjustment struct {
	ID       string `json:"id"`
	Job      string `json:"job"`
	Amount   Money  `json:"amount"` // Added to what the job's user owes.
	Currency string `json:"currency"`
	Reason   string `json:"reason"`
	Consent
	Statement string `json:"statement,omitempty"` // The one that settled it.
}

// Adjustments holds every adjustment.
var Adjustments = record.Table[Adjustment]{Name: "adjustments", Readers: clerks, Tags: func(a Adjustment) []string {
	if a.Withdrawn == nil && a.Statement == "" {
		return []string{"job:" + a.Job, unsettled}
	}
	return []string{"job:" + a.Job}
}}

// AdjustmentsOf lists a job's adjustments, oldest first.
func AdjustmentsOf(tx *record.Tx, job string) []Adjustment { return Adjustments.Find(tx, "job:"+job) }

// UnsettledAdjustments lists those that are neither withdrawn nor on a closed statement.
func UnsettledAdjustments(tx *record.Tx) []Adjustment { return Adjustments.Find(tx, unsettled) }

// AdjustmentsDue lists the unsettled ones that a month's statement takes once they are approved. None
// goes on a month before its job's.
func AdjustmentsDue(tx *record.Tx, month string) []Adjustment {
	return slices.DeleteFunc(UnsettledAdjustments(tx), func(a Adjustment) bool {
		j, _ := Jobs.Get(tx, a.Job)
		return j.Month > month
	})
}

type proposeInput struct {
	Job    string          `json:"job" kind:"id"`
	Amount decimal.Decimal `json:"amount" min:"-1000000000" max:"1000000000" decimals:"2"`
	Reason string          `json:"reason" kind:"note"`
}

func proposeAdjustment(tx *record.Tx, in proposeInput) (record.Made, error) {
	j, err := Jobs.Need(tx, "job", in.Job)
	if err != nil {
		return record.Made{}, err
	}
	s, ok := Statements.Get(tx, j.Statement)
	if !ok {
		return record.Made{}, record.Refuse("billing.not_settled", "G10", nil)
	}
	a := Adjustment{
		ID: Adjustments.NewID(tx), Job: j.ID, Amount: Money{in.Amount}, Currency: s.Currency, Reason: in.Reason,
		Consent: Consent{Proposed: tx.Stamp()},
	}
	Adjustments.Put(tx, a.ID, a)
	return record.Made{ID: a.ID}, nil
}

type approveAdjustmentInput struct {
	Adjustment string   `json:"adjustment" kind:"id"`
	OnPaper    *onPaper `json:"on_paper,omitempty"`
}

func approveAdjustment(tx *record.Tx, in approveAdjustmentInput) (signed, error) {
	a, err := Adjustments.Need(tx, "adjustment", in.Adjustment)
	if err != nil {
		return signed{}, err
	}
	var doubts doubts
	for _, other := range AdjustmentsOf(tx, a.Job) {
		doubts.add(tx, other.subject(), other.turnedDown())
	}
	sig, err := a.approve(tx, in.OnPaper, a.subject(), doubts)
	Adjustments.Put(tx, a.ID, a)
	return sig.result(a.ID), err
}

type withdrawAdjustmentInput struct {
	Adjustment string `json:"adjustment" kind:"id"`
	Reason     string `json:"reason" kind:"note"`
}

// withdrawAdjustment is open to either railway until the adjustment is settled, as a dispute is.
func withdrawAdjustment(tx *record.Tx, in withdrawAdjustmentInput) (record.Made, error) {
	a, err := Adjustments.Need(tx, "adjustment", in.Adjustment)
	if err = cmp.Or(err, a.standing(), a.notSettled(tx)); err != nil {
		return record.Made{}, err
	}
	a.Withdrawn = &Remark{tx.Stamp(), in.Reason}
	Adjustments.Put(tx, a.ID, a)
	return record.Made{ID: a.ID}, nil
}

func (a Adjustment) notSettled(tx *record.Tx) error {
	if s, ok := Statements.Get(tx, a.Statement); ok {
		return record.Refuse("billing.settled", "G10", record.Facts{"month": s.Month})
	}
	return nil
}

func (a Adjustment) charge(tx *record.Tx) Charge {
	j, _ := Jobs.Get(tx, a.Job)
	c := j.charge(ForAdjustment)
	c.Adjustment, c.Reason, c.Amount, c.Currency = a.ID, a.Reason, a.Amount, a.Currency
	return c
}
