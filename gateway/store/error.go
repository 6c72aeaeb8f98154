package store

import (
	"errors"
	"fmt"

	"kordon/border/record"
)

// ErrUnavailable marks a failure of the database itself: gone, frozen or out of space. A write
// that ends with it may or may not have been done.
var ErrUnavailable = errors.New("the database is unavailable")

func unavailable(err error) error {
	if _, ours := errors.AsType[Error](err); err == nil || ours || errors.Is(err, ErrUnavailable) {
		return err
	}
	return fmt.Errorf("%w: %w", ErrUnavailable, err)
}

// Error is something wrong with a store or a backup itself.
type Error struct {
	Kind string // Names its text in the catalogue.
	Seq  int64  // The first bad entry, if it is about one.
}

// Phrase gives the error's text in the catalogue.
func (e Error) Phrase() (string, record.Facts) { return "store." + e.Kind, record.Facts{"seq": e.Seq} }

func (e Error) Error() string { return fmt.Sprintf("store: %s (entry %d)", e.Kind, e.Seq) }
