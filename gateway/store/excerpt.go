package store

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
)

// Link is an entry exactly as it is stored, with its place in the chain and its attachment.
type Link struct {
	Head
	Body []byte
	File []byte
}

// HashAt returns the hash of an entry, or "" if the journal has none of that number.
func (s *Store) HashAt(ctx context.Context, seq int64) (hash string, err error) {
	err = s.pool.query(ctx, statement{`SELECT hash FROM journal WHERE seq = $1`, []any{seq}, func(row scanner) error { return row.Scan(&hash) }})
	return hash, err
}

// Holds reports whether the journal leads through a head. Every journal leads through the empty one.
func (s *Store) Holds(ctx context.Context, head Head) (bool, error) {
	hash, err := s.HashAt(ctx, head.Seq)
	return err == nil && hash == head.Hash && (hash != "" || head.Seq == 0), err
}

// Excerpt returns the entries behind after, up to last: at most so many, and no more once they have
// most bytes. It checks nothing, since whoever takes them must.
func (s *Store) Excerpt(ctx context.Context, after, last int64, entries, most int) (links []Link, err error) {
	full, size := Error{Kind: "full"}, 0
	const behind = `SELECT seq, hash, body FROM journal WHERE seq > $1 AND seq <= $2 ORDER BY seq LIMIT $3`
	err = s.pool.query(ctx, statement{behind, []any{after, last, entries}, func(row scanner) error {
		var l Link
		if err := row.Scan(&l.Seq, &l.Hash, &l.Body); err != nil {
			return err
		}
		if links, size = append(links, l), size+len(l.Body); size >= most {
			return full
		}
		return nil
	}})
	if err != nil && !errors.Is(err, full) {
		return nil, err
	}
	size = 0
	for i := range links {
		l := &links[i]
		var named struct{ File string }
		if bytes.Contains(l.Body, []byte(`"file"`)) && json.Unmarshal(l.Body, &named) == nil && named.File != "" {
			if l.File, _, err = s.File(ctx, named.File); err != nil {
				return nil, err
			}
		}
		if size += len(l.Body) + len(l.File); size >= most {
			return links[:i+1], nil
		}
	}
	return links, nil
}

// Stretch is entries of another site that have been found to follow from a head.
type Stretch struct {
	from    Head
	links   []Link
	entries []Entry
}

// CheckLinks fails with an [Error] for the first entry that does not follow from the one before it,
// or lacks its attachment.
func CheckLinks(from Head, links []Link) (_ Stretch, err error) {
	entries, head := make([]Entry, len(links)), from
	for i, l := range links {
		if head, err = head.check(l.Head, l.Body); err != nil {
			return Stretch{}, err
		}
		switch e := &entries[i]; {
		case json.Unmarshal(l.Body, e) != nil || e.Seq != l.Seq:
			return Stretch{}, Error{"altered", l.Seq}
		case e.File != "" && FileHash(l.File) != e.File:
			return Stretch{}, Error{"attachment", l.Seq}
		}
	}
	return Stretch{from, links, entries}, nil
}

// End returns the head to which the stretch leads.
func (s Stretch) End() Head {
	if len(s.links) == 0 {
		return s.from
	}
	return s.links[len(s.links)-1].Head
}

// Take appends another site's entries as a restore does: byte for byte, and with no rule run again.
func (w *Writer) Take(s Stretch) error {
	if w.Head != s.from {
		return fmt.Errorf("what follows entry %d cannot follow entry %d", s.from.Seq, w.Head.Seq)
	}
	for i, e := range s.entries {
		if e.File != "" {
			w.keepFile(e.File, append([]byte{}, s.links[i].File...)) // Never nil, which would be a null.
		}
		if err := cmp.Or(w.append(e, s.links[i].Body), w.keepUp()); err != nil {
			return err
		}
	}
	return nil
}
