package regulate

import (
	"cmp"
	"time"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/record"
)

type banInput struct {
	Place    string        `json:"place" kind:"place" only:"own"`
	Reason   border.Reason `json:"reason" kind:"note" suggest:"yard_full customs_system documents track_works no_locomotive power_cut"`
	From     time.Time     `json:"from,omitzero"`
	Until    time.Time     `json:"until,omitzero"`
	Operator string        `json:"operator,omitempty" kind:"undertaking"`
	Cargo    string        `json:"cargo,omitempty" max:"80"`
}

func (in banInput) Validate() error {
	if !in.Until.IsZero() && !in.Until.After(in.From) {
		return record.Invalid("until", "not_after_start", record.Facts{"start": in.From})
	}
	return nil
}

type banResult struct {
	ID     string   `json:"id"`
	Trains []string `json:"trains"` // Those of the plan that it hits.
}

func setBan(tx *record.Tx, in banInput) (banResult, error) {
	b := hindrance.Ban{
		ID: hindrance.Bans.NewID(tx), Place: in.Place, Reason: in.Reason, From: cmp.Or(in.From, tx.At), Until: in.Until,
		Operator: in.Operator, Cargo: in.Cargo, Set: tx.Stamp(),
	}
	if b.Over(tx.At) {
		return banResult{}, record.Invalid("until", "already_past", record.Facts{"now": tx.At})
	}
	if err := cmp.Or(tx.NeedPlace("place", in.Place), tx.NeedUndertaking("operator", in.Operator), needOwn(tx, in.Place)); err != nil {
		return banResult{}, err
	}
	hindrance.ExpireBans(tx)
	hindrance.Bans.Put(tx, b.ID, b)
	result, routes := banResult{ID: b.ID, Trains: []string{}}, []string{}
	for _, t := range border.TrainsAt(tx, b.Place) {
		if found := t.BanFindings(tx, []hindrance.Ban{b}); len(found) > 0 && found[0].Rule == hindrance.InForce {
			result.Trains, routes = append(result.Trains, t.Number), append(routes, t.Route...)
		}
	}
	m := border.Message{Form: FormBan}
	m.To, m.Until, m.Reason = b.Place, b.Until, b.Reason
	m.Time, m.Slots = b.From, map[string]string{"operator": b.Operator, "cargo": b.Cargo}
	border.Alert(tx, m, audience(tx, []string{b.Place}, routes...)...)
	return result, nil
}

type liftInput struct {
	Ban string `json:"ban" kind:"id"`
}

// liftBan does nothing to one that is over, so that a second click tells nobody a second time.
func liftBan(tx *record.Tx, in liftInput) (record.Made, error) {
	b, err := hindrance.Bans.Need(tx, "ban", in.Ban)
	if err = cmp.Or(err, needOwn(tx, b.Place)); err != nil || b.Over(tx.At) {
		return record.Made{ID: b.ID}, err
	}
	b.Lifted = new(tx.Stamp())
	hindrance.Bans.Put(tx, b.ID, b)
	withdraw(tx, b.ID, FormBanLifted)
	return record.Made{ID: b.ID}, nil
}
