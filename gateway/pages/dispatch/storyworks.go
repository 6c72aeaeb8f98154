package dispatch

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/offer"
	"kordon/border/works"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/maintenance"
	"kordon/templates"
)

// addWorksToStory shows what F.2 says of a train: its number, its departure times and its added items.
func addWorksToStory(v view, t border.Train, story *templates.Story) {
	for _, warning := range t.NumberWarnings(v.Tx.Net) {
		story.Head.Notes = append(story.Head.Notes, v.P.Value(warning))
	}
	if !t.Open() || !frame.StationStaff.Has(v.Tx.Actor.Role) {
		return
	}
	panel := templates.Panel{ID: "f2", Title: v.P.T("works.story")}
	for _, place := range t.Route {
		if v.Tx.Actor.Role.Surveys() || place == v.Tx.Here {
			panel.Entries = append(panel.Entries, v.departure(t, place)...)
		}
	}
	for _, added := range t.Additions() {
		e := templates.Entry{ID: "added-" + added.ID, Heading: v.P.T("works.added", "item", added.Item, "place", v.Name(added.Place))}
		for _, point := range added.Points {
			e.Notes = append(e.Notes, v.P.Value(point.Saying(v.Tx.Net)))
		}
		e.Actions = v.Possible(offer.Do(offer.Grave, "order.drop", "addition", added.ID).Ask())
		panel.Entries = append(panel.Entries, e)
	}
	if v.Dispatches() && slices.Contains(t.Route, v.Tx.Here) && !t.HasLeft(t.OrderPlace(v.Tx.Here)) {
		story.Head.Links = append(story.Head.Links, templates.Link{Text: v.P.T("command.order.add"), Href: maintenance.ItemsFor(t)})
	}
	story.Panels = append(story.Panels, panel)
}

func (v view) departure(t border.Train, place string) (entries []templates.Entry) {
	for _, d := range works.Departures(v.Tx, place) {
		if d.Train.ID != t.ID || d.Ahead == "" && d.Behind == "" {
			continue
		}
		e := templates.Entry{ID: "departure-" + place, Heading: v.Name(place) + " → " + v.Name(t.Next(place))}
		bound := func(key, train string, at time.Time) {
			if text := v.P.T("works.not_checked"); train != "" {
				if !at.IsZero() {
					text = v.P.Moment(at)
				}
				e.Notes = append(e.Notes, v.P.T(key, "train", train)+": "+text)
			}
		}
		bound("works.earliest", d.Ahead, d.Earliest)
		bound("works.latest", d.Behind, d.Latest)
		e.Links = []templates.Link{{Text: v.P.T("works.running_times"), Href: "/works/departures#times"}}
		entries = append(entries, e)
	}
	return entries
}
