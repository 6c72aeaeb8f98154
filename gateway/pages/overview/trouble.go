package overview

import (
	"slices"

	"kordon/border"
	"kordon/border/hindrance"
	"kordon/border/offer"
	model "kordon/border/overview"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// AddToBoard shows a station the disruptions and bans of the whole line, and its own tracks.
func AddToBoard(shared frame.View, b *templates.Board, open border.Open) {
	v := view{shared}
	if entries := v.hindrances(open.Disruptions, open.Bans); len(entries) > 0 {
		b.Panels = slices.Insert(b.Panels, 0, templates.Panel{ID: "hindrances", Title: v.P.T("hindrance.title"), Entries: entries})
	}
	b.Panels = append(b.Panels, v.trackPanel(model.PlaceOf(v.Tx, v.Tx.Net.Place(v.Tx.Here))))
}

func (v view) hindrances(disruptions []hindrance.Disruption, bans []hindrance.Ban) (entries []templates.Entry) {
	for _, d := range disruptions {
		e := templates.Entry{
			ID: "disruption-" + d.ID, Due: d.Until, Tone: "alarm",
			Heading: v.P.T("hindrance.disruption", "places", v.Tx.Net.NamesOf(d.Places), "reason", d.Reason),
		}
		if len(d.Delayed) > 0 {
			e.Badges = []templates.Badge{v.Badge("", "hindrance.delayed", "trains", len(d.Delayed))}
		}
		v.Offer(&e, offer.Disruption(v.Tx, d))
		entries = append(entries, e)
	}
	for _, b := range bans {
		e := templates.Entry{ID: "ban-" + b.ID, Heading: v.P.T("hindrance.ban"), Text: v.P.Value(b.Saying(v.Tx.Net)), Tone: "warn"}
		if !b.Holds(v.Tx.Now) {
			e.Tone, e.Badges = "", []templates.Badge{v.Badge("", "board.not_yet")}
		}
		v.Offer(&e, offer.Ban(v.Tx, b))
		entries = append(entries, e)
	}
	return entries
}

// troubles lists all that is not normal on the line, and the gate whatever its state.
func (v view) troubles(o model.Overview) templates.Panel {
	var entries []templates.Entry
	for _, s := range o.Sections {
		e := templates.Entry{ID: "section-" + s.ID, Heading: v.Name(s.ID), Tone: "warn"}
		if by := s.Suspended; by != nil {
			e.Tone, e.Text = "alarm", v.P.T("overview.suspended", "time", v.Clock(by.Since), "place", v.Name(by.By), "reason", by.Reason)
		}
		for _, trouble := range s.Troubles {
			e.Badges = append(e.Badges, v.Badge("warn", "board.section."+trouble))
		}
		if e.Text != "" || len(e.Badges) > 0 {
			entries = append(entries, e)
		}
	}
	if entries = append(entries, v.hindrances(o.Disruptions, o.Bans)...); len(entries) == 0 {
		entries = []templates.Entry{{ID: "calm", Text: v.P.T("overview.line.calm")}}
	}
	if g := o.Gate; g != nil && g.On {
		entries = append(entries, templates.Entry{ID: "gate", Badges: []templates.Badge{v.Badge("good", "board.gate.on")}})
	} else if g != nil {
		text := v.P.T("overview.gate_off", "time", v.Clock(g.OffSince), "trains", g.OffFor)
		entries = append(entries, templates.Entry{ID: "gate", Heading: v.P.T("board.gate.off"), Text: text, Tone: "warn"})
	}
	return templates.Panel{ID: "troubles", Title: v.P.T("overview.line"), Entries: entries}
}
