package dispatch_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/yard"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

const atChop = "dispatcher@chop"

type with = testkit.With

// passing has train 45211 ready to run from Chop through Loop 3 to Záhony, at 08:00 in Budapest.
type passing struct {
	*site.Site
	t *testing.T
}

func newPassing(t *testing.T, shift *testkit.Shift) passing {
	s := passing{site.Serve(t, shift.OnDuty("chop", "loop3", "zahony")), t}
	s.Do(atChop, "train.plan", with{"train": "45211", "kind": "freight", "gauge": 1435, "from": "chop", "to": "zahony", "departs": testkit.Start.Add(8 * time.Hour)})
	s.Wait(8 * time.Hour)
	s.Do(atChop, "line.request", with{"train": "45211", "to": "loop3"})
	return s
}

func (s passing) restrict(speed int) string {
	return s.ID(atLoop3, "restriction.add", with{"to": "zahony", "from_km": 1, "to_km": 2, "speed_kmh": speed, "reason": "bridge_works"})
}

// send gets both consents, and has the train leave Chop.
func (s passing) send() {
	s.Do(atLoop3, "line.grant", with{"train": "45211", "gauge": 1435, "onward": true})
	s.Do(atZahony, "line.grant", with{"train": "45211", "gauge": 1435})
	s.Do(atChop, "line.depart", with{"train": "45211"})
	s.Wait(10 * time.Minute)
}

// board returns one card of a post's board.
func (s passing) board(post, card string) string {
	_, text, _ := strings.Cut(s.As(post).Get("/board?lang=en").Want(http.StatusOK).Body, `<section id="`+card+`"`)
	text, _, _ = strings.Cut(text, "</section>")
	return text
}

func (s passing) wantOn(post, card string, texts ...string) {
	s.t.Helper()
	for _, text := range texts {
		if shown := s.board(post, card); !strings.Contains(shown, text) {
			s.t.Errorf("%s lacks %q in %s: %s", post, text, card, shown)
		}
	}
}

func (s passing) train() (t border.Train) {
	s.Read(atLoop3, func(tx *record.Tx) { t = border.LatestNumbered(tx, "45211", 1)[0] })
	return t
}

func TestAThroughReportIsBothOrNeither(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.Refused("line.not_departed", atLoop3, "line.through", with{"train": "45211"})
	s.send()
	lifted := s.restrict(20)
	s.Refused("order.missing", atLoop3, "line.through", with{"train": "45211"})
	if train := s.train(); !train.Approaches("loop3") {
		t.Errorf("a refused report has moved the train: %+v", train.Position)
	}
	s.Do(atZahony, "restriction.lift", with{"restriction": lifted})
	s.wantOn(atZahony, "to-loop3", "/do/line.through", "heard.place=loop3")
	result := s.Do(atZahony, "line.through", with{"train": "45211", "track": "2", "heard": with{"place": "loop3", "name": "Example", "via": "phone"}})
	if findings := fmt.Sprint(result["findings"]); strings.Count(findings, "rule:track.gauge") != 1 || result["second_hand"] != true {
		t.Errorf("through a 1520 mm track, by telephone: %v", result)
	}
	s.Read(atLoop3, func(tx *record.Tx) {
		arrival, _ := border.Messages.Get(tx, result["arrival"].(string))
		departure, _ := border.Messages.Get(tx, result["id"].(string))
		if arrival.Form != border.FormArrived || departure.Form != border.FormDeparted || !arrival.Time.Equal(departure.Time) {
			t.Errorf("it is reported as %+v and %+v", arrival, departure)
		}
		if slices.ContainsFunc(yard.Survey(tx, tx.Net.Place("loop3")), func(b yard.Berth) bool { return len(b.Standing) > 0 }) {
			t.Error("a train that ran through stands on a track")
		}
	})
	s.wantOn(atChop, "to-loop3", ">free<")
	s.Do(atZahony, "line.arrive", with{"train": "45211"})
}

func TestTheBooksAndChartsShowAThroughReportAsItsTwoHalves(t *testing.T) {
	shown := func(commands ...string) (pages []string) {
		s := newPassing(t, testkit.NewShift(t))
		s.send()
		for _, command := range commands {
			s.Try(atLoop3, command, with{"train": "45211", "track": "1"})
		}
		s.Wait(5 * time.Minute)
		for _, path := range []string{"/books/register?place=loop3&", "/graph?", "/report?", "/overview?", "/tracks?at=loop3&", "/plan?"} {
			page := s.As("auditor@UZ").Get(path + "lang=en").Want(http.StatusOK).Body
			pages = append(pages, regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, ""))
		}
		return pages
	}
	// The second through report is refused, and keeps the journals the same length.
	through, apart := shown("line.through", "line.through"), shown("line.arrive", "line.depart")
	for i := range through {
		if through[i] != apart[i] {
			t.Errorf("in one report:\n%s\nin two:\n%s", strings.Fields(through[i]), strings.Fields(apart[i]))
		}
	}
	if !strings.Contains(through[0], "45211") {
		t.Error("the register lacks the train")
	}
}

func TestAThroughReportIsRetimedWholeAndVoidedAHalfAtATime(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.send()
	result := s.Do(atLoop3, "line.through", with{"train": "45211"})
	departure, arrival := with{"report": result["id"], "reason": "typing_error"}, with{"report": result["arrival"], "reason": "typing_error", "void": true}
	departure["occurred_at"] = testkit.Start.Add(7 * time.Hour)
	s.Refused("input.invalid", atLoop3, "report.correct", departure)
	passed := testkit.Start.Add(8*time.Hour + 4*time.Minute)
	departure["occurred_at"] = passed
	s.Do(atLoop3, "report.correct", departure)
	s.wantOn(atChop, "messages-loop3", "came in complete at 09:04")
	s.wantOn(atZahony, "messages-loop3", "left at 08:04")

	s.Refused("report.superseded", atLoop3, "report.correct", arrival)
	s.Do(atLoop3, "report.correct", with{"report": result["id"], "reason": "wrong_train", "void": true})
	if train := s.train(); !train.StandsAt("loop3") || !train.ReportedAt.Equal(passed) {
		t.Errorf("without its departure the train is at %+v", train.Position)
	}
	s.Do(atLoop3, "report.correct", arrival)
	s.wantOn(atChop, "to-loop3", ">taken<")
	s.Do(atLoop3, "line.through", with{"train": "45211"})
}

func TestARefusedOnwardRequestLeavesTheConsentAndSaysWhy(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.Refused("train.not_here", atLoop3, "line.request", with{"train": "45211", "to": "zahony", "ahead": true})
	s.Refused("line.gauge_mismatch", atLoop3, "line.grant", with{"train": "45211", "gauge": 1520, "onward": true})
	s.Do(atZahony, "line.depart", with{"train": "777", "to": "loop3", "gauge": 1435, "irregular": "runaway"})
	if result := s.Do(atLoop3, "line.grant", with{"train": "45211", "gauge": 1435, "onward": true}); result["onward_refused"] != "line.occupied" {
		t.Errorf("the consent gives %v", result)
	}
	s.wantOn(atLoop3, "to-chop", "Not asked onward.", "777")
	s.wantOn(atChop, "to-loop3", `formaction="/do/line.depart`)
	s.Do(atLoop3, "line.arrive", with{"train": "777"})
	s.wantOn(atLoop3, "to-chop", ">Ask onward<")
	s.Do(atLoop3, "line.request", with{"train": "45211", "to": "zahony", "ahead": true})
	s.wantOn(atZahony, "waiting", "45211", "Chop")
	s.Do(atChop, "line.hold", with{"train": "45211"})
	s.wantOn(atLoop3, "to-zahony", "no longer on its way to you", "Drop the request")
}

func TestTheOrderForAFurtherSectionLeadsUntilItIsGiven(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.restrict(20)
	s.Do(atLoop3, "line.grant", with{"train": "45211", "gauge": 1435})
	wantLeading := func(command string) {
		t.Helper()
		got := regexp.MustCompile(`class="[^"]*primary[^>]*/do/([a-z.]+)`).FindAllStringSubmatch(s.board(atChop, "to-loop3"), -1)
		if len(got) != 1 || got[0][1] != command {
			t.Errorf("the usual steps are %q, want only %s", got, command)
		}
		s.wantOn(atChop, "to-loop3", "/do/line.depart")
	}
	wantLeading("order.issue")
	order := s.ID(atChop, "order.issue", with{"train": "45211", "through": true})
	wantLeading("order.deliver")
	s.Do(atChop, "order.deliver", with{"order": order, "driver": "driver@MAV"})
	wantLeading("line.depart")
}

func TestAWithdrawnOnwardConsentSaysToStopTheTrain(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.send()
	s.Do(atZahony, "line.withdraw", with{"train": "45211", "reason": "no_track"})
	s.wantOn(atLoop3, "to-chop", "Stop this train here")
	s.Refused("line.not_granted", atLoop3, "line.through", with{"train": "45211"})
}

func TestAPlanRowShowsItsGuardsBeforeALesserMark(t *testing.T) {
	const atSolovka = "dispatcher@solovka"
	s := passing{site.Serve(t, testkit.NewShift(t).OnDuty("solovka")), t}
	s.Do(atSolovka, "train.plan", with{"train": "2331", "kind": "freight", "gauge": 1520, "from": "solovka", "to": "eperjeske", "departs": testkit.Start.Add(8 * time.Hour)})
	s.Do(atSolovka, "train.delay", with{"train": "2331", "minutes": 20, "reason": "border_check"})
	s.Do(atSolovka, "xray.announce", with{"train": "2331", "guarded": true})
	if line, _, _ := strings.Cut(s.board(atSolovka, "plan"), `<details class="menu">`); !strings.Contains(line, "guard") {
		t.Errorf("the row does not show the guards: %s", line)
	}
}

func TestAThroughOrderCountsOnlyAsTheDriverHasIt(t *testing.T) {
	through, undelivered := with{"train": "45211", "through": true, "driver": "driver@MAV"}, with{"train": "45211", "through": true}
	for name, c := range map[string]struct {
		then   func(s passing, restriction string)
		counts bool
	}{
		"delivered":   {func(s passing, _ string) { s.Do(atChop, "order.issue", through) }, true},
		"undelivered": {func(s passing, _ string) { s.Do(atChop, "order.issue", undelivered) }, false},
		"superseded": {func(s passing, _ string) {
			s.Do(atChop, "order.issue", through)
			s.Do(atChop, "order.issue", undelivered)
		}, false},
		"replaced by one for the exit signal": {func(s passing, _ string) {
			s.Do(atChop, "order.issue", through)
			s.Do(atChop, "order.issue", with{"train": "45211", "form": "1/1", "driver": "driver@MAV"})
		}, true},
		"outdated": {func(s passing, _ string) { s.Do(atChop, "order.issue", through); s.restrict(10) }, false},
		"one of two lifted": {func(s passing, first string) {
			s.restrict(10)
			s.Do(atChop, "order.issue", through)
			s.Do(atLoop3, "restriction.lift", with{"restriction": first})
		}, true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newPassing(t, testkit.NewShift(t))
			restriction := s.restrict(20)
			s.Refused("order.nothing_due", atChop, "order.issue", with{"train": "45211"})
			c.then(s, restriction)
			s.send()
			if !c.counts {
				s.Refused("order.missing", atLoop3, "line.through", with{"train": "45211"})
				s.wantOn(atLoop3, "to-zahony", "Hand over and print the order")
				s.Do(atLoop3, "order.issue", through)
			}
			s.Do(atLoop3, "line.through", with{"train": "45211"})
		})
	}
}

func TestAThroughOrderShowsItsWholeWayEvenOnANetworkStoredWithoutCovers(t *testing.T) {
	net, err := network.Builtin(network.Default)
	testkit.Must(t, err)
	lines := slices.DeleteFunc(strings.Split(net.Source(), "\n"), func(line string) bool { return strings.Contains(line, "covers:") })
	net, err = network.Parse([]byte(strings.Join(lines, "\n")))
	testkit.Must(t, err)
	if net.Covers("loop3", net.Section("chop-esen")) || !net.Covers("batyovo", net.Section("eperjeske-solovka")) {
		t.Error("the stations do not cover what 11.8 says")
	}
	s := newPassing(t, testkit.ShiftOn(t, desk.Config{Store: testkit.NewStore(t, true), Network: net}, testkit.Start))
	s.restrict(20)
	s.Do(atChop, "train.driver", with{"train": "45211", "driver": "driver@MAV"})
	s.Do(atLoop3, "line.grant", with{"train": "45211", "gauge": 1435})
	s.wantOn(atChop, "to-loop3", "Hand over and print the order", "~driver=driver%40MAV")
	order := s.ID(atChop, "order.issue", with{"train": "45211", "through": true, "driver": "driver@MAV"})
	for _, page := range []string{"/trip", "/orders/" + order} {
		s.As("driver@MAV").Get(page+"?lang=en").Want(http.StatusOK, "Chop → Loop 3 → Záhony", "At most 20 km/h on Záhony")
	}
	paper := papertest.Pages(t, []byte(s.As(atChop).Get("/api/v1/orders/"+order+"/pdf").Want(http.StatusOK).Body))[0]
	if !strings.Contains(paper, "Захонь / Záhony") {
		t.Errorf("the paper's way ends early: %s", paper)
	}
}

func TestNewsStaysUntilSeenAndIsNotCountedAsADecision(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.Do(atLoop3, "line.refuse", with{"train": "45211", "reason": "no_track"})
	s.Do(atChop, "train.delay", with{"train": "45211", "minutes": 20, "reason": "weather"})
	delay := s.ID(atChop, "train.delay", with{"train": "45211", "minutes": 30, "reason": "weather"})
	s.Do("traction@UZ", "loco.decline", with{"job": s.ID(atZahony, "loco.request", with{"kind": "shunting", "gauge": 1520}), "reason": "None is free"})
	s.Do(atChop, "train.extra", with{"train": "9001", "kind": "relief", "gauge": 1435, "from": "chop", "to": "loop3", "departs": s.Desk.Now(), "reason": "obstruction"})
	s.wantOn(atChop, "news", "To note (1)", "45211")
	s.wantOn(atLoop3, "news", "To note (2)", "30 min late", "relief")
	s.wantOn(atZahony, "news", "To note (2)", "30 min late", "is declined", "None is free")
	for _, post := range []string{atChop, atLoop3, atZahony} {
		s.As(post).Get("/board").Without("data-waiting")
		s.As(post).Get("/waiting").Want(http.StatusOK, "[]")
	}
	s.Do(atLoop3, "message.acknowledge", with{"message": delay})
	s.wantOn(atLoop3, "news", "To note (1)")
	s.Do(atChop, "disruption.declare", with{"places": []string{"chop"}, "reason": "weather", "until": s.Desk.Now().Add(2 * time.Hour)})
	if news := s.board(atZahony, "news"); strings.Contains(news, "30 min late") {
		t.Errorf("a delay that a disruption has overtaken is still news: %s", news)
	}
	s.Do(atLoop3, "line.depart", with{"train": "777", "to": "zahony", "gauge": 1435, "irregular": "runaway"})
	s.wantOn(atZahony, "waiting", "data-waiting", "777")
}

func TestTheNeighboursRequestCanBeEnteredFromThePlan(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.wantOn(atChop, "to-loop3", "/do/line.grant", "heard.place=loop3")
	s.Do(atChop, "line.hold", with{"train": "45211"})
	s.wantOn(atLoop3, "plan", "/do/line.request", "heard.place=chop")
}

func TestANeededFieldIsNotCalledOptionalAndTheOtherClockShowsItsDay(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.As(atChop).Get("/do/loco.request?lang=en").Want(http.StatusOK, "needed for an extra locomotive", "needed with a time")
	s.wantOn(atChop, "to-loop3", "_need=irregular%2Cgauge")
	s.Do(atChop, "train.plan", with{"train": "45213", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": "2027-01-11T23:30:00+01:00"})
	s.As(atZahony).Get("/plan?lang=uk").Want(http.StatusOK, ">12.01.2027 00:30")
}

func TestAnOrderDeliveredAfterItsTrainLeftIsMarkedAndDoesNotCount(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.As("driver@MAV")
	s.restrict(20)
	order := s.ID(atChop, "order.issue", with{"train": "45211", "through": true})
	issued := s.Desk.Now()
	s.Wait(2 * time.Minute)
	s.send()
	if result := s.Do(atChop, "order.deliver", with{"order": order, "driver": "driver@MAV"}); result["after_departure"] != true {
		t.Errorf("the result is %v", result)
	}
	s.Refused("order.missing", atLoop3, "line.through", with{"train": "45211"})
	for _, page := range []string{"/orders/" + order, "/books/messages"} {
		s.As(atChop).Get(page+"?lang=en").Want(http.StatusOK, "after the train had left")
	}

	// The paper shows that it was handed over in time. It stays on the train if its driver's name is corrected.
	s.Do(atChop, "order.deliver", with{"order": order, "driver": "Példa Péter", "occurred_at": issued.Add(time.Minute), "paper": "12"})
	s.Do(atChop, "order.deliver", with{"order": order, "driver": "driver@MAV"})
	s.As(atChop).Get("/orders/" + order + "?lang=en").Want(http.StatusOK).Without("after the train had left")
	s.Do(atLoop3, "line.through", with{"train": "45211"})
}

func TestALateOrderThatIsAcknowledgedSaysThatItCounts(t *testing.T) {
	s := newPassing(t, testkit.NewShift(t))
	s.As("driver@MAV")
	s.restrict(20)
	order := s.ID(atChop, "order.issue", with{"train": "45211", "through": true})
	s.send()
	s.Do(atChop, "order.deliver", with{"order": order, "driver": "driver@MAV"})
	s.Do("driver@MAV", "order.acknowledge", with{"order": order})
	s.As(atChop).Get("/orders/"+order+"?lang=en").Want(http.StatusOK, "It counts from the driver’s acknowledgement").Without("only once")
	s.Do(atLoop3, "line.through", with{"train": "45211"})
}
