package timetable

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
)

// The states of a revision.
const (
	Drafted   = "draft"
	Submitted = "submitted"
	approved  = "approved"
	rejected  = "rejected"
	withdrawn = "withdrawn"
)

// Revision is a change of the timetable. It is a draft for its author to look over, then waits for
// the other railway, and changes nothing until that has approved it.
type Revision struct {
	ID        string        `json:"id"`
	State     string        `json:"state"`
	Add       []Schedule    `json:"add,omitempty"`
	Remove    []Regular     `json:"remove,omitempty"`
	Unchanged int           `json:"unchanged,omitempty"`
	Made      record.Stamp  `json:"made"`
	Settled   *record.Stamp `json:"settled,omitempty"`
	Reason    border.Reason `json:"reason,omitempty"`
}

// Revisions holds every revision, settled or not.
var Revisions = record.Table[Revision]{Name: "revisions", Readers: record.Who{record.Dispatcher, record.Stationmaster}, Tags: func(r Revision) []string {
	if r.Settled == nil {
		return []string{"open"}
	}
	return nil
}}

// OpenRevisions lists the revisions that are drafts, or wait for an answer.
func OpenRevisions(tx *record.Tx) []Revision { return Revisions.Find(tx, "open") }

type revisionRef struct {
	Revision string `json:"revision" kind:"id"`
}

// Answerable reports whether the actor may approve or reject the revision: he is of the other
// railway or, on a line that has only one, of another station.
func (r Revision) Answerable(tx *record.Tx) bool {
	return tx.Net.Crosses(r.Made.Place, tx.Here) || len(tx.Net.Railways) == 1 && tx.Here != r.Made.Place
}

func (ref revisionRef) find(tx *record.Tx, answering bool, states ...string) (Revision, error) {
	r, err := Revisions.Need(tx, "revision", ref.Revision)
	switch {
	case err != nil:
		return r, err
	case answering && !r.Answerable(tx):
		return r, record.Refuse("auth.forbidden/timetable", "G2", nil)
	case !answering && tx.Here != r.Made.Place:
		return r, tx.Forbidden(r.Made.Place)
	case !slices.Contains(states, r.State):
		return r, record.Refuse("timetable.not_open", "G2", record.Facts{"state": record.Term("timetable.state." + r.State)})
	}
	return r, nil
}

func (r Revision) become(tx *record.Tx, state string) (record.Made, error) {
	if r.State = state; state != Submitted {
		r.Settled = new(tx.Stamp())
	}
	Revisions.Put(tx, r.ID, r)
	return record.Made{ID: r.ID}, nil
}

func submitRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.find(tx, false, Drafted)
	if err == nil {
		err = r.Applicable(tx)
	}
	if err != nil {
		return record.Made{}, err
	}
	return r.become(tx, Submitted)
}

func withdrawRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.find(tx, false, Drafted, Submitted)
	if err != nil {
		return record.Made{}, err
	}
	return r.become(tx, withdrawn)
}

type rejectionInput struct {
	revisionRef
	Reason border.Reason `json:"reason" kind:"note" suggest:"no_track no_locomotive typing_error"`
}

func rejectRevision(tx *record.Tx, in rejectionInput) (record.Made, error) {
	r, err := in.find(tx, true, Submitted)
	if err != nil {
		return record.Made{}, err
	}
	r.Reason = in.Reason
	return r.become(tx, rejected)
}

func approveRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.find(tx, true, Submitted)
	if err == nil {
		err = r.Applicable(tx)
	}
	if err != nil {
		return record.Made{}, err
	}
	r.retire(tx)
	taken := numbers{}
	for _, s := range r.Add {
		Regular{ID: regulars.NewID(tx), Schedule: s, Route: s.route(tx.Net)}.fill(tx, taken)
	}
	changes := changesSoFar(tx)
	changes.add(tx.Net, r, tx.At)
	keptChanges.Put(tx, changesID, changes)
	return r.become(tx, approved)
}
