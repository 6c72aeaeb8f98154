package record

import (
	"fmt"
	"math"

	"github.com/segmentio/encoding/json" // It passes over unwanted fields faster than the standard one.
)

// Stretch is a run of journal entries, both ends included. The zero value has none.
type Stretch struct{ First, Last int64 }

// Always has every entry.
var Always = Stretch{1, math.MaxInt64}

// Join returns the shortest stretch that has both.
func (s Stretch) Join(other Stretch) Stretch {
	if s == (Stretch{}) {
		return other
	} else if other == (Stretch{}) {
		return s
	}
	return Stretch{min(s.First, other.First), max(s.Last, other.Last)}
}

// Parts cuts the stretch into shorter ones, in order.
func (s Stretch) Parts(length int64) (parts []Stretch) {
	for first := s.First; s != (Stretch{}) && first <= s.Last; first += length {
		parts = append(parts, Stretch{first, min(first+length-1, s.Last)})
	}
	return parts
}

// Sweep picks the records of a table that have a tag and were made within a stretch.
type Sweep struct {
	Table, Tag string
	Stretch
	// Older picks instead those that were made before the stretch, and had the tag at some time in it.
	Older bool
}

// Before returns the sweep with Older set.
func (s Sweep) Before() Sweep {
	s.Older = true
	return s
}

// Stretch returns the entries that made the oldest and the newest record with a tag.
func (t Table[T]) Stretch(tx *Tx, tag string) Stretch {
	s, err := tx.stored.source.Stretch(t.Name, tag)
	tx.fail(err)
	return s
}

// Sweep picks the records with a tag that a stretch of entries made.
func (t Table[T]) Sweep(tag string, s Stretch) Sweep {
	return Sweep{Table: t.Name, Tag: tag, Stretch: s}
}

// Skim reads thousands of stored records, oldest first, at a fraction of the cost of [Table.List]. V
// need only have the fields that are wanted. Nothing is kept, and this command's changes are not seen.
func Skim[V any](tx *Tx, s Sweep) (found []*V) {
	tx.fail(tx.stored.source.Sweep(s, func(body []byte) error {
		v := new(V)
		if _, err := json.Parse(body, v, json.DontMatchCaseInsensitiveStructFields); err != nil {
			return fmt.Errorf("read %s: %w", s.Table, err)
		}
		found = append(found, v)
		return nil
	}))
	return found
}
