package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"strings"
	"sync"

	"github.com/pressly/goose/v3"
)

// dialect is all that differs between the two databases.
type dialect struct {
	goose     goose.Dialect
	schema    *strings.Replacer // Fills in the migrations.
	hasTable  string
	begin     string
	lockHead  string // Empty where beginning takes the lock.
	evict     string // See [Store.contest].
	unhurried string // Lets a transaction that reads take its time.
	longJob   string // Lets one that has the lock take its time.
	// pulse changes nothing, yet makes the commit wait until it, and so all before it, is durable.
	pulse       string
	takeRoom    string // Needs more room on the disk than a usual command, and keeps none.
	isolation   sql.IsolationLevel
	connections int

	open  func(Location) (*sql.DB, error)
	send  func(context.Context, *pipe, []statement) error
	bound func(context.Context) (context.Context, context.CancelFunc) // Limits the wait for one answer.
	// confirm is asked after a commit that succeeded, and fails if that is not durable all the same.
	confirm func(*sql.Conn) error
	// cutter returns what ends every wait on a connection at once.
	cutter   func(*sql.Conn) func()
	diagnose func(error) (trouble string)
}

type scanner interface{ Scan(into ...any) error }

// statement is SQL with its arguments and, if it is a query, what to do with each row.
type statement struct {
	sql  string
	args []any
	each func(scanner) error
}

func (s statement) run(ctx context.Context, prepared *sql.Stmt) error {
	if s.each == nil {
		_, err := prepared.ExecContext(ctx, s.args...)
		return err
	}
	rows, err := prepared.QueryContext(ctx, s.args...) //nolint:rowserrcheck // read does.
	if err != nil {
		return err
	}
	defer rows.Close()
	return s.read(rows)
}

func (s statement) read(rows interface {
	scanner
	Next() bool
	Err() error
}) error {
	for rows.Next() {
		if err := s.each(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// querier is where a snapshot gets its rows.
type querier interface {
	query(context.Context, statement) error
}

// prepared keeps each statement compiled. The store has only a fixed few.
type prepared struct{ byText sync.Map }

func (p *prepared) get(ctx context.Context, on interface {
	PrepareContext(context.Context, string) (*sql.Stmt, error)
}, text string) (*sql.Stmt, error) {
	if kept, ok := p.byText.Load(text); ok {
		return kept.(*sql.Stmt), nil
	}
	made, err := on.PrepareContext(ctx, text)
	if err != nil {
		return nil, err
	}
	kept, raced := p.byText.LoadOrStore(text, made)
	if raced {
		err = made.Close() //nolint:sqlclosecheck // Only the loser is closed.
	}
	return kept.(*sql.Stmt), err
}

// pool serves readers, each query on whichever connection is free.
type pool struct {
	db       *sql.DB
	dialect  *dialect
	prepared prepared
}

func (p *pool) query(ctx context.Context, s statement) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx, cancel := p.dialect.bound(ctx)
	defer cancel()
	prepared, err := p.prepared.get(ctx, p.db, s.sql)
	if err == nil {
		err = s.run(ctx, prepared)
	}
	return unavailable(err)
}

// pipe is the one connection over which a node writes. What needs no answer waits for the next
// query or the commit, so that a command costs few round trips.
type pipe struct {
	conn     *sql.Conn
	dialect  *dialect
	prepared prepared
	waiting  []statement
	broken   error // After one failure the transaction is void, whatever the database would say.
	patient  bool
}

func (p *pipe) later(text string, args ...any) {
	p.waiting = append(p.waiting, statement{sql: text, args: args})
}

func (p *pipe) query(ctx context.Context, s statement) error { return p.send(ctx, s) }

// send sends all that waits, and then these.
func (p *pipe) send(ctx context.Context, these ...statement) error {
	p.waiting = append(p.waiting, these...)
	if !p.patient {
		var cancel context.CancelFunc
		ctx, cancel = p.dialect.bound(ctx)
		defer cancel()
	}
	if p.broken == nil {
		p.broken = unavailable(p.dialect.send(ctx, p, p.waiting))
	}
	clear(p.waiting)
	p.waiting = p.waiting[:0]
	return p.broken
}

func (p *pipe) commit(ctx context.Context) error {
	if err := p.send(ctx, statement{sql: "COMMIT"}); err != nil {
		return err
	}
	return unavailable(p.dialect.confirm(p.conn))
}

// hangUp closes the connection, which rolls back whatever was not committed.
func (p *pipe) hangUp() { _ = p.conn.Raw(func(any) error { return driver.ErrBadConn }) }

// frozen reads within one transaction, for the jobs that must see whole tables at one instant.
type frozen struct{ tx *sql.Tx }

func (f frozen) query(ctx context.Context, s statement) error {
	rows, err := f.tx.QueryContext(ctx, s.sql, s.args...) //nolint:rowserrcheck // read does.
	if err != nil {
		return err
	}
	defer rows.Close()
	return s.read(rows)
}

// freeze gives job the whole store as it is now. Writers carry on meanwhile.
func (s *Store) freeze(ctx context.Context, job func(frozen, Head) error) error {
	tx, err := s.pool.db.BeginTx(ctx, &sql.TxOptions{ReadOnly: true, Isolation: s.dialect.isolation})
	if err != nil {
		return unavailable(err)
	}
	defer tx.Rollback() //nolint:errcheck // Nothing was written.
	if s.dialect.unhurried != "" {
		if _, err := tx.ExecContext(ctx, s.dialect.unhurried); err != nil {
			return unavailable(err)
		}
	}
	var head Head
	if err := (frozen{tx}).query(ctx, readHead(&head)); err != nil {
		return unavailable(err)
	}
	return job(frozen{tx}, head)
}
