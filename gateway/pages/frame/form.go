package frame

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border"
	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

// Form is a command's form as a request has it. A field of an object is named by its path, such as
// "heard.name".
type Form struct {
	Command      record.Command
	Actor        record.Actor
	Printer      i18n.Printer
	Net          *network.Network
	Fixed        url.Values // By the action that was pressed.
	Typed        url.Values // By the person, or suggested to him.
	drivers      []templates.Option
	undertakings []record.Undertaking
	// hasTrain reports whether a run has that very number. A form without it takes any.
	hasTrain func(number string) bool
}

// FormOf returns a command's form with what the request fixes and types, if the visitor may give it.
func (s *Site) FormOf(c *gin.Context, name string) (Form, error) {
	u, _ := web.User(c)
	command, ok := desk.Command(name)
	if !ok {
		return Form{}, web.ErrNotFound
	}
	command = command.On(s.Desk.Network())
	if _, err := command.Parse(u.Role, nil); record.RuleOf(err) == record.CodeForbidden {
		return Form{}, err
	}
	f := Form{Command: command, Actor: u.Actor(), Printer: s.Printer(c), Net: s.Desk.Network(), Fixed: c.Request.URL.Query(), Typed: url.Values{}}
	for _, field := range command.Input {
		if field.Page == "yes" {
			f.Fixed.Set(field.Name, "true")
		}
	}
	f.hasTrain = func(number string) bool {
		found := true // If the store is down, the desk will say so.
		_ = s.Read(c, func(tx *record.Tx) error { found = len(border.LatestNumbered(tx, number, 1)) > 0; return nil })
		return found
	}
	if c.Request.Method == http.MethodPost {
		if err := c.Request.ParseForm(); err != nil {
			return f, record.Invalid("", "not_form", nil)
		}
		f.Typed = c.Request.PostForm
		return f, nil
	}
	for name, values := range f.Fixed {
		if name, ok := strings.CutPrefix(name, templates.PrefillMark); ok {
			f.Typed[name] = values
		}
	}
	return f, nil
}

// Values returns what a field holds. A fixed value wins over a typed one.
func (f Form) Values(path string) []string {
	if f.Fixed.Has(path) {
		return f.Fixed[path]
	}
	if own := strings.TrimSpace(f.Typed.Get(path + ":text")); own != "" {
		return []string{own}
	}
	return slices.DeleteFunc(slices.Clone(f.Typed[path]), func(v string) bool { return strings.TrimSpace(v) == "" })
}

// Input turns the form into the command's JSON. What it cannot convert it passes on as text, so
// that the desk refuses it in the same words as it would from the API.
func (f Form) Input() ([]byte, error) {
	fields, err := f.Object(slices.Concat(f.Command.Input, f.Command.Away), "")
	if err != nil {
		return nil, err
	}
	for _, name := range f.needed() {
		if fields[name] == nil {
			return nil, record.Invalid(name, "required", nil)
		}
	}
	return json.Marshal(fields)
}

// needed lists the optional fields that the form's action cannot do without.
func (f Form) needed() []string {
	return strings.FieldsFunc(f.Fixed.Get(templates.NeedParam), func(r rune) bool { return r == ',' })
}

// Object converts the fields whose names begin with a prefix.
func (f Form) Object(fields []record.Field, prefix string) (map[string]any, error) {
	object := map[string]any{}
	for _, field := range fields {
		value, err := f.value(field, prefix+field.Name)
		if err != nil {
			return nil, err
		}
		if value != nil {
			object[field.Name] = value
		}
	}
	return object, nil
}

func (f Form) value(field record.Field, path string) (any, error) {
	if field.Kind == record.Object && field.List {
		return f.filledRows(field, path)
	}
	if field.Kind == record.Object || field.Kind == record.Texts {
		object, err := f.Object(f.parts(field, path), path+".")
		if len(object) == 0 {
			return nil, err
		}
		return object, err
	}
	texts, err := f.items(field, path)
	if err != nil {
		return nil, err
	}
	values := make([]any, len(texts))
	for i, text := range texts {
		if values[i], err = f.convert(field, path, text); err != nil {
			return nil, err
		}
	}
	switch {
	case len(values) == 0:
		return nil, nil
	case field.List:
		return values, nil
	}
	return values[0], nil
}

// parts lists the fields of an object; those of a map are whatever the form has under its name.
func (f Form) parts(field record.Field, path string) []record.Field {
	parts := slices.Clone(field.Fields)
	for _, values := range []url.Values{f.Fixed, f.Typed} {
		for name := range values {
			if name, ok := strings.CutPrefix(name, path+"."); ok && field.Kind == record.Texts {
				parts = append(parts, record.Field{Name: name, Kind: record.Text, Optional: true})
			}
		}
	}
	slices.SortStableFunc(parts[len(field.Fields):], func(a, b record.Field) int { return cmp.Compare(a.Name, b.Name) })
	return parts
}
