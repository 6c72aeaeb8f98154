package pages_test

import (
	"bytes"
	"crypto/ed25519"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/checkpoint"
	"kordon/gateway/desk"
	"kordon/gateway/replica"
	"kordon/gateway/signin"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
	"kordon/templates/paper/papertest"
)

// twoSites has train 45210 out from Záhony, and a copy that follows through a proxy.
type twoSites struct {
	first, second *site.Site
	proxy         *httptest.Server
	behind        atomic.Pointer[site.Site] // Nil while the link is down.
	keys          checkpoint.Keys           // The first site's.
}

func newTwoSites(t *testing.T) *twoSites {
	t.Parallel()
	ours, theirs := ed25519.NewKeyFromSeed(bytes.Repeat([]byte{1}, 32)), ed25519.NewKeyFromSeed(bytes.Repeat([]byte{2}, 32))
	keysOf := func(own, peer ed25519.PrivateKey) checkpoint.Keys {
		return checkpoint.Keys{Own: own, Peers: checkpoint.Keys{Own: peer}.Public()}
	}
	s := &twoSites{keys: keysOf(ours, theirs)}
	s.first = s.serve(t, testkit.NewShift(t).OnDuty("zahony", "loop3"))
	for _, post := range []string{"dispatcher@zahony", "dispatcher@loop3", "admin@UZ", "system@MAV"} {
		s.first.As(post)
	}
	s.send(s.first, "45210", 3)
	s.proxy = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if to := s.behind.Load(); to == nil {
			w.WriteHeader(http.StatusBadGateway)
		} else if target, err := url.Parse(to.URL); err == nil {
			httputil.NewSingleHostReverseProxy(target).ServeHTTP(w, r)
		}
	}))
	t.Cleanup(s.proxy.Close)
	s.behind.Store(s.first)
	s.second = s.first.Follower(s.proxy.URL, keysOf(theirs, ours))
	return s
}

func (s *twoSites) serve(t *testing.T, shift *testkit.Shift) *site.Site {
	return site.Serve(t, shift, func(app *web.App) { app.Sites.Keys = s.keys }).Watched()
}

// send takes a train from Záhony to Loop 3 through so many of its four steps.
func (*twoSites) send(at *site.Site, train string, steps int) {
	const zahony, loop3 = "dispatcher@zahony", "dispatcher@loop3"
	at.Do(zahony, "train.plan", testkit.With{
		"train": train, "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": at.Desk.Now().Add(7 * time.Hour),
	})
	for _, step := range []func(){
		func() { at.Do(zahony, "line.request", testkit.With{"train": train, "to": "loop3"}) },
		func() { at.Do(loop3, "line.grant", testkit.With{"train": train, "gauge": 1435}) },
		func() { at.Do(zahony, "line.depart", testkit.With{"train": train}) },
		func() { at.Do(loop3, "line.arrive", testkit.With{"train": train}) },
	}[:steps] {
		at.Wait(5 * time.Minute)
		step()
	}
}

func await(t *testing.T, at *site.Site, what string, holds func(replica.Standing) bool) {
	t.Helper()
	testkit.Eventually(t, what, func() bool { return holds(at.App.Sites.Standing()) })
}

func TestACopySaysWhatItIsOnPagesAndPapers(t *testing.T) {
	s := newTwoSites(t)
	loop3, work := s.second.As("dispatcher@loop3"), `<a href="`+s.proxy.URL+`">`
	for _, path := range []string{"/board", "/handover", "/plan", "/account", "/handbook", "/signin"} {
		loop3.Get(path+"?lang=en").Want(http.StatusOK, "This is a copy, for reading only.", "It is up to date as of", work)
	}
	s.first.As("dispatcher@loop3").Get("/board?lang=en").Want(http.StatusOK, "nobody on duty").Without("This is a copy", "data-closed", "· at his screen")
	s.second.Nobody().Get("/signin?lang=en").Want(http.StatusOK, "keeps its own passwords")
	loop3.Get("/board?lang=en").Want(http.StatusOK, ">free<").Without("/state/pdf")
	loop3.Get("/board?lang=uk").Want(http.StatusOK, "Це копія, лише для читання.", "45210")
	loop3.Post("/do/line.arrive?train=45210&lang=hu").Want(http.StatusServiceUnavailable, "semmi sem rögzült", s.proxy.URL)
	s.second.As("clerk@UZ").Command("line.arrive", nil).Want(http.StatusServiceUnavailable, `"service.follower"`)

	s.first.As("driver@MAV")
	s.first.Do("dispatcher@zahony", "train.driver", testkit.With{"train": "45210", "driver": "driver@MAV"})
	s.second.Level(s.first)
	s.behind.Store(nil)
	await(t, s.second, "the link's loss", func(s replica.Standing) bool { return !s.Current() })
	trip := s.second.As("driver@MAV").Get("/trip/sheet.pdf?lang=en").Want(http.StatusOK)
	if text := papertest.Text(t, []byte(trip.Body)); !strings.Contains(text, "This is a copy") {
		t.Errorf("the trip sheet does not say where it is from: %s", text)
	}
	loop3.Get("/board?lang=en").Want(http.StatusOK, "under a minute old", "The main server does not answer.", work, "was free; not known now", "/state/pdf").
		Without("It is up to date", ">free<")
	loop3.Get("/handover?lang=en").Want(http.StatusOK, "no train on record").Without(": free")
	loop3.Get("/readyz").Want(http.StatusOK)
	loop3.API("/site").Want(http.StatusOK, `"state":"copy"`, `"current":false`)
	level := strings.Join(strings.Fields(s.second.Desk.Printer("en", "loop3").Moment(s.second.App.Sites.Standing().Copy.Level)), " ")
	for _, paper := range []string{"state", "handover", "books/register"} {
		text := strings.Join(strings.Fields(papertest.Text(t, []byte(loop3.API("/"+paper+"/pdf?lang=en").Want(http.StatusOK).Body))), " ")
		for _, want := range []string{"45210", "This is a copy", "Trains may have moved since", s.proxy.URL, "as of " + level} {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q: %s", paper, want, text)
			}
		}
	}
}

func TestAnOpenBoardLearnsOfALostLinkAndOfARetirement(t *testing.T) {
	s, browser := newTwoSites(t), site.Browser(t)
	const offers = `(some) => [...document.querySelectorAll("[form=do], [data-ask]")].some((e) => e.checkVisibility()) === some`
	worked := s.first.Window(t, browser, "dispatcher@loop3", "/board?lang=uk").Until(offers, true)
	copied := s.second.Window(t, browser, "dispatcher@loop3", "/board?lang=hu").See("Naprakész").Until(offers, false)
	s.behind.Store(nil)
	copied.See("A fő kiszolgáló nem válaszol.").See("szabad volt; most nem ismert")
	s.behind.Store(s.first)
	copied.See("Naprakész")
	worked.Press("Додатковий поїзд").Fill("train", "45298")
	_, err := s.first.Desk.Retire(t.Context(), record.Actor{User: "admin@UZ", Role: record.Admin, At: "UZ"}, "second")
	testkit.Must(t, err)
	worked.See("Цей сервер передав роботу серверу «second»").Until(offers, false).See("Набране не записано").See("був вільний")
	copied.See("A fő kiszolgáló átadta a munkát ennek: „second”")
	s.second.As("dispatcher@loop3").Get("/board?lang=en").Want(http.StatusOK).Without("Work is done at")
}

func TestACopyOffersNoUploadOrEditor(t *testing.T) {
	s, browser := newTwoSites(t), site.Browser(t)
	const offers = `(some) => document.readyState === "complete" && some === [...document.querySelectorAll(
		"main :is([type=file], form[method=post] button.primary, a[href^='/lists/new'], a[href^='/dayplan/offer'])")].some((e) => e.checkVisibility())`
	for post, paths := range map[string][]string{"dispatcher@zahony": {"/plan", "/catch-up", "/do/train.plan"}, "controller@UZ": {"/dayplan"}} {
		for _, path := range paths {
			s.first.Window(t, browser, post, path).Until(offers, true)
			s.second.Window(t, browser, post, path).Until(offers, false)
		}
	}
}

func TestAnOpenBoardGoesBackWithAServerThatHasLostEntries(t *testing.T) {
	s, browser := newTwoSites(t), site.Browser(t)
	var backup bytes.Buffer
	_, err := s.first.Desk.Store().Backup(t.Context(), &backup, nil)
	testkit.Must(t, err)
	s.first.Do("dispatcher@loop3", "line.arrive", testkit.With{"train": "45210"})
	s.send(s.first, "45212", 4)
	board := s.first.WindowAt(t, browser, s.proxy.URL, "dispatcher@loop3", "/board?lang=en").See("Záhony – Loop 3 free")
	t.Cleanup(func() { s.behind.Store(nil); s.proxy.CloseClientConnections() })

	config := desk.Config{Store: testkit.NewStore(t, true)}
	_, err = desk.Restore(t.Context(), config, &backup, nil)
	testkit.Must(t, err)
	restored := s.serve(t, testkit.ShiftOn(t, config, s.first.Desk.Now()))
	s.behind.Store(nil)
	s.proxy.CloseClientConnections()
	board.SignIn(restored, "dispatcher@loop3")
	s.behind.Store(restored)
	board.See("Záhony – Loop 3 taken not verified")
}

func TestTheCopysAdminIsToldWhoCouldNotSignIn(t *testing.T) {
	s := newTwoSites(t)
	admin, accounts := s.second.As("admin@UZ"), s.second.App.Accounts
	locked := func() site.Answer { return admin.Get("/admin/sites?lang=en").Want(http.StatusOK) }
	locked().Want(http.StatusOK, "Could not sign in here: 5 of 5.", `dispatcher@zahony <span class="badge alarm">on duty`, "system@MAV", "No mail server is set")

	_, err := accounts.ResetPassword(t.Context(), signin.User{Name: "dispatcher@zahony"})
	testkit.Must(t, err)
	s.second.As("system@MAV")
	locked().Want(http.StatusOK, "Could not sign in here: 4 of 5.", "dispatcher@loop3", "dispatcher@zahony", "has not used his one-time password").
		Without("system@MAV")

	s.first.As("admin@MAV").Get("/admin/sites?lang=en").Want(http.StatusOK, "<code>second</code>", "auditor@UZ#9").Without("Could not sign in")
	site.New(t).As("admin@MAV").Get("/admin/sites?lang=en").Want(http.StatusOK, "No other server keeps a copy", "have not countersigned")
}

func TestAStatementSaysWhetherBothRailwaysHaveSignedIt(t *testing.T) {
	s := newTwoSites(t)
	signedUpTo := func(at *site.Site) (seq int64) {
		head, err := s.first.Desk.Store().Head(t.Context())
		testkit.Must(t, err)
		await(t, at, "both signatures", func(s replica.Standing) bool { return s.Signed.Seq() == head.Seq })
		return head.Seq
	}
	rates := testkit.With{"valid_from": "2026-01-01", "currency": "CHF", "shunting_per_hour": "60", "light_engine_per_km": "2", "step_minutes": 1}
	s.first.Do("clerk@UZ", "tariff.approve", testkit.With{"tariff": s.first.ID("clerk@MAV", "tariff.set", rates)})
	before := signedUpTo(s.first)
	s.behind.Store(nil)
	await(t, s.second, "the link's loss", func(s replica.Standing) bool { return !s.Current() })
	page := "/statements/" + s.first.ID("clerk@MAV", "statement.draw", testkit.With{"month": "2026-12"}) + "?lang=en"
	s.first.As("clerk@UZ").Get(page).Want(http.StatusOK, fmt.Sprintf("signed the journal up to entry %d ", before), "not yet this statement")

	s.behind.Store(s.first)
	for _, at := range []*site.Site{s.first, s.second} {
		signed := fmt.Sprintf("Both railways have signed the journal up to entry %d ", signedUpTo(at))
		at.As("clerk@UZ").Get(page).Want(http.StatusOK, signed, "includes this statement")
		at.As("auditor@UZ").Get("/journal?lang=en").Want(http.StatusOK, signed)
	}
}

func TestAForkRaisesTheAlarmOnBothSitesAndShowsWhatWouldBeLost(t *testing.T) {
	s := newTwoSites(t)
	var backup bytes.Buffer
	_, err := s.first.Desk.Store().Backup(t.Context(), &backup, nil)
	testkit.Must(t, err)
	s.first.Do("dispatcher@loop3", "line.arrive", testkit.With{"train": "45210"})
	s.send(s.first, "45212", 4)
	s.send(s.first, "45214", 3)
	s.second.Level(s.first)

	config := desk.Config{Store: testkit.NewStore(t, true)}
	last, err := desk.Restore(t.Context(), config, &backup, nil)
	testkit.Must(t, err)
	restored := s.serve(t, testkit.ShiftOn(t, config, s.first.Desk.Now()))
	s.behind.Store(restored)
	const alarm = "records have been found to differ"
	for _, at := range []*site.Site{restored, s.second} {
		await(t, at, "the alarm", func(s replica.Standing) bool { return s.Alarms > 0 })
		at.As("dispatcher@zahony").Get("/board?lang=en").Want(http.StatusOK, alarm)
		at.Nobody().Get("/signin?lang=en").Want(http.StatusOK).Without(alarm)
	}
	forks, err := replica.Forks(t.Context(), s.second.Desk.Store())
	testkit.Must(t, err)
	admin, page := s.second.As("admin@UZ"), "/journal/forks/"+forks[0].ID
	admin.Get("/journal?lang=en").Want(http.StatusOK, page, fmt.Sprintf("has other entries than this server from entry %d on", last.Seq+1))
	rows := strings.Split(admin.Get(page+"?lang=en").Want(http.StatusOK).Body, `<th scope="row">`)[1:]
	for i, want := range [][2]string{{"45210", "report the rest on the board"}, {"45212", "Catch up a paper log"}, {"45214", "still on the line"}} {
		if len(rows) != 3 || !strings.HasPrefix(rows[i], want[0]) || !strings.Contains(rows[i], want[1]) {
			t.Fatalf("movement %d is not %v: %q", i+1, want, rows)
		}
	}

	admin.Post("/admin/sites", "fork", forks[0].ID).WantRedirect("/admin/sites?done=fork_noted")
	admin.Get("/journal?lang=en").Want(http.StatusOK, alarm, "looked into: admin@UZ") // It is still being offered.
	s.behind.Store(s.first)
	await(t, s.second, "the true history", replica.Standing.Current)
	admin.Get("/journal?lang=en").Want(http.StatusOK, page).Without(alarm)
}
