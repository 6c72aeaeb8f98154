package pages_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/i18n"
)

func TestEveryCommandHasAFormInEveryLanguage(t *testing.T) {
	s := site.New(t)
	visitors := map[record.Role]*site.Visitor{}
	for _, command := range desk.Commands() {
		role := command.Who[0]
		if visitors[role] == nil {
			post := map[bool]string{true: "eperjeske", false: "MAV"}[role.AtPlace()]
			visitors[role] = s.As(string(role) + "@" + post)
		}
		for _, lang := range i18n.Langs {
			visitors[role].Get("/do/"+command.Name+"?lang="+string(lang)).Want(http.StatusOK, `<form id="command"`)
		}
		wantLabels(t, s.Desk.Printer(i18n.EN, "MAV"), command.Name, "", command.Input)
	}
}

func wantLabels(t *testing.T, p i18n.Printer, command, prefix string, fields []record.Field) {
	t.Helper()
	for _, f := range fields {
		if desk.LabelKey(p, command, prefix+f.Name) == "" {
			t.Errorf("%s: the field %s has no label", command, prefix+f.Name)
		}
		for _, code := range f.Suggest {
			if key, _ := border.Reason(code).Phrase(); key == "reason.free_text" || !p.Has(key) {
				t.Errorf("%s suggests %q, which is no coded reason", command, code)
			}
		}
		wantLabels(t, p, command, prefix+f.Name+".", f.Fields)
	}
}

func plan(departs string, more ...string) []string {
	return append([]string{"train", "45210", "kind", "freight", "gauge", "1435", "from", "zahony", "to", "chop", "departs", departs}, more...)
}

func planned(s *site.Site) (trains []border.Train) {
	s.Read("auditor@MAV", func(tx *record.Tx) { trains = border.Trains.Find(tx, record.All) })
	return trains
}

func TestARefusedFormKeepsWhatWasTypedAndSaysWhyBesideTheField(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	page := s.As("dispatcher@zahony").Post("/do/train.extra?lang=uk", plan("2027-01-11T10:00", "reason:text", "<b>"+strings.Repeat("x", 1000))...)
	page.Want(http.StatusUnprocessableEntity, `value="45210"`, `value="1435" checked`, `value="2027-01-11T10:00"`, `value="&lt;b&gt;xxx`,
		`<small id="n-reason"><b class="error">Скоротіть текст`).Without("<b>xxx")
	if len(planned(s)) > 0 {
		t.Error("a refused form planned a train")
	}
}

func TestAFormReadsTimesOnTheStationsClock(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
	v := s.As("dispatcher@chop")
	v.Post("/do/train.plan?lang=en", plan("2027-03-28T03:30")...).Want(http.StatusUnprocessableEntity, "no such time")
	v.Post("/do/train.plan?lang=en", plan("2027-10-31T03:30")...).
		Want(http.StatusUnprocessableEntity, "comes twice", `value="2027-10-31T00:30:00Z"`, `value="2027-10-31T01:30:00Z"`)
	v.Post("/do/train.plan", plan("2027-10-31T03:30", "departs:fold", "2027-10-31T01:30:00Z", "_back", "/board")...).WantRedirect("/board")
	if trains := planned(s); len(trains) != 1 || !trains[0].Departs.Equal(time.Date(2027, 10, 31, 1, 30, 0, 0, time.UTC)) {
		t.Errorf("planned %v", trains)
	}
}

func TestASecondClickIsTheSameCommand(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	v := s.As("dispatcher@zahony")
	for range 2 {
		v.Post("/do/restriction.add?to=loop3", "from_km", "1,2", "to_km", " 1.5", "speed_kmh", "20", "reason", "track_works",
			"measures", "on_sight", "measures", "flagman", "_nonce", "n", "_back", "//elsewhere.example").WantRedirect("/")
	}
	s.Read("auditor@MAV", func(tx *record.Tx) {
		if all := border.Restrictions.Find(tx, record.All); len(all) != 1 || *all[0].Km != 1.2 || len(all[0].Precautions) != 2 {
			t.Errorf("restrictions: %+v", all)
		}
	})
}

func TestOnlyADispatchersFormSpeaksOfTheNeighbour(t *testing.T) {
	s := site.New(t)
	s.As("dispatcher@chop").Get("/do/disruption.declare?lang=en").Want(http.StatusOK, "Entered afterwards, or for the neighbour")
	s.As("controller@UZ").Get("/do/disruption.declare?lang=en").Want(http.StatusOK, "Entered afterwards").Without("for the neighbour")
}
