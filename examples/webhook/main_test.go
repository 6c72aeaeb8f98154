package main

import (
	"bufio"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"kordon/border/record"
	"kordon/gateway/signin"
	"kordon/gateway/testkit"
	"kordon/gateway/webhook"
)

func TestItTakesKordonsEventsAndNoOthers(t *testing.T) {
	s, routes := testkit.NewShift(t).OnDuty("zahony"), http.NewServeMux()
	server := httptest.NewServer(routes)
	defer server.Close()
	st, program := s.Desk.Store(), signin.User{Name: "mav.planner", Role: record.System, At: "MAV"}
	testkit.Must(t, signin.New(st).Add(t.Context(), program))
	_, secret, err := webhook.In(st).Add(t.Context(), server.URL, program, nil)
	testkit.Must(t, err)
	key, err := standard.NewWebhook(secret)
	testkit.Must(t, err)
	printed, out := io.Pipe()
	routes.Handle("/", receive(key, out))

	forged, err := http.Post(server.URL, "application/json", strings.NewReader(`{"id":"1"}`))
	testkit.Must(t, err)
	if testkit.Must(t, forged.Body.Close()); forged.StatusCode != http.StatusUnauthorized {
		t.Errorf("an unsigned event got %d", forged.StatusCode)
	}

	s.Do("dispatcher@zahony", "train.extra", testkit.With{
		"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": testkit.Start, "reason": "extra_traffic",
	})
	var sending sync.WaitGroup
	t.Cleanup(sending.Wait)
	sending.Go(func() { (&webhook.Sender{Store: st}).Run(t.Context()) })
	if line, _ := bufio.NewReader(printed).ReadString('\n'); line != "train.planned 45210 zahony\n" {
		t.Errorf("it printed %q", line)
	}
}
