package billing

import (
	"cmp"
	"time"

	"kordon/border/record"
)

type lendInput struct {
	Job         string    `json:"job,omitempty" kind:"id"` // To correct one that was entered so.
	Place       string    `json:"place" kind:"place" only:"other"`
	Kind        Kind      `json:"kind" of:"shunting extra borrowed"`
	Locomotive  string    `json:"locomotive"`
	From        time.Time `json:"from"`
	Until       time.Time `json:"until"`
	KmIn        float64   `json:"km_in,omitempty" max:"10000"`
	KmOut       *float64  `json:"km_out,omitempty" max:"10000"`
	Paper       string    `json:"paper"`
	SignedBy    string    `json:"signed_by"`
	Undertaking string    `json:"undertaking,omitempty"`
}

func (in lendInput) figures() figures { return figures{in.From, in.Until, &in.KmIn, in.KmOut} }

// Validate refuses work that ends before it starts.
func (in lendInput) Validate() error { return in.figures().Validate() }

// lend enters finished work at a station of the other railway, from the paper that the driver brought
// home. That paper is its voucher: Kordon issues none in a station's name.
func lend(tx *record.Tx, in lendInput) (workResult, error) {
	j, err := in.job(tx)
	if err = cmp.Or(err, in.figures().past(tx)); err != nil {
		return workResult{}, err
	}
	stamp, work := inNameOf(tx, in.Place, in.SignedBy, in.Paper), Work{From: in.From, Until: in.Until, KmIn: in.KmIn}
	work.KmOut = wayBack(in.Kind, in.KmIn, in.KmOut)
	if in.Job == "" {
		j.Made, j.Arrived, j.Left = stamp, &stamp, &stamp
		j.number(tx)
	} else {
		j.Corrections = append(j.Corrections, Correction{Remark: Remark{stamp, in.Paper}, Was: j.Work, Became: work, Locomotive: j.Locomotive})
	}
	j.State, j.Review, j.Work, j.Number = Ended, nil, work, in.Paper
	j.Kind, j.Locomotive, j.Undertaking = in.Kind, in.Locomotive, in.Undertaking
	if err := cmp.Or(j.alone(tx), j.needOwnPaper(tx)); err != nil {
		return workResult{}, err
	}
	j.put(tx)
	return j.worked(), nil
}

// paperTag goes by the month, since a station's book of papers may start again from 1.
func (j Job) paperTag() string {
	return "paper:" + j.Place + ":" + j.From.UTC().Format("2006-01") + ":" + record.Fold(j.Number)
}

// needOwnPaper keeps one paper from being billed twice, with a slip in its time or its locomotive.
func (j Job) needOwnPaper(tx *record.Tx) error {
	for _, other := range Jobs.Find(tx, j.paperTag()) {
		if other.ID != j.ID {
			facts := record.Facts{"number": other.Number, "locomotive": other.Locomotive, "time": other.From}
			return record.Refuse("voucher.duplicate/paper", "G10", facts).On("paper")
		}
	}
	return nil
}

// job returns the job that is corrected, or else a new one.
func (in lendInput) job(tx *record.Tx) (Job, error) {
	user, err := supplierOf(tx)
	if err = cmp.Or(tx.NeedPlace("place", in.Place), err); err != nil {
		return Job{}, err
	}
	if railwayOf(tx.Net, in.Place) != user {
		return Job{}, record.Invalid("place", "own_station", record.Facts{"railway": tx.Net.NameOf(user)})
	}
	if in.Job == "" {
		return Job{
			ID: Jobs.NewID(tx), Lent: true, Place: in.Place, User: user, Supplier: tx.Railway(), Gauge: tx.Net.Railway(tx.Here).Gauge, Clause: "G10",
		}, nil
	}
	j, err := suppliersJob(tx, in.Job)
	if err == nil && (!j.Lent || j.Place != in.Place) {
		err = tx.Forbidden(j.Place)
	}
	return j, cmp.Or(err, j.notVoided(), j.changeable(tx))
}
