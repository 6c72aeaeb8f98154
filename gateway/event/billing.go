package event

import (
	"kordon/billing"
	"kordon/border/record"
)

func (e *entry) job(j billing.Job) {
	step := func(happened of[Job], stamp *record.Stamp) {
		if e.took(stamp) {
			happened.tell(e, Job{j.ID, j.Kind, j.State, j.Place, j.Supplier, j.Gauge, stamp.At, j.Due, j.Train, j.Locomotive}, owner{})
		}
	}
	if j.State == billing.Requested { // A borrowed locomotive is there without being asked for.
		step(LocoRequested, &j.Made)
	}
	step(LocoAccepted, j.Acceptance)
	step(LocoArrived, j.Arrived)
	step(LocoLeft, j.Left)
	if j.Dropped != nil {
		step(LocoDropped, &j.Dropped.Stamp)
	}
}

func (e *entry) voucher(v billing.Voucher) {
	if e.took(&v.Issued) {
		VoucherIssued.tell(e, Voucher{v.ID, v.Number, v.Job, v.Station.Place, v.Locomotive}, owner{drivers: []string{v.Driver}})
	}
}

func (e *entry) statement(s billing.Statement) {
	if e.took(s.Closed) {
		StatementClosed.tell(e, Statement{s.ID, s.Month, s.Currency, s.Balance, s.Payer, s.DueOn}, owner{})
	}
}

func (e *entry) payment(p billing.Payment) {
	data := Payment{p.ID, p.Statement, p.Amount, p.Currency, p.PaidOn, p.Reference}
	if e.took(&p.Recorded) {
		PaymentRecorded.tell(e, data, owner{})
	} else if p.Voided != nil && e.took(&p.Voided.Stamp) {
		PaymentVoided.tell(e, data, owner{})
	}
}
