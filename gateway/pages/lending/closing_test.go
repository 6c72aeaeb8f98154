package lending_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

var february = time.Date(2027, 2, 1, 8, 0, 0, 0, time.UTC)

func closeJanuary(s *site.Site, currency string) string {
	id := s.ID(mav, "statement.draw", with{"month": "2027-01", "currency": currency})
	s.Do(mav, "statement.approve", with{"statement": id})
	s.Do(uz, "statement.approve", with{"statement": id})
	return id
}

func TestAMonthIsNotCalledClosedWhileACurrencyIsOpen(t *testing.T) {
	t.Parallel()
	s := priced(t)
	s.Do(uz, "loco.confirm", with{"job": worked(s, "extra", 5)})
	rates := with{"valid_from": "2027-01-20", "currency": "EUR", "shunting_per_hour": "50", "light_engine_per_km": "2", "step_minutes": 1}
	s.Do(uz, "tariff.approve", with{"tariff": s.ID(mav, "tariff.set", rates)})
	s.SetClock(february.AddDate(0, 0, -5))
	s.Do(uz, "loco.confirm", with{"job": worked(s, "extra", 5)})
	s.SetClock(february)
	pages := []string{"/billing?lang=en", "/statements/" + closeJanuary(s, "CHF") + "?lang=en"}
	for _, page := range pages {
		s.As(mav).Get(page).Want(http.StatusOK, "January 2027 is closed in CHF only", "Still open: EUR").Without(`class="note good"`)
	}
	closeJanuary(s, "EUR")
	for _, page := range pages {
		s.As(mav).Get(page).Want(http.StatusOK, "January 2027 is closed: statement S-2027-0001", `class="note good"`).Without("Still open")
	}
}

func TestAnApprovalSaysWhatIsLeftOutAndWhoseWordItIs(t *testing.T) {
	t.Parallel()
	s := priced(t)
	s.Do(uz, "loco.confirm", with{"job": worked(s, "extra", 5)})
	worked(s, "extra", 5)
	s.Do(mav, "party.set", with{"legal_name": "Példa Vasút", "address": "Példa utca 1."})
	s.SetClock(february)
	s.Do(uz, "statement.reject", with{"statement": s.ID(mav, "statement.draw", with{"month": "2027-01"}), "reason": "x"})
	id, clerk := s.ID(mav, "statement.draw", with{"month": "2027-01"}), s.As(mav)
	form := "/do/statement.approve?lang=en&statement=" + id
	clerk.Get(form).Want(http.StatusOK, "UZ rejected", "not confirmed: 1.", "UZ has no legal name").Without("MÁV has no", "signed since", "in the name of")
	s.Do(mav, "statement.approve", with{"statement": id})

	file := []byte("%PDF- signed")
	input, _ := json.Marshal(with{"to": "statement", "id": id, "name": "signed.pdf", "sha256": fmt.Sprintf("%x", sha256.Sum256(file))})
	actor, err := replay.Step{As: mav}.Actor(s.Desk.Network())
	testkit.Must(t, err)
	attached, err := s.Desk.Submit(t.Context(), desk.Request{Actor: actor, Command: "scan.attach", Input: input, File: file})
	if err != nil || !attached.OK {
		t.Fatal(attached, err)
	}
	scan := fmt.Sprint("e", attached.Seq)
	clerk.Get("/statements/"+id).Want(http.StatusOK, "on_paper.scan="+scan, "_need=on_paper")
	clerk.Get(form+"&_need=on_paper&on_paper.scan="+scan).Want(http.StatusOK, "in the name of UZ, from the scan “signed.pdf”", "signed since").Without("optional")
	s.Do(mav, "statement.approve", with{"statement": id, "on_paper": with{"scan": scan, "signed_by": "Приклад"}})
	s.As(uz).Get("/billing/second-hand?lang=en").Want(http.StatusOK, "from paper: signed.pdf", "/api/v1/scans/"+scan+"/file")
	s.As(uz).Get("/billing?lang=en").Want(http.StatusOK, `class="note good"`, "approval of UZ entered by MÁV")
	s.Do(uz, "second_hand.contest", with{"to": "statement", "id": id, "reason": "x"})
	clerk.Get("/billing?lang=en").Want(http.StatusOK, `class="note warn" id="closed-`).Without(`class="note good"`)
}

func TestAPaymentFromBeforeItsMonthIsMarked(t *testing.T) {
	t.Parallel()
	s := priced(t)
	s.Do(uz, "loco.confirm", with{"job": worked(s, "extra", 5)})
	s.SetClock(february)
	id := closeJanuary(s, "CHF")
	s.Do(uz, "payment.record", with{"statement": id, "amount": "1", "paid_on": "2027-01-01", "reference": "T1"})
	s.As(uz).Get("/statements/"+id+"?lang=en").Want(http.StatusOK, "T1").Without("check the date")
	s.Do(uz, "payment.record", with{"statement": id, "amount": "1", "paid_on": "2026-12-31", "reference": "T2"})
	s.As(uz).Get("/statements/"+id+"?lang=en").Want(http.StatusOK, "check the date")
}

func TestALentLocomotiveWorkedAtTheOtherRailwaysStation(t *testing.T) {
	t.Parallel()
	s := priced(t)
	s.As(mav).Get("/do/loco.lend").Want(http.StatusOK, `value="chop"`).Without(`value="zahony"`)
	s.As("traction@UZ").Get("/do/loco.lend").Want(http.StatusOK, `value="zahony"`).Without(`value="chop"`)
}

func TestACorrectionOfOpenWorkShowsNoMinutes(t *testing.T) {
	t.Parallel()
	s := priced(t)
	job := s.ID(zahony, "loco.borrow", with{"locomotive": "М62", "gauge": 1520, "planned_minutes": 300})
	s.Do(zahony, "loco.correct", with{"job": job, "reason": "x", "planned_minutes": 30})
	s.As(zahony).Get("/jobs/"+job+"?lang=en").Want(http.StatusOK, "<mark>30</mark>").Without("Minutes worked")
}
