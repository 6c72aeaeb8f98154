package f2

import "time"

var (
	trackLaying       = figure("work_train.track_laying")
	workEntry         = figure("work_train.entry")
	stopBoards        = figure("work_train.stop_boards")
	unitSpacing       = figure("work_train.spacing")
	stopShort         = figure("work_train.stop_short")
	outOfSight        = figure("work_train.out_of_sight")
	workCrossing      = figure("work_train.crossing")
	propelledCrossing = figure("work_train.crossing_propelled")
	stablingGradient  = figure("work_train.stabling_gradient")
)

// WorkTrains is a group of units that goes out into a possession (31.3).
type WorkTrains struct {
	Units           int  `json:"units"`
	SpeedKmh        int  `json:"speed_kmh,omitempty"`
	TrackLaying     bool `json:"track_laying,omitempty"` // A loaded track-lifting or laying train.
	Propelled       bool `json:"propelled,omitempty"`
	BothEnds        bool `json:"both_ends,omitempty"` // Others come from the far end meanwhile.
	Daylight        bool `json:"daylight,omitempty"`
	PoorVisibility  bool `json:"poor_visibility,omitempty"`
	NoCommunication bool `json:"no_communication,omitempty"`

	PossessionEnds time.Time `json:"possession_ends,omitzero"`
	ReturnMinutes  float64   `json:"return_minutes,omitempty"` // From the site until the last unit is in.
}

// LeaveBy is the latest departure from the site that lets the possession end on time (31.3.20).
func (w WorkTrains) LeaveBy() time.Time { return w.PossessionEnds.Add(-wholeMinutes(w.ReturnMinutes)) }

// Check refuses a run that the conditions do not allow, and lists the limits that the units keep.
func (w WorkTrains) Check() (found Findings) {
	if w.BothEnds || w.Units > 1 {
		clause := unitSpacing.Clause
		if w.BothEnds {
			clause = stopBoards.Clause
			found.needs("daylight", w.Daylight, clause)
		}
		found.bars("poor_visibility", w.PoorVisibility, clause)
		found.bars("no_communication", w.NoCommunication, clause)
	}
	if w.TrackLaying && w.SpeedKmh > 0 {
		found.atMost("speed_kmh", new(float64(w.SpeedKmh)), trackLaying)
	}
	found.limit(w.TrackLaying, "speed", trackLaying)
	found.when(w.BothEnds, Note, "work.both_ends", stopBoards.Clause, "metres", stopBoards.whole())
	found.when(w.Units > 1, Note, "work.spacing", unitSpacing.Clause,
		"metres", unitSpacing.whole(), "short", stopShort.whole(), "speed", outOfSight.whole())
	found.limit(!w.Propelled, "work.crossings", workCrossing)
	found.limit(w.Propelled, "work.crossings", propelledCrossing)
	found.limit(true, "work.entry", workEntry)
	found.when(!w.PossessionEnds.IsZero() && w.ReturnMinutes > 0, Note, "work.leave_by", "31.3.20", "time", w.LeaveBy())
	return found
}

// Stabling is leaving work vehicles on the open line of a closed track (31.4.2).
type Stabling struct {
	Gradient     *float64 `json:"gradient,omitempty" min:"-100" max:"100"` // In ‰, rising or falling.
	LoadsFixed   bool     `json:"loads_fixed,omitempty"`
	HandBrakesOn bool     `json:"hand_brakes_on,omitempty"`
	ScotchLocked bool     `json:"scotch_locked,omitempty"`
	Guarded      bool     `json:"guarded,omitempty"`
}

// Check refuses stabling unless every condition holds.
func (s Stabling) Check() (found Findings) {
	if s.Gradient != nil {
		s.Gradient = new(max(*s.Gradient, -*s.Gradient))
	}
	found.atMost("gradient", s.Gradient, stablingGradient)
	found.needs("loads_fixed", s.LoadsFixed, "31.4.2 b–c")
	found.needs("hand_brakes_on", s.HandBrakesOn, "31.4.2 d")
	found.needs("scotch_locked", s.ScotchLocked, "31.4.2 d")
	found.needs("guarded", s.Guarded, "31.4.2 e")
	found.add(Note, "work.stabled", "31.4.2 f")
	return found
}
