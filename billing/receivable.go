package billing

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/record"
)

// Payability is how far a closed statement has been paid.
type Payability string

// The states of a receivable.
const (
	Even      Payability = "even" // Nothing is to be paid.
	Unpaid    Payability = "unpaid"
	PartPaid  Payability = "part_paid"
	PastDue   Payability = "overdue"
	Contested Payability = "contested" // A railway denies the approval that was entered in its name.
	Reported  Payability = "reported"  // Payments cover it, but the creditor does not have them all yet.
	Paid      Payability = "paid"
	Overpaid  Payability = "overpaid"
)

// Phrase gives the state's name in the catalogue.
func (p Payability) Phrase() (string, record.Facts) { return "receivable.state." + string(p), nil }

// Receivable is a closed statement's balance, and what has become of it. It is worked out, never stored.
type Receivable struct {
	Statement   string     `json:"statement"`
	Name        string     `json:"name"` // See [Statement.Name].
	Month       string     `json:"month"`
	BookedOn    string     `json:"booked_on"` // The month's last day.
	Payer       string     `json:"payer,omitempty"`
	Payee       string     `json:"payee,omitempty"`
	Currency    string     `json:"currency"`
	Amount      Money      `json:"amount"`
	Outstanding Money      `json:"outstanding"`      // Negative if overpaid.
	DueOn       string     `json:"due_on,omitempty"` // The invoice's, else the statement's if it has one.
	DaysOverdue int        `json:"days_overdue,omitempty"`
	State       Payability `json:"state"`
	Invoice     *Invoice   `json:"invoice,omitempty"`
	Payments    []Payment  `json:"payments,omitempty"` // Void ones too.
	Contest     *Answer    `json:"contest,omitempty"`
}

// Receivable works out what is left to pay of a closed statement.
func (s Statement) Receivable(tx *record.Tx) Receivable {
	r := Receivable{
		Statement: s.ID, Name: s.Name(), Month: s.Month, BookedOn: s.BookedOn(), Currency: s.Currency, Amount: s.Balance,
		Outstanding: s.Balance, DueOn: s.DueOn, Payments: Payments.Find(tx, "statement:"+s.ID),
	}
	if s.Payer != nil {
		r.Payer = *s.Payer
	} else if len(r.Payments) > 0 { // Nobody owed anything, so it is taken to be from whoever entered it.
		r.Payer = r.Payments[0].Recorded.Place
	}
	r.Payee = otherThan(tx.Net, r.Payer)
	if invoices := InvoicesOf(tx, s.ID); len(invoices) > 0 {
		r.Invoice = &invoices[len(invoices)-1]
		r.DueOn = r.Invoice.DueOn
	}
	for _, approval := range s.Approvals {
		if approval.Relay != nil {
			r.Contest = cmp.Or(r.Contest, deniedBy(tx, Subject{"statement", s.ID}, approval.Place))
		}
	}
	var inBank Money
	for _, p := range r.Payments {
		if p.Voided == nil {
			r.Outstanding = r.Outstanding.Minus(p.Amount)
		}
		if p.InBank(tx) {
			inBank = inBank.Plus(p.Amount)
		}
	}
	if r.State = r.state(today(tx), inBank); r.State == PastDue {
		r.DaysOverdue = int(parseDay(today(tx)).Sub(parseDay(r.DueOn)) / (24 * time.Hour))
	}
	return r
}

func (r Receivable) state(today string, inBank Money) Payability {
	switch {
	case r.Contest != nil:
		return Contested
	case r.Outstanding.IsNegative():
		return Overpaid
	case r.Amount.IsZero():
		return Even
	case r.Outstanding.IsZero() && inBank.Equal(r.Amount.Decimal):
		return Paid
	case r.Outstanding.IsZero():
		return Reported
	case r.DueOn != "" && r.DueOn < today:
		return PastDue
	case r.Outstanding.LessThan(r.Amount.Decimal):
		return PartPaid
	}
	return Unpaid
}

// Receivables lists every closed statement's, by month.
func Receivables(tx *record.Tx) (all []Receivable) {
	for _, s := range headings(tx, closed) {
		all = append(all, s.Receivable(tx))
	}
	slices.SortStableFunc(all, func(a, b Receivable) int { return cmp.Compare(a.Month, b.Month) })
	return all
}

// Overdue lists the receivables whose last day has passed. A contested one is not chased.
func Overdue(tx *record.Tx) []Receivable {
	return slices.DeleteFunc(Receivables(tx), func(r Receivable) bool { return r.State != PastDue })
}

// Unconfirmed lists the payments of which there is only the debtor's word.
func (r Receivable) Unconfirmed() []Payment {
	return slices.DeleteFunc(slices.Clone(r.Payments), func(p Payment) bool { return p.Voided != nil || p.Received != nil })
}

// Predated reports whether a payment is dated before the month that it pays for, as a slip in the year makes it.
func (r Receivable) Predated(p Payment) bool { return p.Voided == nil && p.PaidOn < r.Month+"-01" }

// Debt is what one railway has still to pay the other in one currency.
type Debt struct {
	Payer    string       `json:"payer"`
	Payee    string       `json:"payee"`
	Currency string       `json:"currency"`
	Unpaid   Money        `json:"unpaid"` // An overpaid statement is not set off against the others.
	Overdue  Money        `json:"overdue"`
	Open     []Receivable `json:"open"` // The overdue first.
}

// Debts lists what is open in each direction, as a railway sees it. What it has reported as paid in
// full is open only to the creditor, who may never come to his screen.
func Debts(tx *record.Tx, railway string) []Debt {
	debts := []Debt{}
	for _, r := range Receivables(tx) {
		if r.State == Paid || r.State == Even || r.Payer == "" || r.State == Reported && r.Payer == railway {
			continue
		}
		i := slices.IndexFunc(debts, func(d Debt) bool { return d.Payer == r.Payer && d.Currency == r.Currency })
		if i < 0 {
			i, debts = len(debts), append(debts, Debt{Payer: r.Payer, Payee: r.Payee, Currency: r.Currency})
		}
		d := &debts[i]
		if d.Open = append(d.Open, r); r.Outstanding.IsPositive() {
			d.Unpaid = d.Unpaid.Plus(r.Outstanding)
		}
		if r.State == PastDue {
			d.Overdue = d.Overdue.Plus(r.Outstanding)
		}
	}
	for _, d := range debts {
		slices.SortStableFunc(d.Open, func(a, b Receivable) int { return cmp.Compare(b.DaysOverdue, a.DaysOverdue) })
	}
	slices.SortFunc(debts, func(a, b Debt) int { return cmp.Or(cmp.Compare(a.Payer, b.Payer), cmp.Compare(a.Currency, b.Currency)) })
	return debts
}
