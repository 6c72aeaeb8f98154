package billing

import (
	"iter"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
)

// Period is a run of whole days on the clock of the accounts.
type Period struct {
	First, Last string    // As "2027-01-11".
	From, Until time.Time // Until is the first instant after it.
}

// NewPeriod returns the days from first to last, or refuses the field "from" or "until".
func NewPeriod(net *network.Network, first, last string) (Period, error) {
	p := Period{First: first, Last: last}
	malformed := func(field, value string) error {
		return record.Invalid(field, "malformed", record.Facts{"value": "“" + value + "”", "expected": record.Term("expected.date")})
	}
	var err error
	if p.From, _, err = network.DayBounds(first, net.Calendar.Location); err != nil {
		return p, malformed("from", first)
	}
	if _, p.Until, err = network.DayBounds(last, net.Calendar.Location); err != nil {
		return p, malformed("until", last)
	}
	if last < first || p.From.AddDate(maxYears, 0, 0).Before(p.Until) {
		return p, record.Invalid("until", "period", record.Facts{"years": maxYears})
	}
	return p, nil
}

const maxYears = 20

// Has reports whether an instant falls in the period.
func (p Period) Has(t time.Time) bool { return !t.Before(p.From) && t.Before(p.Until) }

// Booked returns the instant that decides a job's period, as it does its statement's month: its
// end, or until then its making.
func (j Job) Booked() time.Time {
	if j.Finished() {
		return j.Until
	}
	return j.Made.At
}

// JobsIn reads a period's jobs, month by month.
func JobsIn(tx *record.Tx, p Period) iter.Seq[Job] {
	var tags []string
	for _, month := range monthsBetween(p.From, p.Until.Add(-time.Second)) {
		tags = append(tags, "month:"+month)
	}
	return within(tx, p, Jobs, tags, Job.Booked)
}

// LateNoticesIn reads the notices of a period that missed their deadline.
func LateNoticesIn(tx *record.Tx, p Period) iter.Seq[border.Message] {
	return within(tx, p, border.Messages, []string{"late"}, func(m border.Message) time.Time { return m.Stamp.At })
}

// PassagesIn reads a period's X-ray passages.
func PassagesIn(tx *record.Tx, p Period) iter.Seq[border.Passage] {
	var tags []string
	// They are filed by the gate's clock, so a day on either side may hold some.
	for day := p.From.AddDate(0, 0, -1); !day.After(p.Until); day = day.AddDate(0, 0, 1) {
		tags = append(tags, "day:"+day.Format(time.DateOnly))
	}
	return within(tx, p, border.Passages, tags, func(x border.Passage) time.Time { return x.Recorded.At })
}

// within reads a page at a time, so that a long period costs no more memory than a short one.
func within[T any](tx *record.Tx, p Period, table record.Table[T], tags []string, when func(T) time.Time) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, tag := range tags {
			for page, more := (record.Page{Limit: 500}), true; more; more = page.After != "" {
				var found []T
				found, page.After = table.List(tx, tag, page)
				for _, v := range found {
					if p.Has(when(v)) && !yield(v) {
						return
					}
				}
			}
		}
	}
}
