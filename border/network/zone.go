package network

import (
	"errors"
	"time"
	_ "time/tzdata" // For a server without zone data. Where it has some, that wins.
)

// Zone is a time zone, written in files by its IANA name.
type Zone struct {
	*time.Location // Nil if the name is not a zone's; validation reports that with its line.
	name           string
}

// MarshalText writes the zone's name.
func (z Zone) MarshalText() ([]byte, error) { return []byte(z.name), nil }

// UnmarshalText looks a zone up by its name.
func (z *Zone) UnmarshalText(name []byte) error {
	z.name = string(name)
	if zone, err := time.LoadLocation(z.name); err == nil && z.name != "" && z.name != "Local" {
		z.Location = zone
	}
	return nil
}

// Instants lists, earliest first, the instants at which the clocks of a zone show the date and time
// of wall. There are none in the hour that spring skips, and two in the hour that autumn repeats.
func Instants(wall time.Time, zone *time.Location) []time.Time {
	face := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), 0, time.UTC)
	var found []time.Time
	for _, around := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := face.Add(around).In(zone).Zone()
		t := face.Add(-time.Duration(offset) * time.Second)
		if _, actual := t.In(zone).Zone(); actual == offset && (len(found) == 0 || !found[0].Equal(t)) {
			found = append(found, t)
		}
	}
	return found
}

// ErrNoSuchDay is returned for a day that is not written as "2027-01-11".
var ErrNoSuchDay = errors.New("no such day")

// Day returns the calendar day of t in a zone, as "2027-01-11".
func Day(t time.Time, zone *time.Location) string { return t.In(zone).Format(time.DateOnly) }

// DayBounds returns the first instant of a day in a zone, and that of the next day.
func DayBounds(day string, zone *time.Location) (from, until time.Time, err error) {
	from, err = time.ParseInLocation(time.DateOnly, day, zone)
	if err != nil {
		return from, from, ErrNoSuchDay
	}
	return from, from.AddDate(0, 0, 1), nil
}
