package report

import (
	"cmp"
	"time"

	"kordon/border/network"
	"kordon/border/record"
)

// MaxDays is the longest period of a report.
const MaxDays = 366

// Period is a run of days on the network's calendar, both ends included.
type Period struct {
	From  string `json:"from"`
	Until string `json:"until"`
}

// Choose returns the period that a reader has typed. One date alone is that day, and none this month.
func Choose(tx *record.Tx, from, until string) (Period, error) {
	if from == "" && until == "" {
		return MonthOf(Today(tx)), nil
	}
	for _, typed := range [][2]string{{"from", from}, {"until", until}} {
		if year := date(typed[1]).Year(); typed[1] != "" && (year < 2000 || year > 2999) {
			return Period{}, record.Invalid(typed[0], "report_date", nil)
		}
	}
	p := Period{cmp.Or(from, until), cmp.Or(until, from)}
	switch days := p.Len(); {
	case days < 1:
		return Period{}, record.Invalid("until", "report_reversed", record.Facts{"from": record.Day(p.From)})
	case days > MaxDays:
		return Period{}, record.Invalid("until", "report_long", record.Facts{"most": MaxDays, "last": record.Day(shift(p.From, 0, MaxDays-1))})
	}
	return p, nil
}

// Today returns the calendar's date.
func Today(tx *record.Tx) string { return network.Day(tx.Now, tx.Net.Calendar.Location) }

// MonthOf returns the month that has a day.
func MonthOf(day string) Period {
	first := shift(day, 0, 1-date(day).Day())
	return Period{first, shift(first, 1, -1)}
}

// Len counts the period's days.
func (p Period) Len() int { return int((date(p.Until).Unix()-date(p.From).Unix())/(24*60*60)) + 1 }

// Days lists the period's days.
func (p Period) Days() []string {
	days := make([]string, p.Len())
	for i := range days {
		days[i] = shift(p.From, 0, i)
	}
	return days
}

// Months counts the period's months, if it is made of whole ones. Otherwise it is zero.
func (p Period) Months() int {
	if p.From != MonthOf(p.From).From || p.Until != MonthOf(p.Until).Until {
		return 0
	}
	from, until := date(p.From), date(p.Until)
	return 12*(until.Year()-from.Year()) + int(until.Month()-from.Month()) + 1
}

// Step returns the nth period after this one, or for a negative n before it: as many whole months, or
// else as many days.
func (p Period) Step(n int) Period {
	if months := p.Months(); months > 0 {
		return Period{shift(p.From, n*months, 0), shift(p.From, (n+1)*months, -1)}
	}
	return Period{shift(p.From, 0, n*p.Len()), shift(p.Until, 0, n*p.Len())}
}

// bounds returns the period's first instant, and the first that is left out.
func (p Period) bounds(zone *time.Location) (from, until time.Time) {
	from, _, _ = network.DayBounds(p.From, zone)
	_, until, _ = network.DayBounds(p.Until, zone)
	return from, until
}

// date is the zero time for what is no date.
func date(day string) time.Time {
	t, _ := time.Parse(time.DateOnly, day)
	return t
}

func shift(day string, months, days int) string {
	return date(day).AddDate(0, months, days).Format(time.DateOnly)
}
