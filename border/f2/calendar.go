package f2

import (
	"slices"
	"time"
)

// Day is a calendar day, such as "2027-06-16".
type Day string

func dayOf(t time.Time) Day { return Day(t.Format(time.DateOnly)) }

// Phrase has the day written as the reader's language does.
func (d Day) Phrase() (string, map[string]any) {
	t, _ := time.Parse(time.DateOnly, string(d))
	return "f2.day", facts("year", t.Format("2006"), "month", t.Format("01"), "day", t.Format("02"))
}

var holidays = load[struct {
	Fixed       []string
	AfterEaster []int `toml:"after_easter"`
}]("calendar.toml")

// easter is the Gregorian computus, as Meeus gives it.
func easter(year int) time.Time {
	a, b, c := year%19, year/100, year%100
	h := (19*a + b - b/4 - (b-(b+8)/25+1)/3 + 15) % 30
	l := (32 + 2*(b%4) + 2*(c/4) - h - c%4) % 7
	return time.Date(year, time.March, h+l-7*((a+11*h+22*l)/451)+22, 0, 0, 0, 0, time.UTC)
}

func holiday(day time.Time) bool {
	return slices.Contains(holidays.Fixed, day.Format("01-02")) ||
		slices.Contains(holidays.AfterEaster, day.YearDay()-easter(day.Year()).YearDay())
}

func dayOff(day time.Time) bool {
	return day.Weekday() == time.Saturday || day.Weekday() == time.Sunday || holiday(day)
}

// daysOffAround returns the unbroken run of days off that holds day, if it is one.
func daysOffAround(day time.Time) (run []time.Time) {
	if !dayOff(day) {
		return nil
	}
	for dayOff(day.AddDate(0, 0, -1)) {
		day = day.AddDate(0, 0, -1)
	}
	for ; dayOff(day); day = day.AddDate(0, 0, 1) {
		run = append(run, day)
	}
	return run
}

// longHoliday reports whether day is part of a multi-day holiday. The text does not define one:
// here it is three or more days off in a row, which takes a public holiday.
func longHoliday(day time.Time) bool { return len(daysOffAround(day)) >= 3 }

// weekendEdge reports whether day is the week's last working day, or the day before its first.
func weekendEdge(day time.Time) bool {
	next := day.AddDate(0, 0, 1)
	if dayOff(day) == dayOff(next) {
		return false
	}
	return slices.ContainsFunc(append(daysOffAround(day), daysOffAround(next)...),
		func(off time.Time) bool { return off.Weekday() == time.Sunday })
}

func workingDaysBefore(day time.Time, n int) time.Time {
	for n > 0 {
		if day = day.AddDate(0, 0, -1); !dayOff(day) {
			n--
		}
	}
	return day
}

// at returns the full hour of t's day on t's clock.
func at(t time.Time, hour int) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), hour, 0, 0, 0, t.Location())
}
