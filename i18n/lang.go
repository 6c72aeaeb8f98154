// Package i18n holds every text that Kordon shows, in Hungarian, Ukrainian and English, and
// writes dates, numbers and money as each language does.
package i18n

import "golang.org/x/text/language"

// Lang is a language that Kordon speaks.
type Lang string

// Papers are Hungarian and Ukrainian; English is for other operators and for maintainers.
const (
	HU Lang = "hu"
	UK Lang = "uk"
	EN Lang = "en"
)

// Langs lists the languages in the order that menus show them.
var Langs = []Lang{HU, UK, EN}

// Texts is one text in every language.
type Texts map[Lang]string

// In returns the text in one language.
func (t Texts) In(lang string) string { return t[Lang(lang)] }

// Valid reports whether Kordon speaks l.
func (l Lang) Valid() bool { return l == HU || l == UK || l == EN }

// Name is what the language calls itself.
func (l Lang) Name() string {
	return Texts{HU: "Magyar", UK: "Українська", EN: "English"}[l]
}

// Match picks the best language for an Accept-Language header, or the fallback if none fits.
func Match(accept string, fallback Lang) Lang {
	tags, _, _ := language.ParseAcceptLanguage(accept) // A malformed header asks for nothing.
	for _, tag := range tags {
		if base, _ := tag.Base(); Lang(base.String()).Valid() {
			return Lang(base.String())
		}
	}
	return fallback
}
