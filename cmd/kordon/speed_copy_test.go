//go:build linux

package main

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// BenchmarkSecondSite measures a follower for docs/performance.md. Give it -benchtime 1x.
func BenchmarkSecondSite(b *testing.B) {
	var backup string
	for _, kind := range []string{"sqlite", "postgres"} {
		empty := func(*testing.B) emptyStore {
			if kind == "postgres" { // Each site has a server of its own.
				return func(t testing.TB) store.Location { return store.Location{URL: testkit.Postgres(t).URL} }
			}
			return sqlite
		}
		b.Run("delay/"+kind, func(b *testing.B) { commitToCopy(b, empty(b)) })
		b.Run("first-copy/"+kind, func(inner *testing.B) {
			if backup == "" {
				backup = twoMonths(b)
			}
			firstCopy(inner, empty(inner), backup)
		})
	}
}

// commitToCopy takes turns with a node that nobody follows, since a follower on the same cores slows the first board too.
func commitToCopy(b *testing.B, empty emptyStore) {
	west, east := twoSites(b, empty, empty)
	alone := firstSite(b, empty)
	alone.serve()
	seat := func(s *site) audience { return s.seat(dispatchers[:1], s.process) }
	both, single, seq := append(seat(west), seat(east)...), seat(alone), west.head().Seq
	var first, copied, unfollowed samples
	for number := range 100 {
		for _, o := range lanes[0].run(1+number, time.Now()) {
			seq++
			times := both.watch(seq, func() { west.must(west.url, o) })
			first, copied = append(first, times[0]), append(copied, times[1])
			unfollowed = append(unfollowed, single.watch(seq, func() { alone.must(alone.url, o) })...)
			both.usualScreen(b, seq)
		}
	}
	for _, p := range []int{50, 95, 99} {
		judge(b, fmt.Sprint("p", p), copied.percentile(p), first.percentile(p), "≤ 3")
		judge(b, fmt.Sprint("p", p, "-alone"), copied.percentile(p), unfollowed.percentile(p), "≤ 3")
	}
}

// twoMonths returns the backup of a border with 60 trains a day.
func twoMonths(b *testing.B) string {
	s := newSite(b, "west", sqlite)
	scratch := s.at
	scratch.Scratch = true
	s.store = testkit.OpenStore(b, scratch)
	shift := testkit.ShiftOn(b, desk.Config{Store: s.store}, time.Now().AddDate(0, 0, -65))
	shift.Traffic().Until(time.Now().AddDate(0, 0, -2))
	return s.save("")
}

func firstCopy(b *testing.B, empty emptyStore, backup string) {
	west := newSite(b, "west", empty)
	west.kordon(0, "", "restore "+backup)
	west.net = west.desk().Network()
	west.meet(auditor)
	var copying, restoring, copyWork, restoreWork samples
	work := func(ended *os.ProcessState) time.Duration { return ended.UserTime() + ended.SystemTime() }
	for range 3 {
		at := empty(b)
		restore := exec.Command(os.Args[0], "restore", backup, "--data="+at.Dir, "--database="+at.URL)
		restore.Env = []string{"RUN_AS=kordon"}
		restoring.time(func() { testkit.Must(b, restore.Run()) })
		restoreWork = append(restoreWork, work(restore.ProcessState))

		west.serve()
		east := newSite(b, "east", empty)
		copying.time(func() {
			for east.follow(west); ; time.Sleep(20 * time.Millisecond) {
				if status, why := east.get(east.url+"/readyz", ""); status == http.StatusOK {
					return
				} else if !bytes.Contains(why, []byte("not complete")) && !bytes.Contains(why, []byte("no entry yet")) {
					b.Fatalf("%d %s", status, why)
				}
			}
		})
		if east.head() != west.head() {
			b.Fatalf("the copy is ready at entry %d of %d", east.head().Seq, west.head().Seq)
		}
		east.Kill()
		west.Kill()
		copyWork = append(copyWork, work(east.Stop(os.Kill))+work(west.Stop(os.Kill)))
	}
	b.ReportMetric(float64(west.head().Seq), "entries")
	judge(b, "wall", copying.percentile(50), restoring.percentile(50), "≤ 1.5")
	judge(b, "processor", copyWork.percentile(50), restoreWork.percentile(50), "≤ 1.5")
}
