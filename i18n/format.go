package i18n

import (
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

const nbsp = "\u00a0"

var dateLayouts = map[Lang]string{HU: "2006.01.02.", UK: "02.01.2006", EN: time.DateOnly}

// Date writes the day of t on the reader's clock. Like every time format here, it leaves the zero
// time blank.
func (p Printer) Date(t time.Time) string { return p.format(t, dateLayouts[p.Lang]) }

// Clock writes hour and minute.
func (p Printer) Clock(t time.Time) string { return p.format(t, "15:04") }

// ZonedClock writes hour, minute and zone: "10:05 CET".
func (p Printer) ZonedClock(t time.Time) string { return p.format(t, "15:04"+nbsp+"MST") }

// Moment writes day, hour, minute and zone.
func (p Printer) Moment(t time.Time) string {
	return p.format(t, dateLayouts[p.Lang]+" 15:04"+nbsp+"MST")
}

// Exactly is [Printer.Moment], with the seconds if they count.
func (p Printer) Exactly(t time.Time, seconds bool) string {
	if !seconds {
		return p.Moment(t)
	}
	return p.format(t, dateLayouts[p.Lang]+" 15:04:05"+nbsp+"MST")
}

func (p Printer) format(t time.Time, layout string) string {
	if t.IsZero() {
		return ""
	}
	return t.In(p.Zone).Format(layout)
}

// Day writes a calendar day given as "2027-01-11", which is the same on every clock.
func (p Printer) Day(day string) string {
	t, err := time.Parse(time.DateOnly, day)
	if err != nil {
		return day
	}
	return p.On(time.UTC).Date(t)
}

// Month writes a month given as "2027-01".
func (p Printer) Month(month string) string {
	t, err := time.Parse("2006-01", month)
	if err != nil {
		return month
	}
	name := strings.Fields(p.T("format.months"))[t.Month()-1]
	return p.T("format.month", "year", t.Year(), "month", name)
}

// Duration writes hours and minutes, rounding up as the rules do.
func (p Printer) Duration(d time.Duration) string {
	minutes := int((d.Abs() + time.Minute - 1) / time.Minute)
	return p.T("format.duration", "hours", minutes/60, "minutes", minutes%60)
}

// Number writes x with as many decimals as it needs.
func (p Printer) Number(x float64) string { return p.digits(strconv.FormatFloat(x, 'f', -1, 64)) }

// Decimal writes d with as many decimals as it was given.
func (p Printer) Decimal(d decimal.Decimal) string {
	return p.digits(d.StringFixed(max(0, -d.Exponent())))
}

// Money writes an amount to the cent, with its currency if there is one.
func (p Printer) Money(amount decimal.Decimal, currency string) string {
	return strings.TrimSuffix(p.digits(amount.StringFixed(2))+nbsp+currency, nbsp)
}

// digits groups thousands with a space in every language: a comma would read as a decimal mark
// on both sides of the border.
func (p Printer) digits(plain string) string {
	whole, fraction, hasFraction := strings.Cut(plain, ".")
	first := len(whole) - len(strings.TrimPrefix(whole, "-"))
	for i := len(whole) - 3; i > first; i -= 3 {
		whole = whole[:i] + nbsp + whole[i:]
	}
	switch {
	case !hasFraction:
		return whole
	case p.Lang == EN:
		return whole + "." + fraction
	default:
		return whole + "," + fraction
	}
}
