package graph

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/books"
	"kordon/border/record"
)

// The kinds of block.
const (
	Suspended = "suspended"
	Closed    = "closed"
)

// Block is a time in which a section takes no ordinary train.
type Block struct {
	Section string        `json:"section"`
	Kind    string        `json:"kind"`
	Reason  border.Reason `json:"reason"`
	From    time.Time     `json:"from"`
	Until   time.Time     `json:"until,omitzero"` // Zero while nobody knows.
}

func blocks(tx *record.Tx, from, until time.Time) []Block {
	all := slices.DeleteFunc(slices.Concat(Suspensions(tx), closures(tx), possessions(tx)), func(b Block) bool {
		return !b.From.Before(until) || !b.Until.IsZero() && !b.Until.After(later(from, b.From))
	})
	slices.SortStableFunc(all, func(a, b Block) int { return a.From.Compare(b.From) })
	return all
}

// Suspensions last from the first suspending message until a reopening is confirmed.
func Suspensions(tx *record.Tx) (all []Block) {
	inForce := map[string]int{}
	for _, c := range books.Matching(tx, border.Changes, record.All, func(c border.Change) bool {
		return c.Form == border.FormSuspend || c.Form == border.FormReopen && c.Outcome == "confirmed"
	}) {
		switch i, suspended := inForce[c.Section]; {
		case c.Form == border.FormSuspend && !suspended:
			inForce[c.Section] = len(all)
			all = append(all, Block{Section: c.Section, Kind: Suspended, Reason: c.Reason, From: c.Made.At})
		case c.Form == border.FormReopen && suspended:
			all[i].Until = c.Settled.At
			delete(inForce, c.Section)
		}
	}
	return all
}

func closures(tx *record.Tx) (all []Block) {
	for _, r := range books.Matching(tx, border.Restrictions, record.All, func(r border.Restriction) bool {
		return r.Closed && r.Section != ""
	}) {
		b := Block{Section: r.Section, Kind: Closed, Reason: r.Reason, From: r.Time}
		if r.Lifted != nil {
			b.Until = r.Lifted.At
		} else if r.Until.After(tx.Now) { // One that overruns holds until it is lifted.
			b.Until = r.Until
		}
		all = append(all, b)
	}
	return all
}

// possessions are drawn as approved until they start, and then as they were worked.
func possessions(tx *record.Tx) (all []Block) {
	for _, p := range books.Matching(tx, border.Possessions, record.All, func(p border.Possession) bool {
		return p.Stage != border.Applied && p.Stage != border.Dropped
	}) {
		b := Block{Section: p.Section, Kind: Closed, Reason: p.Reason, From: p.Time, Until: p.Until}
		if claim, started := border.ClaimOf(tx, p.Claim); started {
			if b.From = claim.Departed.At; claim.Ended != nil {
				b.Until = claim.Ended.At
			} else if !p.Until.After(tx.Now) {
				b.Until = time.Time{}
			}
		}
		all = append(all, b)
	}
	return all
}
