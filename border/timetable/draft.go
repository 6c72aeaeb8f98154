package timetable

import (
	"slices"

	"kordon/border/record"
)

// The size of the timetable bounds how long its commands keep every other station waiting. Each
// limit is many times what a railway needs.
const (
	maxSchedules = 2000
	maxPerTrain  = 50    // Schedules of one train number, each of which is compared with the others.
	maxDates     = 50000 // In all the lists Except and Also.
)

// needRoom refuses schedules that are too many for one timetable.
func needRoom(schedules []Schedule) error {
	perTrain, dates := map[string]int{}, 0
	for _, s := range schedules {
		if perTrain[s.Train]++; perTrain[s.Train] > maxPerTrain {
			return record.Refuse("timetable.full/train", "G2", record.Facts{"train": s.Train, "most": maxPerTrain})
		}
		dates += len(s.Except) + len(s.Also)
	}
	switch {
	case len(schedules) > maxSchedules:
		return record.Refuse("timetable.full", "G2", record.Facts{"most": maxSchedules})
	case dates > maxDates:
		return record.Refuse("timetable.full/dates", "G2", record.Facts{"most": maxDates})
	}
	return nil
}

type draftInput struct {
	Schedules []Schedule `json:"lines" items:"2000"`
	// Whole says that these are all that run through the station, so any other is dropped.
	Whole    bool   `json:"whole,omitempty"`
	Replaces string `json:"replaces,omitempty" kind:"id"` // The one schedule that is being edited.
}

// replaced lists the schedules in force that the input speaks for.
func (in draftInput) replaced(tx *record.Tx) ([]Regular, error) {
	here := Through(tx, tx.Here)
	switch {
	case in.Replaces != "":
		if i := slices.IndexFunc(here, func(r Regular) bool { return r.ID == in.Replaces }); i >= 0 {
			return here[i : i+1], nil
		}
		return nil, record.NotFound("replaces", in.Replaces)
	case in.Whole:
		return here, nil
	}
	drafted := calendars{}
	for _, s := range in.Schedules {
		drafted.add(s.Train, s.calendar())
	}
	return slices.DeleteFunc(here, func(r Regular) bool { return drafted.clash(r.Train, r.calendar()) == never }), nil
}

func draftRevision(tx *record.Tx, in draftInput) (revisionResult, error) {
	if err := needRoom(in.Schedules); err != nil {
		return revisionResult{}, err
	}
	replaced, err := in.replaced(tx)
	if err != nil {
		return revisionResult{}, err
	}
	going := map[string]bool{}
	for _, old := range replaced {
		going[old.key()] = true
	}
	var r Revision
	for _, s := range in.Schedules {
		if err := s.check(tx); err != nil {
			return revisionResult{}, err
		}
		if s = s.tidy(); going[s.key()] {
			delete(going, s.key())
			r.Unchanged++
		} else {
			r.Add = append(r.Add, s)
		}
	}
	r.Remove = slices.DeleteFunc(replaced, func(old Regular) bool { return !going[old.key()] })
	if len(in.Schedules) > 0 {
		r.From = firstValid(in.Schedules)
	}
	over := map[string]bool{} // Those that end in time as they are.
	for _, e := range r.endings(tx) {
		over[e.ID] = e.Rest != nil && e.Rest.key() == e.key()
	}
	r.Remove = slices.DeleteFunc(r.Remove, func(old Regular) bool { return over[old.ID] })
	return r.open(tx)
}

type removalInput struct {
	Regular string `json:"line" kind:"id"`
}

func draftRemoval(tx *record.Tx, in removalInput) (revisionResult, error) {
	old, err := regulars.Need(tx, "line", in.Regular)
	if err == nil {
		err = tx.NeedPost(old.Route...)
	}
	if err != nil {
		return revisionResult{}, err
	}
	return Revision{Remove: []Regular{old}}.open(tx)
}

func (r Revision) open(tx *record.Tx) (revisionResult, error) {
	if len(r.Add)+len(r.Remove) == 0 {
		return revisionResult{}, record.Refuse("timetable.unchanged", "G2", nil)
	}
	if err := r.Applicable(tx); err != nil {
		return revisionResult{}, err
	}
	r.ID, r.State, r.Made = Revisions.NewID(tx), Drafted, tx.Stamp()
	Revisions.Put(tx, r.ID, r)
	return revisionResult{ID: r.ID, Kept: keptRuns(r.Endings(tx))}, nil
}

// Applicable says why the revision does not fit the timetable as it is now.
func (r Revision) Applicable(tx *record.Tx) error {
	var staying []Schedule
	going, taken := map[string]Ending{}, calendars{}
	for _, e := range r.endings(tx) {
		going[e.ID] = e
	}
	for _, regular := range InForce(tx) {
		stays := &regular.Schedule
		if e, ok := going[regular.ID]; ok && e.key() == regular.key() {
			stays = e.Rest
			delete(going, regular.ID)
		}
		if stays != nil {
			staying = append(staying, *stays)
			taken.add(record.TrainLook(stays.Train), stays.calendar())
		}
	}
	if len(going) > 0 {
		return record.Refuse("timetable.stale", "G2", nil)
	}
	if err := needRoom(slices.Concat(staying, r.Add)); err != nil && len(r.Add) > 0 {
		return err
	}
	for _, s := range r.Add {
		runs := s.calendar()
		if twice := taken.clash(record.TrainLook(s.Train), runs); twice != never {
			return record.Refuse("plan.duplicate/timetable", "G2", record.Facts{"train": s.Train, "day": record.Day(twice.String())})
		}
		taken.add(record.TrainLook(s.Train), runs)
	}
	return nil
}
