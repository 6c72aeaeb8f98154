package operators

import (
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/taf"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// tafCodes lists every company and place with its code, if it has one.
func tafCodes(v frame.View, undertakings []record.Undertaking) (rows []templates.TAFCode) {
	add := func(name string, code taf.Code, step offer.Step) {
		o := offer.For(v.Tx)
		o.Add(step.Prefill("code", code.Code).AskAll())
		rows = append(rows, templates.TAFCode{Name: name, Code: code, Actions: templates.Offered(o.Steps...)})
	}
	company := func(id, name string) {
		code, step := taf.Company(v.Tx, id), offer.Do(offer.Choice, "taf.set_company", "company", id)
		if code.LocomotiveT > 0 {
			step = step.Prefill("locomotive_t", code.LocomotiveT)
		}
		if code.LocomotiveM > 0 {
			step = step.Prefill("locomotive_m", code.LocomotiveM)
		}
		add(name, code, step)
	}
	for _, r := range v.Tx.Net.Railways {
		company(r.ID, v.Name(r.ID))
	}
	for _, u := range undertakings {
		company(u.Code, u.Name)
	}
	for _, p := range v.Tx.Net.Places {
		add(v.Name(p.ID), taf.Code{Code: taf.Place(v.Tx, p.ID)}, offer.Do(offer.Choice, "taf.set_place", "place", p.ID))
	}
	return rows
}
