package history_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/paper/papertest"
)

// booksDay plays a day with a restriction, a correction, a suspension and two orders, the second
// of which supersedes the first. It returns the orders' ids.
func booksDay(t *testing.T) (s *site.Site, superseded, current string) {
	t.Helper()
	s = site.New(t)
	s.OnDuty("zahony", "loop3", "chop", "eperjeske", "solovka")
	const zahony, loop3 = "dispatcher@zahony", "dispatcher@loop3"
	hour := func(h float64) time.Time { return testkit.Start.Add(time.Duration(h * float64(time.Hour))) }
	plan := func(train, kind string, gauge int, from, to string, h float64) {
		s.Do("dispatcher@"+from, "train.plan", testkit.With{"train": train, "kind": kind, "gauge": gauge, "from": from, "to": to, "departs": hour(h)})
	}
	plan("45210", "freight", 1520, "zahony", "chop", 7)
	plan("45211", "freight", 1520, "loop3", "zahony", 12)
	plan("34", "passenger", 1435, "zahony", "chop", 15)
	plan("45213", "freight", 1435, "chop", "zahony", 14.8)
	s.SetClock(hour(7.2))
	var arrival string
	for _, leg := range [][2]string{{"zahony", "loop3"}, {"loop3", "chop"}} {
		s.Do("dispatcher@"+leg[0], "line.request", testkit.With{"train": "45210", "to": leg[1]})
		s.Wait(3 * time.Minute)
		s.Do("dispatcher@"+leg[1], "line.grant", testkit.With{"train": "45210", "gauge": 1520})
		s.Do("dispatcher@"+leg[0], "line.depart", testkit.With{"train": "45210", "track": "2"})
		s.Wait(20 * time.Minute)
		arrival = s.ID("dispatcher@"+leg[1], "line.arrive", testkit.With{"train": "45210", "occurred_at": s.Desk.Now().Add(-time.Minute)})
	}
	s.Do("dispatcher@chop", "report.correct", testkit.With{"report": arrival, "reason": "typing_error", "occurred_at": s.Desk.Now().Add(-4 * time.Minute)})
	s.Do("dispatcher@eperjeske", "section.suspend", testkit.With{"to": "solovka", "reason": "obstruction"})
	s.Do(zahony, "fault.record", testkit.With{"finding": "<b>jelző</b> 😀", "to": "loop3"})
	s.SetClock(hour(11.8))
	s.Do(loop3, "line.request", testkit.With{"train": "45211", "to": "zahony"})
	s.Do(zahony, "line.grant", testkit.With{"train": "45211", "gauge": 1520})
	for i, reason := range []string{"track_works", "<b>hídvizsgálat</b>"} {
		s.Do(zahony, "restriction.add", testkit.With{"to": "loop3", "from_km": i, "to_km": 1.5, "speed_kmh": 15, "reason": reason})
		superseded, current = current, s.ID(loop3, "order.issue", testkit.With{"train": "45211"})
	}
	return s, superseded, current
}

func TestEveryBookAndChartOpensInEveryLanguageAndKeepsTypedTextAsText(t *testing.T) {
	s, _, order := booksDay(t)
	for _, who := range []string{"dispatcher@zahony", "dispatcher@loop3"} {
		v := s.As(who)
		for _, lang := range []string{"hu", "uk", "en"} {
			for _, path := range []string{
				"books/register", "books/messages", "books/faults", "books/restrictions", "books/xray",
				"handover", "graph", "orders/" + order,
			} {
				v.Get("/"+path+"?lang="+lang).Want(200).Without("<b>jelző", "<b>híd", " style=")
				if lang == "uk" {
					papertest.Text(t, []byte(v.Get("/api/v1/"+path+"/pdf").Want(200).Body))
				}
			}
		}
		v.Get("/books/faults").Want(200, "&lt;b&gt;jelző")
		v.Get("/api/v1/books/register/xlsx").Want(200, "xl/worksheets")
		v.Get("/api/v1/statistics/xlsx").Want(200, "xl/worksheets")
	}
	s.As("dispatcher@chop").Get("/books/register?lang=en").Want(200, "<del>08:57</del>", "entered afterwards")
	s.As("dispatcher@zahony").Get("/graph?lang=en").Want(200, "trains 45213 and 34 both need the track", "medians of recent runs")
	s.As("dispatcher@eperjeske").Get("/graph?lang=en").Want(200, "suspended from")
	s.As("customs@eperjeske").Get("/books").WantRedirect("/books/xray")
}

func TestABadAddressOfABookNamesItsFault(t *testing.T) {
	v := site.New(t).As("dispatcher@zahony")
	for path, fault := range map[string]string{
		"/books/register?day=11.01.2027": "2027-01-11", "/books/faults?day=0000-01-01": "2027-01-11",
		"/books/messages?place=kyiv": "kyiv", "/books/register?shift=e1": "e1", "/handover?place=kyiv": "kyiv",
		"/graph?hours=25": "1 to 24", "/graph?hours=6&start=x": "1 to 24", "/api/v1/statistics?days=9999": "1 to 92",
	} {
		if r := v.Get(path + "&lang=en"); r.Status/100 != 4 || !strings.Contains(r.Body, fault) {
			t.Errorf("%s: status %d without %q", path, r.Status, fault)
		}
	}
}

func TestAnOrderIsPrintedWithItsGoverningLanguageFirst(t *testing.T) {
	s, superseded, current := booksDay(t)
	printed := func(id string) string {
		return papertest.Text(t, []byte(s.As("dispatcher@zahony").Get("/api/v1/orders/"+id+"/pdf?lang=hu").Want(200).Body))
	}
	rest := printed(current)
	for _, part := range []string{
		"Корінець", "RZ3-2027/2", "Попередження", "жовтою діагоналлю", "Текст, що має силу", "без перекладу",
		"Tájékoztató fordítás", "Legfeljebb 15 km/h", "fordítás nélkül",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is not in its place in %s", part, printed(current))
		}
	}
	const replaced = "Замінено дозволом RZ3-2027/2"
	if !strings.Contains(printed(superseded), replaced) || strings.Contains(printed(current), "Замінено") {
		t.Errorf("only the first order should say %q", replaced)
	}
}

func TestAnOrderSaysSoWhenItsConsentHasEnded(t *testing.T) {
	s, _, restrictionsOnly := booksDay(t)
	permit := s.ID("dispatcher@loop3", "order.issue", testkit.With{"train": "45211", "form": "1/1"})
	v := s.As("dispatcher@loop3")
	v.Get("/orders/"+permit+"?lang=en").Want(200, "Green form").Without("Do not leave")
	s.Do("dispatcher@zahony", "line.withdraw", testkit.With{"train": "45211", "reason": "no_track"})
	v.Get("/orders/"+permit).Want(200, "Do not leave on this order")
	v.Get("/orders/"+restrictionsOnly).Want(200, "Superseded by")
}

func TestADriverSeesOnlyHisOwnOrders(t *testing.T) {
	s, _, order := booksDay(t)
	own, other := s.As("driver@UZ"), s.As("driver@UZ#2")
	own.Get("/orders/" + order).Want(404)
	s.Do("dispatcher@loop3", "order.deliver", testkit.With{"order": order, "driver": own.User.Name})
	for _, path := range []string{"/orders/" + order, "/api/v1/orders/" + order + "/pdf"} {
		own.Get(path).Want(200)
		other.Get(path).Want(404)
	}
	own.Get("/orders/"+order).Want(200, "/do/order.acknowledge")
}

func TestTheHandoverPrintsAllThatIsOpen(t *testing.T) {
	s, _, _ := booksDay(t)
	for _, sheet := range []string{"handover", "state"} {
		text := papertest.Text(t, []byte(s.As("dispatcher@loop3").Get("/api/v1/"+sheet+"/pdf?lang=en").Want(200).Body))
		for _, open := range []string{"TAKEN: 45211 (consent given)", "track 6: free", "RZ3-2027/2", "Not yet delivered", "hídvizsgálat", "jelző", "45213"} {
			if !strings.Contains(text, open) {
				t.Errorf("the %s sheet lacks %q: %s", sheet, open, text)
			}
		}
	}
}

func TestBlankFormsAreNumberedWithoutAGap(t *testing.T) {
	s := site.New(t)
	v, number := s.As("stationmaster@chop"), 0
	for _, form := range []string{"order", "register", "messages"} {
		id := s.ID("stationmaster@chop", "blanks.issue", testkit.With{"form": form, "count": 2})
		for _, page := range papertest.Pages(t, []byte(v.Get("/api/v1/blanks/"+id+"/pdf").Want(200).Body)) {
			if number++; !strings.Contains(page, fmt.Sprintf("CHP-P/%d ", number)) {
				t.Errorf("page %d of all is %s", number, page)
			}
		}
	}
	v.Get("/handover").Want(200, "CHP-P/5 – CHP-P/6")
}

func TestAnOrderKeepsTheWordingThatItWasIssuedWith(t *testing.T) {
	before, _, issued := booksDay(t)
	overlaid, err := i18n.Builtin().Overlay([]byte("[\"reason.track_works\"]\nhu = \"felújítás\""))
	testkit.Must(t, err)
	s := site.Serve(t, before.Shift, func(app *web.App) {
		app.Desk, err = desk.Open(t.Context(), desk.Config{Store: before.Desk.Store(), Wording: overlaid, Clock: before.Desk.Now})
		testkit.Must(t, err)
	})
	v := s.As("dispatcher@loop3")
	var later struct{ Result struct{ ID string } }
	v.Command("order.issue", testkit.With{"train": "45211"}).Want(200).Decode(&later)
	v.Get("/orders/"+issued).Want(200, "pályamunka").Without("felújítás")
	v.Get("/orders/"+later.Result.ID).Want(200, "felújítás")
}
