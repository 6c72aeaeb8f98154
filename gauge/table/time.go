package table

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

const day = 24 * time.Hour

var (
	yearFirst = regexp.MustCompile(`^(\d{4})[-./] ?(\d\d?)[-./] ?(\d\d?)\.?(?:[T ]+(.*))?$`)
	compact   = regexp.MustCompile(`^(20\d\d)(\d\d)(\d\d)()$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)([-./]) ?(\d\d?)[-./] ?(\d{4}|\d\d)\.?(?: ?р\.?)?(?:,? +(.*))?$`)
	clock     = regexp.MustCompile(`^(?i)(\d\d?)[:.,h-](\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(Z|[+-]\d\d:?\d\d)?$`)
	serial    = regexp.MustCompile(`^\d{1,5}([.,]\d{1,30})?([eE]-\d\d?)?$`)
)

// months holds how each month's name starts in the three languages.
var months = [12]string{
	"jan січ", "feb лют", "mar бер", "apr кві", "may máj тра", "jun чер",
	"jul лип", "aug сер", "sep sze вер", "oct okt жов", "nov лис", "dec гру",
}

// Date reads a calendar day, and returns it as "2027-01-11". It knows how the three languages write
// one, and a spreadsheet's serial number. 01/02/2027 is an error unless other rows show the order.
func (c Cell) Date() (string, error) {
	date, _, err := c.date()
	if err != nil {
		return "", err
	}
	return date.Format(time.DateOnly), nil
}

// date also returns the text after the day.
func (c Cell) date() (date time.Time, rest string, err error) {
	var y, m, d int
	if days, ok := c.serial(); ok && days > 20_000*day && days < 80_000*day {
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if c.table.date1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		at := epoch.Add(days)
		return at.Truncate(day), at.Format(time.TimeOnly), nil
	} else if f := firstMatch(c.Text, yearFirst, compact); f != nil {
		y, m, d, rest = atoi(f[1]), atoi(f[2]), atoi(f[3]), f[4]
	} else if f := yearLast.FindStringSubmatch(c.Text); f != nil {
		d, m, y, rest = atoi(f[1]), atoi(f[3]), atoi(f[4]), f[5]
		if y < 100 {
			y += 2000
		}
		switch h := c.table.habits; {
		case f[2] != "/", d == m:
		case h.dayFirst == h.monthFirst:
			return date, "", c.Reject("table.ambiguous_date")
		case h.monthFirst:
			d, m = m, d
		}
	} else {
		y, m, d = spelledDate(c.Text)
	}
	date = time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	if date.Day() != d || int(date.Month()) != m || y < 1899 {
		return date, "", c.unreadable("table.not_date")
	}
	return date, rest, nil
}

// spelledDate reads "11 Jan 2027", "2027. január 11." and "11 січня 2027 р.".
func spelledDate(text string) (y, m, d int) {
	for word := range strings.FieldsSeq(Fold(text)) {
		switch {
		case startsWithDigit(word) && len(word) == 4:
			y = atoi(word)
		case startsWithDigit(word) && d == 0:
			d = atoi(word)
		case startsWithDigit(word):
			return 0, 0, 0
		}
		for i, starts := range months {
			for start := range strings.FieldsSeq(Fold(starts)) {
				if strings.HasPrefix(word, start) {
					m = i + 1
				}
			}
		}
	}
	return y, m, d
}

// Clock reads a time of day as the time since midnight: "9:43", "09.43", "9:43 PM", a spreadsheet's
// fraction of a day, or a time on its day zero ("1899-12-30T09:43:00.000Z"). As in timetables,
// "25:10" is ten past one on the next day.
func (c Cell) Clock() (time.Duration, error) {
	text := c.Text
	if since, ok := c.serial(); ok && since < 2*day {
		if c.table.workbook || !clock.MatchString(text) && strings.ContainsAny(text, ".,") {
			return since, nil
		}
		if since < day && strings.ContainsAny(text, ".,") && !strings.HasPrefix(text, "00") {
			return 0, c.Reject("table.ambiguous_time") // 0.25 is 00:25, or a quarter of a day.
		}
	}
	if _, rest, err := c.date(); err == nil {
		text = rest
	} else if c.table.workbook && len(text) > 1 && serial.MatchString(text) {
		d, _ := c.Decimal() // 9.30 typed into a number cell is stored as 9.3.
		text = d.StringFixed(2)
	}
	since, _, ok := parseClock(text)
	if !ok {
		return 0, c.unreadable("table.not_time")
	}
	return since, nil
}

func parseClock(text string) (since time.Duration, offset string, ok bool) {
	f := clock.FindStringSubmatch(text)
	if f == nil {
		return 0, "", false
	}
	h, m, s := atoi(f[1]), atoi(f[2]), atoi(f[3])
	if half := strings.ToLower(f[4]); half != "" {
		if h > 12 {
			return 0, "", false
		}
		if h %= 12; half == "pm" {
			h += 12
		}
	}
	return time.Duration(h*3600+m*60+s) * time.Second, strings.ToUpper(f[5]), h < 48 && m < 60 && s < 60
}

// Moment reads a day with a time. Without an offset of its own it is on the clock of zone, where a
// time that the clocks skip or repeat is an error.
func (c Cell) Moment(zone *time.Location) (time.Time, error) {
	date, rest, err := c.date()
	if err != nil {
		return time.Time{}, err
	}
	since, offset, ok := parseClock(rest)
	if !ok {
		return time.Time{}, c.Reject("table.not_time")
	}
	wall := date.Add(since)
	if offset != "" {
		at, err := time.Parse("2006-01-02 15:04:05Z0700", wall.Format(time.DateTime)+strings.Replace(offset, ":", "", 1))
		if err != nil {
			return time.Time{}, c.Reject("table.not_time")
		}
		return at.UTC(), nil
	}
	var found time.Time
	for _, near := range []time.Time{wall.Add(-day), wall.Add(day)} {
		_, seconds := near.In(zone).Zone()
		at := wall.Add(-time.Duration(seconds) * time.Second)
		if _, then := at.In(zone).Zone(); then != seconds {
			continue
		}
		if !found.IsZero() && !found.Equal(at) {
			return time.Time{}, c.Reject("table.repeated_time")
		}
		found = at
	}
	if found.IsZero() {
		return found, c.Reject("table.skipped_time")
	}
	return found, nil
}

// serial reads a spreadsheet's count of days, to the second.
func (c Cell) serial() (time.Duration, bool) {
	if !serial.MatchString(c.Text) {
		return 0, false
	}
	days, err := decimal.NewFromString(strings.Replace(c.Text, ",", ".", 1))
	seconds := days.Mul(decimal.NewFromInt(int64(day / time.Second))).Round(0).IntPart()
	return time.Duration(seconds) * time.Second, err == nil
}

func firstMatch(text string, patterns ...*regexp.Regexp) []string {
	for _, pattern := range patterns {
		if m := pattern.FindStringSubmatch(text); m != nil {
			return m
		}
	}
	return nil
}

// atoi reads digits that a pattern has matched; none is zero.
func atoi(digits string) int { n, _ := strconv.Atoi(digits); return n }
