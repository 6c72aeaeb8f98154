package dayplans_test

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

type with = testkit.With

const (
	mav, uz = "controller@MAV", "controller@UZ"
	date    = "2027-01-12"
	sheet   = "/dayplan?date=" + date
	editor  = "/dayplan/offer?lang=en&date=" + date
)

func train(number, clock string, wagons int) with {
	return with{"train": number, "gauge": 1520, "from": "chop", "to": "zahony", "departs": date + "T" + clock + ":00+02:00", "wagons": wagons}
}

func offer(s *site.Site, trains ...with) string {
	return s.ID(uz, "dayplan.offer", with{"date": date, "trains": trains})
}

// rows is a form with a step, and for each row its number, departure and wagons.
func rows(step string, texts ...[3]string) []string {
	fields := []string{"step", step}
	for i, row := range texts {
		n := "." + strconv.Itoa(i+1)
		fields = append(fields, "train"+n, row[0], "departs"+n, row[1], "wagons"+n, row[2], "gauge"+n, "1520", "from"+n, "chop", "to"+n, "zahony")
	}
	return fields
}

// wantRow wants texts in one row of an editor.
func wantRow(t *testing.T, a site.Answer, n int, texts ...string) {
	t.Helper()
	_, row, _ := strings.Cut(a.Body, `<li id="row-`+strconv.Itoa(n)+`"`)
	row, _, _ = strings.Cut(html.UnescapeString(row), "</li>")
	for _, text := range texts {
		if !strings.Contains(row, text) {
			t.Errorf("row %d has no %q:\n%s", n, text, row)
		}
	}
}

func hidden(a site.Answer, name string) string {
	return html.UnescapeString(regexp.MustCompile(`name="` + name + `" value="([^"]*)"`).FindStringSubmatch(a.Body)[1])
}

func TestEveryBadRowIsMarkedAndNothingIsLostOrTaken(t *testing.T) {
	s := site.New(t)
	v := s.As(uz)
	a := v.Post(editor, rows("send",
		[3]string{"2401", "08:00", "50"}, [3]string{"2403", "soon", "many"}, [3]string{"", "", ""},
		[3]string{"2401", "10:00", "5"}, [3]string{"<b>", "2027-01-14 10:00", "5"}, [3]string{"2409", "2027-01-14 10:00", "5"})...)
	a.Want(http.StatusUnprocessableEntity, "Nothing is sent.").Without(`value="<b>"`)
	wantRow(t, a, 1, `value="2401"`, `class="remarks"></div>`)
	wantRow(t, a, 2, `value="soon"`, `value="many"`, "Departure, UZ time: ", "Wagons: ", "autofocus")
	wantRow(t, a, 3, `class="remarks"></div>`)
	wantRow(t, a, 4, "Name each train once")
	wantRow(t, a, 5, "Train: ")
	wantRow(t, a, 6, "is not in the plan's period")
	v.API("/dayplans").Want(http.StatusOK, `"items":[]`)

	// Half past midnight in Kyiv is still the plan's date in Budapest.
	v.Post(editor, rows("send", [3]string{"2401", "00:30", "50"})...).WantRedirect(sheet)
	v.API("/dayplans").Want(http.StatusOK, `"departs":"2027-01-12T22:30:00Z"`)
	wantRow(t, v.Get(editor).Want(http.StatusOK, "This will replace the offer"), 1, `value="00:30"`)
}

func TestARepeatedHourMustNameItsZone(t *testing.T) {
	v := site.New(t).As(uz)
	const night = "/dayplan/offer?lang=en&date=2027-10-30&shift=night"
	wantRow(t, v.Post(night, rows("send", [3]string{"2401", "03:30", "50"})...).Want(http.StatusUnprocessableEntity), 1, "twice")
	v.Post(night, rows("send", [3]string{"2401", "03:30 EET", "50"})...).Want(http.StatusSeeOther)
	v.API("/dayplans").Want(http.StatusOK, `"departs":"2027-10-31T01:30:00Z"`)
	wantRow(t, v.Get(night), 1, `value="03:30 EET"`)
}

func TestAnOfferStartsFromThePlanTheDayBeforeOrAFile(t *testing.T) {
	s := site.New(t)
	v := s.As(uz)
	s.Do(uz, "undertaking.set", with{"code": "PRK", "name": "Приклад Карго"})
	plan := offer(s, train("2401", "08:00", 50), train("2403", "09:00", 45))
	s.Do(mav, "dayplan.answer", with{"plan": plan, "changes": []with{{"train": "2403", "wagons": 30, "reason": "yard_full"}}})
	s.Do(uz, "dayplan.sign", with{"plan": plan})
	typed := [3]string{"2401", "07:00", "11"}

	a := v.Post("/dayplan/offer?lang=en&date=2027-01-13", rows("yesterday", typed)...).Want(http.StatusOK, "Trains added: 1.", "left as they were: 2401")
	wantRow(t, a, 1, `value="07:00"`, `value="11"`)
	wantRow(t, a, 2, `value="2403"`, `value="09:00"`, `value="45"`)
	wantRow(t, v.Post(editor, rows("timetable", typed)...), 2, `value="2403"`, `value="30"`)

	file := "Поїзд;Колія;Звідки;Куди;Відправлення;Кількість вагонів;Перевізник;Вантаж\n" +
		"2405;1520;Чоп;Захонь;00:20;41;Приклад Карго;зерно\n2402;1435;Захонь;Чоп;10:00;20;;\n2407;1520;Батьово;Еперешке;11:00;;Хтось;\n"
	a = v.Upload(editor, "план.csv", file, rows("read", typed)...)
	a.Want(http.StatusOK, "Rows read (2)", "starts on the other railway", "2027-01-13 00:20")
	carried := []string{"_file", hidden(a, "_file"), "_chosen", hidden(a, "_chosen")}
	v.Post(editor, append(rows("send", typed), carried...)...).Want(http.StatusUnprocessableEntity, "Add them first")
	a = v.Post(editor, append(rows("take", typed), carried...)...).Without(`name="_file"`)
	wantRow(t, a, 1, `value="07:00"`)
	wantRow(t, a, 2, `value="00:20"`, `value="41"`, `value="PRK" selected`, `value="зерно"`)
	wantRow(t, a, 3, `value="Хтось" selected`, "Wagons: ")
}

func TestStaleTabsAreRefusedAndKeepWhatWasTyped(t *testing.T) {
	s := site.New(t)
	offering, answering := s.As(uz), s.As(mav)
	seen := hidden(offering.Get(editor), "seen")
	plan := offer(s, train("2401", "08:00", 50))
	mine := rows("send", [3]string{"2403", "09:00", "45"})
	a := offering.Post(editor, append(mine, "seen", seen)...).Want(http.StatusConflict, "has changed since you read it", `value="2403"`)
	offering.Post(editor, append(mine, "seen", hidden(a, "seen"))...).WantRedirect(sheet)

	answer := "/dayplan/answer/" + plan + "?lang=en"
	answering.Post(answer, "step", "send", "wagons.1", "31", "reason.1", "yard_full").Want(http.StatusConflict, "A newer offer has replaced", `value="31"`)
	answering.Get(answer).Want(http.StatusOK, "A newer offer has replaced").Without(`name="wagons.1"`)
}

func TestAnAnswerSaysBesideEachRowWhatIsWrong(t *testing.T) {
	s := site.New(t)
	plan := offer(s, train("2401", "08:00", 50), train("2403", "10:00", 45), train("2405", "12:00", 40), train("2407", "14:00", 40))
	a := s.As(mav).Post("/dayplan/answer/"+plan+"?lang=en", "step", "send",
		"wagons.1", "51", "reason.1", "yard_full", "wagons.2", "30", "reason.3", "yard_full", "refuse.4", "true", "wagons.4", "20", "words.4", "no")
	a.Want(http.StatusUnprocessableEntity)
	wantRow(t, a, 1, "No more wagons can be accepted than were offered: 50")
	wantRow(t, a, 2, `value="30"`, "Reason: ")
	wantRow(t, a, 3, "The row changes nothing")
	wantRow(t, a, 4, "A refused train gets no wagons", " checked")
}

func TestSecondHandStepsAndTrainsOutsideThePlanShowEverywhere(t *testing.T) {
	s := site.New(t)
	v := s.As(mav)
	typed := rows("send", [3]string{"2401", "08:00", "50"})
	v.Post(editor+"&railway=UZ", typed...).Want(http.StatusUnprocessableEntity, "Who made the offer there")
	v.Post(editor+"&railway=UZ", append(typed, "heard.name", "Приклад Олена", "heard.via", "telegram", "heard.reference", "117")...).WantRedirect(sheet)
	plan := regexp.MustCompile(`/dayplan/answer/(\w+)`).FindStringSubmatch(v.Get(sheet).Body)[1]
	v.Post("/dayplan/answer/"+plan, "step", "send", "wagons.1", "30", "reason.1", "yard_full").WantRedirect(sheet)
	sign := "/do/dayplan.sign?_need=heard&plan=" + plan
	v.Post(sign).Want(http.StatusUnprocessableEntity)
	v.Post(sign, "heard.name", "Приклад Тарас", "heard.via", "phone").Want(http.StatusSeeOther)
	outside := train("2409", "15:00", 10)
	outside["kind"] = "freight"
	run := s.ID(uz, "train.plan", outside)

	s.As(uz).Get("/dayplan?lang=en").Want(http.StatusOK, "has recorded a step in your railway")
	s.As(uz).Get(sheet+"&lang=en").Want(http.StatusOK, "second-hand (telegram 117)", "/do/dayplan.contest")
	v.Get(sheet + "&lang=en").Without("/do/dayplan.contest")
	for _, post := range []string{"stationmaster@zahony", "dispatcher@chop"} {
		reader := s.As(post)
		reader.Get(sheet+"&lang=en").Want(http.StatusOK, "outside the agreed plan", "recorded second-hand").Without("/dayplan/offer")
		reader.Get("/plan?lang=en&day="+date).Want(http.StatusOK, "outside the agreed plan", "day plan recorded second-hand")
		reader.Get("/trains/"+run+"?lang=en").Want(http.StatusOK, "outside the agreed plan")
	}

	s.Do(uz, "dayplan.contest", with{"plan": plan, "reason": "not_as_said"})
	v.Get("/dayplan?lang=en").Want(http.StatusOK, "UZ contests what was recorded in its name")

	book, err := excelize.OpenReader(strings.NewReader(v.API("/dayplan/xlsx?date=" + date).Want(http.StatusOK).Body))
	testkit.Must(t, err)
	cells, err := book.GetRows(book.GetSheetName(0))
	testkit.Must(t, err)
	var workbook string
	for _, row := range cells {
		workbook += strings.Join(row, "|") + "\n"
	}
	if !strings.Contains(workbook, "|50|30|") {
		t.Errorf("no wagons in\n%s", workbook)
	}
	for _, text := range []string{workbook, papertest.Text(t, []byte(v.API("/dayplan/pdf?date="+date).Want(http.StatusOK).Body))} {
		for _, want := range []string{"Napi terv", "Добовий план", "Приклад Тарас", v.User.Actor().Name, "távirat 117", "Оскаржено", "2409"} {
			if !strings.Contains(text, want) {
				t.Errorf("no %q in\n%s", want, text)
			}
		}
	}
}

func TestTheStationsReadASecondHandSignaturesNoticesAsSuch(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "chop")
	plan := offer(s, train("2401", "08:00", 50), train("2403", "09:00", 50))
	s.Do(mav, "dayplan.answer", with{"plan": plan})
	s.Do(uz, "dayplan.sign", with{"plan": plan})
	s.Wait(28 * time.Hour)
	plan = offer(s, train("2401", "08:00", 50), train("2403", "09:30", 50), train("2405", "10:00", 50))
	s.Do(mav, "dayplan.answer", with{"plan": plan, "changes": []with{{"train": "2401", "wagons": 0, "reason": "yard_full"}}})
	s.Do(mav, "dayplan.sign", with{"plan": plan, "heard": with{"name": "Приклад Олена", "via": "telegram"}})
	for _, post := range []string{"dispatcher@zahony", "dispatcher@chop"} {
		s.As(post).Get("/board?lang=en").Want(http.StatusOK, "is cancelled", "is amended", "Extra train 2405", "second-hand (telegram)")
	}
}

func TestWhoSeesTheDayPlanAndWhere(t *testing.T) {
	s := site.New(t)
	s.Do(uz, "undertaking.set", with{"code": "PRK", "name": "Приклад Карго"})
	for _, path := range []string{"/dayplan", "/api/v1/dayplan", "/api/v1/dayplan/pdf", "/api/v1/dayplan/xlsx", "/api/v1/dayplans"} {
		s.As("operator@PRK").Get(path).Want(http.StatusForbidden)
		s.As(mav).Get(path).Want(http.StatusOK)
	}
	s.As("stationmaster@chop").Get(editor).Want(http.StatusForbidden)
	s.As(mav).Get("/dayplan?date=2027-02-30&lang=en").Want(http.StatusUnprocessableEntity, "must be a day of the calendar")
	line := site.Serve(t, testkit.NewShiftOn(t, "line-84")).As(mav)
	line.Get("/dayplan?lang=en").Want(http.StatusNotFound, "only one railway").Without(`href="/dayplan"`)
}

func TestTwoControllersAgreeAPlanInTwoLanguages(t *testing.T) {
	s, browser := site.New(t), site.Browser(t)
	s.Wait(10 * time.Hour)
	ukrainian := s.Window(t, browser, uz, sheet+"&lang=uk")
	hungarian := s.Window(t, browser, mav, sheet+"&lang=hu")

	ukrainian.Press("Пред’явити поїзди")
	for i, row := range [][3]string{{"2401", "08:00", "50"}, {"2403", "12:00", "45"}, {"2405", "16:00", "сорок"}} {
		n := "." + strconv.Itoa(i+1)
		ukrainian.Fill("train"+n, row[0]).Fill("from"+n, "chop").Fill("to"+n, "zahony").Fill("departs"+n, row[1]).Fill("wagons"+n, row[2])
	}
	ukrainian.Press("Надіслати пропозицію").See("Нічого не надіслано").Fill("wagons.3", "40").Press("Надіслати пропозицію").See("очікує відповіді")

	hungarian.Press("Válasz az ajánlatra").Fill("wagons.2", "30").Fill("reason.2", "yard_full")
	hungarian.Fill("wagons.3", "0").Fill("reason.3", "no_locomotive").Press("A válasz elküldése").See("aláírásra vár")

	reason := func(code string) string { return s.Desk.Printer("uk", "UZ").T("reason." + code) }
	ukrainian.See("змінено: " + reason("yard_full")).See("не прийнято: " + reason("no_locomotive")).Press("Підписати план")
	hungarian.See("Aláírta:").Until(`() => document.querySelector("#totals-agreed tfoot").innerText.split(/\s+/).join() === "Összesen,3,135,2,80,0,0"`)

	// An update tells him that the offer is gone, and leaves what he has typed.
	plan := offer(s, train("2407", "18:00", 20))
	hungarian.Open("/dayplan/answer/"+plan).Fill("wagons.1", "12")
	offer(s, train("2407", "19:00", 20))
	hungarian.See("újabb váltotta fel").Until(`() => document.getElementsByName("wagons.1")[0].value === "12"`)
}

func TestEachUnreadableCellOfAFileIsExplainedBesideItsRow(t *testing.T) {
	v := site.New(t).As(uz)
	pasted := "Train;Gauge;From;To;Departure;Wagons;Cancelled\n2401;1520;Chop;Záhony;08:00;50;\n" +
		"2403;1000;Chop;<Nowhere>;09:00;many;\n2405;1520;Nowhere;Záhony;27:70;40;\n2407;1520;Chop;Záhony;11:00;40;perhaps\n"
	for _, step := range []string{"read", "take"} {
		a := v.Post(editor, "step", step, "pasted", pasted).Want(http.StatusOK, "Rows that cannot be read: 3", pasted[:20]).
			Without(`value="take"`, `value="2401"`, "<Nowhere>")
		for row, cells := range map[int][]string{2: nil, 3: {"1000", "<Nowhere>", "many"}, 4: {"Nowhere", "27:70"}, 5: {"perhaps"}} {
			_, shown, found := strings.Cut(a.Body, `id="read-`+strconv.Itoa(row)+`"`)
			shown, _, _ = strings.Cut(html.UnescapeString(shown), "</tr>")
			errors := strings.Split(shown, `class="error"`)[1:]
			if !found || len(errors) != len(cells) {
				t.Fatalf("row %d should have %d errors: %s", row, len(cells), shown)
			}
			for i, cell := range cells {
				if !strings.Contains(errors[i], cell) {
					t.Errorf("row %d: %q does not name %q", row, errors[i], cell)
				}
			}
		}
	}
	v.Post(editor, append(rows("send", [3]string{"2409", "07:00", "11"}), "pasted", pasted)...).Want(http.StatusUnprocessableEntity, "Rows that cannot be read")
	v.Post(editor, append(rows("discard", [3]string{"2409", "07:00", "11"}), "pasted", pasted)...).Want(http.StatusOK, `value="2409"`).Without("Nowhere")
}

func TestASecondHandStepCountsFromTheTelegramsTime(t *testing.T) {
	s := site.New(t)
	v := s.As(mav)
	s.Wait(28 * time.Hour) // 04:00 in Budapest, three hours before the train.
	typed := append(rows("send", [3]string{"2401", "08:00", "50"}), "heard.name", "Приклад Олена", "heard.via", "telegram", "heard.at")
	for at, why := range map[string]string{"2027-01-12T05:00": "in the future", "2026-01-11T20:00": "more than 7 days ago", "soon": "soon"} {
		v.Post(editor+"&railway=UZ", append(typed, at)...).Want(http.StatusUnprocessableEntity, why, `value="2401"`, `aria-invalid="true"`).Without("(heard.at)")
	}
	v.Post(editor+"&railway=UZ", append(typed, "2027-01-11T20:00")...).WantRedirect(sheet)
	v.Get(sheet+"&lang=en").Want(http.StatusOK, "2027-01-11 20:00", "time of entry: 2027-01-12 04:00")

	s = site.New(t)
	plan := offer(s, train("2401", "08:00", 50))
	s.Wait(20 * time.Hour)
	s.Do(mav, "dayplan.answer", with{"plan": plan})
	s.Wait(8 * time.Hour)
	signed := func(at string) with {
		return with{"plan": plan, "heard": with{"name": "Приклад Олена", "via": "telegram", "at": "2027-01-11T" + at + ":00+01:00"}}
	}
	s.Refused("input.invalid", mav, "dayplan.sign", signed("19:00"))
	if result := s.Do(mav, "dayplan.sign", signed("21:00")); fmt.Sprint(result["late"], result["afterwards"]) != "0 true" {
		t.Errorf("a signature that was given ten hours ahead has the result %v", result)
	}
}

func TestAnUnsignedOfferIsNotTheDayBeforesPlan(t *testing.T) {
	s := site.New(t)
	offer(s, train("2401", "08:00", 50))
	s.As(uz).Post("/dayplan/offer?lang=en&date=2027-01-13", rows("yesterday")...).
		Want(http.StatusOK, "An offer that is not signed does not count.").Without(`value="2401"`)
}
