package handbook

import (
	"fmt"
	"slices"
	"strings"

	"kordon/gauge"
)

// Station is the signals of one place, or of one subject such as hand signals.
type Station struct {
	ID      string
	Title   Text      // The place's name, if left out.
	Signals []*Signal `toml:"signal"`
}

// Path is where the station's signals are served.
func (s *Station) Path() string { return Root + "/signals/" + s.ID }

// Signal is one signal, or several that show the same aspects.
type Signal struct {
	ID      string
	Names   string // As on the posts.
	Kind    string
	Clauses []string
	Gauge   gauge.Gauge // Zero if it applies to both.
	Where   Text
	Note    Text
	Differs bool      // The note is a difference between the railways.
	Aspects []*Aspect `toml:"aspects"`

	Title   Text     `toml:"-"`
	Station *Station `toml:"-"`
}

// Aspect is something that a signal can show, and what it means there.
type Aspect struct {
	Shows  string   // The key of a picture.
	Letter string   // On the gauge indicator.
	Means  []string // Keys of meanings; "track:5" fills the meaning's "…" with 5.

	Picture Picture `toml:"-"`
	Look    Text    `toml:"-"`
	Meaning Text    `toml:"-"`
}

// Picture is what the driver sees: lights on a post, or something held in the hand.
type Picture struct {
	Text
	Lamps  []string // Colours from the top down; "yellow*" flashes.
	Plate  string   // A lamp on a separate plate below.
	Hand   string   // "disc", "lamp" or "flag".
	Colour string   // Of the thing in the hand.
	Waved  bool     // Moved up and down.
}

// vocabulary is what signals are described with.
type vocabulary struct {
	Kinds    map[string]Text    `toml:"kind"`
	Pictures map[string]Picture `toml:"picture"`
	Meanings map[string]Text    `toml:"meaning"`
	Letters  map[string]Text    `toml:"letter"`
}

func (v vocabulary) describe(s *Signal) error {
	kind, ok := v.Kinds[s.Kind]
	if !ok {
		return fmt.Errorf("unknown kind %q", s.Kind)
	}
	s.Title = kind.each(func(_, text string) string { return strings.TrimSpace(text + " " + s.Names) })
	for _, a := range s.Aspects {
		if a.Picture, ok = v.Pictures[a.Shows]; !ok {
			return fmt.Errorf("unknown picture %q", a.Shows)
		}
		letter, ok := v.Letters[a.Letter]
		if !ok && a.Letter != "" {
			return fmt.Errorf("unknown letter %q (the indicator's are Cyrillic)", a.Letter)
		}
		a.Look = join(", ", a.Picture.Text, letter)
		for _, means := range a.Means {
			key, detail, _ := strings.Cut(means, ":")
			meaning, ok := v.Meanings[key]
			if !ok || strings.Contains(meaning.EN, "…") != (detail != "") {
				return fmt.Errorf("unknown meaning %q, or its detail does not fit", means)
			}
			filled := meaning.each(func(_, text string) string { return strings.ReplaceAll(text, "…", detail) })
			a.Meaning = join(" ", a.Meaning, filled)
		}
	}
	return nil
}

// Path is where the signal is described.
func (s *Signal) Path() string { return s.Station.Path() + "#" + s.ID }

// SignalsFor leaves out the signals that stand only by the other gauge's track.
func (l *Leg) SignalsFor(g gauge.Gauge) []*Signal {
	return slices.DeleteFunc(slices.Clone(l.Signals), func(s *Signal) bool { return s.Gauge != 0 && s.Gauge != g })
}

// Mark is the note's mark, as on a [Rule].
func (s *Signal) Mark() string {
	if s.Differs {
		return "differs"
	}
	return ""
}

// Outline names the leg's signals in running order.
func (l *Leg) Outline() (outline Text) {
	for _, s := range l.Signals {
		outline = join("; ", outline, s.Title)
	}
	return outline
}
