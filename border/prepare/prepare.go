// Package prepare has what is said of a train before it leaves: its list, its driver, its pilot and its
// last wagon. It also checks them.
package prepare

import (
	"cmp"

	"kordon/border"
	"kordon/border/consist"
	"kordon/border/record"
	"kordon/gauge"
)

// Commands lists the commands that prepare a train.
func Commands() []record.Command {
	dispatchers := record.Who{record.Dispatcher}
	return []record.Command{
		record.Declare("list.attach", record.Who{record.Dispatcher, record.Stationmaster, record.Operator, record.System}, attachList),
		record.Declare("train.driver", dispatchers, nameDriver),
		record.Declare("train.pilot", dispatchers, namePilot),
		record.Declare("train.last_wagon", dispatchers, compareLastWagon, record.Report),
	}
}

// Resources lists the tables that the API serves.
func Resources() []record.Resource { return []record.Resource{consist.Lists.Resource()} }

type driverInput struct {
	border.TrainRef
	Driver string `json:"driver"`
}

// FormPilot tells the route who pilots a train, or that nobody does any longer.
const FormPilot border.Form = "pilot"

type crewResult struct {
	ID       string    `json:"id"`
	Findings []Finding `json:"findings,omitempty"`
}

func findToCrew(tx *record.Tx, ref border.TrainRef) (border.Train, error) {
	t, err := ref.FindOnRoute(tx)
	if err == nil && t.Cancelled != nil {
		err = t.RefuseCancelled(tx)
	}
	return t, err
}

// crewed stores a train whose crew has changed, says so, and checks the crew for the rest of its way.
func crewed(tx *record.Tx, t border.Train, form border.Form, person string, to ...string) crewResult {
	border.Trains.Put(tx, t.ID, t)
	m := border.Message{Form: form, Particulars: border.Particulars{Train: t.Number, Person: person}, Run: t.ID}
	return crewResult{border.Post(tx, m, to...).ID, crew(tx, t, t.Route[t.Leg:])}
}

// nameDriver rosters a driver, which gives him his trip page even if no order is due for him.
func nameDriver(tx *record.Tx, in driverInput) (crewResult, error) {
	t, err := findToCrew(tx, in.TrainRef)
	if err != nil {
		return crewResult{}, err
	}
	driver, err := border.FindHand(tx, "driver", in.Driver)
	if err != nil {
		return crewResult{}, err
	}
	t.Driver, t.DriverName, t.DriverRailway = driver.Handle(), driver.Name, driver.Railway
	return crewed(tx, t, border.FormDriver, driver.Name), nil
}

type pilotInput struct {
	border.TrainRef
	Pilot string `json:"pilot,omitempty" max:"80"` // Left out to strike him off.
}

func namePilot(tx *record.Tx, in pilotInput) (crewResult, error) {
	t, err := findToCrew(tx, in.TrainRef)
	if err != nil {
		return crewResult{}, err
	}
	t.Pilot = in.Pilot
	return crewed(tx, t, FormPilot, in.Pilot, t.Route...), nil
}

type lastWagonInput struct {
	border.TrainRef
	Papers      string `json:"papers" max:"24"`
	Certificate string `json:"certificate" max:"24"`
	Driver      string `json:"driver" max:"80"`
}

// Validate asks only for digits: a number that is wrong on the paper is what the check is for.
func (in lastWagonInput) Validate() error {
	digits := func(field, text string) error {
		if _, ok := gauge.ParseNumber(text); !ok {
			return record.Invalid(field, "wagon_number", nil)
		}
		return nil
	}
	return cmp.Or(digits("papers", in.Papers), digits("certificate", in.Certificate))
}

type lastWagonResult struct {
	ID       string `json:"id"`
	Agrees   bool   `json:"agrees"`
	AsListed *bool  `json:"as_listed"` // Whether the attached list ends in that wagon too; null without one.
}

func compareLastWagon(tx *record.Tx, in lastWagonInput) (lastWagonResult, error) {
	t, err := in.Standing(tx)
	if err != nil {
		return lastWagonResult{}, err
	}
	driver, _ := border.FindHand(tx, "driver", in.Driver) // Only his name is wanted, which namesakes share.
	check := border.LastWagon{Driver: cmp.Or(driver.Name, in.Driver), Stamp: tx.Stamp()}
	check.Papers, _ = gauge.ParseNumber(in.Papers)
	check.Certificate, _ = gauge.ParseNumber(in.Certificate)
	t.LastWagon = &check
	border.Trains.Put(tx, t.ID, t)

	m := border.Message{Form: border.FormLastWagon, Particulars: t.Particulars(), Run: t.ID}
	m.Person = check.Driver
	m.Slots = map[string]string{"papers": check.Papers.Painted(), "certificate": check.Certificate.Painted()}
	if !check.Agrees() {
		m.Form = border.FormLastWagonWrong
	}
	result := lastWagonResult{ID: border.Post(tx, m).ID, Agrees: check.Agrees()}
	if t.Consist != nil {
		result.AsListed = new(t.Consist.Last == check.Papers)
	}
	return result, nil
}
