package table

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// MaxDates is how many days one cell may stand for.
const MaxDates = 1000

var (
	listMark   = regexp.MustCompile(`(?i)[,;\n]| (?:and|és|та|і|й) `)
	rangeMark  = regexp.MustCompile(`(?i)[-–—−…]|\.{2,3}| (?:to|until|по|до) |-?t[óő]l `)
	rangeFrame = regexp.MustCompile(`(?i)^(?:from|з|із|від) |-?ig$`)
	partOfDay  = regexp.MustCompile(`^(\d\d?)(?:[./] ?(\d\d?))?\.?$`)
)

// Dates reads days and ranges of days, and returns each day once, in order, as "2027-01-11".
// A range may leave out what its ends share: "8–19.02.2027", "2027.02.08–19.".
func (c Cell) Dates() ([]string, error) {
	if date, err := c.Date(); err == nil {
		return []string{date}, nil
	}
	var dates []string
	for items := listMark.Split(c.Text, 3*MaxDates); len(items) > 0; {
		if strings.TrimSpace(items[0]) == "" {
			items = items[1:]
			continue
		}
		spans, taken, err := c.nextSpans(items)
		if err != nil {
			return nil, err
		}
		for _, span := range spans {
			for d := span[0]; !d.After(span[1]); d = d.Add(day) {
				if dates = append(dates, d.Format(time.DateOnly)); len(dates) > MaxDates {
					return nil, c.Reject("table.too_many_dates", "limit", MaxDates)
				}
			}
		}
		items = items[taken:]
	}
	if len(dates) == 0 {
		return nil, c.unreadable("table.not_dates")
	}
	slices.Sort(dates)
	return slices.Compact(dates), nil
}

// nextSpans takes as many items as make one day or range, since a date may have commas of its own.
func (c Cell) nextSpans(items []string) (spans [][2]time.Time, taken int, err error) {
	for taken = min(len(items), 3); taken > 0; taken-- {
		if span, ok, err := c.span(strings.Join(items[:taken], ",")); ok {
			return [][2]time.Time{span}, taken, err
		}
	}
	for word := range strings.FieldsSeq(items[0]) {
		span, ok, err := c.span(word)
		if !ok {
			err = c.unreadable("table.not_dates")
		}
		if spans = append(spans, span); err != nil {
			return nil, 0, err
		}
	}
	return spans, 1, nil
}

// span reads one day or one range. It is not ok if text has neither form.
func (c Cell) span(text string) (span [2]time.Time, ok bool, err error) {
	if text = strings.TrimSpace(text); len(text) > 2*maxDate {
		return span, false, nil
	}
	if days := readDay(text); len(days) > 0 {
		date, err := c.oneDay(days)
		return [2]time.Time{date, date}, true, err
	}
	text = rangeFrame.ReplaceAllString(text, "")
	for _, mark := range rangeMark.FindAllStringIndex(text, 8) {
		left, right := strings.TrimSpace(text[:mark[0]]), strings.TrimSpace(text[mark[1]:])
		first, last := readDay(left), readDay(right)
		if len(first) == 0 && len(last) == 1 && !startsWithYear(right) {
			first = shortEnd(left, last[0].day, -1)
		} else if len(last) == 0 && len(first) == 1 && startsWithYear(left) {
			last = shortEnd(right, first[0].day, +1)
		}
		if len(first) == 0 || len(last) == 0 {
			continue
		}
		if span[0], err = c.oneDay(first); err == nil {
			span[1], err = c.oneDay(last)
		}
		if err == nil && span[1].Before(span[0]) {
			err = c.Reject("table.backward_range")
		}
		return span, true, err
	}
	return span, false, nil
}

func startsWithYear(text string) bool { return len(text) > 4 && atoi(text[:4]) > 1000 }

// shortEnd reads the end of a range that lies before (-1) or after (+1) the one with the year. "28.12–03.01.2027"
// crosses the New Year, but ends that would then be over half a year apart may as well have been swapped.
func shortEnd(text string, other time.Time, side int) []candidate {
	const halfYear = 183 * day
	across := complete(text, other.AddDate(side, 0, 0), side > 0)
	if len(across) == 1 && across[0].day.Sub(other).Abs() < halfYear {
		return across
	}
	return complete(text, other, side > 0)
}

// complete fills in the short end of a range from its other end.
func complete(text string, other time.Time, monthFirst bool) []candidate {
	year, month := other.Format("2006"), other.Format("01")
	switch f := partOfDay.FindStringSubmatch(text); {
	case f == nil && strings.ContainsFunc(text, func(r rune) bool { return r > '9' }):
		return readDay(year + " " + text) // Its month has a name.
	case f == nil:
		return nil
	case f[2] == "":
		return valid(nil, certain, year, month, f[1])
	case monthFirst:
		return valid(nil, certain, year, f[1], f[2])
	default:
		return valid(nil, certain, year, f[2], f[1])
	}
}
