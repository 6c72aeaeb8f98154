package templates

import (
	"encoding/json"
	"slices"
	"strings"
	"time"

	"kordon/i18n"
	"kordon/templates/handbook"
)

// Handbook is a page of the crews' handbook. It shows whichever of its parts are set.
type Handbook struct {
	handbook.Reader
	Book    *handbook.Book
	Heading handbook.Text
	Notice  handbook.Text // Why this is not the page that was asked for.
	Views   []Link        // The same page in other languages.
	Made    time.Time

	Contents bool
	Chapters []*handbook.Chapter
	Route    *handbook.Route
	Stations []*handbook.Station
	Lists    []*handbook.List
	Search   *HandbookSearch
	Quiz     *HandbookQuiz
}

// Lang is the "lang" of the page's links: empty for side by side.
func (h Handbook) Lang() i18n.Lang {
	if len(h.Langs) > 1 {
		return ""
	}
	return h.Langs[0]
}

// Href keeps the reader's languages in a link.
func (h Handbook) Href(path string) string {
	if h.Lang() == "" {
		return path
	}
	page, anchor, _ := strings.Cut(path, "#")
	return strings.TrimSuffix(page+"?lang="+string(h.Lang())+"#"+anchor, "#")
}

// Say words a label in the reader's languages, for where there is no room for markup.
func (h Handbook) Say(key string, pairs ...any) string { return h.Join(h.Label(key, pairs...), " / ") }

// Words words a label in the reader's languages.
func (h Handbook) Words(key string, pairs ...any) []handbook.Version {
	return h.Versions(h.Label(key, pairs...))
}

// Whole reports whether the page has several chapters or stations, which then need their titles.
func (h Handbook) Whole() bool { return len(h.Chapters)+len(h.Stations) > 1 }

// Groups lists the headings of the contents.
func (Handbook) Groups() []string { return append(slices.Clip(handbook.Groups), handbook.Guides) }

// Alike gives the book's groups of words to the script, which searches a saved copy.
func (h Handbook) Alike() string {
	text, _ := json.Marshal(h.Book.Alike) // Strings always encode.
	return string(text)
}

// HandbookSearch is a query and what it found.
type HandbookSearch struct {
	Query string
	Hits  []handbook.Hit
}

// Cut reports whether there may be more hits than are shown.
func (s HandbookSearch) Cut() bool { return len(s.Hits) == handbook.MaxHits }

// HandbookQuiz is a practice quiz, before or after marking.
type HandbookQuiz struct {
	Seed      uint64
	Marked    bool
	Score     int
	Questions []HandbookQuestion
}

// HandbookQuestion is a question with the answer that was given.
type HandbookQuestion struct {
	handbook.Question
	Given    int             // Of the choices; -1 for none.
	Asked    handbook.Reader // A term is asked in one language,
	Answered handbook.Reader // and answered in another.
}

// Verdict is the key, after "quiz.", of what is said of the answer.
func (q HandbookQuestion) Verdict() string {
	switch q.Given {
	case q.Right:
		return "right"
	case -1:
		return "blank"
	}
	return "wrong"
}
