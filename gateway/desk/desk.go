// Package desk is the one way in. Pages, the API, imports and replay all hand their commands to it,
// and read the state through it.
package desk

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"kordon/billing"
	"kordon/border"
	"kordon/border/adoption"
	"kordon/border/dayplan"
	"kordon/border/hindrance"
	"kordon/border/network"
	"kordon/border/operator"
	"kordon/border/prepare"
	"kordon/border/record"
	"kordon/border/regulate"
	"kordon/border/roster"
	"kordon/border/taf"
	"kordon/border/talk"
	"kordon/border/timetable"
	"kordon/border/works"
	"kordon/gateway/store"
	"kordon/i18n"
)

var rules = record.Rules{
	Commands: slices.Concat(border.Commands(), adoption.Commands(), operator.Commands(), prepare.Commands(), taf.Commands(), timetable.Commands(), dayplan.Commands(), works.Commands(), regulate.Commands(), talk.Commands(), roster.Commands(), billing.Commands()),
	Audit: func(tx *record.Tx) error {
		talk.EndStops(tx)
		return border.Audit(tx)
	},
	Locomotives: billing.Wanted,
}

// Commands lists every command.
func Commands() []record.Command { return rules.Commands }

// Command returns the command with that name.
func Command(name string) (record.Command, bool) { return rules.Command(name) }

// Resources lists the tables that the API serves.
func Resources() []record.Resource {
	return slices.Concat(border.Resources(), operator.Resources(), prepare.Resources(), taf.Resources(), timetable.Resources(), dayplan.Resources(), works.Resources(), hindrance.Resources(), talk.Resources(), billing.Resources())
}

// Config is what a desk is made of. Only the store is required.
type Config struct {
	Store *store.Store
	// Network must be the one that the store has, if it has one. Nil takes whatever it has, and
	// gives an empty store the default.
	Network *network.Network
	Wording *i18n.Catalogue
	Clock   func() time.Time
	// Wake is told of each entry once it is committed. It must not block.
	Wake func(seq int64)
	// Follows is set on a follower, which refuses every command. It returns the URL at which work is done.
	Follows func() string
	// Count is told how each known command ended: "ok", "error" or the rule that refused it.
	Count func(command, ending string)
}

// Desk decides commands one at a time and keeps their record. It is safe for concurrent use.
type Desk struct {
	config  Config
	network atomic.Pointer[adopted]
	issued  sync.Map // Catalogues that papers were issued with, by the id of their wording.
}

// Open returns the desk of a store.
func Open(ctx context.Context, config Config) (*Desk, error) {
	d := newDesk(config)
	return d, d.settleNetwork(ctx)
}

func newDesk(config Config) *Desk {
	config.Wording = cmp.Or(config.Wording, i18n.Builtin())
	if config.Clock == nil {
		config.Clock = time.Now
	}
	if config.Wake == nil {
		config.Wake = func(int64) {}
	}
	if config.Count == nil {
		config.Count = func(string, string) {}
	}
	return &Desk{config: config}
}

// Store returns the desk's store.
func (d *Desk) Store() *store.Store { return d.config.Store }

// Now reads the desk's clock. The journal keeps whole seconds, as the rules and the papers do.
func (d *Desk) Now() time.Time { return d.config.Clock().UTC().Truncate(time.Second) }

// Printer returns a printer for a reader of lang at a place or railway.
func (d *Desk) Printer(lang i18n.Lang, at string) i18n.Printer {
	return d.config.Wording.Printer(lang, d.Network().Zone(at))
}

// Read gives read a consistent view of the state as it is now. Whatever it puts is dropped.
// Once ctx is done, read gets no further than its next look at the store.
func (d *Desk) Read(ctx context.Context, actor record.Actor, read func(*record.Tx) error) error {
	return d.config.Store.Read(ctx, func(s *store.Snapshot) error { return d.look(s, actor, d.Now(), read) })
}

// ReadAt is [Desk.Read] for the state as it stood at a past instant.
func (d *Desk) ReadAt(ctx context.Context, actor record.Actor, then time.Time, read func(*record.Tx) error) error {
	return d.config.Store.Read(ctx, func(s *store.Snapshot) error {
		seq, err := s.SeqAt(then)
		if err != nil {
			return err
		}
		return d.look(s.AsOf(max(seq, 1)), actor, then, read) // The first entry is only the network.
	})
}

// ReadAfter is [Desk.Read] for the state that a journal entry left, at the time of that entry.
func (d *Desk) ReadAfter(ctx context.Context, actor record.Actor, seq int64, read func(*record.Tx) error) error {
	return d.config.Store.Read(ctx, func(s *store.Snapshot) error {
		entries, err := s.Journal(seq-1, 1)
		if err != nil || len(entries) == 0 {
			return cmp.Or(err, error(record.NotFound("entry", strconv.FormatInt(seq, 10))))
		}
		return d.look(s.AsOf(seq), actor, entries[0].At, read)
	})
}

func (d *Desk) look(s *store.Snapshot, actor record.Actor, now time.Time, read func(*record.Tx) error) error {
	tx, err := d.begin(s, actor, s.Head.Seq, now)
	if err != nil {
		return err
	}
	tx.StopAtFailure()
	return unlessUnread(tx, func() error { return read(tx) })
}

// unlessUnread lets a failed read outrank whatever follows from it. The code that goes on has an
// empty record in its hands, and may well panic; the true cause is still the store.
func unlessUnread(tx *record.Tx, do func() error) (err error) {
	defer func() {
		if tx.Err() != nil {
			_, err = recover(), tx.Err()
		}
	}()
	return do()
}
