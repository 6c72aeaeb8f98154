package border

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Checked is one limit as it was applied to a claim that it did not refuse. One that lacks its figure
// or the train's is never passed.
type Checked struct {
	Limit   string      `json:"limit"`
	Verdict gauge.Level `json:"verdict"`
	Clause  string      `json:"clause"`
	Value   float64     `json:"value,omitempty"`
	Most    float64     `json:"most,omitempty"`
}

// Phrase gives the check's text in the catalogue.
func (c Checked) Phrase() (string, record.Facts) {
	facts := record.Facts{"limit": record.Term("limit." + c.Limit), "clause": c.Clause, "value": c.Value, "most": c.Most}
	return "limit." + string(c.Verdict), facts
}

// Checks is the limits as they were applied to a claim.
type Checks []Checked

// verdicts gives each check's verdict by the name of its limit.
func (c Claim) verdicts() map[string]gauge.Level {
	verdicts := map[string]gauge.Level{}
	for _, checked := range c.Checks {
		verdicts[checked.Limit] = checked.Verdict
	}
	return verdicts
}

// measure notes how a figure stands to its limit, and reports whether it is known to be above it.
func (all *Checks) measure(limit string, check *network.Check, value, most float64) bool {
	checked := Checked{Limit: limit, Verdict: gauge.Passed, Clause: check.Clause, Value: value, Most: most}
	if value == 0 || most == 0 {
		checked.Verdict = gauge.Unchecked
	} else if value > most {
		checked.Verdict = gauge.Warning
	}
	*all = append(*all, checked)
	return checked.Verdict == gauge.Warning
}

// least returns the lowest of a limit along the way. A train within all that are known is not known
// to be within the others, so then it is zero.
func (c Claim) least(net *network.Network, value float64, of func(*network.Section) float64) float64 {
	lowest, gap := math.Inf(1), false
	for _, leg := range c.legs(net) {
		if limit := of(net.Section(leg.Section)); limit > 0 {
			lowest = min(lowest, limit)
		} else {
			gap = true
		}
	}
	if gap && value <= lowest {
		return 0
	}
	return lowest
}

// limits applies each limit that a controlled line selects, and refuses for those that bar a train.
func (c Claim) limits(tx *record.Tx, t Train) (all Checks, err error) {
	if c.Via == nil {
		return nil, nil
	}
	makeup := t.makeup()
	if check := tx.Net.Check(network.Length); check != nil {
		all.measure("length", check, makeup.LengthM, c.generalLength(tx.Net, makeup.LengthM))
		if end := tx.Net.Place(c.To); end.Track(c.Track) != nil && end.Unstaffed() {
			all.measure("track_length", check, makeup.LengthM, end.Track(c.Track).Metres)
		}
	}
	// A passenger train may be a railcar, which can be counted at any length.
	if most, clause := f2.MostCountable(); makeup.DriverOnly && c.Kind != Passenger && makeup.WagonCount > most {
		all.measure("counting", &network.Check{Clause: "F.2 " + clause}, float64(makeup.WagonCount), float64(most))
	}
	err = cmp.Or(c.checkLoad(tx, makeup, &all), c.checkRear(tx, makeup, &all), c.checkDaylight(tx, &all))
	return all, err
}

func (c Claim) generalLength(net *network.Network, length float64) float64 {
	return c.least(net, length, func(s *network.Section) float64 { return s.TrainLengthM })
}

func (c Claim) checkLoad(tx *record.Tx, makeup Makeup, all *Checks) error {
	facts := c.facts(tx)
	if check := tx.Net.Check(network.AxleLoad); check != nil {
		most := c.least(tx.Net, makeup.AxleLoadKN, func(s *network.Section) float64 { return s.AxleLoadKN })
		if all.measure("axle_load", check, makeup.AxleLoadKN, most) {
			facts["value"], facts["most"] = makeup.AxleLoadKN, most
			return refuseAt("limit.axle_load", check.Clause, facts)
		}
	}
	if check, most := tx.Net.Check(network.Wagons), tx.Net.Place(c.To).MaxWagons; check != nil && most > 0 {
		if all.measure("wagons", check, float64(makeup.WagonCount), float64(most)) {
			facts["value"], facts["most"] = makeup.WagonCount, most
			return refuseAt("limit.wagons", check.Clause, facts)
		}
	}
	check := tx.Net.Check(network.SpecialLoads)
	switch {
	case check == nil || makeup.SpecialLoad == "" || makeup.LoadPermit != "":
	case slices.Contains(check.Barred, makeup.SpecialLoad):
		facts["value"] = makeup.SpecialLoad
		return refuseAt("limit.special_load", check.Clause, facts)
	case check.Barred == nil:
		all.measure("special_load", check, 0, 0)
	}
	return nil
}

func (c Claim) checkRear(tx *record.Tx, makeup Makeup, all *Checks) error {
	check := tx.Net.Check(network.RearLocomotive)
	serves := func(places []string) bool { return slices.Contains(places, c.From) || slices.Contains(places, c.To) }
	if check == nil || makeup.RearEngine || makeup.RearCoach && serves(check.Except) {
		return nil
	}
	facts := c.facts(tx)
	facts["value"], facts["most"] = makeup.LengthM, check.Metres
	switch {
	case serves(check.Places) && c.Kind == Freight:
		return refuseAt("limit.rear_locomotive/place", check.Clause, facts)
	case all.measure("rear_locomotive", check, makeup.LengthM, check.Metres):
		return refuseAt("limit.rear_locomotive", check.Clause, facts)
	}
	return nil
}

// checkDaylight takes daylight to last from sunrise to sunset.
func (c Claim) checkDaylight(tx *record.Tx, all *Checks) error {
	check := tx.Net.Check(network.Daylight)
	if check == nil {
		return nil
	}
	rise, set := check.Sun(tx.At, tx.Net.Zone(c.From))
	if tx.At.Before(rise) || tx.At.After(set) || c.Arrives.After(set) {
		facts := record.Facts{"train": c.Train, "rise": record.TimeOfDay(rise), "set": record.TimeOfDay(set)}
		return refuseAt("limit.daylight", check.Clause, facts)
	}
	checked := Checked{Limit: "daylight", Verdict: gauge.Passed, Clause: check.Clause}
	if !c.Arrives.After(tx.At) { // Not given, or overtaken by events.
		checked.Verdict = gauge.Unchecked
	}
	*all = append(*all, checked)
	return nil
}

// figure writes a whole number for a message, rounded up; zero is unknown, and blank.
func figure(x float64) string {
	if x == 0 {
		return ""
	}
	return strconv.Itoa(int(math.Ceil(x)))
}
