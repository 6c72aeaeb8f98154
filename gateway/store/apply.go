package store

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"kordon/border/record"
)

// change is a record's new version, and what that does to its tags.
type change struct {
	*version
	gained, lost []string
}

// follow works out the change from was, which is nil for a new record.
func follow(was *version, row record.Row, seq, nth int64) change {
	if was == nil {
		return change{version: &version{row, birth(seq, nth)}, gained: append(slices.Clip(row.Tags), record.All)}
	}
	return change{&version{row, was.born}, without(row.Tags, was.Tags), without(was.Tags, row.Tags)}
}

func without(tags, others []string) []string {
	return slices.DeleteFunc(slices.Clone(tags), func(tag string) bool { return slices.Contains(others, tag) })
}

// apply puts the records of the entry that leads to head into the state. It checks no rules: a
// stricter rule tomorrow must not reject yesterday's journal.
func (w *Writer) apply(head Head, rows []record.Row) error {
	replaced, err := w.replaced(rows)
	if err != nil {
		return err
	}
	changes := make([]change, len(rows))
	var records, tags []any
	for i, row := range rows {
		c := follow(replaced[i], row, head.Seq, int64(i))
		changes[i] = c
		records = append(records, c.Table, c.ID, head.Seq, int64(i), c.born, tagsText(c.Tags), string(c.Body))
		for _, tag := range c.gained {
			tags = append(tags, c.Table, tag, still, c.born, c.ID, head.Seq)
		}
		for _, tag := range c.lost {
			w.pipe.later(`UPDATE tags SET until = $1 WHERE kind = $2 AND tag = $3 AND until = $4 AND born = $5`,
				head.Seq, c.Table, tag, still, c.born)
		}
	}
	insertRecords.later(w.pipe, records)
	insertTags.later(w.pipe, tags)
	w.cache.advance(w.Head, head, changes)
	w.Head = head
	return nil
}

// replaced returns the version that each row replaces, or nil. It costs one round trip at most.
func (w *Writer) replaced(rows []record.Row) ([]*version, error) {
	versions := make([]*version, len(rows))
	var ask []statement
	for i, row := range rows {
		known := row.New
		if !known {
			versions[i], known = w.cache.version(w.Head, key{row.Table, row.ID})
		}
		if !known {
			ask = append(ask, statement{byID, []any{row.Table, row.ID, w.Head.Seq}, func(found scanner) (err error) {
				versions[i], err = scanVersion(row.Table, found)
				return err
			}})
		}
	}
	if ask == nil {
		return versions, nil
	}
	return versions, w.pipe.send(w.ctx, ask...)
}

// tagsText spells tags as the journal does, which leaves out an empty list.
func tagsText(tags []string) string {
	if len(tags) == 0 {
		return ""
	}
	text, _ := json.Marshal(tags) // Strings cannot fail.
	return string(text)
}

var (
	insertRecords = newInsert("records", "kind", "id", "seq", "nth", "born", "tags", "body")
	insertTags    = newInsert("tags", "kind", "tag", "until", "born", "id", "since")
)

// insert puts several rows into a table with one statement.
type insert struct {
	columns int
	texts   []string // For one row, two rows, and so on.
}

func newInsert(table string, columns ...string) insert {
	const mostRows = 12
	in := insert{columns: len(columns)}
	var rows []string
	for row := range mostRows {
		marks := make([]string, len(columns))
		for i := range marks {
			marks[i] = "$" + strconv.Itoa(row*len(columns)+i+1)
		}
		rows = append(rows, "("+strings.Join(marks, ", ")+")")
		in.texts = append(in.texts,
			"INSERT INTO "+table+" ("+strings.Join(columns, ", ")+") VALUES "+strings.Join(rows, ", "))
	}
	return in
}

func (in insert) later(p *pipe, values []any) {
	for chunk := range slices.Chunk(values, in.columns*len(in.texts)) {
		p.later(in.texts[len(chunk)/in.columns-1], chunk...)
	}
}
