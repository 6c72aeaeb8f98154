package sheet

import (
	"kordon/gauge"
	"kordon/i18n"
)

// TrainList lays a list out so that [gauge.Read] gives it back, with every column there to be filled in.
func TrainList(p i18n.Printer, train string, list gauge.List) Table {
	t := Table{
		Name: p.T("list.paper.list"), Titles: []string{p.T("list.paper.list") + " " + train}, Landscape: true,
		Columns: []Column{{Title: p.T("list.column.position"), Width: 9}},
	}
	columns := gauge.Columns()
	for _, column := range columns {
		t.Columns = append(t.Columns, Column{Title: p.T("list.column." + column), Width: 16})
	}
	word := func(column, value string) string { return p.Value(gauge.ValueName(column, value)) }
	t.Titles = append(t.Titles, list.Titles(word)...)
	rows := make([]Row, len(list.Wagons))
	for i := range rows {
		rows[i].Cells = []any{i + 1}
		for _, column := range columns {
			rows[i].Cells = append(rows[i].Cells, list.Value(i, column, word))
		}
	}
	t.Rows = Rows(rows)
	return t
}
