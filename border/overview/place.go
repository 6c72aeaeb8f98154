package overview

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/yard"
	"kordon/gauge"
)

// Place is a place with its tracks.
type Place struct {
	ID      string  `json:"id"`
	Tracks  []Track `json:"tracks"`
	Gauges  []Tally `json:"gauges"`
	Waiting Load    `json:"waiting"`
}

// Track is a station track.
type Track struct {
	ID       string        `json:"id"`
	Gauges   []gauge.Gauge `json:"gauges"` // Nil if the place's list lacks the track.
	State    yard.State    `json:"state"`
	Since    time.Time     `json:"since,omitzero"` // Of the last word on it.
	Train    *string       `json:"train"`          // The last to come of the trains that stand there.
	Standing []yard.Stay   `json:"standing,omitempty"`
}

// Tally counts the tracks of a gauge. One with both gauges counts under each.
type Tally struct {
	Gauge   gauge.Gauge `json:"gauge"`
	Free    int         `json:"free"`
	Taken   int         `json:"taken"`
	Unknown int         `json:"unknown"` // The stale ones too.
}

// Phrase words the tally, but for its gauge.
func (t Tally) Phrase() (string, record.Facts) {
	key := "yard.tally"
	if t.Free+t.Taken == 0 {
		key = "yard.tally.unknown"
	}
	return key, record.Facts{"free": t.Free, "taken": t.Taken, "unknown": t.Unknown}
}

// PlaceOf surveys a place's tracks. It leaves Waiting empty.
func PlaceOf(tx *record.Tx, place *network.Place) Place {
	p := Place{ID: place.ID, Tracks: []Track{}, Gauges: []Tally{}}
	for _, b := range berths(tx, place) {
		track := Track{ID: b.ID, Gauges: b.Gauges, State: b.State, Since: b.Since, Standing: b.Standing}
		for _, s := range b.Standing {
			if s.Train != "" {
				track.Train = &s.Train
			}
		}
		p.Tracks = append(p.Tracks, track)
	}
	for _, g := range tx.Net.Gauges() {
		tally := Tally{Gauge: g}
		for _, track := range p.Tracks {
			switch {
			case !slices.Contains(track.Gauges, g):
			case track.State == yard.Free:
				tally.Free++
			case track.State == yard.Taken:
				tally.Taken++
			default:
				tally.Unknown++
			}
		}
		if tally != (Tally{Gauge: g}) {
			p.Gauges = append(p.Gauges, tally)
		}
	}
	return p
}

// berths never calls a track of an unstaffed place free: its trains are known, but not its wagons.
func berths(tx *record.Tx, place *network.Place) (all []yard.Berth) {
	if !place.Unstaffed() {
		return yard.Survey(tx, place)
	}
	standing := border.StandingAt(tx, place.ID)
	slices.SortStableFunc(standing, func(a, b border.Train) int { return int(a.Stand.Moved - b.Stand.Moved) })
	for _, id := range border.UsableTracks(place) {
		b := yard.Berth{Track: *place.Track(id), State: yard.Unknown}
		for _, t := range standing {
			if stay := t.Stay(""); t.Stand.Track == id {
				stay.Since = t.ReportedAt
				b.State, b.Since, b.Standing = yard.Taken, stay.Since, append(b.Standing, stay)
			}
		}
		all = append(all, b)
	}
	return all
}

func (p Place) trackOf(run string) string {
	for _, track := range p.Tracks {
		if slices.ContainsFunc(track.Standing, func(s yard.Stay) bool { return s.Run == run }) {
			return track.ID
		}
	}
	return ""
}

// Doubts says what cannot be right about a track: a train of another gauge, or two things at once.
func (t Track) Doubts() (doubts []record.Saying) {
	var names []string
	for _, s := range t.Standing {
		if names = append(names, s.Name()); s.Gauge != 0 && t.Gauges != nil && !slices.Contains(t.Gauges, s.Gauge) {
			doubts = append(doubts, record.Saying{Key: "yard.doubt.gauge", Facts: record.Facts{"track": t.ID, "train": s.Train, "gauge": s.Gauge}})
		}
	}
	if len(names) > 1 {
		doubts = append(doubts, record.Saying{Key: "yard.doubt.shared", Facts: record.Facts{"track": t.ID, "names": names}})
	}
	return doubts
}
