package summary

import (
	"slices"

	"kordon/templates/chart"
)

// Charts draws what there is to draw: a chart without a bar is left out.
func (s Summary) Charts() (figures []chart.Figure) {
	var days, directions []line
	for _, day := range s.Total.Days {
		days = append(days, line{now: figuresOf(day)})
	}
	for _, d := range s.Directions() {
		directions = append(directions, line{labels: []string{s.direction(d)}, now: d.Figures, previous: d.Previous})
	}
	causes := s.byCause(line{labels: []string{""}, now: s.Total.Figures, previous: s.Total.Previous})

	byDay := func(title, list string) {
		if all := s.series(days, list); len(days) > 1 && drawn(all) {
			figures = append(figures, chart.Days(s.p, s.text(title), s.Days(), all...))
		}
	}
	byRow := func(title string, lines []line, all []chart.Series) {
		labels := make([]string, len(lines))
		for i, l := range lines {
			labels[i] = oneLine(l.labels[len(l.labels)-1])
		}
		if drawn(all) {
			figures = append(figures, chart.Rows(s.p, s.text(title), labels, all...)...)
		}
	}
	byDay("report.chart.wagons_by_day", "wagons agreed")
	byDay("report.chart.trains_by_day", "trains on_time")
	byRow("report.trains", directions, s.compared(directions, "trains"))
	if s.crosses() {
		byRow("report.wagons", directions, s.compared(directions, "wagons"))
		byRow("report.table.plan", directions, s.series(directions, "run agreed offered"))
		byRow("report.mean_wait", directions, s.compared(directions, "mean_wait"))
	}
	byRow("report.chart.delays", causes, s.compared(causes, "delay_minutes"))
	return figures
}

// series has one for each of the columns of which anything is known.
func (s Summary) series(lines []line, list string) (all []chart.Series) {
	for _, key := range s.keys(list) {
		one := chart.Series{Name: oneLine(s.text("report." + key))}
		for _, l := range lines {
			one.Values = append(one.Values, columns[key](l.now))
		}
		if slices.ContainsFunc(one.Values, func(v value) bool { return v != nil }) {
			all = append(all, one)
		}
	}
	return all
}

// compared has one column's series of each period.
func (s Summary) compared(lines []line, key string) []chart.Series {
	now, previous := chart.Series{Name: oneLine(s.Dates())}, chart.Series{Name: oneLine(s.word(period(s.Previous)))}
	for _, l := range lines {
		c := s.cell(key, l.now, l.previous)
		now.Values, previous.Values = append(now.Values, c.Now), append(previous.Values, c.Previous)
	}
	if !s.PreviousRecorded {
		return []chart.Series{now}
	}
	return []chart.Series{now, previous}
}

func drawn(all []chart.Series) bool {
	return slices.ContainsFunc(all, func(s chart.Series) bool {
		return slices.ContainsFunc(s.Values, func(v value) bool { return v != nil && *v > 0 })
	})
}
