// Package works holds the paperwork around the traffic rules: the fault book, failed level crossings,
// the application for a possession, running times and blank forms. Nothing here gives or takes a
// track. The records that an order or a permission reads belong to package border.
package works

import "kordon/border/record"

var (
	dispatchers = record.Who{record.Dispatcher}
	stationFolk = record.Who{record.Dispatcher, record.Stationmaster}
)

// Commands lists the commands of the works.
func Commands() []record.Command {
	return []record.Command{
		record.Declare("fault.record", dispatchers, recordFault, record.Report),
		record.Declare("fault.clear", dispatchers, clearFault, record.Report),
		record.Declare("fault.notify", dispatchers, notifyOfFault, record.Report),
		record.Declare("fault.action", dispatchers, recordAction, record.Report),
		record.Declare("fault.restore", dispatchers, restoreFault, record.Report),
		record.Declare("fault.work", dispatchers, recordSignallingWork, record.Report),
		record.Declare("fault.inspect", record.Who{record.Stationmaster}, inspectFaultBook),
		record.Declare("fault.counter", dispatchers, readCounter, record.Report),
		record.Declare("fault.hand_over", dispatchers, handOverBook),
		record.Declare("fault.take_over", dispatchers, takeOverBook),

		record.Declare("crossing.fail", dispatchers, failCrossing, record.Report),
		record.Declare("crossing.assess", dispatchers, assessCrossing),
		record.Declare("crossing.flagman", dispatchers, reportFlagman, record.Report),

		record.Declare("possession.apply", stationFolk, applyForPossession),
		record.Declare("possession.approve", stationFolk, approvePossession),
		record.Declare("possession.drop", stationFolk, dropPossession),
		record.Declare("work.stable", dispatchers, stableVehicles),
		record.Declare("work.collect", dispatchers, collectVehicles, record.Report),

		record.Declare("section.times", stationFolk, setRunningTimes),
		record.Declare("blanks.issue", stationFolk, issueBlanks, record.OffDuty),
	}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource {
	return []record.Resource{BlankBatches.Resource(), FaultBooks.Resource(), RunningTimes.Resource()}
}
