package billing

import (
	"cmp"

	"kordon/border/record"
)

// Review is the supplier's word on a job's figures. Either kind may follow the other.
type Review struct {
	record.Stamp
	Confirmed bool   `json:"confirmed"`
	Reason    string `json:"reason,omitempty"`
	Claimed   *Work  `json:"claimed,omitempty"` // What the figures should be, if a dispute says.
}

// vouchedJob returns the job of a voucher to the clerk who may review it.
func vouchedJob(tx *record.Tx, id string, paper *onPaper) (Job, signature, error) {
	v, err := Vouchers.Need(tx, "voucher", id)
	if err != nil {
		return Job{}, signature{}, err
	}
	j, _ := Jobs.Get(tx, v.Job)
	sig, err := j.reviewer(tx, paper, "voucher:"+v.ID)
	return j, sig, cmp.Or(err, v.valid(), j.notSettled(tx))
}

// extraJob is vouchedJob for an extra locomotive, which has no voucher.
func extraJob(tx *record.Tx, id string, paper *onPaper) (Job, signature, error) {
	j, err := Jobs.Need(tx, "job", id)
	if err != nil {
		return j, signature{}, err
	}
	sig, err := j.reviewer(tx, paper, "job:"+j.ID)
	if err = cmp.Or(err, j.hasLeft(), j.notSettled(tx)); err == nil && j.Kind != Extra {
		err = record.Refuse("voucher.needed", "G11", nil)
	}
	return j, sig, err
}

func (j Job) reviewer(tx *record.Tx, paper *onPaper, subject string) (signature, error) {
	sig, err := sign(tx, paper, subject)
	switch {
	case err != nil:
		return sig, err
	case sig.Place != j.Supplier:
		return sig, tx.Forbidden(j.Supplier)
	case paper != nil && sig.scanned < j.lastContested():
		// Or the payer could overrule a dispute with the paper that the dispute is about.
		return sig, record.Refuse("scan.outdated", "G11", nil).On("on_paper.scan")
	}
	return sig, nil
}

// lastContested returns the journal entry of the last dispute, or of a correction that no new voucher shows.
func (j Job) lastContested() (seq int64) {
	if n := len(j.Corrections); n > 0 && j.Kind == Extra {
		seq = j.Corrections[n-1].Seq
	}
	if j.State == Disputed {
		seq = j.Review.Seq
	}
	return seq
}

func (j Job) reviewed(tx *record.Tx, r Review) {
	j.State, j.Review, j.Reviews = Disputed, &r, append(j.Reviews, r)
	if r.Confirmed {
		j.State = Confirmed
	}
	j.put(tx)
	if v, ok := Vouchers.Get(tx, j.Voucher); ok {
		v.Review = &r
		Vouchers.Put(tx, v.ID, v)
	}
}

// confirm keeps an earlier confirmation, unless the supplier now gives his own for one from paper.
func (j Job) confirm(tx *record.Tx, sig signature) {
	if j.State != Confirmed || sig.betters(j.Review.Stamp) {
		j.reviewed(tx, Review{Stamp: sig.Stamp, Confirmed: true})
	}
}

type confirmVoucherInput struct {
	Voucher string   `json:"voucher" kind:"id"`
	OnPaper *onPaper `json:"on_paper,omitempty"`
}

func confirmVoucher(tx *record.Tx, in confirmVoucherInput) (signed, error) {
	j, sig, err := vouchedJob(tx, in.Voucher, in.OnPaper)
	if err == nil {
		j.confirm(tx, sig)
	}
	return sig.result(in.Voucher), err
}

type confirmJobInput struct {
	Job     string   `json:"job" kind:"id"`
	OnPaper *onPaper `json:"on_paper,omitempty"`
}

func confirmJob(tx *record.Tx, in confirmJobInput) (signed, error) {
	j, sig, err := extraJob(tx, in.Job, in.OnPaper)
	if err == nil {
		j.confirm(tx, sig)
	}
	return sig.result(in.Job), err
}

type confirmManyInput struct {
	Vouchers []string `json:"vouchers,omitempty" kind:"id" items:"1000"`
	Jobs     []string `json:"jobs,omitempty" kind:"id" items:"1000"` // Extra locomotives.
}

// Validate wants something to confirm.
func (in confirmManyInput) Validate() error {
	if len(in.Vouchers)+len(in.Jobs) == 0 {
		return record.Invalid("vouchers", "none_chosen", nil)
	}
	return nil
}

type confirmManyResult struct {
	Confirmed int `json:"confirmed"`
}

// confirmMany confirms all or none.
func confirmMany(tx *record.Tx, in confirmManyInput) (confirmManyResult, error) {
	for _, id := range in.Vouchers {
		if _, err := confirmVoucher(tx, confirmVoucherInput{Voucher: id}); err != nil {
			return confirmManyResult{}, err
		}
	}
	for _, id := range in.Jobs {
		if _, err := confirmJob(tx, confirmJobInput{Job: id}); err != nil {
			return confirmManyResult{}, err
		}
	}
	return confirmManyResult{len(in.Vouchers) + len(in.Jobs)}, nil
}

type disputeVoucherInput struct {
	Voucher string `json:"voucher" kind:"id"`
	Reason  string `json:"reason" kind:"note"`
	figures
}

func disputeVoucher(tx *record.Tx, in disputeVoucherInput) (record.Made, error) {
	j, _, err := vouchedJob(tx, in.Voucher, nil)
	if err != nil {
		return record.Made{}, err
	}
	return record.Made{ID: in.Voucher}, j.dispute(tx, in.Reason, in.figures)
}

type disputeJobInput struct {
	Job    string `json:"job" kind:"id"`
	Reason string `json:"reason" kind:"note"`
	figures
}

func disputeJob(tx *record.Tx, in disputeJobInput) (record.Made, error) {
	j, _, err := extraJob(tx, in.Job, nil)
	if err != nil {
		return record.Made{}, err
	}
	return record.Made{ID: in.Job}, j.dispute(tx, in.Reason, in.figures)
}

func (j Job) dispute(tx *record.Tx, reason string, claim figures) error {
	claimed, err := claim.over(j.Work)
	if err = cmp.Or(err, claim.past(tx)); err != nil {
		return err
	}
	review := Review{Stamp: tx.Stamp(), Reason: reason}
	if claimed != j.Work {
		review.Claimed = &claimed
	}
	j.reviewed(tx, review)
	return nil
}
