package history_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/border/report"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

const reportDay = "from=2027-01-12&until=2027-01-12"

// crossed has one train from Záhony, of an operator with an awkward name and with its wagons unknown.
func crossed(t *testing.T) *site.Site {
	s := site.New(t)
	s.OnDuty("zahony", "loop3")
	s.Do("controller@MAV", "undertaking.set", testkit.With{"code": "PLD", "name": "=<b>Példa"})
	departs := testkit.Start.Add(32 * time.Hour)
	s.Do("dispatcher@zahony", "train.plan",
		testkit.With{"train": "45200", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "loop3", "departs": departs, "operator": "PLD"})
	s.SetClock(departs.Add(45 * time.Minute))
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "45200", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "45200", "gauge": 1435})
	s.Do("dispatcher@zahony", "line.depart", testkit.With{"train": "45200"})
	s.Do("dispatcher@loop3", "line.arrive", testkit.With{"train": "45200"})
	return s
}

func TestTheReportSaysTheSameOnScreenOnPaperAndInTheWorkbook(t *testing.T) {
	v := crossed(t).As("controller@MAV")
	for _, lang := range []string{"hu", "uk", "en"} {
		v.Get("/report?lang="+lang).Want(http.StatusOK, "&lt;b&gt;Példa").Without("<b>Példa", " style=")
	}
	v.Get("/report?lang=en&"+reportDay).Want(http.StatusOK, "The period is not over", "no cause reported", "Trains without data: 1",
		`<td class="number">1 <small>(0)</small></td><td class="number">– <small>(0)</small></td><td class="number">1 <small>(0)</small></td>`)
	v.Get("/report?lang=en&from=2027-01-01&until=2027-01-31").Want(http.StatusOK, "there is no comparison").Without("(–)")
	v.Get("/report?lang=en&from=2020-01-01").Want(http.StatusOK, "No traffic or other step is recorded")

	printed := papertest.Text(t, []byte(v.API("/report/pdf?"+reportDay).Want(http.StatusOK).Body))
	for _, text := range []string{"Forgalmi jelentés", "Звіт про рух", "Várakozás a határon", "Простій на кордоні", "=<b>Példa", "45 (–)"} {
		if !strings.Contains(printed, text) {
			t.Errorf("the paper lacks %q", text)
		}
	}

	book, err := excelize.OpenReader(strings.NewReader(v.API("/report/xlsx?lang=en&" + reportDay).Want(http.StatusOK).Body))
	testkit.Must(t, err)
	rows, err := book.GetRows("Operators")
	testkit.Must(t, err)
	if note := rows[len(rows)-3][0]; !strings.Contains(note, "Az időszak még nem ért véget") {
		t.Errorf("the first note is %q", note)
	}
	if got, want := rows[len(rows)-5][:7], []string{"Összesen\nРазом", "PLD · =<b>Példa", "1", "0", "", "0", "1"}; !slices.Equal(got, want) {
		t.Errorf("the operator's row is %q, want %q", got, want)
	}
}

func TestTheReportCallsNothingZeroThatIsUnknownOrYetToCome(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3")
	departs := testkit.Start.Add(8 * time.Hour)
	agree := func(date string, train testkit.With) {
		train["gauge"], train["from"], train["to"] = 1435, "zahony", "loop3"
		plan := testkit.With{"plan": s.ID("controller@MAV", "dayplan.offer", testkit.With{"date": date, "trains": []testkit.With{train}})}
		s.Do("controller@UZ", "dayplan.answer", plan)
		s.Do("controller@MAV", "dayplan.sign", plan)
	}
	agree("2027-01-11", testkit.With{"train": "334", "kind": "passenger", "wagons": 5, "departs": departs})
	agree("2027-01-12", testkit.With{"train": "45200", "wagons": 45, "departs": departs.AddDate(0, 0, 1)})
	s.SetClock(departs)
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "334", "to": "loop3"})
	s.Do("dispatcher@loop3", "line.grant", testkit.With{"train": "334", "gauge": 1435})
	s.Do("dispatcher@zahony", "line.depart", testkit.With{"train": "334"})
	s.Do("dispatcher@loop3", "line.arrive", testkit.With{"train": "334"})
	var got []string
	for _, figure := range regexp.MustCompile(`<span class="figure">(.*?)<`).FindAllStringSubmatch(s.As("controller@MAV").Get("/report?lang=en").Body, 4) {
		got = append(got, figure[1])
	}
	if want := []string{"1", "5", "–", "100"}; !slices.Equal(got, want) {
		t.Errorf("trains, wagons, tonnes and plan fulfilled are %q, want %q", got, want)
	}
}

func TestAnOperatorReadsNoReportAndNoStatistics(t *testing.T) {
	v := crossed(t).As("operator@PLD")
	for _, path := range []string{"/report", "/statistics", "/api/v1/report", "/api/v1/report/pdf", "/api/v1/report/xlsx", "/api/v1/statistics"} {
		v.Get(path).Want(http.StatusForbidden)
	}
}

func TestABadPeriodKeepsWhatWasTypedAndNamesItsFault(t *testing.T) {
	v := site.New(t).As("stationmaster@zahony")
	for query, texts := range map[string][]string{
		"from=12.01.2027&until=2027-01-13": {"as 2027-01-11", `type="text" name="from" value="12.01.2027" required aria-invalid`, `value="2027-01-13"`},
		"from=2027-02-01&until=2027-02-30": {"as 2027-01-11", `value="2027-02-30" aria-invalid`},
		"from=0001-01-01":                  {"between the years 2000 and 2999"},
		"from=2027-01-13&until=2027-01-12": {"before the first, which is 2027-01-13", `value="2027-01-12" aria-invalid`},
		"from=2027-01-01&until=2028-01-02": {"at most 366 days", "is 2028-01-01"},
		"from=2000-01-01&until=2999-12-31": {"at most 366 days"},
	} {
		v.Get("/report?lang=en&"+query).Want(http.StatusUnprocessableEntity, texts...).Without("<table")
		for _, path := range []string{"/report", "/report/pdf", "/report/xlsx"} {
			v.API(path+"?"+query).Want(http.StatusUnprocessableEntity, "input.invalid", texts[0])
		}
	}
	v.Get("/report?from=2027-01-01&until=2028-01-01").Want(http.StatusOK)
}

func TestTheOldAddressOfTheStatisticsLeadsToTheReport(t *testing.T) {
	v := site.New(t).As("stationmaster@zahony")
	v.Get("/statistics").WantRedirect("/report")
	v.Get("/statistics?day=2027-01-11&days=7&place=chop&lang=uk").WantRedirect("/report?from=2027-01-05&lang=uk&until=2027-01-11")
}

func TestABranchLineIsReportedBySectionAndHasNothingOfTheBorder(t *testing.T) {
	s := site.Serve(t, testkit.NewShiftOn(t, "line-103"))
	s.Run("../../../examples/line-103/01-a-crossing-of-two.jsonl")
	v := s.As("auditor@MAV")
	var r report.Report
	v.API("/report").Want(http.StatusOK, `"crossings":[]`).Without("1520").Decode(&r)
	if len(r.Sections) != 2*len(s.Desk.Network().Sections) || r.Total.Trains != 2 {
		t.Fatalf("%d directions, and %d trains in all", len(r.Sections), r.Total.Trains)
	}
	for _, d := range r.Sections {
		if d.Trains != 1 {
			t.Errorf("%d trains from %s to %s, want the one that ran", d.Trains, d.From, d.To)
		}
	}
	v.Get("/report?lang=en").Want(http.StatusOK, "Kunmadaras →", "Waiting before the section").Without("1520 ", ">1520<", "at the border", "agreed", "X-ray", "Late notices")
	if printed := papertest.Text(t, []byte(v.API("/report/pdf").Want(http.StatusOK).Body)); strings.Contains(printed, "1520") || !strings.Contains(printed, "Kunmadaras →") {
		t.Errorf("the paper says %s", printed)
	}
}
