package drivers_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// cuttable puts a proxy before a site. Once it is cut, it drops every connection.
func cuttable(t *testing.T, s *site.Site) (base string, cut func(bool)) {
	t.Helper()
	target, err := url.Parse(s.URL)
	testkit.Must(t, err)
	var down atomic.Bool
	proxy := httputil.NewSingleHostReverseProxy(target)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if down.Load() {
			panic(http.ErrAbortHandler)
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(func() {
		down.Store(true)
		server.CloseClientConnections()
		server.Close()
	})
	return server.URL, func(to bool) {
		down.Store(to)
		server.CloseClientConnections()
	}
}

const personalCopies = `async () => {
	let n = 0;
	for (const name of await caches.keys()) {
		for (const copy of await (await caches.open(name)).matchAll()) n += /Поїзд № 45211|driver@UZ/.test(await copy.text());
	}
	return n;
}`

func TestTheHandbookAndTripOpenOfflineUntilSigningOutRemovesTheTrip(t *testing.T) {
	const saved = "Це копія, збережена"
	browser := site.Browser(t)
	s, _ := tripSite(t)
	base, cut := cuttable(t, s)
	w := s.WindowAt(t, browser, base, "driver@UZ", "/trip?lang=uk").See("відкривається й без зв’язку")
	w.Until(`(saved) => !document.body.innerText.includes(saved)`, saved)
	w.Until(`() => (document.querySelector("[formaction*=acknowledge]").click(), true)`).See("✓")

	cut(true)
	w.Open("/trip").See(saved).See("(0 хвилин тому)").See("Поїзд № 45211").See("✓")
	w.Until(`() => getComputedStyle(document.querySelector(".saved")).position === "sticky"`)
	if n := w.MustEval(personalCopies).Int(); n != 1 {
		t.Errorf("%d copies name the driver or his train, want only the trip", n)
	}
	w.Open("/handbook/signals/eperjeske?lang=uk").See(saved).See("не швидше 15 км/год") // Never opened before.
	w.Open("/handbook/search?q=x").See(saved).See("Негайно зупиніться!")

	cut(false)
	w.Open("/trip").Until(`(saved) => !document.body.innerText.includes(saved)`, saved).See("відкривається й без зв’язку")
	w.Until(`() => (document.querySelector("form[action='/signout']").submit(), true)`)
	w.Until(`() => location.pathname === "/signin" && document.readyState === "complete"`)

	cut(true)
	w.Open("/handbook?lang=uk").See(saved).See("Довідник прикордонного руху")
	if n := w.MustEval(personalCopies).Int(); n != 0 {
		t.Errorf("%d copies still name the driver or his train", n)
	}
	if err := w.Navigate(base + "/trip"); err == nil {
		t.Error("the trip still opens after signing out")
	}
}
