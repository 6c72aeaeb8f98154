package trainlists

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/consist"
	"kordon/border/operator"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/preview"
	"kordon/gateway/web"
	"kordon/gauge"
	"kordon/templates"
)

// listEditor keeps nothing between requests: the list travels in the form as text, and each button
// is a step on it. So nothing is stored before it is attached, and the page needs no script.
type listEditor struct {
	frame.Form
	view   templates.ListEditor
	source *preview.File
	list   gauge.List
	gauge  gauge.Gauge
	given  gauge.Conditions
}

// listForm is the form of list.attach, also for those who may only check a list.
func (s *site) listForm(c *gin.Context, typed url.Values) frame.Form {
	u, _ := web.User(c)
	command, _ := desk.Command("list.attach")
	return frame.Form{Command: command, Actor: u.Actor(), Printer: s.Printer(c), Net: s.Desk.Network(), Fixed: url.Values{}, Typed: typed}
}

func conditionFields(f frame.Form) []record.Field {
	return slices.DeleteFunc(slices.Clone(f.Command.Input), func(field record.Field) bool {
		return slices.Contains([]string{"train", "date", "list", "based_on"}, field.Name)
	})
}

func (s *site) editList(c *gin.Context) error {
	e := &listEditor{Form: s.listForm(c, url.Values{}), source: &preview.File{}}
	e.view = templates.ListEditor{Action: c.Request.URL.Path, Nonce: rand.Text(), Agent: e.Actor.Role == record.Operator}
	if err := s.Read(c, func(tx *record.Tx) error { return e.open(tx, c) }); err != nil {
		return err
	}
	step, status := c.Query("step"), http.StatusOK
	var err error
	if c.Request.Method == http.MethodPost {
		if err := e.receive(c); err != nil {
			return err
		}
		step = e.Typed.Get("step")
	}
	if c.Request.Method == http.MethodPost || e.view.Text != "" {
		err = e.work(step)
	}
	if err != nil {
		status, e.view.Problem = http.StatusUnprocessableEntity, preview.Problem(e.Printer, err)
	} else if step == "attach" && e.view.Run != nil && e.isAsSeen() {
		outcome, err := s.Give(c, e.attachment())
		if err != nil {
			return err
		}
		var made record.Made
		if outcome.OK && json.Unmarshal(outcome.Result, &made) == nil {
			return frame.Redirect(c, "/lists/"+made.ID)
		}
		status, e.view.Problem = web.Status(outcome), outcome.Message[e.Printer.Lang]
		switch outcome.Rule {
		case web.CodeUnavailable:
			e.view.Nonce = e.Typed.Get("_nonce") // It may have been done; under the same key it is not done twice.
		case "list.stale": // He has been told, so a second press replaces the newer list.
			e.view.BasedOn, e.view.Newer = e.view.Run.ListID(), e.view.Run.ListID()
		}
	}
	e.layOut(err)
	return s.ShowStatus(c, status, "list-editor", e.Printer.T("list.page.menu"), e.view)
}

// open finds the train, if there is one, and starts from the list that it has.
func (e *listEditor) open(tx *record.Tx, c *gin.Context) error {
	if c.Param("run") == "" {
		return nil
	}
	t, err := operator.NeedTrain(tx, c.Param("run"))
	if err != nil {
		return err
	}
	if err := t.NeedSay(tx); err != nil {
		return err
	}
	e.view.Run, e.view.BasedOn, e.gauge = &t, t.ListID(), t.Gauge
	if t.Consist != nil && c.Request.Method == http.MethodGet {
		l, _ := consist.Lists.Get(tx, t.Consist.List)
		e.view.Text, e.Typed = l.List.CSV(), conditionValues(l.Conditions)
	}
	return nil
}

func (e *listEditor) receive(c *gin.Context) (err error) {
	e.source, err = preview.Receive(c)
	e.Typed = c.Request.PostForm
	e.view.Text, e.view.BasedOn = e.Typed.Get("list"), cmp.Or(e.Typed.Get("based_on"), e.view.BasedOn)
	e.view.Replaces, _ = strconv.Atoi(e.Typed.Get("replaces"))
	return err
}

// work reads the list, takes in the typed wagon, and does the step that was pressed.
func (e *listEditor) work(step string) error {
	if err := e.load(step); err != nil {
		return err
	}
	if run := e.view.Run; run != nil && e.list.Train != "" && e.list.Train != run.Number {
		e.view.Notice = e.Printer.T("list.page.other_train", "file", e.list.Train, "train", run.Number)
	}
	step, row, _ := strings.Cut(step, ":")
	if err := cmp.Or(e.readConditions(), e.takeWagon()); err != nil {
		return err
	}
	position := e.positionOf(row)
	switch listed := position > 0; {
	case row != "" && !listed:
		e.view.Notice = e.Printer.T("list.page.wagon_gone")
	case step == "edit" && listed:
		e.fillWagon(position)
	case step == "remove" && listed:
		e.list.Wagons = slices.Delete(e.list.Wagons, position-1, position)
		e.change(e.list)
	case len(e.list.Wagons) == 0:
		return record.Invalid("list", "no_list", nil)
	case step == "fix":
		if fix := gauge.Suggest(e.list, e.gauge, e.given); fix != nil {
			e.change(fix.List)
			e.view.Notice = e.Printer.T("list.page.fixed")
		}
	}
	return nil
}

// positionOf finds the wagon of a row's button, "POSITION:NUMBER", or gives 0. What was typed since
// the page was drawn may have moved it, so its number decides.
func (e *listEditor) positionOf(row string) int {
	shown, number, _ := strings.Cut(row, ":")
	is := func(w gauge.Wagon) bool { return number == "" || w.Number.Painted() == number }
	if position, _ := strconv.Atoi(shown); position >= 1 && position <= len(e.list.Wagons) && is(e.list.Wagons[position-1]) {
		return position
	} else if number == "" {
		return 0
	}
	return slices.IndexFunc(e.list.Wagons, is) + 1
}

// readConditions has the command's own declaration judge them, so that a preview and the attached list agree.
func (e *listEditor) readConditions() error {
	fields, err := e.Object(conditionFields(e.Form), "")
	if err != nil {
		return err
	}
	fields["train"], fields["list"] = "0", "number,axles,tare_t,load_t\n0,?,?,?"
	input, err := json.Marshal(fields)
	if err == nil {
		_, err = e.Command.Parse(record.Dispatcher, input)
	}
	var given consist.ListConditions
	if err := cmp.Or(err, json.Unmarshal(input, &given)); err != nil {
		return err
	}
	if run := e.view.Run; run != nil {
		e.given = given.On(run.ListRoute(e.Net))
		return nil
	}
	millimetres, _ := strconv.Atoi(e.Typed.Get("gauge"))
	if e.gauge = gauge.Gauge(millimetres); !e.gauge.Valid() {
		return record.Invalid("gauge", "required", nil)
	}
	if route := e.Typed.Get("route"); slices.Contains(gauge.ToGate.Choices(), route) {
		e.given = given.On(gauge.Route(route))
	} else {
		e.given = given.On("")
	}
	return nil
}

func (e *listEditor) fingerprint() string {
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Append(nil, e.given, e.list.CSV())))
}

// isAsSeen reports whether the verdict that the page showed was about this very list.
func (e *listEditor) isAsSeen() bool {
	if e.source.Fresh || e.source.Rechosen || e.Typed.Get("seen") != e.fingerprint() {
		e.view.Notice = cmp.Or(e.view.Notice, e.Printer.T("list.page.changed"))
		return false
	}
	return true
}

func (e *listEditor) attachment() frame.Form {
	f := e.Form
	f.Fixed = url.Values{"train": {e.view.Run.Number}, "date": {e.view.Run.Date}, "list": {e.list.CSV()}, "based_on": {e.view.BasedOn}}
	return f
}

// otherGauge lists the conditions that no rule of a gauge asks about.
var otherGauge = map[gauge.Gauge][]string{
	gauge.Broad: {"brake_percent", "bridge_kmh"}, gauge.Standard: {"bad_weather", "fast"},
}

func (e *listEditor) layOut(problem error) {
	fields := conditionFields(e.Form)
	if e.view.Run == nil {
		fields = append([]record.Field{
			{Name: "gauge", Kind: record.Integer, Choices: gauge.Broad.Choices()},
			{Name: "route", Kind: record.Text, Choices: gauge.ToGate.Choices(), Optional: true},
		}, fields...)
	} else {
		fields = slices.DeleteFunc(fields, func(f record.Field) bool { return slices.Contains(otherGauge[e.gauge], f.Name) })
	}
	for _, field := range fields {
		e.view.Conditions = append(e.view.Conditions, e.InputFor(field, field.Name))
	}
	e.layOutWagon()
	if e.source.IsTable() {
		e.view.Preview = e.source.View(e.Printer)
	}
	if refusal, ok := errors.AsType[*record.Refusal](problem); ok {
		for _, inputs := range [][]templates.Input{e.view.Conditions, e.view.Wagon, e.view.More} {
			if i := slices.IndexFunc(inputs, func(in templates.Input) bool { return in.Name == refusal.Field }); i >= 0 {
				inputs[i].Error, e.view.Problem = e.view.Problem, inputs[i].Label+": "+e.view.Problem
			}
		}
	}
	if len(e.list.Wagons) > 0 && e.gauge.Valid() && problem == nil {
		report := gauge.Check(e.list, e.gauge, e.given)
		e.view.Verdict = templates.NewVerdict(e.Printer, e.list, report, fixFor(e.list, report, e.given))
		e.view.Verdict.Editable, e.view.Seen = true, e.fingerprint()
	}
}
