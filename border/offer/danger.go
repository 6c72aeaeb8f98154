package offer

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
)

// Dangers lists what shares a track with a moving or standing run although no rule has let it, because
// one of the two is there by a fact.
func Dangers(tx *record.Tx, run string) (others []track.Holder) {
	for _, c := range border.OpenClaims(tx) {
		if c.State != track.Out || c.Irregular == "" && !c.Reinstated {
			continue
		}
		for _, h := range c.Obstacles(tx) {
			other := h
			if h.Run == run {
				other = track.Holder{Claim: c.Claim}
			}
			listed := slices.ContainsFunc(others, func(o track.Holder) bool { return o.Run == other.Run })
			if (h.Run == run) != (c.Run == run) && (h.Stands() || h.State == track.Out && !h.Rescue) && !listed {
				others = append(others, other)
			}
		}
	}
	return others
}

var alarming = []border.Form{
	border.FormIrregular, border.FormVoided, border.FormIncomplete, border.FormDivided, border.FormSuspend,
	border.FormWithdrawn, border.FormNoContact, border.FormOverrun, border.FormEndangered, border.FormApproached, border.FormConflict,
}

// callsToAct are only noted too, but their reader must then do something, and trains wait for that.
var callsToAct = []border.Form{border.FormGateGuarded, border.FormRescan, border.FormCrossingFailed}

// Alarms reports whether a message tells of a danger, so that its reader must decide what to stop.
func Alarms(tx *record.Tx, m border.Message) bool {
	return (slices.Contains(alarming, m.Form) || m.Denied()) && !Passed(tx, m)
}

// Passed reports whether a message warns of a train in the way that is in the way no longer.
func Passed(tx *record.Tx, m border.Message) bool {
	if m.Form != border.FormOverrun && m.Form != border.FormEndangered && m.Form != border.FormApproached {
		return false
	}
	c, _ := border.ClaimOf(tx, m.Claim)
	return !c.State.Takes() || len(c.Obstacles(tx)) == 0
}
