package pages_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
	"kordon/templates"
)

func TestAFormReadsAValueAsAFileWould(t *testing.T) {
	s := testkit.NewShift(t)
	p := s.Desk.Printer(i18n.EN, "zahony")
	var (
		mass    = record.Field{Name: "mass_t", Kind: record.Number, Max: 100_000}
		km      = record.Field{Name: "from_km", Kind: record.Number, Max: 2000}
		minutes = record.Field{Name: "minutes", Kind: record.Integer, Max: 10_000}
		rate    = record.Field{Name: "per_km", Kind: record.Decimal, Min: -1e9, Max: 1e9}
		date    = record.Field{Name: "date", Kind: record.Date}
		dates   = record.Field{Name: "except", Kind: record.Date, List: true}
		clock   = record.Field{Name: "departs", Kind: record.Clock}
		moment  = record.Field{Name: "departs", Kind: record.Time}
	)
	for _, tc := range []struct {
		field       record.Field
		typed, want string
	}{
		{mass, "2.400", "“2.400”: the mark may stand for decimals or for thousands. Write 2.4 or 2400."},
		{mass, "2 400", "2400"}, {mass, "2,4", "2.4"}, {mass, "1.250,5", "1250.5"}, {mass, "720 000 kg", "720"},
		{mass, "12 5", `"12 5"`}, {mass, "5 km", "this unit does not fit here"},
		{km, "94,300", "94.3"}, {km, "1,250", "Write 1,25 or 1250."}, {km, "0,125", "0.125"},
		{minutes, "1.440", "1440"}, {minutes, "1:30", "90"}, {minutes, "2.000", "Write 2 or 2000."},
		{rate, "1,250", "Write 1,25 or 1250."}, {rate, "−4,50", `"-4.50"`}, {rate, "1,250.00", `"1250.00"`},
		{date, "25.12.2026", `"2026-12-25"`}, {date, "2026. dec. 25.", `"2026-12-25"`}, {date, "03/04/2027", "more than one order"},
		{dates, "25.12.2026", `["2026-12-25"]`}, {dates, "8–9.02.2027, 2026.12.24.", `["2026-12-24","2027-02-08","2027-02-09"]`},
		{dates, "9–8.02.2027", "ends before it begins"}, {dates, "karácsony", "write dates or ranges"},
		{clock, "9.43", `"09:43"`}, {clock, "25:10", `"25:10"`}, {clock, "09:43 EET", "only a time is needed"},
		{moment, "12.01.2027 10:00", `"2027-01-12T09:00:00Z"`}, {moment, "2027-01-12 10:00 EET", `"2027-01-12T08:00:00Z"`},
		{moment, "2027-01-12T10:00:07.5Z", `"2027-01-12T10:00:07.5Z"`}, {moment, "31.10.2027 02:30", "twice"},
	} {
		f := frame.Form{Command: record.Command{Input: []record.Field{tc.field}}, Printer: p, Typed: url.Values{tc.field.Name: {tc.typed}}}
		if input, err := f.Input(); err != nil && !strings.Contains(p.Value(err), tc.want) {
			t.Errorf("%s %q: %s; want %s", tc.field.Name, tc.typed, p.Value(err), tc.want)
		} else if err == nil && string(input) != fmt.Sprintf("{%q:%s}", tc.field.Name, tc.want) {
			t.Errorf("%s %q: %s; want %s", tc.field.Name, tc.typed, input, tc.want)
		}
	}
}

func TestNoNumberFieldGuessesAndEachTakesItsOwnSuggestion(t *testing.T) {
	p, tried := testkit.NewShift(t).Desk.Printer(i18n.EN, "MAV"), 0
	var try func(command string, fields []record.Field)
	try = func(command string, fields []record.Field) {
		for _, field := range fields {
			if try(command, field.Fields); field.Kind != record.Number && field.Kind != record.Decimal {
				continue
			}
			tried++
			f := frame.Form{Command: record.Command{Input: []record.Field{field}}, Printer: p, Typed: url.Values{field.Name: {"1.125"}}}
			if input, err := f.Input(); (err != nil) != (field.Max >= 1125) {
				t.Errorf("%s, %s typed: %s, %v", command, field.Name, input, err)
			}
			for _, mark := range []string{"", templates.PrefillMark} {
				f.Fixed = url.Values{mark + field.Name: {"1.125"}}
				if input, err := f.Input(); err != nil || !strings.Contains(string(input), "1.125") {
					t.Errorf("%s, %s%s: %s, %v", command, mark, field.Name, input, err)
				}
			}
		}
	}
	for _, command := range desk.Commands() {
		try(command.Name, command.Input)
	}
	if tried < 20 {
		t.Errorf("only %d fields were tried", tried)
	}
}

func TestAnAmbiguousMassIsAskedAboutAndKept(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	v, path := s.As("dispatcher@zahony"), templates.Ask("loco.request", "kind", "extra", "lang", "hu").Prefill("mass_t", 720.125).Href()
	v.Post(path, "gauge", "1520", "wagons", "30", "mass_t", "2.400").Want(http.StatusUnprocessableEntity,
		`value="2.400"`, `value="30"`, `<small id="n-mass_t"><b class="error">„2.400”: `, "2400")
	v.Get(path).Want(http.StatusOK, `value="720.125"`, html.EscapeString(path))
	v.Post(path, "gauge", "1520", "wagons", "30", "mass_t", "720.125").Want(http.StatusSeeOther)
	s.Read("clerk@MAV", func(tx *record.Tx) {
		if jobs := billing.Jobs.Find(tx, record.All); len(jobs) != 1 || jobs[0].MassT != 720.125 {
			t.Errorf("%+v", jobs)
		}
	})
}

func TestTheLongestListOfDatesGoesThroughUnchanged(t *testing.T) {
	var dates []string
	for i := range 400 {
		dates = append(dates, network.Day(time.Date(2027, 1, 1+3*i, 0, 0, 0, 0, time.UTC), time.UTC))
	}
	field := record.Field{Name: "except", Kind: record.Date, List: true}
	input, err := frame.Form{Command: record.Command{Input: []record.Field{field}}, Typed: url.Values{"except": {strings.Join(dates, ", ")}}}.Input()
	if want := `{"except":["` + strings.Join(dates, `","`) + `"]}`; err != nil || string(input) != want {
		t.Errorf("%s, %v", input, err)
	}
}

func TestLookAlikeNumbersAreNeverPlannedSideBySide(t *testing.T) {
	const zahony = "dispatcher@zahony"
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	train := func(number string) testkit.With {
		return testkit.With{"train": number, "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": "2027-01-12T10:00:00+01:00"}
	}
	for _, number := range []string{"47300", "51І20", "749К", "1236", "123б"} {
		s.Do(zahony, "train.plan", train(number))
	}
	for _, number := range []string{"47З00", "4730O", "473оо", "４7300", "51120", "51l20", "749K"} {
		if said := s.Refused("plan.duplicate", zahony, "train.plan", train(number)).Message[i18n.EN]; !strings.Contains(said, "only looks the same") {
			t.Errorf("%s: %s", number, said)
		}
		extra := train(number)
		extra["reason"] = "x"
		s.Refused("plan.duplicate", zahony, "train.extra", extra)
		s.Refused("plan.duplicate", zahony, "train.amend", testkit.With{"train": "1236", "number": number, "reason": "x"})
	}
	s.Refused("plan.duplicate", zahony, "plan.import", testkit.With{"trains": []testkit.With{train("30300"), train("30З00")}})
	line := func(number string) testkit.With {
		l := train(number)
		l["departs"], l["valid_from"] = "10:00", "2027-02-01"
		return l
	}
	s.Refused("plan.duplicate", "stationmaster@zahony", "timetable.draft", testkit.With{"lines": []testkit.With{line("30300"), line("30З00")}})

	v := s.As(zahony)
	v.Post("/do/train.plan?lang=en", slices.Concat([]string{"train", "88З00"}, plan("2027-01-12T10:00")[2:])...).Want(
		http.StatusUnprocessableEntity, `value="88З00"`, "“З” is a letter that looks like a digit")
	v.Post("/do/train.amend", "train", "51І20", "number", "51120", "reason", "typing_error").Want(http.StatusSeeOther)
	var numbers []string
	for _, run := range planned(s) {
		numbers = append(numbers, run.Number)
	}
	if fmt.Sprint(numbers) != "[47300 51120 749К 1236 123б]" {
		t.Errorf("planned: %v", numbers)
	}
}

func TestThePaperLogReadsDaysAndTimesLikeAnyForm(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	s.Wait(12 * time.Hour)
	s.As("dispatcher@zahony").Post("/catch-up", "day", "11.01.2027", "paper", "1", "row1.train", "45210", "row1.gauge", "1435",
		"row1.from", "zahony", "row1.to", "loop3", "row1.departed_at", "9.43", "row1.arrived_at", "10,05",
	).WantRedirect("/catch-up?conflicts=0&day=2027-01-11&entered=1&paper=1")
}
