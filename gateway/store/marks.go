package store

import "context"

// copies is the first schema that knows marks and followers.
const copies = 4

func (s *Store) mark(ctx context.Context, from querier, name string) (value string, err error) {
	if s.schema >= copies {
		err = from.query(ctx, statement{`SELECT value FROM marks WHERE name = $1`, []any{name}, func(row scanner) error { return row.Scan(&value) }})
	}
	return value, err
}

// Mark returns a note about this store, or "". Notes are outside the journal, and in no backup.
func (s *Store) Mark(ctx context.Context, name string) (string, error) {
	return s.mark(ctx, s.pool, name)
}

// SetMark keeps a note with the writer's transaction. An empty value removes it.
func (w *Writer) SetMark(name, value string) {
	w.pipe.later(`DELETE FROM marks WHERE name = $1`, name)
	if value != "" {
		w.pipe.later(`INSERT INTO marks VALUES ($1, $2)`, name, value)
	}
}
