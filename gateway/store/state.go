package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"kordon/border/record"
)

// still is the "until" of a tag that a record has now.
const still = math.MaxInt64

// bornPerEntry leaves room to order the records that one entry makes.
const bornPerEntry = 1 << 20

// Snapshot is the state as of one journal entry. It is a [record.Source].
type Snapshot struct {
	Head Head

	ctx  context.Context
	tx   *sql.Tx
	past bool
}

func newSnapshot(ctx context.Context, tx *sql.Tx) (*Snapshot, error) {
	s := &Snapshot{ctx: ctx, tx: tx}
	err := tx.QueryRowContext(ctx, `SELECT seq, hash FROM journal ORDER BY seq DESC LIMIT 1`).Scan(&s.Head.Seq, &s.Head.Hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	return s, nil
}

// AsOf returns the state as it was after an earlier entry.
func (s *Snapshot) AsOf(seq int64) *Snapshot {
	return &Snapshot{Head: Head{Seq: min(seq, s.Head.Seq)}, ctx: s.ctx, tx: s.tx, past: true}
}

type version struct {
	record.Row
	born int64
}

func (s *Snapshot) versions(table, query string, args ...any) ([]version, error) {
	return collect(s, query, args, func(rows *sql.Rows) (v version, err error) {
		var tags, body []byte
		if err := rows.Scan(&v.ID, &v.born, &tags, &body); err != nil {
			return v, err
		}
		v.Table, v.Body = table, body
		return v, json.Unmarshal(tags, &v.Tags)
	})
}

func (s *Snapshot) version(table, id string) (version, bool, error) {
	found, err := s.versions(table,
		`SELECT id, born, tags, body FROM records WHERE kind = $1 AND id = $2 AND seq <= $3 ORDER BY seq DESC LIMIT 1`,
		table, id, s.Head.Seq)
	if err != nil || len(found) == 0 {
		return version{}, false, err
	}
	return found[0], true, nil
}

// Get returns a record.
func (s *Snapshot) Get(table, id string) (record.Row, bool, error) {
	v, ok, err := s.version(table, id)
	return v.Row, ok, err
}

// Find returns the records that have a tag.
func (s *Snapshot) Find(table, tag string, page record.Page) ([]record.Row, error) {
	held, order, from := `t.until = 9223372036854775807`, `t.born > $4 ORDER BY t.born`, int64(0)
	if s.past {
		held = `t.until > $3 AND t.since <= $3`
	}
	if page.Newest {
		order, from = `t.born < $4 ORDER BY t.born DESC`, still
	}
	if page.After != "" {
		last, ok, err := s.version(table, page.After)
		if err != nil || !ok {
			return nil, err
		}
		from = last.born
	}
	if page.Limit == 0 {
		page.Limit = math.MaxInt32
	}
	found, err := s.versions(table, `
		SELECT r.id, r.born, r.tags, r.body FROM tags t CROSS JOIN records r
		WHERE r.kind = t.kind AND r.id = t.id
		  AND r.seq = (SELECT max(seq) FROM records WHERE kind = t.kind AND id = t.id AND seq <= $3)
		  AND t.kind = $1 AND t.tag = $2 AND `+held+` AND `+order+` LIMIT $5`,
		table, tag, s.Head.Seq, from, page.Limit)
	rows := make([]record.Row, len(found))
	for i, v := range found {
		rows[i] = v.Row
	}
	return rows, err
}

// History lists the entries that wrote a record.
func (s *Snapshot) History(table, id string) ([]int64, error) {
	return collect(s, `SELECT seq FROM records WHERE kind = $1 AND id = $2 AND seq <= $3 ORDER BY seq`,
		[]any{table, id, s.Head.Seq}, func(rows *sql.Rows) (seq int64, err error) { return seq, rows.Scan(&seq) })
}

// apply puts an entry's records into the state. It checks no rules: a stricter rule tomorrow must
// not reject yesterday's journal.
func (w *Writer) apply(seq int64, rows []record.Row) error {
	for i, row := range rows {
		was, existed, err := w.version(row.Table, row.ID)
		if err != nil {
			return err
		}
		gained := row.Tags
		if !existed {
			was.born, gained = seq*bornPerEntry+int64(i), append(slices.Clip(gained), record.All)
		}
		tags, err := json.Marshal(row.Tags)
		if err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(w.ctx, `INSERT INTO records VALUES ($1, $2, $3, $4, $5, $6)`,
			row.Table, row.ID, seq, was.born, string(tags), string(row.Body)); err != nil {
			return err
		}
		for _, tag := range without(gained, was.Tags) {
			if _, err := w.tx.ExecContext(w.ctx, `INSERT INTO tags VALUES ($1, $2, $3, $4, $5, $6)`,
				row.Table, tag, int64(still), was.born, row.ID, seq); err != nil {
				return err
			}
		}
		for _, tag := range without(was.Tags, row.Tags) {
			if _, err := w.tx.ExecContext(w.ctx,
				`UPDATE tags SET until = $1 WHERE kind = $2 AND tag = $3 AND until = $4 AND born = $5`,
				seq, row.Table, tag, int64(still), was.born); err != nil {
				return err
			}
		}
	}
	return nil
}

func without(tags, others []string) []string {
	return slices.DeleteFunc(slices.Clone(tags), func(tag string) bool { return slices.Contains(others, tag) })
}

func collect[T any](s *Snapshot, query string, args []any, scan func(*sql.Rows) (T, error)) ([]T, error) {
	rows, err := s.tx.QueryContext(s.ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		v, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, rows.Err()
}
