package store

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
)

// A backup is gzipped JSON Lines, the same from either database: a [header], then each entry with
// its hash, exactly as stored, then the rows of the other tables. The state is left out, because
// it follows from the journal.
const backupFormat = 1

type header struct {
	Format      int  `json:"kordon_backup"`
	Schema      int  `json:"schema"`
	Head        Head `json:"head"`
	JournalOnly bool `json:"journal_only,omitempty"`
}

type entryLine struct {
	Head
	Entry json.RawMessage `json:"entry"`
}

// rowLine keeps a row's columns apart by type, which JSON alone would lose. A null is left out.
type rowLine struct {
	Table   string            `json:"table"`
	Texts   map[string]string `json:"texts,omitempty"`
	Numbers map[string]int64  `json:"numbers,omitempty"`
	Bytes   map[string][]byte `json:"bytes,omitempty"`
}

var createTable = regexp.MustCompile(`(?m)^CREATE TABLE (\w+)`)

// copiedTables lists what a backup of a schema holds besides the journal, parents first.
func copiedTables(schema int) (tables []string) {
	for _, text := range migrations()[:schema] {
		for _, match := range createTable.FindAllStringSubmatch(text, -1) {
			if !slices.Contains([]string{"journal", "records", "tags", "leases", "marks"}, match[1]) {
				tables = append(tables, match[1])
			}
		}
	}
	return tables
}

// copiedRows leaves sessions behind: one that was ended after the backup must not come back to life.
var copiedRows = map[string]string{"credentials": ` WHERE kind <> 'session'`}

// Backup writes the store as it is at one instant, and returns its head. Writers carry on
// meanwhile. A broken chain is an error, since that backup could not be restored.
func (s *Store) Backup(ctx context.Context, to io.Writer, progress Progress) (last Head, err error) {
	w := newBackupWriter(to)
	err = s.freeze(ctx, func(f frozen, head Head) error {
		last = head
		if err := w.journal(ctx, f, header{Schema: s.schema, Head: head}, progress); err != nil {
			return err
		}
		for _, table := range copiedTables(s.schema) {
			if err := w.table(ctx, f, table); err != nil {
				return err
			}
		}
		return w.close()
	})
	return last, err
}

// Export is [Store.Backup] for the journal alone. It holds no password and cannot be restored.
// It needs no transaction, so a slow reader holds nothing up.
func (s *Store) Export(ctx context.Context, to io.Writer, progress Progress) (Head, error) {
	head, err := s.Head(ctx)
	if err != nil {
		return head, err
	}
	w := newBackupWriter(to)
	if err := w.journal(ctx, s.pool, header{Schema: s.schema, Head: head, JournalOnly: true}, progress); err != nil {
		return head, err
	}
	return head, w.close()
}

// backupWriter is closed only after success: without gzip's trailer nobody takes a part for the whole.
type backupWriter struct {
	buffered *bufio.Writer
	zipped   *gzip.Writer
	lines    *json.Encoder
}

func newBackupWriter(to io.Writer) backupWriter {
	buffered := bufio.NewWriterSize(to, 64<<10)
	zipped, _ := gzip.NewWriterLevel(buffered, gzip.BestSpeed) // The level is valid.
	return backupWriter{buffered, zipped, json.NewEncoder(zipped)}
}

func (w backupWriter) close() error { return errors.Join(w.zipped.Close(), w.buffered.Flush()) }

func (w backupWriter) journal(ctx context.Context, from querier, h header, progress Progress) error {
	h.Format = backupFormat
	if err := w.lines.Encode(h); err != nil {
		return err
	}
	return walk(ctx, from, h.Head.Seq, func(e stored) error {
		progress.tell(e.Seq, h.Head.Seq)
		_, err := fmt.Fprintf(w.zipped, "{\"seq\":%d,\"hash\":%q,\"entry\":%s}\n", e.Seq, e.Hash, e.body)
		return err
	})
}

func (w backupWriter) table(ctx context.Context, f frozen, table string) error {
	rows, err := f.tx.QueryContext(ctx, `SELECT * FROM `+table+copiedRows[table])
	if err != nil {
		return unavailable(err)
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return unavailable(err)
	}
	values, into := make([]any, len(columns)), make([]any, len(columns))
	for i := range into {
		into[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			return unavailable(err)
		}
		line := rowLine{table, map[string]string{}, map[string]int64{}, map[string][]byte{}}
		for i, name := range columns {
			switch value := values[i].(type) {
			case nil:
			case string:
				line.Texts[name] = value
			case int64:
				line.Numbers[name] = value
			case []byte:
				line.Bytes[name] = value
			default:
				return fmt.Errorf("a backup cannot hold %s.%s, which is a %T", table, name, value)
			}
		}
		if err := w.lines.Encode(line); err != nil {
			return err
		}
	}
	return unavailable(rows.Err())
}
