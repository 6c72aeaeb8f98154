package gauge

import (
	"slices"
	"strconv"
	"strings"

	"kordon/gauge/table"
)

// This file weighs the prose around a table. A letterhead may say anything, so a title is always shown, and
// is a remark on the train only if it speaks of what a rule goes by, or of a particular wagon.

const (
	proseBears = "bears"
	proseWagon = "wagon"
)

var proseWords = func() lexicon {
	l := lexicon{}
	l.add(proseWagon, words.Prose[proseWagon])
	l.add(proseBears, words.Prose[proseBears])
	for _, spellings := range words.Values["notes"] {
		l.add(proseBears, spellings)
	}
	for _, column := range []string{"danger", "plate", "blocks", "coupler_mm", "coupling"} {
		l.add(proseBears, words.Columns[column])
	}
	return l
}()

// showTitle keeps a line from above the header, unless it is the one that Kordon's own export adds.
func (l *List) showTitle(text string) {
	l.weigh(text)
	isOwn := func(name string) bool {
		train, ok := strings.CutPrefix(text, name)
		return ok && len(strings.Fields(train)) <= 1
	}
	if !slices.ContainsFunc(words.Prose["own"], isOwn) {
		l.state(titled, text)
	}
}

func (l List) shownTitles() []string {
	return slices.DeleteFunc(strings.Split(l.Stated[titled], between), func(text string) bool { return text == "" })
}

// weigh makes a remark of a text from outside the wagons' rows, if it bears on the train.
func (l *List) weigh(text string) {
	if text = shorten(text, maxLine); len(l.Stated[trainRemark]) < maxLine && (table.Warns(text) || table.Scales(text) || l.bears(text)) {
		l.state(trainRemark, text)
	}
}

func (l List) bears(text string) bool {
	_, text = table.DaysIn(text)
	all := splitWords(text)
	for i := range all {
		switch meaning, _ := proseWords.longest(all[i:]); {
		case meaning == proseBears, meaning == proseWagon && l.singlesOut(all, i):
			return true
		}
	}
	return false
}

// singlesOut reports whether the number beside the word "wagon" is anything but how many there are:
// "the 3rd wagon", «вагон № 62001003», or "8 kocsi" above six.
func (l List) singlesOut(all []word, at int) bool {
	for _, i := range []int{at - 1, at + 1, at + 2} {
		if i < 0 || i >= len(all) || !startsWithDigit(all[i].spellings[0]) {
			continue
		}
		number := all[i].spellings[0]
		if n, err := strconv.Atoi(number); err == nil && n > MaxWagons && len(number) < len("62001003") {
			continue // A train's number, or a year.
		}
		return number != strconv.Itoa(len(l.Wagons)) || i < at && all[i].stop
	}
	return false
}
