//go:build linux

package main

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"kordon/gateway/replica"
	"kordon/gateway/testkit"
)

// A fork is offered to a copy that has entries 1 to 9, countersigned. There is a backup and a snapshot of entry 6.
type fork struct {
	copy  emptyStore
	forge func(west, snapshot *site, backup string) *site // It returns what is served in the first site's place.

	kind, there replica.ForkKind // What the copy finds, and the site that offers it.
	seq         int64
	proof       string // What "checkpoint check" says of the offered journal, if its chain is sound.
}

func TestAForkIsRefusedAndItsEvidenceKept(t *testing.T) {
	t.Parallel()
	postgres := testkit.Postgres(t).NewDatabase
	// worked has gone on to entry 13, which the copy has not seen, before somebody changes its database.
	worked := func(statement string) func(_, _ *site, _ string) *site {
		return func(west, _ *site, _ string) *site {
			s := west.snapshot()
			s.plan(1)
			s.attach(1000)
			s.plan(1)
			s.execute(statement)
			return s
		}
	}
	tests := map[string]func(*testing.T){}
	for name, f := range map[string]fork{
		"a restored backup works on": {sqlite, func(west, _ *site, backup string) *site {
			s := west.clone(postgres)
			s.kordon(0, "unverified", "restore "+backup)
			s.plan(5)
			return s
		}, replica.Diverged, replica.Disowned, 7, "History has changed"},
		"a shorter history": {
			postgres, func(_, snapshot *site, _ string) *site { return snapshot }, replica.Shorter, replica.Disowned, 7, "ends before entry 9",
		},
		"another journal": {sqlite, func(_, s *site, _ string) *site {
			s.execute(`DELETE FROM tags; DELETE FROM records; DELETE FROM journal; DELETE FROM countersigned`)
			s.shut()
			s.flags = append(slices.Clip(s.flags), "--network=line-98")
			return s
		}, replica.Diverged, replica.Disowned, 1, "a different journal"},
		"an altered entry": {
			postgres, worked(`UPDATE journal SET body = replace(body, 'shunting', 'extra') WHERE seq = 11`), replica.Altered, replica.Damaged, 11, "",
		},
		"a missing entry":       {sqlite, worked(`DELETE FROM journal WHERE seq = 11`), replica.Altered, replica.Damaged, 11, ""},
		"an altered attachment": {sqlite, worked(`UPDATE files SET body = x'00'`), replica.Attachment, replica.Damaged, 12, ""},
		"a rewritten chain": {sqlite, func(west, _ *site, _ string) *site {
			s := west.snapshot()
			s.execute(`UPDATE journal SET body = replace(body, 'freight', 'passenger') WHERE seq = 8`)
			s.rechain()
			return s
		}, replica.Diverged, replica.Rewritten, 8, "History has changed"},
	} {
		tests[name] = f.offer
	}
	testkit.Together(t, tests)
}

// rechain gives every entry the hash that makes the journal look sound.
func (s *site) rechain() {
	hash, last := "", s.head().Seq
	s.shut() // This handle would miss the old head.
	for seq := int64(1); seq <= last; seq++ {
		var body string
		testkit.Must(s.t, s.open().DB().QueryRow(`SELECT body FROM journal WHERE seq = $1`, seq).Scan(&body))
		hash = fmt.Sprintf("%x", sha256.Sum256(append(binary.BigEndian.AppendUint64(nil, uint64(seq)), body+hash...)))
		s.execute(`UPDATE journal SET hash = $1 WHERE seq = $2`, hash, seq)
	}
}

// awaitFork waits for the alarm in the API, the metrics and the log.
func (s *site) awaitFork(kind replica.ForkKind) (found replica.Fork) {
	s.t.Helper()
	testkit.Eventually(s.t, fmt.Sprint(s.name, " finds its history ", kind), func() bool {
		forks := s.forks()
		i := slices.IndexFunc(forks, func(f replica.Fork) bool { return f.Kind == kind })
		if i >= 0 {
			found = forks[i]
		}
		return i >= 0
	})
	s.await("raises the alarm", func(now siteState) bool { return now.Alarm })
	s.wantMetrics("kordon_fork_alarm 1")
	s.awaitLog("ALARM: the two sites' histories differ; see /admin/sites\" fork=" + found.ID)
	return found
}

func (s *site) forks() []replica.Fork {
	s.t.Helper()
	var list struct{ Items []replica.Fork }
	s.read("/journal/forks", &list)
	return list.Items
}

func (f fork) offer(t *testing.T) {
	west, east := firstSite(t, sqlite), newSite(t, "east", f.copy)
	tradeKeys(west, east)
	snapshot, backup := west.snapshot(), west.save("")
	west.plan(3)
	west.serve()
	east.follow(west)
	east.catchUp(west)
	east.letIn(west)
	head := east.head()
	east.awaitSigned(9)

	forged := f.forge(west, snapshot, backup)
	west.Kill()
	forged.serve()
	east.awaitReady(east.process, http.StatusServiceUnavailable)
	east.want(east.url+"/readyz", "", http.StatusServiceUnavailable, "does not continue this copy")
	found := east.awaitFork(f.kind)
	if found.Seq != f.seq || found.Ours != head || found.Theirs != forged.head() {
		t.Errorf("the fork is at entry %d, between %v and %v", found.Seq, found.Ours, found.Theirs)
	}
	if f.proof != "" && !west.signs(found.Offered) || f.kind != replica.Shorter && (len(found.Entries) == 0 || found.Entries[0].Seq < f.seq) {
		t.Errorf("the evidence lacks what was offered: %+v", found)
	}
	forged.awaitFork(f.there)
	forged.want(forged.url+"/readyz", "", http.StatusOK)
	forged.want(forged.url+"/admin/sites?lang=en", admin, http.StatusOK, "not looked into")
	if east.head() != head {
		t.Fatalf("the copy has gone on to %v", east.head())
	}

	evidence, prove := east.want(east.url+"/api/v1/journal/forks/"+found.ID, auditor, http.StatusOK), prover(t, west, east)
	prove(0, "Both railways have signed it up to entry 9", east.save("--journal-only"), evidence)
	if f.proof != "" {
		prove(1, f.proof, forged.save("--journal-only"), evidence)
	}

	t.Log("The true history comes back")
	forged.Kill()
	west.plan(1)
	west.Start()
	east.catchUp(west)
	if kept := east.forks(); len(kept) != 1 || kept[0].ID != found.ID || !east.standing().Alarm || strings.Count(east.Output(), "histories differ") != 1 {
		t.Errorf("until an admin notes it, one fork must raise the alarm: %+v", kept)
	}
	east.kordon(0, "Last entry: 10", "verify")
	west.wantNoFork()
}
