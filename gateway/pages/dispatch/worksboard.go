package dispatch

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/works"
	"kordon/gateway/pages/frame"
	"kordon/gateway/pages/maintenance"
	"kordon/templates"
)

// worksHorizon is how far ahead the board lists the deadlines of possessions and crossings.
const worksHorizon = 3 * time.Hour

// possession is the board's entry for the claim of a possession, which has no train.
func (v view) possession(c border.Claim) templates.Entry {
	p, _ := border.Possessions.Get(v.Tx, c.Possession)
	e := templates.Entry{
		ID: "claim-" + c.ID, Heading: v.P.T("field.possession"), Href: "/works#possession-" + p.ID, Gauge: c.Gauge, Tone: "alarm",
		Text: v.P.Value(p.Reason), Notes: []string{v.P.T("works.in_charge") + ": " + p.Person}, Due: p.Until,
	}
	if v.Dispatches() && slices.Contains(p.Places, v.Tx.Here) {
		e.Actions = []templates.Action{templates.Ask("possession.end", "possession", p.ID), templates.Ask("work.request", "possession", p.ID)}
	}
	return e
}

// withBookDetails adds to the board's entry for a fault what appendices 11 and 28 know of it.
func (v view) withBookDetails(e templates.Entry, f border.Fault) templates.Entry {
	e.Text = v.P.Value(f.Described())
	e.Links = append(e.Links, templates.Link{Text: v.P.T("works.faults"), Href: "/works/faults#fault-" + f.ID})
	if f.Crossing != nil && f.Crossing.Unprotected(v.Tx.Now) {
		e.Tone, e.Notes = "alarm", append(e.Notes, v.P.T("works.needs_flagman"))
	}
	return e
}

func addWorksToBoard(v view, b *templates.Board) {
	due := func(at time.Time, key string, facts record.Facts) {
		if at.Before(v.Tx.Now.Add(worksHorizon)) {
			b.Deadlines = append(b.Deadlines, border.Deadline{At: at, Saying: record.Saying{Key: key, Facts: facts}})
		}
	}
	for _, p := range border.Possessions.Find(v.Tx, "open:"+b.Place) {
		switch {
		case p.Stage == border.Started:
			due(p.Until, "deadline.closure_ends", p.Facts(v.Tx.Net))
		case p.Stage == border.Approved && p.Until.After(v.Tx.Now):
			due(p.Time, "deadline.closure_starts", p.Facts(v.Tx.Net))
		}
	}
	for _, f := range border.FailedCrossings(v.Tx, b.Place) {
		if c := f.Crossing; c.Timed && c.Flagman == "" {
			due(c.FlagmanFrom(), "deadline.flagman", record.Facts{"crossing": c.Label()})
		}
	}
}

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
		if v.Tx.Actor.Role.Oversees() || place == v.Tx.Here {
			panel.Entries = append(panel.Entries, v.departure(t, place)...)
		}
	}
	for _, added := range t.Additions() {
		e := templates.Entry{ID: "added-" + added.ID, Heading: v.P.T("works.added", "item", added.Item, "place", v.Name(added.Place))}
		for _, point := range added.Points {
			e.Notes = append(e.Notes, v.P.Value(point.Saying(v.Tx.Net)))
		}
		if v.Dispatches() && !t.HasLeft(added.Place) {
			e.Actions = []templates.Action{templates.Ask("order.drop", "addition", added.ID).Danger()}
		}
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
