package dispatch_test

import (
	"html"
	"net/http"
	"regexp"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

const (
	solovka   = "dispatcher@solovka"
	eperjeske = "dispatcher@eperjeske"
	customs   = "customs@eperjeske"
)

// afterAGuardedTrain has the gate still off for 2301, which is in, and the ordinary 2305 asked for.
func afterAGuardedTrain(t *testing.T) *site.Site {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("solovka", "eperjeske"))
	for _, number := range []string{"2301", "2305"} {
		s.Do(solovka, "train.plan", testkit.With{
			"train": number, "kind": "freight", "gauge": 1520, "from": "solovka", "to": "eperjeske", "departs": testkit.Start.Add(10 * time.Hour),
		})
		s.Do(solovka, "xray.announce", testkit.With{"train": number, "guarded": number == "2301"})
	}
	s.Wait(10 * time.Hour)
	s.Do(customs, "xray.switch_off", testkit.With{"train": "2301"})
	s.Do(solovka, "line.request", testkit.With{"train": "2301", "to": "eperjeske"})
	s.As(eperjeske).Get("/board?lang=en").Want(http.StatusOK).Without("no train needs that now", "/do/message.acknowledge")
	runThrough(s, "2301")
	s.Do(solovka, "line.request", testkit.With{"train": "2305", "to": "eperjeske"})
	return s
}

func runThrough(s *site.Site, number string) {
	s.Do(eperjeske, "line.grant", testkit.With{"train": number, "gauge": 1520})
	s.Do(solovka, "line.depart", testkit.With{"train": number})
	s.Wait(10 * time.Minute)
	s.Do(eperjeske, "line.arrive", testkit.With{"train": number})
}

func TestAGateThatIsLeftOffWarnsAndReminds(t *testing.T) {
	s := afterAGuardedTrain(t)
	const warning, reminder = "this train would pass unscanned", "no train needs that now"
	pages := map[string]string{eperjeske: "/board?lang=en", customs: "/gate?lang=en"}
	for post, page := range pages {
		s.As(post).Get(page).Want(http.StatusOK, warning, reminder, "/do/xray.switch_on")
	}
	s.As(solovka).Get("/board?lang=en").Want(http.StatusOK, warning).Without(reminder)
	s.As(eperjeske).Get("/handover?lang=en").Want(http.StatusOK, reminder, "THE X-RAY GATE IS OFF since")
	s.Do(customs, "xray.switch_on", testkit.With{"train": "2305"})
	for post, page := range pages {
		s.As(post).Get(page).Want(http.StatusOK).Without(warning, reminder)
	}
}

func TestARescanIsHandedOverAndSuggestsOnlyAnAgreedKilometre(t *testing.T) {
	s := afterAGuardedTrain(t)
	runThrough(s, "2305")
	v, officer := s.As(eperjeske), s.As(customs)
	s.Do(customs, "xray.record", testkit.With{"train": "2305", "min_kmh": 12, "max_kmh": 15})
	officer.Get("/gate?lang=en").Want(http.StatusOK, "/do/xray.rescan")
	s.Do(customs, "xray.rescan", testkit.With{"train": "2305"})
	s.Do(customs, "xray.switch_on", testkit.With{"train": "2301"})
	for _, post := range []string{eperjeske, solovka} {
		s.As(post).Get("/handover?lang=en").Want(http.StatusOK, "another scan ordered", "passage not recorded")
	}
	v.Get("/board?lang=en").Want(http.StatusOK, "/do/section.phone", "far enough beyond it").Without("return_km=6.25")
	proposal := s.ID(eperjeske, "section.phone", testkit.With{"to": "solovka", "reason": "rescan", "train": "2305", "return_km": 5.4})
	s.Do(solovka, "section.confirm", testkit.With{"change": proposal})
	v.Get("/board").Want(http.StatusOK, "return_km=5.4")

	s.Wait(48 * time.Hour)
	s.As(eperjeske).Get("/handover?lang=en").Want(http.StatusOK, "another scan ordered", "older passages not recorded: at least 1").Without("passage not recorded")
	s.As(customs).Get("/gate?lang=en").Want(http.StatusOK, "Older passages that nobody recorded", "/do/xray.record")
}

func TestAVoidPassageIsStruckThroughAndNotCounted(t *testing.T) {
	s := afterAGuardedTrain(t)
	s.Do(customs, "xray.switch_on", testkit.With{"train": "2301"})
	s.Do(customs, "xray.record", testkit.With{"train": "2301", "min_kmh": 30, "max_kmh": 40})
	runThrough(s, "2305")
	v := s.As(customs)
	id := s.ID(customs, "xray.record", testkit.With{"train": "2305", "min_kmh": 12, "max_kmh": 155})
	v.Get("/gate?lang=en").Want(http.StatusOK, "Void it, to record it anew", "scan failed").Without("/do/xray.record")
	v.Post("/do/report.correct?void=true&report="+id, "reason", "typing_error").Want(http.StatusSeeOther)
	v.Get("/gate?lang=en").Want(http.StatusOK, `class="struck">12–155`, "/do/xray.record").Without("scan failed")
	v.Get("/books/xray?lang=en").Want(http.StatusOK, "Its passage is not recorded", "through the X-ray gate is void")
	s.As(eperjeske).API("/statistics").Want(http.StatusOK, `"failed_scans":0`).Without(`"failed_scans":1`)
}

func TestARescanNeedsItsKilometreAndItsDriverIsNotToldThatHisTripIsOver(t *testing.T) {
	s := afterAGuardedTrain(t)
	runThrough(s, "2305")
	train, driver := testkit.With{"train": "2305"}, s.As("driver@UZ")
	s.Do(customs, "xray.record", testkit.With{"train": "2305", "min_kmh": 12, "max_kmh": 15})
	s.Do(customs, "xray.rescan", train)
	s.Do(customs, "xray.switch_on", testkit.With{"train": "2301"})
	s.Do(solovka, "section.confirm", testkit.With{"change": s.ID(eperjeske, "section.phone", testkit.With{"to": "solovka", "reason": "rescan", "train": "2305"})})
	v := s.As(eperjeske)
	form := html.UnescapeString(regexp.MustCompile(`/do/line.request\?train=2305[^"]*`).FindString(v.Get("/board").Body))
	v.Post(form+"&lang=en").Want(http.StatusUnprocessableEntity, `name="return_km"`).Without("is not waiting")
	v.Post(form, "return_km", "5.4").Want(http.StatusSeeOther)
	s.Do(solovka, "line.grant", testkit.With{"train": "2305", "gauge": 1520})
	s.Do(eperjeske, "order.deliver", testkit.With{"order": s.ID(eperjeske, "order.issue", train), "driver": "driver@UZ"})
	driver.Get("/trip?lang=en").Want(http.StatusOK, "km 5.4").Without("This run is over")
}

func TestAPassageThatIsRecordedHoursLaterHasTheTrainsTime(t *testing.T) {
	s := afterAGuardedTrain(t)
	came := s.Desk.Now()
	s.Wait(3 * time.Hour)
	var p border.Passage
	id := s.ID(customs, "xray.record", testkit.With{"train": "2301", "min_kmh": 12, "max_kmh": 15})
	s.Read(customs, func(tx *record.Tx) { p, _ = border.Passages.Get(tx, id) })
	if p.Recorded.At.After(came) || !p.Recorded.Entered.Equal(s.Desk.Now()) || p.Outcome != border.GateOff {
		t.Errorf("the train came in by %v, but its passage is %+v", came, p)
	}
}
