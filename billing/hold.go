package billing

import (
	"cmp"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// Hold keeps the other railway's locomotive at a station for a later train: only by agreement, and
// never beyond its crew's duty limit (G7). Waiting is not billed.
type Hold struct {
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

// Holds holds every hold. A declined one stays before the station until it ends it, so that the
// answer is seen.
var Holds = record.Table[Hold]{Name: "holds", Readers: staff, Tags: func(h Hold) []string {
	switch {
	case h.Ended != nil:
		return nil
	case h.Declined != nil:
		return []string{"open:" + h.Place}
	}
	return []string{"open:" + h.Place, "open:" + h.Supplier}
}}

// Unanswered reports whether the hold waits for the supplier.
func (h Hold) Unanswered() bool { return h.Agreed == nil && h.Declined == nil && h.Ended == nil }

func (h Hold) withinDuty() error {
	if h.DutyUntil.IsZero() || !h.Until.After(h.DutyUntil) {
		return nil
	}
	return record.Refuse("hold.duty_limit", "G7", record.Facts{"until": h.Until, "limit": h.DutyUntil})
}

func (h Hold) standing() error {
	if h.Ended == nil && h.Declined == nil {
		return nil
	}
	return record.Refuse("hold.closed", "G7", record.Facts{"locomotive": h.Locomotive})
}

type requestHoldInput struct {
	Locomotive string    `json:"locomotive"`
	Train      string    `json:"train" kind:"train"`
	Until      time.Time `json:"until"`
}

func requestHold(tx *record.Tx, in requestHoldInput) (record.Made, error) {
	if !in.Until.After(tx.At) {
		return record.Made{}, record.Invalid("until", "hold_past", record.Facts{"now": tx.At})
	}
	supplier, err := supplierOf(tx)
	h := Hold{
		ID: Holds.NewID(tx), Place: tx.Here, Supplier: supplier, Locomotive: in.Locomotive, Train: in.Train,
		Until: in.Until, Asked: tx.Stamp(),
	}
	for _, j := range atWork(tx, in.Locomotive) {
		h.DutyUntil = j.DutyUntil
	}
	Holds.Put(tx, h.ID, h)
	return record.Made{ID: h.ID}, cmp.Or(err, h.withinDuty())
}

func suppliersHold(tx *record.Tx, id string) (Hold, error) {
	h, err := Holds.Need(tx, "hold", id)
	switch {
	case err != nil:
		return h, err
	case tx.Railway() != h.Supplier:
		return h, tx.Forbidden(h.Supplier)
	}
	return h, cmp.Or(tx.After(h.Asked.At), h.standing())
}

type agreeHoldInput struct {
	Hold      string    `json:"hold" kind:"id"`
	DutyUntil time.Time `json:"duty_until"` // Required: an unknown limit is not a limit that is kept.
}

func agreeHold(tx *record.Tx, in agreeHoldInput) (record.Made, error) {
	h, err := suppliersHold(tx, in.Hold)
	if err != nil {
		return record.Made{}, err
	}
	h.Agreed, h.DutyUntil = new(tx.Stamp()), in.DutyUntil
	Holds.Put(tx, h.ID, h)
	return record.Made{ID: h.ID}, h.withinDuty()
}

type declineHoldInput struct {
	Hold   string `json:"hold" kind:"id"`
	Reason string `json:"reason" kind:"note"`
}

// declineHold may follow an agreement, to call the locomotive back.
func declineHold(tx *record.Tx, in declineHoldInput) (record.Made, error) {
	h, err := suppliersHold(tx, in.Hold)
	if err != nil {
		return record.Made{}, err
	}
	h.Declined = &Remark{tx.Stamp(), in.Reason}
	Holds.Put(tx, h.ID, h)
	return record.Made{ID: h.ID}, nil
}

type endHoldInput struct {
	Hold string `json:"hold" kind:"id"`
}

func endHold(tx *record.Tx, in endHoldInput) (record.Made, error) {
	h, err := Holds.Need(tx, "hold", in.Hold)
	switch {
	case err != nil:
		return record.Made{}, err
	case tx.Here != h.Place:
		return record.Made{}, tx.Forbidden(h.Place)
	case h.Ended != nil:
		return record.Made{}, h.standing()
	}
	err = tx.After(h.Asked.At)
	h.Ended = new(tx.Stamp())
	Holds.Put(tx, h.ID, h)
	return record.Made{ID: h.ID}, err
}

// Answer says what the supplier has made of the request.
func (h Hold) Answer(net *network.Network) record.Saying {
	switch {
	case h.Declined != nil:
		key, facts := Declined.Phrase()
		return record.Saying{Key: key, Facts: facts}
	case h.Agreed != nil:
		return record.Saying{Key: "lending.agreed"}
	}
	return record.Saying{Key: "billing.awaits", Facts: record.Facts{"who": net.NameOf(h.Supplier)}}
}
