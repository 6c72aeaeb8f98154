package offer

import (
	"kordon/border/record"
	"kordon/border/talk"
)

// questions lists what a neighbour or a driver has asked the reader's place. Their answers are the phrase's.
func questions(tx *record.Tx) (all []Matter) {
	open, _ := talk.Open(tx, tx.Here)
	for _, q := range open {
		if q.WaitsFor(tx.Here) {
			all = append(all, Matter{"question-" + q.ID, q, Offer{Waits: true}})
		}
	}
	return all
}
