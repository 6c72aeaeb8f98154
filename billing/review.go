package billing

import (
	"cmp"
	"slices"

	"kordon/border/record"
)

// Review is the supplier's word on a job's figures. Either kind may follow the other.
type Review struct {
	record.Stamp
	Confirmed bool   `json:"confirmed"`
	Reason    string `json:"reason,omitempty"`
	Claimed   *Work  `json:"claimed,omitempty"` // What the figures should be, if a dispute says.
}

// What names the step.
func (r Review) What() string {
	if r.Confirmed {
		return "confirmed"
	}
	return "disputed"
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

// extraJob is vouchedJob for an extra or a lent locomotive, which has no voucher.
func extraJob(tx *record.Tx, id string, paper *onPaper) (Job, signature, error) {
	j, err := Jobs.Need(tx, "job", id)
	if err != nil {
		return j, signature{}, err
	}
	sig, err := j.reviewer(tx, paper, "job:"+j.ID)
	if err = cmp.Or(err, j.hasLeft(), j.notSettled(tx)); err == nil && j.Vouched() {
		err = record.Refuse("voucher.needed", "G11", nil)
	}
	return j, sig, err
}

func (j Job) reviewer(tx *record.Tx, paper *onPaper, subject string) (signature, error) {
	sig, err := sign(tx, paper, subject)
	if err == nil && sig.Place != j.Supplier {
		err = tx.Forbidden(j.Supplier)
	}
	return sig, err
}

// LastDispute returns the last dispute, of earlier figures too, or nil.
func (j Job) LastDispute() *Review {
	for _, r := range slices.Backward(j.Reviews) {
		if !r.Confirmed {
			return &r
		}
	}
	return nil
}

func (j Job) lastCorrected() int64 {
	if len(j.Corrections) == 0 {
		return 0
	}
	return j.Corrections[len(j.Corrections)-1].Seq
}

// lastDoubted returns the journal entry of the last correction or dispute, or zero.
func (j Job) lastDoubted() int64 {
	return max(j.lastCorrected(), cmp.Or(j.LastDispute(), &Review{}).Seq)
}

// Changed returns the last journal entry that a clerk must have seen to confirm a finished job.
func (j Job) Changed(tx *record.Tx) int64 {
	v, _ := Vouchers.Get(tx, j.Voucher)
	return max(cmp.Or(j.Left, &j.Made).Seq, v.Issued.Seq, j.lastDoubted())
}

// Routine reports whether nothing about the job calls for a second look before it is confirmed.
func (j Job) Routine() bool { return j.lastDoubted() == 0 && !j.Long() }

func (j Job) reviewed(tx *record.Tx, r Review) {
	j.State, j.Review, j.Reviews = Disputed, &r, append(j.Reviews, r)
	if r.Confirmed {
		j.State = Confirmed
	}
	j.putReviewed(tx)
}

// putReviewed keeps the voucher's review the same as its job's.
func (j Job) putReviewed(tx *record.Tx) {
	j.put(tx)
	if v, ok := Vouchers.Get(tx, j.Voucher); ok {
		v.Review = j.Review
		Vouchers.Put(tx, v.ID, v)
	}
}

// asSeen ties a clerk's word to what he had before him.
type asSeen struct {
	Seen *int64 `json:"seen,omitempty" max:"9000000000000000" page:"entry"`
}

func (s asSeen) missed(entry int64) bool { return s.Seen != nil && entry > *s.Seen }

// confirm keeps an earlier confirmation, unless the supplier now gives his own for one from paper.
func (j Job) confirm(tx *record.Tx, sig signature, seen asSeen) error {
	if seen.missed(j.Changed(tx)) {
		return record.Refuse("billing.changed", "G11", record.Facts{"name": j.Name(), "locomotive": j.Locomotive, "from": j.From}).On("seen")
	}
	// The supplier's word cannot outweigh the station's railway's on what was entered in its name.
	if denial := deniedBy(tx, j.subject(), j.User); denial != nil && denial.Seq > j.lastCorrected() {
		return record.Refuse("billing.contested", "G11", record.Facts{"railway": tx.Net.NameOf(j.User), "reason": denial.Reason})
	}
	if j.State == Confirmed && !sig.betters(j.Review.Stamp) {
		return nil
	}
	if err := j.doubts(tx).overrule(tx, sig); err != nil {
		return err
	}
	j.reviewed(tx, Review{Stamp: sig.Stamp, Confirmed: true})
	return nil
}

func (j Job) doubts(tx *record.Tx) (d doubts) {
	if d.add(tx, j.subject(), j.lastDoubted()); d.last > 0 {
		for _, v := range VouchersOf(tx, j.ID) {
			d.papers = append(d.papers, "voucher:"+v.ID)
		}
	}
	return d
}

type confirmVoucherInput struct {
	Voucher string   `json:"voucher" kind:"id"`
	OnPaper *onPaper `json:"on_paper,omitempty"`
	asSeen
}

func confirmVoucher(tx *record.Tx, in confirmVoucherInput) (signed, error) {
	j, sig, err := vouchedJob(tx, in.Voucher, in.OnPaper)
	if err == nil {
		err = j.confirm(tx, sig, in.asSeen)
	}
	return sig.result(in.Voucher), err
}

type confirmJobInput struct {
	Job     string   `json:"job" kind:"id"`
	OnPaper *onPaper `json:"on_paper,omitempty"`
	asSeen
}

func confirmJob(tx *record.Tx, in confirmJobInput) (signed, error) {
	j, sig, err := extraJob(tx, in.Job, in.OnPaper)
	if err == nil {
		err = j.confirm(tx, sig, in.asSeen)
	}
	return sig.result(in.Job), err
}

type confirmManyInput struct {
	Vouchers []string `json:"vouchers,omitempty" kind:"id" items:"1000"`
	Jobs     []string `json:"jobs,omitempty" kind:"id" items:"1000"` // Those without a voucher.
	asSeen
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
		if _, err := confirmVoucher(tx, confirmVoucherInput{Voucher: id, asSeen: in.asSeen}); err != nil {
			return confirmManyResult{}, err
		}
	}
	for _, id := range in.Jobs {
		if _, err := confirmJob(tx, confirmJobInput{Job: id, asSeen: in.asSeen}); err != nil {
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
	if err = cmp.Or(err, claim.past(tx), claim.fitting(j)); err != nil {
		return err
	}
	review := Review{Stamp: tx.Stamp(), Reason: reason}
	if claimed != j.Work {
		review.Claimed = &claimed
	}
	j.reviewed(tx, review)
	return nil
}
