package live_test

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/live"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

const (
	quick = 100 * time.Millisecond
	never = time.Hour // Neither a poll nor a heartbeat comes to the test's help.
)

// node is a hub that serves /USER/PLACE.
type node struct {
	*live.Hub
	url     string
	revoked atomic.Bool
}

func start(t *testing.T, st *store.Store, redis *testkit.Server, beat time.Duration) *node {
	t.Helper()
	config := live.Config{Store: st, Beat: beat, Log: slog.New(slog.DiscardHandler)}
	if redis != nil {
		var err error
		config.Redis, err = live.Dial(redis.URL)
		testkit.Must(t, err)
		t.Cleanup(func() { _ = config.Redis.Close() })
	}
	n := &node{Hub: live.Start(t.Context(), config)}
	srv := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, place, _ := strings.Cut(r.URL.Path[1:], "/")
		n.Serve(w, r, live.Viewer{
			Actor: record.Actor{User: user, At: place},
			Valid: func(context.Context) (bool, error) { return !n.revoked.Load(), nil },
		})
	}))
	srv.Config.ConnState = func(conn net.Conn, _ http.ConnState) { _ = conn.(*net.TCPConn).SetWriteBuffer(1) }
	srv.Start()
	t.Cleanup(srv.Close)
	t.Cleanup(n.Close)
	n.url = srv.URL
	return n
}

func scratch(t *testing.T) *store.Store {
	return testkit.OpenStore(t, store.Location{Dir: t.TempDir(), Scratch: true})
}

func commit(t *testing.T, st *store.Store) (seq int64) {
	t.Helper()
	testkit.Must(t, st.Write(t.Context(), func(w *store.Writer) error {
		seq = w.Head.Seq + 1
		return w.Append(store.Entry{Outcome: store.Outcome{Seq: seq}})
	}))
	return seq
}

func (n *node) board(t *testing.T, path string) *testkit.Board {
	return testkit.OpenBoard(t, n.url+path, "")
}

func TestAStreamTellsTheHeadAtOnceAndAfterEachCommit(t *testing.T) {
	st := scratch(t)
	commit(t, st)
	n := start(t, st, nil, never)
	board := n.board(t, "/anna/zahony")
	if first := board.Next(); first.Name != "head" || first.Seq != 1 || time.Since(time.UnixMilli(first.Now)).Abs() > time.Hour {
		t.Fatalf("the first event is %+v", first)
	}
	n.Wake(commit(t, st))
	n.Wake(1) // Commits may be announced out of order.
	n.Wake(commit(t, st))
	for board.Seq != 3 {
		if board.Next().Seq < 2 {
			t.Fatal("the head went back")
		}
	}
	n.Close()
	board.AwaitEnd()
}

func TestRedisCarriesWakeUpsAndRevocations(t *testing.T) {
	st, redis := scratch(t), testkit.Redis(t)
	one, two := start(t, st, redis, never), start(t, st, redis, never)
	anna, bohdan := two.board(t, "/anna/zahony"), two.board(t, "/bohdan/chop")
	// The first ones may be lost while the nodes subscribe.
	testkit.Eventually(t, "a wake-up crosses", func() bool { one.Wake(commit(t, st)); return two.Status().Seq > 0 })
	two.revoked.Store(true)
	one.Recheck("anna")
	anna.AwaitEnd()
	seq := commit(t, st)
	one.Wake(seq)
	bohdan.Await(seq)
}

func TestBoardsCatchUpWhateverBefallsRedis(t *testing.T) {
	st, redis := scratch(t), testkit.Redis(t)
	one, two := start(t, st, redis, quick), start(t, st, redis, quick)
	board := two.board(t, "/bohdan/chop")
	two.board(t, "/bohdan/chop") // A second computer.
	one.board(t, "/anna/zahony")
	present := func(want string) {
		t.Helper()
		testkit.Eventually(t, "his presence and its certainty are "+want, func() bool {
			return fmt.Sprint(one.Present("bohdan")) == want
		})
	}
	for _, fault := range [][2]func(){{redis.Freeze, redis.Thaw}, {redis.Kill, redis.Start}} {
		present("true true")
		fault[0]()
		for range 200 {
			one.Wake(commit(t, st))
			one.Recheck("anna")
		}
		board.Await(one.Status().Seq)
		present("false false")
		fault[1]()
	}
	present("true true")
	two.Close()
	present("false true")
}

func TestARevocationThatNobodyAnnouncesEndsTheStreamToo(t *testing.T) {
	n := start(t, scratch(t), nil, quick)
	board := n.board(t, "/anna/zahony")
	n.revoked.Store(true)
	board.AwaitEnd()
}

func TestASlowReaderIsDroppedAndHoldsNobodyUp(t *testing.T) {
	n := start(t, scratch(t), nil, 3*quick)
	conn, err := net.Dial("tcp", strings.TrimPrefix(n.url, "http://"))
	testkit.Must(t, err)
	defer conn.Close()
	testkit.Must(t, conn.(*net.TCPConn).SetReadBuffer(1))
	_, err = fmt.Fprint(conn, "GET /slow/chop HTTP/1.1\r\nHost: kordon\r\n\r\n")
	testkit.Must(t, err)
	testkit.Eventually(t, "he has joined", func() bool { return n.Status().Streams == 1 })
	board := n.board(t, "/anna/zahony")
	for deadline := time.Now().Add(time.Minute); n.Status().Streams == 2 && time.Now().Before(deadline); {
		n.Wake(n.Status().Seq + 1)
		board.Next()
	}
	slow, _ := n.Present("slow")
	if prompt, _ := n.Present("anna"); slow || !prompt {
		t.Errorf("still there: %v and %v", slow, prompt)
	}
}

func TestBoardsAreToldWhenTheDatabaseGoesAndComesBack(t *testing.T) {
	postgres := testkit.Postgres(t)
	st := testkit.OpenStore(t, store.Location{URL: postgres.URL})
	commit(t, st)
	board := start(t, st, nil, quick).board(t, "/anna/zahony")
	postgres.Kill()
	board.AwaitDown()
	postgres.Start()
	board.Await(commit(t, st))
}

func TestABadRedisURLDoesNotGiveItsPasswordAway(t *testing.T) {
	if _, err := live.Dial("redis://:hunter2@[::1"); err == nil || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got %v", err)
	}
}
