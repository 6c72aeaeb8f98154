package pages_test

import (
	"bytes"
	"html"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gauge/table"
	"kordon/i18n"
)

var (
	uploadForm = regexp.MustCompile(`(?s)<form[^>]* action="([^"]*)" enctype="multipart/form-data".*?</form>`)
	selected   = regexp.MustCompile(`<option value="([^"]*)" selected`)
)

// resend sends a page's upload form as a browser without script would. The changes are name, value,
// name, value; each must be one that the page offers.
func resend(t *testing.T, v *site.Visitor, page site.Answer, changes ...string) site.Answer {
	t.Helper()
	form, fields := uploadForm.FindStringSubmatch(page.Body), map[string]string{}
	if form == nil {
		t.Fatalf("no form in\n%s", page.Body)
	}
	offers := map[string]string{"step": page.Body}
	for _, control := range controls.FindAllString(form[0], -1) {
		tag, content, _ := strings.Cut(control, ">")
		has := map[string]string{}
		for _, pair := range attributes.FindAllStringSubmatch(tag, -1) {
			has[pair[1]] = html.UnescapeString(pair[2])
		}
		switch name := has["name"]; {
		case strings.HasPrefix(tag, "<select"):
			if offers[name], fields[name] = content, ""; selected.MatchString(content) {
				fields[name] = html.UnescapeString(selected.FindStringSubmatch(content)[1])
			}
		case strings.HasPrefix(tag, "<textarea"):
			text := strings.TrimSuffix(strings.TrimPrefix(content, "\n"), "</textarea>")
			fields[name] = strings.ReplaceAll(html.UnescapeString(text), "\n", "\r\n")
		case has["type"] != "file" && (has["type"] != "checkbox" && has["type"] != "radio" || strings.Contains(tag, " checked")):
			fields[name] = has["value"]
		}
	}
	for i := 0; i < len(changes); i += 2 {
		name, value := changes[i], changes[i+1]
		if offer, limited := offers[name]; (limited || strings.HasPrefix(name, "column.")) && !strings.Contains(offer, `value="`+value+`"`) {
			t.Fatalf("the page does not offer %s=%s:\n%.9000s", name, value, form[0])
		}
		fields[name] = value
	}
	var body bytes.Buffer
	w := multipart.NewWriter(&body)
	for name, value := range fields {
		testkit.Must(t, w.WriteField(name, value))
	}
	testkit.Must(t, w.Close())
	return v.Send(http.MethodPost, html.UnescapeString(form[1]), &body, "Content-Type", w.FormDataContentType())
}

func confirm(t *testing.T, v *site.Visitor, page site.Answer, changes ...string) site.Answer {
	t.Helper()
	return resend(t, v, page.Want(http.StatusOK), append(changes, "step", "import")...)
}

func column(heading string) string { return "column." + url.QueryEscape(heading) }

// workbook makes an XLSX file of name, text, name, text. Semicolons part the cells.
func workbook(t *testing.T, sheets ...string) string {
	f := excelize.NewFile()
	for i := 0; i < len(sheets); i += 2 {
		_, err := f.NewSheet(sheets[i])
		testkit.Must(t, err)
		for n, line := range strings.Split(sheets[i+1], "\n") {
			cell, err := excelize.CoordinatesToCellName(1, n+1)
			testkit.Must(t, err)
			testkit.Must(t, f.SetSheetRow(sheets[i], cell, new(strings.Split(line, ";"))))
		}
	}
	file, err := f.WriteToBuffer()
	testkit.Must(t, err)
	return file.String()
}

const (
	strangeHeading = `Start "A+B" \ мітка`
	strangePlan    = "Vonatszám;Fajta;Nyomtáv;Honnan;Hová;Dátum;" + strangeHeading + ";Elmarad;<i>Gépész\n" +
		"35;teher;1520;Csap;Záhony;2027-01-12;10:00;;Kovács\n37;teher;1520;Csap;Záhony;2027-01-12;11:00;x;Nagy"
)

func TestAPlanIsSeenAssignedAndThenImportedOnce(t *testing.T) {
	for lang, says := range map[i18n.Lang][]string{
		i18n.EN: {"lacks these columns: Departure.", "Column “&lt;i&gt;Gépész”: its heading is not known", "marked as cancelled", "Put 1 train into the plan", "Something has changed"},
		i18n.HU: {"ezek az oszlopok: Indulás.", "„&lt;i&gt;Gépész” oszlop: ismeretlen fejléc", "lemondottként", "1 vonat felvétele a tervbe", "valami megváltozott"},
		i18n.UK: {"стовпців: Відправлення.", "Стовпець «&lt;i&gt;Gépész»: невідомий заголовок", "позначено як скасований", "Внести до плану 1 поїзд<", "дещо змінилося"},
	} {
		s := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
		v := s.As("dispatcher@chop")
		page := uploadList(v, "/plan?lang="+string(lang), workbook(t, "Kedd", strangePlan), "_nonce", "n").
			Want(http.StatusUnprocessableEntity, says[0]).Without(`value="import"`, "<i>")
		page = resend(t, v, page, column(strangeHeading), "departs").Want(http.StatusOK, says[1], says[2], says[3], "10:00\u00a0EET")
		page = confirm(t, v, page, "clock", "MAV").Want(http.StatusOK, says[4], "11:00\u00a0EET")
		page = confirm(t, v, page, column("<i>Gépész"), "-").Want(http.StatusOK, says[4]) // The rows are the same, the choices are not.
		wantRuns(t, s, "35")

		elsewhere := site.Serve(t, s.Shift).As("dispatcher@chop")
		confirm(t, elsewhere, page).WantRedirect("/plan?day=2027-01-12")
		confirm(t, v, page).WantRedirect("/plan?day=2027-01-12")
		wantRuns(t, s, "35", "2027-01-12 12T09:00")
		wantRuns(t, s, "37")
		if n := strings.Count(s.As("auditor@MAV").API("/journal").Body, `"command":"plan.import"`); n != 1 {
			t.Errorf("the journal has %d imports", n)
		}
	}
}

func TestAPreviewNamesEveryTrainThatWouldBeRefused(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
	v := s.As("dispatcher@chop")
	const good = "train,kind,gauge,from,to,date,departs\n35,freight,1520,chop,zahony,2027-01-11,07:30\n"
	page := v.Post("/plan?lang=en", "pasted", good+"37,freight,1520,chop,zahony,2027-01-11,02:00\n39,freight,1520,chop,zahony,2027-01-11,03:00", "_nonce", "n").
		Want(http.StatusConflict, "Train 37:", "Train 39:").Without("Train 35:", `value="import"`)
	page = resend(t, v, page, "pasted", good).Want(http.StatusOK)
	confirm(t, v, page, "pasted", strings.Replace(good, "35", "41", 1)).Want(http.StatusOK, "Something has changed")
	s.Wait(time.Hour) // The six hours' notice runs out while he looks.
	confirm(t, v, page).Want(http.StatusConflict, "Nothing is imported.", "Train 35:")
	wantRuns(t, s, "35")
	wantRuns(t, s, "41")

	v.Post("/plan?lang=hu", "pasted", strings.Replace(good, "zahony", "Narnia", 1)).Want(http.StatusUnprocessableEntity, "„Hová = to” oszlop")
	uploadList(v, "/plan", strangePlan, "_chosen", "", column(strangeHeading), "departs", "sheet", "Of another file").
		Want(http.StatusUnprocessableEntity, "lacks these columns: Departure.")
	v.Post("/plan?lang=en").Want(http.StatusUnprocessableEntity, "Choose a file, or paste the rows.")
}

func TestDutyIsTakenFromAPreviewWithoutLosingTheFile(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t))
	v := s.As("dispatcher@chop")
	page := uploadList(v, "/plan?lang=en", "train,kind,gauge,from,to,date,departs\n35,freight,1520,chop,zahony,2027-01-12,10:00", "_nonce", "n").
		Want(http.StatusConflict, "Nobody is on duty", `value="duty">Take duty`).Without(`value="import"`)
	page = resend(t, v, page, "step", "duty").Want(http.StatusOK, "You are on duty now.", `href="/handover"`).Without(`value="duty"`)
	wantRuns(t, s, "35")
	confirm(t, v, page).WantRedirect("/plan?day=2027-01-12")
	wantRuns(t, s, "35", "2027-01-12 12T08:00")
}

func TestATimetableOfCancelledLinesDraftsNothing(t *testing.T) {
	v := site.Serve(t, testkit.NewShift(t)).As("stationmaster@chop")
	page := v.Post("/plan/timetable?lang=en", "pasted", "train,kind,gauge,from,to,departs,note\n35,freight,1520,chop,zahony,10:00,скасовано", "whole", "on")
	page.Want(http.StatusUnprocessableEntity, "Every train in the table was passed over.", "marked as cancelled").Without(`value="import"`)
}

func TestTheLargestFileTravelsWithItsForm(t *testing.T) {
	s := site.Serve(t, testkit.NewShift(t).OnDuty("chop"))
	v := s.As("dispatcher@chop")
	plan := "train,kind,gauge,from,to,date,departs\n35,freight,1520,chop,zahony,2027-01-12,10:00\n"
	plan += strings.Repeat("\x00", table.MaxBytes-len(plan))
	uploadList(v, "/plan", plan+"\x00").Want(http.StatusUnprocessableEntity, "larger than 4 MiB", `name="_file" value=""`)
	carried := regexp.MustCompile(`name="_file" value="([^"]+)"`).FindStringSubmatch(uploadList(v, "/plan", plan).Want(http.StatusOK).Body)[1]
	v.Post("/plan", "_file", carried).Want(http.StatusOK, "Put 1 train")
	uploadList(v, "/plan", strings.Replace(plan, "35", "37", 1), "_file", carried).Want(http.StatusOK, ">37 ").Without(">35 ")
	v.Post("/plan", "_file", "*").Want(http.StatusUnprocessableEntity, "The form could not be read")
}

func TestATimetableIsDraftedOnceFromTheChosenSheet(t *testing.T) {
	s := site.New(t)
	v := s.As("stationmaster@chop")
	const header = "train;kind;gauge;from;to;departs;"
	file := workbook(t, "Зима", header+"Коли\n31;freight;1520;chop;zahony;12:00;135", "Літо", header+"Rend\n33;freight;1520;chop;zahony;13:00;24")
	page := uploadList(v, "/plan/timetable?lang=uk", file, "_nonce", "n").Want(http.StatusOK, "Прочитані рядки (2)", "Стовпець «Коли»")
	page = resend(t, v, page, column("Коли"), "days", column("Rend"), "days", "sheet", "Літо").
		Want(http.StatusOK, "Прочитані рядки (1)", "Вт, Чт", "Аркуш «Зима»: вибрано інший аркуш")
	confirm(t, v, page, "whole", "true").Want(http.StatusOK, "дещо змінилося")
	draft := confirm(t, v, page).Want(http.StatusSeeOther).Header.Get("Location")
	confirm(t, v, page).WantRedirect(draft)
	confirm(t, v, resend(t, v, page)).WantRedirect(draft)
	s.Read("auditor@MAV", func(tx *record.Tx) {
		open := timetable.OpenRevisions(tx)
		if len(open) != 1 || len(open[0].Add) != 1 || open[0].Add[0].Train != "33" || strings.Join(open[0].Add[0].Days, "") != "24" {
			t.Errorf("the drafts are %+v", open)
		}
	})
}

const strangeList = "Kocsiszám;Tengelyszám;Saját tömeg (t);Mennyi;Sárga\n61001004;4;24;55;3\n61001376;4;24;0;"

func TestAListIsReadAgainWithTheUsersChoicesUntilItIsEdited(t *testing.T) {
	for lang, says := range map[i18n.Lang][]string{
		i18n.EN: {"lacks these columns: Load (t).", "has such a table too", "Column “Sárga”", "not attached yet"},
		i18n.HU: {"oszlopok: Rakomány tömege (t).", "is van ilyen táblázat", "„Sárga” oszlop", "még nincs csatolva"},
		i18n.UK: {"стовпців: Маса вантажу, т.", "Така таблиця є не лише", "Стовпець «Sárga»", "ще не додано"},
	} {
		s, editor := listSite(t)
		v := s.As("dispatcher@solovka")
		file := workbook(t, "2299", strings.Replace(strangeList, "61001004", "61011730", 1), "2301", strangeList)
		page := uploadList(v, editor+"?lang="+string(lang), file).Want(http.StatusUnprocessableEntity, says[0])
		page = resend(t, v, page, "step", "check").Want(http.StatusUnprocessableEntity, says[0])
		page = resend(t, v, page, column("Mennyi"), "load_t").Want(http.StatusUnprocessableEntity, says[1])
		page = resend(t, v, page, "sheet", "2301").Want(http.StatusOK, says[2], "remove:1:61001004")
		page = resend(t, v, page, column("Sárga"), "danger", "step", "attach").Want(http.StatusOK, says[3]).Without(says[2])
		list := resend(t, v, page, "step", "attach").Want(http.StatusSeeOther).Header.Get("Location")
		resend(t, v, page, "step", "attach").WantRedirect(list)
		v.API(list).Want(http.StatusOK, `"number":"61001004"`, `"load_t":55`, `"danger":["3"]`)

		page = resend(t, v, page, "step", "check").Want(http.StatusOK, `id="preview"`)
		page = resend(t, v, page, "step", "remove:2:61001376").Want(http.StatusOK).Without(`id="preview"`, "61001376")
		resend(t, v, page, "step", "check").Want(http.StatusOK).Without(`id="preview"`, "61001376")
	}
}

func TestTheCheckerTakesChoicesAboutPastedRowsAndKeepsThemFromARefusedFile(t *testing.T) {
	v := site.New(t).As("customs@eperjeske")
	page := v.Post("/lists/check?lang=en", "list", strangeList, "gauge", "1520").Want(http.StatusUnprocessableEntity, "Load (t).")
	page = resend(t, v, page, column("Mennyi"), "load_t", column("Sárga"), "danger").Want(http.StatusOK, "remove:2:", `<option value="danger" selected`)
	resend(t, v, page, "step", "remove:2:61001376").Want(http.StatusOK, "61001004,,4,24,55,").Without(`id="preview"`)

	page = uploadList(v, "/lists/check", strangeList, "list", oneWagon, "gauge", "1520").Want(http.StatusUnprocessableEntity, "61011730").Without(`id="verdict"`)
	resend(t, v, page, "step", "check").Want(http.StatusOK, "The file “list” was not taken", "remove:1:61011730")
}

func TestAListOfVouchersIsComparedAgainWithoutAnotherUpload(t *testing.T) {
	s := site.New(t)
	for lang, says := range map[i18n.Lang][]string{
		i18n.EN: {"No header row", "Column “Fizetni”", "value “sok”"},
		i18n.HU: {"Nem található fejléc", "„Fizetni” oszlop: ismeretlen", "„sok” érték"},
		i18n.UK: {"Рядок заголовків не знайдено", "Стовпець «Fizetni»", "значення «sok»"},
	} {
		v := s.As("clerk@MAV")
		page := uploadList(v, "/billing/reconcile", "Papír;Fizetni\nZAH-2027-0003;sok\n").Want(http.StatusUnprocessableEntity)
		v.Get("/account?lang=" + string(lang))
		page = resend(t, v, page).Want(http.StatusUnprocessableEntity, says[0])
		page = resend(t, v, page, column("Papír"), "voucher", "from", "never").Want(http.StatusUnprocessableEntity)
		page = resend(t, v, page, "from", "2026-12-01", "clock", "UZ").Want(http.StatusOK, says[1], ">ZAH-2027-0003<", "Europe/Kyiv")
		resend(t, v, page, "format", "csv").Want(http.StatusOK, "ZAH-2027-0003").Without("<html")
		resend(t, v, page, column("Fizetni"), "amount").Want(http.StatusUnprocessableEntity, says[2], `<option value="amount" selected`)
	}
}
