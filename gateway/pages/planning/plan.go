// Package planning has the day's plan, and the timetable that stationmasters keep.
package planning

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"kordon/border/books"
	"kordon/border/network"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/i18n"
	"kordon/templates"
)

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s := &site{shared}
	s.Link(20, "plan.menu", "/plan", frame.TrainReaders)
	s.Get("/plan", frame.TrainReaders, func(c *gin.Context) error { return s.showPlan(c, desk.Outcome{OK: true}) })
	s.Post("/plan", record.Who{record.Dispatcher}, s.importPlan)
	s.Get("/plan/timetable", frame.TrainReaders, func(c *gin.Context) error { return s.showTimetable(c, desk.Outcome{OK: true}) })
	s.Post("/plan/timetable", record.Who{record.Stationmaster}, s.importTimetable)
	s.Get("/plan/revisions/:id", frame.StationStaff, s.showRevision)
}

// planPlace returns the place whose plan is shown, and for those who have none of their own, its choice.
func planPlace(v frame.View, c *gin.Context) (string, []templates.Input, error) {
	if v.Tx.Actor.Role.AtPlace() {
		return v.Tx.Here, nil, nil
	}
	place := cmp.Or(c.Query("place"), v.Tx.Net.Places[0].ID)
	if v.Tx.Net.Place(place) == nil {
		return "", nil, record.NotFound("place", place)
	}
	choice := frame.Form{Printer: v.P, Net: v.Tx.Net, Typed: map[string][]string{"place": {place}}}.InputFor(record.Field{Kind: record.Place}, "place")
	choice.Widget = "select"
	return place, []templates.Input{choice}, nil
}

func (s *site) showPlan(c *gin.Context, outcome desk.Outcome) error {
	var page templates.Plan
	err := s.Read(c, func(tx *record.Tx) (err error) {
		v := s.ViewOf(c, tx)
		if page.Place, page.Filter, err = planPlace(v, c); err != nil {
			return err
		}
		page.Day = cmp.Or(c.Query("day"), network.Day(tx.Now, tx.Net.Zone(page.Place)))
		page.Filter = append(page.Filter, templates.Input{Name: "day", Label: v.P.T("field.date"), Widget: "date", Value: page.Day, Required: true})
		trains, err := books.Plan(tx, page.Place, page.Day)
		for _, t := range trains {
			line := templates.PlannedTrain{Train: t, Where: v.P.Value(t.Whereabouts(tx)), Badges: v.TrainBadges(t)}
			for _, warning := range t.NumberWarnings(tx.Net) {
				line.Warnings = append(line.Warnings, v.P.Value(warning))
			}
			page.Rows = append(page.Rows, line)
		}
		page.Actions = templates.Offered(offer.Planning(tx).Steps...)
		if tx.Actor.Role == record.Dispatcher {
			page.Import = importForm(c, v.P, "plan.import.help", outcome)
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.ShowStatus(c, web.Status(outcome), "plan", s.Printer(c).T("plan.title"), page)
}

func importForm(c *gin.Context, p i18n.Printer, help string, outcome desk.Outcome) *templates.Import {
	form := &templates.Import{
		Action: c.Request.URL.RequestURI(), Help: p.T(help), Nonce: rand.Text(), Pasted: c.PostForm("pasted"), Whole: c.PostForm("whole") != "",
	}
	if !outcome.OK {
		form.Refusal = &templates.Refusal{Message: outcome.Message[p.Lang], Clause: outcome.Clause}
	}
	return form
}

// importTable reads the uploaded or pasted table into a command's input, and gives the command.
func (s *site) importTable(c *gin.Context, command string, read func(timetable.Reader, []byte) (any, error)) (desk.Outcome, error) {
	p, data := s.Printer(c), []byte(c.PostForm("pasted"))
	file, _, err := c.Request.FormFile("file")
	if err == nil {
		defer file.Close()
		data, err = table.Load(file)
	} else if errors.Is(err, http.ErrMissingFile) || errors.Is(err, http.ErrNotMultipart) {
		err = nil
	}
	var fields any
	if err == nil {
		fields, err = read(timetable.Reader{Net: s.Desk.Network(), Words: p.Spellings, Choices: table.ChoicesOf(c.Request.Form)}, data)
	}
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return desk.Outcome{Rule: record.CodeInvalid, Message: p.All(fault.Phrase())}, nil
	} else if err != nil {
		return desk.Outcome{}, err
	}
	input, err := json.Marshal(fields)
	if err != nil {
		return desk.Outcome{}, err
	}
	return s.Submit(c, command, input, frame.FormKey(c, command, input), nil)
}

func (s *site) importPlan(c *gin.Context) error {
	outcome, err := s.importTable(c, "plan.import", func(r timetable.Reader, file []byte) (any, error) {
		plan, err := r.Plan(file)
		return map[string]any{"trains": plan.Trains}, err
	})
	if err != nil {
		return err
	}
	if !outcome.OK {
		return s.showPlan(c, outcome)
	}
	return frame.Redirect(c, c.Request.URL.RequestURI())
}
