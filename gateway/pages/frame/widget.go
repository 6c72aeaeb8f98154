package frame

import (
	"slices"
	"strings"
	"time"

	"kordon/border/record"
	"kordon/gateway/desk"
	"kordon/templates"
)

// mostRadios is the most choices that are shown all at once.
const mostRadios = 4

var widgets = map[record.Kind]string{
	record.Note: "textarea", record.Document: "textarea",
	record.Date: "date", record.Month: "month", record.Clock: "time", record.Time: "datetime-local",
}

// InputFor picks a field's widget. Nothing is chosen beforehand unless the action suggests it, or
// it is the network's only gauge.
func (f Form) InputFor(field record.Field, path string) templates.Input {
	in := templates.Input{
		Name: path, Label: f.Label(path), Widget: "text", Required: !field.Optional, Value: strings.Join(f.Values(path), ", "),
	}
	if key := desk.LabelKey(f.Printer, f.Command.Name, path) + ".hint"; f.Printer.Has(key) {
		in.Hint = f.Printer.T(key)
	}
	if key := "needed." + f.Command.Name + "." + path; f.Printer.Has(key) {
		in.When = f.Printer.T(key)
	} else if path == "paper" && !f.Command.Is(record.Report) {
		in.When = f.Printer.T("needed.paper")
	}
	choices := f.choices(field, path)
	for _, value := range choices {
		sole := len(choices) == 1 && field.Name == "gauge" && in.Required
		in.Options = append(in.Options, templates.Option{
			Value: value, Label: f.Choice(field, value), Chosen: sole || slices.Contains(f.Typed[path], value),
		})
	}
	switch {
	case field.Kind == record.Flag && field.Optional && !field.Pointer:
		in.Widget = "checkbox"
	case len(field.Suggest) > 0:
		in.Widget = "coded"
		if slices.Contains(field.Suggest, in.Value) {
			in.Value = ""
		}
	case len(in.Options) > 0 && field.List:
		in.Widget = "checks"
	case len(in.Options) > 0 && len(in.Options) <= mostRadios && in.Required:
		in.Widget = "radios"
	case len(in.Options) > 0:
		in.Widget = "select"
	case widgets[field.Kind] != "" && !field.List:
		in.Widget = widgets[field.Kind]
	case field.Kind == record.Integer && field.Min >= 0 && !field.List:
		in.Mode = "numeric"
	case field.Kind == record.Number && field.Min >= 0 && !field.List:
		in.Mode = "decimal"
	default:
		in.Options = f.suggestions(field)
	}
	if field.Kind == record.Time {
		f.onStationClock(&in)
	}
	return in
}

func (f Form) choices(field record.Field, path string) (ids []string) {
	if field.Kind == record.Company {
		for _, u := range f.undertakings {
			ids = append(ids, u.Code)
		}
		return ids
	}
	if field.Name == "gauge" {
		for _, g := range f.Net.Gauges() {
			ids = append(ids, g.String())
		}
		return ids
	}
	switch field.Kind {
	case record.Flag:
		return []string{"true", "false"}
	case record.Railway:
		for _, r := range f.Net.Railways {
			ids = append(ids, r.ID)
		}
	case record.Place:
		for _, p := range f.Net.Places {
			if across := f.Net.Crosses(f.Actor.At, p.ID); field.Own && across || field.Other && !across {
				continue
			}
			if path != "heard.place" || f.Net.SectionTo(f.Actor.At, p.ID) != nil {
				ids = append(ids, p.ID)
			}
		}
	default:
		ids = slices.Concat(field.Choices, field.Suggest)
	}
	return ids
}

func (f Form) suggestions(field record.Field) (options []templates.Option) {
	if field.TakesDriver() {
		return f.drivers
	}
	if field.Name == "undertaking" {
		for _, u := range f.undertakings {
			options = append(options, templates.Option{Value: u.Code, Label: u.Name})
		}
	}
	if place := f.Net.Place(f.Actor.At); place != nil && field.Name == "track" {
		for _, t := range place.Tracks {
			options = append(options, templates.Option{Value: t.ID, Label: f.Printer.Value(t.Gauges)})
		}
	}
	return options
}

// onStationClock says which clock a time is on, and asks which is meant of one that comes twice.
func (f Form) onStationClock(in *templates.Input) {
	in.Hint = strings.TrimSpace(f.Printer.T("form.station_time", "zone", f.Printer.Zone.String()) + " " + in.Hint)
	fold := f.Typed.Get(in.Name + ":fold")
	if t, err := time.Parse(time.RFC3339, in.Value); err == nil {
		in.Value, fold = t.In(f.Printer.Zone).Format(localTime), t.UTC().Truncate(time.Minute).Format(time.RFC3339)
	}
	if instants, _ := f.readings(in.Value); len(instants) > 1 {
		for i, t := range instants {
			label := f.Printer.T([]string{"form.fold.first", "form.fold.second"}[i], "time", record.TimeOfDay(t))
			in.Folds = append(in.Folds, templates.Option{Value: t.Format(time.RFC3339), Label: label, Chosen: fold == t.Format(time.RFC3339)})
		}
	}
}
