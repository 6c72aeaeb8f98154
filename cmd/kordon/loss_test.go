//go:build linux

package main

import (
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// opposing is the run of a train against that of [service.upTo].
var opposing = lane{"loop3", "zahony", 1520}.run(2, time.Now())

func (s *service) planOpposing() { s.do(opposing[planStep]) }

// wantUnverified checks that the opposing train is let in only once both ends have confirmed the section.
func (s *service) wantUnverified() {
	s.t.Helper()
	request := opposing[requestStep]
	request.key = ""
	for _, end := range [][2]string{{"zahony", "loop3"}, {"loop3", "zahony"}} {
		if got := s.give(request); got.Rule != "section.unverified" {
			s.t.Fatalf("before %s confirms, the opposing train gets %v %s", end[0], got.OK, got.Rule)
		}
		s.do(order{as: "dispatcher@" + end[0], command: "section.verify", with: testkit.With{"to": end[1]}})
	}
	s.do(request)
}

// killedUnderATrain returns a service whose node was killed with a train out. All of that train is in
// SQLite's log alone. It also returns kordon.db as it was before.
func killedUnderATrain(t *testing.T) (*service, []byte) {
	s := newService(t, store.Location{Dir: t.TempDir()}, dispatchers...)
	testkit.Must(t, s.store.Close())
	node := s.start()
	s.takeDuty()
	s.planOpposing()
	node.Stop(syscall.SIGTERM)
	older, err := os.ReadFile(filepath.Join(s.at.Dir, "kordon.db"))
	testkit.Must(t, err)
	node.Start()
	s.upTo(arriveStep)
	node.Kill()
	return s, older
}

func TestLostEntriesAreNoticed(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(t *testing.T, db string, older []byte) error{
		"log deleted": func(_ *testing.T, db string, _ []byte) error { return os.Remove(db + "-wal") },
		"log cut": func(t *testing.T, db string, _ []byte) error {
			log, err := os.Stat(db + "-wal")
			testkit.Must(t, err)
			return os.Truncate(db+"-wal", log.Size()/8)
		},
		"older file put back": func(t *testing.T, db string, older []byte) error {
			onStore(t, filepath.Dir(db))(0, "whole", "verify") // That takes the log in.
			return os.WriteFile(db, older, 0o600)
		},
	} {
		t.Run(name, func(t *testing.T) {
			s, older := killedUnderATrain(t)
			testkit.Must(t, lose(t, filepath.Join(s.at.Dir, "kordon.db"), older))
			kordon := onStore(t, s.at.Dir)
			kordon(0, "", "user add root --role admin --at MAV")
			kordon(1, "lost .* entry 11", "verify")
			kordon(0, "", "backup "+filepath.Join(t.TempDir(), "b.gz"))
			kordon(1, "elvesztek", "rebuild --lang=hu")
			kordon(1, "втрачено", "verify --lang=uk")
			node := s.nodes[0]
			node.Start()
			kordon(0, "whole", "verify")
			if !strings.Contains(node.Output(), "entries have been lost") {
				t.Error("the log says nothing")
			}
			s.wantUnverified()
			node.Kill()
			node.Start()
			s.do(opposing[grantStep]) // The loss is journalled once.
		})
	}
}

func TestTheLossOfAWholeYoungStoreIsNoticed(t *testing.T) {
	t.Parallel()
	dir, address := t.TempDir(), testkit.FreeAddress(t)
	node, kordon := startAs(t, "kordon", address, "serve", "--listen="+address, "--data="+dir), onStore(t, dir)
	kordon(0, "", "replay "+dutyScenario(t, filepath.Join(t.TempDir(), "shift"), "zahony", "chop"))
	node.Kill()
	testkit.Must(t, os.Remove(filepath.Join(dir, "kordon.db-wal")))
	kordon(1, "lost .* entry 3,", "verify")
	node.Start()
	kordon(0, "Last entry: 2", "verify")
}

func TestNoLossIsSeenWhereThereIsNone(t *testing.T) {
	t.Parallel()
	s, _ := killedUnderATrain(t)
	for name, change := range map[string]func(witness string) error{
		"a copy of the folder":              func(string) error { return nil },
		"a release that kept no witness":    os.Remove,
		"power failed before it was stored": func(witness string) error { return os.WriteFile(witness, make([]byte, 94), 0o600) },
		"power failed while it was stored": func(witness string) error {
			text, err := os.ReadFile(witness)
			return errors.Join(err, os.WriteFile(witness, []byte(strings.Replace(string(text), "011 ", "012 ", 1)), 0o600))
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			testkit.Must(t, os.CopyFS(dir, os.DirFS(s.at.Dir)))
			testkit.Must(t, change(filepath.Join(dir, "kordon.head")))
			onStore(t, dir)(0, "Last entry: 11", "verify")
		})
	}
	s.nodes[0].Start()
	s.want(s.urls[0]+"/readyz", "", http.StatusOK)
	onStore(t, s.at.Dir)(0, "Last entry: 11", "verify")
}

// startJob runs a command line as a process. It has the start of its input, and waits for the rest.
func startJob(t *testing.T, input []byte, ready func() bool, args ...string) *testkit.Daemon {
	return testkit.StartDaemon(t, func() *exec.Cmd {
		cmd := exec.Command(os.Args[0], args...)
		cmd.Env = []string{"RUN_AS=kordon"}
		if in, err := cmd.StdinPipe(); err == nil {
			go func() { _, _ = in.Write(input) }()
		}
		return cmd
	}, ready, os.Kill)
}

func TestARestoreThatWasNotFinishedStartsNoBorder(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	shift, name := dutyScenario(t, filepath.Join(dir, "shift"), "zahony", "chop"), filepath.Join(dir, "b.gz")
	onStore(t, dir)(0, "", "replay "+shift)
	onStore(t, dir)(0, "", "backup "+name)
	file, err := os.ReadFile(name)
	testkit.Must(t, err)
	testkit.Must(t, os.WriteFile(name+".half", file[:len(file)/2], 0o600))
	testkit.EachKind(t, func(t *testing.T, empty func(testing.TB) store.Location) {
		for _, ending := range []string{"killed at once", "killed half-way", "failed"} {
			at := empty(t)
			kordon, database := onStore(t, at.Dir), " --database="+at.URL
			if ending == "failed" {
				kordon(1, "damaged", "restore "+name+".half"+database)
			} else {
				begun := func() bool {
					st, err := store.OpenExisting(t.Context(), at)
					if err == nil {
						return st.Close() == nil
					}
					return !errors.Is(err, store.Error{Kind: "missing"})
				}
				input := map[string][]byte{"killed half-way": file[:len(file)-1]}[ending]
				restore := startJob(t, input, begun, "restore", "-", "--data="+at.Dir, "--database="+at.URL)
				if input != nil {
					time.Sleep(300 * time.Millisecond) // Wherever it has got to, the outcome must be the same.
				}
				restore.Kill()
			}
			kordon(1, "restore .* not finished", "verify"+database)
			kordon(1, "visszaállítás nem fejeződött be", "serve --listen=127.0.0.1:0 --lang=hu"+database)
			kordon(1, "не завершено", "user add root --role admin --at MAV --lang=uk"+database)
			kordon(2, "not finished", "replay "+shift+database)
			kordon(0, "Restored to entry 3", "restore "+name+database)
			kordon(1, "not empty", "restore "+name+".half"+database)
			kordon(0, "Last entry: 4", "verify"+database)
		}
	})
}

func TestOnlyTheKilledBackupsPartFileIsClearedAway(t *testing.T) {
	t.Parallel()
	s, folder := newService(t, store.Location{URL: testkit.Postgres(t).URL}), t.TempDir()
	theirs := filepath.Join(folder, "film.123.part")
	testkit.Must(t, os.WriteFile(theirs, nil, 0o600))
	parts := func(of string) int { found, _ := filepath.Glob(filepath.Join(folder, of+".*part")); return len(found) }
	hindrance, err := s.store.DB().Begin()
	testkit.Must(t, err)
	_, err = hindrance.Exec(`SET LOCAL idle_in_transaction_session_timeout = 0; LOCK TABLE files`)
	testkit.Must(t, err)
	backUp := func(name string) *testkit.Daemon {
		return startJob(t, nil, func() bool { return parts(name) == 1 }, "backup", filepath.Join(folder, name), "--database="+s.at.URL)
	}
	backUp("running.gz")
	backUp("killed.gz").Kill()
	onStore(t, "")(0, "", "backup --journal-only "+filepath.Join(folder, "next.gz")+" --database="+s.at.URL)
	if parts("killed.gz") != 0 || parts("running.gz") != 1 || parts("film") != 1 {
		t.Errorf("left: %d of the killed backup, %d of the running one, %d of another program", parts("killed.gz"), parts("running.gz"), parts("film"))
	}
	testkit.Must(t, hindrance.Rollback())
	testkit.Eventually(t, "the running backup ends well", func() bool {
		_, err := os.Stat(filepath.Join(folder, "running.gz"))
		return err == nil
	})
}
