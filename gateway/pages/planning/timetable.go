package planning

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/timetable"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

const (
	revisionPath    = "/plan/revisions/{id}"
	recentRevisions = 5
)

func (s *site) showTimetable(c *gin.Context) error {
	var page templates.Timetable
	err := s.Read(c, func(tx *record.Tx) (err error) {
		v, edits := s.ViewOf(c, tx), tx.Actor.Role == record.Stationmaster
		if page.Place, page.Filter, err = planPlace(v, c); err != nil {
			return err
		}
		regulars := timetable.Through(tx, page.Place)
		slices.SortStableFunc(regulars, func(a, b timetable.Regular) int { return cmp.Compare(a.Departs, b.Departs) })
		for _, regular := range regulars {
			row := timetableRow(v, regular.Schedule)
			if edits {
				row.Actions = []templates.Action{editRegular(regular), templates.Do("timetable.drop", "line", regular.ID).Then(revisionPath)}
			}
			page.Rows = append(page.Rows, row)
		}
		if frame.StationStaff.Has(tx.Actor.Role) {
			recent, _ := timetable.Revisions.List(tx, record.All, record.Page{Limit: recentRevisions, Newest: true})
			page.Revisions = append(timetable.OpenRevisions(tx), slices.DeleteFunc(recent, func(r timetable.Revision) bool { return r.Settled == nil })...)
		}
		if edits {
			page.Actions = []templates.Action{templates.Ask("timetable.draft", frame.RowsParam, 1).Only("lines").Then(revisionPath).As("timetable.add").
				Prefill("lines.from", tx.Here, "lines.valid_from", network.Day(tx.Now, v.P.Zone))}
			page.Import = importForm(c, v.P, "timetable")
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "timetable", s.Printer(c).T("timetable.title"), page)
}

func editRegular(r timetable.Regular) templates.Action {
	a := templates.Ask("timetable.draft", "replaces", r.ID, frame.RowsParam, 1).Only("lines").Then(revisionPath).As("timetable.edit").Prefill(
		"lines.train", r.Train, "lines.kind", string(r.Kind), "lines.gauge", r.Gauge, "lines.from", r.From, "lines.to", r.To,
		"lines.departs", r.Departs, "lines.arrives", r.Arrives, "lines.valid_from", r.ValidFrom, "lines.valid_until", r.ValidUntil,
		"lines.except", strings.Join(r.Except, ", "), "lines.also", strings.Join(r.Also, ", "), "lines.second", r.Second)
	for _, day := range r.Days {
		a = a.Prefill("lines.days", day)
	}
	return a
}

func timetableRow(v frame.View, s timetable.Schedule) templates.TimetableRow {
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
	row := templates.TimetableRow{Schedule: s}
	row.Runs = v.P.T("timetable.runs", "days", cmp.Or(strings.Join(days, ", "), v.P.T("plan.daily")), "except", except, "also", also)
	for _, warning := range s.Warnings(v.Tx) {
		row.Warnings = append(row.Warnings, v.P.Value(warning))
	}
	return row
}

func (s *site) showRevision(c *gin.Context) error {
	var page templates.Revision
	err := s.Read(c, func(tx *record.Tx) error {
		r, ok := timetable.Revisions.Get(tx, c.Param("id"))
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

func revision(v frame.View, r timetable.Revision) templates.Revision {
	page := templates.Revision{Revision: r}
	kept := map[string]bool{}
	for _, e := range r.Endings(v.Tx) {
		row := timetableRow(v, e.Schedule)
		row.Struck, row.Change, row.Warnings = true, new(v.Badge("alarm", "timetable.removed")), nil
		if e.Rest != nil {
			row.Struck, row.Change = false, new(v.Badge("warn", "timetable.ends", "day", record.Day(e.Rest.ValidUntil)))
		}
		for _, run := range e.Kept {
			kept[run.Train] = true
			row.Warnings = append(row.Warnings, v.P.T("timetable.warning.kept", "departs", run.Departs, "too_late", run.TooLate))
		}
		page.Rows = append(page.Rows, row)
	}
	for _, s := range r.Add {
		row := timetableRow(v, s)
		row.Change = new(v.Badge("good", "timetable.added"))
		if departs, missed := s.Missed(v.Tx); missed && r.Settled == nil && !kept[s.Train] {
			row.Warnings = append(row.Warnings, v.P.T("timetable.warning.missed", "departs", departs))
		}
		page.Rows = append(page.Rows, row)
	}
	slices.SortStableFunc(page.Rows, func(a, b templates.TimetableRow) int { return cmp.Compare(a.Train, b.Train) })
	if r.Settled != nil {
		return page
	}
	for _, place := range r.Awaits(v.Tx.Net) {
		page.Awaits = append(page.Awaits, v.Name(place))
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
	own, answers := v.Tx.Here == r.Made.Place, r.WaitsFor(v.Tx)
	offer(own && r.State == timetable.Drafted && !blocked, templates.Do("timetable.submit").Primary())
	offer(own, templates.Do("timetable.withdraw"))
	offer(answers && !blocked, templates.Do("timetable.approve").Primary())
	offer(answers, templates.Ask("timetable.reject").Danger())
	return page
}
