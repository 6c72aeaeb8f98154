package yard

import (
	"cmp"
	"slices"
	"time"

	"kordon/border/f2"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// State is what can be said of a track now.
type State string

// The states. A word about a track holds for a day.
const (
	Free    State = "free"    // It was cleared or left, and no train that suits it has since come in with no track named.
	Taken   State = "taken"   // Something came onto it, or was confirmed there.
	Stale   State = "stale"   // Something still stands there on record, but the word is old.
	Unknown State = "unknown" // None of these.
)

// Phrase gives the state's name in the catalogue.
func (s State) Phrase() (string, record.Facts) { return "yard.state." + string(s), nil }

// Berth is a track as it is now.
type Berth struct {
	network.Track // It has no gauges if the place's list lacks it.
	State         State
	Since         time.Time // Of the last word on it; zero if there was none.
	Standing      []Stay    // The last to come is last.
}

// Survey lists a staffed place's tracks, and then those that its list lacks but that are in use.
func Survey(tx *record.Tx, place *network.Place) (berths []Berth) {
	known := at(tx, place.ID)
	for _, listed := range place.Tracks {
		var t Track
		if i := slices.IndexFunc(known, func(t Track) bool { return t.ID == listed.ID }); i >= 0 {
			t = known[i]
		}
		if b := t.judge(tx, listed, known); !listed.OutOfUse || len(b.Standing) > 0 {
			berths = append(berths, b)
		}
	}
	for _, t := range known {
		if t.ID == "" || place.Track(t.ID) != nil {
			continue
		}
		if b := t.judge(tx, network.Track{ID: t.ID}, known); len(b.Standing) > 0 || len(place.Tracks) == 0 && b.State == Free {
			berths = append(berths, b)
		}
	}
	return berths
}

func (t Track) judge(tx *record.Tx, listed network.Track, known []Track) Berth {
	b := Berth{Track: listed, State: Unknown, Standing: t.Standing()}
	fresh := func() bool { return tx.Now.Sub(b.Since) < record.LapseAfter }
	if len(b.Standing) > 0 {
		for _, s := range b.Standing {
			b.Since = record.Latest(b.Since, s.Since, s.Confirmed)
		}
		if b.State = Stale; fresh() {
			b.State = Taken
		}
		return b
	}
	b.Since = t.Cleared
	for _, s := range t.Stays {
		b.Since = record.Latest(b.Since, s.LeftAt)
	}
	mayBeHere := func(unnamed Track) bool {
		suits := unnamed.ID == "" && (len(listed.Gauges) == 0 || listed.Carries(unnamed.Gauge))
		return suits && slices.ContainsFunc(unnamed.Stays, func(s Stay) bool { return s.stands() && s.Since.After(b.Since) })
	}
	if fresh() && !slices.ContainsFunc(known, mayBeHere) {
		b.State = Free
	}
	return b
}

// Check says what is wrong with a track for a train, or for something else. Others are the trains that
// are on it for a cause that this package does not keep.
func Check(tx *record.Tx, place, id string, stay Stay, others ...Stay) (found f2.Findings) {
	p := tx.Net.Place(place)
	if id == "" || p == nil {
		return nil
	}
	id = Spell(p, id)
	add := func(rule string, level gauge.Level, name string, value any) {
		facts := record.Facts{"place": p.Name, "track": id, name: value}
		found = append(found, f2.Finding{Ruling: gauge.Ruling{Rule: rule, Level: level}, Facts: facts})
	}
	switch listed := p.Track(id); {
	case stay.Gauge == 0:
	case listed == nil:
		add("track.unlisted", gauge.Unchecked, "gauge", stay.Gauge)
	case !listed.Carries(stay.Gauge):
		add("track.gauge", gauge.Warning, "gauge", stay.Gauge)
	}
	if !p.Unstaffed() {
		for _, t := range at(tx, place) {
			if t.ID == id {
				others = append(others, t.Standing()...)
			}
		}
	}
	var names []string
	for _, other := range others {
		if other.Run != stay.Run || other.What != stay.What {
			names = append(names, other.Name())
		}
	}
	if len(names) > 0 && tx.Actor.Role == record.Operator { // He may not know of another's trains.
		add("track.occupied", gauge.Warning, "others", nil)
	} else if len(names) > 0 {
		add("track.occupied", gauge.Warning, "others", names)
	}
	return found
}

// Name returns the train's number, or what else it is.
func (s Stay) Name() string { return cmp.Or(s.Train, s.What) }
