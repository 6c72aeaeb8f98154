package pages_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

// adopt imports a timetable at Chop, and has Záhony approve it.
func adopt(t *testing.T, s *site.Site, pasted string, fields ...string) (preview string) {
	t.Helper()
	chop := s.As("stationmaster@chop")
	path := confirm(t, chop, chop.Post("/plan/timetable?lang=en", append(fields, "pasted", pasted)...)).Want(http.StatusSeeOther).Header.Get("Location")
	preview = chop.Get(path).Want(http.StatusOK, "/do/timetable.submit").Body
	revision := testkit.With{"revision": strings.TrimPrefix(path, "/plan/revisions/")}
	s.Refused("timetable.not_open", "stationmaster@zahony", "timetable.approve", revision)
	s.Do("stationmaster@chop", "timetable.submit", revision)
	s.Refused("auth.forbidden", "stationmaster@batyovo", "timetable.approve", revision)
	s.As("stationmaster@zahony").Get("/board").Want(http.StatusOK, path)
	s.Do("stationmaster@zahony", "timetable.approve", revision)
	return strings.ReplaceAll(preview, "\u00a0", " ")
}

// runsOf lists a number's runs as "DATE DEPARTURE>ARRIVAL", in UTC.
func runsOf(s *site.Site, number string) (runs []string) {
	s.Read("auditor@MAV", func(tx *record.Tx) {
		for _, t := range border.Trains.Find(tx, "number:"+number) {
			run := t.Date + " " + t.Departs.UTC().Format("02T15:04")
			if !t.Arrives.IsZero() {
				run += t.Arrives.UTC().Format(">02T15:04")
			}
			runs = append(runs, run)
		}
	})
	slices.Sort(runs)
	return runs
}

func wantRuns(t *testing.T, s *site.Site, number string, want ...string) {
	t.Helper()
	if got := runsOf(s, number); !slices.Equal(got, want) {
		t.Errorf("%s runs\n%q, want\n%q", number, got, want)
	}
}

const timetableHeader = "Графік\nномер поїзда;вид;колія;звідки;куди;відправлення;прибуття;дні;не курсує\n"

func TestATrainMayCrossMidnightOnOneClockOnly(t *testing.T) {
	s := site.New(t) // Monday, 01:00 in Chop.
	preview := adopt(t, s, timetableHeader+"9;пасажирський;1435;Чоп;Záhony;23:33;23:05;Пн-Ср;12.01.2027\n"+
		"141;passenger;1435 mm;chop;Захонь;00:20;23:50;2, 4;\n45210;tehervonat;1435;Csap;ZAH;4:00;;12-----;\n")
	wantRuns(t, s, "9", "2027-01-11 11T21:33>11T22:05", "2027-01-13 13T21:33>13T22:05")
	wantRuns(t, s, "141", "2027-01-12 11T22:20>11T22:50", "2027-01-14 13T22:20>13T22:50")
	wantRuns(t, s, "45210", "2027-01-12 12T02:00") // Today's is past the notice deadline.
	if !strings.Contains(preview, "45210-1") {
		t.Error("an even number towards Hungary gave no warning")
	}
	s.As("dispatcher@zahony").Get("/plan?day=2027-01-11").Want(http.StatusOK, ">141<")
	s.As("dispatcher@chop").Get("/plan?day=2027-01-11").Want(http.StatusOK, ">9<").Without(">141<")
}

func TestTheNightsWhenTheClocksChange(t *testing.T) {
	s := site.New(t)
	preview := adopt(t, s, "train,kind,gauge,from,to,departs,days,second\n31,passenger,1435,chop,zahony,03:30,7,\n33,passenger,1435,chop,zahony,03:30,Sun,x\n")
	for _, want := range []string{"2027-03-28 04:30 EEST", "2027-10-31 03:30 EEST", "2027-10-31 03:30 EET"} {
		if !strings.Contains(preview, want) {
			t.Errorf("the preview does not say %s", want)
		}
	}
	for _, day := range []time.Time{time.Date(2027, 3, 26, 0, 0, 0, 0, time.UTC), time.Date(2027, 10, 29, 0, 0, 0, 0, time.UTC)} {
		s.SetClock(day)
		testkit.Must(t, s.Desk.FillPlan(t.Context()))
	}
	wantRuns(t, s, "31", "2027-03-28 28T01:30", "2027-10-31 31T00:30")
	wantRuns(t, s, "33", "2027-03-28 28T01:30", "2027-10-31 31T01:30")

	export := s.As("dispatcher@chop").Get("/api/v1/places/chop/plan/csv?day=2027-10-31&lang=hu").Body
	other := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
	v := other.As("dispatcher@chop")
	v.Post("/plan?lang=en", "pasted", strings.ReplaceAll(export, "EEST", "")).Want(http.StatusUnprocessableEntity, "comes twice")
	confirm(t, v, v.Post("/plan", "pasted", export)).Want(http.StatusSeeOther)
	wantRuns(t, other, "31", "2027-10-31 31T00:30")
	wantRuns(t, other, "33", "2027-10-31 31T01:30")
}

func TestANewTimetableLeavesAloneWhatDispatchersHaveTouched(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
	adopt(t, s, timetableHeader+"31;freight;1520;chop;zahony;12:00;;;\n33;freight;1520;chop;zahony;13:00;;1;\n")
	s.Do("dispatcher@chop", "train.delay", testkit.With{"train": "31", "date": "2027-01-12", "minutes": 5, "reason": "weather"})
	s.Do("dispatcher@chop", "train.cancel", testkit.With{"train": "31", "date": "2027-01-13", "reason": "no_load"})
	if preview := adopt(t, s, timetableHeader+"31;freight;1520;chop;zahony;15:00;;;\n", "whole", "true"); !strings.Contains(preview, "stays in the plan") {
		t.Error("the preview does not say which run stays")
	}
	s.Wait(24 * time.Hour)
	for range 2 {
		testkit.Must(t, s.Desk.FillPlan(t.Context()))
	}
	wantRuns(t, s, "31", "2027-01-11 11T13:00", "2027-01-12 12T10:00", "2027-01-13 13T10:00", "2027-01-14 14T13:00", "2027-01-15 15T13:00")
	wantRuns(t, s, "33")
	if journal := s.As("auditor@MAV").API("/journal").Body; strings.Count(journal, `"command":"timetable.fill"`) != 1 {
		t.Error("a day was not filled exactly once")
	}
}

func TestExportsImportAgainAndABadImportChangesNothing(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
	adopt(t, s, timetableHeader+"31;freight;1520;chop;zahony;12:00;11:40;135;2027-01-13, 2027-01-15\n")
	master, dispatcher := s.As("stationmaster@chop"), s.As("dispatcher@chop")
	for _, format := range []string{"xlsx?lang=uk", "csv?lang=hu"} {
		uploadList(master, "/plan/timetable", master.Get("/api/v1/places/chop/timetable/"+format).Body).Want(http.StatusConflict, "already says just that")
		uploadList(dispatcher, "/plan", master.Get("/api/v1/places/chop/plan/"+format).Body).Want(http.StatusOK, "in the plan already")
	}
	const header = "train,kind,gauge,from,to,date,departs\n35,freight,1520,chop,zahony,2027-01-12,10:00\n"
	dispatcher.Post("/plan", "pasted", header+"37,freight,1520,chop,Narnia,2027-01-12,10:00").Want(http.StatusUnprocessableEntity, "Narnia", "no place of this line")
	dispatcher.Post("/plan", "pasted", header+"37,freight,1520,chop,zahony,2027-01-11,02:00").Want(http.StatusConflict, "Train 37:")
	wantRuns(t, s, "35")
	wantRuns(t, s, "31", "2027-01-11 11T10:00>11T10:40")
	if text := papertest.Text(t, []byte(master.Get("/api/v1/places/chop/plan/pdf").Body)); !strings.Contains(text, "Змінний план") || !strings.Contains(text, "11:00") {
		t.Errorf("the printed plan says %q", text)
	}
}

func TestALineIsEditedInAForm(t *testing.T) {
	s := site.New(t)
	master := s.As("stationmaster@chop")
	answer := master.Post(offerOn(t, master, "/plan/timetable", "timetable.draft"), "lines.train", "31", "lines.kind", "freight",
		"lines.gauge", "1520", "lines.from", "chop", "lines.to", "zahony", "lines.departs", "12:00", "lines.days", "1", "lines.days", "3",
		"lines.valid_from", "2027-01-01", "lines.except", "2027-01-13, 2027-01-20")
	s.As("dispatcher@zahony").Get(answer.Header.Get("Location")+"?lang=en").Want(http.StatusOK, "Mon, Wed; not on 2027-01-13, 2027-01-20").Without("/do/timetable")
}

func TestATimetableMayHaveItsNumbersAsASpreadsheetShowsThem(t *testing.T) {
	s := site.New(t)
	if preview := adopt(t, s, "train;kind;gauge;from;to;departs;days\n45 211;freight;1 435;chop;zahony;15:00;13,0\n"); !strings.Contains(preview, "Mon, Wed") {
		t.Errorf("the days are not in the preview:\n%s", preview)
	}
	wantRuns(t, s, "45211", "2027-01-11 11T13:00", "2027-01-13 13T13:00")
}
