package testkit

import (
	"context"
	"crypto/rand"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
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
	setUp := command("initdb", "-U", "kordon", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
	if output, err := setUp.CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v\n%s", err, output)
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

// OpenStore opens a store until the test ends.
func OpenStore(t testing.TB, at store.Location) *store.Store {
	t.Helper()
	st, err := store.Open(t.Context(), at)
	Must(t, err)
	t.Cleanup(func() { Must(t, st.Close()) })
	return st
}
