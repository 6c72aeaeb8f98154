// Package border holds the traffic rules: who is on duty, which trains are planned, and which train
// may enter which section. Permissions are refused, facts are recorded, and only a report frees a track.
package border

import (
	"slices"

	"kordon/border/faultbook"
	"kordon/border/record"
)

var (
	dispatchers  = record.Who{record.Dispatcher}
	stationFolk  = record.Who{record.Dispatcher, record.Stationmaster}
	trainReaders = record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction}
	// Planners may put trains into the plan, and change them.
	Planners = record.Who{record.Dispatcher, record.Stationmaster, record.Controller, record.System}
)

// Reason is a coded reason, or else free text.
type Reason = record.Reason

// Commands lists the traffic commands.
func Commands() []record.Command {
	return slices.Concat(
		dutyCommands,
		planCommands,
		noticeCommands,
		leftOverCommands,
		lineClearCommands,
		movementCommands,
		logCommands,
		correctionCommands,
		messageCommands,
		changeCommands,
		contactCommands,
		restrictionCommands,
		orderCommands,
		gateCommands,
		readyCommands,
		dividedCommands,
		bankingCommands,
		itemCommands,
		possessionCommands,
		workCommands,
		controlCommands,
	)
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource {
	return []record.Resource{
		record.Duties.Resource(),
		Trains.Resource(),
		claims.Resource(),
		Messages.Resource(),
		Sections.Resource(),
		Changes.Resource(),
		Restrictions.Resource(),
		Orders.Resource(),
		Passages.Resource(),
		faultbook.Faults.Resource(),
		Meetings.Resource(),
		Custodies.Resource(),
		HandClosures.Resource(),
		Possessions.Resource(),
	}
}

// where returns the items that match, leaving the slice as it is.
func where[T any](items []T, match func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !match(item) })
}
