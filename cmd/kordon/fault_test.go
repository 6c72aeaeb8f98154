//go:build linux

package main

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

var rounds = flag.Int("rounds", 2, "how often each fault strikes; from 10 on, the slow ones run too")

// traffic runs trains on every lane, and notes what has been acknowledged.
type traffic struct {
	*service
	stopped atomic.Bool
	clients sync.WaitGroup
	acks    atomic.Int64
	keys    sync.Map // By entry.
}

func (s *service) startTraffic() *traffic {
	s.takeDuty()
	tr := &traffic{service: s}
	s.t.Cleanup(tr.stop)
	for i, l := range lanes {
		tr.clients.Go(func() {
			for number := 100_000 * (i + 1); !tr.stopped.Load() && !s.t.Failed(); number++ {
				for _, o := range l.run(number, time.Now()) {
					if _, twice := tr.keys.LoadOrStore(s.do(o), o.key); twice && !s.t.Failed() {
						s.t.Errorf("%s got the number of another command", o.key)
					}
					tr.acks.Add(1)
				}
			}
		})
	}
	return tr
}

func (tr *traffic) stop() {
	tr.stopped.Store(true)
	tr.clients.Wait()
}

// flows waits until some more commands have been acknowledged, and so for a random moment.
func (tr *traffic) flows() {
	tr.t.Helper()
	want := tr.acks.Load() + 20 + rand.Int64N(20)
	testkit.Eventually(tr.t, "traffic flows", func() bool { return tr.acks.Load() >= want || tr.t.Failed() })
}

// settle checks that the journal holds what was acknowledged, once each, and nothing besides.
func (tr *traffic) settle() {
	tr.t.Helper()
	tr.flows()
	tr.stop()
	st := testkit.OpenStore(tr.t, tr.at)
	testkit.Must(tr.t, st.Verify(tr.t.Context(), nil))
	testkit.Must(tr.t, st.Read(tr.t.Context(), func(s *store.Snapshot) error {
		entries, err := s.Journal(int64(1+len(tr.tokens)), int(s.Head.Seq)) // After the network and the duties.
		if int64(len(entries)) != tr.acks.Load() {
			tr.t.Errorf("%d commands were acknowledged, and %d journalled", tr.acks.Load(), len(entries))
		}
		for _, e := range entries {
			if key, _ := tr.keys.Load(e.Seq); key != e.Key || !e.OK {
				tr.t.Fatalf("entry %d is %q, but was acknowledged as %q", e.Seq, e.Key, key)
			}
		}
		return err
	}))
}

func TestAnAcknowledgedCommandSurvivesKill9(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		s := newService(t, at, dispatchers...)
		testkit.Must(t, s.store.Close()) // Nothing else keeps SQLite's log open: the node must recover it.
		node := s.start()
		tr := s.startTraffic()
		for range *rounds {
			tr.flows()
			node.Kill()
			node.Start()
		}
		tr.settle()
	})
}

// wantOutage checks what a script and a dispatcher are told while nothing can be written.
func (s *service) wantOutage(node process, pagesToo bool) {
	s.t.Helper()
	o := lanes[0].run(1, time.Now())[requestStep]
	status, answer := s.try(node.url, o)
	if status != http.StatusServiceUnavailable || !bytes.Contains(answer, []byte("service.unavailable")) {
		s.t.Errorf("a command got %d %s", status, answer)
	}
	s.want(node.url+"/healthz", "", http.StatusOK)
	if pagesToo {
		s.want(node.url+"/board?lang=hu", o.as, http.StatusServiceUnavailable, "<html", "nem éri el a nyilvántartását")
	} else {
		s.want(node.url+"/board?lang=hu", o.as, http.StatusOK, "Záhony")
	}
}

func (s *service) awaitReady(node process, status int) {
	s.t.Helper()
	testkit.Eventually(s.t, "/readyz changes", func() bool { got, _ := s.get(node.url+"/readyz", ""); return got == status })
}

func TestAFullDiskStopsWritingAndLosesNothing(t *testing.T) {
	s := newService(t, store.Location{Dir: t.TempDir()}, dispatchers...)
	node := s.start()
	tr := s.startTraffic()
	var roomy unix.Rlimit
	testkit.Must(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &roomy))
	limit := func(bytes uint64) {
		testkit.Must(t, unix.Prlimit(node.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: roomy.Max}, nil))
	}
	for range *rounds {
		tr.flows()
		log, err := os.Stat(s.at.Dir + "/kordon.db-wal")
		testkit.Must(t, err)
		failures := node.failures()
		limit(min(uint64(log.Size())+rand.Uint64N(100_000), 3<<20)) // It runs out in the middle of a commit.
		testkit.Eventually(t, "the disk is full", func() bool { return node.failures() > failures })
		limit(1)
		s.wantOutage(node, false)
		s.awaitReady(node, http.StatusServiceUnavailable)
		limit(roomy.Cur)
		s.awaitReady(node, http.StatusOK)
	}
	tr.settle()
}

func (p process) failures() int { return strings.Count(p.Output(), "status=503") }

// twoNodes starts two nodes on PostgreSQL and Redis.
func twoNodes(t testing.TB, flags ...string) (s *service, postgres, redis *testkit.Server) {
	postgres, redis = testkit.Postgres(t), testkit.Redis(t)
	s = newService(t, store.Location{URL: postgres.URL}, dispatchers...)
	for range 2 {
		s.start(append(flags, "--redis="+redis.URL)...)
	}
	return s, postgres, redis
}

func TestTwoNodesOutliveEachFault(t *testing.T) {
	s, postgres, redis := twoNodes(t)
	tr, one, two := s.startTraffic(), s.nodes[0], s.nodes[1]
	board := s.board(one.url)
	catchesUp := func() {
		t.Helper()
		tr.flows()
		board.Await(tr.acks.Load())
	}
	for range *rounds {
		t.Log("PostgreSQL crashes")
		postgres.Kill()
		board.AwaitDown()
		s.awaitReady(two, http.StatusServiceUnavailable)
		s.wantOutage(two, true)
		postgres.Start()
		s.awaitReady(two, http.StatusOK)
		catchesUp()

		t.Log("Redis freezes, and then dies")
		redis.Freeze()
		catchesUp()
		redis.Kill()
		catchesUp()
		redis.Start()

		t.Log("A node is lost with a board attached")
		one.Kill()
		board.AwaitEnd()
		board = s.board(two.url)
		catchesUp()
		one.Start()
		one, two = two, one
	}
	tr.settle()
}

func TestAFrozenDatabaseIsReportedAndOutlived(t *testing.T) {
	if *rounds < 10 {
		t.Skip("it waits out the store's patience: give -rounds 10")
	}
	s, postgres, _ := twoNodes(t)
	tr, board := s.startTraffic(), s.board(s.urls[0])
	tr.flows()
	var pids []int // Of the server that this test started.
	rows, err := s.store.DB().Query(`SELECT pid FROM pg_stat_activity`)
	testkit.Must(t, err)
	defer rows.Close()
	for pid := 0; rows.Next() && rows.Scan(&pid) == nil; {
		pids = append(pids, pid)
	}
	testkit.Must(t, rows.Err())
	signal := func(signal syscall.Signal) {
		for _, pid := range append(pids, postgres.PID()) {
			_ = syscall.Kill(pid, signal) // A connection may have closed.
		}
	}
	defer signal(syscall.SIGCONT)
	signal(syscall.SIGSTOP)
	board.AwaitDown()
	s.wantOutage(s.nodes[0], true)
	signal(syscall.SIGCONT)
	tr.settle()
}

func TestANodeStopsGracefully(t *testing.T) {
	s := newService(t, store.Location{Dir: t.TempDir()}, dispatchers...)
	node := s.start()
	tr, board := s.startTraffic(), s.board(node.url)
	tr.flows()
	if ending := node.Stop(syscall.SIGTERM); !ending.Success() || node.failures() > 0 {
		t.Errorf("the node ended with %v, and failed %d requests", ending, node.failures())
	}
	board.AwaitEnd()
	node.Start()
	tr.settle()
}
