package store

import (
	"context"
	"time"
)

// Following is what a follower's store knows of the site that it copies.
type Following struct {
	Name  string    // The follower's own.
	Work  string    // The URL at which work is done.
	Heard int64     // The other site's last entry, when it last answered. Zero if that is not known.
	Level time.Time // When the copy last had every entry. Zero until it first has.
}

func readFollowing(into **Following) statement {
	return statement{sql: `SELECT name, work, heard, level FROM following`, each: func(row scanner) error {
		f := new(Following)
		*into = f
		return row.Scan(&f.Name, &f.Work, &f.Heard, Seconds(&f.Level))
	}}
}

// Following returns nil unless the store is a follower's.
func (s *Store) Following(ctx context.Context) (f *Following, err error) {
	if s.schema >= copies {
		err = s.pool.query(ctx, readFollowing(&f))
	}
	return f, err
}

// Follow makes the store a follower's, or notes how far it has come. A follower sends nothing, so
// its webhooks keep to the head: they begin where it takes over.
func (w *Writer) Follow(f Following) {
	w.pipe.later(`INSERT INTO following VALUES (1, $1, $2, $3, $4)
		ON CONFLICT (one) DO UPDATE SET name = $1, work = $2, heard = $3, level = $4`, f.Name, f.Work, f.Heard, max(f.Level.Unix(), 0))
	w.pipe.later(`UPDATE webhooks SET after_seq = $1, after_event = '' WHERE after_seq <> $1`, w.Head.Seq)
	if w.Following == nil && w.Head.Seq > 0 { // It was worked so far, and the other site has its people.
		w.pipe.later(`DELETE FROM followers`)
		w.pipe.later(`UPDATE users SET copied = $1`, Succeeded)
	}
	w.Following = &f
}

// Succeeded stands in users.copied for a person whom the other site's version replaces, whatever it says.
const Succeeded = "{}"

// StopFollowing makes a follower's store one that is worked. What it has copied is no news to anybody.
func (w *Writer) StopFollowing() {
	w.pipe.later(`DELETE FROM following`)
	w.pipe.later(`UPDATE mailboxes SET after_seq = $1`, w.Head.Seq)
	w.Following = nil
}
