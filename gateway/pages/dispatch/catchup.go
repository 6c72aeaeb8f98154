package dispatch

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

const (
	logRows         = 8
	recentlyEntered = 20
	// overMidnight is how far apart two times of a row may be for one to be taken as another day's.
	// Beyond it they are more likely to be swapped, and are refused as that.
	overMidnight = 6 * time.Hour
)

// logColumns are the fields of line.log that a row has. Its times are on the sheet's day.
var logColumns = []record.Field{
	{Name: "train", Kind: record.Train},
	{Name: "from", Kind: record.Place},
	{Name: "to", Kind: record.Place},
	{Name: "granted_at", Kind: record.Clock, Optional: true},
	{Name: "departed_at", Kind: record.Clock},
	{Name: "arrived_at", Kind: record.Clock},
	{Name: "gauge", Choices: []string{"1520", "1435"}, Optional: true},
	{Name: "order", Optional: true},
}

func catchUpPages(s *site) {
	who := record.Who{record.Dispatcher}
	s.Get("/catch-up", who, func(c *gin.Context) error {
		sheet, err := s.logSheet(c)
		if err != nil {
			return err
		}
		sheet.entered, _ = strconv.Atoi(c.Query("entered"))
		sheet.conflicts, _ = strconv.Atoi(c.Query("conflicts"))
		return s.showCatchUp(c, sheet)
	})
	s.Post("/catch-up", who, s.catchUp)
}

// logSheet is the page as a request has it.
type logSheet struct {
	frame.Form
	day, paper         string
	rows               []logRow
	entered, conflicts int
}

// logRow has what was typed under the names of logColumns.
type logRow struct {
	typed   url.Values
	outcome desk.Outcome
}

func (s *site) logSheet(c *gin.Context) (logSheet, error) {
	f, err := s.FormOf(c, "line.log")
	if err != nil {
		return logSheet{}, err
	}
	today := s.Desk.Now().In(f.Printer.Zone).Format(time.DateOnly)
	sheet := logSheet{Form: f, day: cmp.Or(c.Request.FormValue("day"), today), paper: c.Request.FormValue("paper")}
	sheet.day = f.Plain(record.Date, sheet.day)
	for i := range logRows {
		typed := url.Values{}
		for name, values := range f.Typed {
			if name, ok := strings.CutPrefix(name, rowPrefix(i)); ok && strings.TrimSpace(values[0]) != "" {
				typed.Set(name, values[0])
			}
		}
		for _, field := range logColumns {
			if field.Kind == record.Clock && typed.Has(field.Name) {
				typed.Set(field.Name, f.Plain(field.Kind, typed.Get(field.Name)))
			}
		}
		if slices.ContainsFunc(logColumns, func(field record.Field) bool { return field.Kind != record.Place && typed.Has(field.Name) }) {
			sheet.rows = append(sheet.rows, logRow{typed: typed})
		}
	}
	sheet.Fixed = url.Values{}
	return sheet, nil
}

func rowPrefix(i int) string { return "row" + strconv.Itoa(i+1) + "." }

// form returns a row as the command's form, in which each time has its date.
func (sheet logSheet) form(row logRow) frame.Form {
	f := sheet.Form
	f.Typed = url.Values{"paper": {sheet.paper}, "once": {"true"}}
	for name := range row.typed {
		f.Typed.Set(name, row.typed.Get(name))
	}
	const layout = "2006-01-02T15:04"
	wall := func(name string) (time.Time, error) { return time.Parse(layout, sheet.day+"T"+row.typed.Get(name)) }
	departed, _ := wall("departed_at")
	for name, days := range map[string]int{"granted_at": -1, "departed_at": 0, "arrived_at": 1} {
		at, err := wall(name)
		if err != nil {
			continue // The command says what is wrong with it.
		}
		if moved := at.AddDate(0, 0, days); moved.Sub(departed).Abs() <= overMidnight {
			at = moved
		}
		f.Typed.Set(name, at.Format(layout))
	}
	return f
}

// catchUp enters the rows in the order of their departures, so that a train's sections follow each
// other. A row that is refused stays on the sheet and holds up no other.
func (s *site) catchUp(c *gin.Context) error {
	sheet, err := s.logSheet(c)
	if err != nil {
		return err
	}
	rows := sheet.rows
	slices.SortStableFunc(rows, func(a, b logRow) int { return cmp.Compare(a.typed.Get("departed_at"), b.typed.Get("departed_at")) })
	sheet.rows = nil
	for _, row := range rows {
		if row.outcome, err = s.Give(c, sheet.form(row)); err != nil {
			return err
		} else if !row.outcome.OK {
			sheet.rows = append(sheet.rows, row)
			continue
		}
		var result struct{ Conflicts int }
		if err := json.Unmarshal(row.outcome.Result, &result); err != nil {
			return err
		}
		sheet.entered, sheet.conflicts = sheet.entered+1, sheet.conflicts+result.Conflicts
	}
	if len(sheet.rows) > 0 {
		return s.showCatchUp(c, sheet)
	}
	next := url.Values{"day": {sheet.day}, "paper": {sheet.paper}, "entered": {strconv.Itoa(sheet.entered)}, "conflicts": {strconv.Itoa(sheet.conflicts)}}
	return frame.Redirect(c, "/catch-up?"+next.Encode())
}

func (s *site) showCatchUp(c *gin.Context, sheet logSheet) error {
	p, refused, status := sheet.Printer, len(sheet.rows), http.StatusOK
	head := sheet.Form
	head.Typed = url.Values{"day": {sheet.day}, "paper": {sheet.paper}}
	page := templates.CatchUp{Nonce: rand.Text(), Alarm: refused+sheet.conflicts > 0, Head: []templates.Input{
		head.InputFor(record.Field{Kind: record.Date}, "day"), head.InputFor(record.Field{}, "paper"),
	}}
	if sheet.entered+refused > 0 {
		page.Outcome = p.T("catch_up.outcome", "entered", sheet.entered, "refused", refused, "conflicts", sheet.conflicts)
	}
	for i := range logRows {
		row := logRow{typed: url.Values{}}
		if i < refused {
			row = sheet.rows[i]
			status = web.Status(row.outcome)
		}
		if row.outcome.Rule == web.CodeUnavailable {
			page.Nonce = c.PostForm("_nonce") // It may have been entered; under the same key it is not entered twice.
		}
		page.Rows = append(page.Rows, sheet.lay(row, rowPrefix(i)))
	}
	err := s.Read(c, func(tx *record.Tx) error {
		v := s.viewOf(c, tx)
		for _, m := range border.LatestLogged(tx, tx.Here, recentlyEntered) {
			page.Entered = append(page.Entered, v.logged(m))
		}
		return nil
	})
	if err != nil && refused == 0 { // After a refusal, what was typed matters more than the list.
		return err
	}
	return s.ShowStatus(c, status, "catch-up", p.T("catch_up.title"), page)
}

// lay gives a row its inputs. Both of its ends start as the reader's own place.
func (sheet logSheet) lay(row logRow, prefix string) (laid templates.LogRow) {
	f, here := sheet.Form, sheet.Actor.At
	f.Typed = url.Values{"from": {here}, "to": {here}}
	for name := range row.typed {
		f.Typed.Set(name, row.typed.Get(name))
	}
	dated := sheet.form(row)
	for _, field := range logColumns {
		in := f.InputFor(field, field.Name)
		if field.Kind == record.Clock {
			in.Folds = dated.InputFor(record.Field{Kind: record.Time}, field.Name).Folds
		}
		if field.Kind == record.Place && f.Net.Control == nil {
			in.Options = slices.DeleteFunc(in.Options, func(o templates.Option) bool { return o.Value != here && f.Net.Between(here, o.Value) == nil })
		}
		laid.Cells = append(laid.Cells, in)
	}
	if o := row.outcome; o.Rule != "" {
		laid.Refusal = &templates.Refusal{Message: o.Message[f.Printer.Lang], Clause: o.Clause}
		frame.Blame(laid.Cells, o.Field, laid.Refusal.Message)
		laid.Refusal.Message = strings.Replace(laid.Refusal.Message, " ("+o.Field+")", "", 1) // Its id is for programs.
	}
	for i := range laid.Cells {
		laid.Cells[i].Name = prefix + laid.Cells[i].Name
	}
	return laid
}

// logged shows a logged movement, by its departure, in one line.
func (v view) logged(departure border.Message) templates.Entry {
	c, _ := border.ClaimOf(v.Tx, departure.Claim)
	e := v.message(departure)
	e.ID, e.Train, e.Href, e.Gauge = "logged-"+departure.ID, departure.Train, "/trains/"+departure.Run, departure.Gauge
	if e.Heading = v.Name(c.From) + " → " + v.Name(c.To); !e.Struck {
		e.Text = v.P.T("catch_up.times", "departed", v.P.Clock(departure.Time), "arrived", v.P.Clock(c.Ended.At))
	}
	if t, _ := border.Trains.Get(v.Tx, c.Run); t.Unplanned {
		e.Badges = append(e.Badges, v.Badge("warn", "catch_up.unplanned"))
	}
	v.Offer(&e, offer.Message(v.Tx, departure))
	return e
}
