package dayplan

import (
	"cmp"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// Shift is half of a day. The empty one is the whole day.
type Shift string

// The shifts. The night shift ends on the next date.
const (
	DayShift   Shift = "day"
	NightShift Shift = "night"
)

// Choices lists the shifts.
func (Shift) Choices() []string { return []string{string(DayShift), string(NightShift)} }

// Period is a date of the network's calendar, or one shift of it.
type Period struct {
	Date  string `json:"date" kind:"date"`
	Shift Shift  `json:"shift,omitempty"`
}

// ParsePeriod checks a period that an address gives. Without a date it is today's.
func ParsePeriod(tx *record.Tx, date, shift string) (Period, error) {
	date = cmp.Or(date, network.Day(tx.Now, tx.Net.Calendar.Location))
	if day, err := time.Parse(time.DateOnly, date); err != nil || day.Year() < 1990 || day.Year() >= 2200 {
		return Period{}, record.Invalid("date", "dayplan_date", nil)
	}
	if s := Shift(shift); s != "" && s != DayShift && s != NightShift {
		return Period{}, record.Invalid("shift", "dayplan_shift", nil)
	}
	return Period{date, Shift(shift)}, nil
}

// Phrase words the period.
func (p Period) Phrase() (string, record.Facts) {
	key := "dayplan.period"
	if p.Shift != "" {
		key += "." + string(p.Shift)
	}
	return key, record.Facts{"date": record.Day(p.Date)}
}

// Bounds returns the period's first instant, and the first one after it. They go by the clock, so a
// night has eleven or thirteen hours when that changes.
func (p Period) Bounds(net *network.Network) (from, until time.Time) {
	hours := map[Shift][2]int{"": {0, 24}, DayShift: {6, 18}, NightShift: {18, 30}}[p.Shift]
	year, month, day := p.midnight().Date()
	at := func(hour int) time.Time { return time.Date(year, month, day, hour, 0, 0, 0, net.Calendar.Location) }
	return at(hours[0]), at(hours[1])
}

func (p Period) midnight() time.Time {
	day, _ := time.Parse(time.DateOnly, p.Date) // Every way in has checked it.
	return day
}

// Has reports whether an instant lies in the period.
func (p Period) Has(net *network.Network, at time.Time) bool {
	from, until := p.Bounds(net)
	return !at.Before(from) && at.Before(until)
}

// Over reports whether the period has ended.
func (p Period) Over(tx *record.Tx) bool {
	_, until := p.Bounds(tx.Net)
	return !tx.Now.Before(until)
}

// Add returns the same shift so many days later.
func (p Period) Add(days int) Period {
	return Period{p.midnight().AddDate(0, 0, days).Format(time.DateOnly), p.Shift}
}

// around lists the dates that a plan or a run can have, on any clock, and still touch the period.
func (p Period) around() []string { return []string{p.Add(-1).Date, p.Date, p.Add(1).Date} }

func (p Period) overlaps(net *network.Network, other Period) bool {
	from, _ := p.Bounds(net)
	otherFrom, _ := other.Bounds(net)
	return p.Has(net, otherFrom) || other.Has(net, from)
}

// DayOf returns the day on which a zone's clocks show a time of day within the period, as its midnight
// in UTC. If they never do, it is the period's own date.
func (p Period) DayOf(net *network.Network, clock time.Duration, zone *time.Location) time.Time {
	for _, days := range []int{0, 1, -1} {
		day := p.midnight().AddDate(0, 0, days)
		for _, at := range network.Instants(day.Add(clock), zone) {
			if p.Has(net, at) {
				return day
			}
		}
	}
	return p.midnight()
}

func (p Period) needWithin(tx *record.Tx, at time.Time) error {
	if p.Has(tx.Net, at) {
		return nil
	}
	from, until := p.Bounds(tx.Net)
	return record.Invalid("departs", "dayplan_period", record.Facts{"departs": at, "from": from, "until": until})
}
