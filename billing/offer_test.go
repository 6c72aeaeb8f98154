package billing_test

import (
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/offer"
	"kordon/border/record"
)

const master = "stationmaster@zahony"

// offers checks each post's commands, behind a "!" if it is waited for. A post that is not named has none.
func (o office) offers(of func(*record.Tx) offer.Offer, want map[string]string) {
	o.t.Helper()
	for _, as := range []string{master, chop, depot, mav, uz, "traction@MAV", "dispatcher@zahony#2", "auditor@MAV"} {
		o.Read(as, func(tx *record.Tx) {
			var got []string
			offered := of(tx)
			if offered.Waits {
				got = append(got, "!")
			}
			for _, step := range offered.Steps {
				got = append(got, step.Command)
			}
			if got := strings.Join(got, " "); got != want[as] {
				o.t.Errorf("%s is offered %q, want %q", as, got, want[as])
			}
		})
	}
}

func offerOf[T interface{ Offer(*record.Tx) offer.Offer }](table record.Table[T], id string) func(*record.Tx) offer.Offer {
	return func(tx *record.Tx) offer.Offer {
		v, _ := table.Get(tx, id)
		return v.Offer(tx)
	}
}

func TestEachPostIsOfferedItsOwnStepsThroughAJobsLife(t *testing.T) {
	type posts = map[string]string
	o := newOffice(t)
	o.usualTariff()
	id := o.request("shunting")
	job := offerOf(billing.Jobs, id)
	o.offers(job, posts{master: "loco.arrive loco.cancel", chop: "! loco.accept loco.decline", depot: "! loco.accept loco.decline", uz: "!"})
	o.Do(zahony, "loco.arrive", with{"job": id, "locomotive": shunter, "light_km": 3})
	o.offers(job, posts{master: "loco.leave loco.correct loco.void"})
	o.Wait(time.Hour)
	o.Do(zahony, "loco.leave", with{"job": id})
	o.offers(job, posts{master: "voucher.issue loco.correct loco.void"})
	voucher := o.issue(id)
	o.offers(offerOf(billing.Vouchers, voucher), posts{master: "loco.correct loco.void voucher.void", uz: "! voucher.confirm voucher.dispute"})
	o.Do(uz, "voucher.dispute", with{"voucher": voucher, "reason": "Too far", "km_in": 2})
	o.offers(job, posts{master: "loco.correct loco.correct loco.void", uz: "voucher.confirm voucher.dispute"})
	o.Do(uz, "voucher.confirm", with{"voucher": voucher})
	o.offers(job, posts{uz: "voucher.dispute"})

	month := func(tx *record.Tx) offer.Offer { return billing.NewStatement(tx, "2027-01", "") }
	o.offers(month, posts{mav: "statement.draw", uz: "statement.draw"})
	drawn := o.ID(mav, "statement.draw", with{"month": "2027-01"})
	statement := offerOf(billing.Statements, drawn)
	o.offers(month, nil)
	o.offers(statement, nil) // The month is not over.
	o.at("2027-02-01T09:00:00+01:00")
	o.Do(mav, "statement.approve", with{"statement": drawn})
	o.offers(statement, posts{mav: "statement.reject", uz: "! statement.approve statement.reject"})
	o.Do(uz, "statement.approve", with{"statement": drawn})
	o.offers(statement, nil)
	o.offers(month, nil)
	o.offers(job, posts{mav: "adjustment.propose", uz: "adjustment.propose"})
	adjustment := offerOf(billing.Adjustments, o.ID(mav, "adjustment.propose", with{"job": id, "amount": "-1", "reason": "Too far"}))
	o.offers(adjustment, posts{mav: "adjustment.withdraw", uz: "! adjustment.approve adjustment.withdraw"})
}

func TestALayoverWaitsForItsSupplier(t *testing.T) {
	o := newOffice(t)
	id := o.ID(zahony, "hold.request", with{"locomotive": shunter, "train": "45210", "until": o.Desk.Now().Add(time.Hour)})
	const answers = "! hold.agree hold.decline"
	o.offers(offerOf(billing.Layovers, id), map[string]string{master: "hold.end", chop: answers, depot: answers, uz: "!"})
	o.Do(depot, "hold.decline", with{"hold": id, "reason": "Needed at home"})
	o.offers(offerOf(billing.Layovers, id), map[string]string{master: "hold.end"})
}

func TestAnArrivalIsOfferedThoughTheNamedLocomotiveIsAtWork(t *testing.T) {
	o := newOffice(t)
	id := o.request("shunting")
	o.Do(depot, "loco.accept", with{"job": id, "locomotive": shunter})
	o.Do(zahony, "loco.borrow", with{"locomotive": shunter, "gauge": 1520, "planned_minutes": 30})
	const answers = "loco.accept loco.decline"
	o.offers(offerOf(billing.Jobs, id), map[string]string{master: "loco.arrive loco.cancel", chop: answers, depot: answers})
}

func TestAScanFromBeforeADisputeIsNotOfferedAsTheSuppliersWord(t *testing.T) {
	o := newOffice(t)
	voucher := o.issue(o.work("shunting", time.Hour, 3))
	fromPaper := func(tx *record.Tx) (all offer.Offer) {
		v, _ := billing.Vouchers.Get(tx, voucher)
		for _, filed := range v.Folder(tx).Scans {
			all.Steps = append(all.Steps, filed.Steps...)
		}
		return all
	}
	o.signedOnPaper("voucher", voucher)
	o.offers(fromPaper, map[string]string{mav: "voucher.confirm"})
	o.Do(uz, "voucher.dispute", with{"voucher": voucher, "reason": "Too far"})
	o.offers(fromPaper, nil)
}
