package record

import (
	"slices"
	"strings"
	"time"
)

// LapseAfter is how long something may lie untouched past its time before it counts as left over.
const LapseAfter = 24 * time.Hour

// lapseTag has the day on which a record lapses. A reader can tell an old record by it without
// decoding it, so a year's left-overs do not slow today's pages.
const lapseTag = "lapses:"

func lapseDay(at time.Time) string { return lapseTag + at.UTC().Format(time.DateOnly) }

// Lapsed reports whether an open record is left over at the time of the step.
func (t Table[T]) Lapsed(tx *Tx, v T) bool {
	at := t.Lapses(v)
	return !at.IsZero() && !tx.At.Before(at)
}

// Current is [Table.List] without the records that have lapsed, which it only counts.
func (t Table[T]) Current(tx *Tx, tag string, page Page) (current []T, lapsed int) {
	today := lapseDay(tx.At)
	past := func(tag string) bool { return strings.HasPrefix(tag, lapseTag) && tag < today }
	for _, row := range t.rows(tx, tag, page) {
		if slices.ContainsFunc(row.Tags, past) {
			lapsed++
		} else if v := t.decode(tx, &row); t.Lapsed(tx, v) {
			lapsed++
		} else {
			current = append(current, v)
		}
	}
	return current, lapsed
}

// LeftOver lists what [Table.Current] only counts.
func (t Table[T]) LeftOver(tx *Tx, tag string, page Page) []T {
	all, _ := t.List(tx, tag, page)
	return slices.DeleteFunc(all, func(v T) bool { return !t.Lapsed(tx, v) })
}

// Latest returns the latest of some instants.
func Latest(first time.Time, more ...time.Time) time.Time {
	return slices.MaxFunc(append(more, first), time.Time.Compare)
}

// Earliest returns the earlier of two instants.
func Earliest(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{a, b}, time.Time.Compare) }
