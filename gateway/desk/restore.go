package desk

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/store"
)

// Restore fills an empty store from a backup, and returns the backup's last entry. Trains may have
// moved since, so the same transaction journals that every section is unverified. A copy or a retired
// store stays one, with no entry of its own: it can follow again, or be promoted by force.
func Restore(ctx context.Context, config Config, backup io.Reader, progress store.Progress) (last store.Entry, err error) {
	d := newDesk(config)
	err = config.Store.Restore(ctx, backup, progress, func(w *store.Writer) error {
		entries, err := w.Journal(w.Head.Seq-1, 1)
		if err != nil || len(entries) == 0 { // A store that only has accounts so far has no sections.
			return err
		}
		if last = entries[0]; w.Following != nil {
			unsure := *w.Following
			unsure.Heard = 0
			w.Follow(unsure)
		}
		if shut := closed(w); record.RuleOf(shut) != "" {
			return nil
		} else if shut != nil {
			return shut
		}
		tx, err := d.begin(w.Snapshot, record.Actor{}, w.Head.Seq+1, d.Now())
		if err != nil {
			return err
		}
		border.Unverify(tx)
		return appendOwn(w, tx, "store.restore")
	})
	return last, err
}

// SettleLoss journals that entries have been lost, if they have. A node does so before it shows a board.
func (d *Desk) SettleLoss(ctx context.Context) error {
	if lost, err := d.config.Store.Lost(ctx); err != nil || lost.Seq == 0 {
		return err
	}
	return d.config.Store.Write(ctx, d.settleLoss)
}

// settleLoss comes before every command. The lost entries may have let trains out, so as after a
// restore every section is unverified. A copy fetches them again instead, and is promoted only by force until it has.
func (d *Desk) settleLoss(w *store.Writer) error {
	lost := w.Lost()
	if lost.Seq == 0 || record.RuleOf(closed(w)) != "" {
		return nil
	}
	tx, err := d.begin(w.Snapshot, record.Actor{}, w.Head.Seq+1, d.Now())
	if err != nil {
		return err
	}
	slog.Error("entries have been lost; every section is unverified", "had", lost.Seq, "hash", lost.Hash, "has", w.Head.Seq)
	border.Unverify(tx)
	w.SettleLoss()
	return appendOwn(w, tx, "store.loss")
}

// Watch keeps an eye on the store until ctx ends: on whether it takes commands, and on its head going back.
// It returns once the first is known.
func (d *Desk) Watch(ctx context.Context) (wait func()) {
	return d.config.Store.Watch(ctx, slog.Default(), func(ctx context.Context) {
		if err := d.SettleLoss(ctx); err != nil && ctx.Err() == nil {
			slog.Error("cannot journal that entries have been lost", "error", err)
		}
	})
}

// appendOwn journals a step that Kordon takes itself, with no actor and no input.
func appendOwn(w *store.Writer, tx *record.Tx, command string) error {
	if err := tx.Err(); err != nil {
		return err
	}
	return w.Append(store.Entry{
		Outcome: Outcome{OK: true, Seq: tx.Seq}, At: tx.Now, Command: command, Input: json.RawMessage("{}"), Records: tx.Changes(),
	})
}
