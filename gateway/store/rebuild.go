package store

import (
	"context"
	"database/sql"
	"encoding/json"
)

// stored is a row of the journal.
type stored struct {
	Head
	body []byte
	user string
	key  sql.NullString
}

// walk gives visit the entries up to last, and stops at the first that does not follow from the one
// before it. It reads a page at a time, so visit may use the same connection.
func walk(ctx context.Context, from querier, last int64, visit func(stored) error) error {
	const pageSize = 256
	s := &Snapshot{ctx: ctx, from: from}
	for {
		page, err := collect(s, `
			SELECT seq, hash, body, user_name, request_key FROM journal WHERE seq > $1 AND seq <= $2 ORDER BY seq LIMIT $3`,
			[]any{s.Head.Seq, last, pageSize}, func(row scanner) (e stored, err error) {
				err = row.Scan(&e.Seq, &e.Hash, &e.body, &e.user, &e.key)
				return e, err
			})
		if err != nil || len(page) == 0 {
			return unavailable(err)
		}
		for _, e := range page {
			if s.Head, err = s.Head.check(e.Head, e.body); err != nil {
				return err
			}
			if err := visit(e); err != nil {
				return err
			}
		}
	}
}

// check returns the head that follows, if it is the one that is claimed.
func (h Head) check(claimed Head, body []byte) (Head, error) {
	switch next := h.next(body); {
	case claimed.Seq != next.Seq:
		return h, Error{"gap", next.Seq}
	case claimed != next:
		return h, Error{"altered", next.Seq}
	}
	return claimed, nil
}

// Rebuild makes the state anew from the journal, in one transaction. It refuses a journal whose
// chain is broken or whose end has been cut off: then the state is the only witness.
func (s *Store) Rebuild(ctx context.Context, progress Progress) error {
	return s.overhaul(ctx, func(w *Writer) error {
		total := w.Head.Seq
		err := w.pipe.query(ctx, statement{`SELECT 1 FROM records WHERE seq > $1 LIMIT 1`, []any{total}, func(scanner) error {
			return Error{"cut_short", total + 1}
		}})
		if err != nil {
			return err
		}
		w.pipe.later(`DELETE FROM records`)
		w.pipe.later(`DELETE FROM tags`)
		w.Head = Head{}
		w.cache.moveTo(w.Head)
		return walk(ctx, w.pipe, total, func(row stored) error {
			var e Entry
			if json.Unmarshal(row.body, &e) != nil {
				return Error{"altered", row.Seq}
			}
			progress.tell(row.Seq, total)
			return w.apply(row.Head, e.Records)
		})
	})
}
