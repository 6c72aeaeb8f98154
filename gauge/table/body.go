package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// body is the lines of a sheet, sorted by their fate.
type body struct {
	titles        []string
	above, totals []Row
	asides        []string
	data          []line
	passed        []Passed
}

// role is what a line under the header is.
type role int

const (
	record      role = iota // Also whatever is nothing else, so that its cells are read or refused.
	ruling                  // Dashes.
	total                   // With a label or without.
	repeated                // The header again, as at the top of a printed page.
	otherHeader             // That of another table.
	remark                  // Prose: a signature, a footnote, a subheading.
)

// sorter goes down the lines of a sheet.
type sorter struct {
	*part
	body
	grid    grid
	names   names
	model   line // The first full row, which shows what data looks like.
	sums    sums
	uniform bool // All rows have as many cells as the model.

	since []role // What has come since the last row of data.
	stray line   // The first remark among that.

	early []line // Totals that stand above their rows.
	// What calls the rows cancelled: all those of the sheet, and those under the last subheading.
	sheetCancelled, partCancelled string

	previous line // The last row of data, or empty line of a form.
}

// sort gives every line its fate.
func (p *part) sort(g grid, names names) (body, error) {
	if g.err != nil {
		return body{}, g.err
	}
	s := sorter{part: p, grid: g, names: names}
	lines := g.lines[p.last+1:]
	for len(lines) > 0 && p.takeLegend(p.align(g, lines[0])) {
		lines = lines[1:]
	}
	if i := slices.IndexFunc(lines, func(l line) bool { return p.isFull(l) && !labelledTotal(l) }); i >= 0 {
		s.model = lines[i]
	}
	s.uniform = !slices.ContainsFunc(lines, func(l line) bool { return l.written != s.model.written && p.isFull(l) })
	if cancelsAll(g.name, false) {
		s.sheetCancelled = g.name
	}
	for _, l := range g.lines[:p.first] {
		if !p.resembles(l, s.model) || len(l.filled()) < len(s.model.filled())-1 {
			s.takeTitle(l)
		} else if err := s.leaveOut(l, "above_header"); err != nil {
			return s.body, err
		}
	}
	for _, l := range lines {
		if err := s.take(l); err != nil {
			return s.body, err
		}
	}
	for _, l := range s.early {
		s.checkTotal(l)
	}
	if err := s.takeAsides(); err != nil {
		return s.body, err
	}
	if g.mayStrike && p.table.layout.Strict {
		return s.body, &Error{Key: "table.may_strike", Sheet: g.name}
	} else if g.mayStrike {
		s.passed = append(s.passed, Passed{Kind: "sheet", Name: g.name, Why: "may_strike"})
	}
	return s.body, nil
}

func (s *sorter) takeTitle(l line) {
	text := l.text()
	s.titles, s.above = append(s.titles, text), append(s.above, Row{Number: l.number, line: l, part: s.part})
	if cancelsAll(text, false) {
		s.sheetCancelled = quote(text)
	}
}

func (s *sorter) take(written line) error {
	l := s.align(s.grid, written)
	if s.isUnfilled(l) {
		s.previous = l
		return nil
	}
	role := s.roleOf(l)
	switch role {
	case record:
		s.previous = l
		return s.takeRecord(written, l)
	case otherHeader:
		return s.reject(l, "table.second_table")
	case remark:
		if !slices.Contains(s.titles, l.text()) {
			s.passed, s.asides = append(s.passed, s.passing(l, "remark")), append(s.asides, l.text())
		}
		if !slices.Contains(s.since, remark) {
			s.stray = l
		}
		if cancelsAll(l.text(), true) {
			s.partCancelled = quote(l.text())
		} else if !slices.Contains(s.since, remark) && len(s.data) > 0 && !slices.Contains(s.titles, l.text()) {
			s.partCancelled = ""
		}
	case total:
		s.takeTotal(l)
	case ruling:
		return nil
	}
	if !slices.Contains(s.since, role) {
		s.since = append(s.since, role)
	}
	return nil
}

func (s *sorter) takeRecord(written, l line) error {
	switch {
	case l.hidden:
		return s.leaveOut(l, "hidden")
	case s.isStruck(l):
		return s.leaveOut(l, "struck")
	case s.grid.separator == ' ' && !s.linesUp(s.grid, written):
		return s.reject(l, "table.misaligned")
	case s.isShifted(l):
		return s.reject(l, "table.ragged")
	case s.table.layout.Strict && s.subject(l).merged:
		return s.reject(l, "table.merged_subject")
	case !s.table.layout.Strict || len(s.data) == 0 || len(s.since) == 0:
	case slices.Equal(s.since, []role{remark}):
		return s.reject(s.stray, "table.stray_row")
	case !s.countsOn(l):
		return s.reject(l, "table.second_table")
	}
	l.cancelledBy = cmp.Or(s.sheetCancelled, s.partCancelled)
	s.data, s.since = append(s.data, l), nil
	return nil
}

// leaveOut names a row of data that is not to count, or refuses it if every row must.
func (s *sorter) leaveOut(l line, why string) error {
	if s.table.layout.Strict {
		return s.reject(l, "table.row_"+why)
	}
	s.passed = append(s.passed, s.passing(l, why))
	return nil
}

func (s *sorter) roleOf(l line) role {
	first := l.text()
	switch {
	case strings.Trim(first, "-=_:+*–— ") == "", strings.HasPrefix(first, "```"):
		return ruling
	case strings.HasPrefix(first, "# "):
		return remark
	case s.resembles(l, s.model):
		return record
	}
	if !l.hasNumber() {
		alone := grid{lines: []line{l}, concealed: s.grid.concealed}
		switch other := s.names.read(alone, 0, 0); {
		case s.isRepeated(l, other):
			return repeated
		case other.complete() && other.found() > 1:
			return otherHeader
		}
	}
	switch {
	case labelledTotal(l), s.addsUp(l):
		return total
	case s.isProse(l):
		return remark
	}
	return record
}

func (s *sorter) isRepeated(l line, other header) bool {
	for _, own := range s.grid.lines[s.first : s.last+1] {
		if slices.Equal(own.filled(), l.filled()) {
			return true
		}
	}
	return !slices.ContainsFunc(s.headings, func(c heading) bool {
		return c.key != "" && (c.index >= len(other.headings) || other.headings[c.index].key != c.key || other.headings[c.index].unit != c.unit)
	})
}

// subject is the cell that says what a row is about.
func (h header) subject(l line) slot {
	for _, c := range h.wanted {
		if found := h.best(c.Key); found != nil {
			return l.slot(found.index)
		}
	}
	return slot{}
}

// isFull reports whether a line has a figure for its subject, and something in each required column.
func (h header) isFull(l line) bool {
	return isFigure(h.subject(l).text) && !slices.ContainsFunc(h.wanted, func(c Column) bool {
		return c.Required && l.at(h.best(c.Key).index) == ""
	})
}

// resembles tells a row of data from a total, which may have a count for its subject.
func (h header) resembles(l, model line) bool {
	const enough = 4
	return len(model.slots) > 0 && h.isFull(l) && !hasTotalWord(h.subject(l).text) &&
		count(h.subject(l).text, unicode.IsDigit) >= min(enough, count(h.subject(model).text, unicode.IsDigit)) &&
		(!labelledTotal(l) || len(l.filled()) >= len(model.filled()))
}

// isFigure knows a quantity or a code such as "ZAH-2026-0024", and tells it from "Train 2403".
func isFigure(text string) bool {
	const prefix = 3
	return startsWithDigit(text) || strings.ContainsFunc(text, unicode.IsDigit) &&
		(!strings.ContainsAny(text, " :") || count(text, unicode.IsLetter) <= prefix)
}

// isProse knows a line without a figure in any column that is read. One that leaves its subject
// blank right under a row is no prose: it may be the rest of that row.
func (s *sorter) isProse(l line) bool {
	used := 0
	for _, c := range s.headings {
		if text := l.at(c.index); c.key != "" && text != "" {
			if used++; isFigure(text) || l.slot(c.index).flaw == noResult {
				return false
			}
		}
	}
	if used == 0 || slices.Contains(s.since, total) {
		return true
	}
	n := len(s.data)
	if s.table.layout.Strict && n > 0 && s.data[n-1].number+1 == l.number && l.at(0) == "" && s.subject(l).text == "" {
		return false
	}
	return used <= 2 && (!s.table.layout.Strict || strings.ContainsAny(l.text(), " :"))
}

// isStruck reports whether the row's subject is struck through, or else all that it says.
func (s *sorter) isStruck(l line) bool {
	if subject := s.subject(l); subject.text != "" {
		return subject.flaw == struck
	}
	return !slices.ContainsFunc(l.slots, func(c slot) bool { return c.text != "" && c.flaw != struck })
}

// isShifted knows a row of text with a separator too many, which moves its later cells to the right.
// A spare separator at the end is let pass where it cannot have moved anything that matters.
func (s *sorter) isShifted(l line) bool {
	switch last := s.written - 1; {
	case s.workbook || l.written <= s.written:
		return false
	case len(l.slots) > s.written:
		return true
	case !s.uniform:
		return s.grid.separator == ',' || l.at(last) != ""
	default:
		required := func(c Column) bool { return c.Required && s.best(c.Key).index == last }
		return s.grid.separator == ',' && startsWithDigit(l.at(last)) && !slices.ContainsFunc(s.wanted, required)
	}
}

// countsOn reports whether a row's number follows that of the last one.
func (s *sorter) countsOn(l line) bool {
	for _, c := range s.wanted {
		if found := s.best(c.Key); c.Counts && found != nil {
			number := func(l line) int { n, _ := strconv.Atoi(strings.TrimSuffix(l.at(found.index), ".")); return n }
			return number(l) > 1 && number(l) == number(s.data[len(s.data)-1])+1
		}
	}
	return false
}
