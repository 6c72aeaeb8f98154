package dayplans

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/dayplan"
	"kordon/border/f2"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/templates"
)

// editor is what the forms of an offer and of an answer share. All that is typed travels in the form,
// so nothing is stored until the whole of it is taken.
type editor struct {
	frame.Form
	c      *gin.Context
	page   templates.DayPlanForm
	period dayplan.Period
	// author is the railway whose step it is. Times are typed on its clock.
	author string
	// list is the command's field that has the rows.
	list   string
	faulty bool
}

func (s *site) newEditor(c *gin.Context, command, list string) (*editor, error) {
	f, err := s.FormOf(c, command)
	f.Fixed = nil // The address names the plan, and no field.
	e := &editor{Form: f, c: c, list: list}
	e.page.Action, e.page.Nonce = c.Request.URL.RequestURI(), rand.Text()
	return e, err
}

func (e *editor) posted() bool     { return e.c.Request.Method == http.MethodPost }
func (e *editor) step() string     { return e.Typed.Get("step") }
func (e *editor) secondHand() bool { return e.author != e.Actor.At }

func cellName(field string, row int) string { return field + "." + strconv.Itoa(row) }

func (e *editor) field(name string) record.Field {
	return e.Command.Input[slices.IndexFunc(e.Command.Input, func(f record.Field) bool { return f.Name == name })]
}

func (e *editor) clockLabel(key string) string {
	return e.Printer.T(key, "railway", e.Net.NameOf(e.author))
}

// departure reads a time of day as the one in the period. It may also name its day and its zone.
func (e *editor) departure(text string) (time.Time, error) {
	cell, zone := table.Value(text), e.Net.Zone(e.author)
	w, err := cell.Time()
	if err != nil {
		return time.Time{}, err
	}
	if w.Day.IsZero() {
		w.Day = e.period.DayOf(e.Net, w.Clock, cmp.Or(w.Zone.Location, zone))
	}
	return cell.Instant(w, zone)
}

// typedTime writes an instant as briefly as [editor.departure] will read it back.
func (e *editor) typedTime(at time.Time) string {
	local := at.In(e.Net.Zone(e.author))
	for _, layout := range []string{"15:04", "15:04 MST", "2006-01-02 15:04", "2006-01-02 15:04 MST"} {
		if back, err := e.departure(local.Format(layout)); err == nil && back.Equal(at) {
			return local.Format(layout)
		}
	}
	return local.Format(time.RFC3339)
}

// readRow turns a row's texts into one item of the command's list, and puts what is wrong beside it.
func (e *editor) readRow(row *templates.DayPlanRow, texts map[string]string, into any) bool {
	form, list := e.Form, e.field(e.list)
	item := map[string]any{}
	for _, field := range list.Fields {
		text := strings.TrimSpace(texts[field.Name])
		var err error
		switch form.Typed = map[string][]string{field.Name: {text}}; {
		case text == "" && !field.Optional:
			err = record.Invalid(field.Name, "required", nil)
		case text != "" && field.Kind == record.Time:
			item[field.Name], err = e.departure(text)
		default:
			var value map[string]any
			value, err = form.Object([]record.Field{field}, "")
			item[field.Name] = value[field.Name]
		}
		if err == nil {
			item[field.Name], err = field.Clean(item[field.Name])
		}
		e.blame(row, field.Name, err)
	}
	if len(row.Errors) == 0 {
		text, err := json.Marshal(item)
		e.blame(row, "", cmp.Or(err, json.Unmarshal(text, into)))
	}
	return len(row.Errors) == 0
}

// blame puts an error beside its row, and marks its cell.
func (e *editor) blame(row *templates.DayPlanRow, field string, err error) {
	if err == nil {
		return
	}
	text := err.Error()
	if refusal, ok := errors.AsType[*record.Refusal](err); ok {
		text = e.Printer.Value(refusal.Saying)
	} else if cause, ok := errors.AsType[*table.Error](err); ok {
		_, facts := cause.Phrase()
		text = e.Printer.T("invalid.typed", "value", facts["value"], "cause", cause)
	}
	for i, cell := range row.Cells {
		if cell.Name == cellName(field, row.N) {
			row.Cells[i].Error, text = text, cell.Label+": "+text
		}
	}
	row.Errors, e.faulty = append(row.Errors, text), true
}

func (e *editor) warn(row *templates.DayPlanRow, findings f2.Findings) {
	for _, finding := range findings {
		row.Warnings = append(row.Warnings, e.Printer.Value(finding))
	}
}

// choice is a select. A value that is none of its options stays, so that its error can be read beside it.
func choice(name, label, value string, options ...templates.Option) templates.Input {
	in := templates.Input{Name: name, Label: label, Widget: "select", Value: value, Options: slices.Clone(options)}
	at := slices.IndexFunc(options, func(o templates.Option) bool { return o.Value == value })
	if at < 0 {
		at, in.Options = 0, slices.Insert(in.Options, 0, templates.Option{Value: value, Label: value})
	}
	in.Options[at].Chosen = true
	return in
}

// heard asks whose step it is, if it is the other railway's, and returns the command's field for that.
func (e *editor) heard() map[string]any {
	if !e.secondHand() {
		return nil
	}
	heard := map[string]any{}
	for _, field := range e.field("heard").Fields {
		path := "heard." + field.Name
		in := e.InputFor(field, path)
		typed, err := e.Object([]record.Field{field}, "heard.")
		value := typed[field.Name]
		if err == nil {
			value, err = field.Clean(value)
		}
		if refusal, ok := errors.AsType[*record.Refusal](err); ok && e.step() == "send" {
			in.Error, e.faulty = e.Printer.Value(refusal.Saying), true
		}
		heard[field.Name], e.page.Heard = value, append(e.page.Heard, in)
	}
	return heard
}

// finish gives the command if that was asked for and all is well, and else shows the form again.
func (s *site) finish(e *editor, template string, input map[string]any) error {
	c, status := e.c, http.StatusOK
	input["heard"] = e.heard()
	switch {
	case e.faulty && (e.step() == "send" || e.step() == "check"):
		if i := slices.IndexFunc(e.page.Rows, func(row templates.DayPlanRow) bool { return row.Errors != nil }); i >= 0 {
			e.page.Rows[i].Focus = true
		}
		status, e.page.Refusal = http.StatusUnprocessableEntity, cmp.Or(e.page.Refusal, &templates.Refusal{Message: e.Printer.T("dayplan.form.faults")})
	case e.step() == "check":
		e.page.Notice = e.Printer.T("dayplan.form.checked")
	case e.step() == "send":
		text, err := json.Marshal(input)
		if err != nil {
			return err
		}
		outcome, err := s.Submit(c, e.Command.Name, text, frame.FormKey(c, e.Command.Name, text), nil)
		if err != nil { // It may have been done; under the same key it is not done twice.
			_ = c.Error(err)
			outcome = desk.Outcome{Rule: web.CodeUnavailable, Message: e.Printer.All("refusal."+web.CodeUnavailable, nil)}
			e.page.Nonce = e.Typed.Get("_nonce")
		} else if outcome.OK {
			return frame.Redirect(c, e.page.Back)
		}
		e.page.Seen = max(e.page.Seen, outcome.Seq) // He has now been told.
		status, e.page.Refusal = web.Status(outcome), &templates.Refusal{Message: outcome.Message[e.Printer.Lang], Clause: outcome.Clause}
		if frame.Blame(e.page.Heard, outcome.Field, e.page.Refusal.Message) {
			e.page.Refusal = &templates.Refusal{Message: e.Printer.T("dayplan.form.faults")}
		}
		if e.page.Stale {
			e.page.Status = ""
		}
	}
	return s.ShowStatus(c, status, template, e.page.Title, e.page)
}
