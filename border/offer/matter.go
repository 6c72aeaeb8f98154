package offer

import (
	"cmp"
	"slices"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
)

// Matter is something that is open at a place, with what can be done about it.
type Matter struct {
	ID string // The same on every page, such as "claim-e12".
	Of any    // The record.
	Offer
}

// Movement is what a matter is of when it is a claim. On a controlled line a train goes with its
// latest claim, or alone if it has none, so that all about it is in one place.
type Movement struct {
	Claim border.Claim
	Train border.Train
}

// Waiting lists what waits for an answer from a place's dispatcher.
func Waiting(tx *record.Tx, place string, open border.Open) []Matter {
	tx = tx.Scratch(record.Actor{Role: record.Auditor, At: place}) // He has no steps, so few are tried.
	all := Matters(tx, open)
	return slices.DeleteFunc(all, func(m Matter) bool { return !m.Waits })
}

// Matters lists all at the reader's place that waits for an answer or is under way.
func Matters(tx *record.Tx, open border.Open) (all []Matter) {
	for _, s := range open.Sections {
		if waits := s.Asks(tx.Here, tx.Now); waits || len(s.SecondHand(tx.Now)) > 0 {
			all = append(all, Matter{"verify-" + s.ID, s, Offer{Waits: waits}})
		}
	}
	for _, c := range open.Changes {
		all = append(all, Matter{"change-" + c.ID, c, change(tx, c)})
	}
	claims := open.Claims
	if tx.Net.Control != nil {
		all = append(all, onTheLine(tx, claims, open.Runs)...)
		claims = slices.DeleteFunc(slices.Clone(claims), func(c border.Claim) bool {
			return slices.ContainsFunc(open.Runs, func(t border.Train) bool { return t.ID == c.Run })
		})
	}
	for _, c := range claims {
		all = append(all, Matter{"claim-" + c.ID, Movement{Claim: c}, Claim(tx, c)})
	}
	return slices.Concat(all, questions(tx), alerts(tx, open), reviews(tx, open), GateReminders(tx), revisions(tx))
}

func onTheLine(tx *record.Tx, claims []border.Claim, trains []border.Train) (all []Matter) {
	for _, t := range trains {
		if m, ok := t.PendingMeeting(tx); ok && m.Sides[0].Run == t.ID {
			all = append(all, Matter{"meeting-" + m.ID, m, meeting(tx, m)})
		}
	}
	for _, t := range trains {
		claimed := slices.ContainsFunc(claims, func(c border.Claim) bool { return c.Run == t.ID })
		if claimed || t.UnderWay() || t.Working.Driver.Name != "" && len(t.Unread(tx)) > 0 {
			all = append(all, Run(tx, t, claims)...)
		}
	}
	for _, h := range border.ClosedByHand(tx) {
		open := Do(Usual, "crossing.open", "chainage", network.Chainage(h.Km)).Ask("train_passed")
		all = append(all, Matter{"closure-" + h.Fault, h, Of(tx, open)})
	}
	return all
}

// Run lists the matters of a train on a controlled line: its own among the open claims, or else itself.
func Run(tx *record.Tx, t border.Train, claims []border.Claim) (all []Matter) {
	own := Train(tx, t)
	for _, c := range claims {
		if c.Run == t.ID {
			all = append(all, Matter{"claim-" + c.ID, Movement{Claim: c}, Claim(tx, c)})
		}
	}
	if len(all) == 0 {
		return []Matter{{"train-" + t.ID, Movement{Train: t}, own}}
	}
	last := &all[len(all)-1]
	last.Of, last.Steps = Movement{last.Of.(Movement).Claim, t}, append(last.Steps, own.Steps...)
	last.Blocked, last.Waits = cmp.Or(last.Blocked, own.Blocked), last.Waits || own.Waits
	return all
}

// alerts lists, oldest first, what nobody here has acknowledged, and the extra trains that still wait
// for this railway's answer.
func alerts(tx *record.Tx, open border.Open) (all []Matter) {
	messages := slices.Clone(open.Alerts)
	for _, t := range open.Trains {
		if t.Agreement == border.Pending {
			notice, _ := border.Messages.Get(tx, t.Extra)
			messages = append(messages, notice)
		}
	}
	slices.SortFunc(messages, func(a, b border.Message) int {
		return cmp.Or(cmp.Compare(a.Stamp.Seq, b.Stamp.Seq), cmp.Compare(a.ID, b.ID))
	})
	for _, m := range slices.CompactFunc(messages, func(a, b border.Message) bool { return a.ID == b.ID }) {
		if o := alert(tx, m); o.Waits {
			all = append(all, Matter{"alert-" + m.ID, m, o})
		}
	}
	return all
}

// reviews lists, oldest first, the steps that were entered in this place's name and are no alerts.
func reviews(tx *record.Tx, open border.Open) (all []Matter) {
	for _, m := range slices.Backward(border.ToReview(tx, tx.Here)) {
		if !slices.ContainsFunc(open.Alerts, func(alert border.Message) bool { return alert.ID == m.ID }) {
			all = append(all, Matter{"review-" + m.ID, m, review(tx, m)})
		}
	}
	return all
}

// revisions lists the timetables that wait for a stationmaster's approval.
func revisions(tx *record.Tx) (all []Matter) {
	if tx.Actor.Role != record.Stationmaster {
		return nil
	}
	for _, r := range timetable.OpenRevisions(tx) {
		if r.WaitsFor(tx) {
			all = append(all, Matter{"revision-" + r.ID, r, Offer{Waits: true}})
		}
	}
	return all
}
