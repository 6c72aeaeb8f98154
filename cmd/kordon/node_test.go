//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// TestMain lets the test binary stand in for the program, so that a test can kill a real process.
func TestMain(m *testing.M) {
	switch os.Getenv("RUN_AS") {
	case "kordon":
		profileUntilAsked(os.Getenv("PROFILE"))
		main()
	case "baseline":
		serveBaseline(os.Args[1], os.Args[2], os.Args[3])
	}
	os.Exit(m.Run())
}

// process is a running node, or a baseline.
type process struct {
	*testkit.Daemon
	url string
}

func startAs(t testing.TB, role, address string, args ...string) process {
	t.Helper()
	p, env, quit := process{url: "http://" + address}, []string{"RUN_AS=" + role}, os.Kill
	if *profiles != "" && role == "kordon" {
		name := strings.NewReplacer("/", "-", ":", "-").Replace(t.Name() + "-" + address + ".prof")
		env, quit = append(env, "PROFILE="+filepath.Join(*profiles, name)), syscall.SIGUSR1
	}
	p.Daemon = testkit.StartDaemon(t, func() *exec.Cmd {
		cmd := exec.Command(os.Args[0], args...)
		cmd.Env = env
		return cmd
	}, func() bool {
		response, err := http.Head(p.url + "/healthz") // Any answer shows that it serves.
		return err == nil && response.Body.Close() == nil
	}, quit)
	return p
}

// service is one store, its people and any number of nodes.
type service struct {
	t      testing.TB
	at     store.Location
	store  *store.Store
	net    *network.Network
	flags  []string
	nodes  []process
	urls   []string // Where clients go.
	tokens map[string]string
	client *http.Client
	turn   atomic.Int64
	second *service // Another site among the urls, which has tokens of its own.
}

// newService gives each of the posts, as "ROLE@WHERE", a token.
func newService(t testing.TB, at store.Location, posts ...string) *service {
	t.Helper()
	return newServiceOn(t, nil, at, posts...)
}

func newServiceOn(t testing.TB, net *network.Network, at store.Location, posts ...string) *service {
	t.Helper()
	s := &service{
		t: t, at: at, store: testkit.OpenStore(t, at), tokens: map[string]string{},
		flags:  []string{"--data=" + at.Dir, "--database=" + at.URL},
		client: &http.Client{Timeout: time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 64}},
	}
	t.Cleanup(s.client.CloseIdleConnections)
	d, err := desk.Open(t.Context(), desk.Config{Store: s.store, Network: net})
	testkit.Must(t, err)
	s.net = d.Network()
	s.meet(posts...)
	return s
}

func (s *service) meet(posts ...string) {
	s.t.Helper()
	accounts := signin.New(s.store)
	for _, post := range posts {
		actor, err := replay.Step{As: post}.Actor(s.net)
		testkit.Must(s.t, err)
		testkit.Must(s.t, accounts.Meet(s.t.Context(), &actor))
		s.tokens[post], err = accounts.NewToken(s.t.Context(), post, "")
		testkit.Must(s.t, err)
	}
}

// start adds a node.
func (s *service) start(flags ...string) process {
	s.t.Helper()
	address := testkit.FreeAddress(s.t)
	node := startAs(s.t, "kordon", address, append(append([]string{"serve", "--listen=" + address}, s.flags...), flags...)...)
	s.nodes, s.urls = append(s.nodes, node), append(s.urls, node.url)
	return node
}

func (s *service) board(url string) *testkit.Board {
	s.t.Helper()
	return testkit.OpenBoardWith(s.t, &http.Client{Transport: s.client.Transport}, url+"/events", s.tokens["dispatcher@zahony"])
}

// order is a command as a script gives it.
type order struct {
	as, command, key string
	with             testkit.With
}

// send makes one request. Its status is zero if there was no answer.
func (s *service) send(method, url, as string, body []byte, headers ...string) (status int, answer []byte) {
	if s.second != nil && strings.HasPrefix(url, s.second.urls[0]+"/") {
		return s.second.send(method, url, as, body, headers...)
	}
	request, _ := http.NewRequestWithContext(s.t.Context(), method, url, bytes.NewReader(body)) // The tests' URLs parse.
	request.Header.Set("Authorization", "Bearer "+s.tokens[as])
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := s.client.Do(request)
	if err != nil {
		return 0, []byte(err.Error())
	}
	defer response.Body.Close()
	if answer, err = io.ReadAll(response.Body); err != nil {
		return 0, []byte(err.Error())
	}
	return response.StatusCode, answer
}

func (s *service) get(url, as string) (int, []byte) { return s.send(http.MethodGet, url, as, nil) }

func (s *service) try(url string, o order) (int, []byte) {
	input, _ := json.Marshal(o.with)
	return s.send(http.MethodPost, url+"/api/v1/commands/"+o.command, o.as, input, "Idempotency-Key", o.key)
}

// insist does what a sound script does: it asks the nodes in turn until one gives an answer.
func (s *service) insist(into any, ask func(url string) (int, []byte)) {
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		status, answer := ask(s.urls[int(s.turn.Add(1))%len(s.urls)])
		if status != 0 && status != http.StatusTooManyRequests && status <= 500 && json.Unmarshal(answer, into) == nil {
			return
		}
		if s.t.Failed() {
			return // The first failure has said it all.
		}
		if time.Now().After(deadline) {
			s.t.Errorf("no node answers: %d %s", status, answer)
			return
		}
	}
}

func (s *service) give(o order) (outcome desk.Outcome) {
	s.insist(&outcome, func(url string) (int, []byte) { return s.try(url, o) })
	return outcome
}

// do gives a command that must succeed, and returns its entry's number.
func (s *service) do(o order) int64 {
	outcome := s.give(o)
	if !outcome.OK && !s.t.Failed() {
		s.t.Errorf("%+v: %s %s", o, outcome.Rule, outcome.Message.In("en"))
	}
	return outcome.Seq
}

// lane is a track that one client has to himself.
type lane struct {
	from, to string
	gauge    int
}

var (
	lanes       = []lane{{"zahony", "loop3", 1520}, {"loop3", "chop", 1520}, {"chop", "loop3", 1435}, {"solovka", "batyovo", 1520}}
	dispatchers = []string{"dispatcher@zahony", "dispatcher@loop3", "dispatcher@chop", "dispatcher@solovka", "dispatcher@batyovo"}
)

func (s *service) takeDuty() {
	for post := range s.tokens {
		if strings.HasPrefix(post, "dispatcher@") {
			s.do(order{as: post, command: "duty.take", key: "duty", with: testkit.With{}})
		}
	}
}

// The steps of a run.
const (
	planStep = iota
	requestStep
	grantStep
	departStep
	arriveStep
	runSteps
)

// run returns the five commands that take a train over the lane, each with its own key.
func (l lane) run(number int, now time.Time) []order {
	train, sender, receiver := fmt.Sprint(number), "dispatcher@"+l.from, "dispatcher@"+l.to
	departs := now.Add(7 * time.Hour).UTC().Truncate(time.Minute)
	orders := []order{
		{as: sender, command: "train.plan", with: testkit.With{
			"kind": "freight", "gauge": l.gauge, "from": l.from, "to": l.to, "departs": departs,
		}},
		{as: sender, command: "line.request", with: testkit.With{"to": l.to}},
		{as: receiver, command: "line.grant", with: testkit.With{"gauge": l.gauge}},
		{as: sender, command: "line.depart", with: testkit.With{}},
		{as: receiver, command: "line.arrive", with: testkit.With{}},
	}
	for i, o := range orders {
		o.with["train"], orders[i].key = train, fmt.Sprint(train, " ", o.command, " ", now.Unix())
	}
	return orders
}
