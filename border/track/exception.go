package track

import (
	"slices"

	"kordon/border/record"
)

// overlap is a claim that wants a segment which another holder has.
type overlap struct {
	tx      *record.Tx
	c       Claim
	segment string
	other   Holder
}

// exceptions lists every case in which a claim may have a segment that is taken. They hold one way
// only: a rescue may go to a stalled train, but that train may not move towards the rescue.
var exceptions = []func(overlap) bool{
	overlap.isPushed,
	overlap.inOwnPossession,
	overlap.rescues,
	overlap.followsRescue,
	overlap.waitsAtMeeting,
	overlap.waitsItsTurn,
	overlap.shuntsUntilTrainIsDue,

	// The other is a standing train.
	overlap.ownGround,
	overlap.worksAmongStanding,
	overlap.passesLockedIn,
	overlap.meetsStanding,
	overlap.entersOccupiedTrack,
}

// A train leaves together with its banker.
func (o overlap) isPushed() bool {
	return o.c.State == Out && o.other.Purpose == ForBanker && o.other.Run == o.c.Run
}

// Work trains run on sight in the section that their possession has, but not on their way there or beyond.
func (o overlap) inOwnPossession() bool {
	isOwn := func(h Holder) bool { return h.Purpose == ForPossession && h.Possession == o.c.Possession }
	return o.c.Possession != "" && o.c.Possession == o.other.Possession && o.other.Irregular == "" &&
		slices.ContainsFunc(Holders(o.tx, o.segment), isOwn)
}

// A relief or fire train goes to what was stuck in the barred section when it got consent.
func (o overlap) rescues() bool {
	return o.c.Rescue && !o.other.Rescue && o.other.State == Out && slices.Contains(o.c.AwareOf, o.other.ID)
}

// It may follow another from the same end, but never meets one, nor follows a runaway that it was not told of.
func (o overlap) followsRescue() bool {
	known := o.other.Irregular == "" || slices.Contains(o.c.AwareOf, o.other.ID)
	return o.c.Rescue && o.other.Rescue && o.c.From == o.other.From && known
}

// Two opposing trains may both run if each is bound to wait for the other, on its own track.
func (o overlap) waitsAtMeeting() bool {
	m, partners := o.meeting()
	return partners && o.c.Meets && o.other.Meets && o.other.Meeting == m.ID && o.other.Irregular == "" &&
		o.c.TrackAt(o.tx, m.Place) != o.other.TrackAt(o.tx, m.Place)
}

// A conditional consent may be given, but not used, while the opposing train is on its way.
func (o overlap) waitsItsTurn() bool {
	return o.c.After != "" && o.c.After == o.other.ID && o.c.State != Out
}

// Shunting inside the limits has a time to stop, and the coming train is not let in before it has.
func (o overlap) shuntsUntilTrainIsDue() bool {
	return o.c.Purpose == ForShunting && len(o.c.Segments) == 1 && !o.c.Until.IsZero() &&
		slices.Contains(o.c.AwareOf, o.other.ID) && o.other.Irregular == "" && o.other.Entered != o.segment
}

// A train is not in its own way.
func (o overlap) ownGround() bool { return o.other.Stands() && o.other.Run == o.c.Run }

// Shunters and maintainers see what stands at their place, and their claim keeps all else away.
func (o overlap) worksAmongStanding() bool {
	return o.other.Stands() && (o.c.Purpose == ForShunting || o.c.Purpose == ForMaintenance)
}

// A train passes one that is locked in on another track.
func (o overlap) passesLockedIn() bool { return o.other.Stand.LockedIn && o.onAnotherTrack() }

// The other train of a meeting is there already, or stands beyond it and will be waited for.
func (o overlap) meetsStanding() bool {
	m, partners := o.meeting()
	if !partners || !o.other.Stands() {
		return false
	} else if o.segment == m.Place {
		return o.onAnotherTrack()
	}
	waitsAt := slices.Index(o.c.Way(), m.Place)
	return o.c.Meets && waitsAt > 0 && slices.Index(o.c.Way(), o.segment) > waitsAt
}

// Relief, or a train for which a fault leaves no other track, is ordered to stop short of what stands there.
func (o overlap) entersOccupiedTrack() bool {
	return o.other.Stands() && o.c.Occupied && o.segment == o.c.To
}

func (o overlap) onAnotherTrack() bool { return !o.other.Stand.Blocks(o.c.TrackAt(o.tx, o.segment)) }

// meeting returns the claim's meeting, and whether it holds and is with the other's train.
func (o overlap) meeting() (m Meeting, partners bool) {
	m, _ = meetings.Get(o.tx, o.c.Meeting)
	return m, m.Agreed() && o.other.Run != o.c.Run && m.Has(o.other.Run)
}
