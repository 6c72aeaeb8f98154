package templates

import (
	"kordon/border"
	"kordon/border/forecast"
	"kordon/border/timetable"
)

// Plan is a station's shift plan of one day.
type Plan struct {
	Place, Day string
	Filter     []Input
	Rows       []PlannedTrain
	Actions    []Action
	Import     *Import
}

// PlannedTrain is a train of it.
type PlannedTrain struct {
	border.Train
	Carries  string
	Where    string
	Forecast forecast.Run
	Badges   []Badge
	Warnings []string
}

// Import is the form that takes a table as a file or pasted.
type Import struct {
	Action, Help string
	Pasted       string
	AsksWhole    bool
	Whole        bool
	Nonce        string
}

// ImportPreview is the page that shows what a plan or a timetable would bring in.
type ImportPreview struct {
	Import
	Tab, Title string
	Notice     string
	Refusal    *Refusal
	Preview    *Preview
	Count      int // Of the rows that were read.
	Trains     []ImportedTrain
	Lines      []TimetableRow
	Seen       string // Stands for what these rows would import.
	Confirm    string // The button, if they can be imported.
	OffDuty    bool   // He must take duty first.
	TookDuty   bool   // He has just done so.
}

// ImportedTrain is a row of a shift plan that was read.
type ImportedTrain struct {
	border.PlanInput
	Badge *Badge
	Why   string // It would be refused.
}

// Timetable is the schedules through a station, and the revisions that concern it.
type Timetable struct {
	Place     string
	Filter    []Input
	Rows      []TimetableRow
	Revisions []timetable.Revision
	Actions   []Action
	Import    *Import
}

// TimetableRow is a row of a timetable or of a revision.
type TimetableRow struct {
	timetable.Schedule
	Change   *Badge
	Struck   bool
	Runs     string // Its days, in words.
	Warnings []string
	Actions  []Action
}

// Revision is the preview of a change to the timetable.
type Revision struct {
	timetable.Revision
	Rows    []TimetableRow
	Awaits  []string // The names of the stations that may still approve it.
	Blocked *Refusal
	Actions []Action
}
