package f2

import (
	"reflect"
	"slices"
	"strconv"
	"time"
)

// Appendix is one of the 33, by its number.
type Appendix int

// Phrase gives the subject of an appendix that has calculators.
func (a Appendix) Phrase() (string, map[string]any) {
	return "f2.appendix." + strconv.Itoa(int(a)), nil
}

// Case is the facts of a case that an appendix can judge. Its fields are worded under
// "f2.field.", and their choices under "f2.choice.", by their JSON names.
type Case interface{ Check() Findings }

// Calculator is a kind of case that the handbook offers a form for.
type Calculator struct {
	ID       string
	Appendix Appendix
	// Permits marks a yes-or-no question: a case without any finding is then allowed.
	Permits bool
	blank   Case
}

// New returns a pointer to an empty case.
func (c Calculator) New() Case { return reflect.New(reflect.TypeOf(c.blank)).Interface().(Case) }

// Phrase gives the question that the calculator answers.
func (c Calculator) Phrase() (string, map[string]any) { return "f2.calculator." + c.ID, nil }

// Calculators lists them in the order of the appendices.
func Calculators() []Calculator { return slices.Clone(calculators) }

// Judge checks a case that [Calculator.New] made, counting its days on the given clock.
func Judge(c Case, zone *time.Location) Findings {
	switch c := c.(type) {
	case *Possession:
		c.Starts = c.Starts.In(zone)
	case *TestTrain:
		c.Starts = c.Starts.In(zone)
	}
	return c.Check()
}

// FindCalculator looks a calculator up by its id.
func FindCalculator(id string) (Calculator, bool) {
	i := slices.IndexFunc(calculators, func(c Calculator) bool { return c.ID == id })
	if i < 0 {
		return Calculator{}, false
	}
	return calculators[i], true
}

const permits, computes = true, false

var calculators = []Calculator{
	{"main-line", 1, computes, MainLine{}},
	{"narrow-gauge", 3, permits, NarrowGauge{}},
	{"failed-signal", 5, computes, FailedSignal{}},
	{"skipped-stop", 5, permits, SkippedStop{}},
	{"admission", 6, permits, Admission{}},
	{"meeting", 6, permits, Meeting{}},
	{"simultaneous-entry", 6, permits, SimultaneousEntry{}},
	{"shunting-window", 6, computes, ShuntingWindow{}},
	{"delay", 6, computes, Delay{}},
	{"counting", 6, permits, Counting{}},
	{"cut-off", 6, computes, CutOff{}},
	{"name", 8, computes, Name{}},
	{"clearance", 8, permits, Clearance{}},
	{"crossing-fault", 11, computes, CrossingFault{}},
	{"crossing-outage", 11, computes, CrossingOutage{}},
	{"shunted-wagon", 12, computes, ShuntedWagon{}},
	{"fly-shunting", 12, permits, FlyShunting{}},
	{"other-yard", 16, computes, OtherYard{}},
	{"train-number", 17, computes, NumberUse{}},
	{"following", 18, computes, Following{}},
	{"arrival", 18, computes, Run{}},
	{"loading", 19, permits, Loading{}},
	{"siding-exit", 19, permits, SidingExit{}},
	{"wrong-line", 20, permits, WrongLine{}},
	{"banking", 21, computes, Banking{}},
	{"push-off", 21, permits, PushOff{}},
	{"block-failure", 22, computes, Cab{}},
	{"possession", 23, permits, Possession{}},
	{"disruption", 23, computes, Disruption{}},
	{"steam", 26, permits, Steam{}},
	{"handover", 28, computes, Handover{}},
	{"test-train", 29, computes, TestTrain{}},
	{"hand-brakes", 30, computes, Cut{}},
	{"work-trains", 31, permits, WorkTrains{}},
	{"stabling", 31, permits, Stabling{}},
	{"inserts", 32, permits, Inserts{}},
	{"lorry", 33, permits, Lorry{}},
	{"rolling-road", 33, permits, RollingRoad{}},
}
