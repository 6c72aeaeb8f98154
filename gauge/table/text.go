package table

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"strings"
)

var wideGap = regexp.MustCompile(` {2,}`)

// separated cuts text at each usual separator in turn. Counting separators would be fooled by
// decimal commas and titles; the right one is the one that reveals the header.
func separated(text string) iter.Seq[grid] {
	return func(yield func(grid) bool) {
		for _, separator := range "\t;,|" {
			if strings.ContainsRune(text, separator) && !yield(split(text, separator)) {
				return
			}
		}
		// Columns lined up with spaces, as in an e-mail, or a single column.
		if yield(split(wideGap.ReplaceAllString(text, "\t"), '\t')) && !strings.ContainsAny(text, "\t;|") {
			yield(split(text, ' '))
		}
	}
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
	for {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				g.err = &Error{Key: "table.damaged"}
			}
			return g
		}
		line, _ := reader.FieldPos(0)
		// A quotation mark that is never closed would swallow the rows below it.
		record := strings.TrimSpace(text[start:reader.InputOffset()])
		if strings.Contains(record, "\n") && !wellQuoted(record, separator) {
			g.err = &Error{Key: "table.open_quote", Row: line}
			return g
		}
		if !g.add(line, cells) {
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

// add keeps a row unless it is blank, and reports whether there is room for more.
func (g *grid) add(number int, cells []string) bool {
	width := 0
	for i, cell := range cells {
		if cells[i] = clean(cell); cells[i] != "" {
			width = i + 1
		}
	}
	switch {
	case width > MaxColumns:
		g.err = overLimit("table.too_many_columns", MaxColumns)
		return false
	case width > 0 && len(g.rows) == MaxRows:
		g.err = overLimit("table.too_many_rows", MaxRows)
		return false
	case width > 0:
		g.rows = append(g.rows, Row{Number: number, cells: cells[:width], written: len(cells)})
	}
	return true
}
