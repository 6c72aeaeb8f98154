package table

import (
	"cmp"
	"encoding/xml"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// sheetReader fills a grid with what a sheet shows.
type sheetReader struct {
	*book
	*grid
	line     line // The row so far.
	column   int  // Of its last cell, from 1.
	whole    bool // Otherwise one line is enough.
	concerns []string
}

func (b *book) readSheet(g *grid, part string, whole bool) {
	r := sheetReader{book: b, grid: g, whole: whole}
	err := b.walk(part, r.visit)
	if err == nil {
		err = r.endRow()
	}
	if err == nil && whole {
		err = r.readAsides(part)
	}
	if whole {
		g.err = err
	}
}

func attribute(e *xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// isHidden knows a row or a column that is hidden, or has been dragged shut.
func isHidden(e *xml.StartElement, size string, least float64) bool {
	hidden, _ := strconv.ParseBool(attribute(e, "hidden"))
	n, err := strconv.ParseFloat(attribute(e, size), 64)
	return hidden || err == nil && n < least
}

func (r *sheetReader) visit(d *xml.Decoder, e *xml.StartElement) error {
	switch e.Name.Local {
	case "col":
		if isHidden(e, "width", 0.2) {
			r.conceal(atoi(attribute(e, "min")), atoi(attribute(e, "max")))
		}
	case "row":
		last := r.line.number
		err := r.endRow()
		r.line.number, r.line.hidden, r.column = cmp.Or(atoi(attribute(e, "r")), last+1), isHidden(e, "ht", 2), 0
		if r.line.number <= last {
			return damaged()
		}
		return err
	case "c":
		return r.readCell(d, e)
	case "mergeCell":
		if err := r.endRow(); err != nil {
			return err
		}
		return r.merge(attribute(e, "ref"))
	case "cfRule":
		look := nth(r.conditional, atoi(cmp.Or(attribute(e, "dxfId"), "-1")))
		if r.mayStrike = r.mayStrike || look.struck; look.invisible {
			r.concern("may_hide", "")
		}
	case "headerFooter":
		return r.readMargins(d, e)
	case "picture":
		r.concern("backdrop", "")
	case "extLst":
		return d.Skip()
	}
	return nil
}

func (r *sheetReader) conceal(first, last int) {
	if r.concealed == nil {
		r.concealed = make([]bool, MaxColumns)
	}
	for i := max(first, 1); i <= min(last, MaxColumns); i++ {
		r.concealed[i-1] = true
	}
}

func (r *sheetReader) endRow() error {
	if len(r.line.slots) > 0 && !slices.ContainsFunc(r.line.slots, func(s slot) bool { return s.text != "" && s.flaw != unshown }) {
		r.line.hidden = true
	}
	if !r.add(r.line) {
		return r.err
	}
	if r.line.slots = r.line.slots[:0]; !r.whole && len(r.lines) > 0 {
		return errEnough
	}
	return nil
}

func (r *sheetReader) spend(cells int) error {
	if r.budget -= cells; r.budget < 0 {
		return overLimit("table.too_many_cells", MaxCells)
	}
	return nil
}

// weight counts a cell by its length, since many can share one long text.
func weight(text string) int { return len(text) / (MaxUnzipped / MaxCells) }

// storedCell is a cell as the file has it.
type storedCell struct {
	Formula *string  `xml:"f"`
	Value   *string  `xml:"v"`
	Inline  richText `xml:"is"`
}

func (r *sheetReader) readCell(d *xml.Decoder, e *xml.StartElement) error {
	var stored storedCell
	if err := d.DecodeElement(&stored, e); err != nil {
		return err
	}
	r.column++
	if at := attribute(e, "r"); at != "" {
		r.column, _, _ = excelize.CellNameToCoordinates(at)
	}
	s, err := r.show(stored, attribute(e, "t"), nth(r.styles, atoi(attribute(e, "s"))))
	switch gap := r.column - 1 - len(r.line.slots); {
	case err != nil || s.text == "":
		return err
	case r.column > MaxColumns:
		return overLimit("table.too_many_columns", MaxColumns)
	case gap < 0:
		return damaged()
	default:
		r.line.slots = append(append(r.line.slots, make([]slot, gap)...), s)
		return r.spend(gap + 1)
	}
}

var summing = regexp.MustCompile(`^(?i)(ROUND\()?(SUM|SUBTOTAL)\(`)

// show gives a cell the text that a spreadsheet would.
func (r *sheetReader) show(c storedCell, typed string, look style) (s slot, err error) {
	value := *cmp.Or(c.Value, new(""))
	text := run{text: value, inherits: true}
	switch typed {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(value))
		if value != "" && (err != nil || i < 0 || i >= len(r.strings)) {
			return s, damaged()
		} else if value != "" {
			text = r.strings[i]
		}
	case "inlineStr":
		text = r.join(c.Inline)
	case "b":
		text.text = map[string]string{"0": "FALSE", "1": "TRUE", "false": "FALSE", "true": "TRUE"}[value]
	}
	if err := r.spend(weight(text.text)); err != nil {
		return s, err
	}
	switch {
	// Only a text can be an empty result.
	case c.Formula != nil && (text.text == "" && (c.Value == nil || typed != "str") || r.unworked && value == "0" && typed != "s"):
		s = slot{text: "=" + quote(*c.Formula), flaw: noResult}
	case text.text == "":
	case typed == "e":
		s = slot{text: clean(value), flaw: errorValue}
	case typed == "d":
		s = look.format.showISO(value)
	case typed == "" || typed == "n":
		s = look.format.show(value, r.book.date1904)
	default:
		if s = textSlot(text.text); look.format.hidesText() {
			s.flaw = unshown
		}
	}
	s.flaw, s.sum = cmp.Or(look.flaw(text), s.flaw), c.Formula != nil && summing.MatchString(*c.Formula)
	return s, nil
}

// merge gives the value of a merged cell to all that it covers, in the rows that say something of their own.
func (r *sheetReader) merge(ref string) error {
	from, to, _ := strings.Cut(ref, ":")
	left, top, errFrom := excelize.CellNameToCoordinates(from)
	right, bottom, errTo := excelize.CellNameToCoordinates(cmp.Or(to, from))
	if errFrom != nil || errTo != nil {
		return damaged()
	}
	var origin slot
	i, found := slices.BinarySearchFunc(r.lines, top, func(l line, number int) int { return l.number - number })
	if found {
		origin = r.lines[i].slot(left - 1)
	}
	for right = min(right, MaxColumns); i < len(r.lines) && r.lines[i].number <= bottom && left <= right; i++ {
		l := &r.lines[i]
		gap := max(0, right-len(l.slots))
		if err := r.spend(max(gap, right-left+1) + weight(origin.text)); err != nil {
			return err
		}
		l.slots = append(l.slots, make([]slot, gap)...)
		for column := left; column <= right; column++ {
			s := origin
			s.across, s.merged = uint8(column-left), l.number > top //nolint:gosec // There are at most MaxColumns.
			l.slots[column-1] = s
		}
	}
	return nil
}
