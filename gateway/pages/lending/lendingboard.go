package lending

import (
	"slices"
	"strings"

	"kordon/billing"
	"kordon/border/offer"
	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// addLocomotivesToBoard shows a station its open jobs and holds, and what its partner across the
// border asks of its railway. Those are the traction desk's to answer first, so they do not chime.
func AddToBoard(v frame.View, b *templates.Board) {
	l, open := lender{tx: v.Tx}, billing.OpenAt(v.Tx, v.Tx.Here)
	asked, _ := billing.Unanswered(v.Tx, v.Tx.Railway())
	asked = slices.DeleteFunc(asked, func(j billing.Job) bool {
		place := v.Tx.Net.Place(j.Place)
		return place == nil || place.Partner != v.Tx.Here
	})
	panel := templates.Panel{ID: "locomotives", Title: v.P.T("lending.locomotives"), Href: "/locomotives?at=" + v.Tx.Here}
	for _, j := range slices.Concat(asked, open.Requests, open.AtWork, open.LackVouchers, open.Disputed) {
		panel.Entries = append(panel.Entries, jobEntry(v, l.job(j)))
		if due := j.Deadline(); !due.IsZero() && j.Place == v.Tx.Here {
			b.Deadlines = append(b.Deadlines, offer.Deadline{At: due, Saying: record.Saying{Key: "lending.deadline." + string(j.Kind)}})
		}
	}
	for _, h := range open.Layovers {
		panel.Entries = append(panel.Entries, layoverEntry(v, h, l.layoverActions(h)))
	}
	if len(panel.Entries) > 0 {
		b.Panels = append(b.Panels, panel)
	}
	if v.Acts {
		b.More = append(b.More, l.requests(v.Tx.Here)...)
	}
}

func jobEntry(v frame.View, j templates.Job) templates.Entry {
	e := templates.Entry{
		ID: "job-" + j.ID, Href: "/jobs/" + j.ID, Heading: v.P.Value(j.Kind), Gauge: j.Gauge, Due: j.Deadline(),
		Text:   strings.TrimSpace(v.Name(j.Supplier) + " → " + v.Name(j.Place) + " " + j.Locomotive),
		Badges: []templates.Badge{{Text: v.P.Value(j.State)}},
	}
	switch {
	case j.Overdue:
		e.Badges = append(e.Badges, templates.Badge{Text: v.P.T("lending.overdue"), Tone: "alarm"})
	case j.LacksVoucher():
		e.Badges = []templates.Badge{{Text: v.P.T("lending.no_voucher"), Tone: "warn"}}
	}
	if !j.Finished() {
		for _, warning := range j.Warnings {
			e.Notes = append(e.Notes, v.P.Value(warning))
		}
	}
	if v.Acts && len(j.Actions) > 0 {
		e.Actions, e.More = j.Actions[:1], j.Actions[1:]
	}
	return e
}

func layoverEntry(v frame.View, h billing.Layover, actions []templates.Action) templates.Entry {
	answer := templates.Badge{Text: v.P.Value(h.Answer(v.Tx.Net)), Tone: "warn"}
	switch {
	case h.Declined != nil:
		answer.Tone = "alarm"
	case h.Agreed != nil:
		answer.Tone = "good"
	}
	e := templates.Entry{
		ID: "hold-" + h.ID, Heading: v.P.T("lending.group.holds"), Due: h.Until, Badges: []templates.Badge{answer},
		Text: h.Locomotive + ", " + v.P.T("lending.train", "train", h.Train),
	}
	if v.Acts {
		e.Actions = actions
	}
	return e
}
