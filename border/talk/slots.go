package talk

import (
	"slices"
	"strconv"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// filled is a phrase with what goes into its blanks.
type filled struct {
	Phrase  Code          `json:"phrase" kind:"id"`
	Time    string        `json:"time,omitempty" kind:"clock"`
	Track   string        `json:"track,omitempty" max:"20"`
	Km      *float64      `json:"km,omitempty" max:"2000"`
	Minutes int           `json:"minutes,omitempty" min:"1" max:"1440"`
	Wagons  *int          `json:"wagons,omitempty" max:"600"`
	Wagon   string        `json:"wagon,omitempty" max:"24"`
	Reason  border.Reason `json:"reason,omitempty" kind:"note" max:"300" suggest:"no_track border_check documents no_locomotive no_crew shunting wagon_defect locomotive_failure air_raid"`
	Text    string        `json:"text,omitempty" max:"300"`
}

// Validate wants the phrase's slots and no others: what would not be read must not seem sent.
func (f filled) Validate() error {
	slots := f.Phrase.Lookup().Slots()
	for _, field := range []struct {
		name  string
		given bool
	}{
		{"time", f.Time != ""}, {"track", f.Track != ""}, {"km", f.Km != nil}, {"minutes", f.Minutes != 0},
		{"wagons", f.Wagons != nil}, {"wagon", f.Wagon != ""}, {"reason", f.Reason != ""}, {"text", f.Text != ""},
	} {
		if wanted := slices.Contains(slots, field.name); wanted && !field.given {
			return record.Invalid(field.name, "required", nil)
		} else if field.given && !wanted {
			return record.Invalid(field.name, "no_slot", nil)
		}
	}
	if _, ok := gauge.ParseNumber(f.Wagon); f.Wagon != "" && !ok {
		return record.Invalid("wagon", "wagon_number", nil)
	}
	return nil
}

func (f filled) particulars(tx *record.Tx, train string) (p border.Particulars, err error) {
	p = border.Particulars{Train: train, Track: f.Track, Km: f.Km, Minutes: f.Minutes, Reason: f.Reason}
	switch wagon, _ := gauge.ParseNumber(f.Wagon); {
	case f.Time != "":
		p.Time, err = coming(tx.At, f.Time, tx.Net.Zone(tx.Actor.At))
	case f.Wagons != nil:
		p.Slots = map[string]string{"wagons": strconv.Itoa(*f.Wagons)}
	case f.Wagon != "":
		p.Slots = map[string]string{"wagon": wagon.Painted()}
	case f.Text != "":
		p.Slots = map[string]string{"text": f.Text}
	}
	return p, err
}

// justPast is how long ago a time of day may be, and still not mean tomorrow's.
const justPast = 2 * time.Hour

// coming returns when a clock next shows a time of day, unless it has only just done so.
func coming(now time.Time, clock string, zone *time.Location) (time.Time, error) {
	from := now.Add(-justPast)
	wall, _ := time.Parse(time.DateOnly+" 15:04", network.Day(from, zone)+" "+clock) // The input has been checked.
	if clock < from.In(zone).Format("15:04") {
		wall = wall.AddDate(0, 0, 1)
	}
	instants := network.Instants(wall, zone)
	if len(instants) == 0 {
		return time.Time{}, record.Invalid("time", "skipped_time", nil)
	}
	if instants[0].Before(now.Truncate(time.Minute)) { // On the night when the clocks go back it comes again.
		return instants[len(instants)-1].UTC(), nil
	}
	return instants[0].UTC(), nil
}
