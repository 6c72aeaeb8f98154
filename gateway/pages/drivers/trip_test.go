package drivers_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/templates/paper/papertest"
)

// tripSite has train 45211 at Batyovo, bound for Eperjeske, with an order in the hands of driver@UZ.
func tripSite(t *testing.T) (s *site.Site, order string) {
	t.Helper()
	s = site.New(t)
	s.OnDuty("batyovo", "solovka", "eperjeske")
	s.As("driver@UZ")
	s.Do("dispatcher@batyovo", "train.plan", testkit.With{
		"train": "45211", "kind": "freight", "gauge": 1520, "from": "batyovo", "to": "eperjeske",
		"departs": testkit.Start.Add(7 * time.Hour),
	})
	for _, r := range []testkit.With{
		{"to": "batyovo", "from_km": 1, "to_km": 2, "speed_kmh": 25, "reason": "<b>slip</b>"},
		{"to": "batyovo", "from_km": 4, "to_km": 4.5, "speed_kmh": 40, "reason": "track_works"},
		{"to": "batyovo", "from_km": 3, "to_km": 3.5, "speed_kmh": 5, "reason": "track_works", "gauge": 1435},
		{"to": "eperjeske", "from_km": 7, "to_km": 7.2, "speed_kmh": 15, "reason": "bridge_works"},
	} {
		s.Do("dispatcher@solovka", "restriction.add", r)
	}
	s.Do("dispatcher@batyovo", "line.request", testkit.With{"train": "45211", "to": "solovka"})
	order = s.ID("dispatcher@batyovo", "order.issue", testkit.With{"train": "45211"})
	s.Do("dispatcher@batyovo", "order.deliver", testkit.With{"order": order, "driver": "driver@UZ"})
	return s, order
}

func TestTheTripListsRestrictionsAsTheTrainMeetsThem(t *testing.T) {
	s, _ := tripSite(t)
	page := s.As("driver@UZ").Get("/trip?lang=en").
		Want(http.StatusOK, "Train 45211", "This is a translation", "Entry signal Н", "Calling-on allows 15 km/h").
		Without("<b>slip", "Entry signal НВ")
	var speeds []string
	for _, match := range regexp.MustCompile(`<b>(\d+)<small>`).FindAllStringSubmatch(page.Body, -1) {
		speeds = append(speeds, match[1])
	}
	if want := []string{"40", "25", "15"}; !slices.Equal(speeds, want) {
		t.Errorf("the limits come as %q, want %q", speeds, want)
	}
	if n := strings.Count(page.Body, "Not in your orders yet"); n != 1 {
		t.Errorf("%d restrictions are marked as not ordered, want the one beyond Solovka", n)
	}
}

func TestTheTripSaysWhetherTheGateIsOn(t *testing.T) {
	s, _ := tripSite(t)
	driver := s.As("driver@UZ")
	driver.Get("/trip?lang=en").Want(http.StatusOK, "gate is ON", "10–20 km/h")
	s.Do("dispatcher@solovka", "xray.announce", testkit.With{"train": "45211", "guarded": true})
	driver.Get("/trip").Want(http.StatusOK, "still ON")
	s.Do("dispatcher@solovka", "train.plan", testkit.With{
		"train": "2399", "kind": "freight", "gauge": 1520, "from": "solovka", "to": "eperjeske", "departs": s.Desk.Now().AddDate(0, 0, 1),
	})
	s.Do("dispatcher@eperjeske", "xray.switch_off", testkit.With{"train": "2399"}) // There is one gate.
	driver.Get("/trip").Want(http.StatusOK, "has been OFF").Without("still ON")
}

func TestADriverSeesOnlyHisOwnValidOrders(t *testing.T) {
	s, order := tripSite(t)
	first, second := s.As("driver@UZ"), s.As("driver@UZ#2")
	sheet := regexp.MustCompile(`/trip/sheet.pdf\?run=[^"]+`).FindString(first.Get("/trip?lang=en").Body)
	second.Get("/trip?lang=en").Want(http.StatusOK, "Your trip appears here").Without("45211")
	second.Get(sheet).Want(http.StatusNotFound)
	s.As("clerk@UZ").Get("/trip").Want(http.StatusForbidden)

	newer := s.ID("dispatcher@batyovo", "order.issue", testkit.With{"train": "45211"})
	first.Get("/trip").Want(http.StatusOK, "Do not act on this one").Without("order=" + order)
	s.Do("dispatcher@batyovo", "order.deliver", testkit.With{"order": newer, "driver": "driver@UZ#2"})
	second.Get("/trip").Want(http.StatusOK, "order="+newer).Without("Do not act")
}

func TestTheTripFitsOneSheet(t *testing.T) {
	s, _ := tripSite(t)
	for lang, want := range map[string]string{"hu": "BE VAN KAPCSOLVA", "uk": "УВІМКНЕНО", "en": "gate is ON"} {
		pdf := []byte(s.As("driver@UZ").Get("/trip/sheet.pdf?lang=" + lang).Want(http.StatusOK).Body)
		if pages := papertest.Pages(t, pdf); len(pages) != 1 || !strings.Contains(pages[0], want) {
			t.Errorf("%s: %d pages, the first of which is %s", lang, len(pages), pages[0])
		}
	}
}
