package billing

import (
	"cmp"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// Layover keeps the other railway's locomotive at a station for a later train: only by agreement, and
// never beyond its crew's duty limit (G7). Waiting is not billed.
type Layover struct {
	ID         string        `json:"id"`
	Place      string        `json:"place"`
	Supplier   string        `json:"supplier"`
	Locomotive string        `json:"locomotive"`
	Train      string        `json:"train"`
	Until      time.Time     `json:"until"`
	DutyUntil  time.Time     `json:"duty_until,omitzero"`
	Asked      record.Stamp  `json:"asked"`
	Agreed     *record.Stamp `json:"agreed,omitempty"`
	Declined   *Remark       `json:"declined,omitempty"`
	Ended      *record.Stamp `json:"ended,omitempty"`
}

// Layovers holds every layover, which the API calls a hold. A declined one stays before the station until it ends it, so that the
// answer is seen.
var Layovers = record.Table[Layover]{Name: "holds", Readers: staff, Tags: func(l Layover) []string {
	switch {
	case l.Ended != nil:
		return nil
	case l.Declined != nil:
		return []string{"open:" + l.Place}
	}
	return []string{"open:" + l.Place, "open:" + l.Supplier}
}}

func (l Layover) withinDuty() error {
	if l.DutyUntil.IsZero() || !l.Until.After(l.DutyUntil) {
		return nil
	}
	return record.Refuse("hold.duty_limit", "G7", record.Facts{"until": l.Until, "limit": l.DutyUntil})
}

func (l Layover) standing() error {
	if l.Ended == nil && l.Declined == nil {
		return nil
	}
	return record.Refuse("hold.closed", "G7", record.Facts{"locomotive": l.Locomotive})
}

type requestLayoverInput struct {
	Locomotive string    `json:"locomotive"`
	Train      string    `json:"train" kind:"train"`
	Until      time.Time `json:"until"`
}

func requestLayover(tx *record.Tx, in requestLayoverInput) (record.Made, error) {
	if !in.Until.After(tx.At) {
		return record.Made{}, record.Invalid("until", "hold_past", record.Facts{"now": tx.At})
	}
	supplier, err := supplierOf(tx)
	l := Layover{
		ID: Layovers.NewID(tx), Place: tx.Here, Supplier: supplier, Locomotive: in.Locomotive, Train: in.Train,
		Until: in.Until, Asked: tx.Stamp(),
	}
	for _, j := range atWork(tx, in.Locomotive) {
		l.DutyUntil = j.DutyUntil
	}
	Layovers.Put(tx, l.ID, l)
	return record.Made{ID: l.ID}, cmp.Or(err, l.withinDuty())
}

func suppliersLayover(tx *record.Tx, id string) (Layover, error) {
	l, err := Layovers.Need(tx, "hold", id)
	switch {
	case err != nil:
		return l, err
	case tx.Railway() != l.Supplier:
		return l, tx.Forbidden(l.Supplier)
	}
	return l, cmp.Or(tx.After(l.Asked.At), l.standing())
}

type agreeLayoverInput struct {
	Layover   string    `json:"hold" kind:"id"`
	DutyUntil time.Time `json:"duty_until"` // Required: an unknown limit is not a limit that is kept.
}

func agreeLayover(tx *record.Tx, in agreeLayoverInput) (record.Made, error) {
	l, err := suppliersLayover(tx, in.Layover)
	if err != nil {
		return record.Made{}, err
	}
	l.Agreed, l.DutyUntil = new(tx.Stamp()), in.DutyUntil
	Layovers.Put(tx, l.ID, l)
	return record.Made{ID: l.ID}, l.withinDuty()
}

type declineLayoverInput struct {
	Layover string `json:"hold" kind:"id"`
	Reason  string `json:"reason" kind:"note"`
}

// declineLayover may follow an agreement, to call the locomotive back.
func declineLayover(tx *record.Tx, in declineLayoverInput) (record.Made, error) {
	l, err := suppliersLayover(tx, in.Layover)
	if err != nil {
		return record.Made{}, err
	}
	l.Declined = &Remark{tx.Stamp(), in.Reason}
	Layovers.Put(tx, l.ID, l)
	return record.Made{ID: l.ID}, nil
}

type endLayoverInput struct {
	Layover string `json:"hold" kind:"id"`
}

func endLayover(tx *record.Tx, in endLayoverInput) (record.Made, error) {
	l, err := Layovers.Need(tx, "hold", in.Layover)
	switch {
	case err != nil:
		return record.Made{}, err
	case tx.Here != l.Place:
		return record.Made{}, tx.Forbidden(l.Place)
	case l.Ended != nil:
		return record.Made{}, l.standing()
	}
	err = tx.After(l.Asked.At)
	l.Ended = new(tx.Stamp())
	Layovers.Put(tx, l.ID, l)
	return record.Made{ID: l.ID}, err
}

// Answer says what the supplier has made of the request.
func (l Layover) Answer(net *network.Network) record.Saying {
	switch {
	case l.Declined != nil:
		key, facts := Declined.Phrase()
		return record.Saying{Key: key, Facts: facts}
	case l.Agreed != nil:
		return record.Saying{Key: "lending.agreed"}
	}
	return record.Saying{Key: "billing.awaits", Facts: record.Facts{"who": net.NameOf(l.Supplier)}}
}
