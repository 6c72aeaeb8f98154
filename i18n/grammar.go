package i18n

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"text/template"
	"unicode"

	goi18n "github.com/nicksnyder/go-i18n/v2/i18n"
)

// Some words depend on the fact beside them. A text is written as on a paper form, "a(z) {{.train}}",
// and turned into a call when it is loaded. So a fact, which may be typed text, is never searched or
// altered, and the wording that an issued paper has stored stays as it is.

const field = `\{\{(\.\w*)\}\}`

var agreements = map[Lang][]struct {
	written *regexp.Regexp
	call    string
}{
	HU: {
		{regexp.MustCompile(`(^|[.!?] )(?:A )?` + field + ` állomás(|on|ra|nak|ról|tól|t|ig)([^\pL]|$)`), `$1{{huPlace "A" $2 "$3"}}$4`},
		{regexp.MustCompile(`(?:\ba )?` + field + ` állomás(|on|ra|nak|ról|tól|t|ig)([^\pL]|$)`), `{{huPlace "a" $1 "$2"}}$3`},
		{regexp.MustCompile(`([Aa])\(z\) („?)` + field), `{{huArticle "$1" $3}} $2{{$3}}`},
	},
	UK: {
		{regexp.MustCompile(`(^|[^\pL])([Оо]) ` + field), `$1{{ukAt "$2" $3}} {{$3}}`},
		{regexp.MustCompile(`(^|[^\pL])((?:[Нн]а |[Зз]і )?[Сс]танці(?:я|ї|ю|єю)) ` + field), `$1{{ukPlace "$2" $3}}`},
	},
}

// grammar is what the calls name. Stored wordings have them too, so none may be renamed.
var grammar = template.FuncMap{"huArticle": huArticle, "huPlace": huPlace, "ukAt": ukAt, "ukPlace": ukPlace}

// agree turns what depends on a fact into a call.
func agree(m *goi18n.Message, lang Lang) {
	for _, form := range []*string{&m.One, &m.Few, &m.Many, &m.Other} {
		for _, a := range agreements[lang] {
			if strings.Contains(*form, "{{") {
				*form = a.written.ReplaceAllString(*form, a.call)
			}
		}
	}
}

var (
	leadingNumber = regexp.MustCompile(`^\d+(?:` + nbsp + `\d{3})*`)
	romanNumber   = regexp.MustCompile(`^[IVX]+(?:$|[^\pL\d])`)
	leadingWord   = regexp.MustCompile(`^\pL+`)
)

const (
	vowels = "AÁEÉIÍOÓÖŐUÚÜŰАЕИІОУЭ"
	// The letters whose Hungarian names begin with a vowel: ef, el, em, en, er, es, iksz, ipszilon.
	vowelNamed = "FLMNRSXYФЛМНРС"
)

// huArticle gives "az" before what is spoken with a vowel first.
func huArticle(a string, fact any) string {
	text := strings.TrimLeftFunc(fmt.Sprint(fact), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	digits := strings.ReplaceAll(leadingNumber.FindString(text), nbsp, "")
	word := strings.ToUpper(leadingWord.FindString(text))
	var vowel bool
	switch {
	case digits != "": // Öt…, and egy, ezer…, egymillió….
		vowel = digits[0] == '5' || digits[0] == '1' && len(digits)%3 == 1
	case romanNumber.MatchString(text): // A track.
		vowel = word == "I" || word == "V"
	case word != "": // One without a vowel is spelt out, as M62 is.
		first := []rune(word)[0]
		vowel = strings.ContainsRune(vowels, first) || strings.ContainsRune(vowelNamed, first) && !strings.ContainsAny(word, vowels+"ЄЇЮЯ")
	}
	if vowel {
		return a + "z"
	}
	return a
}

// A loop is no station. Its name has its own noun, which takes the ending instead.
const huLoop, ukLoop = "Kitérő", "Роз’їзд"

func huPlace(a string, fact any, ending string) string {
	name := fmt.Sprint(fact)
	if !strings.HasSuffix(name, huLoop) {
		return name + " állomás" + ending
	}
	front := map[string]string{"on": "n", "ra": "re", "nak": "nek", "ról": "ről", "tól": "től"}
	return huArticle(a, name) + " " + name + cmp.Or(front[ending], ending)
}

func ukPlace(station string, fact any) string {
	name := fmt.Sprint(fact)
	rest, isLoop := strings.CutPrefix(name, ukLoop+" ")
	if !isLoop {
		return station + " " + name
	}
	preposition, noun := "", strings.ToLower(station)
	if before, after, found := strings.Cut(station, " "); found {
		preposition, noun = strings.TrimSuffix(before, "і")+" ", after
	}
	ending := map[string]string{"станції": "у", "станцією": "ом"}[noun]
	if noun == "станції" && strings.EqualFold(preposition, "на ") {
		ending = "і"
	}
	return preposition + ukLoop + ending + " " + rest
}

// ukAt gives «об» before одинадцятій, the one hour that begins with a vowel.
func ukAt(o string, fact any) string {
	if strings.HasPrefix(fmt.Sprint(fact), "11:") {
		return o + "б"
	}
	return o
}
