package record

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// lookAlikes pairs each capital with the sign that it is typed for on the other keyboard.
var lookAlikes = map[rune]rune{
	'А': 'A', 'В': 'B', 'С': 'C', 'Е': 'E', 'Н': 'H', 'І': 'I', 'Ї': 'Ï', 'Ј': 'J', 'К': 'K', 'М': 'M',
	'Р': 'P', 'Ѕ': 'S', 'Т': 'T', 'Х': 'X', 'У': 'Y', 'З': '3', 'О': '0', 'O': '0',
}

// Fold gives one spelling to all the ways in which a locomotive, a voucher number or a name is
// typed: letter case, spaces, punctuation and look-alike letters make no difference.
func Fold(text string) string {
	folded := strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		r = unicode.ToUpper(r)
		return cmp.Or(lookAlikes[r], r)
	}, norm.NFKC.String(text))
	return cmp.Or(folded, text)
}
