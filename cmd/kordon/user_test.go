package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// onStore returns a function that runs a command line on a store, and wants an exit status and a
// pattern in all that it prints. It returns the standard output.
func onStore(t *testing.T, dir string) func(status int, pattern, line string) string {
	return commandLine(t, "--data="+dir)
}

// commandLine is [onStore] with any flags, or none.
func commandLine(t testing.TB, flags ...string) func(status int, pattern, line string) string {
	return func(status int, pattern, line string) string {
		t.Helper()
		var out, messages strings.Builder
		root := rootCommand()
		root.SetOut(&out)
		root.SetErr(&messages)
		root.SetArgs(slices.Concat([]string{"--lang=en"}, flags, strings.Fields(line)))
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // For a service that should have refused to start.
		defer cancel()
		if got := run(ctx, root); got != status || !regexp.MustCompile(pattern).MatchString(out.String()+messages.String()) {
			t.Fatalf("kordon %s: exit %d, want %d and %q\n%s%s", line, got, status, pattern, &out, &messages)
		}
		return strings.TrimSuffix(out.String(), "\n")
	}
}

func TestUserCommands(t *testing.T) {
	dir := t.TempDir()
	kordon := onStore(t, dir)
	kordon(1, "--role: .* is not one of: dispatcher", "user add a --role king --at MAV")
	kordon(1, "--at: .*zahony, loop3", "user add a --role dispatcher --at MAV")
	kordon(1, "--at: .*MAV, UZ", "user add a --role clerk --at zahony")
	kordon(1, "nevű felhasználó", "user token a --lang hu")
	password := kordon(0, "one-time", "user add a --role dispatcher --at chop --full-name Приклад")
	kordon(1, "already", "user add A --role clerk --at UZ")
	token := kordon(0, `^kordon_\w{26}\n$`, "user token a")
	kordon(0, `a +dispatcher +chop +Приклад +one-time`, "user list")

	st := testkit.OpenStore(t, store.Location{Dir: dir})
	accounts := signin.New(st)
	_, err := accounts.Check(t.Context(), "a", password)
	testkit.Must(t, err)
	_, _, err = accounts.Identify(t.Context(), signin.Token, token)
	testkit.Must(t, err)
	if head, err := st.Head(t.Context()); err != nil || head.Seq != 0 {
		t.Errorf("the journal has %d entries: %v", head.Seq, err)
	}

	kordon(1, "--at: ", "user change a --role clerk")
	kordon(0, "^$", "user change a --role clerk --at UZ")
	kordon(0, "^$", "user revoke a")
	if _, _, err = accounts.Identify(t.Context(), signin.Token, token); err == nil {
		t.Error("the token outlived its revocation")
	}
	kordon(0, "^$", "user disable a")
	kordon(0, `a +clerk +UZ +Приклад +disabled`, "user list")
	kordon(0, "^$", "user enable a")
	if kordon(0, "one-time", "user reset a") == password {
		t.Error("the same password again")
	}
}

func TestReplayGivesItsPeopleAccounts(t *testing.T) {
	kordon := onStore(t, t.TempDir())
	scenario := filepath.Join(t.TempDir(), "shift.jsonl")
	testkit.Must(t, os.WriteFile(scenario, []byte(`{"at":"2027-01-11T09:55:00+01:00","as":"dispatcher@zahony#2","do":"duty.take"}`), 0o600))
	kordon(0, "one-time", "user add trainer --role admin --at MAV")
	t.Chdir(filepath.Dir(scenario))
	kordon(0, `"ok":true`, "replay shift.jsonl")
	kordon(0, "^kordon_", "user token dispatcher@zahony#2")
	kordon(0, "one-time", "user add late --role customs --at eperjeske")
}

func TestServeChecksItsFilesBeforeItStarts(t *testing.T) {
	kordon := onStore(t, t.TempDir())
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("ours.toml", []byte("[\"format.month\"]\nhu = \"{{.month}}\"\n"), 0o600))
	kordon(1, `ours.toml: format.month \(hu\): the field {{.year}} is missing`, "serve --listen 127.0.0.1:0 --wording ours.toml")
	kordon(1, `ours.toml: line 1: unknown key`, "serve --listen 127.0.0.1:0 --oidc ours.toml")
}

func TestTheNetworkThatUserAddNamesIsTheStores(t *testing.T) {
	dir := t.TempDir()
	kordon := onStore(t, dir)
	kordon(0, "one-time", "user add a --role admin --at MAV --network line-98")
	kordon(0, "one-time", "user add b --role dispatcher --at tallya")
	d, err := desk.Open(t.Context(), desk.Config{Store: testkit.OpenStore(t, store.Location{Dir: dir})})
	testkit.Must(t, err)
	if d.Network().ID != "line-98" {
		t.Errorf("a plain start works %s", d.Network().ID)
	}
	kordon(0, `"ok":true`, "replay --network line-98 "+dutyScenario(t, "duty.jsonl", "tallya"))
}
