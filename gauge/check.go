package gauge

import (
	"cmp"
	"slices"
)

// Conditions are what a list cannot say. A zero field is unknown.
type Conditions struct {
	Route               Route    `json:"route,omitempty"`
	Traction            Traction `json:"traction,omitempty"`
	LocomotiveCouplerMM int      `json:"locomotive_coupler_mm,omitempty"`
	BrakePercent        int      `json:"brake_percent,omitempty"` // Required, on 1435 mm.
	BridgeKmh           int      `json:"bridge_kmh,omitempty"`    // Posted on a temporary bridge.
	Banked              bool     `json:"banked,omitempty"`
	BadWeather          bool     `json:"bad_weather,omitempty"`
	Fast                bool     `json:"fast,omitempty"` // A passenger train above 120 km/h.
}

// Route is as much of a train's way as the rules ask about.
type Route string

// The routes with rules of their own, and the rest.
const (
	ToGate     Route = "gate"      // From Batyovo or Solovka through the X-ray gate (6.1, 12.11).
	FromChop   Route = "from_chop" // From Chop or Loop 3 (6.10).
	OtherRoute Route = "other"
)

// Choices lists the values that a form or an API call may give.
func (Route) Choices() []string {
	return []string{string(ToGate), string(FromChop), string(OtherRoute)}
}

// Traction is as much of the locomotive as the rules ask about.
type Traction string

// Diesel is any diesel locomotive but a single M62.
const (
	M62      Traction = "m62"
	Diesel   Traction = "diesel"
	Electric Traction = "electric"
)

// Choices lists the values that a form or an API call may give.
func (Traction) Choices() []string { return []string{string(M62), string(Diesel), string(Electric)} }

type rule func(*checker)

// ruleSet parts a gauge's rules by what can mend them: other wagons, or another order of the same.
type ruleSet struct{ load, order []rule }

var ruleSets = map[Gauge]ruleSet{
	Broad: {
		load: []rule{brakePipe, brakeModes, brakeForce, handBrakes, dangerWithPeople, banker, notOnBroad},
		order: []rule{
			emptiesAtRear, peopleInMiddle, shiftingLoads, broadBrakeOrder, broadCouplers, escortsInFront,
		},
	},
	Standard: {
		load: []rule{brakePipe, brakedMass, coachCount, neverBanked, dangerousLoads, exceptionalLoads},
		order: []rule{
			lightWagonsLast, standardBrakeOrder, brakeDistribution, everySecondBraked, standardBuffers,
			coachesAtRear, escortsInFront, barrierWagons, regaugedGroups, exceptionalPlaces,
		},
	},
}

// Check judges a list by every rule of its gauge.
func Check(list List, g Gauge, given Conditions) Report {
	c := newChecker(list, g, given)
	c.run([]rule{wagonNumbers, unreadWords})
	c.unplaced(list)
	c.run(ruleSets[g].load)
	c.run(ruleSets[g].order)
	slices.SortStableFunc(c.Findings, func(a, b Finding) int {
		return cmp.Compare(slices.Index(levels, a.Level), slices.Index(levels, b.Level))
	})
	const fewWagons = 3
	for i := range c.Findings {
		f := &c.Findings[i]
		if f.Wagons == nil {
			f.Wagons = []int{}
		}
		if len(f.Wagons) <= fewWagons {
			for _, position := range f.Wagons {
				f.numbers = append(f.numbers, c.at(position).Number)
			}
		}
	}
	c.PassedOver = append([]PassedOver{}, list.PassedOver...)
	c.Titles = list.shownTitles()
	c.Fit = c.Count(Error) == 0
	return c.Report
}

// checker is a train under examination. Its wagons are pointers, so that trying another order is cheap.
type checker struct {
	Report
	train                     []*Wagon
	given                     Conditions
	statesDanger, statesNotes bool
}

func newChecker(list List, g Gauge, given Conditions) *checker {
	c := &checker{given: list.complete(given), statesDanger: list.StatesDanger, statesNotes: list.StatesNotes}
	c.Gauge = g
	train := make([]*Wagon, len(list.Wagons))
	for i := range list.Wagons {
		train[i] = &list.Wagons[i]
	}
	c.take(train)
	return c
}

// take starts afresh on other wagons.
func (c *checker) take(train []*Wagon) {
	c.train = train
	c.Report = Report{Gauge: c.Gauge, Wagons: len(train), Findings: []Finding{}}
	c.Passenger = 2*len(c.where(isCoach)) > len(train)
	c.Axles = total(c, func(w *Wagon) (int, bool) { return w.Axles, w.Axles > 0 })
	c.Gross = total(c, (*Wagon).Gross)
	c.HandBrakes.Present = total(c, func(w *Wagon) (int, bool) { return known(w.HandBrakeAxles) })
	if mm := total(c, func(w *Wagon) (int, bool) { return w.LengthMM, w.LengthMM > 0 }); mm != nil {
		c.LengthM = new(float64(*mm) / 1000)
	}
}

func (c *checker) run(rules []rule) {
	for _, check := range rules {
		check(c)
	}
}

// total is nil unless every wagon's part is known.
func total[N int | Mass](c *checker, part func(*Wagon) (N, bool)) *N {
	var sum N
	for _, w := range c.train {
		n, ok := part(w)
		if !ok {
			return nil
		}
		sum += n
	}
	return &sum
}

func known[T any](p *T) (v T, ok bool) {
	if p == nil {
		return v, false
	}
	return *p, true
}

func (c *checker) at(position int) *Wagon { return c.train[position-1] }

// where lists the positions of the wagons that pass a test.
func (c *checker) where(test func(*Wagon) bool) []int { return c.among(1, len(c.train), test) }

// among is [checker.where] from first to last, as far as the train reaches.
func (c *checker) among(first, last int, test func(*Wagon) bool) (positions []int) {
	for p := max(first, 1); p <= min(last, len(c.train)); p++ {
		if test(c.at(p)) {
			positions = append(positions, p)
		}
	}
	return positions
}

// last is the position of the last wagon that passes a test, or zero.
func (c *checker) last(test func(*Wagon) bool) int {
	p := len(c.train)
	for p > 0 && !test(c.at(p)) {
		p--
	}
	return p
}

func (c *checker) any(test func(*Wagon) bool) bool { return c.last(test) > 0 }

func noted(note Note) func(*Wagon) bool { return func(w *Wagon) bool { return w.Has(note) } }
func isCoach(w *Wagon) bool             { return w.Type.IsCoach() }
func always(*Wagon) bool                { return true }

// ref is a rule's code with the clause that it is applied under.
type ref struct{ rule, clause string }

// add records a finding; the result is good until the next one.
func (c *checker) add(level Level, r ref, text string, wagons []int, facts ...any) *Finding {
	c.Findings = append(c.Findings, Finding{
		Ruling: Ruling{r.rule, level, r.clause}, Wagons: wagons,
		text: text, facts: facts, weight: max(len(wagons), 1),
	})
	return &c.Findings[len(c.Findings)-1]
}

// fail records an error about these wagons, if there are any.
func (c *checker) fail(r ref, text string, wagons []int, facts ...any) {
	if len(wagons) > 0 {
		c.add(Error, r, text, wagons, facts...)
	}
}

// misplaced is [checker.fail] for wagons that belong behind a position from first to last.
// It outweighs an error among neighbours, which is easier to mend afterwards.
func (c *checker) misplaced(r ref, text string, wagons []int, first, last int, facts ...any) {
	if len(wagons) > 0 {
		f := c.add(Error, r, text, wagons, facts...)
		f.home, f.weight = []int{first, last}, 3*len(wagons)
	}
}

// forbid records an error about wagons that must leave the train, if there are any.
func (c *checker) forbid(r ref, text string, wagons []int, facts ...any) {
	if len(wagons) > 0 {
		c.add(Error, r, text, wagons, facts...).out = wagons
	}
}

// lacks records that a rule could not be checked for want of a column on these wagons, if there are any.
func (c *checker) lacks(r ref, column string, wagons []int) {
	if len(wagons) > 0 {
		c.add(Unchecked, r, "lacks", wagons, "column", say("list.column."+column))
	}
}

// lacksColumn records that a rule could not be checked because the list has no such column.
func (c *checker) lacksColumn(r ref, column string) {
	c.add(Unchecked, r, "lacks_column", nil, "column", say("list.column."+column))
}

func (c *checker) lacksMass(r ref) {
	c.lacks(r, "tare_t", c.where(func(w *Wagon) bool { return w.Tare == 0 }))
	c.lacks(r, "load_t", c.where(func(w *Wagon) bool { return w.Load == nil }))
}

func wagonNumbers(c *checker) {
	places := make(map[Number][]int, len(c.train))
	r := ref{rule: "wagon.check_digit"}
	for i, w := range c.train {
		places[w.Number] = append(places[w.Number], i+1)
		switch {
		case !w.Number.wellSized():
			c.add(Error, r, "number_length", []int{i + 1}, "digits", len(w.Number))
		case !w.Number.Valid():
			c.add(Error, r, "check_digit", []int{i + 1}, "digit", w.Number.checkDigit())
		}
	}
	for i, w := range c.train {
		if same := places[w.Number]; len(same) > 1 && same[0] == i+1 {
			c.add(Error, ref{rule: "wagon.duplicate"}, "duplicate", same)
		}
	}
}
