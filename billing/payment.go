package billing

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"kordon/border/network"
	"kordon/border/record"
)

// Invoice notes the tax invoice that the creditor's own system has issued for a closed statement.
type Invoice struct {
	ID        string       `json:"id"`
	Statement string       `json:"statement"`
	Number    string       `json:"number"`
	IssuedOn  string       `json:"issued_on"`
	DueOn     string       `json:"due_on"`
	Recorded  record.Stamp `json:"recorded"`
}

// Payment is money for a closed statement, in its currency.
type Payment struct {
	ID        string        `json:"id"`
	Statement string        `json:"statement"`
	Amount    Money         `json:"amount"`
	Currency  string        `json:"currency"`
	PaidOn    string        `json:"paid_on"`
	Reference string        `json:"reference"`
	Recorded  record.Stamp  `json:"recorded"`
	Received  *record.Stamp `json:"received,omitempty"` // The creditor's own word that it has come.
	Voided    *Remark       `json:"voided,omitempty"`
}

// Invoices holds every invoice. A statement's last one counts.
var Invoices = record.Table[Invoice]{Name: "invoices", Readers: clerks, Tags: func(i Invoice) []string {
	return []string{"statement:" + i.Statement}
}}

// Payments holds every payment, void ones too.
var Payments = record.Table[Payment]{Name: "payments", Readers: clerks, Tags: func(p Payment) []string {
	return []string{"statement:" + p.Statement}
}}

// InvoicesOf lists a statement's invoices, oldest first.
func InvoicesOf(tx *record.Tx, statement string) []Invoice {
	return Invoices.Find(tx, "statement:"+statement)
}

// InBank reports whether the creditor has the money: he says so himself, and its day has come.
func (p Payment) InBank(tx *record.Tx) bool {
	return p.Voided == nil && p.Received != nil && p.PaidOn <= latestToday(tx)
}

func today(tx *record.Tx) string { return network.Day(tx.Now, tx.Net.Calendar.Location) }

// latestToday is the day of the railway whose midnight comes first.
func latestToday(tx *record.Tx) (day string) {
	for _, r := range tx.Net.Railways {
		day = max(day, network.Day(tx.Now, r.Zone.Location))
	}
	return day
}

// parseDay reads a day that was checked as input.
func parseDay(day string) time.Time {
	t, _ := time.Parse(time.DateOnly, day)
	return t
}

func daysAfter(day string, n int) string { return parseDay(day).AddDate(0, 0, n).Format(time.DateOnly) }

func (s Statement) needClosed() error {
	if s.Closed != nil {
		return nil
	}
	return record.Refuse("billing.not_settled/statement", "G10", record.Facts{"month": s.Month})
}

type invoiceInput struct {
	Statement string `json:"statement" kind:"id"`
	Number    string `json:"number"`
	IssuedOn  string `json:"issued_on" kind:"date"`
	DueOn     string `json:"due_on,omitempty" kind:"date"`
}

// Validate wants time to pay.
func (in invoiceInput) Validate() error {
	if in.DueOn != "" && in.DueOn < in.IssuedOn {
		return record.Invalid("due_on", "due_before_issue", record.Facts{"issued": record.Day(in.IssuedOn)})
	}
	return nil
}

type invoiceResult struct {
	ID    string `json:"id"`
	DueOn string `json:"due_on"`
}

// recordInvoice may be given again, for an invoice that was mistyped or issued anew.
func recordInvoice(tx *record.Tx, in invoiceInput) (invoiceResult, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err != nil {
		return invoiceResult{}, err
	}
	if s.Payer != nil || s.Closed != nil {
		err = s.needPayee(tx)
	}
	if err = cmp.Or(err, s.needClosed()); err != nil {
		return invoiceResult{}, err
	}
	due := cmp.Or(in.DueOn, daysAfter(in.IssuedOn, PartyOf(tx, tx.Here).Days()))
	i := Invoice{Invoices.NewID(tx), s.ID, in.Number, in.IssuedOn, due, tx.Stamp()}
	Invoices.Put(tx, i.ID, i)
	return invoiceResult{i.ID, i.DueOn}, nil
}

func (s Statement) needPayee(tx *record.Tx) error {
	if s.Payer == nil {
		return record.Refuse("auth.forbidden/even", "", nil)
	}
	return tx.NeedPost(s.Payee(tx.Net))
}

type paymentInput struct {
	Statement string          `json:"statement" kind:"id"`
	Amount    decimal.Decimal `json:"amount" min:"0.01" max:"1000000000000" decimals:"2"`
	PaidOn    string          `json:"paid_on" kind:"date"`
	Reference string          `json:"reference"`
}

type paymentResult struct {
	ID          string `json:"id"`
	Outstanding Money  `json:"outstanding"` // Negative if overpaid.
}

func recordPayment(tx *record.Tx, in paymentInput) (paymentResult, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err = cmp.Or(err, s.needClosed()); err != nil {
		return paymentResult{}, err
	}
	earlier := s.Receivable(tx).Payments
	same := func(p Payment) bool { return p.Voided == nil && strings.EqualFold(p.Reference, in.Reference) }
	if i := slices.IndexFunc(earlier, same); i >= 0 {
		p := earlier[i]
		return paymentResult{}, record.Refuse("payment.duplicate", "G10", record.Facts{
			"reference": p.Reference, "amount": p.Amount.Round(2), "currency": p.Currency, "name": p.Recorded.Name, "at": p.Recorded.At,
		}).On("reference")
	}
	p := Payment{
		ID: Payments.NewID(tx), Statement: s.ID, Amount: Money{in.Amount}, Currency: s.Currency, PaidOn: in.PaidOn,
		Reference: in.Reference, Recorded: tx.Stamp(),
	}
	if tx.Here == s.Payee(tx.Net) {
		p.Received = &p.Recorded
	}
	return p.put(tx, s), nil
}

func (p Payment) put(tx *record.Tx, s Statement) paymentResult {
	Payments.Put(tx, p.ID, p)
	return paymentResult{p.ID, s.Receivable(tx).Outstanding}
}

func (p Payment) valid() error {
	if p.Voided == nil {
		return nil
	}
	return record.Refuse("payment.voided", "G10", record.Facts{"name": p.Voided.Name, "at": p.Voided.At, "reason": p.Voided.Reason})
}

type confirmPaymentInput struct {
	Payment string `json:"payment" kind:"id"`
}

// confirmPayment is the creditor's word that what the debtor has reported is in the bank.
func confirmPayment(tx *record.Tx, in confirmPaymentInput) (paymentResult, error) {
	p, err := Payments.Need(tx, "payment", in.Payment)
	s, _ := Statements.Get(tx, p.Statement)
	if err = cmp.Or(err, s.needPayee(tx), p.valid()); err != nil {
		return paymentResult{}, err
	}
	p.Received = cmp.Or(p.Received, new(tx.Stamp()))
	return p.put(tx, s), nil
}

type voidPaymentInput struct {
	Payment string `json:"payment" kind:"id"`
	Reason  string `json:"reason" kind:"note"`
}

func voidPayment(tx *record.Tx, in voidPaymentInput) (paymentResult, error) {
	p, err := Payments.Need(tx, "payment", in.Payment)
	if err = cmp.Or(err, p.valid()); err != nil {
		return paymentResult{}, err
	}
	s, _ := Statements.Get(tx, p.Statement)
	p.Voided = &Remark{tx.Stamp(), in.Reason}
	return p.put(tx, s), nil
}
