package border

import (
	"slices"

	"kordon/border/record"
	"kordon/border/track"
)

// InHand reports whether the order counts as the driver's.
func (o Order) InHand(tx *record.Tx) bool {
	return o.Delivered != nil && (o.Acknowledged != nil || !o.Missed(tx))
}

// Missed reports whether an order for a departure was delivered only while its train was gone from the
// station. Such a delivery is recorded, but it cannot have put the paper on the train.
func (o Order) Missed(tx *record.Tx) bool {
	if o.Delivered == nil || o.Entry || o.Dictated {
		return false
	}
	gone := func(delivery *record.Stamp) bool {
		return delivery == nil || slices.ContainsFunc(ClaimsOfRun(tx, o.Run), func(c Claim) bool {
			left := c.Purpose == "" && c.From == o.Issued.Place && c.Departed != nil && c.Departed.Seq < delivery.Seq
			away := c.State == track.Out || c.State == track.Arrived || c.State == track.Returned && delivery.Before(*c.Ended)
			// A paper's time has no seconds, so the same minute counts as before.
			return left && away && (delivery.At.After(c.Departed.At) || delivery.Entered.IsZero())
		})
	}
	return gone(o.Delivered) && gone(o.Boarded)
}
