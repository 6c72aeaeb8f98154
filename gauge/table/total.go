package table

import (
	"math"
	"slices"
	"strings"
)

var totalWords = set("total totals subtotal sum összesen összes mindösszesen összeg részösszeg разом усього всього підсумок итого всего")

// hasTotalWord looks at both ends: "Разом по Захонь", but "Záhony összesen".
func hasTotalWord(text string) bool {
	if len(text) > maxHeading || startsWithDigit(text) {
		return false
	}
	words := strings.Fields(Fold(text))
	return len(words) > 0 && (totalWords[words[0]] || totalWords[words[len(words)-1]])
}

// labelledTotal reports whether the first thing that a line says is "total".
func labelledTotal(l line) bool {
	i := slices.IndexFunc(l.slots, func(s slot) bool { return s.text != "" })
	return i >= 0 && hasTotalWord(l.slots[i].text)
}

// sums adds up the columns, but only when a total is to be checked, and each row once.
type sums struct {
	all, closed []float64 // Of the rows so far, and of those above the last total.
	rows, above int       // How many those are.
}

func (s *sums) catchUp(data []line) {
	for _, l := range data[s.rows:] {
		for len(s.all) < len(l.slots) {
			s.all, s.closed = append(s.all, 0), append(s.closed, 0)
		}
		for i := range l.slots {
			if values := figures(l.at(i)); len(values) > 0 {
				s.all[i] += values[0]
			}
		}
	}
	s.rows = len(data)
}

func (s *sums) close(data []line) {
	s.catchUp(data)
	copy(s.closed, s.all)
	s.above = s.rows
}

// figures returns the numbers that a cell may mean, whatever its unit.
func figures(text string) (values []float64) {
	number, _ := cutUnit(text)
	all, _ := readings(number)
	for _, d := range all {
		values = append(values, d.InexactFloat64())
	}
	return values
}

// addsUp knows a total without a label: it has no subject, and in the columns that are read only
// sums of the rows above it.
func (s *sorter) addsUp(l line) bool {
	// A single row's figures again may be another row that lacks its subject.
	if s.subject(l).text != "" || len(s.data) == 0 || len(s.data) == 1 && s.table.layout.Strict {
		return false
	}
	s.sums.catchUp(s.data)
	found := false
	for _, c := range s.headings {
		text := l.at(c.index)
		if _, isCurrency := Currency(text); c.key == "" || text == "" || isCurrency {
			continue
		}
		if found = l.slot(c.index).sum || s.sums.has(c.index, figures(text)); !found {
			return false
		}
	}
	return found
}

// has allows for a cent of rounding in each row.
func (s *sums) has(column int, values []float64) bool {
	if column >= len(s.all) {
		return false
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 0.01*float64(s.rows) }
	return slices.ContainsFunc(values, func(v float64) bool {
		return near(v, s.all[column]) || s.rows-s.above > 1 && near(v, s.all[column]-s.closed[column])
	})
}
