package pages_test

import (
	"net/http"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestThePlanTheTrainAndTheGraphShowTheForecastAsAdvice(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3", "solovka")
	plan := func(train, from, to string, minutes time.Duration) string {
		return s.ID("dispatcher@"+from, "train.plan", testkit.With{
			"train": train, "kind": "freight", "gauge": 1520, "from": from, "to": to, "departs": testkit.Start.Add(minutes * time.Minute),
		})
	}
	plan("45210", "zahony", "chop", 600)
	held := plan("45211", "loop3", "zahony", 605)
	plan("45301", "solovka", "eperjeske", 600)

	const cause, advice = "train 45210 has the track first", "never a permission"
	zahony := s.As("dispatcher@zahony")
	zahony.Get("/plan?lang=en").Want(http.StatusOK, "Leaves: about 10:00", "Arrives: about 10:30", cause, advice)
	zahony.Get("/trains/"+held+"?lang=en").Want(http.StatusOK, "about 10:15", "about 10:30", cause, advice)
	zahony.Get("/graph?lang=en").Want(http.StatusOK, cause, advice, `<details id="estimates" class="card">`).Without("45301")
	zahony.Get("/graph?lang=en&crossing=eperjeske-solovka").Want(http.StatusOK, "45301", "crossing=eperjeske-solovka&amp;day=2027-01-12").Without("45210")
	s.As("dispatcher@solovka").Get("/graph").Want(http.StatusOK, "45301").Without("45210")
	zahony.Get("/graph?lang=en&crossing=nowhere").Want(http.StatusNotFound, "nowhere")

	// The graph has every operator's trains.
	s.Do("controller@MAV", "undertaking.set", testkit.With{"code": "PELDA", "name": "Példa Vasút"})
	for _, path := range []string{"/graph", "/api/v1/graph", "/api/v1/graph/pdf", "/plan"} {
		s.As("operator@PELDA").Get(path).Want(http.StatusForbidden)
	}
}
