package store

import (
	"context"
	"database/sql"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
)

var postgres = dialect{
	goose:       goose.DialectPostgres,
	schema:      strings.NewReplacer("{{rowid}}", "BIGINT", "{{key}}", `TEXT COLLATE "C"`, "{{clustered}}", ""),
	hasVersions: `SELECT to_regclass('goose_db_version') IS NOT NULL`,
	begin:       `BEGIN ISOLATION LEVEL READ COMMITTED`,
	lockHead:    `SELECT pg_advisory_xact_lock(15201435)`,
	unhurried:   `SET LOCAL idle_in_transaction_session_timeout = 0`,
	isolation:   sql.LevelRepeatableRead,
	connections: 10,
	open:        openPostgres,
	send:        sendPipelined,
	bound: func(ctx context.Context) (context.Context, context.CancelFunc) {
		return context.WithTimeout(ctx, patience)
	},
}

// session holds what the store's promises rest on, whatever the server's own settings are.
const session = `
	-- A node that freezes while it holds the journal's head must not stop the others.
	SET idle_in_transaction_session_timeout = '5s';
	-- An acknowledged command is on disk. A stricter setting is kept.
	SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
	-- Every query has its index. Plan it once, and not as a scan because the table was small that day.
	SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off`

func openPostgres(at Location) (*sql.DB, error) {
	config, err := pgx.ParseConfig(at.URL)
	if err != nil {
		return nil, Error{Kind: "bad_url"} // The parser's own message may quote the password.
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = patience / 2
	}
	return stdlib.OpenDB(*config, stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, session)
		return err
	})), nil
}

// sendPipelined sends any number of statements in one round trip.
func sendPipelined(ctx context.Context, p *pipe, statements []statement) error {
	var batch pgx.Batch
	for _, s := range statements {
		if queued := batch.Queue(s.sql, s.args...); s.each != nil {
			queued.Query(func(rows pgx.Rows) error { return s.read(rows) })
		}
	}
	return p.conn.Raw(func(conn any) error { return conn.(*stdlib.Conn).Conn().SendBatch(ctx, &batch).Close() })
}
