package border

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
)

var crossingCommands = []record.Command{
	record.Declare("crossing.fail", dispatchers, failCrossing, record.Report),
	record.Declare("crossing.assess", dispatchers, assessCrossing),
	record.Declare("crossing.flagman", dispatchers, reportFlagman, record.Report),
}

// The messages about a level crossing. Its repair is that of its entry in the fault book.
const (
	FormCrossingFailed   Form = "crossing_failed"
	FormCrossingAssessed Form = "crossing_assessed"
	FormFlagman          Form = "flagman"
	FormNoFlagman        Form = "no_flagman"
)

// FailedCrossing is what the fault book holds of a level crossing that is out of order.
type FailedCrossing struct {
	f2.CrossingFault
	Km      float64 `json:"km"`
	Name    string  `json:"name,omitempty"`
	Station string  `json:"station,omitempty"` // Set if it lies within one.
	// Timed is false where F.2 and its deadlines do not apply.
	Timed   bool   `json:"timed,omitempty"`
	Flagman string `json:"flagman,omitempty"` // Who protects it now.
}

// Unprotected reports whether the crossing needs a flagman at an instant and has none.
func (c FailedCrossing) Unprotected(at time.Time) bool {
	return c.Timed && c.Flagman == "" && !at.Before(c.FlagmanFrom())
}

// OnOrders reports whether trains are told of it: of a full barrier only until its flagman has come.
func (c FailedCrossing) OnOrders() bool { return c.Damage != f2.FullBarrier || c.Flagman == "" }

// Findings gives the limits that go beyond the repair's deadline and the flagman.
func (c FailedCrossing) Findings() f2.Findings {
	return where(c.Check(), func(f f2.Finding) bool {
		return c.Timed && (f.Rule == "crossing.lights_only" || f.Rule == "crossing.closed_too_late")
	})
}

// Label returns the crossing's name or, if it has none, its chainage.
func (c FailedCrossing) Label() string { return cmp.Or(c.Name, network.Chainage(c.Km)) }

// FailedCrossings lists the open faults of level crossings that a place knows of.
func FailedCrossings(tx *record.Tx, place string) []Fault {
	return where(Faults.Find(tx, "open:"+place), func(f Fault) bool { return f.Crossing != nil })
}

func failedOn(tx *record.Tx, section *network.Section) []Fault {
	return where(FailedCrossings(tx, tx.Net.Keepers(section)[0]), func(f Fault) bool { return f.Section == section.ID })
}

// crossingItems tells of the section's failed crossings, by kilometre.
func (c Claim) crossingItems(tx *record.Tx, section *network.Section) []Item {
	faults := failedOn(tx, section)
	slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Compare(a.Crossing.Km, b.Crossing.Km) })
	var all []Item
	for _, f := range faults {
		crossing := f.Crossing
		if !crossing.OnOrders() || tx.At.Before(f.Found.At.Truncate(time.Minute)) {
			continue
		}
		item := crossing.Item()
		slots := f2.Slots{From: f2.Place(c.From), To: f2.Place(c.To), Chainage: f2.ChainageAt(crossing.Km)}
		if item == "22.2.6" {
			slots.Crossing = crossing.Label()
		}
		if item == "22.2.6" || item == "22.2.7" {
			slots.Place = f2.Place(crossing.Station)
		}
		all = append(all, appendixItems(f.ID+":"+item, item, slots, c.particulars())...)
	}
	return all
}

type crossingInput struct {
	// The section may be left out for a crossing that the network lists.
	From       string            `json:"from,omitempty" kind:"place"`
	To         string            `json:"to,omitempty" kind:"place"`
	Chainage   f2.Chainage       `json:"chainage" max:"20"`
	Crossing   string            `json:"crossing,omitempty" max:"40"`
	Damage     f2.CrossingDamage `json:"damage"`
	InStation  bool              `json:"in_station,omitempty"` // That of "from", on its side towards "to".
	ShowsWhite bool              `json:"shows_white,omitempty"`
}

// locate returns the crossing's section, and fills in what the network knows of the crossing.
func (in *crossingInput) locate(tx *record.Tx, km float64) (*network.Section, error) {
	section, listed := tx.Net.Crossing(km)
	if in.To != "" {
		named, err := stretchRef{in.From, in.To}.find(tx)
		if err != nil || named != section { // Each section may count its own kilometres.
			return named, err
		}
	}
	if listed == nil {
		return nil, record.Invalid("to", "unlisted_crossing", record.Facts{"chainage": network.Chainage(km)})
	}
	in.Crossing = cmp.Or(in.Crossing, listed.ID)
	if barrier := listed.Protection == "barrier"; listed.Protection != "" && barrier != (in.Damage == f2.FullBarrier) {
		return nil, record.Invalid("damage", "other_protection", record.Facts{"chainage": network.Chainage(km), "barrier": barrier})
	}
	if in.InStation && in.To == "" {
		return nil, record.Invalid("to", "which_station", nil)
	}
	return section, needPost(tx, tx.Net.Keepers(section)...)
}

type crossingResult struct {
	ID          string    `json:"id"`
	Item        string    `json:"item"`
	RepairBy    time.Time `json:"repair_by,omitzero"`
	FlagmanFrom time.Time `json:"flagman_from,omitzero"`
}

func (f Fault) crossingResult() crossingResult {
	result := crossingResult{ID: f.ID, Item: f.Crossing.Item()}
	if f.Crossing.Timed {
		result.RepairBy, result.FlagmanFrom = f.Crossing.Deadline(), f.Crossing.FlagmanFrom()
	}
	return result
}

func (f Fault) crossingMessage(form Form) Message {
	m := Message{Form: form, About: f.ID}
	m.Section, m.Km, m.Number, m.Until = f.Section, &f.Crossing.Km, f.Crossing.Name, f.crossingResult().RepairBy
	return m
}

func failCrossing(tx *record.Tx, in crossingInput) (crossingResult, error) {
	km, err := kmOf(in.Chainage)
	if err != nil {
		return crossingResult{}, err
	}
	section, err := in.locate(tx, km)
	if err != nil {
		return crossingResult{}, err
	}
	for _, open := range failedOn(tx, section) {
		if open.Crossing.Km == km {
			facts := record.Facts{"crossing": open.Crossing.Label(), "time": open.Found.At}
			return crossingResult{}, record.Refuse("crossing.already_failed", "F.2 28.3.2", facts).On("chainage")
		}
	}
	crossing := FailedCrossing{
		CrossingFault: f2.CrossingFault{Damage: in.Damage, Found: tx.At, InStation: in.InStation, ShowsWhite: in.ShowsWhite},
		Km:            km, Name: in.Crossing, Timed: UnderF2(tx.Net, section.Ends[:]...),
	}
	if in.InStation {
		crossing.Station = section.Across(in.To)
		crossing.Timed = UnderF2(tx.Net, crossing.Station)
	}
	f := Fault{Section: section.ID, Places: tx.Net.Keepers(section), Finding: "level_crossing", Found: tx.Stamp(), Crossing: &crossing}
	alert(tx, f.crossingMessage(FormCrossingFailed), f.Places...)
	f.ID = openFault(tx, f)
	return f.crossingResult(), nil
}

// findCrossing is findOpen for the fault of a level crossing.
func (ref faultRef) findCrossing(tx *record.Tx) (Fault, error) {
	if f, ok := Faults.Get(tx, ref.Fault); ok && f.Crossing == nil {
		return f, record.NotFound("fault", ref.Fault)
	}
	return ref.findOpen(tx)
}

type assessInput struct {
	faultRef
	Damage          f2.CrossingDamage `json:"damage,omitempty"`
	ShowsWhite      *bool             `json:"shows_white,omitempty"`
	RoadClosedFrom  time.Time         `json:"road_closed_from,omitzero"`
	RoadClosedUntil time.Time         `json:"road_closed_until,omitzero"`
	Reason          Reason            `json:"reason" kind:"note"`
}

// assessCrossing enters what the repairer found when he could not mend it (11.2.7), or that the
// road is closed (11.2.8). The deadline still counts from the discovery.
func assessCrossing(tx *record.Tx, in assessInput) (crossingResult, error) {
	f, err := in.findCrossing(tx)
	if err != nil {
		return crossingResult{}, err
	}
	c := f.Crossing
	c.Damage, c.ShowsWhite = cmp.Or(in.Damage, c.Damage), *cmp.Or(in.ShowsWhite, &c.ShowsWhite)
	c.RoadClosedFrom, c.RoadClosedUntil = cmp.Or(in.RoadClosedFrom, c.RoadClosedFrom), cmp.Or(in.RoadClosedUntil, c.RoadClosedUntil)
	if err := refuseBy("crossing.road_closure", c.Check()); err != nil {
		return crossingResult{}, err
	}
	m := f.crossingMessage(FormCrossingAssessed)
	m.Reason = in.Reason
	alert(tx, m, f.Places...)
	f.act(tx, FaultAction{Text: in.Reason})
	return f.crossingResult(), nil
}

type flagmanInput struct {
	faultRef
	Name string `json:"name,omitempty"` // Left out when the flagman has gone.
}

func reportFlagman(tx *record.Tx, in flagmanInput) (record.Made, error) {
	f, err := in.findCrossing(tx)
	if err != nil {
		return record.Made{}, err
	}
	m := f.crossingMessage(FormFlagman)
	if in.Name == "" {
		m.Form = FormNoFlagman
	}
	m.Person, f.Crossing.Flagman = in.Name, in.Name
	f.act(tx, FaultAction{Flagman: &in.Name})
	return alert(tx, m, f.Places...), nil
}
