package billing

import (
	"cmp"
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"kordon/border/record"
)

// Exchange is the rate at which one railway books a closed statement in its own currency. It binds
// nobody else, and changes nothing of what is owed.
type Exchange struct {
	Statement string          `json:"statement"`
	Railway   string          `json:"railway"`
	Currency  string          `json:"currency"`
	Rate      decimal.Decimal `json:"rate"` // For one unit of the statement's currency.
	Date      string          `json:"date"`
	Set       record.Stamp    `json:"set"`
}

// Exchanges holds each railway's last rate for each statement.
var Exchanges = record.Table[Exchange]{Name: "exchanges", Readers: clerks}

func exchangeID(statement, railway string) string { return statement + "-" + railway }

// ExchangeOf returns a railway's rate for a statement, or nil.
func ExchangeOf(tx *record.Tx, statement, railway string) *Exchange {
	if x, ok := Exchanges.Get(tx, exchangeID(statement, railway)); ok {
		return &x
	}
	return nil
}

type exchangeInput struct {
	Statement string          `json:"statement" kind:"id"`
	Currency  string          `json:"currency" of:"HUF UAH"`
	Rate      decimal.Decimal `json:"rate" min:"0.000001" decimals:"8"`
	Date      string          `json:"date" kind:"date"`
}

func setExchange(tx *record.Tx, in exchangeInput) (record.Made, error) {
	s, err := Statements.Need(tx, "statement", in.Statement)
	if err = cmp.Or(err, s.needClosed()); err != nil {
		return record.Made{}, err
	}
	if in.Currency == s.Currency && !in.Rate.Equal(decimal.NewFromInt(1)) {
		return record.Made{}, record.Invalid("currency", "same_currency", record.Facts{"currency": s.Currency})
	}
	id := exchangeID(s.ID, tx.Here)
	Exchanges.Put(tx, id, Exchange{s.ID, tx.Here, in.Currency, in.Rate, in.Date, tx.Stamp()})
	return record.Made{ID: id}, nil
}

// Total converts one amount, half up.
func (x Exchange) Total(m Money) Money { return Money{m.Mul(x.Rate).Round(2)} }

// Convert gives each line's value, so that a debtor's lines add up to the [Exchange.Total] of what he
// owes. Each is rounded down, and the cents that are then missing go to those that lost most.
func (x Exchange) Convert(r Reckoning) []Money {
	cent := decimal.New(1, -2)
	values, lost := make([]Money, len(r.Charges)), make([]decimal.Decimal, len(r.Charges))
	for debtor, owed := range r.Owed {
		missing, lines := x.Total(owed), []int{}
		for i, c := range r.Charges {
			if c.Debtor == debtor {
				exact := c.Amount.Mul(x.Rate)
				values[i] = Money{exact.RoundFloor(2)}
				lost[i], missing, lines = exact.Sub(values[i].Decimal), missing.Minus(values[i]), append(lines, i)
			}
		}
		slices.SortStableFunc(lines, func(a, b int) int { return lost[b].Cmp(lost[a]) })
		for _, i := range lines[:missing.Shift(2).IntPart()] {
			values[i] = Money{values[i].Add(cent)}
		}
	}
	return values
}

// Posting is a line of a closed statement with all that an accounting system needs to book it.
type Posting struct {
	Charge
	Line         int // From 1.
	Of           Receivable
	Owes, IsOwed Counterparty
	Exchange     *Exchange // The reader's railway's.
	Converted    Money
}

// Postings lists a statement's, or refuses one that is not closed.
func (s Statement) Postings(tx *record.Tx) ([]Posting, error) {
	if err := s.needClosed(); err != nil {
		return nil, err
	}
	receivable, exchange := s.Receivable(tx), ExchangeOf(tx, s.ID, tx.Railway())
	converted := make([]Money, len(s.Charges))
	if exchange != nil {
		converted = exchange.Convert(s.Reckoning)
	}
	if s.Plain() { // It kept neither parties nor undertakings.
		s.Parties, s.Charges = PartiesOf(tx), slices.Clone(s.Charges)
		for i, c := range s.Charges {
			j, _ := Jobs.Get(tx, c.Job)
			s.Charges[i].Undertaking = j.Undertaking
		}
	}
	postings, subtotals := make([]Posting, len(s.Charges)), subtotalsOf(s.Charges)
	for i, c := range s.Charges {
		c.Undertaking = subtotals[slices.IndexFunc(subtotals, c.in)].Undertaking
		postings[i] = Posting{c, i + 1, receivable, s.Party(c.Debtor), s.Party(otherThan(tx.Net, c.Debtor)), exchange, converted[i]}
	}
	return postings, nil
}

// PostingsIn reads those of the statements that an [Account] of the period has, and of the even ones.
func PostingsIn(tx *record.Tx, p Period) iter.Seq[Posting] {
	return func(yield func(Posting) bool) {
		for _, r := range Receivables(tx) {
			if r.BookedOn < p.First || r.BookedOn > p.Last {
				continue
			}
			s, _ := Statements.Get(tx, r.Statement)
			postings, _ := s.Postings(tx) // It is closed.
			for _, posting := range postings {
				if !yield(posting) {
					return
				}
			}
		}
	}
}
