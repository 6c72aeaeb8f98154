package talk

import (
	"slices"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/track"
)

const (
	stopTag       = "stop"       // A driver's stop, while it waits for an answer.
	locomotiveTag = "locomotive" // A station's word on whether a train has one.
)

func (s Said) newsTags() []string {
	switch {
	case s.Phrase == Stopped && s.Waits():
		return []string{stopTag}
	case s.Phrase == noLocomotive, s.Phrase == locomotiveAt, s.Phrase == Ready && s.Speaker != Cab:
		return []string{locomotiveTag}
	}
	return nil
}

// cameIn reports whether the train has been reported in, at either end, since this was said.
func (s Said) cameIn(tx *record.Tx) bool {
	return slices.ContainsFunc(border.ClaimsOfRun(tx, s.Run), func(c border.Claim) bool {
		over := c.State == track.Arrived || c.State == track.Returned
		return over && c.Purpose == "" && c.Ended != nil && s.Stamp.Before(*c.Ended)
	})
}

// EndStops ends the wait for an answer to the stop of a train that has come in. It follows every rule.
func EndStops(tx *record.Tx) {
	for _, s := range Sayings.Latest(tx, stopTag, newest.Limit) {
		if s.cameIn(tx) {
			s.end(tx, "arrived")
		}
	}
}

// recentWords is about as many as a busy day has on locomotives.
const recentWords = 40

// LocomotivesAwaited lists each station's last word on a run, if that is that its locomotive is yet to come.
func LocomotivesAwaited(tx *record.Tx) (awaited []Said) {
	heard := map[[2]string]bool{}
	for _, s := range Sayings.Latest(tx, locomotiveTag, recentWords) {
		about := [2]string{s.Run, s.Speaker}
		if !heard[about] && s.Phrase != Ready {
			awaited = append(awaited, s)
		}
		heard[about] = true
	}
	return awaited
}
