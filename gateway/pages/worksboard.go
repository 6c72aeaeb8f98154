package pages

import (
	"slices"
	"time"

	"kordon/border"
	"kordon/border/record"
	"kordon/templates"
)

// worksHorizon is how far ahead the board lists the deadlines of possessions and crossings.
const worksHorizon = 3 * time.Hour

// possession is the board's entry for the claim of a possession, which has no train.
func (v view) possession(c border.Claim) templates.Entry {
	p, _ := border.Possessions.Get(v.tx, c.Possession)
	e := templates.Entry{
		ID: "claim-" + c.ID, Heading: v.p.T("field.possession"), Href: "/works#possession-" + p.ID, Gauge: c.Gauge, Tone: "alarm",
		Text: v.p.Value(p.Reason), Notes: []string{v.p.T("works.in_charge") + ": " + p.Person}, Due: p.Until,
	}
	if v.dispatches() && slices.Contains(p.Places, v.tx.Here) {
		e.Actions = []templates.Action{templates.Ask("possession.end", "possession", p.ID), templates.Ask("work.request", "possession", p.ID)}
	}
	return e
}

// withBookDetails adds to the board's entry for a fault what appendices 11 and 28 know of it.
func (v view) withBookDetails(e templates.Entry, f border.Fault) templates.Entry {
	e.Text = v.p.Value(f.Described())
	e.Links = append(e.Links, templates.Link{Text: v.p.T("works.faults"), Href: "/works/faults#fault-" + f.ID})
	if f.Crossing != nil && f.Crossing.Unprotected(v.tx.Now) {
		e.Tone, e.Notes = "alarm", append(e.Notes, v.p.T("works.needs_flagman"))
	}
	return e
}

func addWorksToBoard(v view, b *templates.Board) {
	due := func(at time.Time, key string, facts record.Facts) {
		if at.Before(v.tx.Now.Add(worksHorizon)) {
			b.Deadlines = append(b.Deadlines, border.Deadline{At: at, Saying: record.Saying{Key: key, Facts: facts}})
		}
	}
	for _, p := range border.Possessions.Find(v.tx, "open:"+b.Place) {
		switch {
		case p.Stage == border.Started:
			due(p.Until, "deadline.closure_ends", p.Facts(v.tx.Net))
		case p.Stage == border.Approved && p.Until.After(v.tx.Now):
			due(p.Time, "deadline.closure_starts", p.Facts(v.tx.Net))
		}
	}
	for _, f := range border.FailedCrossings(v.tx, b.Place) {
		if c := f.Crossing; c.Timed && c.Flagman == "" {
			due(c.FlagmanFrom(), "deadline.flagman", record.Facts{"crossing": c.Label()})
		}
	}
}

// addWorksToStory shows what F.2 says of a train: its number, its departure times and its added items.
func addWorksToStory(v view, t border.Train, story *templates.Story) {
	for _, warning := range t.NumberWarnings(v.tx.Net) {
		story.Head.Notes = append(story.Head.Notes, v.p.Value(warning))
	}
	if !t.Open() || !worksReaders.Has(v.tx.Actor.Role) {
		return
	}
	panel := templates.Panel{ID: "f2", Title: v.p.T("works.story")}
	for _, place := range t.Route {
		if v.tx.Actor.Role.Oversees() || place == v.tx.Here {
			panel.Entries = append(panel.Entries, v.departure(t, place)...)
		}
	}
	for _, added := range t.Additions() {
		e := templates.Entry{ID: "added-" + added.ID, Heading: v.p.T("works.added", "item", added.Item, "place", v.name(added.Place))}
		for _, point := range added.Points {
			e.Notes = append(e.Notes, v.p.Value(point.Saying(v.tx.Net)))
		}
		if v.dispatches() && !t.HasLeft(added.Place) {
			e.Actions = []templates.Action{templates.Ask("order.drop", "addition", added.ID).Danger()}
		}
		panel.Entries = append(panel.Entries, e)
	}
	if v.dispatches() && slices.Contains(t.Route, v.tx.Here) && !t.HasLeft(t.OrderPlace(v.tx.Here)) {
		story.Head.Links = append(story.Head.Links, templates.Link{Text: v.p.T("command.order.add"), Href: itemsFor(t)})
	}
	story.Panels = append(story.Panels, panel)
}

func (v view) departure(t border.Train, place string) (entries []templates.Entry) {
	for _, d := range border.Departures(v.tx, place) {
		if d.Train.ID != t.ID || d.Ahead == "" && d.Behind == "" {
			continue
		}
		e := templates.Entry{ID: "departure-" + place, Heading: v.name(place) + " → " + v.name(t.Next(place))}
		bound := func(key, train string, at time.Time) {
			if text := v.p.T("works.not_checked"); train != "" {
				if !at.IsZero() {
					text = v.p.Moment(at)
				}
				e.Notes = append(e.Notes, v.p.T(key, "train", train)+": "+text)
			}
		}
		bound("works.earliest", d.Ahead, d.Earliest)
		bound("works.latest", d.Behind, d.Latest)
		e.Links = []templates.Link{{Text: v.p.T("works.running_times"), Href: "/works/departures#times"}}
		entries = append(entries, e)
	}
	return entries
}
