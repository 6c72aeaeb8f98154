package billing_test

import (
	"fmt"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func (o office) seq() int64 {
	head, err := o.Desk.Store().Head(o.t.Context())
	testkit.Must(o.t, err)
	return head.Seq
}

func TestNothingIsConfirmedUnseen(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	extra, voucher := o.work("extra", time.Hour, 18.3), o.issue(o.work("shunting", time.Hour, 0))
	seen := o.seq()
	o.Do(zahony, "loco.correct", with{"job": extra, "reason": "x", "km_in": 183})
	refusal := o.Refused("billing.changed", uz, "voucher.confirm_many", with{"vouchers": []string{voucher}, "jobs": []string{extra}, "seen": seen})
	says(t, refusal.Message.In("en"), "ZAH-J-2027-0001", "nothing was confirmed")
	o.draws(`{"pending":2}`, "2027-01")
	o.Do(uz, "voucher.confirm", with{"voucher": voucher, "seen": seen}) // What happened to another job does not matter.
	o.Do(uz+"#2", "voucher.dispute", with{"voucher": voucher, "reason": "x"})
	o.Refused("billing.changed", uz, "voucher.confirm", with{"voucher": voucher, "seen": seen})
	o.Do(uz, "voucher.confirm", with{"voucher": voucher, "seen": o.seq()})
}

func TestAWrongDateIsRefusedAndLongWorkWarns(t *testing.T) {
	o := newOffice(t)
	requested := o.Desk.Now()
	job := o.work("extra", time.Hour, 1)
	early := with{"job": job, "reason": "x", "from": requested.Add(-24*time.Hour - time.Second)}
	says(t, o.Refused("input.invalid", zahony, "loco.correct", early).Message.In("en"), "more than 24 hours before")
	o.Refused("input.invalid", uz, "loco.dispute", early)
	o.gives(`{"minutes":1440,"warnings":null}`, zahony, "loco.correct", with{"job": job, "reason": "x", "from": requested.Add(-23 * time.Hour)})
	long := o.Do(zahony, "loco.correct", with{"job": job, "reason": "x", "from": requested.Add(-24 * time.Hour)})
	says(t, fmt.Sprint(long["warnings"]), "loco.long")
	site.Serve(t, o.Shift).As(zahony).Get("/jobs/"+job+"?lang=en").Want(200, "lasted more than 24 hours")
}

func TestAJobEnteredByMistakeIsStruckOrMended(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	borrow, began := with{"locomotive": shunter, "gauge": 1520, "planned_minutes": 6}, o.Desk.Now()
	job := o.ID(zahony, "loco.borrow", borrow)
	o.Wait(time.Hour)
	o.gives(`{"overrun":true}`, zahony, "loco.leave", with{"job": job})
	o.gives(`{"overrun":false}`, zahony, "loco.correct", with{"job": job, "reason": "x", "planned_minutes": 60})
	voucher, void := o.issue(job), with{"job": job, "reason": "téves"}
	o.Do(uz, "voucher.confirm", with{"voucher": voucher})
	o.Refused("billing.confirmed", zahony, "loco.void", void)
	o.Do(uz, "voucher.dispute", with{"voucher": voucher, "reason": "x"})
	o.Refused("auth.forbidden", chop, "loco.void", void)
	o.Do(zahony, "loco.void", void)
	o.Refused("loco.closed", zahony, "loco.void", void)
	o.Refused("loco.closed", zahony, "loco.correct", void)
	o.Refused("voucher.voided", uz, "voucher.confirm", with{"voucher": voucher})
	o.Refused("voucher.work_open", zahony, "voucher.issue", with{"job": job, "driver": "N"})
	o.draws(`{"balance":"0.00","pending":0}`, "2027-01")
	s := site.Serve(t, o.Shift)
	s.As(mav).API("/exports/jobs?from=2027-01-11&until=2027-01-11&format=csv&lang=en").Want(200, "struck").Without("CHF")
	s.As(mav).Get("/jobs/"+job+"?lang=en").Want(200, "Struck", "téves").Without("CHF")
	borrow["occurred_at"] = began // Its time is free again.
	o.Do(zahony, "loco.borrow", borrow)

	declined := o.request("extra")
	o.Refused("input.invalid", zahony, "loco.correct", with{"job": declined, "reason": "x", "planned_minutes": 60})
	o.Do(depot, "loco.decline", with{"job": declined, "reason": "x"})
	o.Do(zahony, "loco.void", with{"job": declined, "reason": "x"})
	says(t, pages(t, s.As(depot), "/jobs/"+declined+"/telegram")[0], "АНУЛЬОВАНО", "Відмовлено")
	s.As(mav).API("/exports/late-locomotives?from=2027-01-11&until=2027-01-11&format=csv").Want(200).Without(declined)
}

func TestPagesRecordWholeMinutesAndPapersPrintSecondsThatCount(t *testing.T) {
	o := newOffice(t)
	o.tariff("2026-01-01", "CHF", "60", "0", 30)
	s := site.Serve(t, o.Shift)
	borrow := func() string {
		s.As(zahony).Post("/do/loco.borrow", "locomotive", shunter, "gauge", "1520", "planned_minutes", "90").Want(303)
		return fmt.Sprint("e", o.seq())
	}
	o.at("2027-01-11T08:00:10+01:00")
	job := borrow()
	o.at("2027-01-11T09:00:20+01:00")
	s.As(zahony).Post("/do/loco.leave?job=" + job).Want(303)
	says(t, pages(t, s.As(zahony), "/vouchers/"+o.issue(job)+"/pdf")[0], "08:00 CET", "09:00 CET", " 60 ")

	o.at("2027-01-11T10:00:10+01:00")
	job = o.work("shunting", time.Hour+10*time.Second, 0)
	voucher := o.issue(job)
	says(t, pages(t, s.As(zahony), "/vouchers/"+voucher+"/pdf")[0], "10:00:10 CET", "11:00:20 CET", " 61 ")
	s.As(uz).Get("/vouchers/"+voucher).Want(200, "11:00:20")
	o.Do(uz, "voucher.confirm", with{"voucher": voucher})
	says(t, fmt.Sprint(pages(t, s.As(uz), "/statements/"+o.ID(uz, "statement.draw", with{"month": "2027-01"})+"/pdf")), "11:00:20 CET")
	borrow() // In the minute in which its last job ended.
}

func TestARequestSaysWhenAndForHowLong(t *testing.T) {
	o := newOffice(t)
	request := with{"kind": "extra", "gauge": 1520, "wagons": 30, "mass_t": 720, "wanted_at": "2027-01-11T10:00:00+01:00", "wanted_minutes": 90}
	job := o.Do(zahony, "loco.request", request)
	says(t, fmt.Sprint(job["due"]), "2027-01-11T09:00:00Z")
	s := site.Serve(t, o.Shift)
	says(t, pages(t, s.As(depot), fmt.Sprint("/jobs/", job["id"], "/telegram"))[0], "Потрібен з 11.01.2027 10:00 CET на 90 хв.", "ZAH-J-2027-0001")
	s.As(depot).Get("/traction?lang=en").Want(200, "11:00\u00a0EET for 90 min")
	request["wanted_at"] = "2026-01-11T10:00:00+01:00"
	o.Refused("input.invalid", zahony, "loco.request", request)
}
