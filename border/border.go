// Package border holds the traffic rules: who is on duty, which trains are planned, and which train
// may enter which section. Permissions are refused, facts are recorded, and only a report frees a track.
package border

import "kordon/border/record"

var (
	dispatchers = record.Who{record.Dispatcher}
)

// Commands lists the traffic commands.
func Commands() []record.Command {
	return []record.Command{
		record.Declare("duty.take", dispatchers, func(tx *record.Tx, _ struct{}) (record.Made, error) {
			record.Duties.Put(tx, tx.Here, record.Duty{Place: tx.Here, User: tx.Actor.User, Name: tx.Actor.Name, Since: tx.Stamp()})
			return record.Made{ID: tx.Here}, nil
		}, record.OffDuty),
	}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{record.Duties.Resource()} }
