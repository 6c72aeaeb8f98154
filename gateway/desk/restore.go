package desk

import (
	"context"
	"encoding/json"
	"io"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/store"
)

// Restore fills an empty store from a backup, and returns the backup's last entry. Trains may have
// moved since, so the same transaction journals that every section is unverified.
func Restore(ctx context.Context, config Config, backup io.Reader, progress store.Progress) (last store.Entry, err error) {
	d := newDesk(config)
	err = config.Store.Restore(ctx, backup, progress, func(w *store.Writer) error {
		entries, err := w.Journal(w.Head.Seq-1, 1)
		if err != nil || len(entries) == 0 { // A store that only has accounts so far has no sections.
			return err
		}
		last = entries[0]
		tx, err := d.begin(w.Snapshot, record.Actor{}, w.Head.Seq+1, d.Now())
		if err != nil {
			return err
		}
		border.Unverify(tx)
		return appendOwn(w, tx, "store.restore")
	})
	return last, err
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
