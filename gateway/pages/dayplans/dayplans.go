// Package dayplans has the page of the day plan, and the editors of an offer and of an answer.
package dayplans

import (
	"net/url"

	"github.com/gin-gonic/gin"

	"kordon/border/dayplan"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

type site struct{ *frame.Site }

// Register adds the pages to a site.
func Register(shared *frame.Site) {
	s, readers, controllers := &site{shared}, web.Readers(dayplan.Readers...), record.Who{record.Controller}
	if len(s.Desk.Network().Railways) > 1 {
		s.Link(18, "dayplan.title", "/dayplan", frame.StationStaff)
	}
	s.Get("/dayplan", readers, s.showSheet)
	s.Get("/dayplan/offer", controllers, s.editOffer)
	s.Post("/dayplan/offer", controllers, s.editOffer)
	s.Get("/dayplan/answer/:id", controllers, s.editAnswer)
	s.Post("/dayplan/answer/:id", controllers, s.editAnswer)
}

// periodOf returns the period that the address names, on a line that has a border.
func periodOf(c *gin.Context, tx *record.Tx) (dayplan.Period, error) {
	if len(tx.Net.Railways) < 2 {
		return dayplan.Period{}, record.Refuse("input.not_found/no_border", "", nil)
	}
	return dayplan.ParsePeriod(tx, c.Query("date"), c.Query("shift"))
}

func query(p dayplan.Period) string {
	values := url.Values{"date": {p.Date}}
	if p.Shift != "" {
		values.Set("shift", string(p.Shift))
	}
	return values.Encode()
}

func sheetPath(p dayplan.Period) string { return "/dayplan?" + query(p) }

func offerPath(p dayplan.Period, railway string) string {
	return "/dayplan/offer?" + query(p) + "&railway=" + url.QueryEscape(railway)
}

func (s *site) showSheet(c *gin.Context) error {
	var page templates.DayPlan
	err := s.Read(c, func(tx *record.Tx) error {
		period, err := periodOf(c, tx)
		if err == nil {
			page = view{s.ViewOf(c, tx)}.page(dayplan.SheetOf(tx, period))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.Show(c, "dayplan", s.Printer(c).T("dayplan.title"), page)
}

type view struct{ frame.View }

func (v view) controls() bool { return v.Tx.Actor.Role == record.Controller }

func (v view) page(sheet dayplan.Sheet) templates.DayPlan {
	period := sheet.Period
	page := templates.DayPlan{
		Sheet: sheet, Query: query(period), Filter: v.filter(period), Calls: v.calls(sheet),
		Agreed: templates.DayPlanTable{Table: sheet.Table, ID: "agreed", Date: period.Date, Answered: true, Signed: true},
		Neighbours: []templates.Link{
			{Text: "← " + v.P.Day(period.Add(-1).Date), Href: sheetPath(period.Add(-1))},
			{Text: v.P.Day(period.Add(1).Date) + " →", Href: sheetPath(period.Add(1))},
		},
	}
	if v.controls() {
		own, other := v.Tx.Railway(), v.Tx.Net.Other(v.Tx.Here).ID
		offer := templates.Link{Text: v.P.T("command.dayplan.offer"), Href: offerPath(period, own), Current: !period.Over(v.Tx)}
		if _, open := dayplan.OpenPlan(v.Tx, period, own); open {
			offer.Text, offer.Current = v.P.T("dayplan.change_offer"), false
		}
		page.Offers = []templates.Link{offer, {Text: v.P.T("dayplan.heard.offer", "railway", v.Name(other)), Href: offerPath(period, other)}}
	}
	for _, d := range sheet.Open {
		page.Open = append(page.Open, v.openCard(d))
	}
	for _, p := range sheet.Closed {
		page.Closed = append(page.Closed, templates.DayPlanCard{Plan: p, Actions: v.contest(p)})
	}
	return page
}

func (v view) filter(period dayplan.Period) []templates.Input {
	shift := templates.Input{Name: "shift", Label: v.P.T("dayplan.only_shift"), Widget: "select"}
	for _, value := range period.Shift.Choices() {
		label := v.P.T("choice.dayplan.offer.shift." + value)
		shift.Options = append(shift.Options, templates.Option{Value: value, Label: label, Chosen: value == string(period.Shift)})
	}
	return []templates.Input{{Name: "date", Label: v.P.T("field.date"), Widget: "date", Value: period.Date, Required: true}, shift}
}

// calls point to what waits in any period, and to what was recorded in the reader's name.
func (v view) calls(sheet dayplan.Sheet) (calls []templates.DayPlanCall) {
	tx, shown := v.Tx, map[string]bool{}
	for _, d := range sheet.Open {
		shown[d.Plan.ID] = true
	}
	add := func(kind string, p dayplan.Plan, own bool, text string) {
		calls = append(calls, templates.DayPlanCall{ID: kind + p.ID, Text: text, Href: sheetPath(p.Period) + "#plan-" + p.ID, Own: own})
	}
	for _, w := range dayplan.Waiting(tx) {
		if p := w.Plan; !shown[p.ID] {
			text := v.P.T("dayplan.waits", "plan", p.Title(tx.Net), "state", p.State, "railway", v.Name(w.Turn), "since", v.Clock(w.Since))
			add("waits-", p, w.Turn == tx.Railway(), text)
		}
	}
	for _, p := range dayplan.ToReview(tx, tx.Railway()) {
		if p.Contest != nil {
			add("heard-", p, true, v.P.T("dayplan.was_contested", "plan", p.Title(tx.Net), "railway", v.Name(p.Contest.Stamp.Place)))
		} else {
			add("heard-", p, true, v.P.T("dayplan.in_your_name", "plan", p.Title(tx.Net)))
		}
	}
	return calls
}

func (v view) openCard(d dayplan.Draft) templates.DayPlanCard {
	p := d.Plan
	card := templates.DayPlanCard{Plan: p, Table: templates.DayPlanTable{Table: d.Table, ID: p.ID, Date: p.Date, Answered: p.Answer != nil}}
	if d.Blocked != nil {
		card.Blocked = &templates.Refusal{Message: v.P.Value(d.Blocked.Saying), Clause: d.Blocked.Clause}
	}
	if !v.controls() {
		return card
	}
	ownTurn, answer := d.Turn == v.Tx.Railway(), "/dayplan/answer/"+url.PathEscape(p.ID)
	switch {
	case p.Answer == nil && ownTurn:
		card.Answer = &templates.Link{Text: v.P.T("command.dayplan.answer"), Href: answer, Current: true}
	case p.Answer == nil:
		card.Answer = &templates.Link{Text: v.P.T("dayplan.heard.answer", "railway", v.Name(d.Turn)), Href: answer}
	case d.Blocked != nil:
	case ownTurn:
		card.Actions = append(card.Actions, templates.Do("dayplan.sign", "plan", p.ID).Only("plan").Primary())
	default:
		sign := templates.Ask("dayplan.sign", "plan", p.ID, templates.NeedParam, "heard", templates.StepParam, "dayplan.heard_sign")
		card.Actions = append(card.Actions, sign.As("dayplan.heard.sign", "railway", v.Name(d.Turn)))
	}
	if v.Tx.Try("dayplan.withdraw", map[string]any{"plan": p.ID}) == nil {
		card.Actions = append(card.Actions, templates.Ask("dayplan.withdraw", "plan", p.ID))
	}
	card.Actions = append(card.Actions, v.contest(p)...)
	return card
}

func (v view) contest(p dayplan.Plan) []templates.Action {
	if !v.controls() || !p.Contestable(v.Tx.Railway()) {
		return nil
	}
	return []templates.Action{templates.Ask("dayplan.contest", "plan", p.ID).Danger()}
}
