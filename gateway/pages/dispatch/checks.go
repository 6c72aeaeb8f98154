package dispatch

import (
	"slices"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/prepare"
	"kordon/border/talk"
	"kordon/border/track"
	"kordon/gauge"
	"kordon/templates"
)

// warningBadges say in a word each what a movement lacks, and that its driver says it has stopped.
func (v view) warningBadges(t border.Train, c border.Claim) (badges []templates.Badge) {
	if c.State == track.Out {
		if stop, ok := talk.Standstill(v.Tx, t, prepare.DriverOf(v.Tx, t).User); ok {
			badges = append(badges, v.Badge("alarm", "talk.standstill", "km", stop.Km))
		}
	}
	for _, f := range prepare.Warnings(v.Tx, t, c) {
		b := v.Badge("warn", "check.badge."+f.Rule)
		b.Href = "/trains/" + t.ID + "#checks"
		if !slices.ContainsFunc(badges, func(shown templates.Badge) bool { return shown.Text == b.Text }) {
			badges = append(badges, b)
		}
	}
	return badges
}

// checkPanel lists what a train lacks and what could not be checked, each with the step that mends it.
func (v view) checkPanel(t border.Train) templates.Panel {
	panel := templates.Panel{ID: "checks", Title: v.P.T("check.title")}
	var offered []string
	for _, f := range prepare.Check(v.Tx, t) {
		e := templates.Entry{Text: v.P.Value(f), Badges: []templates.Badge{{Text: templates.ClauseName(v.P, f.Clause)}}}
		if f.Level == gauge.Warning {
			e.Tone = "warn"
		}
		if v.Dispatches() && !slices.Contains(offered, f.Rule) {
			offered = append(offered, f.Rule)
			v.Offer(&e, offer.Mending(v.Tx, t, f.Rule))
		}
		panel.Entries = append(panel.Entries, e)
	}
	if t.Pilot != "" {
		e := templates.Entry{ID: "pilot", Text: v.P.T("field.train.pilot.pilot") + ": " + t.Pilot}
		if v.Dispatches() && t.Open() {
			v.Offer(&e, offer.Mending(v.Tx, t, "crew.pilot"))
		}
		panel.Entries = append(panel.Entries, e)
	}
	return panel
}
