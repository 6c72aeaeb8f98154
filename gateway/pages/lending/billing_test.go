package lending_test

import (
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"kordon/billing"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

// lending is a January with a job in every state, seen on the first of February.
type lending struct {
	*site.Site
	voucher  string // Unconfirmed.
	december any    // Its closed statement.
}

func newLending(t *testing.T) lending {
	const depot = "traction@UZ"
	s := site.New(t)
	s.OnDuty("zahony", "chop")
	rates := with{"valid_from": "2026-01-01", "currency": "CHF", "shunting_per_hour": "60", "light_engine_per_km": "2", "step_minutes": 1}
	s.Do(uz, "tariff.approve", with{"tariff": s.ID(mav, "tariff.set", rates)})
	s.Do(uz, "tariff.set", rates)
	s.Do(depot, "crew.route", with{
		"crew": s.ID(depot, "crew.set", with{"name": "<b>Приклад", "user": "driver@UZ"}), "sections": []string{"loop3-chop"}, "day_until": "2027-02-09",
	})
	request := func(kind string) string {
		return s.ID(zahony, "loco.request", with{"kind": kind, "gauge": 1520, "wagons": 30, "mass_t": 720})
	}
	work := func(kind string) string {
		job := request(kind)
		s.Do(zahony, "loco.arrive", with{"job": job, "locomotive": "<b>ЧМЕ3", "light_km": 5})
		s.Wait(time.Hour)
		s.Do(zahony, "loco.leave", with{"job": job})
		return job
	}
	issue := func(job string) string { return s.ID(zahony, "voucher.issue", with{"job": job, "driver": "driver@UZ"}) }

	s.SetClock(testkit.Start.AddDate(0, -1, 0))
	settled := work("shunting")
	s.Do(uz, "voucher.confirm", with{"voucher": issue(settled)})
	s.SetClock(testkit.Start)
	december := with{"statement": s.ID(mav, "statement.draw", with{"month": "2026-12"})}
	s.Do(mav, "statement.approve", december)
	s.Do(uz, "statement.approve", december)
	s.Do(mav, "party.set", with{"railway": "UZ", "legal_name": "<b>Приклад", "address": "<b>x"})
	s.Do(mav, "adjustment.propose", with{"job": settled, "amount": "-10", "reason": "<b>x"})
	disputed := work("shunting")
	issue(disputed)
	s.Do(zahony, "loco.correct", with{"job": disputed, "reason": "<b>x", "km_in": 6})
	s.Do(uz, "voucher.dispute", with{"voucher": issue(disputed), "reason": "<b>x", "until": s.Desk.Now().Add(-10 * time.Minute)})
	s.Do(uz, "loco.confirm", with{"job": work("extra")})
	work("extra")
	work("shunting")
	voucher := issue(work("shunting"))
	s.Do(depot, "loco.decline", with{"job": request("extra"), "reason": "<b>x"})
	request("shunting") // It is forgotten.
	s.SetClock(time.Date(2027, 2, 1, 8, 0, 0, 0, time.UTC))
	s.Do(depot, "loco.accept", with{"job": request("extra"), "locomotive": "М62", "driver": "<b>Q", "duty_until": s.Desk.Now().Add(time.Hour)})
	request("shunting")
	s.Do(zahony, "loco.borrow", with{"locomotive": "2М62", "gauge": 1520, "planned_minutes": 30})
	s.Do(zahony, "hold.request", with{"locomotive": "М62-1382", "train": "45210", "until": s.Desk.Now().Add(time.Hour)})
	return lending{s, voucher, december["statement"]}
}

var (
	lendingLink    = regexp.MustCompile(`href="(/(?:jobs|vouchers|statements|tariffs|billing|crews|exports|locomotives|left-overs|api/v1/\w+/e|do/[^"]+" data-ask)[^"#]*)`)
	lendingCommand = regexp.MustCompile(`/do/([a-z_.]+)`)
)

// crawl opens every page and form that links lead to, and notes the commands that they offer.
func crawl(v *site.Visitor, path string, seen, offered map[string]bool) {
	if seen[path] {
		return
	}
	seen[path] = true
	answer := v.Get(path)
	if answer.Status == http.StatusSeeOther {
		return
	}
	if answer.Want(http.StatusOK); strings.HasPrefix(path, "/api/") {
		return
	}
	answer.Without("<b>x", "<b>Q", "<b>ЧМЕ3", "<b>Приклад")
	for _, m := range lendingCommand.FindAllStringSubmatch(answer.Body, -1) {
		offered[m[1]] = true
	}
	offered["scan.attach"] = offered["scan.attach"] || strings.Contains(answer.Body, `action="/scans"`)
	for _, m := range lendingLink.FindAllStringSubmatch(answer.Body, -1) {
		link, _, _ := strings.Cut(m[1], `"`)
		if link = html.UnescapeString(link); !strings.Contains(link, "lang=") {
			crawl(v, link, seen, offered)
		}
	}
}

func TestEveryBillingCommandIsOfferedAndEveryLinkLeadsSomewhere(t *testing.T) {
	t.Parallel()
	s, offered := newLending(t), map[string]bool{}
	crawl(s.As("clerk@MAV"), "/billing?lang=hu", map[string]bool{}, offered)
	s.Do(mav, "statement.draw", with{"month": "2027-01"})
	s.Do(mav, "payment.record", with{"statement": s.december, "amount": "1", "paid_on": "2027-02-01", "reference": "<b>x"})
	for as, start := range map[string]string{
		"clerk@UZ": "/billing?lang=uk", "auditor@UZ": "/billing?lang=en", "traction@UZ": "/traction?lang=uk",
		"stationmaster@zahony": "/locomotives?lang=hu", "dispatcher@chop": "/locomotives", "driver@UZ": "/vouchers",
	} {
		crawl(s.As(as), start, map[string]bool{}, offered)
	}
	for _, command := range billing.Commands() {
		if !offered[command.Name] {
			t.Errorf("no page offers %s", command.Name)
		}
	}
}

func TestTheClerksMonth(t *testing.T) {
	t.Parallel()
	s := newLending(t)
	s.As("clerk@UZ").Get("/billing?lang=en").Want(http.StatusOK,
		"January 2027", "Waiting for my confirmation (2)", "Záhony: the voucher", "-10.00\u00a0CHF", "<mark>50</mark>")
	s.As("clerk@MAV").Get("/billing?lang=en").Want(http.StatusOK, "UZ: confirmation").Without("voucher.confirm")
	s.As("clerk@MAV").Get("/billing?month=2027-13").Want(http.StatusNotFound)
	s.As("dispatcher@zahony").Get("/locomotives").Want(http.StatusOK).Without("CHF")
}

func TestACheckCodeLeadsOnlyItsReadersToTheVoucher(t *testing.T) {
	t.Parallel()
	s := newLending(t)
	var stored struct{ Body billing.Voucher }
	s.As("clerk@UZ").API("/vouchers/" + s.voucher).Decode(&stored)
	path := "/vouchers?code=" + strings.ToLower(stored.Body.Code)
	s.As("driver@UZ").Get(path).WantRedirect("/vouchers/" + s.voucher)
	s.As("driver@UZ#2").Get(path).Want(http.StatusNotFound)
	s.As("driver@UZ#2").Get("/vouchers/" + s.voucher).Want(http.StatusNotFound)
	s.Nobody().Get(path).Want(http.StatusSeeOther)
}

func sendFile(v *site.Visitor, path, file string, fields ...string) site.Answer {
	return v.Upload(path+"?lang=en", "lista ő.dat", file, fields...)
}

func TestAScanLetsThePayerRecordTheSuppliersConfirmation(t *testing.T) {
	t.Parallel()
	s := newLending(t)
	clerk, page := s.As("clerk@MAV"), "/vouchers/"+s.voucher
	fields := []string{"to", "voucher", "id", s.voucher, "_back", page}
	sendFile(clerk, "/scans", "<html>", fields...).Want(http.StatusUnprocessableEntity, "not a PDF, JPEG or PNG")
	sendFile(clerk, "/scans", "\xff\xd8\xff"+strings.Repeat("x", billing.MaxScan), fields...).Want(http.StatusUnprocessableEntity, "10 MiB")
	sendFile(clerk, "/scans", "\xff\xd8\xffpicture", fields...).WantRedirect(page)
	action := regexp.MustCompile(`href="(/do/voucher.confirm[^"]+)"`).FindStringSubmatch(clerk.Get(page).Want(http.StatusOK, "lista ő.dat").Body)
	clerk.Post(html.UnescapeString(action[1]), "on_paper.signed_by", "Приклад", "_back", page).WantRedirect(page)
	s.As("clerk@UZ").Get(page+"?lang=en").Want(http.StatusOK, "Confirmed", "Приклад, UZ", "clerk@MAV")
}

func TestReconciliationShowsDifferencesAndNamesAnUnreadableCell(t *testing.T) {
	t.Parallel()
	clerk := newLending(t).As("clerk@MAV")
	const header = "Bizonylatszám;Perc\n"
	sendFile(clerk, "/billing/reconcile", header+"ZAH-2027-0003;75\nZAH-2027-0001;60\n").Want(http.StatusOK,
		"<mark>75</mark>", "Replaced by no. ZAH-2027-0002", "Missing from the file", ">ZAH-2027-0002</a>")
	sendFile(clerk, "/billing/reconcile", header+"ZAH-2027-0003;sok\n").Want(http.StatusUnprocessableEntity, "2", "Perc", "sok")
	const unread = "Bizonylatszám;Fizetni\nZAH-2027-0002;999\nZAH-2027-0003;999\n"
	sendFile(clerk, "/billing/reconcile", unread).Want(http.StatusOK, "not all of the file was compared", "Column “Fizetni”: its heading is not known")
	sendFile(clerk, "/billing/reconcile", unread, "column.Fizetni", "amount").Want(http.StatusOK, "does not agree", "<mark>999</mark>")
	sendFile(clerk, "/billing/reconcile", unread, "format", "csv").Want(http.StatusOK, "Not compared,ZAH-2027-0003,", "Passed over,,,,,,,,Column “Fizetni”")
	sendFile(clerk, "/billing/reconcile", header+"ZAH-2027-0003;75\n", "format", "xlsx").Want(http.StatusOK, "xl/worksheets")
	clerk.Post("/billing/reconcile").Want(http.StatusUnprocessableEntity, "Choose a file")
}

func TestAMonthIsClosedInTheBrowser(t *testing.T) {
	t.Parallel()
	browser, s := site.Browser(t), newLending(t)
	station := s.Window(t, browser, "dispatcher@zahony", "/locomotives?lang=en")
	station.Press("Correct as claimed").Send().See("no voucher yet")
	uz := s.Window(t, browser, "clerk@UZ", "/billing?lang=en")
	uz.Press("Confirm those that are ticked").Until(`() => !document.querySelector("main [type=checkbox]")`).See("100.00 CHF")
	uz.Press("Draw the statement").See("awaits UZ").Press("Approve the statement").Send().See("approved by UZ")
	s.Window(t, browser, "clerk@MAV", "/billing?lang=en").Press("Approve the statement").Send()
	uz.See("closed")
}

func TestTheBoardShowsLocomotivesOnBothSides(t *testing.T) {
	t.Parallel()
	s := newLending(t)
	s.Wait(31 * time.Minute)
	s.As("dispatcher@zahony").Get("/board?lang=en").Want(http.StatusOK,
		"the extra locomotive must be handed over", "overdue", "locomotive jobs 2.", "/do/loco.arrive", "/do/hold.end", "/do/loco.request")
	s.As("dispatcher@zahony").Get("/left-overs?lang=en").Want(http.StatusOK, "no voucher yet", "/do/voucher.issue")
	s.As("dispatcher@chop").Get("/board").Want(http.StatusOK, "/do/loco.accept").Without("/do/loco.arrive")
	s.As("auditor@UZ").Get("/board?at=zahony").Want(http.StatusOK).Without("/do/loco.")
}
