// Package summary lays the report out. Its tables and charts are worked out once, and the page, the
// PDF and the workbook all show those.
package summary

import (
	"slices"
	"strings"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/border/report"
	"kordon/i18n"
	"kordon/templates/chart"
	"kordon/templates/paper"
)

// Summary is a report in words. In a bilingual one, a text's second language is on a second line.
type Summary struct {
	report.Report
	p         i18n.Printer
	net       *network.Network
	bilingual bool
}

// New words a report in the reader's language.
func New(p i18n.Printer, net *network.Network, r report.Report) Summary {
	return Summary{Report: r, p: p, net: net}
}

func (s Summary) text(key string, pairs ...any) string {
	if s.bilingual {
		return paper.Both(s.p, key, pairs...)
	}
	return s.p.T(key, pairs...)
}

func (s Summary) word(fact any) string { return s.text("report.fact", "fact", fact) }

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", " / ") }

func (s Summary) direction(d report.Direction) string {
	return s.text("report.way", "from", s.net.NameOf(d.From), "to", s.net.NameOf(d.To))
}

func (s Summary) crosses() bool { return len(s.Crossings) > 0 }

// Dates names the period.
func (s Summary) Dates() string { return s.word(period(s.Period)) }

func period(p report.Period) any {
	if p.From == p.Until {
		return record.Day(p.From)
	}
	return record.Saying{Key: "report.dates", Facts: record.Facts{"from": record.Day(p.From), "until": record.Day(p.Until)}}
}

// Legend says how the figures are to be read.
func (s Summary) Legend() string {
	return s.text("report.legend", "previous", period(s.Previous), "zone", s.net.Calendar.String())
}

// Caveats says why the figures or their comparison may mislead.
func (s Summary) Caveats() (caveats []string) {
	if !s.Recorded {
		caveats = append(caveats, s.text("report.nothing"))
	}
	if !s.Over {
		caveats = append(caveats, s.text("report.not_over", "time", s.Made))
	}
	if s.Recorded && !s.PreviousRecorded {
		caveats = append(caveats, s.text("report.no_previous"))
	}
	return caveats
}

// Cell is a figure beside that of the previous period. Either is nil if it is not known.
type Cell struct {
	Now, Previous *float64
	p             i18n.Printer
	compared      bool // The previous period has a record.
}

func (s Summary) cell(key string, now, previous report.Figures) Cell {
	c := Cell{Now: columns[key](now), p: s.p, compared: s.PreviousRecorded}
	if s.PreviousRecorded {
		c.Previous = columns[key](previous)
	}
	return c
}

// Text writes the period's figure.
func (c Cell) Text() string { return number(c.p, c.Now) }

// PreviousText writes the previous period's, in brackets, or nothing if there is no comparison.
func (c Cell) PreviousText() string {
	if !c.compared {
		return ""
	}
	return "(" + number(c.p, c.Previous) + ")"
}

func number(p i18n.Printer, v value) string {
	if v == nil {
		return chart.Unknown
	}
	return p.Number(*v)
}

// Headline is a figure of the whole line.
type Headline struct {
	Title string
	Cell
	Missing string // Of how many trains it knows nothing.
}

// Headlines gives the figures that come first.
func (s Summary) Headlines() (headlines []Headline) {
	total := s.Total
	unknown := map[string]int{
		"wagons": total.WagonsUnknown, "gross": total.GrossUnknown, "on_time_share": total.OnTimeUnknown, "mean_wait": total.WaitUnknown,
	}
	for _, key := range s.keys("trains wagons gross run_share on_time_share mean_wait suspended") {
		h := Headline{Title: s.text("report." + key), Cell: s.cell(key, total.Figures, total.Previous)}
		if unknown[key] > 0 {
			h.Missing = s.text("report.missing", "trains", unknown[key])
		}
		headlines = append(headlines, h)
	}
	return headlines
}

// keys lists those of the columns that the line has any use for.
func (s Summary) keys(list string) []string {
	return slices.DeleteFunc(strings.Fields(list), func(key string) bool {
		switch key {
		case "planned_days", "offered", "agreed", "run", "run_share":
			return !s.crosses()
		case "late_notices", "excused":
			return s.net.Figures.Notice.Minutes == 0
		}
		return false
	})
}
