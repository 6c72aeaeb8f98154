//go:build linux

package main

import (
	"bytes"
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// audience is 500 boards, each of its own user, half of them on each of two servers.
type audience struct {
	boards      []*testkit.Board
	urls, posts []string
}

func (s *service) seat(posts []string, servers ...process) (a audience) {
	for i, post := range posts {
		url := servers[i%len(servers)].url
		board := testkit.OpenBoardWith(s.t, &http.Client{Transport: s.client.Transport}, url+"/events", s.tokens[post])
		board.Next()
		a.boards, a.urls, a.posts = append(a.boards, board), append(a.urls, url), append(a.posts, post)
	}
	return a
}

// watch times each board from before the cause until it has heard of seq and has done its part.
func (a audience) watch(seq int64, cause func(), then func(board int)) samples {
	times := make(samples, len(a.boards))
	var all sync.WaitGroup
	var start time.Time
	started := make(chan struct{})
	for i, board := range a.boards {
		all.Go(func() {
			board.Await(seq)
			<-started
			then(i)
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

// commitToScreen measures twice: until a board has heard of the entry, and until it has its new page.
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
	measure := func(name string, runs int, page []byte, then func(int)) {
		var times [2]samples
		for range runs {
			for _, o := range lanes[0].run(int(head.Seq), time.Now()) {
				head.Seq++
				event := fmt.Appendf(page, "event: head\ndata: {\"seq\":%d,\"now\":%d}\n\n", head.Seq, time.Now().UnixMilli())
				times[0] = append(times[0], ours.watch(head.Seq, func() { s.must(s.urls[0], o) }, then)...)
				times[1] = append(times[1], theirs.watch(head.Seq, func() { s.broadcast(bare, event) }, func(int) {})...)
			}
		}
		judge(b, name, times[0].percentile(99), times[1].percentile(99), "≤ 3")
	}
	measure("event-p99", 40, nil, func(int) {})
	page := s.page(s.urls[0], posts[0])
	comment := append(append([]byte(": "), bytes.ReplaceAll(page, []byte("\n"), []byte(" "))...), '\n')
	measure("page-p99", 2, comment, func(i int) { s.page(ours.urls[i], ours.posts[i]) })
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
