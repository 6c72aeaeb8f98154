package testkit

import (
	"context"
	"crypto/rand"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"kordon/gateway/store"
)

// Server is a PostgreSQL or Redis server of the test's own, on loopback.
type Server struct {
	*Daemon
	URL string
}

// Redis starts a Redis server that keeps nothing.
func Redis(t testing.TB) *Server {
	t.Helper()
	program, address, dir := Program(t, "redis-server", "valkey-server"), FreeAddress(t), t.TempDir()
	host, port, _ := net.SplitHostPort(address)
	return &Server{StartDaemon(t, func() *exec.Cmd {
		return exec.Command(program, "--bind", host, "--port", port, "--save", "", "--dir", dir)
	}, Listening(address), os.Kill), "redis://" + address}
}

// Postgres starts a PostgreSQL server with an empty database. Its commits are durable, and killing
// it leaves it to recover from its log.
func Postgres(t testing.TB) *Server {
	t.Helper()
	return startPostgres(t, "initdb", "-U", "kordon", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
}

// Standby starts a PostgreSQL server that streams from this one.
func (s *Server) Standby(t testing.TB) *Server {
	t.Helper()
	return startPostgres(t, "pg_basebackup", "-d", s.URL, "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
}

// startPostgres has one of PostgreSQL's programs fill a folder, and serves that.
func startPostgres(t testing.TB, filler string, args ...string) *Server {
	t.Helper()
	initdb := Program(t, "/usr/lib/postgresql/*/bin/initdb", "initdb")
	dir, err := os.MkdirTemp("", "kordon-postgres-") // Another user could not enter t.TempDir.
	Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	as := unprivileged(t, dir)
	command := func(name string, args ...string) *exec.Cmd {
		cmd, as := exec.Command(filepath.Join(filepath.Dir(initdb), name), append(args, "-D", dir)...), *as
		cmd.Dir, cmd.SysProcAttr = dir, &as
		return cmd
	}
	if output, err := command(filler, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", filler, err, output)
	}
	address := FreeAddress(t)
	host, port, _ := net.SplitHostPort(address)
	s := &Server{URL: "postgres://kordon@" + address + "/postgres?sslmode=disable"}
	s.Daemon = StartDaemon(t, func() *exec.Cmd { return command("postgres", "-h", host, "-p", port, "-k", "") },
		func() bool { return s.execute(`SELECT 1`) == nil }, syscall.SIGQUIT)
	return s
}

// NewDatabase makes another empty database on a PostgreSQL server.
func (s *Server) NewDatabase(t testing.TB) store.Location {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	Must(t, s.execute(`CREATE DATABASE `+name+` TEMPLATE template0`))
	return store.Location{URL: strings.Replace(s.URL, "/postgres?", "/"+name+"?", 1)}
}

// Execute gives a PostgreSQL server each statement in turn.
func (s *Server) Execute(t testing.TB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		Must(t, s.execute(statement))
	}
}

// Await waits until a PostgreSQL server answers a query with true.
func (s *Server) Await(t testing.TB, query string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), s.URL)
	Must(t, err)
	defer conn.Close(t.Context())
	Eventually(t, query, func() (holds bool) {
		Must(t, conn.QueryRow(t.Context(), query).Scan(&holds))
		return holds
	})
}

func (s *Server) execute(statement string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, s.URL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}

// EachStore runs a test on an empty store of each kind.
func EachStore(t *testing.T, test func(*testing.T, store.Location)) {
	t.Helper()
	EachKind(t, func(t *testing.T, empty func(testing.TB) store.Location) { test(t, empty(t)) })
}

// EachKind is [EachStore] for a test that needs several stores. They share one server.
func EachKind(t *testing.T, test func(t *testing.T, empty func(testing.TB) store.Location)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) {
		test(t, func(t testing.TB) store.Location { return store.Location{Dir: t.TempDir(), Scratch: true} })
	})
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t).NewDatabase) })
}

// Together runs subtests all at once, however few the cores: they spend their time waiting.
func Together(t *testing.T, tests map[string]func(*testing.T)) {
	var all sync.WaitGroup
	for name, test := range tests {
		all.Go(func() { t.Run(name, test) })
	}
	all.Wait()
}

// OpenStore opens a store until the test ends.
func OpenStore(t testing.TB, at store.Location) *store.Store {
	t.Helper()
	st, err := store.Open(t.Context(), at)
	Must(t, err)
	t.Cleanup(func() { Must(t, st.Close()) })
	return st
}

// GiveToPostgres lets the tests' PostgreSQL servers keep files in a folder.
func GiveToPostgres(t testing.TB, dir string) { unprivileged(t, dir) }
