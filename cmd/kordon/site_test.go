//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/checkpoint"
	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

const (
	auditor = "auditor@UZ"
	admin   = "admin@MAV"
)

// site is one railway's store, and the one node that serves it or follows into it, always at the same address.
type site struct {
	*service
	process
	name, address, metrics string
	key                    string // The file, if it signs.
	kordon                 func(status int, pattern, line string) string
	trains                 int
}

// emptyStore makes a location of one kind.
type emptyStore func(testing.TB) store.Location

func sqlite(t testing.TB) store.Location { return store.Location{Dir: t.TempDir()} }

// newSite has no store yet.
func newSite(t testing.TB, name string, empty emptyStore) *site {
	at := empty(t)
	s := &site{name: name, address: testkit.FreeAddress(t), metrics: testkit.FreeAddress(t), service: &service{
		t: t, at: at, tokens: map[string]string{}, client: &http.Client{Timeout: time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 8}},
	}}
	t.Cleanup(s.client.CloseIdleConnections)
	s.url, s.kordon = "http://"+s.address, commandLine(t, "--data="+at.Dir, "--database="+at.URL)
	s.urls = []string{s.url}
	return s
}

// firstSite has a border with its people, and the dispatchers are on duty.
func firstSite(t testing.TB, empty emptyStore) *site {
	s := newSite(t, "west", empty)
	s.net = s.desk().Network()
	s.meet(append([]string{auditor, admin}, dispatchers...)...)
	for _, post := range dispatchers {
		s.submit(order{as: post, command: "duty.take", key: "duty"}, nil)
	}
	return s
}

// twoSites returns a first site that serves, and a second that has copied all of it.
func twoSites(t testing.TB, first, second emptyStore) (west, east *site) {
	west, east = firstSite(t, first), newSite(t, "east", second)
	tradeKeys(west, east)
	west.serve()
	east.follow(west)
	east.catchUp(west)
	east.letIn(west)
	return west, east
}

func tradeKeys(a, b *site) {
	for _, s := range []*site{a, b} {
		s.key = filepath.Join(s.t.TempDir(), s.name)
		commandLine(s.t)(0, "secret", "checkpoint keygen "+s.key)
	}
	a.flags = []string{"--checkpoint-key=" + a.key, "--peer-key=" + b.key + ".pub"}
	b.flags = []string{"--checkpoint-key=" + b.key, "--peer-key=" + a.key + ".pub"}
}

func (s *site) launch(args ...string) {
	s.t.Helper()
	s.process = startAs(s.t, "kordon", s.address,
		slices.Concat(args, s.flags, []string{"--listen=" + s.address, "--metrics=" + s.metrics, "--data=" + s.at.Dir, "--database=" + s.at.URL})...)
}

func (s *site) serve() { s.t.Helper(); s.launch("serve") }

func (s *site) follow(other *site) { s.t.Helper(); s.followAt(other.url, other) }

func (s *site) followAt(url string, other *site) {
	s.t.Helper()
	s.launch("follow", url, "--token="+other.tokens[auditor], "--name="+s.name)
}

// followLine is the command line of a follower that is expected to give up.
func (s *site) followLine(other *site) string {
	return fmt.Sprintf("follow %s --token=%s --name=%s --listen=127.0.0.1:0 %s", other.url, other.tokens[auditor], s.name, strings.Join(s.flags, " "))
}

const serveLine = "serve --listen=127.0.0.1:0"

// stop ends the node as an operator does.
func (s *site) stop() {
	s.t.Helper()
	if ending := s.Stop(os.Interrupt); !ending.Success() {
		s.t.Errorf("%s ended with %v", s.name, ending)
	}
}

// letIn gives the other site's people, who must have been copied, tokens of this one.
func (s *site) letIn(other *site) {
	s.t.Helper()
	s.net = other.net
	for post := range other.tokens {
		var err error
		s.tokens[post], err = signin.New(s.open()).NewToken(s.t.Context(), post, "")
		testkit.Must(s.t, err)
	}
}

// open returns the test's own handle on the store.
func (s *site) open() *store.Store {
	if s.store == nil {
		s.store = testkit.OpenStore(s.t, s.at)
	}
	return s.store
}

// shut lets go of the store, so that its files are the node's alone.
func (s *site) shut() {
	testkit.Must(s.t, s.open().Close())
	s.store = nil
}

func (s *site) desk() *desk.Desk {
	d, err := desk.Open(s.t.Context(), desk.Config{Store: s.open()})
	testkit.Must(s.t, err)
	return d
}

func (s *site) head() store.Head {
	head, err := s.open().Head(s.t.Context())
	testkit.Must(s.t, err)
	return head
}

func (s *site) execute(statement string, args ...any) {
	s.t.Helper()
	_, err := s.open().DB().Exec(statement, args...)
	testkit.Must(s.t, err)
}

// submit gives a command straight to the store, whether or not a node serves it.
func (s *site) submit(o order, file []byte) int64 {
	s.t.Helper()
	actor, err := replay.Step{As: o.as}.Actor(s.net)
	testkit.Must(s.t, err)
	input, _ := json.Marshal(o.with)
	outcome, err := s.desk().Submit(s.t.Context(), desk.Request{Actor: actor, Command: o.command, Input: input, Key: o.key, File: file})
	if !outcome.OK {
		s.t.Fatalf("%s: %s %v", o.command, outcome.Message.In("en"), err)
	}
	return outcome.Seq
}

// plan adds so many entries.
func (s *site) plan(trains int) {
	s.t.Helper()
	for range trains {
		s.trains++
		s.submit(lanes[0].run(1000+s.trains, time.Now())[planStep], nil)
	}
}

var locoRequest = order{as: "dispatcher@zahony", command: "loco.request", with: testkit.With{"kind": "shunting", "gauge": 1520}}

// attach adds two entries, the second with a scan that no compression shortens. It returns the scan and its path.
func (s *site) attach(size int) (path string, scan []byte) {
	s.t.Helper()
	scan = make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(s.head().Seq)}).Read(scan)
	copy(scan, "%PDF-")
	with := testkit.With{"to": "job", "id": fmt.Sprint("e", s.submit(locoRequest, nil)), "sha256": store.FileHash(scan)}
	return fmt.Sprintf("/api/v1/scans/e%d/file", s.submit(order{as: locoRequest.as, command: "scan.attach", with: with}, scan)), scan
}

// catchUp waits until the copy has the other site's last entry, and is ready.
func (s *site) catchUp(other *site) {
	s.t.Helper()
	testkit.Eventually(s.t, s.name+" has every entry", func() bool { return s.head() == other.head() })
	s.awaitReady(s.process, http.StatusOK)
}

func (s *site) read(path string, into any) {
	s.t.Helper()
	testkit.Must(s.t, json.Unmarshal(s.want(s.url+"/api/v1"+path, auditor, http.StatusOK), into))
}

// siteState is what /api/v1/site says.
type siteState struct {
	State, Work    string
	Current, Alarm bool
	Signed         int64
}

func (s *site) standing() (now siteState) {
	s.t.Helper()
	s.read("/site", &now)
	return now
}

func (s *site) await(what string, holds func(siteState) bool) {
	s.t.Helper()
	testkit.Eventually(s.t, s.name+" "+what, func() bool { return holds(s.standing()) })
}

func (s *site) awaitSigned(seq int64) {
	s.t.Helper()
	s.await("has both signatures", func(now siteState) bool { return now.Signed == seq })
}

func (s *site) awaitLog(text string) {
	s.t.Helper()
	testkit.Eventually(s.t, s.name+" logs "+text, func() bool { return strings.Contains(s.Output(), text) })
}

func (s *site) wantMetrics(lines ...string) {
	s.t.Helper()
	s.want("http://"+s.metrics+"/metrics", "", http.StatusOK, lines...)
}

// wantClosed checks that a sound command gets a 503 with the rule, and leaves no entry.
func (s *site) wantClosed(rule string) {
	s.t.Helper()
	before := s.head()
	status, answer := s.try(s.url, locoRequest)
	if status != http.StatusServiceUnavailable || !strings.Contains(string(answer), `"`+rule+`"`) || s.head() != before {
		s.t.Fatalf("%s answers a command with %d %s", s.name, status, answer)
	}
}

// wantNoFork checks that the store has never raised the alarm.
func (s *site) wantNoFork() {
	s.t.Helper()
	var evidence string
	if s.open().DB().QueryRow(`SELECT evidence FROM forks`).Scan(&evidence) == nil {
		s.t.Errorf("%s has raised the alarm: %.300s", s.name, evidence)
	}
}

// unverified counts the sections that wait for their dispatchers.
func (s *site) unverified() (sections int) {
	s.t.Helper()
	testkit.Must(s.t, s.desk().Read(s.t.Context(), record.Actor{Role: record.Auditor}, func(tx *record.Tx) error {
		for _, section := range tx.Net.Sections {
			sections += min(len(border.SectionOf(tx, section.ID).Unverified), 1)
		}
		return nil
	}))
	return sections
}

// save runs a backup command, and returns its file.
func (s *site) save(flags string) string {
	s.t.Helper()
	file := filepath.Join(s.t.TempDir(), s.name+".gz")
	s.kordon(0, "", "backup "+file+" "+flags)
	return file
}

// clone returns a site with this one's address, key and tokens, on another store.
func (s *site) clone(empty emptyStore) *site {
	c := newSite(s.t, s.name, empty)
	c.address, c.url, c.urls = s.address, s.url, s.urls
	c.net, c.tokens, c.key, c.flags, c.trains = s.net, s.tokens, s.key, s.flags, s.trains+100
	return c
}

// snapshot is a clone with the SQLite store as it is now, as if the disk had been imaged.
func (s *site) snapshot() *site {
	c := s.clone(sqlite)
	s.execute(`VACUUM INTO $1`, filepath.Join(c.at.Dir, "kordon.db"))
	return c
}

func (s *site) signs(c *checkpoint.Checkpoint) bool {
	key, err := loadKey(s.key+".pub", checkpoint.ParsePublic)
	testkit.Must(s.t, err)
	return c != nil && c.SignedBy(key)
}

// prover returns what runs "checkpoint check" with both railways' keys.
func prover(t testing.TB, west, east *site) func(status int, pattern, journal string, signatures []byte) {
	return func(status int, pattern, journal string, signatures []byte) {
		t.Helper()
		file := filepath.Join(t.TempDir(), "signatures.json")
		testkit.Must(t, os.WriteFile(file, signatures, 0o600))
		commandLine(t)(status, pattern, fmt.Sprintf("checkpoint check %s %s --public-key %s.pub --peer-key %s.pub", journal, file, west.key, east.key))
	}
}

// wantJournalled checks that each site has all that was acknowledged, once each.
func (tr *traffic) wantJournalled(sites ...*site) {
	tr.t.Helper()
	for _, s := range sites {
		s.kordon(0, "whole", "verify")
		testkit.Must(tr.t, s.open().Read(tr.t.Context(), func(now *store.Snapshot) error {
			entries, err := now.Journal(0, int(now.Head.Seq))
			entries = slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Key == "" || e.Key == "duty" })
			if int64(len(entries)) != tr.acks.Load() {
				tr.t.Errorf("%d commands were acknowledged, and %s has %d", tr.acks.Load(), s.name, len(entries))
			}
			for _, e := range entries {
				if key, _ := tr.keys.Load(e.Seq); key != e.Key || !e.OK {
					tr.t.Fatalf("entry %d of %s is %q, but was acknowledged as %q", e.Seq, s.name, e.Key, key)
				}
			}
			return err
		}))
	}
}
