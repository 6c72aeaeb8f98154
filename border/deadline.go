package border

import (
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/track"
)

// Deadline is something that a place must do, or may only do, by a certain time.
type Deadline struct {
	At     time.Time
	Saying record.Saying
	Run    string // The train that it is about, if any.
}

// horizon is how far ahead deadlines are listed.
const horizon = 3 * time.Hour

// Deadlines lists what is due soon or overdue at the acting place, the most urgent first.
func Deadlines(tx *record.Tx, open Open, trains []Train) (all []Deadline) {
	add := func(at time.Time, key, run string, facts record.Facts) {
		if at.Before(tx.Now.Add(horizon)) {
			all = append(all, Deadline{at, record.Saying{Key: "deadline." + key, Facts: facts}, run})
		}
	}
	for _, t := range trains {
		t.deadlines(tx, open.Claims, func(at time.Time, key string) { add(at, key, t.ID, record.Facts{"train": t.Number}) })
	}
	for _, c := range open.Claims {
		if c.Divided.Urgent() {
			add(c.Divided.SecureBy, "secure", c.Run, record.Facts{"train": c.Train})
		}
		// A crew that has reported a stop has given its cause.
		if tx.Net.Control != nil && c.State == track.Out && c.Stop == nil && !c.Arrives.IsZero() {
			add(f2.ReportDelayAfter(c.Arrives), "delay_cause", c.Run, record.Facts{"train": c.Train})
		}
	}
	for _, r := range open.Restrictions {
		if r.Closed && r.Time.After(tx.Now) {
			add(r.Time, "closure_starts", "", r.Facts(tx.Net))
		} else if r.Closed && !r.Until.IsZero() {
			add(r.Until, "closure_ends", "", r.Facts(tx.Net))
		}
	}
	slices.SortStableFunc(all, func(a, b Deadline) int { return a.At.Compare(b.At) })
	return all
}

func (t Train) deadlines(tx *record.Tx, claims []Claim, add func(at time.Time, key string)) {
	if last, ok := t.NoticeDeadline(tx.Net); ok && !t.UnderWay() && !last.Before(tx.Now) {
		add(last, "cancel")
	}
	if t.Late(tx.Now) && t.Origin() == tx.Here && !slices.ContainsFunc(claims, func(c Claim) bool { return c.Run == t.ID }) {
		add(t.Expected(), "unreported_delay")
	}
	switch {
	case !t.announcedBy(tx) || t.Kind.Emergency():
	case t.Gate.Notice == nil:
		add(t.Expected().Add(-tx.Net.Figures.GateNotice.Duration()), "gate_notice")
	case t.Gate.Earliest(tx.Net).After(tx.Now):
		add(t.Gate.Earliest(tx.Net), "gate_earliest")
	}
}

// Late reports whether the train should have left its origin by now, for all that anybody has said.
func (t Train) Late(now time.Time) bool { return t.Open() && !t.UnderWay() && now.After(t.Expected()) }
