package table

import (
	"cmp"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"
)

const day = 24 * time.Hour

var (
	clock  = regexp.MustCompile(`^(?i)(\d\d?)[:.,h-](\d\d)(?::(\d\d)(?:[.,](\d)\d*)?)?(?: ?([ap])\.?m\.?)?$`)
	serial = regexp.MustCompile(`^\d{1,5}([.,]\d{1,30})?([eE]-\d\d?)?$`)
)

// When is all that a cell says about a time.
type When struct {
	Day   time.Time     // Midnight in UTC, or zero if it names no day.
	Clock time.Duration // Since midnight. As in timetables, "25:10" is ten past one on the next day.
	Timed bool          // It has a time of day.
	Zone  Zone          // The cell's, or else its heading's.
}

// When reads a day, a time of day, or both, perhaps with a zone. It knows how the three languages
// write them, and a spreadsheet's serial numbers. 01/02/2027 is an error unless other rows show the order.
func (c Cell) When() (When, error) { return c.when("table.not_date") }

func (c Cell) when(otherwise string) (w When, err error) {
	text := strings.Join(strings.Fields(width.Narrow.String(quoteAt(c.Text, maxDate))), " ")
	if serial.MatchString(text) {
		w, err = c.fromNumber(text)
	} else {
		w, err = c.fromText(text)
	}
	if err == nil && w.Day.IsZero() && !w.Timed {
		err = c.unreadable(otherwise)
	}
	// Programs put a bare time on a spreadsheet's day zero, and call that UTC.
	if w.Timed && !w.Day.IsZero() && w.Day.Year() <= 1904 {
		w.Day, w.Zone = time.Time{}, Zone{}
	}
	if zone, ok := ParseZone(c.column.unit); ok && w.Zone.Location == nil {
		w.Zone = zone
	} else if err == nil && w.Timed && w.Zone.Location == nil && namesClock(c.column.unit) {
		err = c.Reject("table.unknown_zone")
	}
	return w, err
}

// fromNumber reads "9.43" as a time, and "0.40625" or "46398.5" as a spreadsheet's count of days.
func (c Cell) fromNumber(text string) (When, error) {
	days, err := decimal.NewFromString(strings.Replace(text, ",", ".", 1))
	if err != nil {
		return When{}, c.Reject("table.not_number")
	}
	since := time.Duration(days.Mul(decimal.NewFromFloat(day.Seconds())).Round(0).IntPart()) * time.Second
	decimals := -days.Exponent()
	// Four decimals cannot tell 14:30 from 14:30:03, and fewer not even the minute.
	if minute := since.Round(time.Minute); decimals > 3 && (since-minute).Abs().Seconds() <= day.Seconds()*math.Pow10(-int(decimals)) {
		since = minute
	} else if decimals <= 3 && since != minute && (decimals == 3 || since > 20_000*day) {
		return When{}, c.Reject("table.ambiguous_time")
	}
	switch {
	case since > 20_000*day && since < 80_000*day:
		return When{Day: epoch(c.part != nil && c.part.date1904).Add(since - since%day), Clock: since % day, Timed: since%day != 0}, nil
	case decimals > 2 && since < 2*day:
		return When{Clock: since, Timed: true}, nil
	case decimals == 0 || decimals > 2:
		return When{}, nil
	}
	// Only what was typed as text cannot be a fraction of a day.
	typed := c.kind == plain && (c.part == nil || c.part.workbook || strings.HasPrefix(text, "00"))
	if since < day && since > 0 && !typed {
		return When{}, c.Reject("table.ambiguous_time") // 0.25 is 00:25, or a quarter of a day.
	}
	if c.kind == numeric {
		text = days.StringFixed(2) // 9.30 typed into a number cell shows as 9.3.
	}
	w, _ := readClock(text)
	return w, nil
}

func (c Cell) fromText(text string) (w When, err error) {
	if w, ok := readClock(text); ok {
		return w, nil
	}
	days := readDay(text)
	for i := 0; len(days) == 0 && i < len(text); i++ {
		if text[i] != ' ' && text[i] != 'T' {
			continue
		}
		left, right := strings.TrimRight(text[:i], ", "), text[i+1:]
		var ok bool
		if w, ok = readClock(right); ok {
			days = readDay(left)
		} else if w, ok = readClock(left); ok {
			days = readDay(right)
		}
	}
	if len(days) == 0 {
		return When{}, nil
	}
	w.Day, err = c.oneDay(days)
	return w, err
}

// readClock reads a time of day, and the zone after it.
func readClock(text string) (When, bool) {
	const longest = len("12:00:00.00000000000000 a.m.")
	for end := min(len(text), longest); end >= len("0:00") && startsWithDigit(text); end-- {
		f := clock.FindStringSubmatch(text[:end])
		if f == nil {
			continue
		}
		rest := text[end:]
		zone, zoned := ParseZone(rest)
		// "09:00-10:00" is a range, and no time ten hours behind UTC.
		if rest != "" && (!zoned || f[3] == "" && strings.HasPrefix(signs.Replace(strings.TrimSpace(rest)), "-")) {
			return When{}, false
		}
		h, m, s := atoi(f[1]), atoi(f[2]), atoi(f[3])
		if h >= 48 || m >= 60 || s >= 60 || f[5] != "" && h > 12 {
			return When{}, false
		}
		if atoi(f[4]) >= 5 {
			s++
		}
		if f[5] != "" {
			if h %= 12; strings.EqualFold(f[5], "p") {
				h += 12
			}
		}
		return When{Clock: time.Duration(h*3600+m*60+s) * time.Second, Timed: true, Zone: zone}, true
	}
	return When{}, false
}

// Date reads a calendar day and nothing more, and returns it as "2027-01-11".
func (c Cell) Date() (string, error) {
	w, err := c.When()
	switch {
	case err != nil:
		return "", err
	case w.Day.IsZero():
		return "", c.Reject("table.not_date")
	case w.Clock != 0:
		return "", c.Reject("table.time_in_date")
	}
	return w.Day.Format(time.DateOnly), nil
}

// Time is [Cell.When] for a cell that must have a time of day.
func (c Cell) Time() (When, error) {
	w, err := c.when("table.not_time")
	switch {
	case err != nil || w.Timed:
		return w, err
	case c.kind == dated:
		return w, c.Reject("table.became_date")
	}
	return w, c.Reject("table.not_time")
}

// Clock reads a time of day and nothing more, as the time since midnight.
func (c Cell) Clock() (time.Duration, error) {
	w, err := c.Time()
	if err == nil && (!w.Day.IsZero() || w.Zone.Location != nil) {
		err = c.Reject("table.more_than_time")
	}
	return w.Clock, err
}

// Moment reads a day with a time, which is on the clock of zone unless it names its own.
func (c Cell) Moment(zone *time.Location) (time.Time, error) {
	w, err := c.Time()
	if err != nil {
		return time.Time{}, err
	}
	return c.Instant(w, zone)
}

// Instant finds the moment of w, which the caller may have completed from other cells. It is on the
// clock of zone unless it has its own. A time that the clocks skip or repeat is an error of this cell.
func (c Cell) Instant(w When, zone *time.Location) (time.Time, error) {
	if w.Day.IsZero() {
		return time.Time{}, c.Reject("table.not_date")
	}
	zone = cmp.Or(w.Zone.Location, zone)
	wall, problem := w.Day.Add(w.Clock), "table.skipped_time"
	var found time.Time
	for _, near := range []time.Time{wall.Add(-day), wall.Add(day)} {
		_, seconds := near.In(zone).Zone()
		at := wall.Add(-time.Duration(seconds) * time.Second)
		switch season, then := at.In(zone).Zone(); {
		case then != seconds:
		case w.Zone.Season != "" && season != w.Zone.Season:
			problem = "table.wrong_season"
		case !found.IsZero() && !found.Equal(at):
			return time.Time{}, c.Reject("table.repeated_time")
		default:
			found = at
		}
	}
	if found.IsZero() {
		return found, c.Reject(problem, "zone", w.Zone.Season)
	}
	return found, nil
}
