// Package handbook is what crews carry: a line's rules, signals and phrases as data, in three
// languages. Pages, booklet, search and quiz all read the same Book, so they cannot disagree.
package handbook

import (
	"slices"
	"strings"

	"kordon/i18n"
)

// Text is one text in every language.
type Text struct{ HU, UK, EN string }

// In returns the text in one language, which makes it an [i18n.Named] fact.
func (t Text) In(lang string) string {
	switch i18n.Lang(lang) {
	case i18n.HU:
		return t.HU
	case i18n.UK:
		return t.UK
	default:
		return t.EN
	}
}

// IsZero reports whether the text was left out.
func (t Text) IsZero() bool { return t == Text{} }

func (t Text) each(change func(lang, text string) string) Text {
	return Text{change("hu", t.HU), change("uk", t.UK), change("en", t.EN)}
}

func join(separator string, texts ...Text) Text {
	return Text{}.each(func(lang, _ string) string {
		var parts []string
		for _, t := range texts {
			if !t.IsZero() {
				parts = append(parts, t.In(lang))
			}
		}
		return strings.Join(parts, separator)
	})
}

// Book is the handbook of one network. It is read-only, and safe for concurrent use.
type Book struct {
	Title    Text
	About    Text // Which instruction it explains.
	Chapters []*Chapter
	Routes   []*Route
	Stations []*Station
	Terms    []*List
	Phrases  []*List
	Alike    [][]string // Groups of words that a search takes for each other.

	rules   map[string]*Rule   // By clause.
	clauses map[string]string  // The path and anchor of each clause.
	signals map[string]*Signal // By id.
	index   []entry
}

// Groups are the headings that chapters are listed under, in order.
var Groups = []string{"crew", "station", "reference"}

// Guides is the group of the pages that show each role round Kordon. They are no part of the booklet.
const Guides = "guide"

// GuidePath is where a role's guide is served.
func GuidePath(role string) string { return Root + "/rules/guide-" + role }

// Chapter gathers the rules for one task.
type Chapter struct {
	ID      string
	Group   string
	Title   Text
	Summary Text
	Page    string  // Set instead of rules, if a page of its own serves the chapter.
	Rules   []*Rule `toml:"rule"`
}

// Path is where the chapter is served.
func (c *Chapter) Path() string {
	if c.Page != "" {
		return c.Page
	}
	return Root + "/rules/" + c.ID
}

// Rule is one thing to know, with the clauses that say so.
type Rule struct {
	Text
	Clauses []string
	Heading Text   // Starts a new part of the chapter.
	Mark    string // "danger", "differs" (between the railways), "reading" (Kordon's own) or none.
	Columns []Text // Head a table, the column of row labels first.
	Rows    []Row
	Ask     Text   // A quiz question on this rule.
	Answers []Text // The right one first.
	Anchor  string `toml:"-"`
	Path    string `toml:"-"`
}

// Row is a line of a rule's table. Its cells are figures or names, the same in every language.
type Row struct {
	Text
	Cells []string
}

// Route is a journey in one direction.
type Route struct {
	ID   string
	Legs []*Leg `toml:"leg"`

	Title Text `toml:"-"`
}

// Path is where the route is served.
func (r *Route) Path() string { return Root + "/routes/" + r.ID }

// Leg is what a driver meets between two neighbouring places, in running order.
type Leg struct {
	From, To  string
	SignalIDs []string `toml:"signals"`
	Clauses   []string

	Title   Text      `toml:"-"`
	Signals []*Signal `toml:"-"`
	Rules   []*Rule   `toml:"-"`
}

// List is a part of the glossary or of the phrase book.
type List struct {
	ID      string
	Title   Text
	Entries []Entry
}

// Entry is a term or a phrase.
type Entry struct {
	Text
	Form string // The numbered message that a phrase stands for.
}

// Chapter returns the chapter with that id, or nil.
func (b *Book) Chapter(id string) *Chapter {
	return first(b.Chapters, func(c *Chapter) bool { return c.ID == id && c.Page == "" })
}

// ChaptersOf lists the chapters of one of the [Groups].
func (b *Book) ChaptersOf(group string) []*Chapter {
	return slices.DeleteFunc(slices.Clone(b.Chapters), func(c *Chapter) bool { return c.Group != group })
}

// Route returns the route with that id, or nil.
func (b *Book) Route(id string) *Route {
	return first(b.Routes, func(r *Route) bool { return r.ID == id })
}

// Station returns the signals of a place, or nil.
func (b *Book) Station(id string) *Station {
	return first(b.Stations, func(s *Station) bool { return s.ID == id })
}

// Leg returns what the book knows of the run between two neighbours, or nil.
func (b *Book) Leg(from, to string) *Leg {
	for _, route := range b.Routes {
		if leg := first(route.Legs, func(l *Leg) bool { return l.From == from && l.To == to }); leg != nil {
			return leg
		}
	}
	return nil
}

func first[T any](items []*T, wanted func(*T) bool) *T {
	for _, item := range items {
		if wanted(item) {
			return item
		}
	}
	return nil
}
