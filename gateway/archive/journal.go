package archive

import (
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/replica"
	"kordon/gateway/store"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

// JournalRow words an entry by today's declarations, and shows as it is whatever they no longer have.
func JournalRow(p i18n.Printer, net *network.Network, e store.Entry) templates.JournalRow {
	row := templates.JournalRow{Seq: e.Seq, At: e.At, Actor: e.Actor, Command: e.Command, Title: e.Command, OK: e.OK, Rule: e.Rule}
	row.Board = "/board?entry=" + strconv.FormatInt(e.Seq, 10)
	if net.Place(e.Actor.At) != nil {
		row.Board += "&place=" + url.QueryEscape(e.Actor.At)
	}
	if key := "command." + e.Command; p.Has(key) {
		row.Title = p.T(key)
	}
	var input map[string]json.RawMessage
	_ = json.Unmarshal(e.Input, &input) // The desk journals only objects.
	command, _ := desk.Command(e.Command)
	fields := slices.Concat(command.Input, command.Away)
	for _, name := range slices.Sorted(maps.Keys(input)) {
		fields = append(fields, record.Field{Name: name})
	}
	for _, f := range fields {
		if value, given := input[f.Name]; given {
			delete(input, f.Name)
			label := f.Name
			if key := desk.LabelKey(p, e.Command, f.Name); key != "" {
				label = p.T(key)
			}
			row.Input = append(row.Input, templates.Pair{Label: label, Value: enteredValue(p, net, e.Command, f, value)})
		}
	}
	return row
}

func enteredValue(p i18n.Printer, net *network.Network, command string, f record.Field, value json.RawMessage) string {
	text := string(value)
	_ = json.Unmarshal(value, &text) // What is not a string is shown as its JSON.
	choice := f.Name + "." + text
	switch instant, err := time.Parse(time.RFC3339, text); {
	case f.List:
	case f.Kind == record.Place || f.Kind == record.Railway:
		return p.Value(net.NameOf(text))
	case f.Kind == record.Time && err == nil:
		return p.Moment(instant)
	case f.Kind == record.Flag:
		choice = "flag." + text
	}
	for _, key := range []string{"choice." + command + "." + choice, "choice." + choice} {
		if p.Has(key) {
			return p.T(key)
		}
	}
	return strings.TrimSpace(text)
}

// Forks lists the evidence that two histories differ.
func Forks(app *web.App, c *gin.Context) (shown []templates.Fork, err error) {
	forks, err := replica.Forks(c.Request.Context(), app.Desk.Store())
	for _, f := range forks {
		shown = append(shown, Fork(f))
	}
	return shown, err
}

// Fork words a piece of that evidence.
func Fork(f replica.Fork) templates.Fork {
	what := record.Saying{Key: "sites.fork." + string(f.Kind), Facts: record.Facts{"site": f.Site, "seq": f.Seq, "signed": f.Theirs.Seq}}
	return templates.Fork{ID: f.ID, Found: f.Found, Noted: f.Noted, NotedBy: f.NotedBy, What: what}
}
