package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// maxTitles is how far down the header is looked for.
const maxTitles = 100

type header struct {
	wanted      []Column
	headings    []heading // One for each column of the grid.
	first, last int       // Its lines in the grid.
	written     int
}

type heading struct {
	meaning           // No key if the column is not used.
	why        string // Why not.
	index      int
	name       string // See [Heading.Name].
	text, unit string
	sample     string
}

// find returns the first header that has every required column, or else the nearest miss.
func (n names) find(g grid) header {
	best, lines := header{wanted: n.columns}, g.lines
	for i := range min(len(lines), maxTitles) {
		h := n.read(g, i, i)
		// A header may take two rows: "Mass" above "tare" and "load".
		if i+1 < len(lines) && !lines[i+1].hasNumber() {
			below, both := n.read(g, i+1, i+1), n.read(g, i, i+1)
			joined := slices.ContainsFunc(lines[i+1].slots, func(s slot) bool { return s.merged })
			title := len(lines[i].filled()) == 1 && (lines[i].at(0) != "" || below.complete())
			if (joined || both.found() > max(h.found(), below.found())) && !title && !lines[i].hasNumber() {
				h = both
			} else if below.found() > h.found() {
				continue
			}
		}
		// One known word may be a title's, if a fuller header follows.
		if h.complete() && h.found() > 1 {
			return h
		}
		if h.betterThan(best) {
			best = h
		}
	}
	return best
}

// betterThan prefers, of lines without any known heading, the first with the most words.
func (h header) betterThan(other header) bool {
	if h.complete() != other.complete() {
		return h.complete()
	}
	words := func(h header) (n int) {
		for _, c := range h.headings {
			if c.text != "" && !startsWithDigit(c.text) {
				n++
			}
		}
		return n
	}
	return h.found() > other.found() || other.found() == 0 && words(h) > words(other)
}

var unparted = strings.NewReplacer("/", " ", "\n", " ")

func (n names) read(g grid, first, last int) header {
	upper, lower := g.lines[first], g.lines[last]
	h := header{wanted: n.columns, first: first, last: last, written: max(upper.written, lower.written)}
	var group string
	for i := range max(len(upper.slots), len(lower.slots)) {
		texts := []string{lower.at(i)}
		if first != last {
			// Text has no merged cells, so there a group's heading reaches over the blanks to its right.
			if own := upper.slot(i).text; own != "" || g.isSheet() || lower.at(i) == "" || i == 0 || lower.at(i-1) == "" {
				group = own
			}
			if texts = []string{upper.at(i)}; lower.at(i) != "" && !lower.slot(i).merged {
				// A part of the two together counts last, since the group may not reach this far.
				both := strings.TrimSpace(group + " " + lower.at(i))
				texts = []string{unparted.Replace(both), lower.at(i), upper.at(i), both}
			}
		} else if first > 0 && i > 0 && !g.lines[first-1].hasNumber() && g.lines[first-1].number+1 == upper.number {
			group = g.lines[first-1].slot(i).text
		}
		c := heading{index: i, text: strings.Join(strings.Fields(quoteAt(texts[len(texts)-1], maxHeading)), " "), why: "unknown"}
		for _, text := range texts {
			if c.meaning, c.unit = n.match(text); c.key != "" {
				break
			}
		}
		if c.key != "" && !n.whole(c.key, texts[len(texts)-1]) {
			c.meaning = meaning{}
		}
		if _, isMoney := Currency(c.unit); c.key == "" {
			c.unit = unitOf(texts[0])
		} else if !isUnit(c.unit) && !isMoney && !namesClock(c.unit) {
			c.unit = unitAmong(c.unit)
		}
		c.unit = cmp.Or(c.unit, unitOf(group))
		if g.conceals(i) {
			c.key, c.why = "", "hidden"
		} else if lower.slot(i).flaw == struck {
			c.key, c.why = "", "struck"
		}
		h.headings = append(h.headings, c)
	}
	// A column without a heading can be chosen by its letter.
	for i := len(h.headings); i < MaxColumns && len(n.chosen) > 0; i++ {
		if n.chosen[letter(i)] != "" {
			h.widen(i + 1)
		}
	}
	h.choose(n.chosen)
	return h
}

func (h *header) widen(columns int) {
	for i := len(h.headings); i < columns; i++ {
		h.headings = append(h.headings, heading{index: i, name: letter(i), why: "unknown"})
	}
}

// choose names the headings, and lets the user's word outrank ours.
func (h *header) choose(chosen map[string]string) {
	seen := map[string]bool{}
	for i := range h.headings {
		c := &h.headings[i]
		if c.name = cmp.Or(c.text, letter(i)); seen[c.name] {
			c.name += " (" + letter(i) + ")"
		}
		seen[c.name] = true
		switch key := chosen[c.name]; key {
		case "":
		case Ignore:
			c.key, c.why = "", "ignored"
		default:
			c.meaning = meaning{key, -1}
		}
	}
}

// column returns the first heading that is used for key.
func (h header) column(key string) *heading {
	for i := range h.headings {
		if h.headings[i].key == key {
			return &h.headings[i]
		}
	}
	return nil
}

// describe is [header.column], or a heading without text if there is none.
func (h header) describe(key string) heading { return *cmp.Or(h.column(key), &heading{}) }

// found counts the wanted columns that have a heading.
func (h header) found() (n int) {
	for _, c := range h.wanted {
		if slices.ContainsFunc(h.headings, func(o heading) bool { return o.key == c.Key && o.text != "" }) {
			n++
		}
	}
	return n
}

func (h header) missing() (columns []Column) {
	for _, c := range h.wanted {
		if c.Required && h.column(c.Key) == nil {
			columns = append(columns, c)
		}
	}
	return columns
}

func (h header) complete() bool { return h.found() > 0 && len(h.missing()) == 0 }

func (h header) nearlyComplete() bool {
	return h.found() > 2 && len(h.missing()) == 1 && h.column(h.wanted[0].Key) != nil
}

func (h header) sameColumns(other header) bool {
	return !slices.ContainsFunc(h.wanted, func(c Column) bool { return (h.column(c.Key) == nil) != (other.column(c.Key) == nil) })
}

// best returns the heading that fits key best.
func (h header) best(key string) (best *heading) {
	for i := range h.headings {
		if c := &h.headings[i]; c.key == key && (best == nil || c.rank < best.rank) {
			best = c
		}
	}
	return best
}

// sample notes each column's first value, and so finds the columns that have no heading.
func (h *header) sample(lines []line) {
	for _, l := range lines {
		h.widen(len(l.slots))
		for i := range l.slots {
			h.headings[i].sample = cmp.Or(h.headings[i].sample, l.at(i))
		}
	}
}

// settle leaves one column for each key, unless they are joined. A blank column gives way to a
// filled one, and then the weaker name to the stronger. Equals must agree.
func (p *part) settle(b body) error {
	p.sample(b.data)
	for _, wanted := range p.wanted {
		var rivals []*heading
		for i := range p.headings {
			if p.headings[i].key == wanted.Key {
				rivals = append(rivals, &p.headings[i])
			}
		}
		if wanted.Join || len(rivals) < 2 {
			continue
		}
		slices.SortStableFunc(rivals, func(a, b *heading) int {
			return cmp.Or(min(1, len(b.sample))-min(1, len(a.sample)), a.rank-b.rank)
		})
		taken := rivals[0]
		for _, c := range rivals[1:] {
			differs := func(l line) bool { return l.at(c.index) != "" && l.at(c.index) != l.at(taken.index) }
			if c.rank == taken.rank && c.unit == taken.unit && slices.ContainsFunc(b.data, differs) {
				return &Error{Key: "table.column_twice", Facts: map[string]any{"first": quote(taken.name), "second": quote(c.name), "column": wanted}}
			}
			c.key, c.why = "", "twice"
		}
	}
	return nil
}

// takeLegend knows what forms put under a header: a row of units, and one that numbers the columns.
func (h header) takeLegend(l line) bool {
	cells := slices.DeleteFunc(l.filled(), isBlank)
	if l.hasNumber() {
		for i, cell := range cells {
			if strings.TrimSuffix(cell, ".") != strconv.Itoa(i+1) {
				return false
			}
		}
		return len(cells) > 3
	}
	known := 0
	for _, cell := range cells {
		if unitOf(cell) != "" {
			known++
		}
	}
	if known == 0 || known*2 < len(cells) || slices.ContainsFunc(h.headings, func(c heading) bool { return c.key != "" && rescales(l.at(c.index)) }) {
		return false
	}
	for i := range h.headings {
		h.headings[i].unit = cmp.Or(unitOf(l.slot(i).text), h.headings[i].unit)
	}
	return true
}
