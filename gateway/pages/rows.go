package pages

import (
	"fmt"
	"strconv"

	"kordon/border/record"
	"kordon/templates"
)

// A list of objects is a form's rows: "units.2.name" is the name in the second. An action asks for
// more than the usual few with rowsParam.
const (
	rowsParam = "_rows"
	usualRows = 3
)

func (f form) rowCount(field record.Field) int {
	asked, _ := strconv.Atoi(f.fixed.Get(rowsParam))
	return min(max(asked, usualRows), field.Items)
}

// filledRows returns the rows that have anything in them.
func (f form) filledRows(field record.Field, path string) (any, error) {
	rows := []any{}
	for row := range f.rowCount(field) {
		object, err := f.object(field.Fields, fmt.Sprintf("%s.%d.", path, row+1))
		if err != nil {
			return nil, err
		}
		if len(object) > 0 {
			rows = append(rows, object)
		}
	}
	return rows, nil
}

func (f form) rowInputs(field record.Field, path string) (inputs []templates.Input) {
	for row := range f.rowCount(field) {
		for _, part := range field.Fields {
			in := f.inputFor(part, fmt.Sprintf("%s.%d.%s", path, row+1, part.Name))
			in.Label = fmt.Sprintf("%d. %s", row+1, f.label(path+"."+part.Name))
			in.Required = in.Required && !field.Optional && row == 0
			inputs = append(inputs, in)
		}
	}
	return inputs
}
