package drivers_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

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
	w.Open("/handbook/search?lang=uk&q=рентген").See(saved).See("сканувальн").See("Знайдено: ")
	w.Until(`() => document.querySelector("[name=q]").value === "рентген" && !document.body.innerText.includes("Негайно зупиніться!")`)
	w.Open("/handbook/search?lang=uk&q=сигнал+А+Захонь").See("Вхідний світлофор A")
	w.Open("/handbook/quiz?lang=uk").Until(`() => {
		const [first, second] = document.querySelectorAll(".question");
		first.querySelectorAll("input")[first.dataset.right].click();
		second.querySelectorAll("input")[second.dataset.right === "0" ? 1 : 0].click();
		document.querySelector("[name=mark]").click();
		return document.querySelectorAll(":checked").length === 2 && second.innerText.includes("✗");
	}`).See("Правильно: 1 з 10")

	cut(false)
	w.Open("/trip").Until(`(saved) => !document.body.innerText.includes(saved)`, saved).See("відкривається й без зв’язку")
	w.Until(`() => (document.querySelector("form[action='/signout']").submit(), true)`)
	w.Until(`() => location.pathname === "/signin" && document.readyState === "complete"`)

	cut(true)
	w.Open("/handbook?lang=uk").See(saved).See("Довідник прикордонного руху")
	if n := w.MustEval(personalCopies).Int(); n != 0 {
		t.Errorf("%d copies still name the driver or his train", n)
	}
	w.Open("/trip").See("Цю поїздку не збережено")
}

func TestOfflineEachTrainKeepsItsOwnOrdersAndSigningOutHolds(t *testing.T) {
	browser := site.Browser(t)
	s, _ := tripSite(t)
	s.Do("dispatcher@batyovo", "train.plan", testkit.With{
		"train": "45213", "kind": "freight", "gauge": 1520, "from": "batyovo", "to": "solovka", "departs": testkit.Start.Add(9 * time.Hour),
	})
	s.Do("dispatcher@batyovo", "train.driver", testkit.With{"train": "45213", "driver": "driver@UZ"})
	base, cut := cuttable(t, s)
	w := s.WindowAt(t, browser, base, "driver@UZ", "/trip?lang=uk").See("відкривається й без зв’язку")

	cut(true)
	const shows = `(train, orders) => document.querySelector("h1")?.innerText.includes(train) && document.querySelectorAll("[id^=order-]").length === orders`
	w.Open("/trip").Until(shows, "45211", 1)
	w.Until(`() => (document.querySelectorAll(".tabs a")[1].click(), true)`).Until(shows, "45213", 0)
	w.Until(`() => (window.before = true, document.querySelector("a[href^='/talk']").click(), true)`).Until(`() => !window.before`).Until(shows, "45213", 0)
	w.Until(`() => (document.querySelector("[data-leaving]").requestSubmit(), true)`).See("Ви вийшли із системи")

	cut(false)
	w.Open("/trip").Until(`() => location.pathname === "/signin"`)
}

func TestASwipePinsNothing(t *testing.T) {
	s, _ := tripSite(t)
	w := s.Window(t, site.Browser(t), "driver@UZ", "/trip?lang=en").See("Train 45211")
	w.Until(`() => {
		const button = document.querySelector("[formaction*=acknowledge]");
		button.scrollIntoView();
		const { x, y } = button.getBoundingClientRect();
		return button.dispatchEvent(new PointerEvent("pointermove", { bubbles: true, pointerType: "touch", clientX: x + 5, clientY: y + 5 }));
	}`)
	w.MustEval(`() => { document.documentElement.style.overflowAnchor = "none"; document.querySelector("#train").append("x", document.createElement("hr")) }`)
	s.Do("dispatcher@solovka", "restriction.add", testkit.With{"to": "batyovo", "from_km": 5, "to_km": 6, "speed_kmh": 33, "reason": "track_works"})
	if w.See("33").MustEval(`() => Boolean(document.querySelector(".pinned"))`).Bool() {
		t.Error("a card is pinned where the finger left the screen")
	}
}
