package frame

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/web"
	"kordon/templates"
)

// showForm shows a command's form, with the refusal if the outcome is one.
func (s *Site) showForm(c *gin.Context, f Form, outcome desk.Outcome) error {
	view := s.FormView(c, f, outcome)
	return s.ShowStatus(c, web.Status(outcome), "command", view.Title, view)
}

// FormView lays a form out, with the refusal if the outcome is one.
func (s *Site) FormView(c *gin.Context, f Form, outcome desk.Outcome) templates.Form {
	p, key := f.Printer, "command."+f.Command.Name
	view := templates.Form{Title: p.T(key), Action: c.Request.URL.RequestURI(), Back: back(c), Nonce: rand.Text()}
	if step := "step." + c.Query(templates.StepParam); p.Has(step) {
		view.Title = p.T(step)
	}
	if p.Has(key + ".help") {
		view.Help = p.T(key + ".help")
	}
	if outcome.Rule == web.CodeUnavailable {
		view.Nonce = c.PostForm("_nonce") // It may have been done; under the same key it is not done twice.
	} else {
		view.Subjects, f.drivers, f.undertakings = s.subjects(c, f), s.drivers(c, f), s.undertakings(c, f)
		s.describe(c, f, &view)
	}
	view.Inputs = f.Inputs(f.Command.Input, "", &view)
	view.Away = f.Inputs(f.awayFields(), "", &view)
	needed := func(in templates.Input) bool { // What the action is about, such as the neighbour's name, is no extra.
		return f.Fixed.Has("heard.place") && strings.HasPrefix(in.Name, "heard.") || slices.Contains(f.needed(), in.Name)
	}
	for _, in := range view.Away {
		if in.Required = true; needed(in) {
			view.Inputs = append(view.Inputs, in)
		}
	}
	view.Away = slices.DeleteFunc(view.Away, needed)
	view.AwayHeard = slices.ContainsFunc(view.Away, func(in templates.Input) bool { return strings.HasPrefix(in.Name, "heard.") })
	if !outcome.OK {
		view.Refusal = &templates.Refusal{Message: outcome.Message[p.Lang], Clause: outcome.Clause}
		view.Refusal.Beside = Blame(view.Inputs, outcome.Field, view.Refusal.Message) || Blame(view.Away, outcome.Field, view.Refusal.Message)
		view.Refusal.Message = strings.Replace(view.Refusal.Message, " ("+outcome.Field+"):", ":", 1) // That name is for programs.
	}
	if slices.ContainsFunc(f.Command.Input, func(in record.Field) bool { return in.Page == "entry" && in.Name == outcome.Field }) {
		view.Stale, view.Inputs = true, nil
	}
	view.AwayOpen = slices.ContainsFunc(view.Away, func(in templates.Input) bool { return in.Error != "" || len(f.Values(in.Name)) > 0 })
	return view
}

// Blame puts a refusal beside its field, where it need not name the field again.
func Blame(inputs []templates.Input, field, message string) bool {
	i := slices.IndexFunc(inputs, func(in templates.Input) bool { return in.Name == field })
	if i >= 0 {
		_, why, _ := strings.Cut(message, "("+field+"): ")
		inputs[i].Error = cmp.Or(why, message)
	}
	return i >= 0
}

func (f Form) awayFields() []record.Field {
	return slices.DeleteFunc(slices.Clone(f.Command.Away), func(field record.Field) bool {
		return field.Name == "heard" && f.Actor.Role != record.Dispatcher
	})
}

// subjects words the messages that a dispatcher's command is about. A change or a restriction has
// its message's id. A read-back shows none: it is to come from what was heard.
func (s *Site) subjects(c *gin.Context, f Form) (texts []string) {
	if f.Actor.Role != record.Dispatcher || f.Command.Name == "message.readback" {
		return nil
	}
	_ = s.Read(c, func(tx *record.Tx) error { // The form is of use without them.
		for _, name := range []string{"message", "report", "notice", "change", "restriction", "order", "fault"} {
			if m, ok := border.Messages.Get(tx, f.Fixed.Get(name)); ok {
				texts = append(texts, f.Printer.Value(m.Saying(tx.Net)))
			}
		}
		return nil
	})
	return texts
}

// describe adds what the other pages say of the form's subject, and ties the form to the entry as of
// which they said it.
func (s *Site) describe(c *gin.Context, f Form, view *templates.Form) {
	_ = s.Read(c, func(tx *record.Tx) error { // The form is of use without them.
		for _, describe := range s.Describers {
			view.Subjects = append(view.Subjects, describe(tx, f)...)
		}
		for _, field := range f.Command.Input {
			if action := *c.Request.URL; field.Page == "entry" && !f.Fixed.Has(field.Name) {
				action.RawQuery = strings.TrimPrefix(fmt.Sprintf("%s&%s=%d", action.RawQuery, field.Name, tx.Seq), "&")
				view.Action = action.RequestURI()
			}
		}
		return nil
	})
}

// drivers suggests the drivers who have an account, and so can read their papers on a phone.
func (s *Site) drivers(c *gin.Context, f Form) (options []templates.Option) {
	if !f.Command.NamesDriver() {
		return nil
	}
	drivers, _ := s.Accounts.Drivers(c.Request.Context()) // A name can be typed without them.
	for _, d := range drivers {
		options = append(options, templates.Option{Value: d.User, Label: d.Name})
	}
	return options
}

// undertakings are the choices of a command's operator.
func (s *Site) undertakings(c *gin.Context, f Form) (all []record.Undertaking) {
	if slices.ContainsFunc(f.Command.Input, func(field record.Field) bool { return field.Kind == record.Company || field.Name == "undertaking" }) {
		_ = s.Read(c, func(tx *record.Tx) error { all = record.Undertakings.Find(tx, record.All); return nil }) // A code can be typed without them.
	}
	return all
}

// Inputs lists the fields that are to be filled in, and adds the fixed ones to the view.
func (f Form) Inputs(fields []record.Field, prefix string, view *templates.Form) (inputs []templates.Input) {
	for _, field := range fields {
		switch path := prefix + field.Name; {
		case field.Page != "":
		case field.Kind == record.Object && field.List:
			inputs = append(inputs, f.rowInputs(field, path)...)
		case field.Kind == record.Object || field.Kind == record.Texts:
			parts := f.parts(field, path)
			for i := range parts {
				parts[i].Optional = parts[i].Optional || field.Optional && !slices.Contains(f.needed(), path)
			}
			inputs = append(inputs, f.Inputs(parts, path+".", view)...)
		case f.Fixed.Has(path) && field.Kind != record.ID:
			view.Fixed = append(view.Fixed, templates.Pair{Label: f.Label(path), Value: f.shown(field, path)})
		case f.Fixed.Has(path) || !f.offers(field, path):
		default:
			field.Optional = field.Optional && !slices.Contains(f.needed(), path)
			inputs = append(inputs, f.InputFor(field, path))
		}
	}
	return inputs
}

// offers leaves out what an action has no use for, and ids, which nobody types if he need not.
func (f Form) offers(field record.Field, path string) bool {
	only := f.Fixed.Get(templates.OnlyParam)
	own := slices.ContainsFunc(f.Command.Input, func(in record.Field) bool { return strings.HasPrefix(path+".", in.Name+".") })
	switch {
	case !field.Optional || len(f.Values(path)) > 0:
		return true
	case only != "" && own:
		field, _, _ := strings.Cut(path, ".")
		return slices.Contains(strings.Split(only, ","), field)
	}
	return field.Kind != record.ID && (field.Name != "date" || !f.Fixed.Has("train"))
}

// Label names a field.
func (f Form) Label(path string) string {
	if key := desk.LabelKey(f.Printer, f.Command.Name, path); key != "" {
		return f.Printer.T(key)
	}
	return path[strings.Index(path, ".")+1:] // The key of a map is its own label.
}

// Choice words one of a field's values.
func (f Form) Choice(field record.Field, value string) string {
	if field.Kind == record.Place || field.Kind == record.Railway {
		return f.Printer.Value(f.Net.NameOf(value))
	}
	if i := slices.IndexFunc(f.undertakings, func(u record.Undertaking) bool { return u.Code == value }); i >= 0 && field.Kind == record.Company {
		return value + " – " + f.undertakings[i].Name
	}
	for _, key := range []string{
		"choice." + f.Command.Name + "." + field.Name + "." + value, "choice." + field.Name + "." + value,
		"choice." + string(field.Kind) + "." + value, "reason." + value, "f2.choice." + value,
	} {
		if f.Printer.Has(key) && len(f.Printer.Fields(key)) == 0 {
			return f.Printer.T(key)
		}
	}
	return value
}

func (f Form) shown(field record.Field, path string) string {
	value := f.Fixed.Get(path)
	if t, err := time.Parse(time.RFC3339, value); err == nil {
		return f.Printer.Moment(t)
	}
	if field.Kind == record.Date {
		return f.Printer.Day(value)
	}
	if field.Kind == record.Month {
		return f.Printer.Month(value)
	}
	return f.Choice(field, value)
}
