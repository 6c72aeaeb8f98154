package billing

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"

	"kordon/border/network"
	"kordon/border/record"
)

// Rates are the terms of annex 1 of the railways' agreement, as a clerk enters them (G10).
type Rates struct {
	ValidFrom        string          `json:"valid_from" kind:"date"`
	Currency         string          `json:"currency"`
	ShuntingPerHour  decimal.Decimal `json:"shunting_per_hour" max:"100000000" decimals:"10"`
	LightEnginePerKm decimal.Decimal `json:"light_engine_per_km" max:"100000000" decimals:"10"`
	StepMinutes      int             `json:"step_minutes" min:"1" max:"1440"`
	Note             string          `json:"note,omitempty"`
}

// Validate wants a currency that exists: a slip there would be found only when two of them meet.
func (r Rates) Validate() error {
	_, err := CurrencyCode(r.Currency)
	return err
}

// CurrencyCode returns a currency's code in capitals, or refuses the field "currency". Blank stays blank.
func CurrencyCode(typed string) (string, error) {
	if _, err := currency.ParseISO(typed); err != nil && typed != "" {
		return "", record.Invalid("currency", "currency", record.Facts{"value": typed})
	}
	return strings.ToUpper(typed), nil
}

// Tariff is rates that one railway has proposed. They count once the other has approved them, and
// never change afterwards.
type Tariff struct {
	ID string `json:"id"`
	Rates
	Consent
}

// Consent is the life of something that one railway's clerk proposes and the other's approves.
type Consent struct {
	Proposed  record.Stamp  `json:"proposed"`
	Approved  *record.Stamp `json:"approved,omitempty"`
	Withdrawn *Remark       `json:"withdrawn,omitempty"`
}

// Draft reports whether it waits for the other railway.
func (c Consent) Draft() bool { return c.Approved == nil && c.Withdrawn == nil }

// approve keeps the first approval, so that a second click changes nothing.
func (c *Consent) approve(tx *record.Tx, paper *onPaper, of Subject, d doubts) (signature, error) {
	sig, err := countersign(tx, paper, of.tag(), c.Proposed)
	if err = cmp.Or(err, c.standing(), d.overrule(tx, sig)); err == nil && c.Approved == nil {
		c.Approved = &sig.Stamp
	}
	return sig, err
}

// turnedDown returns the journal entry in which the other railway withdrew it, or zero.
func (c Consent) turnedDown() int64 {
	if c.Withdrawn == nil || c.Withdrawn.Place == c.Proposed.Place {
		return 0
	}
	return c.Withdrawn.Seq
}

func (c Consent) standing() error {
	if c.Withdrawn == nil {
		return nil
	}
	return record.Refuse("billing.withdrawn", "G10", record.Facts{"name": c.Withdrawn.Name, "reason": c.Withdrawn.Reason})
}

// Tariffs holds every tariff.
var Tariffs = record.Table[Tariff]{Name: "tariffs", Readers: clerks, Tags: func(t Tariff) []string {
	switch {
	case t.Draft():
		return []string{draft}
	case t.Approved != nil:
		return []string{approved}
	}
	return nil
}}

const (
	draft    = "draft"
	approved = "approved"
)

// DraftTariffs lists those that wait for approval.
func DraftTariffs(tx *record.Tx) []Tariff { return Tariffs.Find(tx, draft) }

func setTariff(tx *record.Tx, in Rates) (record.Made, error) {
	in.Currency = strings.ToUpper(in.Currency)
	t := Tariff{ID: Tariffs.NewID(tx), Rates: in, Consent: Consent{Proposed: tx.Stamp()}}
	Tariffs.Put(tx, t.ID, t)
	return record.Made{ID: t.ID}, nil
}

type approveTariffInput struct {
	Tariff  string   `json:"tariff" kind:"id"`
	OnPaper *onPaper `json:"on_paper,omitempty"`
}

func approveTariff(tx *record.Tx, in approveTariffInput) (signed, error) {
	t, err := Tariffs.Need(tx, "tariff", in.Tariff)
	if err != nil {
		return signed{}, err
	}
	var doubts doubts
	for _, other := range Tariffs.Find(tx, record.All) {
		if other.Proposed.Place == t.Proposed.Place {
			doubts.add(tx, other.subject(), other.turnedDown())
		}
	}
	sig, err := t.approve(tx, in.OnPaper, t.subject(), doubts)
	Tariffs.Put(tx, t.ID, t)
	return sig.result(t.ID), err
}

type withdrawTariffInput struct {
	Tariff string `json:"tariff" kind:"id"`
	Reason string `json:"reason" kind:"note"`
}

// withdrawTariff is for either railway: the proposer takes a draft back, the other turns it down.
func withdrawTariff(tx *record.Tx, in withdrawTariffInput) (record.Made, error) {
	t, err := Tariffs.Need(tx, "tariff", in.Tariff)
	if err = cmp.Or(err, t.standing()); err != nil {
		return record.Made{}, err
	}
	if t.Approved != nil {
		return record.Made{}, record.Refuse("tariff.approved", "G10", record.Facts{"at": t.Approved.At})
	}
	t.Withdrawn = &Remark{tx.Stamp(), in.Reason}
	Tariffs.Put(tx, t.ID, t)
	return record.Made{ID: t.ID}, nil
}

// Prices are the approved tariffs, the one that prevails first.
type Prices struct {
	tariffs []Tariff
	starts  []time.Time // The first instant of each.
}

// PricesOf reads the approved tariffs.
func PricesOf(tx *record.Tx) Prices {
	p := Prices{tariffs: Tariffs.Find(tx, approved)}
	slices.SortFunc(p.tariffs, func(a, b Tariff) int {
		return cmp.Or(cmp.Compare(b.ValidFrom, a.ValidFrom), cmp.Compare(b.Approved.Seq, a.Approved.Seq))
	})
	for _, t := range p.tariffs {
		start, _, _ := network.DayBounds(t.ValidFrom, tx.Net.Calendar.Location) // It was checked as input.
		p.starts = append(p.starts, start)
	}
	return p
}

// At returns the tariff of the day on which an instant falls. Of two that start on one day, the last
// approved counts.
func (p Prices) At(t time.Time) (Tariff, bool) {
	if i := slices.IndexFunc(p.starts, func(start time.Time) bool { return !start.After(t) }); i >= 0 {
		return p.tariffs[i], true
	}
	return Tariff{}, false
}

// Standing says what a tariff is at an instant: "draft", "withdrawn", "current", "future", "past", or
// "replaced" by another from the same day.
func (p Prices) Standing(t Tariff, now time.Time) string {
	current, _ := p.At(now)
	first := slices.IndexFunc(p.tariffs, func(other Tariff) bool { return other.ValidFrom == t.ValidFrom })
	switch {
	case t.Draft():
		return draft
	case t.Withdrawn != nil:
		return "withdrawn"
	case t.ID == current.ID:
		return "current"
	case first >= 0 && p.tariffs[first].ID != t.ID:
		return "replaced"
	case t.ValidFrom > current.ValidFrom:
		return "future"
	}
	return "past"
}
