package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// order is how the numbers of a date run.
type order int

const (
	certain order = iota // It begins with a full year, or names its month.
	dayFirst
	monthFirst
	yearFirst
	orders
)

// candidate is one day that a text may mean.
type candidate struct {
	day   time.Time
	order order
	amiss bool // It does not fall on the weekday that the text names.
}

// maxDate is the length, in bytes, beyond which a text is no date.
const maxDate = 120

var (
	months = spellings(3,
		"january január січень січня января i", "february február febr лютий лютого февраля ii", "march március березень березня марта iii",
		"april április квітень квітня апреля iv", "may május травень травня мая v", "june június червень червня июня vi",
		"july július липень липня июля vii", "august augusztus серпень серпня августа viii",
		"september szeptember вересень вересня сентября ix", "october október жовтень жовтня октября x",
		"november листопад листопада ноября xi", "december грудень грудня декабря xii")
	weekdays = spellings(3,
		"monday mo hétfő h hé понеділок понеділка пн", "tuesday tu kedd k ke вівторок вівторка вт", "wednesday we szerda середа середи ср",
		"thursday th csütörtök cs четвер четверга чт", "friday fr péntek p pé пятниця пятниці пт", "saturday sa szombat субота суботи сб",
		"sunday su vasárnap v va неділя неділі нд")
	// dateWords add nothing to a date.
	dateWords = set("р року рік г года év of the st nd rd th án én ján jén a e го")

	dateParts   = regexp.MustCompile(`\d+|\pL+`)
	dateLetters = regexp.MustCompile(`^[\d\pL .,/()-]+$`)
	numericDate = regexp.MustCompile(`\d ?([-./ ]) ?\d+ ?([-./ ]) ?\d`)
	apostrophes = strings.NewReplacer("'", "", "’", "", "ʼ", "", "`", "")
)

// spellings numbers the lists from 1, and gives each word's number to all its beginnings of that many letters.
func spellings(shortest int, lists ...string) map[string]int {
	all := map[string]int{}
	for i, list := range lists {
		for word := range set(list) {
			letters := []rune(word)
			for n := min(shortest, len(letters)); n <= len(letters); n++ {
				all[string(letters[:n])] = i + 1
			}
		}
	}
	return all
}

// Weekday reads the name of a day in any of the three languages, whole or shortened. It returns 1
// for Monday, and 0 for what is no day.
func Weekday(text string) int { return weekdays[Fold(apostrophes.Replace(text))] }

// readDay returns the days that text may mean. Every word and number of it must play a part.
func readDay(text string) (days []candidate) {
	if text = apostrophes.Replace(text); len(text) > maxDate || !dateLetters.MatchString(text) {
		return nil
	}
	var numbers, words []string
	for _, part := range dateParts.FindAllString(text, -1) {
		if startsWithDigit(part) {
			numbers = append(numbers, part)
		} else if word := Fold(part); !dateWords[word] {
			words = append(words, word)
		}
	}
	if len(numbers) == 1 && len(numbers[0]) == len("20270111") && strings.HasPrefix(numbers[0], "20") {
		return onWeekday(valid(nil, certain, numbers[0][:4], numbers[0][4:6], numbers[0][6:]), words)
	}
	if len(numbers) == 3 {
		return onWeekday(byNumbers(text, numbers), words)
	}
	// "Sze" and "сер" each begin a month and a weekday, so every word gets its turn as the month.
	for i, word := range words {
		if month := months[word]; month > 0 && len(numbers) == 2 {
			days = append(days, onWeekday(byName(text, numbers, strconv.Itoa(month)), slices.Delete(slices.Clone(words), i, i+1))...)
		}
	}
	return days
}

func byNumbers(text string, n []string) []candidate {
	marks := numericDate.FindStringSubmatch(text)
	switch {
	case marks == nil || marks[1] != marks[2]:
		return nil
	case len(n[0]) == 4:
		return valid(nil, certain, n[0], n[1], n[2])
	}
	days := valid(nil, dayFirst, n[2], n[1], n[0])
	if marks[1] == "/" && atoi(n[0]) != atoi(n[1]) {
		days = valid(days, monthFirst, n[2], n[0], n[1])
	}
	if len(n[2]) <= 2 && n[0] != n[2] && !strings.Contains(text, "р") {
		days = valid(days, yearFirst, n[0], n[1], n[2])
	}
	return days
}

func byName(text string, n []string, month string) []candidate {
	switch {
	case len(n[0]) == 4:
		return valid(nil, certain, n[0], month, n[1])
	case len(n[1]) == 4, strings.Count(text, "-") == 2: // A spreadsheet's "11-Jan-27".
		return valid(nil, certain, n[1], month, n[0])
	}
	return nil // "8-19 May" has no year.
}

// valid adds the day if the calendar has it. A short year is one of those that a railway plans in now.
func valid(days []candidate, o order, year, month, day string) []candidate {
	y, m, d := atoi(year), atoi(month), atoi(day)
	if len(year) == 2 && y >= 20 && y < 60 {
		y += 2000
	}
	date := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	if date.Day() != d || int(date.Month()) != m || y < 1899 || y > 9999 || len(month) > 2 || len(day) > 2 {
		return days
	}
	return append(days, candidate{day: date, order: o})
}

func onWeekday(days []candidate, words []string) []candidate {
	for _, word := range words {
		if weekdays[word] == 0 {
			return nil
		}
		for i := range days {
			days[i].amiss = days[i].amiss || int(days[i].day.Weekday()) != weekdays[word]%7
		}
	}
	return days
}

// oneDay picks the day that the weekday or the table's other dates point to.
func (c Cell) oneDay(days []candidate) (time.Time, error) {
	if days = slices.DeleteFunc(slices.Clone(days), func(d candidate) bool { return d.amiss }); len(days) == 0 {
		return time.Time{}, c.Reject("table.wrong_weekday")
	}
	if len(days) > 1 {
		seen := c.habits().orders
		if days = slices.DeleteFunc(days, func(d candidate) bool { return !seen[d.order] }); len(days) != 1 {
			return time.Time{}, c.Reject("table.ambiguous_date")
		}
	}
	return days[0].day, nil
}

// atoi reads digits that a pattern has matched; none is zero.
func atoi(digits string) int { n, _ := strconv.Atoi(digits); return n }
