package timetable

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"kordon/gauge/table"
)

// datesOfALine is how many a line may have as exceptions, and how many as extra days.
const datesOfALine = 400

// File is a timetable as timetable.draft takes it, and how it was read.
type File struct {
	Lines []Schedule `json:"lines"`
	table.Reading
}

// Timetable reads a timetable. A line without a first day starts when its title says, or else today.
// One that is marked as cancelled is passed over.
func (r Reader) Timetable(file []byte, today string) (File, error) {
	f, err := r.open(file, "arrives days valid_from valid_until except also second zone cancelled note", "except", "also", "cancelled", "note")
	if err != nil {
		return File{}, err
	}
	f.readValidity()
	rows, unclear := f.running()
	lines, all := []Schedule{}, 0
	for i, row := range rows {
		if unclear[i] != nil {
			return File{}, unclear[i]
		}
		s, err := f.line(row, today)
		if err != nil {
			return File{}, err
		}
		// Ranges make a small file stand for very many days.
		if all += len(s.Except) + len(s.Also); all > maxDates {
			return File{}, row.Reject("table.too_many_dates", "limit", maxDates)
		}
		lines = append(lines, s)
	}
	return File{lines, f.Reading}, nil
}

func (f *reading) line(row table.Row, today string) (Schedule, error) {
	in, unread := f.train(row)
	err := cmp.Or(unread...)
	if err != nil {
		return Schedule{}, err
	}
	s := Schedule{Train: in.Train, Kind: in.Kind, Gauge: in.Gauge, From: in.From, To: in.To}
	var errs [8]error
	s.ValidFrom, errs[0] = optional(row.Cell("valid_from"), table.Cell.Date)
	s.ValidUntil, errs[1] = optional(row.Cell("valid_until"), table.Cell.Date)
	titled := f.valid[row.Sheet()]
	s.ValidFrom, s.ValidUntil = cmp.Or(s.ValidFrom, titled[0], today), cmp.Or(s.ValidUntil, titled[1])
	s.Departs, errs[2] = f.clockAt(row, "departs", s.From, s.ValidFrom)
	if !row.Cell("arrives").Blank() {
		s.Arrives, errs[3] = f.clockAt(row, "arrives", s.To, s.ValidFrom)
	}
	s.Days, errs[4] = f.days(row.Cell("days"))
	s.Except, errs[5] = dates(row.Cells("except"))
	s.Also, errs[6] = dates(row.Cells("also"))
	s.Second, errs[7] = row.Cell("second").Bool()
	return s.tidy(), cmp.Or(errs[:]...)
}

func optional[T any](c table.Cell, read func(table.Cell) (T, error)) (none T, err error) {
	if isEmpty(c) {
		return none, nil
	}
	return read(c)
}

func dates(cells []table.Cell) (all []string, err error) {
	for _, c := range cells {
		days, err := optional(c, table.Cell.Dates)
		if all = append(all, days...); err != nil {
			return nil, err
		} else if len(all) > datesOfALine {
			return nil, c.Reject("table.too_many_dates", "limit", datesOfALine)
		}
	}
	return all, nil
}

// clockAt reads a time of day, and puts it on a place's clock. That must give one time all year,
// and a departure must stay on its day, since the row's days and dates go with it.
func (f *reading) clockAt(row table.Row, column, place, since string) (string, error) {
	c := row.Cell(column)
	w, err := c.Time()
	switch {
	case err != nil:
		return "", err
	case !w.Day.IsZero(), w.Clock%time.Minute != 0:
		return "", c.Reject("plan.fault.only_time")
	}
	clocks, err := f.clocks(row, c, w, place)
	if err := cmp.Or(err, timeOfDay(c, w)); err != nil {
		return "", err
	}
	own, noon := f.Net.Zone(place), dayOf(since).midnight().Add(12*time.Hour)
	var shifts []time.Duration
	for _, clock := range clocks {
		for month := range 12 {
			_, here := noon.AddDate(0, month, 0).In(own).Zone()
			_, there := noon.AddDate(0, month, 0).In(clock.Location).Zone()
			shifts = append(shifts, time.Duration(here-there)*time.Second)
		}
	}
	moved := w.Clock + shifts[0]
	if len(slices.Compact(shifts)) > 1 || column == "departs" && (moved < 0 || moved >= 24*time.Hour) {
		return "", c.Reject("plan.fault.own_clock", "place", f.Net.NameOf(place))
	}
	return time.Time{}.Add(moved).Format("15:04"), nil
}

var (
	dayRange = regexp.MustCompile(` ?[-–—] ?`)
	dayList  = regexp.MustCompile(`(?i) (?:and|és|та|і|й) |[,;./+\s]`)
	// The days that are left out follow their word, or in Hungarian may come before it.
	butDays = regexp.MustCompile(`(?i)^(.*?)[ ,;(]*(?:except|kivéve|о?крім|кроме)[ :]+([^()]+)\)?$|^(naponta|minden ?nap)?[ ,]*(.+) kivételével$`)
	// After "except", "13" and "1.5" may as well be dates.
	likeDate = regexp.MustCompile(`\d[./]?\d`)
)

// days reads running days as timetables write them: "daily", "135", "1-5, 7", by name, or with a place for each day.
// A dash is not "daily": it may as well mean no day.
func (f *reading) days(c table.Cell) (days []string, err error) {
	if c.Text == "" || f.meaning("word", c) == "daily" {
		return nil, nil
	}
	days, isMask := maskedDays(c.Text)
	if !isMask && !c.Blank() {
		text, err := c.Code() // A spreadsheet may take 135 for a quantity.
		if err != nil {
			return nil, err
		}
		if days = listedDays(text); days == nil {
			days = f.daysBut(text)
		}
	}
	if len(days) == 0 {
		return nil, c.Reject("plan.fault.days")
	}
	return days, nil
}

// daysBut reads «крім сб, нд» and "Mon-Fri except Wed". It returns nothing unless all of the text is understood.
func (f *reading) daysBut(text string) []string {
	m := butDays.FindStringSubmatch(text)
	if m == nil || likeDate.MatchString(m[2]+m[4]) {
		return nil
	}
	from := m[1] + m[3]
	if from == "" || f.meaning("word", table.Value(from)) == "daily" {
		from = "1-7"
	}
	days, but := listedDays(from), listedDays(m[2]+m[4])
	left := slices.DeleteFunc(slices.Clone(days), func(day string) bool { return slices.Contains(but, day) })
	if len(but) == 0 || len(left)+len(but) != len(days) {
		return nil
	}
	return left
}

// maskedDays knows the notations with a place for each day, in which a hyphen is no range: "12345--", "1010100", "x.x.x..".
func maskedDays(text string) (days []string, ok bool) {
	places := []rune(strings.ToLower(strings.ReplaceAll(text, " ", "")))
	if len(places) != 7 {
		return nil, false
	}
	var crosses, numbers bool
	for i, r := range places {
		switch day := rune('1' + i); {
		case strings.ContainsRune("0.-–_·", r):
			continue
		case r == day:
			numbers = numbers || i > 0
		case strings.ContainsRune("1xх+", r):
			crosses = true
		default:
			return nil, false
		}
		days = append(days, strconv.Itoa(i+1))
	}
	return days, !crosses || !numbers
}

// listedDays returns nothing unless all of the text is days. A day that comes twice, or digits that run
// backwards, are the remains of a mask or a date.
func listedDays(text string) (days []string) {
	const longest = 200
	if len(text) > longest || strings.Contains(text, "?") {
		return nil
	}
	joined := false
	for _, item := range dayList.Split(dayRange.ReplaceAllString(text, "-"), -1) {
		first, last, isRange := strings.Cut(item, "-")
		if !isRange && strings.Trim(item, "1234567") == "" {
			days, joined = append(days, strings.Split(item, "")...), joined || len(item) > 1
			continue
		} else if !isRange {
			last = first
		}
		from, to := weekday(first), weekday(last)
		if from == 0 || to == 0 {
			return nil
		}
		for days = append(days, strconv.Itoa(from)); from != to; days = append(days, strconv.Itoa(from)) {
			from = from%7 + 1
		}
	}
	if joined && !slices.IsSorted(days) || len(slices.Compact(slices.Sorted(slices.Values(days)))) < len(days) {
		return nil
	}
	return days
}

// weekday returns 1 for Monday, and 0 for what is no day.
func weekday(text string) int {
	if len(text) == 1 && '1' <= text[0] && text[0] <= '7' {
		return int(text[0] - '0')
	}
	return table.Weekday(text)
}
