package border

import (
	"slices"
	"time"

	"kordon/border/record"
)

// A place that returns to its screen is asked about the newest steps that were entered in its name.
// Older ones stay marked in the books: nobody can vouch for last month's telephone call.
const (
	reviewFor  = 72 * time.Hour
	maxReviews = 10
)

// ToReview lists, newest first, the steps that others entered in a place's name and that it has
// neither acknowledged nor contested.
func ToReview(tx *record.Tx, place string) []Message {
	return where(Messages.Latest(tx, "review:"+place, maxReviews), func(m Message) bool {
		return tx.Now.Sub(record.Latest(m.Stamp.At, m.Stamp.Entered)) <= reviewFor
	})
}

// Denied reports whether the message was entered second-hand, and the place whose word it is said to
// be has contested it.
func (m Message) Denied() bool {
	denies := func(r Remark) bool { return r.Contest && r.Stamp.Place == m.Stamp.Place }
	return m.Stamp.Relay != nil && !m.Void() && slices.ContainsFunc(m.Remarks, denies)
}

// DeniedBy returns the place that denies a consent which the claim has in its name, or "".
func (c Claim) DeniedBy(tx *record.Tx) string {
	for _, k := range c.Consents {
		if k.Given == nil || k.Given.Relay == nil {
			continue
		}
		if slices.ContainsFunc(MessagesOfRun(tx, c.Run), func(m Message) bool { return m.Stamp.Seq == k.Given.Seq && m.Denied() }) {
			return k.Place
		}
	}
	return ""
}

// needOwnedConsent refuses to act on a consent that its giver denies. The claim keeps its track, like
// a withdrawn one, because the train may have been sent already.
func (c Claim) needOwnedConsent(tx *record.Tx) error {
	if place := c.DeniedBy(tx); place != "" {
		facts := record.Facts{"train": c.Train, "place": tx.Net.NameOf(place)}
		return record.Refuse("line.not_granted/denied", "3.1", facts)
	}
	return nil
}

// Doubted reports whether a step about a section is denied, and the place has yet to deal with that.
// An arrival that the neighbour never reported must not make the section look free.
func (o Open) Doubted(section string) bool {
	return slices.ContainsFunc(o.Alerts, func(m Message) bool { return m.Section == section && m.Denied() })
}
