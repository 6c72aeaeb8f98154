package table

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

// separated cuts text at each usual separator in turn. Counting separators would be fooled by
// decimal commas and titles; the right one is the one that reveals the header.
func separated(data []byte, names names) ([]grid, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, err
	}
	var best grid
	var header header
	reveals := func(g grid) bool {
		if h := names.find(g); best.separator == 0 || h.betterThan(header) {
			best, header = g, h
		}
		return header.complete() && header.found() > 1
	}
	for _, separator := range "\t;,|" {
		if strings.ContainsRune(text, separator) && reveals(split(text, separator)) {
			return []grid{best}, nil
		}
	}
	// Columns lined up with spaces, as in an e-mail, or a single column.
	if !reveals(linedUp(text, phrases)) && !header.complete() && !strings.ContainsAny(text, "\t;|") {
		if g := linedUp(text, words); names.find(g).complete() {
			best = g
		}
	}
	return []grid{best}, nil
}

func split(text string, separator rune) grid {
	g := grid{separator: separator}
	// The CSV reader takes memory for a whole record before we can count its cells.
	if strings.Count(text, string(separator)) > MaxCells {
		g.err = overLimit("table.too_many_cells", MaxCells)
		text = text[:min(len(text), sample)] // Enough to see whether this is the separator.
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	reader.ReuseRecord = true
	var slots []slot
	for {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				g.err = &Error{Key: "table.damaged"}
			}
			return g
		}
		number, _ := reader.FieldPos(0)
		// A quotation mark that is never closed would swallow the rows below it.
		record := strings.TrimSpace(text[start:reader.InputOffset()])
		if strings.Contains(record, "\n") && !wellQuoted(record, separator) {
			g.err = &Error{Key: "table.open_quote", Row: number}
			return g
		}
		width := len(cells)
		for width > 0 && strings.TrimSpace(cells[width-1]) == "" {
			width--
		}
		slots = slots[:0]
		for _, cell := range cells[:min(width, MaxColumns)] {
			slots = append(slots, textSlot(cell))
		}
		if width > MaxColumns {
			slots = append(slots, slot{text: cells[width-1]})
		}
		if !g.add(line{number: number, slots: slots, written: len(cells)}) {
			return g
		}
	}
}

func wellQuoted(record string, separator rune) bool {
	strict := csv.NewReader(strings.NewReader(record))
	strict.Comma, strict.TrimLeadingSpace = separator, separator != '\t'
	_, err := strict.Read()
	return err == nil
}

var (
	phrases = regexp.MustCompile(`"[^"]*"|\S+(?: \S+)*`)
	words   = regexp.MustCompile(`"[^"]*"|\S+`)
)

// linedUp keeps where each cell stands, since a blank one leaves no other trace.
func linedUp(text string, cell *regexp.Regexp) grid {
	g := grid{separator: ' '}
	number, cells := 0, 0
	for row := range strings.Lines(text) {
		number++
		l, column, last := line{number: number}, 0, 0
		for _, at := range cell.FindAllStringIndex(row, MaxColumns+1) {
			column, last = column+utf8.RuneCountInString(row[last:at[0]]), at[0]
			s := textSlot(strings.Trim(row[at[0]:at[1]], `"`))
			s.start = int32(column) //nolint:gosec // A file has at most MaxBytes.
			l.slots = append(l.slots, s)
		}
		if cells += len(l.slots); cells > MaxCells {
			g.err = overLimit("table.too_many_cells", MaxCells)
		}
		if g.err != nil || !g.add(l) {
			break
		}
	}
	return g
}

// align moves the cells of a short line of lined-up text under their headings.
func (h header) align(g grid, l line) line {
	if g.separator != ' ' {
		return l
	}
	if slots, ok := under(g.lines[h.last], l); ok {
		l.slots = slots
	}
	return l
}

func (h header) linesUp(g grid, l line) bool {
	_, ok := under(g.lines[h.last], l)
	return ok
}

// under places each cell below the one heading that it overlaps. A full line needs no placing.
func under(head, l line) ([]slot, bool) {
	end := func(s slot) int { return int(s.start) + utf8.RuneCountInString(s.text) }
	if len(l.slots) >= len(head.slots) {
		return l.slots, true
	}
	var slots []slot
	for _, s := range l.slots {
		for len(slots) < len(head.slots) && end(head.slots[len(slots)]) <= int(s.start) {
			slots = append(slots, slot{})
		}
		i := len(slots)
		if i == len(head.slots) || end(s) <= int(head.slots[i].start) {
			return nil, false
		}
		// Text may run on under the next heading, if it begins just under its own.
		if i+1 < len(head.slots) && end(s) > int(head.slots[i+1].start) && s.start != head.slots[i].start {
			return nil, false
		}
		slots = append(slots, s)
	}
	return slots, true
}
