package planning

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/preview"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/i18n"
	"kordon/templates"
)

// shownRows is all that an import takes. A longer table is refused, so the rest need not be drawn.
const shownRows = 2000

// importer is one kind of table on its way to its command.
type importer interface {
	read(r timetable.Reader, file []byte) (*table.Reading, error)
	command() (name string, input map[string]any)
	// layOut adds the rows, and the button if there is anything to import.
	layOut(v frame.View, page *templates.ImportPreview)
	// next is where the result can be seen.
	next(p i18n.Printer, made record.Made) string
}

// importForm is the empty form. Its nonce lasts through the previews, so that going back to one imports nothing again.
func importForm(c *gin.Context, p i18n.Printer, tab string) *templates.Import {
	return &templates.Import{
		Action: c.Request.URL.RequestURI(), Help: p.T(tab + ".import.help"), Nonce: rand.Text(), AsksWhole: tab == "timetable",
	}
}

// importTable shows what a table would bring in, and gives the command once that very input is confirmed.
func (s *site) importTable(c *gin.Context, tab string, im importer) error {
	file, err := preview.Receive(c)
	if err != nil {
		return err
	}
	p, net := s.Printer(c), s.Desk.Network()
	page := templates.ImportPreview{Import: *importForm(c, p, tab), Tab: tab, Title: p.T(tab + ".import.title"), Notice: p.T("plan.import.unsent")}
	page.Nonce, page.Whole = cmp.Or(c.PostForm("_nonce"), page.Nonce), c.PostForm("whole") != ""
	if text := c.PostForm("pasted"); !file.Fresh && strings.TrimSpace(text) != "" {
		page.Pasted = text
		file.Paste(text)
	}
	err = file.Read(func(data []byte, choices table.Choices) (*table.Reading, error) {
		return im.read(timetable.Reader{Net: net, Words: p.Spellings, Choices: choices}, data)
	})
	page.Preview = file.TimedView(p, net)
	if err != nil {
		page.Refusal = &templates.Refusal{Message: preview.Problem(p, err)}
		if !file.Given() {
			page.Refusal.Message = p.T("plan.import.nothing")
		}
		return s.ShowStatus(c, http.StatusUnprocessableEntity, "import", page.Title, page)
	}
	command, fields := im.command()
	input, err := json.Marshal(fields)
	if err != nil {
		return err
	}
	page.Seen = fmt.Sprintf("%.12x", sha256.Sum256(input))
	outcome := desk.Outcome{OK: true}
	switch {
	case c.PostForm("step") == "duty": // Here and not on the board, since the file would be lost on the way.
		if outcome, err = s.Submit(c, "duty.take", []byte("{}"), frame.FormKey(c, "duty.take", nil), nil); err != nil {
			return err
		}
		page.TookDuty, page.Nonce = outcome.OK, rand.Text()
	case c.PostForm("step") != "import":
	case file.Fresh || file.Rechosen || c.PostForm("seen") != page.Seen:
		page.Notice = p.T("plan.import.changed")
	default:
		if outcome, err = s.Submit(c, command, input, frame.FormKey(c, command, input), nil); err != nil {
			return err
		} else if outcome.OK {
			var made record.Made
			_ = json.Unmarshal(outcome.Result, &made) // A result without an id leaves it blank.
			return frame.Redirect(c, im.next(p, made))
		}
		page.Nonce = rand.Text() // Under the old one the refusal would only be repeated.
	}
	return s.showImport(c, im, page, outcome)
}

// showImport tries the command, so that a refusal is known before the button is pressed.
func (s *site) showImport(c *gin.Context, im importer, page templates.ImportPreview, outcome desk.Outcome) error {
	err := s.Read(c, func(tx *record.Tx) error {
		v := s.ViewOf(c, tx)
		command, input := im.command()
		refused := tx.Try(command, input)
		if refusal, ok := errors.AsType[*record.Refusal](refused); ok {
			page.Refusal = &templates.Refusal{Message: explain(v.P, command, refusal), Clause: refusal.Clause}
			outcome, page.OffDuty = desk.Outcome{Rule: refusal.Rule}, refusal.Rule == record.CodeNotOnDuty
		} else if refused != nil {
			return refused
		}
		im.layOut(v, &page)
		return nil
	})
	if err != nil {
		return err
	}
	if page.Refusal != nil {
		page.Confirm = ""
	} else if !outcome.OK {
		page.Refusal = &templates.Refusal{Message: outcome.Message[web.Lang(c)], Clause: outcome.Clause}
	}
	return s.ShowStatus(c, web.Status(outcome), "import", page.Title, page)
}

// explain names a field by its label alone.
func explain(p i18n.Printer, command string, refusal *record.Refusal) string {
	if key := desk.LabelKey(p, command, refusal.Field); key != "" && strings.HasPrefix(refusal.Key, "invalid.") {
		return p.T(key) + ": " + p.Value(refusal.Saying)
	}
	return p.Value(refusal.Saying)
}

type planImport struct{ timetable.PlanFile }

func (s *site) importPlan(c *gin.Context) error { return s.importTable(c, "plan", &planImport{}) }

func (im *planImport) read(r timetable.Reader, file []byte) (_ *table.Reading, err error) {
	im.PlanFile, err = r.Plan(file)
	return &im.Reading, err
}

func (im *planImport) command() (string, map[string]any) {
	return "plan.import", map[string]any{"trains": im.Trains}
}

func (im *planImport) layOut(v frame.View, page *templates.ImportPreview) {
	page.Count = len(im.Trains)
	fresh := 0
	for _, train := range im.Trains[:min(page.Count, shownRows)] {
		row := templates.ImportedTrain{PlanInput: train}
		if timetable.AlreadyPlanned(v.Tx, train) {
			row.Badge = new(v.Badge("", "plan.import.planned"))
		} else if fresh++; page.Refusal != nil { // The command stops at the first, and he wants to mend them all.
			err := v.Tx.Try("plan.import", map[string]any{"trains": []border.PlanInput{train}})
			if refusal, ok := errors.AsType[*record.Refusal](err); ok && refusal.Field != "" {
				row.Badge, row.Why = new(v.Badge("alarm", "plan.import.bad_row")), explain(v.P, "plan.import", refusal)
			}
		}
		page.Trains = append(page.Trains, row)
	}
	switch {
	case page.Count == 0:
		page.Refusal = &templates.Refusal{Message: v.P.T("plan.import.no_trains")}
	case fresh == 0:
		page.Notice = v.P.T("plan.import.all_planned")
	default:
		page.Confirm = v.P.T("plan.import.confirm", "count", fresh)
	}
}

func (im *planImport) next(p i18n.Printer, _ record.Made) string {
	if len(im.Trains) == 0 {
		return "/plan"
	}
	first := slices.MinFunc(im.Trains, func(a, b border.PlanInput) int { return a.Departs.Compare(b.Departs) })
	return "/plan?day=" + network.Day(first.Departs, p.Zone)
}

type timetableImport struct {
	timetable.File
	today string
	whole bool
}

func (s *site) importTimetable(c *gin.Context) error {
	return s.importTable(c, "timetable", &timetableImport{today: network.Day(s.Desk.Now(), s.Printer(c).Zone), whole: c.PostForm("whole") != ""})
}

func (im *timetableImport) read(r timetable.Reader, file []byte) (_ *table.Reading, err error) {
	im.File, err = r.Timetable(file, im.today)
	return &im.Reading, err
}

func (im *timetableImport) command() (string, map[string]any) {
	return "timetable.draft", map[string]any{"lines": im.Lines, "whole": im.whole}
}

func (im *timetableImport) layOut(v frame.View, page *templates.ImportPreview) {
	page.Count, page.Confirm = len(im.Lines), v.P.T("timetable.import.confirm")
	if page.Count == 0 {
		page.Refusal = &templates.Refusal{Message: v.P.T("plan.import.no_trains")}
	}
	for _, line := range im.Lines[:min(page.Count, shownRows)] {
		page.Lines = append(page.Lines, timetableRow(v, line))
	}
}

func (im *timetableImport) next(_ i18n.Printer, made record.Made) string {
	return strings.Replace(revisionPath, "{id}", made.ID, 1)
}
