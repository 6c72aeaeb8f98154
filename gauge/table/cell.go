package table

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"
)

// Cell is one value. Its readers fail on a blank, so ask [Cell.Blank] first if it is optional.
type Cell struct {
	Text string // Trimmed, and "" if the file lacks the column.

	row    int
	column heading
	table  *Table
}

// Cell returns the row's value in the column with that key.
func (r Row) Cell(key string) Cell {
	c := Cell{row: r.Number, table: r.table}
	if column, ok := r.table.header.columns[key]; ok {
		c.Text, c.column = r.at(column.index), column
	} else {
		c.column.text = key
	}
	return c
}

// Blank reports whether the cell is empty, or holds what people write for "not known".
func (c Cell) Blank() bool {
	switch strings.ToLower(c.Text) {
	case "", "-", "–", "—", "?", "n/a", "na", "n.a.", "null", "н/д":
		return true
	}
	return false
}

// Reject returns an error that quotes the cell with its row and column. The text under key says only
// what is wrong with it; facts are given as name, value, name, value.
func (c Cell) Reject(key string, facts ...any) error {
	e := &Error{Key: key, Row: c.row, Column: c.column.text, Value: c.Text, Facts: map[string]any{}}
	for i := 0; i+1 < len(facts); i += 2 {
		name, _ := facts[i].(string)
		e.Facts[name] = facts[i+1]
	}
	return e
}

// unreadable is the problem under key, unless the cell is simply blank.
func (c Cell) unreadable(key string) error {
	if c.Blank() {
		key = "table.blank"
	}
	return c.Reject(key)
}

// Unit returns the unit after the cell's number ("23 800 kg"), or else its column's.
func (c Cell) Unit() string {
	_, unit := cutUnit(c.Text)
	return cmp.Or(unit, c.column.unit)
}

func cutUnit(text string) (number, unit string) {
	end := strings.LastIndexAny(text, "0123456789") + 1
	if end == len(text) {
		return text, ""
	}
	if unit := units[Fold(text[end:])]; unit != "" {
		return text[:end], unit
	}
	return text, ""
}

var (
	plainNumber   = regexp.MustCompile(`^[+-]?(\d{1,30}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?$`)
	groupedNumber = regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:([ '’.,])\d{3}){1,6})(?:([.,])(\d{1,30}))?$`)
	exponent      = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+?\d{1,2}$`)
	signs         = strings.NewReplacer("−", "-", "–", "-")
	groupMarks    = strings.NewReplacer(" ", "", "'", "", "’", "", ".", "", ",", "")
)

// readings returns what text may mean, and the mark that decides it. "1,040" has two readings:
// first with a decimal mark, then with a mark between thousands.
func readings(text string) (values []decimal.Decimal, point string) {
	text, _ = cutUnit(signs.Replace(width.Narrow.String(text)))
	add := func(plain string) {
		if d, err := decimal.NewFromString(plain); err == nil {
			values = append(values, d)
		}
	}
	if plainNumber.MatchString(text) {
		add(strings.Replace(text, ",", ".", 1))
		if i := strings.IndexAny(text, ".,"); i >= 0 {
			point = text[i : i+1]
		}
		if len(text) < len("1,000") {
			return values, point
		}
	}
	if m := groupedNumber.FindStringSubmatch(text); m != nil && m[2] != m[3] &&
		strings.Trim(strings.ReplaceAll(m[1], m[2], ""), "+-0123456789") == "" {
		add(groupMarks.Replace(m[1]) + "." + m[4])
		point = cmp.Or(point, m[3])
	}
	return values, point
}

// Decimal reads a number with a decimal point or comma, and perhaps marks between thousands.
// "1,040" is read as the rest of the table writes its numbers, and is an error if that does not tell.
func (c Cell) Decimal() (decimal.Decimal, error) {
	values, point := readings(c.Text)
	points := c.table.habits.points
	switch {
	case len(values) == 0:
		return decimal.Zero, c.unreadable("table.not_number")
	case len(values) == 1, c.table.workbook && point == ".", points == point:
		return values[0], nil
	case len(points) == 1:
		return values[1], nil
	}
	return decimal.Zero, c.Reject("table.ambiguous_number")
}

// DecimalNear is [Cell.Decimal] for a quantity whose order of magnitude is known: of two readings,
// a thousand times apart, it takes the one nearer to typical.
func (c Cell) DecimalNear(typical float64) (decimal.Decimal, error) {
	values, point := readings(c.Text)
	switch {
	case len(values) == 0:
		return decimal.Zero, c.unreadable("table.not_number")
	case len(values) == 1, c.table.workbook && point == ".",
		values[0].Abs().InexactFloat64()*math.Sqrt(1000) > typical:
		return values[0], nil
	}
	return values[1], nil
}

// Int reads a whole number.
func (c Cell) Int() (int, error) {
	if values, _ := readings(c.Text); len(values) == 2 && !values[0].IsInteger() && !c.table.workbook &&
		c.table.habits.points == "" {
		return int(values[1].IntPart()), nil
	}
	d, err := c.Decimal()
	if err != nil {
		return 0, err
	}
	if !d.IsInteger() || d.Abs().GreaterThan(decimal.NewFromInt(math.MaxInt32)) {
		return 0, c.Reject("table.not_whole")
	}
	return int(d.IntPart()), nil
}

// Code reads digits that name something, such as a wagon or a train. It undoes what a spreadsheet
// does to them ("45210.0", "6.1001004E7"), and fails if digits were lost. Other text stays as it is.
func (c Cell) Code() (string, error) {
	if c.Blank() {
		return "", c.Reject("table.blank")
	}
	text := width.Narrow.String(c.Text)
	if exponent.MatchString(text) {
		d, err := decimal.NewFromString(strings.Replace(text, ",", ".", 1))
		if err != nil || !d.IsInteger() || d.Exponent() > 0 && !c.table.workbook {
			return "", c.Reject("table.rounded")
		}
		return d.String(), nil
	}
	if i := strings.LastIndexAny(text, ".,"); i > 0 && len(text)-i <= len(".00") && strings.Trim(text[i+1:], "0") == "" &&
		startsWithDigit(text) {
		return text[:i], nil
	}
	return text, nil
}

var (
	yes = set("1 x х y yes true i igen igaz van так т є да істина")
	no  = set("0 n no false nem hamis nincs ні н немає нет хибність")
)

// Bool reads yes or no in the three languages, 1 or 0, or a cross. A blank is no.
func (c Cell) Bool() (bool, error) {
	switch word := Fold(c.Text); {
	case yes[word], c.Text == "+", c.Text == "✓":
		return true, nil
	case no[word], c.Blank():
		return false, nil
	}
	return false, c.Reject("table.not_yes_no")
}

// habits are what the clear cells of a table tell about its ambiguous ones.
type habits struct {
	points               string // The decimal marks seen.
	dayFirst, monthFirst bool   // In dates with slashes.
}

func observe(t *Table) (h habits) {
	for _, row := range t.Rows {
		for _, column := range t.header.columns {
			text := row.at(column.index)
			if strings.ContainsAny(text, ".,") && len(h.points) < 2 {
				if values, point := readings(text); len(values) == 1 && !strings.Contains(h.points, point) {
					h.points += point
				}
			}
			if strings.Contains(text, "/") {
				if m := yearLast.FindStringSubmatch(text); m != nil {
					h.dayFirst = h.dayFirst || atoi(m[1]) > 12
					h.monthFirst = h.monthFirst || atoi(m[3]) > 12
				}
			}
		}
	}
	return h
}
