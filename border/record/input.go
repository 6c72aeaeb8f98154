package record

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var (
	decimalPattern = regexp.MustCompile(`^[-+]?\d{1,15}(?:\.(\d+))?$`)
	layouts        = map[Kind]string{Date: time.DateOnly, Month: "2006-01", Clock: "15:04"}
)

// cleanInput checks a JSON object against its fields and returns it in one spelling: text trimmed
// and composed, times in UTC, and what is blank or null left out.
func cleanInput(fields []Field, input []byte) (map[string]any, error) {
	var given map[string]any
	if len(bytes.TrimSpace(input)) > 0 {
		if err := json.Unmarshal(input, &given); err != nil {
			return nil, Invalid("", "not_json", nil)
		}
	}
	return cleanObject(fields, given, "")
}

func cleanObject(fields []Field, given map[string]any, prefix string) (map[string]any, error) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.ContainsFunc(fields, func(f Field) bool { return f.Name == name }) {
			return nil, Invalid("", "unknown_field", Facts{"name": prefix + excerpt(name)})
		}
	}
	clean := make(map[string]any, len(given))
	for _, f := range fields {
		value, err := f.cleanAll(given[f.Name], prefix+f.Name)
		switch {
		case err != nil:
			return nil, err
		case value != nil:
			clean[f.Name] = value
		case !f.Optional:
			return nil, Invalid(prefix+f.Name, "required", nil)
		}
	}
	return clean, nil
}

func (f Field) cleanAll(given any, path string) (any, error) {
	if given == nil || !f.List {
		return f.clean(given, path)
	}
	items, ok := given.([]any)
	if !ok || len(items) > f.Items {
		return nil, Invalid(path, "list", Facts{"most": f.Items})
	}
	clean := make([]any, len(items))
	for i, item := range items {
		var err error
		if clean[i], err = f.clean(item, path); err != nil {
			return nil, err
		} else if clean[i] == nil {
			return nil, Invalid(path, "required", nil)
		}
	}
	if len(clean) == 0 {
		return nil, nil
	}
	return clean, nil
}

// clean returns nil for a value that is as good as left out.
func (f Field) clean(given any, path string) (any, error) {
	switch given := given.(type) {
	case nil:
		return nil, nil
	case bool:
		if f.Kind == Flag {
			return given, nil
		}
	case float64:
		if f.Kind == Number || f.Kind == Integer && given == math.Trunc(given) {
			return given, f.checkNumber(given, path)
		}
	case map[string]any:
		if f.Kind == Object {
			return cleanObject(f.Fields, given, path+".")
		} else if f.Kind == Texts && len(given) <= f.Items {
			return f.cleanTexts(given, path)
		}
	case string:
		if f.Kind == Time || f.Kind == Decimal || f.Textual() && f.Kind != Texts {
			return f.cleanString(given, path)
		}
	}
	return nil, f.malformed(given, path)
}

func (f Field) cleanTexts(given map[string]any, path string) (any, error) {
	var fields []Field
	for _, name := range slices.Sorted(maps.Keys(given)) {
		fields = append(fields, Field{Name: name, Kind: Text, Optional: true, Max: f.Max})
	}
	return cleanObject(fields, given, path+".")
}

func (f Field) malformed(given any, path string) error {
	value, _ := json.Marshal(given) // It came from JSON.
	return Invalid(path, "malformed", Facts{"value": excerpt(string(value)), "expected": Term("expected." + f.Kind)})
}

func (f Field) checkNumber(x float64, path string) error {
	if len(f.Choices) > 0 {
		return f.checkChoice(strconv.FormatFloat(x, 'f', -1, 64), path)
	}
	if x < f.Min || x > f.Max {
		return Invalid(path, "range", Facts{"min": f.Min, "max": f.Max})
	}
	return nil
}

func (f Field) checkChoice(value, path string) error {
	if len(f.Choices) > 0 && !slices.Contains(f.Choices, value) {
		return Invalid(path, "choice", Facts{"value": excerpt(value), "choices": f.Choices})
	}
	return nil
}

func (f Field) cleanString(text, path string) (any, error) {
	switch f.Kind {
	case Document, ID:
	case Note:
		text = norm.NFC.String(strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n")))
	default:
		text = norm.NFC.String(strings.Join(strings.Fields(text), " "))
	}
	switch {
	case strings.TrimSpace(text) == "":
		return nil, nil
	case f.Kind == Time:
		t, err := time.Parse(time.RFC3339, text)
		if err != nil || !plausible(t) {
			return nil, f.malformed(text, path)
		}
		return t.UTC(), nil
	case f.Kind == Decimal:
		return text, f.checkDecimal(text, path)
	case float64(utf8.RuneCountInString(text)) > f.Max:
		return nil, Invalid(path, "too_long", Facts{"most": Saying{"format.characters", Facts{"count": int(f.Max)}}})
	case f.Kind != ID && strings.ContainsFunc(text, unprintable):
		return nil, Invalid(path, "control", nil)
	case f.Kind == Train && !trainPattern.MatchString(text):
		return nil, f.malformed(text, path)
	case f.Kind == Train:
		return TrainNumber(text), nil
	}
	if layout := layouts[f.Kind]; layout != "" {
		t, err := time.Parse(layout, text)
		if err != nil || f.Kind != Clock && !plausible(t) {
			return nil, f.malformed(text, path)
		}
		return t.Format(layout), nil
	}
	return text, f.checkChoice(text, path)
}

func (f Field) checkDecimal(text, path string) error {
	match := decimalPattern.FindStringSubmatch(text)
	if match == nil {
		return f.malformed(text, path)
	}
	if len(match[1]) > f.Decimals {
		return Invalid(path, "decimals", Facts{"most": f.Decimals})
	}
	x, _ := strconv.ParseFloat(text, 64) // The pattern has matched; only the range needs a float.
	return f.checkNumber(x, path)
}

// plausible keeps out the years that come from a slip of the finger or an unset clock.
func plausible(t time.Time) bool { return t.Year() >= 1990 && t.Year() < 2200 }

// unprintable also catches the marks that reverse the reading order of the text behind them.
func unprintable(r rune) bool {
	return unicode.IsControl(r) && !unicode.IsSpace(r) || r >= '\u202a' && r <= '\u202e' || r >= '\u2066' && r <= '\u2069'
}

// Clean checks one value as a command's input would be checked, and returns it in its one spelling.
// With it a form can name every bad field at once.
func (f Field) Clean(value any) (any, error) {
	text, err := json.Marshal(map[string]any{f.Name: value})
	if err != nil {
		return nil, err
	}
	clean, err := cleanInput([]Field{f}, text)
	return clean[f.Name], err
}
