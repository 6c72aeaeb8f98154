package site

import (
	"errors"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/cdp"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"kordon/gateway/testkit"
)

// Browser starts the installed Chromium, headless, for the length of the test.
func Browser(t testing.TB) *rod.Browser {
	t.Helper()
	start := launcher.New().Bin(testkit.Program(t, "chromium", "chromium-browser", "google-chrome")).
		Leakless(false).NoSandbox(os.Geteuid() == 0). // Chromium does not start as root with its sandbox.
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	address, err := start.Launch()
	testkit.Must(t, err)
	browser := rod.New().ControlURL(address).NoDefaultDevice()
	t.Cleanup(func() {
		start.Kill()
		start.Cleanup()
	})
	testkit.Must(t, browser.Connect())
	return browser
}

// Window is a browser window with cookies of its own. Its methods wait for what they need, and end
// the test with the page's text if it does not come.
type Window struct {
	*rod.Page
	t    testing.TB
	base string
}

// patience is long, because it only passes in full when a test fails.
const patience = 45 * time.Second

// Window opens a path, signed in as "ROLE@WHERE", or as nobody for "".
func (s *Site) Window(t testing.TB, browser *rod.Browser, post, path string) *Window {
	t.Helper()
	return s.WindowAt(t, browser, s.URL, post, path)
}

// WindowAt is [Site.Window] through another address, such as a proxy that the test can cut.
func (s *Site) WindowAt(t testing.TB, browser *rod.Browser, base, post, path string) *Window {
	t.Helper()
	w := &Window{Page: browser.MustIncognito().MustPage(), t: t, base: base}
	w.MustSetViewport(1366, 900, 1, false)
	if post != "" {
		w.SignIn(s, post)
	}
	return w.Open(path)
}

// SignIn gives the window a session of the site that answers at its address.
func (w *Window) SignIn(s *Site, post string) {
	w.t.Helper()
	home, err := url.Parse(s.URL)
	testkit.Must(w.t, err)
	session := s.As(post).Client.Jar.Cookies(home)[0]
	name := "kordon_session_" + w.base[strings.LastIndex(w.base, ":")+1:]
	w.MustSetCookies(&proto.NetworkCookieParam{Name: name, Value: session.Value, URL: w.base})
}

// Open goes to a path.
func (w *Window) Open(path string) *Window {
	w.t.Helper()
	w.must(path, w.Timeout(patience).Navigate(w.base+path))
	w.must(path, w.Timeout(patience).WaitLoad())
	return w
}

func (w *Window) must(what string, err error) {
	w.t.Helper()
	if err != nil {
		text, _ := w.Timeout(5 * time.Second).Eval(`() => document.body.innerText`)
		w.t.Fatalf("%s: %v\n%v", what, err, text)
	}
}

// Until waits for a JavaScript function to return true, across any navigation.
func (w *Window) Until(function string, args ...any) *Window {
	w.t.Helper()
	page := w.Timeout(patience)
	for {
		err := page.Wait(rod.Eval(`(...args) => document.readyState === "complete" && Boolean((`+function+`)(...args))`, args...))
		if _, replaced := errors.AsType[*cdp.Error](err); !replaced { // The browser has several words for it.
			w.must(function, err)
			return w
		}
	}
}

// See waits until the page shows a text.
func (w *Window) See(text string) *Window {
	w.t.Helper()
	return w.Until(`(text) => document.body?.innerText.replaceAll("\u00a0", " ").includes(text)`, text)
}

// Press works the visible button, link, label or summary whose text contains the given one, in an
// open dialog if there is one. It goes by the keyboard's kind of click, which no update delays.
func (w *Window) Press(text string) *Window {
	w.t.Helper()
	return w.Until(`(text) => {
		const scope = document.querySelector("dialog[open]") ?? document.querySelector("main");
		const control = [...scope?.querySelectorAll("button, a, label, summary") ?? []]
			.find((c) => c.checkVisibility() && c.innerText.replaceAll("\u00a0", " ").includes(text));
		if (!control || control.form?.ariaBusy) return false;
		control.click();
		return true;
	}`, text)
}

// Fill gives a visible form field its value.
func (w *Window) Fill(name, value string) *Window {
	w.t.Helper()
	return w.Until(`(name, value) => {
		const field = [...document.getElementsByName(name)].findLast((f) => f.checkVisibility());
		if (!field) return false;
		field.value = value;
		return field.dispatchEvent(new Event("input", {bubbles: true}));
	}`, name, value)
}

// Send submits the form of the open dialog.
func (w *Window) Send() *Window {
	w.t.Helper()
	return w.Until(`() => { const b = document.querySelector("dialog[open] button.primary"); b?.click(); return Boolean(b); }`)
}
