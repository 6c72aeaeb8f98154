package table

import (
	"slices"
	"strings"
)

// isUnfilled knows a line of a form that was left empty. It has only its number, which counts on from the line
// above, and perhaps dashes or the zeros of its formulas.
func (s *sorter) isUnfilled(l line) bool {
	says := func(c slot) bool { return strings.Trim(c.text, "-–—0., ") != "" }
	i := slices.IndexFunc(l.slots, says)
	if i < 0 || slices.ContainsFunc(l.slots[i+1:], says) {
		return false
	}
	key := nth(s.headings, i).key
	counts := key == "" && i == 0 || slices.ContainsFunc(s.wanted, func(c Column) bool { return c.Counts && c.Key == key })
	number := func(l line) int { return atoi(strings.TrimRight(l.at(i), ".)")) }
	return counts && number(l) == number(s.previous)+1
}
