package api_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestAFileIsReadIntoTheInputOfItsCommand(t *testing.T) {
	s, doc := site.Serve(t, testkit.NewShift(t).OnDuty("chop")), document(t, "en")
	post := func(v *site.Visitor, path string) site.Answer {
		const file = "Поїзд;Вид;Колія;Звідки;Куди;Коли;Власник\n31;вантажний;1520;Чоп;Захонь;"
		when := map[bool]string{true: "2027-01-12 10:00", false: "10:00"}[strings.HasPrefix(path, "plan")]
		return v.Send(http.MethodPost, "/api/v1/read/"+path, strings.NewReader(file+when+";УЗ\n"), "Authorization", "Bearer "+v.Token)
	}
	for _, tc := range []struct{ path, who, command, field, departs string }{
		{"plan", "dispatcher@chop", "plan.import", "trains", `"departs":"2027-01-12T11:00:00+02:00"`},
		{"timetable", "stationmaster@chop", "timetable.draft", "lines", `"departs":"11:00"`},
	} {
		v := s.As(tc.who)
		post(v, tc.path).Want(http.StatusUnprocessableEntity, "input.invalid", "бракує таких стовпців: Відправлення.")
		post(s.As("auditor@MAV"), tc.path).Want(http.StatusForbidden)
		answer := post(v, tc.path+"?clock=MAV&column.%D0%9A%D0%BE%D0%BB%D0%B8=departs").Want(http.StatusOK, tc.departs,
			`{"name":"Коли","key":"departs"`, `"passed_over":[{"kind":"column","name":"Власник"`)
		conforms(t, tc.path, doc.Paths.Value("/api/v1/read/"+tc.path).Post.Responses.Status(http.StatusOK).Value.Content, []byte(answer.Body))
		s.As("auditor@MAV").API("/journal").Without(tc.command)
		var read map[string]any
		answer.Decode(&read)
		v.Command(tc.command, testkit.With{tc.field: read[tc.field]}).Want(http.StatusOK)
	}
}

func TestAClerkReconcilesAFile(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("zahony"))
	job := s.ID("dispatcher@zahony", "loco.borrow", testkit.With{"locomotive": "М62-1", "gauge": 1520, "planned_minutes": 60})
	s.Wait(time.Hour)
	s.Do("dispatcher@zahony", "loco.leave", testkit.With{"job": job})
	s.Do("dispatcher@zahony", "voucher.issue", testkit.With{"job": job, "driver": "x"})
	post := func(who, query string) site.Answer {
		v, file := s.As(who), strings.NewReader("Квитанція;Скільки;Хто\nZAH-2027-0001;1:15;я\nZAH-2027-0002;5;я\n")
		return v.Send(http.MethodPost, "/api/v1/reconciliation?lang=en&from=2027-01-01&until=2027-01-31"+query, file, "Authorization", "Bearer "+v.Token)
	}
	post("clerk@UZ", "").Want(http.StatusOK, `"matched":[],"differing":[],"not_compared":[{"voucher":"ZAH-2027-0001"`, `"missing":[]`)
	answer := post("clerk@UZ", "&column."+url.QueryEscape("Скільки")+"=minutes").Want(http.StatusOK,
		`"differences":[{"field":"minutes","ours":"60","theirs":"75"}]`, `"rows":["3"],"reason":"unknown"`, `"passed_over":[{"kind":"column","name":"Хто"`)
	conforms(t, "reconciliation", document(t, "en").Paths.Value("/api/v1/reconciliation").Post.Responses.Status(http.StatusOK).Value.Content, []byte(answer.Body))
	post("clerk@UZ", "&clock=Mars").Want(http.StatusUnprocessableEntity, "“Mars” is no clock")
	post("dispatcher@zahony", "").Want(http.StatusForbidden)
}
