package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// format is a workbook's number format; nil is "General". It decides which digits a cell shows, and
// whether they are a date or a time. How a language arranges them does not matter here.
type format struct {
	code     string
	sections []section // For positive numbers, negative ones, zero and text; parsed when first needed.
}

type section struct {
	condition []string // Its operator and its operand.
	pieces    []piece
	letters   string // Those of its date and time: y, n for the month, d, w for the weekday, h, m and s.
	elapsed   byte   // The unit that counts on beyond a day.
}

// piece is a literal text, or else a code: 0 # ? . , % or @ for the value as it is.
type piece struct {
	code byte
	text string
}

func builtinFormats() map[int]*format {
	all := map[int]*format{}
	for code, ids := range map[string][]int{
		"0": {1, 3, 5, 6, 37, 38, 41, 42}, "0.00": {2, 4, 7, 8, 39, 40, 43, 44}, "0%": {9}, "0.00%": {10},
		"y-m-d": {14, 15, 16, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58}, "y-m": {17}, "y-m-d h:mm": {22},
		"h:mm": {18, 20, 32}, "h:mm:ss": {19, 21, 33}, "mm:ss": {45, 47}, "[h]:mm:ss": {46},
	} {
		for _, id := range ids {
			all[id] = &format{code: code}
		}
	}
	return all
}

var (
	formatToken = regexp.MustCompile(`(?is)"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.`)
	condition   = regexp.MustCompile(`^\[(<>|[<>]=?|=) *(-?[\d.]+)\]$`)
	elapsedUnit = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	// Minutes and months have one letter. It is minutes after hours, or before seconds.
	minutes = strings.NewReplacer("hn", "hm", "ns", "ms")
)

func (f *format) parse() []section {
	const longest = 255 // As in Excel.
	if f == nil || f.code == "" {
		return nil
	} else if f.sections != nil {
		return f.sections
	}
	f.sections = []section{{}}
	for _, token := range formatToken.FindAllString(quoteAt(f.code, longest), -1) {
		if token == ";" {
			f.sections = append(f.sections, section{})
		} else {
			f.sections[len(f.sections)-1].take(token)
		}
	}
	return f.sections
}

func (s *section) take(token string) {
	literal := func(text string) { s.pieces = append(s.pieces, piece{text: text}) }
	switch lower := strings.ToLower(token); {
	case token[0] == '"':
		literal(strings.Trim(token, `"`))
	case token[0] == '\\':
		literal(token[1:])
	case token[0] == '_', token[0] == '*', lower == "am/pm", lower == "a/p":
	case strings.HasPrefix(token, "[$"):
		sign, _, _ := strings.Cut(strings.Trim(token[2:], "]"), "-")
		literal(" " + sign + " ")
	case elapsedUnit.MatchString(lower):
		s.elapsed, s.letters = lower[1], s.letters+lower[1:2]
	case token[0] == '[':
		if m := condition.FindStringSubmatch(token); m != nil {
			s.condition = m[1:]
		}
	// A fraction or an exponent hides digits that nobody meant to round away.
	case lower == "general", token == "@", lower == "e+", lower == "e-", token == "/" && s.has('?'):
		s.pieces = append(slices.DeleteFunc(s.pieces, func(p piece) bool { return p.code != 0 }), piece{code: '@'})
	case strings.HasPrefix(lower, "ddd"):
		s.letters += "w"
	case lower[0] == 'm':
		s.letters = minutes.Replace(s.letters + "n")
	case strings.ContainsAny(lower[:1], "ydhs"):
		s.letters = minutes.Replace(s.letters + lower[:1])
	case len(token) > 1 || !strings.ContainsAny(token, "0#?.,%"):
		literal(token)
	case !s.has('@'):
		s.pieces = append(s.pieces, piece{code: token[0]})
	}
}

func (s section) has(code byte) bool {
	return slices.ContainsFunc(s.pieces, func(p piece) bool { return p.code == code })
}

func (s section) isEmpty() bool { return len(s.pieces) == 0 && s.letters == "" }

func (s section) holds(x float64) bool {
	operand, _ := strconv.ParseFloat(s.condition[1], 64)
	return strings.Contains(s.condition[0], [...]string{"<", "=", ">"}[cmp.Compare(x, operand)+1])
}

// section picks the one that shows x.
func (f *format) section(x float64) section {
	all := f.parse()
	all = all[:min(len(all), 3)]
	if n := len(all); n > 1 && all[n-1].has('@') && len(all[n-1].pieces) == 1 && !all[0].has('@') {
		all = all[:n-1] // "d.m.y;@"
	}
	switch {
	case len(all) > 0 && all[0].condition != nil:
		if i := slices.IndexFunc(all, func(s section) bool { return s.condition == nil || s.holds(x) }); i >= 0 {
			return all[i]
		}
	case len(all) > 1 && x < 0:
		return all[1]
	case len(all) > 2 && x == 0:
		return all[2]
	case len(all) > 0:
		return all[0]
	}
	return section{pieces: []piece{{code: '@'}}}
}

func (f *format) hidesText() bool { all := f.parse(); return len(all) > 3 && all[3].isEmpty() }

// show gives a stored number the digits and the kind that its format shows.
func (f *format) show(stored string, date1904 bool) slot {
	x, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	if err != nil || math.IsNaN(x) || math.Abs(x) > 1e30 {
		return textSlot(stored)
	} else if math.Abs(x) < 1e-30 {
		x = 0
	}
	// A spreadsheet has 15 digits, and stores 2.1 as 2.1000000000000001.
	value, _ := decimal.NewFromString(strconv.FormatFloat(x, 'g', 15, 64))
	switch s := f.section(x); {
	case s.isEmpty() && x == 0:
		return slot{}
	case s.isEmpty():
		return slot{text: value.String(), flaw: unshown}
	case s.letters == "":
		return s.showNumber(value)
	case x < 0 || x > 2_958_465: // Past the year 9999.
		return slot{text: "####", flaw: errorValue}
	default:
		return s.showTime(int64(math.Round(x*day.Seconds())), epoch(date1904))
	}
}

func epoch(date1904 bool) time.Time {
	if date1904 {
		return time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
}

// showISO is for the programs that store a date or a time as text, and mark it as one.
func (f *format) showISO(stored string) slot {
	for layout, letters := range map[string]string{"2006-01-02T15:04:05": "yndhms", time.DateOnly: "ynd", time.TimeOnly: "hms"} {
		at, err := time.Parse(layout, strings.TrimSuffix(strings.TrimPrefix(stored, "T"), "Z"))
		if err != nil {
			continue
		}
		s, zero := f.section(1), epoch(false)
		if letters == "hms" {
			zero = time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		if s.letters == "" || letters == "hms" && strings.ContainsAny(s.letters, "yndw") {
			s = section{letters: letters}
		}
		return s.showTime(at.Round(time.Second).Unix()-zero.Unix(), zero)
	}
	return textSlot(stored)
}

func (s section) showTime(seconds int64, since time.Time) slot {
	at := time.Unix(since.Unix()+seconds, 0).UTC()
	shows := func(letters string) bool { return strings.ContainsAny(s.letters, letters) }
	var parts []string
	switch {
	case shows("d"): // Without its year, a day is still known to the program that shows it.
		parts = append(parts, at.Format(time.DateOnly))
	case shows("yn"):
		parts = append(parts, at.Format("2006-01"))
	case s.letters == "w":
		return slot{text: at.Weekday().String()}
	}
	clock := at.Format("15:04")
	if s.elapsed == 'h' {
		clock = fmt.Sprintf("%02d:%s", seconds/3600, at.Format("04"))
	}
	if shows("s") && at.Second() != 0 {
		clock += at.Format(":05")
	}
	switch {
	case shows("h"):
		parts = append(parts, clock)
	case s.elapsed == 'm' && (!shows("s") || at.Second() == 0):
		return slot{text: fmt.Sprint(seconds/60, " min"), kind: numeric}
	case shows("ms"): // "14:30" as minutes and seconds must not pass for a time of day.
		parts = append(parts, fmt.Sprintf("%d min %d s", seconds/60, seconds%60))
	}
	for _, p := range s.pieces {
		if _, isZone := ParseZone(p.text); isZone && shows("h") {
			parts = append(parts, strings.TrimSpace(p.text))
		}
	}
	return slot{text: strings.Join(parts, " "), kind: dated}
}

func isDigitPlace(p piece) bool { return p.code == '0' || p.code == '#' || p.code == '?' }

// showNumber leaves out the marks between thousands, and keeps all else: 945 as "00\:00" is "09:45".
func (s section) showNumber(value decimal.Decimal) slot {
	point := slices.IndexFunc(s.pieces, func(p piece) bool { return p.code == '.' })
	if point < 0 {
		point = len(s.pieces)
	}
	var places int32
	for i, p := range s.pieces {
		switch {
		case p.code == '%':
			value = value.Shift(2)
		case p.code == ',' && i > 0 && s.pieces[i-1].code != 0 && !slices.ContainsFunc(s.pieces[i:], isDigitPlace):
			value = value.Shift(-3)
		case isDigitPlace(p) && i > point:
			places++
		}
	}
	first := slices.IndexFunc(s.pieces, func(p piece) bool { return isDigitPlace(p) || p.code == '.' || p.code == '@' })
	whole, fraction, _ := strings.Cut(value.Abs().StringFixed(places), ".")
	texts := make([]string, len(s.pieces))
	for i, p := range slices.Backward(s.pieces) {
		switch {
		case p.code == '@':
			texts[i] = value.Abs().String()
		case p.code == '%':
			texts[i] = "%"
		case p.code == 0 && (value.Sign() >= 0 || !strings.ContainsAny(p.text, "-−()")):
			texts[i] = p.text
		case isDigitPlace(p) && i > point:
			n := len(fraction) - 1
			if p.code == '0' || fraction[n] != '0' || slices.ContainsFunc(texts[i:], startsWithDigit) {
				texts[i] = fraction[n:]
			}
			fraction = fraction[:n]
		case p.code == '.' && i == point && slices.ContainsFunc(texts[i:], startsWithDigit):
			texts[i] = "."
		case isDigitPlace(p) && whole != "":
			whole, texts[i] = whole[:len(whole)-1], whole[len(whole)-1:]
		case p.code == '0':
			texts[i] = "0"
		}
	}
	if first >= 0 && s.pieces[first].code != '@' {
		texts[first] = whole + texts[first]
	}
	if first >= 0 && value.Sign() < 0 && (s.has('@') || !value.Round(places).IsZero()) {
		texts[first] = "-" + strings.TrimSpace(strings.Join(texts[first:], ""))
		texts = texts[:first+1]
	}
	return slot{text: strings.Join(strings.Fields(clean(strings.Join(texts, ""))), " "), kind: numeric}
}
