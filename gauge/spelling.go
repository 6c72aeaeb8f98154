package gauge

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kordon/gauge/table"
)

// This file matches the words of a remark with the phrases of words.toml, however they are inflected or typed.

// word is a word of a remark, in each spelling that its writer may have meant.
type word struct {
	spellings []string
	stop      bool // Punctuation follows it, which no denial reaches across.
}

var (
	wordPattern = regexp.MustCompile(`([\pL\pM\pN'’ʼ]+)([^\pL\pM\pN'’ʼ]*)`)
	toCyrillic  = swap("abcehkmoptxy03", "авсенкмортхуоз")
	toLatin     = swap("асеорху", "aceopxy")
	// Without its accent "őr" is the English "or", and "óra", an hour, looks like one of its forms. Old fonts have õ or ô for ő.
	keepAccent = strings.NewReplacer("őr", "oer", "õr", "oer", "ôr", "oer")
)

func swap(from, to string) *strings.Replacer {
	var pairs []string
	for i, r := range []rune(to) {
		pairs = append(pairs, string([]rune(from)[i]), string(r))
	}
	return strings.NewReplacer(pairs...)
}

func spell(text string) string {
	return strings.ReplaceAll(table.Fold(keepAccent.Replace(strings.ToLower(text))), " ", "")
}

func splitWords(text string) (found []word) {
	for _, m := range wordPattern.FindAllStringSubmatch(norm.NFC.String(text), -1) {
		plain := strings.ReplaceAll(table.Fold(m[1]), " ", "")
		if plain == "" {
			continue
		}
		w := word{spellings: []string{plain, spell(m[1])}, stop: strings.ContainsAny(m[2], ".:!()/+|–—") || m[2] == " - "}
		// A short English word may pass for a Cyrillic one by chance: "he" is not «не».
		if strings.ContainsFunc(m[1], unicode.IsLetter) && (len(plain) > 2 || m[1] == strings.ToUpper(m[1])) {
			w.spellings = append(w.spellings, toCyrillic.Replace(plain), toLatin.Replace(plain))
		}
		found = append(found, w)
	}
	return found
}

// ending is what a noun or an adjective may add to its stem, folded: in Ukrainian, Russian or English, then in Hungarian,
// whose plural, possessive and case follow each other.
var ending = regexp.MustCompile(`^(?:[аяуюиiыоеь]|[ое](?:м|ю|и|вi|в|го|му)|iв|[ая](?:м|ми|х)|ьми|[иiы](?:и|м|ми|х|е)|ая|ое|ую|s|` +
	`(?:j?[ae]i?|i|[aeo]?k)?(?:[aeo]?t|n[ae]k|[a-z]?[ae]l|b[ae]n?|[brt]ol|r[ae]|[aeo]?n|n[ae]l|h[eo]z|kent)?)$`)

// pattern is a word of a phrase. Its mark is "~" if it takes any ending, and "*" if anything may follow.
type pattern struct{ stem, mark string }

func (p pattern) matches(w word) bool {
	return slices.ContainsFunc(w.spellings, func(s string) bool {
		rest, ok := strings.CutPrefix(s, p.stem)
		return ok && (rest == "" || p.mark == "*" || p.mark == "~" && ending.MatchString(rest))
	})
}

type phrase struct {
	words   []pattern
	meaning string
}

// lexicon files phrases under the first letter of their first word.
type lexicon map[rune][]phrase

var patternWord = regexp.MustCompile(`([\pL\pN'’ʼ]+)([~*]?)`)

func initial(s string) rune {
	for _, r := range s {
		return r
	}
	return 0
}

func (l lexicon) add(meaning string, spellings []string) {
	for _, spelling := range spellings {
		p := phrase{meaning: meaning}
		for _, m := range patternWord.FindAllStringSubmatch(spelling, -1) {
			p.words = append(p.words, pattern{spell(m[1]), m[2]})
		}
		first := initial(p.words[0].stem)
		l[first] = append(l[first], p)
	}
}

// longest finds the longest phrase that the words start with. Its length is zero if there is none.
func (l lexicon) longest(text []word) (meaning string, length int) {
	var tried []rune
	for _, spelling := range text[0].spellings {
		first := initial(spelling)
		if slices.Contains(tried, first) {
			continue
		}
		tried = append(tried, first)
		for _, p := range l[first] {
			if n := len(p.words); n > length && n <= len(text) && slices.EqualFunc(p.words, text[:n], pattern.matches) {
				meaning, length = p.meaning, n
			}
		}
	}
	return meaning, length
}
