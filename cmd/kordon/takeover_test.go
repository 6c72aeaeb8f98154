//go:build linux

package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kordon/gateway/replica"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

const (
	promote = "promote --as " + admin
	force   = promote + " --force"
	retire  = "retire --as " + admin + " --to "
)

func TestTakingOver(t *testing.T) {
	t.Parallel()
	postgres := testkit.Postgres(t).NewDatabase
	testkit.Together(t, map[string]func(*testing.T){
		"there and back, SQLite first":      func(t *testing.T) { thereAndBack(t, sqlite, postgres) },
		"there and back, PostgreSQL first":  func(t *testing.T) { thereAndBack(t, postgres, sqlite) },
		"by force":                          func(t *testing.T) { byForce(t, postgres) },
		"a retired store takes work back":   takingWorkBack,
		"a retirement is disowned":          disownedRetirement,
		"steps out of order":                func(t *testing.T) { stepsOutOfOrder(t, postgres) },
		"both sites have the same name":     sameName,
		"the working store follows by slip": followingBySlip,
		"a copy that may lack entries":      doubtfulCopies,
		"a wrong token or address":          wrongToken,
		"a store of the last release":       lastRelease,
	})
}

// handOver is the planned drill. It leaves the old site stopped.
func handOver(from, to *site) {
	from.t.Helper()
	testkit.Eventually(from.t, to.name+" has greeted", func() bool {
		followers, err := replica.Followers(from.t.Context(), from.open())
		return err == nil && len(followers) > 0
	})
	from.kordon(0, "^Retired to “"+to.name+"”[^\n]*\n$", retire+to.name)
	from.wantClosed("service.retired")
	to.catchUp(from)
	to.stop()
	to.kordon(0, "Nothing is lost", promote)
	from.stop()
	to.serve()
}

func thereAndBack(t *testing.T, first, second emptyStore) {
	west, east := twoSites(t, first, second)
	west.urls, west.second = append(west.urls, east.url), east.service // The clients try both.
	early := lanes[0].run(1, time.Now())[planStep]
	tr := west.startTraffic()
	status, outcome := west.try(west.url, early)
	var made struct{ Seq int64 }
	if json.Unmarshal(outcome, &made) != nil || status != http.StatusOK {
		t.Fatalf("%d %s", status, outcome)
	}
	tr.keys.Store(made.Seq, early.key)
	tr.acks.Add(1)
	for _, turn := range [][2]*site{{west, east}, {east, west}} {
		from, to := turn[0], turn[1]
		tr.flows()
		handOver(from, to)
		if status, again := to.try(to.url, early); status != http.StatusOK || !bytes.Equal(again, outcome) {
			t.Errorf("%s answers a repeat with %d %s, not %s", to.name, status, again, outcome)
		}
		if n := to.unverified(); n > 0 {
			t.Errorf("%d sections are unverified", n)
		}
		from.follow(to)
	}
	tr.flows()
	tr.stop()
	east.catchUp(west)
	tr.wantJournalled(west, east)
	east.wantClosed("service.follower")
	for _, s := range []*site{west, east} {
		s.awaitSigned(west.head().Seq)
		s.wantNoFork()
	}
}

func byForce(t *testing.T, second emptyStore) {
	west, east := twoSites(t, sqlite, second)
	west.planOpposing()
	east.catchUp(west)
	shared := east.head().Seq
	east.Kill()
	arrived, out := lanes[3].run(41, time.Now()), lanes[0].run(43, time.Now())[:arriveStep]
	for _, o := range append(arrived, out...) {
		west.do(o)
	}
	west.Kill()

	east.kordon(1, "no retirement.*--force", promote)
	east.kordon(0, "may be missing. Every section is unverified", force)
	east.serve()
	if got := east.unverified(); got != len(east.net.Sections) {
		t.Errorf("%d of %d sections are unverified", got, len(east.net.Sections))
	}
	east.wantUnverified()

	t.Log("The old site comes back")
	before, byURL := west.head(), "stranded "+east.url+" --token "+east.tokens[auditor]
	listed := west.kordon(0, fmt.Sprintf(`(?s)entries up to %d\. .* has: 9\..*\n41 .*paper log.*\n43 .*still on the line`, shared), byURL)
	if byFile := west.kordon(0, "", "stranded "+east.save("--journal-only")); byFile != listed {
		t.Errorf("by its URL\n%s\nbut by its journal\n%s", listed, byFile)
	}
	var stranded replica.Stranded
	testkit.Must(t, json.Unmarshal([]byte(west.kordon(0, "", byURL+" --json")), &stranded))
	if m := stranded.Movements; len(stranded.Entries) != 9 || len(m) != 2 || m[0].ArrivedAt.IsZero() || m[1].DepartedAt.IsZero() || !m[1].ArrivedAt.IsZero() {
		t.Fatalf("%d entries, and %+v", len(stranded.Entries), m)
	}
	west.kordon(1, "refuses the token", "stranded "+east.url+" --token "+west.tokens[auditor])
	west.kordon(1, "do not even share", "stranded ../../gateway/desk/testdata/0.2.0.backup.gz")

	west.follow(east)
	if found := west.awaitFork(replica.Diverged); found.Seq != shared+1 || west.head() != before {
		t.Errorf("the fork is at entry %d, and the old store at %v", found.Seq, west.head())
	}
	west.awaitReady(west.process, http.StatusServiceUnavailable)
	west.wantClosed("service.follower")
	east.awaitFork(replica.Disowned)
}

func takingWorkBack(t *testing.T) {
	west, east := twoSites(t, sqlite, sqlite)
	west.planOpposing()
	west.kordon(0, "", retire+"east")
	east.catchUp(west)
	east.stop()
	west.await("has retired", func(now siteState) bool { return now.State == "retired" })
	west.want(west.url+"/readyz", "", http.StatusOK)
	west.kordon(1, "retired to “east”: promote that one", promote)
	west.kordon(0, "Every section is unverified", force)
	west.wantUnverified() // The node has been running all along.

	t.Log("A copy that has heard of later entries does not take the retirement for the last word")
	wire := testkit.NewWire(t, west.url)
	wire.Loud.Store(true)
	wire.DieAt(func(sent []byte) int { return bytes.Index(sent, []byte(replica.EntriesPath)) })
	east.followAt(wire.URL, west)
	east.awaitLog("cannot follow")
	east.Kill()
	east.kordon(1, "not known to be the last", promote)
}

// The first site is put back to before its retirement, and so may be working again.
func disownedRetirement(t *testing.T) {
	west, east := twoSites(t, sqlite, sqlite)
	earlier := west.snapshot()
	west.kordon(0, "", retire+"east")
	east.catchUp(west)
	west.Kill()
	earlier.serve()
	east.awaitReady(east.process, http.StatusServiceUnavailable)
	east.stop()
	east.kordon(1, "not known to be the last", promote)
}

func stepsOutOfOrder(t *testing.T, second emptyStore) {
	west, east := twoSites(t, sqlite, second)
	before := west.head()
	west.kordon(1, "worked already", promote)
	west.kordon(1, "worked already", force)
	west.kordon(1, "not an administrator", "retire --to east --as "+auditor)
	west.kordon(1, "nobody", "retire --to east --as nobody")
	west.kordon(0, "", "user add gone --role admin --at UZ")
	west.kordon(0, "", "user disable gone")
	west.kordon(1, "disabled", "retire --to east --as gone")
	west.kordon(1, "--to: .*follower’s name", retire+"east/2")
	east.kordon(1, "nothing to hand over.*"+west.url, retire+"west")
	east.kordon(1, "no retirement.*retire --to east", promote)
	east.kordon(1, "not an administrator", "promote --force --as "+auditor)
	east.kordon(1, "follower’s copy, and is not worked", serveLine)
	east.kordon(1, "This is a copy", "network adopt border --as "+admin)
	if west.head() != before || east.head() != before {
		t.Fatal("a refusal has left an entry")
	}

	t.Log("A slip in the name")
	west.kordon(0, "No follower named “eats”.* only east", retire+"eats")
	retired := west.head()
	west.kordon(0, fmt.Sprint("with entry ", retired.Seq), retire+"EATS")
	west.kordon(1, "already retired to “eats”", retire+"east")
	east.catchUp(west)
	east.stop()
	east.kordon(1, "retired to “eats”, and this copy is “east”", promote)
	if west.head() != retired || east.head() != retired {
		t.Fatal("a second retirement has left an entry")
	}

	t.Log("The follower is left running, and then started again")
	east.name = "eats"
	east.follow(west)
	east.kordon(0, "Nothing is lost", promote)
	if status := east.AwaitEnd(); status != 0 || !strings.Contains(east.Output(), "has been promoted") {
		t.Errorf("the follower ends with %d", status)
	}
	east.kordon(1, "worked already", promote)
	east.kordon(1, "every entry of the other site and more", east.followLine(west))
	west.wantNoFork()

	t.Log("The old node is left running on a store that follows")
	east.serve()
	successor := newSite(t, west.name, func(testing.TB) store.Location { return west.at })
	successor.follow(east)
	if status := west.AwaitEnd(); status != 1 || !strings.Contains(west.Output(), "follower’s copy") {
		t.Errorf("the old node ends with %d", status)
	}
	east.do(locoRequest)
	successor.catchUp(east)
}

// Two hosts may well have one name. The old store ends with a retirement to that name too.
func sameName(t *testing.T) {
	host, err := os.Hostname()
	testkit.Must(t, err)
	west, east := firstSite(t, sqlite), newSite(t, host, sqlite)
	west.serve()
	east.launch("follow", west.url, "--token="+west.tokens[auditor])
	east.catchUp(west)
	east.letIn(west)
	handOver(west, east)
	west.kordon(1, "promote that one", promote)

	wire := testkit.NewWire(t, east.url)
	wire.Loud.Store(true)
	wire.DieAt(func(sent []byte) int { return bytes.Index(sent, []byte(replica.EntriesPath)) })
	west.launch("follow", wire.URL, "--token="+east.tokens[auditor])
	west.awaitLog("cannot follow")
	west.kordon(1, "not known to be the last", promote)
	wire.Mend()
	west.catchUp(east)
	west.kordon(1, "no retirement", promote)
}

func followingBySlip(t *testing.T) {
	west, east := twoSites(t, sqlite, sqlite)
	for _, other := range []*site{west, east} {
		east.catchUp(west)
		slip := newSite(t, "slip", func(testing.TB) store.Location { return west.at })
		slip.flags = west.flags
		slip.follow(other)
		west.do(locoRequest)
		if status := slip.AwaitEnd(); status != 1 || !strings.Contains(slip.Output(), "left untouched") {
			t.Errorf("following %s ends with %d", other.name, status)
		}
		west.do(locoRequest)
		other.wantNoFork()
	}
}

func doubtfulCopies(t *testing.T) {
	west, east := twoSites(t, sqlite, sqlite)
	west.kordon(0, "", retire+"east")
	east.catchUp(west)
	east.shut()
	east.stop()

	t.Log("A backup of the copy: the original may have taken over since")
	restored := east.clone(sqlite)
	restored.kordon(0, "of a copy or a retired store", "restore "+east.save(""))
	restored.kordon(1, "follower’s copy", serveLine)
	restored.kordon(1, "not known to be the last", promote)
	restored.follow(west)
	testkit.Eventually(t, "it has heard of the last entry", func() bool {
		following, err := restored.open().Following(t.Context())
		return err == nil && following.Heard > 0
	})
	restored.stop()
	restored.kordon(0, "Nothing is lost", promote)

	t.Log("A copy loses its log, and fetches the entries again")
	west.kordon(0, "", force)
	west.kordon(0, "", retire+"east")
	east.follow(west)
	east.awaitSigned(west.head().Seq)
	east.Kill()
	testkit.Must(t, os.Remove(filepath.Join(east.at.Dir, "kordon.db-wal")))
	east.kordon(1, "once had entry 9, and has lost it", promote)
	east.Start()
	east.catchUp(west)
	east.stop()
	east.kordon(0, "Nothing is lost", promote)
	east.kordon(0, "Last entry: 10", "verify")
	west.wantNoFork()
	east.wantNoFork()
}

func wrongToken(t *testing.T) {
	west, east := firstSite(t, sqlite), newSite(t, "east", sqlite)
	west.serve()
	follow := "follow --listen=127.0.0.1:0 " + west.url
	east.kordon(1, "token", follow)
	east.kordon(1, "address as people open it", "follow --token=x "+west.address)
	east.kordon(1, "cannot be a follower’s name", follow+" --token=x --name=a/b")
	east.kordon(1, `refuses the token \(401`, follow+" --token=kordon_wrong")
	east.kordon(1, `refuses the token \(403`, follow+" --token="+west.tokens[dispatchers[0]])
	east.kordon(1, "offers no copy", follow+"/board --token="+west.tokens[auditor])
	if following, err := east.open().Following(t.Context()); following != nil || err != nil {
		t.Errorf("the empty store stays a follower's: %v", err)
	}

	t.Log("A copy outlives its token")
	east.follow(west)
	east.catchUp(west)
	east.letIn(west)
	west.kordon(0, "", "user revoke "+auditor)
	east.awaitLog("trouble=refused")
	east.want(east.url+"/readyz", "", http.StatusOK)
	east.want(east.url+"/board?lang=en", dispatchers[0], http.StatusOK, "refuses this copy’s token")
}

func lastRelease(t *testing.T) {
	releases, _ := filepath.Glob("../../gateway/desk/testdata/*.db.gz")
	zipped, err := os.ReadFile(releases[len(releases)-1])
	testkit.Must(t, err)
	unzipped, err := gzip.NewReader(bytes.NewReader(zipped))
	testkit.Must(t, err)
	db, err := io.ReadAll(unzipped)
	testkit.Must(t, err)
	west, east := newSite(t, "west", sqlite), newSite(t, "east", sqlite)
	testkit.Must(t, os.WriteFile(filepath.Join(west.at.Dir, "kordon.db"), db, 0o600))
	west.kordon(0, "nothing was lost", "stranded "+west.save("--journal-only"))
	west.store, err = store.OpenExisting(t.Context(), west.at) // That leaves its schema as it is.
	testkit.Must(t, err)
	west.net = west.desk().Network()
	west.meet(auditor, admin, locoRequest.as)
	west.shut()
	west.kordon(1, "worked already", force)
	west.kordon(0, "No follower named “east”", retire+"east")

	west.serve()
	west.wantClosed("service.retired")
	east.follow(west)
	east.catchUp(west)
	east.letIn(west)
	east.stop()
	east.kordon(0, "Nothing is lost", promote)
	east.serve()
	east.kordon(0, fmt.Sprint("Last entry: ", west.head().Seq+1), "verify")
	east.do(order{as: locoRequest.as, command: "duty.take", with: testkit.With{}})
}
