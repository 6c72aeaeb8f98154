package border

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

var (
	stationmasters    = record.Who{record.Stationmaster}
	timetableCommands = []record.Command{
		record.Declare("timetable.draft", stationmasters, draftTimetable),
		record.Declare("timetable.drop", stationmasters, dropLine),
		record.Declare("timetable.submit", stationmasters, submitRevision),
		record.Declare("timetable.withdraw", stationmasters, withdrawRevision),
		record.Declare("timetable.approve", stationmasters, approveRevision),
		record.Declare("timetable.reject", stationmasters, rejectRevision),
		record.Declare("timetable.fill", record.Who{record.Stationmaster, record.Admin}, fillPlan),
		record.Declare("plan.import", dispatchers, importPlan),
	}
)

// The states of a revision.
const (
	Drafted   = "draft"
	Submitted = "submitted"
)

// Revision is a change of the timetable. It is a draft for its author to look over, then waits for
// the other railway, and changes nothing until that has approved it.
type Revision struct {
	ID        string        `json:"id"`
	State     string        `json:"state"` // Later "approved", "rejected" or "withdrawn".
	Add       []Schedule    `json:"add,omitempty"`
	Remove    []Regular     `json:"remove,omitempty"`
	Unchanged int           `json:"unchanged,omitempty"`
	Made      record.Stamp  `json:"made"`
	Settled   *record.Stamp `json:"settled,omitempty"`
	Reason    Reason        `json:"reason,omitempty"`
}

// Revisions that are not settled are found by "open".
var Revisions = record.Table[Revision]{Name: "revisions", Readers: stationFolk, Tags: func(r Revision) []string {
	if r.Settled == nil {
		return []string{"open"}
	}
	return nil
}}

type draftInput struct {
	Lines []Schedule `json:"lines" items:"2000"`
	// Whole says that the lines are all that run through the station, so any other is dropped.
	Whole    bool   `json:"whole,omitempty"`
	Replaces string `json:"replaces,omitempty" kind:"id"` // The one line that is being edited.
}

func (s Schedule) check(tx *record.Tx) error {
	if err := cmp.Or(needPlace(tx, "lines.from", s.From), needPlace(tx, "lines.to", s.To)); err != nil {
		return err
	}
	route, facts := tx.Net.Route(s.From, s.To, s.Gauge), record.Facts{"train": s.Train, "here": tx.Net.NameOf(tx.Here)}
	switch {
	case len(route) < 2 || !slices.Contains(route, tx.Here):
		return record.Invalid("lines.to", "line_elsewhere", facts)
	case s.ValidUntil != "" && s.ValidUntil < s.ValidFrom:
		return record.Invalid("lines.valid_until", "line_validity", facts)
	case s.Kind == Service && tx.Net.Crosses(route...):
		return record.Invalid("lines.kind", "service_is_extra", nil)
	}
	return nil
}

// replaced lists the lines in force that the input speaks for.
func (in draftInput) replaced(tx *record.Tx) ([]Regular, error) {
	here := Timetable.Find(tx, "open-at:"+tx.Here)
	if in.Replaces != "" {
		if one := where(here, func(r Regular) bool { return r.ID == in.Replaces }); len(one) > 0 {
			return one, nil
		}
		return nil, record.NotFound("replaces", in.Replaces)
	}
	return where(here, func(r Regular) bool {
		return in.Whole || slices.ContainsFunc(in.Lines, func(s Schedule) bool {
			_, clashes := s.clash(r.Schedule)
			return clashes
		})
	}), nil
}

func draftTimetable(tx *record.Tx, in draftInput) (record.Made, error) {
	replaced, err := in.replaced(tx)
	if err != nil {
		return record.Made{}, err
	}
	r := Revision{Remove: replaced}
	for _, s := range in.Lines {
		if err := s.check(tx); err != nil {
			return record.Made{}, err
		}
		s = s.tidy()
		if i := slices.IndexFunc(r.Remove, func(old Regular) bool { return old.Train == s.Train && alike(old.Schedule, s) }); i >= 0 {
			r.Remove, r.Unchanged = slices.Delete(r.Remove, i, i+1), r.Unchanged+1
		} else {
			r.Add = append(r.Add, s)
		}
	}
	return r.open(tx)
}

func (r Revision) open(tx *record.Tx) (record.Made, error) {
	if len(r.Add)+len(r.Remove) == 0 {
		return record.Made{}, record.Refuse("timetable.unchanged", "G2", nil)
	}
	if err := r.Applicable(tx); err != nil {
		return record.Made{}, err
	}
	r.ID, r.State, r.Made = Revisions.NewID(tx), Drafted, tx.Stamp()
	Revisions.Put(tx, r.ID, r)
	return record.Made{ID: r.ID}, nil
}

// Applicable says why the revision does not fit the timetable as it is now.
func (r Revision) Applicable(tx *record.Tx) error {
	var lines []Schedule
	removed := 0
	for _, line := range Timetable.Find(tx, "open") {
		if slices.ContainsFunc(r.Remove, func(old Regular) bool { return old.ID == line.ID }) {
			removed++
		} else {
			lines = append(lines, line.Schedule)
		}
	}
	if removed < len(r.Remove) {
		return record.Refuse("timetable.stale", "G2", nil)
	}
	for _, s := range r.Add {
		for _, other := range lines {
			if day, clashes := s.clash(other); clashes {
				return record.Refuse("plan.duplicate/timetable", "G2", record.Facts{"train": s.Train, "day": record.Day(day)})
			}
		}
		lines = append(lines, s)
	}
	return nil
}

type lineRef struct {
	Line string `json:"line" kind:"id"`
}

func dropLine(tx *record.Tx, in lineRef) (record.Made, error) {
	line, err := Timetable.Need(tx, "line", in.Line)
	if err == nil {
		err = needPost(tx, line.Route...)
	}
	if err != nil {
		return record.Made{}, err
	}
	return Revision{Remove: []Regular{line}}.open(tx)
}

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
	if err = cmp.Or(err, r.Applicable(tx)); err != nil {
		return record.Made{}, err
	}
	return r.become(tx, Submitted)
}

func withdrawRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.find(tx, false, Drafted, Submitted)
	if err != nil {
		return record.Made{}, err
	}
	return r.become(tx, "withdrawn")
}

type rejectionInput struct {
	revisionRef
	Reason Reason `json:"reason" kind:"note" suggest:"no_track no_locomotive typing_error"`
}

func rejectRevision(tx *record.Tx, in rejectionInput) (record.Made, error) {
	r, err := in.find(tx, true, Submitted)
	if err != nil {
		return record.Made{}, err
	}
	r.Reason = in.Reason
	return r.become(tx, "rejected")
}

func approveRevision(tx *record.Tx, in revisionRef) (record.Made, error) {
	r, err := in.find(tx, true, Submitted)
	if err = cmp.Or(err, r.Applicable(tx)); err != nil {
		return record.Made{}, err
	}
	for _, old := range r.Remove {
		line, _ := Timetable.Get(tx, old.ID)
		line.retire(tx)
	}
	for _, s := range r.Add {
		Regular{ID: Timetable.NewID(tx), Schedule: s, Route: tx.Net.Route(s.From, s.To, s.Gauge)}.fill(tx)
	}
	return r.become(tx, "approved")
}

// lastTimetableChange returns the last day before an instant on which an approved revision changes
// the trains over a section, or "" if none does.
func lastTimetableChange(tx *record.Tx, section *network.Section, before time.Time) (last string) {
	zone := F2Zone(tx.Net)
	limit := network.Day(before.Add(-time.Nanosecond), zone)
	for _, r := range where(Revisions.Find(tx, record.All), func(r Revision) bool { return r.State == "approved" }) {
		lines := slices.Clone(r.Add)
		for _, old := range r.Remove {
			lines = append(lines, old.Schedule)
		}
		for _, s := range lines {
			route, day := tx.Net.Route(s.From, s.To, s.Gauge), max(s.ValidFrom, network.Day(r.Settled.At, zone))
			if day <= limit && slices.Contains(route, section.Ends[0]) && slices.Contains(route, section.Ends[1]) {
				last = max(last, day)
			}
		}
	}
	return last
}

type plannedResult struct {
	Planned int `json:"planned"`
}

// fillPlan is given by the service itself as each day comes.
func fillPlan(tx *record.Tx, _ struct{}) (result plannedResult, err error) {
	for _, line := range Timetable.Find(tx, "open") {
		result.Planned += line.fill(tx)
	}
	return result, nil
}

type planImport struct {
	Trains []planInput `json:"trains" items:"2000"`
}

// importPlan plans all of the trains or none. One that the plan has just so is passed over, even if
// it has since been cancelled.
func importPlan(tx *record.Tx, in planImport) (result plannedResult, err error) {
	for _, row := range in.Trains {
		var t Train
		_ = row.shape(tx, &t) // Planning it says why it has no shape.
		if slices.ContainsFunc(Trains.Find(tx, "run:"+t.Number+":"+t.Date), t.samePlan) {
			continue
		}
		if _, err := planTrain(tx, row); err != nil {
			return plannedResult{}, aboutTrain(row.Train, err)
		}
		result.Planned++
	}
	return result, nil
}

func (t Train) samePlan(other Train) bool {
	return t.Kind == other.Kind && t.Gauge == other.Gauge && t.Departs.Equal(other.Departs) && slices.Equal(t.Route, other.Route)
}

// aboutTrain says which of many trains a refusal is about.
func aboutTrain(number string, err error) error {
	if r, ok := errors.AsType[*record.Refusal](err); ok {
		r.Field, r.Saying = "trains", record.Saying{Key: "timetable.about_train", Facts: record.Facts{"train": number, "why": r.Saying}}
	}
	return err
}
