package pages

import (
	"slices"
	"strings"

	"kordon/billing"
	"kordon/border"
	"kordon/border/record"
	"kordon/templates"
)

// addLocomotivesToBoard shows a station its open jobs and holds, and what its partner across the
// border asks of its railway. Those are the traction desk's to answer first, so they do not chime.
func addLocomotivesToBoard(v view, b *templates.Board) {
	l, open := lender{tx: v.tx}, billing.OpenAt(v.tx, v.tx.Here)
	asked, _ := billing.Unanswered(v.tx, v.tx.Railway())
	asked = slices.DeleteFunc(asked, func(j billing.Job) bool {
		place := v.tx.Net.Place(j.Place)
		return place == nil || place.Partner != v.tx.Here
	})
	panel := templates.Panel{ID: "locomotives", Title: v.p.T("lending.locomotives"), Href: "/locomotives?at=" + v.tx.Here}
	for _, j := range slices.Concat(asked, open.Requests, open.AtWork, open.LackVouchers, open.Disputed) {
		panel.Entries = append(panel.Entries, v.jobEntry(l.job(j)))
		if due := j.Deadline(); !due.IsZero() && j.Place == v.tx.Here {
			b.Deadlines = append(b.Deadlines, border.Deadline{At: due, Saying: record.Saying{Key: "lending.deadline." + string(j.Kind)}})
		}
	}
	for _, h := range open.Holds {
		panel.Entries = append(panel.Entries, v.holdEntry(h, l.holdActions(h)))
	}
	if len(panel.Entries) > 0 {
		b.Panels = append(b.Panels, panel)
	}
	if v.acts {
		b.More = append(b.More, l.requests(v.tx.Here)...)
	}
}

func (v view) jobEntry(j templates.Job) templates.Entry {
	e := templates.Entry{
		ID: "job-" + j.ID, Href: "/jobs/" + j.ID, Heading: v.p.Value(j.Kind), Gauge: j.Gauge, Due: j.Deadline(),
		Text:   strings.TrimSpace(v.name(j.Supplier) + " → " + v.name(j.Place) + " " + j.Locomotive),
		Badges: []templates.Badge{{Text: v.p.Value(j.State)}},
	}
	switch {
	case j.Overdue:
		e.Badges = append(e.Badges, templates.Badge{Text: v.p.T("lending.overdue"), Tone: "alarm"})
	case j.LacksVoucher():
		e.Badges = []templates.Badge{{Text: v.p.T("lending.no_voucher"), Tone: "warn"}}
	}
	if !j.Finished() {
		for _, warning := range j.Warnings {
			e.Notes = append(e.Notes, v.p.Value(warning))
		}
	}
	if v.acts && len(j.Actions) > 0 {
		e.Actions, e.More = j.Actions[:1], j.Actions[1:]
	}
	return e
}

func (v view) holdEntry(h billing.Hold, actions []templates.Action) templates.Entry {
	answer := templates.Badge{Text: v.p.Value(h.Answer(v.tx.Net)), Tone: "warn"}
	switch {
	case h.Declined != nil:
		answer.Tone = "alarm"
	case h.Agreed != nil:
		answer.Tone = "good"
	}
	e := templates.Entry{
		ID: "hold-" + h.ID, Heading: v.p.T("lending.group.holds"), Due: h.Until, Badges: []templates.Badge{answer},
		Text: h.Locomotive + ", " + v.p.T("lending.train", "train", h.Train),
	}
	if v.acts {
		e.Actions = actions
	}
	return e
}
