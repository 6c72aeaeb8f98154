package billing

import (
	"cmp"
	"time"

	"kordon/border/record"
)

// busyTags file a locomotive's time by month, so that looking for an overlap never reads its history.
func (j Job) busyTags() (tags []string) {
	switch prefix := "busy:" + record.Fold(j.Locomotive) + ":"; {
	case j.Finished():
		for _, month := range monthsBetween(j.From.UTC(), j.Until.UTC()) {
			tags = append(tags, prefix+month)
		}
	case j.State == Working:
		tags = append(tags, prefix+"now")
	}
	return tags
}

// atWork lists the open job of a locomotive, if it has one.
func atWork(tx *record.Tx, locomotive string) []Job {
	return Jobs.Find(tx, "busy:"+record.Fold(locomotive)+":now")
}

// alone refuses a job whose locomotive would be in two jobs at once, and so be billed twice.
func (j Job) alone(tx *record.Tx) error {
	const clockSlip = 24 * time.Hour // Open work also meets what was entered while the clock ran fast.
	others := atWork(tx, j.Locomotive)
	for _, month := range monthsBetween(j.From.UTC(), cmp.Or(j.Until, tx.Now.Add(clockSlip)).UTC()) {
		others = append(others, Jobs.Find(tx, "busy:"+record.Fold(j.Locomotive)+":"+month)...)
	}
	for _, other := range others {
		if other.ID != j.ID && other.overlaps(j.Work) {
			return record.Refuse("loco.busy", "G10", record.Facts{
				"locomotive": other.Locomotive, "place": tx.Net.NameOf(other.Place), "from": other.From, "until": other.Until,
			})
		}
	}
	return nil
}

// overlaps lets two jobs touch, but not start together. Open work has no end.
func (w Work) overlaps(other Work) bool {
	return w.From.Equal(other.From) || w.endsAfter(other.From) && other.endsAfter(w.From)
}

func (w Work) endsAfter(t time.Time) bool { return w.Until.IsZero() || w.Until.After(t) }
