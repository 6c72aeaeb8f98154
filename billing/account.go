package billing

import (
	"cmp"
	"slices"

	"kordon/border/record"
)

// Account is the statements and payments of a period.
type Account struct {
	From    string   `json:"from"`
	Until   string   `json:"until"`
	Ledgers []Ledger `json:"ledgers"`
}

// Ledger is the part of an account that one railway pays the other in one currency.
type Ledger struct {
	Payer    string    `json:"payer"`
	Payee    string    `json:"payee"`
	Currency string    `json:"currency"`
	Opening  Money     `json:"opening"` // Left to pay before the first day.
	Bookings []Booking `json:"bookings"`
	Charged  Money     `json:"charged"`
	Paid     Money     `json:"paid"`
	Closing  Money     `json:"closing"`
}

// Booking is a statement, on its month's last day, or a payment, on the day it was made.
type Booking struct {
	Day       string `json:"day"`
	Statement string `json:"statement"`
	Name      string `json:"name"` // The statement's.
	Month     string `json:"month"`
	Payment   string `json:"payment,omitempty"`
	Reference string `json:"reference,omitempty"` // The payment's, or the invoice's number.
	DueOn     string `json:"due_on,omitempty"`
	Amount    Money  `json:"amount"`
	Balance   Money  `json:"balance"`            // Left to pay after it.
	Doubtful  bool   `json:"doubtful,omitempty"` // A contested statement, or a payment that is not in the bank.
}

// What names the kind of booking in the catalogue.
func (b Booking) What() record.Term {
	kind := "statement"
	if b.Payment != "" {
		kind = "payment"
	}
	if b.Doubtful {
		kind += ".doubtful"
	}
	return record.Term("ledger.paper." + kind)
}

// AccountOf draws up the account of a period. Even statements and void payments are left out.
func AccountOf(tx *record.Tx, p Period) Account {
	a := Account{From: p.First, Until: p.Last, Ledgers: []Ledger{}}
	for _, r := range Receivables(tx) {
		if r.Payer == "" {
			continue
		}
		i := slices.IndexFunc(a.Ledgers, func(l Ledger) bool { return l.Payer == r.Payer && l.Currency == r.Currency })
		if i < 0 {
			i, a.Ledgers = len(a.Ledgers), append(a.Ledgers, Ledger{Payer: r.Payer, Payee: r.Payee, Currency: r.Currency})
		}
		a.Ledgers[i].Bookings = append(a.Ledgers[i].Bookings, r.bookings(tx)...)
	}
	for i := range a.Ledgers {
		a.Ledgers[i].cutTo(p)
	}
	a.Ledgers = slices.DeleteFunc(a.Ledgers, func(l Ledger) bool { return len(l.Bookings) == 0 && l.Opening.IsZero() })
	slices.SortFunc(a.Ledgers, func(a, b Ledger) int {
		return cmp.Or(cmp.Compare(a.Payer, b.Payer), cmp.Compare(a.Currency, b.Currency))
	})
	return a
}

func (r Receivable) bookings(tx *record.Tx) []Booking {
	all := []Booking{{
		Day: r.BookedOn, Statement: r.Statement, Name: r.Name, Month: r.Month, DueOn: r.DueOn, Amount: r.Amount, Doubtful: r.Contest != nil,
	}}
	if r.Invoice != nil {
		all[0].Reference = r.Invoice.Number
	}
	for _, p := range r.Payments {
		if p.Voided == nil {
			all = append(all, Booking{
				Day: p.PaidOn, Statement: r.Statement, Name: r.Name, Month: r.Month, Payment: p.ID, Reference: p.Reference,
				Amount: p.Amount, Doubtful: !p.InBank(tx),
			})
		}
	}
	return all
}

// cutTo adds up all that was ever booked, and keeps the period's.
func (l *Ledger) cutTo(p Period) {
	all := l.Bookings
	slices.SortStableFunc(all, func(a, b Booking) int { return cmp.Compare(a.Day, b.Day) })
	l.Bookings = []Booking{}
	for _, b := range all {
		if b.Day > p.Last {
			return
		}
		change, sum := b.Amount, &l.Charged
		if b.Payment != "" {
			change, sum = Money{b.Amount.Neg()}, &l.Paid
		}
		if l.Closing = l.Closing.Plus(change); b.Day < p.First {
			l.Opening = l.Closing
			continue
		}
		b.Balance, *sum = l.Closing, sum.Plus(b.Amount)
		l.Bookings = append(l.Bookings, b)
	}
}
