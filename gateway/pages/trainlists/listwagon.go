package trainlists

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kordon/border/record"
	"kordon/gauge"
	"kordon/gauge/table"
	"kordon/templates"
)

// This file is the part of the list editor in which one wagon is typed. Its fields are named "w."
// and the column.

// everyday are the columns that are not folded away.
var everyday = []string{"number", "type", "axles", "tare_t", "load_t", "brake"}

// ownColumns belong to one wagon alone. The others stay filled in for the next, which is often alike.
var ownColumns = []string{"number", "position", "danger", "plate", "permit", "notes", "remark"}

func (e *listEditor) wagonIsTyped() bool { return strings.TrimSpace(e.Typed.Get("w.number")) != "" }

// takeWagon puts the typed wagon into the list, if one was typed. It goes through the reader like
// any row of a file.
func (e *listEditor) takeWagon() error {
	if !e.wagonIsTyped() {
		e.view.Replaces = 0
		return nil
	}
	e.view.Typing = true
	var cells []string
	for _, column := range gauge.Columns() {
		values := e.Values("w." + column)
		if column == "notes" {
			values = append(values, e.Values("w.remark")...)
		}
		cells = append(cells, strings.Join(values, ", "))
	}
	var file strings.Builder
	_ = csv.NewWriter(&file).WriteAll([][]string{gauge.Columns(), cells}) // A builder cannot fail.
	one, err := gauge.Read([]byte(file.String()))
	if problem, ok := errors.AsType[*table.Error](err); ok && problem.Column != "" {
		field := "w." + problem.Column
		problem.Row = 0
		return record.Invalid(field, "list_file", record.Facts{"cause": problem})
	} else if err != nil {
		return record.Invalid("w.number", "wagon_number", nil)
	}
	return e.place(one)
}

func (e *listEditor) place(one gauge.List) error {
	list := e.list
	if list.Wagons = slices.Clone(list.Wagons); len(list.Wagons) == 0 {
		list.StatesDanger, list.StatesNotes = one.StatesDanger, one.StatesNotes
	}
	if old := e.view.Replaces; old >= 1 && old <= len(list.Wagons) {
		list.Wagons = slices.Delete(list.Wagons, old-1, old)
	}
	end := len(list.Wagons) + 1
	position, err := end, error(nil)
	if typed := strings.TrimSpace(e.Typed.Get("w.position")); typed != "" {
		position, err = strconv.Atoi(typed)
	}
	if err != nil || position < 1 || position > end || end > gauge.MaxWagons {
		return record.Invalid("w.position", "range", record.Facts{"min": 1, "max": min(end, gauge.MaxWagons)})
	}
	list.Wagons = slices.Insert(list.Wagons, position-1, one.Wagons[0])
	e.change(list)
	e.view.Typing, e.view.Replaces = e.view.Replaces == 0, 0
	e.view.Notice = e.Printer.T("list.page.taken", "position", position, "number", one.Last().Painted())
	for _, column := range ownColumns {
		e.Typed.Del("w." + column)
	}
	return nil
}

// fillWagon opens a wagon of the list in the fields.
func (e *listEditor) fillWagon(position int) {
	list := e.list
	list.StatesDanger = true // Or the field would say "?".
	for _, column := range gauge.Columns() {
		e.Typed.Del("w." + column)
		if value := list.Value(position-1, column, gauge.Plain); value != nil && column != "notes" {
			e.Typed.Set("w."+column, fmt.Sprint(value))
		}
	}
	w := list.Wagons[position-1]
	for _, note := range w.Notes {
		e.Typed.Add("w.notes", string(note))
	}
	e.Typed.Set("w.remark", w.Remark)
	e.Typed.Set("w.position", strconv.Itoa(position))
	e.view.Typing, e.view.Replaces = true, position
}

func (e *listEditor) layOutWagon() {
	for _, column := range append(gauge.Columns(), "remark", "position") {
		name := "w." + column
		in := templates.Input{Name: name, Label: e.Printer.T("list.column." + column), Widget: "text", Value: e.Typed.Get(name)}
		for _, value := range gauge.Values(column) {
			in.Widget = "select"
			in.Options = append(in.Options, templates.Option{
				Value: value, Label: e.Printer.Value(gauge.ValueName(column, value)), Chosen: slices.Contains(e.Typed[name], value),
			})
		}
		switch {
		case column == "notes":
			in.Widget = "checks"
		case column == "number" || column == "position":
			in.Mode = "numeric"
		case gauge.IsQuantity(column):
			in.Mode = "decimal"
		}
		if slices.Contains(everyday, column) {
			e.view.Wagon = append(e.view.Wagon, in)
		} else {
			e.view.More = append(e.view.More, in)
		}
	}
}
