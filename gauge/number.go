package gauge

import "strings"

// Number is a wagon's number in digits alone: eight of them on 1520 mm stock, twelve on UIC stock.
type Number string

// ParseNumber drops the spaces and hyphens that a number is painted with. It reports whether the
// rest is all digits; whether they are the right ones is for [Number.Valid].
func ParseNumber(text string) (Number, bool) {
	digits := strings.Map(func(r rune) rune {
		if strings.ContainsRune(" \u00a0-‐‑‒–—−", r) {
			return -1
		}
		return r
	}, text)
	const longest = 20
	return Number(digits), allDigits(digits) && len(digits) <= longest
}

func allDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// Valid reports whether n has the length of a wagon number, and the right last digit.
func (n Number) Valid() bool {
	return n.wellSized() && allDigits(string(n)) && int(n[len(n)-1]-'0') == n.checkDigit()
}

func (n Number) wellSized() bool { return len(n) == 8 || len(n) == 12 }

// checkDigit is Luhn's, for all digits but the last.
func (n Number) checkDigit() int {
	sum := 0
	for i := range len(n) - 1 {
		digit := int(n[i] - '0')
		if (len(n)-i)%2 == 0 {
			digit = digit*2/10 + digit*2%10
		}
		sum += digit
	}
	return (10 - sum%10) % 10
}

// Painted groups a UIC number as it stands on the wagon: "31 55 5375 100-1".
func (n Number) Painted() string {
	if len(n) != 12 {
		return string(n)
	}
	return string(n[:2] + " " + n[2:4] + " " + n[4:8] + " " + n[8:11] + "-" + n[11:])
}

// kind is what the first digit of an 8-digit number tells for certain.
func (n Number) kind() Type {
	if len(n) != 8 {
		return ""
	}
	return kindByDigit[n[0]]
}

var kindByDigit = [256]Type{'2': Covered, '4': Flat, '6': Open, '7': Tank}

// axles is what an 8-digit number tells; transporters vary.
func (n Number) axles() int {
	if len(n) != 8 {
		return 0
	}
	switch n[:2] {
	case "69", "79":
		return 8
	case "36":
		return 6
	case "39":
		return 0
	}
	return 4
}
