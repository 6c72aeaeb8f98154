package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
)

var postgres = dialect{
	goose:     goose.DialectPostgres,
	schema:    strings.NewReplacer("{{rowid}}", "BIGINT", "{{key}}", `TEXT COLLATE "C"`, "{{clustered}}", ""),
	hasTable:  `SELECT to_regclass($1) IS NOT NULL`,
	begin:     `BEGIN ISOLATION LEVEL READ COMMITTED`,
	lockHead:  `SELECT pg_advisory_xact_lock(` + lockKey + `)`,
	evict:     evict,
	unhurried: `SET LOCAL idle_in_transaction_session_timeout = 0`,
	longJob:   longJob,
	// A row's lock goes into the log, leaves no dead row, and is in nobody's way.
	pulse: `SELECT FROM ` + versions + ` LIMIT 1 FOR KEY SHARE`,
	// These rows spill into a temporary file beside the tables.
	takeRoom: `SET LOCAL work_mem = '64kB'; SET LOCAL temp_tablespaces = '';
		SELECT count(*) FROM unnest(array_fill(repeat('x', 1000), ARRAY[256]))`,
	isolation:   sql.LevelRepeatableRead,
	connections: 10,
	open:        openPostgres,
	send:        sendPipelined,
	bound: func(ctx context.Context) (context.Context, context.CancelFunc) {
		return context.WithTimeout(ctx, patience)
	},
	confirm:  confirmPostgres,
	cutter:   cutPostgres,
	diagnose: diagnosePostgres,
}

const (
	lockKey     = "15201435"
	longJobName = "kordon: long job"
)

// longJob may be silent for any time, as a restore from a slow pipe is. Only TCP tells when its machine is gone.
const longJob = `SELECT set_config(name, value, true) FROM (VALUES
	('application_name', '` + longJobName + `'), ('idle_in_transaction_session_timeout', '0'), ('statement_timeout', '0'),
	('tcp_keepalives_idle', '5'), ('tcp_keepalives_interval', '2'), ('tcp_user_timeout', '15s')) AS settings (name, value)`

// evict names the lock's holder if he has long been waiting for his client, and ends him if he is $1.
// It takes two looks, since one may fall into the instant after a long statement.
const evict = `
	SELECT suspect, coalesce(host(client_addr), 'local'), CASE WHEN suspect = $1 THEN pg_terminate_backend(pid) ELSE false END
	FROM pg_locks JOIN pg_stat_activity USING (pid), concat(pid, ' ', state_change) AS suspect
	WHERE locktype = 'advisory' AND (classid, objid, objsubid) = (0, ` + lockKey + `, 1) AND granted AND datname = current_database()
		AND wait_event_type = 'Client' AND state_change < now() - interval '4.5 s' AND application_name <> '` + longJobName + `'`

// session holds what the store's promises rest on, whatever the server's own settings are.
const session = `
	-- A node that freezes while it holds the journal's head must not stop the others.
	SET idle_in_transaction_session_timeout = '5s';
	-- An acknowledged command is on disk, a synchronous standby's too. Only a stricter setting is kept.
	SELECT set_config('synchronous_commit', CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, false);
	-- A commit that has given up on the standby says so only in a warning.
	SET client_min_messages = warning;
	-- The connections of a machine that is gone are free again after a minute.
	SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3;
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
	config.OnNotice = func(conn *pgconn.PgConn, notice *pgconn.Notice) {
		if notice.Routine == "SyncRepWaitForLSN" { // Its text is in the server's language.
			notesOf(conn).gaveUp = true
		}
	}
	return stdlib.OpenDB(*config, stdlib.OptionResetSession(reuse), stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		notesOf(conn.PgConn()).made = time.Now()
		_, err := conn.Exec(ctx, session)
		return err
	})), nil
}

// notes is what is known of a connection.
type notes struct {
	made   time.Time
	gaveUp bool // A commit's wait for the standby was cancelled.
}

func notesOf(conn *pgconn.PgConn) *notes {
	n, ok := conn.CustomData()["kordon"].(*notes)
	if !ok {
		n = new(notes)
		conn.CustomData()["kordon"] = n
	}
	return n
}

// reuse soon drops a read-only connection. It would stay so after the setting or the primary has changed.
func reuse(_ context.Context, conn *pgx.Conn) error {
	pg := conn.PgConn()
	notesOf(pg).gaveUp = false
	cannotWrite := pg.ParameterStatus("default_transaction_read_only") == "on" || pg.ParameterStatus("in_hot_standby") == "on"
	if cannotWrite && time.Since(notesOf(pg).made) > probeEvery/4 {
		return driver.ErrBadConn
	}
	return nil
}

var errGaveUp = errors.New("the wait for the synchronous standby was cancelled")

func confirmPostgres(conn *sql.Conn) error {
	return conn.Raw(func(conn any) error {
		if notesOf(conn.(*stdlib.Conn).Conn().PgConn()).gaveUp {
			return errGaveUp
		}
		return nil
	})
}

func cutPostgres(conn *sql.Conn) (cut func()) {
	cut = func() {}
	_ = conn.Raw(func(conn any) error { // If it is closed, there is nothing to cut.
		socket := conn.(*stdlib.Conn).Conn().PgConn().Conn()
		cut = func() { _ = socket.Close() }
		return nil
	})
	return cut
}

func diagnosePostgres(err error) string {
	if errors.Is(err, errGaveUp) {
		return unconfirmed
	}
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return Unreachable
	}
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return map[string]string{"25006": readOnly, "53100": diskFull, "58030": diskFull, "55P03": locked}[failure.Code]
	}
	return ""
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
