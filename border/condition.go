package border

import (
	"cmp"

	"kordon/border/network"
	"kordon/border/record"
)

var conditionCommands = []record.Command{
	onLine("contact.lose", loseContact, record.Report),
	onLine("contact.restore", restoreContact, record.Report),
	onLine("dispute.raise", raiseDispute),
	onLine("dispute.settle", settleDispute),
}

// The messages about the conditions in which a controlled line is worked.
const (
	FormMeansLost     Form = "means_lost"
	FormMeansRestored Form = "means_restored"
	FormDispute       Form = "dispute"
	FormSettled       Form = "settled"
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

// failures holds, under a means that has failed, its entry in the fault book. Closing that entry
// does not bring the means back: only a dispatcher's report of it does.
var failures = record.Table[string]{Name: "failures"}

// Failed reports whether a means of communication is out of order.
func Failed(tx *record.Tx, means Means) bool {
	fault, _ := failures.Get(tx, string(means))
	return fault != ""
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

func loseContact(tx *record.Tx, in meansInput) (record.Made, error) {
	return in.report(tx, FormMeansLost, func(fault string) string {
		if fault != "" {
			return fault
		}
		return openFault(tx, Fault{Places: tx.Net.Dispatchers(), Finding: Reason(in.Means), Found: tx.Stamp(), Subject: in.Train})
	})
}

func restoreContact(tx *record.Tx, in meansInput) (record.Made, error) {
	return in.report(tx, FormMeansRestored, func(fault string) string {
		closeFault(tx, fault, "fault_repaired")
		return ""
	})
}

// report replaces the fault of the means by what change makes of it, and tells the other dispatcher.
func (in meansInput) report(tx *record.Tx, form Form, change func(fault string) string) (record.Made, error) {
	m := Message{Form: form, Particulars: Particulars{Reason: Reason(in.Means), Train: in.Train}}
	if in.Means != CrewContact {
		fault, _ := failures.Get(tx, string(in.Means))
		failures.Put(tx, string(in.Means), change(fault))
		return tellBoth(tx, m), needPost(tx, tx.Net.Dispatchers()...)
	}
	t, err := TrainRef{in.Train, in.Date}.Find(tx)
	if err = cmp.Or(err, needPost(tx, tx.Net.Dispatchers()...)); err != nil {
		return record.Made{}, err
	}
	t.Working.Silent, m.Run = change(t.Working.Silent), t.ID
	Trains.Put(tx, t.ID, t)
	return tellBoth(tx, m), nil
}

// Dispute is a disagreement of the two dispatchers about a train.
type Dispute struct {
	Reason Reason       `json:"reason"`
	Raised record.Stamp `json:"raised"`
}

func (t Train) needNoDispute(tx *record.Tx) error {
	if check := tx.Net.Check(network.Arbiter); check != nil && t.Working.Dispute != nil {
		facts := record.Facts{"train": t.Number, "reason": t.Working.Dispute.Reason, "who": check.Who}
		return refuseAt("dispute.open", check.Clause, facts).Because(Disputed{})
	}
	return nil
}

type disputeInput struct {
	TrainRef
	Reason Reason `json:"reason" kind:"note"`
}

func raiseDispute(tx *record.Tx, in disputeInput) (record.Made, error) {
	t, err := in.instruct(tx)
	_, unselected := needCheck(tx, network.Arbiter)
	if err = cmp.Or(err, unselected, t.needNoDispute(tx)); err != nil {
		return record.Made{}, err
	}
	t.Working.Dispute = &Dispute{Reason: in.Reason, Raised: tx.Stamp()}
	Trains.Put(tx, t.ID, t)
	m := t.about(FormDispute, "")
	m.Reason = in.Reason
	return tellBoth(tx, m), nil
}

type settleInput struct {
	TrainRef
	Arbiter  string `json:"arbiter" max:"80"`
	Decision Reason `json:"decision" kind:"note"`
}

func settleDispute(tx *record.Tx, in settleInput) (record.Made, error) {
	t, err := in.instruct(tx)
	if err != nil {
		return record.Made{}, err
	}
	if t.Working.Dispute == nil {
		return record.Made{}, record.Refuse("dispute.none", byTheLine, record.Facts{"train": t.Number})
	}
	t.Working.Dispute = nil
	Trains.Put(tx, t.ID, t)
	m := t.about(FormSettled, "")
	m.Person, m.Reason = in.Arbiter, in.Decision
	return tellBoth(tx, m), nil
}
