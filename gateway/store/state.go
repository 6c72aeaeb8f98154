package store

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"math"

	"kordon/border/record"
)

// still is the "until" of a tag that a record has now.
const still int64 = math.MaxInt64

// birth orders records by the entry that made them, and by their place in it.
func birth(seq, nth int64) int64 { return seq<<20 + nth }

// maker returns the entry of a birth.
func maker(born int64) int64 { return born >> 20 }

// Snapshot is the state as of one journal entry. It is a [record.Source].
type Snapshot struct {
	Head Head

	ctx   context.Context
	from  querier
	cache *cache
	// A reader who has gone is refused what is cached too, so that his work ends.
	reader bool
}

func (s *Snapshot) gone() error {
	if s.reader {
		return s.ctx.Err()
	}
	return nil
}

// AsOf returns the state as it was after an earlier entry.
func (s *Snapshot) AsOf(seq int64) *Snapshot {
	return &Snapshot{Head: Head{Seq: min(seq, s.Head.Seq)}, ctx: s.ctx, from: s.from}
}

// Past reports whether the snapshot came from [Snapshot.AsOf].
func (s *Snapshot) Past() bool { return s.cache == nil }

// version is shared through the cache, and so is never changed.
type version struct {
	record.Row
	born int64
}

// content is a version's tags and body as one column. JSON as it is stored has no line break.
const content = "tags || '\n' || body"

const byID = `SELECT id, born, ` + content + ` FROM records WHERE kind = $1 AND id = $2 AND seq <= $3 ORDER BY seq DESC LIMIT 1`

func scanVersion(table string, row scanner) (*version, error) {
	v := &version{Row: record.Row{Table: table}}
	var both, tags []byte
	err := row.Scan(&v.ID, &v.born, &both)
	if tags, v.Body, _ = bytes.Cut(both, []byte("\n")); err == nil && len(tags) > 0 {
		err = json.Unmarshal(tags, &v.Tags)
	}
	return v, err
}

func (s *Snapshot) versions(table, query string, args ...any) ([]*version, error) {
	return collect(s, query, args, func(row scanner) (*version, error) { return scanVersion(table, row) })
}

// version returns nil for a record that does not exist.
func (s *Snapshot) version(table, id string) (*version, error) {
	if err := s.gone(); err != nil {
		return nil, err
	}
	v, known := s.cache.version(s.Head, key{table, id})
	if known {
		return v, nil
	}
	found, err := s.versions(table, byID, table, id, s.Head.Seq)
	if err != nil {
		return nil, err
	}
	if len(found) > 0 {
		v = found[0]
	}
	s.cache.keepVersion(s.Head, key{table, id}, v)
	return v, nil
}

// Get returns a record.
func (s *Snapshot) Get(table, id string) (record.Row, bool, error) {
	v, err := s.version(table, id)
	if v == nil {
		return record.Row{}, false, err
	}
	return v.Row, true, nil
}

// Find returns the records that have a tag.
func (s *Snapshot) Find(table, tag string, page record.Page) ([]record.Row, error) {
	if err := s.gone(); err != nil {
		return nil, err
	}
	found, known := s.cache.list(s.Head, key{table, tag}, page)
	if !known {
		var err error
		if found, err = s.find(table, tag, page); err != nil {
			return nil, err
		}
		s.cache.keepList(s.Head, key{table, tag}, page, found)
	}
	rows := make([]record.Row, len(found))
	for i, v := range found {
		rows[i] = v.Row
	}
	return rows, nil
}

// tagged takes the records that still have the tag straight off the index, in order, and adds those
// that have lost it since the snapshot's entry. Near the head there are hardly any.
func tagged(order string) string {
	const candidates = `SELECT id, born FROM tags WHERE kind = $1 AND tag = $2 AND since <= $3 AND born > $4 AND born < $5`
	return `
		SELECT id, born, (
			SELECT ` + content + ` FROM records WHERE kind = $1 AND id = page.id AND seq <= $3 ORDER BY seq DESC LIMIT 1)
		FROM (
			SELECT * FROM (` + candidates + ` AND until = $7 ORDER BY ` + order + ` LIMIT $6) AS kept
			UNION ALL ` + candidates + ` AND until > $3 AND until < $7
			ORDER BY ` + order + ` LIMIT $6
		) AS page ORDER BY ` + order
}

var oldestFirst, newestFirst = tagged("born"), tagged("born DESC")

func (s *Snapshot) find(table, tag string, page record.Page) ([]*version, error) {
	after, before := int64(0), birth(s.Head.Seq+1, 0)
	query, bound := oldestFirst, &after
	if page.Newest {
		query, bound = newestFirst, &before
	}
	if page.After != "" {
		last, err := s.version(table, page.After)
		if last == nil {
			return nil, err
		}
		*bound = last.born
	}
	return s.versions(table, query, table, tag, s.Head.Seq, after, before, cmp.Or(max(page.Limit, 0), math.MaxInt32), still)
}

// History lists the entries that wrote a record.
func (s *Snapshot) History(table, id string) ([]int64, error) {
	return collect(s, `SELECT seq FROM records WHERE kind = $1 AND id = $2 AND seq <= $3 ORDER BY seq`,
		[]any{table, id, s.Head.Seq}, func(row scanner) (seq int64, err error) {
			err = row.Scan(&seq)
			return seq, err
		})
}

func collect[T any](s *Snapshot, query string, args []any, scan func(scanner) (T, error)) (all []T, err error) {
	err = s.from.query(s.ctx, statement{query, args, func(row scanner) error {
		v, err := scan(row)
		all = append(all, v)
		return err
	}})
	if err != nil {
		return nil, err
	}
	return all, nil
}
