package billing_test

import (
	"fmt"
	"testing"
	"time"

	"kordon/billing"
	"kordon/gateway/testkit/site"
)

func about(to, id string) with { return with{"to": to, "id": id, "reason": "nem mi voltunk"} }

func (o office) unanswered(railway, want string) {
	o.t.Helper()
	var kinds []string
	for _, h := range o.waiting(railway).SecondHand {
		kinds = append(kinds, h.To)
	}
	if fmt.Sprint(kinds) != want {
		o.t.Errorf("%s has to answer %v, want %s", railway, kinds, want)
	}
}

func TestAFileFromBeforeARejectionCannotAnswerIt(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	_, voucher := o.confirmed(time.Hour, 0)
	o.at("2027-02-01T09:00:00+01:00")
	draw := func() string { return o.ID(mav, "statement.draw", with{"month": "2027-01"}) }
	first, spare := draw(), draw()
	early, another := o.signedOnPaper("statement", spare), []byte("%PDF- of the voucher")
	o.signedWith(another, "voucher", voucher)
	o.Do(uz, "statement.reject", with{"statement": first, "reason": "x"})
	again := draw()
	for _, approval := range []with{early, o.signedOnPaper("statement", again), o.signedWith(another, "statement", again)} {
		o.Refused("scan.outdated", mav, "statement.approve", approval)
	}
	o.Do(mav, "statement.approve", o.signedWith([]byte("%PDF- signed since"), "statement", again))
	o.gives(`{"closed":true}`, mav, "statement.approve", with{"statement": again})

	s := site.Serve(t, o.Shift)
	s.As(uz).Get("/billing?month=2027-01&lang=en").Want(200, "approval of UZ entered by MÁV, from paper", "not yet answered: 1")
	s.As(uz).Get("/billing/second-hand?lang=uk").Want(200, "S-2027-0001", "second_hand.contest", "за документом сусіда").Without("зі слів")
	paper := s.As(uz).API("/statements/" + again + "/pdf").Body
	says(t, fmt.Sprint(pages(t, s.As(uz), "/statements/"+again+"/pdf")), "внесено за іншу сторону", "not зі слів")
	o.Refused("billing.settled", mav, "second_hand.retract", about("statement", again))
	o.Refused("billing.not_second_hand", mav, "second_hand.contest", about("statement", again))

	o.Do(uz, "second_hand.contest", about("statement", again))
	o.Wait(60 * 24 * time.Hour)
	o.stands(again, billing.Contested, "60.00")
	o.unanswered("UZ", "[]")
	s.As(mav).Get("/statements/"+again+"?lang=en").Want(200, "UZ contests the approval", "nem mi voltunk")
	if s.As(uz).API("/statements/"+again+"/pdf").Body != paper {
		t.Error("a contest has changed a closed statement")
	}
	o.Do(uz, "second_hand.accept", with{"to": "statement", "id": again})
	o.stands(again, billing.PastDue, "60.00")
}

func TestAContestUndoesWhatIsStillOpen(t *testing.T) {
	o := newOffice(t)
	tariff := o.ID(mav, "tariff.set", with{"valid_from": "2027-01-01", "currency": "CHF", "shunting_per_hour": "10", "light_engine_per_km": "0", "step_minutes": 60})
	approval := o.signedOnPaper("tariff", tariff)
	o.Do(mav, "tariff.approve", approval)
	o.Do(mav, "party.set", with{"railway": "UZ", "legal_name": "Приклад", "address": "x", "iban": exampleIBAN})
	job := o.work("shunting", time.Hour, 0)
	o.Do(mav, "voucher.confirm", o.signedOnPaper("voucher", o.issue(job)))
	o.at("2027-02-01T09:00:00+01:00")
	statement := o.ID(mav, "statement.draw", with{"month": "2027-01"})
	o.Do(mav, "statement.approve", o.signedOnPaper("statement", statement))
	o.unanswered("UZ", "[statement job party tariff]")
	o.unanswered("MAV", "[]")

	o.Do(uz, "second_hand.contest", about("statement", statement))
	o.Refused("billing.statement_stale", mav, "statement.approve", with{"statement": statement})
	o.Do(uz, "second_hand.contest", about("tariff", tariff))
	o.Refused("billing.no_tariff", mav, "statement.draw", with{"month": "2027-01"})
	o.Refused("scan.outdated", mav, "tariff.approve", approval)
	o.Do(uz, "second_hand.contest", about("job", job))
	o.draws(`{"pending":1}`, "2027-01")
	o.Do(uz, "second_hand.contest", about("party", "UZ"))
	o.Refused("auth.forbidden", mav, "party.set", with{"railway": "UZ", "legal_name": "x", "address": "x"})
	o.Do(mav, "party.set", with{"legal_name": "Példa", "address": "x"})
	o.Refused("auth.forbidden", uz, "party.set", with{"railway": "MAV", "legal_name": "x", "address": "x"})
	o.unanswered("UZ", "[]")

	var listed struct{ Items []billing.SecondHand }
	site.Serve(t, o.Shift).As(uz).API("/settlement/second-hand?from=2027-01-01&until=2027-02-01").Want(200).Decode(&listed)
	if len(listed.Items) != 4 {
		t.Errorf("what was undone is no longer listed: %+v", listed.Items)
	}
}

func TestOneRailwayTakesBackItsOwnEntryUntilTheMonthCloses(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	own, _ := o.confirmed(time.Hour, 0)
	o.Refused("billing.not_second_hand", mav, "second_hand.retract", about("job", own))
	job := o.work("shunting", time.Hour, 0)
	o.Do(mav, "voucher.confirm", o.signedOnPaper("voucher", o.issue(job)))
	o.Refused("billing.confirmed", zahony, "loco.correct", with{"job": job, "reason": "x", "km_in": 1})
	o.Do(mav, "second_hand.retract", about("job", job))
	o.Refused("billing.not_second_hand", mav, "second_hand.retract", about("job", job))
	o.unanswered("UZ", "[]")
	o.Do(zahony, "loco.correct", with{"job": job, "reason": "x", "km_in": 1})
	o.Do(mav, "voucher.confirm", o.signedWith([]byte("%PDF- anew"), "voucher", o.issue(job)))
	o.at("2027-02-01T09:00:00+01:00")
	statement := o.ID(mav, "statement.draw", with{"month": "2027-01"})
	o.Do(mav, "statement.approve", o.signedOnPaper("statement", statement))
	o.Do(mav, "second_hand.retract", about("statement", statement))
	o.gives(`{"closed":false}`, mav, "statement.approve", with{"statement": statement})
	o.gives(`{"closed":true}`, uz, "statement.approve", with{"statement": statement})
	o.Refused("billing.settled", mav, "second_hand.retract", about("job", job))
}

func TestOneRailwayRecordsWhatItLends(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.at("2027-01-20T09:00:00+01:00")
	lent := with{
		"place": "zahony", "kind": "shunting", "locomotive": "448 405", "from": "2027-01-15T08:00:00+01:00", "until": "2027-01-15T09:00:00+01:00",
		"km_in": 5, "paper": "ЧОП-17", "signed_by": "Приклад",
	}
	o.Refused("input.invalid", mav, "loco.lend", lent)
	lent["place"] = "chop"
	o.Do(mav, "second_hand.retract", about("job", o.ID("traction@MAV", "loco.lend", lent)))
	job := o.ID("traction@MAV", "loco.lend", lent)
	o.Refused("loco.busy", mav, "loco.lend", lent)
	lent["locomotive"] = "448 450"
	o.Refused("voucher.duplicate", mav, "loco.lend", lent)
	o.Refused("voucher.duplicate", chop, "voucher.issue", with{"job": job, "driver": "N"})
	o.Do(mav, "loco.confirm", with{"job": job})
	o.draws(`{"owed":{"MAV":"0.00","UZ":"80.00"}}`, "2027-01")
	if r := o.reconcile([]byte("Voucher;Minutes worked\nчоп 17;60\n")); len(r.Matched) != 1 {
		t.Errorf("the station's own number is not found: %+v", r.OnlyInFile)
	}

	o.unanswered("UZ", "[job]")
	o.Do(uz, "second_hand.contest", about("job", job))
	o.Refused("billing.contested", mav, "loco.confirm", with{"job": job})
	o.draws(`{"balance":"0.00","pending":1}`, "2027-01")
	seen := o.seq()
	lent["job"], lent["km_in"] = job, 2
	o.Refused("auth.forbidden", uz, "loco.lend", with{"job": job, "place": "zahony", "kind": "extra", "locomotive": "x", "from": lent["from"], "until": lent["until"], "paper": "x", "signed_by": "x"})
	o.Do(mav, "loco.lend", lent)
	o.unanswered("UZ", "[job]")
	o.Refused("billing.changed", uz, "second_hand.accept", with{"to": "job", "id": job, "seen": seen})
	o.Do(uz, "second_hand.accept", with{"to": "job", "id": job, "seen": o.seq()})
	o.Do(mav, "loco.confirm", with{"job": job})
	o.draws(`{"balance":"68.00","payer":"UZ"}`, "2027-01")
}

func TestAContestOfWhatIsSettledIsToldToTheOtherRailway(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	job := o.work("shunting", time.Hour, 0)
	o.Do(mav, "voucher.confirm", o.signedOnPaper("voucher", o.issue(job)))
	o.at("2027-02-01T09:00:00+01:00")
	statement, clerk := o.close("2027-01"), site.Serve(t, o.Shift).As(mav)
	o.Do(uz, "second_hand.contest", about("job", job))
	o.stands(statement, billing.Unpaid, "60.00")
	clerk.Get("/billing?lang=en").Want(200, "UZ contests: ZAH-2027-0001", "nem mi voltunk")
	o.Do(uz, "second_hand.accept", with{"to": "job", "id": job})
	clerk.Get("/billing?lang=en").Want(200).Without("UZ contests")
}
