package billing_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestEachLineIsRoundedOnceHalfUp(t *testing.T) {
	for name, tc := range map[string]struct {
		hour, km string
		step     int
		worked   time.Duration
		lightKm  float64
		want     string
	}{
		"a whole step":          {"60", "0", 30, 30 * time.Minute, 0, "30.00"},
		"a second more":         {"60", "0", 30, 30*time.Minute + time.Second, 0, "60.00"},
		"no time":               {"60", "1", 30, 0, 1, "2.00"},
		"two half cents":        {"0.30", "0.0025", 1, time.Minute, 1, "0.02"},
		"just under half":       {"0.299999", "0.002499", 1, time.Minute, 1, "0.00"},
		"both ways on one line": {"0", "1.005", 1, time.Minute, 1, "2.01"},
		"less than a metre":     {"0", "100", 1, time.Minute, 0.0004, "0.08"},
		"no binary fractions":   {"0", "2.5", 1, time.Minute, 0.201, "1.01"},
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			o.tariff("2027-01-11", "chf", tc.hour, tc.km, tc.step)
			o.confirmed(tc.worked, tc.lightKm)
			o.draws(`{"balance":"`+tc.want+`","currency":"CHF"}`, "2027-01")
		})
	}
}

func TestAMonthEndsAtMidnightInBudapest(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.at("2027-03-31T23:00:00+02:00") // Summer time, and already April in Kyiv.
	o.confirmed(time.Hour-time.Second, 0)
	march := o.ID(uz, "statement.draw", with{"month": "2027-03"})
	o.Refused("billing.month_open", mav, "statement.approve", with{"statement": march})
	o.confirmed(time.Second, 0)
	o.draws(`{"owed":{"MAV":"60.00","UZ":"0.00"},"payer":"MAV","pending":0}`, "2027-03")
	o.Do(mav, "statement.approve", with{"statement": march})
	o.draws(`{"balance":"61.00"}`, "2027-04")
}

func TestMonthsCloseInAnyOrder(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.confirmed(time.Hour, 0)
	late := o.work("shunting", 10*time.Minute, 0)
	o.at("2027-03-01T00:00:00+01:00")
	january := o.ID(mav, "statement.draw", with{"month": "2027-01"})
	o.draws(`{"balance":"60.00","pending":1}`, "2027-02")
	o.close("2027-02")
	o.Refused("billing.statement_stale", uz, "statement.approve", with{"statement": january})
	o.draws(`{"balance":"0.00","payer":null,"currency":"CHF","pending":1}`, "2027-01")
	o.Do(uz, "voucher.confirm", with{"voucher": o.issue(late)})
	o.draws(`{"balance":"10.00","pending":0}`, "2027-01")
	o.close("2027-01")
	o.Refused("billing.settled", uz, "statement.approve", with{"statement": january})
	o.Refused("billing.settled", zahony, "loco.correct", with{"job": late, "reason": "x"})
	o.close("2026-12")
}

func TestOnlyAChangeOfLinesMakesAStatementStale(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	_, voucher := o.confirmed(time.Hour, 1.5)
	o.at("2027-02-01T09:00:00+01:00")
	statement := with{"statement": o.ID(mav, "statement.draw", with{"month": "2027-01"})}
	o.Do(mav, "statement.approve", statement)
	o.Do(uz, "voucher.dispute", with{"voucher": voucher, "reason": "x"})
	o.Refused("billing.statement_stale", uz, "statement.approve", statement)
	o.Do(uz, "voucher.confirm", with{"voucher": voucher})
	o.confirmed(time.Hour, 0)
	o.tariff("2027-01-12", "EUR", "1", "1", 1)
	rejected := o.ID(uz, "statement.draw", with{"month": "2027-01"})
	o.Do(mav, "statement.reject", with{"statement": rejected, "reason": "x"})
	o.Refused("billing.statement_stale", uz, "statement.approve", with{"statement": rejected})
	o.gives(`{"closed":true}`, uz, "statement.approve", statement)
	o.Refused("billing.settled", mav, "statement.reject", with{"statement": statement["statement"], "reason": "x"})
}

func TestOfTwoTariffsForOneDayTheLastApprovedCounts(t *testing.T) {
	o := newOffice(t)
	rates := with{
		"valid_from": "2027-01-11", "currency": "CHF", "shunting_per_hour": "10", "light_engine_per_km": "0", "step_minutes": 60,
	}
	proposedFirst, withdrawn := o.ID(uz, "tariff.set", rates), o.ID(uz, "tariff.set", rates)
	approvedFirst := o.tariff("2027-01-11", "CHF", "20", "0", 60)
	o.confirmed(time.Hour, 0)
	o.Do(uz, "tariff.withdraw", with{"tariff": withdrawn, "reason": "x"})
	o.Refused("billing.withdrawn", mav, "tariff.approve", with{"tariff": withdrawn})
	o.draws(`{"balance":"20.00"}`, "2027-01")
	o.Do(mav, "tariff.approve", with{"tariff": proposedFirst})
	o.Do(uz, "tariff.approve", with{"tariff": approvedFirst})
	o.draws(`{"balance":"10.00"}`, "2027-01")
	o.Refused("tariff.approved", uz, "tariff.withdraw", with{"tariff": proposedFirst, "reason": "x"})
	for field, value := range map[string]any{"currency": "CFH", "step_minutes": 0, "shunting_per_hour": 10.5} {
		good := rates[field]
		rates[field] = value
		o.Refused("input.invalid", uz, "tariff.set", rates)
		rates[field] = good
	}
}

func TestAnAdjustmentIsSettledOnce(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	job, _ := o.confirmed(time.Hour, 0)
	refund := with{"job": job, "amount": "-22.50", "reason": "x"}
	o.Refused("billing.not_settled", uz, "adjustment.propose", refund)
	o.at("2027-04-01T09:00:00+02:00")
	o.close("2027-01")
	o.Refused("input.invalid", uz, "adjustment.propose", with{"job": job, "amount": "1.005", "reason": "x"})
	adjustment := with{"adjustment": o.ID(uz, "adjustment.propose", refund)}
	o.Refused("auth.forbidden", uz+"#2", "adjustment.approve", adjustment)
	o.draws(`{"balance":"0.00"}`, "2027-02")
	o.Do(mav, "adjustment.approve", adjustment)
	o.tariff("2027-02-01", "EUR", "60", "2", 1)
	o.draws(`{"owed":{"MAV":"-22.50","UZ":"0.00"},"payer":"UZ","balance":"22.50","currency":"CHF"}`, "2027-02")
	o.confirmed(time.Hour, 0)
	o.Refused("billing.currency_mixed", mav, "statement.draw", with{"month": "2027-04"})
	o.close("2027-02")
	o.Do(mav, "adjustment.approve", adjustment)
	o.draws(`{"balance":"60.00","currency":"EUR"}`, "2027-04")
	adjustment["reason"] = "x"
	o.Refused("billing.settled", uz, "adjustment.withdraw", adjustment)
}

func TestVoucherNumbersAreGaplessPerStationAndYear(t *testing.T) {
	o := newOffice(t)
	job := o.work("shunting", time.Hour, 1)
	issue := with{"job": job, "driver": "driver@UZ"}
	void := func(result map[string]any) {
		o.Do(zahony, "voucher.void", with{"voucher": result["id"], "reason": "x"})
	}
	first := o.Do(zahony, "voucher.issue", issue)
	o.Refused("voucher.duplicate", zahony, "voucher.issue", issue)
	o.Refused("auth.forbidden", chop, "voucher.void", with{"voucher": first["id"], "reason": "x"})
	void(first)
	o.at("2027-12-31T23:30:00+01:00")
	second := o.Do(zahony, "voucher.issue", issue)
	o.Refused("voucher.voided", zahony, "voucher.void", with{"voucher": first["id"], "reason": "x"})
	void(second)
	o.Wait(30 * time.Minute)
	o.gives(`{"number":"ZAH-2028-0001"}`, zahony, "voucher.issue", issue)
	borrowed := o.ID(chop, "loco.borrow", with{"locomotive": "628 001", "gauge": 1435, "planned_minutes": 5})
	o.Do(chop, "loco.leave", with{"job": borrowed})
	o.gives(`{"number":"CHP-2028-0001"}`, chop, "voucher.issue", with{"job": borrowed, "driver": "N"})

	for as, want := range map[string]int{"driver@UZ": 1, "driver@UZ#2": 0, "customs@eperjeske": 0, "auditor@MAV": 1} {
		o.Read(as, func(tx *record.Tx) {
			_, found := billing.Search(tx, strings.ToLower(second["code"].(string)), 10)
			if len(found) != want {
				t.Fatalf("%s finds %d vouchers, want %d", as, len(found), want)
			}
			for _, v := range found {
				if got := v.Replaces + " " + v.Number + " " + v.ReplacedBy; got != "ZAH-2027-0001 ZAH-2027-0002 ZAH-2028-0001" {
					t.Error(got)
				}
			}
		})
	}
}

func TestManyAreConfirmedTogetherOrNotAtAll(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	shunting, extra := o.work("shunting", time.Hour, 0), o.work("extra", time.Hour, 5)
	vouchers := []string{o.issue(shunting)}
	o.Refused("voucher.needed", uz, "voucher.confirm_many", with{"vouchers": vouchers, "jobs": []string{extra, shunting}})
	o.draws(`{"pending":2}`, "2027-01")
	o.gives(`{"confirmed":2}`, uz, "voucher.confirm_many", with{"vouchers": vouchers, "jobs": []string{extra}})
	o.draws(`{"balance":"70.00","pending":0}`, "2027-01")
	o.Refused("billing.confirmed", zahony, "loco.correct", with{"job": extra, "reason": "x", "km_out": 1})
	o.Do(uz, "loco.dispute", with{"job": extra, "reason": "x", "km_out": 5})
	o.Read(mav, func(tx *record.Tx) {
		j, _ := billing.Jobs.Get(tx, extra)
		if claimed := billing.PricesOf(tx).Cost(j, *j.Review.Claimed); claimed.Amount.String() != "20.00" {
			t.Errorf("the claim comes to %v", claimed)
		}
	})
}

func (o office) attach(as, to, id string, file []byte, hash string) desk.Outcome {
	o.t.Helper()
	actor, err := replay.Step{As: as}.Actor(o.Desk.Network())
	testkit.Must(o.t, err)
	input, err := json.Marshal(with{"to": to, "id": id, "sha256": hash})
	testkit.Must(o.t, err)
	outcome, err := o.Desk.Submit(o.t.Context(), desk.Request{Actor: actor, Command: "scan.attach", Input: input, File: file})
	testkit.Must(o.t, err)
	return outcome
}

var pdf = []byte("%PDF-1.4 a scan")

func (o office) signedOnPaper(to, id string) with {
	o.t.Helper()
	return o.signedWith(pdf, to, id)
}

func (o office) signedWith(file []byte, to, id string) with {
	o.t.Helper()
	var made record.Made
	testkit.Must(o.t, json.Unmarshal(o.attach(mav, to, id, file, store.FileHash(file)).Result, &made))
	return with{to: id, "on_paper": with{"scan": made.ID, "signed_by": "Приклад"}}
}

func TestAScanIsAFileThatWasKept(t *testing.T) {
	o := newOffice(t)
	_, voucher := o.confirmed(time.Hour, 0)
	page, huge := []byte("<html>%PDF-"), append([]byte("%PDF-"), make([]byte, billing.MaxScan)...)
	for name, outcome := range map[string]desk.Outcome{
		"no file":      o.attach(mav, "voucher", voucher, nil, store.FileHash(nil)),
		"another file": o.attach(mav, "voucher", voucher, pdf, store.FileHash(page)),
		"a web page":   o.attach(mav, "voucher", voucher, page, store.FileHash(page)),
		"too large":    o.attach(mav, "voucher", voucher, huge, store.FileHash(huge)),
	} {
		if outcome.Rule != record.CodeInvalid {
			t.Errorf("%s: %+v", name, outcome)
		}
	}
	for as, rule := range map[string]string{"stationmaster@solovka": record.CodeForbidden, chop: ""} {
		if outcome := o.attach(as, "voucher", voucher, pdf, store.FileHash(pdf)); outcome.Rule != rule {
			t.Errorf("%s: %+v", as, outcome)
		}
	}
	if _, kept, err := o.Desk.Store().File(t.Context(), store.FileHash(pdf)); err != nil || !kept {
		t.Errorf("the file was not kept: %v", err)
	}
}

func TestOneClerkCanCloseAMonthFromPaper(t *testing.T) {
	o := newOffice(t)
	tariff := o.signedOnPaper("tariff", o.ID(mav, "tariff.set", with{
		"valid_from": "2027-01-01", "currency": "CHF", "shunting_per_hour": "10", "light_engine_per_km": "0", "step_minutes": 60,
	}))
	o.gives(`{"second_hand":true}`, mav, "tariff.approve", tariff)
	voucher := o.issue(o.work("shunting", time.Hour, 0))
	o.Refused("input.not_found", mav, "voucher.confirm", with{"voucher": voucher, "on_paper": tariff["on_paper"]})
	outdated := o.signedOnPaper("voucher", voucher)
	o.Do(uz, "voucher.dispute", with{"voucher": voucher, "reason": "x"})
	o.Refused("scan.outdated", mav, "voucher.confirm", outdated)
	o.Refused("scan.outdated", mav, "voucher.confirm", o.signedOnPaper("voucher", voucher))
	o.gives(`{"second_hand":true}`, mav, "voucher.confirm", o.signedWith([]byte("%PDF- signed since"), "voucher", voucher))
	o.at("2027-02-01T09:00:00+01:00")
	statement := o.ID(mav, "statement.draw", with{"month": "2027-01"})
	o.gives(`{"closed":false,"second_hand":true}`, mav, "statement.approve", o.signedOnPaper("statement", statement))
	o.gives(`{"closed":true}`, mav, "statement.approve", with{"statement": statement})
	o.Read(uz, func(tx *record.Tx) {
		s, _ := billing.Statements.Get(tx, statement)
		if a := s.ApprovalOf("UZ"); a.Name != "Приклад" || a.Relay.Place != "MAV" || s.Balance.String() != "10.00" {
			t.Errorf("%+v, %v", a, s.Balance)
		}
	})
}
