//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/gateway/event"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/gateway/webhook"
)

func TestEventsAndAlertsOutliveAKilledNode(t *testing.T) {
	t.Parallel()
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		t.Parallel()
		s, kordon := newService(t, at, "dispatcher@zahony"), onStore(t, at.Dir)
		receiver, post, database := testkit.NewReceiver(t), testkit.NewMailServer(t), " --database="+at.URL
		kordon(0, "", "user add uz.traction --role traction --at UZ --email desk@example.org"+database)
		secret := kordon(0, "^whsec_", "webhook add "+receiver.URL+"/?key=hidden --as uz.traction"+database)
		metrics := testkit.FreeAddress(t)
		s.flags = append(s.flags, "--smtp=smtp://"+post.Address, "--mail-from=kordon@example.org", "--public-url=https://kordon.example/")
		first := s.start("--metrics=" + metrics)
		s.takeDuty()
		request := func(key int) int64 {
			return s.do(order{"dispatcher@zahony", "loco.request", fmt.Sprint(key), testkit.With{"kind": "shunting", "gauge": 1520}})
		}
		receiver.Status.Store(http.StatusServiceUnavailable)
		post.Status.Store(451)
		entries := []int64{request(1), request(2)}
		testkit.Eventually(t, "the metrics show both failures", func() bool {
			_, text := s.get("http://"+metrics+"/metrics", "")
			return strings.Contains(string(text), "kordon_webhook_failures_total{") && !strings.Contains(string(text), "kordon_mail_failures_total 0")
		})
		s.want("http://"+metrics+"/metrics", "", http.StatusOK, "kordon_webhook_lag_seconds{", "kordon_mail_lag_seconds")
		if at.URL != "" { // Two more stand by, of which only one may take over.
			s.start()
			s.start()
		}
		first.Kill()
		receiver.Status.Store(http.StatusOK)
		post.Status.Store(0)
		if at.URL == "" {
			first.Start()
		}
		entries = append(entries, request(3))

		var page event.Page
		testkit.Must(t, json.Unmarshal(s.want(s.urls[len(s.urls)-1]+"/api/v1/events", "dispatcher@zahony", http.StatusOK), &page))
		testkit.Eventually(t, "all is taken", func() bool { return len(receiver.Taken()) >= len(entries) })
		if !slices.EqualFunc(page.Events, receiver.Taken(), func(e event.Event, id string) bool { return e.ID == id }) {
			t.Errorf("sent %q of %+v", receiver.Taken(), page.Events)
		}
		for _, seq := range entries[:2] {
			if body := post.Await("desk@example.org", 1).Body; !strings.Contains(body, fmt.Sprintf("https://kordon.example/jobs/e%d\n", seq)) {
				t.Errorf("no job e%d in\n%s", seq, body)
			}
		}
		if log := first.Output(); strings.Contains(log, secret) || strings.Contains(log, "hidden") {
			t.Errorf("the log has a secret:\n%s", log)
		}
	})
}

func TestWebhookAndMailFlags(t *testing.T) {
	kordon := onStore(t, t.TempDir())
	kordon(1, "--email.*one address", "user add feed --role system --at MAV --email nobody")
	kordon(0, "", "user add feed --role system --at MAV")
	kordon(1, "must begin with https", "webhook add ftp://127.0.0.1/ --as feed")
	kordon(1, "--types.*train.departed", "webhook add http://127.0.0.1/ --as feed --types train.left")
	kordon(1, "nobody", "webhook add http://127.0.0.1/ --as nobody")
	kordon(0, `^whsec_\S{44}\nWebhook wh_`, "webhook add http://me:hidden@127.0.0.1/in?key=hidden --as feed --types train.planned,ban.set")
	kordon(0, `^wh_\w+ +http://127.0.0.1/in +feed +train.planned,ban.set +Events waiting: 0`, "webhook list")
	kordon(0, "^$", "webhook remove http://127.0.0.1/in")
	kordon(1, "no such webhook", "webhook remove http://127.0.0.1/in")
	kordon(1, `^kordon: --smtp must be [^%]*$`, "serve --smtp smtp://me:%hidden@127.0.0.1")
	kordon(1, "--mail-from must be", "serve --smtp smtp://127.0.0.1")
	kordon(1, "--public-url must be", "serve --smtp smtp://127.0.0.1 --mail-from kordon@example.org")
}

// BenchmarkHangingReceivers takes turns between a node with ten and a node with none. Give it -benchtime 1x.
func BenchmarkHangingReceivers(b *testing.B) {
	var services [2]*service
	var times [2]samples
	receiver := testkit.NewReceiver(b)
	receiver.Status.Store(testkit.Hang)
	for i, targets := range []int{10, 0} {
		s := newService(b, store.Location{Dir: b.TempDir()}, dispatchers...)
		u, err := signin.New(s.store).User(b.Context(), dispatchers[0])
		testkit.Must(b, err)
		for range targets {
			_, _, err := webhook.In(s.store).Add(b.Context(), receiver.URL, u, nil)
			testkit.Must(b, err)
		}
		s.start()
		s.takeDuty()
		services[i] = s
	}
	services[0].do(lanes[0].run(9999, time.Now())[planStep])
	testkit.Eventually(b, "all ten hang", func() bool { return receiver.Attempts.Load() >= 10 })
	var total [2]time.Duration
	for number := range 600 {
		for turn := range services {
			i := (turn + number) % 2
			for _, o := range lanes[0].run(1+number, time.Now()) {
				times[i].time(func() { services[i].must(services[i].urls[0], o) })
				total[i] += times[i][len(times[i])-1]
			}
		}
	}
	judge(b, "median", times[0].percentile(50), times[1].percentile(50), "≤ 1.1")
	judge(b, "total", total[0].Round(time.Millisecond), total[1].Round(time.Millisecond), "≤ 1.1")
}
