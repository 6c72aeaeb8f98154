package api_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
)

var shunter = testkit.With{"kind": "shunting", "gauge": 1520}

func problem(t *testing.T, a site.Answer, status int, rule string) web.Problem {
	t.Helper()
	var p web.Problem
	a.Want(status).Decode(&p)
	if p.Rule != rule || p.OK || p.Status != status || p.Detail == "" || len(p.Message) != 3 ||
		a.Header.Get("Content-Type") != "application/problem+json" {
		t.Errorf("want a problem with %s, got %s %s", rule, a.Header.Get("Content-Type"), a.Body)
	}
	return p
}

func head(t *testing.T, s *site.Site) int64 {
	t.Helper()
	h, err := s.Desk.Store().Head(t.Context())
	testkit.Must(t, err)
	return h.Seq
}

func TestACommandItsRepeatAndItsRefusals(t *testing.T) {
	s := site.New(t)
	v := s.As("dispatcher@zahony")
	if p := problem(t, v.Command("loco.request", shunter), http.StatusConflict, "duty.not_on_duty"); p.Seq != 2 || p.Clause != "4.5" {
		t.Errorf("got %+v", p)
	}
	v.Command("duty.take", nil).Want(http.StatusOK, `"ok":true,"seq":3`)
	for range 2 {
		v.Command("loco.request", shunter, "Idempotency-Key", "k").Want(http.StatusOK, `"seq":4`, `"id":"e4"`)
	}
	problem(t, v.Command("duty.take", nil, "Idempotency-Key", "k"), http.StatusConflict, "input.key_reused")
	problem(t, v.Command("loco.leave", testkit.With{"job": "e99"}), http.StatusConflict, "input.not_found")
	p := problem(t, v.Command("tariff.set", nil, "Accept-Language", "uk-UA, en;q=0.5"), http.StatusForbidden, "auth.forbidden")
	if p.Detail != p.Message["uk"] {
		t.Errorf("not in the caller's language: %s", p.Detail)
	}
}

func TestBadRequestsAreExplainedAndWriteNothing(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony")
	v, before := s.As("dispatcher@zahony"), head(t, s)
	send := func(body string, headers ...string) site.Answer {
		headers = append([]string{"Authorization", "bearer " + v.Token}, headers...)
		return v.Send(http.MethodPost, "/api/v1/commands/loco.request", strings.NewReader(body), headers...)
	}
	const good = `{"kind":"shunting","gauge":1520}`
	for _, tc := range []struct{ body, says string }{
		{``, "Fill this in"},
		{`{"kind":`, "not a JSON object"},
		{`[]`, "not a JSON object"},
		{good + good, "not a JSON object"},
		{strings.Repeat(`{"a":`, 100_000), "not a JSON object"},
		{`{"kind":"shunting","gauge":1000}`, "(gauge)"},
		{`{"kind":"shunting","gauge":1520,"guage":1}`, "guage"},
		{`{"kind":"shunting","gauge":1520,"agreement":"a\u0000"}`, "control character"},
		{`{"kind":"shunting","gauge":1520,"agreement":"` + strings.Repeat("x", 5000) + `"}`, "Shorten"},
		{good + strings.Repeat(" ", desk.MaxInput), "larger than 2048 KiB"},
	} {
		problem(t, send(tc.body).Want(http.StatusUnprocessableEntity, tc.says), http.StatusUnprocessableEntity, "input.invalid")
	}
	problem(t, send(good, "Idempotency-Key", strings.Repeat("k", 256)), http.StatusUnprocessableEntity, "input.invalid")
	problem(t, send(good, "Authorization", "Bearer kordon_wrong"), http.StatusUnauthorized, "auth.required")
	problem(t, send(good, "Authorization", ""), http.StatusUnauthorized, "auth.required") // His cookie does not do.
	problem(t, send(good, "Sec-Fetch-Site", "cross-site"), http.StatusForbidden, "auth.cross_site")
	problem(t, v.Command("loco.order", nil), http.StatusNotFound, "input.not_found")
	problem(t, v.Command("%00%ff", nil), http.StatusNotFound, "input.not_found")
	problem(t, v.API("/commands/duty.take"), http.StatusMethodNotAllowed, "input.method")
	problem(t, v.API("/nothing"), http.StatusNotFound, "input.not_found")
	for _, id := range []string{"e1", "%00", "%ff", "a%2Fb", "'%20OR%201=1--"} {
		problem(t, v.API("/jobs/"+id), http.StatusNotFound, "input.not_found")
	}
	for _, query := range []string{"limit=0", "limit=501", "limit=x", "order=up", "tag=%00", "after=%ff", "after=e99"} {
		field, _, _ := strings.Cut(query, "=")
		if p := problem(t, v.API("/jobs?"+query), http.StatusUnprocessableEntity, "input.invalid"); p.Field != field {
			t.Errorf("%s blames %q", query, p.Field)
		}
	}
	if after := head(t, s); after != before {
		t.Errorf("the journal grew from %d to %d", before, after)
	}
	// As PowerShell and Notepad save it.
	send("\ufeff" + good + "\r\n").Want(http.StatusOK)
}

func TestTheJournalIsPaged(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "chop", "loop3")
	v := s.As("auditor@UZ")
	for query, want := range map[string][]int64{"": {1, 2, 3, 4}, "after=1&limit=2": {2, 3}, "after=4&limit=500": nil} {
		var page struct{ Entries []store.Entry }
		v.API("/journal?"+query).Want(http.StatusOK, `"entries":[`, `"head":{"seq":4`).Decode(&page)
		var got []int64
		for _, e := range page.Entries {
			got = append(got, e.Seq)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", query, got, want)
		}
	}
	problem(t, v.API("/journal?after=-1"), http.StatusUnprocessableEntity, "input.invalid")
	problem(t, s.As("dispatcher@chop").API("/journal"), http.StatusForbidden, "auth.forbidden")
	v.Get("/api/v1/journal").Want(http.StatusOK) // A page may link to it.
}

// ids follows a list to its end, two records at a time.
func ids(v *site.Visitor, path string) (all []string) {
	for after := ""; ; {
		var page struct {
			Items []struct{ ID string }
			Next  string
		}
		v.API(path + "&limit=2&after=" + url.QueryEscape(after)).Want(http.StatusOK).Decode(&page)
		for _, item := range page.Items {
			all = append(all, item.ID)
		}
		if after = page.Next; after == "" {
			return all
		}
	}
}

func TestResourcesArePagedBothWaysAndByTag(t *testing.T) {
	s := site.New(t)
	s.OnDuty("zahony", "eperjeske")
	for _, place := range []string{"zahony", "eperjeske", "zahony", "zahony", "eperjeske"} {
		s.Do("dispatcher@"+place, "loco.request", shunter)
	}
	v := s.As("clerk@UZ")
	for query, want := range map[string]string{
		"": "[e4 e5 e6 e7 e8]", "order=newest": "[e8 e7 e6 e5 e4]", "tag=place:zahony": "[e4 e6 e7]", "tag=none": "[]",
	} {
		if got := fmt.Sprint(ids(v, "/jobs?"+query)); got != want {
			t.Errorf("%q: got %s, want %s", query, got, want)
		}
	}
	v.API("/jobs/e5").Want(http.StatusOK, `"id":"e5"`, `"place:eperjeske"`)
}

func TestADriverSeesOnlyHisOwnPapers(t *testing.T) {
	s := site.New(t)
	his, others := s.As("driver@UZ"), s.As("driver@UZ#2")
	tables := 0
	for _, r := range desk.Resources() {
		if !r.Readers.Has(record.Driver) {
			problem(t, his.API("/"+r.Name), http.StatusForbidden, "auth.forbidden")
			continue
		}
		tables++
		paper := func(id string, tags ...string) record.Row {
			return record.Row{Table: r.Name, ID: id, Tags: tags, Body: json.RawMessage("{}")}
		}
		testkit.Must(t, s.Desk.Store().Write(t.Context(), func(w *store.Writer) error {
			return w.Append(store.Entry{Outcome: store.Outcome{Seq: w.Head.Seq + 1}, Records: []record.Row{
				paper("a", "driver:driver@UZ"), paper("b", "driver:driver@UZ#2", "x"), paper("c", "x"), paper("d", "driver:driver@UZ", "x"),
			}})
		}))
		for query, want := range map[string]string{"": "[a d]", "tag=x": "[d]", "tag=*": "[a d]", "tag=driver:driver@UZ%232": "[]"} {
			if got := fmt.Sprint(ids(his, "/"+r.Name+"?"+query)); got != want {
				t.Errorf("%s?%s: got %s, want %s", r.Name, query, got, want)
			}
		}
		others.API("/" + r.Name + "/b").Want(http.StatusOK)
		problem(t, his.API("/"+r.Name+"/b"), http.StatusNotFound, "input.not_found")
		problem(t, his.API("/"+r.Name+"?after=b"), http.StatusUnprocessableEntity, "input.invalid")
	}
	if tables == 0 {
		t.Skip("no table is open to drivers")
	}
}
