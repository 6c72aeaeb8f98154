package record

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// All is the tag that every record has.
const All = "*"

// Row is a record as it is journalled and stored.
type Row struct {
	Table string          `json:"table"`
	ID    string          `json:"id"`
	Tags  []string        `json:"tags,omitempty"`
	Body  json.RawMessage `json:"body"`
	New   bool            `json:"-"` // Its id is fresh from [Table.NewID], so the store need not look for an earlier version.
}

// Page picks part of the records that have a tag. They come in the order of their making.
type Page struct {
	After  string // Continue behind the record with this id.
	Limit  int    // Zero for all.
	Newest bool   // Reverse the order.
}

// Source is stored state as of one journal entry.
type Source interface {
	Get(table, id string) (Row, bool, error)
	Find(table, tag string, page Page) ([]Row, error)
	// History lists the journal entries that wrote a record, oldest first.
	History(table, id string) ([]int64, error)
}

type key struct{ table, name string }

// Table is a kind of record. The fields of T are stored as JSON, and are only ever added to.
type Table[T any] struct {
	Name string
	// Tags says under what a record can be found. A tag for something open must go when it closes,
	// or a command's cost would grow with history.
	Tags func(T) []string
	// Readers may read the table through the API, besides auditors and admins.
	Readers Who
}

// Resource is what the API needs to know of a table.
type Resource struct {
	Name    string
	Readers Who
	Type    reflect.Type
}

// Resource describes the table.
func (t Table[T]) Resource() Resource { return Resource{t.Name, t.Readers, reflect.TypeFor[T]()} }

// NewID returns an id for a new record: the number of the journal entry that makes it. The first
// record that an entry makes in each table has the same id, so a claim shares one with its message.
func (t Table[T]) NewID(tx *Tx) string {
	tx.made[t.Name]++
	id := "e" + strconv.FormatInt(tx.Seq, 10)
	if n := tx.made[t.Name]; n > 1 {
		id += "-" + strconv.Itoa(n)
	}
	return id
}

// Get returns the record with that id.
func (t Table[T]) Get(tx *Tx, id string) (T, bool) {
	k := key{t.Name, id}
	row, known := tx.rows[k]
	if !known && id != "" && storable(id) {
		stored, ok, err := tx.source.Get(t.Name, id)
		tx.fail(err)
		if ok {
			row = &stored
		}
		tx.rows[k] = row
	}
	if row == nil {
		var none T
		return none, false
	}
	return t.decode(tx, row), true
}

// Need returns the record that an input field names, or the refusal for an unknown id.
func (t Table[T]) Need(tx *Tx, field, id string) (T, error) {
	v, ok := t.Get(tx, id)
	if !ok {
		return v, NotFound(field, id)
	}
	return v, nil
}

// Find returns every record with a tag, oldest first, and sees what this command has put.
func (t Table[T]) Find(tx *Tx, tag string) []T {
	keys, known := tx.found[key{t.Name, tag}]
	if !known {
		for _, row := range t.rows(tx, tag, Page{}) {
			k := key{t.Name, row.ID}
			if tx.rows[k] == nil {
				tx.rows[k] = &row
			}
			keys = append(keys, k)
		}
		tx.found[key{t.Name, tag}] = slices.Clip(keys)
	}
	for _, k := range tx.changed {
		if k.table == t.Name && !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	found := make([]T, 0, len(keys))
	for _, k := range keys {
		if row := tx.rows[k]; tag == All || slices.Contains(row.Tags, tag) {
			found = append(found, t.decode(tx, row))
		}
	}
	return found
}

// List returns one page of the stored records with a tag, and the After of the next page if there
// may be one. It is for reading history: it keeps nothing, and does not see this command's changes.
func (t Table[T]) List(tx *Tx, tag string, page Page) (found []T, next string) {
	rows := t.rows(tx, tag, page)
	for i := range rows {
		found = append(found, t.decode(tx, &rows[i]))
	}
	if len(rows) > 0 && len(rows) == page.Limit {
		next = rows[len(rows)-1].ID
	}
	return found, next
}

// History lists the journal entries that wrote a record, oldest first.
func (t Table[T]) History(tx *Tx, id string) []int64 {
	entries, err := tx.source.History(t.Name, id)
	tx.fail(err)
	return entries
}

// Put makes or replaces a record. Nothing is ever deleted.
func (t Table[T]) Put(tx *Tx, id string, v T) {
	body, err := json.Marshal(v)
	tx.fail(err)
	row := &Row{Table: t.Name, ID: id, Body: body}
	entry, _, _ := strings.Cut(id, "-")
	row.New = tx.made[t.Name] > 0 && entry == "e"+strconv.FormatInt(tx.Seq, 10)
	if t.Tags != nil {
		row.Tags = slices.Compact(slices.Sorted(slices.Values(t.Tags(v))))
	}
	k := key{t.Name, id}
	if !slices.Contains(tx.changed, k) {
		tx.changed = append(tx.changed, k)
	}
	tx.rows[k] = row
}

func (t Table[T]) rows(tx *Tx, tag string, page Page) []Row {
	if !storable(tag) || !storable(page.After) {
		return nil
	}
	rows, err := tx.source.Find(t.Name, tag, page)
	tx.fail(err)
	return rows
}

func (t Table[T]) decode(tx *Tx, row *Row) (v T) {
	if err := json.Unmarshal(row.Body, &v); err != nil {
		tx.fail(fmt.Errorf("read %s/%s: %w", t.Name, row.ID, err))
	}
	return v
}

// storable is false for text that PostgreSQL would fail on, and that therefore names nothing.
func storable(text string) bool { return utf8.ValidString(text) && !strings.ContainsRune(text, 0) }
