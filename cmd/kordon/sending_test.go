//go:build linux

package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/gateway/event"
	"kordon/gateway/testkit"
)

// sender is a site with a mail server and a webhook of its own.
type sender struct {
	*site
	post     *testkit.MailServer
	receiver *testkit.Receiver
}

func sending(s *site) sender {
	post := testkit.NewMailServer(s.t)
	s.flags = []string{"--smtp=smtp://" + post.Address, "--mail-from=kordon@example.org", "--public-url=https://" + s.name + ".example"}
	return sender{s, post, testkit.NewReceiver(s.t)}
}

func (s sender) addWebhook() {
	s.kordon(0, "", "webhook add "+s.receiver.URL+" --types train.planned --as "+auditor)
}

// wantEventsAfter checks that the webhook has had just the events behind an entry.
func (s sender) wantEventsAfter(seq int64) {
	s.t.Helper()
	var page event.Page
	s.read(fmt.Sprint("/events?types=train.planned&after=", seq), &page)
	testkit.Eventually(s.t, "the webhook is called", func() bool { return len(s.receiver.Taken()) >= max(len(page.Events), 1) })
	if !slices.EqualFunc(page.Events, s.receiver.Taken(), func(e event.Event, id string) bool { return e.ID == id }) {
		s.t.Errorf("%s sent %q of %+v", s.name, s.receiver.Taken(), page.Events)
	}
}

// planLate plans a train at such short notice that it is news for a stationmaster.
func (s sender) planLate(number int) {
	o := lane{"zahony", "chop", 1435}.run(number, time.Now().Add(-6*time.Hour))[planStep]
	o.command, o.with["reason"] = "train.extra", "x"
	s.submit(o, nil)
}

func onlyTheWorkedSiteSends(t *testing.T) {
	const traction, master = "traction@example.org", "master@example.org"
	west, east := sending(firstSite(t, sqlite)), sending(newSite(t, "east", sqlite))
	west.kordon(0, "", "user add a.traction --role traction --at UZ --email "+traction)
	west.kordon(0, "", "user add b.master --role stationmaster --at chop --email "+master)
	west.addWebhook()
	west.post.Status.Store(451) // Whatever it has to say, it still has when it retires.
	west.serve()
	east.follow(west.site)
	east.catchUp(west.site)
	east.letIn(west.site)
	east.addWebhook()
	west.planLate(7001)
	job := west.submit(locoRequest, nil)
	west.wantEventsAfter(0)
	west.kordon(0, "Retired", "retire --to east --as "+admin)
	east.catchUp(west.site)

	t.Log("The retired site mails its last news, and nothing that waits for an answer")
	west.stop()
	west.post.Status.Store(0)
	west.Start()
	if body := west.post.Await(master, 1).Body; !strings.Contains(body, "7001") {
		t.Errorf("the news is\n%s", body)
	}
	west.want(west.url+"/readyz", "", http.StatusOK)
	west.stop() // It waits for the letters that are under way.
	if letters := west.post.To(traction); len(letters) > 0 {
		t.Errorf("the retired site asks for an answer that it would not take:\n%s", letters[0].Body)
	}
	east.stop()
	if mails, calls := east.post.Attempts.Load(), east.receiver.Attempts.Load(); mails+calls > 0 {
		t.Errorf("the follower sent %d letters and %d events", mails, calls)
	}

	t.Log("Its successor sends what is new, and what still waits")
	east.kordon(0, "", "promote --as "+admin)
	promoted := east.head().Seq
	east.planLate(7002)
	east.serve()
	east.wantEventsAfter(promoted)
	if body := east.post.Await(master, 1).Body; !strings.Contains(body, "7002") || strings.Contains(body, "7001") {
		t.Errorf("the news is\n%s", body)
	}
	if body := east.post.Await(traction, 1).Body; !strings.Contains(body, fmt.Sprintf("https://east.example/jobs/e%d\n", job)) {
		t.Errorf("the request is not in\n%s", body)
	}
}
