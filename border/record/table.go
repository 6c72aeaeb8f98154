package record

import (
	"encoding/json"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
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
	// Stretch and Sweep serve [Table.Stretch] and [Skim]. A body is valid only until each returns.
	Stretch(table, tag string) (Stretch, error)
	Sweep(pick Sweep, each func(body []byte) error) error
}

type key struct{ table, name string }

// Table is a kind of record. The fields of T are stored as JSON, and are only ever added to.
type Table[T any] struct {
	Name string
	// Tags says under what a record can be found. A tag for something open must go when it closes,
	// or a command's cost would grow with history.
	Tags func(T) []string
	// Lapses, if set, says from when a record is left over, or zero if it never is. See [Table.Current].
	Lapses func(T) time.Time
	// Readers may read the table through the API, besides auditors and admins.
	Readers Who
}

// Resource is what the API needs to know of a table.
type Resource struct {
	Name    string
	Readers Who
	Type    reflect.Type
	// Reserved names the fields that only some of its readers get, besides auditors and admins.
	Reserved map[string]Who
}

// Resource describes the table.
func (t Table[T]) Resource() Resource {
	return Resource{Name: t.Name, Readers: t.Readers, Type: reflect.TypeFor[T]()}
}

// NewID returns an id for a new record: the number of the journal entry that makes it. The first
// record that an entry makes in each table has the same id, so a claim shares one with its message.
func (t Table[T]) NewID(tx *Tx) string {
	tx.put.made[t.Name]++
	id := "e" + strconv.FormatInt(tx.Seq, 10)
	if n := tx.put.made[t.Name]; n > 1 {
		id += "-" + strconv.Itoa(n)
	}
	return id
}

// Get returns the record with that id.
func (t Table[T]) Get(tx *Tx, id string) (T, bool) {
	if i, ok := tx.put.index[key{t.Name, id}]; ok {
		return t.decode(tx, tx.put.rows[i]), true
	}
	return t.before(tx, id)
}

// before returns a record as the command found it.
func (t Table[T]) before(tx *Tx, id string) (T, bool) {
	k := key{t.Name, id}
	row, known := tx.stored.rows[k]
	if !known && id != "" && storable(id) {
		stored, ok, err := tx.stored.source.Get(t.Name, id)
		tx.fail(err)
		if ok {
			row = &stored
		}
		tx.stored.rows[k] = row
	}
	if row == nil {
		var none T
		return none, false
	}
	return t.decode(tx, row), true
}

// Changed yields each record that the command has put, as it was before and as it is now. A new
// record was the zero value.
func (t Table[T]) Changed(tx *Tx) iter.Seq2[T, T] {
	return func(yield func(was, is T) bool) {
		for _, row := range tx.put.rows {
			if row.Table != t.Name {
				continue
			}
			var was T
			if !row.New {
				was, _ = t.before(tx, row.ID)
			}
			if !yield(was, t.decode(tx, row)) {
				return
			}
		}
	}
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
	ids, put := t.storedUnder(tx, tag), tx.put.tagged[key{t.Name, tag}]
	found, seen := make([]T, 0, len(ids)+len(put)), map[int]bool{}
	add := func(row *Row) {
		if tag == All || slices.Contains(row.Tags, tag) {
			found = append(found, t.decode(tx, row))
		}
	}
	for _, id := range ids {
		if i, changed := tx.put.index[key{t.Name, id}]; changed {
			seen[i] = true
			add(tx.put.rows[i])
		} else {
			add(tx.stored.rows[key{t.Name, id}])
		}
	}
	for _, i := range put {
		if !seen[i] {
			add(tx.put.rows[i])
		}
	}
	return found
}

// storedUnder lists the ids that had a tag when the command began.
func (t Table[T]) storedUnder(tx *Tx, tag string) []string {
	ids, known := tx.stored.found[key{t.Name, tag}]
	if !known {
		for _, row := range t.rows(tx, tag, Page{}) {
			tx.stored.rows[key{t.Name, row.ID}], ids = &row, append(ids, row.ID)
		}
		tx.stored.found[key{t.Name, tag}] = ids
	}
	return ids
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

// Latest is [Table.List] for the newest records with a tag.
func (t Table[T]) Latest(tx *Tx, tag string, most int) []T {
	latest, _ := t.List(tx, tag, Page{Limit: most, Newest: true})
	return latest
}

// History lists the journal entries that wrote a record, oldest first.
func (t Table[T]) History(tx *Tx, id string) []int64 {
	entries, err := tx.stored.source.History(t.Name, id)
	tx.fail(err)
	return entries
}

// Put makes or replaces a record. Nothing is ever deleted.
func (t Table[T]) Put(tx *Tx, id string, v T) {
	body, err := json.Marshal(v)
	tx.fail(err)
	row := &Row{Table: t.Name, ID: id, Body: body}
	entry, _, _ := strings.Cut(id, "-")
	row.New = tx.put.made[t.Name] > 0 && entry == "e"+strconv.FormatInt(tx.Seq, 10)
	if t.Tags != nil {
		row.Tags = t.Tags(v)
	}
	if t.Lapses != nil && !t.Lapses(v).IsZero() {
		row.Tags = append(row.Tags, lapseDay(t.Lapses(v)))
	}
	row.Tags = slices.Compact(slices.Sorted(slices.Values(row.Tags)))
	tx.put.add(row)
}

func (c *changes) add(row *Row) {
	i, again := c.index[key{row.Table, row.ID}]
	if !again {
		i, c.rows = len(c.rows), append(c.rows, nil)
		c.index[key{row.Table, row.ID}] = i
	}
	c.rows[i] = row
	for _, tag := range append(slices.Clip(row.Tags), All) {
		k := key{row.Table, tag}
		if at, listed := slices.BinarySearch(c.tagged[k], i); !listed {
			c.tagged[k] = slices.Insert(c.tagged[k], at, i)
		}
	}
}

func (t Table[T]) rows(tx *Tx, tag string, page Page) []Row {
	if !storable(tag) || !storable(page.After) {
		return nil
	}
	rows, err := tx.stored.source.Find(t.Name, tag, page)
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
