// Package conversation has the page of set questions and answers, and what other pages show of them.
package conversation

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/prepare"
	"kordon/border/record"
	"kordon/border/talk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/gauge/table"
	"kordon/i18n"
	"kordon/templates"
)

// saidShown is how much of a talk its page shows, besides what still waits. The books have all.
const saidShown = 20

// Register adds the page to a site.
func Register(s *frame.Site) {
	s.Describers = append(s.Describers, describe)
	s.Get("/talk", talk.Speakers, func(c *gin.Context) error {
		page := templates.Talk{Query: frame.Shortened(c.Query("q"))}
		err := s.Read(c, func(tx *record.Tx) error { return fill(s.ViewOf(c, tx), &page, c.Query("to"), c.Query("run")) })
		if err != nil {
			return err
		}
		return s.Show(c, "talk", page.Title, page)
	})
}

// fill shows the talk with a neighbour, about a run if one is given, or else that of the run's driver.
func fill(v frame.View, page *templates.Talk, to, run string) error {
	tx := v.Tx
	t, known := border.Trains.Get(tx, run)
	way, say := talk.ToNeighbour, templates.Ask("talk.say", "train", t.Number, "date", t.Date)
	var said []talk.Said
	switch neighbours := talk.Neighbours(tx.Net, tx.Here); {
	case talk.Party(tx) == talk.Cab:
		if !known || !talk.Drives(tx, t, tx.Actor.User) {
			return web.ErrNotFound
		}
		way, said = talk.FromDriver, talk.WithDriver(tx, tx.Actor.User, t.ID)
		page.Title = v.P.T("talk.with", "name", v.Name(talk.Ends(tx, t)[0]))
		page.Hearers = []templates.Link{{Text: "← " + v.P.T("trip.title", "train", t.Number), Href: "/trip?run=" + url.QueryEscape(t.ID)}}
	case run != "" && (!known || t.NeedSay(tx) != nil):
		return web.ErrNotFound
	case run != "" && to == "":
		driver := prepare.DriverOf(tx, t)
		way, say, said = talk.ToDriver, say.With("driver", driver.Handle()), talk.WithDriver(tx, driver.User, t.ID)
		page.Title, page.Hearers = v.P.T("talk.driver_of", "train", t.Number, "name", driver.Name), hearers(v, "", t)
		if driver.Name == "" {
			page.Note = v.P.T("talk.no_driver")
		}
	case len(neighbours) == 0 || to != "" && !slices.Contains(neighbours, to):
		return web.ErrNotFound
	default:
		to = cmp.Or(to, neighbours[0])
		say, said = say.With("to", to), talk.Between(tx, tx.Here, to)
		page.Title, page.Hearers = v.P.T("talk.with", "name", v.Name(to)), hearers(v, to, t)
	}
	if way != talk.FromDriver && !v.Acts {
		page.Note = v.P.T("board.take_duty")
	} else if way != talk.ToNeighbour && !talk.InTouch(tx, t) {
		page.Note = v.P.T("refusal.talk.run_over", "train", t.Number)
	}
	page.Kept = []templates.Pair{{Label: "to", Value: to}, {Label: "run", Value: run}}
	addPhrases(v, page, way, say, t.Number)
	for i, s := range said {
		if i < saidShown || s.Waits() && !talk.Sayings.Lapsed(tx, s) {
			page.Said = append(page.Said, Entry(v, s))
		}
	}
	return nil
}

// hearers lists a dispatcher's neighbours, and the drivers of the chosen train and of those that are moving.
func hearers(v frame.View, to string, chosen border.Train) (links []templates.Link) {
	for _, place := range talk.Neighbours(v.Tx.Net, v.Tx.Here) {
		links = append(links, templates.Link{Text: v.Name(place), Href: "/talk?to=" + url.QueryEscape(place), Current: place == to})
	}
	for _, t := range border.TrainsAt(v.Tx, v.Tx.Here) {
		if t.ID == chosen.ID || !t.Idle(v.Tx) && prepare.DriverOf(v.Tx, t).Name != "" {
			text := v.P.T("talk.driver_of", "train", t.Number, "name", "")
			links = append(links, templates.Link{Text: text, Href: withDriver(t), Current: to == "" && t.ID == chosen.ID})
		}
	}
	return links
}

// addPhrases adds those that have every typed word. A number among the words is taken for the train's.
func addPhrases(v frame.View, page *templates.Talk, way talk.Way, say templates.Action, train string) {
	var words []string
	var typed string
	for word := range strings.FieldsSeq(table.Fold(page.Query)) {
		if strings.Trim(word, "0123456789") == "" && record.IsTrainNumber(word) {
			typed = cmp.Or(typed, word)
		} else {
			words = append(words, word)
		}
	}
	for _, p := range talk.Phrases(way) {
		a, fields := say.With("phrase", p.Code), blanks(p)
		if train == "" && slices.Contains(p.Slots(), "train") {
			a, fields = a.Prefill("train", typed), p.Slots()
		}
		a = asking(a, fields)
		a.Label, a.Asks = p.Blank(cmp.Or(train, typed)), true // Nothing in a long list is sent by one click.
		switch {
		case slices.Contains(p.Slots(), "text"):
			page.Free = append(page.Free, a.As("talk.free."+string(p.Code)))
		case !has(v.P, p, words):
		case p.Asks():
			page.Asks = append(page.Asks, a)
		default:
			page.Tells = append(page.Tells, a)
		}
	}
}

// has looks for the words in all three languages. A long one may differ in its last two letters, as endings do.
func has(p i18n.Printer, phrase talk.Phrase, words []string) bool {
	all := table.Fold(strings.Join(slices.Collect(maps.Values(p.All(phrase.Blank("").Phrase()))), " "))
	return !slices.ContainsFunc(words, func(word string) bool {
		letters := []rune(word)
		return !strings.Contains(all, string(letters[:max(min(len(letters), 5), len(letters)-2)]))
	})
}

// describe shows in a form the question, and the sentence that it will send.
func describe(tx *record.Tx, f frame.Form) (texts []string) {
	if !strings.HasPrefix(f.Command.Name, "talk.") {
		return nil
	}
	train := f.Fixed.Get("train")
	if q, ok := talk.Question(tx, f.Fixed.Get("question")); ok {
		texts, train = about(frame.NewView(tx, f.Printer), q), q.Train
	}
	if p := talk.Code(f.Fixed.Get("phrase")).Lookup(); p.Code != "" {
		texts = append(texts, f.Printer.Value(p.Blank(train)))
	}
	return texts
}
