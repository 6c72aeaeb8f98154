package planning

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

const (
	revisionPath    = "/plan/revisions/{id}"
	recentRevisions = 5
)

func (s *site) showTimetable(c *gin.Context, outcome desk.Outcome) error {
	var page templates.Timetable
	err := s.Read(c, func(tx *record.Tx) (err error) {
		v, edits := s.ViewOf(c, tx), tx.Actor.Role == record.Stationmaster
		if page.Place, page.Filter, err = planPlace(v, c); err != nil {
			return err
		}
		lines := border.Timetable.Find(tx, "open-at:"+page.Place)
		slices.SortStableFunc(lines, func(a, b border.Regular) int { return cmp.Compare(a.Departs, b.Departs) })
		for _, regular := range lines {
			line := timetableLine(v, regular.Schedule)
			if edits {
				line.Actions = []templates.Action{editLine(regular), templates.Do("timetable.drop", "line", regular.ID).Then(revisionPath)}
			}
			page.Lines = append(page.Lines, line)
		}
		if frame.StationStaff.Has(tx.Actor.Role) {
			recent, _ := border.Revisions.List(tx, record.All, record.Page{Limit: recentRevisions, Newest: true})
			page.Revisions = append(border.Revisions.Find(tx, "open"), slices.DeleteFunc(recent, func(r border.Revision) bool { return r.Settled == nil })...)
		}
		if edits {
			page.Actions = []templates.Action{templates.Ask("timetable.draft", frame.RowsParam, 1).Only("lines").Then(revisionPath).As("timetable.add").
				Prefill("lines.from", tx.Here, "lines.valid_from", network.Day(tx.Now, v.P.Zone))}
			page.Import = importForm(c, v.P, "timetable.import.help", outcome)
			page.Import.AsksWhole = true
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.ShowStatus(c, web.Status(outcome), "timetable", s.Printer(c).T("timetable.title"), page)
}

func editLine(r border.Regular) templates.Action {
	a := templates.Ask("timetable.draft", "replaces", r.ID, frame.RowsParam, 1).Only("lines").Then(revisionPath).As("timetable.edit").Prefill(
		"lines.train", r.Train, "lines.kind", string(r.Kind), "lines.gauge", r.Gauge, "lines.from", r.From, "lines.to", r.To,
		"lines.departs", r.Departs, "lines.arrives", r.Arrives, "lines.valid_from", r.ValidFrom, "lines.valid_until", r.ValidUntil,
		"lines.except", strings.Join(r.Except, ", "), "lines.also", strings.Join(r.Also, ", "), "lines.second", r.Second)
	for _, day := range r.Days {
		a = a.Prefill("lines.days", day)
	}
	return a
}

func timetableLine(v frame.View, s border.Schedule) templates.TimetableLine {
	var days, except, also []string
	for _, day := range s.Days {
		days = append(days, v.P.T("choice.days."+day))
	}
	for _, day := range s.Except {
		except = append(except, v.P.Day(day))
	}
	for _, day := range s.Also {
		also = append(also, v.P.Day(day))
	}
	line := templates.TimetableLine{Schedule: s}
	line.Runs = v.P.T("timetable.runs", "days", cmp.Or(strings.Join(days, ", "), v.P.T("plan.daily")), "except", except, "also", also)
	for _, warning := range s.Warnings(v.Tx) {
		line.Warnings = append(line.Warnings, v.P.Value(warning))
	}
	return line
}

func (s *site) importTimetable(c *gin.Context) error {
	outcome, err := s.importTable(c, "timetable.draft", func(words border.Vocabulary, file []byte) (any, error) {
		lines, err := border.ReadTimetable(s.Desk.Network(), words, file, network.Day(s.Desk.Now(), s.Printer(c).Zone))
		return map[string]any{"lines": lines, "whole": c.PostForm("whole") != ""}, err
	})
	if err != nil {
		return err
	}
	if !outcome.OK {
		return s.showTimetable(c, outcome)
	}
	var made record.Made
	if err := json.Unmarshal(outcome.Result, &made); err != nil {
		return err
	}
	return frame.Redirect(c, strings.Replace(revisionPath, "{id}", made.ID, 1))
}

func (s *site) showRevision(c *gin.Context) error {
	var page templates.Revision
	err := s.Read(c, func(tx *record.Tx) error {
		r, ok := border.Revisions.Get(tx, c.Param("id"))
		if !ok {
			return web.ErrNotFound
		}
		page = revision(s.ViewOf(c, tx), r)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "revision", s.Printer(c).T("timetable.revision"), page)
}

func revision(v frame.View, r border.Revision) templates.Revision {
	page := templates.Revision{Revision: r}
	for _, old := range r.Remove {
		line := timetableLine(v, old.Schedule)
		line.Struck, line.Change, line.Warnings = true, new(v.Badge("alarm", "timetable.removed")), nil
		if _, kept := old.Runs(v.Tx); r.Settled == nil {
			for _, t := range kept {
				line.Warnings = append(line.Warnings, v.P.T("timetable.warning.kept", "departs", t.Departs))
			}
		}
		page.Lines = append(page.Lines, line)
	}
	for _, s := range r.Add {
		line := timetableLine(v, s)
		line.Change = new(v.Badge("good", "timetable.added"))
		page.Lines = append(page.Lines, line)
	}
	slices.SortStableFunc(page.Lines, func(a, b templates.TimetableLine) int { return cmp.Compare(a.Train, b.Train) })
	if r.Settled != nil {
		return page
	}
	refusal, blocked := errors.AsType[*record.Refusal](r.Applicable(v.Tx))
	if blocked {
		page.Blocked = &templates.Refusal{Message: v.P.Value(refusal.Saying)}
	}
	offer := func(when bool, a templates.Action) {
		if when && v.Tx.Actor.Role == record.Stationmaster {
			page.Actions = append(page.Actions, a.With("revision", r.ID))
		}
	}
	own, answers := v.Tx.Here == r.Made.Place, r.State == border.Submitted && r.Answerable(v.Tx)
	offer(own && r.State == border.Drafted && !blocked, templates.Do("timetable.submit").Primary())
	offer(own, templates.Do("timetable.withdraw"))
	offer(answers && !blocked, templates.Do("timetable.approve").Primary())
	offer(answers, templates.Ask("timetable.reject").Danger())
	return page
}

// addTimetableToBoard shows a stationmaster the revisions that wait for him.
func AddToBoard(v frame.View, b *templates.Board) {
	if v.Tx.Actor.Role != record.Stationmaster {
		return
	}
	for _, r := range border.Revisions.Find(v.Tx, "open") {
		if r.State == border.Submitted && r.Answerable(v.Tx) {
			b.Waiting = append(b.Waiting, templates.Entry{
				ID: "revision-" + r.ID, Signed: v.Signed(r.Made), Heading: v.P.T("timetable.revision"), Href: strings.Replace(revisionPath, "{id}", r.ID, 1),
			})
		}
	}
}
