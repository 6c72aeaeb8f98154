package pages_test

import (
	"html"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
	"kordon/gauge/table"
	"kordon/i18n"
)

// listSite has train 2301 planned towards the X-ray gate, and gives the address of its list editor.
func listSite(t *testing.T) (*site.Site, string) {
	s := site.New(t)
	run := s.OnDuty("solovka", "eperjeske").ID("dispatcher@solovka", "train.plan", testkit.With{
		"train": "2301", "kind": "freight", "gauge": 1520, "from": "solovka", "to": "eperjeske",
		"departs": testkit.Start.Add(7 * time.Hour),
	})
	return s, "/lists/new/" + run
}

func listFile(t *testing.T, name string) string {
	file, err := os.ReadFile("../../examples/trainlists/" + name)
	testkit.Must(t, err)
	return string(file)
}

func uploadList(v *site.Visitor, path, file string, fields ...string) site.Answer {
	if !strings.Contains(path, "?") {
		path += "?lang=en"
	}
	return v.Upload(path, "list", file, fields...)
}

var editorState = regexp.MustCompile(`(?s)<textarea name="list"[^>]*>\n(.*?)</textarea>.*name="seen" value="(\w*)"`)

// press sends the editor's form back as the page holds it.
func press(v *site.Visitor, path string, page site.Answer, step string, fields ...string) site.Answer {
	state := editorState.FindStringSubmatch(page.Body)
	return v.Post(path, append(fields, "list", html.UnescapeString(state[1]), "seen", state[2], "step", step)...)
}

func TestAListIsUploadedMendedAndAttached(t *testing.T) {
	s, editor := listSite(t)
	sender, receiver := s.As("dispatcher@solovka"), s.As("dispatcher@eperjeske")
	page := uploadList(sender, editor, listFile(t, "1520-last-wagon-piped.csv")).Want(http.StatusOK, "Not fit to run", "✕ 30")
	receiver.Get("/lists?lang=en").Want(http.StatusOK, "No train list")

	first := press(sender, editor, page, "attach").Want(http.StatusSeeOther).Header.Get("Location")
	receiver.Get("/lists").Want(http.StatusOK, "Not fit to run")
	for _, lang := range i18n.Langs {
		receiver.Get(first+"?lang="+string(lang)).Want(http.StatusOK, "✕ 30", "61011730")
	}

	page = sender.Get(editor+"?step=fix").Want(http.StatusOK, "has the fix in it").Without("Not fit to run")
	page = press(sender, editor, page, "attach", "locomotive_coupler_mm", "1040").Want(http.StatusOK, "not attached yet")
	second := press(sender, editor, page, "attach", "locomotive_coupler_mm", "1040").Want(http.StatusSeeOther).Header.Get("Location")
	receiver.Get(second+"?lang=en").Want(http.StatusOK, "<dd>1040</dd>", "An 8-digit number").Without("Not fit to run")
	receiver.Get(first).Want(http.StatusOK, "A later list has replaced this one")
	s.As("dispatcher@chop").Get(editor).Want(http.StatusForbidden)
}

func TestTheCheckerNamesWhatItCannotReadAndKeepsWhatWasThere(t *testing.T) {
	s := site.New(t)
	v, pasted := s.As("customs@eperjeske"), "number\taxles\ttare\tload\tnotes\n61001004\t4\t24\t55\t<b>x</b>"
	uploadList(v, "/lists/check", listFile(t, "file-workbook.xlsx"), "gauge", "1520").Want(http.StatusOK, "937.8")
	for file, says := range map[string]string{
		listFile(t, "file-mass-is-a-word.csv"): "Row 4, column “Load (t) = load_t”, value “sok”",
		strings.Repeat("x", table.MaxBytes+1):  "larger than 4 MiB",
	} {
		uploadList(v, "/lists/check", file, "gauge", "1520", "list", pasted).Want(http.StatusUnprocessableEntity, says, "61001004\t4")
	}
	v.Post("/lists/check", "list", pasted, "gauge", "1435").Want(http.StatusOK, "&lt;b&gt;x").Without("<b>x")
	v.Post("/lists/check", "list", pasted).Want(http.StatusUnprocessableEntity, "Gauge")
	v.Post("/lists/check", "list", pasted, "gauge", "1435", "brake_percent", "x").Want(http.StatusUnprocessableEntity)
	v.Post("/lists/check", "gauge", "1435").Want(http.StatusUnprocessableEntity, "Upload a file, paste the list or type a wagon.")
	v.Post("/lists/check", "gauge", "1520", "w.number", "61001004", "w.axles", "4", "w.tare_t", "sok", "w.load_t", "0").
		Want(http.StatusUnprocessableEntity, "Tare (t): this is not a number.", `value="61001004"`)
}

func TestAListIsTypedWithItsCheckDigitsVerified(t *testing.T) {
	s, editor := listSite(t)
	w := s.Window(t, site.Browser(t), "dispatcher@solovka", editor+"?lang=en")
	typeNumber := func(number, says string) {
		w.MustElement(`[name="w.number"]`).MustSelectAllText().MustInput(number)
		w.See(says)
	}
	w.Press("Type it wagon by wagon")
	typeNumber("61001005", "The check digit does not fit")
	typeNumber("61001004", "The check digit is right")
	w.Fill("w.axles", "4").Fill("w.tare_t", "23,5").Fill("w.load_t", "50").Press("Add the wagon").See("Wagon 1 is 61001004")
	w.Fill("w.number", "61001376").Press("Add the wagon").See("Wagon 2 is 61001376").See("147")
	w.Press("Edit").Until(`() => document.querySelector('[name="replaces"]')?.value === "1"`)
	w.Fill("w.load_t", "0").Press("guarded").Press("Change the wagon").See("Wagon 1 is 61001004").See("97")
	w.Press("Attach train list").See("Brake certificate").See("guarded")
}

func TestTheListReachesTheBoardTheGateAndTheLocomotiveRequest(t *testing.T) {
	s, _ := listSite(t)
	s.Wait(6*time.Hour + 15*time.Minute)
	browser := site.Browser(t)
	receiver := s.Window(t, browser, "dispatcher@eperjeske", "/board?lang=en")
	guarded := strings.Replace(listFile(t, "1520-petrol-with-people.csv"), ",3,", ",3,guarded", 1)
	id := s.ID("dispatcher@solovka", "list.attach", testkit.With{"train": "2301", "list": guarded})

	sender := s.Window(t, browser, "dispatcher@solovka", "/board?lang=en")
	sender.Press("Announce")
	sender.Until(`() => document.querySelector('dialog [name="guarded"]:checked')?.value === "true"`).Send()
	receiver.See(s.Desk.Printer(i18n.EN, "solovka").T("board.guarded"))
	s.Do("dispatcher@solovka", "line.request", testkit.With{"train": "2301", "to": "eperjeske"})
	receiver.Until(`(id) => document.querySelector('[data-waiting] a.alarm[href="/lists/' + id + '"]')?.text.includes("Not fit")`, id)

	receiver.Open("/lists/" + id).Press("Request a locomotive").Send()
	receiver.Until(`() => !document.querySelector("dialog[open]")`)
	s.As("clerk@UZ").API("/jobs").Want(http.StatusOK, `"wagons":30`, `"mass_t":2315`)
}

const oneWagon = "number,axles,tare_t,load_t\n61011730,4,22,0\n"

func TestAnOpenEditorDoesNotOverwriteAColleaguesListUnseen(t *testing.T) {
	s, editor := listSite(t)
	slow := s.As("dispatcher@solovka")
	page := uploadList(slow, editor, listFile(t, "1520-last-wagon-piped.csv")).Want(http.StatusOK, `name="based_on" value="none"`)
	newer := s.ID("dispatcher@eperjeske", "list.attach", testkit.With{"train": "2301", "list": oneWagon})
	page = press(slow, editor, page, "attach", "based_on", "none").
		Want(http.StatusConflict, "dispatcher@eperjeske attached a newer list", `href="/lists/`+newer, `name="based_on" value="`+newer, "✕ 30")
	press(slow, editor, page, "attach", "based_on", newer).Want(http.StatusSeeOther)
}

func TestRemoveTakesTheWagonThatItsRowShowed(t *testing.T) {
	s, editor := listSite(t)
	v := s.As("dispatcher@solovka")
	page := uploadList(v, editor, listFile(t, "1520-last-wagon-piped.csv"))
	first := regexp.MustCompile(`value="(remove:1:(\d+))"`).FindStringSubmatch(page.Body)
	page = press(v, editor, page, first[1], "replaces", "30", "w.position", "1", "w.number", "61011730", "w.axles", "4", "w.tare_t", "22", "w.load_t", "0")
	page.Want(http.StatusOK, "remove:1:61011730").Without(":" + first[2])
	press(v, editor, page, first[1]).Want(http.StatusOK, "no longer in the list", "remove:29:")
}

func TestSearchFindsAWagonOnlyWhereItStillIsAndALocomotiveByAPart(t *testing.T) {
	s, _ := listSite(t)
	v := s.As("dispatcher@eperjeske")
	s.Do("dispatcher@solovka", "list.attach", testkit.With{"train": "2301", "list": oneWagon})
	v.Get("/search?q=61011730").Want(http.StatusOK, "2301")
	s.Do("dispatcher@solovka", "list.attach", testkit.With{"train": "2301", "list": strings.Replace(oneWagon, "61011730", "61011748", 1)})
	v.Get("/search?q=61011730").Want(http.StatusOK, `id="nothing"`)
	s.Do("dispatcher@eperjeske", "loco.borrow", testkit.With{"locomotive": "ЧМЕ3-4512", "gauge": 1520, "planned_minutes": 30})
	v.Get("/search?q=4512").Want(http.StatusOK, "ЧМЕ3-4512")
}
