package timetable

import (
	"errors"
	"slices"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/hindrance"
	"kordon/border/network"
	"kordon/border/record"
)

type importInput struct {
	Trains []border.PlanInput `json:"trains" items:"2000"`
}

type importResult struct {
	plannedResult
	Findings f2.Findings `json:"findings,omitempty"` // Of bans.
}

// importPlan plans all of the trains or none. One that the plan has just so is passed over, even if
// it has since been cancelled.
func importPlan(tx *record.Tx, in importInput) (result importResult, err error) {
	for _, row := range in.Trains {
		if AlreadyPlanned(tx, row) {
			continue
		}
		made, err := border.Plan(tx, row)
		if err != nil {
			return importResult{}, aboutTrain("trains", row.Train, err)
		}
		result.Planned++
		for _, f := range made.Findings {
			if f.Rule == hindrance.InForce || f.Rule == hindrance.Unchecked {
				result.Findings = append(result.Findings, f)
			}
		}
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
