package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxTitles is how far down the header is looked for.
	maxTitles = 100
	// maxHeading is the length, in bytes, beyond which a cell is prose.
	maxHeading = 300
)

type header struct {
	columns     map[string]heading
	first, last int // Its rows in the grid.
	width       int
	twice       string // A heading that two columns have.
}

type heading struct {
	name
	index      int
	text, unit string
}

// name is what a heading means; of two headings for one key, the lower rank wins.
type name struct {
	key  string
	rank int
}

type names struct {
	columns []Column
	meaning map[string]name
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
		"min": "min perc хв",
		"pcs": "pcs db шт од",
		"lb":  "lb lbs",
		"ft":  "ft",
	} {
		for spelling := range set(spellings) {
			all[spelling] = unit
		}
	}
	return all
}()

var (
	bracketed    = regexp.MustCompile(`^(.*\S)\s*[(\[（]([^()\[\]]*)[)\]）][\s:*.]*$`)
	camelHump    = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	prepositions = set("in в у")
)

// splitUnit parts "Tare (kg)", "tare_kg" and "Тара, кг" into a bare name and a unit.
func splitUnit(text string) (bare, unit string) {
	if m := bracketed.FindStringSubmatch(text); m != nil {
		bare, unit = splitUnit(m[1])
		for word := range strings.FieldsSeq(Fold(m[2])) {
			if units[word] != "" && !strings.Contains(m[2], "/") {
				return bare, units[word]
			}
		}
		return bare, cmp.Or(unit, Fold(m[2]))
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

func index(columns []Column) names {
	n := names{columns, map[string]name{}}
	// A name in full outranks another column's name less its unit.
	for _, reduce := range []func(string) string{squeeze, func(s string) string { s, _ = splitUnit(s); return s }} {
		for _, c := range columns {
			for rank, text := range append([]string{c.Key}, c.Names...) {
				if short := reduce(text); short != "" && n.meaning[short].key == "" {
					n.meaning[short] = name{c.Key, rank}
				}
			}
		}
	}
	return n
}

func (n names) match(text string) (heading, bool) {
	if text == "" || len(text) > maxHeading || startsWithDigit(text) {
		return heading{}, false
	}
	// A heading in two languages has them on two lines, or either side of a slash.
	parts := strings.FieldsFunc(text, func(r rune) bool { return r == '/' || r == '\n' })
	text = strings.ReplaceAll(text, "\n", " ")
	_, lastUnit := splitUnit(text)
	for _, part := range append([]string{text}, parts...) {
		bare, unit := splitUnit(strings.TrimSpace(part))
		if unit == "" {
			unit = lastUnit
		}
		for _, short := range []string{squeeze(part), bare} {
			if found, ok := n.meaning[short]; ok {
				if short != bare && units[unit] == "" {
					unit = "" // The brackets are part of the name.
				}
				return heading{name: found, text: text, unit: unit}, true
			}
		}
	}
	return heading{}, false
}

// find returns the first header that has every required column, or else the nearest miss.
func (n names) find(rows []Row) (best header) {
	for i := range min(len(rows), maxTitles) {
		h := n.read(rows, i, i)
		if len(h.columns) == 0 {
			continue
		}
		// Merged cells spread a header over two rows: "Mass" above "tare" and "load".
		if i+1 < len(rows) {
			below := n.read(rows, i+1, i+1)
			if both := n.read(rows, i, i+1); len(both.columns) > max(len(h.columns), len(below.columns)) &&
				len(rows[i].filled()) > 1 && !hasNumber(rows[i]) && !hasNumber(rows[i+1]) {
				h = both
			} else if len(below.columns) > len(h.columns) {
				continue
			}
		}
		if h.complete(n.columns) {
			return h
		}
		if len(h.columns) > len(best.columns) {
			best = h
		}
	}
	return best
}

func hasNumber(row Row) bool { return slices.ContainsFunc(row.cells, startsWithDigit) }

func (n names) read(rows []Row, first, last int) header {
	upper, lower := rows[first], rows[last]
	h := header{columns: map[string]heading{}, first: first, last: last, width: max(upper.written, lower.written)}
	for i := range max(len(upper.cells), len(lower.cells)) {
		texts := []string{upper.at(i)}
		if first != last {
			texts = []string{strings.TrimSpace(upper.at(i) + " " + lower.at(i)), lower.at(i), upper.at(i)}
		}
		for _, text := range texts {
			if found, ok := n.match(text); ok {
				found.index = i
				h.take(found)
				break
			}
		}
	}
	return h
}

func (h *header) take(found heading) {
	switch held, ok := h.columns[found.key]; {
	case !ok || found.rank < held.rank:
		h.columns[found.key] = found
	case found.rank == held.rank && found.unit == held.unit:
		h.twice = found.text
	}
}

// repeats reports whether row is the header again, as at the top of a printed page.
func (n names) repeats(h header, row Row) bool {
	if hasNumber(row) {
		return false
	}
	for key, c := range h.columns {
		if found, _ := n.match(row.at(c.index)); found.key != key {
			return false
		}
	}
	return true
}

func (h header) complete(columns []Column) bool {
	return len(h.columns) > 0 && len(h.missing(columns)) == 0
}

func (h header) missing(columns []Column) (keys []string) {
	for _, c := range columns {
		if _, ok := h.columns[c.Key]; c.Required && !ok {
			keys = append(keys, c.Key)
		}
	}
	return keys
}

func (h header) lacks(columns []Column) *Error {
	key := "table.missing_columns"
	if len(h.columns) == 0 {
		key = "table.no_header"
	}
	return &Error{Key: key, Facts: map[string]any{"columns": h.missing(columns)}}
}

// skipLegend passes what forms put under a header: a row of units, and one that numbers the columns.
func (h header) skipLegend(rows []Row) []Row {
	for len(rows) > 0 && (h.takeUnits(rows[0]) || numbersColumns(rows[0])) {
		rows = rows[1:]
	}
	return rows
}

func (h header) takeUnits(row Row) bool {
	some := false
	for _, cell := range row.cells {
		some = some || units[Fold(cell)] != ""
	}
	if !some || hasNumber(row) {
		return false
	}
	for key, c := range h.columns {
		if unit := units[Fold(row.at(c.index))]; unit != "" {
			c.unit = unit
			h.columns[key] = c
		}
	}
	return true
}

func numbersColumns(row Row) bool {
	cells := row.filled()
	for i, cell := range cells {
		if strings.TrimSuffix(cell, ".") != strconv.Itoa(i+1) {
			return false
		}
	}
	return len(cells) > 3
}
