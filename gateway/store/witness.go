package store

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"log/slog"
	"os"
	"sync"
)

// witness remembers how far the journal has been. One that has lost its end is a sound chain still,
// so only something outside the database can tell.
type witness struct {
	// file outlives the process; PostgreSQL has none. It is written after a commit and never synced,
	// so a power cut can leave it behind the journal, but not ahead.
	file  string
	warns sync.Once

	mu      sync.Mutex
	seen    Head // It stays put for as long as the journal lacks it.
	durable Head // The last that a commit of this process has proved to be.
}

func witnessLine(head Head) string {
	line := fmt.Sprintf("%020d %64s", head.Seq, head.Hash)
	return fmt.Sprintf("%s %08x\n", line, crc32.ChecksumIEEE([]byte(line)))
}

// recall reads the file. One that is absent or torn knows nothing.
func (w *witness) recall() error {
	if w.file == "" {
		return nil
	}
	text, err := os.ReadFile(w.file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var head Head
	if _, garbled := fmt.Sscanf(string(text), "%d %s", &head.Seq, &head.Hash); garbled == nil && witnessLine(head) == string(text) {
		w.seen = head
	}
	return err
}

// write overwrites in place, which works on a full disk too.
func (w *witness) write(head Head) error {
	const flags, mode = os.O_WRONLY | os.O_CREATE, 0o644
	file, err := os.OpenFile(w.file, flags, mode)
	if errors.Is(err, fs.ErrPermission) && os.Remove(w.file) == nil { // A subcommand was run as root.
		file, err = os.OpenFile(w.file, flags, mode)
	}
	if err != nil {
		return err
	}
	_, err = file.WriteString(witnessLine(head))
	return errors.Join(err, file.Close())
}

// committed notes a head that a commit has just made durable, and the loss that it settled, if any.
func (w *witness) committed(head, settled Head) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if head.Seq > w.seen.Seq || settled == w.seen {
		w.seen = head
	}
	if w.durable = head; w.file == "" || head != w.seen {
		return
	}
	if err := w.write(head); err != nil { // The command is safe, and must not fail for this.
		w.warns.Do(func() { slog.Warn("cannot note the journal's head; lost entries may go unnoticed", "error", err) })
	}
}

func (w *witness) isDurable(head Head) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return head == w.durable
}

// sighting is the journal's head, and the head that it once had and has lost, if any.
type sighting struct{ head, lost Head }

// lostMark names the last loss that was settled, so that the next node to see it leaves it at that.
const lostMark = "lost"

// look reads the head and holds the journal to what has been seen of it, in one query.
func (s *Store) look(ctx context.Context, from querier) (sighting, error) {
	const query = `SELECT seq, hash, coalesce((SELECT hash FROM journal WHERE seq = $1), '') FROM journal ORDER BY seq DESC LIMIT 1`
	w := &s.witness
	w.mu.Lock()
	seen := w.seen
	w.mu.Unlock()
	var head Head
	var found string
	err := from.query(ctx, statement{query, []any{seen.Seq}, func(row scanner) error { return row.Scan(&head.Seq, &head.Hash, &found) }})
	if err == nil && found != seen.Hash {
		found, err = s.mark(ctx, from, lostMark)
	}
	switch {
	case err != nil:
		return sighting{}, err
	case found != seen.Hash:
		return sighting{head, seen}, nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.seen == seen {
		w.seen = head
	}
	return sighting{head: head}, nil
}

// Lost returns an entry that the journal has had and now lacks, or zero: SQLite's log is gone, an
// older file was put back, or a standby that lagged has taken over. It does so until the loss is
// settled, or the entry is back.
func (s *Store) Lost(ctx context.Context) (Head, error) {
	now, err := s.look(ctx, s.pool)
	return now.lost, err
}

// Lost is [Store.Lost] under the lock.
func (w *Writer) Lost() Head { return w.lost }

// SettleLoss accepts the journal as it is, once the writer's transaction is committed.
func (w *Writer) SettleLoss() {
	if w.lost == (Head{}) {
		return
	}
	if w.schema >= copies {
		w.SetMark(lostMark, w.lost.Hash)
	}
	w.lost, w.settled = Head{}, w.lost
}
