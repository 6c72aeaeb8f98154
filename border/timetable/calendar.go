package timetable

import (
	"math"
	"slices"
	"time"
)

// day counts calendar days from 1 January 1970, which was a Thursday.
type day int

const (
	never         day = math.MaxInt32
	secondsPerDay     = 24 * 60 * 60
)

func dayOf(date string) day {
	t, _ := time.Parse(time.DateOnly, date) // Every date here has been validated or written by Kordon.
	return day(t.Unix() / secondsPerDay)
}

func (d day) midnight() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

func (d day) String() string { return d.midnight().Format(time.DateOnly) }

// weekdays has a bit for each day of the week, the lowest for Monday.
type weekdays uint8

const daily weekdays = 1<<7 - 1

func (w weekdays) has(d day) bool { return w&(1<<((d+3)%7)) != 0 }

// calendar is the days on which a schedule's train leaves its origin.
type calendar struct {
	from, until  day
	weekdays     weekdays
	except, also []day // In order.
}

func (s Schedule) calendar() calendar {
	c := calendar{from: dayOf(s.ValidFrom), until: never, except: daysOf(s.Except), also: daysOf(s.Also)}
	if s.ValidUntil != "" {
		c.until = dayOf(s.ValidUntil)
	}
	for _, weekday := range s.Days {
		c.weekdays |= 1 << (weekday[0] - '1')
	}
	if c.weekdays == 0 {
		c.weekdays = daily
	}
	return c
}

func daysOf(dates []string) []day {
	days := make([]day, len(dates))
	for i, date := range dates {
		days[i] = dayOf(date)
	}
	slices.Sort(days)
	return days
}

func among(days []day, d day) bool {
	_, found := slices.BinarySearch(days, d)
	return found
}

func (c calendar) has(d day) bool {
	return (c.from <= d && d <= c.until && c.weekdays.has(d) || among(c.also, d)) && !among(c.except, d)
}

// endsBefore reports whether the calendar has no day from d on.
func (c calendar) endsBefore(d day) bool {
	return c.until < d && (len(c.also) == 0 || c.also[len(c.also)-1] < d)
}

// firstShared returns the first day that both calendars have, or never.
func (c calendar) firstShared(other calendar) day {
	both := func(d day) bool { return other.has(d) && c.has(d) }
	first := never
	for _, also := range [][]day{c.also, other.also} {
		if i := slices.IndexFunc(also, both); i >= 0 {
			first = min(first, also[i])
		}
	}
	// Only an exception lets this pass a shared weekday, so it ends soon however long the validity is.
	shared, last := c.weekdays&other.weekdays, min(c.until, other.until, first)
	for d := max(c.from, other.from); shared != 0 && d <= last; d++ {
		if shared.has(d) && both(d) {
			return d
		}
	}
	return first
}

// calendars holds the calendars of a timetable by train number.
type calendars map[string][]calendar

// clash returns the first day on which a train that runs by c would run twice, or never.
func (all calendars) clash(train string, c calendar) day {
	first := never
	for _, other := range all[train] {
		first = min(first, c.firstShared(other))
	}
	return first
}

func (all calendars) add(train string, c calendar) { all[train] = append(all[train], c) }
