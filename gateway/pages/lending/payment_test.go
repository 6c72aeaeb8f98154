package lending_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

type with = testkit.With

const zahony, mav, uz = "dispatcher@zahony", "clerk@MAV", "clerk@UZ"

// priced is a site on which a minute costs a franc, and a kilometre two.
func priced(t *testing.T) *site.Site {
	s := site.New(t)
	s.OnDuty("zahony")
	rates := with{"valid_from": "2026-01-01", "currency": "CHF", "shunting_per_hour": "60", "light_engine_per_km": "2", "step_minutes": 1}
	s.Do(uz, "tariff.approve", with{"tariff": s.ID(mav, "tariff.set", rates)})
	return s
}

func worked(s *site.Site, kind string, km float64) string {
	job := s.ID(zahony, "loco.request", with{"kind": kind, "gauge": 1520, "wagons": 30, "mass_t": 720})
	s.Do(zahony, "loco.arrive", with{"job": job, "locomotive": "М62", "light_km": km})
	s.Wait(time.Hour)
	s.Do(zahony, "loco.leave", with{"job": job})
	return job
}

func TestFromVoucherToPaidInTheBrowser(t *testing.T) {
	t.Parallel()
	browser, s := site.Browser(t), priced(t)
	worked(s, "shunting", 5)
	s.Window(t, browser, zahony, "/locomotives?lang=en").Press("Issue the voucher").Fill("driver", "Приклад").Send().See("ZAH-2027-0001")
	s.SetClock(time.Date(2027, 2, 1, 8, 0, 0, 0, time.UTC))

	creditor := s.Window(t, browser, uz, "/billing/parties?lang=en")
	creditor.Until(`() => { document.querySelector("#party-UZ [data-ask]").click(); return true; }`).
		Fill("legal_name", "АТ Приклад").Fill("address", "Приклад 1").Fill("iban", "gb82 west 1234 5698 7654 33").Fill("payment_days", "10").
		Send().See("a character is mistyped").Fill("iban", "gb82 west 1234 5698 7654 32").Send().See("GB82 WEST")
	creditor.Open("/billing?lang=en").Press("Confirm those that are ticked").Until(`() => !document.querySelector("#mine")`)
	creditor.Press("Draw the statement").See("awaits UZ").Press("Approve the statement").
		See("Statement: January 2027 · MÁV pays the balance: 80.00 CHF").Send().See("approved by UZ")
	debtor := s.Window(t, browser, mav, "/billing?lang=en")
	debtor.Press("Approve the statement").Send().See("January 2027 is closed: statement S-2027-0001").See("GB82 WEST")

	creditor.Press("Record the invoice").Fill("number", "R-1").Send().See("R-1 · 2027-02-01").See("2027-02-11")
	s.Wait(time.Hour)
	debtor.Open("/billing?lang=en").Press("Record a payment").Fill("amount", "30").Fill("reference", "T1").Send().See("part paid").See("50.00 CHF")
	creditor.Press("The money has arrived").See("Payment of 30.00 CHF").Send().Until(`() => !document.querySelector("dialog[open]")`)
	creditor.Press("Record a payment").Fill("reference", "T2").Send().Until(`() => document.querySelector("#payment h2 .good")?.innerText === "paid"`)
	debtor.See("No closed statement is left to pay")
	debtor.Open("/billing/account?lang=en").See("R-1").See("T2").Until(`() => /80.00\s+80.00\s+0.00/.test(document.querySelector("tfoot").innerText)`)
}

func TestTicksAreKeptAndAChangedRowLosesIts(t *testing.T) {
	t.Parallel()
	browser, s := site.Browser(t), priced(t)
	issue := func(job string) { s.Do(zahony, "voucher.issue", with{"job": job, "driver": "N"}) }
	extra := worked(s, "extra", 18.3)
	issue(worked(s, "shunting", 1))
	issue(worked(s, "shunting", 1))
	disputed := worked(s, "shunting", 1)
	issue(disputed)
	clerk := s.Window(t, browser, uz, "/billing?lang=en")
	ticks := func(want string) {
		t.Helper()
		clerk.Until(`(want) => [...document.querySelectorAll("#mine [type=checkbox]")].map((box) => +box.checked).join("") === want`, want)
	}
	ticks("1111")
	clerk.Until(`() => { document.querySelectorAll("#mine [type=checkbox]")[1].click(); document.querySelector("#mine tbody tr:last-child [data-ask]").click(); return true; }`)
	clerk.See("ZAH-2027-0003 · М62").Fill("reason", "too long").Send()
	ticks("101")
	s.Do(zahony, "loco.correct", with{"job": extra, "reason": "x", "km_in": 183})
	clerk.See("366.00 CHF")
	ticks("001")
	s.Do(zahony, "loco.correct", with{"job": disputed, "reason": "x", "km_in": 2})
	issue(disputed)
	issue(worked(s, "shunting", 1))
	clerk.See("was disputed")
	ticks("00100")
	clerk.Open("/billing?lang=en")
	ticks("01101")
}

func TestAStaleFormConfirmsNothing(t *testing.T) {
	t.Parallel()
	s := priced(t)
	job, clerk := worked(s, "extra", 18.3), s.As(uz)
	action := func(path, command string) string {
		_, rest, _ := strings.Cut(clerk.Get(path).Want(http.StatusOK).Body, `action="/do/`+command)
		query, _, _ := strings.Cut(rest, `"`)
		return "/do/" + command + strings.ReplaceAll(query, "&amp;", "&") + "&lang=en"
	}
	forms := []string{action("/billing", "voucher.confirm_many"), action("/jobs/"+job, "loco.confirm"), action("/do/loco.confirm?job="+job, "loco.confirm")}
	s.Do(zahony, "loco.correct", with{"job": job, "reason": "x", "km_in": 183})
	for _, form := range forms {
		clerk.Post(form, "jobs", job).Want(http.StatusConflict, "was changed or disputed after you read it", "366.00").Without(`class="primary"`)
	}
}

func TestTheFirstPageHasDebtsFirstAndChartsLast(t *testing.T) {
	t.Parallel()
	s := newLending(t)
	s.SetClock(time.Date(2027, 2, 13, 8, 0, 0, 0, time.UTC))
	rest := s.As(mav).Get("/billing?lang=en").Want(http.StatusOK).Body
	for _, next := range []string{"MÁV is to pay UZ", "80.00", "3 days overdue", "Settlement: January 2027", `id="lines-CHF"`, "month-chart", "confirmed or not"} {
		var found bool
		if _, rest, found = strings.Cut(rest, next); !found {
			t.Fatalf("%q is missing or out of order", next)
		}
	}
}

func TestAPeriodThatIsWrongStaysInItsForm(t *testing.T) {
	t.Parallel()
	clerk := priced(t).As(mav)
	for _, page := range []string{"/exports?csv=jobs", "/billing/account?format=pdf", "/billing/second-hand?"} {
		clerk.Get(page+"&from=2027-02-01&until=2027-01-01&lang=en").Want(http.StatusUnprocessableEntity, "<html", "must end on or after", `value="2027-02-01"`)
	}
	clerk.Get("/exports?csv=postings&from=2027-01-01&until=2027-01-31").WantRedirect("/api/v1/exports/postings?format=csv&from=2027-01-01&until=2027-01-31")
	clerk.Get("/billing?month=9999-12&lang=en").Want(http.StatusOK, "December 9999").Without("month=10000")
	clerk.API("/exports/jobs?from=9999-01-01&until=9999-12-31&format=csv").Want(http.StatusOK)
}

func TestARequestOffersTheUndertakingsCodes(t *testing.T) {
	t.Parallel()
	s := priced(t)
	s.Do("admin@MAV", "undertaking.set", with{"code": "PELDA", "name": "Példa Cargo"})
	s.As(zahony).Get("/do/loco.request").Want(http.StatusOK, `list="l-undertaking"`, `<option value="PELDA">Példa Cargo`)
}

func TestALineWithOneRailwayHasEmptyAccounts(t *testing.T) {
	t.Parallel()
	s := site.Serve(t, testkit.NewShiftOn(t, "line-98"))
	statement := s.ID(mav, "statement.draw", with{"month": "2026-12"})
	s.Do(mav, "statement.approve", with{"statement": statement})
	const year = "?from=2026-01-01&until=2026-12-31"
	for _, path := range []string{
		"/billing", "/billing/account", "/billing/second-hand", "/billing/parties", "/statements/" + statement, "/api/v1/statements/" + statement + "/pdf",
		"/api/v1/settlement/account/pdf" + year, "/api/v1/settlement/account/xlsx" + year, "/api/v1/exports/postings" + year, "/api/v1/settlement/waiting",
	} {
		s.As(mav).Get(path).Want(http.StatusOK).Without("/do/loco.lend", "/do/payment.record")
	}
}
