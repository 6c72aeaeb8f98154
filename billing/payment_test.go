package billing_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

const exampleIBAN = "GB82 WEST 1234 5698 7654 32"

// closedJanuary has MÁV owe 60.00 CHF, closed on the first of February.
func (o office) closedJanuary() string {
	o.t.Helper()
	o.usualTariff()
	o.confirmed(time.Hour, 0)
	o.at("2027-02-01T09:00:00+01:00")
	return o.close("2027-01")
}

func (o office) receivable(statement string) (r billing.Receivable) {
	o.Read(mav, func(tx *record.Tx) { s, _ := billing.Statements.Get(tx, statement); r = s.Receivable(tx) })
	return r
}

func (o office) stands(statement string, want billing.Payability, outstanding string) {
	o.t.Helper()
	if r := o.receivable(statement); r.State != want || r.Outstanding.String() != outstanding {
		o.t.Errorf("%s with %s left, want %s with %s", r.State, r.Outstanding, want, outstanding)
	}
}

func (o office) waiting(railway string) (w billing.Waiting) {
	o.Read(mav, func(tx *record.Tx) { w = billing.WaitingFor(tx, railway) })
	return w
}

func TestBankCodesAreChecked(t *testing.T) {
	o := newOffice(t)
	for iban, want := range map[string]string{
		"GB82 WEST 1234 5698 7654 33": "check digits do not fit", "HU82 0000 0000 0000": "has 28 characters; this one has 16", "ГБ82 WEST 1234 5698 7654 32": "Latin",
	} {
		says(t, o.Refused("input.invalid", uz, "party.set", with{"legal_name": "N", "address": "N", "iban": iban}).Message.In("en"), want)
	}
	o.Refused("input.invalid", uz, "party.set", with{"legal_name": "N", "address": "N", "bic": "X"})
}

func TestOnlyAClosingTakesANumberAndKeepsTheParties(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.Do(uz, "party.set", with{"legal_name": "АТ Приклад", "address": "Приклад 1", "iban": strings.ToLower(exampleIBAN), "payment_days": 15})
	o.Do(uz, "loco.confirm", with{"job": o.work("extra", time.Hour, 5)})
	o.at("2027-03-01T09:00:00+01:00")
	o.Do(uz, "statement.reject", with{"statement": o.ID(mav, "statement.draw", with{"month": "2027-01"}), "reason": "x"})
	january, clerk := o.close("2027-01"), site.Serve(t, o.Shift).As(mav)
	first := clerk.API("/statements/" + january + "/pdf").Body
	says(t, papertest.Text(t, []byte(first)), "S-2027-0001", "АТ Приклад", exampleIBAN, "2027-03-16", "nem minősül számlának",
		"ZAH-J-2027-0001", "Az adatokat nem adták meg")
	o.Do(uz, "party.set", with{"legal_name": "Інша назва", "address": "x"})
	o.Do(uz, "invoice.record", with{"statement": january, "number": "1", "issued_on": "2027-03-02"})
	if clerk.API("/statements/"+january+"/pdf").Body != first {
		t.Error("a closed statement's PDF has changed")
	}
	clerk.Get("/statements/"+january+"?lang=en").Want(200, "АТ Приклад", "another bank account")
	if name := o.receivable(o.close("2027-02")).Name; name != "S-2027-0002" {
		t.Errorf("the next number is %s", name)
	}
}

func TestPaidIsEarnedAndOverdueBeginsAfterTheLastDay(t *testing.T) {
	o := newOffice(t)
	id := o.closedJanuary()
	pay := func(as, amount, day, reference string) with {
		return with{"payment": o.ID(as, "payment.record", with{"statement": id, "amount": amount, "paid_on": day, "reference": reference})}
	}
	o.at("2027-03-03T23:59:59+01:00")
	o.stands(id, billing.Unpaid, "60.00")
	o.Wait(time.Second)
	if w := o.waiting("MAV").Overdue; len(w) != 1 || w[0].DaysOverdue != 1 || len(o.waiting("UZ").Overdue) != 0 {
		t.Errorf("overdue: %+v", w)
	}
	o.Refused("input.invalid", uz, "invoice.record", with{"statement": id, "number": "1", "issued_on": "2027-03-04", "due_on": "2027-03-03"})
	o.gives(`{"due_on":"2027-04-03"}`, uz, "invoice.record", with{"statement": id, "number": "1", "issued_on": "2027-03-04"})
	pay(uz, "10", "2027-03-04", "t1")
	o.stands(id, billing.PartPaid, "50.00")
	o.Refused("payment.duplicate", mav, "payment.record", with{"statement": id, "amount": "1", "paid_on": "2027-03-04", "reference": "T1"})
	o.Refused("input.invalid", mav, "payment.record", with{"statement": id, "amount": "0", "paid_on": "2027-03-04", "reference": "T0"})

	slip := pay(mav, "500", "2027-03-04", "T2")
	o.stands(id, billing.Overpaid, "-450.00")
	o.gives(`{"outstanding":"50.00"}`, uz, "payment.void", with{"payment": slip["payment"], "reason": "x"})
	o.Refused("payment.voided", uz, "payment.void", with{"payment": slip["payment"], "reason": "x"})
	o.Refused("payment.voided", uz, "payment.confirm", slip)

	rest := pay(mav, "50", "2027-03-06", "T2")
	o.stands(id, billing.Reported, "0.00")
	if len(o.waiting("UZ").Payments) != 1 {
		t.Error("the payment does not wait for UZ")
	}
	o.Refused("auth.forbidden", mav, "payment.confirm", rest)
	o.Do(uz, "payment.confirm", rest)
	o.stands(id, billing.Reported, "0.00") // Its day has not come.
	o.Wait(48 * time.Hour)
	o.stands(id, billing.Paid, "0.00")
}

func TestSubtotalsGatherAnUndertakingHoweverItIsTyped(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	for _, undertaking := range []string{"PELDA", "", "pelda", "=MINTA"} {
		job := o.ID(zahony, "loco.borrow", with{"locomotive": shunter, "gauge": 1520, "planned_minutes": 30, "undertaking": undertaking})
		o.Wait(10 * time.Minute)
		o.Do(zahony, "loco.leave", with{"job": job})
		o.Do(uz, "voucher.confirm", with{"voucher": o.issue(job)})
	}
	o.at("2027-02-01T09:00:00+01:00")
	id, clerk := o.close("2027-01"), site.Serve(t, o.Shift).As(mav)
	says(t, strings.Join(pages(t, clerk, "/statements/"+id+"/pdf"), " "), "Підсумок: PELDA 20,00", "Підсумок: =MINTA 10,00", "не вказано 10,00", "Разом 40,00")
	clerk.API("/statements/"+id+"/postings?format=csv").Want(200, ",'=MINTA,").Without("pelda")
}

func TestATotalNeverStandsAloneOnAPage(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	clerk := site.Serve(t, o.Shift).As(mav)
	for n := 1; n <= 21; n++ { // At some length the last line just fills the first page.
		o.Do(uz, "loco.confirm", with{"job": o.work("extra", time.Minute, 1)})
		if n < 13 {
			continue
		}
		for _, page := range pages(t, clerk, "/statements/"+o.ID(mav, "statement.draw", with{"month": "2027-01"})+"/pdf") {
			if strings.Contains(page, "Разом") && !strings.Contains(page, "ZAH-J-") {
				t.Fatalf("with %d lines the total stands alone: %s", n, page)
			}
		}
	}
}

func TestPostingsAreTheSameInEveryLanguageAndConvertToTheCent(t *testing.T) {
	o := newOffice(t)
	o.tariff("2026-01-01", "CHF", "0", "0.01", 1)
	for range 3 {
		o.Do(uz, "loco.confirm", with{"job": o.work("extra", time.Minute, 1)})
	}
	o.at("2027-02-01T09:00:00+01:00")
	s := site.Serve(t, o.Shift)
	s.As(mav).API("/statements/"+o.ID(mav, "statement.draw", with{"month": "2027-01"})+"/postings").Want(409, "billing.not_settled")
	id := o.close("2027-01")
	o.Do(mav, "exchange.set", with{"statement": id, "currency": "HUF", "rate": "410.5", "date": "2027-01-31"})
	path := "/statements/" + id + "/postings?format=csv&lang="
	file := s.As(mav).API(path + "hu").Body
	if s.As(mav).API(path+"uk").Body != file {
		t.Error("the postings depend on the language")
	}
	says(t, file, "statement,statement_id,month,booked_on,line,item,job_kind,document,job_id,debtor,debtor_name,debtor_tax_number,creditor,"+
		"creditor_name,creditor_tax_number,undertaking,station,locomotive,began,ended,quantity,unit,rate,amount,currency,invoice,due_on,"+
		"exchange_rate,exchange_date,home_amount,home_currency,contested",
		"S-2027-0001,"+id+",2027-01,2027-01-31,3,running,extra,ZAH-J-2027-0003,")
	var values []string // Each is 4.105, and together they are 12.315.
	for _, row := range csvRows(t, file) {
		values = append(values, row["home_amount"])
	}
	if fmt.Sprint(values) != "[4.11 4.11 4.10]" {
		t.Errorf("converted: %v", values)
	}
	s.As(uz).API(path + "en").Want(200).Without("HUF")
}

// csvRows reads a CSV file's rows by their headings.
func csvRows(t testing.TB, file string) (rows []map[string]string) {
	t.Helper()
	all, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(file, "\ufeff"))).ReadAll()
	testkit.Must(t, err)
	for _, cells := range all[1:] {
		row := map[string]string{}
		for i, heading := range all[0] {
			row[heading] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestAMonthClosesOnceInEachCurrency(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.tariff("2027-02-01", "EUR", "120", "1", 1)
	o.at("2027-01-31T23:30:00+01:00")
	o.confirmed(time.Hour, 0)
	o.confirmed(time.Hour, 0)
	o.work("extra", time.Hour, 1)
	o.at("2027-03-01T09:00:00+01:00")
	says(t, o.Refused("billing.currency_mixed", mav, "statement.draw", with{"month": "2027-02"}).Message.In("en"), "one statement for each currency")
	o.Refused("input.invalid", mav, "statement.draw", with{"month": "2027-02", "currency": "CFH"})
	clerk := site.Serve(t, o.Shift).As(mav)
	clerk.Get("/billing?lang=en").Want(200, "month=2027-02&amp;currency=CHF", "month=2027-02&amp;currency=EUR")
	o.gives(`{"balance":"60.00","pending":0}`, mav, "statement.draw", with{"month": "2027-02", "currency": "chf"})
	o.closeIn("2027-02", "CHF")
	o.Refused("billing.settled", mav, "statement.draw", with{"month": "2027-02", "currency": "CHF"})
	clerk.Get("/billing?lang=en").Want(200, "Settlement: February 2027", "currency=EUR").Without("currency=CHF")
	o.gives(`{"balance":"120.00","pending":1}`, mav, "statement.draw", with{"month": "2027-02", "currency": "EUR"})
	o.closeIn("2027-02", "EUR")
	clerk.API("/months/2027-02?currency=eur").Want(200, `"balance":"120.00"`)
}

func TestAnAdjustmentIsOnNoMonthBeforeItsJob(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	job, _ := o.confirmed(time.Hour, 0)
	o.at("2027-03-01T09:00:00+01:00")
	o.close("2027-01")
	o.Do(mav, "adjustment.approve", with{"adjustment": o.ID(uz, "adjustment.propose", with{"job": job, "amount": "7", "reason": "utólag"})})
	o.draws(`{"balance":"0.00"}`, "2026-12")
	o.draws(`{"balance":"7.00"}`, "2027-02")
	clerk := site.Serve(t, o.Shift).As(mav)
	clerk.Get("/billing?month=2026-12").Want(200).Without("utólag")
	clerk.Get("/billing?month=2027-02").Want(200, "utólag")
}

func TestAStatementOfTheFirstReleasePrintsAsItDidAndCanBePaid(t *testing.T) {
	t.Parallel()
	zipped, err := os.ReadFile("../gateway/desk/testdata/0.1.0.backup.gz")
	testkit.Must(t, err)
	st := testkit.NewStore(t, true)
	_, err = desk.Restore(t.Context(), desk.Config{Store: st}, bytes.NewReader(zipped), nil)
	testkit.Must(t, err)
	o := office{testkit.ShiftOn(t, desk.Config{Store: st}, testkit.Start.AddDate(1, 0, 0)), t}
	var old billing.Receivable
	o.Read(mav, func(tx *record.Tx) { old = billing.Receivables(tx)[0] })
	id, clerk := old.Statement, site.Serve(t, o.Shift).As(mav)
	o.stands(id, billing.Unpaid, old.Amount.String()) // It had no due date to miss.

	o.Do(uz, "party.set", with{"legal_name": "АТ Приклад", "address": "x"})
	o.Do(uz, "invoice.record", with{"statement": id, "number": "R-1", "issued_on": "2027-02-03"})
	o.stands(id, billing.PastDue, old.Amount.String())
	o.Do(uz, "payment.record", with{"statement": id, "amount": old.Amount, "paid_on": "2027-02-09", "reference": "T"})
	o.stands(id, billing.Paid, "0.00")
	says(t, fmt.Sprint(pages(t, clerk, "/statements/"+id+"/pdf")), "ZAH-2026-0001", "not S-20", "not АТ Приклад", "not számlának", "not Строк оплати")
	clerk.API("/statements/"+id+"/csv").Want(200, "Примітка\r\n")
	clerk.API("/statements/"+id+"/postings?format=csv").Want(200, "2026-11/"+id, "АТ Приклад", "R-1")
	if name := o.receivable(o.close("2027-02")).Name; name != "S-2028-0001" {
		t.Errorf("the first number is %s", name)
	}
}
