package people_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestAnAdminManagesOnlyHisOwnRailway(t *testing.T) {
	s := site.New(t)
	mav, uz, chop := s.As("admin@MAV"), s.As("admin@UZ"), s.As("dispatcher@chop")
	mav.Get("/admin").Want(http.StatusOK, "admin@MAV").Without("dispatcher@chop", "admin@UZ")
	mav.Get("/admin/people/dispatcher@chop").Want(http.StatusNotFound)
	for _, do := range []string{"reset", "disable", "revoke_all", "save"} {
		mav.Post("/admin/people/dispatcher@chop", "do", do, "role", "dispatcher", "at", "zahony").Want(http.StatusNotFound)
	}
	chop.Get("/account").Want(http.StatusOK)
	for _, post := range [][2]string{{"dispatcher", "chop"}, {"admin", "UZ"}, {"clerk", "zahony"}, {"king", "MAV"}} {
		mav.Post("/admin/add", "name", "x", "full_name", "Példa <i>", "role", post[0], "at", post[1]).
			Want(http.StatusUnprocessableEntity, "your own railway", "Példa &lt;i&gt;")
	}
	mav.Post("/admin/add", "name", "x", "role", "operator", "at", "MAV").
		Want(http.StatusUnprocessableEntity, "first enter it on the page “Undertakings”").Without("the railway itself")
	mav.Post("/admin/add", "name", "ADMIN@uz", "role", "clerk", "at", "MAV").Want(http.StatusUnprocessableEntity, "already a user")

	const him = "/admin/people/dispatcher%40chop"
	s.OnDuty("chop")
	uz.Get(him+"?lang=en").Want(http.StatusOK, "on duty now")
	uz.Post(him, "do", "save", "role", "dispatcher", "at", "zahony").Want(http.StatusUnprocessableEntity)
	uz.Post(him, "do", "save", "role", "traction", "at", "UZ", "full_name", "Приклад").WantRedirect(him + "?done=saved")
	chop.Command("duty.take", nil).Want(http.StatusForbidden)
	uz.Post(him, "do", "disable").WantRedirect(him + "?done=saved")
	chop.API("/duties").Want(http.StatusUnauthorized)
	for _, lang := range []string{"uk", "hu", "en"} {
		uz.Get(him+"?lang="+lang).Want(http.StatusOK, `value="enable"`)
	}
	uz.Get("/admin/log").Want(http.StatusOK, "Disabled", "Приклад, traction@UZ", "command line")
	mav.Get("/admin/log").Want(http.StatusOK).Without("dispatcher@chop")
}

func TestAnAdminCannotShutHimselfOut(t *testing.T) {
	admin := site.New(t).As("admin@MAV")
	for _, do := range []string{"reset", "disable", "revoke_all", "save"} {
		admin.Post("/admin/people/admin@MAV", "do", do, "role", "clerk", "at", "MAV").Want(http.StatusForbidden, "your own account")
	}
	admin.Post("/admin/people/admin@MAV", "do", "save", "role", "admin", "at", "MAV", "full_name", "Példa").Want(http.StatusSeeOther)
	admin.Get("/admin").Want(http.StatusOK, "Példa")
}

func TestTheJournalsPages(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony")
	s.Do("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520, "agreement": "<script>x"})
	s.Refused("duty.not_on_duty", "dispatcher@chop", "section.suspend", testkit.With{"to": "loop3", "reason": "x"})
	s.Wait(24 * time.Hour)
	for range 50 {
		s.OnDuty("chop")
	}
	auditor, clerk := s.As("auditor@MAV"), s.As("clerk@UZ")
	auditor.Get("/journal").Want(http.StatusOK, `"/journal/54"`, `"/journal/5"`, `"?before=5"`).Without(`"/journal/4"`)
	for _, query := range []string{"before=5", "day=2027-01-11"} {
		auditor.Get("/journal?"+query).Want(http.StatusOK, `"/journal/1"`, "duty.not_on_duty", "&lt;script&gt;x", `"?before=55"`).
			Without(`"/journal/5"`)
	}
	auditor.Get("/journal?day=2027-01-10").Want(http.StatusOK, "No entries")
	auditor.Get("/journal?day=monday").Want(http.StatusUnprocessableEntity, "monday")
	auditor.Get("/journal?seq=3").WantRedirect("/journal/3")
	for _, seq := range []string{"0", "55", "x", "9223372036854775807"} {
		auditor.Get("/journal/" + seq).Want(http.StatusNotFound)
	}
	auditor.Get("/journal/1").Want(http.StatusOK, "adoptions/in_force")
	auditor.Get("/journal/4?lang=uk").Want(http.StatusOK, "ніхто не чергує", "відхилено")
	auditor.Get("/journal/6").Want(http.StatusOK, `<a href="/journal/5">5</a> <b>6</b>`)
	clerk.Get("/journal/3").Want(http.StatusOK, "jobs/e3", "CET", "EET").Without("<script>x", `"/journal/4"`)
	clerk.Get("/journal/4").Want(http.StatusForbidden)
}

func TestAReloadMakesNoSecondSecret(t *testing.T) {
	s := site.New(t)
	admin := s.As("admin@UZ")
	s.As("dispatcher@chop")
	version := regexp.MustCompile(`name="version" value="(\w+)"`)
	for path, do := range map[string]string{"/account?lang=en": "token", "/admin/people/dispatcher%40chop?lang=en": "reset"} {
		form := []string{"do", do, "version", version.FindStringSubmatch(admin.Get(path).Body)[1]}
		made := version.FindStringSubmatch(admin.Post(path, form...).Want(http.StatusOK).Body)
		admin.Post(path, form...).Want(http.StatusConflict, "Nothing was changed", made[0])
		admin.Post(path, "do", do, "version", made[1]).Want(http.StatusOK).Without(made[0])
	}
}
