package border

import (
	"cmp"

	"kordon/border/network"
	"kordon/border/record"
)

var disputeCommands = []record.Command{
	onLine("dispute.raise", raiseDispute),
	onLine("dispute.settle", settleDispute),
}

// The messages about a dispute.
const (
	FormDispute Form = "dispute"
	FormSettled Form = "settled"
)

// Dispute is a disagreement of the two dispatchers about a train.
type Dispute struct {
	Reason Reason       `json:"reason"`
	Raised record.Stamp `json:"raised"`
}

func (t Train) needNoDispute(tx *record.Tx) error {
	if check := tx.Net.Check(network.Arbiter); check != nil && t.Working.Dispute != nil {
		facts := record.Facts{"train": t.Number, "reason": t.Working.Dispute.Reason, "who": check.Who}
		return refuseAt("dispute.open", check.Clause, facts)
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
