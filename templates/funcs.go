package templates

import (
	"html/template"
	"strings"
	"time"

	"kordon/border/network"
	"kordon/i18n"
)

// funcs are what a page can call. Each writes in the reader's language and on his clock.
func (r reader) funcs() template.FuncMap {
	p := r.printer
	return template.FuncMap{
		"t":        p.T,     // t "key" "fact" value …
		"say":      p.Value, // Any fact: a phrase, a name, a number, a list.
		"lang":     func() i18n.Lang { return p.Lang },
		"in":       p.In, // (in "uk").T "key"
		"on":       func(post string) i18n.Printer { return p.On(r.net.Zone(post)) },
		"net":      func() *network.Network { return r.net },
		"name":     func(id string) string { return r.net.NameOf(id).In(string(p.Lang)) },
		"clock":    p.Clock,
		"zoned":    p.ZonedClock,
		"dated":    func(post string, t time.Time, day string) string { return dated(p.On(r.net.Zone(post)), t, day) },
		"moment":   p.Moment,
		"exactly":  p.Exactly,
		"date":     p.Date,
		"day":      p.Day,
		"month":    p.Month,
		"duration": p.Duration,
		"minutes":  func(n int) string { return p.Duration(time.Duration(n) * time.Minute) },
		"number":   p.Number,
		"money":    p.Money,
		"iso":      func(t time.Time) string { return t.UTC().Format(time.RFC3339) },
		"clause":   func(clause string) string { return ClauseName(p, clause) },
		"asset":    AssetPath,
		"do":       Do,
		"ask":      Ask,
		"label":    func(a Action) string { return p.Text(a.Label.Phrase()) },
		"list":     func(items ...any) []any { return items },
		"add":      func(a, b int) int { return a + b },
	}
}

// dated writes a time with its zone, and with its date unless that is the given day on this clock too.
func dated(p i18n.Printer, t time.Time, day string) string {
	if network.Day(t, p.Zone) != day {
		return p.Moment(t)
	}
	return p.ZonedClock(t)
}

// ClauseName cites the unnumbered general provisions by their name, not by Kordon's numbers for them.
func ClauseName(p i18n.Printer, clause string) string {
	if len(clause) > 1 && clause[0] == 'G' && strings.Trim(clause[1:], "0123456789") == "" {
		return p.T("page.general_provisions")
	}
	return p.T("page.clause", "clause", clause)
}
