package store_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

func nothing(*store.Writer) error { return nil }

func backup(t *testing.T, st *store.Store) []byte {
	t.Helper()
	var file bytes.Buffer
	_, err := st.Backup(t.Context(), &file, nil)
	must(t, err)
	return file.Bytes()
}

func TestABackupGoesToTheOtherDatabaseAndBackUnchanged(t *testing.T) {
	first := sample(t, store.Location{Dir: t.TempDir()})
	file := backup(t, first)
	for _, at := range []store.Location{{URL: testkit.Postgres(t).URL}, {Dir: t.TempDir()}} {
		st := testkit.OpenStore(t, at)
		must(t, st.Restore(t.Context(), bytes.NewReader(file), nil, nothing))
		must(t, st.Verify(t.Context(), nil))
		if !bytes.Equal(backup(t, st), file) || head(t, st) != head(t, first) {
			t.Errorf("%+v does not hold what was backed up", at)
		}
		if got, _, err := st.File(t.Context(), store.FileHash(photo)); !bytes.Equal(got, photo) {
			t.Errorf("the attachment is %q: %v", got, err)
		}
		must(t, st.WriteOnce(t.Context(), "anna", "k", func(_ *store.Writer, first *store.Entry) error {
			if first == nil || first.Seq != 4 {
				t.Errorf("the key leads to %+v", first)
			}
			return nil
		}))
		wantFault(t, st.Restore(t.Context(), bytes.NewReader(file), nil, nothing), "not_empty", 0)
	}
}

func TestBackupAndVerifyWorkWhileOthersWrite(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		st := sample(t, at)
		ctx, stop := context.WithCancel(t.Context())
		var writer sync.WaitGroup
		writer.Go(func() {
			for range 2000 {
				if st.Write(ctx, count) != nil {
					return
				}
			}
		})
		defer writer.Wait()
		defer stop()
		for range 5 {
			restored := testkit.OpenStore(t, store.Location{Dir: t.TempDir(), Scratch: true})
			must(t, restored.Restore(ctx, bytes.NewReader(backup(t, st)), nil, nothing))
			must(t, restored.Verify(ctx, nil))
			must(t, st.Verify(ctx, nil))
		}
	})
}

// edited returns a backup with one piece of its text replaced.
func edited(t *testing.T, file []byte, old, replacement string) []byte {
	t.Helper()
	unzipped, err := gzip.NewReader(bytes.NewReader(file))
	must(t, err)
	text, err := io.ReadAll(unzipped)
	must(t, err)
	var out bytes.Buffer
	zipped := gzip.NewWriter(&out)
	_, err = io.WriteString(zipped, strings.Replace(string(text), old, replacement, 1))
	must(t, errors.Join(err, zipped.Close()))
	return out.Bytes()
}

func TestABadBackupIsRefusedAndLeavesTheStoreEmpty(t *testing.T) {
	source := sample(t, store.Location{Dir: t.TempDir(), Scratch: true})
	file := backup(t, source)
	var export bytes.Buffer
	_, err := source.Export(t.Context(), &export, nil)
	must(t, err)
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		st := testkit.OpenStore(t, at)
		restore := func(file []byte) error { return st.Restore(t.Context(), bytes.NewReader(file), nil, nothing) }
		wantFault(t, restore(nil), "not_backup", 0)
		wantFault(t, restore([]byte("SQLite format 3\x00")), "not_backup", 0)
		wantFault(t, restore(export.Bytes()), "journal_only", 0)
		wantFault(t, restore(edited(t, file, `"schema":`, `"schema":99`)), "newer", 0)
		wantFault(t, restore(edited(t, file, "arrived", "derived")), "altered", 3)
		wantFault(t, restore(edited(t, file, `"table":"files"`, `"table":"records"`)), "damaged", 5)
		wantFault(t, restore(edited(t, file, `"sha256"`, `"sha\"256"`)), "damaged", 5)
		for size := 0; size < len(file); size += 1 + size%97 {
			if _, ok := errors.AsType[store.Error](restore(file[:size])); !ok {
				t.Errorf("the first %d of %d bytes were not refused", size, len(file))
			}
		}
		wantFault(t, restore(file[:len(file)-1]), "damaged", 5)
		must(t, restore(file))
	})
}
