package lending

import (
	"strings"
	"time"

	"kordon/billing"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// AddToBoard shows a station its open jobs and layovers, and what its partner across the border asks of
// its railway. Those are the traction desk's to answer first, so they do not chime.
func AddToBoard(v frame.View, b *templates.Board) {
	panel := templates.Panel{ID: "locomotives", Title: v.P.T("lending.locomotives"), Href: "/locomotives?at=" + v.Tx.Here}
	open := billing.OpenAt(v.Tx, v.Tx.Here)
	b.LeftOver.Jobs = open.LeftOver
	for _, m := range open.Matters(v.Tx) {
		var e templates.Entry
		switch of := m.Of.(type) {
		case billing.Job:
			e = jobEntry(v, of)
		case billing.Layover:
			e = layoverEntry(v, of)
		}
		v.Offer(&e, m.Offer)
		e.ID, e.Waits, e.Actions = m.ID, false, leadOn(e.Actions, results)
		panel.Entries = append(panel.Entries, e)
	}
	if len(panel.Entries) > 0 {
		b.Work = append(b.Work, panel)
	}
	b.Deadlines, b.More = append(b.Deadlines, open.Deadlines()...), append(b.More, actions(billing.Requests(v.Tx))...)
}

// LeftOvers shows a post's old requests, which can be closed together, and its old work without a voucher.
func LeftOvers(v frame.View, post string) (requests, unvouched []templates.Entry) {
	for _, j := range billing.LeftOverJobs(v.Tx, post) {
		e := jobEntry(v, j)
		v.Offer(&e, j.Offer(v.Tx))
		e.ID, e.Signed, e.Due, e.Waits, e.Actions = j.ID, v.Signed(j.Made), time.Time{}, false, leadOn(e.Actions, results)
		if j.Waiting() {
			e.Actions, e.More = nil, append(e.Actions, e.More...)
			requests = append(requests, e)
		} else {
			unvouched = append(unvouched, e)
		}
	}
	return requests, unvouched
}

func jobEntry(v frame.View, j billing.Job) templates.Entry {
	e := templates.Entry{
		Href: "/jobs/" + j.ID, Heading: v.P.Value(j.Kind), Gauge: j.Gauge, Due: j.Deadline(),
		Text:   strings.TrimSpace(v.Name(j.Supplier) + " → " + v.Name(j.Place) + " " + j.Locomotive),
		Badges: []templates.Badge{{Text: v.P.Value(j.State)}},
	}
	switch {
	case j.Overdue(v.Tx.Now):
		e.Badges = append(e.Badges, templates.Badge{Text: v.P.T("lending.overdue"), Tone: "alarm"})
	case j.LacksVoucher():
		e.Badges = []templates.Badge{{Text: v.P.T("lending.no_voucher"), Tone: "warn"}}
	}
	if j.Waiting() && j.Wanted().Key != "" {
		e.Notes = append(e.Notes, v.P.Value(j.Wanted()))
	}
	if j.Long() {
		e.Badges = append(e.Badges, v.Badge("alarm", "lending.long"))
	}
	if !j.Finished() {
		for _, warning := range j.Warnings {
			e.Notes = append(e.Notes, v.P.Value(warning))
		}
	}
	return e
}

func layoverEntry(v frame.View, l billing.Layover) templates.Entry {
	answer := templates.Badge{Text: v.P.Value(l.Answer(v.Tx.Net)), Tone: "warn"}
	switch {
	case l.Declined != nil:
		answer.Tone = "alarm"
	case l.Agreed != nil:
		answer.Tone = "good"
	}
	return templates.Entry{
		Heading: v.P.T("lending.group.holds"), Due: l.Until, Badges: []templates.Badge{answer},
		Text: l.Locomotive + ", " + v.P.T("lending.train", "train", l.Train),
	}
}
