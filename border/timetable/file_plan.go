package timetable

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/gauge/table"
)

// PlanFile is a shift plan as plan.import takes it, and how it was read.
type PlanFile struct {
	Trains []border.PlanInput `json:"trains"`
	Rows   []PlanRow          `json:"-"`
	table.Reading
}

// PlanRow is a train's row of a file, with all that is wrong in it.
type PlanRow struct {
	Number int
	Text   string
	border.PlanInput
	Errors []error
}

// Plan reads a shift plan. A train that is marked as cancelled is passed over.
func (r Reader) Plan(file []byte) (PlanFile, error) {
	f, err := r.open(file, "date zone cancelled note", "departs", "cancelled", "note")
	if err != nil {
		return PlanFile{}, err
	}
	return f.trains(func(table.Row, *border.PlanInput) (bool, error) { return true, nil })
}

// trains reads each running train. More reads what else its row says, and whether it is wanted. The
// error is that of the first cell that cannot be read; the file then has its rows, but no trains.
func (f *reading) trains(more func(table.Row, *border.PlanInput) (bool, error)) (PlanFile, error) {
	f.nameWarnings()
	rows, unclear := f.running()
	file := PlanFile{Trains: []border.PlanInput{}}
	var first error
	for i, row := range rows {
		train, errs := f.train(row)
		departs, untimely := f.departure(row, train.From)
		train.Departs = departs
		wanted, err := more(row, &train)
		errs = slices.DeleteFunc(append(errs, untimely, err, unclear[i]), func(err error) bool { return err == nil })
		if first = cmp.Or(first, cmp.Or(errs...)); wanted || len(errs) > 0 {
			file.Trains, file.Rows = append(file.Trains, train), append(file.Rows, PlanRow{row.Number, row.Text(), train, errs})
		}
	}
	if file.Reading = f.Reading; first != nil {
		file.Trains = nil
	}
	return file, first
}

// departure puts together all that a row says about it, in whichever cells. They must agree: a
// printed plan gives it once on each railway's clock.
func (f *reading) departure(row table.Row, origin string) (at time.Time, err error) {
	type timed struct {
		table.Cell
		table.When
	}
	var times []timed
	var date time.Time
	dates := row.Cells("date")
	for i, cell := range slices.Concat(dates, row.Cells("departs")) {
		w, err := cell.When()
		switch {
		case cell.Blank():
		case err != nil && i >= len(dates):
			_, err = cell.Time()
			return at, err
		case err != nil:
			return at, err
		case w.Timed && (w.Clock != 0 || i >= len(dates)): // Programs write a bare date as its midnight.
			times = append(times, timed{cell, w})
		case !date.IsZero() && !date.Equal(w.Day):
			_, err := cell.Time()
			return at, cmp.Or(err, cell.Reject("plan.fault.other_day"))
		default:
			date = w.Day
		}
	}
	if len(times) == 0 {
		_, err := row.Cell("departs").Time()
		return at, err
	}
	for _, t := range times {
		if t.Day = cmp.Or(t.Day, date, times[0].Day); t.Day.IsZero() && f.dayOf == nil {
			return at, t.Reject("plan.fault.no_date")
		}
		clocks, err := f.clocks(row, t.Cell, t.When, origin)
		if err := cmp.Or(err, timeOfDay(t.Cell, t.When)); err != nil {
			return at, err
		}
		undated := t.Day.IsZero()
		for _, t.Zone = range clocks {
			if undated {
				t.Day = f.dayOf(t.When.Clock, t.Zone.Location)
			}
			found, err := t.Instant(t.When, nil)
			switch here := found.In(f.Net.Zone(origin)); {
			case err != nil:
				return at, err
			case !at.IsZero() && !at.Equal(found):
				return at, t.Reject("plan.fault.other_time")
			case !date.IsZero() && !date.Equal(t.Day) && date.Format(time.DateOnly) != here.Format(time.DateOnly):
				return at, t.Reject("plan.fault.other_day")
			default:
				at = here
			}
		}
	}
	return at, nil
}
