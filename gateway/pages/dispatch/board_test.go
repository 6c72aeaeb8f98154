package dispatch_test

import (
	"bytes"
	"compress/gzip"
	"html"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestTheBoardOffersOnlyWhatCanBeDoneNow(t *testing.T) {
	s := beforeDeparture(t)
	zahony, loop3 := s.As("dispatcher@zahony"), s.As("dispatcher@loop3")
	const request, grant, depart = `formaction="/do/line.request`, `formaction="/do/line.grant`, `formaction="/do/line.depart`
	zahony.Get("/board").Want(http.StatusOK, request).Without(grant, depart)
	s.As("dispatcher@zahony#2").Get("/board").Want(http.StatusOK, "/do/duty.take").Without(request)
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "45210", "to": "loop3"})
	loop3.Get("/board").Want(http.StatusOK, grant, request)
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	zahony.Get("/board").Want(http.StatusOK, depart).Without(request)
	loop3.Get("/board?lang=en").Want(http.StatusOK, "train 45210 has had consent").Without(request, grant)
}

func TestAnAuditorSeesTheBoardAsItStood(t *testing.T) {
	s := beforeDeparture(t)
	s.Do("dispatcher@zahony", "section.suspend", testkit.With{"to": "loop3", "reason": "obstruction"})
	s.Wait(time.Hour)
	s.Do("dispatcher@loop3", "section.confirm", testkit.With{"change": s.ID("dispatcher@zahony", "section.reopen", testkit.With{"to": "loop3"})})
	auditor := s.As("auditor@MAV")
	auditor.Get("/board?lang=en&place=loop3&time=2027-01-11T10:30").Want(http.StatusOK, "traffic suspended").Without("/do/", "data-live")
	auditor.Get("/board?lang=en&place=loop3&time=2027-01-11T09:54").Want(http.StatusOK, "45210").Without("traffic suspended")
	auditor.Get("/board?lang=en&place=loop3").Want(http.StatusOK).Without("traffic suspended")
}

func TestSearchFindsATrainsStory(t *testing.T) {
	s := beforeDeparture(t)
	v := s.As("stationmaster@zahony")
	v.Get("/search?lang=en&q=45219").Want(http.StatusOK, "Nothing found")
	story := regexp.MustCompile(`/trains/e\d+`).FindString(v.Get("/search?q=+45210").Body)
	s.Do("dispatcher@loop3", "train.cancel", testkit.With{"train": "45210", "reason": "no_crew"})
	v.Get(story+"?lang=hu").Want(http.StatusOK, "lemondom. Oka: nincs mozdonyszemélyzet", "az értesítés 355 percet késett")
}

func crowded(t testing.TB) *site.Site {
	s := site.Serve(t, testkit.ShiftOn(t, desk.Config{Store: testkit.NewStore(t, false)}, testkit.Start).OnDuty("zahony", "loop3"))
	for i := range 200 {
		ends := []string{"zahony", "chop", "zahony"}[i%2:]
		s.Do("dispatcher@zahony", "train.plan", testkit.With{
			"train": strconv.Itoa(45000 + i), "kind": "freight", "gauge": 1435, "from": ends[0], "to": ends[1],
			"departs": testkit.Start.Add(6*time.Hour + time.Duration(i)*7*time.Minute),
		})
	}
	s.Wait(6 * time.Hour)
	return s
}

func TestTheFirstLoadOfACrowdedBoardIsSmall(t *testing.T) {
	v := crowded(t).As("dispatcher@zahony")
	page := v.Get("/board").Want(http.StatusOK, "45000", "45199")
	files := []string{page.Body}
	for _, asset := range regexp.MustCompile(`/static/[^"]+`).FindAllString(page.Body, -1) {
		files = append(files, v.Get(asset).Want(http.StatusOK).Body)
	}
	var sent bytes.Buffer
	for _, file := range files {
		z := gzip.NewWriter(&sent)
		_, err := z.Write([]byte(file))
		testkit.Must(t, err)
		testkit.Must(t, z.Close())
	}
	if t.Logf("%d files, %d bytes", len(files), sent.Len()); sent.Len() > 150_000 || len(files) < 4 {
		t.Error("that is not the board in under 150 kB")
	}
}

// BenchmarkBoard reports what fetching a board with 200 trains costs, in commands over the same HTTP.
func BenchmarkBoard(b *testing.B) {
	s := crowded(b)
	v := s.As("dispatcher@zahony")
	var boards, commands []time.Duration
	timed := func(times *[]time.Duration, request func() site.Answer) {
		start := time.Now()
		request().Want(http.StatusOK)
		*times = append(*times, time.Since(start))
	}
	for b.Loop() {
		timed(&commands, func() site.Answer { return v.Command("line.request", testkit.With{"train": "45000", "to": "loop3"}) })
		timed(&boards, func() site.Answer { return v.Get("/board") })
		timed(&commands, func() site.Answer { return v.Command("line.hold", testkit.With{"train": "45000"}) })
	}
	median := func(times []time.Duration) float64 { return float64(slices.Sorted(slices.Values(times))[len(times)/2]) }
	b.ReportMetric(median(boards)/1e6, "ms/board")
	b.ReportMetric(median(boards)/median(commands), "commands/board")
}

func TestADriverWithNoOrderHasHisTripOnceHeIsNamed(t *testing.T) {
	s := beforeDeparture(t)
	s.Do("dispatcher@zahony", "train.driver", testkit.With{"train": "45210", "driver": "driver@MAV"})
	s.As("driver@MAV").Get("/trip").Want(http.StatusOK, "45210")
	s.As("driver@MAV#2").Get("/trip").Want(http.StatusOK).Without("45210")
}

// entryOn returns the board's entry with an id.
func entryOn(t *testing.T, v *site.Visitor, id string) string {
	t.Helper()
	_, entry, shown := strings.Cut(v.Get("/board?lang=en").Want(http.StatusOK).Body, `<li id="`+id+`"`)
	if !shown {
		t.Fatalf("the board of %s lacks %s", v.User.Name, id)
	}
	entry, _, _ = strings.Cut(entry, "</li>")
	return entry
}

func wantUnusable(t *testing.T, v *site.Visitor, claim, train string) {
	t.Helper()
	entry := entryOn(t, v, "claim-"+claim)
	usable := strings.Contains(entry, "badge good") || strings.Contains(entry, `formaction="/do/line.depart`)
	if usable || !strings.Contains(entry, "not usable: train "+train+" is in the way") {
		t.Errorf("%s sees an overrun consent as %s", v.User.Name, entry)
	}
}

func TestAnOverrunConsentLooksUsableAgainOnlyWhenTheTrackIsClear(t *testing.T) {
	s := beforeDeparture(t)
	claim := s.ID("dispatcher@zahony", "line.request", testkit.With{"train": "45210", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45210", "gauge": 1435})
	s.Do("dispatcher@loop3", "line.depart", testkit.With{"train": "777", "to": "zahony", "gauge": 1435, "irregular": "runaway"})
	wantUnusable(t, s.As("dispatcher@zahony"), claim, "777")
	wantUnusable(t, s.As("dispatcher@loop3"), claim, "777")
	s.Do("dispatcher@zahony", "line.arrive", testkit.With{"train": "777"})
	if entry := entryOn(t, s.As("dispatcher@zahony"), "claim-"+claim); !strings.Contains(entry, "badge good") {
		t.Errorf("the track is clear, but the consent is shown as %s", entry)
	}
}

// grantedOnLine98 has train 35210 cleared from Tállya through to Hidasnémeti.
func grantedOnLine98(t *testing.T) (s *site.Site, claim string) {
	s = site.Serve(t, testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti"))
	s.Do("dispatcher@tallya", "train.plan", testkit.With{
		"train": "35210", "kind": "passenger", "gauge": 1435, "from": "tallya", "to": "hidasnemeti", "departs": s.Desk.Now().Add(time.Hour),
	})
	s.Do("driver@MAV", "crew.sign_on", testkit.With{"train": "35210", "crew_job": "driver"})
	claim = s.ID("dispatcher@tallya", "line.request", testkit.With{"train": "35210", "to": "hidasnemeti"})
	s.Do("dispatcher@hidasnemeti", "line.grant", testkit.With{"train": "35210", "gauge": 1435, "witness": "Example"})
	return s, claim
}

func TestAConsentTowardsAStandingTrainDoesNotLookUsable(t *testing.T) {
	s, claim := grantedOnLine98(t)
	s.Do("dispatcher@hidasnemeti", "line.depart", testkit.With{"train": "777", "to": "abaujszanto", "gauge": 1435, "irregular": "runaway"})
	s.Do("dispatcher@hidasnemeti", "line.arrive", testkit.With{"train": "777"})
	wantUnusable(t, s.As("dispatcher@tallya"), claim, "777")
}

func TestTheClaimOfACancelledTrainWaitsOnTheBoardInTheCountAndInTheHandover(t *testing.T) {
	s, claim := grantedOnLine98(t)
	s.Do("dispatcher@hidasnemeti", "train.cancel", testkit.With{"train": "35210", "reason": "weather"})
	tallya := s.As("dispatcher@tallya")
	if entry := entryOn(t, tallya, "claim-"+claim); !strings.Contains(entry, "/do/line.hold") || !strings.Contains(entry, "data-waiting") {
		t.Errorf("the claim does not wait with the step that ends it: %s", entry)
	}
	var onBoard []string
	for _, match := range regexp.MustCompile(`data-waiting=("[^"]+")`).FindAllStringSubmatch(tallya.Get("/board").Body, -1) {
		onBoard = append(onBoard, match[1])
	}
	tallya.Get("/waiting").Want(http.StatusOK, "["+strings.Join(onBoard, ",")+"]")
	tallya.Get("/handover?lang=en").Want(http.StatusOK, "35210, Tállya → Hidasnémeti: consent withdrawn")
}

func TestAnAuditorsMinuteHoldsAllThatWasDoneInIt(t *testing.T) {
	s := beforeDeparture(t)
	s.Wait(20 * time.Second)
	suspended := s.Try("dispatcher@loop3", "section.suspend", testkit.With{"to": "zahony", "reason": "obstruction"}).Seq
	auditor, board := s.As("auditor@MAV"), "/board?entry="+strconv.FormatInt(suspended, 10)
	s.Wait(time.Hour)
	auditor.Get("/board?lang=en&place=loop3&time=2027-01-11T09:55").Want(http.StatusOK, "traffic suspended")
	auditor.Get("/journal").Want(http.StatusOK, board+"&amp;place=loop3")
	auditor.Get(board).Want(http.StatusOK, "traffic suspended", "data-past")
	auditor.Get("/board?entry="+strconv.FormatInt(suspended-1, 10)).Want(http.StatusOK, "data-past").Without("traffic suspended")
	auditor.Get("/board?entry=999").Want(http.StatusNotFound)
}

func TestAStandingTrainAndItsCrewAreWarnedOfARunaway(t *testing.T) {
	s := site.Serve(t, testkit.NewShiftOn(t, "line-98").OnDuty("tallya", "hidasnemeti"))
	s.Do("dispatcher@tallya", "train.plan", testkit.With{
		"train": "35210", "kind": "passenger", "gauge": 1435, "from": "abaujszanto", "to": "hidasnemeti", "departs": s.Desk.Now().Add(time.Hour),
	})
	s.Do("driver@MAV", "crew.sign_on", testkit.With{"train": "35210", "crew_job": "driver"})
	left := s.ID("dispatcher@tallya", "line.depart", testkit.With{"train": "777", "to": "abaujszanto", "gauge": 1435, "irregular": "runaway"})
	const alert, danger = "train 777 is on its way to where train 35210 stands", "Danger: train 777 is on the same track."
	for _, place := range []string{"tallya", "hidasnemeti"} {
		s.As("dispatcher@"+place).Get("/handover?lang=en").Want(http.StatusOK, alert)
		s.As("dispatcher@"+place).Get("/board?lang=en").Want(http.StatusOK, "Danger: train 35210 is on the same track.").Without("no longer so")
	}
	s.As("driver@MAV").Get("/crew?lang=en").Want(http.StatusOK, danger)
	s.Do("dispatcher@tallya", "report.correct", testkit.With{"report": left, "void": true, "reason": "wrong_train"})
	s.As("driver@MAV").Get("/crew?lang=en").Want(http.StatusOK).Without(danger)
	s.As("dispatcher@tallya").Get("/board?lang=en").Want(http.StatusOK, alert, "no longer so")
}

func TestAFormIsTitledAsItsButtonWas(t *testing.T) {
	v := beforeDeparture(t).As("dispatcher@zahony")
	link := regexp.MustCompile(`href="(/do/line.depart[^"]*runaway[^"]*)"[^>]*>([^<…]+)`).FindStringSubmatch(v.Get("/board").Body)
	v.Get(html.UnescapeString(link[1])).Want(http.StatusOK, `"command-title">`+link[2]+"<").Without(">Departed<")
}

func TestARestrictionOnABranchLineSpeaksOfNoSecondGauge(t *testing.T) {
	s, _ := grantedOnLine98(t)
	s.Do("dispatcher@tallya", "restriction.add", testkit.With{"to": "abaujszanto", "from_km": 18, "to_km": 19, "speed_kmh": 20, "reason": "track_works"})
	s.As("dispatcher@tallya").Get("/board?lang=en").Want(http.StatusOK, "At most 20 km/h").Without("both gauges")
}
