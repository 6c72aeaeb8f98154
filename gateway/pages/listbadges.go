package pages

import (
	"kordon/border"
	"kordon/templates"
)

// listBadges say, wherever a train is shown, what its list and its readiness come to. A list is
// shown as good only if every rule could be checked.
func (v view) listBadges(t border.Train) (badges []templates.Badge) {
	c := t.Consist
	if c != nil {
		tone, verdict := "good", "list.fit"
		switch {
		case !c.Fit:
			tone, verdict = "alarm", "list.unfit"
		case c.Warnings > 0:
			tone, verdict = "warn", "list.page.warned"
		case c.Unchecked > 0:
			tone, verdict = "", "list.page.partly"
		}
		text := v.p.T("list.page.summary", "count", c.Wagons, "mass", c.GrossT, "weighed", c.GrossT > 0)
		if text += ": " + v.p.T(verdict); c.Guarded && !t.Gate.Guarded {
			text += " · " + v.p.T("list.notes.guarded")
		}
		badges = append(badges, templates.Badge{Text: text, Tone: tone, Href: "/lists/" + c.List})
	}
	if r := t.Ready; r != nil && t.Open() && t.StandsAt(r.Stamp.Place) {
		badges = append(badges, v.badge("", "list.page.ready", "commercial", r.CommercialOnly,
			"place", v.name(r.Stamp.Place), "track", r.Track, "clock", v.p.Clock(r.Stamp.At)))
	}
	switch last := t.LastWagon; {
	case last == nil || !t.Open():
	case !last.Agrees():
		badges = append(badges, v.badge("alarm", "list.page.last_differs",
			"papers", last.Papers.Painted(), "certificate", last.Certificate.Painted()))
	case c != nil && c.Last != last.Papers:
		badges = append(badges, v.badge("alarm", "list.page.last_unlisted", "papers", last.Papers.Painted(), "listed", c.Last.Painted()))
	case t.StandsAt(last.Stamp.Place):
		badges = append(badges, v.badge("good", "list.page.last_agrees", "papers", last.Papers.Painted()))
	}
	return badges
}

func addListToStory(v view, t border.Train, story *templates.Story) {
	if t.Kind == border.LightEngine {
		return
	}
	listed := v.listedTrain(t)
	e := templates.Entry{ID: "list-standing", Badges: listed.Badges, Actions: listed.Actions}
	if t.Consist == nil {
		e.Text = v.p.T("list.page.none")
	}
	if listed.Edit != nil {
		e.Links = append(e.Links, *listed.Edit)
	}
	story.Panels = append(story.Panels, templates.Panel{ID: "list", Title: v.p.T("list.paper.list"), Entries: []templates.Entry{e}})
}
