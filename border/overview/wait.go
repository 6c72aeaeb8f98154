package overview

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/record"
)

// The kinds of thing that are waited for.
const (
	ForNotice     = "notice"
	ForDayPlan    = "dayplan"
	ForLocomotive = "locomotive"
)

// Wait is an answer or a locomotive that a railway owes.
type Wait struct {
	Kind    string        `json:"kind"`
	ID      string        `json:"id"` // Of the run, the plan or the job.
	Railway string        `json:"railway"`
	Since   time.Time     `json:"since"`
	Due     time.Time     `json:"due"`
	Overdue bool          `json:"overdue"`
	Date    string        `json:"date,omitempty"` // Of a plan.
	Saying  record.Saying `json:"-"`
}

// patience is how long the answer to a notice or a plan may take. The instruction sets no time for it.
const patience = time.Hour

// answerDue is sooner than patience allows if what is asked about starts before that.
func answerDue(asked, starts time.Time) time.Time {
	if starts.After(asked) {
		return record.Earliest(asked.Add(patience), starts)
	}
	return asked.Add(patience)
}

// awaited lists the longest overdue first.
func awaited(tx *record.Tx, open []border.Train, plans []dayplan.Wait, others []Wait) []Wait {
	all := append([]Wait{}, others...)
	for _, t := range open {
		if t.Agreement != border.Pending {
			continue
		}
		notice, _ := border.Messages.Get(tx, t.Extra)
		if other := tx.Net.Other(notice.Stamp.Place); other != nil {
			all = append(all, Wait{
				Kind: ForNotice, ID: t.ID, Railway: other.ID, Since: notice.Stamp.At, Due: answerDue(notice.Stamp.At, t.Expected()),
				Saying: record.Saying{Key: "overview.wait.notice", Facts: record.Facts{"train": t.Number}},
			})
		}
	}
	for _, w := range plans {
		starts, _ := w.Plan.Bounds(tx.Net)
		all = append(all, Wait{
			Kind: ForDayPlan, ID: w.Plan.ID, Railway: w.Turn, Since: w.Since, Due: answerDue(w.Since, starts), Date: w.Plan.Date,
			Saying: record.Saying{Key: "overview.wait." + string(w.Plan.State), Facts: record.Facts{"period": w.Plan.Period}},
		})
	}
	for i := range all {
		all[i].Overdue = tx.Now.After(all[i].Due)
	}
	slices.SortStableFunc(all, func(a, b Wait) int { return cmp.Or(a.Due.Compare(b.Due), cmp.Compare(a.ID, b.ID)) })
	return all
}
