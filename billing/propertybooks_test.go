package billing_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"kordon/billing"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
	"kordon/templates/paper/papertest"
)

// This file has the ledger's part after the statement: payments, the account and the postings.

type bill struct {
	billing.Statement
	payments map[string]transfer // By id; void ones are gone.
}

type transfer struct {
	day   string
	cents int64
}

func centsOf(amount string) int64 { return decimal.RequireFromString(amount).Shift(2).IntPart() }

// pay records a payment or voids one, and checks what is said to be left.
func (l *ledger) pay() {
	owing := slices.DeleteFunc(slices.Clone(l.closed), func(b *bill) bool { return b.Payer == nil })
	if len(owing) == 0 {
		return
	}
	b, as := owing[l.random.IntN(len(owing))], []string{mav, uz}[l.random.IntN(2)]
	left := centsOf(b.Balance.String())
	var result map[string]any
	if len(b.payments) > 0 && l.random.IntN(4) == 0 {
		id := slices.Min(slices.Collect(maps.Keys(b.payments)))
		result = l.Do(as, "payment.void", with{"payment": id, "reason": "x"})
		delete(b.payments, id)
	} else {
		p := transfer{l.Desk.Now().AddDate(0, 0, -l.random.IntN(9)).Format(time.DateOnly), 1 + l.random.Int64N(left)}
		result = l.Do(as, "payment.record", with{
			"statement": b.ID, "amount": decimal.New(p.cents, -2).String(), "paid_on": p.day, "reference": fmt.Sprint("T", l.seq()),
		})
		b.payments[fmt.Sprint(result["id"])] = p
	}
	for _, p := range b.payments {
		left -= p.cents
	}
	if got := centsOf(fmt.Sprint(result["outstanding"])); got != left {
		l.t.Fatalf("%s: %d cents are left, want %d", b.Number, got, left)
	}
}

// postingsAgree adds the export up by debtor and by undertaking, and in forints at a random rate.
func (l *ledger) postingsAgree(clerk *site.Visitor, b *bill) {
	rate := 1 + l.random.Int64N(5_000_000) // In ten-thousandths.
	l.Do(mav, "exchange.set", with{"statement": b.ID, "currency": "HUF", "rate": decimal.New(rate, -4).String(), "date": "2027-01-01"})
	path := "/statements/" + b.ID + "/postings?format="
	book, err := excelize.OpenReader(strings.NewReader(clerk.API(path+"xlsx").Want(200).Body), excelize.Options{RawCellValue: true})
	testkit.Must(l.t, err)
	defer book.Close()
	cells, err := book.GetRows("postings")
	testkit.Must(l.t, err)
	owed, home, subtotals := map[string]int64{}, map[string]int64{}, map[[2]string]int64{}
	for i, row := range csvRows(l.t, clerk.API(path+"csv").Want(200).Body) {
		cents, converted := centsOf(row["amount"]), centsOf(row["home_amount"])
		owed[row["debtor"]] += cents
		home[row["debtor"]] += converted
		subtotals[[2]string{row["debtor"], row["undertaking"]}] += cents
		if off := converted*10_000 - cents*rate; off <= -10_000 || off >= 10_000 || row["currency"] != b.Currency {
			l.t.Errorf("%s: at %d, the row %v", b.Number, rate, row)
		}
		for name, want := range map[string]int64{"amount": cents, "home_amount": converted} {
			if got := cells[i+1][slices.Index(cells[0], name)]; centsOf(got) != want {
				l.t.Errorf("%s: the workbook has %s, the CSV %s", b.Number, got, row[name])
			}
		}
	}
	for railway, want := range b.Owed {
		total := want.Mul(decimal.New(rate, -4)).StringFixed(2)
		if owed[railway] != centsOf(want.String()) || home[railway] != centsOf(total) {
			l.t.Errorf("%s: %s's postings come to %d and %d, want %s and %s", b.Number, railway, owed[railway], home[railway], want, total)
		}
	}
	for _, s := range b.Subtotals {
		if got := subtotals[[2]string{s.Debtor, s.Undertaking}]; got != centsOf(s.Amount.String()) {
			l.t.Errorf("%s: the postings of %+v come to %d", b.Number, s, got)
		}
	}
}

// accountAgrees lays the account, in its three forms, beside the ledger and the period's postings.
func (l *ledger) accountAgrees(clerk *site.Visitor, from, until string) {
	type sums struct{ opening, charged, paid int64 }
	want, net := map[purse]sums{}, map[string]int64{}
	for _, b := range l.closed {
		if b.Payer == nil {
			continue
		}
		key := purse{*b.Payer, b.Currency}
		s := want[key]
		book := func(day string, cents, sign int64, sum *int64) {
			if day < from {
				s.opening += sign * cents
			} else if day <= until {
				*sum += cents
			}
		}
		month, _ := time.Parse("2006-01", b.Month)
		book(month.AddDate(0, 1, -1).Format(time.DateOnly), centsOf(b.Balance.String()), 1, &s.charged)
		for _, p := range b.payments {
			book(p.day, p.cents, -1, &s.paid)
		}
		want[key] = s
	}
	maps.DeleteFunc(want, func(_ purse, s sums) bool { return s == sums{} })

	period, sign := "?lang=en&from="+from+"&until="+until, map[string]int64{"MAV": 1, "UZ": -1}
	for _, row := range csvRows(l.t, clerk.API("/exports/postings"+period+"&format=csv").Want(200).Body) {
		net[row["currency"]] += sign[row["debtor"]] * centsOf(row["amount"])
	}
	var account billing.Account
	clerk.API("/settlement/account" + period).Want(200).Decode(&account)
	printed := papertest.Text(l.t, []byte(clerk.API("/settlement/account/pdf"+period).Want(200).Body))
	shown := clerk.Get("/billing/account" + period).Want(200).Body
	book, err := excelize.OpenReader(strings.NewReader(clerk.API("/settlement/account/xlsx"+period).Want(200).Body), excelize.Options{RawCellValue: true})
	testkit.Must(l.t, err)
	defer book.Close()
	got, hu := map[purse]sums{}, i18n.Builtin().Printer(i18n.HU, time.UTC)
	for i, a := range account.Ledgers {
		s := sums{centsOf(a.Opening.String()), centsOf(a.Charged.String()), centsOf(a.Paid.String())}
		got[purse{a.Payer, a.Currency}], net[a.Currency] = s, net[a.Currency]-sign[a.Payer]*s.charged
		rows, err := book.GetRows(book.GetSheetName(i))
		testkit.Must(l.t, err)
		closing, last := s.opening+s.charged-s.paid, rows[len(rows)-1]
		foot := hu.Money(a.Charged.Decimal, "") + " " + hu.Money(a.Paid.Decimal, "") + " " + hu.Money(a.Closing.Decimal, "")
		if centsOf(a.Closing.String()) != closing || centsOf(last[len(last)-1]) != closing || !strings.Contains(printed, foot) ||
			!strings.Contains(shown, hu.In(i18n.EN).Money(a.Closing.Decimal, a.Currency)) {
			l.t.Errorf("%s %s: the page, PDF or workbook does not close with %d", a.Payer, a.Currency, closing)
		}
	}
	if !maps.Equal(got, want) || net["CHF"] != 0 || net["EUR"] != 0 {
		l.t.Errorf("from %s the account has %v, want %v; the postings differ by %v", from, got, want, net)
	}
}
