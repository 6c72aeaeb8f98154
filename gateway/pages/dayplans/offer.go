package dayplans

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/record"
	"kordon/gateway/pages/preview"
	"kordon/templates"
)

const (
	// maxRows keeps a form within the 10,000 fields that the server reads.
	maxRows = 500
	// uploadRows keeps a form that brings a file within the 1,000 parts that the server reads.
	uploadRows = 90
	spareRows  = 3
)

var offerFields = strings.Fields("train gauge from to departs wagons operator cargo kind")

// typed is a row of an offer as it stands in the form, by field.
type typed map[string]string

// blank ignores the choices that a new row takes over from the one before it.
func (t typed) blank() bool {
	return strings.TrimSpace(t["train"]+t["departs"]+t["wagons"]+t["cargo"]) == ""
}

type offerEditor struct {
	*editor
	tx   *record.Tx
	rows []typed
}

func (s *site) editOffer(c *gin.Context) error {
	var file *preview.File
	shared, err := s.newEditor(c, "dayplan.offer", "trains")
	if err == nil && shared.posted() {
		file, err = preview.Receive(c)
		shared.Typed = c.Request.PostForm
	}
	if err != nil {
		return err
	}
	e, trains := offerEditor{editor: shared}, []dayplan.Train{}
	err = s.Read(c, func(tx *record.Tx) (err error) {
		e.tx, e.author = tx, cmp.Or(c.Query("railway"), tx.Railway())
		if e.period, err = periodOf(c, tx); err != nil {
			return err
		} else if railway := tx.Net.Railway(e.author); railway == nil || railway.ID != e.author {
			return record.NotFound("railway", e.author)
		}
		if err := e.begin(); err != nil {
			return err
		}
		if file != nil {
			e.edit(file)
		}
		trains = e.layOut()
		return nil
	})
	if err != nil {
		return err
	}
	return s.finish(e.editor, "dayplan-offer", map[string]any{"date": e.period.Date, "shift": e.period.Shift, "trains": trains, "seen": e.page.Seen})
}

// begin takes the rows of the form or, at first, those of the offer that this one would replace.
func (e *offerEditor) begin() error {
	p, page := e.Printer, &e.page
	page.Title = p.Value(dayplan.Plan{Period: e.period, Railway: e.author}.Title(e.Net))
	from, until := e.period.Bounds(e.Net)
	page.Help = p.On(e.Net.Zone(e.author)).T("dayplan.form.offer.help", "from", from, "until", until)
	page.Back, page.Seen, page.Send = sheetPath(e.period), e.tx.Seq, p.T("dayplan.form.send_offer")
	if e.secondHand() {
		page.Send = p.T("dayplan.heard.offer", "railway", e.Net.NameOf(e.author))
	}
	open, replaces := dayplan.OpenPlan(e.tx, e.period, e.author)
	if replaces {
		page.Status = p.T("dayplan.form.replaces", "step", open.Offer.Saying(e.Net), "state", open.State)
	}
	if e.posted() {
		page.Seen, _ = strconv.ParseInt(e.Typed.Get("seen"), 10, 64) // Without it, nothing is compared.
		for n := 1; e.Typed.Has(cellName("train", n)); n++ {
			row := typed{}
			for _, field := range offerFields {
				row[field] = e.Typed.Get(cellName(field, n))
			}
			e.rows = append(e.rows, row)
		}
	} else {
		for _, row := range open.Rows {
			e.rows = append(e.rows, e.typedOf(dayplan.Suggestion{Train: row.Train}))
		}
	}
	if len(e.rows) > maxRows+spareRows {
		return record.Invalid("trains", "dayplan_rows", record.Facts{"most": maxRows})
	}
	return nil
}

func (e *offerEditor) typedOf(t dayplan.Suggestion) typed {
	row := typed{
		"train": t.Number, "kind": string(t.Kind), "gauge": t.Gauge.String(), "from": t.From, "to": t.To,
		"departs": e.typedTime(t.Departs), "operator": t.Operator, "cargo": t.Cargo,
	}
	if !t.Uncounted {
		row["wagons"] = strconv.Itoa(t.Wagons)
	}
	return row
}

// edit does what the button that was pressed asks for, short of sending.
func (e *offerEditor) edit(file *preview.File) {
	if n, err := strconv.Atoi(e.Typed.Get("drop")); err == nil && n >= 1 && n <= len(e.rows) {
		e.rows = slices.Delete(e.rows, n-1, n)
	}
	switch e.step() {
	case "timetable":
		e.add(dayplan.Expected(e.tx, e.period, e.author))
	case "yesterday":
		if trains := dayplan.DayBefore(e.tx, e.period, e.author); len(trains) > 0 {
			e.add(trains)
		} else {
			e.page.Notice = e.Printer.T("dayplan.form.none_yesterday")
		}
	}
	e.readFile(file)
}

// add appends the trains that the form lacks. A row that is there stays as it was typed.
func (e *offerEditor) add(trains []dayplan.Suggestion) bool {
	e.rows = slices.DeleteFunc(e.rows, typed.blank)
	there := map[string]bool{}
	for _, row := range e.rows {
		there[record.TrainNumber(strings.TrimSpace(row["train"]))] = true
	}
	var fresh []typed
	var kept []string
	for _, t := range trains {
		if there[t.Number] {
			kept = append(kept, t.Number)
		} else {
			fresh = append(fresh, e.typedOf(t))
		}
	}
	switch {
	case len(e.rows)+len(fresh) > maxRows:
		e.page.Refusal = &templates.Refusal{Message: e.Printer.T("invalid.dayplan_rows", "most", maxRows)}
		return false
	case len(trains) == 0:
		e.page.Notice = e.Printer.T("dayplan.form.none_added")
	default:
		e.rows, e.page.Notice = append(e.rows, fresh...), e.Printer.T("dayplan.form.added", "n", len(fresh), "kept", kept)
	}
	return true
}

// spare keeps empty rows at the end, each with the gauge and the way of the one before.
func (e *offerEditor) spare() (first int) {
	first = len(e.rows)
	blanks := 0
	for blanks < first && e.rows[first-1-blanks].blank() {
		blanks++
	}
	wanted := spareRows - blanks
	if e.step() == "more" {
		wanted = 2 * spareRows
	} else if e.Typed.Has("drop") && first > 0 {
		wanted = 0
	}
	for range min(wanted, maxRows+spareRows-first) {
		row := typed{"gauge": e.Net.Railway(e.author).Gauge.String()}
		if len(e.rows) > 0 {
			row = maps.Clone(e.rows[len(e.rows)-1])
			maps.DeleteFunc(row, func(field, _ string) bool { return field != "gauge" && field != "from" && field != "to" })
		}
		e.rows = append(e.rows, row)
	}
	return first - blanks
}

// layOut makes the form's rows, and returns the trains of those that can be read.
func (e *offerEditor) layOut() (trains []dayplan.Train) {
	firstSpare, options := e.spare(), e.options()
	e.page.Rows, e.page.Uploads = make([]templates.DayPlanRow, len(e.rows)), len(e.rows) <= uploadRows
	var places []*templates.DayPlanRow
	for i, texts := range e.rows {
		row := &e.page.Rows[i]
		row.N, row.Cells, row.Focus = i+1, e.cells(i+1, texts, options), i == firstSpare && e.step() == "more"
		var train dayplan.Train
		if !texts.blank() && e.readRow(row, texts, &train) {
			trains, places = append(trains, train), append(places, row)
		}
	}
	rows, faults := dayplan.CheckOffer(e.tx, e.period, e.author, trains)
	for _, fault := range faults {
		e.blame(places[fault.Row], fault.Field, fault.Refusal)
		rows[fault.Row].Route = nil
	}
	plan := dayplan.Plan{Period: e.period, Railway: e.author, Rows: rows}
	for i, findings := range plan.Warnings(e.tx) {
		e.warn(places[i], findings)
	}
	switch {
	case e.faulty:
	case len(trains) > 0:
		e.page.Count = new(plan.Total().Offered)
	case e.step() == "send" || e.step() == "check":
		e.faulty, e.page.Refusal = true, &templates.Refusal{Message: e.Printer.T("dayplan.form.no_trains")}
	}
	return trains
}

// options has the choices of each field that has any.
func (e *offerEditor) options() map[string][]templates.Option {
	options := map[string][]templates.Option{"operator": {{}}}
	add := func(field, value string, label any) {
		options[field] = append(options[field], templates.Option{Value: value, Label: e.Printer.Value(label)})
	}
	for _, g := range e.Net.Gauges() {
		add("gauge", g.String(), g.String())
	}
	for _, place := range e.Net.Places {
		if place.Railway == e.author {
			add("from", place.ID, place.Name)
		} else {
			add("to", place.ID, place.Name)
		}
	}
	for _, u := range record.Undertakings.Find(e.tx, record.All) {
		add("operator", u.Code, u.Code+" – "+u.Name)
	}
	for _, kind := range border.Freight.Choices() {
		add("kind", kind, border.Kind(kind))
	}
	return options
}

func (e *offerEditor) cells(n int, texts typed, options map[string][]templates.Option) (cells []templates.Input) {
	for _, field := range offerFields {
		in := templates.Input{Name: cellName(field, n), Label: e.Printer.T("plan.column." + field), Widget: "text", Value: texts[field]}
		switch field {
		case "departs":
			in.Label, in.Hint = e.clockLabel("dayplan.form.departs"), e.Printer.T("dayplan.form.clock")
		case "wagons":
			in.Mode = "numeric"
		case "kind":
			in.Value = cmp.Or(in.Value, string(border.Freight))
		}
		if choices := options[field]; choices != nil {
			in = choice(in.Name, in.Label, in.Value, choices...)
		}
		cells = append(cells, in)
	}
	return cells
}
