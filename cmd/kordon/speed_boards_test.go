//go:build linux

package main

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// audience is 500 boards, each of its own user, half of them on each of two servers.
type audience []*testkit.Board

func (s *service) seat(posts []string, servers ...process) (a audience) {
	for i, post := range posts {
		url := servers[i%len(servers)].url
		board := testkit.OpenBoardWith(s.t, &http.Client{Transport: s.client.Transport}, url+"/events?board=uk", s.tokens[post])
		board.Next()
		a = append(a, board)
	}
	return a
}

// watch times each board from before the cause until it has been sent the entry.
func (a audience) watch(seq int64, cause func()) samples {
	times := make(samples, len(a))
	var all sync.WaitGroup
	var start time.Time
	started := make(chan struct{})
	for i, board := range a {
		all.Go(func() {
			board.Await(seq)
			<-started
			times[i] = time.Since(start)
		})
	}
	time.Sleep(50 * time.Millisecond) // Until all are waiting.
	start = time.Now()
	close(started)
	cause()
	all.Wait()
	return times
}

// usualScreen returns the board of median size, once it has seen that all of them show the entry.
func (a audience) usualScreen(b *testing.B, seq int64) []byte {
	var screens [][]byte
	for _, board := range a {
		if screens = append(screens, board.Screen); !bytes.Contains(board.Screen, fmt.Appendf(nil, `data-seq="%d"`, seq)) {
			b.Fatalf("a board does not show entry %d: %.100s", seq, board.Screen)
		}
	}
	slices.SortFunc(screens, func(x, y []byte) int { return len(x) - len(y) })
	return screens[len(screens)/2]
}

func commitToScreen(b *testing.B) {
	posts := make([]string, 500)
	for i := range posts {
		posts[i] = fmt.Sprint(dispatchers[i%len(dispatchers)], "#", i+2)
	}
	postgres, redis := testkit.Postgres(b), testkit.Redis(b)
	s := newService(b, store.Location{URL: postgres.URL}, dispatchers...)
	s.client.Transport.(*http.Transport).MaxIdleConnsPerHost = len(posts)
	s.start("--redis=" + redis.URL)
	s.start("--redis=" + redis.URL)
	s.takeDuty()
	s.meet(posts...)
	bare := []process{startBaseline(b, store.Location{Dir: b.TempDir()}), startBaseline(b, store.Location{Dir: b.TempDir()})}
	ours, theirs := s.seat(posts, s.nodes...), s.seat(posts, bare...)
	head, err := s.store.Head(b.Context())
	testkit.Must(b, err)
	var times [2]samples
	for range 40 {
		for _, o := range lanes[0].run(int(head.Seq), time.Now()) {
			head.Seq++
			times[0] = append(times[0], ours.watch(head.Seq, func() { s.must(s.urls[0], o) })...)
			event := fmt.Appendf(nil, "event: board\n%s\nevent: head\ndata: {\"seq\":%d}\n\n", ours.usualScreen(b, head.Seq), head.Seq)
			times[1] = append(times[1], theirs.watch(head.Seq, func() { s.broadcast(bare, event) })...)
		}
	}
	judge(b, "p99", times[0].percentile(99), times[1].percentile(99), "≤ 3")
	judge(b, "MiB", max(s.nodes[0].peakMiB(b), s.nodes[1].peakMiB(b)), 300, "≤ 1")
}

func (s *service) broadcast(servers []process, event []byte) {
	var all sync.WaitGroup
	for _, server := range servers {
		all.Go(func() { s.send(http.MethodPost, server.url+"/events", "", event) })
	}
	all.Wait()
}

// page fetches a dispatcher's board.
func (s *service) page(url, as string) []byte {
	status, page := s.get(url+"/board", as)
	if status != http.StatusOK {
		s.t.Errorf("the board: %d %.300s", status, page)
	}
	return page
}
