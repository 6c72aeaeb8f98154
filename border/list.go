package border

import (
	"errors"
	"strconv"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
	"kordon/gauge/table"
)

var listCommands = []record.Command{
	record.Declare("list.attach", record.Who{record.Dispatcher, record.Stationmaster, record.Operator, record.System}, attachList),
	record.Declare("train.ready", record.Who{record.Dispatcher, record.Operator}, orByCrew(reportReady), record.Report, record.Crews),
	record.Declare("train.last_wagon", dispatchers, compareLastWagon, record.Report),
}

// The messages about a train's list.
const (
	FormList        Form = "list"
	FormListUnfit   Form = "list_unfit"
	FormListGuarded Form = "list_guarded"
)

// TrainList is a list as it was attached to a run. A correction is a new one; the train's
// [Consist] names the one in force.
type TrainList struct {
	ID         string           `json:"id"`
	Run        string           `json:"run"`
	Train      string           `json:"train"`
	Gauge      gauge.Gauge      `json:"gauge"`
	List       gauge.List       `json:"list"`
	Conditions gauge.Conditions `json:"conditions"`
	Replaces   string           `json:"replaces,omitempty"`
	Wording    string           `json:"wording"` // The id of the wording that its papers are printed with.
	Stamp      record.Stamp     `json:"stamp"`
}

// Lists are found by "run:ID" and "wagon:NUMBER".
var Lists = record.Table[TrainList]{Name: "lists", Readers: trainReaders, Tags: func(l TrainList) []string {
	return append(record.Tagged("run", l.Run), l.wagonTags()...)
}}

// Check judges the list.
func (l TrainList) Check() gauge.Report { return gauge.Check(l.List, l.Gauge, l.Conditions) }

// ListConditions are what the sender knows about a train beyond its list.
type ListConditions struct {
	Traction            gauge.Traction `json:"traction,omitempty"`
	LocomotiveCouplerMM int            `json:"locomotive_coupler_mm,omitempty" min:"500" max:"1500"`
	BrakePercent        int            `json:"brake_percent,omitempty" min:"1" max:"300"`
	BridgeKmh           int            `json:"bridge_kmh,omitempty" min:"2" max:"200"`
	Banked              bool           `json:"banked,omitempty"`
	BadWeather          bool           `json:"bad_weather,omitempty"`
	Fast                bool           `json:"fast,omitempty"`
}

// On returns the conditions of a check on the given route.
func (c ListConditions) On(route gauge.Route) gauge.Conditions {
	return gauge.Conditions{
		Route: route, Traction: c.Traction, LocomotiveCouplerMM: c.LocomotiveCouplerMM, BrakePercent: c.BrakePercent,
		BridgeKmh: c.BridgeKmh, Banked: c.Banked, BadWeather: c.BadWeather, Fast: c.Fast,
	}
}

// ListRoute is the train's route as the marshalling rules see it.
func (t Train) ListRoute(net *network.Network) gauge.Route {
	switch origin := net.Railway(t.Origin()); {
	case t.GateAhead(net) != nil:
		return gauge.ToGate
	case t.Gauge == gauge.Standard && origin != nil && origin.Gauge == gauge.Broad:
		return gauge.FromChop
	}
	return gauge.OtherRoute
}

// ReadList reads a train list, and blames a field if it cannot.
func ReadList(field string, file []byte) (gauge.List, error) {
	list, err := gauge.Read(file)
	return list, Unreadable(field, err)
}

// Unreadable makes a refusal of what is wrong with a file. Any other error stays as it is.
func Unreadable(field string, err error) error {
	if cause, ok := errors.AsType[*table.Error](err); ok {
		return record.Invalid(field, "list_file", record.Facts{"cause": cause})
	}
	return err
}

type attachInput struct {
	TrainRef
	List string `json:"list" kind:"document"`
	// BasedOn is the list that the train had when the sender began his own, or [NoList].
	BasedOn string `json:"based_on,omitempty" kind:"id"`
	ListConditions
}

// NoList stands for the list of a train that has none.
const NoList = "none"

// ListID returns the id of the train's list, or [NoList].
func (t Train) ListID() string {
	if t.Consist == nil {
		return NoList
	}
	return t.Consist.List
}

// Validate keeps a file that cannot be read out of the journal.
func (in attachInput) Validate() error {
	_, err := ReadList("list", []byte(in.List))
	return err
}

type attachResult struct {
	ID string `json:"id"`
	Consist
}

// attachList takes an unfit list too: the receiver must see the train as it is.
func attachList(tx *record.Tx, in attachInput) (attachResult, error) {
	t, err := in.FindOnRoute(tx)
	if err != nil {
		return attachResult{}, err
	}
	if t.Cancelled != nil {
		return attachResult{}, t.refuseCancelled(tx)
	}
	if newer, ok := Lists.Get(tx, t.ListID()); ok && in.BasedOn != "" && in.BasedOn != newer.ID {
		return attachResult{}, record.Refuse("list.stale", "", record.Facts{"train": t.Number, "name": newer.Stamp.Name, "time": newer.Stamp.At})
	}
	l := TrainList{
		ID: Lists.NewID(tx), Run: t.ID, Train: t.Number, Gauge: t.Gauge,
		Conditions: in.On(t.ListRoute(tx.Net)), Wording: tx.Wording("list."), Stamp: tx.Stamp(),
	}
	if l.List, err = ReadList("list", []byte(in.List)); err != nil {
		return attachResult{}, err
	}
	var before Consist
	if t.Consist != nil {
		before = *t.Consist
	}
	l.Replaces, t.Consist = before.List, l.consist()
	Lists.Put(tx, l.ID, l)
	t.announceList(tx, before)
	Trains.Put(tx, t.ID, t)
	return attachResult{l.ID, *t.Consist}, nil
}

// recheckList judges the list again if an amendment has changed what it was attached under.
func (t *Train) recheckList(tx *record.Tx) {
	if t.Consist == nil {
		return
	}
	l, _ := Lists.Get(tx, t.Consist.List)
	if route := t.ListRoute(tx.Net); l.Train != t.Number || l.Gauge != t.Gauge || l.Conditions.Route != route {
		l.ID, l.Replaces = Lists.NewID(tx), l.ID
		l.Train, l.Gauge, l.Conditions.Route = t.Number, t.Gauge, route
		Lists.Put(tx, l.ID, l)
		t.Consist = l.consist()
	}
}

func (l TrainList) consist() *Consist {
	report := l.Check()
	c := &Consist{
		List: l.ID, Wagons: report.Wagons, Last: l.List.Last(), Guarded: l.List.Guarded(),
		Fit: report.Fit, Errors: report.Count(gauge.Error),
		Warnings: report.Count(gauge.Warning), Unchecked: report.Count(gauge.Unchecked),
	}
	if report.Gross != nil {
		c.GrossT = report.Gross.Tonnes()
	}
	if report.LengthM != nil {
		c.LengthM = *report.LengthM
	}
	return c
}

// announceList tells the places on the route. It alerts them if the list is unfit while line clear
// is already asked for, or if it shows people aboard after the gate was told of none.
func (t *Train) announceList(tx *record.Tx, before Consist) {
	m := Message{Form: FormList, Particulars: t.particulars(), Run: t.ID}
	m.Slots = map[string]string{"wagons": strconv.Itoa(t.Consist.Wagons), "last": t.Consist.Last.Painted()}
	send := Post
	if !t.Consist.Fit {
		m.Form = FormListUnfit
		if len(t.claims(tx)) > 0 {
			send = Alert
		}
	}
	send(tx, m, t.Route...)
	// People would be irradiated, so the gate waits until a new notice says otherwise.
	if t.Consist.Guarded && !before.Guarded && t.Gate.Notice != nil && !t.Gate.Guarded && !t.Finished {
		t.Gate.Guarded, m.Form = true, FormListGuarded
		Alert(tx, m, t.Route...)
	}
}

// RunningStatus is how TAF TSI would report a message about the train: "" unless it is a departure
// or an arrival that stands.
func (t Train) RunningStatus(m Message) gauge.RunningStatus {
	left, arrived := m.Form == FormDeparted || m.Form == FormIrregular, m.Form == FormArrived
	switch {
	case m.Void() || len(t.Route) == 0:
	case left && m.From == t.Origin():
		return gauge.LeftOrigin
	case left:
		return gauge.LeftOnTheWay
	case arrived && m.To == t.Destination():
		return gauge.ArrivedAtDestination
	case arrived:
		return gauge.ArrivedOnTheWay
	}
	return ""
}
