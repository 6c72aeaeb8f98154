package web_test

import (
	"net/http"
	"testing"
	"time"

	"kordon/gateway/limit"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
)

var shunter = testkit.With{"kind": "shunting", "gauge": 1520}

// limited serves a site on which one budget is small, and is not earned back during the test.
func limited(t *testing.T, budget *limit.Budget, burst int) *site.Site {
	t.Helper()
	was := *budget
	budget.Burst, budget.Step = burst, time.Hour
	t.Cleanup(func() { *budget = was })
	return site.Serve(t, testkit.NewShift(t).OnDuty("zahony", "chop"), func(app *web.App) { app.Limits = limit.Start(t.Context(), nil) })
}

func TestAThousandCommandsInABurstAllPass(t *testing.T) {
	v := limited(t, &web.Requests, 1).As("dispatcher@zahony")
	for range 1000 {
		v.Command("loco.request", shunter).Want(http.StatusOK)
	}
}

func TestPastTheBudgetOnlyValidReportsAndSuspensionsPass(t *testing.T) {
	s := limited(t, &web.Commands, 1)
	v := s.As("dispatcher@zahony")
	v.Command("loco.request", shunter).Want(http.StatusOK, `"id":"e4"`)
	if a := v.Command("loco.request", shunter).Want(http.StatusTooManyRequests, "limit.exceeded"); a.Header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	v.Command("loco.leave", testkit.With{"job": "e99"}).Want(http.StatusTooManyRequests, "Nothing is recorded under")
	v.Command("loco.arrive", testkit.With{"job": "e4", "locomotive": "M62", "light_km": 4}).Want(http.StatusOK, `"seq":5`)
	v.Command("section.suspend", testkit.With{"to": "loop3", "reason": "broken rail"}).Want(http.StatusOK)
	s.As("dispatcher@chop").Command("loco.request", testkit.With{"kind": "shunting", "gauge": 1435}).Want(http.StatusOK)
}

func TestEndlessRefusalsStopFillingTheJournalButStopNoWork(t *testing.T) {
	v := limited(t, &web.Refusals, 2).As("dispatcher@zahony")
	wrong := testkit.With{"job": "e6", "reason": "not needed"}
	v.Command("loco.cancel", wrong).Want(http.StatusConflict, `"seq":4`)
	v.Command("loco.cancel", wrong).Want(http.StatusConflict, `"seq":5`)
	v.Command("loco.cancel", wrong, "Idempotency-Key", "k").Want(http.StatusTooManyRequests).Without(`"seq"`)
	v.Command("loco.request", nil).Want(http.StatusUnprocessableEntity)
	v.Command("loco.request", shunter).Want(http.StatusOK, `"id":"e6"`)
	v.Command("loco.cancel", wrong, "Idempotency-Key", "k").Want(http.StatusOK) // The key was not used up.
}

func TestAFloodOfRequestsHurtsOnlyItsSender(t *testing.T) {
	s := limited(t, &web.Requests, 2)
	v, nobody := s.As("dispatcher@zahony"), s.Nobody()
	for _, want := range [][2]int{{200, 401}, {200, 401}, {429, 429}} {
		v.API("/duties").Want(want[0])
		nobody.Command("duty.take", nil).Want(want[1])
	}
	v.Get("/api/v1/duties").Want(http.StatusOK) // His browser is not his script.
	v.Command("loco.request", shunter).Want(http.StatusOK)
	nobody.Get("/healthz").Want(http.StatusOK)
}
