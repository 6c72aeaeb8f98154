package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"hash/maphash"
	"slices"

	"kordon/border/record"
)

// Verify checks the journal's chain, and that the state is exactly what a rebuild would make of the
// journal, and then that none is [Store.Lost]. A [Error] names the first bad entry. Writers carry on meanwhile.
func (s *Store) Verify(ctx context.Context, progress Progress) error {
	if err := s.audit(ctx, progress); err != nil {
		return err
	}
	lost, err := s.Lost(ctx)
	if lost.Seq > 0 {
		return Error{"lost", lost.Seq}
	}
	return err
}

func (s *Store) audit(ctx context.Context, progress Progress) error {
	return s.freeze(ctx, func(f frozen, head Head) error {
		a := &audit{ctx: ctx, from: f, seed: maphash.MakeSeed(), balances: []uint64{0}, files: map[string]int64{}}
		// The journal is about half of the work. The state's rows come in no order that would tell how far it is.
		err := a.journal(head.Seq, func(seq int64) { progress.tell(seq, 2*head.Seq) })
		if err == nil {
			err = a.records(func(n int64) { progress.tell(head.Seq+head.Seq*n/(a.versions+1), 2*head.Seq) })
		}
		if err == nil {
			err = a.tags()
		}
		if err == nil {
			err = a.attachments()
		}
		if err != nil {
			return unavailable(err)
		}
		progress.tell(2*head.Seq, 2*head.Seq)
		return a.verdict()
	})
}

// audit keeps double-entry books, so that it reads each table once and holds eight bytes an entry.
// What an entry should have put into the state is added to its balance as a hash, and what is
// there is taken off. The seed is random, so no forged row can be made to cancel out.
type audit struct {
	ctx      context.Context
	from     querier
	seed     maphash.Seed
	balances []uint64 // By entry.
	beyond   bool     // The state holds something of an entry that the journal lacks.
	versions int64
	files    map[string]int64 // The attachments not seen yet, and the first entry to name each.
}

func (a *audit) book(seq int64, amount uint64) {
	if seq < 1 || seq >= int64(len(a.balances)) {
		a.beyond = true
	} else {
		a.balances[seq] += amount
	}
}

func (a *audit) hashVersion(table, id string, nth int64, tags, body []byte) uint64 {
	return maphash.Comparable(a.seed, struct {
		table, id  string
		nth        int64
		tags, body uint64
	}{table, id, nth, maphash.Bytes(a.seed, tags), maphash.Bytes(a.seed, body)})
}

// tagging is a row of the tags table, but for its end.
type tagging struct {
	table, tag, id string
	born, since    int64
}

func (a *audit) hashTagging(h tagging) uint64 { return maphash.Comparable(a.seed, h) }

// gist is as much of an entry as the state follows from.
type gist struct {
	Seq       int64
	Actor     struct{ User string }
	Key, File string
	Records   []struct {
		Table, ID  string
		Tags, Body json.RawMessage
	}
}

func (a *audit) journal(last int64, done func(seq int64)) error {
	return walk(a.ctx, a.from, last, func(e stored) error {
		var g gist
		if json.Unmarshal(e.body, &g) != nil || g.Seq != e.Seq || g.Actor.User != e.user || g.Key != e.key.String {
			return Error{"altered", e.Seq}
		}
		a.balances = append(a.balances, 0)
		for nth, r := range g.Records {
			a.book(e.Seq, a.hashVersion(r.Table, r.ID, int64(nth), r.Tags, r.Body))
		}
		a.versions += int64(len(g.Records))
		if g.File != "" {
			a.files[g.File] = cmp.Or(a.files[g.File], e.Seq)
		}
		done(e.Seq)
		return nil
	})
}

// records goes through each record's versions in turn, which also tells what its tags should be.
func (a *audit) records(done func(n int64)) error {
	var was *version
	var n int64
	since := map[string]int64{}
	const all = `SELECT kind, id, seq, nth, born, tags, body FROM records ORDER BY kind, id, seq`
	return a.from.query(a.ctx, statement{sql: all, each: func(row scanner) error {
		var r record.Row
		var seq, nth, born int64
		var tags, body sql.RawBytes
		if err := row.Scan(&r.Table, &r.ID, &seq, &nth, &born, &tags, &body); err != nil {
			return err
		}
		if was != nil && (was.Table != r.Table || was.ID != r.ID) {
			was = nil
			clear(since)
		}
		_ = json.Unmarshal(tags, &r.Tags) // There may be none, and garbled ones do not balance.
		c := follow(was, r, seq, nth)
		a.book(seq, -a.hashVersion(r.Table, r.ID, nth, tags, body))
		a.book(seq, maphash.Comparable(a.seed, born)-maphash.Comparable(a.seed, c.born))
		for _, tag := range c.gained {
			since[tag] = seq
		}
		for _, tag := range slices.Concat(c.gained, c.lost) {
			a.book(seq, a.hashTagging(tagging{r.Table, tag, r.ID, c.born, since[tag]}))
		}
		was, n = c.version, n+1
		done(min(n, a.versions))
		return nil
	}})
}

func (a *audit) tags() error {
	return a.from.query(a.ctx, statement{sql: `SELECT kind, tag, id, born, since, until FROM tags`, each: func(row scanner) error {
		var h tagging
		var until int64
		err := row.Scan(&h.table, &h.tag, &h.id, &h.born, &h.since, &until)
		a.book(h.since, -a.hashTagging(h))
		if until != still {
			a.book(until, -a.hashTagging(h))
		}
		return err
	}})
}

func (a *audit) attachments() error {
	return a.from.query(a.ctx, statement{sql: `SELECT sha256, body FROM files`, each: func(row scanner) error {
		var hash string
		var body sql.RawBytes
		err := row.Scan(&hash, &body)
		if FileHash(body) == hash {
			delete(a.files, hash)
		}
		return err
	}})
}

func (a *audit) verdict() error {
	var problems []Error
	if seq := slices.IndexFunc(a.balances, func(balance uint64) bool { return balance != 0 }); seq >= 0 {
		problems = append(problems, Error{"state", int64(seq)})
	}
	for _, seq := range a.files {
		problems = append(problems, Error{"attachment", seq})
	}
	if a.beyond {
		problems = append(problems, Error{"cut_short", int64(len(a.balances))})
	}
	if len(problems) == 0 {
		return nil
	}
	return slices.MinFunc(problems, func(a, b Error) int { return cmp.Compare(a.Seq, b.Seq) })
}
