package sheet

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"kordon/i18n"
)

// Date is a calendar day, given as "2027-01-11".
type Date string

// Clock is an instant of which only hour and minute are shown.
type Clock time.Time

// Exact is an instant whose seconds are shown.
type Exact time.Time

// Money is an amount shown to the cent, with its currency.
type Money struct {
	Amount   decimal.Decimal
	Currency string
}

// Formula is a formula without its "=", and the number or [Money] that it comes to. Viewers that
// do not calculate show that value, and so does CSV. Never build one from typed text.
type Formula struct {
	Expr  string
	Value any
}

// look is all that makes one cell style differ from another.
type look struct {
	format, currency                                 string
	bold, struck, wrap, header, turned, title, right bool
}

const (
	clockFormat = "hh:mm"
	moneyFormat = "#,##0.00"
)

var (
	dateFormats   = map[i18n.Lang]string{i18n.HU: `yyyy\.mm\.dd\.`, i18n.UK: `dd\.mm\.yyyy`, i18n.EN: `yyyy\-mm\-dd`}
	momentFormats = map[i18n.Lang]string{
		i18n.HU: `yyyy\.mm\.dd\. hh:mm`, i18n.UK: `dd\.mm\.yyyy hh:mm`, i18n.EN: `yyyy\-mm\-dd hh:mm`,
	}
)

func (b *workbook) cell(value any, l look) any {
	var formula string
	if f, ok := value.(Formula); ok {
		formula, value = f.Expr, f.Value
	}
	switch v := value.(type) {
	case nil, int, int64, float64, bool:
	case string:
		if v == "" {
			value = nil
		}
	case decimal.Decimal:
		value = float(v)
	case Money:
		value, l.format, l.currency = float(v.Amount), moneyFormat, v.Currency
	case time.Time:
		value, l.format = serial(v, b.printer.Zone), momentFormats[b.printer.Lang]
	case Exact:
		value, l.format = serial(time.Time(v), b.printer.Zone), momentFormats[b.printer.Lang]+":ss"
	case Clock:
		value, l.format = serial(time.Time(v), b.printer.Zone), clockFormat
	case Date:
		day, _ := time.Parse(time.DateOnly, string(v)) // No day gives an empty cell.
		value, l.format = serial(day, time.UTC), dateFormats[b.printer.Lang]
	default:
		value = b.printer.Value(v)
	}
	if value == nil && formula == "" {
		return nil
	}
	if l == (look{}) && formula == "" {
		return value
	}
	return excelize.Cell{StyleID: b.style(l), Value: value, Formula: formula}
}

// float is InexactFloat64 without its big fractions, for the numbers where one division is as exact.
func float(d decimal.Decimal) float64 {
	if exp := int(d.Exponent()); exp <= 0 && exp > -16 && d.NumDigits() < 16 {
		return float64(d.CoefficientInt64()) / math.Pow10(-exp)
	}
	return d.InexactFloat64()
}

// serial counts days as spreadsheets do. They know no zones, so it is the time on the wall.
func serial(t time.Time, zone *time.Location) any {
	if t.IsZero() {
		return nil
	}
	const day, daysBefore1970 = 24 * 60 * 60, 25569
	_, offset := t.In(zone).Zone()
	// LibreOffice cuts a time down to the minute shown, so a float just under 11:48 would read 11:47.
	const nudge = 0.0001
	return (float64(t.Unix()+int64(offset))+nudge)/day + daysBefore1970
}

func (b *workbook) style(l look) int {
	if id, ok := b.styles[l]; ok {
		return id
	}
	style := excelize.Style{
		Font:      &excelize.Font{Family: "Calibri", Size: 11, Bold: l.bold, Strike: l.struck},
		Alignment: &excelize.Alignment{WrapText: l.wrap},
	}
	if format := l.format; format != "" {
		if l.currency != "" {
			format += `\ "` + strings.ReplaceAll(l.currency, `"`, "") + `"`
		}
		style.CustomNumFmt = &format
	}
	if l.turned {
		style.Alignment.TextRotation, style.Alignment.Horizontal = 90, "center"
	}
	if l.right {
		style.Alignment.Horizontal = "right"
	}
	if l.title {
		style.Font.Size = 14
	}
	if l.header {
		style.Alignment.Vertical = "center"
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"ECEFF2"}}
		style.Border = []excelize.Border{{Type: "bottom", Style: 1, Color: "000000"}}
	}
	id, err := b.file.NewStyle(&style)
	b.styles[l], b.err = id, cmp.Or(b.err, err)
	return id
}
