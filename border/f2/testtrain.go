package f2

import "time"

var (
	cabLimit      = figure("test_train.cab")
	noMeetsAbove  = figure("test_train.no_meets_above")
	simpleNotice  = figure("test_train.simple")
	specialNotice = figure("test_train.special")
	testPapers    = figure("test_train.papers")
	activation    = figure("test_train.activation")
	carNotice     = figure("test_train.measuring_car")
)

// TestTrain is a test run (appendix 29). Days are those of the clock that Starts is on.
type TestTrain struct {
	Starts       time.Time `json:"starts"`
	SpeedKmh     *float64  `json:"speed_kmh,omitempty"`
	InCab        *float64  `json:"in_cab,omitempty"`
	MeasuringCar bool      `json:"measuring_car,omitempty"` // Only a measuring car in a booked train.

	// Any of these ten makes it a special test train (29.1.3).
	RulesChanged    bool `json:"rules_changed,omitempty"`
	Overspeed       bool `json:"overspeed,omitempty"`
	AffectsSignals  bool `json:"affects_signals,omitempty"`
	BrakeTrials     bool `json:"brake_trials,omitempty"`
	Divided         bool `json:"divided,omitempty"`
	BrakeEngine     bool `json:"brake_engine,omitempty"`
	RearEngine      bool `json:"rear_engine,omitempty"`
	TypeApproval    bool `json:"type_approval,omitempty"`
	SpeedUnproven   bool `json:"speed_unproven,omitempty"`
	DeclaredSpecial bool `json:"declared_special,omitempty"`

	OutsideLeader  bool `json:"outside_leader,omitempty"`
	OutOfGauge     bool `json:"out_of_gauge,omitempty"`
	HeavySnow      bool `json:"heavy_snow,omitempty"`
	PoorVisibility bool `json:"poor_visibility,omitempty"`
}

func (t TestTrain) special() bool {
	return t.RulesChanged || t.Overspeed || t.AffectsSignals || t.BrakeTrials || t.Divided ||
		t.BrakeEngine || t.RearEngine || t.TypeApproval || t.SpeedUnproven || t.DeclaredSpecial
}

// Check classifies the run, and gives its lead times, escorts and bans.
func (t TestTrain) Check() (found Findings) {
	special, notice := t.special(), simpleNotice
	switch {
	case special:
		notice = specialNotice
	case t.MeasuringCar:
		notice = carNotice
	}
	found.when(special, Note, "test.special", "29.1.3")
	found.when(!special, Note, "test.simple", "29.1.1")
	found.add(Note, "test.apply_by", notice.Clause,
		"day", dayOf(workingDaysBefore(t.Starts, notice.whole())), "days", notice.whole())
	found.when(special, Note, "test.papers", testPapers.Clause,
		"papers", t.Starts.Add(-testPapers.duration()), "activation", t.Starts.Add(-activation.duration()))
	found.when(special && (t.BrakeTrials || t.Divided || t.OutsideLeader), Note, "test.traction_escort", "29.1.4.9")
	found.when(special && (t.Overspeed || t.OutOfGauge), Note, "test.track_escort", "29.1.4.10")
	found.atMost("in_cab", t.InCab, cabLimit)
	if t.SpeedKmh == nil {
		found.unknown("speed_kmh", noMeetsAbove.Clause)
	} else {
		found.when(*t.SpeedKmh > noMeetsAbove.Value, Warning, "test.no_meets", noMeetsAbove.Clause, "speed", noMeetsAbove.whole())
	}
	found.bars("heavy_snow", t.HeavySnow, "29.1.4.20")
	found.bars("poor_visibility", special && t.PoorVisibility, "29.1.4.20")
	return found
}
