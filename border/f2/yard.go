package f2

import (
	"math"
	"slices"
)

type shuntingClass struct {
	Name, Clause string
	Loads        []string
}

var (
	shuntingClasses = load[struct{ Class []shuntingClass }]("shunting.toml").Class

	tightCurve     = figure("shunting.curve")
	looseFall      = figure("shunting.fall")
	fallOntoBraked = figure("shunting.fall_onto_braked")
	heavyPiece     = figure("shunting.piece")
	heavyMachine   = figure("shunting.machine")
	highLoad       = figure("shunting.load_height")
)

// Load is what a wagon is or carries, as far as shunting depends on it.
type Load string

// Choices lists the values that a form or an API call may give.
func (Load) Choices() []string {
	var all []string
	for _, class := range slices.Backward(shuntingClasses) {
		all = append(all, class.Loads...)
	}
	return all
}

// ShuntedWagon is a wagon that is to be humped or fly-shunted (12.2–3).
type ShuntedWagon struct {
	Load        Load    `json:"load"`
	PieceT      float64 `json:"piece_t,omitempty"`
	MachineT    float64 `json:"machine_t,omitempty"`
	LoadHeightM float64 `json:"load_height_m,omitempty"`
}

// Check gives the wagon's class and label: the strictest that its load or its figures call for.
func (w ShuntedWagon) Check() (found Findings) {
	byFigure := map[string]bool{
		heavyPiece.Clause:   w.PieceT > heavyPiece.Value,
		heavyMachine.Clause: w.MachineT >= heavyMachine.Value || w.LoadHeightM > highLoad.Value,
	}
	for _, class := range shuntingClasses {
		if byFigure[class.Clause] || slices.Contains(class.Loads, string(w.Load)) {
			found.add(Note, "shunting."+class.Name, class.Clause)
			return found
		}
	}
	found.unknown("load", "12.2")
	return found
}

// FlyShunting is the move and the track that wagons would be fly-shunted onto (12.1).
type FlyShunting struct {
	RadiusM        *float64 `json:"radius_m,omitempty"`
	Fall           *float64 `json:"fall,omitempty"` // In ‰, in the direction of the move.
	SortingTrack   bool     `json:"sorting_track,omitempty"`
	BrakedWagons   bool     `json:"braked_wagons,omitempty"`
	SeveralEngines bool     `json:"several_engines,omitempty"`
	OpenCrossing   bool     `json:"open_crossing,omitempty"`
	SpecialTrack   bool     `json:"special_track,omitempty"`
	NoView         bool     `json:"no_view,omitempty"`
	PeopleNear     bool     `json:"people_near,omitempty"`
	RollsBack      bool     `json:"rolls_back,omitempty"`
	OnlySkids      bool     `json:"only_skids,omitempty"`
	DerailerOn     bool     `json:"derailer_on,omitempty"`
	DelicateAhead  bool     `json:"delicate_ahead,omitempty"`
	MixedCouplers  bool     `json:"mixed_couplers,omitempty"`
}

// Check refuses the move for each ban that it meets.
func (f FlyShunting) Check() (found Findings) {
	found.bars("several_engines", f.SeveralEngines, "12.1 a")
	found.bars("open_crossing", f.OpenCrossing, "12.1 b")
	found.bars("special_track", f.SpecialTrack, "12.1 c–d")
	found.bars("no_view", f.NoView, tightCurve.Clause)
	found.atLeast("radius_m", f.RadiusM, tightCurve)
	found.bars("people_near", f.PeopleNear, "12.1 f–g")
	switch {
	case f.SortingTrack:
	case f.BrakedWagons:
		found.atMost("fall", f.Fall, fallOntoBraked)
	default:
		found.atMost("fall", f.Fall, looseFall)
	}
	found.bars("rolls_back", f.RollsBack, "12.1 i")
	found.bars("only_skids", f.OnlySkids, "12.1 j")
	found.bars("derailer_on", f.DerailerOn && !f.BrakedWagons, "12.1 k")
	found.bars("delicate_ahead", f.DelicateAhead, "12.1 l")
	found.bars("mixed_couplers", f.MixedCouplers, "12.1 m–n")
	return found
}

var (
	pushLeast, pushMost   = figure("hump.push_least"), figure("hump.push_most")
	impact                = figure("hump.impact")
	cutLoaded, cutEmpty   = figure("hump.cut_loaded"), figure("hump.cut_empty")
	cutRetarders          = figure("hump.cut_retarders")
	emptyFirst            = figure("hump.empty_first")
	emptyFirstRetarders   = figure("hump.empty_first_retarders")
	perBrake              = figure("hump.per_brake")
	bogiesPer, twoAxlePer = figure("hump.bogie_per_brake"), figure("hump.two_axle_per_brake")
)

// Cut is a group of wagons that goes over the hump together (30.3).
type Cut struct {
	TwoAxle       int  `json:"two_axle,omitempty"`
	Bogie         int  `json:"bogie,omitempty"` // With four axles or more.
	AllEmpty      bool `json:"all_empty,omitempty"`
	FirstEmpty    bool `json:"first_empty,omitempty"`
	NoSkid        bool `json:"no_skid,omitempty"`
	HandBrakeOnly bool `json:"hand_brake_only,omitempty"`
	Retarders     bool `json:"retarders,omitempty"`
}

// HandBrakes is how many must be manned. Where 30.3.1 and 30.3.8 both apply the larger number
// holds, and a mixed cut uses up a share of a brake for each wagon.
func (c Cut) HandBrakes() (brakes int, clause string) {
	size, free, behindEmpty := float64(c.TwoAxle+2*c.Bogie), cutLoaded, emptyFirst
	switch {
	case c.Retarders:
		free, behindEmpty = cutRetarders, emptyFirstRetarders
	case c.AllEmpty:
		free = cutEmpty
	}
	clause = perBrake.Clause
	switch {
	case size > free.Value:
		brakes = int(math.Ceil(size / perBrake.Value))
	case c.NoSkid || c.FirstEmpty && !c.AllEmpty && size > behindEmpty.Value:
		brakes = 1
	}
	shares := float64(c.Bogie)*twoAxlePer.Value + float64(c.TwoAxle)*bogiesPer.Value
	if own := int(math.Ceil(shares / (bogiesPer.Value * twoAxlePer.Value))); c.HandBrakeOnly && own > brakes {
		return own, bogiesPer.Clause
	}
	return brakes, clause
}

// Check gives the number of manned hand brakes, and the hump's speeds.
func (c Cut) Check() (found Findings) {
	brakes, clause := c.HandBrakes()
	found.add(Note, "hump.hand_brakes", clause, "brakes", brakes)
	found.add(Note, "hump.push", pushLeast.Clause, "least", pushLeast.Value, "most", pushMost.Value)
	found.limit(true, "hump.impact", impact)
	return found
}
