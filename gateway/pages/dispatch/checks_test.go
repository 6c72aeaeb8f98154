package dispatch_test

import (
	"net/http"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func planChecked(s *site.Site, train string, gauge int, from, to string) (page string) {
	return "/trains/" + s.ID("dispatcher@"+from, "train.plan", testkit.With{
		"train": train, "kind": "freight", "gauge": gauge, "from": from, "to": to, "departs": s.Desk.Now().Add(7 * time.Hour),
	}) + "?lang=en"
}

func TestBothEndsAreWarnedOfACrewAndNobodyWhereNoneIsKept(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "eperjeske")
	s.As("driver@UZ")
	sender, receiver := s.As("dispatcher@zahony"), s.As("dispatcher@eperjeske")
	do := func(command string, with testkit.With) {
		with["train"] = "2405"
		s.Do("dispatcher@zahony", command, with)
	}
	page := planChecked(s, "2405", 1520, "zahony", "eperjeske")
	do("line.request", testkit.With{"to": "eperjeske"})
	receiver.Get("/board?lang=en").Want(http.StatusOK, "2405").Without("#checks")
	receiver.Get(page).Want(http.StatusOK, "Not checked: exam and route knowledge. No driver is named.", "Not checked: readiness",
		"Not checked: the last wagon", "it is not known whose driver this is").Without("not a freight number")

	do("train.driver", testkit.With{"driver": "driver@UZ"})
	receiver.Get("/board").Want(http.StatusOK, "no pilot").Without("driver not listed")
	s.Do("traction@UZ", "crew.set", testkit.With{"name": "Приклад Іван"})
	receiver.Get("/board").Want(http.StatusOK, "driver not listed")
	crew := s.ID("traction@UZ", "crew.set", testkit.With{"name": "Приклад Петро", "user": "driver@UZ", "exam_until": "2026-12-31"})
	for _, v := range []*site.Visitor{sender, receiver} {
		v.Get("/board?lang=en").Want(http.StatusOK, "no exam", "no route knowledge", "no pilot")
		v.Get(page).Want(http.StatusOK, "Приклад Петро has no valid exam", "needs a pilot on", "3.18.1", "Name the pilot")
	}

	do("train.pilot", testkit.With{"pilot": "Példa Pál"})
	s.Do("traction@UZ", "crew.route", testkit.With{"crew": crew, "sections": []string{"zahony-eperjeske"}, "day_until": "2028-01-01", "night_until": "2028-01-01"})
	receiver.Get("/board").Want(http.StatusOK, "no exam").Without("no pilot", "no route knowledge")
	s.Do("dispatcher@eperjeske", "line.grant", testkit.With{"train": "2405", "gauge": 1520})
	do("line.depart", testkit.With{}) // A warning refuses nothing.
}

func TestAStationThatLogsReadinessIsWarnedOfATrainWithout(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3")
	planChecked(s, "45210", 1435, "zahony", "loop3")
	page := planChecked(s, "45212", 1435, "zahony", "loop3")
	s.Do("dispatcher@zahony", "train.ready", testkit.With{"train": "45210", "track": "3", "name": "Példa Pál"})
	s.Do("dispatcher@zahony", "train.ready", testkit.With{"train": "45212", "track": "4", "name": "Példa Pál", "commercial_only": true})
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "45212", "to": "loop3"})
	receiver := s.As("dispatcher@loop3")
	receiver.Get("/board?lang=en").Want(http.StatusOK, "readiness not logged").Without("last wagon not checked")

	wagon := testkit.With{"train": "45210", "papers": "315553750012", "certificate": "315553750012", "driver": "Példa Pál"}
	s.Do("dispatcher@zahony", "train.last_wagon", wagon)
	receiver.Get("/board").Want(http.StatusOK, "last wagon not checked")
	wagon["train"] = "45212"
	s.Do("dispatcher@zahony", "train.last_wagon", wagon)
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45212", "gauge": 1435})
	s.Do("dispatcher@zahony", "line.depart", testkit.With{"train": "45212"})
	receiver.Get("/board").Want(http.StatusOK, "readiness not logged").Without("last wagon not checked")
	receiver.Get(page).Want(http.StatusOK, "the train left without its readiness being logged")
}

func TestPeopleSaidToBeAboardAreWarnedOfUntilTheGateIsTold(t *testing.T) {
	const solovka, warning = "dispatcher@solovka", "people on the wagons?"
	s := site.New(t)
	s.OnDuty("solovka", "eperjeske", "batyovo")
	page := planChecked(s, "2405", 1520, "solovka", "eperjeske")
	s.Do(solovka, "xray.announce", testkit.With{"train": "2405", "guarded": false})
	s.Wait(time.Hour)
	s.Do(solovka, "line.request", testkit.With{"train": "2405", "to": "eperjeske"})
	gate := s.As("dispatcher@eperjeske")
	gate.Get("/board?lang=en").Want(http.StatusOK).Without(warning)
	s.Do(solovka, "talk.say", testkit.With{"phrase": "escorts", "train": "2405", "to": "batyovo"})
	gate.Get("/board").Want(http.StatusOK, warning)
	s.As(solovka).Get(page).Want(http.StatusOK, "none stay aboard", "/do/xray.announce")
	s.Do(solovka, "xray.announce", testkit.With{"train": "2405", "guarded": true})
	gate.Get("/board").Want(http.StatusOK).Without(warning)
}

func TestAReliefTrainFromTheWrongStationAndAStaleGateNotice(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3", "solovka", "eperjeske")
	for number, gauge := range map[string]int{"8001": 1520, "8003": 1435} {
		s.Do("dispatcher@zahony", "train.extra", testkit.With{
			"train": number, "kind": "relief", "gauge": gauge, "from": "zahony", "to": "loop3", "departs": s.Desk.Now(), "reason": "accident",
		})
	}
	receiver := s.As("dispatcher@loop3")
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "8003", "to": "loop3"})
	receiver.Get("/board?lang=en").Want(http.StatusOK).Without("wrong starting station")
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "8001", "to": "loop3"})
	receiver.Get("/board").Want(http.StatusOK, "wrong starting station")

	page, notice := planChecked(s, "2405", 1520, "solovka", "eperjeske"), testkit.With{"train": "2405", "guarded": false}
	s.Do("dispatcher@solovka", "xray.announce", notice)
	gate := s.As("dispatcher@eperjeske")
	s.Do("dispatcher@solovka", "train.delay", testkit.With{"train": "2405", "minutes": 120, "reason": "no_crew"})
	gate.Get(page).Want(http.StatusOK).Without("Announce it again")
	s.Do("dispatcher@solovka", "train.delay", testkit.With{"train": "2405", "minutes": 121, "reason": "no_crew"})
	s.Do("dispatcher@solovka", "line.request", testkit.With{"train": "2405", "to": "eperjeske"})
	gate.Get("/board").Want(http.StatusOK, "X-ray notice stale")
	s.As("dispatcher@solovka").Get(page).Want(http.StatusOK, "Announce it again", "/do/xray.announce")
	s.Do("dispatcher@solovka", "xray.announce", notice)
	gate.Get("/board").Want(http.StatusOK).Without("X-ray notice stale")
}
