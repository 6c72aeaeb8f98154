package table

import "strings"

// habits are what the clear cells of a table tell about its ambiguous ones.
type habits struct {
	points map[string]string // The decimal marks seen under each key, and under "" those of all.
	orders [orders]bool      // How its dates run, apart from those that begin with a full year.
	money  map[string]bool   // By key: see [Column.Money].
}

// habits looks through the table when a cell first needs it.
func (c Cell) habits() habits {
	if c.part == nil {
		return habits{}
	}
	t := c.part.table
	if t.habits == nil {
		t.habits = &habits{points: map[string]string{}, money: map[string]bool{}}
		for _, column := range t.layout.Columns {
			t.habits.money[column.Key] = column.Money
		}
		for _, row := range t.Rows {
			for _, h := range row.part.headings {
				if s := row.line.slot(h.index); h.key != "" && s.kind == plain && strings.ContainsAny(s.text, ".,/-") {
					t.habits.observe(h.key, s.text)
				}
			}
		}
	}
	return *t.habits
}

func (h *habits) observe(key, text string) {
	number, _ := cutUnit(text)
	if values, point := readings(number); len(values) == 1 {
		keys := []string{key, ""}
		if clock.MatchString(text) && point == "." && !h.money[key] { // "12.15" may be a time, so it speaks only for its column.
			keys = keys[:1]
		}
		for _, key := range keys {
			if !strings.Contains(h.points[key], point) {
				h.points[key] += point
			}
		}
		return
	}
	first, _, _ := strings.Cut(text, " ")
	if days := readDay(first); len(days) == 1 && days[0].order != certain {
		h.orders[days[0].order] = true
	}
}

// points returns the decimal marks of the cell's column, or else of its table.
func (c Cell) points() string {
	points := c.habits().points
	if own := points[c.column.key]; own != "" {
		return own
	}
	return points[""]
}
