package frame

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge/table"
	"kordon/templates"
)

// This file reads what is typed into a field, just as a cell of a file would be read.

// localTime is how a browser writes a time that has no zone.
const localTime = "2006-01-02T15:04"

// isOwn reports whether Kordon wrote the text: the action fixed it, or suggested it and it was left so.
// Then 720.125 has one meaning.
func (f Form) isOwn(path, text string) bool {
	return f.Fixed.Has(path) || slices.Contains(f.Fixed[templates.PrefillMark+path], text)
}

// items parts a list that was typed into one field.
func (f Form) items(field record.Field, path string) ([]string, error) {
	texts := f.Values(path)
	switch {
	case !field.List || len(texts) != 1 || field.Kind == record.Note:
		return texts, nil
	case field.Kind == record.Date:
		dates, err := table.Value(texts[0]).Dates()
		return dates, refuse(path, err)
	}
	return strings.FieldsFunc(texts[0], func(r rune) bool { return r == ',' || r == ';' }), nil
}

func (f Form) convert(field record.Field, path, text string) (any, error) {
	cell := table.Value(text)
	switch field.Kind {
	case record.Flag:
		if yes, err := strconv.ParseBool(text); err == nil {
			return yes, nil
		}
	case record.Integer, record.Number, record.Decimal:
		return f.number(field, path, text)
	case record.Date:
		date, err := cell.Date()
		if err != nil {
			return unread(path, text, err)
		}
		return date, nil
	case record.Clock:
		since, err := cell.Clock()
		if err != nil || since >= 24*time.Hour || since%time.Minute != 0 {
			return unread(path, text, err)
		}
		return time.Time{}.Add(since).Format("15:04"), nil
	case record.Time:
		return f.Instant(path, text)
	case record.Train:
		// A run that has such a number must stay within reach.
		if letter := record.FalseDigit(text); letter != "" && !f.isOwn(path, text) && f.hasTrain != nil && !f.hasTrain(cell.Text) {
			return nil, refuse(path, cell.Reject("plan.fault.lookalike", "letter", letter))
		}
	default:
	}
	return text, nil
}

// Plain writes a date or a time of day as the API does, for a page that works with it before any
// command. What cannot be read stays as typed.
func (f Form) Plain(kind record.Kind, text string) string {
	value, _ := f.convert(record.Field{Kind: kind}, "", text)
	if plain, ok := value.(string); ok {
		return plain
	}
	return text
}

// refuse puts what is wrong with a value beside its field.
func refuse(path string, err error) error {
	if cause, ok := errors.AsType[*table.Error](err); ok {
		_, facts := cause.Phrase()
		return record.Invalid(path, "typed", record.Facts{"value": facts["value"], "cause": cause})
	}
	return err
}

// unread refuses a value if there is more to say than that it is not of its kind. That the desk says.
func unread(path, text string, err error) (any, error) {
	cause, ok := errors.AsType[*table.Error](err)
	if !ok || slices.Contains([]string{"table.blank", "table.not_number", "table.not_date", "table.not_time"}, cause.Key) {
		return text, nil
	}
	return nil, refuse(path, err)
}

func (f Form) number(field record.Field, path, text string) (any, error) {
	d, err := readNumber(field, table.Value(text))
	if f.isOwn(path, text) && strings.Contains(text, ".") {
		if own, notPlain := table.Value(text).DecimalNear(0); notPlain == nil {
			d, err = own, nil
		}
	}
	switch {
	case err != nil:
		return unread(path, text, err)
	case field.Kind == record.Decimal:
		return d.StringFixed(max(0, -d.Exponent())), nil
	}
	return d.InexactFloat64(), nil
}

// readNumber takes a unit behind the number, if the field's name has one. It does not ask about
// "94,300" if the field could not hold the thousands, since kilometre points are written so.
func readNumber(field record.Field, cell table.Cell) (d decimal.Decimal, err error) {
	if n, err := cell.Int(); err == nil && field.Kind == record.Integer {
		return decimal.NewFromInt(int64(n)), nil
	}
	words := strings.Split(field.Name, "_")
	unit := slices.IndexFunc(words, func(word string) bool { return slices.Contains([]string{"t", "km", "m", "cm", "mm"}, word) })
	switch {
	case slices.Contains(words, "minutes"):
		d, err = cell.Minutes()
	case unit >= 0 && field.Kind != record.Decimal:
		d, err = cell.Quantity(words[unit])
	default:
		d, err = cell.Decimal()
	}
	if cause, ok := errors.AsType[*table.Error](err); ok && cause.Key == "table.ambiguous_number" && cell.Unit() == "" {
		if small, _ := cell.DecimalNear(0); math.Abs(small.Shift(3).InexactFloat64()) > max(field.Max, -field.Min) {
			return small, nil
		}
	}
	return d, err
}

// readings lists what a time as typed can mean on the station's clock, if it names no other.
func (f Form) readings(text string) (instants []time.Time, local bool) {
	w, err := table.Value(text).Time()
	if err != nil || w.Day.IsZero() || w.Zone.Location != nil {
		return nil, false
	}
	return network.Instants(w.Day.Add(w.Clock), f.Printer.Zone), true
}

// Instant reads a day with a time, which is on the station's clock unless it names another. What is
// none, or is RFC 3339 already, comes back as text.
func (f Form) Instant(path, text string) (any, error) {
	if _, err := time.Parse(time.RFC3339, text); err == nil {
		return text, nil
	}
	instants, local := f.readings(text)
	switch {
	case !local:
		t, err := table.Value(text).Moment(f.Printer.Zone)
		if err != nil {
			return unread(path, text, err)
		}
		return t, nil
	case len(instants) == 0:
		return nil, record.Invalid(path, "skipped_time", nil)
	case len(instants) == 1:
		return instants[0], nil
	}
	for _, t := range instants {
		if f.Typed.Get(path+":fold") == t.Format(time.RFC3339) {
			return t, nil
		}
	}
	return nil, record.Invalid(path, "repeated_time", nil)
}
