package templates

import (
	"time"

	"kordon/templates/summary"
)

// ReportPage is the report of a period, or the form with what is wrong with its dates.
type ReportPage struct {
	Tabs           []Link
	Periods        []Link
	From, Until    string // As typed.
	Wrong, Why     string // The field that is refused.
	Summary        *summary.Summary
	Earlier, Later string
	PDF, XLSX      string
}

// KindOf returns the type of a date's input. A browser would empty a date field that holds anything else.
func (ReportPage) KindOf(typed string) string {
	if _, err := time.Parse(time.DateOnly, typed); err != nil && typed != "" {
		return "text"
	}
	return "date"
}
