package handbook

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// A folder per network, and "common" for what belongs in every book.
//
//go:embed data
var data embed.FS

// file is what any data file may hold. Lists are joined in the order of the files' names.
type file struct {
	vocabulary
	Title, About Text
	Chapters     []*Chapter `toml:"chapter"`
	Routes       []*Route   `toml:"route"`
	Stations     []*Station `toml:"station"`
	Terms        []*List    `toml:"terms"`
	Phrases      []*List    `toml:"phrases"`
}

// line is what a book takes from the network in force.
type line struct {
	id      string
	names   map[string]Text   // Of places, by id.
	figures *strings.Replacer // Fills "{gate_min_kmh}" and the like.
}

func load(l line) (*Book, error) {
	b := &Book{rules: map[string]*Rule{}, clauses: map[string]string{}, signals: map[string]*Signal{}}
	words := vocabulary{map[string]Text{}, map[string]Picture{}, map[string]Text{}, map[string]Text{}}
	for _, name := range filesOf(l.id) {
		f, err := read(name, l.figures)
		if err != nil {
			return nil, fmt.Errorf("handbook %s: %w", name, err)
		}
		if b.Title.IsZero() {
			b.Title, b.About = f.Title, f.About
		}
		b.Chapters = append(b.Chapters, f.Chapters...)
		b.Routes = append(b.Routes, f.Routes...)
		b.Stations = append(b.Stations, f.Stations...)
		b.Terms = append(b.Terms, f.Terms...)
		b.Phrases = append(b.Phrases, f.Phrases...)
		maps.Copy(words.Kinds, f.Kinds)
		maps.Copy(words.Pictures, f.Pictures)
		maps.Copy(words.Meanings, f.Meanings)
		maps.Copy(words.Letters, f.Letters)
	}
	cited := map[string]bool{}
	b.linkRules(cited)
	if err := errors.Join(b.linkSignals(l, words, cited), b.linkRoutes(l)); err != nil {
		return nil, fmt.Errorf("handbook %s: %w", l.id, err)
	}
	b.buildIndex()
	return b, nil
}

// filesOf lists a network's own files, then the common ones. A network that has none gets only those.
func filesOf(id string) (names []string) {
	for _, folder := range []string{id, "common"} {
		entries, _ := fs.ReadDir(data, "data/"+folder)
		for _, entry := range entries {
			names = append(names, "data/"+folder+"/"+entry.Name())
		}
		if id == "common" {
			break
		}
	}
	return names
}

func read(name string, figures *strings.Replacer) (f file, err error) {
	text, err := data.ReadFile(name)
	if err != nil {
		return f, err
	}
	err = toml.NewDecoder(strings.NewReader(figures.Replace(string(text)))).DisallowUnknownFields().Decode(&f)
	if detailed, ok := err.(fmt.Stringer); ok { //nolint:errorlint // The decoder wraps nothing.
		return f, fmt.Errorf("%w\n%s", err, detailed.String())
	}
	return f, err
}

func (b *Book) linkRules(cited map[string]bool) {
	for _, c := range b.Chapters {
		taken := map[string]int{}
		for _, r := range c.Rules {
			r.Anchor = "note"
			if len(r.Clauses) > 0 {
				r.Anchor = anchor(r.Clauses[0])
			}
			if taken[r.Anchor]++; taken[r.Anchor] > 1 {
				r.Anchor += "_" + strconv.Itoa(taken[r.Anchor])
			}
			r.Path = c.Path() + "#" + r.Anchor
			b.cite(r.Clauses, r.Path, cited)
			for _, clause := range r.Clauses {
				if b.rules[clause] == nil {
					b.rules[clause] = r
				}
			}
		}
	}
}

func (b *Book) linkSignals(l line, words vocabulary, cited map[string]bool) error {
	for _, station := range b.Stations {
		if station.Title.IsZero() {
			station.Title = l.name(station.ID)
		}
		for _, s := range station.Signals {
			if b.signals[s.ID] != nil {
				return fmt.Errorf("two signals have the id %q", s.ID)
			}
			s.Station, b.signals[s.ID] = station, s
			if err := words.describe(s); err != nil {
				return fmt.Errorf("signal %s: %w", s.ID, err)
			}
			b.cite(s.Clauses, s.Path(), cited)
		}
	}
	return nil
}

func (b *Book) linkRoutes(l line) error {
	for _, route := range b.Routes {
		for _, leg := range route.Legs {
			if route.Title.IsZero() {
				route.Title = l.name(leg.From)
			}
			route.Title = join(" → ", route.Title, l.name(leg.To))
			leg.Title = join(" → ", l.name(leg.From), l.name(leg.To))
			for _, id := range leg.SignalIDs {
				if b.signals[id] == nil {
					return fmt.Errorf("route %s: unknown signal %q", route.ID, id)
				}
				leg.Signals = append(leg.Signals, b.signals[id])
			}
			for _, clause := range leg.Clauses {
				if b.rules[clause] == nil {
					return fmt.Errorf("route %s: no rule cites %q", route.ID, clause)
				}
				leg.Rules = append(leg.Rules, b.rules[clause])
			}
		}
	}
	return nil
}

// name falls back on the id: a railway's own network file may have dropped a place.
func (l line) name(place string) Text {
	if name, ok := l.names[place]; ok {
		return name
	}
	return Text{place, place, place}
}
