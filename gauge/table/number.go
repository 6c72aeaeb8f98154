package table

import (
	"cmp"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"
	"golang.org/x/text/width"
)

var (
	plainNumber   = regexp.MustCompile(`^[+-]?(\d{1,30}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?$`)
	groupedNumber = regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:([ '’.,])\d{3}){1,6})(?:([.,])(\d{1,30}))?$`)
	exponent      = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+?\d{1,2}$`)
	thousands     = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+)$`)
	signs         = strings.NewReplacer("−", "-", "–", "-")
	groupMarks    = strings.NewReplacer(" ", "", "'", "", "’", "", ".", "", ",", "")
)

// readings returns what text may mean, and the mark that decides it. "1,040" has two readings:
// first with a decimal mark, then with a mark between thousands.
func readings(text string) (values []decimal.Decimal, point string) {
	text = signs.Replace(width.Narrow.String(text))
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

// Unit returns the unit beside the cell's number ("23 800 kg"), or else its column's.
func (c Cell) Unit() string {
	_, unit := cutUnit(c.Text)
	return cmp.Or(unit, c.column.unit)
}

// cutUnit takes off a unit after the number, or a currency on either side.
func cutUnit(text string) (number, unit string) {
	const digits = "0123456789"
	start, end := strings.IndexAny(text, digits+"+-−–.,"), strings.LastIndexAny(text, digits)+1
	if start <= 0 && end == len(text) || end == 0 || len(text) > maxHeading {
		return text, ""
	}
	if strings.HasPrefix(text[start:], ". ") { // "Fr. 12.50"
		start++
	}
	before, after := text[:start], strings.TrimLeft(text[end:], ".,-– ")
	if code, ok := Currency(before); ok && after == "" {
		return strings.TrimSpace(text[start:end]), strings.ToLower(code)
	}
	if unit := units[Fold(currencySigns.Replace(after))]; unit != "" {
		return text[:end], unit
	}
	if code, ok := Currency(after); ok {
		return text[:end], strings.ToLower(code)
	}
	return text, ""
}

// currencyNames are those that are written out, by their [Fold].
var currencyNames = func() map[string]string {
	all := map[string]string{}
	for code, names := range map[string]string{
		"chf": "swiss franc,swiss francs,svájci frank,швейцарський франк,швейцарські франки,швейцарських франків,швейцарського франка,шв. франків,шв. фр.",
		"huf": "forints,hungarian forints,magyar forint,форинт,форинти,форинтів,угорських форинтів",
		"uah": "hryvnia,hryvnias,hrivnya,ukrán hrivnya,гривня,гривні",
		"eur": "euros",
	} {
		for name := range strings.SplitSeq(names, ",") {
			all[Fold(name)] = code
		}
	}
	return all
}()

// Currency returns the ISO code for "CHF", "Ft", "грн", "€" and the like.
func Currency(text string) (string, bool) {
	word := Fold(currencySigns.Replace(quote(text)))
	if word = cmp.Or(units[word], currencyNames[word], word); word == "ft" {
		word = "huf"
	}
	unit, err := currency.ParseISO(word)
	return unit.String(), err == nil
}

// Decimal reads a bare number with a decimal point or comma, and perhaps marks between thousands.
// "1,040" is read as the rest of the table writes its numbers. If that does not tell, the error is
// "table.ambiguous_number", whose facts "small" and "large" are the two ways to write it plainly.
func (c Cell) Decimal() (decimal.Decimal, error) { return c.decimal(c.Text) }

func (c Cell) decimal(number string) (decimal.Decimal, error) {
	values, point := readings(number)
	switch {
	case len(values) == 0:
		return decimal.Zero, c.notNumber()
	case len(values) == 1, c.kind == numeric:
		return values[0], nil
	}
	switch points := c.points(); {
	case points == point:
		return values[0], nil
	case len(points) == 1:
		return values[1], nil
	}
	small := values[0].String()
	if other, _ := readings(small); len(other) > 1 {
		small += "0"
	}
	return decimal.Zero, c.Reject("table.ambiguous_number", "small", strings.Replace(small, ".", point, 1), "large", values[1].String())
}

func (c Cell) notNumber() error {
	if c.kind == dated {
		return c.Reject("table.became_date")
	}
	return c.unreadable("table.not_number")
}

// DecimalNear reads the number of a quantity whose [Cell.Unit] the caller has looked at, and whose
// order of magnitude it knows: of two readings, a thousand times apart, it takes the one nearer to typical.
func (c Cell) DecimalNear(typical float64) (decimal.Decimal, error) {
	number, _ := cutUnit(c.Text)
	values, _ := readings(number)
	switch {
	case len(values) == 0:
		return decimal.Zero, c.notNumber()
	case len(values) == 1, c.kind == numeric, values[0].Abs().InexactFloat64()*math.Sqrt(1000) > typical:
		return values[0], nil
	}
	return values[1], nil
}

// measures gives the size of each unit among those that measure the same thing.
var measures = []map[string]int64{
	{"kg": 1, "t": 1000}, {"mm": 1, "cm": 10, "m": 1000, "km": 1_000_000}, {"min": 1, "h": 60}, {"pcs": 1},
}

// Quantity is [Cell.Decimal] in a unit: "t", "kg", "mm", "cm", "m", "km", "min", "h" or "pcs".
// It converts from the unit of the cell or its heading.
func (c Cell) Quantity(unit string) (decimal.Decimal, error) {
	number, given := cutUnit(c.Text)
	if given == "" && units[c.column.unit] != "" {
		given = c.column.unit
	}
	d, err := c.decimal(number)
	if err != nil || given == "" || given == unit {
		return d, err
	}
	for _, sizes := range measures {
		if sizes[unit] > 0 && sizes[given] > 0 {
			return d.Mul(decimal.NewFromInt(sizes[given])).Div(decimal.NewFromInt(sizes[unit])), nil
		}
	}
	return decimal.Zero, c.Reject("table.wrong_unit")
}

// Amount reads money, with the ISO code of the currency that the cell gives, or else its heading, or "".
func (c Cell) Amount() (amount decimal.Decimal, code string, err error) {
	number, unit := cutUnit(c.Text)
	if amount, err = c.decimal(number); err != nil {
		return amount, "", err
	}
	if code, ok := Currency(cmp.Or(unit, c.column.unit)); ok {
		return amount, code, nil
	}
	if unit != "" || c.column.unit != "" && c.habits().money[c.column.key] {
		return amount, "", c.Reject("table.wrong_unit")
	}
	return amount, "", nil
}

var span = regexp.MustCompile(`^(\d{1,4})(?::([0-5]\d)(?::([0-5]\d))?| ?(?:h|ó|óra|год|г)\.? ?(\d\d?) ?(?:m|min|p|perc|хв)?\.?)$`)

// Minutes reads a length of time: "197", "3:17", "3 год 17 хв" or "1,5 h".
func (c Cell) Minutes() (decimal.Decimal, error) {
	if f := span.FindStringSubmatch(c.Text); f != nil {
		seconds := atoi(f[1])*3600 + atoi(f[2]+f[4])*60 + atoi(f[3])
		return decimal.NewFromInt(int64(seconds)).Div(decimal.NewFromFloat(time.Minute.Seconds())), nil
	}
	return c.Quantity("min")
}

// Int reads a whole number. So "1,040" can only be a thousand and forty, unless the table has decimal commas.
func (c Cell) Int() (int, error) {
	if values, _ := readings(c.Text); len(values) == 2 && !values[0].IsInteger() && c.kind != numeric && c.points() == "" {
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
