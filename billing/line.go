package billing

import (
	"encoding/json"
	"time"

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

// Item is what a line charges for.
type Item string

// The items of a statement.
const (
	ForTime       Item = "time"
	ForRunning    Item = "running"
	ForAdjustment Item = "adjustment"
)

// Phrase gives the item's name in the catalogue.
func (i Item) Phrase() (string, map[string]any) { return "statement.item." + string(i), nil }

// Line is one charge, with all that is needed to check it by hand.
type Line struct {
	Item       Item      `json:"item"`
	Debtor     string    `json:"debtor"`
	Job        string    `json:"job"`
	Kind       Kind      `json:"kind"`
	Place      string    `json:"place"`
	Locomotive string    `json:"locomotive"`
	Voucher    string    `json:"voucher,omitempty"`
	Number     string    `json:"number,omitempty"`
	From       time.Time `json:"from"`
	Until      time.Time `json:"until"`

	Tariff   string          `json:"tariff,omitempty"`
	Minutes  int             `json:"minutes,omitempty"` // As worked.
	Quantity decimal.Decimal `json:"quantity,omitzero"` // Minutes in whole steps, or kilometres.
	Rate     decimal.Decimal `json:"rate,omitzero"`     // For an hour or a kilometre.

	Adjustment string `json:"adjustment,omitempty"`
	Reason     string `json:"reason,omitempty"`

	Amount   Money  `json:"amount"`
	Currency string `json:"currency"`
}

func (j Job) line(item Item) Line {
	return Line{
		Item: item, Debtor: j.User, Job: j.ID, Kind: j.Kind, Place: j.Place, Locomotive: j.Locomotive,
		Voucher: j.Voucher, Number: j.Number, From: j.From, Until: j.Until,
	}
}

var minutesPerHour = decimal.NewFromInt(60)

// Lines prices a finished job by the tariff of the day on which it started; without one there are
// none. This is the only place where money is rounded: once a line, half up.
func (p Prices) Lines(j Job) (lines []Line) {
	t, ok := p.At(j.From)
	if !ok || j.Until.IsZero() {
		return nil
	}
	lines = make([]Line, 0, 2)
	if j.Kind != Extra {
		l, steps := j.line(ForTime), (j.Minutes()+t.StepMinutes-1)/t.StepMinutes
		l.Minutes, l.Quantity, l.Rate = j.Minutes(), decimal.NewFromInt(int64(steps*t.StepMinutes)), t.ShuntingPerHour
		l.Amount = Money{l.Quantity.Mul(l.Rate).DivRound(minutesPerHour, 2)}
		lines = append(lines, l)
	}
	if j.Kind != Borrowed {
		l := j.line(ForRunning)
		l.Quantity, l.Rate = j.Km(), t.LightEnginePerKm
		l.Amount = Money{l.Quantity.Mul(l.Rate).Round(2)}
		lines = append(lines, l)
	}
	for i := range lines {
		lines[i].Tariff, lines[i].Currency = t.ID, t.Currency
	}
	return lines
}

// Cost is what a job comes to. It has no currency if the job cannot be priced.
type Cost struct {
	Amount   Money  `json:"amount"`
	Currency string `json:"currency"`
	Tariff   string `json:"tariff"`
}

// costOf adds up one job's lines.
func costOf(lines []Line) (c Cost) {
	for _, l := range lines {
		c = c.with(l)
	}
	return c
}

func (c Cost) with(l Line) Cost { return Cost{c.Amount.Plus(l.Amount), l.Currency, l.Tariff} }

// Charge says what a job was settled for, or else what it comes to now.
func (p Prices) Charge(j Job) Cost {
	if j.Charged != nil {
		return *j.Charged
	}
	return costOf(p.Lines(j))
}

// Cost says what a job would come to with the given figures.
func (p Prices) Cost(j Job, w Work) Cost {
	j.Work = w
	return costOf(p.Lines(j))
}
