package timetable

import (
	"errors"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

type importInput struct {
	Trains []border.PlanInput `json:"trains" items:"2000"`
}

// importPlan plans all of the trains or none. One that the plan has just so is passed over, even if
// it has since been cancelled.
func importPlan(tx *record.Tx, in importInput) (result plannedResult, err error) {
	for _, row := range in.Trains {
		if AlreadyPlanned(tx, row) {
			continue
		}
		if _, err := border.Plan(tx, row); err != nil {
			return plannedResult{}, aboutTrain("trains", row.Train, err)
		}
		result.Planned++
	}
	return result, nil
}

// AlreadyPlanned reports whether an import would pass the train over.
func AlreadyPlanned(tx *record.Tx, row border.PlanInput) bool {
	runs := border.RunsOf(tx, row.Train, network.Day(row.Departs, tx.Net.Zone(row.From)))
	return slices.ContainsFunc(runs, func(t border.Train) bool { return row.SamePath(t) && !row.Adds(t.Haulage) })
}

// aboutTrain says which of many trains a refusal is about.
func aboutTrain(field, number string, err error) error {
	if r, ok := errors.AsType[*record.Refusal](err); ok {
		r.Field, r.Saying = field, record.Saying{Key: "timetable.about_train", Facts: record.Facts{"train": number, "why": r.Saying}}
	}
	return err
}
