package billing_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"

	"kordon/billing"
	"kordon/gateway/desk"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates/paper/papertest"
)

func pages(t *testing.T, v *site.Visitor, path string) []string {
	t.Helper()
	return papertest.Pages(t, []byte(v.API(path).Want(200).Body))
}

func says(t *testing.T, text string, want ...string) {
	t.Helper()
	text = strings.ReplaceAll(text, "\u00a0", " ")
	for _, w := range want {
		if unwanted, negated := strings.CutPrefix(w, "not "); strings.Contains(text, unwanted) == negated {
			t.Errorf("want %q in %q", w, text)
		}
	}
}

func TestAVoucherHasFourMarkedCopies(t *testing.T) {
	o := newOffice(t)
	s := site.Serve(t, o.Shift)
	job := o.work("shunting", 135*time.Minute, 4.5)
	first := o.Do(zahony, "voucher.issue", with{"job": job, "driver": "Їжак Ґ. Є. Győző 🚂"})
	path := fmt.Sprint("/vouchers/", first["id"], "/pdf")
	copies := pages(t, s.As(zahony), path)
	if len(copies) != 4 {
		t.Fatalf("%d pages", len(copies))
	}
	for i, page := range copies {
		says(t, page, fmt.Sprint(i+1, ". példány"), "Зберігає: "+[]string{"Захонь", "Чоп"}[i/2], "ZAH-2027-0001", shunter,
			"Їжак Ґ. Є. Győző", "2027.01.11. 02:15 CET", "11.01.2027 03:15 EET", " 135 ", "4,5", first["code"].(string), "not ДУБЛІКАТ")
	}
	says(t, pages(t, s.As(uz), path)[0], "ДУБЛІКАТ")
	says(t, pages(t, s.As(zahony), path+"?duplicate=1")[0], "ДУБЛІКАТ")
	o.Wait(13 * time.Hour)
	says(t, pages(t, s.As(zahony), path)[3], "MÁSODLAT")

	o.Do(zahony, "loco.correct", with{"job": job, "reason": "téves", "km_in": 7})
	second := fmt.Sprint("/vouchers/", o.ID(zahony, "voucher.issue", with{"job": job, "driver": "driver@UZ"}), "/pdf")
	says(t, pages(t, s.As(zahony), path)[2], "АНУЛЬОВАНО", "téves", "Замінено на № ZAH-2027-0002", "4,5")
	says(t, pages(t, s.As("driver@UZ"), second)[0], "Замість № ZAH-2027-0001", "not АНУЛЬОВАНО")
	s.As("driver@UZ").API(path).Want(404)
}

func TestTheLongestVoucherStillHasFourPages(t *testing.T) {
	o := newOffice(t)
	long := strings.Repeat("Щ", 200)
	job := o.ID(zahony, "loco.request", with{"kind": "shunting", "gauge": 1520, "undertaking": long})
	o.Do(zahony, "loco.arrive", with{"job": job, "locomotive": long, "light_km": 1})
	o.Do(zahony, "loco.leave", with{"job": job})
	var voucher string
	for range 2 {
		voucher = o.ID(zahony, "voucher.issue", with{"job": job, "driver": long, "paper": long})
		o.Do(zahony, "voucher.void", with{"voucher": voucher, "reason": strings.Repeat(long[:198]+"\n", 10)})
	}
	o.issue(job)
	if n := len(pages(t, site.Serve(t, o.Shift).As(uz), "/vouchers/"+voucher+"/pdf")); n != 4 {
		t.Errorf("%d pages", n)
	}
}

func TestAReprintKeepsItsWording(t *testing.T) {
	o := newOffice(t)
	_, voucher := o.confirmed(time.Hour, 1)
	overlaid, err := i18n.Builtin().Overlay([]byte("[\"voucher.paper.title\"]\nhu = \"Új cím\""))
	testkit.Must(t, err)
	s := site.Serve(t, o.Shift, func(app *web.App) {
		app.Desk, err = desk.Open(t.Context(), desk.Config{Store: o.Desk.Store(), Wording: overlaid, Clock: o.Desk.Now})
		testkit.Must(t, err)
	})
	job := o.work("shunting", time.Hour, 1)
	var later struct{ Result struct{ ID string } }
	s.As(zahony).Command("voucher.issue", with{"job": job, "driver": "N"}).Want(200).Decode(&later)
	says(t, pages(t, s.As(uz), "/vouchers/"+voucher+"/pdf")[0], "Bizonylat tolatási munkáról", "not Új cím")
	says(t, pages(t, s.As(uz), "/vouchers/"+later.Result.ID+"/pdf")[0], "Új cím")
}

func TestATelegramGivesTheLoadAndTheDeadline(t *testing.T) {
	o := newOffice(t)
	job := o.request("extra")
	o.Do(depot, "loco.accept", with{"job": job, "locomotive": "2М62-1001"})
	says(t, pages(t, site.Serve(t, o.Shift).As(depot), "/jobs/"+job+"/telegram")[0],
		"Kocsik száma: 30", "Маса поїзда: 720 т", "06:00 CET", "07:00 EET", "2М62-1001")
}

func TestAScanIsOnlyEverADownload(t *testing.T) {
	o := newOffice(t)
	s := site.Serve(t, o.Shift)
	scan := o.signedOnPaper("tariff", o.tariff("2027-01-01", "CHF", "1", "1", 1))["on_paper"].(with)["scan"]
	got := s.As(uz).API(fmt.Sprint("/scans/", scan, "/file")).Want(200, string(pdf))
	says(t, got.Header.Get("Content-Disposition"), "attachment", ".pdf")
	s.As(zahony).API(fmt.Sprint("/scans/", scan, "/file")).Want(404)
}

func TestAClosedStatementCarriesTheHashOfItsClosingEntry(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	o.confirmed(time.Hour, 1)
	o.at("2027-02-01T09:00:00+01:00")
	clerk, id := site.Serve(t, o.Shift).As(mav), o.ID(mav, "statement.draw", with{"month": "2027-01"})
	says(t, pages(t, clerk, "/statements/"+id+"/pdf")[0], "ПРОЄКТ")
	o.Do(mav, "statement.approve", with{"statement": id})
	o.Do(uz, "statement.approve", with{"statement": id})
	head, err := o.Desk.Store().Head(t.Context())
	testkit.Must(t, err)
	first := clerk.API("/statements/" + id + "/pdf").Body
	says(t, papertest.Text(t, []byte(first)), head.Hash, "Сальдо сплачує МАВ: 64,00 CHF", uz, "not ПРОЄКТ")
	o.tariff("2026-01-01", "CHF", "1", "1", 1)
	if clerk.API("/statements/"+id+"/pdf").Body != first {
		t.Error("a closed statement's PDF has changed")
	}
	clerk.API("/exports/jobs?from=2027-01-11&until=2027-01-11&format=csv").Want(200, ",64.00,CHF,"+id)
}

// The cached values are wiped first, so what comes back can only have been calculated.
func TestLibreOfficeRecalculatesTheWorkbookToOurTotals(t *testing.T) {
	soffice := testkit.Program(t, "soffice", "libreoffice")
	o := newOffice(t)
	o.tariff("2026-01-01", "CHF", "47.35", "1.005", 1)
	for i := range 40 { // Many of these lines come to an exact half cent.
		o.confirmed(time.Duration(3*i+3)*time.Minute, float64(i)/2)
	}
	borrowed := o.ID(chop, "loco.borrow", with{"locomotive": "=1+1", "gauge": 1435, "planned_minutes": 5})
	o.Wait(30 * time.Minute)
	o.Do(chop, "loco.leave", with{"job": borrowed})
	o.Do(mav, "voucher.confirm", with{"voucher": o.ID(chop, "voucher.issue", with{"job": borrowed, "driver": "N"})})
	clerk, id := site.Serve(t, o.Shift).As(mav), o.ID(mav, "statement.draw", with{"month": "2027-01"})
	var stored struct{ Body billing.Statement }
	clerk.API("/statements/" + id).Decode(&stored)
	s := stored.Body

	book, err := excelize.OpenReader(strings.NewReader(clerk.API("/statements/" + id + "/xlsx?lang=uk").Body))
	testkit.Must(t, err)
	dir := t.TempDir()
	testkit.Must(t, book.UpdateLinkedValue())
	testkit.Must(t, book.SaveAs(filepath.Join(dir, "in.xlsx")))
	out, err := exec.CommandContext(t.Context(), soffice, "-env:UserInstallation=file://"+filepath.Join(dir, "profile"),
		"--headless", "--convert-to", "xlsx", "--outdir", filepath.Join(dir, "out"), filepath.Join(dir, "in.xlsx")).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	saved, err := os.ReadFile(filepath.Join(dir, "out", "in.xlsx"))
	testkit.Must(t, err)
	book, err = excelize.OpenReader(strings.NewReader(string(saved)), excelize.Options{RawCellValue: true})
	testkit.Must(t, err)
	for cell, want := range map[string]billing.Money{"B4": s.Owed["MAV"], "B5": s.Owed["UZ"], "B6": s.Balance} {
		text, _ := book.GetCellValue(book.GetSheetName(0), cell)
		if got, err := decimal.NewFromString(text); err != nil || !got.Equal(want.Decimal) || want.IsZero() {
			t.Errorf("%s = %q, want %s", cell, text, want)
		}
	}
	if typed, _ := book.GetCellValue(book.GetSheetName(1), fmt.Sprint("E", len(s.Charges)+1)); typed != "=1+1" {
		t.Errorf("typed text became %q", typed)
	}
	if r := o.reconcile(saved); len(r.Matched) != 41 {
		t.Errorf("as LibreOffice saves it, %d of 41 match: %+v", len(r.Matched), r.Differing)
	}
}

func TestPeriodExports(t *testing.T) {
	o := newOffice(t)
	o.usualTariff()
	late, declined := o.request("extra"), o.request("extra")
	o.Do(depot, "loco.decline", with{"job": declined, "reason": "@нема"})
	o.Wait(6*time.Hour + 45*time.Minute)
	o.Do(zahony, "loco.arrive", with{"job": late, "locomotive": "+М62", "light_km": 1})
	o.at("2027-01-11T23:00:00+01:00")
	o.work("shunting", time.Hour, 1) // It ends on the next day.
	clerk := site.Serve(t, o.Shift).As(mav)
	const day = "?from=2027-01-11&until=2027-01-11&lang=en"
	rows, err := csv.NewReader(strings.NewReader(clerk.API("/exports/jobs"+day+"&format=csv").Want(200, "'+М62").Body)).ReadAll()
	if err != nil || len(rows) != 3 {
		t.Errorf("%q, %v", rows, err)
	}
	clerk.API("/exports/late-locomotives"+day+"&format=csv").Want(200, ",45,", "'@нема")
	book, err := excelize.OpenReader(strings.NewReader(clerk.API("/exports/late-locomotives" + day).Want(200).Body))
	testkit.Must(t, err)
	if counts, _ := book.GetRows("By railway"); fmt.Sprint(counts[3:]) != "[[MÁV 0 0 0] [UZ 2 2 45]]" {
		t.Errorf("counts: %v", counts)
	}
	for _, query := range []string{"", "?from=2027-01-12&until=2027-01-11", "?from=0001-01-01&until=9999-01-01", day + "&format=pdf"} {
		clerk.API("/exports/jobs" + query).Want(422)
	}
}

func TestTrafficExports(t *testing.T) {
	t.Parallel()
	s := site.New(t)
	s.Run("../examples/border/xray-late-notice-failed-scan.jsonl")
	s.Do("dispatcher@eperjeske", "train.extra", with{
		"train": "45998", "kind": "freight", "gauge": 1520, "from": "eperjeske", "to": "solovka", "reason": "x",
		"departs": s.Desk.Now().Add(5 * time.Hour),
	})
	const days = "?from=2027-01-11&until=2027-01-11&lang=en"
	s.As(mav).API("/exports/late-notices"+days+"&format=csv").Want(200, ",Eperjeske,MAV,45998,60,")
	s.As("customs@eperjeske").API("/exports/xray"+days+"&format=csv").Want(200, ",1520,UZ,", "Scan failed")
	s.As(mav).API("/exports/xray?from=2027-01-12&until=2027-01-12&format=csv").Want(200).Without("1520")
	s.As(mav).API("/exports/xray" + days).Want(200)
}
