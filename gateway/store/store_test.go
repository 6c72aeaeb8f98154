package store_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"kordon/border/record"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

var must = testkit.Must

func row(id string, body any, tags ...string) record.Row {
	text, _ := json.Marshal(body)
	return record.Row{Table: "trains", ID: id, Tags: tags, Body: text}
}

func entry(w *store.Writer, rows ...record.Row) store.Entry {
	return store.Entry{Outcome: store.Outcome{OK: true, Seq: w.Head.Seq + 1}, Command: "test", Records: rows}
}

func put(t *testing.T, st *store.Store, rows ...record.Row) {
	t.Helper()
	must(t, st.Write(t.Context(), func(w *store.Writer) error { return w.Append(entry(w, rows...)) }))
}

func head(t *testing.T, st *store.Store) store.Head {
	t.Helper()
	head, err := st.Head(t.Context())
	must(t, err)
	return head
}

// model is the state as the plainest possible store would keep it: the records in order of making.
type model []record.Row

func (m model) with(rows []record.Row) model {
	m = slices.Clone(m)
	for _, r := range rows {
		if i := m.index(r.ID); i >= 0 {
			m[i] = r
		} else {
			m = append(m, r)
		}
	}
	return m
}

func (m model) index(id string) int {
	return slices.IndexFunc(m, func(r record.Row) bool { return r.ID == id })
}

func (m model) find(tag string, page record.Page) []record.Row {
	if m = slices.Clone(m); page.Newest {
		slices.Reverse(m)
	}
	if page.After != "" && m.index(page.After) < 0 {
		return []record.Row{}
	}
	found := []record.Row{}
	for _, r := range m[m.index(page.After)+1:] {
		if (tag == record.All || slices.Contains(r.Tags, tag)) && (page.Limit == 0 || len(found) < page.Limit) {
			found = append(found, r)
		}
	}
	return found
}

var someTags = []string{"due", "open", "поїзд <1>"}

func randomRows(r *rand.Rand) (rows []record.Row) {
	for _, n := range r.Perm(30)[:r.IntN(4)*r.IntN(6)] {
		var tags []string
		for _, tag := range someTags {
			if r.IntN(2) == 0 {
				tags = append(tags, tag)
			}
		}
		rows = append(rows, row(fmt.Sprint("Ő", n), fmt.Sprint("a\nb <", r.Int()), tags...))
	}
	return rows
}

func (m model) compare(t *testing.T, r *rand.Rand, s *store.Snapshot) {
	t.Helper()
	id := fmt.Sprint("Ő", r.IntN(30))
	got, ok, err := s.Get("trains", id)
	if i := m.index(id); err != nil || ok != (i >= 0) || ok && !reflect.DeepEqual(got, m[i]) {
		t.Fatalf("at %d, %s is %v, %v, %v", s.Head.Seq, id, got, ok, err)
	}
	for _, page := range []record.Page{{}, {Newest: true, Limit: 3}, {After: id, Limit: r.IntN(4), Newest: r.IntN(2) == 0}} {
		tag := append(someTags, record.All)[r.IntN(4)]
		got, err := s.Find("trains", tag, page)
		if want := m.find(tag, page); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("at %d, %s %+v: %v\n got %v\nwant %v", s.Head.Seq, tag, page, err, got, want)
		}
	}
}

// Two nodes write in random turns and sometimes give up, while readers look at the head, at the
// past, and at a head that the writers have left behind. No cache may ever show through.
func TestTwoNodesAgreeWithAModel(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		r := rand.New(rand.NewPCG(1520, 1435))
		nodes, history := []*store.Store{testkit.OpenStore(t, at), testkit.OpenStore(t, at)}, []model{nil}
		errGaveUp := errors.New("gave up")
		for step := range 400 {
			rows, before, givesUp := randomRows(r), history[len(history)-1], r.IntN(10) == 0
			must(t, nodes[r.IntN(2)].Read(t.Context(), func(reader *store.Snapshot) error {
				before.compare(t, r, reader)
				err := nodes[(step/20+r.IntN(10)/9)%2].Write(t.Context(), func(w *store.Writer) error {
					before.compare(t, r, w.Snapshot)
					must(t, w.Append(entry(w, rows...)))
					before.with(rows).compare(t, r, w.Snapshot)
					before.compare(t, r, reader)
					return map[bool]error{true: errGaveUp}[givesUp]
				})
				if !givesUp {
					must(t, err)
					history = append(history, before.with(rows))
				}
				before.compare(t, r, reader)
				then := r.Int64N(reader.Head.Seq + 1)
				history[then].compare(t, r, reader.AsOf(then))
				return nil
			}))
		}
		must(t, nodes[0].Verify(t.Context(), nil))
		must(t, nodes[0].Rebuild(t.Context(), nil))
		must(t, nodes[0].Verify(t.Context(), nil))
		must(t, nodes[0].Read(t.Context(), func(s *store.Snapshot) error {
			for then, m := range history {
				m.compare(t, r, s.AsOf(int64(then)))
			}
			return nil
		}))
	})
}

func count(w *store.Writer) error {
	var n int
	was, ok, err := w.Get("trains", "counter")
	if ok {
		err = json.Unmarshal(was.Body, &n)
	}
	return errors.Join(err, w.Append(entry(w, row("counter", n+1))))
}

func TestRacingWritersLoseNoUpdate(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		nodes := []*store.Store{testkit.OpenStore(t, at), testkit.OpenStore(t, at)}
		var writers sync.WaitGroup
		for i := range 16 {
			writers.Go(func() {
				for range 20 {
					if err := nodes[i%2].Write(t.Context(), count); err != nil {
						t.Error(err)
					}
					// A writer who declines must not spoil the transaction that he shares.
					_ = nodes[i%2].Write(t.Context(), func(*store.Writer) error { return errors.ErrUnsupported })
				}
			})
		}
		writers.Wait()
		must(t, nodes[0].Read(t.Context(), func(s *store.Snapshot) error {
			counter, _, err := s.Get("trains", "counter")
			if string(counter.Body) != "320" || s.Head.Seq != 320 {
				t.Errorf("counted to %s in %d entries", counter.Body, s.Head.Seq)
			}
			return err
		}))
		must(t, nodes[1].Verify(t.Context(), nil))
	})
}

func TestAPanicKeepsNothingAndFreesTheHead(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		st := testkit.OpenStore(t, at)
		func() {
			defer func() { _ = recover() }()
			_ = st.Write(t.Context(), func(w *store.Writer) error { must(t, count(w)); panic("a bug in a rule") })
		}()
		must(t, testkit.OpenStore(t, at).Write(t.Context(), count))
		must(t, st.Write(t.Context(), count))
		if got := head(t, st).Seq; got != 2 {
			t.Errorf("the head is at %d", got)
		}
	})
}

func TestNodesThatStartTogetherMigrateOnce(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		var nodes sync.WaitGroup
		for range 6 {
			nodes.Go(func() {
				st, err := store.Open(t.Context(), at)
				if err == nil {
					err = errors.Join(st.Write(t.Context(), count), st.Close())
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
		nodes.Wait()
		var steps int
		must(t, testkit.OpenStore(t, at).DB().QueryRow(`SELECT count(*) FROM goose_db_version WHERE version_id > 0`).Scan(&steps))
		if steps != store.Schema() {
			t.Errorf("%d migrations ran, want %d", steps, store.Schema())
		}
	})
}

func wantFault(t *testing.T, err error, kind string, seq int64) {
	t.Helper()
	if got, _ := errors.AsType[store.Error](err); got != (store.Error{Kind: kind, Seq: seq}) {
		t.Errorf("got %v, want %s at entry %d", err, kind, seq)
	}
}

func TestAMissingStoreAndThatOfAnotherReleaseAreRefused(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		_, err := store.OpenExisting(t.Context(), at)
		wantFault(t, err, "missing", 0)
		db := testkit.OpenStore(t, at).DB()
		_, err = db.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)`)
		must(t, err)
		_, err = store.Open(t.Context(), at)
		wantFault(t, err, "newer", 0)
		_, err = db.Exec(`DELETE FROM goose_db_version WHERE version_id > 1`)
		must(t, err)
		_, err = store.OpenExisting(t.Context(), at)
		wantFault(t, err, "older", 0)
	})
}

func TestANodeThatFreezesWithTheHeadStopsNobodyAndWritesNothing(t *testing.T) {
	t.Parallel()
	at := store.Location{URL: testkit.Postgres(t).URL}
	frozen, other := testkit.OpenStore(t, at), testkit.OpenStore(t, at)
	err := frozen.Write(t.Context(), func(w *store.Writer) error {
		must(t, other.Write(t.Context(), count))
		return w.Append(entry(w))
	})
	if !errors.Is(err, store.ErrUnavailable) || head(t, other).Seq != 1 {
		t.Errorf("the late write ended with %v", err)
	}
	must(t, frozen.Write(t.Context(), count))
}
