// Package consist has a train's list of wagons as it is stored, and what the traffic rules need to know of it.
package consist

import (
	"errors"

	"kordon/border/record"
	"kordon/gauge"
	"kordon/gauge/table"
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
var Lists = record.Table[TrainList]{Name: "lists", Readers: record.Who{record.Dispatcher, record.Stationmaster, record.Customs, record.Traction}, Tags: func(l TrainList) []string {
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

func (l TrainList) wagonTags() (tags []string) {
	for _, w := range l.List.Wagons {
		tags = append(tags, "wagon:"+string(w.Number))
	}
	return tags
}

// Consist sums up the train list that is attached to a train.
type Consist struct {
	List    string  `json:"list"`
	Wagons  int     `json:"wagons"`
	GrossT  float64 `json:"gross_t,omitempty"`
	LengthM float64 `json:"length_m,omitempty"`
	Fit     bool    `json:"fit"`
	Guarded bool    `json:"guarded,omitempty"`

	Last      gauge.Number `json:"last_wagon,omitempty"`
	Errors    int          `json:"faults,omitempty"`
	Warnings  int          `json:"warnings,omitempty"`
	Unchecked int          `json:"unchecked,omitempty"` // While there are any, fit means only that no fault was found.
}

// Summary checks the list, and sums it up.
func (l TrainList) Summary() *Consist {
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
