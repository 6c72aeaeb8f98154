package pages_test

import (
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/network"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

const (
	evenCrew, oddCrew      = "driver@MAV", "driver@MAV#2"
	tallya, hidasnemeti    = "dispatcher@tallya", "dispatcher@hidasnemeti"
	kunmadaras, tiszafured = "dispatcher@kunmadaras", "dispatcher@tiszafured"
	kalKapolna, kisterenye = "dispatcher@kal-kapolna", "dispatcher@kisterenye"
)

// branch is a controlled line at nine in the morning, with both dispatchers on duty.
type branch struct {
	*site.Site
	t *testing.T
}

func onBranch(t *testing.T, line string) branch {
	t.Parallel()
	shift := testkit.NewShiftOn(t, line)
	shift.OnDuty(shift.Desk.Network().Dispatchers()...).Wait(9 * time.Hour)
	return branch{site.Serve(t, shift), t}
}

func (b branch) plan(train, from, to string) {
	b.t.Helper()
	b.Do("dispatcher@"+from, "train.plan", testkit.With{
		"train": train, "kind": "passenger", "gauge": 1435, "from": from, "to": to, "departs": b.Desk.Now().Add(7 * time.Hour),
	})
}

func signOn(train string) testkit.With {
	return testkit.With{"train": train, "crew_job": "driver", "mobile": "1", "lineside_phone": true}
}

// send gives a train that has its consent the keys and its order, and reports it away.
func (b branch) send(as, train, crew, keys string) (order string) {
	b.t.Helper()
	b.Do(as, "token.take", testkit.With{"token": keys, "train": train})
	if as == kalKapolna {
		b.Do(as, "crossing.close", testkit.With{"train": train, "chainage": "528+38"})
	}
	order = b.ID(as, "order.issue", testkit.With{"train": train})
	b.Do(as, "order.deliver", testkit.With{"order": order, "driver": crew})
	b.Do(as, "line.depart", testkit.With{"train": train})
	return order
}

// toAbaujszanto has train 35210 running from Tállya.
func (b branch) toAbaujszanto() {
	b.t.Helper()
	b.plan("35210", "tallya", "abaujszanto")
	b.Do(evenCrew, "crew.sign_on", signOn("35210"))
	b.Do(tallya, "line.request", testkit.With{"train": "35210", "to": "abaujszanto"})
	b.send(tallya, "35210", evenCrew, "keys-I")
}

// toTiszaszolos has trains 36410 and 36411 running to cross there, each with a permission from end to end.
func (b branch) toTiszaszolos() (meeting, evenOrder string) {
	b.t.Helper()
	b.plan("36410", "kunmadaras", "tiszafured")
	b.plan("36411", "tiszafured", "kunmadaras")
	b.Do(evenCrew, "crew.sign_on", signOn("36410"))
	b.Do(oddCrew, "crew.sign_on", signOn("36411"))
	meeting = b.ID(kunmadaras, "meeting.plan", testkit.With{"first": "36410", "second": "36411", "place": "tiszaszolos"})
	b.Do(tiszafured, "meeting.agree", testkit.With{"meeting": meeting})
	b.Do(kunmadaras, "line.request", testkit.With{"train": "36410", "to": "tiszafured"})
	b.Do(tiszafured, "line.grant", testkit.With{"train": "36410", "gauge": 1435})
	b.Do(tiszafured, "line.request", testkit.With{"train": "36411", "to": "kunmadaras"})
	b.Do(kunmadaras, "line.grant", testkit.With{"train": "36411", "gauge": 1435})
	b.send(tiszafured, "36411", oddCrew, "keys-1")
	return meeting, b.send(kunmadaras, "36410", evenCrew, "keys-I")
}

// possess starts a possession, and returns the request for one work train that comes back.
func (b branch) possess(as, other, from, to, chainage string) testkit.With {
	b.t.Helper()
	id := b.ID(as, "possession.apply", testkit.With{
		"from": from, "to": to, "starts": b.Desk.Now(), "ends": b.Desk.Now().Add(4 * time.Hour), "unplanned": true,
		"work": "track_works", "in_charge": "Example", "afterwards": "No restriction",
	})
	b.Do(as, "possession.approve", testkit.With{"possession": id, "authority": "Example"})
	b.press(other, "/works", "Noted")
	b.Do(as, "possession.start", testkit.With{"possession": id})
	return testkit.With{
		"possession": id, "gauge": 1435, "chainage": chainage, "minutes": 30, "return_minutes": 60, "speed_kmh": 10, "daylight": true,
		"units": []testkit.With{{"number": 1, "name": "Tamper", "vehicles": 1, "serials": "9123"}},
	}
}

func (b branch) page(as, path string) site.Answer {
	b.t.Helper()
	answer := b.As(as).Get(path + "?lang=en").Want(http.StatusOK)
	answer.Body = strings.ReplaceAll(html.UnescapeString(answer.Body), "\u00a0", " ")
	return answer
}

var (
	oneClick = regexp.MustCompile(`formaction="([^"]+)">([^<]+)<`)
	inView   = regexp.MustCompile(`class="(?:button )?(\w*)"[^>]*"/do/[^>]*>([^<]+)<`)
	menu     = regexp.MustCompile(`(?s)<details class="menu">.*?</details>`)
)

// press gives the first one-click step of a page that has the label.
func (b branch) press(as, path, label string) {
	b.t.Helper()
	for _, match := range oneClick.FindAllStringSubmatch(b.page(as, path).Body, -1) {
		if strings.HasPrefix(match[2], label) {
			b.As(as).Post(match[1]).Want(http.StatusSeeOther)
			return
		}
	}
	b.t.Fatalf("%s has no button %q on %s", as, label, path)
}

// offers checks the buttons that are in plain view on the entry with a text. A star marks the main one.
func (b branch) offers(as, path, text string, want ...string) {
	b.t.Helper()
	for _, entry := range strings.Split(menu.ReplaceAllString(b.page(as, path).Body, ""), `<li id=`)[1:] {
		if entry, _, _ = strings.Cut(entry, "</li>"); !strings.Contains(entry, text) {
			continue
		}
		var got []string
		for _, match := range inView.FindAllStringSubmatch(entry, -1) {
			got = append(got, map[string]string{"primary": "*"}[match[1]]+match[2])
		}
		if !slices.Equal(got, want) {
			b.t.Fatalf("%s is offered %q, want %q, on\n%s", as, got, want, entry)
		}
		return
	}
	b.t.Fatalf("%s has no entry with %q on %s", as, text, path)
}

func TestAReadBackMayRepeatAnyFigureOfTheOrder(t *testing.T) {
	b := onBranch(t, "line-84")
	b.Do(kalKapolna, "train.plan", testkit.With{
		"train": "48101", "kind": "service", "gauge": 1435, "from": "verpelet", "to": "kisterenye", "departs": b.Desk.Now().Add(7 * time.Hour),
	})
	b.Do(evenCrew, "crew.sign_on", signOn("48101"))
	b.Do(kalKapolna, "restriction.add", testkit.With{"to": "bajpatak", "from_km": 30, "to_km": 30.4, "speed_kmh": 20, "reason": "track_works"})
	b.Do(kalKapolna, "crossing.fail", testkit.With{"chainage": "337+93", "damage": "automatics", "shows_white": true})
	b.Do(evenCrew, "line.request", testkit.With{"train": "48101", "to": "kisterenye"})
	order := b.ID(kalKapolna, "order.dictate", testkit.With{"train": "48101", "order_text": "Emberek a 312+50 szelvényben, 10 km/h"})
	form := "/do/message.readback?lang=en&message=" + order
	crew := b.As(evenCrew)
	for field, wrong := range map[string]string{"chainage": "312+51", "speed_kmh": "25", "train": "48103"} {
		fields := []string{field, wrong, "train", "48101"}
		crew.Post(form, fields...).Want(http.StatusConflict, "is not what Kál-Kápolna said")
	}
	page := b.page(evenCrew, "/crew").Want(http.StatusOK, "not yet in force", "337+93", "300+00", "312+50", "15 km/h", "5 km/h").Body
	page = strings.Join(regexp.MustCompile(`<p class="note">[^<]+`).FindAllString(page, -1), " ")
	for _, chainage := range regexp.MustCompile(`\d+\+\d\d`).FindAllString(page, -1) {
		crew.Post(form, "train", "48101", "chainage", chainage).Want(http.StatusSeeOther)
	}
	for _, speed := range regexp.MustCompile(`(\d+) km/h`).FindAllStringSubmatch(page, -1) {
		crew.Post(form, "train", "48101", "speed_kmh", speed[1]).Want(http.StatusSeeOther)
	}
	b.page(evenCrew, "/crew").Without("not yet in force")
}

func TestAReadBackComparesEveryFieldThatItIsGiven(t *testing.T) {
	b := onBranch(t, "line-98")
	limit := b.ID(tallya, "restriction.add", testkit.With{"to": "abaujszanto", "from_km": 15, "to_km": 16, "speed_kmh": 20, "reason": "track_works"})
	b.Refused("message.mismatch", hidasnemeti, "message.readback", testkit.With{"message": limit, "speed_kmh": 40})
	b.Refused("message.mismatch", hidasnemeti, "message.readback", testkit.With{"message": limit, "chainage": "170+00"})
	b.Do(hidasnemeti, "message.readback", testkit.With{"message": limit, "speed_kmh": 20, "chainage": "160+00"})

	b.plan("35210", "tallya", "abaujszanto")
	b.Do(evenCrew, "crew.sign_on", signOn("35210"))
	b.Do(tallya, "line.request", testkit.With{"train": "35210", "to": "abaujszanto"})
	b.Do(tallya, "order.dictate", testkit.With{"train": "35210", "speed_kmh": 10, "chainage": "180+00"})
	order := b.ID(tallya, "order.dictate", testkit.With{"train": "35210"}) // It replaces the first, and has its figures.
	for field, wrong := range map[string]any{"speed_kmh": 20, "chainage": "150+00", "gauge": 1520, "return_km": 3, "time": testkit.Start} {
		with := testkit.With{"message": order, "train": "35210", "speed_kmh": 10, "chainage": "180+00"}
		if with[field] = wrong; b.Refused("message.mismatch", evenCrew, "message.readback", with).Field != field {
			t.Errorf("the refusal does not blame %s", field)
		}
	}
	b.Refused("message.mismatch", evenCrew, "message.readback", testkit.With{"message": order, "train": "35210"})
	b.Refused("input.invalid", evenCrew, "message.readback", testkit.With{"message": order, "train": "35210", "speed_kmh": 10, "chainage": "18"})
	b.Do(evenCrew, "message.readback", testkit.With{"message": order, "train": "35210", "speed_kmh": 10, "chainage": "180 + 00"})
}

func TestAReturningWorkTrainComesBack(t *testing.T) {
	b := onBranch(t, "line-98")
	b.Do(tallya, "work.request", b.possess(tallya, hidasnemeti, "tallya", "abaujszanto", "150+00"))
	b.Do(evenCrew, "crew.sign_on", signOn("MRN 1"))
	b.send(tallya, "MRN 1", evenCrew, "keys-I")
	const entry = "to km 15 and back"
	b.offers(tallya, "/board", entry, "*Unit is in: MRN 1")
	b.offers(hidasnemeti, "/board", entry)
	b.offers(evenCrew, "/crew", entry)
	b.page(evenCrew, "/crew").Without(">Arrived")
	b.press(tallya, "/board", "Unit is in")
	b.offers(tallya, "/board", entry, "*Came back")
	b.page(tallya, "/works").Want(http.StatusOK, "/do/line.return").Without("/do/line.arrive")
	b.page(hidasnemeti, "/works").Without("/do/line.return", "/do/line.arrive")
	for as, path := range map[string]string{tallya: "/board", hidasnemeti: "/board", evenCrew: "/crew"} {
		b.page(as, path).Want(http.StatusOK).Without("/do/line.arrive")
	}
	b.page(evenCrew, "/crew").Want(http.StatusOK, "Come back to Tállya").Without("Report your arrival at Abaújszántó", "meets no other at")
	b.press(tallya, "/board", "Came back")
	b.page(hidasnemeti, "/board").Without("stands at Abaújszántó", entry)
}

func TestAWorkTrainReachesAPossessionBetweenUnstaffedPlaces(t *testing.T) {
	b := onBranch(t, "line-84")
	request := b.possess(kalKapolna, kisterenye, "verpelet", "bajpatak", "330+00")
	b.page(kalKapolna, "/works").Want(http.StatusOK, "Ask for work trains")
	b.Do(kalKapolna, "work.request", request)
	b.Do(evenCrew, "crew.sign_on", signOn("MRN 1"))
	b.send(kalKapolna, "MRN 1", evenCrew, "keys-3")
	b.page(evenCrew, "/crew").Want(http.StatusOK,
		"(chainage 330+00) on Bajpatak – Verpelét, then come back to Kál-Kápolna", "Section Verpelét – Bajpatak: run to chainage 330+00",
		"Afterwards return to Kál-Kápolna", "At Verpelét stop before the first points").Without("At Bajpatak")

	// It has the way there too, even against the same possession's next group.
	request["units"] = []testkit.With{{"number": 2, "name": "Crane", "vehicles": 1, "serials": "1"}}
	b.Refused("line.occupied", kalKapolna, "work.request", request)
	request["chainage"] = "450+00"
	b.Refused("input.invalid", kalKapolna, "work.request", request)

	b.Do(kalKapolna, "crossing.open", testkit.With{"chainage": "528+38", "train_passed": true})
	b.press(kalKapolna, "/board", "Close the crossing by hand: AS 528") // For its way back.
	b.press(kalKapolna, "/board", "Unit is in")
	b.press(kalKapolna, "/board", "Came back")
	b.Do(kalKapolna, "possession.end", testkit.With{"possession": request["possession"], "clear": true})
}

func TestCrewsAtTiszaszolosWaitForEachOtherAndForNobodyElse(t *testing.T) {
	b := onBranch(t, "line-103")
	b.toTiszaszolos()
	b.press(evenCrew, "/crew", "Enter the station")
	b.page(evenCrew, "/crew").Want(http.StatusOK, "Wait at Tiszaszőlős until train 36411 is in").Without("next step is")
	b.offers(evenCrew, "/crew", "Kunmadaras → Tiszafüred")
	b.press(oddCrew, "/crew", "Enter the station")
	for crew, end := range map[string]string{evenCrew: "Tiszafüred", oddCrew: "Kunmadaras"} {
		b.page(crew, "/crew").Want(http.StatusOK, "Your permission holds as far as "+end).Without("next step is", "Wait at")
		b.offers(crew, "/crew", "→ "+end, "*Left Tiszaszőlős")
		b.press(crew, "/crew", "Left Tiszaszőlős")
		b.page(crew, "/crew").Want(http.StatusOK, "passed Tiszaszőlős", "Your permission holds as far as "+end).Without("let into")
		b.offers(crew, "/crew", "→ "+end)
	}
	b.offers(tiszafured, "/board", "Kunmadaras → Tiszafüred", "*Arrived")
}

func TestACrewIsToldWhoseStepItWaitsFor(t *testing.T) {
	b := onBranch(t, "line-98")
	b.toAbaujszanto()
	b.plan("35212", "tallya", "abaujszanto")
	b.Do(oddCrew, "crew.sign_on", signOn("35212"))
	b.page(oddCrew, "/crew").Want(http.StatusOK, `class="why"`, "35210").Without("next step is")

	b.Do(evenCrew, "line.arrive", testkit.With{"train": "35210"})
	b.Do(evenCrew, "train.lock_in", testkit.With{"train": "35210", "track": "I", "points_locked": true})
	b.page(oddCrew, "/crew").Want(http.StatusOK, "The next step is the dispatcher's at Tállya: Ask for line clear.")
}

func TestWhatFailsAheadOfARunningTrainIsPutToIt(t *testing.T) {
	b := onBranch(t, "line-98")
	b.toAbaujszanto()
	train := testkit.With{"train": "35210"}
	b.Do(hidasnemeti, "crossing.fail", testkit.With{"chainage": "481+65", "damage": "automatics"}) // Beyond its permission.
	b.page(tallya, "/board").Without("Not yet told")
	b.Do(tallya, "crossing.fail", testkit.With{"chainage": "195+98", "damage": "automatics"})
	b.Do(tallya, "restriction.add", testkit.With{"to": "abaujszanto", "from_km": 19, "to_km": 20, "speed_kmh": 20, "reason": "track_works"})
	b.page(tallya, "/board").Want(http.StatusOK, "Not yet told to the crew: At most 20 km/h", "Tell it to stop")
	b.page(tallya, "/waiting").Want(http.StatusOK, "claim-")
	b.page(evenCrew, "/crew").Want(http.StatusOK, "195+98", "Stop, report it, and take the dispatcher's order")
	b.offers(evenCrew, "/crew", "Not yet told", "Report a stop on the line…", "Arrived")

	b.Do(evenCrew, "train.stop", train)
	b.Refused("order.missing", evenCrew, "train.proceed", train)
	b.press(tallya, "/board", "Dictate an order")
	b.offers(evenCrew, "/crew", "Tállya → Abaújszántó", "*Read back…")
	form := regexp.MustCompile(`/do/message.readback[^"]+`).FindString(b.page(evenCrew, "/crew").Want(http.StatusOK, "195+98", "At most 20 km/h").Body)
	b.As(evenCrew).Post(form, "train", "35210", "chainage", "195+98").Want(http.StatusSeeOther)
	b.press(evenCrew, "/crew", "Move on")
	b.page(tallya, "/board").Without("Not yet told")
	b.page(tallya, "/waiting").Without("claim-")
}

func TestWhatFailsBehindARunningTrainIsNot(t *testing.T) {
	b := onBranch(t, "line-103")
	b.toTiszaszolos()
	b.Do(evenCrew, "line.pass", testkit.With{"train": "36410", "place": "tiszaszentimre"})
	b.Do(kunmadaras, "crossing.fail", testkit.With{"chainage": "194+03", "damage": "automatics"})
	b.page(evenCrew, "/crew").Without("194+03")
	b.page(oddCrew, "/crew").Want(http.StatusOK, "194+03")
}

func TestOrdersStayOnTheTripPageWhenTheTrainTurns(t *testing.T) {
	b := onBranch(t, "line-98")
	b.Do(tallya, "crossing.fail", testkit.With{"chainage": "195+98", "damage": "automatics"})
	b.Do(tallya, "restriction.add", testkit.With{"to": "abaujszanto", "from_km": 19, "to_km": 20, "speed_kmh": 20, "reason": "track_works"})
	b.toAbaujszanto()
	b.Do(evenCrew, "line.arrive", testkit.With{"train": "35210"})
	back := b.ID(evenCrew, "train.turn", testkit.With{"train": "35210", "to": "tallya", "new_number": "35211"})
	b.Do(oddCrew, "crew.sign_on", testkit.With{"train": "35211", "crew_job": "leader"})
	for _, crew := range []string{evenCrew, oddCrew} {
		b.page(crew, "/trip").Want(http.StatusOK, "Train 35211", "TAL-2027/1", "195+98").Without("Not in your orders yet")
	}
	b.page(oddCrew, "/trip").Without("order.acknowledge") // It is the driver's to acknowledge.
	b.page(tallya, "/trains/"+back).Want(http.StatusOK, "TAL-2027/1")

	b.Do(tallya, "order.dictate", testkit.With{"train": "35211", "speed_kmh": 10})
	b.page(evenCrew, "/trip").Want(http.StatusOK, "TAL-2027/2", "not yet in force")
	sheet := papertest.Pages(t, []byte(b.As(evenCrew).Get("/trip/sheet.pdf").Want(http.StatusOK).Body))[0]
	if !strings.Contains(sheet, "195+98") || !strings.Contains(sheet, "not yet in force") {
		t.Errorf("the sheet has\n%s", sheet)
	}
}

func TestADriverWorksOneTrainAtATimeAndCanSignOff(t *testing.T) {
	b := onBranch(t, "line-98")
	b.plan("35210", "tallya", "abaujszanto")
	b.plan("35211", "hidasnemeti", "tallya")
	b.Do(evenCrew, "crew.sign_on", signOn("35211"))
	if why := b.Refused("crew.elsewhere", evenCrew, "crew.sign_on", signOn("35210")).Message.In("en"); !strings.Contains(why, "35211") {
		t.Errorf("the refusal does not name his train: %s", why)
	}
	b.Refused("crew.elsewhere", tallya, "crew.sign_on", testkit.With{"train": "35210", "crew_job": "leader", "name": "Example", "account": evenCrew})
	b.page(evenCrew, "/crew").Without("Sign on the", "lacks a crew")
	off := testkit.With{"train": "35211", "crew_job": "driver"}
	b.Do(oddCrew, "crew.sign_on", testkit.With{"train": "35211", "crew_job": "leader"})
	b.Refused("auth.forbidden", oddCrew, "crew.sign_off", off)

	b.press(evenCrew, "/crew", "Sign off the driver")
	b.page(hidasnemeti, "/board").Want(http.StatusOK, "signs off at Hidasnémeti as the driver of train 35211")
	b.Refused("crew.not_signed_on", hidasnemeti, "line.request", testkit.With{"train": "35211", "to": "abaujszanto"})
	b.Refused("crew.not_signed_on", hidasnemeti, "crew.sign_off", off)
	b.Do(hidasnemeti, "crew.sign_off", testkit.With{"train": "35211", "crew_job": "leader"})
	b.page(oddCrew, "/crew").Without(`id="run-`)

	b.Do(evenCrew, "crew.sign_on", signOn("35210"))
	b.Do(tallya, "line.request", testkit.With{"train": "35210", "to": "abaujszanto"})
	b.send(tallya, "35210", evenCrew, "keys-I")
	b.Refused("crew.running", evenCrew, "crew.sign_off", testkit.With{"train": "35210", "crew_job": "driver"})
	b.page(evenCrew, "/crew").Without("Sign off")
}

func TestALapsedRunKeepsNoDriver(t *testing.T) {
	b := onBranch(t, "line-98")
	b.plan("35210", "tallya", "abaujszanto")
	b.Do(evenCrew, "crew.sign_on", signOn("35210"))
	b.Wait(72 * time.Hour)
	b.plan("35212", "tallya", "abaujszanto")
	b.Do(evenCrew, "crew.sign_on", signOn("35212"))
	b.page(evenCrew, "/crew").Want(http.StatusOK, "Train 35212").Without("35210")
}

func TestAnEntryOfTheFaultBookLastsAsLongAsWhatItRecords(t *testing.T) {
	b := onBranch(t, "line-84")
	b.plan("48101", "kal-kapolna", "verpelet")
	b.Do(evenCrew, "crew.sign_on", signOn("48101"))
	b.Do(kalKapolna, "line.request", testkit.With{"train": "48101", "to": "verpelet"})
	unreachable := testkit.With{"means": "crew_unreachable", "train": "48101"}
	for _, c := range []struct {
		begin, end, why string
		with            testkit.With
	}{
		{"crossing.close", "crossing.open", "AS 528 is still closed by hand", testkit.With{"chainage": "528+38"}},
		{"token.lose", "token.leave", "Key bunch 1 is still recorded as lost", testkit.With{"token": "keys-1"}},
		{"contact.lose", "contact.restore", "train 48101 still cannot be reached", unreachable},
	} {
		begin := c.with
		if c.begin == "crossing.close" {
			begin = testkit.With{"train": "48101", "chainage": "528+38"}
		}
		fault := b.ID(kalKapolna, c.begin, begin)
		b.page(kalKapolna, "/board").Want(http.StatusOK, "fault-"+fault, "/do/"+c.end).Without("/do/fault.clear")
		b.page(kalKapolna, "/works/faults").Want(http.StatusOK, "fault-"+fault).Without("/do/fault.restore")
		refusal := b.Refused("fault.lasts", kalKapolna, "fault.clear", testkit.With{"fault": fault, "remedy": "fault_repaired"})
		if why := refusal.Message.In("en"); !strings.Contains(why, c.why) {
			t.Errorf("%s: %s", c.begin, why)
		}
		b.Refused("fault.lasts", kalKapolna, "fault.restore", testkit.With{"fault": fault, "remedy": "fault_repaired", "by": "Example"})
		b.Do(kalKapolna, c.end, c.with)
		b.page(kalKapolna, "/board").Without("fault-" + fault)
	}

	// Once the run is over, no page offers the report that would end the entry.
	fault := b.ID(kalKapolna, "contact.lose", unreachable)
	b.Do(kalKapolna, "line.hold", testkit.With{"train": "48101"})
	b.Do(kalKapolna, "train.cancel", testkit.With{"train": "48101", "reason": "weather"})
	b.Do(kalKapolna, "fault.clear", testkit.With{"fault": fault, "remedy": "The train does not run"})
}

func TestAfterASwapACrewHasOneOrderOfEntry(t *testing.T) {
	b := onBranch(t, "line-103")
	meeting, written := b.toTiszaszolos()
	const first, second, changed = "It enters first, on track 3", "It enters second, on track 3", "The meeting at Tiszaszőlős has changed"
	swap := func(now, before string) {
		t.Helper()
		b.Do(tiszafured, "meeting.swap", testkit.With{"meeting": meeting})
		b.page(kunmadaras, "/board").Want(http.StatusOK, "It is proposed that train")
		b.Do(kunmadaras, "meeting.swap", testkit.With{"meeting": meeting})
		b.page(evenCrew, "/crew").Want(http.StatusOK, changed, "Not yet told to the crew: At Tiszaszőlős the train crosses train 36411. "+now).Without(before)
		b.Do(evenCrew, "train.stop", testkit.With{"train": "36410"})
		order := b.ID(kunmadaras, "order.dictate", testkit.With{"train": "36410"})
		b.Do(evenCrew, "message.readback", testkit.With{"message": order, "train": "36410"})
		b.Do(kunmadaras, "message.confirm", testkit.With{"message": order})
		for _, path := range []string{"/crew", "/trip"} {
			b.page(evenCrew, path).Want(http.StatusOK, now, changed, "Key bunch I").Without(before, "Not yet told")
		}
	}
	swap(second, first)
	b.offers(kunmadaras, "/board", "Train 36411 is moving. Tell it to stop", "Report a stop on the line…", "Enter the station")
	b.page(kunmadaras, "/orders/"+written).Want(http.StatusOK, "A vonat elsőként jár be", changed) // The paper stays as it was issued.
	swap(first, second)
}

func TestNoFormOffersAGaugeThatTheNetworkLacks(t *testing.T) {
	for _, name := range network.Builtins() {
		t.Run(name, func(t *testing.T) {
			s := onBranch(t, name)
			net := s.Desk.Network()
			paths := []string{"/catch-up", "/lists/check", "/works/items/22.2.40"}
			for _, command := range desk.Commands() {
				paths = append(paths, "/do/"+command.Name)
			}
			offered := map[string]int{}
			for _, as := range []string{"dispatcher@" + net.Places[0].ID, "stationmaster@" + net.Places[0].ID, "traction@MAV", "clerk@MAV"} {
				v := s.As(as)
				for _, path := range paths {
					for _, g := range regexp.MustCompile(`value="(1520|1435)"`).FindAllStringSubmatch(v.Get(path).Body, -1) {
						if offered[g[1]]++; g[1] == "1520" && net.Control != nil {
							t.Errorf("%s offers %s 1520 mm", path, as)
						}
					}
				}
			}
			if offered["1435"] < 10 || net.Control == nil && offered["1520"] != offered["1435"] {
				t.Errorf("the gauges are offered %v times", offered)
			}
			form := s.As("dispatcher@" + net.Places[0].ID).Get("/do/train.plan").Body
			if chosen := regexp.MustCompile(`value="1435"[^>]* checked`).MatchString(form); chosen != (net.Control != nil) {
				t.Errorf("1435 mm is chosen beforehand: %t", chosen)
			}
		})
	}
}
