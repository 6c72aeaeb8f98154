package gauge

import (
	"encoding/csv"
	"fmt"
	"strings"
)

// Value is one cell of the list as [Read] takes it back: nil, a string, an int or a float64.
// Word names each value of a column that has [Values], so that a list can be written in any language.
func (l List) Value(index int, column string, word func(column, value string) string) any {
	w := &l.Wagons[index]
	switch column {
	case "danger":
		return l.danger(w)
	case "notes":
		return l.notes(w, word)
	}
	if q, ok := quantities[column]; ok {
		n, isKnown := w.quantity(column)
		switch scale := q.units[q.unit]; {
		case !isKnown && q.required:
			return Unknown
		case !isKnown:
			return nil
		case scale == 1:
			return int(n)
		default:
			return float64(n) / float64(scale)
		}
	}
	text := map[string]string{
		"number": string(w.Number), "type": string(w.Type), "brake": string(w.Brake), "blocks": string(w.Blocks),
		"mode": string(w.Mode), "plate": w.Plate, "coupling": string(w.Coupling), "destination": w.Destination,
		"permit": w.Permit,
	}[column]
	switch {
	case column == "type" && w.UnknownType != "":
		return w.UnknownType
	case text == "":
		return nil
	case words.Values[column] != nil:
		return word(column, text)
	}
	return text
}

func (w *Wagon) quantity(column string) (n int64, isKnown bool) {
	switch column {
	case "load_t":
		return int64(orZero(w.Load)), w.Load != nil
	case "braked_t":
		return int64(orZero(w.Braked)), w.Braked != nil
	case "hand_brake_axles":
		return int64(orZero(w.HandBrakeAxles)), w.HandBrakeAxles != nil
	case "axles":
		n = int64(w.Axles)
	case "tare_t":
		n = int64(w.Tare)
	case "length_m":
		n = int64(w.LengthMM)
	case "coupler_mm":
		n = int64(w.CouplerMM)
	}
	return n, n > 0
}

func (l List) danger(w *Wagon) any {
	var labels []string
	for _, label := range w.Danger {
		labels = append(labels, string(label))
	}
	if (!l.StatesDanger || w.DangerUnknown) && len(labels) == 0 {
		return Unknown
	}
	return joined(labels, "+")
}

func (l List) notes(w *Wagon, word func(column, value string) string) any {
	var items []string
	for _, note := range w.Notes {
		items = append(items, word("notes", string(note)))
	}
	if w.Remark != "" {
		items = append(items, w.Remark)
	}
	if !l.StatesNotes || w.NotesUnknown {
		items = append(items, Unknown)
	}
	return joined(items, ", ")
}

func joined(items []string, separator string) any {
	if len(items) == 0 {
		return nil
	}
	return strings.Join(items, separator)
}

// Plain is the word function of [List.Value] that leaves each value as it is.
func Plain(_, value string) string { return value }

// CSV writes the list for programs, under the English column names.
func (l List) CSV() string {
	var rows [][]string
	for _, title := range l.Titles(Plain) {
		rows = append(rows, []string{title})
	}
	columns := Columns()
	rows = append(rows, columns)
	for i := range l.Wagons {
		row := make([]string, len(columns))
		for j, column := range columns {
			if value := l.Value(i, column, Plain); value != nil {
				row[j] = fmt.Sprint(value)
			}
		}
		rows = append(rows, row)
	}
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(rows) // A builder cannot fail.
	return text.String()
}

// Filled lists the columns that a list must have, and the others in which it has a value.
func (l List) Filled() (columns []string) {
	l.StatesDanger, l.StatesNotes = true, true // So that only a wagon's own "no data" shows.
	for _, column := range layout.Columns[:len(Columns())] {
		for i := range l.Wagons {
			if value := l.Value(i, column.Key, Plain); column.Required || value != nil {
				columns = append(columns, column.Key)
				break
			}
		}
	}
	return columns
}

// Shown is one cell of the list for people to read. Word writes a fact of the catalogue.
func (l List) Shown(index int, column string, word func(fact any) string) string {
	l.StatesDanger, l.StatesNotes = true, true // The findings say what the list does not state.
	name := func(column, value string) string { return word(ValueName(column, value)) }
	switch value := l.Value(index, column, name); {
	case column == "number":
		return l.Wagons[index].Number.Painted()
	case value == string(UnknownLabel) && column == "danger":
		return Unknown
	case value == nil:
		return ""
	default:
		return word(value)
	}
}

// IsQuantity reports whether a column holds numbers.
func IsQuantity(column string) bool { return quantities[column].unit != "" }
