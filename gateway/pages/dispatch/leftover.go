package dispatch

import (
	"cmp"
	"strconv"

	"github.com/gin-gonic/gin"

	"kordon/billing"
	"kordon/border"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/pages/conversation"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/lending"
	"kordon/gateway/web"
	"kordon/templates"
)

// leftOversShown is how many of a kind the page shows, and so closes at once.
const leftOversShown = 300

func leftOverPages(s *site) {
	s.Get("/left-overs", web.Readers(append(record.Who{record.Customs}, billing.Jobs.Readers...)...), s.showLeftOvers)
}

func (s *site) showLeftOvers(c *gin.Context) error {
	var page templates.LeftOvers
	if closed, err := strconv.Atoi(c.Query("closed")); err == nil {
		kept, _ := strconv.Atoi(c.Query("kept"))
		page.Done = s.Printer(c).T("left.done", "closed", closed, "kept", kept)
	}
	err := s.Read(c, func(tx *record.Tx) error {
		page.At = cmp.Or(c.Query("at"), tx.Here)
		if tx.Net.Place(page.At) == nil && tx.Net.Railway(page.At) == nil {
			return web.ErrNotFound
		}
		v := s.viewOf(c, tx)
		page.OffDuty, page.Groups = tx.Actor.Role == record.Dispatcher && !v.Acts, v.leftOvers(page.At)
		return nil
	})
	if err != nil {
		return err
	}
	return s.Show(c, "left-overs", s.Printer(c).T("left.title"), page)
}

func (v view) leftOvers(post string) (groups []templates.LeftOverGroup) {
	tx := v.Tx
	add := func(key, command, field string, entries []templates.Entry) {
		if len(entries) == 0 {
			return
		}
		g := templates.LeftOverGroup{Key: key, Entries: entries[:min(len(entries), leftOversShown)]}
		g.Rest = len(entries) - len(g.Entries)
		if command != "" && post == tx.Here && len(v.Possible(offer.Do(offer.Usual, command, field, []string{entries[0].ID}).AskAll())) > 0 {
			g.Command, g.Field = command, field
			if reason := "left.reason." + key; v.P.Has(reason) {
				g.Reason = v.P.T(reason)
			}
		}
		groups = append(groups, g)
	}
	if frame.TrainReaders.Has(tx.Actor.Role) {
		lapsed, here, elsewhere := v.leftOverRuns(post)
		add("lapsed", "train.close_many", "runs", lapsed)
		add("standing", "train.close_many", "runs", here)
		add("elsewhere", "", "", elsewhere)
	}
	if frame.StationStaff.Has(tx.Actor.Role) {
		var alerts []templates.Entry
		for _, m := range border.LeftOverAlerts(tx, post) {
			e := v.message(m)
			e.ID = m.ID
			alerts = append(alerts, e)
		}
		add("alerts", "message.acknowledge_many", "messages", alerts)
		add("questions", "talk.close_many", "questions", conversation.LeftOvers(v.View, post))
	}
	if web.Readers(billing.Jobs.Readers...).Has(tx.Actor.Role) {
		requests, unvouched := lending.LeftOvers(v.View, post)
		add("requests", "loco.cancel_many", "jobs", requests)
		add("unvouched", "", "", unvouched)
	}
	return groups
}

func (v view) leftOverRuns(post string) (lapsed, here, elsewhere []templates.Entry) {
	for _, t := range border.InTurn(v.Tx, border.LeftOverRuns(v.Tx, post)) {
		e := templates.Entry{
			ID: t.ID, Train: t.Number, Href: "/trains/" + t.ID, Gauge: t.Gauge,
			Heading: v.Name(t.Origin()) + " → " + v.Name(t.Destination()) + ", " + v.Clock(t.Expected()),
		}
		if !t.UnderWay() {
			lapsed = append(lapsed, e)
		} else if e.Text = v.P.Value(t.Whereabouts(v.Tx)); t.StandsAt(post) {
			here = append(here, e)
		} else {
			elsewhere = append(elsewhere, e)
		}
	}
	return lapsed, here, elsewhere
}
