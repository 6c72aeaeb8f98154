package people_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"regexp"
	"strings"
	"testing"

	"kordon/border/record"
	"kordon/gateway/limit"
	"kordon/gateway/server"
	"kordon/gateway/signin"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
)

const goodPassword = "zöld jelző, szabad út"

func withPassword(t *testing.T, s *site.Site, name, at string) {
	t.Helper()
	u := signin.User{Name: name, Role: record.Dispatcher, At: at}
	testkit.Must(t, s.App.Accounts.Add(t.Context(), u))
	testkit.Must(t, s.App.Accounts.SetPassword(t.Context(), u, goodPassword, ""))
}

func signInAs(v *site.Visitor, name, password string) site.Answer {
	return v.Post("/signin", "name", name, "password", password)
}

func shownSecret(t *testing.T, a site.Answer) string {
	t.Helper()
	match := regexp.MustCompile(`class="secret">([^<]+)<`).FindStringSubmatch(a.Want(http.StatusOK).Body)
	if match == nil {
		t.Fatalf("no secret in\n%s", a.Body)
	}
	return match[1]
}

func TestSigningInAndOut(t *testing.T) {
	s := site.New(t)
	withPassword(t, s, "night", "zahony")
	v := s.Nobody()
	v.Get("/account?x=1").WantRedirect("/signin?next=%2Faccount%3Fx%3D1")
	v.Get("/signin").Want(http.StatusOK).Without("night", "/demo/signin")
	v.Post("/demo/signin", "user", "night").Want(http.StatusNotFound)
	signInAs(v, "night", "mistyped").Want(http.StatusUnauthorized, "password is wrong", `value="night"`).Without("mistyped")
	signInAs(v, `"><b>`, goodPassword).Want(http.StatusUnauthorized, "password is wrong").Without(`"><b>"`)
	signInAs(v, "night\x00\xff", strings.Repeat("x", 40<<10)).Want(http.StatusUnauthorized)
	v.Post("/signin", "name", " Night ", "password", goodPassword, "next", "//elsewhere.example").WantRedirect("/")
	v.Get("/account").Want(http.StatusOK, "this browser")

	copied := s.Nobody()
	home := httptest.NewRequest(http.MethodGet, s.URL, nil).URL
	copied.Client.Jar.SetCookies(home, v.Client.Jar.Cookies(home))
	copied.Get("/account").Want(http.StatusOK)
	v.Post("/signout").WantRedirect("/signin")
	copied.Get("/account").Want(http.StatusSeeOther) // The session is gone, not only its cookie.
}

func TestTheDemoSignsInWithOneClick(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t), func(app *web.App) { app.Demo = true })
	s.As("dispatcher@chop#2")
	v := s.Nobody()
	v.Get("/signin?lang=uk").Want(http.StatusOK, `value="dispatcher@chop#2"`, "Чоп")
	v.Post("/demo/signin", "user", "nobody").Want(http.StatusNotFound, "Користувача «nobody» немає")
	v.Post("/demo/signin", "user", "dispatcher@chop#2", "next", "/account").WantRedirect("/account")
	v.Get("/account").Want(http.StatusOK, "dispatcher@chop#2")
}

func TestAOneTimePasswordOpensOnlyItsReplacement(t *testing.T) {
	s := site.New(t)
	oneTime := shownSecret(t, s.As("admin@MAV").Post("/admin/add", "name", "new", "full_name", "Példa", "role", "dispatcher", "at", "zahony"))
	v := s.Nobody()
	signInAs(v, "new", oneTime).WantRedirect("/")
	v.Get("/account").WantRedirect("/account/password?next=%2Faccount")
	v.Post("/do/duty.take").WantRedirect("/account/password")
	v.Get("/api/v1/duties").Want(http.StatusForbidden, "one-time")
	v.Get("/account/password").Want(http.StatusOK).Without("present_password", "data-signed-in")
	choose := func(password, again string) site.Answer {
		return v.Post("/account/password", "new_password", password, "new_password_again", again, "next", "/account")
	}
	choose(goodPassword, "other").Want(http.StatusUnprocessableEntity, "differ").Without(goodPassword)
	choose("short", "short").Want(http.StatusUnprocessableEntity, "12 to 200")
	choose(oneTime, oneTime).Want(http.StatusUnprocessableEntity, "other than your present")
	choose(goodPassword, goodPassword).WantRedirect("/account")
	v.Get("/account").Want(http.StatusOK)
	signInAs(s.Nobody(), "new", oneTime).Want(http.StatusUnauthorized)

	// From now on, an unattended screen is not enough to take the account.
	choose("another long password", "another long password").Want(http.StatusUnprocessableEntity, "not your present password")
	v.Post("/account/password", "present_password", goodPassword, "new_password", "another long password",
		"new_password_again", "another long password").WantRedirect("/account?done=password")
}

func TestWrongPasswordsElsewhereCannotLockADispatcherOut(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t), func(app *web.App) { app.Limits = limit.Start(t.Context(), nil) })
	// Behind a proxy, so that the test can come from many addresses.
	proxied := httptest.NewServer(server.New(s.App, server.Options{Proxies: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}}))
	defer proxied.Close()
	s.URL = proxied.URL
	for name, at := range map[string]string{"day": "zahony", "night": "zahony", "other": "chop"} {
		withPassword(t, s, name, at)
	}
	station, chop := s.Nobody(), s.Nobody()
	signInAs(station, "day", goodPassword).WantRedirect("/")
	signInAs(chop, "other", goodPassword).WantRedirect("/")

	guesses := 0
	for address := range 7 {
		stranger := s.Nobody()
		stranger.Header.Set("X-Forwarded-For", fmt.Sprint("192.0.2.", address))
		for signInAs(stranger, "Night", "a guess").Status == http.StatusUnauthorized && guesses < 100 {
			guesses++
		}
		if address == 0 && guesses != 10 {
			t.Errorf("one address had %d guesses", guesses)
		}
	}
	if guesses < 50 || guesses > 55 { // A slow machine earns a few back.
		t.Errorf("all addresses had %d guesses", guesses)
	}
	for signInAs(chop, "night", "a guess").Status == http.StatusUnauthorized {
		if guesses++; guesses > 57 {
			t.Fatal("a browser of another post has tries of its own")
		}
	}
	// He has never signed in before, but his colleague has, at this computer.
	signInAs(station, "night", goodPassword).WantRedirect("/")
}

func TestOwnAccount(t *testing.T) {
	s := site.New(t)
	v := s.As("clerk@UZ")
	v.Get("/account?lang=hu").Want(http.StatusOK, "Saját fiók")
	v.Post("/account", "do", "save", "lang", "uk", "phone", strings.Repeat("1", 101)).
		Want(http.StatusUnprocessableEntity, `aria-invalid="true"`, strings.Repeat("1", 101), `value="uk" selected`)
	v.Post("/account", "do", "save", "lang", "uk", "phone", "<b>12-34").WantRedirect("/account?done=saved")
	v.Get("/account?done=saved").Want(http.StatusOK, "Збережено", "&lt;b&gt;12-34")
	v.Post("/account/password", "new_password", goodPassword, "new_password_again", goodPassword).WantRedirect("/account")
	signInAs(s.Nobody(), "clerk@UZ", goodPassword).Want(http.StatusUnauthorized) // Only an admin gives a first password.

	v.Token = shownSecret(t, v.Post("/account", "do", "token", "label", "ledger"))
	v.API("/jobs").Want(http.StatusOK)
	v.Get("/account").Want(http.StatusOK, "ledger").Without(v.Token)
	_, token, err := s.App.Accounts.Identify(t.Context(), signin.Token, v.Token)
	testkit.Must(t, err)
	s.As("clerk@MAV").Post("/account", "do", "revoke", "id", token.ID)
	v.API("/jobs").Want(http.StatusOK)
	v.Post("/account", "do", "revoke", "id", token.ID).WantRedirect("/account?done=revoked")
	v.API("/jobs").Want(http.StatusUnauthorized)
}

func TestLosingAccessEndsAnOpenEventStream(t *testing.T) {
	s := site.New(t)
	admin := s.As("admin@MAV")
	for i, do := range []string{"revoke_all", "reset", "disable", "save"} {
		v := s.As(fmt.Sprint("dispatcher@zahony#", i))
		stream, err := v.Client.Get(s.URL + "/events")
		if err != nil || stream.StatusCode != http.StatusOK {
			t.Fatal(stream, err)
		}
		admin.Post(fmt.Sprint("/admin/people/dispatcher@zahony%23", i), "do", do, "role", "clerk", "at", "MAV")
		ended := make(chan error, 1)
		defer stream.Body.Close()
		go func(body io.Reader) { _, err := io.Copy(io.Discard, body); ended <- err }(stream.Body)
		testkit.Eventually(t, "the stream ends after "+do, func() bool { return len(ended) == 1 })
	}
}

func TestANewcomersFirstSignInInABrowser(t *testing.T) {
	s := site.New(t)
	oneTime := shownSecret(t, s.As("admin@MAV").Post("/admin/add", "name", "new", "role", "dispatcher", "at", "zahony"))
	w := s.Window(t, site.Browser(t), "", "/account?lang=uk")
	w.Fill("name", "new").Fill("password", oneTime).Until(submit).See("одноразовим паролем")
	w.Fill("new_password", goodPassword).Fill("new_password_again", goodPassword).Until(submit).See("цей браузер")
	w.Press("Створити токен").See("kordon_")
	w.Until(`() => !document.cookie`) // No script can read a session.
}

const submit = `() => { document.querySelector("main button.primary").click(); return true }`
