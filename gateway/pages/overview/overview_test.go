package overview_test

import (
	"flag"
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/overview"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

type with = testkit.With

const (
	zahony, loop3, chop = "dispatcher@zahony", "dispatcher@loop3", "dispatcher@chop"
	mav, uz             = "controller@MAV", "controller@UZ"
)

func hour(h float64) time.Time { return testkit.Start.Add(time.Duration(h * float64(time.Hour))) }

var tags = regexp.MustCompile(`<[^>]*>`)

// see ends the test unless a page's text has all the phrases.
func see(t *testing.T, v *site.Visitor, path string, phrases ...string) string {
	t.Helper()
	body := v.Get(path).Want(http.StatusOK).Body
	text := strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(body, " "))), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Fatalf("%s has no %q:\n%s", path, phrase, text)
		}
	}
	return body
}

// press gives the command of the first button whose address has all the parts.
func press(t *testing.T, v *site.Visitor, body string, parts ...string) site.Answer {
	t.Helper()
	for _, match := range regexp.MustCompile(`formaction="([^"]+)"`).FindAllStringSubmatch(body, -1) {
		if href := html.UnescapeString(match[1]); !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(href, part) }) {
			return v.Post(href, "_back", "/board")
		}
	}
	t.Fatalf("no button for %v", parts)
	return site.Answer{}
}

// congested is a morning at 10:00 on which 2401 has crossed, 2403 is held at the loop, and the rest wait.
func congested(t *testing.T) *site.Site {
	s := site.New(t)
	s.OnDuty("zahony", "loop3", "chop", "eperjeske")
	offered := func(number string, departs float64, wagons int) with {
		return with{"train": number, "gauge": 1435, "from": "chop", "to": "zahony", "departs": hour(departs), "wagons": wagons}
	}
	plan := s.ID(uz, "dayplan.offer", with{"date": "2027-01-11", "trains": []with{offered("2401", 7, 40), offered("2403", 8, 30), offered("2405", 9, 20)}})
	s.Do(mav, "dayplan.answer", with{"plan": plan})
	s.Do(uz, "dayplan.sign", with{"plan": plan})
	s.Do(zahony, "train.plan", with{"train": "45210", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": hour(9.5)})
	send := func(number, from, to, track string) {
		s.Do("dispatcher@"+from, "line.request", with{"train": number, "to": to})
		s.Do("dispatcher@"+to, "line.grant", with{"train": number, "gauge": 1435})
		s.Do("dispatcher@"+from, "line.depart", with{"train": number})
		s.Wait(15 * time.Minute)
		s.Do("dispatcher@"+to, "line.arrive", with{"train": number, "track": track})
	}
	s.SetClock(hour(7))
	send("2401", "chop", "loop3", "1")
	send("2401", "loop3", "zahony", "6")
	s.SetClock(hour(8))
	send("2403", "chop", "loop3", "3")
	s.Do(zahony, "train.extra", with{"train": "45290", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": hour(20), "reason": "extra_traffic"})
	s.Do(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520})
	s.SetClock(hour(10))
	s.Do(uz, "dayplan.offer", with{"date": "2027-01-12", "trains": []with{offered("2401", 31, 40)}})
	s.Do(loop3, "line.request", with{"train": "2403", "to": "zahony"})
	s.Do(zahony, "line.refuse", with{"train": "2403", "reason": "no_track", "ask_again_minutes": 45})
	s.Do(chop, "disruption.declare", with{"places": []string{"chop"}, "reason": "air_raid", "until": hour(11)})
	s.Do(uz, "ban.set", with{"place": "chop", "reason": "yard_full"})
	s.Do("dispatcher@eperjeske", "section.suspend", with{"to": "solovka", "reason": "obstruction"})
	return s
}

func TestTheOverviewShowsACongestedMorning(t *testing.T) {
	s := congested(t)
	controller := s.As(mav)
	controller.Get("/").WantRedirect("/overview")
	see(t, controller, "/overview?lang=en",
		"Waiting trains 3 Their wagons 50+ ? Longest wait 1 h 45 min",
		"Loop 3 trains: 1, wagons: 30 2403 1435 → Záhony track 3 30 1 h 45 min",
		"Záhony trains: 1; trains whose wagons are not known: 1 45210 1435 → Chop ? 30 min", "ban: Chop",
		"Chop: it falls under a ban (the yard is full) until further notice", "Chop: work is disrupted (air raid alert) until 11:00",
		"Traffic suspended since 10:00 (Eperjeske)", "Disruption at Chop: air raid alert. Expected to end: 11:00",
		"Chop takes no trains", "X-ray gate on",
		"UZ: answer on extra train 45290 09:15 overdue", "UZ: answer on a shunting locomotive for Záhony 09:15 overdue",
		"MÁV: answer to the plan for 2027-01-12, whole day 11:00 Today's",
		"Loop 3 → Záhony 40 (1) 50 (2) 90 (3)", "Záhony → Loop 3 0 (0) ? (2) no plan",
		"Loop 3 1520 1 not known 2 not known 1435 1 free, 1 taken", "6 2401 taken: 2401 (last word: 07:30)")
	see(t, s.As(uz), "/overview?lang=uk", "Поїзди в очікуванні 3", "повітряна тривога", "Скасувати заборону", "Завершити збій")
	controller.Get("/do/ban.set").Want(http.StatusOK, `value="eperjeske"`).Without(`value="chop"`)
	see(t, s.As(zahony), "/handover?lang=en", "Disruptions and bans", "Work is disrupted at Chop until", "Chop takes no trains")
	s.As(chop).Post("/do/disruption.declare?places=chop", "reason", "power_cut", "until", "2027-01-11T10:30").Want(http.StatusUnprocessableEntity, "11:00")
	controller.Get("/overview?lang=en").Without("Lift the ban", "End the disruption")

	var o overview.Overview
	s.As("system@UZ").API("/overview").Want(http.StatusOK, `{"id":"2","gauges":[1520],"state":"unknown","train":null}`).Decode(&o)
	held := o.Trains[0]
	if held.Number != "2403" || *held.Wagons != 30 || held.Place != "loop3" || !held.Since.Equal(hour(8.25)) || held.Cause.Reason != "no_track" ||
		held.Ahead[0].Place != "zahony" || !held.Ahead[0].At.After(hour(10.75)) {
		t.Errorf("%+v", held)
	}
	s.Do(mav, "undertaking.set", with{"code": "PLD", "name": "Példa"})
	for _, post := range []string{"operator@PLD", "driver@MAV"} {
		s.As(post).API("/overview").Want(http.StatusForbidden)
		s.As(post).Get("/overview").Want(http.StatusForbidden)
		s.As(post).Get("/tracks").Want(http.StatusForbidden)
	}
}

func TestTheBoardHasHindrancesAndOneTapForATrack(t *testing.T) {
	s := congested(t)
	see(t, s.As(loop3), "/board?lang=en", "Ask again at 2027-01-11 11:45 EET.", "11:45 Ask again for line clear for train 2403")
	s.Do(loop3, "line.request", with{"train": "2403", "to": "zahony"})
	s.As(loop3).Get("/board?lang=en").Without("Ask again for line clear")
	s.Do(zahony, "line.grant", with{"train": "2403", "gauge": 1435})
	s.Do(loop3, "line.depart", with{"train": "2403"})
	s.As(loop3).Get("/board?lang=en").Without("Came in on track")

	receiver := s.As(zahony)
	board := see(t, receiver, "/board?lang=en", "Disruptions and bans", "Came in on track: 1 2 3 4 5 6 (2401) 7 8 ", "1435 0 free, 1 taken, 7 not known")
	press(t, receiver, board, "line.arrive", "track=6").WantRedirect("/board")
	see(t, receiver, "/board?lang=en", "Track 6 has several on record: 2401, 2403.")

	stale := see(t, receiver, "/tracks?lang=en", "6 1435 taken: 2401, 2403")
	receiver.Post("/do/track.occupy?track=7", "what", "<b>wagons</b>").Want(http.StatusSeeOther)
	press(t, receiver, stale, "track.clear", "track=7").Want(http.StatusConflict, "after your page was read")
	press(t, receiver, stale, "track.clear", "track=6").Want(http.StatusSeeOther)
	receiver.Post("/do/track.clear_many", "tracks", "1, 69").Want(http.StatusSeeOther)
	see(t, receiver, "/tracks?lang=en", "1435 2 free, 1 taken, 5 not known", "taken: <b>wagons</b>")
	s.Wait(25 * time.Hour)
	press(t, receiver, see(t, receiver, "/tracks?lang=en", "1435 8 not known"), "track.occupy", "track=7").Want(http.StatusSeeOther)
	see(t, receiver, "/tracks?lang=en", "1435 0 free, 1 taken, 7 not known")
	s.As(chop).Get("/tracks?at=zahony").Want(http.StatusOK).Without("/do/track.")
	receiver.Get("/tracks?at=nowhere").Want(http.StatusNotFound)
}

func TestEveryLineHasAnOverviewWithNothingOnIt(t *testing.T) {
	for _, line := range []string{"border", "line-84", "line-98", "line-103"} {
		v := site.Serve(t, testkit.NewShiftOn(t, line)).As(mav)
		see(t, v, "/overview?lang=en", "No train is waiting.", "No suspension, disruption or ban is on record.")
		v.Get("/tracks").Want(http.StatusOK)
		v.API("/overview").Want(http.StatusOK, `"trains":[]`, `"disruptions":[]`, `"bans":[]`)
	}
}

var days = flag.Int("days", 370, "how old the benchmark's older store is")

// BenchmarkOverview sets the overview against Záhony's board, in a young store and an old one by turns.
func BenchmarkOverview(b *testing.B) {
	type timed struct {
		visitor *site.Visitor
		path    string
		times   []time.Duration
	}
	var pages []*timed
	for _, age := range []int{6, *days} {
		s := site.New(b)
		traffic := s.Traffic()
		traffic.Tracks = true
		traffic.Until(testkit.Start.AddDate(0, 0, age).Add(14 * time.Hour))
		pages = append(pages, &timed{visitor: s.As(zahony), path: "/board"}, &timed{visitor: s.As(mav), path: "/overview"})
	}
	for b.Loop() {
		for _, p := range pages {
			start := time.Now()
			p.visitor.Get(p.path).Want(http.StatusOK)
			p.times = append(p.times, time.Since(start))
		}
	}
	median := func(i int) float64 { return float64(slices.Sorted(slices.Values(pages[i].times))[b.N/2]) }
	b.ReportMetric(median(1)/1e6, "ms/overview")
	b.ReportMetric(median(1)/median(0), "boards/young")
	b.ReportMetric(median(3)/median(2), "boards/old")
	b.ReportMetric(median(3)/median(1), "old/young")
}

func TestADisruptionIsShownBesideALaterCause(t *testing.T) {
	s := congested(t)
	s.Do(uz, "ban.set", with{"place": "loop3", "reason": "documents"})
	see(t, s.As(mav), "/overview?lang=en", "air raid alert, until 11:00")
}
