package handbook

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"

	"kordon/border/network"
	"kordon/i18n"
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
	Alike        [][]string
}

// For reads the handbook of a network, with the names and figures that the network gives.
func For(net *network.Network) (*Book, error) {
	b := &Book{rules: map[string]*Rule{}, clauses: map[string]string{}, signals: map[string]*Signal{}}
	words := vocabulary{map[string]Text{}, map[string]Picture{}, map[string]Text{}, map[string]Text{}}
	for _, name := range filesOf(net.ID) {
		f, err := read(name, figures(net))
		if err != nil {
			return nil, fmt.Errorf("handbook %s: %w", name, err)
		}
		if b.Title.IsZero() {
			b.Title, b.About = f.Title, f.About
		}
		b.Chapters = append(b.Chapters, slices.DeleteFunc(f.Chapters, func(c *Chapter) bool { return c.Group == Guides && b.Chapter(c.ID) != nil })...)
		b.Alike = append(b.Alike, f.Alike...)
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
	if err := errors.Join(b.linkSignals(net, words, cited), b.linkRoutes(net)); err != nil {
		return nil, fmt.Errorf("handbook %s: %w", net.ID, err)
	}
	b.buildIndex()
	return b, nil
}

// filesOf lists a network's own files, then the common ones. A network that has none gets only those.
func filesOf(id string) (names []string) {
	for _, folder := range slices.Compact([]string{id, "common"}) {
		entries, _ := fs.ReadDir(data, "data/"+folder)
		for _, entry := range entries {
			names = append(names, "data/"+folder+"/"+entry.Name())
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
			if r.Anchor = "note"; c.Group == Guides {
				r.Text = r.each(withLabels)
			}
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

var label = regexp.MustCompile(`\[[a-z_]+\.[a-z_.\d]+\]`)

// withLabels quotes the catalogue's text in place of each "[KEY]".
func withLabels(lang, text string) string {
	p := i18n.Builtin().Printer(i18n.Lang(lang), time.UTC)
	return label.ReplaceAllStringFunc(text, func(key string) string { return p.T("handbook.quoted", "text", p.T(strings.Trim(key, "[]"))) })
}

func (b *Book) linkSignals(net *network.Network, words vocabulary, cited map[string]bool) error {
	for _, station := range b.Stations {
		if station.Title.IsZero() {
			station.Title = nameOf(net, station.ID)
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

func (b *Book) linkRoutes(net *network.Network) error {
	for _, route := range b.Routes {
		for _, leg := range route.Legs {
			if route.Title.IsZero() {
				route.Title = nameOf(net, leg.From)
			}
			route.Title = join(" → ", route.Title, nameOf(net, leg.To))
			leg.Title = join(" → ", nameOf(net, leg.From), nameOf(net, leg.To))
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

func nameOf(net *network.Network, place string) Text {
	return Text{}.each(func(lang, _ string) string { return net.NameOf(place).In(lang) })
}

// figures fills the data's "{gate_min}" and the like, so that the book says what the rules enforce.
func figures(net *network.Network) *strings.Replacer {
	var gate network.Gate
	if s := first(net.Sections, func(s *network.Section) bool { return s.Gate != nil }); s != nil {
		gate = *s.Gate
	}
	pairs := []string{"{gate_chainage}", network.Chainage(gate.Km)}
	for name, figure := range map[string]float64{
		"notice_h":           net.Figures.Notice.Duration().Hours(),
		"extra_locomotive_h": net.Figures.ExtraLocomotive.Duration().Hours(),
		"decline_h":          net.Figures.ShuntingAnswer.Duration().Hours(),
		"gate_notice_min":    net.Figures.GateNotice.Duration().Minutes(),
		"recoupling_min":     net.Figures.Recoupling.Duration().Minutes(),
		"gate_min":           gate.MinKmh,
		"gate_max":           gate.MaxKmh,
	} {
		pairs = append(pairs, "{"+name+"}", strconv.FormatFloat(math.Round(figure*100)/100, 'f', -1, 64))
	}
	return strings.NewReplacer(pairs...)
}
