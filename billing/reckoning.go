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

// Reckoning is what a month's statement holds.
type Reckoning struct {
	Month string `json:"month"`
	Totals
	Charges []Charge `json:"lines"`
}

// Reckon works out a month as it stands: every confirmed, unsettled job that ended before its end,
// and every approved, unsettled adjustment. It refuses a month that cannot be priced in one currency.
func Reckon(tx *record.Tx, month string) (Reckoning, error) {
	r, end, prices := Reckoning{Month: month, Charges: []Charge{}}, MonthEnd(tx, month), PricesOf(tx)
	for _, j := range Unsettled(tx, month) {
		if j.State != Confirmed {
			r.Pending++
			continue
		}
		charges := prices.Charges(j)
		if charges == nil {
			return r, record.Refuse("billing.no_tariff", "G10", record.Facts{
				"day":        record.Day(network.Day(j.From, tx.Net.Calendar.Location)),
				"locomotive": j.Locomotive, "place": tx.Net.NameOf(j.Place),
			})
		}
		r.Charges = append(r.Charges, charges...)
	}
	for _, a := range UnsettledAdjustments(tx) {
		if a.Approved != nil {
			r.Charges = append(r.Charges, a.charge(tx))
		}
	}
	if t, ok := prices.At(end.Add(-time.Second)); ok && len(r.Charges) == 0 {
		r.Currency = t.Currency
	}
	err := r.addUp(tx.Net)
	return r, err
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
	if last := MonthAfter(this, -1); monthNotClosed(tx, last) == nil && len(Unsettled(tx, last)) > 0 {
		return last
	}
	return this
}

func (r *Reckoning) addUp(net *network.Network) error {
	r.Owed = map[string]Money{}
	for _, railway := range net.Railways {
		r.Owed[railway.ID] = Money{}
	}
	for _, c := range r.Charges {
		if r.Currency = cmp.Or(r.Currency, c.Currency); c.Currency != r.Currency {
			return record.Refuse("billing.currency_mixed", "G10", record.Facts{"one": r.Currency, "other": c.Currency})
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
