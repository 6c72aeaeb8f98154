package billing

import (
	"cmp"

	"kordon/border/record"
	"kordon/border/roster"
)

// drivenBy names the job's driver, or keeps the one that it has, and checks him for the way from
// the supplier's border station or the stated origin. A borrowed locomotive goes nowhere.
func (j *Job) drivenBy(tx *record.Tx, driver string) error {
	if driver == "" && j.Driver == "" {
		return nil
	}
	if driver != "" {
		crew, _ := roster.CrewOf(tx, j.Supplier, driver)
		account, err := tx.FindDriver("driver", cmp.Or(crew.User, driver), j.Supplier)
		if err != nil {
			return err
		}
		j.Driver, j.DriverName = cmp.Or(account.User, account.Name), cmp.Or(crew.Name, account.Name)
	}
	listed := cmp.Or(j.DriverName, j.Driver) // The list may have him by his name alone.
	if crew, ok := roster.CrewOf(tx, j.Supplier, j.Driver); ok {
		listed, j.DriverName = j.Driver, crew.Name
	}
	trip := roster.Trip{Railway: j.Supplier, Gauge: j.Gauge, At: cmp.Or(j.From, tx.At), Piloted: j.Pilot != ""}
	if place := tx.Net.Place(j.Place); place != nil && j.Kind != Borrowed {
		trip.Places = tx.Net.Route(cmp.Or(j.Origin, place.Partner), j.Place, j.Gauge)
	}
	j.Warnings = roster.Qualify(tx, listed, trip)
	return nil
}
