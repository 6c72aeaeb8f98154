package operator

import (
	"slices"
	"strings"
	"unicode"

	"kordon/border"
	"kordon/border/prepare"
	"kordon/border/record"
	"kordon/gauge"
)

// MostWagons is how many wagons can be looked for at once: ten long trains.
const MostWagons = 600

// Sought is one of the wagons that somebody pasted.
type Sought struct {
	Typed  string
	Number gauge.Number  // Empty if what was typed is no wagon number.
	Train  *border.Train // The latest that the reader may know of and that has it in its list.
}

// FindWagons looks for each wagon of a pasted text once, in the order of the text.
func FindWagons(tx *record.Tx, pasted string) ([]Sought, error) {
	sought := parseWagons(pasted)
	if len(sought) > MostWagons {
		return nil, record.Invalid("wagons", "list", record.Facts{"most": MostWagons})
	}
	for i, s := range sought {
		if trains := prepare.WithWagon(tx, string(s.Number), 1); len(trains) > 0 {
			sought[i].Train = &trains[0]
		}
	}
	return sought, nil
}

// parseWagons cuts a text at its line ends, tabs, commas and semicolons. A space may lie within a
// painted number or between two numbers, so a piece is cut there only where that leaves whole ones.
func parseWagons(pasted string) (sought []Sought) {
	seen := map[string]bool{}
	for piece := range strings.FieldsFuncSeq(pasted, func(r rune) bool { return unicode.IsControl(r) || r == ',' || r == ';' }) {
		words := strings.Fields(piece)
		found, whole := numbersIn(words)
		if !whole {
			found = []Sought{{Typed: strings.Join(words, " ")}}
		}
		for _, s := range found {
			if key := string(s.Number) + "/"; s.Number == "" || !seen[key] {
				seen[key], sought = true, append(sought, s)
			}
		}
	}
	return sought
}

// numbersIn joins words into numbers of twelve digits. Eight count as one only if they stand alone,
// since the first three groups of a painted number have eight too.
func numbersIn(words []string) (found []Sought, whole bool) {
	start := 0
	for end := 1; end <= len(words); end++ {
		typed := strings.Join(words[start:end], " ")
		n, ok := gauge.ParseNumber(typed)
		if alone := end-start == 1 || start == 0 && end == len(words); ok && (len(n) == 12 || len(n) == 8 && alone) {
			found, start = append(found, Sought{Typed: typed, Number: n}), end
		} else if len(n) > 12 {
			break
		}
	}
	return slices.Clip(found), start == len(words)
}
