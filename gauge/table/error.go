package table

import (
	"fmt"
	"maps"
)

// Error says why a file or a cell cannot be read. It is data: the catalogue words it under Key.
// The text of a cell's error says only what is wrong; its row, column and value are put before it.
type Error struct {
	Key    string
	Row    int    // Zero if the problem is the whole file's.
	Column string // The heading, if the problem is one cell's.
	Value  string
	Facts  map[string]any
	Sheet  string // The row's, if the workbook has several.
	// Reading is as far as it got, so that other [Choices] can be offered. It is nil if the file
	// could not be opened.
	Reading *Reading
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s: row %d, column %q, value %q, %v", e.Key, e.Row, e.Column, e.Value, e.Facts)
}

// Phrase returns the key and the facts of the whole message.
func (e *Error) Phrase() (string, map[string]any) {
	facts := map[string]any{"row": e.Row, "column": quote(e.Column), "value": quote(e.Value), "sheet": quote(e.Sheet)}
	maps.Copy(facts, e.Facts)
	if e.Row == 0 {
		return e.Key, facts
	}
	placed := maps.Clone(facts)
	placed["problem"] = phrase{e.Key, facts}
	if e.Column == "" {
		return "table.in_row", placed
	}
	return "table.in_cell", placed
}

type phrase struct {
	key   string
	facts map[string]any
}

func (p phrase) Phrase() (string, map[string]any) { return p.key, p.facts }

// quote keeps a message readable when a cell holds a page of text.
func quote(value string) string { return quoteAt(value, 60) }

func quoteAt(value string, most int) string {
	count := 0
	for i := range value {
		if count++; count > most {
			return value[:i] + "…"
		}
	}
	return value
}

func overLimit(key string, limit int) *Error {
	return &Error{Key: key, Facts: map[string]any{"limit": limit}}
}

func tooLarge() *Error { return overLimit("table.too_large", MaxBytes>>20) }
