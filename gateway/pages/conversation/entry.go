package conversation

import (
	"net/url"
	"slices"
	"strings"

	"kordon/border"
	"kordon/border/record"
	"kordon/border/talk"
	"kordon/gateway/pages/frame"
	"kordon/templates"
)

// Entry shows something that was said, with the answers or the taking back that are the reader's to give.
func Entry(v frame.View, s talk.Said) templates.Entry {
	tx, own := v.Tx, talk.Party(v.Tx)
	e := templates.Entry{ID: "said-" + s.ID, Signed: v.Signed(s.Stamp), Text: v.P.Value(s.Saying(tx.Net))}
	if s.Speaker == talk.Cab && own != talk.Cab {
		e.Heading, e.Train, e.Href = v.P.Value(record.Driver), s.Train, "/trains/"+s.Run
	}
	if q, ok := talk.Sayings.Get(tx, s.Answers); ok {
		e.Notes = about(v, q)
	}
	switch {
	case s.Ended != "":
		e.Struck, e.Badges = s.Ended == "withdrawn", []templates.Badge{v.Badge("", "talk.ended."+s.Ended)}
	case s.Waits() && talk.Sayings.Lapsed(tx, s):
		e.Badges = []templates.Badge{v.Badge("", "talk.ended.closed")}
	case s.WaitsFor(own):
		if e.Tone = "warn"; s.Phrase == talk.Stopped {
			e.Tone, e.Since = "alarm", s.Stamp.At
		}
	case s.Waits():
		e.Badges = []templates.Badge{v.Badge("warn", "talk.awaits", "parties", names(v, s.Awaits))}
	}
	switch {
	case !v.Dispatches() && own != talk.Cab:
	case s.WaitsFor(own):
		e.Actions = answers(s)
	case s.Waits() && s.Speaker == own:
		e.Actions = []templates.Action{templates.Do("talk.withdraw", "question", s.ID)}
		if own != talk.Cab && s.Driver.User == "" {
			for _, a := range answers(s) {
				a.Asks = true
				e.Heard = append(e.Heard, a.With("heard.place", s.Hearers[0]).Prefill("heard.via", "phone"))
			}
		}
	}
	return e
}

// Question words what a message answers or takes back, if it is part of a talk.
func Question(v frame.View, m border.Message) []string {
	if q, ok := talk.QuestionOf(v.Tx, m); ok {
		return about(v, q)
	}
	return nil
}

func about(v frame.View, q talk.Said) []string {
	return []string{v.P.T("talk.about", "text", q.Saying(v.Tx.Net))}
}

func names(v frame.View, parties []string) (names []string) {
	for _, party := range parties {
		if party == talk.Cab {
			names = append(names, v.P.Value(record.Driver))
		} else {
			names = append(names, v.Name(party))
		}
	}
	return names
}

func answers(q talk.Said) (actions []templates.Action) {
	for _, p := range q.Phrase.Lookup().Answers() {
		a := templates.Do("talk.answer", "question", q.ID, "phrase", p.Code).As("talk.answer." + string(p.Code))
		actions = append(actions, asking(a, blanks(p)))
	}
	return actions
}

// blanks lists a phrase's slots besides the train.
func blanks(p talk.Phrase) []string {
	return slices.DeleteFunc(p.Slots(), func(slot string) bool { return slot == "train" })
}

// asking makes an action ask for just these fields, or act at once if there are none.
func asking(a templates.Action, fields []string) templates.Action {
	a.Asks = len(fields) > 0
	return a.Only(fields...).With(templates.NeedParam, strings.Join(fields, ","))
}

// AddToBoard gives each neighbour's card its way to ask, and counts the old questions among the left-overs.
func AddToBoard(v frame.View, b *templates.Board) {
	open, leftOver := talk.Open(v.Tx, v.Tx.Here)
	if b.LeftOver.Alerts += leftOver; !v.Dispatches() {
		return
	}
	for i := range b.Neighbours {
		n := &b.Neighbours[i]
		link := templates.Link{Text: v.P.T("talk.ask"), Href: "/talk?to=" + url.QueryEscape(n.Place)}
		if slices.ContainsFunc(open, func(q talk.Said) bool { return q.Speaker == v.Tx.Here && q.WaitsFor(n.Place) }) {
			link.Text = v.P.T("talk.asked")
		}
		n.State.Links = append(n.State.Links, link)
	}
}

// AddToStory lets the dispatcher talk about a train, and to its driver.
func AddToStory(v frame.View, t border.Train, story *templates.Story) {
	if !v.Dispatches() || t.NeedSay(v.Tx) != nil || !talk.InTouch(v.Tx, t) {
		return
	}
	for _, place := range talk.Neighbours(v.Tx.Net, v.Tx.Here) {
		if slices.Contains(v.Tx.Net.Concerned(t.Route...), place) {
			href := "/talk?" + url.Values{"to": {place}, "run": {t.ID}}.Encode()
			story.Head.Links = append(story.Head.Links, templates.Link{Text: v.P.T("talk.with", "name", v.Name(place)), Href: href})
		}
	}
	story.Head.Links = append(story.Head.Links, templates.Link{Text: v.P.T("talk.with_driver"), Href: withDriver(t)})
}

func withDriver(t border.Train) string { return "/talk?run=" + url.QueryEscape(t.ID) }

// LeftOvers lists the questions of a place that have had no answer for a day.
func LeftOvers(v frame.View, place string) (entries []templates.Entry) {
	for _, q := range talk.LeftOver(v.Tx, place) {
		entries = append(entries, templates.Entry{ID: q.ID, Signed: v.Signed(q.Stamp), Text: v.P.Value(q.Saying(v.Tx.Net))})
	}
	return entries
}
