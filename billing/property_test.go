package billing_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"kordon/billing"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
	"kordon/templates/paper/papertest"
)

// ledger keeps the accounts a second time, in integers and from the commands' outcomes alone.
type ledger struct {
	office
	random     *rand.Rand
	jobs       []*entry
	tariffs    []rates // In the order of approval.
	adjusted   map[purse]int64
	statements []string
	closed     []*bill
	voided     int
}

// purse is a railway in one currency.
type purse struct{ railway, currency string }

type entry struct {
	id, kind, station, user, voucher string
	from, until                      time.Time
	tenthsKm                         int64
	confirmed, settled, voided       bool
	cents                            int64  // Once settled.
	currency                         string // Likewise.
}

type rates struct {
	from, currency string
	hour, km, step int64 // The rates in thousandths.
}

var reviewerOf = map[string]string{"MAV": uz, "UZ": mav}

func (l *ledger) cents(e *entry) (cents int64, currency string) {
	if e.settled {
		return e.cents, e.currency
	}
	var r rates
	for _, t := range l.tariffs {
		if t.from <= e.from.In(l.Desk.Network().Calendar.Location).Format(time.DateOnly) && t.from >= r.from {
			r = t
		}
	}
	if e.kind != "extra" {
		steps := (int64(e.until.Sub(e.from).Seconds()) + 60*r.step - 1) / (60 * r.step)
		cents += (steps*r.step*r.hour + 300) / 600
	}
	if e.kind != "borrowed" {
		cents += (e.tenthsKm*r.km + 50) / 100
	}
	return cents, r.currency
}

func (l *ledger) newTariff(from string) {
	r := rates{from, []string{"CHF", "EUR"}[len(l.tariffs)%2], l.random.Int64N(90_000), l.random.Int64N(1000) * 5, []int64{1, 15, 30, 60}[l.random.IntN(4)]}
	l.tariff(from, r.currency, decimal.New(r.hour, -3).String(), decimal.New(r.km, -3).String(), int(r.step))
	l.tariffs = append(l.tariffs, r)
}

func (l *ledger) newJob() {
	e, gauge := &entry{kind: []string{"shunting", "extra", "borrowed"}[l.random.IntN(3)], station: zahony, user: "MAV"}, 1520
	if l.random.IntN(3) == 0 {
		e.station, e.user, gauge = chop, "UZ", 1435
	}
	in, out := l.random.Int64N(200), l.random.Int64N(200)
	if e.kind == "borrowed" {
		e.id = l.ID(e.station, "loco.borrow", with{"locomotive": shunter, "gauge": gauge, "planned_minutes": 30})
	} else {
		e.id = l.ID(e.station, "loco.request", with{"kind": e.kind, "gauge": gauge, "wagons": 9, "mass_t": 500, "undertaking": []string{"", "A", "B"}[in%3]})
		l.Do(e.station, "loco.arrive", with{"job": e.id, "locomotive": shunter, "light_km": float64(in) / 10})
	}
	e.from = l.Desk.Now()
	l.Wait(time.Duration(1+l.random.IntN(30_000)) * time.Second)
	l.Do(e.station, "loco.leave", with{"job": e.id, "light_km": float64(out) / 10})
	e.until, e.tenthsKm, l.jobs = l.Desk.Now(), in+out, append(l.jobs, e)
	if l.random.IntN(8) > 0 {
		l.review(e, "confirm")
	}
}

func (l *ledger) void(e *entry) {
	voidable := !e.confirmed && !e.voided
	if l.Try(e.station, "loco.void", with{"job": e.id, "reason": "x"}).OK != voidable {
		l.t.Fatalf("voiding %+v", e)
	} else if voidable {
		e.voided, l.voided = true, l.voided+1
	}
}

func (l *ledger) review(e *entry, verb string) {
	command, input := "loco."+verb, with{"job": e.id}
	if e.kind != "extra" {
		if e.voucher == "" && !e.voided {
			e.voucher = l.ID(e.station, "voucher.issue", with{"job": e.id, "driver": "N"})
		}
		command, input = "voucher."+verb, with{"voucher": e.voucher}
	}
	if verb == "dispute" {
		input["reason"] = "x"
	}
	if l.Try(reviewerOf[e.user], command, input).OK {
		e.confirmed = verb == "confirm"
	}
}

func (l *ledger) correct(e *entry) {
	until := e.from.Add(time.Duration(l.random.IntN(40_000)) * time.Second)
	if l.Try(e.station, "loco.correct", with{"job": e.id, "reason": "x", "until": until}).OK {
		e.until, e.voucher, e.confirmed = until, "", false
	}
}

func (l *ledger) adjust(e *entry) {
	cents := l.random.Int64N(20_000) - 10_000
	if e.settled {
		id := l.ID(mav, "adjustment.propose", with{"job": e.id, "amount": decimal.New(cents, -2).String(), "reason": "=1+1"})
		l.Do(uz, "adjustment.approve", with{"adjustment": id})
		l.adjusted[purse{e.user, e.currency}] += cents
	}
}

// settle draws a month or not, and then has both clerks try one of the last statements, stale or not.
func (l *ledger) settle() {
	month := l.Desk.Now().AddDate(0, 0, -l.random.IntN(90)).Format("2006-01")
	var made record.Made
	if outcome := l.Try(mav, "statement.draw", with{"month": month, "currency": []string{"", "CHF", "EUR"}[l.random.IntN(3)]}); outcome.OK {
		testkit.Must(l.t, json.Unmarshal(outcome.Result, &made))
		l.statements = append(l.statements, made.ID)
	}
	if len(l.statements) == 0 {
		return
	}
	id := l.statements[max(0, len(l.statements)-1-l.random.IntN(3))]
	l.Try(mav, "statement.approve", with{"statement": id})
	if !l.Try(uz, "statement.approve", with{"statement": id}).OK {
		return
	}
	b := &bill{payments: map[string]transfer{}}
	l.Read(mav, func(tx *record.Tx) { b.Statement, _ = billing.Statements.Get(tx, id) })
	l.closed = append(l.closed, b)
	for _, e := range l.jobs {
		cents, currency := l.cents(e)
		if e.confirmed && currency == b.Currency && e.until.In(l.Desk.Network().Calendar.Location).Format("2006-01") <= b.Month {
			e.cents, e.currency, e.settled = cents, currency, true
		}
	}
}

func (l *ledger) step() {
	l.Wait(time.Duration(l.random.IntN(40*60)) * time.Minute)
	switch e := l.jobs[len(l.jobs)-1-l.random.IntN(min(len(l.jobs), 25))]; l.random.IntN(17) {
	case 0, 1:
		l.review(e, "dispute")
		l.correct(e)
	case 2, 3:
		l.review(e, "confirm")
	case 4:
		l.newTariff(l.Desk.Now().AddDate(0, 0, 5-l.random.IntN(60)).Format(time.DateOnly))
	case 5:
		l.adjust(e)
	case 6, 7, 8:
		l.settle()
	case 9:
		l.review(e, "dispute")
		l.void(e)
	case 10, 11:
		l.pay()
	default:
		l.newJob()
	}
}

// audit checks that closed statements plus what is unsettled are all confirmed work, each job once.
func (l *ledger) audit() {
	want, got, billed := maps.Clone(l.adjusted), map[purse]int64{}, map[string]int{}
	l.Read(mav, func(tx *record.Tx) {
		all := billing.Statements.Find(tx, "closed")
		for _, currency := range []string{"CHF", "EUR"} {
			rest, err := billing.Reckon(tx, "2100-01", currency)
			testkit.Must(l.t, err)
			all = append(all, billing.Statement{Reckoning: rest})
		}
		for _, s := range all {
			for railway, owed := range s.Owed {
				got[purse{railway, s.Currency}] += owed.Shift(2).IntPart()
				want[purse{railway, s.Currency}] += 0
			}
			for _, line := range s.Charges {
				if line.Item != billing.ForAdjustment {
					billed[line.Job]++
				}
			}
		}
	})
	for _, e := range l.jobs {
		lines := 0
		if e.confirmed {
			cents, currency := l.cents(e)
			want[purse{e.user, currency}] += cents
			lines = map[string]int{"shunting": 2, "extra": 1, "borrowed": 1}[e.kind]
		}
		if billed[e.id] != lines {
			l.t.Fatalf("%+v is on %d lines, want %d", e, billed[e.id], lines)
		}
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		l.t.Fatalf("the statements come to %v cents, the work to %v", got, want)
	}
}

func simulate(t *testing.T, seed uint64, steps int) *ledger {
	l := &ledger{office: newOffice(t), random: rand.New(rand.NewPCG(seed, 1520)), adjusted: map[purse]int64{}}
	l.newTariff("2026-01-01")
	l.newJob()
	for i := range steps {
		if l.step(); i%10 == 9 {
			l.audit()
		}
	}
	other := func(b *bill) bool { return b.Currency != l.closed[0].Currency }
	paid := func(b *bill) bool { return len(b.payments) > 0 }
	if l.voided == 0 || !slices.ContainsFunc(l.closed, other) || !slices.ContainsFunc(l.closed, paid) {
		t.Fatalf("the run lacks a void job, a second currency or a payment; %d months were closed", len(l.closed))
	}
	return l
}

func TestNoJobIsBilledTwiceOrDroppedAndEveryPaperAgrees(t *testing.T) {
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			l := simulate(t, seed, 200)
			clerk := site.Serve(t, l.Shift).As(mav)
			var closed struct {
				Items []struct{ Body billing.Statement }
			}
			clerk.API("/statements?tag=closed").Want(200).Decode(&closed)
			if len(closed.Items) != len(l.closed) {
				t.Fatalf("the API has %d closed statements, want %d", len(closed.Items), len(l.closed))
			}
			for _, s := range closed.Items {
				papersAgree(t, clerk, s.Body)
			}
			for i, b := range l.closed {
				if want := fmt.Sprintf("S-2027-%04d", i+1); b.Number != want {
					t.Errorf("%s has the number %s, want %s", b.Month, b.Number, want)
				}
				l.postingsAgree(clerk, b)
			}
			l.accountAgrees(clerk, "2026-01-01", "2028-12-31")
			l.accountAgrees(clerk, "2027-03-31", "2027-05-15")
		})
	}
}

func papersAgree(t *testing.T, clerk *site.Visitor, s billing.Statement) {
	file := func(format string) string {
		return clerk.API("/statements/" + s.ID + "/" + format + "?lang=en").Want(200).Body
	}
	text, hu := papertest.Text(t, []byte(file("pdf"))), i18n.Builtin().Printer(i18n.HU, time.UTC)
	book, err := excelize.OpenReader(strings.NewReader(file("xlsx")), excelize.Options{RawCellValue: true})
	testkit.Must(t, err)
	defer book.Close()
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(file("csv"), "\ufeff"))).ReadAll()
	if err != nil || len(rows) != len(s.Charges)+1 {
		t.Fatalf("%d rows for %d lines: %v", len(rows), len(s.Charges), err)
	}
	agree := func(want billing.Money, sheet, cell string) {
		cached, err := book.GetCellValue(sheet, cell)
		testkit.Must(t, err)
		if !decimal.RequireFromString(cached).Equal(want.Decimal) {
			t.Errorf("%s: %s!%s is %s, want %s", s.Month, sheet, cell, cached, want)
		}
		if !want.IsZero() && !strings.Contains(text, " "+hu.Money(want.Decimal, "")) {
			t.Errorf("%s: the PDF lacks %s", s.Month, want)
		}
	}
	agree(s.Owed["MAV"], "Summary", "B4")
	agree(s.Owed["UZ"], "Summary", "B5")
	agree(s.Balance, "Summary", "B6")
	for i, line := range s.Charges {
		if agree(line.Amount, "Lines", fmt.Sprint("M", i+2)); rows[i+1][12] != line.Amount.String() {
			t.Errorf("%s: the CSV has %q, want %s", s.Month, rows[i+1], line.Amount)
		}
	}
}
