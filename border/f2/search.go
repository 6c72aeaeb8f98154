package f2

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Search lists the items that hold every word of the query in their number, heading or text;
// those whose heading holds them come first. Case and accents do not matter. word gives the text
// of a phrase, in as many languages as should be searched.
func Search(query string, word func(phrase any) string) []Item {
	words := strings.Fields(fold(query))
	if len(words) == 0 {
		return Items()
	}
	var byHeading, byText []Item
	for _, item := range items {
		text := fold(word(item) + " " + word(Term("group."+item.Group)))
		if item.matches(words, text) {
			byHeading = append(byHeading, item)
			continue
		}
		for _, specimen := range item.Specimens() {
			text += " " + fold(word(specimen))
		}
		if item.matches(words, text) {
			byText = append(byText, item)
		}
	}
	return append(byHeading, byText...)
}

func (item Item) matches(words []string, text string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		return !strings.Contains(text, word) && !item.numbered(word)
	})
}

// numbered lets "22.2.1" find 22.2.1a to 22.2.1e but not 22.2.10, and "26" find 22.2.26.
func (item Item) numbered(word string) bool {
	word = strings.TrimSuffix(word, ".")
	for _, prefix := range []string{"", "22.2."} {
		rest, ok := strings.CutPrefix(item.ID, prefix+word)
		if ok && word != "" && (rest == "" || !unicode.IsDigit(rune(rest[0]))) {
			return true
		}
	}
	return false
}

func fold(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == '’' || r == 'ʼ':
			return '\''
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
}
