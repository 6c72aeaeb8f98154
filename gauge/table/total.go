package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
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

// sum is that of a column. It has two values, since "1,040" has two readings.
type sum struct {
	small, large float64
	slack        float64 // What the rounding of its cells may have cost.
}

func (s sum) plus(o sum, sign float64) sum {
	return sum{s.small + sign*o.small, s.large + sign*o.large, s.slack + sign*o.slack}
}

// figure reads a number whatever its unit, or a length of time in minutes.
func figure(text string) (sum, bool) {
	if f := span.FindStringSubmatch(text); f != nil {
		minutes := float64(atoi(f[1])*60 + atoi(f[2]+f[4]))
		return sum{small: minutes, large: minutes}, true
	}
	number, _ := cutUnit(text)
	all, _ := readings(number)
	if len(all) == 0 {
		return sum{}, false
	}
	f := sum{small: all[0].InexactFloat64(), large: all[len(all)-1].InexactFloat64()}
	if !all[0].IsInteger() {
		f.slack = math.Pow10(int(all[0].Exponent())) / 2
	}
	return f, true
}

// is allows for a total that is rounded to a whole number.
func (s sum) is(total sum) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= s.slack+cmp.Or(total.slack, 0.5) }
	return near(s.small, total.small) || near(s.small, total.large) || near(s.large, total.small) || near(s.large, total.large)
}

// sums adds up the columns, but only when a total is to be checked, and each row once.
type sums struct {
	all, closed []sum // Of the rows so far, and of those above the last total.
	rows, above int   // How many those are.
}

func (s *sums) catchUp(data []line) {
	for _, l := range data[s.rows:] {
		for len(s.all) < len(l.slots) {
			s.all, s.closed = append(s.all, sum{}), append(s.closed, sum{})
		}
		for i := range l.slots {
			f, _ := figure(l.at(i))
			s.all[i] = s.all[i].plus(f, 1)
		}
	}
	s.rows = len(data)
}

func (s *sums) filled(column int) bool { return column < len(s.all) && s.all[column].large != 0 }

// has reports whether the columns together come to total: in all rows, or in those since the last
// total if they are at least so many.
func (s *sums) has(total sum, least int, columns ...int) bool {
	var all, closed sum
	for _, i := range columns {
		if i >= len(s.all) {
			return false
		}
		all, closed = all.plus(s.all[i], 1), closed.plus(s.closed[i], 1)
	}
	return all.is(total) || s.rows-s.above >= least && all.plus(closed, -1).is(total)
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
		f, ok := figure(text)
		if found = l.slot(c.index).sum || ok && s.sums.has(f, 2, c.index); !found {
			return false
		}
	}
	return found
}

func (s *sorter) takeTotal(l line) {
	if len(s.data) == 0 {
		s.early = append(s.early, l)
		return
	}
	s.checkTotal(l)
	copy(s.sums.closed, s.sums.all)
	s.sums.above = s.sums.rows
}

// Why a row that looks like a total is named.
const (
	TotalDiffers = "total_differs"
	totalAndMore = "total_and_more"
)

// checkTotal lets a total go unnamed only if the rows say all that it does.
func (s *sorter) checkTotal(l line) {
	s.sums.catchUp(s.data)
	why := ""
	for i, c := range l.slots {
		if c.flaw == noResult || c.across > 0 || isBlank(c.text) {
			continue
		}
		if why = cmp.Or(s.faultInTotal(i, c.text), why); why == totalAndMore {
			s.asides = append(s.asides, l.text())
			break
		}
	}
	if why == "" {
		s.totals = append(s.totals, Row{Number: l.number, line: l, part: s.part})
	} else {
		s.passed = append(s.passed, s.passing(l, why))
	}
}

var (
	numberInLabel = regexp.MustCompile(`\d+(?:[ .,]\d{3}\b)*(?:[.,]\d+)?`)
	// labelWords may stand in any total's label, beside the names of the table's own columns.
	labelWords = set("grand gross page bruttó oldal tömeg súly mass weight tétel sor rows items x х брутто маса вага " +
		"загалом загальна сторінці рядків for of on по за на")
)

// faultInTotal wants a bare figure under a column of figures to be its sum. Elsewhere, or among
// words, it may be any column's, or the number of rows.
func (s *sorter) faultInTotal(i int, text string) string {
	var key string
	if i < len(s.headings) {
		key = s.headings[i].key
	}
	column := Column{}
	if at := slices.IndexFunc(s.wanted, func(c Column) bool { return c.Key == key }); at >= 0 {
		column = s.wanted[at]
	}
	f, isBare := figure(text)
	_, unit := cutUnit(text)
	summed := s.sums.filled(i) && !column.Counts && key != s.wanted[0].Key && unit != "pcs"
	switch {
	case isBare && column.Join && s.table.layout.Strict:
		return totalAndMore
	case isBare && summed && (key == "" || s.sums.has(f, 1, i) || s.isGross(f)): // An unread column is named itself.
		return ""
	case isBare && !summed && s.accountsFor(f):
		return ""
	case isBare:
		return TotalDiffers
	case !s.isLabel(text):
		return totalAndMore
	}
	_, rest := DaysIn(text)
	for _, number := range numberInLabel.FindAllString(rest, -1) {
		if f, _ := figure(number); !s.accountsFor(f) {
			return TotalDiffers
		}
	}
	return ""
}

func (s *sorter) accountsFor(f sum) bool {
	for i := range s.sums.all {
		if s.sums.filled(i) && s.sums.has(f, 1, i) {
			return true
		}
	}
	return f.small == float64(s.sums.rows) || f.small == float64(s.sums.rows-s.sums.above) || s.isGross(f)
}

// isGross knows the sum of the columns that make up a gross figure.
func (s *sorter) isGross(f sum) bool {
	var masses []int
	for _, c := range s.wanted {
		if found := s.best(c.Key); c.Gross && found != nil {
			masses = append(masses, found.index)
		}
	}
	return len(masses) > 1 && s.sums.has(f, 1, masses...)
}

// isLabel reports whether each word of a text says what is added up. Where rows may be grouped,
// so does a name: "Разом по станції Захонь".
func (s *sorter) isLabel(text string) bool {
	if len(text) > maxHeading || text == "?" || Warns(text) || rescales(text) {
		return false
	}
	for written := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) }) {
		word := Fold(written)
		isName := !s.table.layout.Strict && (word != "" && strings.IndexFunc(written, unicode.IsUpper) == 0 || months[word] > 0)
		if !totalWords[word] && !labelWords[word] && units[word] == "" && !isName && !s.namesColumn(word) {
			return false
		}
	}
	return true
}

// namesColumn knows a word of a column's name, whatever its ending. Free text is not added up.
func (s *sorter) namesColumn(word string) bool {
	const stem, ending = 4, 3
	letters := []rune(word)
	for n := len(letters); n == len(letters) || n >= max(stem, len(letters)-ending); n-- {
		for _, c := range s.wanted {
			if own := s.names.words[c.Key]; !c.Join && (own[string(letters[:n])] || n >= stem && own[string(letters[:n])+"я"]) {
				return true
			}
		}
	}
	return false
}
