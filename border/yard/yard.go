// Package yard keeps who stands on the tracks of staffed places. It only records: no permission rests
// on it. The trains at unstaffed places are package track's, because they do take the line.
package yard

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Stay is a train, or something else, on a track.
type Stay struct {
	Run       string      `json:"run,omitempty"`
	Train     string      `json:"train,omitempty"`
	What      string      `json:"what,omitempty"` // If it is no train.
	Gauge     gauge.Gauge `json:"gauge,omitempty"`
	Since     time.Time   `json:"since"`
	Seq       int64       `json:"seq,omitempty"`      // The entry that put it there.
	Confirmed time.Time   `json:"confirmed,omitzero"` // When somebody last said that it is still there.
	Ready     bool        `json:"ready,omitempty"`    // Only its readiness says that it is here.
	// The reports by which it came and left. It is kept after it has left, in case that is voided.
	Came   string    `json:"came,omitempty"`
	Left   string    `json:"left,omitempty"`
	LeftAt time.Time `json:"left_at,omitzero"` // Zero if it was only said to be on another track.
}

func (s Stay) stands() bool { return s.Left == "" }

// Track is what has been reported of a station track. The one without an id has the trains of a gauge
// that came in with no track named.
type Track struct {
	Place   string      `json:"place"`
	ID      string      `json:"id,omitempty"`
	Gauge   gauge.Gauge `json:"gauge,omitempty"` // Only of one without an id.
	Stays   []Stay      `json:"stays,omitempty"` // In the order of their coming.
	Cleared time.Time   `json:"cleared,omitzero"`
}

// The most stays that a track remembers, so that one which nobody clears does not grow.
const (
	mostStays   = 8
	mostUnnamed = 3
)

var tracks = record.Table[Track]{Name: "station_tracks", Tags: func(t Track) []string {
	tags := []string{"at:" + t.Place}
	for _, s := range t.Stays {
		tags = append(tags, record.Tagged("run", s.Run)...)
	}
	return tags
}}

func (t Track) key() string {
	if t.ID == "" {
		return t.Place + " " + t.Gauge.String()
	}
	return t.Place + ":" + t.ID
}

func (t Track) save(tx *record.Tx) {
	slices.SortStableFunc(t.Stays, func(a, b Stay) int { return a.Since.Compare(b.Since) })
	for len(t.Stays) > mostStays || t.ID == "" && len(t.Stays) > mostUnnamed {
		first := max(0, slices.IndexFunc(t.Stays, func(s Stay) bool { return !s.stands() }))
		t.Stays = slices.Delete(t.Stays, first, first+1)
	}
	tracks.Put(tx, t.key(), t)
}

// Standing lists what stands on the track, the last to come last.
func (t Track) Standing() []Stay {
	return slices.DeleteFunc(slices.Clone(t.Stays), func(s Stay) bool { return !s.stands() })
}

// at lists the tracks of a place of which anything has been reported.
func at(tx *record.Tx, place string) []Track {
	if known := tracks.Find(tx, "at:"+place); len(known) > 0 {
		return known
	}
	return fromArrivals(tx, place)
}

// open is [at] for a change, and returns the track that is like one.
func open(tx *record.Tx, like Track) (own Track, all []Track) {
	if all = tracks.Find(tx, "at:"+like.Place); len(all) == 0 {
		all = fromArrivals(tx, like.Place)
		for _, t := range all {
			t.save(tx)
		}
	}
	if i := slices.IndexFunc(all, func(t Track) bool { return t.key() == like.key() }); i >= 0 {
		return all[i], all
	}
	return like, all
}

// Spell returns a track's id as the place's list has it, whatever its letter case or alphabet.
func Spell(place *network.Place, typed string) string {
	if place == nil || place.Track(typed) != nil {
		return typed
	}
	latin := lookAlikes.Replace(strings.ToUpper(strings.TrimSuffix(typed, ".")))
	for _, t := range place.Tracks {
		if strings.ToUpper(t.ID) == latin {
			return t.ID
		}
	}
	return typed
}

var lookAlikes = strings.NewReplacer("І", "I", "Х", "X", "А", "A", "Б", "B")

// Enter puts something on a track, and takes a train off the place's others. With no track, a train is
// somewhere at the place, unless more is known already. Saying the same again confirms it.
func Enter(tx *record.Tx, place, id string, stay Stay) {
	p := tx.Net.Place(place)
	if p.Unstaffed() {
		return
	}
	like := Track{Place: place, ID: Spell(p, id)}
	if id == "" {
		like.Gauge = stay.Gauge
	}
	own, all := open(tx, like)
	same := func(s Stay) bool { return s.stands() && s.Run == stay.Run && s.What == stay.What }
	stay.Since, stay.Seq = tx.At, tx.Seq
	for _, t := range all {
		i := slices.IndexFunc(t.Stays, same)
		switch {
		case i < 0:
		case id == "":
			return
		case t.key() == own.key():
			t.Stays[i].Confirmed = record.Latest(t.Stays[i].Confirmed, tx.At)
			t.save(tx)
			return
		case stay.Run != "":
			t.Stays[i].Left = cmp.Or(stay.Came, "moved")
			t.save(tx)
		}
	}
	own.Stays = append(own.Stays, stay)
	own.save(tx)
}

// Ready puts a train on the track where it is reported ready, unless a station has given it another.
func Ready(tx *record.Tx, place, id string, stay Stay) {
	for _, t := range at(tx, place) {
		if t.ID != "" && slices.ContainsFunc(t.Standing(), func(s Stay) bool { return s.Run == stay.Run && !s.Ready }) {
			return
		}
	}
	stay.Ready = true
	Enter(tx, place, id, stay)
}

// Leave takes a run off its tracks at the places that a report has put behind it.
func Leave(tx *record.Tx, run, report string, behind []string) {
	amend(tx, run, func(place string, s *Stay) bool {
		if s.stands() && slices.Contains(behind, place) {
			s.Left, s.LeftAt = report, tx.At
		}
		return true
	})
}

// Void undoes what a run's report did to the tracks.
func Void(tx *record.Tx, run, report string) {
	amend(tx, run, func(_ string, s *Stay) bool {
		if s.Left == report {
			s.Left, s.LeftAt = "", time.Time{}
		}
		return s.Came != report
	})
}

// Retime follows a run's report to its corrected time.
func Retime(tx *record.Tx, run, report string, to time.Time) {
	amend(tx, run, func(_ string, s *Stay) bool {
		if s.Came == report {
			s.Since = to
		} else if s.Left == report && !s.LeftAt.IsZero() {
			s.LeftAt = to
		}
		return true
	})
}

// amend lets change alter each stay of a run, and drops those for which it returns false.
func amend(tx *record.Tx, run string, change func(place string, s *Stay) bool) {
	for _, t := range tracks.Find(tx, "run:"+run) {
		var stays []Stay
		for _, s := range t.Stays {
			if s.Run != run || change(t.Place, &s) {
				stays = append(stays, s)
			}
		}
		if !slices.Equal(stays, t.Stays) {
			t.Stays = stays
			t.save(tx)
		}
	}
}

// Clear records that nothing stands on a track, and returns what did. A place that lists its tracks
// has no other to clear, unless something was put there.
func Clear(tx *record.Tx, place *network.Place, id string) (stood []Stay, known bool) {
	own, _ := open(tx, Track{Place: place.ID, ID: Spell(place, id)})
	if len(place.Tracks) > 0 && place.Track(own.ID) == nil && len(own.Stays) == 0 && own.Cleared.IsZero() {
		return nil, false
	}
	// One that is entered afterwards says nothing of what has come since.
	later := func(s Stay) bool { return record.Latest(s.Since, s.Confirmed).After(tx.At) && tx.At.Before(tx.Now) }
	stood = slices.DeleteFunc(own.Standing(), later)
	own.Stays = slices.DeleteFunc(own.Stays, func(s Stay) bool { return !later(s) })
	own.Cleared = record.Latest(own.Cleared, tx.At)
	own.save(tx)
	return stood, true
}
