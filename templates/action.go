package templates

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"kordon/border/offer"
	"kordon/border/record"
)

// What an action's address says besides the fields that it fixes.
const (
	PrefillMark = "~"     // Before a field's name: a value that can be changed.
	OnlyParam   = "_only" // The fields to show, separated by commas.
	NeedParam   = "_need" // The optional fields that must be filled in, separated by commas.
	ThenParam   = "_then" // Where to go afterwards; {id}, {closed} and {kept} stand for the result's.
	StepParam   = "_step" // The form's title, if the button does not have the command's name: its key after "step.".
)

// Action offers a command on a page, through the part "action". It is a value: each method returns
// a changed copy, so that calls can be chained in Go and in templates alike.
type Action struct {
	Command string
	Label   record.Saying
	Asks    bool   // It opens the command's form instead of giving the command.
	Style   string // A class: "primary", "danger" or none.

	query string
}

// Do is a button that gives a command in one click. The fields come as name, value, name, value;
// blank ones are left out.
func Do(command string, fields ...any) Action {
	return Action{Command: command, Label: record.Saying{Key: "command." + command}}.With(fields...)
}

// Ask is a link to a command's form, with some of its fields fixed.
func Ask(command string, fields ...any) Action {
	a := Do(command, fields...)
	a.Asks = true
	return a
}

// Offered turns the steps of an offer into actions.
func Offered(steps ...offer.Step) (actions []Action) {
	for _, s := range steps {
		a := Do(s.Command, s.With...).Prefill(s.Suggest...)
		if a.Label, a.Asks = s.Label, s.Form; s.Asks != nil {
			a = a.Only(s.Asks...)
		}
		if a = a.With(NeedParam, strings.Join(s.Needs, ",")); s.Prints {
			a = a.Then("/api/v1/orders/{id}/pdf")
		}
		if step, named := strings.CutPrefix(s.Label.Key, "step."); named && s.Form {
			if len(s.Label.Facts) > 0 { // The form does not get them, so it may have a text without.
				step += ".title"
			}
			a = a.With(StepParam, step)
		}
		switch s.Weight {
		case offer.Usual:
			a = a.Primary()
		case offer.Urgent, offer.Grave:
			a = a.Danger()
		}
		actions = append(actions, a)
	}
	return actions
}

// With fixes more fields.
func (a Action) With(fields ...any) Action { return a.set("", fields) }

// Prefill suggests values that can be changed in the form.
func (a Action) Prefill(fields ...any) Action { return a.set(PrefillMark, fields) }

// Only shows just the named fields, and the required ones.
func (a Action) Only(fields ...string) Action {
	return a.With(OnlyParam, strings.Join(fields, ",")+",")
}

// Then goes on to another page once the command is done.
func (a Action) Then(path string) Action { return a.With(ThenParam, path) }

// As labels the action with another text than the command's name.
func (a Action) As(key string, facts ...any) Action {
	a.Label = record.Saying{Key: key, Facts: record.Facts{}}
	for i := 0; i+1 < len(facts); i += 2 {
		a.Label.Facts[fmt.Sprint(facts[i])] = facts[i+1]
	}
	return a
}

// Primary marks the usual next step.
func (a Action) Primary() Action { a.Style = "primary"; return a }

// Danger marks a step that stops or undoes something.
func (a Action) Danger() Action { a.Style = "danger"; return a }

// Href returns the address that shows the form and takes the command.
func (a Action) Href() string {
	return strings.TrimSuffix("/do/"+a.Command+"?"+strings.TrimPrefix(a.query, "&"), "?")
}

func (a Action) set(mark string, fields []any) Action {
	for i := 0; i+1 < len(fields); i += 2 {
		if value := formValue(fields[i+1]); value != "" {
			a.query += "&" + mark + url.QueryEscape(fmt.Sprint(fields[i])) + "=" + url.QueryEscape(value)
		}
	}
	return a
}

func formValue(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case time.Time:
		if value.IsZero() {
			return ""
		}
		return value.UTC().Format(time.RFC3339)
	case *float64:
		if value == nil {
			return ""
		}
		return fmt.Sprint(*value)
	}
	return fmt.Sprint(value)
}
