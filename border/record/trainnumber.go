package record

import (
	"cmp"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	trainPattern  = regexp.MustCompile(`^[\pL\pN][\pL\pN /-]{0,15}$`)
	groupedDigits = regexp.MustCompile(`^\d{1,3}( \d{3})+$`)
	// A letter at the end is part of many a number, so only one before a digit is surely a slip.
	falseDigit = regexp.MustCompile(`(?:^|\d)([ЗзОоOoІіIlб])+\d`)
	// sameLook pairs each letter with the digit or the Latin letter that it passes for.
	sameLook = map[rune]rune{
		'З': '3', 'з': '3', 'О': '0', 'о': '0', 'O': '0', 'o': '0', 'І': '1', 'і': '1', 'I': '1', 'l': '1', 'б': '6',
		'А': 'A', 'В': 'B', 'С': 'C', 'Е': 'E', 'Н': 'H', 'К': 'K', 'М': 'M', 'Р': 'P', 'Т': 'T', 'Х': 'X',
		'а': 'a', 'с': 'c', 'е': 'e', 'р': 'p', 'х': 'x', ' ': -1,
	}
)

// IsTrainNumber reports whether a field of the kind [Train] would take the text.
func IsTrainNumber(text string) bool { return trainPattern.MatchString(text) }

// TrainNumber closes up the thousands of a number such as "45 210", which would otherwise be another train.
func TrainNumber(text string) string {
	if groupedDigits.MatchString(text) {
		return strings.ReplaceAll(text, " ", "")
	}
	return text
}

// FalseDigit returns a letter that stands for a digit in a train's number, as in «47З00», or "".
func FalseDigit(number string) string {
	if found := falseDigit.FindStringSubmatch(number); found != nil {
		return found[1]
	}
	return ""
}

// TrainLook is the same for numbers that a reader could not tell apart. It only compares them: a
// train keeps its number as it was given, and is found by that.
func TrainLook(number string) string {
	stem := strings.TrimSuffix(number, "б") // There it is the second letter of the alphabet.
	return strings.Map(func(r rune) rune { return cmp.Or(sameLook[r], r) }, norm.NFKC.String(stem)) + number[len(stem):]
}
