package frame

import (
	"cmp"
	"fmt"
	"strconv"

	"kordon/border/record"
	"kordon/templates"
)

// A list of objects is a form's rows: "units.2.name" is the name in the second. An action asks for
// other than the usual few with RowsParam.
const (
	RowsParam = "_rows"
	usualRows = 3
)

// rows returns what the names of each row's fields begin with. A lone row has no number.
func (f Form) rows(field record.Field, path string) (prefixes []string) {
	asked, _ := strconv.Atoi(f.Fixed.Get(RowsParam))
	count := min(cmp.Or(max(asked, 0), usualRows), field.Items)
	if count == 1 {
		return []string{path + "."}
	}
	for row := range count {
		prefixes = append(prefixes, fmt.Sprintf("%s.%d.", path, row+1))
	}
	return prefixes
}

// filledRows returns the rows that have anything in them.
func (f Form) filledRows(field record.Field, path string) (any, error) {
	rows := []any{}
	for _, prefix := range f.rows(field, path) {
		object, err := f.Object(field.Fields, prefix)
		if err != nil {
			return nil, err
		}
		if len(object) > 0 {
			rows = append(rows, object)
		}
	}
	return rows, nil
}

func (f Form) rowInputs(field record.Field, path string) (inputs []templates.Input) {
	rows := f.rows(field, path)
	for row, prefix := range rows {
		for _, part := range field.Fields {
			in := f.InputFor(part, prefix+part.Name)
			if len(rows) > 1 {
				in.Label = fmt.Sprintf("%d. %s", row+1, f.Label(path+"."+part.Name))
			}
			in.Required = in.Required && !field.Optional && row == 0
			inputs = append(inputs, in)
		}
	}
	return inputs
}
