// Package timetable holds the trains that run regularly, the revisions by which both railways change
// them, and the import of a shift plan. All of it only puts trains into the plan of package border.
//
// What the API and the pages call a line of the timetable is a [Schedule] here, and a [Regular] once
// it is approved.
package timetable

import (
	"kordon/border"
	"kordon/border/record"
)

var stationmasters = record.Who{record.Stationmaster}

// Commands lists the commands of the timetable.
func Commands() []record.Command {
	return []record.Command{
		record.Declare("timetable.draft", stationmasters, draftRevision),
		record.Declare("timetable.drop", stationmasters, draftRemoval),
		record.Declare("timetable.submit", stationmasters, submitRevision),
		record.Declare("timetable.withdraw", stationmasters, withdrawRevision),
		record.Declare("timetable.approve", stationmasters, approveRevision),
		record.Declare("timetable.reject", stationmasters, rejectRevision),
		record.Declare("timetable.fill", record.Who{record.Stationmaster, record.Admin}, fillPlan),
		record.Declare("plan.import", border.Planners, importPlan),
	}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource {
	return []record.Resource{regulars.Resource(), Revisions.Resource()}
}
