package store

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/pressly/goose/v3"
	modernc "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

var sqlite = dialect{
	goose:       goose.DialectSQLite3,
	schema:      strings.NewReplacer("{{rowid}}", "INTEGER", "{{key}}", "TEXT", "{{clustered}}", "WITHOUT ROWID"),
	hasTable:    `SELECT count(*) > 0 FROM sqlite_schema WHERE name = $1`,
	begin:       `BEGIN IMMEDIATE`,
	pulse:       `PRAGMA user_version = 0`,
	takeRoom:    `INSERT INTO marks VALUES ('room', zeroblob(131072)); DELETE FROM marks WHERE name = 'room'`,
	connections: 5,
	open:        openSQLite,
	send:        sendOneByOne,
	// The busy timeout is the only wait here, and watching a context would cost a goroutine a query.
	bound: func(ctx context.Context) (context.Context, context.CancelFunc) {
		return context.WithoutCancel(ctx), func() {}
	},
	confirm:  func(*sql.Conn) error { return nil },
	cutter:   func(*sql.Conn) func() { return func() {} },
	diagnose: diagnoseSQLite,
}

func diagnoseSQLite(err error) string {
	failure, ok := errors.AsType[*modernc.Error](err)
	if !ok {
		return ""
	}
	return map[int]string{
		codes.SQLITE_BUSY: locked, codes.SQLITE_READONLY: readOnly, codes.SQLITE_FULL: diskFull, codes.SQLITE_IOERR: diskFull,
	}[failure.Code()&0xff]
}

func sqliteFile(at Location) string { return filepath.Join(at.Dir, "kordon.db") }

func sqliteExists(at Location) bool {
	_, err := os.Stat(sqliteFile(at))
	return !errors.Is(err, fs.ErrNotExist)
}

func openSQLite(at Location) (*sql.DB, error) {
	if err := os.MkdirAll(at.Dir, 0o700); err != nil {
		return nil, err
	}
	// SQLite would let everybody read a new file, and it holds the hashes of passwords.
	if file, err := os.OpenFile(sqliteFile(at), os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		_ = file.Close()
	}
	synchronous := "FULL"
	if at.Scratch {
		synchronous = "OFF"
	}
	file := url.URL{Path: filepath.ToSlash(sqliteFile(at))}
	return sql.Open("sqlite", "file:"+file.EscapedPath()+"?"+url.Values{
		"_txlock": {"immediate"},
		"_pragma": {
			"busy_timeout(8000)", "journal_mode(WAL)", "journal_size_limit(33554432)", "foreign_keys(ON)", "temp_store(MEMORY)",
			"wal_autocheckpoint(4000)",                          // Commands write the same few pages again and again.
			"synchronous(" + synchronous + ")", "fullfsync(ON)", // On macOS a plain fsync does not reach the disk.
		},
	}.Encode())
}

func sendOneByOne(ctx context.Context, p *pipe, statements []statement) error {
	for _, s := range statements {
		prepared, err := p.prepared.get(ctx, p.conn, s.sql)
		if err == nil {
			err = s.run(ctx, prepared)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
