package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// dutyScenario writes a scenario in which each place in turn takes duty, and returns its name.
func dutyScenario(t *testing.T, name string, places ...string) string {
	var lines strings.Builder
	for _, place := range places {
		lines.WriteString(`{"at":"2027-01-11T06:00:00Z","as":"dispatcher@` + place + `","do":"duty.take"}` + "\n")
	}
	testkit.Must(t, os.WriteFile(name, []byte(lines.String()), 0o600))
	return name
}

func TestBackupRestoreVerifyAndRebuild(t *testing.T) {
	t.Chdir(t.TempDir())
	kordon := onStore(t, "old")
	for _, job := range []string{"verify", "rebuild", "backup b.gz"} {
		kordon(1, "no store there", job)
	}
	kordon(0, "", "replay "+dutyScenario(t, "shift", "zahony", "chop"))
	token := kordon(0, "", "user token dispatcher@chop")
	old := testkit.OpenStore(t, store.Location{Dir: "old"})
	u, _, err := signin.New(old).Identify(t.Context(), signin.Token, token)
	testkit.Must(t, err)
	session, err := signin.New(old).StartSession(t.Context(), u, "")
	testkit.Must(t, err)

	kordon(0, "entry 3", "backup b.gz")
	kordon(1, "exists already", "backup b.gz")
	kordon(1, "not empty", "restore b.gz")
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		kordon, database := onStore(t, at.Dir), " --database="+at.URL
		kordon(1, "nem Kordon-mentés", "restore shift --lang=hu"+database)
		kordon(0, "entry 3 .* unverified", "restore b.gz"+database)
		kordon(0, "Last entry: 4", "verify"+database)
		accounts := signin.New(testkit.OpenStore(t, at))
		if got, _, err := accounts.Identify(t.Context(), signin.Token, token); err != nil || got != u {
			t.Errorf("the token is now of %+v: %v", got, err)
		}
		if _, _, err := accounts.Identify(t.Context(), signin.Session, session); err == nil {
			t.Error("a session came back to life")
		}
	})

	_, err = old.DB().Exec(`DELETE FROM records WHERE seq = 2`)
	testkit.Must(t, err)
	kordon(1, "entry 2 .*kordon rebuild", "verify")
	kordon(0, "Last entry: 3", "rebuild")
	_, err = old.DB().Exec(`UPDATE journal SET body = body || ' ' WHERE seq = 3`)
	testkit.Must(t, err)
	kordon(1, "Запис журналу № 3 змінено", "verify --lang=uk")
	kordon(1, "Entry 3 .* altered", "backup broken.gz")
	if left, _ := filepath.Glob("broken*"); left != nil {
		t.Errorf("a failed backup left %v", left)
	}
}

func TestCheckpointsProveWhetherHistoryWasRewritten(t *testing.T) {
	t.Chdir(t.TempDir())
	// offline has no store at all.
	offline := func(status int, says, line string) {
		t.Helper()
		var out strings.Builder
		root := rootCommand()
		root.SetArgs(strings.Fields("checkpoint --lang=en " + line))
		root.SetOut(&out)
		root.SetErr(&out)
		if got := run(t.Context(), root); got != status || !strings.Contains(out.String(), says) {
			t.Errorf("%s: exit %d: %s", line, got, &out)
		}
	}
	offline(0, "key.pub", "keygen key")
	offline(0, "other.pub", "keygen other")
	offline(1, "exists already", "keygen key")
	t.Setenv("KORDON_CHECKPOINT_KEY", "key")
	signed := map[string]string{}
	for name, places := range map[string][]string{
		"early": {"zahony"}, "true": {"zahony", "chop", "esen"}, "rewritten": {"zahony", "loop3", "esen"},
	} {
		kordon := onStore(t, name)
		kordon(0, "", "replay "+dutyScenario(t, name+".jsonl", places...))
		kordon(0, "", "backup --journal-only "+name+".gz")
		kordon(1, "not a private", "checkpoint sign --checkpoint-key key.pub")
		signed[name] = kordon(0, `"signature"`, "checkpoint sign") + "\n"
	}
	kept := signed["true"] + signed["early"]
	byPowerShell, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(kept, "\n", "\r\n"))
	testkit.Must(t, err)
	for name, text := range map[string]string{
		"kept": kept, "windows": byPowerShell, "empty": "", "forged": strings.Replace(kept, `"seq":4`, `"seq":3`, 1),
	} {
		testkit.Must(t, os.WriteFile(name, []byte(text), 0o600))
	}
	offline(0, "Up to entry 4", "check true.gz kept --public-key other.pub --public-key key.pub")
	offline(0, "Up to entry 4", "check true.gz windows --public-key key.pub")
	offline(1, "History has changed: up to entry 4", "check rewritten.gz kept --public-key key.pub")
	offline(1, "ends before entry 4", "check early.gz kept --public-key key.pub")
	offline(1, "proves nothing", "check true.gz forged --public-key key.pub")
	offline(1, "proves nothing", "check true.gz kept --public-key other.pub")
	offline(1, "no. 1 of a file is missing", "check true.gz empty --public-key key.pub")
	offline(1, "not a public", "check true.gz kept --public-key key")
}

func TestAdoptingANetwork(t *testing.T) {
	built, err := os.ReadFile("../../border/network/builtin/border.yaml")
	testkit.Must(t, err)
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("new.yaml", []byte(strings.Replace(string(built), "max_kmh: 20", "max_kmh: 25", 1)), 0o600))
	kordon := onStore(t, "data")
	kordon(0, "", "replay "+dutyScenario(t, "shift", "zahony"))
	kordon(0, "", "user add root --role admin --at UZ")
	kordon(1, "network adopt", "serve --listen 127.0.0.1:0 --network new.yaml")
	kordon(1, "admin", "network adopt new.yaml --as dispatcher@zahony")
	kordon(0, "in force from entry 3", "network adopt new.yaml --as root")
	kordon(1, "network adopt", "serve --listen 127.0.0.1:0 --network border")
	kordon(0, "", "verify")
}
