package works

import (
	"cmp"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/faultbook"
	"kordon/border/network"
	"kordon/border/record"
)

type crossingInput struct {
	// The section may be left out for a crossing that the network lists.
	From       string            `json:"from,omitempty" kind:"place"`
	To         string            `json:"to,omitempty" kind:"place"`
	Chainage   f2.Chainage       `json:"chainage" max:"20"`
	Crossing   string            `json:"crossing,omitempty" max:"40"`
	Damage     f2.CrossingDamage `json:"damage"`
	InStation  bool              `json:"in_station,omitempty"` // It lies in the station "from", on the side towards "to".
	ShowsWhite bool              `json:"shows_white,omitempty"`
}

// locate returns the crossing's section, and fills in what the network knows of the crossing.
func (in *crossingInput) locate(tx *record.Tx, km float64) (*network.Section, error) {
	section, listed := tx.Net.Crossing(km)
	if in.To != "" {
		named, err := border.StretchRef{From: in.From, To: in.To}.Find(tx)
		if err != nil || named != section { // Each section may count its own kilometres.
			return named, err
		}
	}
	if listed == nil {
		return nil, record.Invalid("to", "unlisted_crossing", record.Facts{"chainage": network.Chainage(km)})
	}
	in.Crossing = cmp.Or(in.Crossing, listed.ID)
	if barrier := listed.Protection == "barrier"; listed.Protection != "" && barrier != (in.Damage == f2.FullBarrier) {
		return nil, record.Invalid("damage", "other_protection", record.Facts{"chainage": network.Chainage(km), "barrier": barrier})
	}
	if in.InStation && in.To == "" {
		return nil, record.Invalid("to", "which_station", nil)
	}
	return section, tx.NeedPost(tx.Net.Keepers(section)...)
}

type crossingResult struct {
	ID          string    `json:"id"`
	Item        string    `json:"item"`
	RepairBy    time.Time `json:"repair_by,omitzero"`
	FlagmanFrom time.Time `json:"flagman_from,omitzero"`
}

func resultOf(f faultbook.Fault) crossingResult {
	result := crossingResult{ID: f.ID, Item: f.Crossing.Item()}
	if f.Crossing.Timed {
		result.RepairBy, result.FlagmanFrom = f.Crossing.Deadline(), f.Crossing.FlagmanFrom()
	}
	return result
}

func aboutCrossing(f faultbook.Fault, form border.Form) border.Message {
	m := border.Message{Form: form, About: f.ID}
	m.Section, m.Km, m.Number, m.Until = f.Section, &f.Crossing.Km, f.Crossing.Name, f.Crossing.RepairBy()
	return m
}

func failCrossing(tx *record.Tx, in crossingInput) (crossingResult, error) {
	km, err := border.KmOf(in.Chainage)
	if err != nil {
		return crossingResult{}, err
	}
	section, err := in.locate(tx, km)
	if err != nil {
		return crossingResult{}, err
	}
	for _, open := range border.FailedCrossingsIn(tx, section) {
		if open.Crossing.Km == km {
			facts := record.Facts{"crossing": open.Crossing.Label(), "time": open.Found.At}
			return crossingResult{}, record.Refuse("crossing.already_failed", "F.2 28.3.2", facts).On("chainage")
		}
	}
	crossing := faultbook.FailedCrossing{
		CrossingFault: f2.CrossingFault{Damage: in.Damage, Found: tx.At, InStation: in.InStation, ShowsWhite: in.ShowsWhite},
		Km:            km, Name: in.Crossing, Timed: border.UnderF2(tx.Net, section.Ends[:]...),
	}
	if in.InStation {
		crossing.Station = section.Across(in.To)
		crossing.Timed = border.UnderF2(tx.Net, crossing.Station)
	}
	f := faultbook.Fault{Section: section.ID, Places: tx.Net.Keepers(section), Finding: "level_crossing", Found: tx.Stamp(), Crossing: &crossing}
	border.Alert(tx, aboutCrossing(f, border.FormCrossingFailed), f.Places...)
	f.ID = faultbook.OpenFault(tx, f)
	return resultOf(f), nil
}

// findCrossing is findOpen for the fault of a level crossing.
func (ref faultRef) findCrossing(tx *record.Tx) (faultbook.Fault, error) {
	if f, ok := faultbook.Faults.Get(tx, ref.Fault); ok && f.Crossing == nil {
		return f, record.NotFound("fault", ref.Fault)
	}
	return ref.findOpen(tx)
}

type assessInput struct {
	faultRef
	Damage          f2.CrossingDamage `json:"damage,omitempty"`
	ShowsWhite      *bool             `json:"shows_white,omitempty"`
	RoadClosedFrom  time.Time         `json:"road_closed_from,omitzero"`
	RoadClosedUntil time.Time         `json:"road_closed_until,omitzero"`
	Reason          border.Reason     `json:"reason" kind:"note"`
}

// assessCrossing enters what the repairer found when he could not mend it (11.2.7), or that the
// road is closed (11.2.8). The deadline still counts from the discovery.
func assessCrossing(tx *record.Tx, in assessInput) (crossingResult, error) {
	f, err := in.findCrossing(tx)
	if err != nil {
		return crossingResult{}, err
	}
	c := f.Crossing
	c.Damage, c.ShowsWhite = cmp.Or(in.Damage, c.Damage), *cmp.Or(in.ShowsWhite, &c.ShowsWhite)
	c.RoadClosedFrom, c.RoadClosedUntil = cmp.Or(in.RoadClosedFrom, c.RoadClosedFrom), cmp.Or(in.RoadClosedUntil, c.RoadClosedUntil)
	if err := border.RefuseBy("crossing.road_closure", c.Check()); err != nil {
		return crossingResult{}, err
	}
	m := aboutCrossing(f, border.FormCrossingAssessed)
	m.Reason = in.Reason
	border.Alert(tx, m, f.Places...)
	addAction(tx, f, faultbook.FaultAction{Text: in.Reason})
	return resultOf(f), nil
}

type flagmanInput struct {
	faultRef
	Name string `json:"name,omitempty"` // Left out when the flagman has gone.
}

func reportFlagman(tx *record.Tx, in flagmanInput) (record.Made, error) {
	f, err := in.findCrossing(tx)
	if err != nil {
		return record.Made{}, err
	}
	m := aboutCrossing(f, border.FormFlagman)
	if in.Name == "" {
		m.Form = border.FormNoFlagman
	}
	m.Person, f.Crossing.Flagman = in.Name, in.Name
	addAction(tx, f, faultbook.FaultAction{Flagman: &in.Name})
	return border.Alert(tx, m, f.Places...), nil
}
