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
func (a Appendix) Phrase() (string, map[string]any) { return "f2.appendix." + strconv.Itoa(int(a)), nil }

// Case is the facts of a case that an appendix can judge. Its fields are worded under
// "f2.field.", and their choices under "f2.choice.", by their JSON names.
type Case interface{ Check() Findings }

// Calculator is a kind of case that the handbook offers a form for.
type Calculator struct {
	ID       string
	Appendix Appendix
	blank    Case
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

var calculators = []Calculator{
	{"main-line", 1, MainLine{}},
	{"narrow-gauge", 3, NarrowGauge{}},
	{"failed-signal", 5, FailedSignal{}},
	{"skipped-stop", 5, SkippedStop{}},
	{"admission", 6, Admission{}},
	{"meeting", 6, Meeting{}},
	{"simultaneous-entry", 6, SimultaneousEntry{}},
	{"shunting-window", 6, ShuntingWindow{}},
	{"delay", 6, Delay{}},
	{"counting", 6, Counting{}},
	{"cut-off", 6, CutOff{}},
	{"name", 8, Name{}},
	{"clearance", 8, Clearance{}},
	{"crossing-fault", 11, CrossingFault{}},
	{"crossing-outage", 11, CrossingOutage{}},
	{"shunted-wagon", 12, ShuntedWagon{}},
	{"fly-shunting", 12, FlyShunting{}},
	{"other-yard", 16, OtherYard{}},
	{"train-number", 17, NumberUse{}},
	{"following", 18, Following{}},
	{"arrival", 18, Run{}},
	{"loading", 19, Loading{}},
	{"siding-exit", 19, SidingExit{}},
	{"wrong-line", 20, WrongLine{}},
	{"banking", 21, Banking{}},
	{"push-off", 21, PushOff{}},
	{"block-failure", 22, Cab{}},
	{"possession", 23, Possession{}},
	{"disruption", 23, Disruption{}},
	{"steam", 26, Steam{}},
	{"handover", 28, Handover{}},
	{"test-train", 29, TestTrain{}},
	{"hand-brakes", 30, Cut{}},
	{"work-trains", 31, WorkTrains{}},
	{"stabling", 31, Stabling{}},
	{"inserts", 32, Inserts{}},
	{"lorry", 33, Lorry{}},
	{"rolling-road", 33, RollingRoad{}},
}
