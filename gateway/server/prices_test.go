package server_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/server"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
	"kordon/templates/paper/papertest"
)

// Every figure of money in the priced shift has these digits, and nothing else has.
var price = regexp.MustCompile(`73[.,]91|CHF`)

// pricedShift has a settled, adjusted and paid job and a disputed one. It returns their ids.
func pricedShift(t *testing.T) (*site.Site, []string) {
	type with = testkit.With
	const zahony, mav, uz = "dispatcher@zahony", "clerk@MAV", "clerk@UZ"
	s := site.New(t)
	s.OnDuty("zahony")
	tariff := s.ID(mav, "tariff.set", with{"valid_from": "2027-01-01", "currency": "CHF", "shunting_per_hour": "73.91", "light_engine_per_km": "0", "step_minutes": 60})
	s.Do(uz, "tariff.approve", with{"tariff": tariff})
	work := func() (job, voucher string) {
		job = s.ID(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520})
		s.Do(zahony, "loco.arrive", with{"job": job, "locomotive": "M62", "light_km": 4})
		s.Wait(time.Hour)
		s.Do(zahony, "loco.leave", with{"job": job})
		return job, s.ID(zahony, "voucher.issue", with{"job": job, "driver": "driver@UZ"})
	}
	job, voucher := work()
	s.Do(uz, "voucher.confirm", with{"voucher": voucher})
	s.SetClock(testkit.Start.AddDate(0, 0, 21))
	statement := s.ID(mav, "statement.draw", with{"month": "2027-01"})
	s.Do(mav, "statement.approve", with{"statement": statement})
	s.Do(uz, "statement.approve", with{"statement": statement})
	payment := s.ID(uz, "payment.record", with{"statement": statement, "amount": "73.91", "paid_on": "2027-02-01", "reference": "T"})
	s.Do(uz, "adjustment.propose", with{"job": job, "amount": "73.91", "reason": "x"})
	disputed, second := work()
	s.Do(uz, "voucher.dispute", with{"voucher": second, "reason": "x", "km_in": 1})
	return s, []string{job, voucher, statement, payment, tariff, disputed, statement[1:], "2027-01", "zahony"}
}

func TestPricesReachOnlyThoseWhoKeepTheAccounts(t *testing.T) {
	t.Parallel()
	s, ids := pricedShift(t)
	w := walk{s, t, ids}
	query := fmt.Sprintf("?from=2027-01-01&until=2027-02-01&format=csv&q=M62&at=zahony&job=%s&voucher=%s&statement=%s", ids[0], ids[1], ids[2])
	shows := func(v *site.Visitor, path string) (priced, forbidden bool) {
		a := v.Send(http.MethodGet, path, nil, "Authorization", "Bearer "+v.Token)
		if a.Header.Get("Content-Type") == web.PDF {
			a.Body = papertest.Text(t, []byte(a.Body))
		} else if a.Header.Get("Content-Type") == web.XLSX {
			a.Body = unzipped(t, a.Body)
		}
		return price.MatchString(random.ReplaceAllString(a.Body, "")), a.Status == http.StatusForbidden
	}
	for _, role := range record.Everyone {
		v, seen := w.as(role), []string{}
		for _, route := range server.Router(w.App, server.Options{}).Routes() {
			if route.Method != http.MethodGet || route.Path == "/events" || public.MatchString(route.Path) || role.Oversees() {
				continue
			}
			for _, path := range w.paths(route) {
				if priced, forbidden := shows(v, path+query); priced {
					seen = append(seen, path)
				} else if forbidden {
					break
				}
			}
		}
		for _, command := range desk.Commands() {
			if !command.Who.Has(role) || !slices.ContainsFunc(command.Input, func(f record.Field) bool { return f.Name == "job" || f.Name == "voucher" }) {
				continue
			}
			input := testkit.With{}
			for _, f := range command.Input {
				if !f.Optional {
					input[f.Name] = map[string]string{"job": ids[0], "voucher": ids[1]}[f.Name] + map[bool]string{true: "x"}[f.Kind != record.ID]
				}
			}
			if priced, _ := shows(v, "/do/"+command.Name+query); priced || price.MatchString(v.Command(command.Name, input).Body) {
				seen = append(seen, command.Name)
			}
		}
		if role == record.Clerk { // The sweep can see a price.
			for _, path := range []string{"/api/v1/jobs", "/jobs/" + ids[0], "/api/v1/statements/" + ids[2] + "/pdf", "/api/v1/statements/" + ids[2] + "/xlsx", "voucher.dispute"} {
				if !slices.Contains(seen, path) {
					t.Errorf("a clerk sees no price at %s", path)
				}
			}
		} else if len(seen) > 0 {
			t.Errorf("%s sees prices at %s", role, strings.Join(seen, ", "))
		}
	}
	w.as(record.Auditor).API("/jobs/"+ids[0]).Want(http.StatusOK, `"charged"`)
	w.as(record.Controller).API("/vouchers/" + ids[1] + "/pdf").Want(http.StatusOK)
}

// random matches nonces and check codes, which may spell anything.
var random = regexp.MustCompile(`[A-Z2-7]{26}|\b[0-9A-Z]{4}-[0-9A-Z]{4}\b`)

func unzipped(t *testing.T, file string) string {
	archive, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	testkit.Must(t, err)
	var all []byte
	for _, f := range archive.File {
		text, err := fs.ReadFile(archive, f.Name)
		testkit.Must(t, err)
		all = append(all, text...)
	}
	return string(all)
}
