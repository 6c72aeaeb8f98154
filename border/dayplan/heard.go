package dayplan

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
)

// Heard says that a step is the other railway's, and that the controller only records it.
type Heard struct {
	Name      string    `json:"name"` // Who gave it there.
	Via       string    `json:"via" of:"telegram phone paper"`
	Reference string    `json:"reference,omitempty" max:"80"`
	At        time.Time `json:"at,omitzero"` // When it was given there, if not just now.
}

// oldestHeard is how many days back a telegram's time is still no typing error.
const oldestHeard = 7

// step makes the current step the other railway's if it was heard, and stamps it.
func (h *Heard) step(tx *record.Tx) Step {
	other := tx.Net.Other(tx.Here)
	if h == nil || other == nil {
		return Step{Stamp: tx.Stamp()}
	}
	tx.Hear(record.Heard{Place: other.ID, Name: h.Name, Via: h.Via})
	if !h.At.IsZero() {
		tx.FromPaper("", h.At)
	}
	return Step{tx.Stamp(), h.Reference}
}

// follows refuses a stated time that cannot be right, and places the step behind the previous one.
func (h *Heard) follows(tx *record.Tx, step *Step, previous time.Time) error {
	switch {
	case h == nil || h.At.IsZero():
		return nil
	case h.At.After(tx.Now):
		return record.Invalid("heard.at", "future", record.Facts{"now": tx.Now})
	case h.At.Before(tx.Now.AddDate(0, 0, -oldestHeard)):
		return record.Invalid("heard.at", "dayplan_long_ago", record.Facts{"days": oldestHeard})
	case tx.After(previous) != nil:
		return record.Invalid("heard.at", "before_previous", record.Facts{"previous": previous})
	}
	step.At = tx.At
	return nil
}

// heardFrom reports whether a step was recorded in a railway's name.
func (p Plan) heardFrom(railway string) bool {
	return slices.ContainsFunc(p.Steps(), func(s Step) bool { return s.Relay != nil && s.Place == railway })
}

// Contestable reports whether a railway can still deny what was recorded in its name.
func (p Plan) Contestable(railway string) bool {
	return p.heardFrom(railway) && p.Contest == nil && (p.State.Open() || p.State == Concluded)
}

// A railway is shown the newest plans that were recorded in its name. Older ones stay marked.
const (
	reviewFor  = 72 * time.Hour
	maxReviews = 10
)

// ToReview lists, newest first, the current and recent plans that a railway may contest, and those in
// which its own record was contested.
func ToReview(tx *record.Tx, railway string) []Plan {
	return slices.DeleteFunc(Plans.Latest(tx, "review:"+railway, maxReviews), func(p Plan) bool {
		return p.Over(tx) && tx.Now.Sub(p.LastStep().At) > reviewFor
	})
}

type contestInput struct {
	planRef
	Reason border.Reason `json:"reason" kind:"note" suggest:"not_as_said typing_error"`
}

// contestPlan ends an unsigned plan. A signed one is only marked: the stations have acted on it, and
// it takes another plan to change their trains.
func contestPlan(tx *record.Tx, in contestInput) (record.Made, error) {
	p, err := Plans.Need(tx, "plan", in.Plan)
	switch {
	case err != nil:
		return record.Made{}, err
	case !p.heardFrom(tx.Railway()):
		return record.Made{}, record.Refuse("auth.forbidden/dayplan_contest", clause, nil)
	case p.Contest != nil:
		return record.Made{}, record.Refuse("dayplan.stale/contested_twice", clause, record.Facts{"name": p.Contest.Stamp.Name, "time": p.Contest.Stamp.At})
	case !p.Contestable(tx.Railway()):
		return record.Made{}, p.Stale(tx)
	}
	if p.Contest = (&Contest{tx.Stamp(), in.Reason}); p.State.Open() {
		p.end(tx, Contested, Step{Stamp: tx.Stamp()})
	} else {
		Plans.Put(tx, p.ID, p)
	}
	return record.Made{ID: p.ID}, nil
}
