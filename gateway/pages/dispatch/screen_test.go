package dispatch_test

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestAThroughTrainCostsLoop3TwoClicks(t *testing.T) {
	s, browser := newPassing(t, testkit.NewShift(t)), site.Browser(t)
	s.restrict(20)
	s.Do(atChop, "train.driver", with{"train": "45211", "driver": "driver@MAV"})
	loop3, origin := s.Window(t, browser, atLoop3, "/board?lang=uk"), s.Window(t, browser, atChop, "/board?lang=en")
	loop3.MustEval(`() => { window.clicks = 0; document.addEventListener("click", () => window.clicks++, true) }`)
	origin.MustEval(`() => { window.open = (address) => window.paper = address }`)

	loop3.Press("Згода, 1435 + запит далі")
	origin.Press("Hand over and print the order").Send().Until(`() => /orders.*pdf$/.test(window.paper) && !document.querySelector("dialog[open]")`)
	s.Do(atZahony, "line.grant", with{"train": "45211", "gauge": 1435})
	origin.Press("Departed")
	loop3.Press("Прослідував").See("відправився о").Until(`() => !document.querySelector("#to-chop .entry")`)
	if clicks := loop3.MustEval(`() => window.clicks`).Int(); clicks != 2 || !s.train().Approaches("zahony") {
		t.Errorf("after %d clicks the train is at %+v", clicks, s.train().Position)
	}
}

// busyShift has Chop with a train coming and one to send, requests from both sides, two
// locomotives, two faults, a restriction, news, and a day's plan.
func busyShift(t *testing.T) *site.Site {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony", "loop3", "chop", "esen", "batyovo", "eperjeske", "solovka"))
	plan := func(train string, gauge int, from, to string, minutes int) {
		departs := testkit.Start.Add(8*time.Hour + time.Duration(minutes)*time.Minute)
		s.Do("dispatcher@"+from, "train.plan", with{"train": train, "kind": "freight", "gauge": gauge, "from": from, "to": to, "departs": departs})
	}
	type run struct {
		train    string
		gauge    int
		from, to string
		steps    int // Request, consent, departure.
	}
	runs := []run{
		{"2402", 1520, "loop3", "chop", 1}, {"2403", 1520, "chop", "loop3", 1}, {"2404", 1520, "loop3", "chop", 1},
		{"45210", 1435, "loop3", "chop", 3}, {"45301", 1435, "esen", "chop", 1}, {"2502", 1520, "chop", "esen", 2},
		{"2601", 1520, "batyovo", "esen", 3}, {"45602", 1435, "esen", "batyovo", 1},
		{"7011", 1435, "eperjeske", "zahony", 1}, {"7012", 1435, "zahony", "eperjeske", 1}, {"2330", 1520, "eperjeske", "solovka", 3},
	}
	for _, r := range runs {
		plan(r.train, r.gauge, r.from, r.to, 0)
	}
	for i := range 25 {
		ends := []string{"zahony", "chop", "zahony"}[i%2:]
		plan(fmt.Sprint(45220+i), 1435, ends[0], ends[1], 20+i*28)
	}
	s.Wait(8 * time.Hour)
	for _, r := range runs {
		s.Do("dispatcher@"+r.from, "line.request", with{"train": r.train, "to": r.to})
		if r.steps > 1 {
			s.Do("dispatcher@"+r.to, "line.grant", with{"train": r.train, "gauge": r.gauge})
		}
		if r.steps > 2 {
			s.Do("dispatcher@"+r.from, "line.depart", with{"train": r.train})
		}
	}
	s.Do(atChop, "restriction.add", with{"to": "esen", "from_km": 1, "to_km": 2, "speed_kmh": 20, "reason": "bridge_works"})
	s.Do(atZahony, "section.suspend", with{"to": "eperjeske", "reason": "obstruction"})
	s.Do(atZahony, "train.delay", with{"train": "45220", "minutes": 35, "reason": "border_check"})
	s.Do(atZahony, "train.cancel", with{"train": "45224", "reason": "no_locomotive"})
	s.Do(atZahony, "loco.request", with{"kind": "shunting", "gauge": 1520})
	s.Do(atChop, "loco.request", with{"kind": "shunting", "gauge": 1435})
	for _, finding := range []string{"Стрілка № 12 не має контролю", "Не горить лампа вхідного світлофора"} {
		s.Do(atChop, "fault.record", with{"finding": finding})
	}
	return s
}

// layoutFaults lists what needs action but is out of sight, and what overprints or spills over.
const layoutFaults = `() => {
	const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
	const box = (e) => e.getBoundingClientRect(), faults = [];
	for (const e of all("#now .card, #sections .card, #work .card, #faults, #plan [data-keyed]")) {
		if (box(e).bottom > innerHeight) faults.push("below the fold: " + e.textContent);
	}
	for (const e of all("#plan li")) {
		if (box(e).height > 32 || e.scrollWidth > e.clientWidth) faults.push("not one line: " + e.textContent);
	}
	const marks = all(".schematic text:not(.claim *), .schematic rect, .schematic .gate path"), frame = box(all("#line .scroll")[0]);
	marks.forEach((e, i) => {
		const a = box(e);
		if (a.left < frame.left || a.right > frame.right) faults.push("cut off: " + e.textContent);
		for (const other of marks.slice(i + 1)) {
			const b = box(other);
			if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) {
				faults.push("overprinted: " + (e.textContent || e.parentNode.textContent) + " and " + (other.textContent || other.parentNode.textContent));
			}
		}
	});
	if (document.documentElement.scrollWidth > innerWidth) faults.push("wider than the screen");
	return faults.join("\n");
}`

func TestABusyShiftFitsOneScreenInUkrainian(t *testing.T) {
	browser := site.Browser(t)
	open := func(s *site.Site, post, path string) *site.Window {
		w := s.Window(t, browser, post, path)
		w.MustSetViewport(1366, 768, 1, false)
		if height := w.MustEval(`() => document.querySelector(".top").offsetHeight`).Int(); height > 50 {
			t.Errorf("the top bar of %s is %d pixels high", post, height)
		}
		return w
	}
	check := func(s *site.Site, post string) *site.Window {
		w := open(s, post, "/board?lang=uk")
		if faults := w.MustEval(layoutFaults).Str(); faults != "" {
			t.Errorf("%s:\n%s", post, faults)
		}
		w.MustScreenshot(filepath.Join(t.ArtifactDir(), post+".png"))
		return w
	}
	s := busyShift(t)
	const counts = `() => ["#waiting", "#news", "#sections", "#locomotives", "#faults"].map((id) => document.querySelectorAll(id + " .entry").length).join()`
	if got := check(s, atChop).MustEval(counts).Str(); got != "3,2,3,2,2" {
		t.Errorf("the board has %s requests, news, trains, locomotives and faults", got)
	}
	check(s, atLoop3)
	for _, post := range []string{"stationmaster@chop", "controller@UZ", "auditor@UZ", "clerk@UZ", "traction@UZ", "customs@eperjeske", "admin@UZ", "driver@UZ"} {
		open(s, post, "/account?lang=uk").MustClose()
	}
	for _, line := range []string{"line-84", "line-98", "line-103"} {
		branch := site.Serve(t, testkit.NewShiftOn(t, line))
		place := branch.Desk.Network().Dispatchers()[0]
		branch.OnDuty(place)
		check(branch, "dispatcher@"+place)
	}
}
