package dayplans

import (
	"cmp"
	"strings"

	"kordon/border"
	"kordon/border/dayplan"
	"kordon/border/timetable"
	"kordon/gateway/pages/preview"
	"kordon/gauge/table"
	"kordon/templates"
)

// readFile shows what a file or pasted rows would bring, and adds it to the rows once that is confirmed.
func (e *offerEditor) readFile(file *preview.File) {
	p, page := e.Printer, &e.page
	if e.step() == "discard" {
		return
	}
	if text := e.Typed.Get("pasted"); !file.Fresh && strings.TrimSpace(text) != "" {
		page.Pasted = text
		file.Paste(text)
	}
	if !file.Given() {
		if e.step() == "read" {
			page.Preview, page.FileProblem = file.View(p), p.T("plan.import.nothing")
		}
		return
	}
	var read timetable.PlanFile
	err := file.Read(func(data []byte, choices table.Choices) (_ *table.Reading, err error) {
		read, err = timetable.Reader{Net: e.Net, Words: p.Spellings, Choices: choices}.Offer(data, e.period.Offering(e.tx, e.author))
		return &read.Reading, err
	})
	page.Preview = file.TimedView(p, e.Net)
	switch {
	case len(read.Rows) > maxRows:
		page.FileProblem = p.T("invalid.dayplan_rows", "most", maxRows)
	case err != nil && len(read.Rows) > 0:
		page.FileProblem = p.T("dayplan.form.unreadable", "n", e.showRead(read.Rows))
	case err != nil:
		page.FileProblem = preview.Problem(p, err)
	case len(read.Trains) == 0:
		page.FileProblem = p.T("plan.import.no_trains")
	case e.step() == "take" && !file.Fresh && !file.Rechosen && e.add(suggestions(read.Trains)):
		page.Preview, page.Pasted = nil, ""
	default:
		e.showRead(read.Rows)
	}
	if e.step() == "send" && (page.Read != nil || page.FileProblem != "") { // Or the offer would go without the file's trains.
		e.faulty, page.Refusal = true, &templates.Refusal{Message: cmp.Or(page.FileProblem, p.T("dayplan.form.not_taken"))}
	}
}

// showRead lists a file's rows, each with its errors, and counts those that have any.
func (e *offerEditor) showRead(rows []timetable.PlanRow) (unreadable int) {
	for _, row := range rows {
		shown := templates.DayPlanRead{N: row.Number, Text: row.Text, PlanInput: row.PlanInput}
		for _, err := range row.Errors {
			shown.Errors = append(shown.Errors, preview.Problem(e.Printer, err))
		}
		if e.page.Read = append(e.page.Read, shown); shown.Errors != nil {
			unreadable++
		}
	}
	return unreadable
}

func suggestions(trains []border.PlanInput) (all []dayplan.Suggestion) {
	for _, t := range trains {
		s := dayplan.Suggestion{Uncounted: t.Wagons == nil, Train: dayplan.Train{
			Number: t.Train, Kind: t.Kind, Gauge: t.Gauge, From: t.From, To: t.To, Departs: t.Departs, Operator: t.Operator, Cargo: t.Cargo,
		}}
		if t.Wagons != nil {
			s.Wagons = *t.Wagons
		}
		all = append(all, s)
	}
	return all
}
