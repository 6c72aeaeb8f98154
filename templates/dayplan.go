package templates

import (
	"kordon/border"
	"kordon/border/dayplan"
)

// DayPlan is the page of a day or a shift.
type DayPlan struct {
	Sheet      dayplan.Sheet
	Query      string // Names the period in an address.
	Filter     []Input
	Neighbours []Link
	Offers     []Link // To the editor.
	Calls      []DayPlanCall
	Open       []DayPlanCard
	Agreed     DayPlanTable
	Closed     []DayPlanCard
}

// DayPlanCall is a plan of any period that waits, or was recorded in the reader's name.
type DayPlanCall struct {
	ID, Text, Href string
	Own            bool // It is for the reader's railway to act.
}

// DayPlanCard is one plan, with what the reader can do about it.
type DayPlanCard struct {
	Plan    dayplan.Plan
	Table   DayPlanTable
	Blocked *Refusal
	Answer  *Link
	Actions []Action
}

// DayPlanTable is trains with their totals.
type DayPlanTable struct {
	dayplan.Table
	ID               string
	Date             string // A departure on another shows its own.
	Answered, Signed bool
}

// DayPlanForm is the editor of an offer or of an answer.
type DayPlanForm struct {
	Title, Help  string
	Action, Back string
	Nonce        string
	Seen         int64
	Status       string // What has become of the plan since; it is kept up to date.
	Stale        bool
	Notice       string
	Refusal      *Refusal
	Heard        []Input // Only for the other railway's step.
	Rows         []DayPlanRow
	Count        *dayplan.Count // If every row can be taken.
	Send         string

	// An offer can take trains from a file.
	Uploads     bool
	Pasted      string
	Preview     *Preview
	FileProblem string
	Read        []DayPlanRead
}

// DayPlanRead is a row of a file. One with errors is shown as it was written.
type DayPlanRead struct {
	N    int
	Text string
	border.PlanInput
	Errors []string
}

// DayPlanRow is a train in an editor.
type DayPlanRow struct {
	N        int          // From 1.
	Offered  *dayplan.Row // In an answer.
	Cells    []Input
	Focus    bool
	Errors   []string
	Warnings []string
}
