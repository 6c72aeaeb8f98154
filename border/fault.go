package border

import (
	"kordon/border/record"
)

var faultCommands = []record.Command{
	record.Declare("fault.record", dispatchers, recordFault, record.Report),
	record.Declare("fault.clear", dispatchers, clearFault, record.Report),
}

// Fault is an entry of the fault book.
type Fault struct {
	ID      string        `json:"id"`
	Places  []string      `json:"places"` // In whose books it stands.
	Section string        `json:"section,omitempty"`
	Finding Reason        `json:"finding"`
	Found   record.Stamp  `json:"found"`
	Remedy  Reason        `json:"remedy,omitempty"`
	Cleared *record.Stamp `json:"cleared,omitempty"`

	FaultDetails
	Crossing *FailedCrossing `json:"crossing,omitempty"`
	// Subject is the crossing that is closed by hand, the lost token, or the train that cannot be reached.
	Subject string `json:"subject,omitempty"`
}

// Faults are found by "place:PLACE", and until they are cleared by "open:PLACE".
var Faults = record.Table[Fault]{Name: "faults", Readers: stationFolk, Tags: func(f Fault) []string {
	tags := tagged("place", f.Places...)
	if f.Cleared == nil {
		tags = append(tags, tagged("open", f.Places...)...)
	}
	return tags
}}

func openFault(tx *record.Tx, f Fault) string {
	f.ID = Faults.NewID(tx)
	Faults.Put(tx, f.ID, f)
	return f.ID
}

func closeFault(tx *record.Tx, id string, remedy Reason) {
	if f, ok := Faults.Get(tx, id); ok && f.Cleared == nil {
		f.Remedy, f.Cleared = remedy, new(tx.Stamp())
		Faults.Put(tx, f.ID, f)
	}
}

type faultInput struct {
	Finding Reason `json:"finding" kind:"note" suggest:"signal_failure block_failure telephone_failure track_defect"`
	To      string `json:"to,omitempty" kind:"place"` // The neighbour, if the fault is in a section.
}

func recordFault(tx *record.Tx, in faultInput) (record.Made, error) {
	f := Fault{Places: []string{tx.Here}, Finding: in.Finding, Found: tx.Stamp()}
	if in.To != "" {
		section, err := sectionTo(tx, in.To)
		if err != nil {
			return record.Made{}, err
		}
		f.Section, f.Places = section.ID, tx.Net.Keepers(section)
	}
	post(tx, Message{Form: FormFault, Particulars: Particulars{Reason: f.Finding}}, f.Places...)
	return record.Made{ID: openFault(tx, f)}, nil
}

type remedyInput struct {
	Fault  string `json:"fault" kind:"id"`
	Remedy Reason `json:"remedy" kind:"note" suggest:"fault_repaired"`
}

// clearFault only closes the entry. Going back to the block still takes both dispatchers.
func clearFault(tx *record.Tx, in remedyInput) (record.Made, error) {
	f, err := Faults.Need(tx, "fault", in.Fault)
	if err == nil {
		err = needPost(tx, f.Places...)
	}
	if err == nil {
		err = tx.After(f.Found.At)
	}
	if err != nil {
		return record.Made{}, err
	}
	if f.Cleared != nil {
		return record.Made{}, record.Refuse("fault.cleared", "3.14", record.Facts{"time": f.Cleared.At})
	}
	closeFault(tx, f.ID, in.Remedy)
	m := Message{Form: FormFaultRepaired, Particulars: Particulars{Reason: f.Finding}, About: f.ID}
	return post(tx, m, f.Places...), nil
}
