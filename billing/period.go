package billing

import (
	"iter"
	"time"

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

// JobsIn reads a period's jobs a page at a time, month by month.
func JobsIn(tx *record.Tx, p Period) iter.Seq[Job] {
	return func(yield func(Job) bool) {
		for _, month := range monthsBetween(p.From, p.Until.Add(-time.Second)) {
			for page := (record.Page{Limit: 500}); ; {
				jobs, next := Jobs.List(tx, "month:"+month, page)
				for _, j := range jobs {
					if p.Has(j.Booked()) && !yield(j) {
						return
					}
				}
				if page.After = next; next == "" {
					break
				}
			}
		}
	}
}
