//go:build linux

package main

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestFaultsOfTheDatabase(t *testing.T) {
	t.Parallel()
	testkit.Together(t, map[string]func(*testing.T){
		"a repeat waits for the standby":       aRepeatWaitsForTheStandby,
		"a synchronous failover loses nothing": aSynchronousFailoverLosesNothing,
		"a lagging standby takes over":         aLaggingStandbyTakesOver,
		"a link dies in a commit":              aLinkDiesInACommit,
		"PostgreSQL takes no writes":           postgresTakesNoWrites,
		"SQLite takes no writes":               sqliteTakesNoWrites,
	})
}

// wantStatus gives a command once.
func (s *service) wantStatus(node process, o order, want int) {
	s.t.Helper()
	if status, answer := s.try(node.url, o); status != want {
		s.t.Errorf("%s got %d, want %d: %.300s", o.key, status, want, answer)
	}
}

// awaitTrouble waits until a node is not ready, for that reason.
func (s *service) awaitTrouble(node process, why string) {
	s.t.Helper()
	testkit.Eventually(s.t, "/readyz says that "+why, func() bool {
		status, answer := s.get(node.url+"/readyz", "")
		return status == http.StatusServiceUnavailable && bytes.Contains(answer, []byte(why))
	})
}

// upTo takes a train as far as a step, and returns its whole run.
func (s *service) upTo(step int) []order {
	s.takeDuty()
	run := lanes[0].run(1, time.Now())
	for _, o := range run[:step] {
		s.do(o)
	}
	return run
}

func synchronousPair(t *testing.T) (primary, standby *testkit.Server) {
	primary = testkit.Postgres(t)
	standby = primary.Standby(t)
	primary.Execute(t, `ALTER SYSTEM SET synchronous_standby_names = '*'`, `SELECT pg_reload_conf()`)
	primary.Await(t, `SELECT count(*) = 1 FROM pg_stat_replication WHERE sync_state = 'sync'`)
	return primary, standby
}

// either is a URL as the manual gives it, which leads to whichever server takes writes.
func either(t *testing.T, one, other *testkit.Server) store.Location {
	second, err := url.Parse(other.URL)
	testkit.Must(t, err)
	return store.Location{URL: strings.Replace(one.URL, "/postgres?", ","+second.Host+"/postgres?target_session_attrs=read-write&", 1)}
}

func aRepeatWaitsForTheStandby(t *testing.T) {
	primary, standby := synchronousPair(t)
	primary.Execute(t, `ALTER ROLE kordon SET synchronous_commit = local`, `ALTER ROLE kordon SET client_min_messages = error`)
	s := newService(t, store.Location{URL: primary.URL}, dispatchers...)
	one, two := s.start(), s.start()
	grant := s.upTo(grantStep)[grantStep]
	reused := grant
	reused.command, reused.with = "duty.take", testkit.With{}
	standby.Kill()
	s.wantStatus(one, grant, http.StatusServiceUnavailable)
	primary.Await(t, `SELECT count(*) = 1 FROM journal WHERE body LIKE '%"command":"line.grant"%'`)
	s.awaitTrouble(two, "standby")

	t.Log("From here on an operator cancels each wait, which PostgreSQL reports as a success")
	impatiently := func(write func()) {
		answered := make(chan struct{})
		go func() { defer close(answered); write() }()
		for {
			select {
			case <-answered:
				return
			case <-time.After(100 * time.Millisecond):
				primary.Execute(t, `SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'`)
			}
		}
	}
	cancelled := func(node process, o order) {
		impatiently(func() { s.wantStatus(node, o, http.StatusServiceUnavailable) })
	}
	impatiently(func() {
		if _, err := s.store.Exec(t.Context(), `DELETE FROM credentials WHERE false`); !errors.Is(err, store.ErrUnavailable) {
			t.Errorf("revoking what is revoked already ended with %v", err)
		}
	})
	cancelled(one, grant)
	cancelled(two, grant)
	cancelled(two, reused)
	cancelled(two, lanes[0].run(2, time.Now())[planStep])
	primary.Kill()
	primary.Start()
	one.Kill()
	one.Start()
	s.want(one.url+"/readyz", "", http.StatusServiceUnavailable, "standby")
	cancelled(one, grant)

	standby.Start()
	s.awaitReady(one, http.StatusOK)
	s.awaitReady(two, http.StatusOK)
	s.wantStatus(one, grant, http.StatusOK)
	if got := s.give(reused); got.Rule != "input.key_reused" {
		t.Errorf("the reused key got %+v", got)
	}
}

func aSynchronousFailoverLosesNothing(t *testing.T) {
	primary, standby := synchronousPair(t)
	s := newService(t, either(t, primary, standby), dispatchers...)
	s.start()
	s.start()
	tr := s.startTraffic()
	tr.flows()
	primary.Kill()
	s.awaitReady(s.nodes[0], http.StatusServiceUnavailable)
	standby.Execute(t, `SELECT pg_promote()`)
	s.awaitReady(s.nodes[0], http.StatusOK)
	tr.settle() // It would also find an entry that made the sections unverified.
}

func aLaggingStandbyTakesOver(t *testing.T) {
	primary := testkit.Postgres(t)
	standby := primary.Standby(t)
	s := newService(t, either(t, primary, standby), dispatchers...)
	s.start()
	s.takeDuty()
	s.planOpposing()
	standby.Await(t, `SELECT to_regclass('journal') IS NOT NULL`)
	standby.Await(t, `SELECT count(*) = 1 FROM journal WHERE body LIKE '%"command":"train.plan"%'`)
	standby.Kill()
	s.upTo(arriveStep)
	primary.Kill()
	standby.Start()
	standby.Execute(t, `SELECT pg_promote()`)
	standby.Await(t, `SELECT count(*) = 1 FROM journal WHERE body LIKE '%"command":"store.loss"%'`) // With no command to prompt it.
	s.wantUnverified()
}

func aLinkDiesInACommit(t *testing.T) {
	postgres := testkit.Postgres(t)
	s, wire := newService(t, store.Location{URL: postgres.URL}, dispatchers...), testkit.NewWire(t, postgres.URL)
	cutOff, other := s.start("--database="+wire.URL), s.start()
	grant := s.upTo(grantStep)[grantStep]
	wire.DieAt(func(sent []byte) int { return bytes.Index(sent, []byte(`"command":"line.grant"`)) })
	answered := make(chan struct{})
	go func() { defer close(answered); s.wantStatus(cutOff, grant, http.StatusServiceUnavailable) }()
	testkit.Eventually(t, "the link dies", wire.Dead)
	s.wantStatus(other, grant, http.StatusOK)
	<-answered
	s.awaitReady(other, http.StatusOK)
	s.awaitReady(cutOff, http.StatusServiceUnavailable)
	wire.Mend()
	s.awaitReady(cutOff, http.StatusOK)
}

// smallDisk mounts a disk that a test can fill.
func smallDisk(t *testing.T) string {
	dir, err := os.MkdirTemp("", "kordon-disk-") // PostgreSQL's user could not enter t.TempDir.
	testkit.Must(t, err)
	t.Cleanup(func() { _ = os.Remove(dir) })
	if err := unix.Mount("tmpfs", dir, "tmpfs", 0, "size=24m"); err != nil {
		t.Skip("the rest needs the right to mount a disk:", err)
	}
	t.Cleanup(func() { _ = unix.Unmount(dir, unix.MNT_DETACH) })
	return dir
}

// outliveFullDisk fills the disk that a node's store is on, and makes room again.
func (s *service) outliveFullDisk(node process, disk string) {
	s.t.Helper()
	s.takeDuty()
	filler := filepath.Join(disk, "filler")
	if err := os.WriteFile(filler, make([]byte, 24<<20), 0o600); !errors.Is(err, unix.ENOSPC) {
		s.t.Fatal("the disk is not full:", err)
	}
	var plan order
	for number, status := 100, http.StatusOK; status == http.StatusOK; number++ { // Its files may have some room left.
		plan = lanes[0].run(number, time.Now())[planStep]
		status, _ = s.try(node.url, plan)
	}
	for range 12 { // A probe that needs less room than a command must not call it ready.
		s.want(node.url+"/readyz", "", http.StatusServiceUnavailable, "disk is full")
		for range 3 { // Each failure costs a connection.
			s.try(node.url, plan)
		}
		s.want(node.url+"/board?lang=hu", plan.as, http.StatusOK, "Záhony")
		time.Sleep(time.Second / 4)
	}
	testkit.Must(s.t, os.Remove(filler))
	s.awaitReady(node, http.StatusOK)
	s.wantStatus(node, plan, http.StatusOK)
}

// outliveHeldLock has another program keep the journal's lock. Probes add nothing to the journal.
func (s *service) outliveHeldLock(node process, lock string) {
	s.t.Helper()
	before, err := s.store.Head(s.t.Context())
	testkit.Must(s.t, err)
	holder, err := s.store.DB().Conn(s.t.Context())
	testkit.Must(s.t, err)
	defer holder.Close()
	_, err = holder.ExecContext(s.t.Context(), lock)
	testkit.Must(s.t, err)
	testkit.Eventually(s.t, "/readyz names the lock", func() bool {
		_, err = holder.ExecContext(s.t.Context(), `SELECT 1`) // It is alive.
		testkit.Must(s.t, err)
		_, answer := s.get(node.url+"/readyz", "")
		return bytes.Contains(answer, []byte("lock"))
	})
	s.want(node.url+"/readyz", "", http.StatusServiceUnavailable)
	_, err = holder.ExecContext(s.t.Context(), `ROLLBACK`)
	testkit.Must(s.t, err)
	s.awaitReady(node, http.StatusOK)
	if after, err := s.store.Head(s.t.Context()); after != before {
		s.t.Errorf("the journal went from %v to %v: %v", before, after, err)
	}
}

func postgresTakesNoWrites(t *testing.T) {
	postgres := testkit.Postgres(t)
	s := newService(t, store.Location{URL: postgres.URL}, dispatchers...)
	metrics := testkit.FreeAddress(t)
	node := s.start("--metrics=" + metrics)
	s.outliveHeldLock(node, `BEGIN; SELECT pg_advisory_xact_lock(15201435)`)

	postgres.Execute(t, `ALTER ROLE kordon SET default_transaction_read_only = on`,
		`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`)
	s.awaitTrouble(node, "read-only")
	s.want("http://"+metrics+"/metrics", "", http.StatusOK, "kordon_store_writable 0", "kordon_store_up 1")
	s.wantOutage(node, false)
	postgres.Execute(t, `BEGIN READ WRITE; ALTER ROLE kordon RESET default_transaction_read_only; COMMIT`)
	s.awaitReady(node, http.StatusOK)
	s.takeDuty()
	node.Kill()

	disk := smallDisk(t)
	testkit.GiveToPostgres(t, disk)
	postgres.Execute(t, fmt.Sprintf(`CREATE TABLESPACE small LOCATION '%s'`, disk), `CREATE DATABASE small TABLESPACE small`)
	s = newService(t, store.Location{URL: strings.Replace(postgres.URL, "/postgres?", "/small?", 1)}, dispatchers...)
	s.outliveFullDisk(s.start(), disk)
}

func sqliteTakesNoWrites(t *testing.T) {
	s := newService(t, store.Location{Dir: t.TempDir()}, dispatchers...)
	s.outliveHeldLock(s.start(), `BEGIN IMMEDIATE`)

	disk := smallDisk(t)
	s = newService(t, store.Location{Dir: disk}, dispatchers...)
	testkit.Must(t, s.store.Close()) // It would keep SQLite's files open for the node.
	s.outliveFullDisk(s.start(), disk)
}
