package people_test

import (
	"net/http"
	"testing"

	"kordon/gateway/mail"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
)

func TestAPersonChoosesHisAlertsAndIsToldThatMailIsOff(t *testing.T) {
	s := site.New(t)
	v, admin := s.As("traction@UZ"), s.As("admin@UZ")
	v.Get("/account").Want(http.StatusOK, "Mail is off", `value="loco_request" checked`, `value="trouble">`).Without(`value="overdue"`)
	v.Post("/account", "do", "alerts", "email", "a@b c", "alerts", "trouble").
		Want(http.StatusUnprocessableEntity, "Give one address", `value="a@b c"`, `value="trouble" checked`)
	v.Post("/account", "do", "alerts", "email", " desk@example.org ", "alerts", "trouble").WantRedirect("/account?done=saved")
	v.Get("/account").Want(http.StatusOK, `value="desk@example.org"`, `value="loco_request">`, `value="trouble" checked`)

	const person = "/admin/people/traction@UZ"
	admin.Get(person).Want(http.StatusOK, "Mail is off", `value="desk@example.org"`)
	admin.Post(person, "do", "save", "role", "traction", "at", "UZ", "email", "new@example.org").Want(http.StatusSeeOther)
	v.Get("/account").Want(http.StatusOK, `value="new@example.org"`, `value="trouble" checked`)
	admin.Post("/admin/add", "name", "uz.new", "role", "clerk", "at", "UZ", "email", "x").Want(http.StatusUnprocessableEntity)
	admin.Get("/admin/people/uz.new").Want(http.StatusNotFound)
	admin.Get("/admin/log").Want(http.StatusOK, "<td>traction@UZ</td>", "desk@example.org", "<td>admin@UZ</td>", "new@example.org").Without("address removed")
	v.Post("/account", "do", "alerts", "email", "").WantRedirect("/account?done=saved")
	admin.Get("/admin/log").Want(http.StatusOK, "E-mail address removed")
	s.As("clerk@MAV").Post("/account", "do", "alerts", "email", "", "alerts", "overdue").WantRedirect("/account?done=saved")
	s.As("clerk@MAV").Get("/account").Want(http.StatusOK, `value="dispute">`, `value="overdue" checked`)
	s.As("admin@MAV").Get("/admin/log").Want(http.StatusOK).Without("E-mail address")
	v.Get("/demo/mail").Want(http.StatusNotFound)
}

func TestTheDemoShowsItsMailAsText(t *testing.T) {
	postbox := &mail.Postbox{}
	s := site.Serve(t, testkit.NewShift(t), func(app *web.App) { app.Demo, app.Mail = true, postbox })
	testkit.Must(t, postbox.Send(t.Context(), mail.Letter{To: "a@example.invalid", Subject: "Kordon: x", Body: "<b>typed</b>"}))
	s.Nobody().Get("/demo/mail").Want(http.StatusOK, "a@example.invalid", "&lt;b&gt;typed")
	s.As("clerk@UZ").Get("/account").Want(http.StatusOK, `href="/demo/mail"`).Without("Mail is off")
}
