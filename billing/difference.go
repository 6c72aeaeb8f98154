package billing

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge/table"
)

// Difference is a point on which the two lists disagree. Its values are facts for a printer.
type Difference struct {
	Field        Aspect
	Ours, Theirs any // Ours is nil where we have nothing, such as an amount without a tariff.
}

func (e *Entry) differ(field Aspect, ours, theirs any) {
	if !slices.ContainsFunc(e.Differences, func(d Difference) bool { return d.Field == field }) {
		e.Differences = append(e.Differences, Difference{field, ours, theirs})
	}
}

// figure notes a comparison that can earn the word "matched".
func (e *Entry) figure(field Aspect, same bool, ours, theirs any) {
	if !slices.Contains(e.Compared, field) {
		e.Compared = append(e.Compared, field)
	}
	if !same {
		e.differ(field, ours, theirs)
	}
}

// accounts are our side of a comparison.
type accounts struct {
	Prices
	tx      *record.Tx
	settled map[string]map[string][]Charge // By statement and job, so that each statement is read once.
}

// charges lists a job's as they were settled, or else as they come out now.
func (a accounts) charges(j Job) []Charge {
	if j.Statement == "" {
		return a.Charges(j)
	}
	if a.settled[j.Statement] == nil {
		s, _ := Statements.Get(a.tx, j.Statement)
		byJob := map[string][]Charge{}
		for _, c := range s.Charges {
			byJob[c.Job] = append(byJob[c.Job], c)
		}
		a.settled[j.Statement] = byJob
	}
	return a.settled[j.Statement][j.ID]
}

func (e *Entry) compare(ours accounts) {
	j, cost := e.Job, ours.Total(e.Job)
	items := map[string]bool{}
	for _, l := range e.lines {
		// Under "Item" a list may just count its rows, which does not make two of them different charges.
		items[strings.TrimFunc(table.Fold(l.item), func(r rune) bool { return !unicode.IsLetter(r) })] = true
	}
	if len(items) < len(e.lines) {
		e.differ("listed", 1, len(e.lines)-len(items)+1)
	}
	for _, l := range e.lines {
		e.compareNames(ours.tx, l)
		e.compareCurrency(l, cost.Currency)
		e.compareTimes(l)
	}
	e.compareSum("minutes", decimal.NewFromInt(int64(j.Minutes())))
	e.compareSum("km", j.Km())
	e.compareSum("km_in", asTyped(j.KmIn))
	e.compareSum("km_out", asTyped(j.KmOut))
	if theirs, given := e.sum("amount"); given && cost.Currency == "" {
		e.differ("amount", nil, theirs)
	} else if given {
		e.figure("amount", theirs.Equal(cost.Amount.Decimal), cost.Amount.Round(2), theirs)
	}
	if slices.ContainsFunc(e.lines, line.showsPricing) {
		e.comparePricing(ours.charges(j))
	}
}

func (e *Entry) compareNames(tx *record.Tx, l line) {
	j := e.Job
	if l.struck != "" {
		e.differ("state", j.State, l.struck)
	}
	if l.locomotive != "" && record.Fold(l.locomotive) != record.Fold(j.Locomotive) {
		e.differ("locomotive", j.Locomotive, l.locomotive)
	}
	if l.job != "" && l.job != j.ID {
		e.differ("job", j.ID, l.job)
	}
	for _, party := range [][2]string{{"place", j.Place}, {"supplier", j.Supplier}, {"debtor", j.User}} {
		if theirs := l.names[party[0]]; theirs != "" && theirs != party[1] {
			e.differ(Aspect(party[0]), tx.Net.NameOf(party[1]), tx.Net.NameOf(theirs))
		}
	}
	switch theirs := Kind(l.names["kind"]); theirs {
	case "", j.Kind:
	case Extra, Shunting, Borrowed:
		e.differ("kind", j.Kind, theirs)
	default:
		e.differ("kind", j.Kind, string(theirs))
	}
	if theirs := l.names["gauge"]; theirs != "" && theirs != j.Gauge.String() {
		e.differ("gauge", j.Gauge.String(), theirs)
	}
}

func (e *Entry) compareCurrency(l line, ours string) {
	for _, theirs := range l.currencies {
		if theirs != ours {
			e.differ("currency", ours, theirs)
		}
	}
	if _, priced := l.figures["amount"]; priced && len(l.currencies) == 0 && len(l.titled) > 0 && !slices.Contains(l.titled, ours) {
		e.differ("currency", ours, l.titled)
	}
}

func (e *Entry) sum(key string) (sum decimal.Decimal, given bool) {
	for _, l := range e.lines {
		if figure, ok := l.figures[key]; ok {
			sum, given = sum.Add(figure), true
		}
	}
	return sum, given
}

func (e *Entry) compareSum(key string, ours decimal.Decimal) {
	if theirs, given := e.sum(key); given {
		e.figure(Aspect(key), theirs.Equal(ours), shortest(ours), shortest(theirs))
	}
}

// shortest drops the zeros that converting a unit leaves behind the point.
func shortest(d decimal.Decimal) decimal.Decimal {
	return decimal.RequireFromString(d.Round(6).String())
}

func (l line) showsPricing() bool {
	_, billed := l.figures["billed_minutes"]
	_, rate := l.figures["rate"]
	return billed || rate
}

// comparePricing checks how an amount is said to come about. A line that does not tell which
// charge it is may give the rate of either.
func (e *Entry) comparePricing(charges []Charge) {
	var minutes decimal.Decimal
	for _, c := range charges {
		if c.Item == ForTime {
			minutes = c.Quantity
		}
	}
	e.compareSum("billed_minutes", minutes)
	for _, l := range e.lines {
		theirs, given := l.figures["rate"]
		var rates []decimal.Decimal
		for _, c := range charges {
			if c.Item == Item(l.item) || c.Item != ForAdjustment && l.item != string(ForTime) && l.item != string(ForRunning) {
				rates = append(rates, c.Rate)
			}
		}
		if given && !slices.ContainsFunc(rates, theirs.Equal) {
			e.differ("rate", rates, theirs)
		}
	}
}

func (e *Entry) compareTimes(l line) {
	from, until := e.Job.From.In(cmp.Or(l.from.Zone.Location, l.zone)), e.Job.Until.In(cmp.Or(l.until.Zone.Location, l.zone))
	e.compareTime("from", l.from, from, l.began(e.Job))
	e.compareTime("until", l.until, until, l.ended(e.Job))
	// Work over midnight may be dated by either day.
	if !l.date.IsZero() && !l.date.Equal(dayOf(from)) && !l.date.Equal(dayOf(until)) {
		e.differ("date", named(dayOf(from)), named(l.date))
	}
}

// compareTime does not count a day alone as a figure, but it can differ.
func (e *Entry) compareTime(key Aspect, given table.When, ours, theirs time.Time) {
	if given.Timed {
		e.figure(key, sameMinute(ours, theirs), ours, theirs)
	} else if !given.Day.IsZero() && !given.Day.Equal(dayOf(ours)) {
		e.differ(key, ours, named(given.Day))
	}
}

func sameMinute(a, b time.Time) bool { return a.Truncate(time.Minute).Equal(b.Truncate(time.Minute)) }

// dayOf gives the day of t on its own clock, as a [table.When] has one.
func dayOf(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}

func named(day time.Time) record.Day { return record.Day(day.Format(time.DateOnly)) }

// began puts a bare time of day on the line's date, or else on the day when our job began.
func (l line) began(j Job) time.Time {
	zone := cmp.Or(l.from.Zone.Location, l.zone)
	return instant(l.from, cmp.Or(l.from.Day, l.date, dayOf(j.From.In(zone))), j.From.In(zone))
}

// ended takes a bare time of day for the first such time after the line's start, if it gives one.
func (l line) ended(j Job) time.Time {
	ours := j.Until.In(cmp.Or(l.until.Zone.Location, l.zone))
	if !l.until.Day.IsZero() || !l.from.Timed {
		return instant(l.until, cmp.Or(l.until.Day, dayOf(ours)), ours)
	}
	began := l.began(j).In(ours.Location()).Truncate(time.Minute)
	if ended := instant(l.until, dayOf(began), ours); !ended.Before(began) {
		return ended
	}
	return instant(l.until, dayOf(began).AddDate(0, 0, 1), ours)
}

// instant reads a time of day on the clock of ours. In the hour that autumn repeats, it is the one
// in the season that the list names, or else in ours.
func instant(w table.When, day, ours time.Time) time.Time {
	wall := day.Add(w.Clock)
	season, _ := ours.Zone()
	for _, t := range network.Instants(wall, ours.Location()) {
		if name, _ := t.In(ours.Location()).Zone(); name == cmp.Or(w.Zone.Season, season) {
			return t.In(ours.Location())
		}
	}
	return time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), 0, ours.Location())
}
