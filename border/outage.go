package border

import (
	"cmp"

	"kordon/border/faultbook"
	"kordon/border/record"
)

// Outage is a loss of communication: in a section, on a whole controlled line, or with one crew. It
// is the id of its entry in the fault book, and empty while all is well. Clearing that entry does not
// end it: only a dispatcher's report does.
type Outage string

// report begins or ends the outage. A second report of the same loss makes no second entry.
func (o *Outage) report(tx *record.Tx, lost bool, entry faultbook.Fault) {
	switch {
	case !lost:
		faultbook.CloseFault(tx, string(*o), "fault_repaired")
		*o = ""
	case *o == "":
		entry.Found = tx.Stamp()
		*o = Outage(faultbook.OpenFault(tx, entry))
	}
}

var outageCommands = []record.Command{
	onLine("contact.lose", reportMeans(FormMeansLost), record.Report),
	onLine("contact.restore", reportMeans(FormMeansRestored), record.Report),
}

// The messages about an outage on a controlled line.
const (
	FormMeansLost     Form = "means_lost"
	FormMeansRestored Form = "means_restored"
)

// Means is a means of communication that can fail. It is also the finding in the fault book.
type Means string

// The means of a controlled line.
const (
	Recorder    Means = "recorder_failure"
	Radio       Means = "radio_failure"
	AllContact  Means = "no_communication"
	CrewContact Means = "crew_unreachable"
)

// Choices lists the means.
func (Means) Choices() []string {
	return []string{string(Recorder), string(Radio), string(AllContact), string(CrewContact)}
}

// failures holds the outages of a whole line, by their means.
var failures = record.Table[Outage]{Name: "failures"}

// Failed reports whether a means of communication is out of order on the whole line.
func Failed(tx *record.Tx, means Means) bool {
	outage, _ := failures.Get(tx, string(means))
	return outage != ""
}

// outOfReach reports whether no dispatcher can speak to the train's crew.
func (t Train) outOfReach(tx *record.Tx) bool {
	return t.Working.Silent != "" || Failed(tx, AllContact)
}

type meansInput struct {
	Means Means  `json:"means"`
	Train string `json:"train,omitempty" kind:"train"`
	Date  string `json:"date,omitempty" kind:"date"`
}

func (in meansInput) Validate() error {
	if (in.Means == CrewContact) != (in.Train != "") {
		return record.Invalid("train", "crew_only", nil)
	}
	return nil
}

func reportMeans(form Form) func(*record.Tx, meansInput) (record.Made, error) {
	return func(tx *record.Tx, in meansInput) (record.Made, error) {
		m := Message{Form: form, Particulars: Particulars{Reason: Reason(in.Means), Train: in.Train}}
		lost, entry := form == FormMeansLost, faultbook.Fault{Places: tx.Net.Dispatchers(), Finding: m.Reason, Subject: in.Train}
		if in.Means != CrewContact {
			outage, _ := failures.Get(tx, string(in.Means))
			outage.report(tx, lost, entry)
			failures.Put(tx, string(in.Means), outage)
			return tellBoth(tx, m), tx.NeedPost(entry.Places...)
		}
		t, err := TrainRef{in.Train, in.Date}.Find(tx)
		if err = cmp.Or(err, tx.NeedPost(entry.Places...)); err != nil {
			return record.Made{}, err
		}
		t.Working.Silent.report(tx, lost, entry)
		Trains.Put(tx, t.ID, t)
		m.Run = t.ID
		return tellBoth(tx, m), nil
	}
}
