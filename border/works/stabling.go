package works

import (
	"math"
	"slices"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
)

type stableInput struct {
	border.PossessionRef
	Chainage f2.Chainage `json:"chainage" max:"20"`
	Vehicles string      `json:"vehicles"`
	f2.Stabling
}

func stableVehicles(tx *record.Tx, in stableInput) (border.Advised, error) {
	km, err := border.KmOf(in.Chainage)
	if err != nil {
		return border.Advised{}, err
	}
	p, err := in.Find(tx, border.Started)
	if err == nil {
		err = border.NeedWithin(tx, "chainage", km, tx.Net.Section(p.Section))
	}
	if err != nil {
		return border.Advised{}, err
	}
	for _, g := range tx.Net.Survey.Gradients {
		if g.FromKm <= km && km <= g.ToKm && (in.Gradient == nil || math.Abs(g.PerMille) > math.Abs(*in.Gradient)) {
			in.Gradient = &g.PerMille
		}
	}
	found := in.Check()
	if err := border.RefuseBy("work.no_stabling", found); err != nil {
		return border.Advised{}, err
	}
	s := border.Stabled{Km: km, Vehicles: in.Vehicles}
	s.ID = border.Alert(tx, border.Message{Form: border.FormStabled, Particulars: s.Particulars(p), About: p.ID}, p.Places...).ID
	p.Stabled = append(p.Stabled, s)
	border.Possessions.Put(tx, p.ID, p)
	return border.Advised{ID: s.ID, Findings: found}, nil
}

type collectInput struct {
	border.PossessionRef
	Stabled string `json:"stabled" kind:"id"`
}

func collectVehicles(tx *record.Tx, in collectInput) (record.Made, error) {
	p, err := in.Find(tx, border.Started)
	if err != nil {
		return record.Made{}, err
	}
	i := slices.IndexFunc(p.Stabled, func(s border.Stabled) bool { return s.ID == in.Stabled })
	if i < 0 {
		return record.Made{}, record.NotFound("stabled", in.Stabled)
	}
	m := border.Message{Form: border.FormCollected, Particulars: p.Stabled[i].Particulars(p), About: in.Stabled}
	p.Stabled = slices.Delete(p.Stabled, i, i+1)
	border.Possessions.Put(tx, p.ID, p)
	return border.Post(tx, m, p.Places...), nil
}
