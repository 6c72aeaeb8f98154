package billing

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"kordon/border/record"

	"github.com/shopspring/decimal"
)

// Money is an amount to the cent. It is written with two decimals, always.
type Money struct{ decimal.Decimal }

// MarshalJSON writes the amount as a string.
func (m Money) MarshalJSON() ([]byte, error) { return json.Marshal(m.String()) }

func (m Money) String() string { return m.StringFixed(2) }

// Plus adds two amounts.
func (m Money) Plus(other Money) Money { return Money{m.Add(other.Decimal)} }

// Minus takes one amount from another.
func (m Money) Minus(other Money) Money { return Money{m.Sub(other.Decimal)} }

// Item is what a charge charges for.
type Item string

// The items of a statement.
const (
	ForTime       Item = "time"
	ForRunning    Item = "running"
	ForAdjustment Item = "adjustment"
)

// Phrase gives the item's name in the catalogue.
func (i Item) Phrase() (string, map[string]any) { return "statement.item." + string(i), nil }

// Charge is one row of a statement, with all that is needed to check it by hand.
type Charge struct {
	Item        Item      `json:"item"`
	Debtor      string    `json:"debtor"`
	Job         string    `json:"job"`
	Kind        Kind      `json:"kind"`
	Place       string    `json:"place"`
	Locomotive  string    `json:"locomotive"`
	Voucher     string    `json:"voucher,omitempty"`
	Number      string    `json:"number,omitempty"`
	JobNumber   string    `json:"job_number,omitempty"`
	Undertaking string    `json:"undertaking,omitempty"`
	From        time.Time `json:"from"`
	Until       time.Time `json:"until"`

	Tariff   string          `json:"tariff,omitempty"`
	Minutes  int             `json:"minutes,omitempty"` // As worked.
	Quantity decimal.Decimal `json:"quantity,omitzero"` // Minutes in whole steps, or kilometres.
	Rate     decimal.Decimal `json:"rate,omitzero"`     // For an hour or a kilometre.

	Adjustment string `json:"adjustment,omitempty"`
	Reason     string `json:"reason,omitempty"`

	Amount   Money  `json:"amount"`
	Currency string `json:"currency"`
}

// Name is what a clerk calls the line's job: its voucher, else its number. Only old lines have neither.
func (c Charge) Name() string { return cmp.Or(c.Number, c.JobNumber, c.Job) }

// SecondsCount is [Work.SecondsCount] for a line that bills time.
func (c Charge) SecondsCount() bool {
	return c.Item == ForTime && Work{From: c.From, Until: c.Until}.SecondsCount()
}

func (j Job) charge(item Item) Charge {
	return Charge{
		Item: item, Debtor: j.User, Job: j.ID, Kind: j.Kind, Place: j.Place, Locomotive: j.Locomotive,
		Voucher: j.Voucher, Number: j.Number, JobNumber: j.JobNumber, Undertaking: j.Undertaking, From: j.From, Until: j.Until,
	}
}

var minutesPerHour = decimal.NewFromInt(60)

// Charges prices a finished job by the tariff of the day on which it started; without one there are
// none. This is the only place where money is rounded: once a charge, half up.
func (p Prices) Charges(j Job) (charges []Charge) {
	t, ok := p.At(j.From)
	if !ok || j.Until.IsZero() || j.Voided != nil {
		return nil
	}
	charges = make([]Charge, 0, 2)
	if j.Kind != Extra {
		c, steps := j.charge(ForTime), (j.Minutes()+t.StepMinutes-1)/t.StepMinutes
		c.Minutes, c.Quantity, c.Rate = j.Minutes(), decimal.NewFromInt(int64(steps*t.StepMinutes)), t.ShuntingPerHour
		c.Amount = Money{c.Quantity.Mul(c.Rate).DivRound(minutesPerHour, 2)}
		charges = append(charges, c)
	}
	if j.Kind != Borrowed {
		c := j.charge(ForRunning)
		c.Quantity, c.Rate = j.Km(), t.LightEnginePerKm
		c.Amount = Money{c.Quantity.Mul(c.Rate).Round(2)}
		charges = append(charges, c)
	}
	for i := range charges {
		charges[i].Tariff, charges[i].Currency = t.ID, t.Currency
	}
	return charges
}

// Cost is what a job comes to. It has no currency if the job cannot be priced.
type Cost struct {
	Amount   Money  `json:"amount"`
	Currency string `json:"currency"`
	Tariff   string `json:"tariff"`
}

// costOf adds up one job's charges.
func costOf(charges []Charge) (c Cost) {
	for _, charge := range charges {
		c = c.with(charge)
	}
	return c
}

func (c Cost) with(charge Charge) Cost {
	return Cost{c.Amount.Plus(charge.Amount), charge.Currency, charge.Tariff}
}

// Total says what a job was settled for, or else what it comes to now.
func (p Prices) Total(j Job) Cost {
	if j.Charged != nil {
		return *j.Charged
	}
	return costOf(p.Charges(j))
}

// Billed lists a job's charges as they were settled, or else as they come out now.
func (p Prices) Billed(tx *record.Tx, j Job) []Charge {
	if s, settled := Statements.Get(tx, j.Statement); settled {
		return slices.DeleteFunc(s.Charges, func(c Charge) bool { return c.Job != j.ID })
	}
	return p.Charges(j)
}

// Cost says what a job would come to with the given figures.
func (p Prices) Cost(j Job, w Work) Cost {
	j.Work = w
	return costOf(p.Charges(j))
}
