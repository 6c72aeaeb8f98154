package api_test

import (
	"bufio"
	"net/http"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// follow opens the feed as a stream. Each call of its result gives the next event's id and type, or
// nothing once the stream has ended.
func follow(t *testing.T, s *site.Site, v *site.Visitor, lastID string) func() (id, name string) {
	r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.URL+"/api/v1/events", nil)
	testkit.Must(t, err)
	r.Header = http.Header{"Authorization": {"Bearer " + v.Token}, "Accept": {"text/event-stream"}, "Last-Event-Id": {lastID}}
	response, err := v.Client.Do(r)
	testkit.Must(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func() (id, name string) {
		for lines.Scan() && lines.Text() != "" {
			if field, value, _ := strings.Cut(lines.Text(), ": "); field == "id" {
				id = value
			} else if field == "event" {
				name = value
			}
		}
		return id, name
	}
}

func TestTheStreamResumesInsideAnEntryAndEndsWithItsUser(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony")
	program := s.As("system@UZ")
	request := func() { s.Do("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520}) }
	s.Do("dispatcher@zahony", "line.log", testkit.With{
		"train": "45250", "gauge": 1435, "from": "zahony", "to": "loop3", "paper": "P-1",
		"departed_at": testkit.Start.Add(-time.Hour), "arrived_at": testkit.Start.Add(-time.Hour / 2),
	})
	id, first := follow(t, s, program, "")()
	next := follow(t, s, program, id)
	_, second := next()
	request()
	if _, third := next(); first+" "+second+" "+third != "train.departed train.arrived loco.requested" {
		t.Errorf("got %s, %s, %s", first, second, third)
	}
	testkit.Must(t, s.App.Accounts.SetDisabled(t.Context(), program.User, true))
	request()
	if _, name := next(); name != "" {
		t.Errorf("a disabled user got %s", name)
	}
}

func TestTheFeedNamesWhatIsWrongWithAQuestion(t *testing.T) {
	v := site.New(t).As("driver@MAV")
	v.API("/events?after=1000").Want(http.StatusOK, `{"events":[],"next":1000,"head":1}`)
	v.API("/events?limit=1000").Want(http.StatusOK, `"next":1`)
	v.API("/events?limit=0").Want(http.StatusUnprocessableEntity, `"field":"limit"`)
	v.API("/events?after=-1").Want(http.StatusUnprocessableEntity, `"field":"after"`)
	v.API("/events?types=train.left").Want(http.StatusUnprocessableEntity, "train.departed")
	v.Send(http.MethodGet, "/api/v1/events", nil, "Accept", "text/event-stream", "Last-Event-ID", "x").
		Want(http.StatusUnprocessableEntity, "the id of an event")
}
