package border

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

var workCommands = []record.Command{
	record.Declare("work.request", dispatchers, requestWorkTrains),
	record.Declare("work.unit_in", dispatchers, reportUnitIn, record.Report),
}

// The messages about work trains. Their line clear has the ordinary forms.
const (
	FormUnitIn    Form = "unit_in"
	FormStabled   Form = "stabled"
	FormCollected Form = "collected"
)

// Unit is one work train or machine of a group that runs under one line clear.
type Unit struct {
	unitInput
	In *record.Stamp `json:"in,omitempty"`
}

func (u Unit) String() string { return fmt.Sprintf("MRN %d", u.Number) }

// unitList writes the units in figures, so that it reads alike in every language.
func (c Claim) unitList() string {
	list := make([]string, len(c.Units))
	for i, u := range c.Units {
		list[i] = fmt.Sprintf("%s, %s: %d (%s)", u, u.Name, u.Vehicles, u.Serials)
	}
	return strings.Join(list, "; ")
}

// UnitsOut lists the units that have not been reported in since the group left.
func (c Claim) UnitsOut() []Unit {
	return where(c.Units, func(u Unit) bool { return u.In == nil || c.Departed == nil || u.In.Seq < c.Departed.Seq })
}

// needUnitsIn holds back the arrival report until the last unit is in (31.3.19).
func (c Claim) needUnitsIn(in returnInput) error {
	if out := c.UnitsOut(); len(out) > 0 && in.complete(c) {
		return record.Refuse("work.units_out", "F.2 31.3.19", record.Facts{"train": c.Train, "units": out})
	}
	return nil
}

// WorkTrains lists the open claims of the groups that run in the possession.
func (p Possession) WorkTrains(tx *record.Tx) []Claim {
	return where(OpenClaims(tx), func(c Claim) bool { return c.Possession == p.ID && c.Purpose == "" })
}

type unitInput struct {
	Number   int    `json:"number" min:"1" max:"99"` // It runs as "MRN" and this.
	Name     string `json:"name" max:"60"`
	Vehicles int    `json:"vehicles" min:"1" max:"200"`
	Serials  string `json:"serials" max:"100"` // Those on its number boards.
}

// MaxUnits is the largest group; the tag of workInput.Units says the same.
const MaxUnits = 12

type workInput struct {
	PossessionRef
	Gauge         gauge.Gauge `json:"gauge"`
	Units         []unitInput `json:"units" items:"12"`
	Chainage      f2.Chainage `json:"chainage" max:"20"`
	Minutes       int         `json:"minutes" min:"1" max:"10000"`
	ReturnMinutes int         `json:"return_minutes" min:"1" max:"1000"`
	LeaveBy       time.Time   `json:"leave_by,omitzero"`
	SpeedKmh      int         `json:"speed_kmh" min:"1" max:"200"`
	Continues     bool        `json:"continues,omitempty"`
	PropelledOut  bool        `json:"propelled_out,omitempty"`
	PropelledBack bool        `json:"propelled_back,omitempty"`
	TrackLaying   bool        `json:"track_laying,omitempty"`

	Daylight       bool   `json:"daylight,omitempty"`
	PoorVisibility bool   `json:"poor_visibility,omitempty"`
	Instructions   string `json:"instructions,omitempty" kind:"note"`
	Signals        string `json:"unworked_signals,omitempty" kind:"note"`
}

func (in workInput) Validate() error {
	for i, unit := range in.Units {
		if slices.ContainsFunc(in.Units[:i], func(earlier unitInput) bool { return earlier.Number == unit.Number }) {
			return record.Invalid("units", "unit_twice", record.Facts{"number": unit.Number})
		}
	}
	_, err := KmOf(in.Chainage)
	return err
}

// maxTrainNumber is the longest number that a train field takes.
const maxTrainNumber = 16

// number names the group by its units, or if that is too long by the first and the last.
func (in workInput) number() string {
	numbers := make([]string, len(in.Units))
	for i, unit := range in.Units {
		numbers[i] = strconv.Itoa(unit.Number)
	}
	if all := "MRN " + strings.Join(numbers, "/"); len(all) <= maxTrainNumber {
		return all
	}
	return "MRN " + numbers[0] + "-" + numbers[len(numbers)-1]
}

type workResult struct {
	ID       string      `json:"id"` // The claim's.
	Train    string      `json:"train"`
	LeaveBy  time.Time   `json:"leave_by"`
	Findings f2.Findings `json:"findings,omitempty"`
}

// requestWorkTrains asks for one line clear for a whole group (31.3.18). From here on the group is a
// train like any other, except that its possession does not keep it out.
func requestWorkTrains(tx *record.Tx, in workInput) (workResult, error) {
	p, err := in.Find(tx, Started)
	if err != nil {
		return workResult{}, err
	}
	t, err := in.run(tx, p)
	if err != nil {
		return workResult{}, err
	}
	c := newClaim(tx, "", t, t.Route...)
	c.Possession = p.ID
	for _, unit := range in.Units {
		c.Units = append(c.Units, Unit{unitInput: unit})
	}
	km, _ := KmOf(in.Chainage)
	if !in.Continues {
		c.ReturnKm = &km
	}
	leaveBy, found, err := in.judge(tx, p, c)
	if err = cmp.Or(NeedWithin(tx, "chainage", km, tx.Net.Section(p.Section)), err); err != nil {
		return workResult{}, err
	}
	c.Instructions = in.order(c, leaveBy)
	Trains.Put(tx, t.ID, t)
	if c, err = c.ask(tx, t); err != nil {
		return workResult{}, err
	}
	Post(tx, c.requestMessage(), c.To)
	return workResult{c.ID, c.Train, leaveBy, found}, nil
}

// run makes the group's run, from the acting place to the far end of the possessed section. On a
// controlled line, other sections may lie before that one.
func (in workInput) run(tx *record.Tx, p Possession) (Train, error) {
	section := tx.Net.Section(p.Section)
	way := tx.Net.Route(tx.Here, section.Ends[0], in.Gauge)
	if !slices.Contains(way, section.Ends[1]) {
		way = append(way, section.Ends[1])
	}
	switch own := section.Segments(in.Gauge); {
	case len(own) == 0 || !slices.Contains(p.Segments, own[0]):
		return Train{}, record.Invalid("gauge", "not_possessed", record.Facts{"gauge": in.Gauge})
	case way[0] != tx.Here || len(way) < 2:
		return Train{}, record.Invalid("gauge", "no_route", record.Facts{"gauge": in.Gauge})
	case in.Continues && tx.Net.Crosses(section.Ends[:]...):
		return Train{}, record.Refuse("work.crosses", "G5", nil).On("continues")
	}
	return Train{
		ID: Trains.NewID(tx), Number: in.number(), Date: network.Day(tx.At, tx.Net.Zone(tx.Here)), Kind: Service, Gauge: in.Gauge,
		Route: way, Departs: tx.At, Planned: tx.Stamp(), WorkTrain: true,
	}, nil
}

// isNewGroup reports whether the run is being made by its request, so that nobody could sign on for
// it or announce it yet. Its next permission asks for both.
func (t Train) isNewGroup(tx *record.Tx) bool { return t.WorkTrain && t.Planned.Seq == tx.Seq }

// needPossession refuses a work train whose possession has ended, as it may have under a voided report.
func (c Claim) needPossession(tx *record.Tx) error {
	if p, ok := Possessions.Get(tx, c.Possession); ok && c.Purpose == "" && p.Stage != Started {
		return record.Refuse("possession.stale", "F.2 23.2", record.Facts{"section": tx.Net.NameOf(p.Section), "stage": p.Stage})
	}
	return nil
}

// judge applies appendix 31 to the group, together with those that are already out or asked for.
func (in workInput) judge(tx *record.Tx, p Possession, c Claim) (time.Time, f2.Findings, error) {
	all := f2.WorkTrains{
		Units: len(c.Units), SpeedKmh: in.SpeedKmh, TrackLaying: in.TrackLaying, Propelled: in.PropelledOut || in.PropelledBack,
		Daylight: in.Daylight, PoorVisibility: in.PoorVisibility, NoCommunication: SectionOf(tx, p.Section).Silence != nil,
		PossessionEnds: p.Until, ReturnMinutes: float64(in.ReturnMinutes),
	}
	for _, other := range p.WorkTrains(tx) {
		for _, unit := range other.Units {
			if slices.ContainsFunc(c.Units, func(own Unit) bool { return own.Number == unit.Number }) {
				return time.Time{}, nil, record.Refuse("work.number_in_use", "F.2 31.3.15", record.Facts{"unit": unit}).On("units")
			}
		}
		all.Units += len(other.Units)
		all.BothEnds = all.BothEnds || other.From != c.From
	}
	leaveBy := cmp.Or(in.LeaveBy, all.LeaveBy())
	if leaveBy.After(all.LeaveBy()) || leaveBy.Before(tx.At.Add(time.Duration(in.Minutes)*time.Minute)) {
		facts := record.Facts{"minutes": in.Minutes, "latest": all.LeaveBy(), "until": p.Until}
		return leaveBy, nil, record.Refuse("work.overruns", "F.2 31.3.20", facts)
	}
	found := all.Check()
	return leaveBy, found, RefuseBy("work.not_allowed", found)
}

// order is item 22.2.40, which every unit is given.
func (in workInput) order(c Claim, leaveBy time.Time) []Item {
	way := c.Way()
	slots := f2.Slots{
		From: f2.Place(way[len(way)-2]), To: f2.Place(c.To), Station: f2.Place(c.From), Chainage: in.Chainage, Minutes: in.Minutes,
		Continues: in.Continues, LeaveBy: leaveBy, Instructions: in.Instructions, UnworkedSignals: in.Signals,
		OffTimetable: true, SpeedKmh: in.SpeedKmh, Speed2Kmh: in.SpeedKmh, PropelledOut: in.PropelledOut, PropelledBack: in.PropelledBack,
	}
	if in.Continues {
		slots.Station = slots.To
	}
	return appendixItems(c.ID, "22.2.40", slots, c.particulars())
}

// finishUnusedGroup closes the run of a group whose request came to nothing. It exists only for that
// one line clear, and must not be asked for again as an ordinary train.
func (c Claim) finishUnusedGroup(tx *record.Tx) {
	if len(c.Units) > 0 && c.Departed == nil {
		t, _ := Trains.Get(tx, c.Run)
		t.Finished = true
		Trains.Put(tx, t.ID, t)
	}
}

type unitInInput struct {
	ClaimRef
	Unit int `json:"unit" min:"1" max:"99"`
}

type unitInResult struct {
	ID  string `json:"id"`
	Out int    `json:"out"` // How many units are still on the line.
}

func reportUnitIn(tx *record.Tx, in unitInInput) (unitInResult, error) {
	_, c, err := in.findOut(tx, eitherEnd)
	if err != nil {
		return unitInResult{}, err
	}
	isIt := func(u Unit) bool { return u.Number == in.Unit }
	i := slices.IndexFunc(c.Units, isIt)
	switch {
	case i < 0:
		return unitInResult{}, record.NotFound("unit", strconv.Itoa(in.Unit))
	case !slices.ContainsFunc(c.UnitsOut(), isIt):
		facts := record.Facts{"unit": c.Units[i], "time": c.Units[i].In.At, "place": tx.Net.NameOf(c.Units[i].In.Place)}
		return unitInResult{}, record.Refuse("work.already_in", "F.2 31.3.19", facts).On("unit")
	}
	c.Units[i].In = new(tx.Stamp())
	c.save(tx)
	p := Particulars{Train: c.Train, Section: c.Section, To: tx.Here, Number: c.Units[i].String()}
	made := Post(tx, Message{Form: FormUnitIn, Particulars: p, Run: c.Run, Claim: c.ID}, c.From, c.To)
	return unitInResult{made.ID, len(c.UnitsOut())}, nil
}
