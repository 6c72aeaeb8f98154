package dayplans

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/dayplan"
	"kordon/border/record"
	"kordon/gateway/web"
	"kordon/templates"
)

type answerEditor struct {
	*editor
	tx   *record.Tx
	plan dayplan.Plan
}

func (s *site) editAnswer(c *gin.Context) error {
	shared, err := s.newEditor(c, "dayplan.answer", "changes")
	if err != nil {
		return err
	}
	e, changes := answerEditor{editor: shared}, []dayplan.Change{}
	err = s.Read(c, func(tx *record.Tx) error {
		plan, ok := dayplan.Plans.Get(tx, c.Param("id"))
		if !ok || tx.Net.Other(plan.Railway) == nil {
			return web.ErrNotFound
		}
		e.tx, e.plan, e.period, e.author = tx, plan, plan.Period, tx.Net.Other(plan.Railway).ID
		if e.begin(); !e.page.Stale || e.posted() {
			changes = e.layOut()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.finish(e.editor, "dayplan-answer", map[string]any{"plan": e.plan.ID, "changes": changes})
}

func (e *answerEditor) begin() {
	p, page := e.Printer, &e.page
	page.Title, page.Help = p.T("dayplan.form.answer", "plan", e.plan.Title(e.Net)), p.T("dayplan.form.answer.help")
	page.Back, page.Send = sheetPath(e.period), p.T("dayplan.form.send_answer")
	if e.secondHand() {
		page.Send = p.T("dayplan.heard.answer", "railway", e.Net.NameOf(e.author))
	}
	if page.Stale = e.plan.State != dayplan.Offered; page.Stale {
		page.Status = p.Value(e.plan.Stale(e.tx).Saying)
	} else if e.plan.Offer.Relay != nil {
		page.Status = p.T("dayplan.did.offer") + ": " + p.Value(e.plan.Offer.Saying(e.Net))
	}
}

// layOut makes the form's rows, and returns the changes of those that can be read.
func (e *answerEditor) layOut() (changes []dayplan.Change) {
	e.page.Rows = make([]templates.DayPlanRow, len(e.plan.Rows))
	var places []*templates.DayPlanRow
	for i, offered := range e.plan.Rows {
		row := &e.page.Rows[i]
		row.N, row.Offered, row.Cells = i+1, &offered, e.cells(i+1, offered)
		if change, changed := e.change(row); changed {
			changes, places = append(changes, change), append(places, row)
		}
	}
	plan := e.plan
	rows, faults := plan.CheckAnswer(e.tx, changes)
	for _, fault := range faults {
		e.blame(places[fault.Row], fault.Field, fault.Refusal)
	}
	plan.Rows = rows
	for i, findings := range plan.Warnings(e.tx) {
		e.warn(&e.page.Rows[i], findings)
	}
	if !e.faulty && e.posted() { // At first it would only be outdated by what he types.
		e.page.Count = new(plan.Total().Agreed)
	}
	return changes
}

func (e *answerEditor) cells(n int, offered dayplan.Row) []templates.Input {
	cell := func(field, label string) templates.Input {
		return templates.Input{Name: cellName(field, n), Label: label, Widget: "text", Value: e.Typed.Get(cellName(field, n))}
	}
	p := e.Printer
	wagons, refuse := cell("wagons", p.T("dayplan.form.accept")), cell("refuse", p.T("dayplan.form.refuse"))
	if wagons.Mode, refuse.Widget = "numeric", "checkbox"; !e.Typed.Has(wagons.Name) {
		wagons.Value = strconv.Itoa(offered.Wagons)
	}
	departs, reason := cell("departs", e.clockLabel("dayplan.form.other_time")), cell("reason", p.T("field.reason"))
	departs.Hint = p.T("dayplan.form.clock")
	fields, reasons := e.field(e.list).Fields, []templates.Option{{}}
	for _, code := range fields[slices.IndexFunc(fields, func(f record.Field) bool { return f.Name == "reason" })].Suggest {
		reasons = append(reasons, templates.Option{Value: code, Label: p.Value(record.Reason(code))})
	}
	return []templates.Input{wagons, refuse, departs, choice(reason.Name, reason.Label, reason.Value, reasons...), cell("words", p.T("form.own_words"))}
}

// change reads a row, if it says anything but that the train is accepted as offered.
func (e *answerEditor) change(row *templates.DayPlanRow) (change dayplan.Change, changed bool) {
	texts := map[string]string{"train": row.Offered.Number}
	for _, cell := range row.Cells {
		field, _, _ := strings.Cut(cell.Name, ".")
		texts[field] = strings.TrimSpace(cell.Value)
	}
	whole, refused := texts["wagons"] == strconv.Itoa(row.Offered.Wagons), texts["refuse"] != ""
	switch same := whole && !refused && texts["departs"] == ""; {
	case same && texts["reason"]+texts["words"] == "":
		return change, false
	case same:
		e.blame(row, "reason", record.Invalid("reason", "dayplan_no_change", nil))
	case texts["reason"] != "" && texts["words"] != "":
		e.blame(row, "words", record.Invalid("reason", "dayplan_two_reasons", nil))
	case refused && (texts["departs"] != "" || !whole && texts["wagons"] != "0" && texts["wagons"] != ""):
		e.blame(row, "refuse", record.Invalid("wagons", "dayplan_refused", nil))
	}
	if texts["reason"] += texts["words"]; refused {
		texts["wagons"] = "0"
	}
	changed = e.readRow(row, texts, &change)
	return change, changed
}
