// Package books derives a station's books from what the journal has recorded. It only reads.
package books

import (
	"cmp"
	"slices"
	"sort"
	"strconv"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// Span is the stretch of time for which a place's books are opened.
type Span struct {
	Place string    `json:"place"`
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`           // The first instant that is left out.
	Shift string    `json:"shift,omitempty"` // The message with which a dispatcher took duty.
	Name  string    `json:"name,omitempty"`  // That dispatcher's name.
}

// longestShift bounds the books of a dispatcher whom nobody relieves in Kordon.
const longestShift = 7 * 24 * time.Hour

// Has reports whether an instant lies in the span.
func (s Span) Has(t time.Time) bool { return !t.Before(s.From) && t.Before(s.Until) }

// Open returns the span of a shift if one is named, and otherwise of a day on the place's clock.
// Without a day it is today.
func Open(tx *record.Tx, place, day, shift string) (Span, error) {
	if tx.Net.Place(place) == nil {
		return Span{}, record.NotFound("place", place)
	}
	if shift != "" {
		taken := dutyEntries(tx, place)
		if i := slices.Index(taken, shift); i >= 0 {
			return shiftAt(tx, place, taken, i), nil
		}
		return Span{}, record.NotFound("shift", shift)
	}
	from, until, err := Day(tx, day, tx.Net.Zone(place))
	return Span{Place: place, From: from, Until: until}, err
}

// Day returns the bounds of a day that a reader has typed, or of today if he has not.
func Day(tx *record.Tx, day string, zone *time.Location) (from, until time.Time, err error) {
	from, until, err = network.DayBounds(cmp.Or(day, network.Day(tx.Now, zone)), zone)
	if err != nil || from.Year() < 2000 || from.Year() > 2999 {
		return from, until, record.Invalid("day", "book_day", nil)
	}
	return from, until, nil
}

// Shifts lists the shifts that overlap a span.
func Shifts(tx *record.Tx, s Span) (shifts []Span) {
	taken := dutyEntries(tx, s.Place)
	later := sort.Search(len(taken), func(i int) bool { return shiftAt(tx, s.Place, taken, i).From.After(s.From) })
	for i := max(0, later-1); i < len(taken); i++ {
		shift := shiftAt(tx, s.Place, taken, i)
		if !shift.From.Before(s.Until) {
			break
		}
		if shift.Until.After(s.From) {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

// LastShifts returns the shift that is on at a place, and the one that it relieved. Either may be zero.
func LastShifts(tx *record.Tx, place string) (current, previous Span) {
	taken := dutyEntries(tx, place)
	for i := max(0, len(taken)-2); i < len(taken); i++ {
		previous, current = current, shiftAt(tx, place, taken, i)
	}
	return current, previous
}

// dutyEntries lists the ids of the messages with which duty was taken at a place.
func dutyEntries(tx *record.Tx, place string) (ids []string) {
	for _, seq := range record.Duties.History(tx, place) {
		ids = append(ids, "e"+strconv.FormatInt(seq, 10))
	}
	return ids
}

func shiftAt(tx *record.Tx, place string, taken []string, i int) Span {
	m, _ := border.Messages.Get(tx, taken[i])
	end := tx.Now
	if i+1 < len(taken) {
		relief, _ := border.Messages.Get(tx, taken[i+1])
		end = relief.Stamp.At
	}
	// The instant of the relief belongs to both shifts, so that each shows the handover and nothing falls between.
	length := min(max(0, end.Sub(m.Stamp.At)), longestShift) + time.Second
	return Span{Place: place, From: m.Stamp.At, Until: m.Stamp.At.Add(length), Shift: m.ID, Name: m.Stamp.Name}
}

// Posted lists the messages of a place on the days that a span touches, in the order of their entry.
func Posted(tx *record.Tx, s Span) (messages []border.Message) {
	for _, tag := range s.dayTags(tx) {
		found, _ := border.Messages.List(tx, tag, record.Page{})
		messages = append(messages, found...)
	}
	slices.SortStableFunc(messages, func(a, b border.Message) int { return cmp.Compare(a.Stamp.Seq, b.Stamp.Seq) })
	return messages
}

// Entries returns the stretch of the journal that posted the messages of [Posted].
func Entries(tx *record.Tx, s Span) (entries record.Stretch) {
	for _, tag := range s.dayTags(tx) {
		entries = entries.Join(border.Messages.Stretch(tx, tag))
	}
	return entries
}

func (s Span) dayTags(tx *record.Tx) (tags []string) {
	zone := tx.Net.Zone(s.Place)
	for at := s.From; at.Before(s.Until); {
		day := network.Day(at, zone)
		tags = append(tags, "day:"+s.Place+":"+day)
		_, at, _ = network.DayBounds(day, zone)
	}
	return tags
}

// When returns when a message's step took place: as corrected, if it is a report.
func When(m border.Message) time.Time {
	if len(m.Corrections) > 0 {
		return m.Time
	}
	return m.Stamp.At
}

// Matching lists the records with a tag that match. It is for tables that gain a few records a day.
func Matching[T any](tx *record.Tx, table record.Table[T], tag string, match func(T) bool) (found []T) {
	for page := (record.Page{Limit: 500}); ; {
		records, next := table.List(tx, tag, page)
		found = append(found, slices.DeleteFunc(records, func(r T) bool { return !match(r) })...)
		if page.After = next; next == "" {
			return found
		}
	}
}
