package timetable

import (
	"cmp"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gauge/table"
)

// Offering is what the reader of an offer must know beyond the file.
type Offering struct {
	Railway      string
	Undertakings []record.Undertaking
	// DayOf gives the day of a time that names none.
	DayOf func(clock time.Duration, zone *time.Location) time.Time
}

// Offer reads the trains that a railway offers for a day plan. It is a shift plan with wagons, in which
// the kind and the date may be left out. The other railway's trains are passed over. An operator that
// is not known stays as it was written.
func (r Reader) Offer(file []byte, o Offering) (PlanFile, error) {
	f, err := r.openWith(file, "train gauge from to departs wagons", "kind operator cargo date zone cancelled note", "departs", "cancelled", "note")
	if err != nil {
		return PlanFile{}, err
	}
	f.usualKind, f.dayOf = border.Freight, o.DayOf
	for _, u := range o.Undertakings {
		f.learn("operator", u.Code, u.Name)
	}
	return f.trains(func(row table.Row, train *border.PlanInput) (bool, error) {
		if train.From != "" && f.Net.Crosses(o.Railway, train.From) {
			row.PassOver("other_railway")
			return false, nil
		}
		return true, f.haulage(row, &train.Haulage)
	})
}

func (f *reading) haulage(row table.Row, h *border.Haulage) error {
	if cell := row.Cell("operator"); !cell.Blank() {
		h.Operator = cmp.Or(f.meaning("operator", cell), cell.Text)
	}
	if cell := row.Cell("cargo"); !cell.Blank() {
		h.Cargo = cell.Text
	}
	if cell := row.Cell("wagons"); !cell.Blank() {
		wagons, err := cell.Int()
		h.Wagons = &wagons
		return err
	}
	return nil
}
