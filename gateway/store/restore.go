package store

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxLine is far above the largest entry or attachment.
const maxLine = 64 << 20

// backupReader reads a backup from its start to its end, and checks the chain as it goes.
type backupReader struct {
	header
	lines *bufio.Scanner
	read  Head
}

func readBackup(from io.Reader) (*backupReader, error) {
	unzipped, err := gzip.NewReader(from)
	if err != nil {
		return nil, Error{Kind: "not_backup"}
	}
	r := &backupReader{lines: bufio.NewScanner(unzipped)}
	r.lines.Buffer(make([]byte, 64<<10), maxLine)
	switch {
	case r.next(&r.header) != nil || r.Format == 0:
		return nil, Error{Kind: "not_backup"}
	case r.Format > backupFormat:
		return nil, Error{Kind: "newer"}
	}
	return r, nil
}

// next returns io.EOF only at an end that gzip's checksum has confirmed.
func (r *backupReader) next(line any) error {
	more := r.lines.Scan()
	if !more && r.lines.Err() == nil {
		return io.EOF
	}
	if !more || json.Unmarshal(r.lines.Bytes(), line) != nil {
		return Error{"damaged", r.read.Seq}
	}
	return nil
}

func (r *backupReader) entries(progress Progress, visit func(entryLine) error) error {
	for r.read.Seq < r.Head.Seq {
		var line entryLine
		err := r.next(&line)
		if errors.Is(err, io.EOF) {
			return Error{"damaged", r.read.Seq}
		}
		if err == nil {
			r.read, err = r.read.check(line.Head, line.Entry)
		}
		if err == nil {
			err = visit(line)
		}
		if err != nil {
			return err
		}
		progress.tell(line.Seq, r.Head.Seq)
	}
	if r.read != r.Head {
		return Error{"altered", r.read.Seq}
	}
	return nil
}

func (r *backupReader) rows(visit func(rowLine) error) error {
	for {
		var line rowLine
		err := r.next(&line)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(line)
		}
		if err != nil {
			return err
		}
	}
}

// Inspect checks the chain in a backup or an export, with no store at all, and gives visit the
// number and hash of each entry.
func Inspect(from io.Reader, progress Progress, visit func(Head)) error {
	r, err := readBackup(from)
	if err != nil {
		return err
	}
	if err := r.entries(progress, func(line entryLine) error { visit(line.Head); return nil }); err != nil {
		return err
	}
	return r.rows(func(rowLine) error { return nil })
}

// Restore fills an empty store from a backup, and then calls finish, all in one transaction. The
// entries keep their numbers and hashes. Until one has succeeded, only [OpenToRestore] opens the store.
func (s *Store) Restore(ctx context.Context, from io.Reader, progress Progress, finish func(*Writer) error) error {
	tables := copiedTables(Schema())
	err := s.overhaul(ctx, func(w *Writer) error {
		if err := w.requireEmpty(tables); err != nil {
			return err
		}
		w.pipe.later(beginRestore)
		return nil
	})
	if err != nil {
		return err
	}
	r, err := readBackup(from)
	switch {
	case err != nil:
		return err
	case r.Schema > Schema():
		return Error{Kind: "newer"}
	case r.JournalOnly:
		return Error{Kind: "journal_only"}
	}
	return s.overhaul(ctx, func(w *Writer) error {
		if err := w.requireEmpty(tables); err != nil {
			return err
		}
		if err := r.entries(progress, w.restoreEntry); err != nil {
			return err
		}
		if err := r.rows(func(line rowLine) error { return w.restoreRow(line, tables) }); err != nil {
			return err
		}
		if err := w.pipe.query(ctx, readFollowing(&w.Following)); err != nil {
			return err
		}
		w.SettleLoss() // Of a store that was in this folder before.
		w.pipe.later(finishRestore)
		return finish(w)
	})
}

func (w *Writer) requireEmpty(tables []string) error {
	for _, table := range append([]string{"journal", "records"}, tables...) {
		occupied := func(scanner) error { return Error{Kind: "not_empty"} }
		if err := w.pipe.query(w.ctx, statement{sql: `SELECT 1 FROM ` + table + ` LIMIT 1`, each: occupied}); err != nil {
			return err
		}
	}
	return nil
}

func (w *Writer) restoreEntry(line entryLine) error {
	var e Entry
	if json.Unmarshal(line.Entry, &e) != nil || e.Seq != line.Seq {
		return Error{"altered", line.Seq}
	}
	if err := w.append(e, line.Entry); err != nil {
		return err
	}
	return w.keepUp()
}

var columnName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

func (w *Writer) restoreRow(line rowLine, tables []string) error {
	values := map[string]any{}
	for name, text := range line.Texts {
		values[name] = text
	}
	for name, number := range line.Numbers {
		values[name] = number
	}
	for name, data := range line.Bytes {
		values[name] = append([]byte{}, data...) // Never nil, which would be a null.
	}
	var columns, marks []string
	var args []any
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !columnName.MatchString(name) {
			return Error{"damaged", w.Head.Seq}
		}
		columns, args = append(columns, `"`+name+`"`), append(args, values[name])
		marks = append(marks, "$"+strconv.Itoa(len(args)))
	}
	if !slices.Contains(tables, line.Table) {
		return Error{"damaged", w.Head.Seq}
	}
	w.pipe.later(`INSERT INTO `+line.Table+` (`+strings.Join(columns, ", ")+`) VALUES (`+strings.Join(marks, ", ")+`)`, args...)
	return w.pipe.send(w.ctx)
}
