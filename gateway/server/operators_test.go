package server_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"kordon/gateway/server"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

type with = testkit.With

// The rival's train, cargo, wagon, agent and name. Nothing that the other operator gets may have them.
var secrets = []string{"47666", "Titkos", "60000007", "Rivális"}

type rivals struct {
	*site.Site
	own, ownList, other, otherList string
}

// newRivals has the rival's train out on the track that the operator's own waits for.
func newRivals(t *testing.T) rivals {
	r := rivals{Site: site.New(t)}
	r.OnDuty("zahony", "loop3")
	r.Do("controller@MAV", "undertaking.set", with{"code": "PLD", "name": "Példa Cargo"})
	r.Do("controller@UZ", "undertaking.set", with{"code": "RIV", "name": "Rivális"})
	plan := func(number, operator, cargo, wagons string) (run, list string) {
		run = r.ID("controller@MAV", "train.plan", with{
			"train": number, "kind": "freight", "gauge": 1520, "from": "zahony", "to": "chop",
			"departs": r.Desk.Now().Add(7 * time.Hour), "operator": operator, "cargo": cargo,
		})
		return run, r.ID("operator@"+operator, "list.attach", with{"train": number, "list": "number,axles,tare_t,load_t\n" + wagons})
	}
	r.own, r.ownList = plan("45210", "PLD", "búza", "52012345,4,22,60\n50000009,4,22,60")
	r.other, r.otherList = plan("47666", "RIV", "Titkos", "60000007,4,22,60\n50000009,4,22,60")
	r.Wait(7 * time.Hour)
	r.Do("operator@RIV", "train.ready", with{"train": "47666", "track": "IV", "name": "Titkos"})
	r.Do("dispatcher@zahony", "line.request", with{"train": "47666", "to": "loop3"})
	r.Do("dispatcher@loop3", "line.grant", with{"train": "47666", "gauge": 1520})
	r.Do("dispatcher@zahony", "line.depart", with{"train": "47666", "irregular": "Titkos"})
	return r
}

func TestAnOperatorSeesNothingOfAnothersOnAnyRoute(t *testing.T) {
	r := newRivals(t)
	agent, parameter := r.As("operator@PLD"), regexp.MustCompile(`[:*]\w+`)
	for _, route := range server.Router(r.App, server.Options{}).Routes() {
		if route.Method != http.MethodGet || route.Path == "/events" {
			continue
		}
		for _, id := range []string{r.other, r.otherList, r.own, r.ownList, "zahony", "RIV"} {
			path := parameter.ReplaceAllLiteralString(route.Path, id)
			for _, query := range []string{"", "?tag=operator:RIV", "?tag=wagon:50000009", "?tag=open"} {
				a := agent.Send(http.MethodGet, path+query, nil, "Authorization", "Bearer "+agent.Token).Without(secrets...)
				if a.Status >= 500 || a.Status == http.StatusOK && (id == r.other || id == r.otherList) && path != route.Path && !strings.HasPrefix(path, "/handbook") {
					t.Errorf("%s gives %d", path, a.Status)
				}
				if a.Status != http.StatusOK || !strings.HasPrefix(path, "/api/") {
					break
				}
			}
			if path == route.Path {
				break
			}
		}
	}
	agent.API("/trains?after=" + r.other).Want(http.StatusUnprocessableEntity)
	agent.API("/lists?limit=1&order=newest").Want(http.StatusOK, "52012345", `"next":"`+r.ownList+`"`)
	agent.API("/trains/"+r.own+"/times").Want(http.StatusOK, `"place":"chop","expected_arrival"`)
}

func TestAnOperatorsPages(t *testing.T) {
	r := newRivals(t)
	agent := r.As("operator@PLD")
	agent.Get("/").WantRedirect("/operator")
	agent.Get("/operator?lang=hu").Want(http.StatusOK, "Vonataink: Példa Cargo", "45210", "búza", "Várható érkezés", "/lists/new/"+r.own, "/do/train.ready")
	agent.Get("/trains/" + r.own).WantRedirect("/operator/trains/" + r.own)
	agent.Get("/operator/trains/"+r.own+"?lang=uk").Want(http.StatusOK, "орієнтовно", "Чоп")
	// The wagon that both have had is shown with his own train, though the rival's list is newer.
	agent.Post("/wagons?lang=en", "wagons", "50000009\n70000005\n52012344\n<b>").Without("47666").Want(http.StatusOK,
		"Found: 1 of 4", "45210", "In none of your trains’ lists.", "check digit is wrong", "&lt;b&gt;", "Not a wagon number")
	agent.Post("/wagons?lang=en", "wagons", strings.Repeat("x\n", 601)).Want(http.StatusUnprocessableEntity, "more than 600")

	r.Do("controller@MAV", "train.amend", with{"train": "45210", "operator": "RIV", "reason": "typing_error"})
	agent.Get("/operator").Want(http.StatusOK).Without("45210")
	agent.API("/lists/" + r.ownList + "/xlsx").Want(http.StatusNotFound)
	r.As("operator@RIV").Get("/operator").Want(http.StatusOK, "45210", `data-own-zone="Europe/Kyiv"`)
}

func TestManagementAnswersAndCancelsOnTheTrainsPage(t *testing.T) {
	s := site.New(t)
	id := s.ID("stationmaster@zahony", "train.extra", with{
		"train": "45290", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": s.Desk.Now().Add(time.Hour), "reason": "extra_traffic",
	})
	s.As("controller@UZ").Get("/trains/"+id).Want(http.StatusOK, "/do/notice.answer", "/do/train.cancel", "/do/train.amend")
	s.As("controller@MAV").Get("/trains/"+id).Want(http.StatusOK, "/do/train.cancel").Without("/do/notice.answer")
	s.As("stationmaster@eperjeske").Get("/trains/" + id).Want(http.StatusOK).Without("/do/train.")
}

func TestAnAdminKeepsHisUndertakingsAgents(t *testing.T) {
	r := newRivals(t)
	r.As("operator@RIV")
	admin := r.As("admin@MAV")
	admin.Get("/undertakings?lang=en").Want(http.StatusOK, "Rivális", "code=PLD").Without("code=RIV")
	admin.Post("/admin/add", "name", "agent", "role", "operator", "at", "RIV").Want(http.StatusUnprocessableEntity)
	admin.Post("/admin/add", "name", "agent", "role", "operator", "at", "PLD").Want(http.StatusOK)
	admin.Get("/admin").Want(http.StatusOK, "/admin/people/agent").Without("RIV")
}
