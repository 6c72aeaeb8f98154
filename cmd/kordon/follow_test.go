//go:build linux

package main

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func TestFollowing(t *testing.T) {
	t.Parallel()
	postgres := testkit.Postgres(t).NewDatabase
	testkit.Together(t, map[string]func(*testing.T){
		"the link is cut":                     func(t *testing.T) { cutLink(t, sqlite, postgres) },
		"the link goes silent in a request":   func(t *testing.T) { silentLink(t, (*testkit.Wire).DieAt, 20) },
		"the link goes silent in an answer":   func(t *testing.T) { silentLink(t, (*testkit.Wire).DieInAnswer, 100_000) },
		"kills, from SQLite to PostgreSQL":    func(t *testing.T) { killsUnderLoad(t, sqlite, postgres) },
		"kills, from PostgreSQL to SQLite":    func(t *testing.T) { killsUnderLoad(t, postgres, sqlite) },
		"kills in the first copy, on SQLite":  func(t *testing.T) { killsInTheFirstCopy(t, sqlite) },
		"kills in the first copy, PostgreSQL": func(t *testing.T) { killsInTheFirstCopy(t, postgres) },
		"two followers share one database":    func(t *testing.T) { twoFollowers(t, postgres) },
		"people arrive without their secrets": func(t *testing.T) { peopleArrive(t, postgres) },
		"only the worked site sends":          onlyTheWorkedSiteSends,
	})
}

// afterBytes lets so many bytes through a wire.
func afterBytes(most int64) func([]byte) int {
	var passed atomic.Int64
	return func(sent []byte) int {
		if over := passed.Add(int64(len(sent))) - most; over >= 0 {
			return max(len(sent)-int(over), 0)
		}
		return 0
	}
}

func wiredSites(t *testing.T, first, second emptyStore) (west, east *site, wire *testkit.Wire) {
	west, east = firstSite(t, first), newSite(t, "east", second)
	west.flags = []string{"--public-url=https://west.example"}
	west.serve()
	wire = testkit.NewWire(t, west.url)
	east.followAt(wire.URL, west)
	east.catchUp(west)
	east.letIn(west)
	return west, east, wire
}

func (s *site) wantScan(path string, scan []byte) {
	s.t.Helper()
	if got := s.want(s.url+path, auditor, http.StatusOK); !bytes.Equal(got, scan) {
		s.t.Errorf("%s has %d other bytes for %s", s.name, len(got), path)
	}
}

func cutLink(t *testing.T, first, second emptyStore) {
	west, east, wire := wiredSites(t, first, second)
	if got, want := east.standing(), (siteState{State: "copy", Work: "https://west.example", Current: true}); got != want {
		t.Errorf("the copy stands as %+v", got)
	}
	wire.Loud.Store(true)
	wire.DieInAnswer(afterBytes(100_000))
	path, scan := west.attach(200_000)
	east.await("knows that it is behind", func(now siteState) bool { return !now.Current })
	east.awaitLog("trouble=unreachable")
	west.plan(3)

	t.Log("It can be read meanwhile, also after a start with the link down")
	east.Kill()
	east.Start()
	east.want(east.url+"/readyz", "", http.StatusOK)
	east.want(east.url+"/board?lang=en", dispatchers[0], http.StatusOK, "The main server does not answer", "https://west.example")
	east.want(east.url+path, auditor, http.StatusNotFound)
	east.wantClosed("service.follower")

	wire.Mend()
	east.catchUp(west)
	east.await("is current again", func(now siteState) bool { return now.Current && !now.Alarm })
	east.wantScan(path, scan)
	east.wantNoFork()
}

func silentLink(t *testing.T, die func(*testkit.Wire, func([]byte) int), after int64) {
	west, east, wire := wiredSites(t, sqlite, sqlite)
	die(wire, afterBytes(after))
	path, scan := west.attach(200_000)
	testkit.Eventually(t, "the wire dies", wire.Dead)
	wire.Mend() // The connection that the follower waits on stays silent.
	west.plan(1)
	east.want(east.url+"/readyz", "", http.StatusOK)
	east.awaitLog("nothing came for 10s")
	east.catchUp(west)
	east.awaitLog("following again")
	east.wantScan(path, scan)
	east.wantNoFork()
}

func killsUnderLoad(t *testing.T, first, second emptyStore) {
	west, east := twoSites(t, first, second)
	west.shut() // Each node must recover its own log.
	east.shut()
	tr := west.startTraffic()
	for range *rounds {
		tr.flows()
		east.Kill()
		west.Kill() // Else the traffic would run on for as long as the follower takes to start.
		east.Start()
		west.Start()
	}
	tr.flows()
	west.Kill()
	west.Start()
	tr.stop()
	east.catchUp(west)
	tr.wantJournalled(west, east)
	for _, s := range []*site{west, east} {
		s.awaitSigned(west.head().Seq)
		s.wantNoFork()
	}
	west.wantMetrics(fmt.Sprintf("kordon_copied_entry %d\n", west.head().Seq), "kordon_site_worked 1")
	east.wantMetrics(fmt.Sprintf("kordon_countersigned_entry %d\n", west.head().Seq), "kordon_site_worked 0", "kordon_fork_alarm 0")
	prover(t, west, east)(0, fmt.Sprintf("Both railways .* entry %d\\.", west.head().Seq),
		west.save("--journal-only"), []byte(east.kordon(0, "signature", "checkpoint kept")))
}

func killsInTheFirstCopy(t *testing.T, empty emptyStore) {
	west, east := firstSite(t, empty), newSite(t, "east", empty)
	path, scan := west.attach(4 << 20) // The first excerpt ends with it.
	part := west.head()
	west.plan(3)
	west.serve()
	wire := testkit.NewWire(t, west.url)
	wire.Loud.Store(true)
	wire.DieInAnswer(afterBytes(1 << 20))
	east.followAt(wire.URL, west)
	testkit.Eventually(t, "the first excerpt is under way", wire.Dead)
	east.want(east.url+"/readyz", "", http.StatusServiceUnavailable, "has no entry yet")
	east.Kill()
	east.kordon(1, "follower’s copy", serveLine)
	east.kordon(1, "no entry yet", "promote --force --as "+admin)

	wire.DieAt(func(sent []byte) int { return bytes.Index(sent, fmt.Appendf(nil, "after=%d&", part.Seq)) })
	wire.Mend()
	east.Start()
	testkit.Eventually(t, "a part is copied", func() bool { return wire.Dead() && east.head() == part })
	west.Kill()
	east.Kill()
	east.Start()
	east.want(east.url+"/readyz", "", http.StatusServiceUnavailable, "the first copy is not complete")

	west.Start()
	wire.Mend()
	east.catchUp(west)
	east.letIn(west)
	east.wantScan(path, scan)
	east.kordon(0, "whole", "verify")
	east.wantNoFork()
}

func twoFollowers(t *testing.T, postgres emptyStore) {
	west, east := twoSites(t, sqlite, postgres)
	twin := newSite(t, east.name, func(testing.TB) store.Location { return east.at })
	twin.flags, twin.tokens = east.flags, east.tokens
	twin.follow(west)
	tr := west.startTraffic()
	tr.flows()
	tr.stop()
	east.catchUp(west)
	tr.wantJournalled(east)
	for _, s := range []*site{east, twin} {
		s.await("is current", func(now siteState) bool { return now.Current })
		if strings.Contains(s.Output(), "cannot follow") {
			t.Error("one took the other's entries for trouble")
		}
	}
}

func peopleArrive(t *testing.T, second emptyStore) {
	west, east := firstSite(t, sqlite), newSite(t, "east", second)
	theirs := west.kordon(0, "", "user add anna --role dispatcher --at chop --full-name Приклад")
	east.kordon(0, "", "user add root --role admin --at UZ") // Before there is a copy.
	west.serve()
	east.follow(west)
	east.catchUp(west)
	east.kordon(0, `anna +dispatcher +chop +Приклад`, "user list")
	accounts := signin.New(east.open())
	if _, err := accounts.Check(t.Context(), "anna", theirs); err == nil {
		t.Error("the first site's password opens the copy")
	}
	east.tokens[auditor] = west.tokens[auditor]
	east.want(east.url+"/api/v1/site", auditor, http.StatusUnauthorized)
	_, greeted := west.send(http.MethodPost, west.url+"/api/v1/journal/followers", auditor, []byte(`{"name":"east"}`))
	if !bytes.Contains(greeted, []byte(`"anna"`)) || bytes.Contains(greeted, []byte("argon")) {
		t.Errorf("a follower is told %s", greeted)
	}

	ours := east.kordon(0, "", "user reset anna")
	east.tokens["anna"] = east.kordon(0, "", "user token anna")
	west.kordon(0, "", "user change anna --full-name Приклад-Друга")
	west.kordon(0, "", "user add last --role clerk --at MAV")
	west.kordon(0, "Retired", "retire --to east --as "+admin)
	east.catchUp(west)
	east.Kill()
	east.kordon(0, "Nothing is lost", "promote --as root")
	east.kordon(0, `(?s)last +clerk.*anna +dispatcher +chop +Приклад-Друга`, "user list")
	east.serve()
	east.do(order{as: "anna", command: "duty.take", with: testkit.With{}})
	_, err := accounts.Check(t.Context(), "anna", ours)
	testkit.Must(t, err)
}
