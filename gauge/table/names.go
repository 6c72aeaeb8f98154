package table

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// maxHeading is the length, in bytes, beyond which a cell is prose.
const maxHeading = 300

// names tells what a heading means.
type names struct {
	columns []Column
	meaning map[string]meaning
	chosen  map[string]string
	words   map[string]map[string]bool // By key: those of its names and its brackets.
}

// meaning is a column's key; of two headings for one key, the lower rank wins.
type meaning struct {
	key  string
	rank int
}

var units = func() map[string]string {
	all := map[string]string{}
	for unit, spellings := range map[string]string{
		"t":   "t to tonna tonnában tonne tonnes ton tons т тн тонн тонни тоннах",
		"kg":  "kg kilogramm kilogram kilograms кг",
		"m":   "m méter metre metres meter meters м метри метрів",
		"cm":  "cm см",
		"mm":  "mm мм",
		"km":  "km км",
		"min": "min mins minutes perc percben хв хвилин хвилини",
		"h":   "h hours óra órában год годин години",
		"pcs": "pcs db шт од",
		"lb":  "lb lbs",
		"ft":  "ft", // Feet, or forints.
		"chf": "chf sfr fr",
		"eur": "eur euro euró євро",
		"huf": "huf forint",
		"uah": "uah грн гривень",
		"usd": "usd",
	} {
		for spelling := range set(spellings) {
			all[spelling] = unit
		}
	}
	return all
}()

var (
	bracketed     = regexp.MustCompile(`^(.*\S)\s*[(\[（]([^()\[\]]*)[)\]）][\s:*.]*$`)
	camelHump     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	prepositions  = set("in в у")
	currencySigns = strings.NewReplacer("€", " EUR ", "₴", " UAH ", "$", " USD ")
)

// splitUnit parts "Tare (kg)", "tare_kg" and "Тара, кг" into a bare name and a unit.
func splitUnit(text string) (bare, unit string) {
	text = currencySigns.Replace(text)
	if m := bracketed.FindStringSubmatch(text); m != nil {
		bare, unit = splitUnit(m[1])
		if _, ok := ParseZone(m[2]); ok {
			return bare, m[2]
		}
		for word := range strings.FieldsSeq(Fold(m[2])) {
			if units[word] != "" && !strings.Contains(m[2], "/") {
				return bare, units[word]
			}
		}
		return bare, cmp.Or(unit, Fold(m[2]))
	}
	if i := strings.LastIndex(text, ","); i > 0 {
		if _, ok := ParseZone(text[i+1:]); ok {
			return squeeze(text[:i]), strings.TrimSpace(text[i+1:])
		}
	}
	words := strings.Fields(Fold(camelHump.ReplaceAllString(text, "$1 $2")))
	if n := len(words); n > 1 && units[words[n-1]] != "" {
		words, unit = words[:n-1], units[words[n-1]]
		if n > 2 && prepositions[words[n-2]] {
			words = words[:n-2]
		}
	}
	return strings.Join(words, ""), unit
}

func squeeze(text string) string { return strings.ReplaceAll(Fold(text), " ", "") }

func index(columns []Column, chosen map[string]string) (names, error) {
	n := names{columns, map[string]meaning{}, chosen, map[string]map[string]bool{}}
	for _, c := range columns {
		n.words[c.Key] = set(c.Key + " " + Fold(strings.Join(slices.Concat(c.Names, c.Brackets), " ")))
	}
	// A name in full outranks another column's name less its unit.
	for _, reduce := range []func(string) string{squeeze, func(s string) string { s, _ = splitUnit(s); return s }} {
		for _, c := range columns {
			for rank, text := range append([]string{c.Key}, c.Names...) {
				if short := reduce(text); short != "" && n.meaning[short].key == "" {
					n.meaning[short] = meaning{c.Key, rank}
				}
			}
		}
	}
	for _, key := range slices.Sorted(maps.Values(chosen)) {
		if key != Ignore && !slices.ContainsFunc(columns, func(c Column) bool { return c.Key == key }) {
			var keys []string
			for _, c := range columns {
				keys = append(keys, c.Key)
			}
			return n, &Error{Key: "table.no_such_key", Value: key, Facts: map[string]any{"keys": keys}}
		}
	}
	return n, nil
}

// unused refuses a choice about a column that the file does not have.
func (n names) unused(headings []Heading) error {
	for _, name := range slices.Sorted(maps.Keys(n.chosen)) {
		if n.chosen[name] != Ignore && !slices.ContainsFunc(headings, func(h Heading) bool { return h.Name == name }) {
			return &Error{Key: "table.no_such_column", Value: name}
		}
	}
	return nil
}

func (n names) match(text string) (found meaning, unit string) {
	if text == "" || len(text) > maxHeading || startsWithDigit(text) {
		return meaning{}, ""
	}
	if text == "#" {
		text = "№"
	}
	// A heading in two languages has them on two lines, or either side of a slash.
	parts := strings.FieldsFunc(text, func(r rune) bool { return r == '/' || r == '\n' })
	text = strings.ReplaceAll(text, "\n", " ")
	if len(parts) == 1 {
		parts = nil
	}
	_, lastUnit := splitUnit(text)
	for _, part := range append([]string{text}, parts...) {
		bare, unit := splitUnit(strings.TrimSpace(part))
		unit = cmp.Or(unit, lastUnit)
		for _, short := range []string{squeeze(part), bare} {
			if found, ok := n.meaning[short]; ok {
				if short != bare && !isUnit(unit) {
					unit = "" // The brackets are part of the name.
				}
				return found, unit
			}
		}
	}
	return meaning{}, ""
}

var (
	brackets = regexp.MustCompile(`[(\[（]([^()\[\]（）]*)`)
	// hints say how to fill a column in, and nothing of what it means.
	hints = set("hh mm ss dd yy yyyy éééé nn óó pp гг хх дд мм рр рррр optional opcionális")
)

// whole reports whether a heading that has key's name says nothing more than is understood. Other
// words in its brackets may turn the column into anything: "Braked mass (%)", "Wagon (from the rear)".
func (n names) whole(key, text string) bool {
	if len(text) > maxHeading || rescales(text) {
		return false
	}
	for _, m := range brackets.FindAllStringSubmatch(currencySigns.Replace(text), -1) {
		_, isZone := ParseZone(m[1])
		if _, isMoney := Currency(m[1]); isZone || isMoney || namesClock(m[1]) {
			continue
		}
		unit := ""
		for word := range strings.FieldsSeq(Fold(m[1])) {
			switch {
			case hints[word], yes[word] && word != "1", no[word]:
			case units[word] != "":
				if unit != "" && unit != units[word] && strings.Contains(m[1], "/") {
					return false // A rate.
				}
				unit = units[word]
			case !n.words[key][word] && !prepositions[word] && !plainWords[word] && !timeWords[word] && word != "ban" && word != "ben":
				return false
			}
		}
	}
	return true
}

// unitAmong finds the unit in brackets that are understood, but hold more than that: "(t/т)".
func unitAmong(folded string) string {
	for word := range strings.FieldsSeq(folded) {
		if units[word] != "" {
			return units[word]
		}
	}
	return ""
}

// rescales knows what makes a figure another one than its name says.
func rescales(text string) bool { return strings.ContainsAny(text, "%‰") || Scales(text) }

// isUnit knows a measure, a currency and a clock.
func isUnit(unit string) bool {
	_, isZone := ParseZone(unit)
	return isZone || units[unit] != ""
}

// unitOf is what a heading above others says of them all: "Mass (kg)", or just "kg".
func unitOf(group string) string {
	if len(group) > maxHeading {
		return ""
	}
	if _, unit := splitUnit(group); isUnit(unit) {
		return unit
	}
	if _, ok := ParseZone(group); ok {
		return group
	}
	return units[Fold(currencySigns.Replace(group))]
}
