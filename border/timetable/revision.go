package timetable

import (
	"cmp"
	"slices"
	"time"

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
// the other stations, and changes nothing until they have approved it.
type Revision struct {
	ID        string        `json:"id"`
	State     string        `json:"state"`
	Add       []Schedule    `json:"add,omitempty"`
	Remove    []Regular     `json:"remove,omitempty"`
	Unchanged int           `json:"unchanged,omitempty"`
	Made      record.Stamp  `json:"made"`
	Settled   *record.Stamp `json:"settled,omitempty"`
	Reason    border.Reason `json:"reason,omitempty"`

	// From is the day from which the removed schedules go that have no successor; by default, at once.
	From      string         `json:"from,omitempty"`
	Approvals []record.Stamp `json:"approvals,omitempty"`
	Kept      []KeptRun      `json:"kept,omitempty"` // Set by the last approval.

	SubmittedAt time.Time `json:"submitted_at,omitzero"`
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

type revisionResult struct {
	ID     string    `json:"id"`
	Kept   []KeptRun `json:"kept,omitempty"`
	Awaits []string  `json:"awaits,omitempty"` // The stations whose approval is still to come.
}

// own finds a revision of the actor's station.
func (ref revisionRef) own(tx *record.Tx, states ...string) (Revision, error) {
	r, err := Revisions.Need(tx, "revision", ref.Revision)
	if err != nil {
		return r, err
	}
	return r, cmp.Or(tx.NeedPost(r.Made.Place), r.needState(states...))
}

func (r Revision) needState(states ...string) error {
	if slices.Contains(states, r.State) {
		return nil
	}
	return record.Refuse("timetable.not_open", "G2", record.Facts{"state": record.Term("timetable.state." + r.State)})
}

func (r Revision) become(tx *record.Tx, state string) (record.Made, error) {
	if r.State = state; state != Submitted {
		r.Settled = new(tx.Stamp())
	}
	Revisions.Put(tx, r.ID, r)
	return record.Made{ID: r.ID}, nil
}

func submitRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.own(tx, Drafted)
	if err == nil {
		err = r.Applicable(tx)
	}
	if err != nil {
		return record.Made{}, err
	}
	r.SubmittedAt = tx.Stamp().At
	return r.become(tx, Submitted)
}

func withdrawRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.own(tx, Drafted, Submitted)
	if err != nil {
		return record.Made{}, err
	}
	return r.become(tx, withdrawn)
}
