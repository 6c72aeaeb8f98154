package dispatch

import (
	"cmp"
	"crypto/rand"
	"net/url"
	"slices"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/templates"
)

// loggedStep is a kind of line in a paper log, and the one that usually comes next.
type loggedStep struct {
	command string
	next    string
	turn    bool // The next one is the other station's.
}

var loggedSteps = []loggedStep{
	{"line.request", "line.grant", true},
	{"line.grant", "line.depart", true},
	{"line.depart", "line.arrive", true},
	{"line.arrive", "line.request", true},
	{"line.refuse", "line.request", true},
	{"line.withdraw", "line.hold", true},
	{"line.hold", "line.request", false},
	{"line.return", "line.request", false},
	{"xray.announce", "line.request", false},
	{"train.cancel", "train.cancel", false},
}

const recentlyEntered = 12

func catchUpPages(s *site) {
	who := record.Who{record.Dispatcher}
	s.Get("/catch-up", who, func(c *gin.Context) error { return s.showCatchUp(c, c.Request.URL.Query(), desk.Outcome{OK: true}) })
	s.Post("/catch-up", who, s.catchUp)
}

// catchUp enters one line of a paper log, and sets the form up for the line that usually follows.
func (s *site) catchUp(c *gin.Context) error {
	i := slices.IndexFunc(loggedSteps, func(step loggedStep) bool { return step.command == c.PostForm("step") })
	if i < 0 {
		return record.Invalid("step", "required", nil)
	}
	f, err := s.FormOf(c, loggedSteps[i].command)
	if err != nil {
		return err
	}
	typed, theirs := f.Typed, f.Typed.Get("whose") == "neighbour"
	f.Fixed = url.Values{"to": {typed.Get("neighbour")}, "irregular": {typed.Get("reason")}}
	if theirs {
		f.Fixed.Set("to", f.Actor.At)
		f.Fixed.Set("heard.place", typed.Get("neighbour"))
		f.Fixed.Set("heard.via", "paper")
	} else {
		f.Fixed["heard.name"] = nil
	}
	if typed.Get("reason") == "" {
		f.Fixed.Del("irregular")
	}
	outcome, err := s.Give(c, f)
	if err != nil {
		return err
	}
	if !outcome.OK {
		return s.showCatchUp(c, typed, outcome)
	}
	next := url.Values{"step": {loggedSteps[i].next}, "whose": {"mine"}}
	if theirs != loggedSteps[i].turn {
		next.Set("whose", "neighbour")
	}
	for _, kept := range []string{"train", "neighbour", "heard.name", "occurred_at", "paper"} {
		next.Set(kept, typed.Get(kept))
	}
	return frame.Redirect(c, "/catch-up?"+next.Encode())
}

func (s *site) showCatchUp(c *gin.Context, typed url.Values, outcome desk.Outcome) error {
	u, _ := web.User(c)
	f := frame.Form{Command: record.Command{Name: "catch_up"}, Actor: u.Actor(), Printer: s.Printer(c), Net: s.Desk.Network(), Typed: typed}
	page := templates.CatchUp{Inputs: catchUpInputs(f), Nonce: rand.Text()}
	if !outcome.OK {
		page.Refusal = &templates.Refusal{Message: outcome.Message[f.Printer.Lang], Clause: outcome.Clause}
		page.Refusal.Beside = frame.Blame(page.Inputs, outcome.Field, page.Refusal.Message)
	}
	err := s.Read(c, func(tx *record.Tx) error {
		var marked []border.Message
		for _, section := range tx.Net.SectionsAt(tx.Here) {
			recent, _ := border.Conversation(tx, section.ID, "", recentlyEntered)
			marked = append(marked, slices.DeleteFunc(recent, func(m border.Message) bool { return !m.Stamp.Marked() })...)
		}
		slices.SortFunc(marked, func(a, b border.Message) int { return cmp.Compare(b.Stamp.Seq, a.Stamp.Seq) })
		page.Entered = s.viewOf(c, tx).messages("entered", slices.CompactFunc(marked, func(a, b border.Message) bool { return a.ID == b.ID }))
		return nil
	})
	if err != nil && outcome.OK { // After a refusal, what was typed matters more than the list.
		return err
	}
	return s.ShowStatus(c, web.Status(outcome), "catch-up", f.Printer.T("catch_up.title"), page)
}

func catchUpInputs(f frame.Form) []templates.Input {
	option := func(name, value, label string) templates.Option {
		return templates.Option{Value: value, Label: label, Chosen: f.Typed.Get(name) == value}
	}
	step := templates.Input{Name: "step", Label: f.Label("step"), Widget: "radios", Required: true}
	for _, logged := range loggedSteps {
		step.Options = append(step.Options, option("step", logged.command, f.Printer.T("command."+logged.command)))
	}
	neighbour := templates.Input{Name: "neighbour", Label: f.Label("neighbour"), Widget: "radios", Required: true}
	for _, section := range f.Net.SectionsAt(f.Actor.At) {
		place := section.Across(f.Actor.At)
		neighbour.Options = append(neighbour.Options, option("neighbour", place, f.Printer.Value(f.Net.NameOf(place))))
	}
	inputs := []templates.Input{neighbour, step}
	for _, field := range []record.Field{
		{Name: "whose", Choices: []string{"mine", "neighbour"}},
		{Name: "train", Kind: record.Train},
		{Name: "occurred_at", Kind: record.Time},
		{Name: "paper"},
		{Name: "heard.name", Optional: true},
		{Name: "gauge", Choices: []string{"1520", "1435"}, Optional: true},
		{Name: "guarded", Kind: record.Flag, Optional: true, Pointer: true},
		{Name: "reason", Optional: true},
	} {
		inputs = append(inputs, f.InputFor(field, field.Name))
	}
	return inputs
}
