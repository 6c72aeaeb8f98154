package webhook_test

import (
	"bytes"
	"context"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/event"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/gateway/webhook"
)

var quick = webhook.Pace{
	Poll: 5 * time.Millisecond, Lease: 5 * time.Second, Patience: time.Minute, FirstRetry: time.Millisecond, LongestRetry: 10 * time.Millisecond,
}

type bench struct {
	*testkit.Shift
	t       *testing.T
	store   *store.Store
	program signin.User
}

func newBench(t *testing.T, st *store.Store) bench {
	b := bench{testkit.ShiftOn(t, desk.Config{Store: st}, testkit.Start).OnDuty("zahony"), t, st, signin.User{Name: "uz.feed", Role: record.System, At: "UZ"}}
	testkit.Must(t, signin.New(st).Add(t.Context(), b.program))
	return b
}

func (b bench) add(url string, types ...string) string {
	id, _, err := webhook.In(b.store).Add(b.t.Context(), url, b.program, types)
	testkit.Must(b.t, err)
	return id
}

func (b bench) send(st *store.Store, pace webhook.Pace) (stop func()) {
	ctx, cancel := context.WithCancel(b.t.Context())
	over := make(chan struct{})
	go func() { defer close(over); (&webhook.Sender{Store: st, Pace: pace}).Run(ctx) }()
	b.t.Cleanup(func() { <-over })
	return func() { cancel(); <-over }
}

// request makes n events, and returns their ids.
func (b bench) request(n int) (ids []string) {
	head, err := b.store.Head(b.t.Context())
	testkit.Must(b.t, err)
	for range n {
		b.Do("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
	}
	page, err := event.Read(b.t.Context(), b.store, event.Query{Reader: b.program.Actor(), From: event.Cursor{After: head.Seq}, Limit: n})
	testkit.Must(b.t, err)
	for _, e := range page.Events {
		ids = append(ids, e.ID)
	}
	return ids
}

func (b bench) status(id string) webhook.Status {
	all, err := webhook.In(b.store).Status(b.t.Context())
	testkit.Must(b.t, err)
	return all[slices.IndexFunc(all, func(s webhook.Status) bool { return s.ID == id })]
}

func (b bench) wantTaken(r *testkit.Receiver, want []string) {
	b.t.Helper()
	testkit.Eventually(b.t, "all is taken", func() bool { return len(r.Taken()) >= len(want) })
	if got := r.Taken(); !slices.Equal(got, want) {
		b.t.Fatalf("got  %q\nwant %q", got, want)
	}
}

func TestAReceiverThatFailsOrHangsLosesNothingAndDelaysNobody(t *testing.T) {
	b := newBench(t, testkit.NewStore(t, true))
	b.request(1) // Before the targets were there.
	sound, failing, hanging, picky := testkit.NewReceiver(t), testkit.NewReceiver(t), testkit.NewReceiver(t), testkit.NewReceiver(t)
	failing.Status.Store(http.StatusTemporaryRedirect)
	hanging.Status.Store(testkit.Hang)
	b.add(hanging.URL)
	b.add(picky.URL, "train.planned")
	id := b.add(strings.Replace(failing.URL, "//", "//me:hidden@", 1) + "/in?key=hidden")
	b.add(sound.URL)
	stop := b.send(b.store, quick)
	want := b.request(25)
	b.wantTaken(sound, want)
	testkit.Eventually(t, "it is retried", func() bool { return failing.Attempts.Load() > 3 && hanging.Attempts.Load() == 1 })
	if s := b.status(id); s.Waiting != 25 || s.Error != "HTTP 307 Temporary Redirect" || s.FailingSince.IsZero() || s.Address() != failing.URL+"/in" {
		t.Errorf("%s: %d wait, %+v", s.Address(), s.Waiting, s.Health)
	}
	failing.Status.Store(http.StatusOK)
	b.wantTaken(failing, want)
	testkit.Eventually(t, "it is up to date", func() bool { s := b.status(id); return s.Waiting == 0 && s.FailingSince.IsZero() })
	stop()

	impatient := quick
	impatient.Patience = 100 * time.Millisecond
	stop = b.send(b.store, impatient)
	testkit.Eventually(t, "a hanging request is given up", func() bool { return hanging.Attempts.Load() >= 3 })
	stop()
	hanging.Status.Store(http.StatusOK)
	b.send(b.store, quick)
	b.wantTaken(hanging, want)
	b.wantTaken(sound, append(want, b.request(1)...))
	b.wantTaken(picky, nil)
}

func TestDisablingResumingAndRemoving(t *testing.T) {
	b := newBench(t, testkit.NewStore(t, true))
	ctx, targets, accounts := t.Context(), webhook.In(b.store), signin.New(b.store)
	r, witness, other := testkit.NewReceiver(t), testkit.NewReceiver(t), b
	other.program.Name = "uz.other"
	testkit.Must(t, accounts.Add(ctx, other.program))
	target := b.status(b.add(r.URL)).Target
	other.add(witness.URL)
	b.send(b.store, quick)
	want := b.request(2)
	b.wantTaken(r, want)

	testkit.Must(t, accounts.SetDisabled(ctx, b.program, true))
	later := slices.Concat(want, b.request(10))
	b.wantTaken(witness, later)
	b.wantTaken(r, want)
	testkit.Must(t, targets.Resume(ctx, target, target.At.After+2))
	testkit.Must(t, accounts.SetDisabled(ctx, b.program, false))
	want = append(want, later[1:]...)
	b.wantTaken(r, want)

	testkit.Must(t, targets.Remove(ctx, target))
	b.wantTaken(witness, append(later, b.request(10)...))
	b.wantTaken(r, want)
}

func TestACursorBeyondTheHeadComesBackToIt(t *testing.T) {
	b, r := newBench(t, testkit.NewStore(t, true)), testkit.NewReceiver(t)
	id := b.add(r.URL)
	_, err := b.store.Exec(t.Context(), `UPDATE webhooks SET after_seq = 999`)
	testkit.Must(t, err)
	b.send(b.store, quick)
	testkit.Eventually(t, "it is back", func() bool { return b.status(id).At.After < 999 })
	b.wantTaken(r, b.request(1))
}

func TestOneNodeDeliversAtATime(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		b, r := newBench(t, testkit.OpenStore(t, at)), testkit.NewReceiver(t)
		id := b.add(r.URL)
		stop := b.send(b.store, quick)
		want := b.request(1)
		b.wantTaken(r, want)
		b.send(testkit.OpenStore(t, at), quick)
		want = append(want, b.request(30)...)
		b.wantTaken(r, want)
		testkit.Eventually(t, "it is saved", func() bool { return b.status(id).Waiting == 0 })
		stop()
		b.wantTaken(r, append(want, b.request(3)...))
	})
}

func TestARestoredStoreGoesOnWhereItsBackupWas(t *testing.T) {
	b, r := newBench(t, testkit.NewStore(t, true)), testkit.NewReceiver(t)
	id := b.add(r.URL)
	stop := b.send(b.store, quick)
	want := b.request(2)
	testkit.Eventually(t, "it is saved", func() bool { return b.status(id).Waiting == 0 })
	stop()
	want = append(want, b.request(2)...)
	var backup bytes.Buffer
	_, err := b.store.Backup(t.Context(), &backup, nil)
	testkit.Must(t, err)
	restored := testkit.NewStore(t, true)
	_, err = desk.Restore(t.Context(), desk.Config{Store: restored}, &backup, nil)
	testkit.Must(t, err)
	b.send(restored, quick)
	b.wantTaken(r, want)
}
