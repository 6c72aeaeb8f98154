package people_test

import (
	"net/http"
	"testing"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/webhook"
)

func TestAnAdminWatchesTestsAndResumesOnlyHisRailwaysWebhooks(t *testing.T) {
	const page = "/admin/webhooks"
	s, r := site.New(t), testkit.NewReceiver(t)
	admin, stranger := s.As("admin@MAV"), s.As("admin@UZ")
	id, secret, err := webhook.In(s.Desk.Store()).Add(t.Context(), r.URL+"/in?key=hidden", s.As("system@MAV").User, nil)
	testkit.Must(t, err)
	s.OnDuty("zahony").Do("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
	admin.Get(page).Want(http.StatusOK, r.URL+"/in", "Events waiting: 1", "The oldest is of entry 3").Without(secret, "key=hidden")
	stranger.Get(page).Want(http.StatusOK, "Your railway has no webhook.")
	stranger.Post(page, "id", id, "do", "test").Want(http.StatusNotFound)

	admin.Post(page, "id", id, "do", "test").WantRedirect(page + "?done=webhook_tested")
	r.Status.Store(http.StatusBadGateway)
	admin.Post(page, "id", id, "do", "test").Want(http.StatusConflict, "did not take the test: HTTP 502 Bad Gateway")
	admin.Post(page, "id", id, "do", "resume", "entry", "99").Want(http.StatusUnprocessableEntity, `value="99"`)
	admin.Post(page, "id", id, "do", "resume", "entry", "4").WantRedirect(page + "?done=webhook_resumed")
	admin.Get(page).Want(http.StatusOK, "Events waiting: 0")

	admin.Get("/admin/log").Want(http.StatusOK, "Webhook added", "<td>admin@MAV</td>", "Test event sent", "resumed from another entry", "): 2 → 4").
		Without(secret, "key=hidden")
	stranger.Get("/admin/log").Want(http.StatusOK).Without(id)
}
