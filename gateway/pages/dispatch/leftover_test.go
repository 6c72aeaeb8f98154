package dispatch_test

import (
	"html"
	"net/http"
	"regexp"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// neglected is a border at which nobody has run, answered or read anything for a month, and today's 45210 is due.
func neglected(t *testing.T) *site.Site {
	s := site.New(t)
	s.OnDuty("zahony", "loop3", "chop")
	run := func(number string) testkit.With {
		return testkit.With{"train": number, "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": s.Desk.Now().Add(7 * time.Hour)}
	}
	for _, number := range []string{"45210", "45212", "45214", "45216", "45218", "45220", "45222", "45224", "45226"} {
		s.Do("dispatcher@zahony", "train.plan", run(number))
	}
	s.Do("dispatcher@chop", "train.cancel", testkit.With{"train": "45226", "reason": "weather"})
	s.Do("dispatcher@zahony", "loco.request", testkit.With{"kind": "shunting", "gauge": 1520})
	s.Wait(30 * 24 * time.Hour)
	s.Do("dispatcher@zahony", "train.plan", run("45210"))
	s.Wait(7 * time.Hour)
	return s
}

func TestTodaysWorkComesFirstAndOldThingsAreOneLine(t *testing.T) {
	s := neglected(t)
	zahony := s.As("dispatcher@zahony")
	const line = "Left over from earlier days: trains 8, messages 1, locomotive jobs 1."
	zahony.Get("/board?lang=en").Want(http.StatusOK, line, `formaction="/do/line.request?train=45210&amp;date=2027-02-10`).Without("45212", "date=2027-01-11")
	zahony.Get("/handover?lang=en").Want(http.StatusOK, line, "45210").Without("45212")
	zahony.Get("/lists?lang=en").Want(http.StatusOK, "trains 8.", "45210").Without("45212")
	s.As("traction@UZ").Get("/traction?lang=en").Want(http.StatusOK, "locomotive jobs 1.", `id="nothing-open"`)

	page := zahony.Get("/left-overs?lang=en").Want(http.StatusOK, "Trains that never left (8)", "45212")
	for command, field := range map[string]string{"train.close_many": "runs", "message.acknowledge_many": "messages", "loco.cancel_many": "jobs"} {
		form := []string{"reason", "old"}
		for _, box := range regexp.MustCompile(`name="`+field+`" value="([^"]+)"`).FindAllStringSubmatch(page.Body, -1) {
			form = append(form, field, box[1])
		}
		action := html.UnescapeString(regexp.MustCompile(`/do/` + command + `[^"]*`).FindString(page.Body))
		for _, words := range []string{"Closed: ", "Nothing was closed. Left as they are"} {
			zahony.Get(zahony.Post(action, form...).Want(http.StatusSeeOther).Header.Get("Location")).Want(http.StatusOK, words)
		}
	}
	zahony.Get("/left-overs?lang=en").Want(http.StatusOK, "Nothing is left over.")
	zahony.Get("/board?lang=en").Want(http.StatusOK, "45210").Without("Left over")
}

func TestTheNeighbourIsToldTheDateOfAnOldTrain(t *testing.T) {
	s := neglected(t)
	s.Do("dispatcher@zahony", "line.request", testkit.With{"train": "45214", "to": "loop3"})
	s.As("dispatcher@loop3").Get("/board?lang=en").Want(http.StatusOK, `<span class="badge warn">2027-01-11</span>`)
	s.As("dispatcher@loop3").Get("/books/register?lang=en").Want(http.StatusOK, "This is the train planned for 2027-01-11")
}

func TestTheHandoverTellsAnUnansweredExtraTrainFromARefusedOne(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "loop3", "chop")
	notice := s.ID("dispatcher@zahony", "train.extra", testkit.With{
		"train": "45290", "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop", "departs": s.Desk.Now().Add(7 * time.Hour), "reason": "extra_traffic",
	})
	zahony, chop := s.As("dispatcher@zahony"), s.As("dispatcher@chop")
	zahony.Get("/handover?lang=en").Want(http.StatusOK, "has not answered yet").Without("does not agree")
	s.Do("dispatcher@chop", "notice.answer", testkit.With{"notice": notice, "agree": false})
	zahony.Get("/handover?lang=en").Want(http.StatusOK, "the other railway does not agree").Without("has not answered yet")
	run := regexp.MustCompile(`/trains/e\d+`).FindString(chop.Get("/board").Body)
	chop.Get(run+"?lang=en").Want(http.StatusOK, "Agree").Without("Take the agreement back")
	s.Do("dispatcher@chop", "notice.answer", testkit.With{"notice": notice, "agree": true})
	chop.Get(run+"?lang=en").Want(http.StatusOK, "Take the agreement back")
	zahony.Get("/handover?lang=en").Want(http.StatusOK).Without("not agree")
}
