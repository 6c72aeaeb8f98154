package store

import (
	"database/sql"
	"sync/atomic"

	"kordon/border/record"
)

// Stretch returns the entries that made the oldest and the newest record with a tag. It may be wider
// than that by records that have gained the tag since the snapshot's entry.
func (s *Snapshot) Stretch(table, tag string) (stretch record.Stretch, err error) {
	const (
		kept  = `SELECT born FROM tags WHERE kind = $1 AND tag = $2 AND until = $4 ORDER BY born`
		query = `
			SELECT coalesce(min(born), 0), coalesce(max(born), 0) FROM (
				SELECT * FROM (` + kept + ` LIMIT 1) AS oldest
				UNION ALL SELECT * FROM (` + kept + ` DESC LIMIT 1) AS newest
				UNION ALL SELECT born FROM tags WHERE kind = $1 AND tag = $2 AND until > $3 AND until < $4
			) AS ends`
	)
	err = s.from.query(s.ctx, statement{query, []any{table, tag, s.Head.Seq, still}, func(row scanner) error {
		return row.Scan(&stretch.First, &stretch.Last)
	}})
	return record.Stretch{First: maker(stretch.First), Last: maker(stretch.Last)}, err
}

// The two kinds of sweep. $4 and $5 are the first entry of the stretch and the one after its last.
const (
	sweptBody = `SELECT born, (SELECT body FROM records WHERE kind = $1 AND id = swept.id AND seq <= $3 ORDER BY seq DESC LIMIT 1)`
	madeIn    = sweptBody + ` FROM tags AS swept WHERE kind = $1 AND tag = $2 AND since <= $3 AND born >= $4 AND born < $5`

	// The first half comes off the index in order, so the two are merged and no body goes through a sort.
	sweepMade  = madeIn + ` AND until = $6 UNION ALL ` + madeIn + ` AND until > $3 AND until < $6 ORDER BY born`
	sweepOlder = sweptBody + ` FROM (
		SELECT DISTINCT id, born FROM tags WHERE kind = $1 AND tag = $2 AND until >= $4 AND since <= $5 AND born < $6
	) AS swept ORDER BY born`
)

// Sweep gives each the body of every record that is picked, oldest first, and stops once the reader
// has gone. It passes the cache by: history would only push out the working set.
func (s *Snapshot) Sweep(pick record.Sweep, each func(body []byte) error) error {
	head, last := s.Head.Seq, min(pick.Last, s.Head.Seq)
	query, args := sweepMade, []any{pick.Table, pick.Tag, head, birth(pick.First, 0), birth(last+1, 0), still}
	if pick.Older {
		query, args = sweepOlder, []any{pick.Table, pick.Tag, head, pick.First, last, birth(min(pick.First, head+1), 0)}
	}
	if err := s.makeRoom(); err != nil {
		return err
	}
	var born int64
	var body sql.RawBytes
	return s.from.query(s.ctx, statement{query, args, func(row scanner) error {
		if err := s.ctx.Err(); err != nil {
			return err
		} else if err := row.Scan(&born, &body); err != nil {
			return err
		}
		swept.Add(1)
		return each(body)
	}})
}

// swept counts the rows since the page cache was emptied. Like that cache, it is the whole process's.
var swept atomic.Int64

// makeRoom empties SQLite's page cache now and then. The driver's connections share one, and a long read
// moves between them. Once one has taken all of it, the next keeps no page at all, and reads each tree
// from its root in the file for every row.
func (s *Snapshot) makeRoom() error {
	const rowsBetween = 1500
	if p, ok := s.from.(*pool); ok && p.dialect == &sqlite && swept.Load() >= rowsBetween {
		swept.Store(0)
		return p.query(s.ctx, statement{sql: `PRAGMA shrink_memory`})
	}
	return nil
}
