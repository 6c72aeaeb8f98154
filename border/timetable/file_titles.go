package timetable

import (
	"regexp"
	"slices"
	"strings"

	"kordon/gauge/table"
)

// This file weighs the prose around a plan or a timetable. What bears on the trains is applied if it
// can mean only one thing, and else named.

var (
	// Of a title as [table.Fold] leaves it.
	validWord  = regexp.MustCompile(`(?:^| )(?:valid|effective|ervenyes|hatalyos|дiє|дii|дiисн|чинн|деиств)`)
	runningDay = regexp.MustCompile(`(?:^| )(?:(?:only|except|csak|kiveve|лише|тiльки|крiм|окрiм)(?: |$)|(?:mon|tues|wednes|thurs|fri|satur|sun|week|holi)days|` +
		`weekend|hetfon|kedden|szerdan|csutortokon|penteken|szombat(?:on|i)|vasarnap(?:i|on)|munkanap|hetveg|unnepnap|\S+(?:ках|ередах|ергах|ицях|уботах|едiлях)(?: |$)|будн|вихiдн|святков)`)
	// Of a title as [table.DaysIn] leaves it.
	wholeRange = regexp.MustCompile(`(?i)§(?:\.| ?р\.| року)?(?:-?t[óő]l|-j?[áé]t[óő]l| ?[-–—]| to| until| по| до) ?§`)
	someRange  = regexp.MustCompile(`(?i)§\.? ?(?:[-–—] ?[\d§]|-?j?[áé]?(?:t[óő]l|ig))|(?:\d\.? ?[-–—]|(?:^| )(?:from|until|to|з|із|від|по|до)) ?§`)
)

func (f *reading) nameWarnings() {
	for _, title := range f.Above {
		if table.Warns(title.Text()) {
			title.PassOver("title")
		}
	}
}

// readValidity takes a timetable's first and last day from a title that says "valid from … until …".
func (f *reading) readValidity() {
	f.valid = map[string][2]string{}
	undated := slices.ContainsFunc(f.Rows, func(row table.Row) bool { return row.Cell("valid_from").Blank() || !f.Has("valid_until") })
	for _, title := range f.Above {
		text := title.Text()
		days, rest := table.DaysIn(text)
		folded := table.Fold(rest)
		saysValid := validWord.MatchString(folded)
		period, isPeriod := periodOf(days, rest)
		switch earlier, known := f.valid[title.Sheet()]; {
		case table.Warns(text), runningDay.MatchString(folded):
			title.PassOver("title")
		case saysValid && isPeriod && (!known || earlier == period):
			f.valid[title.Sheet()] = period
		case undated && (saysValid && strings.ContainsAny(rest, "§0123456789") || someRange.MatchString(rest)):
			title.PassOver("title")
		}
	}
}

func periodOf(days []table.Cell, rest string) (period [2]string, ok bool) {
	if len(days) != 2 || !wholeRange.MatchString(rest) {
		return period, false
	}
	for i, day := range days {
		var err error
		if period[i], err = day.Date(); err != nil {
			return period, false
		}
	}
	return period, period[0] <= period[1]
}
