package billing

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// Totals is the one figure that the two railways agree on, and the sums behind it.
type Totals struct {
	Currency string           `json:"currency"` // Blank only if there is neither a charge nor a tariff.
	Owed     map[string]Money `json:"owed"`     // What each railway must pay.
	Payer    *string          `json:"payer"`    // Null if they are even.
	Balance  Money            `json:"balance"`  // Never negative.
	Pending  int              `json:"pending"`  // Jobs that are left out because they await confirmation.
}

// Payee returns the railway that is paid the balance, or "" if they are even.
func (t Totals) Payee(net *network.Network) string {
	if t.Payer == nil {
		return ""
	}
	return otherThan(net, *t.Payer)
}

// Reckoning is what a month's statement holds.
type Reckoning struct {
	Month string `json:"month"`
	Only  string `json:"only,omitempty"` // The currency that was asked for; lines in others are left out.
	Totals
	Charges   []Charge   `json:"lines"`
	Subtotals []Subtotal `json:"subtotals,omitempty"`
}

// Subtotal is what a railway owes for one undertaking's jobs, so that it can recharge them.
type Subtotal struct {
	Debtor      string `json:"debtor"`
	Undertaking string `json:"undertaking"` // As first spelt; blank for the jobs that name none.
	Amount      Money  `json:"amount"`
}

func (c Charge) in(s Subtotal) bool {
	return c.Debtor == s.Debtor && (c.Undertaking == s.Undertaking || record.Fold(c.Undertaking) == record.Fold(s.Undertaking))
}

// ChargesOf lists the lines that make up a subtotal.
func (r Reckoning) ChargesOf(s Subtotal) []Charge {
	return slices.DeleteFunc(slices.Clone(r.Charges), func(c Charge) bool { return !c.in(s) })
}

// NamesUndertakings reports whether the subtotals say more than the totals do.
func (r Reckoning) NamesUndertakings() bool {
	return slices.ContainsFunc(r.Subtotals, func(s Subtotal) bool { return s.Undertaking != "" })
}

func subtotalsOf(charges []Charge) (all []Subtotal) {
	for _, c := range charges {
		i := slices.IndexFunc(all, c.in)
		if i < 0 {
			i, all = len(all), append(all, Subtotal{Debtor: c.Debtor, Undertaking: c.Undertaking})
		}
		all[i].Amount = all[i].Amount.Plus(c.Amount)
	}
	slices.SortFunc(all, func(a, b Subtotal) int {
		return cmp.Or(cmp.Compare(a.Debtor, b.Debtor), cmp.Compare(a.Undertaking, b.Undertaking))
	})
	return all
}

// Reckon works out a month as it stands: every confirmed, unsettled job that ended before its end,
// and their approved, unsettled adjustments. Given a currency, it takes only the lines in that one;
// given none, it refuses a month that has two.
func Reckon(tx *record.Tx, month, only string) (Reckoning, error) {
	r, prices := Reckoning{Month: month, Only: only, Totals: Totals{Currency: only}, Charges: []Charge{}}, PricesOf(tx)
	for _, j := range Unsettled(tx, month) {
		switch t, priced := prices.At(j.From); {
		case priced && cmp.Or(only, t.Currency) != t.Currency:
		case j.State != Confirmed:
			r.Pending++
		case priced:
			r.Charges = append(r.Charges, prices.Charges(j)...)
		default:
			return r, record.Refuse("billing.no_tariff", "G10", record.Facts{
				"day":        record.Day(network.Day(j.From, tx.Net.Calendar.Location)),
				"locomotive": j.Locomotive, "place": tx.Net.NameOf(j.Place),
			})
		}
	}
	for _, a := range AdjustmentsDue(tx, month) {
		if a.Approved != nil && cmp.Or(only, a.Currency) == a.Currency {
			r.Charges = append(r.Charges, a.charge(tx))
		}
	}
	if t, ok := prices.At(MonthEnd(tx, month).Add(-time.Second)); ok && len(r.Charges) == 0 {
		r.Currency = cmp.Or(only, t.Currency)
	}
	err := r.addUp(tx.Net)
	return r, err
}

// OpenCurrencies lists those in which a month can still be drawn with something on it, now or once
// that is confirmed. A month that has nothing, and is not closed, has the one blank currency.
func OpenCurrencies(tx *record.Tx, month string) (open []string) {
	prices := PricesOf(tx)
	for _, j := range Unsettled(tx, month) {
		if t, ok := prices.At(j.From); ok {
			open = append(open, t.Currency)
		}
	}
	for _, a := range AdjustmentsDue(tx, month) {
		if a.Approved != nil {
			open = append(open, a.Currency)
		}
	}
	if len(open) == 0 {
		open = []string{""}
	}
	slices.Sort(open)
	return slices.DeleteFunc(slices.Compact(open), func(currency string) bool { return monthNotClosed(tx, month, currency) != nil })
}

// Unsettled lists, by their start, the finished jobs that a month's statement takes once they are confirmed.
func Unsettled(tx *record.Tx, month string) []Job {
	end := MonthEnd(tx, month)
	jobs := slices.DeleteFunc(Jobs.Find(tx, unsettled), func(j Job) bool { return !j.Until.Before(end) })
	slices.SortStableFunc(jobs, func(a, b Job) int { return a.From.Compare(b.From) })
	return jobs
}

// DueMonth is last month while that has work left to close, and otherwise this one.
func DueMonth(tx *record.Tx) string {
	this := MonthOf(tx, tx.Now)
	if last := MonthAfter(this, -1); len(Unsettled(tx, last)) > 0 && len(OpenCurrencies(tx, last)) > 0 {
		return last
	}
	return this
}

func (r *Reckoning) addUp(net *network.Network) error {
	r.Owed, r.Subtotals = map[string]Money{}, subtotalsOf(r.Charges)
	for _, railway := range net.Railways {
		r.Owed[railway.ID] = Money{}
	}
	for _, c := range r.Charges {
		if r.Currency = cmp.Or(r.Currency, c.Currency); c.Currency != r.Currency {
			return record.Refuse("billing.currency_mixed", "G10", record.Facts{"one": r.Currency, "other": c.Currency}).On("currency")
		}
		r.Owed[c.Debtor] = r.Owed[c.Debtor].Plus(c.Amount)
	}
	for _, railway := range net.Railways {
		if other := net.Other(railway.ID); other != nil {
			if more := r.Owed[railway.ID].Minus(r.Owed[other.ID]); more.IsPositive() {
				r.Payer, r.Balance = new(railway.ID), more
			}
		}
	}
	return nil
}

// sameCharges compares charges as they are stored, which gives each number and time one spelling.
func sameCharges(a, b []Charge) bool {
	x, errX := json.Marshal(a)
	y, errY := json.Marshal(b)
	return errX == nil && errY == nil && bytes.Equal(x, y)
}
