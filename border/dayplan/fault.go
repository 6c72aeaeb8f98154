package dayplan

import (
	"errors"

	"kordon/border/record"
)

// Fault is why one row of an offer or an answer cannot be taken. A command gives the first of them,
// and a page shows each beside its row.
type Fault struct {
	Row   int // From 0.
	Train string
	*record.Refusal
}

// Faults are in the order of their rows.
type Faults []Fault

func (all *Faults) add(row int, train string, err error) {
	if refusal, ok := errors.AsType[*record.Refusal](err); ok {
		*all = append(*all, Fault{row, train, refusal})
	}
}

// first returns the refusal of the list with that name: the first fault of the first of the rules
// that any row breaks.
func (all Faults) first(list string, rules ...string) error {
	for _, rule := range rules {
		for _, f := range all {
			if f.Rule == rule {
				r := *f.Refusal
				r.Field = list + "." + r.Field
				r.Saying = record.Saying{Key: "timetable.about_train", Facts: record.Facts{"train": f.Train, "why": r.Saying}}
				return &r
			}
		}
	}
	return nil
}
