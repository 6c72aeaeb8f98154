package testkit

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/store"
)

// Start is where a shift's clock begins: 2027-01-11 00:00 in Budapest, a Monday.
var Start = time.Date(2027, 1, 10, 23, 0, 0, 0, time.UTC)

// With is a command's input.
type With = map[string]any

// Shift is a desk on a scratch store, with a clock that the test moves.
type Shift struct {
	*replay.Player
	t testing.TB
}

// NewShift returns a shift on the border.
func NewShift(t testing.TB) *Shift { return NewShiftOn(t, network.Default) }

// NewShiftOn returns a shift on a built-in network.
func NewShiftOn(t testing.TB, name string) *Shift {
	t.Helper()
	net, err := network.Builtin(name)
	Must(t, err)
	return ShiftOn(t, desk.Config{Store: NewStore(t, true), Network: net}, Start)
}

// NewStore returns an empty SQLite store. Only a benchmark needs one that is not scratch.
func NewStore(t testing.TB, scratch bool) *store.Store {
	t.Helper()
	st, err := store.Open(t.Context(), store.Location{Dir: t.TempDir(), Scratch: scratch})
	Must(t, err)
	t.Cleanup(func() { Must(t, st.Close()) })
	return st
}

// ShiftOn returns a shift at any desk, from any instant.
func ShiftOn(t testing.TB, config desk.Config, start time.Time) *Shift {
	t.Helper()
	player, err := replay.NewPlayer(t.Context(), config, start)
	Must(t, err)
	return &Shift{player, t}
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Wait moves the clock on.
func (s *Shift) Wait(d time.Duration) { s.SetClock(s.Desk.Now().Add(d)) }

// OnDuty puts "dispatcher@PLACE" on duty at each place.
func (s *Shift) OnDuty(places ...string) *Shift {
	s.t.Helper()
	for _, place := range places {
		s.Do("dispatcher@"+place, "duty.take", nil)
	}
	return s
}

// Try gives a command as "ROLE@WHERE" and returns its outcome, whatever it is.
func (s *Shift) Try(as, command string, with With) desk.Outcome {
	s.t.Helper()
	input, err := json.Marshal(with)
	Must(s.t, err)
	outcome, err := s.Play(s.t.Context(), replay.Step{At: s.Desk.Now(), As: as, Do: command, With: input})
	Must(s.t, err)
	return outcome
}

// Do gives a command that must succeed, and returns its result.
func (s *Shift) Do(as, command string, with With) map[string]any {
	s.t.Helper()
	outcome := s.Try(as, command, with)
	if !outcome.OK {
		s.t.Fatalf("%s %s %v: %s: %s", as, command, with, outcome.Rule, outcome.Message.In("en"))
	}
	var result map[string]any
	Must(s.t, json.Unmarshal(outcome.Result, &result))
	return result
}

// ID is [Shift.Do] for the id alone.
func (s *Shift) ID(as, command string, with With) string {
	s.t.Helper()
	id, _ := s.Do(as, command, with)["id"].(string)
	return id
}

// Refused gives a command that must be refused by the given rule.
func (s *Shift) Refused(rule, as, command string, with With) desk.Outcome {
	s.t.Helper()
	outcome := s.Try(as, command, with)
	if outcome.Rule != rule {
		s.t.Fatalf("%s %s %v: got %q (%s), want %q", as, command, with, outcome.Rule, outcome.Message.In("en"), rule)
	}
	return outcome
}

// Read looks at the state as "ROLE@WHERE".
func (s *Shift) Read(as string, read func(*record.Tx)) {
	s.t.Helper()
	actor, err := replay.Step{As: as}.Actor(s.Desk.Network())
	Must(s.t, err)
	Must(s.t, s.Desk.Read(s.t.Context(), actor, func(tx *record.Tx) error { read(tx); return nil }))
}

// Run plays a scenario file, and ends the test at the first expectation that is not met.
func (s *Shift) Run(path string) {
	s.t.Helper()
	file, err := os.Open(path)
	Must(s.t, err)
	defer file.Close()
	steps, err := replay.Read(file)
	Must(s.t, err)
	for _, step := range steps {
		outcome, err := s.Play(s.t.Context(), step)
		Must(s.t, err)
		unmet, err := s.Check(s.t.Context(), step, outcome)
		Must(s.t, err)
		if unmet != nil {
			s.t.Fatalf("%v\n%s %s\n%s", unmet, outcome.Rule, outcome.Message.In("en"), step.Note)
		}
	}
}

// RunScenarios plays every scenario file in a folder on a built-in network, each as a subtest.
func RunScenarios(t *testing.T, folder, networkName string) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(folder, "*.jsonl"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no scenarios in %s: %v", folder, err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".jsonl"), func(t *testing.T) {
			t.Parallel()
			NewShiftOn(t, networkName).Run(file)
		})
	}
}
