package signin_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/signin"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

var must = testkit.Must

func add(t *testing.T, a *signin.Accounts, name string) signin.User {
	t.Helper()
	must(t, a.Add(t.Context(), signin.User{Name: name, Role: record.Dispatcher, At: "zahony"}))
	u, err := a.User(t.Context(), name)
	must(t, err)
	return u
}

func wantKey(t *testing.T, err error, key string) {
	t.Helper()
	if r, ok := errors.AsType[*record.Refusal](err); !ok || r.Key != key {
		t.Errorf("got %v, want %s", err, key)
	}
}

func opens(t *testing.T, a *signin.Accounts, kind signin.Kind, secret string) bool {
	t.Helper()
	_, _, err := a.Identify(t.Context(), kind, secret)
	if !errors.Is(err, signin.ErrDenied) {
		must(t, err)
	}
	return err == nil
}

func session(t *testing.T, a *signin.Accounts, u signin.User) string {
	t.Helper()
	secret, err := a.StartSession(t.Context(), u, "")
	must(t, err)
	return secret
}

func token(t *testing.T, a *signin.Accounts, u signin.User) string {
	t.Helper()
	secret, err := a.NewToken(t.Context(), u.Name, "script")
	must(t, err)
	return secret
}

// One PostgreSQL server takes seconds to start, so the parts share it.
func TestAccounts(t *testing.T) {
	testkit.EachKind(t, func(t *testing.T, empty func(testing.TB) store.Location) {
		for name, part := range map[string]func(*testing.T, *signin.Accounts, *store.Store){
			"names":                     testNames,
			"passwords":                 testPasswords,
			"no secret is stored":       testNoSecretIsStored,
			"lifetimes":                 testLifetimes,
			"revoking":                  testRevoking,
			"limits of credentials":     testCredentialLimits,
			"the log has no gaps":       testLog,
			"people from a provider":    testAdmit,
			"a lost store is no denial": testLostStore,
		} {
			t.Run(name, func(t *testing.T) {
				st := testkit.OpenStore(t, empty(t))
				part(t, signin.New(st), st)
			})
		}
	})
}

func testNames(t *testing.T, a *signin.Accounts, _ *store.Store) {
	add(t, a, "dispatcher@zahony#2")
	for key, users := range map[string][]signin.User{
		"invalid.user_taken": {{Name: "dispatcher@zahony#2"}, {Name: "Dispatcher@Zahony#2"}},
		"invalid.user_name":  {{}, {Name: "a b"}, {Name: "\u0430nna"}, {Name: "-a"}, {Name: strings.Repeat("a", 101)}},
		"invalid.control":    {{Name: "a", FullName: "x\x00"}, {Name: "a", FullName: "x\u202e"}, {Name: "a", Phone: "\xff"}},
		"invalid.too_long":   {{Name: "a", FullName: strings.Repeat("ї", 101)}},
		"invalid.choice":     {{Name: "a", Lang: "de"}},
	} {
		for _, u := range users {
			wantKey(t, a.Add(t.Context(), u), key)
		}
	}
	must(t, a.Add(t.Context(), signin.User{Name: "b", FullName: norm.NFD.String(" Példa \t Győző ")}))
	if u, err := a.User(t.Context(), "B"); err != nil || u.Name != "b" || u.FullName != "Példa Győző" {
		t.Errorf("got %+v, %v", u, err)
	}
	_, err := a.User(t.Context(), "nobody\x00")
	wantKey(t, err, "refusal.input.not_found/user")
}

func testPasswords(t *testing.T, a *signin.Accounts, _ *store.Store) {
	ctx, u := t.Context(), add(t, a, "night.dispatcher")
	denied := func(name, password string) {
		t.Helper()
		if _, err := a.Check(ctx, name, password); !errors.Is(err, signin.ErrDenied) {
			t.Errorf("%q with %q: %v", name, password, err)
		}
	}
	denied(u.Name, "")
	denied("nobody", "")
	before := session(t, a, u)
	oneTime, err := a.ResetPassword(ctx, u)
	must(t, err)
	if got, err := a.Check(ctx, u.Name, oneTime); err != nil || !got.OneTime || opens(t, a, signin.Session, before) {
		t.Fatalf("after a reset: %+v, %v", got, err)
	}
	wantKey(t, a.SetPassword(ctx, u, "одинадцять!", ""), "invalid.password_length")
	wantKey(t, a.SetPassword(ctx, u, oneTime, ""), "invalid.password_known")
	wantKey(t, a.SetPassword(ctx, u, "Night.Dispatcher", ""), "invalid.password_known")

	const chosen = "зелений ключ"
	here, elsewhere := session(t, a, u), session(t, a, u)
	_, kept, err := a.Identify(ctx, signin.Session, here)
	must(t, err)
	must(t, a.SetPassword(ctx, u, chosen, kept.ID))
	if !opens(t, a, signin.Session, here) || opens(t, a, signin.Session, elsewhere) {
		t.Error("a new password must end every session but the one that set it")
	}
	if got, err := a.Check(ctx, u.Name, norm.NFD.String(chosen)); err != nil || got.OneTime || !got.HasPassword {
		t.Errorf("from a keyboard that does not compose letters: %+v, %v", got, err)
	}
	denied(u.Name, oneTime)
	must(t, a.SetDisabled(ctx, u, true))
	denied(u.Name, chosen)
}

func testNoSecretIsStored(t *testing.T, a *signin.Accounts, st *store.Store) {
	u := add(t, a, "a")
	password, err := a.ResetPassword(t.Context(), u)
	must(t, err)
	secrets := []string{password, token(t, a, u), session(t, a, u)}
	var stored string
	must(t, st.DB().QueryRowContext(t.Context(), `SELECT (SELECT password FROM users)
		|| (SELECT string_agg(id || label, ' ') FROM credentials) || (SELECT string_agg(detail, ' ') FROM admin_log)`).Scan(&stored))
	if !strings.HasPrefix(stored, "$argon2id$v=19$m=19456,t=2,p=1$") ||
		slices.ContainsFunc(secrets, func(secret string) bool { return strings.Contains(stored, secret) }) {
		t.Errorf("stored: %s", stored)
	}
	if head, err := st.Head(t.Context()); err != nil || head.Seq != 0 {
		t.Errorf("the journal has %d entries: %v", head.Seq, err)
	}
}

func testLifetimes(t *testing.T, a *signin.Accounts, _ *store.Store) {
	now := testkit.Start
	a.Clock = func() time.Time { return now }
	u := add(t, a, "a")
	busy, idle, script := session(t, a, u), session(t, a, u), token(t, a, u)
	for day := 1; day <= 7; day++ {
		if now = now.Add(signin.SessionIdle); !opens(t, a, signin.Session, busy) {
			t.Fatalf("a session in daily use ended on day %d", day)
		}
		if day == 2 && opens(t, a, signin.Session, idle) {
			t.Error("a session outlived two idle days")
		}
	}
	if now = now.Add(time.Second); opens(t, a, signin.Session, busy) || !opens(t, a, signin.Token, script) {
		t.Error("after a week, the session must have ended and the token not")
	}
	if held, err := a.Credentials(t.Context(), u); err != nil || len(held) != 1 || !held[0].Used.Equal(now) {
		t.Errorf("listed: %+v, %v", held, err)
	}
}

func testRevoking(t *testing.T, a *signin.Accounts, _ *store.Store) {
	ctx, u, other := t.Context(), add(t, a, "a"), add(t, a, "b")
	first, second, browser := token(t, a, u), token(t, a, u), session(t, a, u)
	if opens(t, a, signin.Session, first) || opens(t, a, signin.Token, browser) {
		t.Error("a secret passed for one of another kind")
	}
	_, c, err := a.Identify(ctx, signin.Token, first)
	must(t, err)
	if opens(t, a, signin.Token, c.ID) {
		t.Error("the stored hash passed for the token")
	}
	if must(t, a.Revoke(ctx, other, c.ID)); !opens(t, a, signin.Token, first) {
		t.Error("a token was revoked as somebody else's")
	}
	if must(t, a.Revoke(ctx, u, c.ID)); opens(t, a, signin.Token, first) || !opens(t, a, signin.Token, second) {
		t.Error("revoking must end that token alone")
	}
	must(t, a.SetDisabled(ctx, u, true))
	_, err = a.NewToken(ctx, u.Name, "")
	wantKey(t, err, "invalid.user_disabled")
	if must(t, a.SetDisabled(ctx, u, false)); opens(t, a, signin.Token, second) || opens(t, a, signin.Session, browser) {
		t.Error("enabling brought old secrets back")
	}
}

func testCredentialLimits(t *testing.T, a *signin.Accounts, _ *store.Store) {
	now := testkit.Start
	a.Clock = func() time.Time { now = now.Add(time.Second); return now }
	u := add(t, a, "a")
	oldest, second := session(t, a, u), session(t, a, u)
	for range signin.MaxCredentials - 1 {
		session(t, a, u)
		token(t, a, u)
	}
	if opens(t, a, signin.Session, oldest) || !opens(t, a, signin.Session, second) {
		t.Error("one session too many must displace the oldest alone")
	}
	token(t, a, u)
	_, err := a.NewToken(t.Context(), u.Name, "")
	wantKey(t, err, "invalid.tokens")
}

func testLog(t *testing.T, a *signin.Accounts, _ *store.Store) {
	var admins errgroup.Group
	for i := range 12 {
		admins.Go(func() error {
			return a.By("admin").Add(t.Context(), signin.User{Name: fmt.Sprint("u", i), At: []string{"zahony", "chop"}[i%2]})
		})
	}
	must(t, admins.Wait())
	all, err := a.Log(t.Context(), []string{"zahony", "chop"}, 0, 100)
	if err != nil || len(all) != 12 || all[0].Seq != 12 || all[0].Admin != "admin" {
		t.Fatalf("got %+v, %v", all, err)
	}
	own, err := a.Log(t.Context(), []string{"chop"}, 0, 4)
	must(t, err)
	rest, err := a.Log(t.Context(), []string{"chop"}, own[3].Seq, 4)
	if err != nil || len(rest) != 2 {
		t.Errorf("second page: %+v, %v", rest, err)
	}
}

func testAdmit(t *testing.T, a *signin.Accounts, _ *store.Store) {
	net, err := network.Builtin(network.Default)
	must(t, err)
	ctx, u := t.Context(), add(t, a, "a")
	_, err = a.ResetPassword(ctx, u)
	must(t, err)
	stranger := func(who signin.Identity) {
		t.Helper()
		_, err := a.Admit(ctx, net, who)
		wantKey(t, err, "refusal.auth.forbidden/stranger")
	}
	him, successor := signin.Identity{Railway: "MAV", Subject: "1", Name: "A"}, signin.Identity{Railway: "MAV", Subject: "2", Name: "a"}
	stranger(signin.Identity{Railway: "UZ", Subject: "1", Name: "a"})
	stranger(signin.Identity{Railway: "MAV", Subject: "1", Name: "nobody"})
	for range 2 {
		if got, err := a.Admit(ctx, net, him); err != nil || got.Name != "a" || got.OneTime || got.HasPassword {
			t.Errorf("got %+v, %v", got, err)
		}
	}
	stranger(successor)
	_, err = a.ResetPassword(ctx, u)
	must(t, err)
	_, err = a.Admit(ctx, net, successor)
	must(t, err)
	must(t, a.SetDisabled(ctx, u, true))
	stranger(successor)
}

func testLostStore(t *testing.T, a *signin.Accounts, st *store.Store) {
	secret := token(t, a, add(t, a, "a"))
	must(t, st.DB().Close())
	if _, _, err := a.Identify(t.Context(), signin.Token, secret); !errors.Is(err, store.ErrUnavailable) {
		t.Errorf("got %v", err)
	}
}
