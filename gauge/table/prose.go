package table

import (
	"regexp"
	"strings"
)

// This file tells what prose may say of any table. Its patterns are for text as [Fold] leaves it.

const cancelWord = `(?:elmarad|lemond|torol[tv]|sz?torn|ervenytelen|скасов|вiдмiн|отмен|сторно|анульов|cancel|void|nem kozleked|не курсу)\S*`

var (
	cancelled = regexp.MustCompile(`(?:^| )` + cancelWord)
	// Nothing but the word and what the rows are, since "Cancelled: none" says the opposite.
	allCancelled = regexp.MustCompile(`^` + cancelWord +
		`( (?:vonat|train|поiзд|поезд|bizonylat|voucher|квитанц|довiд|tetel|munka|job|робот)\S*)?(?: list\S*| на| on| for)?$`)
	scaled = regexp.MustCompile(`(?:^| )(?:ezer|ezerben|ezres|ezerft|тис|тыс|тисяч\S*|thousands?|millio|millioban|millions?|млн|` +
		`[ekmt](?:ft|huf|chf|eur|uah)|(?:in|x|у|в) ?1 ?000|1 ?000 \S+ b[ae]n)(?: |$)`)
	warning    = regexp.MustCompile(`(?:^| )(?:figyelem|vigyazat|fontos|увага|важливо|внимание|attention|warning|caution|important)(?: |$)`)
	dayInProse = regexp.MustCompile(`\b(?:\d{4}[-./] ?\d\d?[-./] ?\d\d?|\d\d?[./]\d\d?[./]\d{2,4}|\d{4}\.? \pL{3,}\.? \d\d?|\d\d? \pL{3,} \d{4})\b`)
)

// maxProse is how much of a line is shown and looked through, in characters.
const maxProse = 2200

// Scales reports whether a text gives figures in thousands or millions: "eFt", «тис. грн».
func Scales(text string) bool { return scaled.MatchString(Fold(text)) }

// Warns reports whether a text calls for attention, or says that something is cancelled.
func Warns(text string) bool {
	folded := Fold(text)
	return strings.ContainsAny(text, "!⚠☢☣") || warning.MatchString(folded) || cancelled.MatchString(folded)
}

// DaysIn returns the dates that a text has in full, and the text with a "§" in the place of each.
func DaysIn(text string) (days []Cell, rest string) {
	rest = dayInProse.ReplaceAllStringFunc(text, func(day string) string {
		days = append(days, Value(day))
		return "§"
	})
	return days, rest
}

// cancelsAll knows a caption such as "Cancelled trains". Between the rows the bare word will not do:
// there it may be the rest of the row above.
func cancelsAll(caption string, between bool) bool {
	_, rest := DaysIn(quoteAt(caption, maxHeading))
	m := allCancelled.FindStringSubmatch(Fold(rest))
	return m != nil && (!between || m[1] != "")
}

// Text is all that the row says.
func (r Row) Text() string { return quoteAt(r.line.text(), maxProse) }

// Cancelled returns the title, the subheading or the sheet's name that calls the row cancelled, or "".
func (r Row) Cancelled() string { return r.line.cancelledBy }
