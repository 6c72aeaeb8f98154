package border

import (
	"math"
	"slices"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

// Stabled is vehicles that were left on the open line of a possession (F.2 31.4.2).
type Stabled struct {
	ID       string  `json:"id"`
	Km       float64 `json:"km"`
	Vehicles string  `json:"vehicles"`
}

func (s Stabled) particulars(p Possession) Particulars {
	return Particulars{Section: p.Section, Km: &s.Km, Number: s.Vehicles}
}

func (s Stabled) facts() record.Facts {
	return record.Facts{"vehicles": s.Vehicles, "chainage": network.Chainage(s.Km)}
}

type stableInput struct {
	possessionRef
	Chainage f2.Chainage `json:"chainage" max:"20"`
	Vehicles string      `json:"vehicles"`
	f2.Stabling
}

func stableVehicles(tx *record.Tx, in stableInput) (advised, error) {
	km, err := kmOf(in.Chainage)
	if err != nil {
		return advised{}, err
	}
	p, err := in.find(tx, Started)
	if err != nil {
		return advised{}, err
	}
	for _, g := range tx.Net.Survey.Gradients {
		if g.FromKm <= km && km <= g.ToKm && (in.Gradient == nil || math.Abs(g.PerMille) > math.Abs(*in.Gradient)) {
			in.Gradient = &g.PerMille
		}
	}
	found := in.Check()
	if err := refuseBy("work.no_stabling", found); err != nil {
		return advised{}, err
	}
	s := Stabled{Km: km, Vehicles: in.Vehicles}
	s.ID = alert(tx, Message{Form: FormStabled, Particulars: s.particulars(p), About: p.ID}, p.Places...).ID
	p.Stabled = append(p.Stabled, s)
	Possessions.Put(tx, p.ID, p)
	return advised{s.ID, found}, nil
}

type collectInput struct {
	possessionRef
	Stabled string `json:"stabled" kind:"id"`
}

func collectVehicles(tx *record.Tx, in collectInput) (record.Made, error) {
	p, err := in.find(tx, Started)
	if err != nil {
		return record.Made{}, err
	}
	i := slices.IndexFunc(p.Stabled, func(s Stabled) bool { return s.ID == in.Stabled })
	if i < 0 {
		return record.Made{}, record.NotFound("stabled", in.Stabled)
	}
	m := Message{Form: FormCollected, Particulars: p.Stabled[i].particulars(p), About: in.Stabled}
	p.Stabled = slices.Delete(p.Stabled, i, i+1)
	Possessions.Put(tx, p.ID, p)
	return post(tx, m, p.Places...), nil
}
