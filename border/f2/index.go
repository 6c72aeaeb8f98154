package f2

import (
	"reflect"
	"slices"
	"strconv"
)

// Use says how far an appendix can be, and is, computed.
type Use string

// An Enforced appendix is part of a workflow, a Computed one has calculators, and Prose is only listed.
const (
	Enforced Use = "enforced"
	Computed Use = "computed"
	Prose    Use = "prose"
)

// Appendix is one entry of the index.
type Appendix struct {
	Number int
	Use    Use
}

// Appendices lists all 33.
func Appendices() []Appendix {
	all := make([]Appendix, 33)
	for i := range all {
		all[i] = Appendix{Number: i + 1, Use: Enforced}
	}
	for _, number := range []int{1, 3, 8, 12, 20, 26, 29, 30, 32, 33} {
		all[number-1].Use = Computed
	}
	for _, number := range []int{2, 4, 9, 10, 24} {
		all[number-1].Use = Prose
	}
	return all
}

// Title is the appendix's subject.
func (a Appendix) Title() Term { return Term("appendix." + strconv.Itoa(a.Number)) }

// Summary says what it holds, and what Kordon does with it or why it cannot.
func (a Appendix) Summary() Term { return a.Title() + ".summary" }

// Calculators lists those that belong to the appendix.
func (a Appendix) Calculators() []Calculator {
	return slices.DeleteFunc(slices.Clone(calculators), func(c Calculator) bool { return c.Appendix != a.Number })
}

// Case is the facts of a case that an appendix can judge. Its fields are worded under
// "f2.field.", and their choices under "f2.choice.", by their JSON names.
type Case interface{ Check() Findings }

// Calculator is a kind of case that the handbook offers a form for.
type Calculator struct {
	ID       string
	Appendix int
	blank    Case
}

// New returns a pointer to an empty case.
func (c Calculator) New() Case { return reflect.New(reflect.TypeOf(c.blank)).Interface().(Case) }

// Phrase gives the question that the calculator answers.
func (c Calculator) Phrase() (string, map[string]any) { return "f2.calculator." + c.ID, nil }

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
