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

// copiedTables lists what a backup holds besides the journal, parents first. Sessions stay behind:
// one that was ended after the backup must not come back to life.
func copiedTables() (tables []string) {
	for _, text := range migrations() {
		for _, match := range createTable.FindAllStringSubmatch(text, -1) {
			if !slices.Contains([]string{"journal", "records", "tags", "sessions"}, match[1]) {
				tables = append(tables, match[1])
			}
		}
	}
	return tables
}

// Backup writes the store as it is at one instant, and returns its head. Writers carry on
// meanwhile. A broken chain is an error, since that backup could not be restored.
func (s *Store) Backup(ctx context.Context, to io.Writer, progress Progress) (Head, error) {
	return s.backup(ctx, to, progress, copiedTables())
}

// Export is [Store.Backup] for the journal alone. It holds no password and cannot be restored.
func (s *Store) Export(ctx context.Context, to io.Writer, progress Progress) (Head, error) {
	return s.backup(ctx, to, progress, nil)
}

func (s *Store) backup(ctx context.Context, to io.Writer, progress Progress, tables []string) (last Head, err error) {
	buffered := bufio.NewWriterSize(to, 64<<10)
	zipped, _ := gzip.NewWriterLevel(buffered, gzip.BestSpeed) // The level is valid.
	lines := json.NewEncoder(zipped)
	err = s.freeze(ctx, func(f frozen, head Head) error {
		last = head
		if err := lines.Encode(header{backupFormat, Schema(), head, tables == nil}); err != nil {
			return err
		}
		err := walk(ctx, f, func(e stored) error {
			progress.tell(e.Seq, head.Seq)
			_, err := fmt.Fprintf(zipped, "{\"seq\":%d,\"hash\":%q,\"entry\":%s}\n", e.Seq, e.Hash, e.body)
			return err
		})
		for _, table := range tables {
			if err == nil {
				err = copyTable(ctx, f, table, lines)
			}
		}
		return err
	})
	if err != nil {
		return last, err // Without gzip's trailer nobody can take the part for the whole.
	}
	return last, errors.Join(zipped.Close(), buffered.Flush())
}

func copyTable(ctx context.Context, f frozen, table string, lines *json.Encoder) error {
	rows, err := f.tx.QueryContext(ctx, `SELECT * FROM `+table)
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
		if err := lines.Encode(line); err != nil {
			return err
		}
	}
	return unavailable(rows.Err())
}
