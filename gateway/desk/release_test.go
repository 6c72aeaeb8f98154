package desk_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/event"
	"kordon/gateway/replay"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

var newRelease = flag.String("new-release", "", "add this `release`'s store to testdata; once it is out, never again")

// Each release leaves its SQLite file and its backup in testdata, and every later one must take both.
func TestTheStoreOfEveryReleaseOpens(t *testing.T) {
	if *newRelease != "" {
		leaveStore(t, filepath.Join("testdata", *newRelease))
	}
	files, _ := filepath.Glob("testdata/*.db.gz")
	if len(files) == 0 {
		t.Fatal("no release has left a store")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			at := store.Location{Dir: t.TempDir()}
			unzipped, err := gzip.NewReader(bytes.NewReader(read(t, file)))
			testkit.Must(t, err)
			db, err := io.ReadAll(unzipped)
			testkit.Must(t, errors.Join(err, os.WriteFile(filepath.Join(at.Dir, "kordon.db"), db, 0o600)))
			backUpAsItIs(t, at)
			carryOn(t, at)
			testkit.EachStore(t, func(t *testing.T, at store.Location) {
				backup := read(t, strings.TrimSuffix(file, ".db.gz")+".backup.gz")
				_, err := desk.Restore(t.Context(), desk.Config{Store: testkit.OpenStore(t, at)}, bytes.NewReader(backup), nil)
				testkit.Must(t, err)
				carryOn(t, at)
			})
		})
	}
}

func read(t *testing.T, name string) []byte {
	t.Helper()
	file, err := os.ReadFile(name)
	testkit.Must(t, err)
	return file
}

// backUpAsItIs checks that an old store can be verified and backed up before it is upgraded.
func backUpAsItIs(t *testing.T, at store.Location) {
	st, err := store.OpenExisting(t.Context(), at)
	testkit.Must(t, err)
	var backup bytes.Buffer
	_, err = st.Backup(t.Context(), &backup, nil)
	testkit.Must(t, errors.Join(err, st.Verify(t.Context(), nil), st.Close()))
	_, err = desk.Restore(t.Context(), desk.Config{Store: testkit.NewStore(t, true)}, &backup, nil)
	testkit.Must(t, err)
}

// carryOn checks that an old store still knows its people, loses no field of a record and takes a command.
func carryOn(t *testing.T, at store.Location) {
	d := open(t, at)
	_, err := signin.New(d.Store()).User(t.Context(), "dispatcher@zahony")
	testkit.Must(t, err)
	testkit.Must(t, d.Store().Read(t.Context(), func(s *store.Snapshot) error {
		for _, resource := range desk.Resources() {
			rows, err := s.Find(resource.Name, record.All, record.Page{})
			testkit.Must(t, err)
			for _, row := range rows {
				strict := json.NewDecoder(bytes.NewReader(row.Body))
				strict.DisallowUnknownFields()
				if err := strict.Decode(reflect.New(resource.Type).Interface()); err != nil {
					t.Errorf("%s/%s: %v", row.Table, row.ID, err)
				}
			}
		}
		return nil
	}))
	page, err := event.Read(t.Context(), d.Store(), event.Query{Reader: record.Actor{Role: record.Auditor}, Types: []string{"train.arrived"}, Limit: 1})
	if err != nil || len(page.Events) != 1 {
		t.Errorf("its first arrival: %+v, %v", page, err)
	}
	if outcome := give(t, d, "zahony", "duty.take", "", nil); !outcome.OK || outcome.Seq < 100 {
		t.Errorf("taking duty: %+v", outcome)
	}
	testkit.Must(t, d.Store().Verify(t.Context(), nil))
}

// leaveStore plays examples into one store. They get in each other's way, which adds refusals.
func leaveStore(t *testing.T, name string) {
	at := store.Location{Dir: t.TempDir()}
	st := testkit.OpenStore(t, at)
	player, err := replay.NewPlayer(t.Context(), desk.Config{Store: st}, testkit.Start)
	testkit.Must(t, err)
	player.Meet = signin.New(st).Meet
	for _, example := range []string{
		"border/zahony-to-chop", "border/shunting-voucher-statement", "border/xray-late-notice-failed-scan",
		"border/retries", "border/extra-trains", "degraded/speed-restrictions", "degraded/telephone-working",
	} {
		steps, err := replay.Read(bytes.NewReader(read(t, "../../examples/"+example+".jsonl")))
		testkit.Must(t, err)
		for _, step := range steps {
			_, err := player.Play(t.Context(), step)
			testkit.Must(t, err)
		}
	}
	var backup, db bytes.Buffer
	_, err = st.Backup(t.Context(), &backup, nil)
	testkit.Must(t, errors.Join(err, st.Close()))
	zipped := gzip.NewWriter(&db)
	_, err = zipped.Write(read(t, filepath.Join(at.Dir, "kordon.db")))
	testkit.Must(t, errors.Join(err, zipped.Close(), os.MkdirAll("testdata", 0o755),
		os.WriteFile(name+".db.gz", db.Bytes(), 0o644), os.WriteFile(name+".backup.gz", backup.Bytes(), 0o644)))
}
