package offer

import (
	"cmp"
	"slices"
	"time"

	"kordon/border"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/border/track"
)

// Deadline is something that a place must do by, or from, a certain time.
type Deadline struct {
	At     time.Time
	Saying record.Saying
	Run    string // The train that it is about, if any.
}

// horizon is how far ahead deadlines are listed.
const horizon = 3 * time.Hour

// Deadlines lists what is due soon or overdue at the reader's place, the most urgent first. It takes
// in those that other subjects have.
func Deadlines(tx *record.Tx, open border.Open, others ...Deadline) []Deadline {
	all := slices.Clone(others)
	add := func(at time.Time, key, run string, facts record.Facts) {
		if at.Before(tx.Now.Add(horizon)) {
			all = append(all, Deadline{at, record.Saying{Key: "deadline." + key, Facts: facts}, run})
		}
	}
	behind := map[string]int{}
	for _, t := range open.Runs {
		if t.Behind(tx) {
			behind[t.ID] = 1
		}
		trainDeadlines(tx, t, open.Claims, func(at time.Time, key string) { add(at, key, t.ID, record.Facts{"train": t.Number}) })
	}
	for _, c := range open.Claims {
		if c.Divided.Urgent() {
			add(c.Divided.SecureBy, "secure", c.Run, record.Facts{"train": c.Train})
		}
		if c.State == track.Out && c.Stop == nil && !c.Arrives.IsZero() { // A crew that has reported a stop has given its cause.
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
	for _, p := range border.OpenPossessions(tx, tx.Here) {
		if p.Stage == border.Started {
			add(p.Until, "closure_ends", "", p.Facts(tx.Net))
		} else if p.Stage == border.Approved && p.Until.After(tx.Now) {
			add(p.Time, "closure_starts", "", p.Facts(tx.Net))
		}
	}
	for _, f := range open.Faults {
		if c := f.Crossing; c != nil && c.Timed && c.Flagman == "" {
			add(c.FlagmanFrom(), "flagman", "", record.Facts{"crossing": c.Label()})
		}
	}
	slices.SortStableFunc(all, func(a, b Deadline) int { return cmp.Or(behind[a.Run]-behind[b.Run], a.At.Compare(b.At)) })
	return all
}

func trainDeadlines(tx *record.Tx, t border.Train, claims []border.Claim, add func(at time.Time, key string)) {
	if refused, told := askAgain(tx, t); told {
		add(refused.AskAgain, "ask_again")
	}
	late := t.Origin() == tx.Here && !t.UnderWay() && tx.Now.After(t.Expected())
	if late && !slices.ContainsFunc(claims, func(c border.Claim) bool { return c.Run == t.ID }) {
		add(t.Expected(), "unreported_delay")
	}
	switch {
	case t.Kind.Emergency() || !beforeGate(tx, t):
	case t.Gate.Notice == nil:
		add(t.Expected().Add(-tx.Net.Figures.GateNotice.Duration()), "gate_notice")
	case t.Gate.Earliest(tx.Net).After(tx.Now):
		add(t.Gate.Earliest(tx.Net), "gate_earliest")
	}
}

// CancelBy returns the deadline for cancelling a train, or zero if it has none or cannot be cancelled at all.
func CancelBy(tx *record.Tx, t border.Train) time.Time {
	if deadline, ok := t.NoticeDeadline(tx.Net); ok && t.Open() && !t.UnderWay() && !t.Agreement.Lacking() && !t.Lapsed(tx) {
		return deadline
	}
	return time.Time{}
}
