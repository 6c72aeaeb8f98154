package pages

import (
	"cmp"
	"encoding/json"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/gateway/web"
	"kordon/i18n"
	"kordon/templates"
)

// localTime is how a browser writes a time that has no zone.
const localTime = "2006-01-02T15:04"

// form is a command's form as a request has it. A field of an object is named by its path, such as
// "heard.name".
type form struct {
	command record.Command
	actor   record.Actor
	printer i18n.Printer
	net     *network.Network
	fixed   url.Values // By the action that was pressed.
	typed   url.Values // By the person, or suggested to him.
	drivers []templates.Option
}

func (s *site) formOf(c *gin.Context, name string) (form, error) {
	u, _ := web.User(c)
	command, ok := desk.Command(name)
	if !ok {
		return form{}, web.ErrNotFound
	}
	command = command.On(s.Desk.Network())
	if _, err := command.Parse(u.Role, nil); record.RuleOf(err) == record.CodeForbidden {
		return form{}, err
	}
	f := form{command: command, actor: u.Actor(), printer: s.Printer(c), net: s.Desk.Network(), fixed: c.Request.URL.Query(), typed: url.Values{}}
	if c.Request.Method == http.MethodPost {
		if err := c.Request.ParseForm(); err != nil {
			return f, record.Invalid("", "not_form", nil)
		}
		f.typed = c.Request.PostForm
		return f, nil
	}
	for name, values := range f.fixed {
		if name, ok := strings.CutPrefix(name, templates.PrefillMark); ok {
			f.typed[name] = values
		}
	}
	return f, nil
}

func (f form) values(path string) []string {
	if f.fixed.Has(path) {
		return f.fixed[path]
	}
	if own := strings.TrimSpace(f.typed.Get(path + ":text")); own != "" {
		return []string{own}
	}
	return slices.DeleteFunc(slices.Clone(f.typed[path]), func(v string) bool { return strings.TrimSpace(v) == "" })
}

// input turns the form into the command's JSON. What it cannot convert it passes on as text, so
// that the desk refuses it in the same words as it would from the API.
func (f form) input() ([]byte, error) {
	fields, err := f.object(slices.Concat(f.command.Input, f.command.Away), "")
	if err != nil {
		return nil, err
	}
	return json.Marshal(fields)
}

func (f form) object(fields []record.Field, prefix string) (map[string]any, error) {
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

func (f form) value(field record.Field, path string) (any, error) {
	if field.Kind == record.Object && field.List {
		return f.filledRows(field, path)
	}
	if field.Kind == record.Object || field.Kind == record.Texts {
		object, err := f.object(f.parts(field, path), path+".")
		if len(object) == 0 {
			return nil, err
		}
		return object, err
	}
	texts := f.values(path)
	if field.List && len(texts) == 1 && field.Kind != record.Note {
		texts = strings.FieldsFunc(texts[0], func(r rune) bool { return r == ',' || r == ';' })
	}
	values := make([]any, len(texts))
	for i, text := range texts {
		var err error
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
func (f form) parts(field record.Field, path string) []record.Field {
	parts := slices.Clone(field.Fields)
	for _, values := range []url.Values{f.fixed, f.typed} {
		for name := range values {
			if name, ok := strings.CutPrefix(name, path+"."); ok && field.Kind == record.Texts {
				parts = append(parts, record.Field{Name: name, Kind: record.Text, Optional: true})
			}
		}
	}
	slices.SortStableFunc(parts[len(field.Fields):], func(a, b record.Field) int { return cmp.Compare(a.Name, b.Name) })
	return parts
}

// plainNumber undoes how people write numbers here: spaces between thousands, and a decimal comma.
var plainNumber = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", ",", ".", "−", "-")

func (f form) convert(field record.Field, path, text string) (any, error) {
	switch field.Kind {
	case record.Flag:
		if yes, err := strconv.ParseBool(text); err == nil {
			return yes, nil
		}
	case record.Integer, record.Number:
		if x, err := strconv.ParseFloat(plainNumber.Replace(text), 64); err == nil && !math.IsInf(x, 0) && !math.IsNaN(x) {
			return x, nil
		}
	case record.Decimal:
		return plainNumber.Replace(text), nil
	case record.Time:
		return f.instant(path, text)
	default:
	}
	return text, nil
}

// readings lists what a time as typed can mean on the station's clock, if it is one.
func (f form) readings(text string) (instants []time.Time, local bool) {
	for _, layout := range []string{localTime, localTime + ":05"} {
		if wall, err := time.Parse(layout, text); err == nil {
			return network.Instants(wall, f.printer.Zone), true
		}
	}
	return nil, false
}

func (f form) instant(path, text string) (any, error) {
	instants, local := f.readings(text)
	switch {
	case !local:
		return text, nil
	case len(instants) == 0:
		return nil, record.Invalid(path, "skipped_time", nil)
	case len(instants) == 1:
		return instants[0], nil
	}
	for _, t := range instants {
		if f.typed.Get(path+":fold") == t.Format(time.RFC3339) {
			return t, nil
		}
	}
	return nil, record.Invalid(path, "repeated_time", nil)
}
